//! Stepping through a run in either direction.

use super::{Error, Int, Job, Limits, Place, Program, Term, Value};
use crate::algebra;
use crate::program::counted;
use crate::trace::Direction::{Backward, Forward};
use crate::trace::{self, Abridger, Numerals, Runner, Stage, Stride, Tint, Variable, Visit};

const LONGEST_STAGE: usize = 60;
const LONGEST_LIST: usize = 60;
/// Of more statements that have been stepped into, so many are listed at each end.
const LISTED_LEVELS: usize = 25;

/// A point between two stages of a run, from [`Term::debug`]. It keeps no log: going back runs the
/// inverse.
///
/// ```
/// use rpp::{Int, Job, Limits, Move, Program};
///
/// let program = Program::new();
/// let job = Job::new(program.host(), Limits::default());
/// let mut debugger = program.term("square")?.debug(vec![5.into(), 1.into()], false)?;
/// debugger.make(Move::Continue, &job)?;
/// debugger.make(Move::Back(2), &job)?;
/// assert_eq!(debugger.wires(), [5, 5, 26].map(Int::from));
/// # Ok::<(), rpp::Error>(())
/// ```
pub struct Debugger {
    program: Program,
    debugger: trace::Debugger,
    /// What was in sight when a move last started in each call, the innermost last.
    earlier: Vec<Sight>,
    /// What stands for the wires of a procedure that takes values.
    numbers: Vec<Int>,
}

/// The values that a status shows, by their places, within so many calls.
struct Sight {
    calls: usize,
    values: Vec<(Variable, algebra::Value)>,
}

/// What a [`Debugger`] can do. A count says how many times, at most.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Go into the next stage, or run it if it has no parts.
    Step(u64),
    /// Run the next stage whole.
    Next(u64),
    /// Undo the last stage whole.
    Back(u64),
    /// Undo a `Step`: go back into the last stage.
    Unstep(u64),
    /// Finish the stage that was stepped into.
    Out,
    /// Jump to the start of this round of the innermost loop, counted from 1. A `from` loop that has
    /// fewer is run to its end.
    Round(Int),
    /// Run to the end.
    Continue,
    /// Run back to the start.
    Rewind,
}

impl Term {
    /// A debugger at the start of a run on these values. It follows a procedure by statement, unless
    /// `compiled` asks for its term.
    pub fn debug(&self, values: Vec<Int>, compiled: bool) -> Result<Debugger, Error> {
        self.debug_values(values.into_iter().map(Value::from).collect(), compiled)
    }

    /// As [`debug`](Term::debug), on values that may be lists. They are [filled](Term::filled) first.
    pub fn debug_values(&self, values: Vec<Value>, compiled: bool) -> Result<Debugger, Error> {
        let job = Job::new(&self.program.host, Limits::default());
        let (subject, values) = self.followed(values, compiled, &job)?;
        let debugger = self.enter(|program| {
            trace::Debugger::new(program, subject, values)
                .map_err(|error| Error::traced(&program.sources, error))
        })?;
        let program = self.program.clone();
        let mut debugger = Debugger { program, debugger, earlier: vec![], numbers: vec![] };
        debugger.arrive();
        Ok(debugger)
    }
}

impl Debugger {
    /// Moves.
    ///
    /// # Errors
    /// At a broken promise or a limit, or if there is no such round. It is then still at a point of
    /// the same run.
    pub fn make(&mut self, movement: Move, job: &Job) -> Result<(), Error> {
        self.depart();
        let (program, debugger) = (&self.program.checked, &mut self.debugger);
        if let Move::Round(round) = &movement {
            check_round(debugger, round)?;
        }
        let outcome = self.program.host.enter(|| {
            let runner = &mut Runner::new(program, job.meter());
            let (times, direction, stride) = match movement {
                Move::Step(times) => (times, Forward, Stride::Into),
                Move::Next(times) => (times, Forward, Stride::Over),
                Move::Back(times) => (times, Backward, Stride::Over),
                Move::Unstep(times) => (times, Backward, Stride::Into),
                Move::Out => return debugger.leave(Forward, runner),
                Move::Round(round) => return debugger.seek_round(&round, runner),
                Move::Continue => return debugger.finish(Forward, runner),
                Move::Rewind => return debugger.finish(Backward, runner),
            };
            for _ in 0..times {
                debugger.step(direction, stride, runner)?;
                if debugger.is_at_end(direction) {
                    break;
                }
            }
            Ok(())
        });
        self.arrive();
        outcome.map_err(|error| Error::traced(&self.program.checked.sources, error))
    }

