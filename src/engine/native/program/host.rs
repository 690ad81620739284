//! Does what running code asks for.

use super::emitter::Tables;
use super::memory::Memory;
use super::slots::{self, DATA, ENTRY_WORDS, Request};
use crate::algebra::Int;
use crate::engine::native::INSTRUCTIONS_PER_UNIT;
use crate::limits::{Limit, Meter};
use crate::procedure::TermRunner;
use crate::term::Term;

/// About how many statements run between two looks at the meter.
const STATEMENTS_PER_POLL: u64 = 1 << 20;

/// The words for frames at first.
const LEAST_FRAMES: usize = 1 << 8;

pub struct Host<'h> {
    pub tables: &'h Tables,
    pub memory: &'h mut Memory,
    pub terms: TermRunner<'h>,
    pub meter: &'h mut Meter,
    /// How deep calls may go.
    pub most_calls: usize,
    /// The words of the largest frame.
    pub largest_frame: usize,
    /// The fuel that the code was last given.
    pub given: i64,
    /// The statements that have run.
    pub work: u64,
    /// Why the code was told to stop.
    pub limit: Option<Limit>,
}

impl Host<'_> {
    /// Fills the slots, but for the data. So many lists are in the table.
    pub fn prepare(&mut self, slots: &mut [i64], lists: usize) {
        self.refuel(slots);
        slots[slots::TABLE] = self.memory.table.as_mut_ptr() as i64;
        slots[slots::TABLE_TOP] = (8 * ENTRY_WORDS * lists) as i64;
        self.place_frames(slots, 1, LEAST_FRAMES);
        self.memory.frames[0] = -1;
    }

    pub fn serve(&mut self, slots: &mut [i64]) {
        let (top, argument) = (slots[slots::TABLE_TOP], slots[DATA]);
        let is_done = match &self.tables.requests[slots[slots::REQUEST] as usize] {
            Request::Poll => {
                self.limit = self.pay(slots).err();
                self.refuel(slots);
                self.limit.is_none()
            }
            Request::Deepen => self.deepen(slots),
            Request::Array(width) => {
                self.meter.spend(argument as u64 / 64).is_ok()
                    && self.memory.make_array(top, *width, argument as usize, self.meter)
                    && self.count_list(slots)
            }
            Request::Stack => {
                self.memory.make_stack(top);
                self.count_list(slots)
            }
            Request::Reserve => self.memory.reserve(argument, slots[DATA + 1] as usize, self.meter),
            Request::Term(term, count) => {
                self.run_term(term, &mut slots[DATA..][..*count]).is_some()
            }
        };
        slots[slots::REQUEST] = is_done.into();
    }

    /// Charges the meter for the fuel that has been used.
    pub fn pay(&mut self, slots: &[i64]) -> Result<(), Limit> {
        let used = self.given.abs_diff(slots[slots::FUEL]);
        self.work += used;
        self.meter.spend(1 + used / INSTRUCTIONS_PER_UNIT)
    }

    fn refuel(&mut self, slots: &mut [i64]) {
        let affordable = self.meter.budget.saturating_sub(self.meter.spent());
        self.given =
            STATEMENTS_PER_POLL.min(affordable.saturating_mul(INSTRUCTIONS_PER_UNIT)) as i64;
        slots[slots::FUEL] = self.given;
    }

    fn count_list(&mut self, slots: &mut [i64]) -> bool {
        slots[slots::TABLE] = self.memory.table.as_mut_ptr() as i64;
        slots[slots::TABLE_TOP] += 8 * ENTRY_WORDS as i64;
        true
    }

    /// The words of `memory.frames` that are in use.
    pub fn height(&self, slots: &[i64]) -> usize {
        (slots[slots::FRAMES_TOP] - self.memory.frames.as_ptr() as i64) as usize / 8
    }

    fn deepen(&mut self, slots: &mut [i64]) -> bool {
        let height = self.height(slots);
        let is_allowed = height < self.most_words() && self.meter.allow_bytes(16 * height).is_ok();
        if is_allowed {
            self.place_frames(slots, height, 2 * height);
        }
        is_allowed
    }

    fn most_words(&self) -> usize {
        self.most_calls * self.tables.words_per_call
    }

    /// Lets a frame begin at any height up to `end`, or as near as the depth of calls allows.
    fn place_frames(&mut self, slots: &mut [i64], height: usize, end: usize) {
        let end = end.min(self.most_words());
        let frames = &mut self.memory.frames;
        frames.resize(frames.len().max(end + self.largest_frame + 1), 0);
        let start = frames.as_mut_ptr() as i64;
        slots[slots::FRAMES_TOP] = start + 8 * height as i64;
        slots[slots::FRAMES_END] = start + 8 * end as i64;
    }

    /// Whatever makes it fail, `exec` meets it again.
    fn run_term(&mut self, term: &Term, words: &mut [i64]) -> Option<()> {
        let mut wires: Vec<Int> = words.iter().map(|&word| word.into()).collect();
        wires.resize(term.arity(), Int::ZERO);
        (self.terms)(term, &mut wires, self.meter).ok()?;
        for (word, wire) in words.iter_mut().zip(&wires) {
            *word = wire.try_into().ok()?;
        }
        wires[words.len()..].iter().all(Int::is_zero).then_some(())
    }
}
