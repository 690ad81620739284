//! Which register or cell holds each wire. Rewirings only change this table.
//!
//! The first slots are registers, and a later slot `i` is the cell `wi`. Values change slots only by
//! being swapped, so nothing is ever copied or erased.

use std::collections::BTreeMap;

use super::code::{Code, CpuReg, FIRST_WIRE, RETURN, SCRATCH};
use crate::engine::form::Reg;
use crate::pisa::Register;

pub const REGISTER_SLOTS: usize = Register::COUNT - FIRST_WIRE.0;

pub struct Layout {
    slot_of: Vec<usize>,
    wire_in: Vec<Reg>,
    /// For each open block, the wires that have moved in it and the slots in which they began.
    blocks: Vec<BTreeMap<Reg, usize>>,
    /// The register slot that is given up next.
    victim: usize,
}

impl Layout {
    /// Wire `i` is in slot `i`.
    pub fn new(width: usize) -> Layout {
        Layout {
            slot_of: (0..width).collect(),
            wire_in: Reg::all(width).collect(),
            blocks: Vec::new(),
            victim: 0,
        }
    }

    /// Swaps each register slot with the cell of its number.
    pub fn exchange_with_cells(&self, code: &mut Code) {
        let (address, count) = (SCRATCH[0], self.slot_of.len().min(REGISTER_SLOTS));
        if count == 0 {
            return;
        }
        for slot in 0..count {
            code.op(format!("ADDI {address} {}", if slot == 0 { "w0" } else { "1" }));
            code.op(format!("EXCH {} {address}", CpuReg(FIRST_WIRE.0 + slot)));
        }
        code.op(format!("ADDI {address} -w{}", count - 1));
    }

    /// Swaps two wires without moving their values.
    pub fn swap(&mut self, a: Reg, b: Reg) {
        let (first, second) = (self.slot_of[a], self.slot_of[b]);
        self.assign(a, second);
        self.assign(b, first);
    }

    pub fn has_cells(&self) -> bool {
        self.slot_of.len() > REGISTER_SLOTS
    }

    /// Brings wires into registers, of which there must be enough.
    pub fn fetch(&mut self, wires: &[Reg], code: &mut Code) {
        for &wire in wires {
            while self.slot_of[wire] >= REGISTER_SLOTS {
                self.victim = (self.victim + REGISTER_SLOTS - 1) % REGISTER_SLOTS;
                if !wires.contains(&self.wire_in[self.victim]) {
                    self.place(wire, self.victim, code);
                }
            }
        }
    }

    /// Of a wire that has been fetched.
    pub fn register(&self, wire: Reg) -> CpuReg {
        CpuReg(FIRST_WIRE.0 + self.slot_of[wire])
    }

    pub fn place(&mut self, wire: Reg, slot: usize, code: &mut Code) {
        let (left, other) = (self.slot_of[wire], self.wire_in[slot]);
        if left != slot {
            swap(left.min(slot), left.max(slot), code);
            self.assign(other, left);
            self.assign(wire, slot);
        }
    }

    fn assign(&mut self, wire: Reg, slot: usize) {
        if self.slot_of[wire] != slot {
            if let Some(moved) = self.blocks.last_mut() {
                moved.entry(wire).or_insert(self.slot_of[wire]);
            }
            (self.slot_of[wire], self.wire_in[slot]) = (slot, wire);
        }
    }

    pub fn begin_block(&mut self) {
        self.blocks.push(BTreeMap::new());
    }

    /// Puts every wire where it was when the block began, as code that may be skipped or repeated must.
    pub fn end_block(&mut self, code: &mut Code) {
        let moved = self.blocks.last().cloned().unwrap_or_default();
        moved.into_iter().for_each(|(wire, slot)| self.place(wire, slot, code));
        self.blocks.pop();
    }
}

fn swap(low: usize, high: usize, code: &mut Code) {
    // The carrier gets its own value back.
    let (address, carrier) = (RETURN, SCRATCH[0]);
    let [first, second] = [low, high].map(|slot| CpuReg(FIRST_WIRE.0 + slot));
    let mut exchange = |register: CpuReg, slot: usize| {
        code.op(format!("ADDI {address} w{slot}"));
        code.op(format!("EXCH {register} {address}"));
        code.op(format!("ADDI {address} -w{slot}"));
    };
    if low >= REGISTER_SLOTS {
        [low, high, low].into_iter().for_each(|slot| exchange(carrier, slot));
    } else if high >= REGISTER_SLOTS {
        exchange(first, high);
    } else {
        code.xor(first, second);
        code.xor(second, first);
        code.xor(first, second);
    }
}
