//! Case splits: on a clause, a fraction or a product that the current point gets wrong.
//!
//! The search stops at the first case that it cannot close, so a false goal costs one path.

use super::relax::{Relaxation, holds_at};
use super::simplex::Point;
use super::{Fact, MAX_LEVEL, Model, Refuted, Solver, Theory, factor};
use crate::algebra::{Int, Poly, Var, integer};
use crate::limits::{Limit, Meter};
use crate::prove::kernel::Formula;

/// A range of at most this many values is tried one value at a time.
const NARROW: i32 = 40;

/// How much one search may do. The splits are counted along each path.
#[derive(Clone, Copy)]
pub struct Effort {
    work: u64,
    clauses: u32,
    leanings: u32,
    roundings: u32,
    comparisons: u32,
    pins: u32,
}

impl Effort {
    /// For questions that are asked often, and whose answer is often no.
    pub const LIGHT: Effort =
        Effort { work: 60_000, clauses: 2, leanings: 0, roundings: 2, comparisons: 0, pins: 0 };
    pub const MEDIUM: Effort = Effort { work: 150_000, ..Effort::FULL };
    pub const FULL: Effort = Effort {
        work: 3_000_000,
        clauses: 4,
        leanings: 0,
        roundings: 24,
        comparisons: 12,
        pins: 8,
    };

    /// Where a theory adds clauses.
    pub fn with_theory(work: u64) -> Effort {
        Effort { work, leanings: 24, roundings: 40, ..Effort::FULL }
    }

    /// Of a search under way.
    pub(super) fn left(&self, meter: &Meter) -> u64 {
        self.work.saturating_sub(meter.spent())
    }
}

pub enum Outcome {
    Refuted(Fact),
    Open(Box<Example>),
}

/// Values that met the facts, as far as the search could tell.
pub struct Example {
    solver: Solver,
    point: Point,
}

impl Example {
    pub fn value(&self, var: Var, meter: &mut Meter) -> Result<Int, Limit> {
        let normal = self.solver.normal(&Poly::var(var), meter)?;
        Ok(normal.substitute(|var| Poly::constant(self.point.variable(var))).constant_term())
    }
}

enum Split {
    Clause(usize),
    /// First this, and then its negation.
    On(Formula),
    /// No split, but more facts.
    Objections(Vec<Fact>),
}

impl Solver {
    /// Looks for a contradiction.
    pub fn refute(self, effort: Effort, meter: &mut Meter) -> Result<Outcome, Limit> {
        self.refute_with(effort, &mut (), meter)
    }

    /// The same, with further facts from a theory as they are needed.
    pub fn refute_with(
        self,
        effort: Effort,
        theory: &mut dyn Theory,
        meter: &mut Meter,
    ) -> Result<Outcome, Limit> {
        self.search(Effort { work: meter.spent() + effort.work, ..effort }, theory, meter)
    }

    /// Takes in a formula if it follows from what is known.
    pub fn settle(
        &mut self,
        claim: Formula,
        effort: Effort,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let mut inner = Solver { level: self.level + 1, ..self.clone() };
        let assumption = Fact::assumed(claim.negated(), inner.level);
        inner.assume(assumption.clone(), meter)?;
        match inner.refute(effort, meter)? {
            Outcome::Refuted(conflict) => {
                self.assume(Fact::opposite(Refuted { assumption, conflict }), meter)
            }
            Outcome::Open(_) => Ok(()),
        }
    }

    /// Here `effort.work` is the reading of the meter at which to give up.
    fn search(
        mut self,
        mut effort: Effort,
        theory: &mut dyn Theory,
        meter: &mut Meter,
    ) -> Result<Outcome, Limit> {
        loop {
            self.propagate(meter)?;
            if let Some(conflict) = self.conflict {
                return Ok(Outcome::Refuted(conflict));
            }
            if let Some(zero) = self.vanishing_factor(effort, theory, meter)? {
                self.assume(zero, meter)?;
                continue;
            }
            let (point, split) = match self.examine(&mut effort, theory, meter)? {
                Ok(found) => found,
                Err(conflict) => return Ok(Outcome::Refuted(conflict)),
            };
            let may_split = meter.spent() < effort.work && self.level + 4 < MAX_LEVEL;
            let (clause, mut cases) = match split.filter(|_| may_split) {
                None => return Ok(Outcome::Open(Box::new(Example { solver: self, point }))),
                Some(Split::Objections(facts)) => {
                    self.objections += facts.len();
                    facts.into_iter().try_for_each(|fact| self.assume(fact, meter))?;
                    continue;
                }
                Some(Split::On(case)) => (None, vec![case.clone(), case.negated()]),
                Some(Split::Clause(index)) => {
                    let clause = self.clauses.remove(index);
                    let cases = clause.formula().cases().into_owned();
                    (Some(clause), cases)
                }
            };
            cases.pop();
            let mut others = Vec::new();
            for case in cases {
                let mut inner = Solver { level: self.level + 1, ..self.clone() };
                let assumption = Fact::assumed(case, inner.level);
                inner.assume(assumption.clone(), meter)?;
                match inner.search(effort, theory, meter)? {
                    Outcome::Refuted(conflict) if conflict.rests_on(&assumption) => {
                        others.push(Refuted { assumption, conflict });
                    }
                    settled => return Ok(settled),
                }
            }
            let last = match clause {
                Some(clause) => Fact::remaining(&clause, others.len(), others),
                None => Fact::opposite(others.remove(0)),
            };
            self.assume(last, meter)?;
        }
    }

