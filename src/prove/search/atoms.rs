//! Values that are not polynomials: when each is unfolded, and which are equal.

use super::{Effort, Found, Search};
use crate::algebra::{Body, Expr, Int, Operator, Poly, Var};
use crate::program::not_plain;
use crate::prove::kernel::{Checker, Definition, DefinitionId, Formula, Rejection, Step, each};

/// A call that recurses on a number up to this is unfolded all the way.
const MAX_UNROLLED_CALL: u32 = 1_000;

/// How many functions that do not recurse are looked through, for one with a closed form.
const MAX_ALIASES: u32 = 4;

#[derive(Clone, Copy)]
pub struct Atom {
    /// 0 if it is written in a statement, and one more for each unfolding or lemma that led to it.
    pub generation: u32,
    pub folded: bool,
}

impl Search<'_> {
    pub(super) fn evaluate(&mut self, expr: &Expr, values: &[Option<Poly>]) -> Found<Poly> {
        self.defining(|checker| checker.expr(expr, values))
    }

    /// Writes down as steps the definitions that the work makes.
    pub(super) fn defining<T>(
        &mut self,
        work: impl FnOnce(&mut Checker) -> Result<T, Rejection>,
    ) -> Found<T> {
        let first = self.context().definitions().len_idx();
        let result = work(&mut self.checker);
        let made = &self.checker.context.definitions()[first..];
        self.steps.extend(made.iter().map(|(_, definition)| Step::Define(definition.clone())));
        Ok(result?)
    }

    pub(super) fn define(&mut self, operator: Operator, arguments: Vec<Poly>) -> Found<Poly> {
        let pattern = operator.of((0..arguments.len()).map(Expr::Var));
        self.evaluate(&pattern, &arguments.into_iter().map(Some).collect::<Vec<_>>())
    }

    /// Tells the solver what it should know at once of the definitions that are new.
    pub(super) fn take_in_atoms(&mut self, generation: u32) -> Found {
        let new = self.state.atoms.len_idx()..self.context().definitions().len_idx();
        self.state.atoms.resize(new.end.index(), Atom { generation, folded: true });
        for index in each(new) {
            let (var, definition) = self.context().definitions()[index].clone();
            match definition {
                Definition::Choose(..) => self.unfold(index)?,
                Definition::Apply(operator, arguments) => {
                    self.take_in(index, var, &operator, &arguments)?;
                }
            }
        }
        Ok(())
    }

    fn take_in(
        &mut self,
        index: DefinitionId,
        var: Var,
        operator: &Operator,
        arguments: &[Poly],
    ) -> Found {
        let mut repeated = false;
        for (earlier, theirs) in self.uses_of(operator).into_iter().filter(|used| used.0 < index) {
            if !repeated && self.alike(arguments, &theirs)? {
                self.state.atoms[index].folded = false;
                self.take(Step::Congruent(earlier, index))?;
                repeated = true;
            }
        }
        let generation = self.state.atoms[index].generation;
        let numbers: Vec<_> = self.normals(arguments)?.iter().map(Poly::as_constant).collect();
        let all_numbers: Option<Vec<Int>> = numbers.iter().cloned().collect();
        match (operator, all_numbers) {
            (Operator::Call(function), all_numbers) => {
                let is_short = |n: &Int| (Int::ZERO..=MAX_UNROLLED_CALL.into()).contains(n);
                let ends = match function.body {
                    Body::Direct(_) => all_numbers.is_some(),
                    Body::Recursive { on, .. } => numbers[on].as_ref().is_some_and(is_short),
                    _ => not_plain(),
                };
                let is_alias = self.method.guess && matches!(function.body, Body::Direct(_));
                if generation == 0 || ends || (is_alias && generation <= MAX_ALIASES) {
                    self.unfold(index)?;
                }
                if !ends {
                    self.solve_call(function, arguments)?;
                }
                self.trigger(operator, arguments, generation)
            }
            (_, Some(numbers)) => {
                self.unfold(index)?;
                let value = operator.apply(&numbers, &mut self.checker.meter)?;
                let equation = Formula::Eq(Poly::var(var).plus(-value));
                if self.glance(&equation)?.is_none() {
                    self.have(equation, Effort::FULL)?;
                }
                Ok(())
            }
            (Operator::Mkpair | Operator::First | Operator::Second, None) => {
                self.trigger(operator, arguments, generation)
            }
            _ => self.unfold(index),
        }
    }

    pub(super) fn unfold(&mut self, index: DefinitionId) -> Found {
        if !std::mem::take(&mut self.state.atoms[index].folded) {
            return Ok(());
        }
        let first = self.context().facts().len_idx();
        self.record(Step::Unfold(index))?;
        let facts = first..self.context().facts().len_idx();
        self.take_in_atoms(self.state.atoms[index].generation + 1)?;
        self.learn(each(facts))
    }

    /// The normal form, once each `if`, `abs`, `min` and `max` in it has taken its side if it can.
    pub(super) fn resolved(&mut self, p: &Poly) -> Found<Poly> {
        let (mut p, mut tried) = (self.normal(p)?, Vec::new());
        while let Some(var) = { p.vars().find(|var| !tried.contains(var)) } {
            tried.push(var);
            if let Some(condition) = self.definition(var).and_then(condition)
                && self.decide(&condition)?.is_some()
            {
                p = self.normal(&p)?;
            }
        }
        Ok(p)
    }

    /// The condition `c`, if the value is `if c then 1 else 0`.
    pub(super) fn flagged(&self, value: &Poly) -> Option<&Formula> {
        let var = value.last_var().filter(|&var| *value == Poly::var(var))?;
        match self.definition(var)? {
            Definition::Choose(test, a, b) if *a == Poly::constant(1) && b.is_zero() => Some(test),
            _ => None,
        }
    }

    pub(super) fn definition(&self, var: Var) -> Option<&Definition> {
        let definitions = self.context().definitions();
        Some(&definitions[definitions.binary_search_by_key(&var, |found| found.0).ok()?].1)
    }
}

/// What decides between the two sides of a definition that has them.
fn condition(definition: &Definition) -> Option<Formula> {
    match definition {
        Definition::Choose(condition, ..) => Some(condition.clone()),
        Definition::Apply(operator, arguments) => match (operator, &arguments[..]) {
            (Operator::Abs, [a]) => Some(Formula::Ge(a.clone())),
            (Operator::Max | Operator::Monus, [a, b]) | (Operator::Min, [b, a]) => {
                Some(Formula::Ge(a - b))
            }
            _ => None,
        },
    }
}
