//! Powers of an integer matrix, applied to one vector.

use dashu_int::ops::BitTest;

use crate::algebra::{Int, integer};
use crate::engine::arithmetic::multiply;
use crate::limits::{Limit, Meter};

/// With `p` the matrix's characteristic polynomial, `Xᵏ mod p` says how to mix the first few states
/// into the state after `k` steps. Squaring that takes far fewer products than squaring the matrix.
pub struct Recurrence {
    /// `Xⁿ mod p`, lowest power first.
    reduction: Vec<Int>,
    /// For each register, its first `n` values.
    firsts: Vec<Vec<Int>>,
}

impl Recurrence {
    pub fn new(
        matrix: &[Vec<Int>],
        mut state: Vec<Int>,
        meter: &mut Meter,
    ) -> Result<Recurrence, Limit> {
        let reduction = Characteristic::of(matrix, meter)?.reduction;
        let mut firsts = vec![Vec::new(); matrix.len()];
        for _ in matrix {
            firsts.iter_mut().zip(&state).for_each(|(values, value)| values.push(value.clone()));
            state = apply(matrix, &state, meter)?;
        }
        Ok(Recurrence { reduction, firsts })
    }

    /// The state after so many steps. Unless this is the `last_resort`, there is none if the
    /// recurrence does not grow exponentially.
    pub fn after(
        &self,
        times: &Int,
        last_resort: bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Int>>, Limit> {
        const TELLING_BITS: usize = 9;
        let (order, length) = (self.reduction.len(), integer::bits(times));
        let mut mix: Vec<Int> = (0..order).map(|power| Int::from(power == 0)).collect();
        let mut size_is_allowed = false;
        for bit in (0..length).rev() {
            mix = self.square(&mix, times.bit(bit), meter)?;
            // Polynomial growth stays below `order` bits for each bit of the exponent.
            let excess = longest(&mix).saturating_sub(order * (length - bit));
            if length - bit == TELLING_BITS.min(length) && excess == 0 && !last_resort {
                return Ok(None);
            }
            if excess > 1 << 12 && !std::mem::replace(&mut size_is_allowed, true) {
                let foreseen = (excess * 7 / 8).saturating_mul(2usize.saturating_pow(bit as u32));
                if let Err(limit) = meter.allow_bits(foreseen) {
                    return if self.grows_by(&mix, excess * 7 / 8, meter)? {
                        Err(limit)
                    } else {
                        Ok(None)
                    };
                }
            }
        }
        apply(&self.firsts, &mix, meter).map(Some)
    }

    /// Whether this state really grows so fast. It may have no share in the fastest mode.
    fn grows_by(&self, mix: &[Int], bits: usize, meter: &mut Meter) -> Result<bool, Limit> {
        let mut moved = apply(&self.firsts, mix, meter)?;
        moved.iter_mut().zip(&self.firsts).for_each(|(value, firsts)| *value -= &firsts[0]);
        let early =
            self.firsts.iter().flat_map(|firsts| firsts.iter().map(|value| value - &firsts[0]));
        Ok(longest(&moved) >= longest(&early.collect::<Vec<_>>()) + bits)
    }

    /// The square, times `X` if `shifted`.
    fn square(&self, mix: &[Int], shifted: bool, meter: &mut Meter) -> Result<Vec<Int>, Limit> {
        let order = mix.len();
        let mut square = vec![Int::ZERO; 2 * order];
        for (i, j) in (0..order).flat_map(|i| (i..order).map(move |j| (i, j))) {
            square[i + j + usize::from(shifted)] +=
                multiply(&mix[i], &mix[j], meter)? << usize::from(i != j);
        }
        while square.len() > order
            && let Some(top) = square.pop()
        {
            let lowest = square.len() - order;
            for (entry, factor) in square[lowest..].iter_mut().zip(&self.reduction) {
                *entry += multiply(&top, factor, meter)?;
            }
        }
        Ok(square)
    }
}

/// What the method of Faddeev and LeVerrier finds of a matrix of order `n`.
pub struct Characteristic {
    /// `Xⁿ` modulo the characteristic polynomial, lowest power first.
    reduction: Vec<Int>,
    /// The columns of the inverse times a positive number. They are 0 if there is no inverse.
    pub inverse: Vec<Vec<Int>>,
}

impl Characteristic {
    pub fn of(matrix: &[Vec<Int>], meter: &mut Meter) -> Result<Characteristic, Limit> {
        let order = matrix.len();
        let (mut reduction, mut inverse) = (vec![Int::ONE; order], Vec::new());
        let (mut columns, mut diagonal) = (vec![vec![Int::ZERO; order]; order], Int::ONE);
        for step in 1..=order {
            columns.iter_mut().enumerate().for_each(|(index, column)| column[index] += &diagonal);
            let products = columns.iter().map(|column| apply(matrix, column, meter));
            let products = products.collect::<Result<_, _>>()?;
            inverse = std::mem::replace(&mut columns, products);
            diagonal =
                -(0..order).map(|index| &columns[index][index]).sum::<Int>() / Int::from(step);
            reduction[order - step] = -&diagonal;
        }
        inverse.iter_mut().flatten().for_each(|entry| *entry *= -diagonal.signum());
        Ok(Characteristic { reduction, inverse })
    }
}

pub fn dot(row: &[Int], column: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
    meter.spend(row.len() as u64)?;
    row.iter().zip(column).map(|(a, b)| multiply(a, b, meter)).sum()
}

pub fn apply(matrix: &[Vec<Int>], column: &[Int], meter: &mut Meter) -> Result<Vec<Int>, Limit> {
    matrix.iter().map(|row| dot(row, column, meter)).collect()
}

fn longest(values: &[Int]) -> usize {
    values.iter().map(integer::bits).max().unwrap_or(0)
}
