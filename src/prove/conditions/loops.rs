//! Every loop is a test and a round.

use super::facts::{Duty, Made};
use super::generator::{Frame, Generator, mentioned};
use super::notes::{Counter, Invariants, LoopSite, Note};
use super::state::{Kind, Slot, State};
use crate::algebra::{Condition, Expr, Relation};
use crate::procedure::changed_arguments;
use crate::program::{Action, Command, Procedure, Test};
use crate::prove::logic::Item;

/// The name of a counter that is no variable of the procedure.
const ROUNDS: usize = usize::MAX;

pub enum Loop<'a> {
    Counted {
        counter: Counter,
        index: Option<usize>,
        body: &'a [Command],
    },
    /// After its first block, with its conditions in the order in which they are met.
    From {
        entry: &'a Test,
        first: &'a [Command],
        second: &'a [Command],
        exit: &'a Test,
    },
}

/// A loop, in a direction.
pub struct Running<'a> {
    pub frame: &'a Frame<'a>,
    pub command: &'a Command,
    pub backwards: bool,
    pub form: Loop<'a>,
}

impl Generator<'_, '_> {
    pub fn repeat(&mut self, running: &Running, mut state: State) -> Made<State> {
        let Running { frame, command, backwards, form } = running;
        let mut counter = None;
        if let Loop::Counted { counter: own, index, .. } = form {
            let slot = self.facts.declare(Kind::INTEGER);
            let start = if own.downwards { &own.to } else { &own.from };
            self.facts.assume(slot.cell(&[]).equals(start.clone()));
            state.0.push((index.unwrap_or(ROUNDS), slot));
            counter = Some(own);
        }
        let assigned = self.assigned(frame.procedure(), command);
        let is_changed = |&at: &usize| {
            assigned.contains(&state.0[at].0) || counter.is_some() && at + 1 == state.0.len()
        };
        let changed: Vec<usize> = (0..state.0.len()).filter(is_changed).collect();
        let (mut head, note) = (state.clone(), self.notes.len());
        for (&at, now) in changed.iter().zip(self.facts.goal.dimensions.len()..) {
            let slot = &mut head.0[at].1;
            *slot = slot.holding(Slot { now, shape: now, ..*slot });
        }
        let chosen = self.annotator.of_loop(&LoopSite {
            note,
            procedure: frame.procedure(),
            command,
            backwards: *backwards,
            at_entry: &frame.at_entry,
            before: &state,
            head: &head,
            changed: &changed,
            counter,
        });
        self.notes.push(chosen.clone());
        let mut state = match chosen {
            Note::Invariants(invariants) => self.abstracted(running, state, note, &invariants)?,
            Note::Unroll(rounds) => self.unrolled(running, state, note, rounds)?,
            Note::Inline | Note::Contract => return self.facts.refuse("a loop has a call's note"),
        };
        state.0.truncate(state.0.len() - usize::from(counter.is_some()));
        Ok(state)
    }

    fn unrolled(
        &mut self,
        running: &Running,
        mut state: State,
        note: usize,
        rounds: usize,
    ) -> Made<State> {
        for _ in 0..rounds {
            let goes_on = self.goes_on(running, &state);
            self.facts.assert(Duty::Rounds { note }, goes_on);
            state = self.round(running, state)?;
        }
        let goes_on = self.goes_on(running, &state);
        self.facts.assert(Duty::Rounds { note }, !goes_on);
        Ok(state)
    }

