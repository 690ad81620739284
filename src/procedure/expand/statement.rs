//! Blocks, and the statements that have them. Each statement leaves its ancillae at 0.

use super::expander::{Binding, Expander};
use super::expression::Truth;
use super::operator::constant;
use super::wires_of;
use crate::algebra::{Expr, Int, Relation, integer};
use crate::circuit::{Emit, Gate, Search, Wire, binary};
use crate::procedure::promise::promise_of;
use crate::program::{Action, Command, Operand, Shape, Test};
use crate::term::{Lack, Note, Promise, Term};

/// What a statement costs beside its wires.
const STATEMENT_WORK: usize = 200;

impl<'a> Expander<'a> {
    pub fn block(&mut self, block: &'a [Command]) {
        for command in block {
            if !self.budget.enter() {
                return;
            }
            self.frame.span = command.span;
            let (gates, ()) = self.scoped(|this| this.captured(|this| this.command(command)));
            self.budget.leave();
            let gate = Gate::series(&[], gates);
            self.budget.spend(STATEMENT_WORK + gate.wires.len());
            if gate.term.arity() > 0 {
                self.out.emit(gate);
            }
        }
    }

    fn command(&mut self, command: &'a Command) {
        match &command.action {
            Action::Update { target, operation, value } => self.update(target, operation, value),
            Action::Negate(place) => self.negate(place),
            Action::Swap(a, b) => self.swap(a, b),
            Action::Push { backwards, place, stack } => {
                self.backwards_if(*backwards, |this| this.push(place, *stack));
            }
            Action::Assert(test, words) => self.assert(command, test, words.as_deref()),
            Action::Print(_) => {}
            Action::Loop { signed, count, head, body, .. } => {
                self.frame.span = *head;
                self.counted_loop(*signed, count, body);
            }
            Action::Range { index, downwards, from, to, head, body, .. } => {
                self.frame.span = *head;
                self.range_loop(*index, *downwards, [from, to], body);
            }
            Action::From { entry, first, second, exit, .. } => {
                self.fuelled_loop([entry, exit], [first, second]);
            }
            Action::If { entry, then, otherwise, exit: None } => {
                self.frame.span = entry.span;
                self.within(
                    |this| this.truth(&entry.condition),
                    |this, truth| this.branches(truth, then, otherwise),
                );
            }
            Action::If { entry, then, otherwise, exit: Some(exit) } => {
                self.keeping_promise_of(command, |this| {
                    let flag = this.out.ancilla();
                    this.count_test(flag, entry);
                    this.branches(Truth::Flag(flag), then, otherwise);
                    this.backwards(|this| this.count_test(flag, exit));
                    vec![flag]
                });
            }
            Action::Local { variables, head, body } => {
                self.frame.span = *head;
                self.keeping_promise_of(command, |this| {
                    let first = this.out.taken();
                    variables.iter().for_each(|&variable| this.declare(variable));
                    let locals = first..this.out.taken();
                    this.block(body);
                    locals.collect()
                });
            }
            Action::Bind { variable, start, body, end } => self.bind(*variable, [start, end], body),
            Action::With { setup, body } => {
                self.within(|this| this.block(setup), |this, ()| this.block(body));
            }
            Action::Call { backwards, callee, arguments } => {
                self.backwards_if(*backwards, |this| this.call(command, callee, arguments));
            }
        }
    }

    fn keeping_promise_of(
        &mut self,
        command: &Command,
        write: impl FnOnce(&mut Self) -> Vec<Wire>,
    ) {
        let source = self.source();
        self.promising_each(|way| promise_of(source, command, way).expect("it makes one"), write);
    }

    fn count_test(&mut self, target: Wire, test: &Test) {
        self.frame.span = test.span;
        self.count(target, &test.condition, true);
    }

    fn branches(&mut self, truth: Truth, then: &'a [Command], otherwise: &'a [Command]) {
        self.choose(truth, |this| this.block(then), |this| this.block(otherwise));
    }

    fn assert(&mut self, command: &Command, test: &Test, words: Option<&str>) {
        self.frame.span = test.span;
        let promise = |this: &mut Self| {
            let holds = match this.truth(&test.condition) {
                Truth::Known(known) => Expr::constant(u8::from(known)),
                Truth::Flag(flag) => Expr::Var(flag),
            };
            let broken = || words.unwrap_or("the assertion fails").to_owned();
            this.forbid_showing(&holds, Relation::Eq, this.shown(command), broken);
        };
        self.check(promise);
    }

    fn counted_loop(&mut self, signed: bool, count: &Expr, body: &'a [Command]) {
        let place = Note::Place(self.frame.span, Vec::new());
        let setup = |this: &mut Self| {
            let count = this.value(count);
            this.out.fresh(&count)
        };
        self.within(setup, |this, rounds| {
            let round = Gate::series(&[], this.captured(|this| this.block(body)).0);
            this.out.emit(round.controlled(rounds, |round| {
                let forwards = Term::it(round).noted(place);
                let backwards = signed.then(|| [Term::ne(), forwards.inv(), Term::ne()]);
                Term::co([forwards].into_iter().chain(backwards.into_iter().flatten()))
            }));
        });
    }

    fn range_loop(
        &mut self,
        index: usize,
        downwards: bool,
        bounds: [&Expr; 2],
        body: &'a [Command],
    ) {
        let cells = if lends(body, index, false) { 0 } else { self.cells_indexed_in(body, index) };
        self.within(
            |this| bounds.map(|bound| this.value(bound)),
            |this, bounds| {
                this.over_range(bounds, downwards, cells, |this, value| {
                    this.frame.bindings[index] = Binding::Number(value);
                    this.block(body);
                });
            },
        );
    }

