//! Proof objects: what the search hands to the kernel, and what a certificate prints.
//!
//! A proof assumes that the statement fails, and derives a contradiction. Steps refer to the
//! facts, definitions, runs and local lemmas of the [`Context`](super::Context) by their numbers.

use std::sync::Arc;

use super::{Definition, DefinitionId, FactId, Formula, LemmaId, Ranges, RunId, Statement};
use crate::algebra::{Int, Poly};
use crate::source::Span;
use crate::term::Term;

/// The proof of a statement.
#[derive(Clone, Debug)]
pub struct Proof {
    /// A parameter. The statement is then a local lemma wherever that parameter is nearer to 0.
    pub induction: Option<usize>,
    pub refutation: Refutation,
    /// The statement is computed at each point of these ranges, and the rest of the proof only
    /// shows that the parameters are [within](super::within) them.
    pub table: Option<Ranges>,
}

/// Steps after which the newest fact is [`Formula::falsehood`].
pub type Refutation = Vec<Step>;

#[derive(Clone, Debug)]
pub enum Step {
    /// Adds `p ≥ 0` where the sum is `factor·p + c` with `c < factor`, which rounds; or `p = 0`
    /// where the sum is `factor·p` and has only multiples of equations. The factor is positive.
    Derive { fact: Formula, factor: Int, sum: Vec<Summand> },
    /// Refutes each case of a fact in order, but for the case `keep`, which is then added.
    Cases { fact: FactId, keep: usize, others: Vec<Refutation> },
    /// Refutes the negation of a formula, and adds the formula.
    Have(Formula, Refutation),

    /// Gives a value a variable, unless it has one.
    Define(Definition),
    /// Adds what a definition's operator means.
    Unfold(DefinitionId),
    /// Adds that a `primrec` call reads its negative arguments as 0.
    Clamp(DefinitionId),
    /// Adds that two uses of one operator differ in an argument or have the same value.
    Congruent(DefinitionId, DefinitionId),

    /// Adds a lemma at these values of its parameters, other than the fixed ones.
    Instance(Lemma, Vec<Poly>),
    /// Adds a local lemma, whose first parameters are fixed at these values.
    Establish { statement: Arc<Statement>, fixed: Vec<Poly>, proof: Proof },

    /// Adds the inverse of a run that is known to succeed.
    Invert(RunId),
    /// Adds that two runs of one term differ in an input or have the same outputs.
    Agree(RunId, RunId),
    /// Refutes that a run fails, and adds it again as one that is known to succeed.
    Keep(RunId, Refutation),
    /// Puts a machine that evaluates a run's term on its inputs on top of the others.
    Start(RunId),
    /// Turns the top machine, which has no task left, into a run.
    Finish,
    /// Gives the outputs of the next task variables, unless a run has its term and inputs.
    Name,
    /// Does the next task by a run that has its code and inputs, and is known to succeed.
    Use(RunId),
    /// Takes this many steps, none of them at a loop, a choice, an `Add` or a `Local`.
    Advance(usize),
    /// Does an `Add`, or starts a `Local`.
    Evaluate,
    /// Ends a `Local`, and refutes that its promise is broken.
    Leave(Refutation),
    /// Refutes that the next task keeps its promise, and turns the top machine into a failed run.
    Fail(Refutation),
    /// Puts a `;;` in the place of the next tasks, which are its parts and start at one wire.
    Group(Term),
    /// Subtracts from a wire the left side of a fact `p = 0`.
    Rewrite { wire: usize, fact: FactId },
    /// Takes arm 0, 1 or 2 of an `If`, and refutes that the sign selects a different term.
    Branch(usize, Refutation),
    /// Passes an `It`, and refutes that its count is positive.
    Skip(Refutation),
    /// Takes one round out of an `It`, and refutes that its count is not positive.
    Peel(Round, Refutation),
}

/// A polynomial that cannot be negative.
#[derive(Clone, Debug)]
pub enum Summand {
    /// Any polynomial times the left side of a fact `p = 0`.
    Multiple(Poly, FactId),
    /// A natural number times the left sides of facts `p ≥ 0`.
    Product(Int, Vec<FactId>),
    Square(Poly),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lemma {
    Theorem(Citation),
    Local(LemmaId),
}

/// A statement from outside a proof. A proof cites only those that are less than its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Citation {
    /// That a procedure's term agrees with it. The procedure is given as in `Name::declared`.
    Agreement { procedure: Span, backwards: bool },
    /// By its place in `Program::theorems`.
    Theorem(usize, Form),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Form {
    /// What the theorem says.
    Stated,
    /// The same of the procedures' terms. Only a theorem with a run of a procedure has this form.
    OfTerms,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    First,
    Last,
}

impl Citation {
    /// Its place in `Program::theorems`, if it has one.
    pub fn theorem(self) -> Option<usize> {
        if let Citation::Theorem(number, _) = self { Some(number) } else { None }
    }
}

impl Step {
    /// The refutations inside this step.
    pub fn refutations(&self) -> &[Refutation] {
        match self {
            Step::Cases { others, .. } => others,
            Step::Have(_, inner)
            | Step::Branch(_, inner)
            | Step::Skip(inner)
            | Step::Keep(_, inner)
            | Step::Leave(inner)
            | Step::Fail(inner)
            | Step::Peel(_, inner)
            | Step::Establish { proof: Proof { refutation: inner, .. }, .. } => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }
}

impl Proof {
    /// What this proof cites, in rising order.
    pub fn cited(&self) -> Vec<Citation> {
        let (mut cited, mut pending) = (Vec::new(), vec![&self.refutation]);
        while let Some(steps) = pending.pop() {
            for step in steps {
                if let Step::Instance(Lemma::Theorem(index), _) = step {
                    cited.push(*index);
                }
                pending.extend(step.refutations());
            }
        }
        cited.sort_unstable();
        cited.dedup();
        cited
    }
}
