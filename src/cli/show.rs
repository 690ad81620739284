//! `rpp show`

use std::num::IntErrorKind;

use clap::Args;

use super::failure::Outcome;
use super::input::{self, Files};
use super::output;
use super::watch::{Limits, Progress};
use crate::api::{Job, Program, ShowOptions, Sizes};

const EXAMPLES: &str = "\
Examples:
  rpp show sqrt                     its definition and theorems
  rpp show mul --inverse --expand   in the constructors of Figure 1
  rpp show --simplify 'cp ;; cu'    a smaller term with the same meaning
  rpp show -f sort.rpp sort --expand --length a=4 --fuel 3
                                    a procedure's term for arrays of one length";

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

#[derive(Args, Clone, Default)]
#[group(id = "show options")]
pub struct Options {
    /// Show the inverse
    #[arg(long)]
    pub inverse: bool,
    /// Replace every name, leaving only the constructors of Figure 1 and rewirings
    #[arg(long)]
    pub expand: bool,
    /// Choose a procedure's term by the length of an array, as in a=8 or m=2,3
    #[arg(long = "length", value_name = "NAME=N", value_parser = named_lengths)]
    pub lengths: Vec<(String, Vec<usize>)>,
    /// Choose a procedure's term by the most rounds of a `from` loop, and the deepest recursion
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = fuel)]
    pub fuel: Option<u64>,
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

fn named_lengths(text: &str) -> Result<(String, Vec<usize>), &'static str> {
    const EXPECTED: &str = "expected an array and its lengths, such as a=8 or m=2,3";
    let (name, lengths) = text.split_once('=').ok_or(EXPECTED)?;
    // A length too large to count is past the limit on wires too.
    let length = |digits: &str| match digits.trim().parse::<usize>() {
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(usize::MAX),
        parsed => parsed.or(Err(EXPECTED)),
    };
    Ok((name.trim().to_owned(), lengths.split(',').map(length).collect::<Result<_, _>>()?))
}

fn fuel(text: &str) -> Result<u64, &'static str> {
    text.trim().parse().or(Err("expected a number from 0 to 2^64 - 1"))
}

pub fn main(arguments: Arguments) -> Outcome {
    let job = arguments.limits.enforced();
    arguments.options.answer(&arguments.files.load_to_extend()?, &arguments.term, &job)
}

impl Options {
    pub fn answer(self, program: &Program, text: &str, job: &Job) -> Outcome {
        let Options { inverse, expand, lengths, fuel, simplify, ascii, json } = self;
        let options = ShowOptions { inverse, expand, simplify, ascii };
        let progress = Progress::start("working", job);
        let shown = program.describe_sized(text, options, &Sizes { lengths, fuel }, job);
        drop(progress);
        let shown = shown.map_err(|error| input::not_a_term(text, error))?;
        output::print(&if json { shown.to_json() + "\n" } else { shown.to_string() })
    }
}
