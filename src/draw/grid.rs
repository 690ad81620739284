//! Puts the parts of an outline into columns, and cuts the wires into segments. No sizes yet.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::trace::{Control, Part};

/// Gap `g` lies just before column `g`, and one more lies after the last column.
pub struct Grid<'a> {
    pub columns: Vec<Column<'a>>,
    /// For each gap, the segment on each wire. A segment is a stretch of wire that has one value;
    /// the first ones are numbered as their wires are.
    pub gaps: Vec<Vec<usize>>,
    pub segments: usize,
    pub frames: Vec<Frame<'a>>,
    /// The segments that each part starts, by the part's number.
    pub ports: FxHashMap<usize, Ports>,
}

#[derive(Default)]
pub struct Column<'a> {
    pub blocks: Vec<&'a Part>,
    /// Indices of frames.
    pub opens: Vec<usize>,
    pub closes: Vec<usize>,
    /// Pairs of a wire and the segment that starts on it here.
    starts: Vec<(usize, usize)>,
}

/// One section of an open part. Its two sides take a column each.
pub struct Frame<'a> {
    pub part: &'a Part,
    pub control: Control,
    pub opens: usize,
    pub closes: usize,
}

/// Segments that start side by side, on these wires.
#[derive(Clone, Default)]
pub struct Bundle {
    wires: Range<usize>,
    first_segment: usize,
}

#[derive(Default)]
pub struct Ports {
    /// At the start of a loop's body, where each round brings other values.
    pub entry: Bundle,
    /// All segments within the part.
    pub inside: Range<usize>,
    /// After a block, or after each section of a loop or a choice. A name's frame cuts no wire.
    pub exits: Vec<Bundle>,
}

impl Bundle {
    /// Pairs of a wire and its segment.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.wires.clone().zip(self.first_segment..)
    }
}

impl<'a> Grid<'a> {
    pub fn new(parts: &'a [Part], wires: usize) -> Grid<'a> {
        let ports = FxHashMap::default();
        let mut grid =
            Grid { columns: vec![], gaps: vec![], segments: wires, frames: vec![], ports };
        grid.place_all(parts, 0);
        let mut current: Vec<usize> = (0..wires).collect();
        for column in &grid.columns {
            grid.gaps.push(current.clone());
            column.starts.iter().for_each(|&(wire, segment)| current[wire] = segment);
        }
        grid.gaps.push(current);
        grid
    }

    /// Returns the first column after the parts.
    fn place_all(&mut self, parts: &'a [Part], mut column: usize) -> usize {
        for slot in slots(parts) {
            // The first blocks of a slot line up, however many frames open before each.
            let start = column + slot.iter().map(|part| frames_before(part)).max().unwrap_or(0);
            for part in slot {
                column = column.max(self.place(part, start - frames_before(part)));
            }
        }
        column
    }

    fn place(&mut self, part: &'a Part, mut column: usize) -> usize {
        let wires = part.wires.clone();
        let mut ports = Ports { inside: self.segments..self.segments, ..Ports::default() };
        if part.sections.is_empty() {
            self.column(column).blocks.push(part);
            ports.exits.push(self.cut(column, wires.clone()));
            column += 1;
        }
        for section in &part.sections {
            let body = wires.start + 1..wires.end;
            let (opens, frame) = (column, self.frames.len());
            self.frames.push(Frame { part, control: section.control, opens, closes: opens });
            self.column(opens).opens.push(frame);
            if section.control == Control::Rounds {
                ports.entry = self.cut(opens, body.clone());
            }
            let closes = self.place_all(&section.parts, opens + 1);
            self.frames[frame].closes = closes;
            self.column(closes).closes.push(frame);
            ports.inside.end = self.segments;
            if section.control != Control::Always {
                ports.exits.push(self.cut(closes, body));
            }
            column = closes + 1;
        }
        self.ports.insert(part.id, ports);
        column
    }

    fn cut(&mut self, column: usize, wires: Range<usize>) -> Bundle {
        let bundle = Bundle { first_segment: self.segments, wires };
        self.segments += bundle.wires.len();
        self.column(column).starts.extend(bundle.pairs());
        bundle
    }

    fn column(&mut self, index: usize) -> &mut Column<'a> {
        if self.columns.len() <= index {
            self.columns.resize_with(index + 1, Column::default);
        }
        &mut self.columns[index]
    }
}

/// The parts that stand one above the other, from left to right and from top to bottom.
pub fn slots(parts: &[Part]) -> Vec<Vec<&Part>> {
    let mut sorted: Vec<&Part> = parts.iter().collect();
    sorted.sort_by_key(|part| (part.stage.slot, part.wires.start));
    sorted.chunk_by(|a, b| a.stage.slot == b.stage.slot).map(<[_]>::to_vec).collect()
}

/// How many frames open before the part's first block.
fn frames_before(part: &Part) -> usize {
    part.sections.first().map_or(0, |section| {
        let leading = section.parts.iter().filter(|inner| inner.stage.slot == 0);
        1 + leading.map(frames_before).max().unwrap_or(0)
    })
}
