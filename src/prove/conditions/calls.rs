//! A call is its callee's statements, or its contract.

use std::sync::Arc;

use super::contract::Contract;
use super::facts::{Duty, Made};
use super::generator::{Frame, Generator};
use super::notes::{CallSite, Note};
use super::state::{Slot, State};
use crate::algebra::{Expr, Relation};
use crate::program::{Called, Callee, CheckedProcedure, Target};

/// How deep calls are inlined.
const MAX_DEPTH: usize = 100;

impl Generator<'_, '_> {
    pub fn call(
        &mut self,
        frame: &Frame,
        callee: &Callee,
        backwards: bool,
        arguments: &[Slot],
    ) -> Made<Vec<Slot>> {
        let Called::Procedure(checked, inverted) = self.procedures.called(callee) else {
            return self.facts.refuse("it calls a term");
        };
        if matches!(callee.target, Target::Declared(_)) && !Arc::ptr_eq(checked, frame.checked) {
            return self.facts.refuse("it calls a procedure that calls it back");
        }
        self.invoke(Some(frame), checked, backwards != inverted, arguments)
    }

    pub fn invoke(
        &mut self,
        caller: Option<&Frame>,
        callee: &Arc<CheckedProcedure>,
        backwards: bool,
        arguments: &[Slot],
    ) -> Made<Vec<Slot>> {
        let accept = |(holds, slot): (_, &Slot)| self.facts.accept(holds, *slot);
        let arguments: Vec<Slot> =
            callee.source.types.iter().zip(arguments).map(accept).collect::<Made<_>>()?;
        if std::iter::successors(caller, |frame| frame.caller).count() > MAX_DEPTH {
            return self.facts.refuse("its calls are too deep to follow");
        }
        let (note, span) = (self.notes.len(), self.facts.span);
        let own = self.own.as_ref().map(|own| own.contract);
        let about = |backwards| {
            own.into_iter().chain(self.helpers).find(|it| it.is_about(callee, backwards))
        };
        let given = about(backwards).or_else(|| about(false));
        let is_own = given.zip(own).is_some_and(|(given, own)| std::ptr::eq(given, own));
        let chosen = self.annotator.of_call(&CallSite { note, callee, backwards, given, is_own });
        let is_undone = backwards && given.is_none_or(|it| !it.backwards);
        self.notes.push(chosen.clone());
        let results = match chosen {
            Note::Inline => return self.inline(caller, callee, backwards, &arguments),
            Note::Contract if is_undone => self.inline(caller, callee, true, &arguments)?,
            Note::Contract => Vec::new(),
            Note::Invariants(_) | Note::Unroll(_) => {
                return self.facts.refuse("a call has a loop's note");
            }
        };
        self.facts.span = span;
        if given.is_none() && !self.cited.iter().any(|known| Arc::ptr_eq(known, callee)) {
            self.cited.push(callee.clone());
        }
        let Contract { requires, ensures, .. } =
            given.cloned().unwrap_or_else(|| Contract::of(callee));
        let mut state = State::of(if is_undone { &results } else { &arguments }.iter().copied());
        for (clause, condition) in requires.iter().enumerate() {
            self.facts.assert(Duty::Requires { note, clause }, state.condition(condition));
        }
        if let Some(own) = self.own.as_ref().filter(|_| is_own) {
            let falls = state.expr(own.measure).compare(Relation::Lt, own.limit.clone());
            for claim in [Expr::constant(0).compare(Relation::Le, own.limit.clone()), falls] {
                self.facts.assert(Duty::Measure { note }, claim);
            }
        }
        let renewed =
            |(&slot, &changes): (&Slot, &bool)| if changes { self.facts.renew(slot) } else { slot };
        let (last, results) = match is_undone {
            true => (arguments, results),
            false => {
                let results: Vec<Slot> =
                    arguments.iter().zip(&callee.changes).map(renewed).collect();
                (results.clone(), results)
            }
        };
        state = State::of(state.slots().chain(last));
        ensures.iter().for_each(|condition| self.facts.assume(state.condition(condition)));
        Ok(results)
    }

    pub fn inline(
        &mut self,
        caller: Option<&Frame>,
        checked: &Arc<CheckedProcedure>,
        backwards: bool,
        arguments: &[Slot],
    ) -> Made<Vec<Slot>> {
        let frame = Frame { checked, at_entry: State::of(arguments.iter().copied()), caller };
        let state = self.block(&frame, &checked.source.body, backwards, frame.at_entry.clone())?;
        Ok(state.slots().collect())
    }
}
