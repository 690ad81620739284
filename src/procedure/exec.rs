//! The meaning of a procedure, as `ev` is that of a term. All else is tested against this.
//!
//! A statement is one case of [`Interpreter::command`], which serves both directions. A call copies
//! its arguments in and out, which is passing by reference, since no two of them overlap.

use super::promise::promise_of;
use crate::algebra::{Condition, Expr, Int, integer};
use crate::limits::{Limit, Meter};
use crate::program::{Action, Callee, Command, Procedure, Procedures};
use crate::term::{Note, Promise, Term, Watcher, ev_watched};

/// Why a run ended early.
#[derive(Clone, Debug)]
pub enum Stop {
    Limit(Limit),
    /// With the values of the promise's shown variables.
    Broken(Box<Promise>, Vec<Int>),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

type Ran<T = ()> = Result<T, Stop>;

pub struct Interpreter<'a> {
    pub procedures: &'a Procedures,
    pub meter: &'a mut Meter,
    /// Also stop at a promise of a procedure that is part of a larger term. `rpp run` does; in a
    /// claim such a procedure means its term, which makes none.
    pub promises_in_terms: bool,
}

/// The variables of one call.
struct Frame<'a> {
    procedure: &'a Procedure,
    values: Vec<Int>,
}

impl Interpreter<'_> {
    /// Runs a procedure on the first of the wires. After a stop they mean nothing.
    pub fn exec(&mut self, procedure: &Procedure, backwards: bool, wires: &mut [Int]) -> Ran {
        let (count, values) = (procedure.parameters, vec![Int::ZERO; procedure.variables.len()]);
        let mut frame = Frame { procedure, values };
        frame.values[..count].swap_with_slice(&mut wires[..count]);
        self.block(&procedure.body, backwards, &mut frame)?;
        frame.values[..count].swap_with_slice(&mut wires[..count]);
        Ok(())
    }

    /// Runs a term by Figure 5.
    pub fn ev(&mut self, term: &Term, wires: &mut [Int]) -> Ran {
        ev_watched(term, wires, self)
    }

    fn block(&mut self, block: &[Command], backwards: bool, frame: &mut Frame) -> Ran {
        self.meter.spend(1)?;
        let run = |command| self.command(command, backwards, frame);
        if backwards {
            block.iter().rev().try_for_each(run)
        } else {
            block.iter().try_for_each(run)
        }
    }

    fn command(&mut self, command: &Command, backwards: bool, frame: &mut Frame) -> Ran {
        let mut kept = true;
        match &command.action {
            Action::Update { target, subtract, value } => {
                let value = self.value(value, frame)?;
                frame.values[*target] += if *subtract != backwards { -value } else { value };
                self.meter.allow_bits(integer::bits(&frame.values[*target]))?;
            }
            Action::Negate(variable) => frame.values[*variable] *= -1,
            Action::Swap(a, b) => frame.values.swap(*a, *b),
            Action::Loop { signed, count, body, .. } => {
                let count = self.value(count, frame)?;
                let reversed = *signed && count < Int::ZERO;
                let mut rounds = if reversed { -count } else { count };
                while rounds > Int::ZERO {
                    self.block(body, backwards != reversed, frame)?;
                    rounds -= 1;
                }
            }
            Action::If { entry, then, otherwise, exit } => {
                let first = exit.as_ref().filter(|_| backwards).unwrap_or(entry);
                let taken = self.holds(&first.condition, frame)?;
                self.block(if taken { then } else { otherwise }, backwards, frame)?;
                if let Some(exit) = exit {
                    let last = if backwards { entry } else { exit };
                    kept = self.holds(&last.condition, frame)? == taken;
                }
            }
            Action::Local { variables, body, .. } => {
                self.block(body, backwards, frame)?;
                kept = variables.iter().all(|&variable| frame.values[variable].is_zero());
            }
            Action::With { setup, body } => {
                self.block(setup, false, frame)?;
                self.block(body, backwards, frame)?;
                self.block(setup, true, frame)?;
            }
            Action::Call { backwards: uncall, callee, arguments } => {
                let take = |&variable: &usize| std::mem::take(&mut frame.values[variable]);
                let mut wires: Vec<Int> = arguments.iter().map(take).collect();
                self.call(callee, *uncall != backwards, &mut wires)?;
                kept = wires[arguments.len()..].iter().all(Int::is_zero);
                arguments.iter().zip(wires).for_each(|(&at, value)| frame.values[at] = value);
            }
        }
        if kept {
            return Ok(());
        }
        let promise = promise_of(frame.procedure, command, backwards);
        Err(broken(promise.expect("the statement makes a promise"), &frame.values))
    }

    /// A term's further wires are added, as zeros.
    fn call(&mut self, callee: &Callee, backwards: bool, wires: &mut Vec<Int>) -> Ran {
        let (term, procedures) = (callee.term.inverted_if(backwards), self.procedures);
        match term.procedure().and_then(|name| procedures.get(&name.declared)) {
            Some(checked) => self.exec(&checked.source, term.is_inverted(), wires),
            None => {
                wires.resize(term.arity(), Int::ZERO);
                self.ev(&term, wires)
            }
        }
    }

    fn value(&mut self, expr: &Expr, frame: &Frame) -> Ran<Int> {
        Ok(expr.eval(&frame.values, self.meter)?)
    }

    fn holds(&mut self, condition: &Condition, frame: &Frame) -> Ran<bool> {
        Ok(condition.eval(&frame.values, self.meter)?)
    }
}

impl Watcher for Interpreter<'_> {
    type Stop = Stop;

    fn step(&mut self) -> Ran {
        Ok(self.meter.spend(1)?)
    }

    fn note(&mut self, note: &Note, wires: &[Int]) -> Ran {
        match note {
            Note::Promise(promise)
                if self.promises_in_terms
                    && promise.zero.iter().any(|&at| !wires[at].is_zero()) =>
            {
                Err(broken(promise.clone(), wires))
            }
            _ => Ok(()),
        }
    }
}

fn broken(promise: Promise, values: &[Int]) -> Stop {
    let shown = promise.shown.iter().map(|(_, at)| values[*at].clone()).collect();
    Stop::Broken(Box::new(promise), shown)
}
