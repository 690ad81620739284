//! The register form: a term or a procedure as routines over registers. The engine and the back ends start here.
//!
//! Wires are registers, and `Sw`, rewirings and `Ne` only rename them, so an [`Op::Swap`] is left
//! only where a routine must hand its registers back in order. A loop that only adds is closed
//! into an [`Op::Add`]. A large shared subterm is one routine, however often it is used.
//!
//! The form is reversible: every operation has an inverse, and so has every routine. A routine
//! calls only routines with lower numbers.

mod amount;
mod block;
mod close;
mod lower;
mod lower_statements;
mod lower_term;
mod print;
mod register;
mod routines;
mod shortcut;

use std::sync::Arc;

pub use amount::{Amount, Factor};
pub use lower::Options;
pub use register::Reg;
pub use shortcut::Shortcut;

use crate::algebra::Expr;
use crate::source::Span;
use crate::term::{Int, Promise};

#[derive(Debug, Default)]
pub struct RegisterForm {
    pub main: Vec<Op>,
    /// The registers of `main`: a term's wires, or a procedure's parameters and then zeros.
    pub width: usize,
    /// Each routine stands beside its inverse. Not all are called: see [`RegisterForm::reachable`].
    pub routines: Vec<Routine>,
    /// What the [`Op::Update`]s add. Only those for small words call `primrec` functions.
    pub expressions: Vec<Expr>,
    pub promises: Vec<Promise>,
    /// Where loops were written.
    pub sites: Vec<Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExpressionId(pub usize);

#[derive(Debug)]
pub struct Routine {
    /// The definition that it was first made for.
    pub name: Option<Arc<str>>,
    pub ops: Vec<Op>,
    /// One for each register.
    pub usage: Vec<Usage>,
    /// Where the guards of one of these hold, it gives what `ops` would.
    pub shortcuts: Vec<Shortcut>,
    /// A loop that does what `ops` do, where they are one subterm written out many times.
    pub power: Option<Power>,
    /// How a loop with this body can leave most of it out.
    pub conjugate: Option<Conjugate>,
    /// Whether there is a loop in it, or a division or a root, at any depth of calls.
    pub has_loop: bool,
    /// Likewise for a promise.
    pub has_promise: bool,
}

#[derive(Clone, Debug)]
pub struct Power {
    pub times: Int,
    pub body: Call,
    pub site: usize,
}

/// A body `outer ;; inner ;; outer⁻¹`, whose `outer` cancels between one round and the next.
#[derive(Clone, Debug)]
pub struct Conjugate {
    pub outer: Call,
    pub inner: Call,
}

/// What a routine does with a register. One that is written and not read is only added to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub read: bool,
    pub written: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The amount does not read the target.
    Add {
        target: Reg,
        amount: Amount,
    },
    /// Adds or subtracts an expression, whose variable `i` is `operands[i]`. They are distinct, and
    /// none is the target.
    Update {
        target: Reg,
        subtract: bool,
        value: ExpressionId,
        operands: Vec<Reg>,
    },
    Negate(Reg),
    Swap(Reg, Reg),
    Call(Call),
    /// `It`. The body is not given the count. `site` is an index into [`RegisterForm::sites`].
    Repeat {
        count: Reg,
        body: Call,
        site: usize,
    },
    /// `If`, with arms for positive, zero and negative. They are not given `on`.
    Branch {
        on: Reg,
        arms: Box<[Call; 3]>,
    },
    /// The run stops unless these registers are 0. `promise` is an index into [`RegisterForm::promises`].
    Promise {
        promise: usize,
        zero: Vec<Reg>,
        shown: Vec<Reg>,
    },
}

/// Register `i` of the routine is `registers[i]` of the caller. They are distinct.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub routine: RoutineId,
    pub registers: Vec<Reg>,
}

/// A loop as its author knows it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site {
    /// The loop itself, or else the definition around it.
    pub span: Option<Span>,
    /// The definition around it.
    pub name: Option<Arc<str>>,
    pub in_library: bool,
    /// It was closed when the term was lowered, so no `Repeat` refers to it.
    pub closed: bool,
}

impl RegisterForm {
    /// The routines that `main` may run, each after those that it calls.
    pub fn reachable(&self) -> Vec<RoutineId> {
        let mut reached = vec![false; self.routines.len()];
        let mark = |ops: &[Op], reached: &mut [bool]| {
            ops.iter().flat_map(Op::calls).for_each(|call| reached[call.routine.0] = true);
        };
        mark(&self.main, &mut reached);
        for (index, routine) in self.routines.iter().enumerate().rev() {
            if reached[index] {
                mark(&routine.ops, &mut reached);
            }
        }
        (0..reached.len()).filter(|&index| reached[index]).map(RoutineId).collect()
    }
}

