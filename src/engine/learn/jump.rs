//! Turns a jump along an orbit into a rule of its own, so that it can be part of a longer cycle.
//!
//! This repeats the orbit's argument on symbolic values. What was merely observed there, such as a
//! difference being 0, becomes a guard.

use super::orbit::{Exit, Orbit, degree_along};
use super::rule::{self, Guards, Rule, Test};
use super::sequence;
use crate::algebra::bounded::{self, constant};
use crate::algebra::{Fraction, Int, integer};
use crate::limits::{Limit, Meter};

/// A rule holds for one remainder of the division by the slope, so a steep slope is not worth it.
const MAX_SLOPE: u8 = 64;

/// The rule for "apply `rule` until the exit's guard fails". There is one only if that guard falls
/// steadily, since the number of applications must be a polynomial.
pub fn generalise(
    rule: &Rule,
    width: usize,
    orbit: &Orbit,
    exit: &Exit,
    meter: &mut Meter,
) -> Result<Option<Rule>, Limit> {
    let [start, slope] = orbit.guards[exit.guard].polynomial() else { return Ok(None) };
    if -slope > Int::from(MAX_SLOPE) {
        return Ok(None);
    }
    let mut shapes = Vec::new();
    for (guard, differences) in rule.guards.iter().zip(&orbit.guards) {
        let shape = match guard.test {
            Test::Natural => shape_of(differences.polynomial(), &exit.times, meter)?,
            _ => Some(Vec::new()),
        };
        let Some(shape) = shape else { return Ok(None) };
        shapes.push(shape);
    }
    meter.spend(32 * (orbit.samples as u64 + 1) * rule.size())?;
    let remainder = integer::rem(start, slope);
    Ok(Jump::new(rule, width, orbit).and_then(|jump| jump.finish(exit, slope, remainder, &shapes)))
}

/// Why a sequence is natural throughout a jump, given something about its differences.
#[derive(Clone, Copy)]
enum Shape {
    /// It starts natural, and its first difference is natural.
    Rising,
    /// It ends natural, and its first difference negated is natural.
    Falling,
    /// Both ends are natural, and so is its second difference negated.
    Concave,
}

/// The reasons for the sequence and then for its differences, down to a straight line.
fn shape_of(sequence: &[Int], times: &Int, meter: &mut Meter) -> Result<Option<Vec<Shape>>, Limit> {
    if sequence.len() <= 2 {
        return Ok(Some(Vec::new()));
    }
    let negated = |from: usize| sequence[from..].iter().map(|d| -d).collect::<Vec<_>>();
    let choices = [
        (Shape::Rising, sequence[1..].to_vec()),
        (Shape::Falling, negated(1)),
        (Shape::Concave, negated(2)),
    ];
    for (shape, difference) in choices {
        if sequence::first_negative(&difference, meter)?.is_none_or(|k| k >= *times) {
            let rest = shape_of(&difference, times, meter)?;
            return Ok(rest.map(|rest| [vec![shape], rest].concat()));
        }
    }
    Ok(None)
}

struct Jump<'a> {
    rule: &'a Rule,
    orbit: &'a Orbit,
    degrees: Vec<usize>,
    /// The state after 0, 1, 2 … applications.
    points: Vec<Vec<Fraction>>,
    guards: Guards,
}

impl<'a> Jump<'a> {
    fn new(rule: &'a Rule, width: usize, orbit: &'a Orbit) -> Option<Jump<'a>> {
        let mut points = vec![rule::unknowns(width)];
        for last in 0..orbit.samples {
            let mut next = points[last].clone();
            rule.update(&mut next)?;
            points.push(next);
        }
        let degrees = orbit.degrees(rule, width);
        Some(Jump { rule, orbit, degrees, points, guards: Guards::default() })
    }

    fn finish(
        mut self,
        exit: &Exit,
        slope: &Int,
        remainder: Int,
        shapes: &[Vec<Shape>],
    ) -> Option<Rule> {
        let mut sequences = Vec::new();
        for (guard, observed) in self.rule.guards.iter().zip(&self.orbit.guards) {
            let (poly, bound) =
                (guard.poly.clone().into(), degree_along(&guard.poly, &self.degrees));
            let values = self.points[..=bound].iter().map(|point| rule::at(&poly, point));
            let values = values.collect::<Option<Vec<_>>>()?;
            sequences.push(if guard.test == Test::Natural {
                self.differences(values, observed.degree())?
            } else {
                values
                    .iter()
                    .try_for_each(|value| self.guards.require(value, guard.test.clone()))?;
                Vec::new()
            });
        }
        let stopper = &sequences[exit.guard];
        self.guards.require(&(&stopper[1] - &constant(slope.clone())), Test::Zero)?;
        let distance = &stopper[0] - &constant(remainder);
        self.guards.require(&distance, Test::MultipleOf(-slope))?;
        self.guards.require(&distance, Test::Natural)?;
        let last = distance.divided(&-slope);
        for (index, (sequence, shape)) in sequences.into_iter().zip(shapes).enumerate() {
            if index != exit.guard {
                self.require_natural(sequence, shape, &last)?;
            }
        }
        let (mut values, times) = (self.points[0].clone(), &last + &constant(1));
        for &(reg, _) in &self.rule.updates {
            let samples = self.points.iter().map(|point| point[reg].clone()).collect();
            values[reg] = value_at(&self.differences(samples, self.degrees[reg])?, &times)?;
        }
        self.guards.into_rule(&values)
    }

    /// The differences of these values up to `degree`, with guards that the others are 0.
    fn differences(&mut self, mut values: Vec<Fraction>, degree: usize) -> Option<Vec<Fraction>> {
        for order in 1..values.len() {
            for index in (order..values.len()).rev() {
                values[index] = &values[index] - &values[index - 1];
            }
        }
        for higher in values.split_off(degree + 1) {
            self.guards.require(&higher, Test::Zero)?;
        }
        Some(values)
    }

    /// Guards that make a sequence natural from 0 to `last`.
    fn require_natural(
        &mut self,
        mut sequence: Vec<Fraction>,
        shapes: &[Shape],
        last: &Fraction,
    ) -> Option<()> {
        for shape in shapes.iter().chain([&shape_of_line(&sequence)]) {
            let Some(start) = sequence.first() else { break };
            if !matches!(shape, Shape::Falling) {
                self.guards.require(start, Test::Natural)?;
            }
            if !matches!(shape, Shape::Rising) {
                self.guards.require(&value_at(&sequence, last)?, Test::Natural)?;
            }
            let order = if matches!(shape, Shape::Concave) { 2 } else { 1 };
            let sign = if matches!(shape, Shape::Rising) { Int::ONE } else { Int::NEG_ONE };
            sequence = sequence.iter().skip(order).map(|d| d.divided(&sign)).collect();
        }
        Some(())
    }
}

/// A line needs both ends checked, unless it is the whole sequence and its slope is a number.
fn shape_of_line(sequence: &[Fraction]) -> Shape {
    let [_, slope] = sequence else { return Shape::Concave };
    match slope.numerator().as_constant() {
        Some(slope) if slope < Int::ZERO => Shape::Falling,
        Some(_) => Shape::Rising,
        None => Shape::Concave,
    }
}

fn value_at(differences: &[Fraction], k: &Fraction) -> Option<Fraction> {
    differences.iter().enumerate().rev().try_fold(constant(0), |value, (j, difference)| {
        let factor = (k - &constant(j)).divided(&Int::from(j + 1));
        Some(&bounded::product(&value, &factor)? + difference)
    })
}