    /// Finds a point and the split that it calls for, or a contradiction.
    fn examine(
        &self,
        effort: &mut Effort,
        theory: &mut dyn Theory,
        meter: &mut Meter,
    ) -> Result<Result<(Point, Option<Split>), Fact>, Limit> {
        let mut relaxation = Relaxation::default();
        let mut point = match relaxation.start(self, meter)? {
            Ok(point) => point,
            Err(conflict) => return Ok(Err(conflict)),
        };
        let mut clause = self.failing_clause(&point, meter)?;
        let mut objections = |point: &Point, thorough, meter: &mut Meter| {
            let facts = theory.objections(&Model::new(self, point), thorough, meter)?;
            Ok((!facts.is_empty()).then_some(Split::Objections(facts)))
        };
        let is_rounded = |point: &Point| point.fractional().is_none() || effort.roundings == 0;
        let is_real = is_rounded(&point) && point.inconsistent().is_none();
        if clause.is_none()
            && !is_real
            && let Some(sure) = objections(&point, false, meter)?
        {
            return Ok(Ok((point, Some(sure))));
        }
        if clause.is_none() && effort.leanings > 0 && point.inconsistent().is_some() {
            clause = self.leaning_clause(&point, meter)?;
            effort.leanings -= u32::from(clause.is_some());
        }
        if clause.is_none() && point.inconsistent().is_some() {
            point = match relaxation.refine(point, self.consequences(meter)?, meter)? {
                Ok(point) => point,
                Err(conflict) => return Ok(Err(conflict)),
            };
            clause = self.failing_clause(&point, meter)?;
        }
        if clause.is_none()
            && (is_rounded(&point) || point.inconsistent().is_some() || self.question.is_some())
            && let Some(all) = objections(&point, true, meter)?
        {
            return Ok(Ok((point, Some(all))));
        }
        // A clause that a false point meets by chance still gives bounds to multiply.
        if clause.is_none() && effort.clauses > 0 && point.inconsistent().is_some() {
            clause = self.clause_on_products(meter)?;
            effort.clauses -= u32::from(clause.is_some());
        }
        let split = match clause {
            Some(index) => Some(Split::Clause(index)),
            None => self.numeric_split(&point, effort, meter)?.map(Split::On),
        };
        Ok(Ok((point, split)))
    }

