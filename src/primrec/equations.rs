//! Encodes a function from its equations, with each argument on a wire of its own.

use std::sync::Arc;

use super::lemma::{self, FunctionClaim, filled, kept};
use super::{Encoder, NotAForm};
use crate::algebra::{Body, Expr, Function, Relation};
use crate::circuit::{Builder, Gate, Wire};
use crate::program::{Sort, not_plain};
use crate::source::Span;
use crate::term::{Note, Term};

impl Encoder<'_> {
    pub(super) fn equations(
        &mut self,
        function: &Arc<Function>,
        span: Span,
    ) -> Result<Term, NotAForm> {
        for callee in function.body.expressions().into_iter().flat_map(Expr::calls) {
            self.encode(&callee)?;
        }
        // Wires have the numbers of a lemma's variables: the arguments, and then `z`.
        let z = function.parameters.len();
        let mut builder = Builder::new(self.operators, &self.program.primrecs.encodings, z);
        builder.natural = true;
        builder.ancilla();
        let (gates, lemma) = match &function.body {
            Body::Direct(value) => (vec![builder.add(z, value)], None),
            Body::Recursive { on, base, step } if !step.mentions(z) => {
                (vec![builder.add(z, &by_cases(*on, base, step))], None)
            }
            Body::Recursive { on, base, step } => {
                let recursion = Recursion { builder, function, on: *on, base, span };
                let (gates, lemma) = match increment(step, z) {
                    Some(increment) => recursion.in_place(&increment),
                    None => recursion.with_history(step),
                };
                (gates, Some(lemma.by_induction(function)))
            }
            _ => not_plain(),
        };
        if let Some(lemma) = lemma {
            self.state(function, "rounds", lemma);
        }
        let leading: Vec<Wire> = std::iter::once(z).chain(0..z).collect();
        Ok(Gate::series(&leading, gates).padded().term)
    }
}

/// A function whose step does not use the previous value needs no loop.
fn by_cases(on: usize, base: &Expr, step: &Expr) -> Expr {
    let lowered = |variable| match Expr::Var(variable) {
        count if variable == on => count - Expr::constant(1),
        other => other,
    };
    let positive = Expr::Var(on).compare(Relation::Gt, Expr::constant(0));
    Expr::choose(positive, step.substitute(&lowered), base.clone())
}

/// What a step adds to the `previous` value, if that is all it does with it.
fn increment(step: &Expr, previous: usize) -> Option<Expr> {
    match step {
        Expr::Var(variable) if *variable == previous => Some(Expr::constant(0)),
        Expr::Add(a, b) if !b.mentions(previous) => Some(increment(a, previous)? + (**b).clone()),
        Expr::Add(a, b) if !a.mentions(previous) => Some((**a).clone() + increment(b, previous)?),
        Expr::If(condition, then, otherwise) => {
            let (then, otherwise) = (increment(then, previous)?, increment(otherwise, previous)?);
            let choice = Expr::choose((**condition).clone(), then, otherwise);
            (!choice.mentions(previous)).then_some(choice)
        }
        _ => None,
    }
}

struct Recursion<'a> {
    builder: Builder<'a>,
    function: &'a Arc<Function>,
    /// The argument that counts the rounds.
    on: usize,
    base: &'a Expr,
    span: Span,
}

/// A wire, with its values before and after a loop.
type Change = (Wire, (Expr, Expr));

impl Recursion<'_> {
    /// Adds the base to `z`, and then each round's increment.
    fn in_place(mut self, increment: &Expr) -> (Vec<Gate>, FunctionClaim) {
        let z = self.function.parameters.len();
        let start = self.builder.add(z, self.base);
        let counter = self.counter(increment);
        let round = vec![self.builder.add(z, increment)];
        let total = Expr::Var(z) + lemma::value(self.function) - self.base.clone();
        let changes = vec![(z, (Expr::Var(z), total))];
        let (rounds, lemma) = self.rounds(round, counter, changes, &[("z", Sort::Int)]);
        let dec = self.builder.operators.inc.inv();
        let clear = counter.map(|counter| Gate::new(dec, vec![self.on, counter]));
        ([start, rounds].into_iter().chain(clear).collect(), lemma)
    }

    /// Computes the value beside a history of the earlier ones, adds it to `z`, and undoes the rest.
    fn with_history(mut self, step: &Expr) -> (Vec<Gate>, FunctionClaim) {
        let (z, operators) = (self.function.parameters.len(), self.builder.operators);
        let [total, history, value] = [(); 3].map(|()| self.builder.ancilla());
        let start = self.builder.add(value, self.base);
        let counter = self.counter(step);
        self.builder.variables.push(value);
        let next = self.builder.ancilla();
        let round = vec![
            self.builder.add(next, step),
            self.builder.gate(&operators.push, &[total, history, value]),
            Gate::new(Term::sw(), vec![value, next]),
        ];
        let result = (self.base.clone(), lemma::value(self.function));
        let changes = vec![(total, filled(z)), (history, filled(z + 1)), (value, result)];
        let saved = [("t", Sort::Output), ("s", Sort::Output)];
        let (rounds, lemma) = self.rounds(round, counter, changes, &saved);
        let deliver = Gate::new(operators.inc.clone(), vec![value, z]);
        (vec![Gate::within(vec![start, rounds], vec![deliver])], lemma)
    }

    /// A wire for the number of rounds so far, if the step reads it.
    fn counter(&mut self, step: &Expr) -> Option<Wire> {
        step.mentions(self.on).then(|| {
            self.builder.variables[self.on] = self.builder.ancilla();
            self.builder.variables[self.on]
        })
    }

    /// The loop, and the lemma that it makes these changes.
    fn rounds(
        &self,
        mut round: Vec<Gate>,
        counter: Option<Wire>,
        mut changes: Vec<Change>,
        extra: &[(&str, Sort)],
    ) -> (Gate, FunctionClaim) {
        if let Some(counter) = counter {
            round.push(Gate::new(Term::su(), vec![counter]));
            changes.push((counter, filled(self.on)));
        }
        // The loop spans every argument, so that its wires decide all the lemma's variables.
        let others = (0..self.function.parameters.len()).filter(|&argument| argument != self.on);
        changes.extend(others.map(|argument| (argument, kept(argument))));
        let (leading, mut values): (Vec<_>, Vec<_>) = changes.into_iter().unzip();
        let rounds = Gate::series(&leading, round)
            .padded()
            .controlled(self.on, |round| Term::it(round).noted(Note::Place(self.span, Vec::new())));
        values.insert(0, kept(self.on));
        let lemma = FunctionClaim::new(self.function, extra, lemma::run(&rounds.term, values));
        (rounds, lemma)
    }
}
