//! Loads and stores. A cell's value is held from one use to the next, and its store is put off.

use super::context::Lowering;
use super::state::{Address, Held, Num, Spot};
use crate::engine::flow::code::{Binary, Cell, ListId, Op, Operand, Size, Statement};
use crate::engine::flow::reason::{Interval, Linear};

/// How many cells are held, and how many of those may have indices that are not constants.
const MAX_HELD: usize = 96;
const MAX_MOVING: usize = 12;

/// The most that is left for the `plus` of a cell.
const MAX_PLUS: i128 = 1 << 20;

impl Address {
    fn is_fixed(&self) -> bool {
        self.indices.iter().all(|index| index.as_constant().is_some())
    }
}

impl Lowering<'_, '_> {
    pub fn cell(&mut self, address: &Address) -> Cell {
        let (mut index, mut plus) = (Operand::Const(0), 0);
        for (dimension, form) in address.indices.iter().enumerate() {
            if let Some(row) = dimension.checked_sub(1) {
                index = self.code.wide(Binary::Mul, index, self.row_lengths[address.list.0][row]);
            }
            if dimension + 1 == address.indices.len() && form.constant.abs() <= MAX_PLUS {
                plus = form.constant;
            }
            let own = self.code.sum(&form.offset(-plus));
            index = self.code.wide(Binary::Add, index, own);
        }
        let mut cell = Cell { list: address.list, index, plus: plus as i64, stride: None };
        if let Operand::Const(start) = index {
            (cell.index, cell.plus) = (Operand::Const(start.wrapping_add(cell.plus)), 0);
        }
        self.addresses.insert(cell, address.clone());
        cell
    }

    pub fn are_apart(&self, a: &Address, b: &Address) -> bool {
        let mut differences = a.indices.iter().zip(&b.indices).filter_map(|(a, b)| a.minus(b));
        a.list != b.list
            || differences.any(|sum| !sum.may_be_zero() || self.code.facts.proves_not_zero(&sum))
    }

    /// The lengths of a list that is in scope.
    pub fn lengths(&self, list: ListId) -> &[Num] {
        let slot = self.state.slots.iter().rfind(|slot| slot.list == Some(list));
        &slot.expect("the list is in scope").numbers
    }

    /// What is at least 0 just if the indices are in range.
    pub fn in_range(&self, address: &Address) -> Option<Vec<Linear>> {
        let dimensions = address.indices.iter().zip(self.lengths(address.list));
        dimensions
            .flat_map(|(index, length)| [Some(*index), length.form.minus(&index.offset(1))])
            .collect()
    }

    pub fn holding(&self, address: &Address) -> Option<usize> {
        self.state.held.iter().position(|held| held.address == *address)
    }

    pub fn load(&mut self, address: &Address) -> Num {
        if let Some(at) = self.holding(address) {
            return self.settled(self.state.held[at].value);
        }
        self.flush(|it, held| !it.are_apart(&held.address, address));
        let (cell, width) = (self.cell(address), self.lists[address.list.0].width);
        let operand = self.code.sample(Size::of(width), Op::Load(cell));
        let value = match self.magnitude(address.list) {
            Some(most) => self.number(operand, Interval::new(!most, most)),
            None => self.typed(operand, width),
        };
        self.loads.push(address.clone());
        self.hold(Held { address: address.clone(), cell, value, stored: Some(operand) });
        value
    }

    /// Of a value of the list's type.
    pub fn store(&mut self, address: &Address, value: Num) {
        self.unmeasure(address.list);
        let known = self.holding(address).map(|at| self.state.held.remove(at));
        self.release(|it, held| !it.are_apart(&held.address, address));
        let (cell, stored) = match known {
            Some(held) => (held.cell, held.stored),
            None => (self.cell(address), None),
        };
        self.hold(Held { address: address.clone(), cell, value, stored });
    }

    pub fn hold(&mut self, new: Held) {
        let held = &self.state.held;
        let mut moving = held.iter().filter(|held| !held.address.is_fixed());
        let oldest = match moving.clone().count() >= MAX_MOVING {
            true => moving.next(),
            false => held.first().filter(|_| held.len() >= MAX_HELD),
        };
        if let Some(oldest) = oldest.map(|held| held.address.clone()) {
            self.release(|_, held| held.address == oldest);
        }
        self.state.held.push(new);
    }

    /// Does the pending stores of some cells.
    pub fn flush(&mut self, is_chosen: impl Fn(&Self, &Held) -> bool) {
        for at in 0..self.state.held.len() {
            let held = &self.state.held[at];
            if held.is_pending() && is_chosen(self, held) {
                let (cell, value) = (held.cell, held.value.operand);
                self.code.emit(Statement::Store(cell, value));
                self.state.held[at].stored = Some(value);
            }
        }
    }

    /// Does their pending stores, and forgets them.
    pub fn release(&mut self, is_chosen: impl Fn(&Self, &Held) -> bool) {
        for held in std::mem::take(&mut self.state.held) {
            if !is_chosen(self, &held) {
                self.state.held.push(held);
            } else if held.is_pending() {
                self.code.emit(Statement::Store(held.cell, held.value.operand));
            }
        }
    }

    /// Before other code changes a list.
    pub fn release_list(&mut self, list: ListId) {
        self.unmeasure(list);
        self.release(|_, held| held.address.list == list);
    }

    fn unmeasure(&mut self, list: ListId) {
        let slots = self.state.slots.iter_mut().filter(|slot| slot.list == Some(list));
        slots.for_each(|slot| slot.magnitude = None);
    }

    pub fn get(&mut self, spot: &Spot) -> Num {
        match spot {
            Spot::Slot(slot) => self.settled(self.state.slots[*slot].numbers[0]),
            Spot::Cell(address) => self.load(address),
        }
    }

    /// To a value of its type.
    pub fn set(&mut self, spot: &Spot, value: Num) {
        match spot {
            Spot::Slot(slot) => self.put(*slot, value),
            Spot::Cell(address) => self.store(address, value),
        }
    }

    pub fn width_of(&self, spot: &Spot) -> Option<usize> {
        match spot {
            Spot::Slot(slot) => self.state.slots[*slot].width,
            Spot::Cell(address) => self.lists[address.list.0].width,
        }
    }

    /// The product of a list's lengths.
    pub fn count_cells(&mut self, slot: usize) -> Operand {
        let lengths = self.state.slots[slot].numbers.clone();
        let times = |count, length: Num| self.code.wide(Binary::Mul, count, length.operand);
        lengths.into_iter().fold(Operand::Const(1), times)
    }

    /// Every cell of an array, if its lengths are constants and it has no more than this many.
    pub fn few_cells(&self, slot: usize, most: usize) -> Option<Vec<Address>> {
        let slot = &self.state.slots[slot];
        let list = slot.list.filter(|list| !self.lists[list.0].is_stack)?;
        let mut cells = vec![Address { list, indices: Default::default() }];
        for &length in &slot.numbers {
            let length = self.settled(length).constant()?;
            if length * cells.len() as i128 > most as i128 {
                return None;
            }
            let at = |row: &Address, index| {
                let mut cell = row.clone();
                cell.indices.push(Num::of(index).form);
                cell
            };
            cells =
                cells.iter().flat_map(|row| (0..length).map(move |index| at(row, index))).collect();
        }
        Some(cells)
    }
}
