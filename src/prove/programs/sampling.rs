//! Looks for values at which a test fails, the short ones first, and makes them small.

use rustc_hash::FxHashSet;

use super::inputs::Inputs;
use crate::algebra::{Int, List, Value, integer};
use crate::limits::{Limit, Meter};
use crate::program::Statement;
use crate::prove::counterexample::Judgement;

const TRIALS: usize = 2_400;
const TRIALS_OF_A_SIZE: usize = 200;

/// Numbers have at most this many digits.
const MAX_DIGITS: usize = 20_000;

/// A trial may always take this much work, or this many times that of the longest that has ended.
const LEAST_PATIENCE: u64 = 10_000;
const PATIENCE: u64 = 8;

pub struct Sampler<'a, Test> {
    statement: &'a Statement,
    test: Test,
    meter: Meter,
    tried: FxHashSet<String>,
    longest: Option<u64>,
    /// How many different inputs have passed.
    pub held: usize,
    /// The first input of small numbers whose trial was given up.
    pub unfinished: Option<Vec<Value>>,
}

impl<'a, T, Test: FnMut(&[Value], &mut Meter) -> Result<Judgement<T>, Limit>> Sampler<'a, Test> {
    pub fn new(statement: &'a Statement, mut meter: Meter, test: Test) -> Self {
        meter.max_digits = meter.max_digits.min(MAX_DIGITS);
        let tried = FxHashSet::default();
        Sampler { statement, test, meter, tried, longest: None, held: 0, unfinished: None }
    }

    pub fn search(&mut self) -> Result<Option<T>, Limit> {
        let mut inputs = Inputs::new(self.statement);
        for trial in 0..TRIALS {
            let (size, is_wide) =
                (trial / TRIALS_OF_A_SIZE, trial >= TRIALS_OF_A_SIZE / 2 && trial % 3 == 0);
            if self.meter.spent() >= self.meter.budget {
                break;
            }
            let mut meter = self.trial_meter();
            let drawn = inputs.draw(size, is_wide, &mut meter);
            if let Some(values) = self.charge(drawn, &meter)?
                && let Some(found) = self.try_once(&values, !is_wide)?
            {
                return self.shrink(values, found).map(Some);
            }
        }
        Ok(None)
    }

    /// Takes cells out, and moves numbers towards 0, for as long as the test still fails.
    pub fn shrink(&mut self, mut values: Vec<Value>, mut found: T) -> Result<T, Limit> {
        self.meter = self.meter.with_budget(self.meter.budget);
        'smaller: loop {
            for smaller in shorter(&values).chain(cleared(&values)).chain(nearer_zero(&values)) {
                if self.meter.spent() >= self.meter.budget {
                    break;
                } else if let Some(again) = self.try_once(&smaller, false)? {
                    (values, found) = (smaller, again);
                    continue 'smaller;
                }
            }
            return Ok(found);
        }
    }

    fn try_once(&mut self, values: &[Value], is_small: bool) -> Result<Option<T>, Limit> {
        let mut meter = self.trial_meter();
        let is_new = self.tried.insert(values.iter().map(|value| format!("{value} ")).collect());
        let judged = meter.spend(Value::cells(values)).and_then(|()| match is_new {
            true => (self.test)(values, &mut meter),
            false => Ok(Judgement::Uncovered),
        });
        match self.charge(judged, &meter)? {
            Some(Judgement::Fails(found)) => return Ok(Some(found)),
            Some(Judgement::Holds) => {
                self.held += 1;
                self.longest = self.longest.max(Some(meter.spent()).filter(|_| is_small));
            }
            None if is_small && self.unfinished.is_none() => {
                self.unfinished = Some(values.to_vec())
            }
            _ => {}
        }
        Ok(None)
    }

    fn trial_meter(&self) -> Meter {
        let most = self.meter.budget / if self.statement.parameters() == 0 { 1 } else { 10 };
        let patience = |longest: u64| longest.saturating_mul(PATIENCE).max(LEAST_PATIENCE);
        self.meter.with_budget(self.longest.map_or(most, patience).min(most))
    }

    /// Gives nothing if the work was too costly.
    fn charge<R>(&mut self, result: Result<R, Limit>, work: &Meter) -> Result<Option<R>, Limit> {
        match (self.meter.spend(work.spent() + 1), result) {
            (Err(limit @ (Limit::Time | Limit::Interrupt)), _)
            | (_, Err(limit @ (Limit::Time | Limit::Interrupt))) => Err(limit),
            (_, result) => Ok(result.ok()),
        }
    }
}

