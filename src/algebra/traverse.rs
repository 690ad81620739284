//! Visiting and replacing the parts of an expression.

use super::{Condition, Expr, ListExpr, Place, Range};

type Replacement<'a> = &'a dyn Fn(&Expr) -> Option<Expr>;

impl Expr {
    /// Calls `visit` on this expression and on every one inside it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        match self {
            Expr::Const(_) | Expr::Var(_) | Expr::Bound(_) => {}
            Expr::Neg(a) | Expr::Pow(a, _) | Expr::Promised(_, a) => a.walk(visit),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
            Expr::Apply(_, operands)
            | Expr::Cell(Place { indices: operands, .. })
            | Expr::Length(Place { indices: operands, .. }) => {
                operands.iter().for_each(|operand| operand.walk(visit));
            }
            Expr::If(condition, then, otherwise) => {
                condition.walk(visit);
                then.walk(visit);
                otherwise.walk(visit);
            }
            Expr::Fold(_, range, body) => {
                [&range.from, &range.to, body].into_iter().for_each(|part| part.walk(visit));
            }
        }
    }

    /// Replaces every variable. A list can only become another variable, and no value may have a
    /// [`Expr::Bound`] outside its range.
    pub fn substitute(&self, value: &dyn Fn(usize) -> Expr) -> Expr {
        self.rewrite(&substitution(value))
    }

    /// Replaces the outermost parts for which `replacement` gives something. The variable of a
    /// place is offered as an `Expr::Var`, and is renamed if it gets another.
    pub fn rewrite(&self, replacement: Replacement) -> Expr {
        if let Some(replaced) = replacement(self) {
            return replaced;
        }
        let inner = |expr: &Expr| Box::new(expr.rewrite(replacement));
        match self {
            Expr::Const(_) | Expr::Var(_) | Expr::Bound(_) => self.clone(),
            Expr::Neg(a) => Expr::Neg(inner(a)),
            Expr::Add(a, b) => Expr::Add(inner(a), inner(b)),
            Expr::Sub(a, b) => Expr::Sub(inner(a), inner(b)),
            Expr::Mul(a, b) => Expr::Mul(inner(a), inner(b)),
            Expr::Pow(base, exponent) => Expr::Pow(inner(base), *exponent),
            Expr::Apply(operator, arguments) => {
                operator.clone().of(arguments.iter().map(|argument| argument.rewrite(replacement)))
            }
            Expr::If(condition, then, otherwise) => {
                Expr::If(Box::new(condition.rewrite(replacement)), inner(then), inner(otherwise))
            }
            Expr::Cell(place) => Expr::Cell(place.rewrite(replacement)),
            Expr::Length(place) => Expr::Length(place.rewrite(replacement)),
            Expr::Fold(fold, range, body) => {
                Expr::Fold(*fold, range.rewrite(replacement), inner(body))
            }
            Expr::Promised(relation, a) => Expr::Promised(*relation, inner(a)),
        }
    }
}

fn substitution(value: &dyn Fn(usize) -> Expr) -> impl Fn(&Expr) -> Option<Expr> {
    move |expr| if let Expr::Var(index) = expr { Some(value(*index)) } else { None }
}

impl Place {
    /// As [`Expr::rewrite`].
    pub fn rewrite(&self, replacement: Replacement) -> Place {
        let variable = match replacement(&Expr::Var(self.variable)) {
            Some(Expr::Var(renamed)) => renamed,
            _ => self.variable,
        };
        let indices = self.indices.iter().map(|index| index.rewrite(replacement)).collect();
        Place { variable, indices }
    }
}

impl Range {
    fn rewrite(&self, replacement: Replacement) -> Box<Range> {
        let [from, to] = [&self.from, &self.to].map(|bound| bound.rewrite(replacement));
        Box::new(Range { name: self.name.clone(), from, to })
    }
}

impl ListExpr {
    /// Its numbers and indices.
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            ListExpr::Of(Place { indices: operands, .. }) | ListExpr::Numbers(operands) => {
                operands.iter().collect()
            }
            ListExpr::Rows(rows) => rows.iter().flat_map(ListExpr::operands).collect(),
        }
    }

    /// A list that is named is visited as its length.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        match self {
            ListExpr::Of(place) => Expr::Length(place.clone()).walk(visit),
            ListExpr::Numbers(numbers) => numbers.iter().for_each(|number| number.walk(visit)),
            ListExpr::Rows(rows) => rows.iter().for_each(|row| row.walk(visit)),
        }
    }

    /// As [`Expr::rewrite`].
    pub fn rewrite(&self, replacement: Replacement) -> ListExpr {
        match self {
            ListExpr::Of(place) => ListExpr::Of(place.rewrite(replacement)),
            ListExpr::Numbers(numbers) => {
                ListExpr::Numbers(numbers.iter().map(|at| at.rewrite(replacement)).collect())
            }
            ListExpr::Rows(rows) => {
                ListExpr::Rows(rows.iter().map(|row| row.rewrite(replacement)).collect())
            }
        }
    }
}

impl Condition {
    /// Calls `visit` on every expression in this condition.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        match self {
            Condition::Const(_) => {}
            Condition::Compare(a, _, b) => {
                a.walk(visit);
                b.walk(visit);
            }
            Condition::Not(a) => a.walk(visit),
            Condition::And(a, b) | Condition::Or(a, b) | Condition::Implies(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
            Condition::Quantified(_, range, body) => {
                range.from.walk(visit);
                range.to.walk(visit);
                body.walk(visit);
            }
            Condition::Lists(_, a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
        }
    }

    /// As [`Expr::substitute`].
    pub fn substitute(&self, value: &dyn Fn(usize) -> Expr) -> Condition {
        self.rewrite(&substitution(value))
    }

    /// As [`Expr::rewrite`].
    pub fn rewrite(&self, replacement: Replacement) -> Condition {
        let inner = |condition: &Condition| Box::new(condition.rewrite(replacement));
        match self {
            Condition::Const(_) => self.clone(),
            Condition::Compare(a, relation, b) => {
                a.rewrite(replacement).compare(*relation, b.rewrite(replacement))
            }
            Condition::Not(a) => Condition::Not(inner(a)),
            Condition::And(a, b) => Condition::And(inner(a), inner(b)),
            Condition::Or(a, b) => Condition::Or(inner(a), inner(b)),
            Condition::Implies(a, b) => Condition::Implies(inner(a), inner(b)),
            Condition::Quantified(quantifier, range, body) => {
                Condition::Quantified(*quantifier, range.rewrite(replacement), inner(body))
            }
            Condition::Lists(relation, a, b) => {
                Condition::Lists(*relation, a.rewrite(replacement), b.rewrite(replacement))
            }
        }
    }
}
