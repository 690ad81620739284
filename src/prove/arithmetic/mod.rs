//! Refutes formulas over the integers, with a witness for every step.
//!
//! This file keeps what is known in a normal form, which settles most questions. `split` searches
//! for the rest, guided by the rational points that `relax` finds.

mod cancel;
mod fact;
mod factor;
mod products;
mod relax;
mod simplex;
mod split;
mod theory;
mod writer;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use cancel::is_linear;
use cancel::{Question, Questions};
pub use fact::{Fact, conjuncts};
use fact::{MAX_LEVEL, Part, Refuted, rounded};
pub use split::{Effort, Example, Outcome};
pub use theory::{Model, Theory};

use super::kernel::Formula;
use crate::algebra::{Int, Monomial, Poly, Var};
use crate::limits::{Limit, Meter};

/// A conjunction of facts. A copy is cheap, and is how an assumption is taken back.
#[derive(Clone, Default)]
pub struct Solver {
    /// By variable. No other fact but a clause mentions a solved variable.
    solved: Rc<Vec<Option<Rc<Solution>>>>,
    /// Those that give no variable as an integer polynomial in the others.
    equations: Vec<Fact>,
    /// The strongest `p + c ≥ 0` for each `p`.
    bounds: Rc<BTreeMap<Poly, Fact>>,
    clauses: Vec<Fact>,
    conflict: Option<Fact>,
    /// Equations are solved for these variables if they can be, and otherwise for the newest.
    pub outputs: Rc<[Var]>,
    /// How many assumptions are open.
    level: u32,
    /// How many facts a theory has added.
    objections: usize,
    /// If that is all that the search is for.
    question: Option<Rc<Question>>,
    questions: Option<Rc<Questions>>,
    /// How many of their lemmas have been taken in.
    lemmas: usize,
}

/// The equation is `sign·(variable − value) = 0`.
struct Solution {
    equation: Fact,
    sign: Int,
    value: Poly,
}

impl Solver {
    pub fn conflict(&self) -> Option<&Fact> {
        self.conflict.as_ref()
    }

    /// The polynomial with every solved variable replaced.
    pub fn normal(&self, p: &Poly, meter: &mut Meter) -> Result<Poly, Limit> {
        self.reduce(p, None, meter)
    }

    /// The fact `p = 0`, if substitution shows it.
    pub fn vanishes(&self, p: &Poly, meter: &mut Meter) -> Result<Option<Fact>, Limit> {
        let mut parts = Vec::new();
        let zero = self.reduce(&-p, Some(&mut parts), meter)?.is_zero();
        Ok(zero.then(|| Fact::equation(p.clone(), parts)))
    }

    /// The sides of the equations that solve no variable.
    pub fn equations(&self) -> impl Iterator<Item = &Poly> {
        self.equations.iter().map(Fact::poly)
    }

    /// Adds to `parts` what must be added to `p` to give the result.
    fn reduce(
        &self,
        p: &Poly,
        mut parts: Option<&mut Vec<Part>>,
        meter: &mut Meter,
    ) -> Result<Poly, Limit> {
        let solution = |var: Var| Some((var, self.solved.get(var as usize)?.as_ref()?));
        let mut p = p.clone();
        loop {
            meter.spend(1 + p.terms().len() as u64)?;
            let Some((var, solution)) = p.vars().filter_map(solution).max_by_key(|found| found.0)
            else {
                return Ok(p);
            };
            // Horner's rule divides by `variable − value`.
            let mut coefficients = p.coefficients_in(var);
            let mut quotient = Poly::ZERO;
            p = coefficients.pop().unwrap_or_default();
            while let Some(coefficient) = coefficients.pop() {
                if parts.is_some() {
                    quotient = &(&quotient * &Poly::var(var)) + &p;
                }
                p = &p.times(&solution.value, meter)? + &coefficient;
            }
            if let Some(parts) = &mut parts {
                let multiple = quotient.scaled(&-&solution.sign);
                parts.push(Part::Multiple(multiple, solution.equation.clone()));
            }
        }
    }

    /// Takes in a fact, and what follows from it without a case split.
    pub fn learn(&mut self, fact: Fact, meter: &mut Meter) -> Result<(), Limit> {
        self.assume(fact, meter)?;
        self.propagate(meter)
    }

