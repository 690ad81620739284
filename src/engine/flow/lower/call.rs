//! Calls: inlined, of another function, or of foreign code.

use super::context::{Lowered, Lowering};
use super::state::{Frame, Num, Slot, Spot};
use crate::algebra::Place;
use crate::engine::flow::code::{
    Call, Cause, Foreign, MAX_LENGTH, Operand, Position, Size, Statement, Var,
};
use crate::engine::flow::reason::Interval;
use crate::procedure::{Part, changed_arguments};
use crate::program::{Called, Callee, Command, Procedure};

/// The size of the largest callee that is inlined once the budget is spent.
const TINY: usize = 24;

impl<'a> Lowering<'a, '_> {
    pub fn call(
        &mut self,
        callee: &'a Callee,
        arguments: &[Place],
        uncall: bool,
        backwards: bool,
    ) -> Lowered {
        let procedures = self.shared.procedures;
        let has_cell = arguments.iter().any(|place| !place.is_whole());
        let changed = if has_cell {
            changed_arguments(procedures, callee, arguments.len())
        } else {
            Vec::new()
        };
        let spots =
            self.locate(&arguments.iter().collect::<Vec<_>>(), &|at| changed.contains(&at))?;
        for (at, spot) in spots.iter().enumerate().filter(|_| has_cell) {
            let mut earlier = spots[..at].iter();
            earlier
                .try_for_each(|other| self.require_apart(other, spot, "a place is passed twice"))?;
        }
        let (procedure, inverted) = match procedures.called(callee) {
            Called::Procedure(checked, inverted) => (&checked.source, inverted),
            Called::Term(term) => {
                let changed = changed_arguments(procedures, callee, arguments.len());
                let term = Foreign::Term(term.inverted_if(uncall != backwards));
                return self.foreign(term, &spots, &|at| changed.contains(&at));
            }
        };
        let mut passed = Vec::new();
        for (parameter, (spot, kind)) in spots.iter().zip(&procedure.types).enumerate() {
            let slot = match spot {
                Spot::Slot(slot) => self.state.slots[*slot].clone(),
                Spot::Cell(address) => Slot::number(None, kind.width, self.load(address)),
            };
            let stated = |dimension| Some(Num::of(kind.stated_length(dimension)? as i128));
            let due: Vec<_> = (0..kind.dimensions()).map(stated).collect();
            self.require_lengths(&slot.numbers, &due, "an array does not have its stated length")?;
            passed.push(Slot { variable: Some(parameter), ..slot });
        }
        let part = if uncall == inverted { Part::Body } else { Part::Reversed };
        let target = (procedure, backwards != (uncall != inverted));
        let size = self.shared.summaries.inlined_size(procedure);
        let is_inlined = size.is_some_and(|size| size <= TINY || self.can_afford_trials());
        let results = match is_inlined {
            true => self.lent(&spots, |it| it.inline(target, part, passed.clone()))?,
            false => self.call_apart(target, part, &spots, passed.clone())?,
        };
        for ((spot, before), after) in spots.iter().zip(passed).zip(results) {
            if after.numbers[0].operand != before.numbers[0].operand {
                self.set(spot, after.numbers[0]);
            }
        }
        Ok(())
    }

    /// Meanwhile the variables that are passed whole are not the caller's.
    fn lent<T>(
        &mut self,
        spots: &[Spot],
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let whole = spots
            .iter()
            .filter_map(|it| if let Spot::Slot(slot) = it { Some(*slot) } else { None });
        let lent: Vec<_> =
            whole.map(|slot| (slot, self.state.slots[slot].variable.take())).collect();
        let result = lower(self)?;
        lent.into_iter().for_each(|(slot, variable)| self.state.slots[slot].variable = variable);
        Ok(result)
    }

    fn inline(
        &mut self,
        (procedure, backwards): (&'a Procedure, bool),
        part: Part,
        passed: Vec<Slot>,
    ) -> Lowered<Vec<Slot>> {
        let base = self.state.slots.len();
        self.state.frames.push(Frame { procedure, base });
        self.state.slots.extend(passed);
        self.part(part, &procedure.body, backwards)?;
        self.state.frames.pop();
        Ok(self.state.slots.split_off(base))
    }

    fn call_apart(
        &mut self,
        (procedure, backwards): (&'a Procedure, bool),
        part: Part,
        spots: &[Spot],
        mut passed: Vec<Slot>,
    ) -> Lowered<Vec<Slot>> {
        let changed = self.shared.summaries.block(&procedure.body).changed;
        self.flush(|_, _| true);
        changed.iter().filter_map(|&at| passed[at].list).for_each(|list| self.release_list(list));
        self.state.resume = None;
        let exit = self.exit(Cause::Limit);
        let during = self.lent(spots, |it| {
            it.state.position().begun += 1;
            it.state.positions.push(Position { part, begun: 0, rounds: None });
            let during = it.snapshot();
            it.state.positions.pop();
            it.state.position().begun -= 1;
            Ok(during)
        })?;
        let arguments = passed.iter().map(Slot::value).collect();
        let mut results = Vec::new();
        for at in changed {
            if self.is_carried(&passed[at]) {
                let (var, value) = self.unknown(&passed[at]);
                results.push(var);
                passed[at].numbers[0] = value;
            }
        }
        let function = self.shared.target(procedure, backwards);
        self.code.emit(Statement::Call(Call { function, arguments, results, exit, during }));
        Ok(passed)
    }

    /// Whether its first number can change, as an array's length cannot.
    pub fn is_carried(&self, slot: &Slot) -> bool {
        slot.list.is_none_or(|list| self.lists[list.0].is_stack)
    }

    /// A fresh variable for any value of a slot's type, or any length.
    pub fn unknown(&mut self, slot: &Slot) -> (Var, Num) {
        let width = slot.own_width();
        let var =
            if width.is_some() { self.code.variable(Size::of(width)) } else { self.code.integer() };
        let value = match slot.list {
            Some(_) => {
                let lengths = Interval::new(0, MAX_LENGTH.into());
                self.code.confine(var, lengths);
                self.number(Operand::Var(var), lengths)
            }
            None => self.typed(Operand::Var(var), width),
        };
        (var, value)
    }

    pub fn foreign_statement(
        &mut self,
        command: &'a Command,
        key: usize,
        backwards: bool,
    ) -> Lowered {
        let slots: Vec<_> =
            command.mentioned().into_iter().map(|it| self.state.slot_of(it)).collect();
        let (spots, changed): (Vec<_>, _) =
            (slots.iter().copied().map(Spot::Slot).collect(), self.changed_slots(command));
        self.foreign(Foreign::Statement { key, backwards }, &spots, &|at| {
            changed.contains(&slots[at])
        })
    }

    fn foreign(
        &mut self,
        code: Foreign,
        spots: &[Spot],
        is_changed: &dyn Fn(usize) -> bool,
    ) -> Lowered {
        let mut inputs = Vec::new();
        for spot in spots {
            let value = self.get(spot);
            inputs.push(self.narrowed(value)?.operand);
        }
        let results: Vec<Var> = spots.iter().map(|_| self.code.integer()).collect();
        let exit = self.exit(Cause::Overflow);
        self.code.emit(Statement::Foreign(code, inputs, results.clone(), exit));
        for (at, spot) in spots.iter().enumerate().filter(|(at, _)| is_changed(*at)) {
            let value = self.typed(Operand::Var(results[at]), None);
            let value = self.fitted(value, self.width_of(spot))?;
            self.set(spot, value);
        }
        Ok(())
    }
}
