//! Gives Figure 11's forms their equations.
//!
//! Small parts are written in place, and pairs that are packed only to be unpacked again are left
//! out. So `prec ident (comp succ (comp right right))` recurses by `f(a, 0) = a` and
//! `f(a, n + 1) = f(a, n) + 1`, and a proof about it never meets a square root.

use std::sync::Arc;

use crate::algebra::{Body, Expr, Function, Operator};
use crate::program::Primrecs;

/// The most operators and operands that a part may have once it is written in place.
const LARGEST_INLINED: usize = 40;

pub fn call(function: &Arc<Function>, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    Operator::Call(Arc::clone(function)).of(arguments)
}

/// The value of a part at a natural argument.
pub fn apply(primrecs: &Primrecs, part: &Arc<Function>, argument: Expr) -> Expr {
    let inlined = body(primrecs, part).and_then(|body| {
        let value = substitute(body, &argument);
        // A call in the argument must not come to be evaluated twice.
        let repeats = value.calls().len() > body.calls().len() + argument.calls().len();
        let mut size = 0;
        value.walk(&mut |_| size += 1);
        (size <= LARGEST_INLINED && !repeats).then_some(value)
    });
    inlined.unwrap_or_else(|| call(part, [argument]))
}

/// `prec F G` with its argument unpacked: `F(a)` at `(a, 0)`, and `G⟨a, ⟨n, r⟩⟩` at `(a, n + 1)`.
pub fn recursion(primrecs: &Primrecs, name: String, [f, g]: [&Arc<Function>; 2]) -> Function {
    let [a, n, previous] = [0, 1, 2].map(Expr::Var);
    let at = |part: &Arc<Function>, argument| match body(primrecs, part) {
        Some(body) => substitute(body, &argument),
        None => call(part, [argument]),
    };
    let (base, step) = (at(f, a.clone()), at(g, pack(a, pack(n, previous))));
    let parameters = vec!["a".into(), "n".into()];
    Function { name, parameters, body: Body::Recursive { on: 1, base, step } }
}

/// `mkpair a b`
pub fn pack(a: Expr, b: Expr) -> Expr {
    match (&a, &b) {
        (Expr::Apply(Operator::First, x), Expr::Apply(Operator::Second, y)) if x == y => {
            x[0].clone()
        }
        _ => Operator::Mkpair.of([a, b]),
    }
}

fn body<'a>(primrecs: &Primrecs, part: &'a Function) -> Option<&'a Expr> {
    match &part.body {
        Body::Direct(body) if primrecs.form(part).is_some() => Some(body),
        _ => None,
    }
}

/// Every value in a form is natural, so `unpair` undoes `mkpair`.
fn substitute(body: &Expr, argument: &Expr) -> Expr {
    body.rewrite(&|expr| {
        let Expr::Apply(operator, operands) = expr else {
            return matches!(expr, Expr::Var(_)).then(|| argument.clone());
        };
        let operands: Vec<Expr> = operands.iter().map(|e| substitute(e, argument)).collect();
        Some(match (operator, &operands[..]) {
            (Operator::First, [Expr::Apply(Operator::Mkpair, pair)]) => pair[0].clone(),
            (Operator::Second, [Expr::Apply(Operator::Mkpair, pair)]) => pair[1].clone(),
            (Operator::Mkpair, [a, b]) => pack(a.clone(), b.clone()),
            _ => operator.clone().of(operands),
        })
    })
}