    /// Takes in a fact, but leaves the clauses as they are.
    pub fn assume(&mut self, fact: Fact, meter: &mut Meter) -> Result<(), Limit> {
        if self.conflict.is_some() {
            return Ok(());
        }
        match fact.formula() {
            Formula::And(_) => {
                return fact.conjuncts().into_iter().try_for_each(|part| self.assume(part, meter));
            }
            Formula::Or(_) | Formula::Ne(_) => self.clauses.push(fact),
            Formula::Ge(p) | Formula::Eq(p) => {
                let mut parts = vec![fact.times(Int::ONE)];
                let normal = self.reduce(p, Some(&mut parts), meter)?;
                if matches!(fact.formula(), Formula::Eq(_)) {
                    let fact = if parts.len() == 1 { fact } else { Fact::equation(normal, parts) };
                    self.add_equation(fact.in_lowest_terms(), meter)?;
                } else {
                    let bound = Fact::inequality(&normal, parts);
                    let unchanged = bound.formula() == fact.formula();
                    self.add_bound(if unchanged { fact } else { bound }, meter)?;
                }
            }
        }
        Ok(())
    }

    fn add_bound(&mut self, bound: Fact, meter: &mut Meter) -> Result<(), Limit> {
        let (form, constant) = split_constant(bound.poly());
        if form.is_zero() {
            self.conflict = bound.is_false().then_some(bound);
            return Ok(());
        }
        if self.lower_bound(&form).is_some_and(|known| known >= -&constant) {
            return Ok(());
        }
        if let Some(opposite) = self.bounds.get(&-&form).cloned() {
            let width = opposite.poly().constant_term() + constant;
            if width < Int::ZERO {
                self.conflict = Some(bound.plus(&opposite));
                return Ok(());
            }
            if width.is_zero() && self.level + 2 < MAX_LEVEL {
                Rc::make_mut(&mut self.bounds).remove(&-&form);
                return self.add_equation(self.squeezed(&bound, &opposite), meter);
            }
        }
        Rc::make_mut(&mut self.bounds).insert(form, bound);
        Ok(())
    }

    /// `p = 0` from `p ≥ 0` and `−p ≥ 0`.
    fn squeezed(&self, above: &Fact, below: &Fact) -> Fact {
        let differs = Fact::assumed(Formula::Ne(above.poly().clone()), self.level + 1);
        let positive = Fact::assumed(Formula::positive(above.poly()), self.level + 2);
        let refuted = Refuted { conflict: positive.plus(below), assumption: positive };
        let conflict = Fact::remaining(&differs, 1, vec![refuted]).plus(above);
        Fact::opposite(Refuted { assumption: differs, conflict })
    }

    fn add_equation(&mut self, equation: Fact, meter: &mut Meter) -> Result<(), Limit> {
        if equation.is_false() {
            self.conflict = Some(equation);
            return Ok(());
        }
        let p = equation.poly();
        let is_unit = |coefficient: &Int| coefficient.is_one() || *coefficient == Int::NEG_ONE;
        let solvable = linear_variables(p).filter(|found| is_unit(found.1));
        let Some((var, sign)) = solvable.min_by_key(|found| !self.outputs.contains(&found.0))
        else {
            if !p.is_zero() && !self.has_equation(p) {
                self.equations.push(equation);
            }
            return Ok(());
        };
        let (sign, value) = (sign.clone(), &Poly::var(var) - &p.scaled(sign));
        meter.spend((self.bounds.len() + self.solved.len() / 16) as u64)?;
        let solved = Rc::make_mut(&mut self.solved);
        solved.resize(solved.len().max(var as usize + 1), None);
        solved[var as usize] = Some(Rc::new(Solution { equation, sign, value }));

        let mentions = |fact: &Fact| fact.poly().vars().any(|other| other == var);
        let mut stale: Vec<Fact> = self.equations.extract_if(.., |fact| mentions(fact)).collect();
        if self.bounds.values().any(mentions) {
            let bounds = Rc::make_mut(&mut self.bounds).extract_if(.., |_, fact| mentions(fact));
            stale.extend(bounds.map(|(_, fact)| fact));
        }
        stale.into_iter().try_for_each(|fact| self.assume(fact, meter))
    }

    fn has_equation(&self, p: &Poly) -> bool {
        self.equations().any(|known| known == p || (known + p).is_zero())
    }

    /// The recorded lower bound of a form: a polynomial in lowest terms with no constant.
    fn lower_bound(&self, form: &Poly) -> Option<Int> {
        self.bounds.get(form).map(|bound| -bound.poly().constant_term())
    }

    /// Whether a formula holds or fails at a glance.
    pub fn truth(&self, formula: &Formula, meter: &mut Meter) -> Result<Option<bool>, Limit> {
        Ok(match formula {
            Formula::Ge(p) => self.bound_truth(&self.normal(p, meter)?),
            Formula::Eq(p) => self.equation_truth(&self.normal(p, meter)?),
            Formula::Ne(p) => self.equation_truth(&self.normal(p, meter)?).map(|truth| !truth),
            Formula::And(parts) | Formula::Or(parts) => {
                let decisive = matches!(formula, Formula::Or(_));
                let mut truth = Some(!decisive);
                for part in parts {
                    match self.truth(part, meter)? {
                        Some(found) if found == decisive => return Ok(Some(decisive)),
                        Some(_) => {}
                        None => truth = None,
                    }
                }
                truth
            }
        })
    }