/// The values with a stretch of some lists taken out: of all that are as long, of all, or of one.
/// Each comes again with the numbers that may be indices moved down.
fn shorter(values: &[Value]) -> impl Iterator<Item = Vec<Value>> + use<> {
    let values = values.to_vec();
    let mut axes = Vec::new();
    for (at, value) in values.iter().enumerate() {
        if let Value::List(list) = value {
            axes.extend(list.shape().iter().enumerate().map(|(axis, &length)| (at, axis, length)));
        }
    }
    let alike = axes.iter().map(|one| axes.iter().filter(|it| it.2 == one.2).copied().collect());
    let alone = axes.iter().map(|&one| vec![one]);
    let groups: Vec<Vec<_>> = alike.chain([axes.clone()]).chain(alone).collect();
    let cuts = groups.into_iter().flat_map(|group| {
        let length = group.iter().map(|axis| axis.2).min().unwrap_or(0);
        stretches(length)
            .flat_map(move |cut| [false, true].map(|moves| (group.clone(), cut.clone(), moves)))
    });
    cuts.map(move |(group, cut, moves)| {
        let mut values = values.clone();
        for (at, axis, _) in group {
            values[at] = without(values[at].list(), axis, &cut).into();
        }
        for value in values.iter_mut().filter(|_| moves) {
            if let Value::Number(index) = value
                && *index >= cut.end.into()
            {
                *index -= cut.len();
            }
        }
        values
    })
}

fn without(list: &List, axis: usize, cut: &std::ops::Range<usize>) -> List {
    let (mut lengths, stride) =
        (list.lengths.clone(), list.lengths[axis + 1..].iter().product::<usize>());
    let is_kept = |&at: &usize| !cut.contains(&(at / stride % list.lengths[axis]));
    let cells = (0..list.cells.len()).filter(is_kept).map(|at| list.cells.get(at)).collect();
    lengths[axis] -= cut.len();
    List { lengths, cells }
}

/// The values with one number nearer to 0, by steps that halve, or made positive. Then with every
/// copy of one number so moved, since a hypothesis may keep two equal.
fn nearer_zero(values: &[Value]) -> impl Iterator<Item = Vec<Value>> + use<> {
    let values = values.to_vec();
    let numbers: Vec<Int> = values.iter().flat_map(numbers_of).collect();
    let places =
        [false, true].map(|all| numbers.clone().into_iter().enumerate().map(move |it| (it, all)));
    let moves = places.into_iter().flatten().flat_map(|((place, number), all)| {
        let steps = std::iter::successors(Some(number.clone()), |step| Some(step / 2));
        let start = number.clone();
        let mut nearer = steps.take_while(|step| !step.is_zero()).map(move |step| &start - step);
        let positive = (number < Int::ZERO).then(|| integer::abs(&number));
        // Every step from `2ⁿ - 1` is odd, so none of them keeps its parity.
        let small = (1..4).map(Int::from).filter(|it| *it < integer::abs(&number));
        let small = Vec::from_iter(small.map(|it| it * number.signum()));
        nearer
            .next()
            .into_iter()
            .chain(small)
            .chain(nearer)
            .chain(positive)
            .map(move |to| (place, all, to))
    });
    moves.map(move |(place, all, to)| {
        let moved = |(at, number): (usize, &Int)| {
            if at == place || all && *number == numbers[place] { &to } else { number }.clone()
        };
        refilled(&values, numbers.iter().enumerate().map(moved))
    })
}

/// The values with a stretch of their numbers at 0, the longest first.
fn cleared(values: &[Value]) -> impl Iterator<Item = Vec<Value>> + use<> {
    let values = values.to_vec();
    let numbers: Vec<Int> = values.iter().flat_map(numbers_of).collect();
    stretches(numbers.len()).filter(|stretch| stretch.len() > 1).map(move |stretch| {
        let mut numbers = numbers.clone();
        numbers[stretch].fill(Int::ZERO);
        refilled(&values, numbers.into_iter())
    })
}

/// The whole, then its halves, and so on down to single places.
fn stretches(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let counts = std::iter::successors(Some(length), |count| Some(count / 2));
    counts.take_while(|&count| count > 0).flat_map(move |count| {
        (0..length / count).map(move |part| part * count..(part + 1) * count)
    })
}

/// Values of the same lengths, with these numbers.
fn refilled(values: &[Value], mut numbers: impl Iterator<Item = Int>) -> Vec<Value> {
    let refilled = |value: &Value| match value {
        Value::Number(_) => numbers.next().unwrap_or_default().into(),
        Value::List(list) => {
            let cells = numbers.by_ref().take(list.cells.len()).collect();
            List { lengths: list.lengths.clone(), cells }.into()
        }
    };
    values.iter().map(refilled).collect()
}

fn numbers_of(value: &Value) -> Vec<Int> {
    match value {
        Value::Number(number) => vec![number.clone()],
        Value::List(list) => list.cells.iter().collect(),
    }
}
