//! Blocks and the statements that have them, in the steps that `exec` takes.

use super::compare::Truth;
use super::context::{Lowered, Lowering};
use super::state::{Num, Spot};
use crate::algebra::{Expr, Place, Relation};
use crate::engine::flow::code::{Cause, Position, Rounds};
use crate::procedure::Part;
use crate::program::{Action, Command, Operation, Test};
use crate::source::Span;

/// Blocks that are lowered twice may nest more deeply than this only in a statement of this size.
const FEW_DOUBLINGS: usize = 3;
const MAX_DOUBLED_SIZE: usize = 50_000;

/// The most cells of an array that are kept aside, so that a `with` need not be undone.
const MAX_SAVED: usize = 32;

/// What a run in this direction meets first, and last.
pub fn ends<T>(entry: T, exit: T, backwards: bool) -> (T, T) {
    if backwards { (exit, entry) } else { (entry, exit) }
}

/// The place, the value and the update's span, if they are `negate p` and `p += e` in the text.
fn reflection<'c>(
    first: &'c Command,
    second: &'c Command,
    backwards: bool,
) -> Option<(&'c Place, &'c Expr, Span)> {
    let (negation, update) = ends(first, second, backwards);
    match (&negation.action, &update.action) {
        (Action::Negate(place), Action::Update { target, operation: Operation::Add, value }) => {
            (place == target).then_some((place, value, update.span))
        }
        _ => None,
    }
}

