//! Turns a checked procedure into a term.
//!
//! Locals and ancillae are taken from a stack of wires, and each statement gives back what it took.

use rustc_hash::FxHashMap;

use crate::algebra::Expr;
use crate::circuit::{Builder, Gate, Operators, Wire};
use crate::program::{Action, Callee, Command, Procedure, Program, Test};
use crate::source::Span;
use crate::term::{Note, Promise, Term};

/// The most variables whose values the report of a broken promise shows.
const MOST_SHOWN: usize = 12;

/// The term's first wires are the parameters. The procedure must have passed [`super::check`], and
/// the program must hold `encode F` for each function that it calls.
pub fn compile(program: &Program, procedure: &Procedure) -> Term {
    let operators = Operators::of(&program.library);
    let mut builder = Builder::new(&operators, &program.primrecs.encodings, procedure.parameters);
    let parameters = builder.variables.clone();
    builder.variables.resize(procedure.variables.len(), 0);
    let names = parameters.iter().map(|&wire| (wire, &*procedure.variables[wire])).collect();
    let body = Compiler { builder, variables: &procedure.variables, names }.block(&procedure.body);
    Gate::series(&parameters, body).padded().term
}

struct Compiler<'a> {
    builder: Builder<'a>,
    variables: &'a [String],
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
        let wires = |variables: &[usize]| -> Vec<Wire> {
            variables.iter().map(|&variable| self.builder.variables[variable]).collect()
        };
        match &command.action {
            Action::Update { target, subtract, value } => {
                self.builder.add(self.builder.variables[*target], value).inverted_if(*subtract)
            }
            Action::Negate(variable) => Gate::new(Term::ne(), wires(&[*variable])),
            Action::Swap(a, b) => Gate::new(Term::sw(), wires(&[*a, *b])),
            Action::Loop { signed, count, head, body } => self.repeat(*signed, count, *head, body),
            Action::If { entry, then, otherwise, exit: None } => {
                let mut setup = Vec::new();
                let flag = self.builder.flag(&entry.condition, &mut setup);
                let branches = Gate::branch(flag, self.block(then), self.block(otherwise));
                Gate::within(setup, vec![branches])
            }
            Action::If { entry, then, otherwise, exit: Some(exit) } => {
                self.janus_if(entry, then, otherwise, exit)
            }
            Action::Local { variables, head, body } => self.local(variables, *head, body),
            Action::With { setup, body } => Gate::within(self.block(setup), self.block(body)),
            Action::Call { backwards, callee, arguments } => {
                self.call(callee, &wires(arguments), command.span).inverted_if(*backwards)
            }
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
        let gate = Gate::series(&[flag], steps);
        let backwards = "running backwards, this condition must hold after the first branch is \
                         undone, and fail after the second";
        let forwards = "the `fi` condition must hold after the first branch, and fail after the \
                        second";
        let before = self.promise(&gate, vec![0], entry.span, backwards.into());
        let after = self.promise(&gate, vec![0], exit.span, forwards.into());
        gate.map(|term| Term::co([before, term, after]))
    }

    fn local(&mut self, variables: &[usize], head: Span, body: &[Command]) -> Gate {
        let wires: Vec<Wire> = variables.iter().map(|_| self.builder.ancilla()).collect();
        for (&variable, &wire) in variables.iter().zip(&wires) {
            self.builder.variables[variable] = wire;
            self.names.insert(wire, &self.variables[variable]);
        }
        let gate = Gate::series(&wires, self.block(body));
        let broken = match variables {
            [only] => format!("the local `{}` does not return to 0", self.variables[*only]),
            _ => "these locals do not all return to 0".to_string(),
        };
        let clean = self.promise(&gate, (0..wires.len()).collect(), head, broken);
        for wire in &wires {
            self.names.remove(wire);
        }
        gate.map(|term| Term::co([clean.clone(), term, clean]))
    }

    fn call(&mut self, callee: &Callee, arguments: &[Wire], span: Span) -> Gate {
        let gate = self.builder.gate(&callee.term, arguments);
        let ancillae = arguments.len()..gate.wires.len();
        // A procedure makes its own promises, which name a closer line.
        if ancillae.is_empty() || callee.parameters().is_some() {
            return gate;
        }
        let broken = format!("`{}` leaves its ancillae dirty", callee.text);
        let clean = self.promise(&gate, ancillae.collect(), span, broken);
        gate.map(|term| Term::co([clean.clone(), term, clean]))
    }

    /// An identity on the gate's wires, at which those at the positions `zero` must be 0.
    fn promise(&self, gate: &Gate, zero: Vec<usize>, span: Span, broken: String) -> Term {
        let mut shown = self.in_declared_order(&gate.wires);
        // Of too many, the locals in question are the last.
        shown.drain(..shown.len().saturating_sub(MOST_SHOWN.max(zero.len())));
        Term::id(gate.wires.len()).noted(Note::Promise(Promise { zero, span, broken, shown }))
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
