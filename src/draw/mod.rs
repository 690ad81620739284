//! Pictures: the paper's block diagrams, and its paths on a grid.
//!
//! A diagram goes from an outline through [`shape`] or [`statements`] (what is drawn), [`grid`] (columns
//! and wire segments), [`diagram`] (labels) and [`layout`] (sizes and rows) to the marks of
//! [`scene`], which each format renders in its own way.

mod diagram;
mod formulas;
mod grid;
mod heights;
mod html;
mod latex;
mod layout;
pub mod path;
mod scene;
mod shape;
mod statements;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod typeset;
mod wrap;

use diagram::{Diagram, Wires};
pub use formulas::Assumptions;

use crate::algebra::Value;
use crate::limits::{MAX_BLOCKS, MAX_DRAWN_WIRES, Meter};
use crate::program::Program;
use crate::term::{Note, Term};
use crate::trace::{self, Error, Excess, Opening, Part, Runner, Stage, Subject};

/// The form of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    Text {
        /// With its colours.
        colour: bool,
    },
    /// An image.
    Svg,
    /// TikZ that compiles alone or pastes into a paper.
    Latex,
    /// A page that steps through the run.
    Html,
}

impl Default for Format {
    fn default() -> Format {
        Format::Text { colour: false }
    }
}

impl Format {
    /// The characters in a row of a diagram, unless its width is given.
    pub fn usual_width(self) -> usize {
        match self {
            Format::Text { .. } => 100,
            // 345 pt: the text of the `article` class, and just under that of `llncs`.
            Format::Latex => 72,
            Format::Svg => 110,
            Format::Html => 140,
        }
    }
}

/// What is written on the wires.
pub enum Labels {
    /// The values of a run on these inputs. Missing numbers are 0.
    Values(Vec<Value>),
    /// For a term, or a plain procedure.
    Formulas(Assumptions),
    None,
}

pub struct Options {
    pub format: Format,
    pub labels: Labels,
    pub depth: usize,
    /// Where rows wrap, in characters of a block's caption.
    pub width: usize,
    /// How many rounds the HTML page steps through at each end of a loop.
    pub rounds: usize,
}

/// What a picture says of itself.
struct Heading {
    title: String,
    doc: Option<String>,
}

/// The block diagram of a term or a procedure.
pub fn draw(
    program: &Program,
    term: &Term,
    options: Options,
    meter: Meter,
) -> Result<String, Error> {
    let Options { format, labels, depth, width, rounds } = options;
    let given = if let Labels::Values(inputs) = &labels { inputs.len() } else { 0 };
    let steps_values = format == Format::Html && matches!(labels, Labels::Values(_));
    let subject = subject(program, term, given, depth);
    let parts = readable_outline(program, &subject, depth, steps_values)?;
    let parameters = subject.parameters();
    let (shapes, wires) = if subject.is_by_statement() {
        let count = parameters.len();
        let (shapes, wires) = statements::shapes(program, &parts, parameters);
        (shapes, Wires::Variables { wires, parameters: count })
    } else {
        let parameters = parameters.into_iter().map(|parameter| parameter.name).collect();
        let count = term.arity().max(given);
        (shape::of_stages(program, &parts), Wires::Run { count, parameters })
    };
    let mut diagram = Diagram::new(program, &subject, &parts, &shapes, wires)?;
    match labels {
        Labels::Values(inputs) => {
            let (state, rounds) = (subject.start(inputs), if steps_values { rounds } else { 0 });
            diagram.label_with_values(state, rounds, &mut Runner::new(program, meter))?;
        }
        Labels::Formulas(assumptions) => {
            assumptions.label(&mut diagram, program, term, width, &meter);
            // Labels may be missing for want of a proof, but not for want of time.
            meter.with_budget(u64::MAX).spend(1)?;
        }
        Labels::None => diagram.label_with_formulas(|_, _| None),
    }
    let panels = |metrics| layout::layout(&diagram, metrics, width);
    let heading = Heading::of(program, &subject);
    Ok(match format {
        Format::Text { colour } => text::render(&panels(&text::METRICS), colour),
        Format::Svg => svg::render(&panels(&svg::METRICS), &heading),
        Format::Latex => latex::render(&panels(&latex::METRICS), &heading),
        Format::Html => html::render(&panels(&svg::METRICS), &heading, &diagram.moments),
    })
}

/// Looking deeper into a plain procedure shows its term. In any other it shows the callees.
fn subject(program: &Program, term: &Term, given: usize, depth: usize) -> Subject {
    // A term with no parameter still has wires to draw.
    match Subject::by_statement(program, term, given.max(1), false) {
        subject if depth == 0 || subject.source().is_some() => subject,
        _ => Subject::by_stage(term),
    }
}

/// A procedure's own statements are all opened, unless that makes too many.
fn readable_outline(
    program: &Program,
    subject: &Subject,
    depth: usize,
    lone_stage: bool,
) -> Result<Vec<Part>, Error> {
    fn blocks(parts: &[Part], subject: &Subject) -> usize {
        let drawn = parts.iter().filter(|part| subject.shows(&part.stage));
        let sections = parts.iter().flat_map(|part| &part.sections);
        drawn.count() + sections.map(|section| blocks(&section.parts, subject)).sum::<usize>()
    }
    let readable = |opening| match trace::outline(program, subject, opening)? {
        parts if blocks(&parts, subject) <= MAX_BLOCKS => Ok(parts),
        _ => Err(Error::TooLarge(Excess::Blocks)),
    };
    if !subject.is_by_statement() {
        if subject.term.arity() > MAX_DRAWN_WIRES {
            return Err(Error::TooLarge(Excess::Wires));
        }
        return readable(Opening { depth, lone_stage, calls: None });
    }
    match readable(Opening { depth: usize::MAX, lone_stage, calls: Some(depth) }) {
        Err(_) if depth == 0 => readable(Opening::default()),
        outcome => outcome,
    }
}

impl Heading {
    fn of(program: &Program, subject: &Subject) -> Heading {
        Heading { title: subject.title(program), doc: doc(program, &subject.term) }
    }

    fn of_stage(program: &Program, stage: &Stage) -> Heading {
        let doc = stage.term().and_then(|term| doc(program, term));
        Heading { title: stage.caption(program), doc }
    }
}

/// A doc comment describes a definition, and not its inverse.
fn doc(program: &Program, term: &Term) -> Option<String> {
    let name = term.procedure().or_else(|| match term.note()? {
        (Note::Name(name), _) => Some(name),
        _ => None,
    });
    program.definition(name.filter(|_| !term.is_inverted())?)?.doc.clone()
}
