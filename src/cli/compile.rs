//! `rpp compile`

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::destination::{Content, Destination};
use super::failure::{Failure, Outcome};
use super::input::{Call, Files};
use super::output;
use crate::program::Program;
use crate::syntax::print::{self, Style};
use crate::target::{TooLarge, c, pisa};
use crate::term::{Int, Term};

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
    /// C: add a main that reads and prints wires as `rpp run` does
    #[arg(long)]
    main: bool,
    /// C: write only the declarations, for a .h file
    #[arg(long, conflicts_with = "main")]
    header: bool,
    /// C: call the functions NAME and NAME_inverse [default: rpp_ and the term's name]
    #[arg(long, value_parser = function_name)]
    name: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// C11 on 64-bit wires: the function and its inverse
    C,
    /// Pendulum assembly on 32-bit wires: a program that runs on the given INTs
    Pisa,
}

impl From<TooLarge> for Failure {
    fn from(limit: TooLarge) -> Failure {
        Failure::limit(limit.to_string())
    }
}

fn function_name(text: &str) -> Result<String, &'static str> {
    let usable = c::is_function_name(text).then(|| text.to_owned());
    usable.ok_or("expected an identifier that C, its library and the generated code do not use")
}

pub fn main(arguments: Arguments) -> Outcome {
    let mut program = arguments.files.load()?;
    let (term, values) = arguments.call.read(&mut program)?;
    let term = term.inverted_if(arguments.inverse);
    let content = match arguments.to {
        Target::C => Content::C,
        Target::Pisa => Content::Pisa,
    };
    let destination = Destination::new(arguments.output.as_deref(), content)?;
    let title = print::abridged_term(&program, &term, Style { ascii: true, expand: false }, 72);
    let code = match arguments.to {
        Target::C => to_c(&arguments, &program, &term, &title, &values)?,
        Target::Pisa if arguments.header || arguments.name.is_some() => {
            return Err(Failure::bad_input("--header and --name belong to `--to c`"));
        }
        Target::Pisa => pisa::compile(&program, &term, &title, &words(&values)?)?,
    };
    destination.write(&code)
}

fn to_c(
    arguments: &Arguments,
    program: &Program,
    term: &Term,
    title: &str,
    values: &[Int],
) -> Outcome<String> {
    let defaults = words(values)?;
    if !arguments.main && !defaults.is_empty() {
        output::remark("warning: the INTs are not used, because only --main has inputs");
    }
    let unit = match (arguments.main, arguments.header) {
        (true, _) => c::Unit::Program(&defaults),
        (_, true) => c::Unit::Header,
        _ => c::Unit::Library,
    };
    let name = arguments.name.clone().unwrap_or_else(|| c::default_name(program, term));
    Ok(c::compile(program, term, title, &name, unit)?)
}

/// The values as the target's words.
fn words<Word: for<'a> TryFrom<&'a Int>>(values: &[Int]) -> Outcome<Vec<Word>> {
    let word = |(wire, value)| {
        Word::try_from(value).map_err(|_| {
            let bits = 8 * size_of::<Word>();
            Failure::bad_input(format!(
                "the value of wire {wire} does not fit in this target's {bits} bits"
            ))
        })
    };
    values.iter().enumerate().map(word).collect()
}
