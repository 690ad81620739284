//! A `function` or a `primrec` as a subroutine on integers. Its wires are the arguments, and then one
//! that the value is added to. A recursion is a loop from 0 upwards.

use super::bounds::Bounds;
use super::builder::Builder;
use super::numbers::{Mode, Number};
use super::scope::{Scope, bind};
use super::steps::{ONE, Routine, Word, ZERO};
use super::subroutines::Subroutines;
use crate::algebra::{Body, Equations, Expr, Function, Recurrence};
use crate::engine::form::Reg;
use crate::pisa::Opcode::Add;

pub fn lower(b: &Builder, subroutines: &Subroutines, function: &Function) -> Routine {
    let count = function.parameters.len();
    let arguments: Vec<Word> = Reg::all(count).map(Word::Wire).collect();
    let (functions, result) = (Functions { b, subroutines }, Word::Wire(Reg::new(count)));
    let as_read = || match function.is_primrec() {
        true => arguments.iter().map(|&word| functions.natural(word)).collect(),
        false => arguments.clone(),
    };
    let add = |arguments: Vec<Word>| functions.add(result, function, &arguments);
    b.subroutine(count + 1, count + 1, || b.within(as_read, add))
}

struct Functions<'a> {
    b: &'a Builder,
    subroutines: &'a Subroutines,
}

impl Functions<'_> {
    fn add(&self, result: Word, function: &Function, arguments: &[Word]) {
        let (b, add) = (self.b, |value| self.b.op(Add, [result, value]));
        match &function.body {
            Body::Formula(body) | Body::Direct(body) => {
                self.with(arguments, |scope| scope.add_to(result, body));
            }
            Body::Recursive { on, base, step } => match gain(step, arguments.len()) {
                Some(gain) => {
                    self.with(&variables(arguments, *on, ZERO, &[]), |it| it.add_to(result, base));
                    self.add_gains(result, &gain, *on, arguments);
                }
                None => b.within(|| self.iterate(*on, base, step, arguments), add),
            },
            Body::Member(recurrence, at) => {
                b.within(|| self.recur(recurrence, arguments)[*at], add)
            }
        }
    }

    /// One product, unless the gain depends on the round.
    fn add_gains(&self, result: Word, gain: &Expr, on: usize, arguments: &[Word]) {
        let b = self.b;
        if !gain.mentions(on) {
            let total =
                || self.with(arguments, |it| it.add_to(result, &(Expr::Var(on) * gain.clone())));
            return b.when(arguments[on].is_not(ZERO), total);
        }
        b.within(
            || b.rounds(ZERO, arguments[on]),
            |rounds| {
                let variables = variables(arguments, on, rounds.index, &[]);
                b.count(rounds, false, || {
                    self.with(&variables, |scope| scope.add_to(result, gain))
                });
            },
        );
    }

    fn iterate(&self, on: usize, base: &Expr, step: &Expr, arguments: &[Word]) -> Word {
        let start = self.value(base, &variables(arguments, on, ZERO, &[]));
        let rounds = self.b.rounds(ZERO, arguments[on]);
        self.b.iterate(rounds, false, &[start], |earlier| {
            vec![self.value(step, &variables(arguments, on, rounds.index, earlier))]
        })[0]
    }

    /// The values of all members at the argument, and then at the places before it.
    fn recur(&self, recurrence: &Recurrence, arguments: &[Word]) -> Vec<Word> {
        let (b, on, members) = (self.b, recurrence.on, &recurrence.members);
        let end = Mode::Checked.sum(b, &[self.natural(arguments[on])], &[ONE], false);
        let rounds = b.rounds(ZERO, end[0]);
        b.iterate(rounds, false, &vec![ZERO; recurrence.order() * members.len()], |earlier| {
            let value = |body: &Expr, n| self.value(body, &variables(arguments, on, n, earlier));
            let next = members.iter().map(|member| self.by_cases(member, 0, rounds.index, &value));
            next.chain(earlier.iter().copied()).take(earlier.len()).collect()
        })
    }

    /// The member's value at `index`, which is at least `case`.
    fn by_cases(
        &self,
        member: &Equations,
        case: usize,
        index: Word,
        value: &dyn Fn(&Expr, Word) -> Word,
    ) -> Word {
        let (b, here) = (self.b, Word::Const(case as i32));
        let Some(base) = member.bases.get(case) else {
            return value(&member.step, b.minus(index, here));
        };
        let later = || self.by_cases(member, case + 1, index, value);
        b.choose_one(b.equal(index, here), || value(base, ZERO), later)
    }

    fn natural(&self, word: Word) -> Word {
        self.b.minus(word, self.b.and(word, self.b.sign(word)))
    }

    fn value(&self, body: &Expr, variables: &[Word]) -> Word {
        self.with(variables, |scope| scope.integer(body))
    }

    fn with<T>(&self, variables: &[Word], write: impl FnOnce(&Scope) -> T) -> T {
        let variables = bind(variables.iter().map(|&word| Number::of(word, Bounds::INTEGER)));
        write(&Scope::new(self.b, self.subroutines, &variables))
    }
}

/// Those of an equation's right side, with `n` as the parameter that is recursed on.
fn variables(arguments: &[Word], on: usize, n: Word, earlier: &[Word]) -> Vec<Word> {
    [&arguments[..on], &[n], &arguments[on + 1..], earlier].concat()
}

/// What a step adds to the `earlier` value, if that is all that it does with it.
fn gain(step: &Expr, earlier: usize) -> Option<Expr> {
    let mut summands = step.summands();
    summands.retain(|(summand, _)| summand.mentions(earlier));
    let without = |at| if at == earlier { Expr::constant(0) } else { Expr::Var(at) };
    (summands == [(&Expr::Var(earlier), false)]).then(|| step.substitute(&without))
}
