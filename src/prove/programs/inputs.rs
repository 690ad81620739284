//! Random values for a statement's parameters, bent until they meet its hypotheses.

use fastrand::Rng;

use super::reading::conditions;
use crate::algebra::{Condition, Evaluator, Expr, Int, Lenient, List, Relation, Value, integer};
use crate::limits::{Limit, Meter};
use crate::program::{Claim, Command, Sort, Statement, Variable};
use crate::prove::lemmas::constants;

/// How many changes are tried on values that fail a hypothesis.
const MAX_REPAIRS: usize = 40;

/// No list is made longer than this to meet a hypothesis or a constant.
const MAX_LENGTH: usize = 1_100;

pub struct Inputs<'a> {
    parameters: &'a [Variable],
    hypotheses: Vec<Condition>,
    /// The constants of the statement and of its procedure.
    notable: Vec<Int>,
    rng: Rng,
    /// About how long lists are, and how large numbers.
    size: usize,
    /// Whether some numbers are large.
    is_wide: bool,
}

impl<'a> Inputs<'a> {
    pub fn new(statement: &'a Statement) -> Inputs<'a> {
        let (mut premises, mut claim) = (Vec::from_iter(&statement.hypotheses), &statement.claim);
        while let Claim::Implies(premise, conclusion) = claim {
            premises.push(premise);
            claim = conclusion;
        }
        let mut notable = constants(statement);
        let mut commands: Vec<&Command> =
            statement.contract.iter().flat_map(|checked| &checked.source.body).collect();
        while let Some(command) = commands.pop() {
            commands.extend(command.blocks().flatten());
            command.each_expression(&mut |expr| {
                notable.extend(if let Expr::Const(value) = expr {
                    Some(value.clone())
                } else {
                    None
                });
            });
        }
        Inputs {
            parameters: &statement.variables[..statement.parameters()],
            hypotheses: conditions(premises),
            notable: notable.into_iter().collect(),
            rng: Rng::with_seed(0),
            size: 0,
            is_wide: false,
        }
    }

    /// They are of the parameters' types, and may still fail a hypothesis.
    pub fn draw(
        &mut self,
        size: usize,
        is_wide: bool,
        meter: &mut Meter,
    ) -> Result<Vec<Value>, Limit> {
        (self.size, self.is_wide) = (size, is_wide);
        let (mut values, mut common) = (Vec::new(), self.rng.usize(size / 2..=size));
        if is_wide && self.rng.u8(..8) == 0 {
            let length = self.near_a_constant().map(|length| integer::saturated(&length));
            common = length.filter(|&length| length <= MAX_LENGTH).unwrap_or(common);
        }
        for parameter in self.parameters {
            let length = |_| if self.rng.u8(..4) == 0 { self.rng.usize(..=size) } else { common };
            let lengths = (0..parameter.holds.dimensions()).map(length).collect();
            values.push(self.value(parameter, lengths, meter)?);
        }
        let mut failing = self.failing(&values, meter)?;
        for _ in 0..MAX_REPAIRS {
            let Some(&hypothesis) = self.rng.choice(&failing) else { break };
            let Some((at, value)) = self.repair(hypothesis, &values, meter)? else { continue };
            let before = std::mem::replace(&mut values[at], value);
            match self.failing(&values, meter)? {
                still
                    if still.len() <= failing.len() + usize::from(!still.contains(&hypothesis)) =>
                {
                    failing = still;
                }
                _ => values[at] = before,
            }
        }
        Ok(values)
    }

    fn failing(&self, values: &[Value], meter: &mut Meter) -> Result<Vec<usize>, Limit> {
        let (mut evaluator, mut failing) = (Evaluator::new(Lenient(values), meter), Vec::new());
        for (at, hypothesis) in self.hypotheses.iter().enumerate() {
            failing.extend((!evaluator.holds(hypothesis)?).then_some(at));
        }
        Ok(failing)
    }

    /// Another value for a parameter of this hypothesis. If it compares a parameter or a length
    /// with something, that is mostly set to just meet it.
    fn repair(
        &mut self,
        hypothesis: usize,
        values: &[Value],
        meter: &mut Meter,
    ) -> Result<Option<(usize, Value)>, Limit> {
        let lengths = |at: usize| match &values[at] {
            Value::Number(_) => Vec::new(),
            Value::List(list) => list.lengths.to_vec(),
        };
        if let Condition::Compare(a, relation, b) = &self.hypotheses[hypothesis]
            && self.rng.u8(..4) > 0
        {
            let step = match relation {
                Relation::Lt => -1,
                Relation::Gt | Relation::Ne => 1,
                Relation::Eq | Relation::Le | Relation::Ge => 0,
            };
            let (side, other, step) = if self.rng.bool() { (a, b, step) } else { (b, a, -step) };
            let wanted: Int = Evaluator::new(Lenient(values), meter).value(other)? + step;
            match side {
                Expr::Var(at) => {
                    let value = Value::Number(wanted);
                    return Ok(self.parameters[*at].admits(&value).then_some((*at, value)));
                }
                Expr::Length(place) if integer::saturated(&wanted) <= MAX_LENGTH => {
                    let (at, mut lengths) = (place.variable, lengths(place.variable));
                    lengths[place.indices.len()] = integer::saturated(&wanted);
                    return Ok(Some((at, self.value(&self.parameters[at], lengths, meter)?)));
                }
                _ => {}
            }
        }
        let mut mentioned = Vec::new();
        self.hypotheses[hypothesis].walk(&mut |expr| mentioned.extend(expr.variable()));
        let Some(&at) = self.rng.choice(&mentioned) else { return Ok(None) };
        let mut lengths = lengths(at);
        if self.rng.u8(..4) == 0 {
            lengths.fill_with(|| self.rng.usize(..=self.size + 1));
        }
        Ok(Some((at, self.value(&self.parameters[at], lengths, meter)?)))
    }

    /// A stated length wins over the one given.
    fn value(
        &mut self,
        parameter: &Variable,
        mut lengths: Vec<usize>,
        meter: &mut Meter,
    ) -> Result<Value, Limit> {
        if lengths.is_empty() {
            return Ok(self.number(parameter).into());
        }
        for (dimension, length) in lengths.iter_mut().enumerate() {
            *length = parameter.holds.stated_length(dimension).unwrap_or(*length);
        }
        let mut list = List::zeros(parameter.holds.width, &lengths, meter)?;
        let count = list.cells.len();
        meter.spend(count as u64)?;
        // Zeros, permutations and sorted lists are what contracts most often require.
        let style = self.rng.u8(..8);
        let mut cells: Vec<Int> = match style {
            0 => return Ok(list.into()),
            1 => (0..count).map(|cell| fitted(parameter, cell.into())).collect(),
            _ => (0..count).map(|_| self.number(parameter)).collect(),
        };
        match style {
            1 => self.rng.shuffle(&mut cells),
            2 => cells.sort(),
            _ => {}
        }
        cells.into_iter().enumerate().for_each(|(at, cell)| list.cells.set(at, cell));
        Ok(list.into())
    }

    fn number(&mut self, parameter: &Variable) -> Int {
        let (reach, bits) = (self.size as i64 + 1, parameter.holds.width.unwrap_or(66));
        let small = Int::from(self.rng.i64(-reach / 2 - 1..=reach));
        let number = match self.rng.u8(..if self.is_wide { 6 } else { 1 }) {
            1 => self.near_a_constant().unwrap_or(small),
            2 => (Int::ONE << (bits - 1)) + self.rng.i8(-1..=1),
            3 => (Int::ONE << self.rng.usize(..bits)) - self.rng.i8(0..=1),
            4 => Int::from(self.rng.u128(..) >> self.rng.u32(..128)),
            _ => small,
        };
        fitted(parameter, number)
    }

    fn near_a_constant(&mut self) -> Option<Int> {
        Some(self.rng.choice(&self.notable)? + self.rng.i8(-1..=1))
    }
}

fn fitted(parameter: &Variable, number: Int) -> Int {
    match parameter.holds.width {
        Some(width) => integer::wrap(&number, width),
        None if parameter.sort == Sort::Nat => integer::abs(&number),
        None => number,
    }
}
