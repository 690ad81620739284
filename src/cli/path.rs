//! `rpp path`

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};

use super::draw::{Format, choose_format};
use super::failure::Outcome;
use super::input::{Call, Files};
use super::watch::{Limits, Progress};
use crate::api::{Job, PathOptions, Program};

const EXAMPLES: &str = "\
Examples:
  rpp path 'step[Su ;; Sw]' --steps 14               Cantor's path, as in Figure 8
  rpp path 'step[Sw || Su]' 0 4 -o lap.svg           from the point (0, 4)
  rpp path 'step[Su;;Su;;Sw || Su]' --wires 0,3      the root against the remainder";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    request: Request,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args)]
#[group(id = "path request")]
pub struct Request {
    #[command(flatten)]
    call: Call,
    /// Repeat the term this many times
    #[arg(long, value_name = "N", default_value_t = PathOptions::default().steps)]
    steps: usize,
    /// The wire that goes across and the one that goes up, counted from 0; each cell is a wire
    #[arg(long, value_name = "I,J", default_value = "0,1", value_parser = two_wires)]
    wires: [usize; 2],
    /// Repeat the inverse
    #[arg(long)]
    inverse: bool,
    /// [default: by the extension of the output file, or else text]
    #[arg(long, value_parser = formats())]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

/// All but HTML, which steps through a diagram.
fn formats() -> impl TypedValueParser<Value = Format> {
    let formats = [Format::Text, Format::Svg, Format::Latex];
    PossibleValuesParser::new(formats.iter().filter_map(Format::to_possible_value))
        .try_map(|name| Format::from_str(&name, false))
}

fn two_wires(text: &str) -> Result<[usize; 2], &'static str> {
    let wires: Result<Vec<usize>, _> = text.split(',').map(|wire| wire.trim().parse()).collect();
    let wires = wires.ok().and_then(|wires| wires.try_into().ok());
    wires.ok_or("expected the numbers of two wires, such as 0,1")
}

pub fn main(arguments: Arguments) -> Outcome {
    let job = arguments.limits.enforced();
    arguments.request.answer(&arguments.files.load()?, &job)
}

impl Request {
    pub fn answer(self, program: &Program, job: &Job) -> Outcome {
        let (term, values) = self.call.read_values(program, self.inverse, job)?;
        let (format, destination) = choose_format(self.format, self.output.as_deref())?;
        let options = PathOptions { format, steps: self.steps, wires: self.wires };
        let progress = Progress::start("walking", job);
        let picture = term.plot_path_values(values, &options, job)?;
        drop(progress);
        destination.write(&picture)
    }
}
