//! The Pendulum (PISA) assembler and emulator, with an estimate of a run's energy.
//!
//! ```
//! use rpp::emulator::{Assembly, Options, Streams};
//! use rpp::{Job, Limits, Program};
//!
//! let program = Program::new();
//! let code = program.term("mul")?.to_pisa(&[7.into(), 6.into()])?;
//! let mut options = Options::default();
//! options.round_trip = true;
//! let job = Job::new(program.host(), Limits::default());
//! let run = Assembly::new("mul.pal", &code)?.run(&options, Streams::default(), &job)?;
//! assert!(run.output.contains("42"));
//! assert!(matches!(run.round_trip, Some(Ok(()))));
//! # Ok::<(), rpp::Error>(())
//! ```

mod assembly;
mod energy;
mod record;
mod run;
mod tracer;

use serde_json::{Map, json};

pub use assembly::Assembly;
pub use energy::Energy;
pub use record::Record;

use super::Diagnostic;
use crate::limits::{DEFAULT_PISA_MEMORY_MIB, DEFAULT_PISA_STEPS};
pub use crate::pisa::{Counts, Estimates, Technology};

/// How [`Assembly::run`] runs. A place is a register such as `$3`, or the label of a `DATA` cell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Run from `FINISH` back to `START`, and print nothing.
    pub inverse: bool,
    /// Run back again afterwards, and check that the starting state returns.
    pub round_trip: bool,
    /// Places, and the values that they start with.
    pub set: Vec<(String, i32)>,
    /// Whether a sum that wraps ends the run. By default it does if line 2 is `;; no wrap`.
    pub check_overflow: Option<bool>,
    /// `EMIT` prints in hexadecimal.
    pub hexadecimal: bool,
    /// The most steps.
    pub max_steps: u64,
    /// The most memory for data cells and for output that is kept, in MiB.
    pub max_memory: usize,
    /// Count steps and bits, and estimate the energy for this technology.
    pub energy: Option<Technology>,
    /// Places that hold results, and so are no garbage in that estimate.
    pub results: Vec<String>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            inverse: false,
            round_trip: false,
            set: Vec::new(),
            check_overflow: None,
            hexadecimal: false,
            max_steps: DEFAULT_PISA_STEPS,
            max_memory: DEFAULT_PISA_MEMORY_MIB,
            energy: None,
            results: Vec::new(),
        }
    }
}

/// Takes text as a run makes it.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]);

/// Who is told of a run while it goes on.
#[derive(Default)]
#[non_exhaustive]
pub struct Streams<'a> {
    /// Takes what the program prints. Without it, that is kept in [`Emulation::output`].
    pub output: Option<Sink<'a>>,
    /// Takes a line for each step, with what it changed.
    pub trace: Option<Sink<'a>>,
}

/// How a run ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emulation {
    /// What the program printed, unless a stream took it.
    pub output: String,
    /// How many steps it took, one way.
    pub steps: u64,
    /// The 32 registers.
    pub registers: Vec<i32>,
    /// The labelled `DATA` cells.
    pub data: Vec<(String, i32)>,
    /// If one was asked for: whether the starting state returned, or what did not.
    pub round_trip: Option<Result<(), Diagnostic>>,
    /// If it was asked for.
    pub energy: Option<Energy>,
    /// Whether the certified emulator agrees, for a caller that has [asked it](Record) to fill in.
    pub lean: Option<bool>,
}

impl Emulation {
    /// The registers that are not 0 and the labelled cells, one to a line.
    pub fn state(&self) -> String {
        let cells = self.data.iter().map(|(label, value)| format!("{label} = {value}"));
        registers_in_use(&self.registers).chain(cells).map(|line| line + "\n").collect()
    }

    /// The object that `rpp pisa --json` prints.
    pub fn to_json(&self) -> String {
        let data = self.data.iter().map(|(label, value)| (label.clone(), json!(value)));
        let mut object = json!({
            "output": self.output,
            "steps": self.steps,
            "registers": self.registers,
            "data": Map::from_iter(data),
        });
        self.round_trip.iter().for_each(|back| object["restored"] = back.is_ok().into());
        self.energy.iter().for_each(|energy| object["energy"] = energy.json());
        if let Some(agrees) = self.lean {
            object["lean"] = if agrees { "accepted" } else { "rejected" }.into();
        }
        object.to_string()
    }
}

fn registers_in_use(registers: &[i32]) -> impl Iterator<Item = String> {
    let in_use = registers.iter().enumerate().filter(|(_, value)| **value != 0);
    in_use.map(|(number, value)| format!("${number} = {value}"))
}
