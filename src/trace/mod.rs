//! Looks inside a run: stage by stage as a table, or step by step in either direction.

mod debugger;
mod label;
mod outline;
mod procedure;
mod runner;
mod stage;
mod table;

use std::fmt;

pub use debugger::{Debugger, Direction, Level, Stride};
pub use label::{Numerals, Tint, caption, clip, one_line};
pub use outline::{Event, Opening, Part, outline, replay};
pub use procedure::{Procedure, parameters};
pub use runner::Runner;
pub use stage::{Control, Stage, top_stages};
pub use table::Table;

use crate::engine::Stop;
use crate::limits::{MAX_BLOCKS, MAX_DRAWN_WIRES, MAX_PATH_STEPS, MAX_STAGES, MAX_TRACED_VALUES};

#[derive(Debug)]
pub enum Error {
    Stopped(Stop),
    TooLarge(Excess),
}

/// What there is too much of for anyone to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    Stages,
    Values,
    Blocks,
    Wires,
    PathSteps,
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Stopped(stop)
    }
}

impl fmt::Display for Excess {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Excess::Stages => write!(out, "the term opens into more than {MAX_STAGES} stages"),
            Excess::Values => {
                write!(out, "the run has more than {MAX_TRACED_VALUES} values to show")
            }
            Excess::Blocks => write!(out, "the diagram would have more than {MAX_BLOCKS} blocks"),
            Excess::Wires => {
                write!(out, "the diagram would have more than {MAX_DRAWN_WIRES} wires")
            }
            Excess::PathSteps => {
                write!(out, "the path would have more than {MAX_PATH_STEPS} steps")
            }
        }
    }
}

impl Excess {
    pub fn hint(self) -> &'static str {
        match self {
            Excess::Stages | Excess::Blocks => {
                "use a smaller --depth, or name some parts with `def`: names stay closed"
            }
            Excess::Values => "use a smaller --depth or fewer --rounds",
            Excess::Wires => "draw one of its parts; `rpp show` prints the definition",
            Excess::PathSteps => "use fewer --steps, or repeat a term that takes several at once",
        }
    }
}
