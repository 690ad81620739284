//! Looks for a counterexample, and makes it small.

use std::collections::BTreeMap;

use super::counterexample::Counterexample;
use super::evaluate::Evaluator;
use super::lemmas::{constants, runs};
use crate::algebra::{Expr, Int, integer};
use crate::limits::{Limit, Meter};
use crate::program::{Claim, Sort, Statement};

const SMALL_TRIALS: usize = 400;
const SWEPT_TRIALS: usize = 1_000;
const RANDOM_TRIALS: usize = 1_500;

/// How far a crossing is looked for, and how many values are tried from there on.
const CROSSING_BITS: usize = 128;
const AFTER_CROSSING: u32 = 40;

/// A refuter's numbers have at most this many digits more than the claim's own.
const MAX_DIGITS: usize = 20_000;

pub struct Refuter<'a> {
    statement: &'a Statement,
    evaluator: Evaluator<'a>,
    /// With the budget that a trial ran out of, or the greatest one if it ended.
    tried: BTreeMap<Vec<Int>, u64>,
    /// What is left of the present search's budget. One trial may take a tenth of it.
    meter: Meter,
}

type Finding = Result<Option<Counterexample>, Limit>;

impl<'a> Refuter<'a> {
    pub fn new(evaluator: Evaluator<'a>, meter: &Meter) -> Refuter<'a> {
        let (statement, mut meter) = (evaluator.statement, meter.clone());
        let longest = constants(statement).iter().map(integer::bits).max().unwrap_or(0);
        meter.max_digits = meter.max_digits.min(MAX_DIGITS + 4 * longest);
        Refuter { statement, evaluator, tried: BTreeMap::new(), meter }
    }

    /// Tries every way that needs no failed proof, each with this budget.
    pub fn all(&mut self, budget: u64) -> Finding {
        for way in [Self::small, Self::wide, Self::crossings, Self::sweep] {
            if let Some(found) = way(self, budget)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Tries the values that a failed proof points to, and those next to them.
    pub fn near(&mut self, suspects: &[Vec<Int>], budget: u64) -> Finding {
        let neighbours = |values: &Vec<Int>| {
            let mut all = vec![values.clone()];
            for (index, step) in (0..values.len()).flat_map(|index| [(index, 1), (index, -1)]) {
                all.push(moved(values, index, step));
            }
            all
        };
        self.each(suspects.iter().flat_map(neighbours), budget)
    }

    /// Tries each of these.
    pub fn each(&mut self, trials: impl Iterator<Item = Vec<Int>>, budget: u64) -> Finding {
        self.meter = self.meter.with_budget(budget);
        self.first_of(trials)
    }

    /// Tries small values, the smallest first.
    pub fn small(&mut self, budget: u64) -> Finding {
        let (mut rng, count) = (fastrand::Rng::with_seed(0), self.statement.parameters());
        let sorts: Vec<Sort> = self.statement.variables.iter().map(|known| known.sort).collect();
        let trial = |number: usize| {
            let reach = (number as i64 + 7) / 8;
            let low = |sort: Sort| if sort == Sort::Nat { 0 } else { -reach };
            sorts[..count].iter().map(|&sort| rng.i64(low(sort)..=reach).into()).collect()
        };
        self.each((0..SMALL_TRIALS).map(trial), budget)
    }

    /// Counts each parameter up in turn, and down if it may be negative, while the others are small.
    /// A loop may go wrong only after some rounds, and cost too much after many.
    fn sweep(&mut self, budget: u64) -> Finding {
        let (mut rng, statement) = (fastrand::Rng::with_seed(2), self.statement);
        let parameters = &statement.variables[..statement.parameters()];
        let trial = |number: usize| {
            let mut value = |at: usize| {
                let (size, turn) = (number / parameters.len(), number % parameters.len());
                let size = Int::from(if at == turn { size } else { rng.usize(..4) });
                if parameters[at].sort == Sort::Int && rng.bool() { -size } else { size }
            };
            (0..parameters.len()).map(&mut value).collect()
        };
        self.each((0..SWEPT_TRIALS).map(trial), budget)
    }

    /// Tries random values of many sizes, and values made from the constants in the claim.
    fn wide(&mut self, budget: u64) -> Finding {
        self.meter = self.meter.with_budget(budget);
        let (mut rng, statement) = (fastrand::Rng::with_seed(1), self.statement);
        let mut notable = Vec::new();
        for constant in constants(statement) {
            let triangle = &constant * (&constant + 1) / 2;
            notable.extend([integer::sqrt(&constant), constant.pow(2), triangle, constant]);
        }
        let mut value = |sort: Sort| {
            let size = match (rng.u8(..4), rng.choice(&notable)) {
                (0 | 1, Some(notable)) => notable + rng.i32(-1..=1),
                (2, _) => rng.u32(..8).into(),
                _ => (rng.u64(..) >> (64 - rng.u32(1..=8) * rng.u32(1..=8))).into(),
            };
            if sort == Sort::Int && rng.u8(..3) == 0 { -size } else { size }
        };
        let runs = runs(statement);
        for number in 0..RANDOM_TRIALS {
            if self.meter.spent() >= budget {
                break;
            }
            let values: Vec<Int> =
                statement.variables.iter().map(|known| value(known.sort)).collect();
            let mut trials = vec![values[..statement.parameters()].to_vec()];
            // The constant may be an output, and then the inverse says which input gives it.
            if let Some(run) = runs.get(number % (4 * runs.len()).max(1)) {
                trials.extend(
                    self.metered(|evaluator, meter| evaluator.preimage(run, values, meter))?,
                );
            }
            if let Some(found) = self.first_of(trials.into_iter())? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Tries the values at which the sides of a comparison cross, and those just after them. From
    /// 0, one parameter after another is moved as near to the crossing as it gets.
    fn crossings(&mut self, budget: u64) -> Finding {
        self.meter = self.meter.with_budget(budget);
        let (count, mut comparisons) = (self.statement.parameters(), Vec::new());
        each_claim(self.statement, &mut |part| {
            if let Claim::Compare(a, _, b) = part {
                comparisons.push([a, b]);
            }
        });
        for (sides, first) in
            comparisons.into_iter().flat_map(|sides| (0..count).map(move |first| (sides, first)))
        {
            let mut values = vec![Int::ZERO; count];
            for index in (first..count).chain(0..first) {
                self.approach(sides, &mut values, index)?;
                let after = |step| moved(&values, index, step);
                if let Some(found) = self.first_of((0..AFTER_CROSSING).map(after))? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// Raises one value for as long as the sides keep their order, by steps that double and then
    /// halve. It stays where it is if they never cross.
    fn approach(
        &mut self,
        sides: [&Expr; 2],
        values: &mut [Int],
        index: usize,
    ) -> Result<(), Limit> {
        let mut order_after = |values: &[Int], step: &Int| {
            let moved = moved(values, index, step.clone());
            Ok::<_, Limit>(
                self.metered(|evaluator, meter| evaluator.gap(sides, &moved, meter))?
                    .map(|gap| gap.signum()),
            )
        };
        let Some(order) = order_after(values, &Int::ZERO)? else { return Ok(()) };
        for bits in 0..CROSSING_BITS {
            match order_after(values, &(Int::ONE << bits))? {
                None => break,
                Some(found) if found == order => continue,
                Some(_) => {}
            }
            for step in (0..bits).rev().map(|bit| Int::ONE << bit) {
                if order_after(values, &step)?.as_ref() == Some(&order) {
                    values[index] += step;
                }
            }
            break;
        }
        Ok(())
    }

    fn first_of(&mut self, trials: impl Iterator<Item = Vec<Int>>) -> Finding {
        for values in trials {
            if self.meter.spent() >= self.meter.budget {
                break;
            }
            if let Some(found) = self.test(values)? {
                return self.shrink(found).map(Some);
            }
        }
        Ok(None)
    }

    fn test(&mut self, values: Vec<Int>) -> Finding {
        if self.tried.get(&values).is_some_and(|&budget| budget >= self.meter.budget) {
            return Ok(None);
        }
        let ended = self.metered(|evaluator, meter| evaluator.test(&values, meter))?;
        self.tried.insert(values, if ended.is_some() { u64::MAX } else { self.meter.budget });
        Ok(ended.flatten())
    }

    /// Gives nothing if the work is too costly.
    fn metered<T>(
        &mut self,
        work: impl FnOnce(&mut Evaluator, &mut Meter) -> Result<T, Limit>,
    ) -> Result<Option<T>, Limit> {
        if self.meter.spent() >= self.meter.budget {
            return Ok(None);
        }
        let mut meter = self.meter.with_budget(self.meter.budget / 10);
        let result = work(&mut self.evaluator, &mut meter);
        match self.meter.spend(meter.spent() + 1).and(result) {
            Err(limit @ (Limit::Time | Limit::Interrupt)) => Err(limit),
            result => Ok(result.ok()),
        }
    }

    /// Moves each value towards 0, by steps that halve, for as long as the claim still fails.
    fn shrink(&mut self, mut best: Counterexample) -> Result<Counterexample, Limit> {
        self.meter = self.meter.with_budget(self.meter.budget);
        let mut least: Vec<Int> = best.parameters.iter().map(|it| it.number().clone()).collect();
        loop {
            let before = least.clone();
            for index in 0..before.len() {
                let mut step = least[index].clone();
                while !step.is_zero() && self.meter.spent() < self.meter.budget {
                    let mut values = least.clone();
                    values[index] -= &step;
                    if let Some(smaller) = self.test(values.clone())? {
                        (best, least) = (smaller, values);
                    }
                    step = if least[index].is_zero() { Int::ZERO } else { step / 2 };
                }
            }
            if least == before {
                return Ok(best);
            }
        }
    }
}

fn moved(values: &[Int], index: usize, step: impl Into<Int>) -> Vec<Int> {
    let mut values = values.to_vec();
    values[index] += step.into();
    values
}

fn each_claim<'a>(statement: &'a Statement, visit: &mut dyn FnMut(&'a Claim)) {
    statement.claims().for_each(|claim| claim.walk(visit));
}
