//! Pictures: the paper's block diagrams, and its paths on a grid.
//!
//! A diagram goes from an outline of the term through [`grid`] (columns and wire segments),
//! [`diagram`] (labels) and [`layout`] (sizes and rows) to the marks of [`scene`], which each format
//! renders in its own way.

mod diagram;
mod formulas;
mod grid;
mod heights;
mod html;
mod latex;
mod layout;
pub mod path;
mod scene;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod typeset;
mod wrap;

use diagram::Diagram;
pub use formulas::Assumptions;

use crate::limits::Meter;
use crate::program::Program;
use crate::term::{Int, Note, Term};
use crate::trace::{self, Error, Opening, Runner};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text { colour: bool },
    Svg,
    Latex,
    Html,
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
    let opening = Opening { depth: options.depth, lone_stage: steps_values, procedure: None };
    let mut parts = trace::outline(term, opening)?;
    let wires = diagram::choose_wires(term, &mut parts, &options.labels);
    let mut diagram = Diagram::new(program, term, &parts, wires)?;
    match &options.labels {
        Labels::Values(inputs) => {
            let mut wires = inputs.clone();
            wires.resize(wires.len().max(term.arity()).max(1), Int::ZERO);
            let rounds = if steps_values { options.rounds } else { 0 };
            diagram.label_with_values(wires, rounds, &mut Runner::new(program, meter))?;
        }
        Labels::Formulas(assumptions) => assumptions.label(&mut diagram, program, term, &meter),
        Labels::None => diagram.label_with_formulas(&[]),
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
