//! Proof objects as the steps of the theories' `Checker/Check`.

use super::claims::Data;
use super::tree::{Tree, chain, flag, integer, leaf, list, node, number, optional};
use crate::algebra::{Monomial, Poly};
use crate::prove::kernel::{Citation, Definition, Formula, Lemma, Round, Step, Summand};
use crate::term::Term;

impl Data<'_> {
    /// The checker starts with the `cited` theorems, in rising order, as its first lemmas.
    pub fn refutation(&mut self, steps: &[Step], cited: &[Citation]) -> Tree {
        let mut steps: Vec<_> = steps.iter().map(|step| self.step(step, cited)).collect();
        let last = steps.pop().unwrap_or_else(|| leaf("Done"));
        chain("Then", steps, last)
    }

    fn step(&mut self, step: &Step, cited: &[Citation]) -> Tree {
        let mut inner: Vec<_> =
            step.refutations().iter().map(|r| self.refutation(r, cited)).collect();
        let (head, mut arguments) = match step {
            Step::Derive { fact, factor, sum } => {
                let sum = sum.iter().map(summand).collect();
                ("Derive", vec![formula(fact), integer(factor), Tree::List(sum)])
            }
            Step::Cases { fact, keep, others } => {
                // Any number past the last case keeps none.
                let keep = number(*keep.min(&(others.len() + 1)));
                ("Cases", vec![numbered(fact), keep, list(std::mem::take(&mut inner))])
            }
            Step::Have(fact, _) => ("Have", vec![formula(fact)]),
            Step::Define(definition) => ("Define", vec![self.definition(definition)]),
            Step::Unfold(index) => ("Unfold", vec![numbered(index)]),
            Step::Clamp(index) => ("Clamp", vec![numbered(index)]),
            Step::Congruent(a, b) => ("Congruent", vec![numbered(a), numbered(b)]),
            Step::Instance(lemma, arguments) => {
                let index = match *lemma {
                    Lemma::Theorem(theorem) => cited.partition_point(|&other| other < theorem),
                    Lemma::Local(index) => cited.len() + index.index(),
                };
                ("Cite", vec![number(index), polys(arguments)])
            }
            Step::Establish { statement, fixed, proof } => {
                let statement = self.statement(statement, false);
                ("Establish", vec![statement, polys(fixed), optional(proof.induction.map(number))])
            }
            Step::Invert(run) => ("Invert", vec![numbered(run)]),
            Step::Agree(a, b) => ("Agree", vec![numbered(a), numbered(b)]),
            Step::Start(run) => ("Start", vec![numbered(run)]),
            Step::Keep(run, _) => ("Keep", vec![numbered(run)]),
            Step::Evaluate => ("Evaluate", vec![]),
            Step::Leave(_) => ("Leave", vec![]),
            Step::Fail(_) => ("Fail", vec![]),
            Step::Finish => ("Finish", vec![]),
            Step::Name => ("Name", vec![]),
            Step::Use(run) => ("Use", vec![numbered(run)]),
            Step::Advance(count) => ("Advance", vec![numbered(count)]),
            Step::Group(chain) => ("Group", vec![self.term(chain)]),
            Step::Rewrite { wire, fact } => ("Replace", vec![numbered(wire), numbered(fact)]),
            Step::Branch(arm, _) => ("Branch", vec![numbered(arm)]),
            Step::Skip(_) => ("Skip", vec![]),
            Step::Peel(round, _) => {
                ("Peel", vec![flag(*round == Round::First), self.term(&Term::su())])
            }
        };
        arguments.append(&mut inner);
        node(head, arguments)
    }

    fn definition(&mut self, definition: &Definition) -> Tree {
        match definition {
            Definition::Apply(operator, arguments) => {
                node("Applied", [self.operator(operator), polys(arguments)])
            }
            Definition::Choose(test, a, b) => node("Chosen", [formula(test), poly(a), poly(b)]),
        }
    }
}

fn summand(summand: &Summand) -> Tree {
    match summand {
        Summand::Multiple(p, fact) => node("Multiple", [poly(p), numbered(fact)]),
        Summand::Product(scale, facts) => {
            let facts = list(facts.iter().map(numbered));
            node("Product", [integer(scale), facts])
        }
        Summand::Square(p) => node("Square", [poly(p)]),
    }
}

fn formula(whole: &Formula) -> Tree {
    let (head, parts) = match whole {
        Formula::Ge(p) => return node("Nonneg", [poly(p)]),
        Formula::Eq(p) => return node("Null", [poly(p)]),
        Formula::Ne(p) => return node("Nonnull", [poly(p)]),
        Formula::And(parts) => ("All", parts),
        Formula::Or(parts) => ("Any", parts),
    };
    let parts = parts.iter().map(formula).collect();
    node(head, [Tree::List(parts)])
}

fn polys(all: &[Poly]) -> Tree {
    list(all.iter().map(poly))
}

/// Reading numerals takes most of Coq's time, so each distinct term is written once.
fn poly(p: &Poly) -> Tree {
    let term = |(powers, coefficient): &_| node("Plus", [integer(coefficient), monomial(powers)]);
    Tree::Chain(p.terms().iter().map(|it| term(it).shared()).collect(), leaf("Nil").into())
}

fn monomial(monomial: &Monomial) -> Tree {
    monomial.powers().iter().rfold(leaf("One"), |rest, (var, exponent)| {
        node("Times", [numbered(var), numbered(exponent), rest])
    })
}

/// A count, or an index of any kind.
fn numbered(value: &impl ToString) -> Tree {
    leaf(value.to_string())
}
