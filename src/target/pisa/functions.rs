//! A `function` or a `primrec` as a subroutine on integers. Its wires are the arguments and then the
//! result. A recursion is a loop from 0 upwards.

use super::bounds::Bounds;
use super::builder::Builder;
use super::expression::{Scope, bind};
use super::numbers::{Mode, Number};
use super::steps::{ONE, Routine, Word, ZERO};
use super::subroutines::Subroutines;
use crate::algebra::{Body, Equations, Expr, Function, Recurrence};
use crate::engine::form::Reg;
use crate::pisa::Opcode::Xor;

pub fn lower(b: &Builder, subroutines: &Subroutines, function: &Function) -> Routine {
    let count = function.parameters.len();
    let arguments: Vec<Word> = Reg::all(count).map(Word::Wire).collect();
    let value = || Functions { b, subroutines }.apply(function, &arguments);
    let result = Word::Wire(Reg::new(count));
    b.subroutine(count + 1, count + 1, || b.within(value, |value| b.op(Xor, [result, value])))
}

struct Functions<'a> {
    b: &'a Builder,
    subroutines: &'a Subroutines,
}

impl Functions<'_> {
    fn apply(&self, function: &Function, arguments: &[Word]) -> Word {
        let b = self.b;
        let naturals = || arguments.iter().map(|&word| self.natural(word)).collect::<Vec<_>>();
        match &function.body {
            Body::Formula(body) => self.value(body, arguments),
            Body::Direct(body) => self.value(body, &naturals()),
            Body::Recursive { on, base, step } => {
                let arguments = naturals();
                let start = self.value(base, &variables(&arguments, *on, ZERO, &[]));
                let rounds = b.rounds(ZERO, arguments[*on]);
                b.iterate(rounds, false, &[start], |earlier| {
                    vec![self.value(step, &variables(&arguments, *on, rounds.index, earlier))]
                })[0]
            }
            Body::Member(recurrence, member) => self.recur(recurrence, arguments)[*member],
        }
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
        let variables = bind(variables.iter().map(|&word| Number::of(word, Bounds::INTEGER)));
        Scope::new(self.b, self.subroutines, &variables).integer(body)
    }
}

/// Those of an equation's right side, with `n` as the parameter that is recursed on.
fn variables(arguments: &[Word], on: usize, n: Word, earlier: &[Word]) -> Vec<Word> {
    [&arguments[..on], &[n], &arguments[on + 1..], earlier].concat()
}
