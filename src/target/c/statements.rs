//! The register form's operations as C statements.

use rustc_hash::FxHashMap;

use super::expression::{self, terms_of, total};
use super::frame::{Frame, Undoing};
use super::liveness::without_dead_stores;
use super::routines::Routines;
use super::values::{Known, Values};
use crate::engine::form::{Call, Op, Reg, RegisterForm, Shortcut};

/// After this many operations, no loop is written twice to test a guess.
const FUEL: usize = 200_000;
/// How many earlier operations a later one may be found to undo.
const REMEMBERED: usize = 64;

pub struct Writer<'a> {
    pub form: &'a RegisterForm,
    pub values: Values,
    pub routines: Routines,
    /// What is returned if a promise is broken, for each of the form's.
    broken: Vec<String>,
    fuel: usize,
}

/// One way through a choice: its lines, and the values that it leaves.
struct Arm {
    lines: Vec<String>,
    values: Vec<Known>,
}

impl<'a> Writer<'a> {
    pub fn new(form: &'a RegisterForm, broken: Vec<String>, first_routine: usize) -> Writer<'a> {
        let routines = Routines::new(form, first_routine);
        Writer { form, values: Values::default(), routines, broken, fuel: FUEL }
    }

    /// The operations' registers are the frame's variables.
    pub fn ops(&mut self, frame: &mut Frame, ops: impl Iterator<Item = Op>) {
        let mut ops = ops.peekable();
        while let Some(op) = ops.next() {
            self.fuel = self.fuel.saturating_sub(1);
            match op {
                Op::Add { target, amount } => {
                    let keeps_sign = ops.next_if_eq(&Op::Negate(target)).is_none();
                    let terms =
                        [(true, expression::variable(target))].into_iter().chain(terms_of(&amount));
                    let sum = total(terms.map(|(adds, term)| (adds == keeps_sign, term)));
                    frame.assign([(target, sum)], &mut self.values);
                }
                Op::Update { target, subtract, value, operands } => {
                    let value = self.form.expressions[value.0]
                        .substitute(&|at| expression::variable(operands[at]));
                    let sum = total([(true, expression::variable(target)), (!subtract, value)]);
                    frame.assign_in_words(target, sum, &mut self.values);
                }
                Op::Negate(target) => {
                    frame.assign(
                        [(target, total([(false, expression::variable(target))]))],
                        &mut self.values,
                    );
                }
                Op::Swap(a, b) => frame.swap(a, b),
                Op::Promise { promise, zero, .. } => {
                    zero.into_iter().for_each(|at| require_zero(frame, at, &self.broken[promise]));
                }
                _ => self.compound(frame, &op),
            }
        }
    }

    /// A call, a loop or a branch. One that only clears what its inverse computed is left out.
    fn compound(&mut self, frame: &mut Frame, op: &Op) {
        let mut variables: Vec<Reg> =
            op.calls().iter().flat_map(|call| call.registers.clone()).collect();
        if let Op::Repeat { count: control, .. } | Op::Branch { on: control, .. } = op {
            variables.push(*control);
        }
        variables.sort_unstable();
        variables.dedup();
        let before = frame.snapshot(&variables);
        let mut recent = frame.undoings.iter().rev().take(REMEMBERED);
        let recalled =
            recent.find(|known| known.0 == *op && known.1 == before).map(|known| known.2.clone());
        if let Some(after) = &recalled
            && after.iter().zip(&before).all(|(new, old)| new == old || new.number().is_some())
        {
            return frame.restore(&variables, after);
        }
        match op {
            Op::Repeat { count, body, .. } => self.repeat(frame, *count, body),
            Op::Branch { on, arms } => self.branch(frame, *on, arms, &variables),
            _ => self.call(frame, &op.calls()[0]),
        }
        let Some(after) = recalled else {
            return frame.undoings.push(Undoing(op.inverse(), frame.snapshot(&variables), before));
        };
        for (&variable, value) in variables.iter().zip(after) {
            if frame.known(variable).is_none() {
                frame.values[variable] = value;
            }
        }
    }

    /// Writes a block, and takes its lines back out. What it learned does not hold outside it.
    fn arm(
        &mut self,
        frame: &mut Frame,
        variables: &[Reg],
        write: impl FnOnce(&mut Self, &mut Frame),
    ) -> Arm {
        let (before, lines, undoings) =
            (frame.snapshot(variables), frame.lines.len(), frame.undoings.len());
        frame.depth += 1;
        write(self, frame);
        frame.depth -= 1;
        frame.undoings.truncate(undoings);
        let arm = Arm { lines: frame.lines.split_off(lines), values: frame.snapshot(variables) };
        frame.restore(variables, &before);
        arm
    }

    /// The arm's lines, after which each variable that the frame does not know holds its value.
    fn settled(&mut self, frame: &mut Frame, variables: &[Reg], arm: Arm) -> Vec<String> {
        let stale = variables.iter().zip(&arm.values).filter(|(_, value)| value.number().is_some());
        let stale = stale.map(|(at, _)| frame.names[*at].as_str()).collect();
        let mut lines = without_dead_stores(&arm.lines, frame.depth + 1, stale);
        let unknown =
            variables.iter().zip(&arm.values).filter(|(at, _)| frame.known(**at).is_none());
        let unknown: Vec<(Reg, Known)> = unknown.map(|(at, value)| (*at, *value)).collect();
        let stores = self.arm(frame, variables, |writer, frame| {
            for (variable, value) in unknown {
                frame.values[variable] = value;
                frame.forget(variable, &mut writer.values);
            }
        });
        lines.extend(stores.lines);
        lines
    }

    /// Guesses that each round leaves the known variables as they are, and drops each wrong guess.
    fn repeat(&mut self, frame: &mut Frame, count: Reg, body: &Call) {
        if frame.known(count).is_some_and(|rounds| rounds <= 0) {
            return;
        }
        let usage = &self.form[body.routine].usage;
        let written =
            || (0..usage.len()).filter(|&at| usage[at].written).map(|at| (at, body.registers[at]));
        let forget_changing = |writer: &mut Self, frame: &mut Frame| {
            for (_, variable) in written() {
                if frame.known(variable).is_none() {
                    frame.forget(variable, &mut writer.values);
                }
            }
        };
        forget_changing(self, frame);
        let round = loop {
            let round = (self.fuel > 0
                || written().all(|(_, variable)| frame.known(variable).is_none()))
            .then(|| self.arm(frame, &body.registers, |writer, frame| writer.call(frame, body)));
            let is_wrong = |&(at, variable): &(usize, Reg)| {
                frame.known(variable).is_some()
                    && round.as_ref().is_none_or(|round| round.values[at] != frame.values[variable])
            };
            let wrong: Vec<(usize, Reg)> = written().filter(is_wrong).collect();
            match round {
                Some(round) if wrong.is_empty() => break round,
                _ => {
                    wrong.iter().for_each(|&(_, variable)| frame.forget(variable, &mut self.values))
                }
            }
        };
        let (index, lines) =
            (format!("i{}", frame.depth), self.settled(frame, &body.registers, round));
        if !lines.is_empty() {
            let rounds = frame.operand(count);
            frame.line(format!("for (int64_t {index} = {rounds}; {index} > 0; {index}--) {{"));
            frame.lines.extend(lines);
            frame.line("}");
        }
        forget_changing(self, frame);
    }

    fn branch(&mut self, frame: &mut Frame, on: Reg, calls: &[Call; 3], variables: &[Reg]) {
        if let Some(value) = frame.known(on) {
            return self.call(frame, &calls[(1 - value.signum()) as usize]);
        }
        let arms = calls
            .each_ref()
            .map(|call| self.arm(frame, variables, |writer, frame| writer.call(frame, call)));
        for (index, &variable) in variables.iter().enumerate() {
            let values = arms.each_ref().map(|arm| arm.values[index]);
            frame.values[variable] = self.values.by_sign(frame.values[on], values);
        }
        let blocks = arms.map(|arm| self.settled(frame, variables, arm));
        // Arms with the same lines share a test: bit 0 is for positive, 1 for zero, 2 for negative.
        let mut signs: FxHashMap<&[String], usize> = FxHashMap::default();
        (0..3).for_each(|arm| *signs.entry(&blocks[arm]).or_default() |= 1 << arm);
        let (name, mut cases, mut covered) = (&frame.names[on], Vec::new(), 0);
        for block in blocks.iter().filter(|block| !block.is_empty()) {
            if let Some(signs) = signs.remove(&block[..]) {
                let relation = ["", ">", "==", ">=", "<", "!=", "<=", ""][signs];
                covered |= signs;
                cases.push((
                    (covered != 0b111).then(|| format!("{name} {relation} 0")),
                    block.clone(),
                ));
            }
        }
        write_cases(frame, cases);
    }

    /// The tests that a shortcut still needs, or nothing if one of them is sure to fail.
    pub fn open_guards(
        &mut self,
        frame: &Frame,
        shortcut: &Shortcut,
        variables: &[Reg],
    ) -> Option<Vec<String>> {
        let mut open = Vec::new();
        for guard in &shortcut.guards {
            let guard = guard.substitute(&|register| expression::variable(variables[register]));
            match self.values.decide(&guard, &frame.values) {
                (_, Known::Number(0)) => return None,
                (guard, Known::Node(_)) => open.push(frame.notation().guard(&guard)),
                _ => {}
            }
        }
        Some(open)
    }

    pub fn shortcut(&mut self, frame: &mut Frame, shortcut: &Shortcut, variables: &[Reg]) {
        let outputs = shortcut
            .outputs
            .iter()
            .map(|output| output.substitute(&|at| expression::variable(variables[at])));
        let first_line = frame.lines.len();
        frame.assign(variables.iter().copied().zip(outputs), &mut self.values);
        if let Some(line) = frame.lines.get_mut(first_line) {
            *line += &format!(" /* {} */", shortcut.theorem);
        }
    }

    /// A routine in place: each shortcut that may apply, and then its operations.
    pub fn inline(&mut self, frame: &mut Frame, call: &Call) {
        let (routine, variables) = (&self.form[call.routine], &call.registers[..]);
        let operations = |writer: &mut Self, frame: &mut Frame| {
            writer.ops(
                frame,
                routine.ops.iter().map(|op| op.renamed(|register| variables[register])),
            );
        };
        let mut arms = Vec::new();
        for shortcut in &routine.shortcuts {
            if let Some(guards) = self.open_guards(frame, shortcut, variables) {
                let arm = self.arm(frame, variables, |writer, frame| {
                    writer.shortcut(frame, shortcut, variables)
                });
                arms.push((
                    Some(if guards.is_empty() { "1".to_owned() } else { guards.join(" && ") }),
                    arm,
                ));
            }
        }
        if arms.is_empty() {
            return operations(self, frame);
        }
        arms.push((None, self.arm(frame, variables, operations)));
        for (index, &variable) in variables.iter().enumerate() {
            let first = &arms[0].1.values[index];
            let agree = arms.iter().all(|(_, arm)| arm.values[index] == *first);
            frame.values[variable] = if agree { *first } else { self.values.unknown() };
        }
        let cases = arms
            .into_iter()
            .map(|(test, arm)| (test, self.settled(frame, variables, arm)))
            .collect();
        write_cases(frame, cases);
    }
}

fn require_zero(frame: &mut Frame, variable: Reg, status: &str) {
    match frame.known(variable) {
        Some(0) => {}
        Some(_) => frame.line(format!("return {status};")),
        None => frame.line(format!("if ({} != 0) return {status};", frame.names[variable])),
    }
    frame.values[variable] = Known::Number(0);
}

/// A chain of `if` and `else`.
fn write_cases(frame: &mut Frame, cases: Vec<(Option<String>, Vec<String>)>) {
    let mut lead = "";
    for (test, lines) in cases {
        frame.line(test.map_or(format!("{lead}{{"), |test| format!("{lead}if ({test}) {{")));
        frame.lines.extend(lines);
        lead = "} else ";
    }
    if !lead.is_empty() {
        frame.line("}");
    }
}
