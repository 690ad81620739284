//! The code for a group of independent rounds, as vectors.

use cranelift_codegen::ir::{Block, ConstantData, InstBuilder, Type, Value};
use rustc_hash::FxHashMap;

use super::emitter::{Emitter, type_of};
use super::lanes::Lanes;
use super::operations::condition;
use crate::engine::flow::{Binary, For, Op, Operand, Size, Statement, Test, Var};

/// The values of one vector of rounds.
struct Vectors<'l> {
    lanes: &'l Lanes,
    of: FxHashMap<Var, Value>,
}

impl Vectors<'_> {
    fn vector_type(&self) -> Type {
        type_of(self.lanes.size).by(self.lanes.per_vector() as u32).expect("it has 128 bits")
    }
}

impl Emitter<'_, '_, '_> {
    /// The rounds from the counter `cursor + lowest` up. If one of them might overflow, it stores
    /// nothing and goes to `give_up`.
    pub fn vector_rounds(
        &mut self,
        counted: &For,
        lanes: &Lanes,
        cursor: Value,
        lowest: i64,
        give_up: Block,
    ) {
        let (mut stores, mut raised) = (Vec::new(), Vec::new());
        for copy in 0..lanes.copies {
            let counter = self.plus(cursor, lowest + copy * lanes.per_vector());
            self.define(counted.counter, counter);
            let mut vectors = Vectors { lanes, of: FxHashMap::default() };
            if lanes.vectors.contains(&counted.counter) {
                let counters = self.counters(&vectors, counted.counter);
                vectors.of.insert(counted.counter, counters);
            }
            for statement in &counted.body {
                if let Statement::Store(cell, value) = *statement {
                    stores.push((self.address(cell), self.vector(&vectors, value)));
                } else {
                    self.compute(&mut vectors, statement);
                }
            }
            // A value is within the bound just if adding the bound leaves its high bits 0.
            for &var in &lanes.tested {
                let value = self.vector(&vectors, Operand::Var(var));
                let bound = self.vector(&vectors, Operand::Const(1 << lanes.bits));
                raised.push(self.builder.ins().iadd(value, bound));
            }
        }
        if let Some(all) = raised.into_iter().reduce(|a, b| self.builder.ins().bor(a, b)) {
            let high = self.builder.ins().ushr_imm_s(all, i64::from(lanes.bits) + 1);
            let may_overflow = self.builder.ins().vany_true(high);
            self.branch_if(may_overflow, give_up);
        }
        stores.into_iter().for_each(|(address, value)| self.store_at(address, value));
    }

    fn counters(&mut self, vectors: &Vectors, counter: Var) -> Value {
        let bytes = vectors.lanes.size.bits() / 8;
        let steps: ConstantData =
            (0..16).map(|at| if at % bytes == 0 { (at / bytes) as u8 } else { 0 }).collect();
        let steps = self.builder.func.dfg.constants.insert(steps);
        let steps = self.builder.ins().vconst(vectors.vector_type(), steps);
        let lowest = self.vector(vectors, Operand::Var(counter));
        self.builder.ins().iadd(lowest, steps)
    }

    fn compute(&mut self, vectors: &mut Vectors, statement: &Statement) {
        let (var, op) = match *statement {
            Statement::Let(var, op) => (var, op),
            Statement::Checked(var, binary, a, b, _) => (var, Op::Binary(binary, a, b)),
            _ => unreachable!("no other statement is given lanes"),
        };
        if vectors.lanes.numbers.contains(&var) {
            let number = self.op(op, self.size_of(var));
            self.define(var, number);
        }
        if vectors.lanes.vectors.contains(&var) {
            let vector = self.vector_op(vectors, op);
            vectors.of.insert(var, vector);
        }
    }

    fn vector(&mut self, vectors: &Vectors, operand: Operand) -> Value {
        operand.var().and_then(|var| vectors.of.get(&var).copied()).unwrap_or_else(|| {
            let number = self.operand(operand, vectors.lanes.size);
            self.builder.ins().splat(vectors.vector_type(), number)
        })
    }

    fn vector_op(&mut self, vectors: &Vectors, op: Op) -> Value {
        use Binary::{RotateLeft, ShiftLeft, ShiftRight, ShiftRightSigned};
        let size = vectors.lanes.size;
        match op {
            Op::Copy(a) => self.vector(vectors, a),
            Op::Load(cell) => self.load_cells(cell, vectors.vector_type()),
            Op::Binary(RotateLeft, a, by) => {
                // Shifts take their amounts modulo the size.
                let (a, by) = (self.vector(vectors, a), self.operand(by, size));
                let back = self.builder.ins().ineg(by);
                let (high, low) =
                    (self.builder.ins().ishl(a, by), self.builder.ins().ushr(a, back));
                self.builder.ins().bor(high, low)
            }
            Op::Binary(shift @ (ShiftLeft | ShiftRight | ShiftRightSigned), a, by) => {
                let (a, by) = (self.vector(vectors, a), self.operand(by, size));
                self.instruction(shift, a, by)
            }
            Op::Binary(binary, a, b) => {
                let [a, b] = [a, b].map(|operand| self.vector(vectors, operand));
                self.instruction(binary, a, b)
            }
            Op::Select(Test(comparison, x, y), a, b) => {
                let [x, y, a, b] = [x, y, a, b].map(|operand| self.vector(vectors, operand));
                // A narrow lane stands for a number that is extended with zeros.
                let relation = condition(comparison);
                let relation = if size == Size::Bits64 { relation } else { relation.unsigned() };
                let mask = self.builder.ins().icmp(relation, x, y);
                self.builder.ins().bitselect(mask, a, b)
            }
            Op::Sqrt(_) | Op::MulMod(..) => unreachable!("these are not given lanes"),
        }
    }
}
