//! Collects operations, turning swaps and negations into renaming and merging what it can.

use super::{Amount, Op, Reg, Routine};

/// How many operations back an addition looks for one to merge with.
const LOOK_BACK: usize = 12;

pub struct Block {
    ops: Vec<Op>,
    /// The registers that hold the negative of their wire's value.
    negated: Vec<bool>,
    /// Which amounts may be made.
    fits: fn(&Amount) -> bool,
}

impl Block {
    pub fn new(width: usize, fits: fn(&Amount) -> bool) -> Block {
        Block { ops: Vec::new(), negated: vec![false; width], fits }
    }

    /// Appends an operation on wires. `names` says which register holds each wire.
    pub fn push(&mut self, op: &Op, names: &mut [Reg], routines: &[Routine]) {
        match op {
            Op::Swap(a, b) => names.swap(a.index(), b.index()),
            Op::Negate(wire) => self.negated[names[*wire]] ^= true,
            _ => self.push_renamed(op.renamed(|wire| names[wire]), routines),
        }
    }

    fn push_renamed(&mut self, op: Op, routines: &[Routine]) {
        if let Op::Add { target, amount } = &op
            && let Some(amount) = amount.with_signs(&self.negated).filter(self.fits)
        {
            let amount = if self.negated[*target] { amount.negated() } else { amount };
            return self.add(*target, amount);
        }
        op.uses(routines, |reg, _| self.settle_sign(reg));
        // A promise inside may be broken on the way there and back.
        let cancels = !matches!(op, Op::Promise { .. })
            && !op.calls().iter().any(|call| routines[call.routine.0].has_promise)
            && self.ops.last() == Some(&op.inverse());
        if cancels {
            self.ops.pop();
        } else {
            self.ops.push(op);
        }
    }

    fn add(&mut self, target: Reg, amount: Amount) {
        for index in (0..self.ops.len()).rev().take(LOOK_BACK) {
            let Op::Add { target: earlier, amount: added } = &mut self.ops[index] else { break };
            if *earlier == target {
                let sum = Amount(&added.0 + &amount.0);
                if !(self.fits)(&sum) {
                    break;
                }
                *added = sum;
                if added.is_zero() {
                    self.ops.remove(index);
                }
                return;
            }
            if added.registers().any(|reg| reg == target)
                || amount.registers().any(|reg| reg == *earlier)
            {
                break;
            }
        }
        self.ops.push(Op::Add { target, amount });
    }

    fn settle_sign(&mut self, reg: Reg) {
        if std::mem::take(&mut self.negated[reg]) {
            self.ops.push(Op::Negate(reg));
        }
    }

    /// The operations, and then the swaps that put each wire back in its own register.
    pub fn finish(mut self, mut names: Vec<Reg>) -> Vec<Op> {
        Reg::all(names.len()).for_each(|reg| self.settle_sign(reg));
        for first in Reg::all(names.len()) {
            // Each swap settles one wire of a cycle, and moves the value of `first` along.
            let mut wire = first;
            while names[wire] != first && names[wire] != wire {
                let holder = std::mem::replace(&mut names[wire], wire);
                self.ops.push(Op::Swap(wire, holder));
                wire = holder;
            }
            names[wire] = wire;
        }
        self.ops
    }
}
