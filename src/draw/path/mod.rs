//! Figure 8: the walk of two wires as a term is repeated.

mod axis;
mod plot;
mod text;

use super::{Format, Heading, latex, svg};
use crate::algebra::Value;
use crate::limits::{MAX_PATH_STEPS, Meter};
use crate::program::Program;
use crate::term::Int;
use crate::trace::{self, Error, Excess, Subject};

/// The values of the two wires: across, and up.
type Position = [Int; 2];

pub struct Options {
    /// A path has nothing to step through: as HTML it is its SVG.
    pub format: Format,
    pub steps: usize,
    pub wires: [Wire; 2],
}

/// One of the values, or the cell of it at an offset.
#[derive(Clone, Copy)]
pub struct Wire {
    pub value: usize,
    pub offset: usize,
}

struct Walk {
    positions: Vec<Position>,
    names: [String; 2],
}

/// There must be a value for each wire of a term, or for each parameter of a procedure that is
/// followed without its term.
pub fn draw(
    program: &Program,
    subject: &Subject,
    mut values: Vec<Value>,
    options: &Options,
    mut meter: Meter,
) -> Result<String, Error> {
    if options.steps > MAX_PATH_STEPS {
        return Err(Error::TooLarge(Excess::PathSteps));
    }
    let mut engine = trace::engine(program, &subject.term);
    let position = |values: &[Value]| options.wires.map(|wire| wire.read(values));
    let mut positions = vec![position(&values)];
    for _ in 0..options.steps {
        if subject.source().is_some() {
            engine.run_values(&mut values, &mut meter)?;
        } else {
            let mut wires: Vec<Int> = values.iter().map(|value| value.number().clone()).collect();
            engine.run(&mut wires, &mut meter)?;
            values = wires.into_iter().map(Value::from).collect();
        }
        positions.push(position(&values));
    }
    let names = options.wires.map(|wire| wire.name(subject, &values));
    let (walk, heading) = (Walk { positions, names }, Heading::of(program, subject));
    Ok(match options.format {
        Format::Text { colour } => text::render(&walk, colour),
        Format::Svg | Format::Html => svg::render(&[plot::plot(&walk, &svg::METRICS)], &heading),
        Format::Latex => latex::render(&[plot::plot(&walk, &latex::METRICS)], &heading),
    })
}

impl Wire {
    fn read(self, values: &[Value]) -> Int {
        match &values[self.value] {
            Value::Number(number) => number.clone(),
            Value::List(list) => list.cells.get(self.offset),
        }
    }

    fn name(self, subject: &Subject, values: &[Value]) -> String {
        let Some(name) = subject.term.parameters().and_then(|names| names.get(self.value)) else {
            return format!("wire {}", self.value);
        };
        let Value::List(list) = &values[self.value] else { return trace::clip(name, 20) };
        trace::clip(name, 20) + &list.indices(self.offset)
    }
}
