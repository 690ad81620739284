//! Enters functions in a program, and finds the steps that need no history.

use std::sync::Arc;

use super::meaning::{apply, call, pack, recursion};
use crate::algebra::{Body, Expr, Function, Operator};
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::{Combinator, Diagnostic, Primrec, Primrecs, Role, Written};
use crate::source::Span;

type Declared = Result<Arc<Function>, Diagnostic>;

pub fn declare_equations(primrecs: &mut Primrecs, function: Function, span: Span) -> Declared {
    declare(primrecs, function, Written::Equations, span)
}

/// Another name for a function of one argument.
pub fn alias(primrecs: &mut Primrecs, name: &str, target: &Arc<Function>, span: Span) -> Declared {
    let target = Arc::clone(primrecs.resolve(target));
    let function = unary(name, apply(primrecs, &target, Expr::Var(0)));
    declare(primrecs, function, Written::Alias(target), span)
}

/// The function that a form stands for. Its name is the form's `text`.
pub fn declare_form(primrecs: &mut Primrecs, form: Combinator, text: &str, span: Span) -> Declared {
    if let Some(known) = primrecs.by_form.get(&form) {
        return Ok(Arc::clone(known));
    }
    let n = || Expr::Var(0);
    let value = match &form {
        Combinator::Zero => Expr::constant(0),
        Combinator::Succ => n() + Expr::constant(1),
        Combinator::Left => Operator::First.of([n()]),
        Combinator::Right => Operator::Second.of([n()]),
        Combinator::Pair(f, g) => pack(apply(primrecs, f, n()), apply(primrecs, g, n())),
        Combinator::Comp(f, g) => apply(primrecs, f, apply(primrecs, g, n())),
        Combinator::Prec(f, g) => {
            let rounds = recursion(primrecs, format!("{text}'"), [f, g]);
            let rounds = declare_equations(primrecs, rounds, span)?;
            call(&rounds, [Operator::First.of([n()]), Operator::Second.of([n()])])
        }
    };
    let written = Written::Form(form.clone(), role(primrecs, &form));
    let function = declare(primrecs, unary(text, value), written, span)?;
    primrecs.by_form.insert(form, Arc::clone(&function));
    Ok(function)
}

/// Whether this is `prec (pair left right) (comp succ (comp right right))`.
pub fn is_addition(primrecs: &Primrecs, function: &Function) -> bool {
    let is = |function: &Function, form: Combinator| primrecs.form(function) == Some(&form);
    let Some(Combinator::Prec(base, step)) = primrecs.form(function) else { return false };
    let (Some(Combinator::Pair(left, right)), Some(Combinator::Comp(succ, last))) =
        (primrecs.form(base), primrecs.form(step))
    else {
        return false;
    };
    is(left, Combinator::Left)
        && is(right, Combinator::Right)
        && is(succ, Combinator::Succ)
        && is(last, Combinator::Comp(Arc::clone(right), Arc::clone(right)))
}

/// `theories/` proves these rules sound, so the two must change together.
fn role(primrecs: &Primrecs, form: &Combinator) -> Role {
    use Role::{Adds, Ignores, Unknown};
    let roles = |a, b| (primrecs.role(a), primrecs.role(b));
    match form {
        Combinator::Zero | Combinator::Left => Ignores,
        Combinator::Pair(a, b) if roles(a, b) == (Ignores, Ignores) => Ignores,
        Combinator::Comp(_, inner) if primrecs.role(inner) == Ignores => Ignores,
        Combinator::Comp(outer, inner) => match (primrecs.form(outer), primrecs.form(inner)) {
            (Some(Combinator::Left), Some(Combinator::Right)) => Ignores,
            (Some(Combinator::Right), Some(Combinator::Right)) => Adds,
            (Some(Combinator::Succ), _) => primrecs.role(inner),
            (_, Some(Combinator::Pair(a, b)))
                if is_addition(primrecs, outer)
                    && matches!(roles(a, b), (Adds, Ignores) | (Ignores, Adds)) =>
            {
                Adds
            }
            _ => Unknown,
        },
        _ => Unknown,
    }
}

fn unary(name: &str, value: Expr) -> Function {
    Function { name: name.to_string(), parameters: vec!["n".into()], body: Body::Direct(value) }
}

fn declare(primrecs: &mut Primrecs, function: Function, written: Written, span: Span) -> Declared {
    let of = |callee: &Function| primrecs.functions[callee].depth;
    let parts = if let Written::Form(form, _) = &written { form.parts() } else { Vec::new() };
    let depths = function.body.expressions().into_iter().map(|expr| expr.depth(&of));
    let depth = depths.chain(parts.into_iter().map(|part| of(part) + 2)).fold(0, usize::max);
    if depth > MAX_FORMULA_DEPTH {
        let message = format!(
            "with the functions that it calls, this is past the nesting limit of \
             {MAX_FORMULA_DEPTH} levels"
        );
        return Err(Diagnostic::limit(span, message));
    }
    let function = Arc::new(function);
    primrecs.functions.insert(Arc::clone(&function), Primrec { written, span, depth });
    Ok(function)
}
