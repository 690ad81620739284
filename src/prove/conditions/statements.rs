//! What each statement adds to the goal.

use super::changes::negated;
use super::facts::{Duty, Made};
use super::generator::{Frame, Generator, mentioned};
use super::loops::{Loop, Running};
use super::notes::Counter;
use super::places::Located;
use super::promises::Reading;
use super::state::State;
use crate::algebra::{Condition, Expr, ListExpr, ListRelation, Place, Relation};
use crate::procedure::changed_arguments;
use crate::program::{Action, Command, Operand, Test};
use crate::prove::logic::Item;

impl Generator<'_, '_> {
    pub fn block(
        &mut self,
        frame: &Frame,
        block: &[Command],
        backwards: bool,
        state: State,
    ) -> Made<State> {
        let run = |state, command| self.command(frame, command, backwards, state);
        if backwards {
            block.iter().rev().try_fold(state, run)
        } else {
            block.iter().try_fold(state, run)
        }
    }

    fn command(
        &mut self,
        frame: &Frame,
        command: &Command,
        backwards: bool,
        state: State,
    ) -> Made<State> {
        self.facts.span = command.span;
        self.facts.meter.spend(8 + state.0.len() as u64)?;
        let running = |backwards, form| Running { frame, command, backwards, form };
        match &command.action {
            Action::Update { .. } | Action::Negate(_) | Action::Swap(..) => {
                self.on_places(frame, command, backwards, &state)
            }
            Action::Push { .. } | Action::Call { .. } => {
                self.on_places(frame, command, backwards, &state)
            }
            Action::Assert(test, _) => {
                self.expect(&state, test, true);
                Ok(state)
            }
            Action::Print(_) => Ok(state),
            Action::Loop { signed, count, body, .. } => {
                let counts = std::slice::from_ref(count);
                let rounds = self.facts.evaluate(&state, &[], counts).remove(0);
                let repeated = |this: &mut Self, backwards, to| {
                    let (from, to) = (Expr::constant(0), this.facts.name(to));
                    let counter = Counter { from, to, downwards: false };
                    let form = Loop::Counted { counter, index: None, body };
                    this.repeat(&running(backwards, form), state.clone())
                };
                let after = match signed {
                    false => repeated(self, backwards, rounds)?,
                    true => self.branch(
                        &rounds.clone().compare(Relation::Lt, Expr::constant(0)),
                        |this, is_negative| {
                            let to =
                                if is_negative { negated(rounds.clone()) } else { rounds.clone() };
                            repeated(this, backwards != is_negative, to)
                        },
                    )?,
                };
                self.require_steady(&state, after, &count.clone().equals(Expr::constant(0)))
            }
            Action::Range { index, downwards, from, to, body, .. } => {
                let ends = self.facts.evaluate(&state, &[], &[from.clone(), to.clone()]);
                let downwards = *downwards != backwards;
                let counter = Counter { from: ends[0].clone(), to: ends[1].clone(), downwards };
                let form = Loop::Counted { counter, index: Some(*index), body };
                let after = self.repeat(&running(backwards, form), state.clone())?;
                self.require_steady(&state, after, &from.clone().equals(to.clone()))
            }
            Action::From { entry, first, second, exit, .. } => {
                let (entry, exit) = if backwards { (exit, entry) } else { (entry, exit) };
                self.expect(&state, entry, true);
                let state = self.block(frame, first, backwards, state)?;
                self.repeat(&running(backwards, Loop::From { entry, first, second, exit }), state)
            }
            Action::If { entry, then, otherwise, exit } => {
                let (first, last) = match exit {
                    Some(exit) if backwards => (exit, Some(entry)),
                    _ => (entry, exit.as_ref()),
                };
                let taken = self.test(&state, first);
                let after = self.branch(&taken, |this, holds| {
                    let after = this.block(
                        frame,
                        if holds { then } else { otherwise },
                        backwards,
                        state.clone(),
                    )?;
                    last.into_iter().for_each(|last| this.expect(&after, last, holds));
                    Ok(after)
                })?;
                if last.is_some() {
                    Ok(after)
                } else {
                    self.require_steady(&state, after, &first.condition)
                }
            }
            Action::Local { variables, head, body } => {
                let mut state = state;
                for &variable in variables {
                    let slot = self.facts.local(&state, &frame.procedure().types[variable], None);
                    state.0.push((variable, slot));
                }
                let mut state = self.block(frame, body, backwards, state)?;
                self.facts.span = *head;
                variables.iter().for_each(|_| self.end_local(frame, &mut state, None));
                Ok(state)
            }
            Action::Bind { variable, start, body, end } => {
                let (start, end) = if backwards { (end, start) } else { (start, end) };
                let (mut state, holds) = (state, &frame.procedure().types[*variable]);
                self.facts.span = start.span;
                let slot = self.facts.local(&state, holds, Some(&start.value));
                state.0.push((*variable, slot));
                let mut state = self.block(frame, body, backwards, state)?;
                self.end_local(frame, &mut state, Some(end));
                Ok(state)
            }
            Action::With { setup, body } => {
                let ready = self.block(frame, setup, false, state.clone())?;
                let after = self.block(frame, body, backwards, ready.clone())?;
                let (read, mut state) = (mentioned(frame.procedure(), setup), state);
                let changed = after.0.iter().zip(&ready.0).filter(|(after, ready)| after != ready);
                for &(variable, slot) in changed.map(|(after, _)| after) {
                    if read.contains(&variable) {
                        return self.block(frame, setup, true, after.clone());
                    }
                    state.set(variable, slot);
                }
                // The setup has not seen what has changed, so its inverse gives back the rest.
                Ok(state)
            }
        }
    }

