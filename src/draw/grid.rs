//! Puts shapes into columns, and cuts the wires into segments. No sizes yet.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::{Section, Shape, Tap};
use crate::trace::Control;

/// Gap `g` lies just before column `g`, and one more lies after the last column.
#[derive(Default)]
pub struct Grid<'a> {
    pub columns: Vec<Column<'a>>,
    /// For each gap, the segment on each wire. A segment is a stretch of wire that has one value;
    /// the first ones are numbered as their wires are.
    pub gaps: Vec<Vec<usize>>,
    pub segments: usize,
    /// The segments that follow the end of a variable.
    pub ended: FxHashSet<usize>,
    pub frames: Vec<Frame<'a>>,
    pub ports: FxHashMap<Place, Port<'a>>,
}

#[derive(Default)]
pub struct Column<'a> {
    pub blocks: Vec<&'a Shape<'a>>,
    /// Indices of frames.
    pub opens: Vec<usize>,
    pub closes: Vec<usize>,
    /// Pairs of a wire and the segment that starts on it here.
    starts: Vec<(usize, usize)>,
}

/// One section of an open shape. Its two sides take a column each.
pub struct Frame<'a> {
    pub shape: &'a Shape<'a>,
    pub section: &'a Section<'a>,
    pub opens: usize,
    pub closes: usize,
}

/// A point of a run, by the number of a part in the outline.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    After(usize),
    /// With the index of a branch that is not the last.
    AfterBranch(usize, usize),
    /// With the index of a section that starts a round, or that has variables of its own.
    Start(usize, usize),
}

/// Segments that start side by side, one for each tap. A group cuts no wire from outside it.
#[derive(Clone)]
pub struct Port<'a> {
    pub shape: &'a Shape<'a>,
    taps: Vec<Tap>,
    first_segment: usize,
    /// At the start of a section: all segments within it, and within the rest of its round.
    pub inside: Range<usize>,
}

impl Port<'_> {
    pub fn segments(&self) -> impl Iterator<Item = (Tap, usize)> {
        self.taps.iter().copied().zip(self.first_segment..)
    }
}

impl<'a> Grid<'a> {
    pub fn new(shapes: &'a [Shape], wires: usize) -> Grid<'a> {
        let mut grid = Grid { segments: wires, ..Grid::default() };
        grid.place_all(shapes, 0);
        let mut current: Vec<usize> = (0..wires).collect();
        for column in &grid.columns {
            grid.gaps.push(current.clone());
            column.starts.iter().for_each(|&(wire, segment)| current[wire] = segment);
        }
        grid.gaps.push(current);
        grid
    }

    /// Returns the first column after the shapes.
    fn place_all(&mut self, shapes: &'a [Shape], mut column: usize) -> usize {
        for slot in slots(shapes) {
            // The first blocks of a slot line up, however many frames open before each.
            let start = column + slot.iter().map(|shape| frames_before(shape)).max().unwrap_or(0);
            for shape in slot {
                column = column.max(self.place(shape, start - frames_before(shape)));
            }
        }
        column
    }

    fn place(&mut self, shape: &'a Shape, mut column: usize) -> usize {
        if shape.sections.is_empty() {
            self.column(column).blocks.push(shape);
            column += 1;
        }
        // The two blocks of a `from` are one round.
        let mut passes = shape.sections.chunk_by(|_, it| it.control == Control::Between).peekable();
        while let Some(sections) = passes.next() {
            let (section, opens) = (&sections[0], column);
            let rounds = if section.control.is_loop() { &shape.taps[..] } else { &[] };
            let start = self.cut(shape, [rounds, &shape.inner_taps].concat(), opens);
            column =
                sections.iter().fold(opens, |at, section| self.place_frame(shape, section, at));
            let (part, index) = section.source;
            if !start.taps.is_empty() {
                let inside = start.first_segment..self.segments;
                self.ports.insert(Place::Start(part, index), Port { inside, ..start });
            }
            let end = self.cut(shape, shape.inner_taps.clone(), column - 1);
            self.ended.extend(end.segments().map(|(_, segment)| segment));
            if !shape.is_group() && passes.peek().is_some() {
                let port = self.cut(shape, shape.taps.clone(), column - 1);
                self.ports.insert(Place::AfterBranch(part, index), port);
            }
        }
        if !shape.is_group() {
            let port = self.cut(shape, shape.taps.clone(), column - 1);
            self.ports.insert(Place::After(shape.part.id), port);
        }
        column
    }

    fn place_frame(&mut self, shape: &'a Shape, section: &'a Section, opens: usize) -> usize {
        let frame = self.frames.len();
        self.frames.push(Frame { shape, section, opens, closes: opens });
        self.column(opens).opens.push(frame);
        let closes = self.place_all(&section.shapes, opens + 1);
        self.frames[frame].closes = closes;
        self.column(closes).closes.push(frame);
        closes + 1
    }

    fn cut(&mut self, shape: &'a Shape, taps: Vec<Tap>, column: usize) -> Port<'a> {
        let port = Port { shape, taps, first_segment: self.segments, inside: 0..0 };
        self.segments += port.taps.len();
        self.column(column)
            .starts
            .extend(port.segments().map(|(tap, segment)| (tap.drawn, segment)));
        port
    }

    fn column(&mut self, index: usize) -> &mut Column<'a> {
        if self.columns.len() <= index {
            self.columns.resize_with(index + 1, Column::default);
        }
        &mut self.columns[index]
    }
}

/// The shapes that stand one above the other, from left to right and from top to bottom.
pub fn slots<'s, 'a>(shapes: &'s [Shape<'a>]) -> Vec<Vec<&'s Shape<'a>>> {
    let mut sorted: Vec<&Shape> = shapes.iter().collect();
    sorted.sort_by_key(|shape| (shape.slot, shape.wires.start));
    sorted.chunk_by(|a, b| a.slot == b.slot).map(<[_]>::to_vec).collect()
}

/// How many frames open before the shape's first block.
fn frames_before(shape: &Shape) -> usize {
    shape.sections.first().map_or(0, |section| {
        let leading = section.shapes.iter().filter(|inner| inner.slot == 0);
        1 + leading.map(frames_before).max().unwrap_or(0)
    })
}
