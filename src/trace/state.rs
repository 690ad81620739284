//! The values at a point of a run, and the four moves that tables, diagrams and the debugger make.

use std::borrow::Cow;

use super::frames::Frames;
use super::runner::work_to_read;
use super::{Control, Direction, Runner, Stage, Visit, Work};
use crate::algebra::Value;
use crate::engine::Stop;
use crate::term::{Int, Term, View};

/// A move that fails leaves it at a point of the same run.
pub enum State {
    /// For the stages of a term.
    Wires(Vec<Int>),
    /// For statements.
    Frames(Frames),
}

impl State {
    /// A wire, or a variable of the innermost call.
    pub fn get(&self, at: usize) -> Cow<'_, Value> {
        match self {
            State::Wires(wires) => Cow::Owned(wires[at].clone().into()),
            State::Frames(frames) => Cow::Borrowed(&frames.values()[at]),
        }
    }

    /// Statements have none.
    pub fn wires(&self) -> &[Int] {
        if let State::Wires(wires) = self { wires } else { &[] }
    }

    /// How many calls have variables of their own.
    pub fn calls(&self) -> usize {
        if let State::Frames(frames) = self { frames.depth() } else { 0 }
    }

    /// What it costs to look at every cell, in the units of a meter.
    pub fn work_to_read(&self) -> u64 {
        if let State::Frames(frames) = self { work_to_read(frames.values()) } else { 0 }
    }

    /// Runs or undoes a whole stage.
    pub fn run(&mut self, stage: &Stage, direction: Direction, runner: &mut Runner) -> Ran<()> {
        match (self, &stage.work, direction) {
            (State::Wires(wires), Work::Term(term), _) => {
                runner.run(&term.inverted_if(direction == Direction::Backward), stage.first, wires)
            }
            (State::Frames(frames), Work::Statement(statement), Direction::Forward) => {
                frames.run(statement, runner)
            }
            (State::Frames(frames), Work::Statement(statement), Direction::Backward) => {
                frames.run(&statement.inverse(), runner)
            }
            _ => mismatch(),
        }
    }

    /// Goes from one side of a stage that has bodies to the near end of the first that runs. If none
    /// does, it goes to the other side.
    pub fn enter(
        &mut self,
        stage: &Stage,
        direction: Direction,
        runner: &mut Runner,
    ) -> Ran<Option<Visit>> {
        match (self, &stage.work) {
            (State::Wires(wires), Work::Term(term)) => {
                runner.meter.spend(1)?;
                Ok(first_visit(term, &wires[stage.first], direction))
            }
            (State::Frames(frames), Work::Statement(statement)) => {
                frames.enter(statement, direction, runner)
            }
            _ => mismatch(),
        }
    }

    /// Goes from the far end of a body to the next that runs, or else out of the stage.
    pub fn proceed(
        &mut self,
        stage: &Stage,
        visit: &Visit,
        direction: Direction,
        runner: &mut Runner,
    ) -> Ran<Option<Visit>> {
        match (self, &stage.work) {
            (State::Frames(frames), Work::Statement(statement)) => {
                frames.proceed(statement, visit, direction, runner)
            }
            _ => {
                let goes_on = visit.rounds_left(direction).is_some_and(|left| left > Int::ZERO);
                Ok(goes_on.then(|| visit.next_round(direction)))
            }
        }
    }

    /// Goes from the start of a round to that of one `count` later, or earlier, which a counted loop
    /// must have. With no count it goes to the last. Among statements it stops short at the last
    /// round of a `from`, and at a round that breaks a promise.
    pub fn skip(
        &mut self,
        stage: &Stage,
        visit: &mut Visit,
        count: Option<Int>,
        runner: &mut Runner,
    ) -> Ran<()> {
        match (self, &stage.work, count.or_else(|| visit.rounds_left(Direction::Forward))) {
            (_, _, Some(count)) if count.is_zero() => {}
            (State::Wires(wires), Work::Term(term), Some(count)) => {
                runner.run_rounds(term, stage.first, count.clone(), wires)?;
                visit.round += count;
            }
            (State::Frames(frames), Work::Statement(statement), count) => {
                frames.skip(statement, visit, count, runner)?;
            }
            _ => mismatch(),
        }
        Ok(())
    }
}

type Ran<T> = Result<T, Stop>;

/// A loop or a choice never changes its first wire, so that wire says what it does, and what it did.
fn first_visit(term: &Term, wire: &Int, direction: Direction) -> Option<Visit> {
    match (term.note(), term.view()) {
        (None, View::It(_)) => {
            (*wire > Int::ZERO).then(|| Visit::first(Control::Rounds, wire.clone(), direction))
        }
        (None, View::If(..)) => Some(Visit::once(Control::Sign(wire.cmp(&Int::ZERO)))),
        _ => Some(Visit::once(Control::Always)),
    }
}

fn mismatch() -> ! {
    unreachable!("a subject gives both its stages and its state")
}
