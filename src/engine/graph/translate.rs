//! The language's expressions and conditions as nodes.

use super::{Graph, Value};
use crate::algebra::{Condition, Expr, Int, Operator, Relation};
use crate::program::not_plain;

impl Graph {
    /// `Expr::Var(i)` is `inputs[i]`. The expression must call no `primrec` function.
    pub fn expression(&mut self, expr: &Expr, inputs: &[Value]) -> Value {
        let mut binary = |join: fn(&mut Graph, Value, Value) -> Value, a, b| {
            let (a, b) = (self.expression(a, inputs), self.expression(b, inputs));
            join(self, a, b)
        };
        match expr {
            Expr::Add(a, b) => binary(Graph::add, a, b),
            Expr::Sub(a, b) => binary(Graph::sub, a, b),
            Expr::Mul(a, b) => binary(Graph::mul, a, b),
            Expr::Const(constant) => self.constant(constant.clone()),
            Expr::Var(index) => inputs[*index],
            Expr::Neg(a) => {
                let a = self.expression(a, inputs);
                self.negate(a)
            }
            Expr::Pow(base, exponent) => {
                let base = self.expression(base, inputs);
                self.power(base, *exponent)
            }
            Expr::Apply(operator, arguments) => {
                let arguments: Vec<Value> =
                    arguments.iter().map(|argument| self.expression(argument, inputs)).collect();
                self.operator(operator, &arguments)
            }
            Expr::If(condition, then, otherwise) => {
                let test = self.condition(condition, inputs);
                let (a, b) = (self.expression(then, inputs), self.expression(otherwise, inputs));
                self.select(test, a, b)
            }
            _ => not_plain(),
        }
    }

    /// 1 where it holds, and 0 where it does not.
    pub fn condition(&mut self, condition: &Condition, inputs: &[Value]) -> Value {
        match condition {
            Condition::Compare(a, relation, b) => {
                let (a, b) = (self.expression(a, inputs), self.expression(b, inputs));
                self.compare(a, *relation, b)
            }
            Condition::Not(a) => {
                let a = self.condition(a, inputs);
                self.not(a)
            }
            Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
                let (a, b) = (self.condition(a, inputs), self.condition(b, inputs));
                self.connect(condition, a, b)
            }
            _ => not_plain(),
        }
    }

    pub fn compare(&mut self, a: Value, relation: Relation, b: Value) -> Value {
        let test = match relation {
            Relation::Eq | Relation::Ne => self.equal(a, b),
            Relation::Lt | Relation::Ge => self.less(a, b),
            Relation::Gt | Relation::Le => self.less(b, a),
        };
        let negated = matches!(relation, Relation::Ne | Relation::Ge | Relation::Le);
        if negated { self.not(test) } else { test }
    }

    /// Joins two tests as this `∧`, `∨` or `→` joins its parts.
    pub fn connect(&mut self, connective: &Condition, a: Value, b: Value) -> Value {
        let (zero, one) = (self.constant(0), self.constant(1));
        match connective {
            Condition::And(..) => self.select(a, b, zero),
            Condition::Or(..) => self.select(a, one, b),
            _ => self.select(a, b, one),
        }
    }

    pub fn power(&mut self, base: Value, exponent: u32) -> Value {
        if exponent == 0 {
            return self.constant(1);
        }
        let half = self.power(base, exponent / 2);
        let even = self.mul(half, half);
        if exponent.is_multiple_of(2) { even } else { self.mul(even, base) }
    }

    /// `max a 0`
    pub fn positive_part(&mut self, a: Value) -> Value {
        let zero = self.constant(0);
        let (test, then, otherwise) = self.by_sign(a, a, zero);
        self.select(test, then, otherwise)
    }

    pub fn operator(&mut self, operator: &Operator, arguments: &[Value]) -> Value {
        let (a, b) = (arguments[0], arguments[arguments.len() - 1]);
        match operator {
            Operator::Div => self.div(a, b),
            Operator::Mod => self.rem(a, b),
            Operator::Sqrt => self.sqrt(a),
            Operator::Abs => self.abs(a),
            Operator::Min | Operator::Max if self.as_constant(b).is_some_and(Int::is_zero) => {
                let (above, below) = if *operator == Operator::Min { (b, a) } else { (a, b) };
                let (test, then, otherwise) = self.by_sign(a, above, below);
                self.select(test, then, otherwise)
            }
            Operator::Min | Operator::Max => {
                let rising = self.less(a, b);
                let (then, otherwise) = if *operator == Operator::Min { (a, b) } else { (b, a) };
                self.select(rising, then, otherwise)
            }
            Operator::Monus => {
                let difference = self.sub(a, b);
                self.positive_part(difference)
            }
            Operator::Mkpair => {
                // Choosing first leaves one long multiplication, and not one in each arm.
                let (rising, sum) = (self.less(a, b), self.add(a, b));
                let (side, rest) = (self.select(rising, b, a), self.select(rising, a, sum));
                let square = self.mul(side, side);
                self.add(square, rest)
            }
            Operator::First | Operator::Second => {
                let root = self.sqrt(a);
                let square = self.mul(root, root);
                let rest = self.sub(a, square);
                let (rising, beyond) = (self.less(rest, root), self.sub(rest, root));
                match operator {
                    Operator::First => self.select(rising, rest, root),
                    _ => self.select(rising, root, beyond),
                }
            }
            Operator::Call(_) => unreachable!("a call is lowered to its encoding"),
            _ => not_plain(),
        }
    }
}
