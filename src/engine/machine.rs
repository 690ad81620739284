//! Interprets the register form on integers of any size.

use std::mem;
use std::sync::Arc;

use super::arithmetic::{self, ZERO, is_negative, is_positive};
use super::form::{
    Amount, Call, ExpressionId, Factor, Op, Power, Reg, RegisterForm, RoutineId, Usage,
};
use super::graph::Recipe;
use super::stats::Stats;
use super::undo::{Task, Undo};
use crate::algebra::Int;
use crate::limits::{Limit, Meter};
use crate::procedure::Stop;
use crate::program::Broken;

/// So few registers fit in memory, each within the limit on digits.
const NARROW: usize = 32;

/// How loops are run, with what is known of them.
pub trait Loops: Sized {
    /// The state ends in the count, which is positive, and is used up.
    fn repeat(
        machine: &mut Machine<Self>,
        body: RoutineId,
        site: usize,
        state: &mut [Int],
    ) -> Result<(), Stop>;
}

pub struct Machine<'a, L> {
    pub form: &'a RegisterForm,
    pub memory: &'a mut Memory,
    pub loops: &'a mut L,
    pub meter: &'a mut Meter,
}

/// What an engine keeps from one run to the next.
pub struct Memory {
    pub undo: Undo,
    pub stats: Stats,
    pub recipes: Recipes,
    /// If a promise broke in a loop: the rounds that the outermost had left, that one included.
    pub rounds_at_a_stop: Option<Int>,
    spare_frames: Vec<Vec<Int>>,
    /// The reading of the meter when a frame was last weighed.
    weighed: u64,
}

impl Memory {
    pub fn new(form: &RegisterForm) -> Memory {
        Memory {
            undo: Undo::new(form),
            stats: Stats::new(form),
            recipes: Recipes {
                shortcuts: vec![None; form.routines.len()],
                expressions: vec![None; form.expressions.len()],
            },
            rounds_at_a_stop: None,
            spare_frames: Vec::new(),
            weighed: 0,
        }
    }
}

