//! Expressions as sums, and binding the variables that stand in for indices.

use crate::algebra::{Condition, Expr, Fold, Int, Operator, Place, Range};

/// A value that is not known. No candidate that has it is in scope.
pub const UNKNOWN: usize = usize::MAX;

/// The index of a round.
pub const ROUND: usize = usize::MAX - 1;

/// Stands for the index of a cell in this dimension.
pub fn index(dimension: usize) -> usize {
    usize::MAX - 2 - dimension
}

/// A sum of multiples of expressions that are no sums.
#[derive(Clone, Default)]
pub struct Linear {
    pub terms: Vec<(Expr, Int)>,
    pub constant: Int,
}

impl Linear {
    pub fn of(expr: &Expr) -> Linear {
        let mut sum = Linear::default();
        sum.add(expr, &Int::ONE);
        sum.terms.retain(|term| !term.1.is_zero());
        sum
    }

    fn add(&mut self, expr: &Expr, factor: &Int) {
        match expr {
            Expr::Const(value) => self.constant += value * factor,
            Expr::Neg(a) => self.add(a, &-factor),
            Expr::Promised(_, a) => self.add(a, factor),
            Expr::Add(a, b) => [a, b].into_iter().for_each(|part| self.add(part, factor)),
            Expr::Sub(a, b) => {
                self.add(a, factor);
                self.add(b, &-factor);
            }
            Expr::Mul(a, b) if let Expr::Const(by) = &**a => self.add(b, &(factor * by)),
            Expr::Mul(a, b) if let Expr::Const(by) = &**b => self.add(a, &(factor * by)),
            _ => match self.terms.iter_mut().find(|term| term.0 == *expr) {
                Some(term) => term.1 += factor,
                None => self.terms.push((expr.clone(), factor.clone())),
            },
        }
    }

    /// Removes the multiple of this term, and gives its factor.
    pub fn take(&mut self, term: &Expr) -> Int {
        let at = self.terms.iter().position(|it| it.0 == *term);
        at.map_or(Int::ZERO, |at| self.terms.remove(at).1)
    }

    pub fn expr(&self) -> Expr {
        let multiple = |(term, factor): &(Expr, Int)| match *factor == Int::ONE {
            true => term.clone(),
            false => Expr::Const(factor.clone()) * term.clone(),
        };
        let constant = (!self.constant.is_zero()).then(|| Expr::Const(self.constant.clone()));
        self.terms
            .iter()
            .map(multiple)
            .chain(constant)
            .reduce(|a, b| a + b)
            .unwrap_or(Expr::constant(0))
    }
}

/// With like terms gathered, in its indices too.
pub fn tidy(expr: &Expr) -> Expr {
    let cell = |part: &Expr| match part {
        Expr::Cell(place) => {
            Some(Place { indices: place.indices.iter().map(tidy).collect(), ..*place }.read())
        }
        _ => None,
    };
    Linear::of(&expr.rewrite(&cell)).expr()
}

pub fn plus(expr: &Expr, constant: i32) -> Expr {
    tidy(&(expr.clone() + Expr::constant(constant)))
}

pub fn mentions(expr: &Expr, test: impl Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    expr.walk(&mut |part| found |= test(part));
    found
}

pub fn has(expr: &Expr, variable: usize) -> bool {
    mentions(expr, |part| part.variable() == Some(variable))
}

pub fn replacing<'a>(old: &'a Expr, new: &'a Expr) -> impl Fn(&Expr) -> Option<Expr> + 'a {
    move |part| (part == old).then(|| new.clone())
}

/// As a variable of this width takes it.
pub fn wrapped(width: Option<usize>, value: Expr) -> Expr {
    width
        .into_iter()
        .fold(value, |value, width| Operator::Mod.of([value, Expr::Const(Int::ONE << width)]))
}

const MARK: Expr = Expr::Bound(usize::MAX);

fn marked_as_innermost(depth: usize, bound: usize) -> Expr {
    Expr::Bound(if bound == usize::MAX { depth } else { bound })
}

/// `∀ variable in from..to, body`
pub fn for_all(variable: usize, from: Expr, to: Expr, body: &Condition) -> Condition {
    let body = body.rewrite(&replacing(&Expr::Var(variable), &MARK));
    Condition::everywhere(from, to, body.map_bound(0, &marked_as_innermost))
}

/// `∑ variable in from..to, body`, or the product.
pub fn fold(fold: Fold, variable: usize, from: Expr, to: Expr, body: &Expr) -> Expr {
    let body = body.rewrite(&replacing(&Expr::Var(variable), &MARK));
    Expr::Fold(fold, Range::new(from, to), body.map_bound(0, &marked_as_innermost).into())
}

/// What has been added to `start`, or multiplied into it, to give `value`, up to any modulus.
pub fn change(how: Fold, value: &Expr, start: &Expr) -> Option<Expr> {
    let inner = |part: &Expr| change(how, part, start);
    Some(match (how, value) {
        _ if value == start => Expr::constant(i32::from(how == Fold::Product)),
        (Fold::Sum, Expr::Add(a, b)) => tidy(&(inner(a)? + (**b).clone())),
        (Fold::Sum, Expr::Sub(a, b)) => tidy(&(inner(a)? - (**b).clone())),
        (Fold::Product, Expr::Mul(a, b)) => tidy(&(inner(a)? * (**b).clone())),
        (_, Expr::Apply(Operator::Mod, operands)) => inner(&operands[0])?,
        (_, Expr::If(test, a, b)) => Expr::choose((**test).clone(), inner(a)?, inner(b)?),
        _ => return None,
    })
}

/// `total` under the modulus that `value` has, if any.
pub fn reduced_as(value: &Expr, total: Expr) -> Expr {
    match value {
        Expr::Apply(Operator::Mod, operands) => Operator::Mod.of([total, operands[1].clone()]),
        Expr::If(_, a, _) if matches!(**a, Expr::Apply(Operator::Mod, _)) => reduced_as(a, total),
        Expr::If(_, _, b) => reduced_as(b, total),
        _ => total,
    }
}

/// Calls `visit` on the two sides of each comparison outside quantifiers.
pub fn each_comparison(condition: &Condition, visit: &mut dyn FnMut(&Expr, &Expr)) {
    match condition {
        Condition::Compare(a, _, b) => visit(a, b),
        Condition::Not(a) => each_comparison(a, visit),
        Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
            each_comparison(a, visit);
            each_comparison(b, visit);
        }
        _ => {}
    }
}
