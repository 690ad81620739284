//! From the statements of a procedure that is not plain to a subroutine.
//!
//! One subroutine runs both ways, so a promise about either end of a statement is checked at both.

use std::cell::OnceCell;

use super::bounds::Bounds;
use super::builder::Builder;
use super::lists::List;
use super::numbers::Number;
use super::places::holding;
use super::scope::{Binding, Scope, Spot};
use super::signature::{parameters, passed_lengths, stated_lengths};
use super::steps::{ONE, Routine, Step, Word, ZERO};
use super::subroutines::{Source, Subroutines};
use super::updates;
use crate::algebra::{Expr, Operator, Place};
use crate::limits::MAX_PISA_WIRES;
use crate::pisa::Opcode::Xor;
use crate::procedure::{changed_arguments, promise_of};
use crate::program::{
    Action, Called, Callee, Command, Operand, Procedure, Procedures, Shape, Target, Test,
};

pub fn lower(
    b: &Builder,
    subroutines: &Subroutines,
    procedures: &Procedures,
    procedure: &Procedure,
) -> Routine {
    let (parameters, given) = parameters(procedure);
    let mut variables: Vec<OnceCell<Binding>> = parameters.into_iter().map(Into::into).collect();
    variables.resize(procedure.variables.len(), OnceCell::new());
    let scope = Scope::new(b, subroutines, &variables);
    b.subroutine(given, given, || {
        Statements { b, scope, procedures, procedure }.block(&procedure.body)
    })
}

struct Statements<'a> {
    b: &'a Builder,
    scope: Scope<'a>,
    procedures: &'a Procedures,
    procedure: &'a Procedure,
}

