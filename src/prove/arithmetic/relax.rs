//! The linear relaxation: equations and bounds, with each monomial read as an unrelated integer.

use dashu_int::ops::ExtendedGcd;
use rustc_hash::FxHashSet;

use super::simplex::{Point, Tableau};
use super::{Fact, Part, Solver, linear_variables};
use crate::algebra::{Int, Monomial, Poly, integer};
use crate::limits::{Limit, Meter};
use crate::prove::kernel::Formula;

/// The most multiples of equations that one relaxation takes in.
const MAX_MULTIPLES: usize = 200;

const MAX_SHARE_BITS: usize = 256;

/// A point, or the contradiction that shows that there is none.
pub type Relaxed = Result<Point, Fact>;

#[derive(Default)]
pub struct Relaxation {
    tableau: Tableau,
    /// Each constraint is a fact times a sign.
    constraints: Vec<(Fact, Int)>,
}

impl Relaxation {
    /// Requires the solver's equations and bounds.
    pub fn start(&mut self, solver: &Solver, meter: &mut Meter) -> Result<Relaxed, Limit> {
        let mut bounds: Vec<Fact> = solver.bounds.values().cloned().collect();
        let mut equations = solver.equations.clone();
        equations.extend(multiples(solver, bounds.iter().chain(&solver.equations), meter)?);
        equations.reverse();
        // Taking each equation out of the other facts over ℤ lets them be rounded further.
        while let Some(equation) = equations.pop() {
            if equation.is_false() {
                return Ok(Err(equation));
            }
            let weights = unit_weights(equation.poly());
            for fact in equations.iter_mut().chain(&mut bounds) {
                meter.spend(fact.poly().terms().len() as u64)?;
                project(fact, &equation, &weights);
            }
            self.require(&equation, meter)?;
        }
        bounds.iter().try_for_each(|bound| self.require(bound, meter))?;
        self.solve(meter)
    }

    /// Requires more facts, each only once a point fails it, which keeps the tableau small.
    pub fn refine(
        &mut self,
        mut point: Point,
        mut waiting: Vec<Fact>,
        meter: &mut Meter,
    ) -> Result<Relaxed, Limit> {
        const AT_ONCE: usize = 12;
        loop {
            meter.spend(waiting.iter().map(|fact| fact.poly().terms().len() as u64).sum())?;
            let failing = waiting.extract_if(.., |fact| !holds_at(fact.formula(), &point));
            let failing: Vec<Fact> = failing.take(AT_ONCE).collect();
            if failing.is_empty() {
                return Ok(Ok(point));
            }
            failing.iter().try_for_each(|fact| self.require(fact, meter))?;
            match self.solve(meter)? {
                Ok(next) => point = next,
                conflict => return Ok(conflict),
            }
        }
    }

    fn require(&mut self, fact: &Fact, meter: &mut Meter) -> Result<(), Limit> {
        self.tableau.require(fact.poly(), meter)?;
        self.constraints.push((fact.clone(), Int::ONE));
        if let Formula::Eq(p) = fact.formula() {
            self.tableau.require(&-p, meter)?;
            self.constraints.push((fact.clone(), Int::NEG_ONE));
        }
        Ok(())
    }

    fn solve(&mut self, meter: &mut Meter) -> Result<Relaxed, Limit> {
        Ok(self.tableau.solve(meter)?.map_err(|weights| {
            let part = |(constraint, weight): (usize, Int)| {
                let (fact, sign) = &self.constraints[constraint];
                fact.times(weight * sign)
            };
            Fact::inequality(&Poly::constant(-1), weights.into_iter().map(part).collect())
        }))
    }
}

/// Whether a formula with no solved variable holds at a point.
pub fn holds_at(formula: &Formula, point: &Point) -> bool {
    match formula {
        Formula::Ge(p) => point.scaled_value(p) >= Int::ZERO,
        Formula::Eq(p) => point.scaled_value(p).is_zero(),
        Formula::Ne(p) => [p, &-p].into_iter().any(|side| point.floor(side) > Int::ZERO),
        Formula::And(parts) => parts.iter().all(|part| holds_at(part, point)),
        Formula::Or(parts) => parts.iter().any(|part| holds_at(part, point)),
    }
}

/// The multiples of the solver's equations that say something of these facts' monomials.
pub fn multiples<'a>(
    solver: &Solver,
    facts: impl Iterator<Item = &'a Fact>,
    meter: &mut Meter,
) -> Result<Vec<Fact>, Limit> {
    let head = |p: &Poly| match linear_variables(p).next() {
        Some((var, _)) => Monomial::power(var, 1),
        None => p.terms().last().map(|term| term.0.clone()).unwrap_or_default(),
    };
    let heads: Vec<Monomial> = solver.equations().map(head).collect();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    if heads.is_empty() {
        return Ok(found);
    }
    let monomials = |p: &Poly| p.terms().iter().map(|term| term.0.clone()).collect::<Vec<_>>();
    let mut pending: std::collections::VecDeque<_> =
        facts.flat_map(|fact| monomials(fact.poly())).collect();
    while let Some(monomial) = pending.pop_front().filter(|_| found.len() < MAX_MULTIPLES) {
        if monomial.degree() < 2 || !seen.insert(monomial.clone()) {
            continue;
        }
        for (equation, head) in solver.equations.iter().zip(&heads) {
            if let Some(rest) = monomial.divided_by(head).filter(|rest| rest.degree() > 0) {
                let rest = Poly::term(rest, Int::ONE);
                let multiple = equation.poly().times(&rest, meter)?;
                pending.extend(monomials(&multiple));
                found.push(Fact::equation(multiple, vec![Part::Multiple(rest, equation.clone())]));
            }
        }
    }
    Ok(found)
}

/// Weights under which the coefficients of an equation in lowest terms add up to 1.
fn unit_weights(p: &Poly) -> Vec<(Monomial, Int)> {
    let mut terms: Vec<_> = p.terms().iter().rev().filter(|term| term.0.degree() > 0).collect();
    terms.sort_by_key(|term| integer::abs(&term.1));
    let (mut weights, mut sum): (Vec<(Monomial, Int)>, Int) = (Vec::new(), Int::ZERO);
    for (monomial, coefficient) in terms {
        let (gcd, old, new) = (&sum).gcd_ext(coefficient);
        weights.iter_mut().for_each(|weight| weight.1 *= &old);
        weights.push((monomial.clone(), new));
        sum = gcd.into();
        if sum.is_one() {
            break;
        }
    }
    weights
}

/// Subtracts from a fact the multiple of the equation that brings its weighted sum to 0.
fn project(fact: &mut Fact, equation: &Fact, weights: &[(Monomial, Int)]) {
    let share: Int = weights.iter().map(|(m, weight)| fact.poly().coefficient(m) * weight).sum();
    // Left alone, coefficients can double in length with each equation.
    let is_modest = integer::bits(&share) <= MAX_SHARE_BITS;
    if !share.is_zero() && is_modest {
        let total = fact.poly() - &equation.poly().scaled(&share);
        let parts = vec![fact.times(Int::ONE), equation.times(-share)];
        *fact = match fact.formula() {
            Formula::Eq(_) => Fact::equation(total, parts).in_lowest_terms(),
            _ => Fact::inequality(&total, parts),
        };
    }
}
