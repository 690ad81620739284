//! Two sums, or two products, are cut until their parts have the same bounds, and then compared term
//! by term. Where the terms differ, they are cut again on both sides of the first such index.

use super::survey::Survey;
use crate::algebra::{Expr, Int, Poly, Range, Var};
use crate::limits::Limit;
use crate::prove::logic::{Atom, Rule};

const FEW_TERMS: u8 = 64;

impl Survey<'_, '_> {
    /// If it is empty under the values at hand, or has a few terms under any.
    pub(super) fn unfold_if_short(&mut self, sum: Var, distance: u32) -> Result<(), Limit> {
        let entry = self.of.pool.atoms.get(sum);
        let (whole, terms) = (entry.atom.clone(), &entry.operands[1] - &entry.operands[0]);
        let known = self.model.normal(&terms, self.meter)?.as_constant();
        if known.is_some_and(|count| count <= FEW_TERMS.into()) || self.value(&terms)? <= Int::ZERO
        {
            self.propose(Rule::Unfold(whole), distance)?;
        }
        Ok(())
    }

    pub(super) fn compare_sums(&mut self, mut sums: [Var; 2], distance: u32) -> Result<(), Limit> {
        if sums.iter().any(|sum| self.passing.contains(sum)) {
            return Ok(());
        }
        // In one order, so that the parts are compared by the same `∀` as the wholes.
        sums.sort_by_key(|&sum| self.newest_list(sum));
        let [a, b] = sums.map(|var| self.of.pool.atoms.get(var).operands.clone());
        let is_same = self.of.pool.atoms.get(sums[0]).head == self.of.pool.atoms.get(sums[1]).head;
        let cost = if is_same { 0 } else { self.unlikeness(sums) };
        let distance = distance + cost;
        let gaps = [
            self.model.normal(&(&a[0] - &b[0]), self.meter)?,
            self.model.normal(&(&a[1] - &b[1]), self.meter)?,
        ];
        let is_aligned = self.are_equal(&a[0], &b[0])? && self.are_equal(&a[1], &b[1])?;
        if is_aligned && !self.are_equal(&Poly::var(sums[0]), &Poly::var(sums[1]))? {
            // Bounds that agree by chance are seldom the point.
            let chance = if gaps.iter().all(Poly::is_zero) { 0 } else { 2 };
            let [x, y] = sums.map(|var| self.of.pool.number(var).clone());
            let lemma = self.propose(Rule::Congruent(x, y), distance + chance)?;
            self.keep_equal_terms(lemma, sums);
        }
        for end in 0..2 {
            // The bounds of one sum may also be a term apart only under the values at hand.
            let value = self.value(&gaps[end])?;
            let near = (is_same && (value == Int::ONE || value == Int::NEG_ONE)).then_some(value);
            let Some(gap) = gaps[end].as_constant().or(near).filter(|_| gaps[1 - end].is_zero())
            else {
                if gaps[1 - end].is_zero() && !gaps[end].is_zero() && is_same {
                    self.cut(sums[0], &b[end], distance + 3)?;
                    self.cut(sums[1], &a[end], distance + 3)?;
                }
                continue;
            };
            // The longer one loses a term at this end.
            let longer = usize::from((gap < 0.into()) == (end == 1));
            let bounds = [&a, &b][longer];
            match end {
                _ if gap.is_zero() => {}
                0 => self.take_term(sums[longer], &bounds[0], distance)?,
                _ => {
                    let whole = self.of.pool.atoms.get(sums[longer]).atom.clone();
                    self.propose(Rule::Unfold(whole), distance)?;
                }
            }
        }
        Ok(())
    }

    /// Terms that differ only in their variables may well agree, and most likely if no other such
    /// sum lies between the two in the order in which the variables were made.
    fn unlikeness(&self, sums: [Var; 2]) -> u32 {
        let shape = |var: Var| match &self.of.pool.atoms.get(var).atom {
            Atom::Number(Expr::Fold(_, _, body)) => Some(body.substitute(&|_| Expr::Var(0))),
            _ => None,
        };
        let [low, high] = sums.map(|sum| self.newest_list(sum));
        let is_between = |&(other, _): &(Var, u32)| {
            shape(other) == shape(sums[0])
                && low < self.newest_list(other)
                && self.newest_list(other) < high
        };
        if shape(sums[0]) != shape(sums[1]) || self.active.iter().any(is_between) { 4 } else { 0 }
    }

    fn newest_list(&self, sum: Var) -> Option<usize> {
        let Expr::Fold(_, _, body) = self.of.pool.number(sum) else { return None };
        let mut newest = None;
        body.walk(&mut |part| {
            newest = newest.max(part.variable().filter(|_| matches!(part, Expr::Cell(_))))
        });
        newest
    }

    /// Notes which sums the `∀` in a lemma of congruence is about.
    pub(super) fn keep_equal_terms(&mut self, lemma: Option<usize>, sums: [Var; 2]) {
        let Some(lemma) = lemma else { return };
        let pool = &self.of.pool;
        pool.lemmas[lemma].formula.each_poly(&mut |p| {
            for var in p.vars().filter(|&var| matches!(pool.atoms.get(var).atom, Atom::Truth(_))) {
                self.of.compared.entry(var).or_insert(sums);
            }
        });
    }

    /// If this `∀` compares two sums and fails, cuts both around its witness.
    pub(super) fn split_at_witness(
        &mut self,
        var: Var,
        lemma: Option<usize>,
        distance: u32,
    ) -> Result<(), Limit> {
        let witness = lemma.and_then(|lemma| self.of.pool.lemmas[lemma].witness);
        let Some((sums, witness)) = self.of.compared.get(&var).copied().zip(witness) else {
            return Ok(());
        };
        let index = self.of.pool.atoms.poly(&Expr::Var(witness), self.meter)?;
        sums.into_iter().try_for_each(|sum| self.take_term(sum, &index, distance + 1))
    }

    /// Writes a sum as the terms before this index, the term there, and those after.
    fn take_term(&mut self, sum: Var, index: &Poly, distance: u32) -> Result<(), Limit> {
        let Expr::Fold(fold, range, body) = self.of.pool.number(sum).clone() else { return Ok(()) };
        let next = self.of.pool.expr(&index.plus(1));
        self.cut(sum, &index.plus(1), distance)?;
        let up_to = |to| Expr::Fold(fold, Range::new(range.from.clone(), to), body.clone());
        let front = Atom::Number(up_to(next));
        let var = self.of.pool.atoms.variable(front.clone(), self.meter)?.last_var();
        self.passing.extend(var.filter(|&var| var >= self.of.pool.stated_atoms));
        self.propose(Rule::Unfold(front), distance)?;
        Ok(())
    }

    fn cut(&mut self, sum: Var, middle: &Poly, distance: u32) -> Result<(), Limit> {
        let rule = Rule::Split(self.of.pool.number(sum).clone(), self.of.pool.expr(middle));
        self.propose(rule, distance).map(drop)
    }
}
