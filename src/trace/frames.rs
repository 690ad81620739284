//! The variables of a procedure's run.
//!
//! `exec` enters and leaves every block, and so makes every test and checks every promise. It is
//! set up afresh for each such step, in the direction of that step. The engine runs what is not
//! looked into.

use dashu_int::ops::Abs;

use super::{Control, Direction, Runner, Statement, Visit};
use crate::algebra::{Condition, Expr, Int, Value};
use crate::limits::Limit;
use crate::procedure::{Cursor, Frame, Part, Run, Stop};
use crate::program::{Action, Command, Hints, Test};
use crate::source::Span;

/// A move that fails changes nothing.
pub struct Frames {
    /// The variables of each call that has been entered, after those of its caller.
    values: Vec<Value>,
    /// Where those of each callee start, and the place of its call.
    calls: Vec<(usize, Span)>,
}

impl Frames {
    /// With a value for each variable of the outermost procedure.
    pub fn new(values: Vec<Value>) -> Frames {
        Frames { values, calls: vec![] }
    }

    /// Those of the innermost call.
    pub fn values(&self) -> &[Value] {
        &self.values[self.base(0)..]
    }

    /// How many calls have been entered.
    pub fn depth(&self) -> usize {
        self.calls.len()
    }

    pub fn run(&mut self, statement: &Statement, runner: &mut Runner) -> Result<(), Stop> {
        let command = statement.command();
        if command.blocks().next().is_none() && !matches!(command.action, Action::Call { .. }) {
            return self.step(statement, None, Direction::Forward, runner).map(drop);
        }
        let (base, piece) = (self.base(0), runner.statement(statement));
        let done = runner.run_piece(piece, statement.backwards, &mut self.values[base..], &[]);
        done.map_err(|stop| self.with_calls(stop, self.calls.len()))
    }

    /// As [`State::enter`](super::State::enter).
    pub fn enter(
        &mut self,
        statement: &Statement,
        direction: Direction,
        runner: &mut Runner,
    ) -> Result<Option<Visit>, Stop> {
        let mut round = Int::ONE;
        if direction == Direction::Backward
            && matches!(statement.command().action, Action::From { .. })
        {
            // Only running the loop tells how many rounds it had.
            let mut visit = Visit::once(Control::Rounds);
            Frames::new(self.values().to_vec()).skip(
                &statement.inverse(),
                &mut visit,
                None,
                runner,
            )?;
            round = visit.round;
        }
        Ok(self.step(statement, None, direction, runner)?.map(|(control, left)| match left {
            Some(left) => Visit::first(control, left + 1, direction),
            None => Visit { control, round, rounds: None },
        }))
    }

    /// As [`State::proceed`](super::State::proceed).
    pub fn proceed(
        &mut self,
        statement: &Statement,
        visit: &Visit,
        direction: Direction,
        runner: &mut Runner,
    ) -> Result<Option<Visit>, Stop> {
        Ok(self.step(statement, Some(visit), direction, runner)?.map(|(control, _)| {
            let later = if direction == Direction::Forward { control } else { visit.control };
            let visit =
                if later.starts_round() { visit.next_round(direction) } else { visit.clone() };
            Visit { control, ..visit }
        }))
    }

    /// As [`State::skip`](super::State::skip). Where the rounds end is found by doubling and halving.
    pub fn skip(
        &mut self,
        statement: &Statement,
        visit: &mut Visit,
        most: Option<Int>,
        runner: &mut Runner,
    ) -> Result<(), Limit> {
        let last = most.as_ref().map(|most| &visit.round + most);
        if let Some(most) = &most
            && self.try_rounds(statement, visit, most, runner)?
        {
            return Ok(());
        }
        let mut attempt = |count: &Int| match &last {
            Some(last) if &visit.round + count > *last => Ok(false),
            _ => self.try_rounds(statement, visit, count, runner),
        };
        let mut count = Int::ONE;
        while attempt(&count)? {
            count *= 2;
        }
        while !count.is_one() {
            count /= 2;
            attempt(&count)?;
        }
        Ok(())
    }

