//! Figure 8: the walk of two wires as a term is repeated.

mod axis;
mod plot;
mod text;

use super::{Format, Heading, latex, svg};
use crate::limits::{MAX_PATH_STEPS, Meter};
use crate::program::Program;
use crate::term::{Int, Term};
use crate::trace::{self, Error, Excess, Runner};

/// The values of the two wires: across, and up.
type Position = [Int; 2];

pub struct Options {
    /// A path has nothing to step through: as HTML it is its SVG.
    pub format: Format,
    pub steps: usize,
    /// Both must be among the wires that are given.
    pub wires: [usize; 2],
}

struct Walk {
    positions: Vec<Position>,
    names: [String; 2],
}

/// There must be as many wires as the term's arity.
pub fn draw(
    program: &Program,
    term: &Term,
    mut wires: Vec<Int>,
    options: &Options,
    meter: Meter,
) -> Result<String, Error> {
    if options.steps > MAX_PATH_STEPS {
        return Err(Error::TooLarge(Excess::PathSteps));
    }
    let mut runner = Runner::new(program, meter);
    let position = |wires: &[Int]| options.wires.map(|wire| wires[wire].clone());
    let mut positions = vec![position(&wires)];
    for _ in 0..options.steps {
        runner.run(term, 0, &mut wires)?;
        positions.push(position(&wires));
    }
    let parameters = trace::parameters(term).unwrap_or_default();
    let name = |wire: usize| parameters.get(wire).map(|name| trace::clip(name, 20));
    let names = options.wires.map(|wire| name(wire).unwrap_or_else(|| format!("wire {wire}")));
    let (walk, heading) = (Walk { positions, names }, Heading::of(program, term));
    Ok(match options.format {
        Format::Text { colour } => text::render(&walk, colour),
        Format::Svg | Format::Html => svg::render(&[plot::plot(&walk, &svg::METRICS)], &heading),
        Format::Latex => latex::render(&[plot::plot(&walk, &latex::METRICS)], &heading),
    })
}
