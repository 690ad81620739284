//! `rpp draw`

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};

use super::destination::{Content, Destination};
use super::failure::{Failure, Outcome};
use super::input::{Call, Files};
use super::output;
use super::watch::{Limits, Progress};
use crate::draw::{self, Assumptions, Labels};
use crate::limits::Meter;
use crate::program::{Diagnostic, Program};
use crate::term::Term;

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
    /// Open this many levels of names, loops and choices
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
    #[arg(long, value_name = "N", default_value_t = 10)]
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
    let meter = arguments.limits.enforced();
    arguments.request.answer(&mut arguments.files.load()?, meter)
}

impl Request {
    pub fn answer(&self, program: &mut Program, mut meter: Meter) -> Outcome {
        let (term, values) = self.call.read(program)?;
        let term = term.inverted_if(self.inverse);
        let labels = match &self.theorem {
            Some(name) => Labels::Formulas(assumptions(program, name, &term)?),
            None if self.no_labels => Labels::None,
            None if values.is_empty() => Labels::Formulas(Assumptions::of_term(program, &term)),
            None => Labels::Values(values),
        };
        let (format, destination) = choose_format(self.format, self.output.as_deref())?;
        let width = self.width.unwrap_or_else(|| self.usual_width(format));
        let options =
            draw::Options { format, labels, depth: self.depth, width, rounds: self.rounds };
        let progress = Progress::start("drawing", &mut meter);
        let picture = draw::draw(program, &term, &options, meter);
        drop(progress);
        destination.write(&picture.map_err(|error| Failure::traced(program, error))?)
    }

    fn usual_width(&self, format: draw::Format) -> usize {
        match format {
            draw::Format::Text { .. } => {
                let size =
                    terminal_size::terminal_size_of(io::stdout()).filter(|_| self.output.is_none());
                size.map_or(100, |(width, _)| usize::from(width.0).saturating_sub(1))
            }
            // 345 pt: the text of the `article` class, and just under that of `llncs`.
            draw::Format::Latex => 72,
            draw::Format::Svg => 110,
            draw::Format::Html => 140,
        }
    }
}

/// The format that was asked for, or else the one that the file's name asks for, and where it goes.
pub fn choose_format(
    asked: Option<Format>,
    file: Option<&Path>,
) -> Outcome<(draw::Format, Destination<'_>)> {
    let colour = file.is_none() && output::wants_colour(&io::stdout());
    let (format, content) = match (asked, file.and_then(Content::asked_by)) {
        (Some(Format::Svg), _) | (None, Some(Content::Svg)) => (draw::Format::Svg, Content::Svg),
        (Some(Format::Latex), _) | (None, Some(Content::Latex)) => {
            (draw::Format::Latex, Content::Latex)
        }
        (Some(Format::Html), _) | (None, Some(Content::Html)) => {
            (draw::Format::Html, Content::Html)
        }
        _ => (draw::Format::Text { colour }, Content::Text),
    };
    Ok((format, Destination::new(file, content)?))
}

fn assumptions(program: &Program, name: &str, term: &Term) -> Outcome<Assumptions> {
    let theorem = &program.theorems[theorem_named(program, name)?];
    Assumptions::of_theorem(theorem, term).ok_or_else(|| {
        Failure::bad_input(format!("`{name}` states no run of this term"))
            .help("`rpp show TERM` lists the theorems about a term")
    })
}

/// Its place in `Program::theorems`.
pub fn theorem_named(program: &Program, name: &str) -> Outcome<usize> {
    program.scope.theorems.get(name).copied().ok_or_else(|| {
        let known = program.scope.theorems.keys().map(String::as_str);
        Diagnostic::unplaced(format!("unknown theorem `{name}`")).suggest(name, known).into()
    })
}