    fn abstracted(
        &mut self,
        running: &Running,
        mut state: State,
        note: usize,
        Invariants { changed, conditions, measure }: &Invariants,
    ) -> Made<State> {
        let first = self.facts.goal.dimensions.len();
        let mut is_sound =
            changed.is_sorted_by(|a, b| a < b) && changed.iter().all(|&at| at < state.0.len());
        let mut check =
            |expr: &Expr| is_sound &= expr.variable().is_none_or(|it| it < first + changed.len());
        conditions.iter().for_each(|condition| condition.walk(&mut check));
        measure.walk(&mut check);
        if !is_sound || !measure.is_closed() || !conditions.iter().all(Condition::is_closed) {
            return self.facts.refuse("a note speaks of a variable that is not in scope");
        }
        let at = |state: &State| {
            let present: Vec<usize> = changed.iter().map(|&at| state.0[at].1.now).collect();
            move |it: usize| Expr::Var(it.checked_sub(first).map_or(it, |head| present[head]))
        };
        self.facts.span = running.command.span;
        for (invariant, condition) in conditions.iter().enumerate() {
            self.facts.assert(Duty::Entered { note, invariant }, condition.substitute(&at(&state)));
        }
        changed.iter().for_each(|&at| state.0[at].1 = self.facts.renew(state.0[at].1));
        conditions.iter().for_each(|condition| self.facts.assume(condition.clone()));
        let goes_on = self.goes_on(running, &state);
        let (round, ()) = self.captured(|this| {
            this.facts.assume(goes_on.clone());
            let after = this.round(running, state.clone())?;
            this.facts.span = running.command.span;
            for (place, (old, new)) in state.slots().zip(after.slots()).enumerate() {
                if !changed.contains(&place) {
                    this.facts.assert_same(Duty::Unchanged, old, new);
                }
            }
            for (invariant, condition) in conditions.iter().enumerate() {
                this.facts
                    .assert(Duty::Kept { note, invariant }, condition.substitute(&at(&after)));
            }
            let falls = measure.substitute(&at(&after)).compare(Relation::Lt, measure.clone());
            for claim in [Expr::constant(0).compare(Relation::Le, measure.clone()), falls] {
                this.facts.assert(Duty::Measure { note }, claim);
            }
            Ok(())
        })?;
        self.facts.goal.items.push(Item::Scope(round));
        self.facts.assume(!goes_on);
        Ok(state)
    }

    fn goes_on(&mut self, running: &Running, state: &State) -> Condition {
        match &running.form {
            Loop::From { exit, .. } => !self.test(state, exit),
            Loop::Counted { counter: Counter { from, to, downwards }, .. } => {
                let index = state.slots().last().expect("it has a counter").cell(&[]);
                match downwards {
                    false => index.compare(Relation::Lt, to.clone()),
                    true => from.clone().compare(Relation::Lt, index),
                }
            }
        }
    }

    fn round(&mut self, running: &Running, mut state: State) -> Made<State> {
        let &Running { frame, backwards, .. } = running;
        self.facts.meter.spend(1)?;
        match &running.form {
            Loop::From { entry, first, second, .. } => {
                let state = self.block(frame, second, backwards, state)?;
                self.expect(&state, entry, false);
                self.block(frame, first, backwards, state)
            }
            Loop::Counted { counter: Counter { downwards, .. }, index, body } => {
                let (name, counter) = state.0.pop().expect("it has a counter");
                let step = Expr::constant(if *downwards { -1 } else { 1 });
                let next = self.facts.assign(counter, counter.cell(&[]) + step);
                let own = if *downwards { next } else { counter };
                state.0.extend(index.map(|index| (index, own)));
                let mut state = self.block(frame, body, backwards, state)?;
                if let Some((_, after)) = index.and_then(|_| state.0.pop()) {
                    self.facts.assert_same(Duty::Unchanged, after, own);
                }
                state.0.push((name, next));
                Ok(state)
            }
        }
    }

    /// The variables that a statement may change.
    fn assigned(&self, procedure: &Procedure, command: &Command) -> Vec<usize> {
        let of = |block: &[Command]| -> Vec<usize> {
            block.iter().flat_map(|command| self.assigned(procedure, command)).collect()
        };
        let mut all: Vec<usize> = match &command.action {
            Action::Call { callee, arguments, .. } => {
                let changed = changed_arguments(self.procedures, callee, arguments.len());
                changed.into_iter().map(|at| arguments[at].variable).collect()
            }
            Action::Push { place, stack, .. } => vec![place.variable, *stack],
            Action::With { setup, body } => {
                let (changed, read) = (of(body), mentioned(procedure, setup));
                let is_undone = changed.iter().all(|variable| !read.contains(variable));
                if is_undone { changed } else { [changed, of(setup)].concat() }
            }
            _ => command
                .places()
                .map(|it| it.variable)
                .chain(command.blocks().flat_map(of))
                .collect(),
        };
        all.sort_unstable();
        all.dedup();
        all
    }
}
