//! Constants, in a language that only counts by one.

use crate::algebra::Int;
use crate::term::Term;

/// The largest constant that is written as a row of `Su`.
pub const LARGEST_COUNTED: usize = 16;

/// `x ↦ x + count`
pub fn count_up(count: usize) -> Term {
    Term::co(vec![Term::su(); count])
}

/// `0 0 ↦ value, garbage`, for a natural value, in a size that grows with its digits.
///
/// This is Horner's rule in Fibonacci's base. Doubling a wire in place is not reversible, but
/// `a b ↦ a + b, a` is.
pub fn load(value: &Int, add: &Term) -> Term {
    let mut weights = vec![Int::ONE, Int::ONE];
    while let [.., before, last] = &weights[..]
        && before + last <= *value
    {
        weights.push(before + last);
    }
    let (shift, one) = (Term::co([add.clone(), Term::sw()]), Term::su());
    let mut rest = value.clone();
    let mut steps = Vec::new();
    for weight in weights.iter().rev() {
        if !steps.is_empty() {
            steps.push(shift.clone());
        }
        if *weight <= rest {
            rest -= weight;
            steps.push(one.clone());
        }
    }
    Term::co(steps)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::ev;

    #[test]
    fn loads_every_small_value() {
        for value in (0..300).map(Int::from) {
            let mut wires = [Int::ZERO, Int::ZERO];
            ev(&load(&value, &Term::it(Term::su())), &mut wires);
            assert_eq!(wires[0], value);
        }
    }

    #[test]
    fn size_grows_with_the_digits() {
        let size = |digits| load(&Int::from(10).pow(digits), &Term::it(Term::su())).size().clone();
        assert!(size(1000) < size(100) * 11);
    }
}
