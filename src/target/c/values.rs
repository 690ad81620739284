//! What is known of a variable's value when the code is written: a node of the engine's graph.
//!
//! This is what finds that an ancilla is 0 again after it has been uncomputed, so that the guards
//! of a shortcut are decided here and not in the compiled loop.

use crate::algebra::{Condition, Expr, Int, integer};
use crate::engine::graph::{Graph, Value};
use crate::program::not_plain;

/// A value with a longer number in its normal form becomes an unknown of its own.
const MAX_COEFFICIENT_BITS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Known {
    /// A variable need not hold it, because its uses can name the number.
    Number(i64),
    Node(Value),
}

impl Known {
    pub fn number(self) -> Option<i64> {
        if let Known::Number(number) = self { Some(number) } else { None }
    }
}

#[derive(Default)]
pub struct Values(Graph);

impl Values {
    pub fn unknown(&mut self) -> Known {
        Known::Node(self.0.input(0))
    }

    /// The value that a variable is taken to hold, once it has been given this one.
    pub fn stored(&mut self, value: Known) -> Known {
        let Known::Node(node) = value else { return value };
        let mut terms = self.0.form(node).numerator().terms().iter();
        let is_short = terms.all(|(_, factor)| integer::bits(factor) <= MAX_COEFFICIENT_BITS);
        if is_short && self.0.as_constant(node).is_none() { value } else { self.unknown() }
    }

    /// One of three values, as `on` is positive, zero or negative.
    pub fn by_sign(&mut self, on: Known, values: [Known; 3]) -> Known {
        let [on, zero] = [on, Known::Number(0)].map(|value| self.node(value));
        let [positive, neither, negative] = values.map(|value| self.node(value));
        let (above, below) = (self.0.less(zero, on), self.0.less(on, zero));
        let rest = self.0.select(below, negative, neither);
        let value = self.0.select(above, positive, rest);
        self.stored(self.known(value))
    }

    /// The expression with what is known worked out, and its value.
    pub fn fold(&mut self, expr: &Expr, variables: &[Known]) -> (Expr, Known) {
        let (expr, value) = self.expression(expr, variables);
        (expr, self.known(value))
    }

    /// Likewise, with the value as 0 or 1.
    pub fn decide(&mut self, condition: &Condition, variables: &[Known]) -> (Condition, Known) {
        let (condition, value) = self.condition(condition, variables);
        (condition, self.known(value))
    }

    fn node(&mut self, value: Known) -> Value {
        match value {
            Known::Number(number) => self.0.constant(number),
            Known::Node(node) => node,
        }
    }

    fn known(&self, node: Value) -> Known {
        let number = self.0.as_constant(node).and_then(|number| i64::try_from(number).ok());
        number.map_or(Known::Node(node), Known::Number)
    }

    fn expression(&mut self, expr: &Expr, variables: &[Known]) -> (Expr, Value) {
        let (folded, value) = match expr {
            Expr::Const(number) => (expr.clone(), self.0.constant(number.clone())),
            Expr::Var(variable) => (expr.clone(), self.node(variables[*variable])),
            Expr::Neg(a) => self.expression(&(Expr::constant(0) - (**a).clone()), variables),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => {
                let [(a, x), (b, y)] = [a, b].map(|part| self.expression(part, variables));
                match (expr, self.known(x).number(), self.known(y).number()) {
                    (Expr::Add(..), Some(0), _) | (Expr::Mul(..), Some(1), _) => (b, y),
                    (Expr::Add(..) | Expr::Sub(..), _, Some(0)) | (Expr::Mul(..), _, Some(1)) => {
                        (a, x)
                    }
                    (Expr::Add(..), ..) => (a + b, self.0.add(x, y)),
                    (Expr::Sub(..), ..) => (a - b, self.0.sub(x, y)),
                    _ => (a * b, self.0.mul(x, y)),
                }
            }
            Expr::Pow(base, exponent) => {
                let (base, value) = self.expression(base, variables);
                (Expr::Pow(Box::new(base), *exponent), self.0.power(value, *exponent))
            }
            Expr::Apply(operator, operands) => {
                let (operands, values): (Vec<_>, Vec<_>) =
                    operands.iter().map(|a| self.expression(a, variables)).unzip();
                (operator.clone().of(operands), self.0.operator(operator, &values))
            }
            Expr::If(condition, a, b) => {
                let (condition, test) = self.condition(condition, variables);
                let [(a, x), (b, y)] = [a, b].map(|part| self.expression(part, variables));
                match self.0.as_constant(test).map(Int::is_zero) {
                    Some(true) => (b, y),
                    Some(false) => (a, x),
                    None => (Expr::choose(condition, a, b), self.0.select(test, x, y)),
                }
            }
            _ => not_plain(),
        };
        (self.0.as_constant(value).cloned().map_or(folded, Expr::Const), value)
    }

    fn condition(&mut self, condition: &Condition, variables: &[Known]) -> (Condition, Value) {
        match condition {
            Condition::Compare(a, relation, b) => {
                let [(a, x), (b, y)] = [a, b].map(|part| self.expression(part, variables));
                (a.compare(*relation, b), self.0.compare(x, *relation, y))
            }
            Condition::Not(a) => {
                let (a, x) = self.condition(a, variables);
                (Condition::Not(Box::new(a)), self.0.not(x))
            }
            Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
                let [(a, x), (b, y)] = [a, b].map(|part| self.condition(part, variables));
                // A side that is decided either decides the whole, or leaves it to the other.
                let folded =
                    match (condition, [x, y].map(|side| self.0.as_constant(side).is_some())) {
                        (_, [true, _]) => b,
                        (Condition::Implies(..), [_, true]) => Condition::Not(Box::new(a)),
                        (_, [_, true]) => a,
                        (Condition::And(..), _) => Condition::And(Box::new(a), Box::new(b)),
                        (Condition::Or(..), _) => Condition::Or(Box::new(a), Box::new(b)),
                        _ => Condition::Implies(Box::new(a), Box::new(b)),
                    };
                (folded, self.0.connect(condition, x, y))
            }
            _ => not_plain(),
        }
    }
}