    fn on_places(
        &mut self,
        frame: &Frame,
        command: &Command,
        backwards: bool,
        state: &State,
    ) -> Made<State> {
        let stack = match command.action {
            Action::Push { stack, .. } => Some(Place::whole(stack)),
            _ => None,
        };
        let places: Vec<&Place> = command.places().chain(&stack).collect();
        let (mut changing, mut operands) = (Vec::from_iter(0..places.len()), Vec::new());
        match &command.action {
            Action::Call { callee, .. } => {
                changing = changed_arguments(self.procedures, callee, places.len())
            }
            Action::Update { operation, value, .. } => {
                operands.extend([value].into_iter().chain(operation.modulus()).cloned());
            }
            _ => {}
        }
        let located = self.facts.locate(state, &places, &changing);
        let names = self.facts.evaluate(state, &located.changed, &operands);
        if !matches!(command.action, Action::Swap(..)) {
            located.assert_apart(&mut self.facts);
        }
        let old = self.facts.take(state, &located);
        let new = match &command.action {
            Action::Update { operation, .. } => {
                let how = if backwards { operation.inverse() } else { operation.clone() };
                vec![self.facts.update(old[0], &how, &names)]
            }
            Action::Swap(..) => self.facts.swap(old[0], old[1]),
            Action::Push { backwards: pops, .. } if *pops != backwards => {
                self.facts.pop(old[0], old[1])
            }
            Action::Push { .. } => self.facts.push(old[0], old[1]),
            Action::Call { backwards: uncall, callee, .. } => {
                self.call(frame, callee, *uncall != backwards, &old)?
            }
            _ => vec![self.facts.negate(old[0])],
        };
        self.facts.span = command.span;
        let after = self.facts.put_back(state, &located, [&old, &new]);
        self.facts.evaluate_again([state, &after], &located.changed, &operands, &names);
        self.facts.locate_again([state, &after], &places, &located);
        if matches!(command.action, Action::Swap(..)) {
            self.assume_permuted(&located, [&after, state]);
        }
        Ok(after)
    }

    /// After a swap, if it was of two cells of one flat array.
    fn assume_permuted(&mut self, located: &Located, states: [&State; 2]) {
        let (a, b) = (&located.all[0], &located.all[1]);
        if a.variable == b.variable && a.indices.len() == 1 {
            let [after, before] =
                states.map(|it| ListExpr::Of(Place::whole(it.get(a.variable).now)));
            self.facts.assume(Condition::Lists(ListRelation::Permutation, after, before));
        }
    }

    fn end_local(&mut self, frame: &Frame, state: &mut State, given: Option<&Operand>) {
        let (variable, slot) = state.0.pop().expect("the local is in scope");
        self.facts.span = given.map_or(self.facts.span, |given| given.span);
        let due =
            self.facts.local(state, &frame.procedure().types[variable], given.map(|it| &it.value));
        self.facts.assert_same(Duty::Promise, slot, due);
    }

    /// The condition in the logic's variables, once it is known that it can be evaluated.
    pub fn test(&mut self, state: &State, test: &Test) -> Condition {
        self.facts.span = test.span;
        self.facts.promise(Reading { state, changed: &[] }.condition(&test.condition));
        state.condition(&test.condition)
    }

    pub fn expect(&mut self, state: &State, test: &Test, truth: bool) {
        let holds = self.test(state, test);
        self.facts.promise([if truth { holds } else { !holds }]);
    }

    /// What controls a counted loop or a plain `if` must be the very same after it.
    fn require_steady(&self, before: &State, after: State, control: &Condition) -> Made<State> {
        let seen =
            |state| (Reading { state, changed: &[] }.condition(control), state.condition(control));
        match seen(before) == seen(&after) {
            true => Ok(after),
            false => self.facts.refuse("a block changes what controls it, if only for a while"),
        }
    }

    /// The items that some work adds, apart from the others.
    pub fn captured<T>(&mut self, work: impl FnOnce(&mut Self) -> Made<T>) -> Made<(Vec<Item>, T)> {
        let outer = std::mem::take(&mut self.facts.goal.items);
        let result = work(self)?;
        Ok((std::mem::replace(&mut self.facts.goal.items, outer), result))
    }

    /// `arm` is run where the test holds, and then where it fails.
    fn branch(
        &mut self,
        test: &Condition,
        mut arm: impl FnMut(&mut Self, bool) -> Made<State>,
    ) -> Made<State> {
        let (first, mut state) = self.captured(|this| arm(this, true))?;
        let (second, other) = self.captured(|this| arm(this, false))?;
        self.facts.goal.items.push(Item::Branch(test.clone(), first, second));
        for ((_, slot), no) in state.0.iter_mut().zip(other.slots()).filter(|(it, no)| it.1 != *no)
        {
            let joined = self.facts.renew(*slot);
            for (guard, arm) in [(test.clone(), *slot), (!test.clone(), no)] {
                let long = joined.kind.is_stack.then(|| joined.length(&[]).equals(arm.length(&[])));
                let same =
                    joined.every(joined.kind.depth, |at| joined.cell(at).equals(arm.cell(at)));
                long.into_iter()
                    .chain([same])
                    .for_each(|it| self.facts.assume(guard.clone().implies(it)));
            }
            *slot = joined;
        }
        Ok(state)
    }
}
