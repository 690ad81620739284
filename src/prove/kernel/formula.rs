//! Formulas over integer polynomials, with every negation pushed into the atoms.

use std::borrow::Cow;

use crate::algebra::{Poly, Relation};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// `p ≥ 0`
    Ge(Poly),
    /// `p = 0`
    Eq(Poly),
    /// `p ≠ 0`
    Ne(Poly),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

impl Formula {
    pub fn falsehood() -> Formula {
        Formula::Ge(Poly::constant(-1))
    }

    pub fn constant(truth: bool) -> Formula {
        if truth { Formula::Ge(Poly::ZERO) } else { Formula::falsehood() }
    }

    pub fn positive(p: &Poly) -> Formula {
        Formula::Ge(p.plus(-1))
    }

    pub fn negative(p: &Poly) -> Formula {
        Formula::positive(&-p)
    }

    pub fn compare(a: &Poly, relation: Relation, b: &Poly) -> Formula {
        let difference = a - b;
        match relation {
            Relation::Eq => Formula::Eq(difference),
            Relation::Ne => Formula::Ne(difference),
            Relation::Lt => Formula::negative(&difference),
            Relation::Le => Formula::Ge(-&difference),
            Relation::Gt => Formula::positive(&difference),
            Relation::Ge => Formula::Ge(difference),
        }
    }

    /// The lists have one length.
    pub fn all_equal(a: &[Poly], b: &[Poly]) -> Formula {
        Formula::And(a.iter().zip(b).map(|(a, b)| Formula::Eq(a - b)).collect())
    }

    pub fn implies(&self, conclusion: Formula) -> Formula {
        Formula::Or(vec![self.negated(), conclusion])
    }

    pub fn negated(&self) -> Formula {
        match self {
            Formula::Ge(p) => Formula::negative(p),
            Formula::Eq(p) => Formula::Ne(p.clone()),
            Formula::Ne(p) => Formula::Eq(p.clone()),
            Formula::And(parts) => Formula::Or(parts.iter().map(Formula::negated).collect()),
            Formula::Or(parts) => Formula::And(parts.iter().map(Formula::negated).collect()),
        }
    }

    /// Formulas of which one holds when this one does.
    pub fn cases(&self) -> Cow<'_, [Formula]> {
        match self {
            Formula::Or(parts) => parts.into(),
            Formula::Ne(p) => vec![Formula::positive(p), Formula::negative(p)].into(),
            _ => std::slice::from_ref(self).into(),
        }
    }

    /// Calls `visit` on the polynomial of each atom.
    pub fn each_poly<'a>(&'a self, visit: &mut dyn FnMut(&'a Poly)) {
        match self {
            Formula::Ge(p) | Formula::Eq(p) | Formula::Ne(p) => visit(p),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().for_each(|part| part.each_poly(visit));
            }
        }
    }
}
