//! The rules, each of which gives a formula that is true whatever the variables hold.

use std::sync::Arc;

use super::{Atom, Law};
use crate::algebra::{
    Body, Condition, Expr, Fold, Function, ListExpr, ListRelation, Operator, Place, Quantifier,
    Range, Relation,
};
use crate::limits::Meter;
use crate::prove::kernel::Rejection;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// What a `∀` says at an index, or what an index says of an `∃`. Of a `permutation`, that this
    /// value is counted equally often.
    Instance(Condition, Expr),
    /// Takes a new variable for the least index at which a `∀` fails or an `∃` holds, if there is
    /// one. That it is the least is induction. For a `permutation`, it is a value that refutes it.
    Witness(Condition),
    /// One step of what something means.
    Unfold(Atom),
    /// Equal operands give equal values. For a sum or a product, the operands include every term.
    Congruent(Expr, Expr),
    /// A sum or a product, in two parts that meet at this index.
    Split(Expr, Expr),
    /// The value of an expression with no variables.
    Compute(Expr),
    Law(Law, Box<[Expr; 3]>),
}

impl Rule {
    /// Calls `visit` on every expression in it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        let (conditions, exprs) = self.parts();
        conditions.iter().for_each(|condition| condition.walk(visit));
        exprs.iter().for_each(|expr| expr.walk(visit));
    }

    fn parts(&self) -> (Vec<&Condition>, Vec<&Expr>) {
        match self {
            Rule::Instance(condition, index) => (vec![condition], vec![index]),
            Rule::Witness(condition) | Rule::Unfold(Atom::Truth(condition)) => {
                (vec![condition], vec![])
            }
            Rule::Unfold(Atom::Number(expr)) | Rule::Compute(expr) => (vec![], vec![expr]),
            Rule::Congruent(a, b) | Rule::Split(a, b) => (vec![], vec![a, b]),
            Rule::Law(_, operands) => (vec![], operands.iter().collect()),
        }
    }
}

pub struct Rules<'a> {
    dimensions: &'a [usize],
    /// Those of the goal, and then the witnesses so far, which are numbers.
    pub variables: usize,
}

impl<'a> Rules<'a> {
    pub fn new(dimensions: &'a [usize]) -> Rules<'a> {
        Rules { dimensions, variables: dimensions.len() }
    }

    pub fn apply(&mut self, rule: &Rule, meter: &mut Meter) -> Result<Condition, Rejection> {
        // A variable that was used before it was made would not be free to take any value.
        let (mut size, mut is_scoped) = (0, true);
        rule.walk(&mut |expr| {
            size += 1;
            is_scoped &= self.is_well_formed(expr);
        });
        let (conditions, exprs) = rule.parts();
        meter.spend(size)?;
        if !is_scoped
            || !conditions.iter().all(|it| it.is_closed())
            || !exprs.iter().all(|it| it.is_closed())
        {
            return Err(Rejection::Invalid("a variable is out of scope, or of the wrong type"));
        }
        let formula = match rule {
            Rule::Instance(condition, index) => self.instance(condition, index),
            Rule::Witness(condition) => self.witness(condition),
            Rule::Unfold(Atom::Number(expr)) => unfold(expr),
            Rule::Unfold(Atom::Truth(condition)) => self.unfold_equality(condition),
            Rule::Congruent(a, b) => congruent(a, b),
            Rule::Split(fold, middle) => split(fold, middle),
            Rule::Compute(expr) => {
                let mut is_constant = true;
                expr.walk(&mut |part| is_constant &= part.variable().is_none());
                let value = is_constant.then(|| expr.eval(&[], meter)).transpose()?;
                value.map(|value| expr.clone().equals(Expr::Const(value)))
            }
            Rule::Law(law, operands) => Some(law.at(operands)),
        };
        formula.ok_or(Rejection::Invalid("the rule does not apply"))
    }

    /// A fact that spoke of a witness would say something of it before it is chosen.
    pub fn require_scoped(&self, fact: &Condition) -> Result<(), Rejection> {
        let mut is_scoped = fact.is_closed();
        fact.walk(&mut |expr| is_scoped &= expr.variable().is_none_or(|it| it < self.variables));
        if is_scoped { Ok(()) } else { Err(Rejection::Invalid("a variable is out of scope")) }
    }

    /// Of this expression itself, its operands aside.
    fn is_well_formed(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Var(variable) => self.depth(&Place::whole(*variable)) == Some(0),
            Expr::Cell(place) => !place.is_whole() && self.depth(place) == Some(0),
            Expr::Length(place) => self.depth(place).is_some_and(|depth| depth > 0),
            Expr::Apply(operator, operands) => operator.arity() == operands.len(),
            _ => true,
        }
    }

    /// How many more indices lead to a number.
    fn depth(&self, place: &Place) -> Option<usize> {
        let dimensions = self.dimensions.get(place.variable).copied().unwrap_or(0);
        dimensions.checked_sub(place.indices.len()).filter(|_| place.variable < self.variables)
    }

