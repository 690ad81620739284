//! A remainder of a number that is a word already is that number. The laws of bits speak of the
//! number, so it pays to see this before any search.

use super::pool::Pool;
use super::rules::law;
use crate::algebra::{Expr, Operator};
use crate::limits::{Limit, Meter};
use crate::prove::arithmetic::{Effort, Solver};
use crate::prove::kernel::Formula;
use crate::prove::logic::{Atom, Law};

/// The most remainders that are looked at, the newest first.
const MOST_WRAPS: usize = 12;

pub fn drop_idle_wraps(
    pool: &mut Pool,
    solver: &mut Solver,
    meter: &mut Meter,
) -> Result<(), Limit> {
    let wraps =
        (0..pool.stated_atoms).rev().filter(|_| !pool.widths.is_empty()).filter_map(|var| {
            let entry = pool.atoms.get(var);
            let Atom::Number(Expr::Apply(Operator::Mod, operands)) = &entry.atom else {
                return None;
            };
            let is_variable = matches!(operands[0], Expr::Var(_));
            (is_variable && entry.operands[1].last_var().is_none()).then(|| operands.clone())
        });
    for operands in wraps.take(MOST_WRAPS).collect::<Vec<_>>() {
        let Some(division) =
            pool.lemma(law(Law::Division, &[&operands[0], &operands[1]]), meter)?
        else {
            continue;
        };
        pool.lemmas[division].facts().try_for_each(|fact| solver.assume(fact, meter))?;
        let quotient = pool.atoms.poly(&Operator::Div.of(operands), meter)?;
        solver.settle(Formula::Eq(quotient), Effort::LIGHT, meter)?;
    }
    Ok(())
}