    /// As [`cells_indexed`](Expander::cells_indexed), by a variable and in a block.
    fn cells_indexed_in(&self, block: &[Command], index: usize) -> usize {
        let is_index = |part: &Expr| *part == Expr::Var(index);
        let in_command = |command: &Command| {
            let inner = command.blocks().map(|block| self.cells_indexed_in(block, index));
            let places = command.places().map(|place| self.cells_indexed(&place.read(), &is_index));
            let mut most = inner.chain(places).max().unwrap_or(0);
            command
                .each_expression(&mut |part| most = most.max(self.cells_indexed(part, &is_index)));
            most
        };
        block.iter().map(in_command).max().unwrap_or(0)
    }

    /// The loop works until its exit test holds, and counts the rounds of its fuel that are left.
    /// The inverse loop finds the same count from the result, and so clears it.
    fn fuelled_loop(&mut self, [entry, exit]: [&Test; 2], blocks: [&'a [Command]; 2]) {
        let fuel = self.request.fuel;
        let (there, back) = (self.search(), self.search());
        let setup = |this: &mut Self| this.out.fresh(&Expr::Const(Int::from(fuel) + 1));
        self.frame.span = entry.span;
        self.promising("this condition must hold when the loop starts, and only then", |this| {
            this.within(setup, |this, rounds| {
                let blocks = blocks
                    .map(|block| Gate::series(&[], this.captured(|this| this.block(block)).0));
                let run = |this: &mut Self, search: Search, test: &Test, backwards: bool| {
                    let [first, second] = blocks.clone().map(|block| block.inverted_if(backwards));
                    this.repeat(rounds, |this| {
                        this.unless(search.found, |this| this.out.emit(first));
                        let step = |this: &mut Self| this.out.emit(second);
                        this.search_round(search, |this, found| this.count_test(found, test), step);
                    });
                    let broken = || format!("the loop takes more rounds than the fuel, {fuel}");
                    let has_ended = |this: &mut Self| {
                        this.forbid(&Expr::Var(search.found), Relation::Eq, broken)
                    };
                    this.check(has_ended);
                };
                run(this, there, exit, false);
                this.within(
                    |this| run(this, back, entry, true),
                    |this, ()| {
                        this.backwards(|this| {
                            // Too little fuel leaves this wire dirty.
                            this.out.increment(there.found);
                            this.out.add_natural(there.idle, back.idle);
                        });
                    },
                );
            });
            vec![there.found, there.idle]
        });
    }

    /// Gives a local its wires.
    fn declare(&mut self, variable: usize) {
        let shape = &self.source().types[variable].shape;
        let stated = if let Shape::Array(lengths) = shape { &lengths[..] } else { &[] };
        let lengths = stated.iter().flatten().map(|length| self.known_length(length));
        let lengths: Vec<usize> = lengths.collect::<Option<_>>().unwrap_or_else(|| {
            let name = self.source().variables[variable].clone();
            self.budget.fail(Lack::LocalLength(name, self.frame.span));
            Vec::new()
        });
        let count = wires_of(&lengths);
        if count == 1 || self.budget.allows_wires(self.out.taken().saturating_add(count)) {
            self.frame.bindings[variable] = Binding::of(shape, self.out.ancillae(count), lengths);
        }
    }

    fn known_length(&self, length: &Expr) -> Option<usize> {
        let length = length.rewrite(&|part| match part {
            Expr::Length(place) => {
                let lengths = self.frame.bindings[place.variable].lengths();
                lengths.get(place.indices.len()).map(|&known| Expr::constant(known))
            }
            _ => None,
        });
        let mut is_known = true;
        length.walk(&mut |part| is_known &= part.variable().is_none());
        is_known.then(|| constant(&length).map_or(usize::MAX, |known| integer::saturated(&known)))
    }

    fn bind(&mut self, variable: usize, [start, end]: [&Operand; 2], body: &'a [Command]) {
        let name = &self.source().variables[variable];
        let promise = |backwards| Promise {
            zero: Vec::new(),
            span: if backwards { start.span } else { end.span },
            broken: format!("the local `{name}` does not end as it must"),
            shown: Vec::new(),
        };
        self.promising_each(promise, |this| {
            let wire = this.out.ancilla();
            this.frame.bindings[variable] = Binding::Number(Expr::Var(wire));
            this.add_with(wire, |this| this.bound_value(variable, start));
            this.block(body);
            this.backwards(|this| this.add_with(wire, |this| this.bound_value(variable, end)));
            vec![wire]
        });
    }

    /// A word takes the value modulo its size.
    fn bound_value(&mut self, variable: usize, operand: &Operand) -> Expr {
        self.frame.span = operand.span;
        let value = self.value(&operand.value);
        match (self.width(variable), self.bits(&operand.value, &value), &value) {
            (None, ..) => value,
            (Some(width), Some(bits), _) if bits <= width => value,
            (Some(width), Some(_), Expr::Const(known)) => Expr::Const(integer::wrap(known, width)),
            (Some(width), ..) => binary::wrap(&mut self.out, &value, width),
        }
    }
}

/// Whether the setup of a `with` may change the variable for a while, so that it needs a wire.
fn lends(block: &[Command], variable: usize, is_in_setup: bool) -> bool {
    block.iter().any(|command| {
        let is_with = matches!(command.action, Action::With { .. });
        let inside = |(at, block)| lends(block, variable, is_in_setup || is_with && at == 0);
        is_in_setup && command.places().any(|place| place.variable == variable)
            || command.blocks().enumerate().any(inside)
    })
}
