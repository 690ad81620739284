//! What `ℕ` and `↑` do to an expression, and the warnings where Lean would read it otherwise.

use super::expression::{Expressions, Setting, sort, sort_named};
use crate::algebra::{Condition, Expr, Int, Operator, Place};
use crate::program::{Diagnostic, Sort};
use crate::source::Span;
use crate::syntax::tree::{Formula, FormulaKind, Name};

impl Expressions<'_, '_, '_> {
    /// `(e : ℕ)` has Lean's meaning: in `e`, subtraction stops at 0.
    pub(super) fn ascribed(
        &mut self,
        inner: &Formula,
        sort_name: Name,
        span: Span,
    ) -> Option<Expr> {
        let (value, sort) = (self.number(inner), sort(self.checker, sort_name)?);
        match (sort, self.setting) {
            (Sort::Int, Setting::Natural) if subtracts(inner) => {
                let message =
                    "values here are natural numbers, so `-` stops at 0 in spite of this `ℤ`";
                self.checker.report(Diagnostic::warning(span, message).help("leave the type out"));
            }
            (Sort::Nat, setting) if setting != Setting::Natural => {
                if let Some(natural) = self.as_natural(&value) {
                    return Some(natural);
                }
                let is_claim = matches!(setting, Setting::Claim | Setting::Clause { .. });
                let message = match is_claim {
                    true => "this has an integer in it, so its `ℕ` is read as `max e 0`",
                    false => "this may be negative in spite of its `ℕ`",
                };
                let help = "for the nearest natural number, write `max e 0`";
                self.checker.report(Diagnostic::warning(span, message).help(help));
                if is_claim {
                    return Some(Operator::Max.of([value, Expr::constant(0)]));
                }
            }
            _ => {}
        }
        Some(value)
    }

    /// The expression as it is read over `ℕ`, unless one of its operands may be negative.
    fn as_natural(&self, expr: &Expr) -> Option<Expr> {
        let read = |expr| self.as_natural(expr);
        Some(match expr {
            Expr::Const(value) if *value < Int::ZERO => return None,
            Expr::Var(index) if self.naturals.contains(index) => expr.clone(),
            Expr::Var(variable) | Expr::Cell(Place { variable, .. }) => {
                self.variables.types.get(*variable)?.width.map(|_| expr.clone())?
            }
            Expr::Neg(_) | Expr::Bound(_) | Expr::Fold(..) | Expr::Promised(..) => return None,
            Expr::Apply(Operator::Call(function), _) if !function.is_primrec() => return None,
            Expr::Add(a, b) => read(a)? + read(b)?,
            Expr::Sub(a, b) => Operator::Max.of([read(a)? - read(b)?, Expr::constant(0)]),
            Expr::Mul(a, b) => read(a)? * read(b)?,
            Expr::Pow(base, exponent) => Expr::Pow(Box::new(read(base)?), *exponent),
            Expr::If(test, a, b) => Expr::choose(Condition::clone(test), read(a)?, read(b)?),
            Expr::Apply(Operator::Sqrt | Operator::Abs | Operator::Call(_), _) => expr.clone(),
            Expr::Apply(Operator::Max, parts) if parts[1] == Expr::constant(0) => expr.clone(),
            Expr::Apply(operator, parts) => {
                operator.clone().of(parts.iter().map(read).collect::<Option<Vec<_>>>()?)
            }
            Expr::Const(_) | Expr::Length(_) => expr.clone(),
        })
    }

    /// `↑e` changes nothing, although in Lean `↑(n - m)` stops at 0.
    pub(super) fn coerced(&mut self, inner: &Formula, span: Span) -> Expr {
        let value = self.number(inner);
        if self.setting == Setting::Claim && subtracts(inner) && self.as_natural(&value).is_some() {
            let message = "this subtraction is over `ℤ`, although in Lean it would stop at 0";
            let help = "for Lean's meaning write `(n - m : ℕ)`, and otherwise leave the `↑` out";
            self.checker.report(Diagnostic::warning(span, message).help(help));
        }
        value
    }

    /// The sides of a claim's comparison. In Lean, one `ℕ` in `(n : ℕ) - m < 0` types all of it.
    pub fn compared(&mut self, sides: [&Formula; 2]) -> [Expr; 2] {
        let values = sides.map(|side| self.number(side));
        let ascription = |sort| {
            let is_it = |part: &Formula| matches!(part.kind, FormulaKind::Typed(name) if sort_named(name.text) == Some(sort));
            sides.iter().find_map(|side| side.find(&is_it))
        };
        if let (Some(natural), None) = (ascription(Sort::Nat), ascription(Sort::Int))
            && sides.iter().any(|side| subtracts(side))
            && values.iter().all(|value| self.as_natural(value).is_some())
        {
            let message = "this `ℕ` does not reach the subtraction outside it, which is over `ℤ`";
            let help = "for a subtraction that stops at 0, write `(n - m : ℕ)`";
            self.checker.report(Diagnostic::warning(natural.span, message).help(help));
        }
        values
    }
}

/// Whether a subtraction in it takes the type that it is given.
pub fn subtracts(formula: &Formula) -> bool {
    match (&formula.kind, &formula.parts[..]) {
        (FormulaKind::Symbol("-"), [_, _]) => true,
        (FormulaKind::Typed(_) | FormulaKind::Symbol("↑" | "√"), _) => false,
        (_, parts) => parts.iter().any(subtracts),
    }
}
