//! Which variables of the logic stand for those of a procedure.

use crate::algebra::{Condition, Expr, Place};
use crate::program::{Shape, Type};

/// A type without its lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub width: Option<usize>,
    pub depth: usize,
    pub is_stack: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub kind: Kind,
    /// The variable that holds its value.
    pub now: usize,
    /// One with the same lengths. An array keeps its first, so `len a` is always the same term.
    pub shape: usize,
}

/// The variables in scope, outermost first, each with its number in the procedure.
#[derive(Clone, Debug, Default)]
pub struct State(pub Vec<(usize, Slot)>);

impl Kind {
    pub const INTEGER: Kind = Kind { width: None, depth: 0, is_stack: false };

    pub fn of(holds: &Type) -> Kind {
        Kind {
            width: holds.width,
            depth: holds.dimensions(),
            is_stack: holds.shape == Shape::Stack,
        }
    }
}

impl Slot {
    /// Its number, or its cell at these indices.
    pub fn cell(&self, indices: &[Expr]) -> Expr {
        Place { variable: self.now, indices: indices.to_vec() }.read()
    }

    /// Of the list, or of its row at these indices.
    pub fn length(&self, indices: &[Expr]) -> Expr {
        Expr::Length(Place { variable: self.shape, indices: indices.to_vec() })
    }

    /// The same variable with the value of another.
    pub fn holding(self, other: Slot) -> Slot {
        Slot {
            now: other.now,
            shape: if self.kind.is_stack { other.shape } else { self.shape },
            ..self
        }
    }

    /// That `body` holds at every place so many indices deep. It is given those indices.
    pub fn every(&self, depth: usize, body: impl FnOnce(&[Expr]) -> Condition) -> Condition {
        let indices = |depth: usize| Vec::from_iter((0..depth).rev().map(Expr::Bound));
        (0..depth).rev().fold(body(&indices(depth)), |body, outer| {
            Condition::everywhere(Expr::constant(0), self.length(&indices(outer)), body)
        })
    }
}

impl State {
    /// Variable `i` has the `i`th.
    pub fn of(slots: impl IntoIterator<Item = Slot>) -> State {
        State(slots.into_iter().enumerate().collect())
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.0.iter().map(|entry| entry.1)
    }

    pub fn find(&self, variable: usize) -> Option<Slot> {
        self.0.iter().rfind(|entry| entry.0 == variable).map(|entry| entry.1)
    }

    pub fn get(&self, variable: usize) -> Slot {
        self.find(variable).expect("the variable is in scope")
    }

    pub fn set(&mut self, variable: usize, slot: Slot) {
        self.0.iter_mut().filter(|entry| entry.0 == variable).for_each(|entry| entry.1 = slot);
    }

    /// An expression of the procedure, in the logic's variables.
    pub fn expr(&self, expr: &Expr) -> Expr {
        expr.rewrite(&|part| self.renamed(part))
    }

    pub fn condition(&self, condition: &Condition) -> Condition {
        condition.rewrite(&|part| self.renamed(part))
    }

    fn renamed(&self, expr: &Expr) -> Option<Expr> {
        match expr {
            Expr::Var(variable) => Some(Expr::Var(self.get(*variable).now)),
            Expr::Length(Place { variable, indices }) => {
                let indices: Vec<Expr> = indices.iter().map(|index| self.expr(index)).collect();
                Some(self.get(*variable).length(&indices))
            }
            _ => None,
        }
    }
}
