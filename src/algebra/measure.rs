//! What an expression mentions, and how deep it is.

use std::sync::Arc;

use super::{Body, Condition, Expr, Function, Operator, Range};

impl Expr {
    pub fn mentions(&self, variable: usize) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found |= expr.variable() == Some(variable));
        found
    }

    /// The variable that this expression itself reads, its operands aside.
    pub fn variable(&self) -> Option<usize> {
        match self {
            Expr::Var(variable) => Some(*variable),
            Expr::Cell(place) | Expr::Length(place) => Some(place.variable),
            _ => None,
        }
    }

    /// Whether it is built from integer variables, arithmetic and `primrec` functions alone.
    pub fn is_plain(&self) -> bool {
        match self {
            Expr::Const(_) | Expr::Var(_) => true,
            Expr::Neg(a) | Expr::Pow(a, _) => a.is_plain(),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => a.is_plain() && b.is_plain(),
            Expr::Apply(operator, arguments) => {
                operator.is_plain() && arguments.iter().all(Expr::is_plain)
            }
            Expr::If(condition, a, b) => condition.is_plain() && a.is_plain() && b.is_plain(),
            _ => false,
        }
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
            Expr::Const(_) | Expr::Var(_) | Expr::Bound(_) => 0,
            Expr::Neg(a) | Expr::Pow(a, _) | Expr::Promised(_, a) => a.depth(of),
            Expr::Cell(place) | Expr::Length(place) => {
                place.indices.iter().map(|index| index.depth(of)).max().unwrap_or(0)
            }
            Expr::Fold(_, range, body) => range.depth(of).max(body.depth(of)),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => a.depth(of).max(b.depth(of)),
            Expr::Apply(operator, arguments) => {
                let body = if let Operator::Call(function) = operator { of(function) } else { 0 };
                arguments.iter().map(|argument| argument.depth(of)).fold(body, usize::max)
            }
            Expr::If(condition, a, b) => condition.depth(of).max(a.depth(of)).max(b.depth(of)),
        }
    }
}

impl Operator {
    pub fn is_plain(&self) -> bool {
        use Operator::{BitAnd, BitOr, BitXor, Call, Power, ShiftLeft, ShiftRight};
        match self {
            Call(function) => function.is_primrec(),
            Power | ShiftLeft | ShiftRight | BitAnd | BitXor | BitOr => false,
            _ => true,
        }
    }
}

impl Range {
    fn depth(&self, of: &dyn Fn(&Function) -> usize) -> usize {
        self.from.depth(of).max(self.to.depth(of))
    }
}

impl Condition {
    /// As [`Expr::is_plain`].
    pub fn is_plain(&self) -> bool {
        match self {
            Condition::Compare(a, _, b) => a.is_plain() && b.is_plain(),
            Condition::Not(a) => a.is_plain(),
            Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
                a.is_plain() && b.is_plain()
            }
            _ => false,
        }
    }

    fn depth(&self, of: &dyn Fn(&Function) -> usize) -> usize {
        1 + match self {
            Condition::Const(_) => 0,
            Condition::Quantified(_, range, body) => range.depth(of).max(body.depth(of)),
            Condition::Lists(_, a, b) => {
                let operands = a.operands().into_iter().chain(b.operands());
                operands.map(|operand| operand.depth(of)).max().unwrap_or(0)
            }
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
            Body::Direct(value) | Body::Formula(value) => vec![value],
            Body::Member(recurrence, _) => {
                let members = recurrence.members.iter();
                members.flat_map(|member| member.bases.iter().chain([&member.step])).collect()
            }
            Body::Recursive { base, step, .. } => vec![base, step],
        }
    }
}
