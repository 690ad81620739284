//! A run of a term as a claim means it, with the promises that count.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::Int;
use crate::engine::{self, Engine, Stop};
use crate::limits::{Limit, Meter};
use crate::procedure::Interpreter;
use crate::program::{Action, Broken, Program, Target};
use crate::term::{NodeId, Note, Term};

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
pub type Ending = Result<Vec<Int>, Box<Broken>>;

pub struct Terms<'a> {
    program: &'a Program,
    pub promises: Promises,
    /// Run by `ev`, and not by the engine.
    pub reference: bool,
    /// By term, and by whether it checks promises. Equal terms may differ in those.
    engines: FxHashMap<(NodeId, bool), Engine>,
}

impl<'a> Terms<'a> {
    pub fn new(program: &'a Program, promises: Promises) -> Terms<'a> {
        Terms { program, promises, reference: false, engines: FxHashMap::default() }
    }

    pub fn apply(
        &mut self,
        term: &Term,
        mut wires: Vec<Int>,
        meter: &mut Meter,
    ) -> Result<Ending, Limit> {
        let (program, reference) = (self.program, self.reference);
        let checked = program.procedures.run_by(term, &wires);
        let check_promises = match self.promises {
            Promises::Ignored => false,
            Promises::OfProcedures => checked.is_some(),
            Promises::InsideTerms => true,
        };
        let start = || Engine::new(program, term, engine::Options { check_promises, reference });
        let engine = self.engines.entry((term.node_id(), check_promises)).or_insert_with(start);
        let inputs = check_promises.then(|| wires.clone());
        let broken = match engine.run(&mut wires, meter) {
            Ok(()) => return Ok(Ok(wires)),
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Broken(broken)) => broken,
        };
        let Some((checked, mut wires)) = checked.zip(inputs) else {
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
}

/// Where a procedure's ancillae are among the wires of its term.
fn ancillae(term: &Term) -> Option<std::ops::Range<usize>> {
    Some(term.parameters()?.len()..term.arity())
}

pub fn hide_ancillae(term: &Term, lists: &mut [&mut Vec<Int>]) {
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
                if let Action::Call { callee, .. } = &command.action
                    && let Target::Term(term) = &callee.target
                {
                    pending.push((term.clone(), true));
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
