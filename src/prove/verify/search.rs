//! Finds, among the candidates of each loop, invariants that are kept and that give the claim.
//!
//! All candidates are assumed at first. One must be proved only once a proof has used it. If that
//! fails it is dropped, and the proofs that used it are looked for again.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::IsLemma;
use super::certificate::{Certificate, Subject};
use super::memory::Memory;
use super::notes::{Annotation, Notes, Strategy};
use super::unproved::{Gap, Unproved, named};
use crate::algebra::{Condition, Expr};
use crate::limits::{Limit, Meter};
use crate::program::{Procedures, Statement};
use crate::prove::conditions::{Conditions, Contract, Duty, Note, Reason, Refusal};
use crate::prove::instances::{Reach, Sketch};
use crate::prove::logic::{Proof, Sequent};

/// An invariant, by the place of its loop's note and its own place in that.
type Invariant = (usize, usize);

pub fn search(
    procedures: &Procedures,
    statement: &Statement,
    subject: &Subject,
    is_lemma: IsLemma,
    meter: &mut Meter,
) -> Result<Result<Certificate, Unproved>, Limit> {
    let inquiry = Inquiry { procedures, statement, subject, is_lemma };
    Search::new(inquiry, subject.clone(), meter).run(meter)
}

/// What the search for a theorem shares with those for its helpers.
#[derive(Clone, Copy)]
struct Inquiry<'a> {
    procedures: &'a Procedures,
    statement: &'a Statement,
    subject: &'a Subject,
    is_lemma: IsLemma<'a>,
}

struct Search<'a> {
    inquiry: Inquiry<'a>,
    /// That of the inquiry, or else a helper.
    subject: Subject,
    /// A helper's clauses are guesses, and are dropped like invariants.
    is_helper: bool,
    helpers: Vec<(Contract, Certificate)>,
    notes: Notes<'a>,
    memory: Memory,
    gaps: Vec<Gap>,
}

enum Pass {
    /// The proofs of the sequents that are needed, and the invariants that they use.
    Closed(BTreeMap<usize, Proof>, BTreeSet<Invariant>),
    /// The sequent at this place was not proved.
    Stuck(usize, Sketch),
}

