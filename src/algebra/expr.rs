//! Expressions and conditions, as theorems, procedures and `primrec` equations write them.

use std::sync::Arc;

use super::Function;
use super::integer::{self, Int};
use crate::limits::{Limit, Meter};

/// Variables are numbers, and whoever holds the expression holds their names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Const(Int),
    Var(usize),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Pow(Box<Expr>, u32),
    Apply(Operator, Vec<Expr>),
    If(Box<Condition>, Box<Expr>, Box<Expr>),
}

/// What is not a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Div,
    Mod,
    Sqrt,
    Abs,
    Min,
    Max,
    /// The `-` of `primrec` bodies, which stops at 0.
    Monus,
    Mkpair,
    /// `(unpair n).1`
    First,
    /// `(unpair n).2`
    Second,
    Call(Arc<Function>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Compare(Expr, Relation, Expr),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
    Implies(Box<Condition>, Box<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Expr {
    pub fn constant(value: impl Into<Int>) -> Expr {
        Expr::Const(value.into())
    }

    pub fn choose(condition: Condition, then: Expr, otherwise: Expr) -> Expr {
        Expr::If(Box::new(condition), Box::new(then), Box::new(otherwise))
    }

    pub fn compare(self, relation: Relation, right: Expr) -> Condition {
        Condition::Compare(self, relation, right)
    }

    pub fn eval(&self, values: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        meter.spend(1)?;
        Ok(match self {
            Expr::Const(value) => value.clone(),
            Expr::Var(index) => values[*index].clone(),
            Expr::Neg(a) => -a.eval(values, meter)?,
            Expr::Add(a, b) => a.eval(values, meter)? + b.eval(values, meter)?,
            Expr::Sub(a, b) => a.eval(values, meter)? - b.eval(values, meter)?,
            Expr::Mul(a, b) => {
                let (a, b) = (a.eval(values, meter)?, b.eval(values, meter)?);
                meter.allow_bits(integer::bits(&a) + integer::bits(&b))?;
                a * b
            }
            Expr::Pow(base, exponent) => {
                let (base, exponent) = (base.eval(values, meter)?, *exponent as usize);
                meter
                    .allow_bits(integer::bits(&base).saturating_sub(1).saturating_mul(exponent))?;
                base.pow(exponent)
            }
            Expr::Apply(operator, arguments) => {
                let arguments = arguments.iter().map(|argument| argument.eval(values, meter));
                let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                operator.apply(&arguments, meter)?
            }
            Expr::If(condition, then, otherwise) => {
                if condition.eval(values, meter)? { then } else { otherwise }.eval(values, meter)?
            }
        })
    }

    /// Calls `visit` on this expression and on every one inside it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        match self {
            Expr::Const(_) | Expr::Var(_) => {}
            Expr::Neg(a) | Expr::Pow(a, _) => a.walk(visit),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
            Expr::Apply(_, arguments) => arguments.iter().for_each(|a| a.walk(visit)),
            Expr::If(condition, then, otherwise) => {
                condition.walk(visit);
                then.walk(visit);
                otherwise.walk(visit);
            }
        }
    }

    /// Replaces every variable.
    pub fn substitute(&self, value: &dyn Fn(usize) -> Expr) -> Expr {
        self.rewrite(&|expr| if let Expr::Var(index) = expr { Some(value(*index)) } else { None })
    }

    /// Replaces the outermost parts for which `replacement` gives something.
    pub fn rewrite(&self, replacement: &dyn Fn(&Expr) -> Option<Expr>) -> Expr {
        if let Some(replaced) = replacement(self) {
            return replaced;
        }
        let inner = |expr: &Expr| Box::new(expr.rewrite(replacement));
        match self {
            Expr::Const(_) | Expr::Var(_) => self.clone(),
            Expr::Neg(a) => Expr::Neg(inner(a)),
            Expr::Add(a, b) => Expr::Add(inner(a), inner(b)),
            Expr::Sub(a, b) => Expr::Sub(inner(a), inner(b)),
            Expr::Mul(a, b) => Expr::Mul(inner(a), inner(b)),
            Expr::Pow(base, exponent) => Expr::Pow(inner(base), *exponent),
            Expr::Apply(operator, arguments) => {
                operator.clone().of(arguments.iter().map(|argument| argument.rewrite(replacement)))
            }
            Expr::If(condition, then, otherwise) => {
                Expr::If(Box::new(condition.rewrite(replacement)), inner(then), inner(otherwise))
            }
        }
    }
}

