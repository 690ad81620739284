//! Jumps along a linear recurrence, such as Fibonacci's, by repeated squaring.

use super::orbit::degree_in_changes;
use super::recurrence::{Characteristic, Recurrence, apply, dot};
use super::rule::{Rule, Test};
use crate::algebra::{Int, Poly, integer};
use crate::engine::arithmetic::{self, is_negative, multiply};
use crate::limits::{Limit, Meter};

const MAX_DIMENSION: usize = 32;

/// Applies a rule for as long as its guards hold, if it is linear in the registers that it changes.
/// The guards must hold now. A recurrence that does not grow exponentially is left to cycles of
/// rules, which an outer loop can build on, unless this is the `last_resort`.
pub fn jump(
    rule: &Rule,
    state: &mut [Int],
    last_resort: bool,
    meter: &mut Meter,
) -> Result<bool, Limit> {
    if rule.updates.len() > MAX_DIMENSION || degree_in_changes(rule, state.len()) > 1 {
        return Ok(false);
    }
    let Some(system) = System::new(rule, state, meter)? else { return Ok(false) };
    let Some(Guarding { times, others }) = system.guarding(rule, state, meter)? else {
        return Ok(false);
    };
    let directions = system.directions(&system.start, meter)?;
    let end = if others.is_empty() || keeps_to(&system.matrix, &directions, &others, 1) {
        system.after(&times, last_resort, meter)?
    } else {
        system.after_shrinking(&times, &directions, &others, meter)?
    };
    let Some(end) = end else { return Ok(false) };
    rule.updates.iter().zip(end).for_each(|((reg, _), value)| state[*reg] = value);
    Ok(true)
}

/// A rule's guards as rows.
struct Guarding {
    /// How often those that read only clocks let it apply.
    times: Int,
    others: Vec<(Vec<Int>, Test)>,
}

/// Whether registers that move in these directions keep doing so under the matrix, and no bound
/// moves against `trend`.
fn keeps_to(
    matrix: &[Vec<Int>],
    directions: &[Int],
    guards: &[(Vec<Int>, Test)],
    trend: i8,
) -> bool {
    let pushes = |row: &[Int], towards: &Int| {
        let mut signs =
            row.iter().zip(directions).map(|(entry, direction)| entry.signum() * direction);
        signs.all(|sign| sign.is_zero() || sign == *towards)
    };
    matrix.iter().zip(directions).all(|(row, direction)| pushes(row, direction))
        && guards.iter().all(|(row, test)| {
            pushes(row, &Int::from(if *test == Test::Natural { trend } else { 0 }))
        })
}

/// The registers that change, and then the constant 1.
struct System {
    matrix: Vec<Vec<Int>>,
    start: Vec<Int>,
}

impl System {
    fn new(rule: &Rule, state: &[Int], meter: &mut Meter) -> Result<Option<System>, Limit> {
        let mut matrix = Vec::new();
        for (_, update) in &rule.updates {
            let row = row(update.numerator(), rule, state, meter)?;
            if row.iter().any(|entry| !(entry % update.denominator()).is_zero()) {
                return Ok(None);
            }
            matrix.push(row.into_iter().map(|entry| entry / update.denominator()).collect());
        }
        matrix.push(row(&Poly::constant(1), rule, state, meter)?);
        let start = rule.updates.iter().map(|(reg, _)| state[*reg].clone()).chain([Int::ONE]);
        Ok(Some(System { matrix, start: start.collect() }))
    }

    /// Whether a register gains the same each time.
    fn is_clock(&self, index: usize) -> bool {
        let mut entries = self.matrix[index][..self.start.len() - 1].iter().enumerate();
        entries.all(|(column, entry)| *entry == Int::from(column == index))
    }

    /// The sign of what each register gains in one step from these values.
    fn directions(&self, values: &[Int], meter: &mut Meter) -> Result<Vec<Int>, Limit> {
        let next = apply(&self.matrix, values, meter)?;
        Ok(next.iter().zip(values).map(|(next, now)| (next - now).signum()).collect())
    }

