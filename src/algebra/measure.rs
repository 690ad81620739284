//! What an expression mentions, and how deep it is.

use std::sync::Arc;

use super::{Body, Condition, Expr, Function, Operator};

impl Expr {
    pub fn mentions(&self, variable: usize) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found |= *expr == Expr::Var(variable));
        found
    }

    /// The function of each call, from left to right.
    pub fn calls(&self) -> Vec<Arc<Function>> {
        let mut functions = Vec::new();
        self.walk(&mut |expr| {
            if let Expr::Apply(Operator::Call(function), _) = expr {
                functions.push(Arc::clone(function));
            }
        });
        functions
    }

    /// The parts of a sum from left to right, each with whether it is subtracted. None is `0`.
    pub fn summands(&self) -> Vec<(&Expr, bool)> {
        let (mut pending, mut found) = (vec![(self, false)], Vec::new());
        while let Some((expr, negative)) = pending.pop() {
            match expr {
                Expr::Add(a, b) => pending.extend([(&**b, negative), (a, negative)]),
                Expr::Sub(a, b) => pending.extend([(&**b, !negative), (a, negative)]),
                Expr::Neg(a) => pending.push((a, !negative)),
                Expr::Const(zero) if zero.is_zero() => {}
                _ => found.push((expr, negative)),
            }
        }
        found
    }

    /// How many levels an evaluation goes down, given that of each function.
    pub fn depth(&self, of: &dyn Fn(&Function) -> usize) -> usize {
        1 + match self {
            Expr::Const(_) | Expr::Var(_) => 0,
            Expr::Neg(a) | Expr::Pow(a, _) => a.depth(of),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => a.depth(of).max(b.depth(of)),
            Expr::Apply(operator, arguments) => {
                let body = if let Operator::Call(function) = operator { of(function) } else { 0 };
                arguments.iter().map(|argument| argument.depth(of)).fold(body, usize::max)
            }
            Expr::If(condition, a, b) => condition.depth(of).max(a.depth(of)).max(b.depth(of)),
        }
    }
}

impl Condition {
    fn depth(&self, of: &dyn Fn(&Function) -> usize) -> usize {
        1 + match self {
            Condition::Compare(a, _, b) => a.depth(of).max(b.depth(of)),
            Condition::Not(a) => a.depth(of),
            Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
                a.depth(of).max(b.depth(of))
            }
        }
    }
}

impl Body {
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Body::Direct(value) => vec![value],
            Body::Recursive { base, step, .. } => vec![base, step],
        }
    }
}
