//! What must hold for a statement to evaluate an expression.

use super::facts::within;
use super::state::{Slot, State};
use crate::algebra::{Condition, Expr, Place, Range};

/// Reads a procedure's expressions in a state.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub state: &'a State,
    /// What the statement changes: variables of the procedure, with indices of the logic.
    pub changed: &'a [Place],
}

impl Reading<'_> {
    pub fn exprs(self, exprs: &[Expr]) -> Vec<Condition> {
        exprs.iter().flat_map(|expr| self.expr(expr)).collect()
    }

    fn expr(self, expr: &Expr) -> Vec<Condition> {
        let state = self.state;
        match expr {
            Expr::Const(_) | Expr::Bound(_) => Vec::new(),
            Expr::Var(variable) => apart(&Place::whole(*variable), self.changed),
            Expr::Neg(a) | Expr::Pow(a, _) => self.expr(a),
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => {
                [self.expr(a), self.expr(b)].concat()
            }
            Expr::Apply(_, arguments) => self.exprs(arguments),
            Expr::If(test, a, b) => {
                let taken = state.condition(test);
                let arms = [provided(&taken, self.expr(a)), provided(&!taken, self.expr(b))];
                [self.condition(test), arms.concat()].concat()
            }
            Expr::Cell(place) | Expr::Length(place) => {
                let indices = place.indices.iter().map(|index| state.expr(index)).collect();
                let (found, mut all) = (Place { indices, ..*place }, self.exprs(&place.indices));
                all.extend(in_range(state.get(place.variable), &found.indices));
                if matches!(expr, Expr::Cell(_)) {
                    all.extend(apart(&found, self.changed));
                }
                all
            }
            Expr::Fold(_, range, body) => self.over(range, self.expr(body)),
            Expr::Promised(relation, a) => {
                [self.expr(a), vec![state.expr(a).compare(*relation, Expr::constant(0))]].concat()
            }
        }
    }

    pub fn condition(self, condition: &Condition) -> Vec<Condition> {
        let then = |a: &Condition, goes_on: Condition, b: &Condition| {
            [self.condition(a), provided(&goes_on, self.condition(b))].concat()
        };
        match condition {
            Condition::Const(_) => Vec::new(),
            Condition::Compare(a, _, b) => [self.expr(a), self.expr(b)].concat(),
            Condition::Not(a) => self.condition(a),
            Condition::And(a, b) | Condition::Implies(a, b) => then(a, self.state.condition(a), b),
            Condition::Or(a, b) => then(a, !self.state.condition(a), b),
            // This asks for more than a run does, which stops at the first index that decides it.
            Condition::Quantified(_, range, body) => self.over(range, self.condition(body)),
            Condition::Lists(..) => vec![Condition::Const(false)],
        }
    }

    fn over(self, Range { from, to, .. }: &Range, body: Vec<Condition>) -> Vec<Condition> {
        let each =
            |promise| Condition::everywhere(self.state.expr(from), self.state.expr(to), promise);
        self.expr(from).into_iter().chain(self.expr(to)).chain(body.into_iter().map(each)).collect()
    }
}

fn provided(guard: &Condition, promises: Vec<Condition>) -> Vec<Condition> {
    promises.into_iter().map(|promise| guard.clone().implies(promise)).collect()
}

pub fn in_range(slot: Slot, indices: &[Expr]) -> Vec<Condition> {
    (0..indices.len()).map(|at| within(&indices[at], slot.length(&indices[..at]))).collect()
}

/// That the place overlaps none of the others.
pub fn apart(place: &Place, others: &[Place]) -> Vec<Condition> {
    let others = others.iter().filter(|other| other.variable == place.variable);
    others.map(|other| !same_indices(&place.indices, &other.indices)).collect()
}

/// As far as both go.
pub fn same_indices(a: &[Expr], b: &[Expr]) -> Condition {
    Condition::all(a.iter().zip(b).map(|(a, b)| a.clone().equals(b.clone())))
}
