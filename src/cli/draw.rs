//! `rpp draw`

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};

use super::destination::{Content, Destination};
use super::failure::Outcome;
use super::input::{Call, Files};
use super::output;
use super::watch::{Limits, Progress};
use crate::api::{self, DrawOptions, Job, Labels, Program};

const EXAMPLES: &str = "\
Examples:
  rpp draw square                     formulas on the wires, as in Figure 6
  rpp draw square 5 1                 the values of one run
  rpp draw cp --depth 1 -o cp.svg     with cp_in and cu_in opened
  rpp draw sqrt 27 -o sqrt.html       a page that steps through the run";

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
#[group(id = "draw request")]
pub struct Request {
    #[command(flatten)]
    call: Call,
    /// [default: by the extension of the output file, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Open this many levels of names, loops and choices, or of calls in a procedure with lists or words
    #[arg(long, value_name = "N", default_value_t = 0)]
    depth: usize,
    /// Draw the inverse
    #[arg(long)]
    inverse: bool,
    /// Take the formulas on the inputs from this theorem [default: the term's first]
    #[arg(long, value_name = "NAME", conflicts_with = "values")]
    theorem: Option<String>,
    /// Leave the wires bare
    #[arg(long, conflicts_with_all = ["values", "theorem"])]
    no_labels: bool,
    /// Wrap at this many characters [default: the terminal's width, or a page's]
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    /// In HTML, step through this many rounds at each end of an open loop
    #[arg(long, value_name = "N", default_value_t = DrawOptions::default().rounds)]
    rounds: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For the terminal
    Text,
    /// An image
    Svg,
    /// TikZ that compiles alone or pastes into a paper
    #[value(alias = "tex")]
    Latex,
    /// A page that steps through the run
    Html,
}

pub fn main(arguments: Arguments) -> Outcome {
    let job = arguments.limits.enforced();
    arguments.request.answer(&arguments.files.load()?, &job)
}

impl Request {
    pub fn answer(self, program: &Program, job: &Job) -> Outcome {
        let (term, values) = self.call.read_values(program, self.inverse, job)?;
        let labels = match self.theorem {
            Some(name) => Labels::Theorem(name),
            None if self.no_labels => Labels::None,
            None if values.is_empty() => Labels::Formulas,
            None => Labels::Arguments(values),
        };
        let (format, destination) = choose_format(self.format, self.output.as_deref())?;
        let terminal = terminal_size::terminal_size_of(io::stdout())
            .filter(|_| self.output.is_none() && matches!(format, api::Format::Text { .. }));
        let width =
            self.width.or(terminal.map(|(width, _)| usize::from(width.0).saturating_sub(1)));
        let options = DrawOptions { format, labels, depth: self.depth, width, rounds: self.rounds };
        let progress = Progress::start("drawing", job);
        let picture = term.draw(&options, job)?;
        drop(progress);
        destination.write(&picture)
    }
}

/// The format that was asked for, or else the one that the file's name asks for, and where it goes.
pub fn choose_format(
    asked: Option<Format>,
    file: Option<&Path>,
) -> Outcome<(api::Format, Destination<'_>)> {
    let colour = file.is_none() && output::wants_colour(&io::stdout());
    let (format, content) = match (asked, file.and_then(Content::asked_by)) {
        (Some(Format::Svg), _) | (None, Some(Content::Svg)) => (api::Format::Svg, Content::Svg),
        (Some(Format::Latex), _) | (None, Some(Content::Latex)) => {
            (api::Format::Latex, Content::Latex)
        }
        (Some(Format::Html), _) | (None, Some(Content::Html)) => (api::Format::Html, Content::Html),
        _ => (api::Format::Text { colour }, Content::Text),
    };
    Ok((format, Destination::new(file, content)?))
}
