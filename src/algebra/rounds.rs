//! Sums what the rounds of a loop add to its variables. The engine and the prover both close loops
//! this way.

use super::{Fraction, Var};

/// The value of a variable in the present round, if it is known.
pub type Values<'a> = &'a dyn Fn(Var) -> Option<Fraction>;

/// Each round adds a gain to its variable. This takes out of `gains` those that rest only on known
/// values, and gives what each variable has then gained in all. A total rests only on those before it.
///
/// `start` gives a variable that has a gain as it is before the loop, and any other as it is in the
/// present round. `sum` adds up one gain over the rounds, unless it finds that too large.
pub fn sum_rounds(
    gains: &mut Vec<(Var, Fraction)>,
    start: Values,
    sum: impl Fn(&Fraction, Values) -> Option<Fraction>,
) -> Vec<(Var, Fraction)> {
    let mut totals: Vec<(Var, Fraction)> = Vec::new();
    loop {
        let is_known = |var| gains.iter().all(|open| open.0 != var) && start(var).is_some();
        let ready = gains.iter().position(|(_, gain)| gain.numerator().vars().all(is_known));
        let value = |var| match totals.iter().find(|(solved, _)| *solved == var) {
            Some((_, total)) => Some(&start(var)? + total),
            None => start(var),
        };
        match ready.and_then(|at| Some((at, sum(&gains[at].1, &value)?))) {
            Some((at, total)) => totals.push((gains.swap_remove(at).0, total)),
            None => return totals,
        }
    }
}
