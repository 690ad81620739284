//! Finds out whether repeating a rule moves the state along a polynomial, and for how long.
//!
//! The rule is applied a few times, and a polynomial `P` is laid through the states. If the rule's
//! update is `F`, then `F(P(k)) − P(k + 1)` is a polynomial of known degree. Once it has been seen
//! to vanish at more points than that degree, it vanishes everywhere, and `P` is the whole orbit.
//! So the update need not be triangular: it may reset a register, or be nilpotent only here.

use super::rule::{Rule, Test};
use super::sequence::{self, Differences};
use crate::algebra::{Int, Poly, Var, integer};
use crate::engine::arithmetic::total_words;
use crate::limits::{Limit, Meter};

/// The most times that a rule is applied in search of a polynomial.
const MAX_SAMPLES: usize = 128;

pub struct Orbit {
    /// One for each of the rule's updates.
    pub updates: Vec<Differences>,
    /// One for each of the rule's guards.
    pub guards: Vec<Differences>,
    /// How many applications it took to be sure.
    pub samples: usize,
}

pub enum Finding {
    Polynomial(Orbit),
    /// A guard fails too soon to tell.
    Brief,
    /// The guards held, but the orbit is no polynomial.
    Wild,
}

/// Where an orbit ends.
pub struct Exit {
    /// How often the rule applies.
    pub times: Int,
    /// The guard that then fails.
    pub guard: usize,
}

impl Orbit {
    pub fn find(rule: &Rule, state: &[Int], meter: &mut Meter) -> Result<Finding, Limit> {
        if !rule.holds(state, meter)? {
            return Ok(Finding::Brief);
        }
        let updates = vec![Differences::default(); rule.updates.len()];
        let guards = vec![Differences::default(); rule.guards.len()];
        let mut orbit = Orbit { updates, guards, samples: 0 };
        let mut point = state.to_vec();
        orbit.observe(rule, &point);
        let max_words = 16 * total_words(state) + 64 * state.len() as u64;
        for _ in 0..samples_worth_taking(rule, state.len()) {
            for (guard, differences) in rule.guards.iter().zip(&mut orbit.guards) {
                let value = guard.value(&point, meter)?;
                if !guard.test.passes(&value) {
                    return Ok(Finding::Brief);
                }
                differences.push(value);
            }
            rule.apply(&mut point, meter)?;
            orbit.observe(rule, &point);
            orbit.samples += 1;
            meter
                .spend(((orbit.samples + 8) * (orbit.updates.len() + orbit.guards.len())) as u64)?;
            let degrees = orbit.degrees(rule, state.len());
            let polys = rule.polys().map(|poly| degree_along(poly, &degrees));
            if polys.chain(degrees.iter().copied()).all(|degree| degree < orbit.samples) {
                return Ok(Finding::Polynomial(orbit));
            }
            if total_words(&point) > max_words {
                break;
            }
        }
        Ok(Finding::Wild)
    }

    fn observe(&mut self, rule: &Rule, point: &[Int]) {
        for ((reg, _), differences) in rule.updates.iter().zip(&mut self.updates) {
            differences.push(point[*reg].clone());
        }
    }

    /// Each register's degree in the number of applications.
    pub fn degrees(&self, rule: &Rule, width: usize) -> Vec<usize> {
        let mut degrees = vec![0; width];
        for ((reg, _), differences) in rule.updates.iter().zip(&self.updates) {
            degrees[*reg] = differences.degree();
        }
        degrees
    }

    /// An equation or a congruence that held at every sample holds for ever, so only a bound can
    /// end the orbit. One always does, as the count runs out. In a tie, the count is named.
    pub fn exit(&self, rule: &Rule, count: Var, meter: &mut Meter) -> Result<Option<Exit>, Limit> {
        let mut exit: Option<Exit> = None;
        for (guard, differences) in self.guards.iter().enumerate() {
            if rule.guards[guard].test == Test::Natural
                && let Some(times) = sequence::first_negative(differences.polynomial(), meter)?
                && exit.as_ref().is_none_or(|exit| {
                    let is_count = rule.guards[guard].poly.last_var() == Some(count);
                    times < exit.times || (times == exit.times && is_count)
                })
            {
                exit = Some(Exit { times, guard });
            }
        }
        Ok(exit)
    }

    pub fn advance(
        &self,
        rule: &Rule,
        times: &Int,
        state: &mut [Int],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        // Refuses a result that is far too long before any of it is computed.
        let degree = self.updates.iter().map(Differences::degree).max().unwrap_or(0);
        meter.allow_bits(integer::bits(times).saturating_sub(8) * degree.saturating_sub(1))?;
        for ((reg, _), differences) in rule.updates.iter().zip(&self.updates) {
            state[*reg] = sequence::value_at(differences.polynomial(), times, meter)?;
        }
        Ok(())
    }
}

/// A bound on a polynomial's degree when each of its variables has the given degree.
pub fn degree_along(poly: &Poly, degrees: &[usize]) -> usize {
    let of_power = |&(var, exponent): &(Var, u32)| exponent as usize * degrees[var as usize];
    let terms =
        poly.terms().iter().map(|(monomial, _)| monomial.powers().iter().map(of_power).sum());
    terms.max().unwrap_or(0)
}

/// The degree of a rule in the registers that it changes.
pub fn degree_in_changes(rule: &Rule, width: usize) -> usize {
    let mut changes = vec![0; width];
    rule.updates.iter().for_each(|(reg, _)| changes[*reg] = 1);
    rule.polys().map(|poly| degree_along(poly, &changes)).max().unwrap_or(0)
}

/// Enough for the worst triangular update, in which each register gains a power of the last.
fn samples_worth_taking(rule: &Rule, width: usize) -> usize {
    let power = degree_in_changes(rule, width).max(1);
    rule.updates.iter().fold(1, |degree, _| (power * degree + 1).min(MAX_SAMPLES))
}
