//! The truth of a statement at given values, found by really running its terms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Expr, Int};
use crate::engine::{self, Engine, Stop};
use crate::limits::{Limit, Meter};
use crate::procedure::Interpreter;
use crate::program::{Action, Broken, Claim, Program, Run, Sort, Statement, not_plain};
use crate::term::{NodeId, Note, Term};

/// Values at which a statement's hypotheses hold and its claim does not. Its lists are empty.
#[derive(Clone, Debug, Default)]
pub struct Counterexample {
    pub parameters: Vec<Int>,
    /// The values that the runs gave to variables of `∃`, by their numbers.
    pub witnesses: Vec<(usize, Int)>,
    /// What was seen while the claim was evaluated.
    pub observations: Vec<Observation>,
}

#[derive(Clone, Debug)]
pub enum Observation {
    /// A procedure's ancillae are left out where they are 0 in all three lists.
    Run { term: Term, input: Vec<Int>, expected: Vec<Int>, actual: Vec<Int> },
    /// With the values of the promise's shown variables.
    Broken { term: Term, input: Vec<Int>, broken: Box<Broken> },
    /// A comparison that went against the claim, and the values of its sides.
    Comparison(Claim, Int, Int),
}

/// Which broken promises count against a claim.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Promises {
    Ignored,
    /// What a claim means: those of a procedure that stands alone, and starts with clean ancillae.
    OfProcedures,
    /// Just those inside larger terms, and nothing else does. A counterexample is then an input
    /// that the claim covers and `rpp run` rejects.
    InsideTerms,
}

/// The wires after a run, or the promise that it broke.
type Ending = Result<Vec<Int>, Box<Broken>>;

