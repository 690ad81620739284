//! Closes the loops that only add.

use std::collections::BTreeMap;

use super::{Amount, Factor, Op, Reg};
use crate::algebra::Fraction;
use crate::algebra::bounded;

/// Additions that do what a loop on `count` does, if the body is additions that can be summed.
pub fn close_loop(count: Reg, body: &[Op], fits: fn(&Amount) -> bool) -> Option<Vec<Op>> {
    let gains = gains_of_a_round(body)?;
    let reads_changing_sign = |gain: &Fraction| {
        let mut factors = gain.numerator().vars().map(Factor::of);
        factors.any(|factor| matches!(factor, Factor::Positive(reg) if gains.contains_key(&reg)))
    };
    if gains.values().any(reads_changing_sign) {
        return None;
    }
    let gains = gains.into_iter().map(|(reg, gain)| (Factor::Whole(reg).var(), gain)).collect();
    let totals = bounded::sum_rounds(gains, Factor::Positive(count).var())?;
    // Backwards, so that each total reads values that have not changed yet.
    let addition = |(var, total)| {
        let amount = Some(Amount(total)).filter(fits)?;
        Some(Op::Add { target: Factor::of(var).register(), amount })
    };
    totals.into_iter().rev().map(addition).collect()
}

/// What each register gains, in terms of the values at the start of the round.
fn gains_of_a_round(body: &[Op]) -> Option<BTreeMap<Reg, Fraction>> {
    const MAX_CHANGING_REGISTERS: usize = 64;
    let mut gains = BTreeMap::new();
    for op in body {
        let Op::Add { target, amount } = op else { return None };
        let added = bounded::substitute(amount.fraction(), |var| {
            match (Factor::of(var), gains.get(&Factor::of(var).register())) {
                (_, None) => Some(bounded::variable(var)),
                (Factor::Whole(_), Some(gain)) => Some(&bounded::variable(var) + gain),
                (Factor::Positive(_), Some(_)) => None,
            }
        })?;
        let gain = gains.remove(target).map_or_else(|| added.clone(), |gain| &gain + &added);
        if !gain.numerator().is_zero() {
            gains.insert(*target, gain);
        }
        if gains.len() > MAX_CHANGING_REGISTERS {
            return None;
        }
    }
    Some(gains)
}
