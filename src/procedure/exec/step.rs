//! One step of a run: it begins a statement, or leaves a block.

use super::change::Variables;
use super::run::{Cursor, Frame, Part, Run};
use super::stop::{Ran, Stop};
use crate::algebra::{Int, Value};
use crate::limits::Meter;
use crate::procedure::promise::{Fault, Spot, report};
use crate::program::{Action, Command, Test};
use crate::source::Span;

/// A fault, and the place to name.
type Failed<T = ()> = Result<T, (Span, Fault)>;

impl<'a> Run<'a> {
    /// Begins a statement, or leaves a block. It gives `false` if the run has ended.
    pub fn step(&mut self, meter: &mut Meter) -> Ran<bool> {
        meter.spend(1)?;
        let (command, backwards, done) = if let Some((command, backwards)) = self.next() {
            self.skip();
            (command, backwards, self.begin(command, backwards, meter))
        } else if let Cursor { owner: Some(command), backwards, part, .. } = *self.cursor() {
            self.cursors.pop();
            (command, backwards, self.leave(command, backwards, part, meter))
        } else {
            return Ok(false);
        };
        let Err((span, fault)) = done else { return Ok(true) };
        let Frame { procedure, base } = self.frame();
        let broken = report(procedure, command, backwards, span, fault, &self.values[base..]);
        Err(self.with_calls(broken.map_or_else(Stop::from, Stop::from)))
    }

    fn begin(&mut self, command: &'a Command, backwards: bool, meter: &mut Meter) -> Failed {
        let here = at(command.span);
        let Frame { procedure, base } = self.frame();
        let mut variables = self.variables(meter);
        let part = match &command.action {
            Action::Update { target, operation, value } => {
                return variables.update(target, operation, value, backwards).map_err(here);
            }
            Action::Negate(place) => return variables.negate(place).map_err(here),
            Action::Swap(a, b) => return variables.swap(a, b).map_err(here),
            Action::Push { backwards: pops, place, stack } => {
                let act = if *pops != backwards { Variables::pop } else { Variables::push };
                return act(&mut variables, place, *stack).map_err(here);
            }
            Action::Assert(test, _) => return require(&mut variables, test, true, Fault::Asserted),
            Action::Print(pieces) => {
                let Some(output) = &mut self.output else { return Ok(()) };
                return output(pieces, procedure, &self.values[base..]).map_err(|e| here(e.into()));
            }
            Action::Loop { signed, count, head, .. } => {
                let count = variables.value(count).map_err(at(*head))?;
                let (rounds, part) = match *signed && count < Int::ZERO {
                    true => (-count, Part::Reversed),
                    false => (count, Part::Body),
                };
                self.go_round(command, backwards, part, rounds);
                return Ok(());
            }
            Action::Range { index, downwards, from, to, head, .. } => {
                let from = variables.value(from).map_err(at(*head))?;
                let to = variables.value(to).map_err(at(*head))?;
                if self.go_round(command, backwards, Part::Body, &to - &from) {
                    let first = if *downwards != backwards { to - 1 } else { from };
                    self.values[base + index] = Value::Number(first);
                }
                return Ok(());
            }
            Action::From { entry, exit, .. } => {
                require(&mut variables, ends(entry, exit, backwards).0, true, Fault::NotEntered)?;
                Part::Body
            }
            Action::If { entry, exit, .. } => {
                let (first, _) = ends(entry, exit.as_ref().unwrap_or(entry), backwards);
                if test(&mut variables, first)? { Part::Body } else { Part::Second }
            }
            Action::Local { variables: locals, head, .. } => {
                locals.iter().try_for_each(|&local| variables.make(local)).map_err(at(*head))?;
                Part::Body
            }
            Action::Bind { variable, start, end, .. } => {
                let (first, _) = ends(start, end, backwards);
                let value = variables.value(&first.value).map_err(at(first.span))?;
                variables.set(Spot::whole(*variable), value);
                Part::Body
            }
            Action::With { .. } => Part::Setup,
            Action::Call { backwards: uncall, callee, arguments } => {
                return self
                    .call(command, callee, arguments, *uncall, backwards, meter)
                    .map_err(here);
            }
        };
        self.open(command, backwards, part);
        Ok(())
    }

    fn leave(
        &mut self,
        command: &'a Command,
        backwards: bool,
        part: Part,
        meter: &mut Meter,
    ) -> Failed {
        let base = self.frame().base;
        let mut variables = self.variables(meter);
        let mut next = None;
        match &command.action {
            Action::Loop { .. } | Action::Range { .. } => {
                let left = self.rounds.pop().expect("a counted loop has its rounds");
                let goes_on = self.go_round(command, backwards, part, left);
                if let Action::Range { index, downwards, .. } = command.action {
                    let (index, step) = (&mut self.values[base + index], downwards == backwards);
                    let stepped = index.number() + if step { 1 } else { -1 };
                    *index = if goes_on { Value::Number(stepped) } else { Value::ZERO };
                }
            }
            Action::From { entry, exit, .. } => {
                let (first, last) = ends(entry, exit, backwards);
                if part == Part::Second {
                    require(&mut variables, first, false, Fault::EnteredAgain)?;
                    next = Some(Part::Body);
                } else if !test(&mut variables, last)? {
                    next = Some(Part::Second);
                }
            }
            Action::If { entry, exit: Some(exit), .. } => {
                let (_, last) = ends(entry, exit, backwards);
                require(&mut variables, last, part == Part::Body, Fault::AtEnd)?;
            }
            Action::Local { variables: locals, head, .. } => {
                if !locals.iter().all(|&local| variables.is_clean(local)) {
                    return Err((*head, Fault::AtEnd));
                }
                locals.iter().for_each(|&local| variables.values[local] = Value::ZERO);
            }
            Action::Bind { variable, start, end, .. } => {
                let (_, last) = ends(start, end, backwards);
                let due = variables.value(&last.value).map_err(at(last.span))?;
                let due = variables.wrapped(*variable, due);
                if *variables.values[*variable].number() != due {
                    return Err((last.span, Fault::WrongEnd(*variable, due)));
                }
                variables.values[*variable] = Value::ZERO;
            }
            Action::With { .. } if part == Part::Setup => next = Some(Part::Body),
            Action::With { .. } if part == Part::Body => next = Some(Part::Undo),
            Action::Call { arguments, .. } => {
                self.come_back(arguments, meter).map_err(at(command.span))?;
            }
            _ => {}
        }
        next.into_iter().for_each(|part| self.open(command, backwards, part));
        Ok(())
    }

    /// Starts the first of so many rounds, and says whether there is one.
    fn go_round(&mut self, command: &'a Command, backwards: bool, part: Part, rounds: Int) -> bool {
        let has_round = rounds > Int::ZERO;
        if has_round {
            self.rounds.push(rounds - 1);
            self.open(command, backwards, part);
        }
        has_round
    }
}

/// What a run in this direction meets first, and last.
fn ends<T>(entry: T, exit: T, backwards: bool) -> (T, T) {
    if backwards { (exit, entry) } else { (entry, exit) }
}

fn test(variables: &mut Variables, test: &Test) -> Failed<bool> {
    variables.holds(&test.condition).map_err(at(test.span))
}

fn require(variables: &mut Variables, promised: &Test, truth: bool, fault: Fault) -> Failed {
    if test(variables, promised)? == truth { Ok(()) } else { Err((promised.span, fault)) }
}

fn at(span: Span) -> impl Fn(Fault) -> (Span, Fault) {
    move |fault| (span, fault)
}
