//! `rpp show`

use clap::Args;

use super::failure::Outcome;
use super::input::{self, Files};
use super::output;
use super::watch::{Limits, Progress};
use crate::api::{Job, Program, ShowOptions};

const EXAMPLES: &str = "\
Examples:
  rpp show sqrt                     its definition and theorems
  rpp show mul --inverse --expand   in the constructors of Figure 1
  rpp show --simplify 'cp ;; cu'    a smaller term with the same meaning";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Any term, or the name of a scheme, a primrec function or a theorem
    term: String,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args, Clone, Copy, Default)]
#[group(id = "show options")]
pub struct Options {
    /// Show the inverse
    #[arg(long)]
    pub inverse: bool,
    /// Replace every name, leaving only the constructors of Figure 1 and rewirings
    #[arg(long)]
    pub expand: bool,
    /// Show a smaller term with the same meaning
    #[arg(long)]
    pub simplify: bool,
    /// Write in ASCII
    #[arg(long)]
    pub ascii: bool,
    /// Print a JSON object
    #[arg(long)]
    pub json: bool,
}

pub fn main(arguments: Arguments) -> Outcome {
    let job = arguments.limits.enforced();
    arguments.options.answer(&arguments.files.load_to_extend()?, &arguments.term, &job)
}

impl Options {
    pub fn answer(self, program: &Program, text: &str, job: &Job) -> Outcome {
        let Options { inverse, expand, simplify, ascii, json } = self;
        let progress = Progress::start("working", job);
        let shown = program.describe(text, ShowOptions { inverse, expand, simplify, ascii }, job);
        drop(progress);
        let shown = shown.map_err(|error| input::not_a_term(text, error))?;
        output::print(&if json { shown.to_json() + "\n" } else { shown.to_string() })
    }
}
