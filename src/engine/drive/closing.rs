//! Runs a stretch in the register form, with its closed forms and learned rules.
//!
//! Only `exec` words a broken promise. So where one breaks, this goes back to the start of that
//! round, and `exec` finds it from there.

use smallvec::SmallVec;

use super::patience::Patience;
use super::plain::{Input, Plain};
use super::stretch::{Kind, Stretch, calls_primrec, each_command, is_counted};
use crate::algebra::{Evaluator, Int, List, Place, Relation, Store, Value, integer};
use crate::engine::form::RegisterForm;
use crate::engine::lowered::{KEEPING_PROMISES, Lowered};
use crate::limits::{Limit, Meter};
use crate::procedure::{Frame, Run, Stop};
use crate::program::{Action, Command, Program};

/// The work that reading the inputs may take at first. A guard may keep `exec` from a costly one.
const LEAST_ALLOWANCE: u64 = 1 << 12;

pub struct Closing {
    inputs: Vec<Input>,
    pub lowered: Lowered,
    allowance: u64,
    patience: Patience,
}

/// A variable, and the offset of a cell in it.
type Spot = (usize, Option<usize>);

impl Closing {
    /// There is none for a stretch that cannot be made plain, or that is sure to be short.
    pub fn of(stretch: &Stretch, program: &Program) -> Option<Closing> {
        let mut may_be_long = stretch.kind == Kind::Rounds;
        each_command(stretch.block, &mut |command| may_be_long |= is_open_ended(command));
        let plain = may_be_long.then(|| Plain::of(stretch, &program.procedures))??;
        let (variables, inputs): (Vec<_>, _) = plain.inputs.into_iter().unzip();
        let form = RegisterForm::of_statements(
            program,
            &plain.procedure,
            &variables,
            stretch.backwards,
            KEEPING_PROMISES,
        )?;
        let (lowered, patience) = (Lowered::new(form), Patience::default());
        Some(Closing { inputs, lowered, allowance: LEAST_ALLOWANCE, patience })
    }

    /// Whether it did the whole stretch, or else a promise breaks. There is no answer if the inputs
    /// cannot be read. The engine's clock is `since` and the meter's reading.
    pub fn run(
        &mut self,
        stretch: &Stretch,
        run: &mut Run,
        since: u64,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        if self.patience.is_waiting(since.wrapping_add(meter.spent())) {
            return Ok(None);
        }
        let mut reading = meter.with_budget(self.allowance);
        let read = self.read(stretch, run, &mut reading);
        meter.spend(reading.spent())?;
        let Some((mut wires, spots)) = read else {
            self.allowance = self.allowance.max(2 * reading.spent());
            self.patience.fail(since.wrapping_add(meter.spent()), reading.spent());
            return Ok(None);
        };
        self.patience.succeed();
        let start = (!self.lowered.form.promises.is_empty()).then(|| wires.clone());
        if self.keeps_its_promises(&mut wires, meter)? {
            write(run, wires, &spots);
            stretch.pass(run);
            return Ok(Some(true));
        }
        let count = self.inputs.iter().position(|input| *input == Input::Count);
        if let (Some(mut wires), Some(count), Some(left)) =
            (start, count, self.lowered.memory.rounds_at_a_stop.take())
            && Int::ZERO < left
            && left < wires[count]
        {
            wires[count] -= &left;
            if self.keeps_its_promises(&mut wires, meter)? {
                write(run, wires, &spots);
                *run.rounds.last_mut().expect("the loop is counted") = left - 1;
            }
        }
        Ok(Some(false))
    }

    fn keeps_its_promises(&mut self, wires: &mut [Int], meter: &mut Meter) -> Result<bool, Limit> {
        match self.lowered.run(wires, meter) {
            Ok(()) => Ok(true),
            Err(Stop::Broken(_)) => Ok(false),
            Err(Stop::Limit(limit)) => Err(limit),
        }
    }

    /// The inputs, and where each place among them is. It fails if `exec` would stop at one, or if
    /// two places are one cell.
    fn read(
        &self,
        stretch: &Stretch,
        run: &Run,
        meter: &mut Meter,
    ) -> Option<(Vec<Int>, Vec<Option<Spot>>)> {
        let mut evaluator = Evaluator::new(Strict(&run.values[run.frame().base..]), meter);
        let (mut wires, mut spots) = (Vec::new(), Vec::new());
        for input in &self.inputs {
            let (wire, spot) = match input {
                Input::Count => (stretch.count(run)?, None),
                Input::Value(value) => (evaluator.value(value).ok()?, None),
                Input::Place(Place { variable, indices }) if indices.is_empty() => {
                    (evaluator.store.number(*variable).clone(), Some((*variable, None)))
                }
                Input::Place(Place { variable, indices }) => {
                    let offset = evaluator.offset(*variable, indices).ok()??;
                    let cell = evaluator.store.list(*variable).cells.get(offset);
                    (cell, Some((*variable, Some(offset))))
                }
            };
            wires.push(wire);
            spots.push(spot);
        }
        let mut sorted: SmallVec<[&Spot; 8]> = spots.iter().flatten().collect();
        sorted.sort_unstable();
        let are_apart = sorted.windows(2).all(|pair| pair[0] != pair[1]);
        drop(sorted);
        are_apart.then_some((wires, spots))
    }
}

fn is_open_ended(command: &Command) -> bool {
    let mut found = matches!(command.action, Action::Call { .. } | Action::With { .. });
    command.each_expression(&mut |expr| found |= calls_primrec(expr));
    found || is_counted(command)
}

fn write(run: &mut Run, wires: Vec<Int>, spots: &[Option<Spot>]) {
    let Frame { procedure, base } = run.frame();
    for (wire, spot) in wires.into_iter().zip(spots) {
        let Some((variable, offset)) = *spot else { continue };
        let number = match procedure.types[variable].width {
            Some(width) => integer::wrap(&wire, width),
            None => wire,
        };
        match offset {
            None => run.values[base + variable] = number.into(),
            Some(offset) => run.values[base + variable].list_mut().cells.set(offset, number),
        }
    }
}

/// Variables that give no value where a statement would stop.
pub struct Strict<'v>(pub &'v [Value]);

pub struct Unreadable;

impl From<Limit> for Unreadable {
    fn from(_: Limit) -> Unreadable {
        Unreadable
    }
}

impl Store for Strict<'_> {
    type Stop = Unreadable;

    fn number(&self, variable: usize) -> &Int {
        self.0[variable].number()
    }

    fn list(&self, variable: usize) -> &List {
        self.0[variable].list()
    }

    fn missing(&mut self, _: usize, _: &[Int], _: usize) -> Result<(), Unreadable> {
        Err(Unreadable)
    }

    fn unmet(&mut self, _: Relation, _: &Int) -> Result<(), Unreadable> {
        Err(Unreadable)
    }
}
