//! From the register form, of terms and plain procedures, to steps. Its registers are the wires.

use std::cell::Cell;

use super::arithmetic::add_amount;
use super::bounds::Bounds;
use super::builder::Builder;
use super::code::INDEX;
use super::numbers::Number;
use super::scope::{Scope, bind};
use super::steps::{ONE, Routine, Word, ZERO};
use super::subroutines::{Source, Subroutines};
use crate::algebra::Relation;
use crate::engine::form::{Call, Op, Reg, RegisterForm, RoutineId};
use crate::pisa::Opcode::{Add, Neg, Sub};
use crate::target::is_tiny;

pub struct Form<'a> {
    b: &'a Builder,
    subroutines: &'a Subroutines,
    form: &'a RegisterForm,
    /// How many places call each routine.
    callers: Vec<usize>,
    /// The index register may hold the count of an outer loop, or of a caller's.
    index_in_use: Cell<bool>,
}

impl<'a> Form<'a> {
    pub fn new(b: &'a Builder, subroutines: &'a Subroutines, form: &'a RegisterForm) -> Form<'a> {
        Form { b, subroutines, form, callers: callers(form), index_in_use: Cell::new(true) }
    }

    pub fn main(&self) -> Routine {
        self.index_in_use.set(false);
        let main = self.b.routine(self.form.width, || self.ops(&self.form.main));
        self.index_in_use.set(true);
        main
    }

    /// For a form [of callees](RegisterForm::of_callees).
    pub fn callee(&self, number: usize, given: usize) -> Routine {
        let op = &self.form.main[number];
        let registers = op.calls().iter().flat_map(|call| &call.registers);
        let width = registers.map(|register| register.index() + 1).fold(given, usize::max);
        self.b.subroutine(given, width, || self.ops(std::slice::from_ref(op)))
    }

    pub fn shared(&self, id: RoutineId) -> Routine {
        let width = self.form[id].usage.len();
        self.b.subroutine(width, width, || self.ops(&self.form[id].ops))
    }

    fn ops(&self, ops: &[Op]) {
        let b = self.b;
        for op in ops.iter().take_while(|_| !b.is_full()) {
            match op {
                Op::Add { target, amount } => add_amount(b, Word::Wire(*target), amount),
                Op::Update { target, subtract, value, operands } => {
                    let integer = |&wire: &Reg| Number::of(Word::Wire(wire), Bounds::INTEGER);
                    let operands = bind(operands.iter().map(integer));
                    let scope = Scope::new(b, self.subroutines, &operands);
                    let value = &self.form.expressions[value.0];
                    b.backwards_if(*subtract, || scope.add_to(Word::Wire(*target), value));
                }
                Op::Negate(wire) => b.op(Neg, [Word::Wire(*wire)]),
                Op::Swap(x, y) => b.swap(Word::Wire(*x), Word::Wire(*y)),
                Op::Call(call) => self.call(call),
                Op::Repeat { count, body, .. } => self.repeat(Word::Wire(*count), body),
                Op::Branch { on, arms } => self.branch(Word::Wire(*on), arms),
                Op::Promise { promise, zero, .. } => {
                    let promise = &self.form.promises[*promise];
                    let require =
                        |&wire: &Reg| b.require(Word::Wire(wire).is(ZERO), &promise.broken);
                    b.at(promise.span, || zero.iter().for_each(require));
                }
            }
        }
    }

    fn repeat(&self, count: Word, body: &Call) {
        let (b, index) = (self.b, Word::Cpu(INDEX));
        let nested = self.index_in_use.replace(true);
        let rounds = |()| {
            b.repeat(index.is(ZERO), index.is(count), || {
                self.call(body);
                b.op(Add, [index, ONE]);
            });
            b.op(Sub, [index, count]);
        };
        let save = || {
            if nested {
                b.push(index);
            }
        };
        b.when(count.sign_is(Relation::Gt), || b.within(save, rounds));
        self.index_in_use.set(nested);
    }

    /// The wire that is tested does not change, so the same test opens and closes each arm.
    fn branch(&self, on: Word, arms: &[Call; 3]) {
        for (index, arm) in arms.iter().enumerate().filter(|(at, arm)| !arms[..*at].contains(arm)) {
            let sign = match (index, arms.each_ref().map(|other| other == arm)) {
                (0, [_, true, _]) => Relation::Ge,
                (0, [_, _, true]) => Relation::Ne,
                (0, _) => Relation::Gt,
                (1, [_, _, true]) => Relation::Le,
                (1, _) => Relation::Eq,
                _ => Relation::Lt,
            };
            self.b.when(on.sign_is(sign), || self.call(arm));
        }
    }

    fn call(&self, Call { routine: id, registers }: &Call) {
        let (routine, forwards) = (&self.form[*id], id.forwards());
        if is_tiny(routine) || self.callers[forwards.0] == 1 {
            let ops = routine.ops.iter().map(|op| op.renamed(|reg| registers[reg]));
            return self.ops(&ops.collect::<Vec<_>>());
        }
        let label = self.subroutines.label(Source::Shared(forwards), routine.name.as_deref());
        let wires: Vec<Word> = registers.iter().copied().map(Word::Wire).collect();
        self.b.call(label, &wires, *id != forwards);
    }
}

/// For each routine that runs forwards, how many places call it or its inverse. A routine and its
/// inverse are one place, and so are the arms of a branch that are the same.
fn callers(form: &RegisterForm) -> Vec<usize> {
    let mut callers = vec![0; form.routines.len()];
    let mut bodies: Vec<_> = form.reachable().into_iter().map(RoutineId::forwards).collect();
    bodies.dedup();
    for op in bodies.into_iter().flat_map(|id| &form[id].ops).chain(&form.main) {
        let calls = op.calls();
        let distinct = calls.iter().enumerate().filter(|(at, call)| !calls[..*at].contains(call));
        distinct.for_each(|(_, call)| callers[call.routine.forwards().0] += 1);
    }
    callers
}