macro_rules! binary_operator {
    ($name:ident, $method:ident) => {
        impl std::ops::$name for Expr {
            type Output = Expr;

            fn $method(self, right: Expr) -> Expr {
                Expr::$name(Box::new(self), Box::new(right))
            }
        }
    };
}

binary_operator!(Add, add);
binary_operator!(Sub, sub);
binary_operator!(Mul, mul);

impl Operator {
    pub fn of(self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::Apply(self, arguments.into_iter().collect())
    }

    /// How many arguments it takes.
    pub fn arity(&self) -> usize {
        match self {
            Operator::Sqrt | Operator::Abs | Operator::First | Operator::Second => 1,
            Operator::Call(function) => function.parameters.len(),
            _ => 2,
        }
    }

    pub fn apply(&self, arguments: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        let (a, b) = (|| &arguments[0], || &arguments[1]);
        Ok(match self {
            Operator::Div => integer::div(a(), b()),
            Operator::Mod => integer::rem(a(), b()),
            Operator::Sqrt => integer::sqrt(a()),
            Operator::Abs => integer::abs(a()),
            Operator::Min => a().min(b()).clone(),
            Operator::Max => a().max(b()).clone(),
            Operator::Monus => (a() - b()).max(Int::ZERO),
            Operator::Mkpair => {
                meter.allow_bits(2 * integer::bits(a().max(b())))?;
                integer::mkpair(a(), b())
            }
            Operator::First => integer::unpair(a()).0,
            Operator::Second => integer::unpair(a()).1,
            Operator::Call(function) => function.apply(arguments, meter)?,
        })
    }
}

impl Condition {
    pub fn eval(&self, values: &[Int], meter: &mut Meter) -> Result<bool, Limit> {
        Ok(match self {
            Condition::Compare(a, relation, b) => {
                relation.holds(&a.eval(values, meter)?, &b.eval(values, meter)?)
            }
            Condition::Not(a) => !a.eval(values, meter)?,
            Condition::And(a, b) => a.eval(values, meter)? && b.eval(values, meter)?,
            Condition::Or(a, b) => a.eval(values, meter)? || b.eval(values, meter)?,
            Condition::Implies(a, b) => !a.eval(values, meter)? || b.eval(values, meter)?,
        })
    }

    /// Calls `visit` on every expression in this condition.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        match self {
            Condition::Compare(a, _, b) => {
                a.walk(visit);
                b.walk(visit);
            }
            Condition::Not(a) => a.walk(visit),
            Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
        }
    }

    /// Replaces every variable.
    pub fn substitute(&self, value: &dyn Fn(usize) -> Expr) -> Condition {
        self.rewrite(&|expr| if let Expr::Var(index) = expr { Some(value(*index)) } else { None })
    }

    fn rewrite(&self, replacement: &dyn Fn(&Expr) -> Option<Expr>) -> Condition {
        let inner = |condition: &Condition| Box::new(condition.rewrite(replacement));
        match self {
            Condition::Compare(a, relation, b) => {
                a.rewrite(replacement).compare(*relation, b.rewrite(replacement))
            }
            Condition::Not(a) => Condition::Not(inner(a)),
            Condition::And(a, b) => Condition::And(inner(a), inner(b)),
            Condition::Or(a, b) => Condition::Or(inner(a), inner(b)),
            Condition::Implies(a, b) => Condition::Implies(inner(a), inner(b)),
        }
    }
}

impl Relation {
    pub fn holds<T: Ord>(self, a: &T, b: &T) -> bool {
        match self {
            Relation::Eq => a == b,
            Relation::Ne => a != b,
            Relation::Lt => a < b,
            Relation::Le => a <= b,
            Relation::Gt => a > b,
            Relation::Ge => a >= b,
        }
    }
}
