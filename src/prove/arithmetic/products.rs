//! What the linear relaxation does not know: products of bounds, and squares, are not negative.

use std::collections::BTreeSet;

use super::relax::multiples;
use super::{Fact, Part, Solver, factor};
use crate::algebra::{Int, Monomial, Poly, Var};
use crate::limits::{Limit, Meter};

/// The most bounds that are multiplied in pairs.
const MAX_FACTORS: usize = 20;

/// The most bounds that are multiplied in threes.
const MAX_CUBED: usize = 8;

impl Solver {
    /// The sides of the equations and the bounds.
    pub(super) fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.equations().chain(self.bounds.values().map(Fact::poly))
    }

    fn nonlinear_monomials(&self) -> BTreeSet<&Monomial> {
        let monomials = self.polys().flat_map(|p| p.terms().iter().map(|term| &term.0));
        monomials.filter(|monomial| monomial.degree() > 1).collect()
    }

    pub(super) fn nonlinear_variables(&self) -> BTreeSet<Var> {
        let monomials = self.nonlinear_monomials();
        monomials.iter().flat_map(|m| m.powers().iter().map(|power| power.0)).collect()
    }

    /// Consequences of the facts that may help, the likeliest first.
    pub(super) fn consequences(&self, meter: &mut Meter) -> Result<Vec<Fact>, Limit> {
        let degree = self.polys().map(Poly::degree).max().unwrap_or(0);
        let factors = self.factors(degree);
        let mut found = Vec::new();
        for (last, a) in factors.iter().enumerate() {
            for (middle, b) in factors[..=last].iter().enumerate() {
                let so_far = a.poly().degree() + b.poly().degree();
                if so_far <= degree {
                    found.push(product(vec![a.clone(), b.clone()], meter)?);
                }
                let thirds = factors[..=middle].iter().filter(|_| last < MAX_CUBED);
                for c in thirds.filter(|c| so_far + c.poly().degree() <= degree) {
                    found.push(product(vec![a.clone(), b.clone(), c.clone()], meter)?);
                }
            }
        }
        for monomial in self.nonlinear_monomials() {
            found.extend(self.monomial_bound(monomial, meter)?);
        }
        let mut roots = BTreeSet::new();
        for p in self.polys().filter(|p| p.degree() == 2) {
            roots.extend(factor::completed_squares(p, meter)?);
        }
        for root in roots {
            found.push(square(root, meter)?);
        }
        found.extend(multiples(self, found.iter(), meter)?);
        Ok(found)
    }

    /// The bounds below this degree, those nearest to the variables in products first.
    fn factors(&self, degree: u32) -> Vec<Fact> {
        let mut near = self.nonlinear_variables();
        let mut rest: Vec<&Fact> = self.bounds.values().collect();
        rest.retain(|bound| bound.poly().degree() < degree);
        rest.sort_by_key(|bound| {
            let p = bound.poly();
            (p.degree(), p.vars().filter(|var| !near.contains(var)).count(), p.terms().len())
        });
        let mut factors: Vec<Fact> = Vec::new();
        for _ in 0..2 {
            let touches = |bound: &mut &Fact| bound.poly().vars().any(|var| near.contains(&var));
            factors.extend(rest.extract_if(.., touches).cloned());
            near.extend(factors.iter().flat_map(|bound| bound.poly().vars()));
        }
        factors.truncate(MAX_FACTORS);
        factors
    }

    /// A bound led by this monomial, from those of its variables, or from their squares.
    fn monomial_bound(
        &self,
        monomial: &Monomial,
        meter: &mut Meter,
    ) -> Result<Option<Fact>, Limit> {
        let mut factors = Vec::new();
        for &(var, exponent) in monomial.powers() {
            let x = Poly::var(var);
            match self.bounds.get(&x).or_else(|| self.bounds.get(&-&x)) {
                Some(bound) if exponent % 2 == 1 || bound.poly().constant_term() <= Int::ZERO => {
                    factors.extend((0..exponent).map(|_| bound.clone()));
                }
                _ if exponent % 2 == 0 => factors.push(square(x.pow(exponent / 2), meter)?),
                _ => return Ok(None),
            }
        }
        product(factors, meter).map(Some)
    }
}

fn product(factors: Vec<Fact>, meter: &mut Meter) -> Result<Fact, Limit> {
    let mut total = factors[0].poly().clone();
    for factor in &factors[1..] {
        total = total.times(factor.poly(), meter)?;
    }
    Ok(Fact::inequality(&total, vec![Part::Product(Int::ONE, factors)]))
}

fn square(root: Poly, meter: &mut Meter) -> Result<Fact, Limit> {
    Ok(Fact::inequality(&root.times(&root, meter)?, vec![Part::Square(root)]))
}
