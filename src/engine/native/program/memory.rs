//! The memory that the code works on: its lists, and the frames of its calls.

use std::mem;

use super::slots::{ADDRESS, BUFFER, CAPACITY, ENTRY_WORDS};
use crate::algebra::Cells;
use crate::limits::{MAX_CELLS, Meter};

/// The most cells that a stack gains at once. They are written, so a brief run pays for few.
const MOST_GROWTH: usize = 1 << 10;

/// A larger buffer is not kept for the next run.
const MOST_KEPT: usize = 1 << 16;

#[derive(Default)]
pub struct Memory {
    pub slots: Vec<i64>,
    /// The first word is -1, which is no caller's number.
    pub frames: Vec<i64>,
    /// An entry for each buffer. Those past the lists that exist are spare.
    pub table: Vec<i64>,
    /// A stack's is as long as its capacity.
    buffers: Vec<Cells>,
}

impl Memory {
    /// The buffer of the list with this entry, which may be the one after the last.
    pub fn buffer(&mut self, entry: i64) -> &mut Cells {
        let entry = entry as usize / 8;
        if entry == self.table.len() {
            self.table.resize(entry + ENTRY_WORDS, 0);
            self.table[entry + BUFFER] = self.buffers.len() as i64;
            self.buffers.push(Cells::zeros(None, 0));
        }
        &mut self.buffers[self.table[entry + BUFFER] as usize]
    }

    /// Changes a buffer, and tells the code where it then is.
    pub fn change(&mut self, entry: i64, change: impl FnOnce(&mut Cells)) {
        let cells = self.buffer(entry);
        change(cells);
        let (address, capacity) = (address(cells), cells.len() as i64);
        let entry = entry as usize / 8;
        (self.table[entry + ADDRESS], self.table[entry + CAPACITY]) = (address, capacity);
    }

    pub fn take(&mut self, entry: i64, count: usize) -> Cells {
        let mut cells = mem::replace(self.buffer(entry), Cells::zeros(None, 0));
        cells.resize(count);
        cells
    }

    pub fn store(&mut self, entry: i64, at: usize, word: i64) {
        match self.buffer(entry) {
            Cells::U8(items) => items[at] = word as u8,
            Cells::U16(items) => items[at] = word as u16,
            Cells::U32(items) => items[at] = word as u32,
            Cells::U64(items) => items[at] = word as u64,
            integers => integers.set(at, word.into()),
        }
    }

    /// Gives an entry so many zeros, if the limits allow.
    pub fn make_array(
        &mut self,
        entry: i64,
        width: Option<usize>,
        count: usize,
        meter: &Meter,
    ) -> bool {
        let bytes = count * Cells::zeros(width, 0).bytes_each();
        let is_allowed = count <= MAX_CELLS && meter.allow_bytes(bytes).is_ok();
        if is_allowed {
            self.change(entry, |cells| {
                if cells.is_stored_for(width) && count <= cells.len() {
                    cells.resize(0);
                    cells.resize(count);
                } else {
                    *cells = Cells::zeros(width, count);
                }
            });
        }
        is_allowed
    }

    /// What a spare buffer holds is the stack's room to grow.
    pub fn make_stack(&mut self, entry: i64) {
        self.change(entry, |cells| {
            if !cells.is_stored_for(None) {
                *cells = Cells::zeros(None, 0);
            }
        });
    }

    /// Makes room on a full stack of this length, if the limits allow.
    pub fn reserve(&mut self, entry: i64, length: usize, meter: &Meter) -> bool {
        let capacity = (length + length.clamp(16, MOST_GROWTH)).min(MAX_CELLS);
        let is_allowed = length < capacity && meter.allow_bytes(8 * capacity).is_ok();
        if is_allowed {
            self.change(entry, |cells| cells.resize(capacity));
        }
        is_allowed
    }

    pub fn let_go_of_large_buffers(&mut self) {
        for cells in self.buffers.iter_mut().filter(|cells| cells.len() > MOST_KEPT) {
            *cells = Cells::zeros(None, 0);
        }
        if self.frames.len() > MOST_KEPT || self.buffers.len() > MOST_KEPT / 64 {
            *self = Memory::default();
        }
    }
}

fn address(cells: &mut Cells) -> i64 {
    match cells {
        Cells::U8(items) => items.as_mut_ptr() as i64,
        Cells::U16(items) => items.as_mut_ptr() as i64,
        Cells::U32(items) => items.as_mut_ptr() as i64,
        Cells::U64(items) => items.as_mut_ptr() as i64,
        Cells::I64(items) => items.as_mut_ptr() as i64,
        Cells::Big(_) => unreachable!("the code is given only machine words"),
    }
}