pub struct Evaluator<'a> {
    program: &'a Program,
    pub statement: &'a Statement,
    promises: Promises,
    /// By term, and by whether it checks promises. Equal terms may differ in those.
    engines: FxHashMap<(NodeId, bool), Engine>,
    values: Vec<Int>,
    seen: Counterexample,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        program: &'a Program,
        statement: &'a Statement,
        promises: Promises,
    ) -> Evaluator<'a> {
        let seen = Counterexample::default();
        Evaluator {
            program,
            statement,
            promises,
            engines: FxHashMap::default(),
            values: Vec::new(),
            seen,
        }
    }

    /// The counterexample that these values are, if they are one.
    pub fn test(
        &mut self,
        parameters: &[Int],
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>, Limit> {
        let statement = self.statement;
        let mut sorted = statement.variables.iter().zip(parameters);
        if sorted.any(|(variable, value)| variable.sort == Sort::Nat && *value < Int::ZERO) {
            return Ok(None);
        }
        self.assign(parameters);
        self.seen.parameters = parameters.to_vec();
        for hypothesis in &statement.hypotheses {
            if !self.holds(hypothesis, true, meter)? {
                return Ok(None);
            }
        }
        (self.seen.witnesses, self.seen.observations) = (Vec::new(), Vec::new());
        let holds = self.holds(&statement.claim, true, meter)?;
        if self.promises == Promises::InsideTerms {
            self.seen.observations.retain(|seen| matches!(seen, Observation::Broken { .. }));
            return Ok((!self.seen.observations.is_empty()).then(|| self.seen.clone()));
        }
        Ok((!holds).then(|| self.seen.clone()))
    }

    /// By how much one side of a comparison in the statement is above the other.
    pub fn gap(
        &mut self,
        sides: [&Expr; 2],
        parameters: &[Int],
        meter: &mut Meter,
    ) -> Result<Int, Limit> {
        self.assign(parameters);
        self.find_witnesses(&self.statement.claim, &mut Vec::new(), meter)?;
        Ok(sides[0].eval(&self.values, meter)? - sides[1].eval(&self.values, meter)?)
    }

    /// Runs backwards from the outputs at these values of all the variables, and gives each
    /// parameter that is an input by itself the value which leads there.
    pub fn preimage(
        &mut self,
        run: &Run,
        values: Vec<Int>,
        meter: &mut Meter,
    ) -> Result<Vec<Int>, Limit> {
        self.values = values;
        let outputs = self.list(&run.outputs, meter)?;
        for (written, value) in
            run.inputs.iter().zip(self.apply(&run.term.inv(), outputs, meter)?.unwrap_or_default())
        {
            if let Expr::Var(var) = written {
                self.values[*var] = value;
            }
        }
        Ok(self.values[..self.statement.parameters()].to_vec())
    }

    fn assign(&mut self, parameters: &[Int]) {
        self.values = parameters.to_vec();
        self.values.resize(self.statement.variables.len(), Int::ZERO);
    }

    /// `wanted` is the truth that would speak for the whole claim.
    fn holds(&mut self, claim: &Claim, wanted: bool, meter: &mut Meter) -> Result<bool, Limit> {
        Ok(match claim {
            Claim::Holds(_) | Claim::Exec(_) => not_plain(),
            Claim::Compare(a, relation, b) => {
                let (a, b) = (a.eval(&self.values, meter)?, b.eval(&self.values, meter)?);
                let holds = relation.holds(&a, &b);
                if holds != wanted {
                    self.seen.observations.push(Observation::Comparison(claim.clone(), a, b));
                }
                holds
            }
            Claim::Run(run) => {
                let (mut input, ending) = self.run(run, meter)?;
                let (term, mut expected) = (run.term.clone(), self.list(&run.outputs, meter)?);
                let holds = ending.as_ref().is_ok_and(|actual| *actual == expected);
                self.seen.observations.push(match ending {
                    Ok(mut actual) => {
                        hide_ancillae(&term, &mut [&mut input, &mut expected, &mut actual]);
                        Observation::Run { term, input, expected, actual }
                    }
                    Err(broken) => {
                        hide_ancillae(&term, &mut [&mut input]);
                        Observation::Broken { term, input, broken }
                    }
                });
                holds
            }
            Claim::Arity(term, relation, number) => {
                let holds = relation.holds(&term.arity().into(), number);
                if holds != wanted {
                    let sides = (term.arity().into(), number.clone());
                    self.seen.observations.push(Observation::Comparison(
                        claim.clone(),
                        sides.0,
                        sides.1,
                    ));
                }
                holds
            }
            Claim::Not(a) => !self.holds(a, !wanted, meter)?,
            Claim::And(a, b) => self.holds(a, wanted, meter)? && self.holds(b, wanted, meter)?,
            Claim::Or(a, b) => self.holds(a, wanted, meter)? || self.holds(b, wanted, meter)?,
            Claim::Implies(a, b) => {
                let seen = self.seen.observations.len();
                let applies = self.holds(a, !wanted, meter)?;
                self.seen.observations.truncate(seen);
                !applies || self.holds(b, wanted, meter)?
            }
            Claim::Exists(bound, body) => {
                self.find_witnesses(claim, &mut Vec::new(), meter)?;
                self.seen
                    .witnesses
                    .extend(bound.iter().map(|&var| (var, self.values[var].clone())));
                self.holds(body, wanted, meter)?
            }
        })
    }

    fn find_witnesses(
        &mut self,
        claim: &Claim,
        wanted: &mut Vec<usize>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        match claim {
            Claim::Exists(bound, body) => {
                wanted.extend(bound);
                self.find_witnesses(body, wanted, meter)?;
            }
            Claim::And(a, b) => {
                self.find_witnesses(a, wanted, meter)?;
                self.find_witnesses(b, wanted, meter)?;
            }
            Claim::Run(run) if !wanted.is_empty() => {
                let (input, ending) = self.run(run, meter)?;
                for (written, actual) in run.outputs.iter().zip(ending.unwrap_or(input)) {
                    if let Some(at) = wanted.iter().position(|&var| *written == Expr::Var(var)) {
                        self.values[wanted.swap_remove(at)] = actual;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The wires before and after.
    fn run(&mut self, run: &Run, meter: &mut Meter) -> Result<(Vec<Int>, Ending), Limit> {
        let input = self.list(&run.inputs, meter)?;
        Ok((input.clone(), self.apply(&run.term, input, meter)?))
    }

    fn apply(
        &mut self,
        term: &Term,
        mut wires: Vec<Int>,
        meter: &mut Meter,
    ) -> Result<Ending, Limit> {
        let program = self.program;
        let is_clean =
            |ancillae| wires.get(ancillae).is_some_and(|all: &[Int]| all.iter().all(Int::is_zero));
        let is_procedure = ancillae(term).is_some_and(is_clean);
        let check_promises = match self.promises {
            Promises::Ignored => false,
            Promises::OfProcedures => is_procedure,
            Promises::InsideTerms => true,
        };
        let start =
            || Engine::new(program, term, engine::Options { check_promises, ..Default::default() });
        let engine = self.engines.entry((term.node_id(), check_promises)).or_insert_with(start);
        let inputs = check_promises.then(|| wires.clone());
        let broken = match engine.run(&mut wires, meter) {
            Ok(()) => return Ok(Ok(wires)),
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Broken(broken)) => broken,
        };
        let checked = program.procedures.of(term);
        let Some((checked, mut wires)) = checked.zip(inputs).filter(|_| is_procedure) else {
            return Ok(Err(broken));
        };
        // The engine also stops at a promise inside a term that the procedure calls.
        let own = match has_promise_inside_a_term(program, term) {
            false => Err(Stop::Broken(broken.clone())),
            true => {
                Interpreter { procedures: &program.procedures, meter, promises_in_terms: false }
                    .exec_on_wires(&checked.source, term.is_inverted(), &mut wires)
            }
        };
        Ok(match (own, self.promises == Promises::InsideTerms) {
            (Err(Stop::Limit(limit)), _) => return Err(limit),
            (Err(Stop::Broken(own)), false) => Err(own),
            (Ok(()), true) => Err(broken),
            _ => Ok(wires),
        })
    }

    fn list(&self, exprs: &[Expr], meter: &mut Meter) -> Result<Vec<Int>, Limit> {
        exprs.iter().map(|expr| expr.eval(&self.values, meter)).collect()
    }
}

/// Where a procedure's ancillae are among the wires of its term.
fn ancillae(term: &Term) -> Option<std::ops::Range<usize>> {
    Some(term.parameters()?.len()..term.arity())
}

fn hide_ancillae(term: &Term, lists: &mut [&mut Vec<Int>]) {
    let Some(ancillae) = ancillae(term) else { return };
    let is_clean = |list: &&mut Vec<Int>| {
        list.len() == ancillae.end && list[ancillae.clone()].iter().all(Int::is_zero)
    };
    if lists.iter().all(is_clean) {
        lists.iter_mut().for_each(|list| list.truncate(ancillae.start));
    }
}

/// Whether a run of this term or procedure may meet a promise that a claim does not cover.
pub fn has_promise_inside_a_term(program: &Program, term: &Term) -> bool {
    let (mut pending, mut seen) = (vec![(term.clone(), true)], FxHashSet::default());
    while let Some((term, stands_alone)) = pending.pop() {
        let checked = program.procedures.of(&term);
        if !seen.insert((term.node_id(), stands_alone)) {
            continue;
        } else if let Some(checked) = checked.filter(|_| stands_alone) {
            let mut commands: Vec<_> = checked.source.body.iter().collect();
            while let Some(command) = commands.pop() {
                commands.extend(command.blocks().flatten());
                if let Action::Call { callee, .. } = &command.action {
                    pending.push((callee.plain().clone(), true));
                }
            }
        } else if matches!(term.note(), Some((Note::Promise(_), _))) {
            return true;
        } else {
            pending.extend(term.children().map(|child| (child, false)));
        }
    }
    false
}