    /// Every wire. A procedure that [takes values](Term::takes_values) has none, and gives the numbers
    /// of its [`variables`](Debugger::variables).
    pub fn wires(&self) -> &[Int] {
        if self.has_wires() { self.debugger.state().wires() } else { &self.numbers }
    }

    /// Those of the [`values`](Debugger::values) that are numbers.
    pub fn variables(&self) -> Option<Vec<(String, Int)>> {
        let numbers = self.debugger.variables()?.into_iter().filter(|it| !it.is_list);
        Some(
            numbers
                .map(|it| (it.name, self.debugger.state().get(it.at).number().clone()))
                .collect(),
        )
    }

    /// In a procedure, the variables that are known here. If it [takes values](Term::takes_values),
    /// they are all that are in scope. Otherwise they are its parameters between its outermost
    /// statements, and further in those that the next statement mentions.
    pub fn values(&self) -> Option<Vec<(String, Value)>> {
        let value = |at| Value(self.debugger.state().get(at).into_owned());
        Some(self.debugger.variables()?.into_iter().map(|it| (it.name, value(it.at))).collect())
    }

    /// In a procedure, the statement that runs next.
    pub fn next_statement(&self) -> Option<Place> {
        let span = self.debugger.next_stage().or(self.debugger.entered())?.span()?;
        Some(Place::new(&self.program.checked.sources, span))
    }

    /// Two lines: the wires, and what comes next. Colour marks what the last move has changed.
    pub fn status(&self, colour: bool) -> String {
        let calls = self.debugger.state().calls();
        let mut place = match (self.debugger.next_stage(), self.debugger.entered()) {
            (Some(stage), _) => format!("next: {}", self.describe(stage)),
            (None, Some(stage)) => {
                let visit = self.debugger.levels().last().map(|level| &level.visit);
                let what =
                    if visit.is_some_and(|it| it.control.is_loop()) { "test" } else { "end" };
                format!("next: the {what} of {}", self.describe(stage))
            }
            (None, None) => "at the end".to_owned(),
        };
        if let Some(visit) = self.debugger.innermost_loop() {
            place += &format!(", in {}", round_of(visit));
        }
        if calls > 0 {
            place += &format!(", {} deep", counted(calls, "call"));
        }
        format!("{}\n  {}\n", self.write_values(false, colour), Tint::Faint.paint(&place, colour))
    }

    /// The wires in full, and a line for each stage that was stepped into.
    pub fn levels(&self) -> String {
        let mut text = self.write_values(true, false) + "\n";
        let (levels, subject) = (self.debugger.levels(), &self.debugger.subject);
        let left_out = LISTED_LEVELS..levels.len().saturating_sub(LISTED_LEVELS);
        let mut round = String::new();
        for (index, level) in levels.iter().enumerate() {
            if !self.has_wires() && left_out.len() > 1 && left_out.contains(&index) {
                text.extend(
                    (index == left_out.start).then(|| format!("  … {} more\n", left_out.len())),
                );
                continue;
            }
            if level.visit.control.is_loop() {
                round = format!("{}, ", round_of(&level.visit));
            }
            let line = match level.stages.get(level.at) {
                None if index == 0 => "at the end".to_owned(),
                None => "at the end of its block".to_owned(),
                Some(stage) if !subject.is_by_statement() => {
                    let (at, stages) = (level.at + 1, level.stages.len());
                    format!("stage {at} of {stages}: {}", self.describe(stage))
                }
                Some(stage) => {
                    let Some(span) = stage.span() else { continue };
                    let place = self.program.checked.sources.place(span);
                    format!("{place}: {}", self.describe(stage))
                }
            };
            text += &format!("  {}{line}\n", std::mem::take(&mut round));
        }
        text
    }

