//! The end of a path, where only arithmetic is left. Each failure brings in more of what is known.

use std::collections::BTreeSet;

use super::strategy::AgendaItem;
use super::{Effort, Found, Goal, Outcome, Search, Stuck, or_open};
use crate::algebra::{Int, Operator, Poly, Var, integer};
use crate::prove::arithmetic::linear_variables;
use crate::prove::kernel::{Definition, DefinitionId, Formula, Step};

/// The most cases that splitting variables by their remainders may give.
const MAX_RESIDUE_CASES: u32 = 250;

/// How often all that is folded is unfolded.
const UNFOLDINGS: u32 = 4;

/// What to add next.
#[derive(Clone, Copy, Default)]
pub enum Stage {
    #[default]
    Relations,
    Unfold(u32),
    Residues,
    Nothing,
}

impl Search<'_> {
    /// Says whether the path is closed. If it is not, there is more to go on now.
    pub(super) fn conclude(&mut self) -> Found<bool> {
        let deferred = std::mem::take(&mut self.state.goal.deferred);
        // What follows from denying the claim would only obscure the goal that is reported.
        let before_denial =
            self.state.goal.first_failure.is_none().then(|| self.state.solver.clone());
        self.learn(deferred)?;
        let effort = if self.method.thorough { Effort::FULL } else { Effort::MEDIUM };
        let example = match self.state.solver.clone().refute(effort, &mut self.checker.meter)? {
            Outcome::Open(example) => example,
            Outcome::Refuted(conflict) => {
                self.steps.extend(conflict.refutation(self.context().facts().len_idx()));
                return Ok(true);
            }
        };
        if let Some(solver) = before_denial {
            let denied = std::mem::replace(&mut self.state.solver, solver);
            self.state.goal.first_failure = self.leftover(&example)?.map(std::rc::Rc::new);
            self.state.solver = denied;
        }
        let facts = self.context().facts().len_idx();
        while self.context().facts().len_idx() == facts && self.state.goal.agenda.is_empty() {
            self.state.goal.stage = match self.state.goal.stage {
                Stage::Relations => self.relate_atoms().map(|()| Stage::Unfold(0))?,
                Stage::Unfold(1) if !self.method.thorough => Stage::Nothing,
                Stage::Unfold(UNFOLDINGS) => Stage::Residues,
                Stage::Unfold(round) => self.unfold_all().map(|()| Stage::Unfold(round + 1))?,
                Stage::Residues => self.split_residues().map(|()| Stage::Nothing)?,
                Stage::Nothing => return Err(Stuck::Open(self.last_failure(&example)?)),
            };
        }
        Ok(false)
    }

    /// Each definition that applies an operator and has been taken in, by its number. Matching a
    /// lemma may have left newer ones, which serve no proof.
    fn applications(&self) -> Vec<(DefinitionId, Operator, Vec<Poly>)> {
        let definitions = self.context().definitions().iter_enumerated();
        let definitions = definitions.take(self.state.atoms.len());
        let applied = definitions.filter_map(|(index, (_, definition))| match definition {
            Definition::Apply(operator, arguments) => {
                Some((index, operator.clone(), arguments.clone()))
            }
            Definition::Choose(..) => None,
        });
        applied.collect()
    }

    fn relate_atoms(&mut self) -> Found {
        self.apply_hinted()?;
        for (index, operator, arguments) in self.applications() {
            if let Operator::Call(_) = operator
                && !self
                    .holds(&Formula::And(arguments.iter().cloned().map(Formula::Ge).collect()))?
                && self.state.atoms[index].generation == 0
            {
                self.take(Step::Clamp(index))?;
                self.take_in_atoms(1)?;
            }
            self.trigger(&operator, &arguments, self.state.atoms[index].generation)?;
        }
        self.find_exact_quotients()?;
        self.add_congruences(DefinitionId::new(0))
    }

    fn unfold_all(&mut self) -> Found {
        let known = self.state.atoms.len_idx();
        for (index, operator, arguments) in self.applications() {
            // A call below 0 comes from unfolding one at 0, and says nothing.
            let natural = Formula::And(arguments.into_iter().map(Formula::Ge).collect());
            if !matches!(operator, Operator::Call(_)) || self.glance(&natural)? != Some(false) {
                self.unfold(index)?;
            }
        }
        self.add_congruences(known)
    }

    /// For the definitions from this one on. Those with linear meanings need none.
    fn add_congruences(&mut self, first: DefinitionId) -> Found {
        const MAX_PARTNERS: usize = 8;
        for (index, operator, arguments) in self.applications() {
            let is_linear = match operator {
                Operator::Abs | Operator::Min | Operator::Max | Operator::Monus => true,
                Operator::Div => self.constant(&arguments[1])?.is_some(),
                _ => false,
            };
            if is_linear || index < first {
                continue;
            }
            let earlier = self.uses_of(&operator).into_iter().filter(|used| used.0 < index);
            for (other, theirs) in earlier.take(MAX_PARTNERS) {
                let var = |index: DefinitionId| Poly::var(self.context().definitions()[index].0);
                let same_value = Formula::Eq(&var(index) - &var(other));
                let congruence = Formula::all_equal(&arguments, &theirs).implies(same_value);
                if self.glance(&congruence)? != Some(true) {
                    self.take(Step::Congruent(other, index))?;
                }
            }
        }
        Ok(())
    }

    /// The quotients of products by small numbers: the variable, the dividend and the divisor.
    fn nonlinear_quotients(&mut self) -> Found<Vec<(Var, Poly, u32)>> {
        let mut found = Vec::new();
        for (index, operator, arguments) in self.applications() {
            if let (Operator::Div, [dividend, divisor]) = (operator, &self.normals(&arguments)?[..])
                && let Some(Ok(divisor @ 2..)) = divisor.as_constant().map(u32::try_from)
                && are_few_cases(&in_products(dividend, divisor), divisor)
            {
                found.push((self.context().definitions()[index].0, dividend.clone(), divisor));
            }
        }
        Ok(found)
    }

    /// Proves, each by itself, the remainders that are the same whatever the variables are.
    fn find_exact_quotients(&mut self) -> Found {
        for (quotient, dividend, divisor) in self.nonlinear_quotients()? {
            let Some(remainder) = fixed_remainder(&dividend, divisor) else { continue };
            let whole = Poly::var(quotient).scaled(&divisor.into()).plus(remainder);
            let exact = Formula::Eq(&dividend - &whole);
            if self.glance(&exact)? == Some(true) {
                continue;
            }
            let proof = self.aside(|search| {
                search.state.goal = Goal { stage: Stage::Nothing, ..Goal::default() };
                search.assume(exact.negated())?;
                for var in in_products(&dividend, divisor) {
                    search.plan_residue(var, divisor)?;
                }
                search.close()
            });
            if let Some(((), steps)) = or_open(proof)? {
                self.take(Step::Have(exact, steps))?;
            }
        }
        Ok(())
    }

    fn split_residues(&mut self) -> Found {
        let (mut variables, mut modulus) = (BTreeSet::new(), 1);
        let quotients = self.nonlinear_quotients()?.into_iter().map(|found| (found.1, found.2));
        // `x² = 4y + 3` speaks of a remainder as `x² % 4` does.
        let equations = self.state.solver.equations().filter_map(|p| {
            Some((p.clone(), u32::try_from(integer::abs(linear_variables(p).next()?.1)).ok()?))
        });
        for (dividend, divisor) in quotients.chain(equations) {
            let more = &variables | &in_products(&dividend, divisor);
            let common = (1..=divisor.min(MAX_RESIDUE_CASES))
                .map(|n| n * modulus)
                .find(|n| n % divisor == 0);
            if let Some(common) = common.filter(|&common| are_few_cases(&more, common))
                && fixed_remainder(&dividend, divisor).is_none()
            {
                (variables, modulus) = (more, common);
            }
        }
        variables.into_iter().try_for_each(|var| self.plan_residue(var, modulus))
    }

    /// Plans a case for each remainder of a variable.
    fn plan_residue(&mut self, var: Var, divisor: u32) -> Found {
        let quotient = self.define(Operator::Div, vec![Poly::var(var), Poly::constant(divisor)])?;
        let remainder = &Poly::var(var) - &quotient.scaled(&divisor.into());
        let cases = (1..divisor).map(|value| Formula::Eq(remainder.plus(-i64::from(value))));
        self.state.goal.agenda.extend(cases.map(AgendaItem::Split));
        self.take_in_atoms(1)
    }
}