    fn bound_truth(&self, p: &Poly) -> Option<bool> {
        let (form, constant) = split_constant(&rounded(p).0);
        if form.is_zero() {
            Some(constant >= Int::ZERO)
        } else if self.lower_bound(&form).is_some_and(|known| known >= -&constant) {
            Some(true)
        } else {
            self.lower_bound(&-&form).is_some_and(|known| known > constant).then_some(false)
        }
    }

    fn equation_truth(&self, p: &Poly) -> Option<bool> {
        let (lowest, factor) = rounded(p);
        if p.last_var().is_none() || lowest.scaled(&factor) != *p {
            return Some(p.is_zero());
        }
        if self.has_equation(&lowest) {
            return Some(true);
        }
        [self.bound_truth(p), self.bound_truth(&-p)].contains(&Some(false)).then_some(false)
    }

    /// Drops the clauses that hold, and takes in the last case of those that have only one.
    pub fn propagate(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        let mut next = 0;
        while next < self.clauses.len() && self.conflict.is_none() {
            let clause = self.clauses[next].clone();
            let cases = clause.formula().cases();
            let (mut possible, mut holds) = (Vec::new(), false);
            for (index, case) in cases.iter().enumerate() {
                let truth = self.truth(case, meter)?;
                holds |= truth == Some(true);
                possible.extend((truth != Some(false)).then_some(index));
            }
            if holds {
                self.clauses.remove(next);
            } else if possible.len() < 2
                && let Some(left) = self.only_case(&clause, possible.pop(), meter)?
            {
                self.clauses.remove(next);
                self.assume(left, meter)?;
                next = 0;
            } else {
                next += 1;
            }
        }
        Ok(())
    }

    fn only_case(
        &self,
        clause: &Fact,
        keep: Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Fact>, Limit> {
        let cases = clause.formula().cases();
        let keep = keep.unwrap_or(cases.len());
        let mut others = Vec::new();
        for (_, case) in cases.iter().enumerate().filter(|(index, _)| *index != keep) {
            let Some(refuted) = self.refute_at_a_glance(case, meter)? else { return Ok(None) };
            others.push(refuted);
        }
        Ok(Some(Fact::remaining(clause, keep, others)))
    }

    fn refute_at_a_glance(
        &self,
        case: &Formula,
        meter: &mut Meter,
    ) -> Result<Option<Refuted>, Limit> {
        if self.level + 3 >= MAX_LEVEL {
            return Ok(None);
        }
        let mut inner = Solver {
            solved: self.solved.clone(),
            equations: self.equations.clone(),
            bounds: self.bounds.clone(),
            outputs: self.outputs.clone(),
            level: self.level + 1,
            ..Solver::default()
        };
        let assumption = Fact::assumed(case.clone(), inner.level);
        for part in assumption.conjuncts() {
            if self.truth(part.formula(), meter)? == Some(false) {
                inner.contradict(part, meter)?;
                break;
            }
        }
        Ok(inner.conflict.map(|conflict| Refuted { assumption, conflict }))
    }

    /// Takes in a fact that fails at a glance.
    fn contradict(&mut self, fact: Fact, meter: &mut Meter) -> Result<(), Limit> {
        let Formula::Eq(p) = fact.formula() else { return self.learn(fact, meter) };
        for sign in [Int::ONE, Int::NEG_ONE] {
            let half = Fact::inequality(&p.scaled(&sign), vec![fact.times(sign)]);
            self.assume(half, meter)?;
        }
        Ok(())
    }
}

/// The variable terms, and the constant.
fn split_constant(p: &Poly) -> (Poly, Int) {
    let constant = p.constant_term();
    (p.plus(-&constant), constant)
}

/// The variables that occur just once, and in no product, with their coefficients. Newest first.
pub fn linear_variables(p: &Poly) -> impl Iterator<Item = (Var, &Int)> {
    p.terms().iter().rev().filter_map(|(monomial, coefficient)| {
        let var = variable(monomial)?;
        (p.vars().filter(|other| *other == var).count() == 1).then_some((var, coefficient))
    })
}

fn variable(monomial: &Monomial) -> Option<Var> {
    match monomial.powers() {
        [(var, 1)] => Some(*var),
        _ => None,
    }
}