impl<'a> Search<'a> {
    fn new(inquiry: Inquiry<'a>, subject: Subject, meter: &Meter) -> Search<'a> {
        let Inquiry { procedures, statement, is_lemma, .. } = inquiry;
        let notes = Notes::new(procedures, statement, inquiry.subject, is_lemma, meter);
        let (helpers, memory, gaps) = Default::default();
        Search { inquiry, subject, is_helper: false, helpers, notes, memory, gaps }
    }

    fn run(&mut self, meter: &mut Meter) -> Result<Result<Certificate, Unproved>, Limit> {
        let (mut unproved, mut strategy) = (None, Some(Strategy::FIRST));
        while let Some(current) = strategy {
            self.notes.restart(current, &self.subject);
            match self.attempt(meter) {
                Ok(Some(certificate)) => return Ok(Ok(certificate)),
                Ok(None) => {}
                Err(Refusal::Unsupported(span, why)) => {
                    let what = format!("is outside the method, since {why}");
                    self.gaps = vec![Gap { span, what, in_loop: None, state: Vec::new() }];
                }
                Err(Refusal::Limit(Limit::Work)) if unproved.is_some() => break,
                Err(Refusal::Limit(limit)) => return Err(limit),
            }
            let gaps = std::mem::take(&mut self.gaps);
            if unproved.is_none() || current.is_telling() {
                unproved = Some(Unproved { gaps });
            }
            strategy = self.notes.next_strategy();
        }
        Ok(Err(unproved.expect("the first strategy has failed")))
    }

    fn conditions(&mut self, meter: &mut Meter) -> Result<Conditions, Refusal> {
        loop {
            let Search { inquiry, subject, helpers, notes, .. } = self;
            let measure = notes.measure_of_recursion();
            let made = subject.conditions(inquiry.procedures, &measure, helpers, notes, meter);
            meter.spend(notes.take_work()?)?;
            let (Err(Refusal::Unsupported(span, _)), Some(wanted)) = (&made, notes.wanted.take())
            else {
                return made;
            };
            let why = "it is a recursion for which no contract is proved or found";
            let guess = notes.contract(subject, wanted)?.ok_or(Refusal::Unsupported(*span, why))?;
            self.add_helper(guess, meter)?;
        }
    }

    /// Adds as much of it as can be proved.
    fn add_helper(&mut self, guess: Contract, meter: &mut Meter) -> Result<(), Limit> {
        let mut search = Search::new(self.inquiry, Subject::Contract(guess), meter);
        (search.is_helper, search.notes.guessed) = (true, self.notes.guessed.clone());
        if let (Ok(certificate), Subject::Contract(contract)) = (search.run(meter)?, search.subject)
        {
            self.helpers.push((contract, certificate));
        }
        // The notes may have other places from here on.
        self.notes.restart(self.notes.strategy, &self.subject);
        Ok(())
    }

    /// Drops the clause that has failed, if it is a helper's.
    fn revise(&mut self, duty: Duty, meter: &mut Meter) -> Result<bool, Limit> {
        let own = match &mut self.subject {
            Subject::Contract(own) if self.is_helper => Some(own),
            _ => None,
        };
        match (duty, own) {
            (Duty::Claim(clause), Some(own)) => drop(own.ensures.remove(clause)),
            (Duty::Requires { note, clause }, own) => {
                let Some((callee, backwards)) = self.notes.given.get(&note) else {
                    return Ok(false);
                };
                let is_used = |it: &Contract| it.is_about(callee, *backwards);
                if let Some(own) = own.filter(|it| is_used(it)) {
                    own.requires.remove(clause);
                } else if let Some(at) = self.helpers.iter().position(|it| is_used(&it.0)) {
                    let (mut helper, _) = self.helpers.remove(at);
                    helper.requires.remove(clause);
                    self.add_helper(helper, meter)?;
                } else {
                    return Ok(false);
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn attempt(&mut self, meter: &mut Meter) -> Result<Option<Certificate>, Refusal> {
        loop {
            let made = self.conditions(meter)?;
            match self.pass(&made, meter)? {
                Pass::Closed(proofs, _) if proofs.len() == made.reasons.len() => {
                    let (Conditions { notes, cited, .. }, proofs) = (made, proofs.into_values());
                    return Ok(Some(Certificate {
                        notes,
                        measure: self.notes.measure_of_recursion(),
                        helpers: std::mem::take(&mut self.helpers),
                        cited,
                        proofs: proofs.collect(),
                    }));
                }
                Pass::Closed(_, used) => self.notes.keep_only(&used),
                Pass::Stuck(at, _) if self.revise(made.reasons[at].duty, meter)? => {}
                Pass::Stuck(at, sketch) if self.recover(&made, made.reasons[at], &sketch) => {}
                Pass::Stuck(..) => return Ok(None),
            }
        }
    }

    fn pass(&mut self, made: &Conditions, meter: &mut Meter) -> Result<Pass, Limit> {
        let sequents = made.goal.sequents();
        let mut duties: BTreeMap<Invariant, Vec<usize>> = BTreeMap::new();
        let mut sources: FxHashMap<&Condition, Vec<Invariant>> = FxHashMap::default();
        let mut wanted = Vec::new();
        for (at, (reason, Sequent { claim, .. })) in made.reasons.iter().zip(&sequents).enumerate()
        {
            match invariant_of(reason.duty).filter(|&it| self.notes.is_optional(it)) {
                Some(it @ (note, invariant)) => {
                    duties.entry(it).or_default().push(at);
                    sources.entry(claim).or_default().push(it);
                    if let Note::Invariants(all) = &made.notes[note] {
                        sources.entry(&all.conditions[invariant]).or_default().push(it);
                    }
                }
                None => wanted.push(at),
            }
        }
        wanted.reverse();
        let (mut proofs, mut used) = (BTreeMap::new(), BTreeSet::new());
        while let Some(at) = wanted.pop() {
            let (sequent, reach) = (&sequents[at], self.reach(made.reasons[at].duty, meter));
            let found = self.memory.prove(&made.goal.dimensions, sequent, reach, meter)?;
            let proof = match found {
                Ok(proof) => proof,
                Err(sketch) => return Ok(Pass::Stuck(at, sketch)),
            };
            let facts = proof.facts.iter().flat_map(|&fact| unguarded(&sequent.facts[fact]));
            for &invariant in facts.filter_map(|fact| sources.get(fact)).flatten() {
                if used.insert(invariant) {
                    wanted.extend(duties[&invariant].iter().rev());
                }
            }
            proofs.insert(at, proof);
        }
        Ok(Pass::Closed(proofs, used))
    }

    fn reach(&self, duty: Duty, meter: &Meter) -> Reach {
        let is_guess = invariant_of(duty).is_some_and(|it| self.notes.hint(it).is_none());
        let share = match self.notes.strategy.is_patient {
            true => 3,
            false if is_guess => 50,
            false => 10,
        };
        Reach { work: meter.budget / share, ..Reach::FAR }
    }

    /// Gives up the candidate that has failed, if it is one.
    fn recover(&mut self, made: &Conditions, reason: Reason, sketch: &Sketch) -> bool {
        let Reason { span, duty } = reason;
        if let Some(it) = invariant_of(duty).filter(|&it| self.notes.is_optional(it)) {
            if let Some(hint) = self.notes.hint(it) {
                self.gaps.push(self.gap(made, Reason { span: hint, duty }, sketch));
            }
            self.notes.discard(it);
            return true;
        }
        if matches!(duty, Duty::Measure { note } if self.notes.try_another_measure(note)) {
            return true;
        }
        self.gaps.insert(0, self.gap(made, Reason { span, duty }, sketch));
        false
    }

    fn gap(&self, made: &Conditions, Reason { span, duty }: Reason, sketch: &Sketch) -> Gap {
        let what = match duty {
            Duty::Promise | Duty::Unchanged => "is not shown to keep its promise",
            Duty::Entered { .. } => "is not shown to hold before the loop",
            Duty::Kept { .. } => "is not shown to hold again after a round",
            Duty::Measure { .. } | Duty::Rounds { .. } => "is not shown to end",
            Duty::Requires { .. } => "is not shown to meet the callee's `requires`",
            Duty::Claim(_) => "is not shown to hold",
        };
        let mentions = |it: &&Annotation| {
            let is_head = |expr: &Expr| expr.variable().is_some_and(|v| it.changed.contains(&v));
            sketch.iter().any(|(expr, _)| is_head(expr))
        };
        let in_loop = match duty {
            Duty::Kept { note, .. } | Duty::Measure { note } => self.notes.loops.get(&note),
            Duty::Entered { .. } => None,
            _ => self.notes.loops.values().rfind(mentions),
        };
        let parameters = made.parameters.iter().zip(&self.inquiry.statement.variables);
        let at_entry = parameters.map(|(slot, it)| (slot.now, it.name.clone())).collect();
        let state = named(sketch, in_loop.map_or(&at_entry, |it| &it.names));
        Gap { span, what: what.into(), in_loop: in_loop.map(|it| it.span), state }
    }
}

fn invariant_of(duty: Duty) -> Option<Invariant> {
    match duty {
        Duty::Entered { note, invariant } | Duty::Kept { note, invariant } => {
            Some((note, invariant))
        }
        _ => None,
    }
}

/// A fact, and what it may have been inside the arms of branches.
fn unguarded(fact: &Condition) -> impl Iterator<Item = &Condition> {
    std::iter::successors(Some(fact), |fact| match fact {
        Condition::Implies(_, inner) => Some(&**inner),
        _ => None,
    })
}