impl Statements<'_> {
    fn block(&self, block: &[Command]) {
        for command in block {
            self.b.step(Step::Quote(command.span));
            self.b.at(command.span, || self.command(command));
        }
    }

    fn command(&self, command: &Command) {
        let (b, scope) = (self.b, &self.scope);
        let width = |variable: usize| self.procedure.types[variable].width;
        match &command.action {
            Action::Update { target, operation, value } => {
                self.changing(command, |spots, wires| {
                    let width = width(target.variable);
                    updates::update(&scope.watching(spots), wires[0], width, operation, value);
                })
            }
            Action::Negate(place) => {
                self.changing(command, |_, wires| {
                    updates::negate(b, wires[0], width(place.variable))
                });
            }
            Action::Swap(x, y) if x.is_whole() && self.is_list(x.variable) => {
                let (x, y) = (scope.list(x.variable), scope.list(y.variable));
                if !x.is_stack() {
                    let lengths: Vec<_> = y.lengths.iter().copied().map(Some).collect();
                    x.require_lengths(b, &lengths, "swapped arrays are not equally long");
                }
                x.swap(b, y);
            }
            Action::Swap(..) => self.changing(command, |spots, wires| {
                let swap = || b.swap(wires[0], wires[1]);
                match spots[0].address.zip(spots[1].address) {
                    Some((x, y)) if spots[0].variable == spots[1].variable => {
                        b.when(x.is_not(y), swap)
                    }
                    _ => swap(),
                }
            }),
            Action::Push { backwards, stack, .. } => self.changing(command, |_, wires| {
                b.backwards_if(*backwards, || scope.list(*stack).push(b, wires[0]));
            }),
            Action::Assert(test, words) => {
                let broken = words.as_deref().unwrap_or("the assertion fails");
                self.testing(test, |flag| b.require(flag.is_not(ZERO), broken));
            }
            Action::Print(_) => {}
            Action::Loop { signed, count, head, body, .. } => {
                self.repeat(*signed, || b.at(*head, || scope.integer(count)), body);
            }
            Action::Range { index, downwards, from, to, head, body, .. } => {
                b.within(
                    || b.at(*head, || scope.rounds(from, to)),
                    |(rounds, number)| {
                        self.declare(*index, Binding::Number(number));
                        b.count(rounds, *downwards, || self.block(body));
                    },
                );
            }
            Action::From { entry, first, second, exit, .. } => {
                self.from(entry, first, second, exit)
            }
            Action::If { entry, then, otherwise, exit: None } => {
                self.testing(entry, |flag| self.branch(flag, then, otherwise));
            }
            Action::If { entry, then, otherwise, exit: Some(exit) } => {
                self.if_fi(command, entry, [then, otherwise], exit);
            }
            Action::Local { variables, head, body } => {
                let make = || b.at(*head, || variables.iter().for_each(|&local| self.make(local)));
                let check =
                    |broken: &str| variables.iter().for_each(|&it| self.require_clean(it, broken));
                b.within(make, |()| self.promising(command, check, || self.block(body)));
            }
            Action::Bind { variable, start, body, end } => {
                b.within(|| self.make(*variable), |()| self.bind(*variable, start, body, end));
            }
            Action::With { setup, body } => b.within(|| self.block(setup), |()| self.block(body)),
            Action::Call { backwards, callee, arguments } => {
                let changed = changed_arguments(self.procedures, callee, arguments.len());
                holding(scope, command, &changed, |_, wires| {
                    self.call(command, callee, arguments, wires, *backwards);
                });
            }
        }
    }

    fn is_list(&self, variable: usize) -> bool {
        self.procedure.types[variable].shape != Shape::Number
    }

    fn declare(&self, variable: usize, binding: Binding) {
        self.scope.variables[variable].set(binding).expect("each statement is lowered once");
    }

    /// Declares a local as zeros, or empty.
    fn make(&self, variable: usize) {
        let (b, ty) = (self.b, &self.procedure.types[variable]);
        let natural = |length: &Expr| Operator::Max.of([length.clone(), Expr::constant(0)]);
        let lengths = match &ty.shape {
            Shape::Number => {
                let number = Number::of(b.fresh(), Bounds::of_type(ty.width));
                return self.declare(variable, Binding::Number(number));
            }
            Shape::Stack => vec![b.fresh()],
            Shape::Array(lengths) => {
                lengths.iter().flatten().map(|it| self.scope.integer(&natural(it))).collect()
            }
        };
        self.declare(variable, Binding::List(List::allocate(b, ty, lengths)));
    }

    fn require_clean(&self, variable: usize, broken: &str) {
        match self.scope.binding(variable) {
            Binding::Number(number) => self.b.require(number.words[0].is(ZERO), broken),
            Binding::List(list) => list.require_clean(self.b, broken),
        }
    }

    /// Checks the statement's promise, if it makes one, at both of its ends.
    fn promising(&self, command: &Command, check: impl Fn(&str), action: impl FnOnce()) {
        let check = |backwards| {
            if let Some(promise) = promise_of(self.procedure, command, backwards) {
                self.b.at(promise.span, || check(&promise.broken));
            }
        };
        check(true);
        action();
        check(false);
    }

    fn testing(&self, test: &Test, action: impl FnOnce(Word)) {
        self.b.at(test.span, || self.b.within(|| self.scope.truth(&test.condition), action));
    }

    fn flip(&self, flag: Word, test: &Test) {
        self.testing(test, |truth| self.b.op(Xor, [flag, truth]));
    }

    fn branch(&self, flag: Word, then: &[Command], otherwise: &[Command]) {
        self.b.when(flag.is_not(ZERO), || self.block(then));
        self.b.when(flag.is(ZERO), || self.block(otherwise));
    }

    /// The first condition sets the flag, and the second clears it.
    fn if_fi(&self, command: &Command, entry: &Test, arms: [&[Command]; 2], exit: &Test) {
        let b = self.b;
        let choose = |flag| {
            self.flip(flag, entry);
            self.branch(flag, arms[0], arms[1]);
            self.flip(flag, exit);
        };
        let check = |flag: Word| move |broken: &str| b.require(flag.is(ZERO), broken);
        b.within(|| b.fresh(), |flag| self.promising(command, check(flag), || choose(flag)));
    }

    fn bind(&self, variable: usize, start: &Operand, body: &[Command], end: &Operand) {
        let (b, wire, name) =
            (self.b, self.scope.wire(variable), &self.procedure.variables[variable]);
        let begin = |value| {
            b.require(wire.is(ZERO), &format!("the local `{name}` does not end as it is said to"));
            updates::xor(&self.scope, wire, self.procedure.types[variable].width, value);
        };
        b.at(start.span, || begin(&start.value));
        self.block(body);
        b.at(end.span, || b.backwards_if(true, || begin(&end.value)));
    }

    /// A `signed` count below 0 runs a second loop, of the body's inverse.
    fn repeat(&self, signed: bool, count: impl FnOnce() -> Word, body: &[Command]) {
        let b = self.b;
        let rounds = || {
            let count = count();
            (b.rounds(ZERO, count), signed.then(|| b.rounds(count, ZERO)))
        };
        b.within(rounds, |(forwards, backwards)| {
            let round = b.capture(|| self.block(body));
            if let Some(backwards) = backwards {
                b.count(backwards, false, || b.undo(&round));
            }
            b.count(forwards, false, || b.append(round));
        });
    }

    /// The flag is 1 outside the loop, and 0 where it comes round. Each condition flips it.
    fn from(&self, entry: &Test, first: &[Command], second: &[Command], exit: &Test) {
        let b = self.b;
        let broken = "this condition must hold when the loop starts, and fail when it comes round";
        b.within(
            || b.copy(ONE),
            |flag| {
                b.repeat(flag.is_not(ZERO), flag.is_not(ZERO), || {
                    self.flip(flag, entry);
                    b.at(entry.span, || b.require(flag.is(ZERO), broken));
                    self.block(first);
                    b.at(exit.span, || {
                        b.require(flag.is(ZERO), &format!("running backwards, {broken}"))
                    });
                    self.flip(flag, exit);
                    b.when(flag.is(ZERO), || self.block(second));
                });
            },
        );
    }

    fn changing(&self, command: &Command, action: impl FnOnce(&[Spot], &[Word])) {
        holding(&self.scope, command, &Vec::from_iter(0..command.places().count()), action);
    }

    fn call(
        &self,
        command: &Command,
        callee: &Callee,
        arguments: &[Place],
        wires: &[Word],
        uncall: bool,
    ) {
        let (b, subroutines) = (self.b, self.scope.subroutines);
        let (declared, procedure, inverted) = match (self.procedures.called(callee), &callee.target)
        {
            (Called::Procedure(checked, inverted), Target::Declared(key)) => {
                (*key, checked, inverted)
            }
            (Called::Procedure(checked, inverted), Target::Term(term)) if !checked.is_plain => {
                (term.procedure().expect("it is one").declared, checked, inverted)
            }
            (called, _) => {
                let term = callee.plain();
                // More wires than a program may have are enough to have it refused.
                let given = match called {
                    Called::Term(term) => term.arity().min(MAX_PISA_WIRES + 1),
                    Called::Procedure(..) => wires.len(),
                };
                let source = Source::Plain(term.inverted_if(term.is_inverted()), given);
                let label = subroutines.label(source, Some(&callee.text));
                return b.within(
                    || b.several(given - wires.len()),
                    |ancillae| {
                        let check = |broken: &str| {
                            ancillae.iter().for_each(|it| b.require(it.is(ZERO), broken))
                        };
                        let all = [wires, &ancillae].concat();
                        self.promising(command, check, || {
                            b.call(label, &all, term.is_inverted() != uncall)
                        });
                    },
                );
            }
        };
        let source = Source::Procedure(procedure.clone(), declared);
        let label = subroutines.label(source, Some(&procedure.source.name));
        let with_lengths = || {
            let mut wires = wires.to_vec();
            for (argument, ty) in arguments.iter().zip(&procedure.source.types) {
                if ty.shape != Shape::Number {
                    let list = self.scope.list(argument.variable);
                    let broken = "an array is not as long as its parameter";
                    list.require_lengths(b, &stated_lengths(ty), broken);
                    // Two arrays may have their lengths on one wire. That of a stack changes.
                    let pass =
                        |&length: &Word| if list.is_stack() { length } else { b.copy(length) };
                    wires.extend(passed_lengths(ty, &list.lengths).map(pass));
                }
            }
            wires
        };
        b.within(with_lengths, |wires| b.call(label, &wires, inverted != uncall));
    }
}
