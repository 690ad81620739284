//! The debugger's commands, and what they print.

use std::io::{self, Write};

use clap::Subcommand;

use crate::cli::failure::{Failure, Outcome};
use crate::cli::output;
use crate::cli::trace::Subject;
use crate::limits::Meter;
use crate::program::Program;
use crate::syntax::row;
use crate::term::Int;
use crate::trace::Direction::{Backward, Forward};
use crate::trace::{self, Control, Debugger, Error, Numerals, Runner, Stage, Stride, Tint};

const LONGEST_STAGE: usize = 60;

#[derive(Subcommand)]
pub enum Movement {
    /// Go into the next stage, or run it if it has no parts
    #[command(visible_alias = "s", alias = "into")]
    Step(Count),
    /// Run the next stage whole
    #[command(visible_alias = "n", alias = "over")]
    Next(Count),
    /// Undo the last stage whole, by running its inverse
    #[command(visible_alias = "b")]
    Back(Count),
    /// Undo one `step`: go back into the last stage
    #[command(visible_alias = "u")]
    Unstep(Count),
    /// Finish the stage that was stepped into
    #[command(alias = "finish")]
    Out,
    /// Jump to the start of any round of the innermost loop
    Round {
        /// Counted from 1
        #[arg(value_name = "N", value_parser = row::integer, allow_negative_numbers = true)]
        round: Int,
    },
    /// Run to the end
    #[command(visible_alias = "c")]
    Continue,
    /// Run back to the start
    Rewind,
    /// Show the stages that were stepped into, and every wire in full
    #[command(alias = "wires")]
    Where,
}

#[derive(clap::Args)]
pub struct Count {
    /// How many times
    #[arg(value_name = "N", default_value_t = 1)]
    times: u64,
}

pub struct Debugging {
    /// As it was at the start, whatever is declared or reloaded since.
    program: Program,
    debugger: Debugger,
}

impl Debugging {
    pub fn start(program: &mut Program, subject: &Subject) -> Outcome<Debugging> {
        let (term, procedure, wires) = subject.read(program)?;
        let debugger = Debugger::new(&term, procedure, wires)
            .map_err(|error| Failure::traced(program, error))?;
        let debugging = Debugging { program: program.clone(), debugger };
        debugging.print(debugging.debugger.wires())?;
        Ok(debugging)
    }

    /// Prints where the run then stands, even if the move was cut short.
    pub fn make(&mut self, movement: Movement, meter: Meter) -> Outcome {
        let before = self.debugger.wires().to_vec();
        let (debugger, runner) = (&mut self.debugger, &mut Runner::new(&self.program, meter));
        let mut repeat = |count: Count, direction, stride| -> Result<(), Error> {
            for _ in 0..count.times {
                debugger.step(direction, stride, runner)?;
                if debugger.is_at_end(direction) {
                    break;
                }
            }
            Ok(())
        };
        let outcome = match movement {
            Movement::Step(count) => repeat(count, Forward, Stride::Into),
            Movement::Next(count) => repeat(count, Forward, Stride::Over),
            Movement::Back(count) => repeat(count, Backward, Stride::Over),
            Movement::Unstep(count) => repeat(count, Backward, Stride::Into),
            Movement::Out => debugger.leave(Forward, runner),
            Movement::Continue => debugger.finish(Forward, runner),
            Movement::Rewind => debugger.finish(Backward, runner),
            Movement::Round { round } => {
                check_round(debugger, &round)?;
                debugger.seek_round(round, runner)
            }
            Movement::Where => return self.print_levels(),
        };
        let printed = self.print(&before);
        outcome.map_err(|error| Failure::traced(&self.program, error)).and(printed)
    }

    /// The wires, with those in colour that differ from `before`, and what comes next.
    fn print(&self, before: &[Int]) -> Outcome {
        let colour = output::wants_colour(&io::stdout());
        let wires = self.wires(Numerals::default(), |wire, text| {
            let changed =
                self.debugger.procedure().is_none() && before[wire] != self.debugger.wires()[wire];
            Tint::Value.paint(text, colour && changed)
        });
        let mut place = match self.debugger.next_stage() {
            Some(stage) => format!("next: {}", self.describe(stage)),
            None => "at the end".to_owned(),
        };
        if let Some(level) = self.debugger.innermost_loop() {
            place += &format!(", in {}", round_of(level));
        }
        output::with_stdout(|out| {
            Ok(writeln!(out, "{wires}\n  {}", Tint::Faint.paint(&place, colour))?)
        })
    }

    fn print_levels(&self) -> Outcome {
        let levels = self.debugger.levels().iter();
        let (mut lines, mut round) =
            (vec![self.wires(Numerals::new(true), |_, text| text.to_owned())], String::new());
        for level in levels {
            if level.control == Control::Rounds {
                round = format!("{}, ", round_of(level));
            }
            let line = match level.stages.get(level.at) {
                None => "at the end".to_owned(),
                Some(stage) if self.debugger.procedure().is_none() => {
                    format!(
                        "stage {} of {}: {}",
                        level.at + 1,
                        level.stages.len(),
                        self.describe(stage)
                    )
                }
                Some(stage) => match stage.statement() {
                    Some(step) => format!(
                        "{}: {}",
                        self.program.sources.place(step.span),
                        self.describe(stage)
                    ),
                    None => continue,
                },
            };
            lines.push(format!("  {}{line}", std::mem::take(&mut round)));
        }
        output::print(&(lines.join("\n") + "\n"))
    }

    /// A procedure's variables by name where their wires are known, and otherwise all the wires.
    fn wires(&self, mut numerals: Numerals, paint: impl Fn(usize, &str) -> String) -> String {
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
        let caption = trace::clip(&trace::caption(&self.program, &stage.term), LONGEST_STAGE);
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

fn check_round(debugger: &Debugger, round: &Int) -> Outcome {
    let Some(level) = debugger.innermost_loop() else {
        return Err(
            Failure::bad_input("this point of the run is in no loop").help("`step` into one first")
        );
    };
    if !(Int::ONE..=level.rounds.clone()).contains(round) {
        let last = Numerals::default().write(&level.rounds);
        return Err(Failure::bad_input(format!("this loop has rounds 1 to {last}")));
    }
    Ok(())
}
