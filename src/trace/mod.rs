//! Looks inside a run: stage by stage as a table, or step by step in either direction.
//!
//! A [`Subject`] gives [`Stage`]s, which are parts of a term or statements of a procedure, and a
//! [`State`] to run them on. Tables, diagrams and the debugger are built on those alone.

mod abridge;
mod compiled;
mod control;
mod debugger;
mod frames;
mod label;
mod outline;
mod replay;
mod runner;
mod stage;
mod state;
mod statement;
mod subject;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;

pub use abridge::{Abridger, Shown};
pub use control::{Control, Direction, Visit};
pub use debugger::{Debugger, Stride};
pub use label::{Numerals, Tint, caption, clip, one_line};
pub use outline::{Opening, Part, outline};
pub use replay::{Event, replay};
pub use runner::{Runner, engine};
pub use stage::{Stage, Work};
pub use state::State;
pub use statement::{Brackets, Statement, Variable};
pub use subject::Subject;
pub use table::Table;

use crate::engine::Stop;
use crate::limits::{
    Limit, MAX_BLOCKS, MAX_DRAWN_WIRES, MAX_PATH_STEPS, MAX_STAGES, MAX_TRACED_VALUES,
};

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
    /// As `Values`, where long lists are asked for whole.
    Cells,
    Blocks,
    Wires,
    PathSteps,
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Stopped(stop)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error::Stopped(limit.into())
    }
}

impl fmt::Display for Excess {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Excess::Stages => write!(out, "the term opens into more than {MAX_STAGES} stages"),
            Excess::Values | Excess::Cells => {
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
            Excess::Cells => "every cell of a list counts: leave out --full",
            Excess::Wires => "draw one of its parts; `rpp show` prints the definition",
            Excess::PathSteps => "use fewer --steps, or repeat a term that takes several at once",
        }
    }
}
