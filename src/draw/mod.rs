//! Pictures: the paper's block diagrams, and its paths on a grid.
//!
//! A diagram goes from an outline of the term through [`shape`] (what is drawn), [`grid`] (columns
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
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod typeset;
mod wrap;

use diagram::{Diagram, Wires};
pub use formulas::Assumptions;

use crate::engine::Stop;
use crate::limits::{MAX_BLOCKS, MAX_DRAWN_WIRES, Meter};
use crate::program::Program;
use crate::term::{Int, Note, Term};
use crate::trace::{self, Error, Excess, Opening, Part, Procedure, Runner};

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
    /// The values of a run on these inputs. Missing ones are 0.
    Values(Vec<Int>),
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

/// The block diagram of a term.
pub fn draw(
    program: &Program,
    term: &Term,
    options: &Options,
    meter: Meter,
) -> Result<String, Error> {
    let steps_values =
        options.format == Format::Html && matches!(options.labels, Labels::Values(_));
    let given = if let Labels::Values(inputs) = &options.labels { inputs.len() } else { 0 };
    // Values past the parameters have no variable to be drawn on.
    let procedure = Procedure::without_calls(term).filter(|procedure| {
        options.depth == 0 && (given.max(1)..).contains(&procedure.parameters().len())
    });
    let opening =
        Opening { depth: options.depth, lone_stage: steps_values, procedure: procedure.as_ref() };
    let parts = readable_outline(term, opening)?;
    let mut names = trace::parameters(term).unwrap_or_default().to_vec();
    let (shapes, wires) = if procedure.is_some() {
        let parameters = names.len();
        (shape::of_statements(program, &parts, &mut names), Wires::Variables { names, parameters })
    } else {
        let count = term.arity().max(given);
        (shape::of_stages(program, &parts), Wires::Run { count, parameters: names })
    };
    let mut diagram = Diagram::new(program, &parts, &shapes, wires)?;
    match &options.labels {
        Labels::Values(inputs) => {
            let mut wires = inputs.clone();
            wires.resize(given.max(term.arity()), Int::ZERO);
            let rounds = if steps_values { options.rounds } else { 0 };
            diagram.label_with_values(wires, rounds, &mut Runner::new(program, meter))?;
        }
        Labels::Formulas(assumptions) => {
            assumptions.label(&mut diagram, program, term, options.width, &meter);
            // Labels may be missing for want of a proof, but not for want of time.
            meter.with_budget(u64::MAX).spend(1).map_err(Stop::Limit)?;
        }
        Labels::None => diagram.label_with_formulas(|_, _| None),
    }
    let panels = |metrics| layout::layout(&diagram, metrics, options.width);
    let heading = Heading::of(program, term);
    Ok(match options.format {
        Format::Text { colour } => text::render(&panels(&text::METRICS), colour),
        Format::Svg => svg::render(&panels(&svg::METRICS), &heading),
        Format::Latex => latex::render(&panels(&latex::METRICS), &heading),
        Format::Html => html::render(&panels(&svg::METRICS), &heading, &diagram.moments),
    })
}

/// A procedure's own statements are all opened, unless that makes too many.
fn readable_outline(term: &Term, opening: Opening) -> Result<Vec<Part>, Error> {
    fn blocks(parts: &[Part], opening: &Opening) -> usize {
        let drawn = parts
            .iter()
            .filter(|part| opening.procedure.is_none() || part.stage.statement().is_some());
        let sections = parts.iter().flat_map(|part| &part.sections);
        drawn.count() + sections.map(|section| blocks(&section.parts, opening)).sum::<usize>()
    }
    if term.arity() > MAX_DRAWN_WIRES && opening.procedure.is_none() {
        return Err(Error::TooLarge(Excess::Wires));
    }
    let readable = |opening| match trace::outline(term, opening)? {
        parts if blocks(&parts, &opening) <= MAX_BLOCKS => Ok(parts),
        _ => Err(Error::TooLarge(Excess::Blocks)),
    };
    match opening.procedure {
        Some(_) => readable(Opening { depth: usize::MAX, ..opening })
            .or_else(|_| readable(Opening { lone_stage: false, ..opening })),
        None => readable(opening),
    }
}

impl Heading {
    fn of(program: &Program, term: &Term) -> Heading {
        let title = trace::caption(program, term);
        let doc = match term.note() {
            // The doc comment describes the definition, and not its inverse.
            Some((Note::Name(name), _)) if !term.is_inverted() => {
                program.definition(name).and_then(|known| known.doc.clone())
            }
            _ => None,
        };
        Heading { title, doc }
    }
}
