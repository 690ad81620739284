//! `rpp compile`

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::destination::{Content, Destination};
use super::failure::{Failure, Outcome};
use super::input::{Call, Files, host};
use super::output;
use crate::api::{COptions, CUnit, Job, Limits};

const EXAMPLES: &str = "\
Examples:
  rpp compile sqrt --to c -o sqrt.c          the function and its inverse
  rpp compile sqrt --to c --main             with a driver that works like rpp run
  rpp compile mul 7 6 --to pisa -o mul.pal   a program for rpp pisa";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    call: Call,
    #[command(flatten)]
    files: Files,
    /// The language to write
    #[arg(long, value_enum, ignore_case = true)]
    to: Target,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Compile the term's inverse
    #[arg(long)]
    inverse: bool,
    /// C: add a main that reads and prints values as `rpp run` does
    #[arg(long)]
    main: bool,
    /// C: write only the declarations, for a .h file
    #[arg(long, conflicts_with = "main")]
    header: bool,
    /// C: call the functions NAME and NAME_inverse [default: rpp_ and the term's name]
    #[arg(long)]
    name: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// C11 on 64-bit integers: the function and its inverse
    C,
    /// Pendulum assembly on 32-bit wires: a program that runs on the given values
    Pisa,
}

pub fn main(arguments: Arguments) -> Outcome {
    let Arguments { call, files, to, output, inverse, main, header, name } = arguments;
    let job = Job::new(host(), Limits::default());
    let (term, arguments) = call.read_values(&files.load()?, inverse, &job)?;
    let destination = |content| Destination::new(output.as_deref(), content);
    match to {
        Target::C => {
            if !main && !arguments.is_empty() {
                output::remark("warning: the values are not used, because only --main has inputs");
            }
            let unit = match (main, header) {
                (true, _) => CUnit::Program,
                (_, true) => CUnit::Header,
                _ => CUnit::Library,
            };
            let options = COptions { unit, name, arguments, ..COptions::default() };
            destination(Content::C)?.write(&term.to_c(&options)?)
        }
        Target::Pisa if header || name.is_some() => {
            Err(Failure::bad_input("--header and --name belong to `--to c`"))
        }
        Target::Pisa => destination(Content::Pisa)?.write(&term.to_pisa_with(&arguments)?),
    }
}
