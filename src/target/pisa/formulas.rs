//! The operators and functions that are written out where they are used.

use std::sync::Arc;

use crate::algebra::{Body, Expr, Function, Operator, Relation};

/// A `function` with more parts than this, once those that it calls are written out, is a subroutine.
const MOST_PARTS: usize = 200;

/// Variable `i` is argument `i`.
pub fn formula(operator: &Operator) -> Option<Expr> {
    let (a, b, zero) = (|| Expr::Var(0), || Expr::Var(1), || Expr::constant(0));
    let if_less =
        |a: Expr, b, then, otherwise| Expr::choose(a.compare(Relation::Lt, b), then, otherwise);
    // `half` is given what the root leaves, and the root.
    let unpair = |half| {
        let halves = applied(half, [a() - b() * b(), b()]);
        applied(halves, [a(), Operator::Sqrt.of([a()])])
    };
    Some(match operator {
        Operator::Abs => if_less(a(), zero(), zero() - a(), a()),
        Operator::Min => if_less(a(), b(), a(), b()),
        Operator::Max => if_less(a(), b(), b(), a()),
        Operator::Monus => if_less(a(), b(), zero(), a() - b()),
        Operator::Mkpair => if_less(a(), b(), b() * b() + a(), a() * a() + a() + b()),
        Operator::First => unpair(Operator::Min.of([a(), b()])),
        Operator::Second => unpair(if_less(a(), b(), b(), a() - b())),
        Operator::Call(function) => match &function.body {
            Body::Formula(body) if parts(body, 0) <= MOST_PARTS => body.clone(),
            _ => return None,
        },
        _ => return None,
    })
}

/// The body, with each of its two variables worked out once.
fn applied(body: Expr, arguments: [Expr; 2]) -> Expr {
    let (name, parameters) = (String::new(), vec![String::new(); 2]);
    Operator::Call(Arc::new(Function { name, parameters, body: Body::Formula(body) })).of(arguments)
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
