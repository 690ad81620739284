//! Expressions and conditions, as theorems, procedures and the equations of functions write them.

use std::sync::Arc;

use super::{Function, Int};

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
    /// `a[i]` or `m[i][j]`, with an index for every dimension. `top s` is `s[len s - 1]`.
    Cell(Place),
    /// `len a` or `len m[i]`, with fewer indices than dimensions.
    Length(Place),
    /// The index of a [`Range`] around it, counting outwards from 0.
    Bound(usize),
    /// `∑ i in a..b, e` or `∏ i in a..b, e`
    Fold(Fold, Box<Range>, Box<Expr>),
    /// The operand, with the promise that it stands in this relation to 0.
    Promised(Relation, Box<Expr>),
}

/// A variable, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub variable: usize,
    pub indices: Vec<Expr>,
}

/// `name in from..to`, without `to`. The bounds do not see the index, and equality ignores its name.
#[derive(Clone, Debug, Eq)]
pub struct Range {
    pub name: String,
    pub from: Expr,
    pub to: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fold {
    Sum,
    Product,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Exists,
}

/// A list in a claim, a clause or a hint. Statements have none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ListExpr {
    /// An array, a stack or a row.
    Of(Place),
    Numbers(Vec<Expr>),
    Rows(Vec<ListExpr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ListRelation {
    Equal,
    /// They hold the same values equally often.
    Permutation,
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
    /// `a ^ e`, where `e` is no literal. Here and in the shifts, a negative `e` reads as 0.
    Power,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitXor,
    BitOr,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Compare(Expr, Relation, Expr),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
    Implies(Box<Condition>, Box<Condition>),
    Const(bool),
    /// It tries the indices upwards, and stops at the first that decides it.
    Quantified(Quantifier, Box<Range>, Box<Condition>),
    Lists(ListRelation, ListExpr, ListExpr),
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
}

impl PartialEq for Range {
    fn eq(&self, other: &Range) -> bool {
        (&self.from, &self.to) == (&other.from, &other.to)
    }
}

impl std::hash::Hash for Range {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.from, &self.to).hash(state);
    }
}

impl Place {
    pub fn whole(variable: usize) -> Place {
        Place { variable, indices: Vec::new() }
    }

    pub fn variables(places: &[Place]) -> Vec<usize> {
        places.iter().map(|place| place.variable).collect()
    }

    pub fn is_whole(&self) -> bool {
        self.indices.is_empty()
    }

    /// Its value, if it holds one number.
    pub fn read(&self) -> Expr {
        if self.is_whole() { Expr::Var(self.variable) } else { Expr::Cell(self.clone()) }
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