fn are_few_cases(variables: &BTreeSet<Var>, divisor: u32) -> bool {
    let cases = divisor.checked_pow(variables.len() as u32);
    cases.is_some_and(|cases| (2..=MAX_RESIDUE_CASES).contains(&cases))
}

/// The variables in products that the divisor does not wipe out.
fn in_products(dividend: &Poly, divisor: u32) -> BTreeSet<Var> {
    let terms = dividend.terms().iter().filter(|(monomial, coefficient)| {
        monomial.degree() > 1 && !integer::rem(coefficient, &divisor.into()).is_zero()
    });
    terms.flat_map(|(monomial, _)| monomial.powers().iter().map(|power| power.0)).collect()
}

/// The remainder, if it is the same for all values of the variables.
fn fixed_remainder(dividend: &Poly, divisor: u32) -> Option<Int> {
    let modulus = Int::from(divisor);
    let reduced = dividend - &dividend.divided(&modulus).scaled(&modulus);
    let Some(var) = reduced.last_var() else { return Some(reduced.constant_term()) };
    let at = |value: u32| {
        let replace = |other| if other == var { Poly::constant(value) } else { Poly::var(other) };
        fixed_remainder(&reduced.substitute(replace), divisor)
    };
    let first = at(0)?;
    (1..divisor).all(|value| at(value).as_ref() == Some(&first)).then_some(first)
}
