//! The operators and functions that are written out where they are used.

use crate::algebra::{Body, Expr, Operator, Relation};

/// A `function` with more parts than this, once those that it calls are written out, is a subroutine.
const MOST_PARTS: usize = 200;

/// Variable `i` is argument `i`.
pub fn formula(operator: &Operator) -> Option<Expr> {
    let (a, b, zero) = (|| Expr::Var(0), || Expr::Var(1), || Expr::constant(0));
    let if_less =
        |a: Expr, b, then, otherwise| Expr::choose(a.compare(Relation::Lt, b), then, otherwise);
    let root = || Operator::Sqrt.of([a()]);
    let rest = || a() - Expr::Pow(Box::new(root()), 2);
    Some(match operator {
        Operator::Abs => if_less(a(), zero(), zero() - a(), a()),
        Operator::Min => if_less(a(), b(), a(), b()),
        Operator::Max => if_less(a(), b(), b(), a()),
        Operator::Monus => if_less(a(), b(), zero(), a() - b()),
        Operator::Mkpair => if_less(a(), b(), b() * b() + a(), a() * a() + a() + b()),
        Operator::First => Operator::Min.of([rest(), root()]),
        Operator::Second => if_less(rest(), root(), root(), rest() - root()),
        Operator::Call(function) => match &function.body {
            Body::Formula(body) if parts(body, 0) <= MOST_PARTS => body.clone(),
            _ => return None,
        },
        _ => return None,
    })
}

/// Adds to `count`, and gives up soon after that is too many.
fn parts(expr: &Expr, mut count: usize) -> usize {
    expr.walk(&mut |part| {
        count += 1;
        if let Expr::Apply(Operator::Call(function), _) = part
            && let Body::Formula(body) = &function.body
            && count <= MOST_PARTS
        {
            count = parts(body, count);
        }
    });
    count
}
