//! A bound that keeps a product from 0 fails if a factor is 0. Where that factor is linear, it is a
//! question of its own, in which no product and nothing far from the factor has a part.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Effort, Fact, MAX_LEVEL, Outcome, Refuted, Solver, Theory, rounded, split_constant};
use crate::algebra::{Int, Poly};
use crate::limits::{Limit, Meter};
use crate::prove::kernel::Formula;

/// A question that takes more work is worth an answer that serves every case.
const EASY: u64 = 20_000;

/// The most questions that one search asks in vain.
const MAX_OPEN: usize = 3;

/// Whether a linear form is 0.
pub struct Question {
    pub form: Poly,
    /// How many objections the case in which it arose has taken in, and it has not.
    pub unseen: usize,
}

/// What all cases of one search share.
pub struct Questions {
    /// What is known before any split.
    start: Solver,
    /// The answers that follow from that alone.
    lemmas: RefCell<Vec<Fact>>,
    open: RefCell<Vec<Poly>>,
}

impl Solver {
    /// Lets the search that starts here ask questions.
    pub fn asking(self) -> Solver {
        let (start, (lemmas, open)) = (self.clone(), Default::default());
        Solver { questions: Some(Rc::new(Questions { start, lemmas, open })), ..self }
    }

    /// That such a factor is 0, here or in every case.
    pub(super) fn vanishing_factor(
        &mut self,
        effort: Effort,
        theory: &mut dyn Theory,
        meter: &mut Meter,
    ) -> Result<Option<Fact>, Limit> {
        let Some(shared) = self.questions.clone().filter(|_| self.level + 8 < MAX_LEVEL) else {
            return Ok(None);
        };
        if let Some(lemma) = shared.lemmas.borrow().get(self.lemmas) {
            self.lemmas += 1;
            return Ok(Some(lemma.clone()));
        }
        let mut open = shared.open.borrow_mut();
        let is_new = |form: &Poly| {
            !self.has_equation(&rounded(form).0)
                && !open.iter().any(|it| it == form || *it == -form)
        };
        let mut factors = self.bounds.values().filter_map(|bound| linear_factor(bound.poly()));
        let Some(form) = factors.find(is_new).filter(|_| open.len() < MAX_OPEN) else {
            return Ok(None);
        };
        let (share, start) = (effort.left(meter) / 3, meter.spent());
        let mut ask = |known: &Solver, unseen, work, meter: &mut Meter| {
            let mut inner = known.linear_part(meter)?;
            let assumption = Fact::assumed(Formula::Ne(form.clone()), inner.level);
            inner.question = Some(Rc::new(Question { form: form.clone(), unseen }));
            (inner.questions, inner.objections) = (None, self.objections);
            inner.assume(assumption.clone(), meter)?;
            Ok(match inner.refute_with(Effort::with_theory(work), theory, meter)? {
                Outcome::Refuted(conflict) => {
                    Some(Fact::opposite(Refuted { assumption, conflict }))
                }
                Outcome::Open(_) => None,
            })
        };
        let mut zero = ask(self, 0, EASY, meter)?;
        if zero.is_none() && meter.spent() - start >= EASY {
            zero = ask(&shared.start, self.objections, share, meter)?;
            shared.lemmas.borrow_mut().extend(zero.clone());
            if zero.is_none() {
                zero = ask(self, 0, share, meter)?;
            }
        }
        open.extend(zero.is_none().then_some(form));
        Ok(zero)
    }

    /// One level deeper.
    fn linear_part(&self, meter: &mut Meter) -> Result<Solver, Limit> {
        let mut part = Solver { level: self.level + 1, clauses: Vec::new(), ..self.clone() };
        Rc::make_mut(&mut part.bounds).retain(|form, _| form.degree() <= 1);
        part.equations.retain(|equation| equation.poly().degree() <= 1);
        for clause in &self.clauses {
            if is_linear(&self.normal_formula(clause.formula(), meter)?) {
                part.clauses.push(clause.clone());
            }
        }
        Ok(part)
    }
}

pub fn is_linear(formula: &Formula) -> bool {
    let mut degree = 0;
    formula.each_poly(&mut |p| degree = degree.max(p.degree()));
    degree <= 1
}

/// Of `variable · factor − positive`, if it has several variables.
fn linear_factor(p: &Poly) -> Option<Poly> {
    if p.degree() != 2 || p.constant_term() >= Int::ZERO {
        return None;
    }
    let (form, _) = split_constant(p);
    let shared = form.terms().last()?.0.powers().iter();
    shared.map(|power| form.coefficients_in(power.0)).find_map(|by_degree| match &by_degree[..] {
        [rest, factor] if rest.is_zero() && factor.vars().count() > 1 => Some(factor.clone()),
        _ => None,
    })
}