    fn has_wires(&self) -> bool {
        self.debugger.subject.source().is_none()
    }

    /// A procedure's variables where they are known, and otherwise all the wires, with no names.
    fn in_sight(&self) -> Vec<Variable> {
        let wires = || (0..self.wires().len()).map(|wire| Variable::wire("", wire)).collect();
        self.debugger.variables().unwrap_or_else(wires)
    }

    fn depart(&mut self) {
        // A compiled procedure's variables move from wire to wire.
        if self.has_wires() && self.debugger.subject.is_by_statement() {
            return;
        }
        let state = self.debugger.state();
        let values = self.in_sight().into_iter().map(|it| (state.get(it.at).into_owned(), it));
        let values = values.map(|(value, variable)| (variable, value)).collect();
        self.earlier.pop_if(|sight| sight.calls == state.calls());
        self.earlier.push(Sight { calls: state.calls(), values });
    }

    fn arrive(&mut self) {
        self.earlier.retain(|sight| sight.calls <= self.debugger.state().calls());
        if !self.has_wires() {
            self.numbers = self.variables().into_iter().flatten().map(|(_, it)| it).collect();
        }
    }

    fn write_values(&self, full: bool, colour: bool) -> String {
        let (state, mut abridger) = (self.debugger.state(), Abridger::new(full, LONGEST_LIST));
        let earlier = self.earlier.last().filter(|sight| sight.calls == state.calls());
        let mut text = String::new();
        for (index, variable) in self.in_sight().into_iter().enumerate() {
            let before = earlier.and_then(|sight| sight.values.get(index));
            let before = before.filter(|(known, _)| *known == variable).map(|(_, value)| value);
            let value = abridger.show(&state.get(variable.at), before).paint(colour);
            text += &match (&*variable.name, index) {
                ("", 0) => value,
                ("", _) => format!(" {value}"),
                (name, 0) => format!("{name} = {value}"),
                (name, _) => format!(", {name} = {value}"),
            };
        }
        text
    }

    fn describe(&self, stage: &Stage) -> String {
        let caption = self.program.host.enter(|| stage.caption(&self.program.checked));
        let caption = trace::clip(&caption, LONGEST_STAGE);
        match stage.term().filter(|_| stage.span().is_none()).map(|term| term.arity()) {
            None => caption,
            Some(0 | 1) => format!("{caption} on wire {}", stage.first),
            Some(arity) => {
                format!("{caption} on wires {} to {}", stage.first, stage.first + arity - 1)
            }
        }
    }
}

fn round_of(visit: &Visit) -> String {
    let write = |count| Numerals::default().write(count);
    let of = visit.rounds.as_ref().map(|rounds| format!(" of {}", write(rounds)));
    format!("round {}{}", write(&visit.round), of.unwrap_or_default())
}

fn check_round(debugger: &trace::Debugger, round: &Int) -> Result<(), Error> {
    let Some(visit) = debugger.innermost_loop() else {
        return Err(
            Error::input("this point of the run is in no loop").help("`step` into one first")
        );
    };
    match &visit.rounds {
        Some(rounds) if !(&Int::ONE..=rounds).contains(&round) => {
            let last = Numerals::default().write(rounds);
            Err(Error::input(format!("this loop has rounds 1 to {last}")))
        }
        None if *round < Int::ONE => Err(Error::input("rounds count from 1")),
        _ => Ok(()),
    }
}
