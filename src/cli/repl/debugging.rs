//! The debugger's commands.

use std::io;

use clap::Subcommand;

use crate::api::{self, Debugger, ErrorKind, Int, Job, Move};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output;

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
        #[arg(value_name = "N", value_parser = api::integer, allow_negative_numbers = true)]
        round: Int,
    },
    /// Run to the end
    #[command(visible_alias = "c")]
    Continue,
    /// Run back to the start
    Rewind,
    /// Show the stages that were stepped into, and every wire or variable in full
    #[command(alias = "wires")]
    Where,
}

#[derive(clap::Args)]
pub struct Count {
    /// How many times
    #[arg(value_name = "N", default_value_t = 1)]
    times: u64,
}

impl Movement {
    /// Prints where the run then stands, even if the move was cut short.
    pub fn make(self, debugger: &mut Debugger, job: &Job) -> Outcome {
        let movement = match self {
            Movement::Step(count) => Move::Step(count.times),
            Movement::Next(count) => Move::Next(count.times),
            Movement::Back(count) => Move::Back(count.times),
            Movement::Unstep(count) => Move::Unstep(count.times),
            Movement::Out => Move::Out,
            Movement::Round { round } => Move::Round(round),
            Movement::Continue => Move::Continue,
            Movement::Rewind => Move::Rewind,
            Movement::Where => return output::print(&debugger.levels()),
        };
        match debugger.make(movement, job) {
            Err(error) if error.kind() == ErrorKind::Input => Err(error.into()),
            outcome => outcome.map_err(Failure::from).and(print_status(debugger)),
        }
    }
}

pub fn print_status(debugger: &Debugger) -> Outcome {
    output::print(&debugger.status(output::wants_colour(&io::stdout())))
}
