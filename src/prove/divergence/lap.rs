//! Runs statements on a set of states. One that does not act alike on all of them is passed over,
//! and what it may change is forgotten.

use super::knowledge::{Knowledge, Known, Slot, applied};
use crate::algebra::{Expr, Int, Operator, Place, Poly, integer};
use crate::limits::{Limit, Meter};
use crate::procedure::changed_arguments;
use crate::program::{Action, Called, Callee, Command, Operation, Procedure, Procedures, Shape};

/// Counted loops with more rounds, and deeper calls, are passed over.
const MAX_ROUNDS: usize = 16;
const MAX_DEPTH: usize = 6;

pub struct Lap<'a> {
    pub procedures: &'a Procedures,
    /// That which holds the loop, or which is called.
    pub procedure: &'a Procedure,
    /// The `from` loop or the call.
    pub command: &'a Command,
    /// The direction of the loop, or of the callee.
    pub backwards: bool,
    pub meter: &'a mut Meter,
}

struct Frame<'a> {
    procedure: &'a Procedure,
    slots: Vec<Slot>,
    depth: usize,
}

enum Halt {
    /// Every state has come to the lap's own call, with these variables for the callee.
    Called(Vec<Slot>),
    GivenUp,
}

impl From<Limit> for Halt {
    fn from(_: Limit) -> Halt {
        Halt::GivenUp
    }
}

type Ran = Result<(), Halt>;

