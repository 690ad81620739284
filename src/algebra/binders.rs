//! Building conditions, and opening the bodies of sums and quantifiers.

use super::{Condition, Expr, ListExpr, Place, Quantifier, Range, Relation};

impl Range {
    /// Its index has no name of its own.
    pub fn new(from: Expr, to: Expr) -> Box<Range> {
        Box::new(Range { name: String::new(), from, to })
    }

    pub fn contains(&self, index: &Expr) -> Condition {
        let above = self.from.clone().compare(Relation::Le, index.clone());
        above & index.clone().compare(Relation::Lt, self.to.clone())
    }
}

impl Condition {
    pub fn implies(self, conclusion: Condition) -> Condition {
        Condition::Implies(Box::new(self), Box::new(conclusion))
    }

    pub fn iff(self, other: Condition) -> Condition {
        self.clone().implies(other.clone()) & other.implies(self)
    }

    /// `a ∧ (b ∧ (… ∧ true))`
    pub fn all(parts: impl IntoIterator<Item = Condition>) -> Condition {
        let parts: Vec<Condition> = parts.into_iter().collect();
        parts.into_iter().rfold(Condition::Const(true), |rest, part| part & rest)
    }

    /// `∀ _ in from..to, body`
    pub fn everywhere(from: Expr, to: Expr, body: Condition) -> Condition {
        Condition::Quantified(Quantifier::All, Range::new(from, to), Box::new(body))
    }

    /// The body of a range at this index, which must be [closed](Expr::is_closed).
    pub fn at(&self, index: &Expr) -> Condition {
        self.map_bound(0, &|depth, bound| opened(index, depth, bound))
    }

    /// As [`Expr::map_bound`].
    pub fn map_bound(&self, depth: usize, map: &dyn Fn(usize, usize) -> Expr) -> Condition {
        let inner = |condition: &Condition| Box::new(condition.map_bound(depth, map));
        match self {
            Condition::Const(_) => self.clone(),
            Condition::Compare(a, relation, b) => {
                a.map_bound(depth, map).compare(*relation, b.map_bound(depth, map))
            }
            Condition::Not(a) => Condition::Not(inner(a)),
            Condition::And(a, b) => Condition::And(inner(a), inner(b)),
            Condition::Or(a, b) => Condition::Or(inner(a), inner(b)),
            Condition::Implies(a, b) => Condition::Implies(inner(a), inner(b)),
            Condition::Quantified(quantifier, range, body) => {
                let body = Box::new(body.map_bound(depth + 1, map));
                Condition::Quantified(*quantifier, range.map_bound(depth, map), body)
            }
            Condition::Lists(relation, a, b) => {
                Condition::Lists(*relation, a.map_bound(depth, map), b.map_bound(depth, map))
            }
        }
    }

    /// As [`Expr::is_closed`].
    pub fn is_closed(&self) -> bool {
        let is_closed = std::cell::Cell::new(true);
        self.map_bound(0, &|depth, bound| noting(&is_closed, depth, bound));
        is_closed.get()
    }
}

impl Expr {
    pub fn equals(self, other: Expr) -> Condition {
        self.compare(Relation::Eq, other)
    }

    /// As [`Condition::at`].
    pub fn at(&self, index: &Expr) -> Expr {
        self.map_bound(0, &|depth, bound| opened(index, depth, bound))
    }

    /// Whether each [`Expr::Bound`] in it has its range in it too.
    pub fn is_closed(&self) -> bool {
        let is_closed = std::cell::Cell::new(true);
        self.map_bound(0, &|depth, bound| noting(&is_closed, depth, bound));
        is_closed.get()
    }

    /// Replaces each [`Expr::Bound`], given how many ranges it is in, counted from `depth`.
    pub fn map_bound(&self, depth: usize, map: &dyn Fn(usize, usize) -> Expr) -> Expr {
        let inner = |expr: &Expr| Box::new(expr.map_bound(depth, map));
        match self {
            Expr::Const(_) | Expr::Var(_) => self.clone(),
            Expr::Bound(bound) => map(depth, *bound),
            Expr::Neg(a) => Expr::Neg(inner(a)),
            Expr::Add(a, b) => Expr::Add(inner(a), inner(b)),
            Expr::Sub(a, b) => Expr::Sub(inner(a), inner(b)),
            Expr::Mul(a, b) => Expr::Mul(inner(a), inner(b)),
            Expr::Pow(a, exponent) => Expr::Pow(inner(a), *exponent),
            Expr::Promised(relation, a) => Expr::Promised(*relation, inner(a)),
            Expr::Apply(operator, operands) => {
                operator.clone().of(operands.iter().map(|a| *inner(a)))
            }
            Expr::If(test, a, b) => {
                Expr::If(Box::new(test.map_bound(depth, map)), inner(a), inner(b))
            }
            Expr::Cell(place) => Expr::Cell(place.map_bound(depth, map)),
            Expr::Length(place) => Expr::Length(place.map_bound(depth, map)),
            Expr::Fold(fold, range, body) => Expr::Fold(
                *fold,
                range.map_bound(depth, map),
                Box::new(body.map_bound(depth + 1, map)),
            ),
        }
    }
}

fn opened(index: &Expr, depth: usize, bound: usize) -> Expr {
    if bound == depth { index.clone() } else { Expr::Bound(bound) }
}

fn noting(is_closed: &std::cell::Cell<bool>, depth: usize, bound: usize) -> Expr {
    is_closed.set(is_closed.get() && bound < depth);
    Expr::Bound(bound)
}

impl Range {
    fn map_bound(&self, depth: usize, map: &dyn Fn(usize, usize) -> Expr) -> Box<Range> {
        let [from, to] = [&self.from, &self.to].map(|bound| bound.map_bound(depth, map));
        Box::new(Range { name: self.name.clone(), from, to })
    }
}

impl Place {
    /// The item of this list at one more index.
    pub fn item(&self, index: Expr) -> Place {
        Place { variable: self.variable, indices: [self.indices.clone(), vec![index]].concat() }
    }

    fn map_bound(&self, depth: usize, map: &dyn Fn(usize, usize) -> Expr) -> Place {
        let indices = self.indices.iter().map(|index| index.map_bound(depth, map)).collect();
        Place { variable: self.variable, indices }
    }
}

impl ListExpr {
    fn map_bound(&self, depth: usize, map: &dyn Fn(usize, usize) -> Expr) -> ListExpr {
        match self {
            ListExpr::Of(place) => ListExpr::Of(place.map_bound(depth, map)),
            ListExpr::Numbers(all) => {
                ListExpr::Numbers(all.iter().map(|it| it.map_bound(depth, map)).collect())
            }
            ListExpr::Rows(all) => {
                ListExpr::Rows(all.iter().map(|it| it.map_bound(depth, map)).collect())
            }
        }
    }
}

impl std::ops::Not for Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        Condition::Not(Box::new(self))
    }
}

impl std::ops::BitAnd for Condition {
    type Output = Condition;

    fn bitand(self, other: Condition) -> Condition {
        Condition::And(Box::new(self), Box::new(other))
    }
}

impl std::ops::BitOr for Condition {
    type Output = Condition;

    fn bitor(self, other: Condition) -> Condition {
        Condition::Or(Box::new(self), Box::new(other))
    }
}