impl<L: Loops> Machine<'_, L> {
    /// Runs the form. Its registers after these are zeros.
    pub fn run_main(&mut self, wires: &mut [Int]) -> Result<(), Stop> {
        let form = self.form;
        if wires.len() == form.width {
            return self.run(&form.main, wires);
        }
        let mut frame = self.memory.spare_frames.pop().unwrap_or_default();
        frame.extend(wires.iter_mut().map(mem::take));
        frame.resize(form.width, Int::ZERO);
        let result = self.run(&form.main, &mut frame);
        wires.iter_mut().zip(frame.drain(..)).for_each(|(wire, value)| *wire = value);
        self.memory.spare_frames.push(frame);
        result
    }

    fn run(&mut self, ops: &[Op], registers: &mut [Int]) -> Result<(), Stop> {
        self.meter.spend(1 + ops.len() as u64)?;
        for op in ops {
            if registers.len() > NARROW {
                self.weigh(registers)?;
            }
            match op {
                Op::Add { target, amount } => add(registers, *target, amount, self.meter)?,
                Op::Update { target, subtract, value, operands } => {
                    let value = self.value(*value, operands, registers)?;
                    registers[*target] += if *subtract { -value } else { value };
                    arithmetic::admit(&registers[*target], self.meter)?;
                }
                Op::Negate(reg) => registers[*reg] = -mem::take(&mut registers[*reg]),
                Op::Swap(a, b) => registers.swap(a.index(), b.index()),
                Op::Call(call) => self.call(call, None, registers)?,
                Op::Repeat { count, body, site } => {
                    if is_positive(&registers[*count]) {
                        self.call(body, Some((registers[*count].clone(), *site)), registers)?;
                    }
                }
                Op::Branch { on, arms } => {
                    let arm = &arms[arm_for(&registers[*on])];
                    if !arm.registers.is_empty() {
                        self.call(arm, None, registers)?;
                    }
                }
                Op::Promise { promise, zero, shown } => {
                    if zero.iter().any(|&reg| !registers[reg].is_zero()) {
                        let values = shown.iter().map(|&reg| registers[reg].clone());
                        return Err(Broken::showing(&self.form.promises[*promise], values).into());
                    }
                }
            }
        }
        Ok(())
    }

    /// Keeps to the limit on memory in a program whose allocator does not count. A new word costs
    /// a unit of work, so little is made between two looks.
    fn weigh(&mut self, registers: &[Int]) -> Result<(), Limit> {
        if self.meter.spent().abs_diff(self.memory.weighed) < 1 << 22 {
            return Ok(());
        }
        self.memory.weighed = self.meter.spent();
        self.meter.allow_bytes(8 * arithmetic::total_words(registers) as usize)
    }

    fn value(
        &mut self,
        id: ExpressionId,
        operands: &[Reg],
        registers: &mut [Int],
    ) -> Result<Int, Stop> {
        let mut frame = self.memory.spare_frames.pop().unwrap_or_default();
        frame.push(Int::ZERO);
        frame.extend(operands.iter().map(|&reg| mem::take(&mut registers[reg])));
        let usage = [Usage { read: false, written: true }];
        self.remembering(Task::Value(id), &usage, &mut frame, |machine, frame| {
            let recipe = machine.memory.recipes.of_expression(machine.form, id, operands.len());
            machine.meter.spend(frame.len() as u64)?;
            Ok(recipe.apply(frame, machine.meter).map(drop)?)
        })?;
        operands.iter().zip(frame.drain(1..)).for_each(|(&reg, value)| registers[reg] = value);
        let value = frame.remove(0);
        self.memory.spare_frames.push(frame);
        Ok(value)
    }

    /// Runs a call once, or as the body of a loop with this count and site.
    pub fn call(
        &mut self,
        call: &Call,
        repeat: Option<(Int, usize)>,
        registers: &mut [Int],
    ) -> Result<(), Stop> {
        let mut frame = self.memory.spare_frames.pop().unwrap_or_default();
        frame.extend(call.registers.iter().map(|&reg| mem::take(&mut registers[reg])));
        let (count, site) = repeat.unzip();
        frame.extend(count);
        let result = self.perform(call.routine, site, &mut frame);
        for (&reg, value) in call.registers.iter().zip(frame.drain(..)) {
            registers[reg] = value;
        }
        self.memory.spare_frames.push(frame);
        result
    }

    /// Runs a routine on its frame: as a loop if there is a site, and then the count comes last.
    pub fn perform(
        &mut self,
        routine: RoutineId,
        site: Option<usize>,
        frame: &mut [Int],
    ) -> Result<(), Stop> {
        let usage = &self.form[routine].usage;
        match site {
            Some(site) => self.remembering(Task::Loop(routine), usage, frame, |machine, frame| {
                L::repeat(machine, routine, site, frame)
            }),
            None => self.remembering(Task::Once(routine), usage, frame, |machine, frame| {
                machine.enter(routine, frame)
            }),
        }
    }

    /// Does the work, unless an earlier run of it or of its inverse tells the result.
    #[inline]
    fn remembering(
        &mut self,
        task: Task,
        usage: &[Usage],
        frame: &mut [Int],
        work: impl FnOnce(&mut Self, &mut [Int]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if !self.memory.undo.watches(task) {
            return work(self, frame);
        }
        if self.memory.undo.replay(task, usage, frame) {
            self.memory.stats.restored += 1;
            return Ok(self.meter.spend(frame.len() as u64 + arithmetic::total_words(frame))?);
        }
        let before = self.memory.undo.save(task, frame);
        let (height, spent) = (self.memory.undo.height(), self.meter.spent());
        work(self, frame)?;
        if let (Some(before), Task::Loop(_)) = (&before, task) {
            frame[frame.len() - 1].clone_from(&before[before.len() - 1]);
        }
        self.memory.undo.record(task, before, frame, self.meter.spent() - spent, height);
        Ok(())
    }

    /// Runs a routine once, by a shortcut if one applies.
    pub fn enter(&mut self, routine: RoutineId, frame: &mut [Int]) -> Result<(), Stop> {
        let form = self.form;
        if !form[routine].shortcuts.is_empty() && self.take_shortcut(routine, frame)? {
            return Ok(());
        }
        let Some(Power { times, body, site }) = &form[routine].power else {
            return self.run(&form[routine].ops, frame);
        };
        self.call(body, Some((times.clone(), *site)), frame)
    }

    fn take_shortcut(&mut self, routine: RoutineId, frame: &mut [Int]) -> Result<bool, Limit> {
        let Memory { recipes, stats, .. } = self.memory;
        for (index, recipe) in recipes.of(self.form, routine).iter().enumerate() {
            if recipe.apply(frame, self.meter)? {
                stats.shortcuts[routine.0] = Some(index);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Each routine's shortcuts and each expression, once it has been needed.
pub struct Recipes {
    shortcuts: Vec<Option<Arc<[Recipe]>>>,
    expressions: Vec<Option<Arc<Recipe>>>,
}

impl Recipes {
    pub fn of(&mut self, form: &RegisterForm, routine: RoutineId) -> &Arc<[Recipe]> {
        self.shortcuts[routine.0].get_or_insert_with(|| {
            form[routine].shortcuts.iter().map(Recipe::of_shortcut).collect()
        })
    }

    pub fn of_expression(
        &mut self,
        form: &RegisterForm,
        id: ExpressionId,
        operands: usize,
    ) -> &Arc<Recipe> {
        let make = || Arc::new(Recipe::of_expression(&form.expressions[id.0], operands));
        self.expressions[id.0].get_or_insert_with(make)
    }
}

/// Which arm of a branch runs.
pub fn arm_for(value: &Int) -> usize {
    if value.is_zero() { 1 } else { 2 * usize::from(is_negative(value)) }
}

#[inline]
fn add(
    registers: &mut [Int],
    target: Reg,
    amount: &Amount,
    meter: &mut Meter,
) -> Result<(), Limit> {
    let mut sum = mem::take(&mut registers[target]);
    let value = |var| match Factor::of(var) {
        Factor::Positive(reg) if is_negative(&registers[reg]) => &ZERO,
        factor => &registers[factor.register()],
    };
    let amount = amount.fraction();
    if amount.denominator().is_one() {
        arithmetic::accumulate(&mut sum, amount.numerator(), value, meter)?;
    } else {
        sum += arithmetic::evaluate(amount, value, meter)?;
    }
    registers[target] = sum;
    Ok(())
}
