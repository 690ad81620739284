//! Numbers that are computed as a file is read: constants, and stated lengths.

use super::checker::Checker;
use super::expression::{Expressions, Setting};
use crate::algebra::{Body, Expr, Int, integer};
use crate::limits::{Limit, MAX_CONSTANT_DIGITS, MAX_CONSTANT_WORK};
use crate::program::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::Formula;

impl Checker<'_> {
    /// The value of an expression that has no variable in scope.
    pub fn constant(&mut self, formula: &Formula) -> Option<Int> {
        let was_spoilt = std::mem::take(&mut self.is_spoilt);
        let value = Expressions::new(self, Setting::Definition).expression(formula);
        let value = if self.is_spoilt { None } else { self.evaluate(&value, formula.span) };
        self.is_spoilt |= was_spoilt;
        value
    }

    pub fn constant_named(&self, name: &str) -> Option<&Int> {
        let known = self.program.scope.functions.get(name)?;
        match &known.function.body {
            Body::Formula(Expr::Const(value)) if known.is_constant => Some(value),
            _ => None,
        }
    }

    /// For an expression that reads no variable.
    pub fn evaluate(&mut self, expr: &Expr, span: Span) -> Option<Int> {
        let value = expr.eval(&[], &mut self.meter);
        self.accept(value.map_err(|limit| too_costly(limit, span)))
    }

    /// Each use of a constant holds its digits again.
    pub fn copy_constant(&mut self, value: &Int, span: Span) -> Option<Int> {
        let spent = self.meter.spend(integer::bits(value) as u64 / 64);
        self.accept(spent.map_err(|limit| too_costly(limit, span))).map(|()| value.clone())
    }
}

fn too_costly(limit: Limit, span: Span) -> Diagnostic {
    let message = match limit {
        Limit::Digits(_) => {
            format!("this constant is past the limit of {MAX_CONSTANT_DIGITS} digits")
        }
        _ => format!("the constants of this file are past the limit of {MAX_CONSTANT_WORK} steps"),
    };
    Diagnostic::limit(span, message)
}
