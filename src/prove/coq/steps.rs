//! Proof objects as the steps of `theories/Checker/Check.v`.

use super::data::{Data, number, optional};
use super::phrase::Phrase;
use crate::algebra::{Monomial, Poly};
use crate::prove::kernel::{Citation, Definition, Formula, Lemma, Round, Step, Summand};
use crate::term::Term;

/// The level of `&`, which joins steps.
const THEN: u8 = 62;

impl Data<'_> {
    /// Coq's checker starts with the `cited` theorems, in rising order, as its first lemmas.
    pub fn refutation(&mut self, steps: &[Step], cited: &[Citation]) -> Phrase {
        let steps: Vec<_> = steps.iter().map(|step| self.step(step, cited)).collect();
        let joined = steps.into_iter().rev().reduce(|b, a| self.shorten(a.right(THEN, "&", &b)));
        joined.unwrap_or_else(|| Phrase::atom("Done"))
    }

    fn step(&mut self, step: &Step, cited: &[Citation]) -> Phrase {
        let mut inner: Vec<_> =
            step.refutations().iter().map(|r| self.refutation(r, cited)).collect();
        let (head, mut arguments) = match step {
            Step::Derive { fact, factor, sum } => {
                let sum = sum.iter().map(|summand| self.summand(summand)).collect();
                ("Derive", vec![self.formula(fact), Phrase::integer(factor), self.list(sum)])
            }
            Step::Cases { fact, keep, others } => {
                // Any number past the last case keeps none.
                let keep = number(*keep.min(&others.len()));
                ("Cases", vec![number(fact), keep, self.list(std::mem::take(&mut inner))])
            }
            Step::Have(fact, _) => ("Have", vec![self.formula(fact)]),
            Step::Define(definition) => ("Define", vec![self.definition(definition)]),
            Step::Unfold(index) => ("Unfold", vec![number(index)]),
            Step::Clamp(index) => ("Clamp", vec![number(index)]),
            Step::Congruent(a, b) => ("Congruent", vec![number(a), number(b)]),
            Step::Instance(lemma, arguments) => {
                let index = match *lemma {
                    Lemma::Theorem(theorem) => cited.partition_point(|&other| other < theorem),
                    Lemma::Local(index) => cited.len() + index.index(),
                };
                ("Cite", vec![number(index), self.polys(arguments)])
            }
            Step::Establish { statement, fixed, proof } => {
                let statement = self.statement(statement, false);
                ("Establish", vec![statement, self.polys(fixed), optional(proof.induction)])
            }
            Step::Invert(run) => ("Invert", vec![number(run)]),
            Step::Agree(a, b) => ("Agree", vec![number(a), number(b)]),
            Step::Start(run) => ("Start", vec![number(run)]),
            Step::Keep(run, _) => ("Keep", vec![number(run)]),
            Step::Evaluate => ("Evaluate", vec![]),
            Step::Leave(_) => ("Leave", vec![]),
            Step::Fail(_) => ("Fail", vec![]),
            Step::Finish => ("Finish", vec![]),
            Step::Name => ("Name", vec![]),
            Step::Use(run) => ("Use", vec![number(run)]),
            Step::Advance(count) => ("Advance", vec![number(count)]),
            Step::Group(chain) => ("Group", vec![self.term(chain)]),
            Step::Rewrite { wire, fact } => ("Replace", vec![number(wire), number(fact)]),
            Step::Branch(arm, _) => ("Branch", vec![number(arm)]),
            Step::Skip(_) => ("Skip", vec![]),
            Step::Peel(round, _) => {
                ("Peel", vec![number(*round == Round::First), self.term(&Term::su())])
            }
        };
        arguments.append(&mut inner);
        self.node(head, arguments)
    }

    fn summand(&mut self, summand: &Summand) -> Phrase {
        match summand {
            Summand::Multiple(p, fact) => Phrase::apply("Multiple", [self.poly(p), number(fact)]),
            Summand::Product(scale, facts) => {
                let facts = self.list(facts.iter().map(number).collect());
                Phrase::apply("Product", [Phrase::integer(scale), facts])
            }
            Summand::Square(p) => Phrase::apply("Square", [self.poly(p)]),
        }
    }

    fn definition(&mut self, definition: &Definition) -> Phrase {
        match definition {
            Definition::Apply(operator, arguments) => {
                Phrase::apply("Applied", [self.operator(operator), self.polys(arguments)])
            }
            Definition::Choose(test, a, b) => {
                Phrase::apply("Chosen", [self.formula(test), self.poly(a), self.poly(b)])
            }
        }
    }

    fn formula(&mut self, formula: &Formula) -> Phrase {
        let (head, parts) = match formula {
            Formula::Ge(p) => return Phrase::apply("Nonneg", [self.poly(p)]),
            Formula::Eq(p) => return Phrase::apply("Null", [self.poly(p)]),
            Formula::Ne(p) => return Phrase::apply("Nonnull", [self.poly(p)]),
            Formula::And(parts) => ("All", parts),
            Formula::Or(parts) => ("Any", parts),
        };
        let parts = parts.iter().map(|part| self.formula(part)).collect();
        Phrase::apply(head, [self.list(parts)])
    }

    fn polys(&mut self, polys: &[Poly]) -> Phrase {
        let polys = polys.iter().map(|p| self.poly(p)).collect();
        self.list(polys)
    }

    /// Reading numerals takes most of Coq's time, so each distinct term is written once.
    fn poly(&mut self, p: &Poly) -> Phrase {
        p.terms().iter().rfold(Phrase::atom("Nil"), |rest, (powers, coefficient)| {
            let term = Phrase::apply("Plus", [Phrase::integer(coefficient), monomial(powers)]);
            let term = self.share(term);
            self.node(&term.text, [rest])
        })
    }
}

fn monomial(monomial: &Monomial) -> Phrase {
    monomial.powers().iter().rfold(Phrase::atom("One"), |rest, (var, exponent)| {
        Phrase::apply("Times", [number(var), number(exponent), rest])
    })
}
