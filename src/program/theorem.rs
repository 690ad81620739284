//! Theorems as the user states them.

use std::sync::Arc;

use super::{CheckedProcedure, Type};
use crate::algebra::{Condition, Expr, Int, ListExpr, Place, Relation, Value};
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
///
/// As written, each run is of a term. The prover reads some as runs of procedures.
#[derive(Clone, Debug)]
pub struct Statement<T = Term> {
    /// `Expr::Var` numbers these: the parameters, and then one for each name bound by an `∃`.
    pub variables: Vec<Variable>,
    /// The names of the `list ℤ` parameters that runs may end in. One that is also read as a value
    /// is among the variables too.
    pub lists: Vec<String>,
    pub hypotheses: Vec<Claim<T>>,
    pub claim: Claim<T>,
    /// The procedure, if this is [its contract](Statement::of_contract).
    pub contract: Option<Arc<CheckedProcedure>>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub sort: Sort,
    /// A parameter ranges over this type. A name bound by `∃` has that of the place where it stands.
    pub holds: Type,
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
pub enum Claim<T = Term> {
    Compare(Expr, Relation, Expr),
    /// A condition that has no other form here: a quantifier, or a relation between lists.
    Holds(Condition),
    Run(Run<T>),
    Exec(Exec),
    /// `f.arity = 5`
    Arity(Term, Relation, Int),
    Not(Box<Claim<T>>),
    And(Box<Claim<T>>, Box<Claim<T>>),
    Or(Box<Claim<T>>, Box<Claim<T>>),
    Implies(Box<Claim<T>>, Box<Claim<T>>),
    /// Each variable stands alone as an output of a run that is a conjunct of the body (inner `∃`
    /// aside), and no input of that run or an earlier one mentions it. So it has just one value.
    Exists(Vec<usize>, Box<Claim<T>>),
}

/// `‹term› inputs = outputs`
#[derive(Clone, Debug)]
pub struct Run<T = Term> {
    pub term: T,
    /// The front end has already filled closed lists with zeros, up to the arity.
    pub inputs: Vec<Expr>,
    pub outputs: Vec<Expr>,
    /// Which of the statement's `lists` both sides end in.
    pub tail: Option<usize>,
}

/// `‹p› inputs = outputs`, for a procedure that is not plain and stands alone. It is false unless
/// the inputs are of the parameters' types, and the run ends and keeps its promises.
#[derive(Clone, Debug)]
pub struct Exec {
    /// The procedure's term or its inverse, which serves only to name it.
    pub term: Term,
    /// One for each parameter, with as many dimensions. Any further ones are numbers.
    pub inputs: Vec<Item>,
    /// As many, and of the same kinds.
    pub outputs: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Number(Expr),
    List(ListExpr),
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

impl Variable {
    pub fn integer(name: impl Into<String>, sort: Sort) -> Variable {
        Variable { name: name.into(), sort, holds: Type::INTEGER }
    }

    /// Whether it ranges over this value.
    pub fn admits(&self, value: &Value) -> bool {
        self.holds.admits(value) && (self.sort != Sort::Nat || *value.number() >= Int::ZERO)
    }
}

impl Item {
    /// The value of a variable of this type.
    pub fn of(variable: usize, holds: &Type) -> Item {
        match holds.dimensions() {
            0 => Item::Number(Expr::Var(variable)),
            _ => Item::List(ListExpr::Of(Place::whole(variable))),
        }
    }

    /// The variable that it is, if it is one alone.
    pub fn variable(&self) -> Option<usize> {
        match self {
            Item::Number(Expr::Var(variable)) => Some(*variable),
            Item::List(ListExpr::Of(place)) if place.is_whole() => Some(place.variable),
            _ => None,
        }
    }

    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        match self {
            Item::Number(number) => number.walk(visit),
            Item::List(list) => list.walk(visit),
        }
    }

    fn rewrite(&self, replacement: &dyn Fn(&Expr) -> Option<Expr>) -> Item {
        match self {
            Item::Number(number) => Item::Number(number.rewrite(replacement)),
            Item::List(list) => Item::List(list.rewrite(replacement)),
        }
    }
}

impl Statement {
    /// Takes out of the variables each of the `lists` that is never read as a value, and numbers
    /// the rest again. So a front end may enter every `list ℤ` parameter in both.
    pub fn drop_unread_lists(&mut self, hints: &mut [Hint]) {
        let is_kept = |variable: &Variable| {
            variable.holds.dimensions() == 0 || !self.lists.contains(&variable.name)
        };
        let mut kept: Vec<bool> = self.variables.iter().map(is_kept).collect();
        if !kept.contains(&false) {
            return;
        }
        let mut read = |expr: &Expr| expr.variable().into_iter().for_each(|at| kept[at] = true);
        self.claims().for_each(|claim| claim.each_expression(&mut read));
        for hint in hints.iter() {
            match hint {
                Hint::Split(condition) => condition.walk(&mut read),
                Hint::Use { arguments, .. } => {
                    arguments.iter().flatten().for_each(|argument| argument.walk(&mut read));
                }
                Hint::Induct(parameter) => read(&Expr::Var(*parameter)),
            }
        }
        let count =
            |next: &mut usize, &kept| Some(std::mem::replace(next, *next + usize::from(kept)));
        let numbers: Vec<usize> = kept.iter().scan(0, count).collect();
        let renamed = |variable: usize| Expr::Var(numbers[variable]);
        self.hypotheses.iter_mut().chain([&mut self.claim]).for_each(|it| it.renumber(&numbers));
        for hint in hints {
            match hint {
                Hint::Split(condition) => *condition = condition.substitute(&renamed),
                Hint::Use { arguments, .. } => {
                    arguments.iter_mut().flatten().for_each(|it| *it = it.substitute(&renamed));
                }
                Hint::Induct(parameter) => *parameter = numbers[*parameter],
            }
        }
        let mut kept = kept.into_iter();
        self.variables.retain(|_| kept.next() == Some(true));
    }
}

impl<T> Statement<T> {
    /// How many of the variables are parameters.
    pub fn parameters(&self) -> usize {
        self.variables.iter().take_while(|variable| variable.sort != Sort::Output).count()
    }

