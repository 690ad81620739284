//! Makes routines, each once and beside its inverse.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{
    Amount, Call, Conjugate, ExpressionId, Op, Power, Reg, Routine, RoutineId, Shortcut, Usage,
};
use crate::algebra::{Expr, Operator};

/// How many registers in a list take the room of one operation.
pub const REGISTERS_PER_OP: usize = size_of::<Op>() / size_of::<Reg>();

#[derive(Default)]
pub struct Routines {
    pub all: Vec<Routine>,
    pub expressions: Vec<Expr>,
    expression_ids: FxHashMap<Expr, ExpressionId>,
    /// The registers in lists so long that the form may outgrow the term's graph.
    pub long_lists: u64,
    /// Equal operations from different places get routines of their own, so that a back end can
    /// write each in its place.
    keep_apart: bool,
    /// Those that are only their operations, by the hash of these.
    plain: FxHashMap<u64, RoutineId>,
}

/// Other ways to run a routine.
#[derive(Default)]
pub struct Alternatives {
    /// Forwards, and backwards.
    pub shortcuts: [Vec<Shortcut>; 2],
    pub power: Option<Power>,
    pub conjugate: Option<Conjugate>,
}

impl Routines {
    pub fn new(keep_apart: bool) -> Routines {
        Routines { keep_apart, ..Routines::default() }
    }

    /// A call that does what these operations do, and is given only the registers they mention.
    pub fn call(&mut self, ops: &[Op]) -> Call {
        if let [Op::Call(call)] = ops {
            return call.clone();
        }
        let (ops, registers) = self.compact(ops);
        let routine = match self.plain.get(&FxBuildHasher.hash_one(&ops)) {
            Some(&routine)
                if self.all[routine.0].ops == ops && (ops.is_empty() || !self.keep_apart) =>
            {
                routine
            }
            _ => {
                let routine = self.add(ops, registers.len(), Alternatives::default());
                for id in [routine.inverse(), routine] {
                    self.plain.insert(FxBuildHasher.hash_one(&self.all[id.0].ops), id);
                }
                routine
            }
        };
        Call { routine, registers }
    }

    /// The operations on registers from 0 up, and the register that each of those stands for.
    pub fn compact(&self, ops: &[Op]) -> (Vec<Op>, Vec<Reg>) {
        let mut registers = Vec::new();
        ops.iter().for_each(|op| op.uses(&self.all, |reg, _| registers.push(reg)));
        registers.sort_unstable();
        registers.dedup();
        let local = |reg: Reg| Reg::new(registers.partition_point(|&other| other < reg));
        (ops.iter().map(|op| op.renamed(local)).collect(), registers)
    }

    /// The expression with its variables numbered from 0 as they come, and their old numbers.
    pub fn expression(&mut self, expr: &Expr) -> (ExpressionId, Vec<usize>) {
        let (mut variables, mut numbers) = (Vec::new(), FxHashMap::default());
        expr.walk(&mut |part| {
            if let Expr::Var(variable) = part {
                numbers.entry(*variable).or_insert_with(|| {
                    variables.push(*variable);
                    variables.len() - 1
                });
            }
        });
        let renumbered = expr.substitute(&|variable| Expr::Var(numbers[&variable]));
        let id = self.expression_ids.entry(renumbered).or_insert_with_key(|expr| {
            self.expressions.push(expr.clone());
            ExpressionId(self.expressions.len() - 1)
        });
        (*id, variables)
    }

    /// The operation as an [`Op::Add`], if it adds a polynomial.
    pub fn as_addition(&self, op: &Op) -> Option<Op> {
        let Op::Update { target, subtract, value, operands } = op else {
            return matches!(op, Op::Add { .. }).then(|| op.clone());
        };
        let amount = Amount::of(&self.expressions[value.0], operands)?;
        Some(Op::Add { target: *target, amount: if *subtract { amount.negated() } else { amount } })
    }

    pub fn add(&mut self, ops: Vec<Op>, width: usize, alternatives: Alternatives) -> RoutineId {
        let mut usage = vec![Usage::default(); width];
        for op in &ops {
            op.uses(&self.all, |reg, how| {
                usage[reg].read |= how.read;
                usage[reg].written |= how.written;
            });
        }
        let swaps = ops.iter().filter(|op| matches!(op, Op::Swap(..))).count();
        let lists = ops.iter().flat_map(Op::calls).map(|call| call.registers.len());
        lists.chain([width, swaps * REGISTERS_PER_OP]).for_each(|length| self.count_list(length));
        let (has_loop, has_promise) = (self.has_loop(&ops), self.has_promise(&ops));
        let Alternatives { shortcuts: [forwards, backwards], power, conjugate } = alternatives;
        let inverse = Routine {
            name: None,
            ops: inverse(&ops),
            usage: usage.clone(),
            shortcuts: backwards,
            power: power.clone().map(|power| Power { body: power.body.inverse(), ..power }),
            conjugate: conjugate
                .clone()
                .map(|both| Conjugate { inner: both.inner.inverse(), ..both }),
            has_loop,
            has_promise,
        };
        self.all.extend([
            Routine {
                name: None,
                ops,
                usage,
                shortcuts: forwards,
                power,
                conjugate,
                has_loop,
                has_promise,
            },
            inverse,
        ]);
        RoutineId(self.all.len() - 2)
    }

    pub fn count_list(&mut self, length: usize) {
        const SHORT: usize = 256;
        self.long_lists += length.saturating_sub(SHORT) as u64;
    }

    pub fn has_loop(&self, ops: &[Op]) -> bool {
        use Operator::{Div, First, Mod, Second, Sqrt};
        let mut found = false;
        for op in ops {
            match op {
                Op::Repeat { .. } => return true,
                Op::Update { value, .. } => self.expressions[value.0].walk(&mut |part| {
                    found |= matches!(part, Expr::Apply(Div | Mod | Sqrt | First | Second, _));
                }),
                _ => {}
            }
        }
        found || ops.iter().flat_map(Op::calls).any(|call| self.all[call.routine.0].has_loop)
    }

    pub fn has_promise(&self, ops: &[Op]) -> bool {
        ops.iter().any(|op| matches!(op, Op::Promise { .. }))
            || ops.iter().flat_map(Op::calls).any(|call| self.all[call.routine.0].has_promise)
    }
}

pub fn inverse(ops: &[Op]) -> Vec<Op> {
    ops.iter().rev().map(Op::inverse).collect()
}

pub fn directed(ops: &[Op], backwards: bool) -> Vec<Op> {
    if backwards { inverse(ops) } else { ops.to_vec() }
}
