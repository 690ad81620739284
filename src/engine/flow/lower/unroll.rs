//! Unrolling, which makes constants of indices and so variables of cells.

use super::context::{Lowered, Lowering};
use super::round::Body;
use super::state::Num;
use crate::engine::flow::code::{Binary, Operand};
use crate::engine::flow::reason::Interval;
use crate::engine::flow::walk::{is_leaf, walk};

/// Of a loop that is unrolled: its rounds, the statements that it makes, and its work.
const MAX_UNROLLED_ROUNDS: i128 = 64;
const MAX_UNROLLED: usize = 640;
const MAX_UNROLLED_WORK: usize = 10_000;

impl Lowering<'_, '_> {
    /// None, with nothing emitted, unless the first round shows all of them to be small.
    pub fn unrolled(
        &mut self,
        from: Num,
        to: Num,
        downwards: bool,
        body: Body<Self>,
    ) -> Option<Lowered> {
        let count = to.form.minus(&from.form)?.as_constant()?;
        let key = (self.state.span, count);
        let may_try = self.can_afford_trials() && !self.shared.rolled.contains(&key);
        if count != 1 && !(may_try && (2..=MAX_UNROLLED_ROUNDS).contains(&count)) {
            return None;
        }
        let range = Interval::new(from.range.low, to.range.high - 1);
        let round = |it: &mut Self, done: i128| {
            let past = if downwards { count - 1 - done } else { done };
            let operand = it.code.wide(Binary::Add, from.operand, Operand::Const(past as i64));
            body(it, it.settled(Num { operand, form: from.form.offset(past), range }))
        };
        let (before, work, scope) = (self.state.clone(), self.shared.work, self.code.enter());
        let first = round(self, 0);
        let mut size = 0;
        walk(&self.code.block, &mut |_| size += count as usize);
        let is_small =
            size <= MAX_UNROLLED && (self.shared.work - work) * count as usize <= MAX_UNROLLED_WORK;
        if count > 1 && first.is_ok() && !(is_small && is_leaf(&self.code.block)) {
            self.code.leave(scope);
            self.state = before;
            self.shared.rolled.insert(key);
            return None;
        }
        self.code.keep(scope);
        Some(first.and_then(|()| (1..count).try_for_each(|done| round(self, done))))
    }
}
