//! Turns a plain procedure into a term.
//!
//! Locals and ancillae are taken from a stack of wires, and each statement gives back what it took.
//! `theories/Procedures/Compiler.v` makes the same gates, so the two must change together.

use rustc_hash::FxHashMap;

use super::promise::promise_of;
use crate::algebra::Expr;
use crate::circuit::{Builder, Gate, Operators, Wire};
use crate::program::{Action, Command, Encodings, Procedure, Test, not_plain};
use crate::source::Span;
use crate::term::{Note, Term};

/// The term's first wires are the parameters. The procedure must have passed [`super::check`], and
/// the encodings must hold `encode F` for each function that it calls.
pub fn compile(operators: &Operators, encodings: &Encodings, procedure: &Procedure) -> Term {
    let mut builder = Builder::new(operators, encodings, procedure.parameters);
    let parameters = builder.variables.clone();
    builder.variables.resize(procedure.variables.len(), 0);
    let names = parameters.iter().map(|&wire| (wire, &*procedure.variables[wire])).collect();
    let body = Compiler { builder, procedure, names }.block(&procedure.body);
    Gate::series(&parameters, body).padded().term
}

struct Compiler<'a> {
    builder: Builder<'a>,
    procedure: &'a Procedure,
    /// Of the wires that hold variables now.
    names: FxHashMap<Wire, &'a str>,
}

impl Compiler<'_> {
    fn block(&mut self, block: &[Command]) -> Vec<Gate> {
        let statement = |command: &Command| {
            let free = self.builder.free;
            let gate = self.command(command);
            self.builder.free = free;
            let variables = self.named(&gate.wires).map(|(name, at)| (name, gate.wires[at]));
            let variables = variables.collect();
            gate.statement(command.span, variables)
        };
        block.iter().map(statement).collect()
    }

    fn command(&mut self, command: &Command) -> Gate {
        let wires = || -> Vec<Wire> {
            command.places().map(|place| self.builder.variables[place.variable]).collect()
        };
        match &command.action {
            Action::Update { operation, value, .. } => {
                let target = wires()[0];
                self.builder.add(target, value).inverted_if(operation.subtracts())
            }
            Action::Negate(_) => Gate::new(Term::ne(), wires()),
            Action::Swap(..) => Gate::new(Term::sw(), wires()),
            Action::Loop { signed, count, head, body, .. } => {
                self.repeat(*signed, count, *head, body)
            }
            Action::If { entry, then, otherwise, exit: None } => {
                let mut setup = Vec::new();
                let flag = self.builder.flag(&entry.condition, &mut setup);
                let branches = Gate::branch(flag, self.block(then), self.block(otherwise));
                Gate::within(setup, vec![branches])
            }
            Action::If { entry, then, otherwise, exit: Some(exit) } => {
                let gate = self.janus_if(entry, then, otherwise, exit);
                self.promising(command, gate, 0..1)
            }
            Action::Local { variables, body, .. } => {
                let gate = self.local(variables, body);
                self.promising(command, gate, 0..variables.len())
            }
            Action::With { setup, body } => Gate::within(self.block(setup), self.block(body)),
            Action::Call { backwards, callee, arguments } => {
                let wires = wires();
                let gate = self.builder.gate(callee.plain(), &wires);
                let ancillae = arguments.len()..gate.wires.len();
                self.promising(command, gate, ancillae).inverted_if(*backwards)
            }
            _ => not_plain(),
        }
    }

    fn repeat(&mut self, signed: bool, count: &Expr, head: Span, body: &[Command]) -> Gate {
        let mut setup = Vec::new();
        let mut counter = self.builder.operand(count, &mut setup);
        let body = Gate::series(&[], self.block(body));
        if body.wires.contains(&counter) {
            // The body cannot see the wire that counts, so a copy does, on a wire past the body's.
            self.builder.free =
                body.wires.iter().fold(self.builder.free, |free, w| free.max(w + 1));
            counter = self.builder.copy(counter, &mut setup);
        }
        let variables = self.in_declared_order(&[&[counter], &body.wires[..]].concat());
        let rounds = body.controlled(counter, |body| {
            let forwards = Term::it(body).noted(Note::Place(head, variables));
            if signed {
                Term::co([forwards.clone(), Term::ne(), forwards.inv(), Term::ne()])
            } else {
                forwards
            }
        });
        Gate::within(setup, vec![rounds])
    }

    /// One condition sets a flag, and the other must clear it.
    fn janus_if(
        &mut self,
        entry: &Test,
        then: &[Command],
        otherwise: &[Command],
        exit: &Test,
    ) -> Gate {
        let flag = self.builder.ancilla();
        let steps = vec![
            self.builder.add_truth(flag, &entry.condition),
            Gate::branch(flag, self.block(then), self.block(otherwise)),
            self.builder.add_truth(flag, &exit.condition).inverted_if(true),
        ];
        Gate::series(&[flag], steps)
    }

    fn local(&mut self, variables: &[usize], body: &[Command]) -> Gate {
        let wires: Vec<Wire> = variables.iter().map(|_| self.builder.ancilla()).collect();
        for (&variable, &wire) in variables.iter().zip(&wires) {
            self.builder.variables[variable] = wire;
            self.names.insert(wire, &self.procedure.variables[variable]);
        }
        let gate = Gate::series(&wires, self.block(body));
        for wire in &wires {
            self.names.remove(wire);
        }
        gate
    }

    /// If the statement makes a promise, puts an identity at each end of its gate, at which the
    /// wires at the positions `zero` must be 0.
    fn promising(&self, command: &Command, gate: Gate, zero: std::ops::Range<usize>) -> Gate {
        let check = |backwards| {
            let mut promise = promise_of(self.procedure, command, backwards)?;
            promise.zero = zero.clone().collect();
            promise.shown.retain_mut(|(_, variable)| {
                let wire = self.builder.variables[*variable];
                gate.wires.iter().position(|&at| at == wire).map(|at| *variable = at).is_some()
            });
            Some(Term::id(gate.wires.len()).noted(Note::Promise(promise)))
        };
        match check(true).zip(check(false)) {
            Some((before, after)) => gate.map(|term| Term::co([before, term, after])),
            None => gate,
        }
    }

    fn in_declared_order(&self, wires: &[Wire]) -> Vec<(String, usize)> {
        let mut named: Vec<_> = self.named(wires).collect();
        named.sort_by_key(|(_, at)| wires[*at]);
        named
    }

    /// The variables among these wires, each with its position.
    fn named(&self, wires: &[Wire]) -> impl Iterator<Item = (String, usize)> {
        let name = |(at, wire)| Some((self.names.get(wire)?.to_string(), at));
        wires.iter().enumerate().filter_map(name)
    }
}