    /// Runs or undoes so many whole rounds, unless the loop ends or a promise breaks within them.
    fn try_rounds(
        &mut self,
        statement: &Statement,
        visit: &mut Visit,
        count: &Int,
        runner: &mut Runner,
    ) -> Result<bool, Limit> {
        if count.is_zero() {
            return Ok(true);
        }
        let (base, backwards) = (self.base(0), statement.runs_backwards(visit.control));
        let values = &mut self.values[base..];
        let (mut bounds, mut stepped) = ([Int::ZERO, count.clone().abs()], None);
        if let Action::Range { index, downwards, .. } = statement.command().action {
            let (now, descends) = (values[index].number(), downwards != backwards);
            let then = if descends { now - count } else { now + count };
            bounds = [now.min(&then), now.max(&then)].map(|bound| bound + u8::from(descends));
            stepped = Some((index, then));
        }
        let piece = runner.rounds(statement, || counted_rounds(statement));
        match runner.run_piece(piece, backwards != (*count < Int::ZERO), values, &bounds) {
            Ok(()) => visit.round += count,
            Err(Stop::Broken(_)) => return Ok(false),
            Err(Stop::Limit(limit)) => return Err(limit),
        }
        stepped.into_iter().for_each(|(index, then)| values[index] = then.into());
        Ok(true)
    }

    /// One step of `exec`, which begins the statement or leaves the body that is being visited.
    /// Gives the body that comes next, and the rounds of a counted loop that are left after it.
    fn step(
        &mut self,
        statement: &Statement,
        leaving: Option<&Visit>,
        direction: Direction,
        runner: &mut Runner,
    ) -> Result<Option<(Control, Option<Int>)>, Stop> {
        let (command, procedure) = (statement.command(), &statement.procedure.source);
        let backwards = statement.backwards != (direction == Direction::Backward);
        // A run that is turned round meets the end of a `with` as its start.
        let part = |control| match (statement.part(control), direction) {
            (Part::Setup, Direction::Backward) => Part::Undo,
            (Part::Undo, Direction::Backward) => Part::Setup,
            (part, _) => part,
        };
        let returning = statement.callee().filter(|_| leaving.is_some());
        let outer_calls = self.calls.len() - usize::from(returning.is_some());
        let mut run = Run::new(&runner.program.procedures, procedure, backwards, &mut []);
        run.values = std::mem::take(&mut self.values);
        run.frames[0].base = self.base(self.calls.len() - outer_calls);
        run.frames.extend(returning.map(|it| Frame { procedure: &it.source, base: self.base(0) }));
        run.cursors[0].rest = std::slice::from_ref(command);
        if let Some(visit) = leaving {
            let part = part(visit.control);
            run.cursors.push(Cursor { owner: Some(command), backwards, part, rest: &[] });
            run.rounds.extend(visit.rounds_left(direction));
        }
        // A return that was stopped halfway would lose the arguments. It only repeats work of the call.
        let mut unstopped = runner.meter.with_budget(u64::MAX);
        unstopped.watcher = None;
        let done = run.step(if returning.is_some() { &mut unstopped } else { &mut runner.meter });
        self.values = std::mem::take(&mut run.values);
        done.map_err(|stop| self.with_calls(stop, outer_calls))?;
        self.calls.truncate(outer_calls);
        self.calls.extend(run.frames.get(1).map(|callee| (callee.base, command.span)));
        let entered = run.cursors.get(1).map(|cursor| cursor.part);
        let control = statement.controls().iter().find(|&&control| Some(part(control)) == entered);
        Ok(control.map(|&control| (control, run.rounds.pop())))
    }

    /// Where the variables start of the innermost call, or of one so many further out.
    fn base(&self, outwards: usize) -> usize {
        self.calls.iter().nth_back(outwards).map_or(0, |(base, _)| *base)
    }

    fn with_calls(&self, mut stop: Stop, count: usize) -> Stop {
        if let Stop::Broken(broken) = &mut stop {
            self.calls[..count].iter().rev().for_each(|(_, call)| broken.called_from(*call));
        }
        stop
    }
}

/// Some rounds of a loop as a counted loop, whose bounds are two variables past the procedure's. A
/// `from` loop promises to go on after each of them.
fn counted_rounds(statement: &Statement) -> Command {
    let Command { span, action } = statement.command();
    let [from, to] = [0, 1].map(|at| Expr::Var(statement.procedure.source.variables.len() + at));
    let (span, head, hints) = (*span, *span, Hints::default());
    let fails = |Test { condition, span }: &Test| {
        let test = Test { condition: Condition::Not(Box::new(condition.clone())), span: *span };
        vec![Command { span: *span, action: Action::Assert(test, None) }]
    };
    let body = match action {
        &Action::Range { index, downwards, ref body, .. } => {
            let body = body.clone();
            let action = Action::Range { index, downwards, from, to, head, hints, body };
            return Command { span, action };
        }
        Action::From { entry, first, second, exit, .. } if statement.backwards => {
            [&fails(exit), &second[..], &fails(entry), first].concat()
        }
        Action::From { entry, first, second, exit, .. } => {
            [&first[..], &fails(exit), second, &fails(entry)].concat()
        }
        _ => statement.command().blocks().flatten().cloned().collect(),
    };
    Command { span, action: Action::Loop { signed: false, count: to, head, hints, body } }
}
