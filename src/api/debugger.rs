//! Stepping through a run in either direction.

use super::{Error, Int, Job, Place, Program, Term};
use crate::trace::Direction::{Backward, Forward};
use crate::trace::{self, Control, Numerals, Runner, Stage, Stride, Tint};

const LONGEST_STAGE: usize = 60;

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
    /// The wires before the last move.
    before: Vec<Int>,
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
    /// Jump to the start of this round of the innermost loop, counted from 1.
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
        self.enter(|program| {
            let (procedure, before) = self.followed(values, compiled);
            let debugger = trace::Debugger::new(&self.term, procedure, before.clone())
                .map_err(|error| Error::traced(&program.sources, error))?;
            Ok(Debugger { program: self.program.clone(), debugger, before })
        })
    }
}

impl Debugger {
    /// Moves.
    ///
    /// # Errors
    /// At a broken promise or a limit, or if there is no such round. It is then still at a point of
    /// the same run.
    pub fn make(&mut self, movement: Move, job: &Job) -> Result<(), Error> {
        self.before = self.wires().to_vec();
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
                Move::Round(round) => return debugger.seek_round(round, runner),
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
        outcome.map_err(|error| Error::traced(&program.sources, error))
    }

    /// Every wire.
    pub fn wires(&self) -> &[Int] {
        self.debugger.wires()
    }

    /// In a procedure, the variables that are known here: its parameters between its outermost
    /// statements, and further in those that the next statement mentions.
    pub fn variables(&self) -> Option<Vec<(String, Int)>> {
        let variables = self.debugger.variables()?.into_iter();
        Some(variables.map(|(name, wire)| (name, self.wires()[wire].clone())).collect())
    }

    /// In a procedure, the statement that runs next.
    pub fn next_statement(&self) -> Option<Place> {
        let step = self.debugger.next_stage()?.statement()?;
        Some(Place::new(&self.program.checked.sources, step.span))
    }

    /// Two lines: the wires, and what comes next. Colour marks what the last move has changed.
    pub fn status(&self, colour: bool) -> String {
        let wires = self.write_wires(Numerals::default(), |wire, text| {
            let changed =
                self.debugger.procedure().is_none() && self.before[wire] != self.wires()[wire];
            Tint::Value.paint(text, colour && changed)
        });
        let mut place = match self.debugger.next_stage() {
            Some(stage) => format!("next: {}", self.describe(stage)),
            None => "at the end".to_owned(),
        };
        if let Some(level) = self.debugger.innermost_loop() {
            place += &format!(", in {}", round_of(level));
        }
        format!("{wires}\n  {}\n", Tint::Faint.paint(&place, colour))
    }

    /// The wires in full, and a line for each stage that was stepped into.
    pub fn levels(&self) -> String {
        let mut text = self.write_wires(Numerals::new(true), |_, text| text.to_owned()) + "\n";
        let mut round = String::new();
        for level in self.debugger.levels() {
            if level.control == Control::Rounds {
                round = format!("{}, ", round_of(level));
            }
            let line = match level.stages.get(level.at) {
                None => "at the end".to_owned(),
                Some(stage) if self.debugger.procedure().is_none() => {
                    let (at, stages) = (level.at + 1, level.stages.len());
                    format!("stage {at} of {stages}: {}", self.describe(stage))
                }
                Some(stage) => {
                    let Some(step) = stage.statement() else { continue };
                    let place = self.program.checked.sources.place(step.span);
                    format!("{place}: {}", self.describe(stage))
                }
            };
            text += &format!("  {}{line}\n", std::mem::take(&mut round));
        }
        text
    }

    /// A procedure's variables by name where their wires are known, and otherwise all the wires.
    fn write_wires(&self, mut numerals: Numerals, paint: impl Fn(usize, &str) -> String) -> String {
        let wires = self.debugger.wires();
        let mut value = |wire: usize| paint(wire, &numerals.write(&wires[wire]));
        match self.debugger.variables() {
            Some(variables) => {
                let values =
                    variables.iter().map(|(name, wire)| format!("{name} = {}", value(*wire)));
                values.collect::<Vec<_>>().join(", ")
            }
            None => (0..wires.len()).map(value).collect::<Vec<_>>().join(" "),
        }
    }

    fn describe(&self, stage: &Stage) -> String {
        let caption =
            self.program.host.enter(|| trace::caption(&self.program.checked, &stage.term));
        let caption = trace::clip(&caption, LONGEST_STAGE);
        match stage.term.arity() {
            _ if stage.statement().is_some() => caption,
            0 | 1 => format!("{caption} on wire {}", stage.first),
            arity => format!("{caption} on wires {} to {}", stage.first, stage.first + arity - 1),
        }
    }
}

fn round_of(level: &trace::Level) -> String {
    let [round, rounds] =
        [&level.round, &level.rounds].map(|count| Numerals::default().write(count));
    format!("round {round} of {rounds}")
}

fn check_round(debugger: &trace::Debugger, round: &Int) -> Result<(), Error> {
    let Some(level) = debugger.innermost_loop() else {
        return Err(
            Error::input("this point of the run is in no loop").help("`step` into one first")
        );
    };
    if !(Int::ONE..=level.rounds.clone()).contains(round) {
        let last = Numerals::default().write(&level.rounds);
        return Err(Error::input(format!("this loop has rounds 1 to {last}")));
    }
    Ok(())
}
