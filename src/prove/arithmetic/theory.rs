//! What the variables stand for, which the solver asks about when arithmetic has no objection.

use std::collections::BTreeSet;
use std::ops::Range;

use super::relax::holds_at;
use super::simplex::Point;
use super::{Fact, Solver};
use crate::algebra::{Int, Poly, Var};
use crate::limits::{Limit, Meter};
use crate::prove::kernel::Formula;

pub trait Theory {
    /// Facts that always hold, and that the model gets wrong. Unless it is asked to be `thorough`,
    /// it gives only those that are sure to matter.
    fn objections(
        &mut self,
        model: &Model,
        thorough: bool,
        meter: &mut Meter,
    ) -> Result<Vec<Fact>, Limit>;
}

/// The variables stand for nothing.
impl Theory for () {
    fn objections(&mut self, _: &Model, _: bool, _: &mut Meter) -> Result<Vec<Fact>, Limit> {
        Ok(Vec::new())
    }
}

/// Rational values that meet all that is assumed, with each product read as a number of its own.
pub struct Model<'a> {
    solver: &'a Solver,
    point: &'a Point,
    /// Those in the products whose values are not the products of theirs.
    doubtful: BTreeSet<Var>,
}

impl<'a> Model<'a> {
    pub(super) fn new(solver: &'a Solver, point: &'a Point) -> Model<'a> {
        Model { solver, point, doubtful: point.inconsistent_variables() }
    }

    /// Whether a formula holds by an equation which is not known, and has a variable of a product
    /// that is wrong. To assume that equation could mend the product.
    pub fn leans_on(&self, formula: &Formula, meter: &mut Meter) -> Result<bool, Limit> {
        Ok(!self.doubtful.is_empty() && self.leans(&self.solver.normal_formula(formula, meter)?))
    }

    fn leans(&self, normal: &Formula) -> bool {
        match normal {
            Formula::Eq(p) => p.degree() == 1 && p.vars().any(|var| self.doubtful.contains(&var)),
            Formula::And(parts) => parts.iter().any(|part| self.leans(part)),
            Formula::Or(parts) => {
                parts.iter().filter(|part| holds_at(part, self.point)).all(|part| self.leans(part))
            }
            _ => false,
        }
    }

    /// The form that is to be shown 0, if the search is for that alone.
    pub fn question(&self) -> Option<&Poly> {
        self.solver.question.as_ref().map(|it| &it.form)
    }

    /// Which of the theory's objections the case at hand has taken in. Any later ones were made in
    /// cases that are over.
    pub fn objections_taken(&self) -> Range<usize> {
        self.solver.question.as_ref().map_or(0, |it| it.unseen)..self.solver.objections
    }

    /// Two polynomials have the same one if the assumed equations show that they are equal.
    pub fn normal(&self, p: &Poly, meter: &mut Meter) -> Result<Poly, Limit> {
        self.solver.normal(p, meter)
    }

    /// Those that give no variable in terms of the others.
    pub fn equations(&self) -> impl Iterator<Item = &Poly> {
        self.solver.equations()
    }

    /// Times a positive number, which is the same for all.
    pub fn scaled(&self, p: &Poly, meter: &mut Meter) -> Result<Int, Limit> {
        Ok(self.point.scaled_value(&self.normal(p, meter)?))
    }
}
