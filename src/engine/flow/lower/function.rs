//! `∑`, `∏` and calls of functions, as loops.

use super::context::{Lowered, Lowering};
use super::ring::Ring;
use super::state::Num;
use crate::algebra::{Body, Equations, Expr, Fold, Function, Range, Recurrence, Relation};
use crate::engine::flow::code::{Binary, Cause};

/// The size of the largest function that is lowered, with those that it calls; and of the largest
/// once the budget is spent.
const MAX_SIZE: usize = 20_000;
const MAX_SIZE_PAST_BUDGET: usize = 500;

impl Lowering<'_, '_> {
    pub fn fold(&mut self, fold: Fold, range: &Range, body: &Expr, ring: Ring) -> Lowered<Num> {
        let (from, to) = (self.integer(&range.from)?, self.integer(&range.to)?);
        let (how, start) = if fold == Fold::Sum { (Binary::Add, 0) } else { (Binary::Mul, 1) };
        let total = self.temporary(ring.width(), Num::of(start));
        self.counted(&[total], from, to, false, &|it, index| {
            it.state.bound.push(index);
            let next = it.value(body, ring)?;
            it.state.bound.pop();
            it.accumulate(ring, total, how, next)
        })?;
        Ok(self.take(total))
    }

    pub fn call_function(
        &mut self,
        function: &Function,
        mut arguments: Vec<Num>,
        ring: Ring,
    ) -> Lowered<Num> {
        let most = if self.can_afford_trials() { MAX_SIZE } else { MAX_SIZE_PAST_BUDGET };
        if self.shared.summaries.function_size(function) > most {
            return self.fail(Cause::TooLong);
        }
        if function.is_primrec() {
            arguments = arguments.into_iter().map(|it| self.natural(it)).collect::<Lowered<_>>()?;
        }
        match &function.body {
            Body::Direct(body) | Body::Formula(body) => self.equation(body, arguments, ring),
            Body::Recursive { on, base, step } => self.primrec(*on, base, step, arguments, ring),
            Body::Member(recurrence, member) => {
                self.recurrence(recurrence, *member, arguments, ring)
            }
        }
    }

    fn equation(&mut self, body: &Expr, arguments: Vec<Num>, ring: Ring) -> Lowered<Num> {
        let outer = self.state.arguments.replace(arguments);
        let value = self.value(body, ring)?;
        self.state.arguments = outer;
        Ok(value)
    }

    fn primrec(
        &mut self,
        on: usize,
        base: &Expr,
        step: &Expr,
        mut arguments: Vec<Num>,
        ring: Ring,
    ) -> Lowered<Num> {
        let ring = if keeps_congruence(step, arguments.len()) { ring } else { Ring::Exact };
        let (zero, rounds) = (Num::of(0), self.narrowed(arguments[on])?);
        self.limit_rounds(zero, rounds)?;
        arguments[on] = zero;
        let first = self.equation(base, arguments.clone(), ring)?;
        let first = self.member(ring, first)?;
        let result = self.temporary(ring.width(), first);
        self.counted(&[result], zero, rounds, false, &|it, index| {
            let mut values = arguments.clone();
            values[on] = index;
            values.push(it.state.slots[result].numbers[0]);
            let next = it.equation(step, values, ring)?;
            it.member(ring, next).map(|next| it.put(result, next))
        })?;
        Ok(self.take(result))
    }

    fn recurrence(
        &mut self,
        of: &Recurrence,
        member: usize,
        arguments: Vec<Num>,
        ring: Ring,
    ) -> Lowered<Num> {
        let is_kept = of.members.iter().all(|it| keeps_congruence(&it.step, of.parameters));
        let ring = if is_kept { ring } else { Ring::Exact };
        let last = self.narrowed(arguments[of.on])?;
        let count = of.order() * of.members.len();
        let earlier: Vec<usize> =
            (0..count).map(|_| self.temporary(ring.width(), Num::of(0))).collect();
        let advance = |it: &mut Self, at: Num| {
            let history = earlier.iter().map(|&slot| it.state.slots[slot].numbers[0]);
            let mut values: Vec<Num> = arguments.iter().copied().chain(history).collect();
            let mut next = Vec::new();
            for Equations { bases, step, .. } in &of.members {
                let base = at.constant().and_then(|at| bases.get(usize::try_from(at).ok()?));
                let back = Num::of(bases.len() as i128);
                values[of.on] = if base.is_some() { Num::of(0) } else { it.subtract(at, back)? };
                let value = it.equation(base.unwrap_or(step), values.clone(), ring)?;
                next.push(it.member(ring, value)?);
            }
            next.extend(&values[of.parameters..]);
            earlier.iter().zip(next).for_each(|(&slot, value)| it.put(slot, value));
            Ok(())
        };
        advance(self, Num::of(0))?;
        let order = of.order() as i128;
        for at in (1..order).map(Num::of) {
            let is_needed = self.compare(at, Relation::Le, last);
            self.when(is_needed, &mut |it| advance(it, at))?;
        }
        self.counted(&earlier, Num::of(order - 1), last, false, &|it, before| {
            let at = it.add(before, Num::of(1))?;
            advance(it, at)
        })?;
        let result = self.state.slots[earlier[member]].numbers[0];
        self.take(earlier[0]);
        Ok(result)
    }
}

/// Whether the variables from `first` on are only added and multiplied, so that they need not be
/// known better than the result.
fn keeps_congruence(step: &Expr, first: usize) -> bool {
    let keeps = |expr| keeps_congruence(expr, first);
    let mut reads = false;
    let mut visit =
        |expr: &Expr| reads |= expr.variable().is_some_and(|variable| variable >= first);
    match step {
        Expr::Var(_) => return true,
        Expr::Neg(a) | Expr::Pow(a, _) => return keeps(a),
        Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => return keeps(a) && keeps(b),
        _ => step.walk(&mut visit),
    }
    !reads
}