    /// The newest, since the goal comes last.
    fn failing_clause(&self, point: &Point, meter: &mut Meter) -> Result<Option<usize>, Limit> {
        for (index, clause) in self.clauses.iter().enumerate().rev() {
            if !holds_at(&self.normal_formula(clause.formula(), meter)?, point) {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    fn leaning_clause(&self, point: &Point, meter: &mut Meter) -> Result<Option<usize>, Limit> {
        let model = Model::new(self, point);
        for (index, clause) in self.clauses.iter().enumerate().rev() {
            if model.leans_on(clause.formula(), meter)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// The last clause, or else the newest disequation, if it has variables that occur in products.
    fn clause_on_products(&self, meter: &mut Meter) -> Result<Option<usize>, Limit> {
        let in_products = self.nonlinear_variables();
        for (index, clause) in self.clauses.iter().enumerate().rev() {
            let mut relevant = false;
            if index + 1 == self.clauses.len() || matches!(clause.formula(), Formula::Ne(_)) {
                let normal = self.normal_formula(clause.formula(), meter)?;
                normal
                    .each_poly(&mut |p| relevant |= p.vars().any(|var| in_products.contains(&var)));
            }
            if relevant {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    pub fn normal_formula(&self, formula: &Formula, meter: &mut Meter) -> Result<Formula, Limit> {
        let mut all = |parts: &[Formula]| {
            parts.iter().map(|part| self.normal_formula(part, meter)).collect::<Result<_, _>>()
        };
        Ok(match formula {
            Formula::And(parts) => Formula::And(all(parts)?),
            Formula::Or(parts) => Formula::Or(all(parts)?),
            Formula::Ge(p) => Formula::Ge(self.normal(p, meter)?),
            Formula::Eq(p) => Formula::Eq(self.normal(p, meter)?),
            Formula::Ne(p) => Formula::Ne(self.normal(p, meter)?),
        })
    }

    fn numeric_split(
        &self,
        point: &Point,
        effort: &mut Effort,
        meter: &mut Meter,
    ) -> Result<Option<Formula>, Limit> {
        let inconsistent = point.inconsistent();
        if inconsistent.is_some()
            && effort.comparisons > 0
            && let Some(split) = self.comparison(meter)?
        {
            effort.comparisons -= 1;
            return Ok(Some(split));
        }
        if let Some(monomial) = point.fractional().filter(|_| effort.roundings > 0) {
            effort.roundings -= 1;
            let p = Poly::term(monomial.clone(), Int::ONE);
            let round_down = || Formula::Ge(-&p.plus(-point.floor(&p)));
            return Ok(Some(self.narrow_range(point).unwrap_or_else(round_down)));
        }
        let Some(monomial) = inconsistent.filter(|_| effort.pins > 0) else { return Ok(None) };
        effort.pins -= 1;
        // Fixing a variable at its value, from one side and then the other, leads to a real example.
        let var = monomial.powers()[0].0;
        let above = Poly::var(var).plus(-point.variable(var));
        let bounded_below = self.bound_truth(&above) == Some(true);
        Ok(Some(Formula::Ge(if bounded_below { -&above } else { above })))
    }

    /// That the narrowest form which the point holds at an end of its range is at that end.
    fn narrow_range(&self, point: &Point) -> Option<Formula> {
        let tight =
            self.bounds.iter().filter(|(_, bound)| point.scaled_value(bound.poly()).is_zero());
        let ranges = tight.filter_map(|(form, bound)| Some((self.width(form)?, bound.poly())));
        let (width, bound) = ranges.min()?;
        (width < NARROW.into()).then(|| Formula::Ge(-bound))
    }

    fn width(&self, form: &Poly) -> Option<Int> {
        Some(-self.lower_bound(&-form)? - self.lower_bound(form)?)
    }

    /// Compares a linear form with a small number, so that its products with bounds say more.
    fn comparison(&self, meter: &mut Meter) -> Result<Option<Formula>, Limit> {
        let quadratics: Vec<&Poly> = self.polys().filter(|p| p.degree() == 2).collect();
        let mut forms = Vec::new();
        for form in factor::linear_factors(&quadratics, meter)? {
            let is_difference = form.terms().iter().any(|term| term.1 < Int::ZERO);
            forms.push((if is_difference { 0 } else { 3 }, form));
        }
        let higher: Vec<&Poly> = self.polys().filter(|p| p.degree() > 2).collect();
        forms.extend(factor::higher_factors(&higher, meter)?.into_iter().map(|form| (0, form)));
        let variables: Vec<Poly> = self.nonlinear_variables().into_iter().map(Poly::var).collect();
        for (index, x) in variables.iter().enumerate() {
            forms.push((2, x.clone()));
            let handicap = if higher.is_empty() { 4 } else { 1 };
            forms.extend(variables[..index].iter().map(|y| (handicap, x - y)));
        }
        let ranked = forms.iter().filter_map(|(handicap, form)| {
            let (distance, split) = self.next_comparison(form)?;
            Some((handicap + distance, split))
        });
        Ok(ranked.min_by_key(|(rank, _)| *rank).map(|(_, split)| split))
    }

    /// The sign first, and then one value after another, outwards. Also how far out that is.
    fn next_comparison(&self, form: &Poly) -> Option<(u32, Formula)> {
        let from = |form: Poly| Some((self.lower_bound(&form)?, form));
        let ends = [from(form.clone()), from(-form)];
        let narrow = self.width(form).is_some_and(|width| width < NARROW.into());
        match ends.into_iter().flatten().max() {
            Some((end, form)) if narrow || end >= Int::ZERO => {
                let distance = if narrow { 0 } else { u32::try_from(integer::abs(&end)).ok()? };
                (distance < 3).then(|| (1 + distance, Formula::Ge(-&form.plus(-end))))
            }
            _ => Some((0, Formula::Ge(form.clone()))),
        }
    }
}
