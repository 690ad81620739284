//! What is drawn of an outline: blocks and frames, on numbered wires.

use std::ops::Range;

use crate::program::Program;
use crate::trace::{Brackets, Control, Part};

/// A block, or the frames of an open part.
pub struct Shape<'a> {
    pub part: &'a Part,
    /// The shapes of one slot stand one above the other.
    pub slot: usize,
    /// The drawn wires that it spans: at least one.
    pub wires: Range<usize>,
    /// Those that it gives new labels.
    pub taps: Vec<Tap>,
    /// Those that hold a value only within its frame.
    pub inner_taps: Vec<Tap>,
    /// Empty for a block.
    pub sections: Vec<Section<'a>>,
}

/// A drawn wire, and the place in the state of the run that holds its value.
#[derive(Clone, Copy)]
pub struct Tap {
    pub drawn: usize,
    pub run: usize,
}

pub struct Section<'a> {
    /// The number of a part and the index of its section, in the outline.
    pub source: (usize, usize),
    pub control: Control,
    pub brackets: Brackets,
    pub shapes: Vec<Shape<'a>>,
}

impl Shape<'_> {
    /// Whether its frames only group what is inside, which always runs once and on the same wires.
    pub fn is_group(&self) -> bool {
        !self.sections.is_empty()
            && self.sections.iter().all(|section| section.control.runs_once())
            && self.part.stage.statement().is_none_or(|statement| statement.callee().is_none())
    }
}

/// Calls `see` on every shape, each before those inside it.
pub fn visit<'s, 'a>(shapes: &'s [Shape<'a>], see: &mut impl FnMut(&'s Shape<'a>)) {
    for shape in shapes {
        see(shape);
        shape.sections.iter().for_each(|section| visit(&section.shapes, see));
    }
}

/// A shape for each part of a term, on the wires of the run.
pub fn of_stages<'a>(program: &Program, parts: &'a [Part]) -> Vec<Shape<'a>> {
    let shape = |part: &'a Part| {
        let sections = part.sections.iter().enumerate().map(|(index, section)| {
            let name = || part.stage.caption(program);
            let head = section.control.keyword().map_or_else(name, str::to_owned);
            Section {
                source: (part.id, index),
                control: section.control,
                brackets: Brackets { head, foot: None },
                shapes: of_stages(program, &section.parts),
            }
        });
        let wires = part.stage.first..part.stage.first + part.stage.term()?.arity();
        // The first wire of an open loop or choice runs through its frames.
        let taps = wires.clone().skip(usize::from(!part.sections.is_empty()));
        let taps = taps.map(|wire| Tap { drawn: wire, run: wire }).collect();
        let (slot, sections) = (part.stage.slot, sections.collect());
        Some(Shape { part, slot, wires, taps, inner_taps: vec![], sections })
    };
    parts.iter().filter_map(shape).collect()
}
