//! Local variables.

use super::context::{Lowered, Lowering};
use super::state::{Held, Num, Slot};
use crate::algebra::Relation;
use crate::engine::flow::code::{Binary, Cause, List, ListId, Operand, Statement};
use crate::limits::MAX_CELLS;
use crate::procedure::Part;
use crate::program::{self, Command, Shape};
use crate::source::Span;

/// The most cells of a local array that are each known to start as 0.
const FEW_CELLS: usize = 32;

impl<'a> Lowering<'a, '_> {
    /// Brings a number into scope, and gives its slot.
    pub fn declare(&mut self, variable: usize, value: Num) -> usize {
        let (slot, width) =
            (self.state.slots.len(), self.state.frame().procedure.types[variable].width);
        self.state.slots.push(Slot::number(Some(variable), width, value));
        self.put(slot, value);
        slot
    }

    pub fn declare_list(&mut self, variable: usize, lengths: &[Num]) -> ListId {
        let (procedure, list) = (self.state.frame().procedure, ListId(self.lists.len()));
        let (name, kind) =
            (procedure.variables[variable].as_str().into(), &procedure.types[variable]);
        self.lists.push(List { name, width: kind.width, is_stack: kind.shape == Shape::Stack });
        self.row_lengths.push(lengths[1..].iter().map(|length| length.operand).collect());
        let slot = Slot::number(Some(variable), kind.width, lengths[0]);
        self.state.slots.push(Slot { list: Some(list), numbers: lengths.into(), ..slot });
        list
    }

    fn require_machine_words(&mut self, variables: &[usize]) -> Lowered {
        let types = &self.state.frame().procedure.types;
        let is_wide = variables.iter().any(|&variable| types[variable].width > Some(64));
        if is_wide { self.fail(Cause::Unsupported) } else { Ok(()) }
    }

    pub fn local(
        &mut self,
        variables: &[usize],
        head: Span,
        body: &'a [Command],
        backwards: bool,
    ) -> Lowered {
        self.state.span = head;
        self.require_machine_words(variables)?;
        let (first, types) = (self.state.slots.len(), &self.state.frame().procedure.types);
        if variables.iter().any(|&variable| types[variable].shape != Shape::Number) {
            // The step's state is taken before any of them is in scope.
            self.exit(Cause::Limit);
        }
        variables.iter().try_for_each(|&variable| self.make(variable))?;
        self.inside((Part::Body, None), (body, backwards), |it| {
            (first..first + variables.len()).try_for_each(|slot| {
                let left = it.left_in(slot)?;
                it.promise(left, Relation::Eq, Num::of(0), "a local does not end as it began")
            })
        })?;
        for list in self.state.slots.split_off(first).iter().rev().filter_map(|slot| slot.list) {
            self.state.held.retain(|held| held.address.list != list);
            self.code.emit(Statement::Free(list));
        }
        Ok(())
    }

    fn make(&mut self, variable: usize) -> Lowered {
        let (mut lengths, mut cells) = (Vec::new(), Num::of(1));
        match &self.state.frame().procedure.types[variable].shape {
            Shape::Number => {
                self.declare(variable, Num::of(0));
                return Ok(());
            }
            Shape::Stack => (lengths, cells) = (vec![Num::of(0)], Num::of(0)),
            Shape::Array(stated) => {
                for length in stated.iter().flatten() {
                    let length = self.exact(length)?;
                    let length = self.natural(length)?;
                    let length = self.within_limit(length)?;
                    cells = self.multiply(cells, length)?;
                    cells = self.within_limit(cells)?;
                    lengths.push(length);
                }
            }
        }
        let (exit, list) = (self.exit(Cause::Limit), self.declare_list(variable, &lengths));
        self.code.emit(Statement::Make(list, cells.operand, exit));
        for address in self.few_cells(self.state.slots.len() - 1, FEW_CELLS).unwrap_or_default() {
            let (cell, stored) = (self.cell(&address), Some(Operand::Const(0)));
            self.hold(Held { address, cell, value: Num::of(0), stored });
        }
        Ok(())
    }

    fn within_limit(&mut self, cells: Num) -> Lowered<Num> {
        let most = Num::of(MAX_CELLS as i128);
        let fits = self.compare(cells, Relation::Le, most);
        self.check(fits, Cause::Limit)?;
        Ok(Num { range: cells.range.meet(Num::of(0).range.hull(most.range)), ..cells })
    }

    /// A number that is 0 just if a local is as it began.
    fn left_in(&mut self, slot: usize) -> Lowered<Num> {
        let own = &self.state.slots[slot];
        if own.list.is_none_or(|list| self.lists[list.0].is_stack) {
            return Ok(own.numbers[0]);
        }
        let Some(cells) = self.few_cells(slot, FEW_CELLS) else {
            let bits = self.scan(slot, |_, cell| cell);
            return Ok(self.typed(bits, Some(64)));
        };
        cells.iter().try_fold(Num::of(0), |bits, address| {
            let cell = self.load(address);
            self.bitwise(Binary::Or, bits, cell)
        })
    }

    pub fn bind(
        &mut self,
        variable: usize,
        (start, end): (&program::Operand, &program::Operand),
        body: &'a [Command],
        backwards: bool,
    ) -> Lowered {
        self.require_machine_words(&[variable])?;
        self.state.span = start.span;
        let width = self.state.frame().procedure.types[variable].width;
        let value = self.stored_value(&start.value, width)?;
        let slot = self.declare(variable, value);
        self.inside((Part::Body, None), (body, backwards), |it| {
            it.state.span = end.span;
            let due = match width {
                Some(_) => it.stored_value(&end.value, width)?,
                None => it.exact(&end.value)?,
            };
            let value = it.state.slots[slot].numbers[0];
            it.promise(value, Relation::Eq, due, "a local does not end as is due")
        })?;
        self.take(slot);
        Ok(())
    }
}