    fn instance(&self, condition: &Condition, index: &Expr) -> Option<Condition> {
        Some(match condition {
            Condition::Quantified(Quantifier::All, range, body) => {
                (condition.clone() & range.contains(index)).implies(body.at(index))
            }
            Condition::Quantified(Quantifier::Exists, range, body) => {
                (range.contains(index) & body.at(index)).implies(condition.clone())
            }
            _ => condition.clone().implies(self.equally_often(condition, index)?),
        })
    }

    fn witness(&mut self, condition: &Condition) -> Option<Condition> {
        let new = Expr::Var(self.variables);
        let formula = match condition {
            Condition::Quantified(quantifier, range, body) => {
                let earlier = Range::new(range.from.clone(), new.clone());
                let earlier = Condition::Quantified(*quantifier, earlier, body.clone());
                match quantifier {
                    Quantifier::All => {
                        condition.clone() | (range.contains(&new) & (!body.at(&new) & earlier))
                    }
                    Quantifier::Exists => {
                        !condition.clone() | (range.contains(&new) & (body.at(&new) & !earlier))
                    }
                }
            }
            _ => condition.clone() | !self.equally_often(condition, &new)?,
        };
        self.variables += 1;
        Some(formula)
    }

    /// For a `permutation` of two lists of numbers.
    fn equally_often(&self, condition: &Condition, value: &Expr) -> Option<Condition> {
        let Condition::Lists(ListRelation::Permutation, a, b) = condition else { return None };
        let is_flat = |list: &ListExpr| match list {
            ListExpr::Of(place) => self.depth(place) == Some(1),
            ListExpr::Numbers(_) => true,
            ListExpr::Rows(_) => false,
        };
        (is_flat(a) && is_flat(b)).then(|| count(a, value).equals(count(b, value)))
    }

    /// Equal lists are equally long, and have equal items. So are permutations equally long.
    fn unfold_equality(&self, condition: &Condition) -> Option<Condition> {
        let Condition::Lists(relation, a, b) = condition else { return None };
        let lengths = length(a).equals(length(b));
        if *relation == ListRelation::Permutation {
            return Some(condition.clone().implies(lengths));
        }
        let same = |at: Expr| match (self.item(a, &at)?, self.item(b, &at)?) {
            (Ok(a), Ok(b)) => Some(a.equals(b)),
            (Err(a), Err(b)) => Some(Condition::Lists(ListRelation::Equal, a, b)),
            _ => None,
        };
        let items = match [a, b].map(written_length) {
            [None, None] => {
                Condition::everywhere(Expr::constant(0), length(a), same(Expr::Bound(0))?)
            }
            [first, second] => {
                let count = first.into_iter().chain(second).min()?;
                Condition::all(
                    (0..count).map(|at| same(Expr::constant(at))).collect::<Option<Vec<_>>>()?,
                )
            }
        };
        Some(condition.clone().iff(lengths & items))
    }

    /// A number, or else a row. A list that is written out takes only a constant.
    fn item(&self, list: &ListExpr, at: &Expr) -> Option<Result<Expr, ListExpr>> {
        let position = || if let Expr::Const(at) = at { usize::try_from(at).ok() } else { None };
        Some(match list {
            ListExpr::Of(place) if self.depth(place)? == 1 => {
                Ok(Expr::Cell(place.item(at.clone())))
            }
            ListExpr::Of(place) => Err(ListExpr::Of(place.item(at.clone()))),
            ListExpr::Numbers(numbers) => Ok(numbers.get(position()?)?.clone()),
            ListExpr::Rows(rows) => Err(rows.get(position()?)?.clone()),
        })
    }
}

fn written_length(list: &ListExpr) -> Option<usize> {
    match list {
        ListExpr::Of(_) => None,
        ListExpr::Numbers(numbers) => Some(numbers.len()),
        ListExpr::Rows(rows) => Some(rows.len()),
    }
}

fn length(list: &ListExpr) -> Expr {
    match list {
        ListExpr::Of(place) => Expr::Length(place.clone()),
        _ => Expr::constant(written_length(list).unwrap_or(0)),
    }
}

/// How often a list of numbers holds the value.
fn count(list: &ListExpr, value: &Expr) -> Expr {
    let is_it =
        |item: Expr| Expr::choose(item.equals(value.clone()), Expr::constant(1), Expr::constant(0));
    match list {
        ListExpr::Of(place) => {
            let (range, item) =
                (Range::new(Expr::constant(0), length(list)), place.item(Expr::Bound(0)));
            Expr::Fold(Fold::Sum, range, Box::new(is_it(Expr::Cell(item))))
        }
        _ => list
            .operands()
            .into_iter()
            .rfold(Expr::constant(0), |rest, it| is_it(it.clone()) + rest),
    }
}

