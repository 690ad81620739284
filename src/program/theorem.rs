//! Theorems as the user states them.

use crate::algebra::{Condition, Expr, Int, Relation};
use crate::source::Span;
use crate::term::Term;

#[derive(Clone, Debug)]
pub struct Theorem {
    pub name: String,
    pub doc: Option<String>,
    /// From the keyword to the end of the claim.
    pub span: Span,
    pub origin: Origin,
    /// Or why it is skipped: a Lean lemma may lie outside the language.
    pub statement: Result<Statement, String>,
    pub hints: Vec<Hint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Proved by the project's tests, and taken as a lemma without a new proof.
    Library,
    /// In a file that the user named.
    File,
    /// In an imported file. It is proved when a proof wants it.
    Import,
    /// Stated by a compiler about a term that it built. It is proved when a proof wants it.
    Compiler,
}

/// For all values of the parameters, the hypotheses imply the claim.
#[derive(Clone, Debug)]
pub struct Statement {
    /// `Expr::Var` numbers these: the parameters, and then one for each name bound by an `∃`.
    pub variables: Vec<Variable>,
    /// The names of the `list ℤ` parameters.
    pub lists: Vec<String>,
    pub hypotheses: Vec<Claim>,
    pub claim: Claim,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub sort: Sort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A parameter that is at least 0.
    Nat,
    /// Any other parameter.
    Int,
    /// Bound by `∃`. The front end adds `0 ≤ x` to the claim for `∃ x : ℕ`.
    Output,
}

#[derive(Clone, Debug)]
pub enum Claim {
    Compare(Expr, Relation, Expr),
    Run(Run),
    /// `f.arity = 5`
    Arity(Term, Relation, Int),
    Not(Box<Claim>),
    And(Box<Claim>, Box<Claim>),
    Or(Box<Claim>, Box<Claim>),
    Implies(Box<Claim>, Box<Claim>),
    /// Each variable stands alone as an output of a run that is a conjunct of the body (inner `∃`
    /// aside), and no input of that run or an earlier one mentions it. So it has just one value.
    Exists(Vec<usize>, Box<Claim>),
}

/// `‹term› inputs = outputs`
#[derive(Clone, Debug)]
pub struct Run {
    pub term: Term,
    /// The front end has already filled closed lists with zeros, up to the arity.
    pub inputs: Vec<Expr>,
    pub outputs: Vec<Expr>,
    /// Which of the statement's `lists` both sides end in.
    pub tail: Option<usize>,
}

/// Advice to the search, written after `:= by`. Its expressions use only the parameters.
#[derive(Clone, Debug)]
pub enum Hint {
    /// `split c`: prove the claim once where `c` holds, and once where it does not.
    Split(Condition),
    /// `use lemma` or `use lemma(a, b)`, with the lemma's place in `Program::theorems`.
    Use { theorem: usize, arguments: Option<Vec<Expr>> },
    /// `induct n`
    Induct(usize),
}

impl Statement {
    /// How many of the variables are parameters.
    pub fn parameters(&self) -> usize {
        self.variables.iter().take_while(|variable| variable.sort != Sort::Output).count()
    }

    /// The hypotheses, and then the claim.
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.hypotheses.iter().chain([&self.claim])
    }

    /// The same statement with a claim in the place of each run.
    pub fn map_runs(&self, replace: &mut dyn FnMut(&Run) -> Claim) -> Statement {
        Statement {
            variables: self.variables.clone(),
            lists: self.lists.clone(),
            hypotheses: self.hypotheses.iter().map(|claim| claim.map_runs(replace)).collect(),
            claim: self.claim.map_runs(replace),
        }
    }
}

impl Claim {
    fn map_runs(&self, replace: &mut dyn FnMut(&Run) -> Claim) -> Claim {
        let mut inner = |claim: &Claim| Box::new(claim.map_runs(replace));
        match self {
            Claim::Run(run) => replace(run),
            Claim::Compare(..) | Claim::Arity(..) => self.clone(),
            Claim::Not(a) => Claim::Not(inner(a)),
            Claim::And(a, b) => Claim::And(inner(a), inner(b)),
            Claim::Or(a, b) => Claim::Or(inner(a), inner(b)),
            Claim::Implies(a, b) => Claim::Implies(inner(a), inner(b)),
            Claim::Exists(bound, body) => Claim::Exists(bound.clone(), inner(body)),
        }
    }

    /// The runs that this claim says are so, each with the premises under which it does.
    pub fn asserted_runs(&self) -> Vec<(&Run, Vec<&Claim>)> {
        match self {
            Claim::Run(run) => vec![(run, vec![])],
            Claim::And(a, b) => [a.asserted_runs(), b.asserted_runs()].concat(),
            Claim::Exists(_, body) => body.asserted_runs(),
            Claim::Implies(premise, conclusion) => {
                let mut runs = conclusion.asserted_runs();
                runs.iter_mut().for_each(|(_, premises)| premises.insert(0, premise));
                runs
            }
            _ => vec![],
        }
    }

    /// Calls `visit` on every expression in this claim, and on every one inside it.
    pub fn each_expression(&self, visit: &mut dyn FnMut(&Expr)) {
        self.walk(&mut |part| match part {
            Claim::Compare(a, _, b) => [a, b].into_iter().for_each(|expr| expr.walk(visit)),
            Claim::Run(run) => {
                run.inputs.iter().chain(&run.outputs).for_each(|expr| expr.walk(visit))
            }
            _ => {}
        });
    }

    /// Calls `visit` on this claim and on every one inside it, from left to right.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Claim)) {
        visit(self);
        match self {
            Claim::Compare(..) | Claim::Run(_) | Claim::Arity(..) => {}
            Claim::Not(inner) | Claim::Exists(_, inner) => inner.walk(visit),
            Claim::And(a, b) | Claim::Or(a, b) | Claim::Implies(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
        }
    }
}
