//! Runs a procedure from its source, with no wires and no ancillae. Tests hold the compiler to it.

use super::invert::invert;
use crate::algebra::{Condition, Expr, Int};
use crate::limits::{Limit, Meter};
use crate::program::{Action, Callee, Command, Procedure, Procedures, Test};
use crate::source::Span;
use crate::term::{Note, ev};

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The promise that was written here.
    Broken(Span),
    Limit(Limit),
}

pub struct Interpreter<'a> {
    pub procedures: &'a Procedures,
    pub meter: Meter,
}

type Ran<T = ()> = Result<T, Failure>;

impl Interpreter<'_> {
    pub fn run(
        &mut self,
        procedure: &Procedure,
        arguments: &[Int],
        backwards: bool,
    ) -> Ran<Vec<Int>> {
        let mut values = arguments.to_vec();
        values.resize(procedure.variables.len(), Int::ZERO);
        self.directed(&procedure.body, backwards, &mut values)?;
        values.truncate(procedure.parameters);
        Ok(values)
    }

    fn directed(&mut self, block: &[Command], backwards: bool, values: &mut [Int]) -> Ran {
        let mut block = block.to_vec();
        if backwards {
            invert(&mut block);
        }
        self.block(&block, values)
    }

    fn block(&mut self, block: &[Command], values: &mut [Int]) -> Ran {
        self.meter.spend(1).map_err(Failure::Limit)?;
        block.iter().try_for_each(|command| self.command(command, values))
    }

    fn command(&mut self, command: &Command, values: &mut [Int]) -> Ran {
        match &command.action {
            Action::Update { target, subtract, value } => {
                let value = self.value(value, values)?;
                values[*target] += if *subtract { -value } else { value };
            }
            Action::Negate(variable) => values[*variable] *= -1,
            Action::Swap(a, b) => values.swap(*a, *b),
            Action::Loop { signed, count, body, .. } => {
                let mut rounds = self.value(count, values)?;
                let backwards = *signed && rounds < Int::ZERO;
                rounds *= if backwards { -1 } else { 1 };
                while rounds > Int::ZERO {
                    self.directed(body, backwards, values)?;
                    rounds -= 1;
                }
            }
            Action::If { entry, then, otherwise, exit } => {
                let taken = self.holds(&entry.condition, values)?;
                self.block(if taken { then } else { otherwise }, values)?;
                if let Some(Test { condition, span }) = exit {
                    promise(self.holds(condition, values)? == taken, *span)?;
                }
            }
            Action::Local { variables, head, body } => {
                self.block(body, values)?;
                promise(variables.iter().all(|&variable| values[variable].is_zero()), *head)?;
            }
            Action::With { setup, body } => {
                self.block(setup, values)?;
                self.block(body, values)?;
                self.directed(setup, true, values)?;
            }
            Action::Call { backwards, callee, arguments } => {
                let inputs: Vec<Int> = arguments.iter().map(|&at| values[at].clone()).collect();
                let outputs = self.call(callee, inputs, *backwards)?;
                promise(outputs[arguments.len()..].iter().all(Int::is_zero), command.span)?;
                arguments.iter().zip(outputs).for_each(|(&at, output)| values[at] = output);
            }
        }
        Ok(())
    }

    fn call(&mut self, callee: &Callee, mut wires: Vec<Int>, backwards: bool) -> Ran<Vec<Int>> {
        let term = callee.term.inverted_if(backwards);
        if let Some((Note::Name(name), _)) = term.note()
            && let Some(checked) = self.procedures.get(&name.declared)
        {
            return self.run(&checked.source, &wires, term.is_inverted());
        }
        wires.resize(term.arity(), Int::ZERO);
        ev(&term, &mut wires);
        Ok(wires)
    }

    fn value(&mut self, expr: &Expr, values: &[Int]) -> Ran<Int> {
        expr.eval(values, &mut self.meter).map_err(Failure::Limit)
    }

    fn holds(&mut self, condition: &Condition, values: &[Int]) -> Ran<bool> {
        condition.eval(values, &mut self.meter).map_err(Failure::Limit)
    }
}

fn promise(kept: bool, span: Span) -> Ran {
    if kept { Ok(()) } else { Err(Failure::Broken(span)) }
}
