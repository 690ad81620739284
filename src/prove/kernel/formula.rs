//! Formulas over integer polynomials, with every negation pushed into the atoms.

use std::borrow::Cow;

use crate::algebra::{Int, Poly, Relation};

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
        Formula::same_result(a, b, None)
    }

    /// The outputs are equal, and `broken` is 0 if there is one.
    pub fn same_result(a: &[Poly], b: &[Poly], broken: Option<Poly>) -> Formula {
        Formula::And(a.iter().zip(b).map(|(a, b)| a - b).chain(broken).map(Formula::Eq).collect())
    }

    /// Whether it holds, if it has no variables.
    pub fn truth(&self) -> Option<bool> {
        let all = |parts: &[Formula]| parts.iter().map(Formula::truth).collect::<Option<Vec<_>>>();
        Some(match self {
            Formula::Ge(p) => p.as_constant()? >= Int::ZERO,
            Formula::Eq(p) => p.as_constant()?.is_zero(),
            Formula::Ne(p) => !p.as_constant()?.is_zero(),
            Formula::And(parts) => !all(parts)?.contains(&false),
            Formula::Or(parts) => all(parts)?.contains(&true),
        })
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