impl std::ops::Index<RoutineId> for RegisterForm {
    type Output = Routine;

    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0]
    }
}

impl RoutineId {
    pub fn inverse(self) -> RoutineId {
        RoutineId(self.0 ^ 1)
    }

    /// Of this routine and its inverse, the one that was made first.
    pub fn forwards(self) -> RoutineId {
        RoutineId(self.0 & !1)
    }
}

impl Call {
    pub fn inverse(&self) -> Call {
        Call { routine: self.routine.inverse(), registers: self.registers.clone() }
    }

    fn renamed(&self, name: &mut impl FnMut(Reg) -> Reg) -> Call {
        Call { routine: self.routine, registers: self.registers.iter().map(|&r| name(r)).collect() }
    }
}

impl Op {
    pub fn inverse(&self) -> Op {
        match self {
            Op::Add { target, amount } => Op::Add { target: *target, amount: amount.negated() },
            Op::Update { target, subtract, value, operands } => Op::Update {
                target: *target,
                subtract: !subtract,
                value: *value,
                operands: operands.clone(),
            },
            Op::Negate(_) | Op::Swap(..) | Op::Promise { .. } => self.clone(),
            Op::Call(call) => Op::Call(call.inverse()),
            Op::Repeat { count, body, site } => {
                Op::Repeat { count: *count, body: body.inverse(), site: *site }
            }
            Op::Branch { on, arms } => {
                Op::Branch { on: *on, arms: Box::new(arms.each_ref().map(Call::inverse)) }
            }
        }
    }

    pub fn calls(&self) -> &[Call] {
        match self {
            Op::Call(call) | Op::Repeat { body: call, .. } => std::slice::from_ref(call),
            Op::Branch { arms, .. } => &arms[..],
            _ => &[],
        }
    }

    /// Calls `visit` on each register that the operation mentions, on some more than once.
    fn uses(&self, routines: &[Routine], mut visit: impl FnMut(Reg, Usage)) {
        let read = Usage { read: true, written: false };
        let added_to = Usage { read: false, written: true };
        let both = Usage { read: true, written: true };
        match self {
            Op::Add { target, amount } => {
                visit(*target, added_to);
                amount.registers().for_each(|reg| visit(reg, read));
            }
            Op::Update { target, operands, .. } => {
                visit(*target, added_to);
                operands.iter().for_each(|reg| visit(*reg, read));
            }
            Op::Negate(reg) => visit(*reg, both),
            Op::Swap(a, b) => [a, b].into_iter().for_each(|reg| visit(*reg, both)),
            Op::Repeat { count: reg, .. } | Op::Branch { on: reg, .. } => visit(*reg, read),
            Op::Promise { zero, shown, .. } => {
                zero.iter().chain(shown).for_each(|r| visit(*r, read))
            }
            Op::Call(_) => {}
        }
        for call in self.calls() {
            let usage = &routines[call.routine.0].usage;
            call.registers.iter().zip(usage).for_each(|(reg, usage)| visit(*reg, *usage));
        }
    }

    /// The same operation on other registers.
    pub fn renamed(&self, mut name: impl FnMut(Reg) -> Reg) -> Op {
        match self {
            Op::Add { target, amount } => {
                Op::Add { target: name(*target), amount: amount.renamed(name) }
            }
            Op::Update { target, subtract, value, operands } => Op::Update {
                target: name(*target),
                subtract: *subtract,
                value: *value,
                operands: operands.iter().map(|&reg| name(reg)).collect(),
            },
            Op::Negate(reg) => Op::Negate(name(*reg)),
            Op::Swap(a, b) => Op::Swap(name(*a), name(*b)),
            Op::Call(call) => Op::Call(call.renamed(&mut name)),
            Op::Repeat { count, body, site } => {
                Op::Repeat { count: name(*count), body: body.renamed(&mut name), site: *site }
            }
            Op::Branch { on, arms } => Op::Branch {
                on: name(*on),
                arms: Box::new(arms.each_ref().map(|arm| arm.renamed(&mut name))),
            },
            Op::Promise { promise, zero, shown } => Op::Promise {
                promise: *promise,
                zero: zero.iter().map(|&reg| name(reg)).collect(),
                shown: shown.iter().map(|&reg| name(reg)).collect(),
            },
        }
    }
}

#[cfg(test)]
mod tests;