impl<'a> Lowering<'a, '_> {
    /// At the last position.
    pub fn block(&mut self, block: &'a [Command], backwards: bool) -> Lowered {
        let nth =
            |at: usize| block.get(if backwards { block.len().checked_sub(at + 1)? } else { at });
        let mut begun = 0;
        while let Some(command) = nth(begun) {
            self.state.position().begun = begun;
            self.state.command = Some(command);
            self.step(command.span);
            begun += 1;
            match nth(begun).and_then(|next| reflection(command, next, backwards)) {
                Some((place, value, span)) => {
                    self.reflect(place, value, span)?;
                    begun += 1;
                }
                None => self.command(command, backwards)?,
            }
        }
        self.state.position().begun = begun;
        Ok(())
    }

    /// Lowers a block of the statement at hand, and then `close` as the step that leaves it.
    pub fn inside(
        &mut self,
        (part, rounds): (Part, Option<Rounds>),
        (block, backwards): (&'a [Command], bool),
        close: impl FnOnce(&mut Self) -> Lowered,
    ) -> Lowered {
        let (command, span) = (self.state.command, self.state.span);
        self.state.position().begun += 1;
        self.state.positions.push(Position { part, begun: 0, rounds });
        self.block(block, backwards)?;
        self.state.command = command;
        self.step(span);
        close(self)?;
        self.state.positions.pop();
        self.state.position().begun -= 1;
        Ok(())
    }

    pub fn part(&mut self, part: Part, block: &'a [Command], backwards: bool) -> Lowered {
        self.inside((part, None), (block, backwards), |_| Ok(()))
    }

    fn command(&mut self, command: &'a Command, backwards: bool) -> Lowered {
        self.shared.work += 1;
        if let Some(key) = (self.shared.options.foreign)(self.state.frame().procedure, command) {
            return self.foreign_statement(command, key, backwards);
        } else if command.blocks().next().is_some() {
            let summary = self.shared.summaries.command(command);
            if summary.doublings > FEW_DOUBLINGS && summary.size > MAX_DOUBLED_SIZE {
                return self.fail(Cause::TooLong);
            }
        }
        match &command.action {
            Action::Update { target, operation, value } if backwards => {
                self.update(target, &operation.inverse(), value)
            }
            Action::Update { target, operation, value } => self.update(target, operation, value),
            Action::Negate(place) => self.negate_place(place),
            Action::Swap(a, b) => self.swap(a, b),
            Action::Push { backwards: pops, place, stack } if *pops != backwards => {
                self.pop(place, *stack)
            }
            Action::Push { place, stack, .. } => self.push(place, *stack),
            Action::Assert(test, _) => self.require(test, true, "an assertion fails"),
            Action::Print(_) if self.shared.options.prints => self.fail(Cause::Unsupported),
            Action::Print(_) => Ok(()),
            Action::Loop { signed, count, head, body, .. } => {
                self.state.span = *head;
                let (count, zero) = (self.integer(count)?, Num::of(0));
                let is_reversed = match signed {
                    true => self.compare(count, Relation::Lt, zero),
                    false => Truth::Known(false),
                };
                self.branch(is_reversed, &mut |it, is_reversed| {
                    let count = if is_reversed { it.negate(count)? } else { count };
                    let (count, part) = (
                        it.narrowed(count)?,
                        if is_reversed { Part::Reversed } else { Part::Body },
                    );
                    it.rounds(command, (zero, count, false), &|it, _, rounds| {
                        it.inside(
                            (part, Some(rounds)),
                            (body, backwards != is_reversed),
                            |_| Ok(()),
                        )
                    })
                })
            }
            Action::Range { index, downwards, from, to, head, body, .. } => {
                self.state.span = *head;
                let range = (self.integer(from)?, self.integer(to)?, *downwards != backwards);
                self.rounds(command, range, &|it, counter, rounds| {
                    let slot = it.declare(*index, counter);
                    it.inside((Part::Body, Some(rounds)), (body, backwards), |_| Ok(()))?;
                    it.take(slot);
                    Ok(())
                })
            }
            Action::From { entry, first, second, exit, .. } => {
                let (entry, exit) = ends(entry, exit, backwards);
                if !std::mem::take(&mut self.is_under_way) {
                    self.require(entry, true, "the loop's condition fails on entry")?;
                }
                let changed = self.changed_slots(command);
                self.forever(&changed, &|it| {
                    it.inside((Part::Body, None), (first, backwards), |it| {
                        it.state.span = exit.span;
                        it.leave_if(&exit.condition, true, &Self::leave)
                    })?;
                    it.inside((Part::Second, None), (second, backwards), |it| {
                        it.require(entry, false, "the loop's entry condition holds again")
                    })
                })
            }
            Action::If { entry, then, otherwise, exit } => {
                let (first, last) = ends(entry, exit.as_ref().unwrap_or(entry), backwards);
                self.state.span = first.span;
                let truth = self.truth(&first.condition)?;
                self.branch(truth, &mut |it, holds| {
                    let (part, block) =
                        if holds { (Part::Body, then) } else { (Part::Second, otherwise) };
                    it.inside((part, None), (block, backwards), |it| match exit {
                        Some(_) => it.require(
                            last,
                            holds,
                            "the closing condition disagrees with the branch",
                        ),
                        None => Ok(()),
                    })
                })
            }
            Action::Local { variables, head, body } => {
                self.local(variables, *head, body, backwards)
            }
            Action::Bind { variable, start, body, end } => {
                self.bind(*variable, ends(start, end, backwards), body, backwards)
            }
            Action::With { setup, body } => self.with(setup, body, backwards),
            Action::Call { backwards: uncall, callee, arguments } => {
                self.call(callee, arguments, *uncall, backwards)
            }
        }
    }

    fn require(&mut self, test: &Test, truth: bool, what: &'static str) -> Lowered {
        self.state.span = test.span;
        self.leave_if(&test.condition, !truth, &|it| it.fail(Cause::Broken(what)))
    }

    pub fn changed_slots(&mut self, command: &'a Command) -> Vec<usize> {
        let summary = self.shared.summaries.command(command);
        summary.changed.iter().map(|&variable| self.state.slot_of(variable)).collect()
    }

    /// The rounds of a counted statement, from one number to another and perhaps downwards.
    fn rounds(
        &mut self,
        command: &'a Command,
        (from, to, downwards): (Num, Num, bool),
        round: &dyn Fn(&mut Self, Num, Rounds) -> Lowered,
    ) -> Lowered {
        self.limit_rounds(from, to)?;
        self.measure_factors(command);
        let changed = self.changed_slots(command);
        self.counted(&changed, from, to, downwards, &|it, counter| {
            let (high, low, less) = if downwards { (counter, from, 0) } else { (to, counter, 1) };
            round(it, counter, Rounds { high: high.operand, low: low.operand, less })
        })
    }

    /// If the body leaves alone all that the setup mentions, to undo the setup is to give back the
    /// values from before it, and can break no promise.
    fn with(&mut self, setup: &'a [Command], body: &'a [Command], backwards: bool) -> Lowered {
        let saved = self
            .restorable(setup, body)
            .map(|spots| spots.into_iter().map(|spot| (self.get(&spot), spot)).collect::<Vec<_>>());
        self.part(Part::Setup, setup, false)?;
        self.part(Part::Body, body, backwards)?;
        let Some(saved) = saved else { return self.part(Part::Undo, setup, true) };
        saved.iter().for_each(|(value, spot)| self.set(spot, *value));
        Ok(())
    }

    fn restorable(&mut self, setup: &'a [Command], body: &'a [Command]) -> Option<Vec<Spot>> {
        let [outer, inner] = [setup, body].map(|block| self.shared.summaries.block(block));
        let mut mentioned = setup.iter().flat_map(Command::mentioned);
        if !self.shared.undoes_silently
            || mentioned.any(|it| inner.changed.binary_search(&it).is_ok())
        {
            return None;
        }
        let mut spots = Vec::new();
        for slot in outer.changed.into_iter().map(|variable| self.state.slot_of(variable)) {
            match self.state.slots[slot].list {
                Some(_) => {
                    let cells = self.few_cells(slot, MAX_SAVED.min(outer.size))?;
                    spots.extend(cells.into_iter().map(Spot::Cell));
                }
                None => spots.push(Spot::Slot(slot)),
            }
        }
        Some(spots)
    }
}