    /// Those of the `lists` that are not among the variables.
    pub fn tails(&self) -> impl Iterator<Item = &String> {
        self.lists.iter().filter(|name| self.variables.iter().all(|it| it.name != **name))
    }

    /// The hypotheses, and then the claim.
    pub fn claims(&self) -> impl Iterator<Item = &Claim<T>> {
        self.hypotheses.iter().chain([&self.claim])
    }

    /// The same statement with a claim in the place of each run.
    pub fn map_runs<U>(&self, replace: &mut dyn FnMut(&Run<T>) -> Claim<U>) -> Statement<U> {
        Statement {
            variables: self.variables.clone(),
            lists: self.lists.clone(),
            hypotheses: self.hypotheses.iter().map(|claim| claim.map_runs(replace)).collect(),
            claim: self.claim.map_runs(replace),
            contract: self.contract.clone(),
        }
    }
}

impl<T> From<Condition> for Claim<T> {
    fn from(condition: Condition) -> Claim<T> {
        let inner = |condition: Box<Condition>| Box::new(Claim::from(*condition));
        match condition {
            Condition::Compare(a, relation, b) => Claim::Compare(a, relation, b),
            Condition::Not(a) => Claim::Not(inner(a)),
            Condition::And(a, b) => Claim::And(inner(a), inner(b)),
            Condition::Or(a, b) => Claim::Or(inner(a), inner(b)),
            Condition::Implies(a, b) => Claim::Implies(inner(a), inner(b)),
            Condition::Const(truth) => {
                let relation = if truth { Relation::Eq } else { Relation::Ne };
                Claim::Compare(Expr::constant(0), relation, Expr::constant(0))
            }
            Condition::Quantified(..) | Condition::Lists(..) => Claim::Holds(condition),
        }
    }
}

impl<T> Claim<T> {
    fn renumber(&mut self, numbers: &[usize]) {
        let renamed = |expr: &Expr| match expr {
            Expr::Var(variable) => Some(Expr::Var(numbers[*variable])),
            _ => None,
        };
        let rename = |expr: &mut Expr| *expr = expr.rewrite(&renamed);
        match self {
            Claim::Compare(a, _, b) => [a, b].into_iter().for_each(rename),
            Claim::Holds(condition) => *condition = condition.rewrite(&renamed),
            Claim::Run(run) => run.inputs.iter_mut().chain(&mut run.outputs).for_each(rename),
            Claim::Exec(Exec { inputs, outputs, .. }) => {
                inputs.iter_mut().chain(outputs).for_each(|item| *item = item.rewrite(&renamed));
            }
            Claim::Arity(..) => {}
            Claim::Not(a) => a.renumber(numbers),
            Claim::And(a, b) | Claim::Or(a, b) | Claim::Implies(a, b) => {
                a.renumber(numbers);
                b.renumber(numbers);
            }
            Claim::Exists(bound, body) => {
                bound.iter_mut().for_each(|variable| *variable = numbers[*variable]);
                body.renumber(numbers);
            }
        }
    }

    fn map_runs<U>(&self, replace: &mut dyn FnMut(&Run<T>) -> Claim<U>) -> Claim<U> {
        let mut inner = |claim: &Claim<T>| Box::new(claim.map_runs(replace));
        match self {
            Claim::Run(run) => replace(run),
            Claim::Compare(a, relation, b) => Claim::Compare(a.clone(), *relation, b.clone()),
            Claim::Holds(condition) => Claim::Holds(condition.clone()),
            Claim::Exec(exec) => Claim::Exec(exec.clone()),
            Claim::Arity(term, relation, n) => Claim::Arity(term.clone(), *relation, n.clone()),
            Claim::Not(a) => Claim::Not(inner(a)),
            Claim::And(a, b) => Claim::And(inner(a), inner(b)),
            Claim::Or(a, b) => Claim::Or(inner(a), inner(b)),
            Claim::Implies(a, b) => Claim::Implies(inner(a), inner(b)),
            Claim::Exists(bound, body) => Claim::Exists(bound.clone(), inner(body)),
        }
    }

    /// The runs that this claim says are so, each with the premises under which it does.
    pub fn asserted_runs(&self) -> Vec<(&Run<T>, Vec<&Claim<T>>)> {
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
            Claim::Holds(condition) => condition.walk(visit),
            Claim::Exec(run) => run.inputs.iter().chain(&run.outputs).for_each(|it| it.walk(visit)),
            _ => {}
        });
    }

    /// Calls `visit` on this claim and on every one inside it, from left to right.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Claim<T>)) {
        visit(self);
        match self {
            Claim::Compare(..) | Claim::Holds(_) | Claim::Arity(..) => {}
            Claim::Run(_) | Claim::Exec(_) => {}
            Claim::Not(inner) | Claim::Exists(_, inner) => inner.walk(visit),
            Claim::And(a, b) | Claim::Or(a, b) | Claim::Implies(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
        }
    }
}
