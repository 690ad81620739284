//! Chooses how a value is written.

use super::super::Found;
use super::super::express::Expresser;
use super::super::matching::variables;
use super::{Labeller, Value};
use crate::algebra::{Expr, Operator, Poly, Var};
use crate::program::not_plain;
use crate::prove::kernel::Formula;

/// Nobody would read a larger expression, and the next stage could double it.
const LARGEST: usize = 150;
const MOST_PHRASES: usize = 64;

/// The number of nodes, with `n²` as dear as `n·n`.
pub fn size(expr: &Expr) -> usize {
    let mut count = 0;
    expr.walk(&mut |inner| count += 1 + usize::from(matches!(inner, Expr::Pow(..))));
    count
}

impl Labeller<'_, '_> {
    /// The compound parts of these expressions that mention only parameters.
    pub(super) fn phrases<'e>(
        &mut self,
        expressions: impl Iterator<Item = &'e Expr>,
    ) -> Found<Vec<Value>> {
        let (mut found, parameters) = (vec![], self.search.state.parameters.len());
        for expr in expressions.filter(|expr| size(expr) <= LARGEST) {
            expr.walk(&mut |part| {
                let is_own = variables(part).iter().all(|&variable| variable < parameters);
                if found.len() < MOST_PHRASES && is_own && size(part) > 1 && !found.contains(part) {
                    found.push(part.clone());
                }
            });
        }
        found.into_iter().map(|phrase| self.value(phrase)).collect()
    }

    /// The value in the statement's words, unless it is much shorter in the form in which it was
    /// computed or in its normal form.
    pub(super) fn worded(&mut self, poly: Poly, computed: Option<Expr>) -> Found<Value> {
        let computed = computed
            .filter(|form| size(form) <= LARGEST)
            .map(|form| self.tidy(&form))
            .transpose()?;
        let normal = self.search.resolved(&poly)?;
        let mut forms = vec![];
        for phrase in self.phrases {
            if self.search.normal(&phrase.poly)? == normal {
                forms.extend(phrase.form.clone().map(|form| (2 * size(&form), form)));
            }
        }
        let plain =
            Expresser::new(self.search, self.search.state.parameters.len() as Var).poly(&poly);
        forms.extend(computed.into_iter().chain(plain).map(|form| (3 * size(&form), form)));
        let best = forms.into_iter().min_by_key(|(cost, _)| *cost).map(|(_, form)| form);
        Ok(Value { poly, form: best.filter(|form| size(form) <= LARGEST) })
    }

    /// Drops zeros and ones that do nothing, and the sides of `if`, `abs`, `min` and `max` that
    /// cannot be taken.
    pub(super) fn tidy(&mut self, expr: &Expr) -> Found<Expr> {
        let (zero, one) = (Expr::constant(0), Expr::constant(1));
        let negated = |expr| match expr {
            Expr::Neg(inner) => *inner,
            Expr::Const(value) => Expr::Const(-value),
            expr => Expr::Neg(Box::new(expr)),
        };
        Ok(match expr {
            Expr::Const(_) | Expr::Var(_) => expr.clone(),
            Expr::Neg(a) => negated(self.tidy(a)?),
            Expr::Pow(base, exponent) => Expr::Pow(Box::new(self.tidy(base)?), *exponent),
            Expr::Add(a, b) | Expr::Sub(a, b) => {
                let subtracts = matches!(expr, Expr::Sub(..));
                match (self.tidy(a)?, subtracts, self.tidy(b)?) {
                    (a, _, b) if b == zero => a,
                    (a, false, b) if a == zero => b,
                    (a, true, b) if a == zero => negated(b),
                    (a, false, Expr::Neg(b)) => a - *b,
                    (a, true, Expr::Neg(b)) => a + *b,
                    (a, false, b) => a + b,
                    (a, true, b) => a - b,
                }
            }
            Expr::Mul(a, b) => match (self.tidy(a)?, self.tidy(b)?) {
                (a, b) if a == zero || b == zero => zero,
                (a, b) | (b, a) if b == one => a,
                (a, b) => a * b,
            },
            Expr::Apply(operator, arguments) => {
                let arguments = arguments.iter().map(|argument| self.tidy(argument));
                let arguments = arguments.collect::<Found<Vec<_>>>()?;
                let side = match (operator, &arguments[..]) {
                    (Operator::Max, [a, b]) => self.order(a, b)?.map(|(_, high)| high),
                    (Operator::Min, [a, b]) => self.order(a, b)?.map(|(low, _)| low),
                    (Operator::Abs, [a]) => {
                        self.order(a, &negated(a.clone()))?.map(|(_, high)| high)
                    }
                    _ => None,
                };
                side.unwrap_or(Expr::Apply(operator.clone(), arguments))
            }
            Expr::If(condition, then, otherwise) => {
                let parameters = self.search.parameter_values();
                let test =
                    self.search.defining(|checker| checker.condition(condition, &parameters))?;
                self.search.take_in_atoms(0)?;
                match self.search.decide(&test)? {
                    Some(truth) => self.tidy(if truth { then } else { otherwise })?,
                    None => {
                        Expr::choose((**condition).clone(), self.tidy(then)?, self.tidy(otherwise)?)
                    }
                }
            }
            _ => not_plain(),
        })
    }

    /// The two from low to high, if that is known.
    fn order(&mut self, a: &Expr, b: &Expr) -> Found<Option<(Expr, Expr)>> {
        for (low, high) in [(a, b), (b, a)] {
            let gap = &self.poly(high)? - &self.poly(low)?;
            if self.search.holds(&Formula::Ge(gap))? {
                return Ok(Some((low.clone(), high.clone())));
            }
        }
        Ok(None)
    }
}
