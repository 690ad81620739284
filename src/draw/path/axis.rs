//! One axis of a plot, over integers of any size.

use super::Walk;
use crate::algebra::integer;
use crate::term::Int;
use crate::trace::Numerals;

/// From `low` to `low + intervals · unit`, with a tick at each multiple of the unit.
pub struct Axis {
    low: Int,
    unit: Int,
    pub intervals: usize,
}

impl Axis {
    /// With a tick at every integer if there are at most `fine` intervals, and otherwise with round
    /// ticks and about `coarse` intervals at most.
    pub fn new(walk: &Walk, coordinate: usize, fine: usize, coarse: usize) -> Axis {
        let values = walk.positions.iter().map(|position| &position[coordinate]);
        let start = &walk.positions[0][coordinate];
        let (mut low, mut high) =
            (values.clone().fold(start, Ord::min), values.fold(start, Ord::max));
        // The origin is shown if that at most doubles the plot, or costs next to nothing.
        let (zero, reach) = (Int::ZERO, (high - low).max(Int::from(3)));
        if *low <= reach && *high >= -reach {
            (low, high) = (low.min(&zero), high.max(&zero));
        }
        let span = high - low;
        let unit = if span <= Int::from(fine) { Int::ONE } else { round_unit(&(span / coarse)) };
        let low = integer::div(low, &unit) * &unit;
        let intervals = (high - &low + &unit - 1) / &unit;
        let intervals = usize::try_from(intervals).expect("the unit is chosen to make it small");
        Axis { low, unit, intervals: intervals.max(1) }
    }

    pub fn is_lattice(&self) -> bool {
        self.unit.is_one()
    }

    /// In intervals from the low end.
    pub fn place(&self, value: &Int) -> f64 {
        const FINENESS: u32 = 1024;
        let scaled: Int = (value - &self.low) * FINENESS / &self.unit;
        scaled.to_f64().value() / f64::from(FINENESS)
    }

    pub fn tick(&self, index: usize) -> Int {
        &self.low + &self.unit * index
    }

    pub fn labels(&self) -> Vec<String> {
        let mut numerals = Numerals::default();
        (0..=self.intervals).map(|index| numerals.write(&self.tick(index))).collect()
    }

    /// Whether a tick is labelled when there is room for one label in every `spacing` ticks.
    pub fn is_labelled(&self, index: usize, spacing: usize) -> bool {
        let every = round_unit(&Int::from(spacing.saturating_sub(1)));
        match every > Int::from(self.intervals) {
            true => index == 0,
            false => (self.tick(index) / &self.unit % every).is_zero(),
        }
    }
}

/// The least of 1, 2, 5, 10, 20, 50, … that is above `bound`.
fn round_unit(bound: &Int) -> Int {
    let digits = (integer::bits(bound) as f64 * std::f64::consts::LOG10_2) as usize;
    let power = Int::from(10).pow(digits.saturating_sub(1));
    let mut units = [1, 2, 5, 10, 20, 50, 100].into_iter().map(|factor| &power * factor);
    units.find(|unit| unit > bound).expect("the power is within two digits of the bound")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_covers_its_values_at_any_size() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let mut number =
                || Int::from(rng.i64(-99..99)).pow(rng.usize(1..200).saturating_sub(100) + 1);
            let offset = number();
            let positions = (0..3).map(|_| [number() + &offset, Int::ZERO]).collect();
            let walk = Walk { positions, names: Default::default() };
            let axis = Axis::new(&walk, 0, 30, 8);
            assert!(axis.intervals <= if axis.is_lattice() { 30 } else { 9 });
            for [x, _] in &walk.positions {
                assert!((0.0..=axis.intervals as f64).contains(&axis.place(x)), "{x}");
            }
        }
    }
}
