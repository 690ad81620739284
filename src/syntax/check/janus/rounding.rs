//! Janus's `/` and `%` round down, and ours are Euclidean. They differ for a negative divisor.

use std::sync::Arc;

use crate::algebra::{Body, Expr, Function, Operator, Relation};
use crate::primrec;
use crate::program::Primrecs;
use crate::source::Span;

pub struct Rounding {
    pub quotient: Arc<Function>,
    pub remainder: Arc<Function>,
}

impl Rounding {
    pub fn declare(primrecs: &mut Primrecs, span: Span) -> Rounding {
        let negated = |expr| Expr::Neg(Box::new(expr));
        let mut declare = |name: &str, operator: Operator, result: &dyn Fn(Expr) -> Expr| {
            let operands = || [0, 1].map(Expr::Var);
            let is_negative = Expr::Var(1).compare(Relation::Lt, Expr::constant(0));
            let mirrored = result(operator.clone().of(operands().map(negated)));
            let body = Body::Formula(Expr::choose(is_negative, mirrored, operator.of(operands())));
            let function =
                Function { name: name.into(), parameters: vec!["a".into(), "b".into()], body };
            primrec::declare_equations(primrecs, function, span).expect("it is shallow")
        };
        let quotient = declare("floor_div", Operator::Div, &|quotient| quotient);
        Rounding { quotient, remainder: declare("floor_mod", Operator::Mod, &negated) }
    }
}
