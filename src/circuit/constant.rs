//! Constants, in a language that only counts by one.

use rustc_hash::FxHashMap;

use crate::algebra::{Int, integer};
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
    // A Fibonacci digit holds more than two thirds of a bit.
    let mut digits = vec![false; integer::bits(value) * 3 / 2 + 2];
    write_digits(value.clone(), &mut digits, &mut Fibonacci::default());
    let (shift, one) = (Term::co([add.clone(), Term::sw()]), Term::su());
    let digits = digits.into_iter().rev().skip_while(|digit| !digit);
    Term::co(digits.flat_map(|digit| digit.then(|| one.clone()).into_iter().chain([shift.clone()])))
}

/// Zeckendorf's digits, whose weights are 1, 2, 3, 5 and so on. They are found by halves, since
/// one by one they would take time in step with the square of their number.
fn write_digits(value: Int, digits: &mut [bool], fibonacci: &mut Fibonacci) {
    if value.is_zero() || digits.len() == 1 {
        return digits[0] = !value.is_zero();
    }
    let (low, high) = digits.split_at_mut(digits.len() / 2);
    let (lesser, greater) = fibonacci.pair(low.len());
    // What the digits of `n` are worth in the high half. Moved down by one they are `(n + 1) / φ`.
    let raised = |n: &Int| {
        let next: Int = n + 1;
        &greater * n + &lesser * ((integer::sqrt(&(5 * next.pow(2))) - next) / 2)
    };
    // That is nearly `n` times a Lucas number.
    let mut upper: Int = &value / (2 * &greater - &lesser);
    while raised(&upper) <= value {
        upper += 1;
    }
    while raised(&upper) > value {
        upper -= 1;
    }
    write_digits(value - raised(&upper), low, fibonacci);
    write_digits(upper, high, fibonacci);
}

#[derive(Default)]
struct Fibonacci(FxHashMap<usize, (Int, Int)>);

impl Fibonacci {
    /// The numbers at this index and at the next.
    fn pair(&mut self, index: usize) -> (Int, Int) {
        if index == 0 {
            return (Int::ZERO, Int::ONE);
        }
        if !self.0.contains_key(&index) {
            let (a, b) = self.pair(index / 2);
            let (even, odd): (Int, Int) = (&a * (2 * &b - &a), a.pow(2) + b.pow(2));
            let pair =
                if index.is_multiple_of(2) { (even, odd) } else { (odd.clone(), even + odd) };
            self.0.insert(index, pair);
        }
        self.0[&index].clone()
    }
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
    fn the_digits_of_large_values_add_up_and_no_two_neighbours_are_set() {
        for value in
            (1..400).flat_map(|n| [Int::from(7).pow(n), Fibonacci::default().pair(n).1 - 1])
        {
            let mut digits = vec![false; integer::bits(&value) * 3 / 2 + 2];
            write_digits(value.clone(), &mut digits, &mut Fibonacci::default());
            assert!(!digits.windows(2).any(|pair| pair == [true, true]), "{value}");
            let step =
                |(a, b): (Int, Int), &digit: &bool| (&a + b + u8::from(digit), a + u8::from(digit));
            assert_eq!(digits.iter().rev().fold((Int::ZERO, Int::ZERO), step).0, value);
        }
    }

    #[test]
    fn size_grows_with_the_digits() {
        let size = |digits| load(&Int::from(10).pow(digits), &Term::it(Term::su())).size().clone();
        assert!(size(1000) < size(100) * 11);
    }
}