fn unfold(expr: &Expr) -> Option<Condition> {
    let is = |value: Expr| expr.clone().equals(value);
    let cases = |test: Condition, yes, no| test.clone().implies(is(yes)) & (!test).implies(is(no));
    // What is read out of range is 0.
    let missing = |place: &Place| {
        let (last, outer) = place.indices.split_last()?;
        let length = Expr::Length(Place { variable: place.variable, indices: outer.to_vec() });
        Some(Range::new(Expr::constant(0), length).contains(last) | is(Expr::constant(0)))
    };
    Some(match expr {
        Expr::If(test, yes, no) => cases((**test).clone(), (**yes).clone(), (**no).clone()),
        Expr::Promised(_, operand) => is((**operand).clone()),
        Expr::Cell(place) => missing(place)?,
        Expr::Length(place) => {
            let is_natural = Expr::constant(0).compare(Relation::Le, expr.clone());
            is_natural & missing(place).unwrap_or(Condition::Const(true))
        }
        Expr::Fold(fold, range, body) => {
            let last = range.to.clone() - Expr::constant(1);
            let rest =
                Expr::Fold(*fold, Range::new(range.from.clone(), last.clone()), body.clone());
            let unit = Expr::constant(u8::from(*fold == Fold::Product));
            let has_terms = range.from.clone().compare(Relation::Lt, range.to.clone());
            cases(has_terms, joined(*fold, rest, body.at(&last)), unit)
        }
        Expr::Apply(Operator::Call(function), operands) => is(call(function, operands)),
        _ => return None,
    })
}

fn joined(fold: Fold, a: Expr, b: Expr) -> Expr {
    if fold == Fold::Sum { a + b } else { a * b }
}

/// A function's equations at these arguments.
fn call(function: &Arc<Function>, operands: &[Expr]) -> Expr {
    let natural = |value: &Expr| Operator::Max.of([value.clone(), Expr::constant(0)]);
    let at_most =
        |at: usize, bound: usize| operands[at].clone().compare(Relation::Le, Expr::constant(bound));
    let with = |operands: &[Expr], at: usize, value: Expr| {
        let mut operands = operands.to_vec();
        operands[at] = value;
        operands
    };
    let back = |at: usize, by: usize| operands[at].clone() - Expr::constant(by);
    let given =
        |body: &Expr, values: Vec<Expr>| body.substitute(&|variable| values[variable].clone());
    let naturals = || operands.iter().map(natural).collect::<Vec<_>>();
    match &function.body {
        Body::Formula(body) => given(body, operands.to_vec()),
        Body::Direct(body) => given(body, naturals()),
        Body::Recursive { on, base, step } => {
            let earlier = Operator::Call(function.clone()).of(with(operands, *on, back(*on, 1)));
            let step = given(step, [with(&naturals(), *on, back(*on, 1)), vec![earlier]].concat());
            Expr::choose(
                at_most(*on, 0),
                given(base, with(&naturals(), *on, Expr::constant(0))),
                step,
            )
        }
        Body::Member(recurrence, member) => {
            let (on, equations) = (recurrence.on, &recurrence.members[*member]);
            let mut values = with(operands, on, back(on, equations.bases.len()));
            for by in 1..=recurrence.order() {
                values.extend((0..recurrence.members.len()).map(|other| {
                    Operator::Call(function.sibling(other)).of(with(operands, on, back(on, by)))
                }));
            }
            let bases = equations.bases.iter().enumerate();
            bases.rfold(given(&equations.step, values), |later, (at, base)| {
                Expr::choose(
                    at_most(on, at),
                    given(base, with(operands, on, Expr::constant(0))),
                    later,
                )
            })
        }
    }
}

fn congruent(a: &Expr, b: &Expr) -> Option<Condition> {
    let equal = |left: &[Expr], right: &[Expr]| {
        let pairs = left.iter().zip(right).map(|(a, b)| a.clone().equals(b.clone()));
        (left.len() == right.len()).then(|| Condition::all(pairs))
    };
    let premise = match (a, b) {
        (Expr::Apply(f, left), Expr::Apply(g, right)) if f == g => equal(left, right)?,
        (Expr::Cell(p), Expr::Cell(q)) | (Expr::Length(p), Expr::Length(q))
            if p.variable == q.variable =>
        {
            equal(&p.indices, &q.indices)?
        }
        (Expr::Fold(f, first, left), Expr::Fold(g, second, right)) if f == g => {
            let terms = (**left).clone().equals((**right).clone());
            first.from.clone().equals(second.from.clone())
                & (first.to.clone().equals(second.to.clone())
                    & Condition::everywhere(first.from.clone(), first.to.clone(), terms))
        }
        _ => return None,
    };
    Some(premise.implies(a.clone().equals(b.clone())))
}

fn split(whole: &Expr, middle: &Expr) -> Option<Condition> {
    let Expr::Fold(fold, range, body) = whole else { return None };
    let (from, to) = (range.from.clone(), range.to.clone());
    let between = from.clone().compare(Relation::Le, middle.clone())
        & middle.clone().compare(Relation::Le, to.clone());
    let [first, second] = [Range::new(from, middle.clone()), Range::new(middle.clone(), to)]
        .map(|range| Expr::Fold(*fold, range, body.clone()));
    Some(between.implies(whole.clone().equals(joined(*fold, first, second))))
}