impl Lap<'_> {
    pub fn is_of_a_call(&self) -> bool {
        matches!(self.command.action, Action::Call { .. })
    }

    /// The variables when the run is next at the lap's point, if no state gets past that.
    pub fn pass(&mut self, slots: Vec<Slot>) -> Option<Vec<Slot>> {
        self.meter.spend(slots.iter().map(|slot| slot.numbers.len() as u64).sum()).ok()?;
        let (procedure, backwards) = (self.procedure, self.backwards);
        let mut frame = Frame { procedure, slots, depth: 0 };
        let Action::From { entry, first, second, exit, .. } = &self.command.action else {
            let halt = self.block(&mut frame, &procedure.body, backwards).err()?;
            return if let Halt::Called(slots) = halt { Some(slots) } else { None };
        };
        self.block(&mut frame, second, backwards).ok()?;
        self.block(&mut frame, first, backwards).ok()?;
        let last = if backwards { entry } else { exit };
        (!self.knowledge(&frame).truth(&last.condition)?).then_some(frame.slots)
    }

    fn knowledge<'k>(&'k mut self, frame: &'k Frame) -> Knowledge<'k> {
        Knowledge { slots: &frame.slots, types: &frame.procedure.types, meter: self.meter }
    }

    fn block(&mut self, frame: &mut Frame, block: &[Command], backwards: bool) -> Ran {
        for at in 0..block.len() {
            let command = &block[if backwards { block.len() - 1 - at } else { at }];
            self.meter.spend(1)?;
            self.statement(frame, command, backwards)?;
            command.declared().iter().for_each(|&local| frame.slots[local] = Slot::zero());
        }
        Ok(())
    }

    fn statement(&mut self, frame: &mut Frame, command: &Command, backwards: bool) -> Ran {
        match &command.action {
            Action::Update { target, operation, value } => {
                let operation = if backwards { operation.inverse() } else { operation.clone() };
                let updated = self.updated(frame, target, &operation, value);
                self.write(frame, target, updated)
            }
            Action::Negate(place) => {
                let negated = self.knowledge(frame).read(place).map(|number| -&number);
                self.write(frame, place, negated)
            }
            Action::Swap(a, b) if a.is_whole() && b.is_whole() => {
                frame.slots.swap(a.variable, b.variable);
                Ok(())
            }
            Action::Swap(a, b) => {
                let [first, second] = [a, b].map(|place| self.knowledge(frame).read(place));
                self.write(frame, a, second)?;
                self.write(frame, b, first)
            }
            Action::Push { backwards: pops, place, stack } => {
                let (pops, length) = (*pops != backwards, &mut frame.slots[*stack].numbers[0]);
                *length = length.as_ref().map(|it| it.plus(if pops { -1 } else { 1 }));
                self.write(frame, place, (!pops).then_some(Poly::ZERO))
            }
            Action::Assert(..) | Action::Print(_) => Ok(()),
            Action::Loop { signed, count, body, .. } => {
                let Some(count) = self.constant(frame, count) else {
                    return self.pass_over(frame, command);
                };
                let is_reversed = *signed && count < Int::ZERO;
                match integer::saturated(&if is_reversed { -count } else { count }) {
                    rounds @ ..=MAX_ROUNDS => (0..rounds)
                        .try_for_each(|_| self.block(frame, body, backwards != is_reversed)),
                    _ => self.pass_over(frame, command),
                }
            }
            Action::Range { index, downwards, from, to, body, .. } => {
                let bounds = self.constant(frame, from).zip(self.constant(frame, to));
                let Some((from, to)) = bounds.filter(|(from, to)| to - from <= MAX_ROUNDS.into())
                else {
                    return self.pass_over(frame, command);
                };
                (0..integer::saturated(&(&to - &from))).try_for_each(|round| {
                    let at = if *downwards != backwards { &to - 1 - round } else { &from + round };
                    frame.slots[*index] = Slot::number(Some(Poly::constant(at)));
                    self.block(frame, body, backwards)
                })
            }
            Action::From { .. } => self.pass_over(frame, command),
            Action::If { entry, then, otherwise, exit } => {
                let test = exit.as_ref().filter(|_| backwards).unwrap_or(entry);
                match self.knowledge(frame).truth(&test.condition) {
                    Some(truth) => {
                        self.block(frame, if truth { then } else { otherwise }, backwards)
                    }
                    None => self.pass_over(frame, command),
                }
            }
            Action::Local { variables, body, .. } => {
                variables.iter().try_for_each(|&local| self.make(frame, local))?;
                self.block(frame, body, backwards)
            }
            Action::Bind { variable, start, body, end } => {
                let first = self.knowledge(frame).value(&if backwards { end } else { start }.value);
                self.write(frame, &Place::whole(*variable), first)?;
                self.block(frame, body, backwards)
            }
            Action::With { setup, body } => {
                self.block(frame, setup, false)?;
                self.block(frame, body, backwards)?;
                self.block(frame, setup, true)
            }
            Action::Call { backwards: uncall, callee, arguments } => {
                self.call(frame, command, callee, arguments, *uncall != backwards)
            }
        }
    }

    fn constant(&mut self, frame: &Frame, expr: &Expr) -> Option<Int> {
        self.knowledge(frame).value(expr)?.as_constant()
    }

    /// Before a word wraps.
    fn updated(&mut self, frame: &Frame, target: &Place, how: &Operation, value: &Expr) -> Known {
        let (old, value) = (Box::new(target.read()), Box::new(value.clone()));
        let is_word = frame.procedure.types[target.variable].width.is_some();
        self.knowledge(frame).value(&match how {
            Operation::Add => Expr::Add(old, value),
            Operation::Subtract => Expr::Sub(old, value),
            Operation::AddModulo(by) => Operator::Mod.of([Expr::Add(old, value), by.clone()]),
            Operation::SubtractModulo(by) => Operator::Mod.of([Expr::Sub(old, value), by.clone()]),
            Operation::Xor => Operator::BitXor.of([*old, *value]),
            Operation::Multiply => Expr::Mul(old, value),
            Operation::Divide if !is_word => Operator::Div.of([*old, *value]),
            Operation::Divide | Operation::RotateLeft | Operation::RotateRight => return None,
        })
    }

    fn write(&mut self, frame: &mut Frame, place: &Place, mut number: Known) -> Ran {
        if let Some(width) = frame.procedure.types[place.variable].width {
            let size = Poly::constant(Int::ONE << width);
            number = number.and_then(|it| applied(&Operator::Mod, &[it, size], self.meter));
        }
        match self.knowledge(frame).offset(place) {
            Some(offset) => frame.slots[place.variable].numbers[offset] = number,
            None => return self.forget(frame, place.variable),
        }
        Ok(())
    }

    fn make(&mut self, frame: &mut Frame, local: usize) -> Ran {
        let Shape::Array(stated) = &frame.procedure.types[local].shape else {
            frame.slots[local] = Slot::zero();
            return Ok(());
        };
        let length =
            |it: &Option<Expr>| Some(integer::saturated(&self.constant(frame, it.as_ref()?)?));
        let lengths: Vec<_> =
            stated.iter().map(length).collect::<Option<_>>().ok_or(Halt::GivenUp)?;
        let cells = lengths.iter().fold(1usize, |cells, &length| cells.saturating_mul(length));
        self.meter.spend(cells as u64)?;
        frame.slots[local] = Slot { lengths, numbers: vec![Some(Poly::ZERO); cells] };
        Ok(())
    }

    fn call(
        &mut self,
        frame: &mut Frame,
        command: &Command,
        callee: &Callee,
        arguments: &[Place],
        backwards: bool,
    ) -> Ran {
        let (procedure, backwards) = match self.procedures.called(callee) {
            Called::Procedure(checked, inverted) if frame.depth < MAX_DEPTH => {
                (&checked.source, backwards != inverted)
            }
            _ => return self.pass_over(frame, command),
        };
        let passed = |place: &Place| match place.is_whole() {
            true => frame.slots[place.variable].clone(),
            false => Slot::number(self.knowledge(frame).read(place)),
        };
        let mut slots = Vec::from_iter(arguments.iter().map(passed));
        slots.resize(procedure.variables.len(), Slot::zero());
        self.meter.spend(slots.iter().map(|slot| slot.numbers.len() as u64).sum())?;
        if std::ptr::eq(command, self.command) && backwards == self.backwards {
            return Err(Halt::Called(slots));
        }
        let mut inner = Frame { procedure, slots, depth: frame.depth + 1 };
        self.block(&mut inner, &procedure.body, backwards)?;
        for at in changed_arguments(self.procedures, callee, arguments.len()) {
            let (place, result) = (&arguments[at], &inner.slots[at]);
            match place.is_whole() {
                true => frame.slots[place.variable] = result.clone(),
                false => self.write(frame, place, result.numbers[0].clone())?,
            }
        }
        Ok(())
    }

    fn pass_over(&mut self, frame: &mut Frame, command: &Command) -> Ran {
        self.meter.spend(1)?;
        let changed: Vec<usize> = match &command.action {
            Action::Call { callee, arguments, .. } => {
                let changed = changed_arguments(self.procedures, callee, arguments.len());
                changed.into_iter().map(|at| arguments[at].variable).collect()
            }
            Action::Push { place, stack, .. } => vec![place.variable, *stack],
            _ => command.places().map(|place| place.variable).collect(),
        };
        changed.into_iter().try_for_each(|variable| self.forget(frame, variable))?;
        command.blocks().flatten().try_for_each(|inner| self.pass_over(frame, inner))?;
        command.declared().iter().for_each(|&local| frame.slots[local] = Slot::zero());
        Ok(())
    }

    fn forget(&mut self, frame: &mut Frame, variable: usize) -> Ran {
        frame.slots[variable].forget();
        Ok(self.meter.spend(frame.slots[variable].numbers.len() as u64 / 8)?)
    }
}