    fn guarding(
        &self,
        rule: &Rule,
        state: &[Int],
        meter: &mut Meter,
    ) -> Result<Option<Guarding>, Limit> {
        let one = self.start.len() - 1;
        let gains: Vec<Int> = self.matrix[..one].iter().map(|row| row[one].clone()).collect();
        let (mut limits, mut others) = (Vec::new(), Vec::new());
        for guard in &rule.guards {
            let row = row(&guard.poly, rule, state, meter)?;
            if (0..one).any(|index| !row[index].is_zero() && !self.is_clock(index)) {
                others.push((row, guard.test.clone()));
                continue;
            }
            let slope = dot(&row, &gains, meter)?;
            if guard.test == Test::Natural && is_negative(&slope) {
                limits.push(integer::div(&guard.value(state, meter)?, &-slope) + Int::ONE);
            } else if !guard.test.passes(&slope) {
                return Ok(None);
            }
        }
        Ok(limits.into_iter().min().map(|times| Guarding { times, others }))
    }

    /// A growing recurrence run backwards moves towards its bounds. This guesses that it lasts
    /// almost to the end, and checks that from there back to here it only moves away from them.
    fn after_shrinking(
        &self,
        times: &Int,
        directions: &[Int],
        guards: &[(Vec<Int>, Test)],
        meter: &mut Meter,
    ) -> Result<Option<Vec<Int>>, Limit> {
        let columns = Characteristic::of(&self.matrix, meter)?.inverse;
        let inverse: Vec<Vec<Int>> = (0..columns.len())
            .map(|row| columns.iter().map(|column| column[row].clone()).collect())
            .collect();
        let times = times - Int::from(2 * columns.len());
        // Numbers cannot shrink for much longer than they have bits.
        let bits: usize = self.start.iter().map(integer::bits).sum();
        if !(Int::ONE..Int::from(bits * columns.len())).contains(&times)
            || inverse.iter().flatten().all(Int::is_zero)
            || !keeps_to(&inverse, directions, guards, -1)
        {
            return Ok(None);
        }
        let end = match self.after(&times, true, meter) {
            Ok(None) | Err(Limit::Digits(_)) => return Ok(None),
            other => other?.unwrap_or_default(),
        };
        let mut holds = self.directions(&end, meter)? == directions;
        for (row, test) in guards {
            holds &= test.passes(&dot(row, &end, meter)?);
        }
        Ok(holds.then_some(end))
    }

    fn after(
        &self,
        times: &Int,
        last_resort: bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Int>>, Limit> {
        // Clocks that the recurrence does not read would only raise its order.
        let (size, one) = (self.start.len(), self.start.len() - 1);
        let mut inside: Vec<usize> =
            (0..size).filter(|&index| !self.is_clock(index) && index != one).collect();
        for column in 0..size {
            if !inside.contains(&column)
                && inside.iter().any(|&row| !self.matrix[row][column].is_zero())
            {
                inside.push(column);
            }
        }
        let pick =
            |values: &[Int]| inside.iter().map(|&index| values[index].clone()).collect::<Vec<_>>();
        let matrix: Vec<Vec<Int>> = inside.iter().map(|&row| pick(&self.matrix[row])).collect();
        let recurrence = Recurrence::new(&matrix, pick(&self.start), meter)?;
        let Some(ends) = recurrence.after(times, last_resort, meter)? else { return Ok(None) };
        let mut values = self.start.clone();
        for index in (0..one).filter(|index| !inside.contains(index)) {
            values[index] += multiply(&self.matrix[index][one], times, meter)?;
        }
        inside.iter().zip(ends).for_each(|(&index, value)| values[index] = value);
        Ok(Some(values))
    }
}

/// A polynomial's coefficient of each changing register, and then the rest of it.
fn row(poly: &Poly, rule: &Rule, state: &[Int], meter: &mut Meter) -> Result<Vec<Int>, Limit> {
    let column_of = |var| rule.updates.iter().position(|(reg, _)| *reg == var as usize);
    let (mut row, one) = (vec![Int::ZERO; rule.updates.len() + 1], Int::ONE);
    for (monomial, coefficient) in poly.terms() {
        let column = monomial.powers().iter().find_map(|&(var, _)| column_of(var));
        let term = Poly::term(monomial.clone(), coefficient.clone());
        let value = |var| if column_of(var).is_some() { &one } else { &state[var as usize] };
        arithmetic::accumulate(
            &mut row[column.unwrap_or(rule.updates.len())],
            &term,
            value,
            meter,
        )?;
    }
    Ok(row)
}
