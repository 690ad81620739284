//! The one layout behind every format: gives the columns their widths, and wraps them into rows.

use std::ops::Range;

use super::Diagram;
use super::grid::Grid;
use super::heights::Heights;
use super::scene::{Anchor, Dot, Face, Mark, Metrics, Panel, Point, Rect};
use super::shape::Shape;
use super::wrap::{block_lines, wrap_words};

/// Evening out the rows is worth its cost only when the last one is a good share of the picture.
const MOST_BALANCED_ROWS: usize = 6;

/// Rows are at most `characters` wide, unless one column with its labels is wider.
pub fn layout(diagram: &Diagram, metrics: &Metrics, characters: usize) -> Vec<Panel> {
    let layout = Layout::new(diagram, metrics);
    let limit = characters as f64 * metrics.character;
    let mut panels: Vec<Panel> = layout.rows(limit).iter().map(|row| layout.panel(row)).collect();
    panels.extend(legend(&diagram.legend, metrics, limit));
    panels
}

struct Layout<'a> {
    diagram: &'a Diagram<'a>,
    grid: &'a Grid<'a>,
    metrics: &'a Metrics,
    heights: Heights,
    column_widths: Vec<f64>,
    /// By segment: 0 if it has no label.
    label_widths: Vec<f64>,
}

struct Row {
    columns: Range<usize>,
    /// The left side of each column.
    lefts: Vec<f64>,
    names_end: f64,
    wires_start: f64,
    wires_end: f64,
    width: f64,
}

impl<'a> Layout<'a> {
    fn new(diagram: &'a Diagram, metrics: &'a Metrics) -> Layout<'a> {
        let grid = &diagram.grid;
        let block_width = |shape: &&Shape| {
            let lines = block_lines(&diagram.captions[&shape.part.id].title, shape.wires.len());
            let widths = lines.iter().map(|line| (metrics.measure)(line, Face::Code));
            widest(widths) + 2.0 * metrics.padding
        };
        let column_widths =
            grid.columns.iter().map(|column| widest(column.blocks.iter().map(block_width)));
        let label_widths = diagram.labels.iter().map(|label| (metrics.measure)(label, Face::Math));
        Layout {
            heights: Heights::new(diagram, metrics),
            column_widths: column_widths.collect(),
            label_widths: label_widths.collect(),
            diagram,
            grid,
            metrics,
        }
    }

    fn rows(&self, limit: f64) -> Vec<Row> {
        let mut rows = self.fill(limit);
        if (2..=MOST_BALANCED_ROWS).contains(&rows.len()) {
            let (mut too_narrow, mut enough) = (0.0, limit);
            while enough - too_narrow > self.metrics.character {
                let width = (too_narrow + enough) / 2.0;
                match self.fill(width) {
                    narrower if narrower.len() <= rows.len() => (rows, enough) = (narrower, width),
                    _ => too_narrow = width,
                }
            }
        }
        rows
    }

    /// Puts as many columns into each row as fit.
    fn fill(&self, limit: f64) -> Vec<Row> {
        let columns = &self.grid.columns;
        let whole = self.row(0..columns.len());
        if whole.width <= limit || columns.is_empty() {
            return vec![whole];
        }
        let may_break = |&end: &usize| {
            end == columns.len()
                || columns[end - 1].opens.is_empty() && columns[end].closes.is_empty()
        };
        let mut rows: Vec<Row> = vec![];
        let mut start = 0;
        while start < columns.len() {
            let ends = (start + 1..=columns.len()).filter(may_break);
            let mut candidates = ends.map(|end| self.row(start..end));
            let shortest = candidates.next().expect("a row may end after the last column");
            let row = candidates.take_while(|row| row.width <= limit).last().unwrap_or(shortest);
            start = row.columns.end;
            rows.push(row);
        }
        rows
    }

    fn row(&self, columns: Range<usize>) -> Row {
        let Metrics { measure, margin, label_room, gap, character, .. } = *self.metrics;
        let padded = |width: f64| if width > 0.0 { width + character } else { 0.0 };
        let side =
            |gap: usize| padded(widest(self.grid.gaps[gap].iter().map(|&s| self.label_widths[s])));
        let names = self.diagram.names_at(columns.start);
        let names_end = margin + widest(names.iter().map(|name| measure(name, Face::Code)));
        let wires_start = margin + padded(names_end - margin) + side(columns.start);
        let mut row = Row {
            columns: columns.clone(),
            lefts: vec![],
            names_end,
            wires_start,
            wires_end: 0.0,
            width: 0.0,
        };
        let mut x = wires_start;
        for index in columns.clone() {
            let labels =
                self.inner_labels(&row, index).map(|(_, segment)| self.label_widths[segment]);
            x += match widest(labels) {
                0.0 => gap,
                width => width + label_room,
            };
            let closing = self.grid.columns[index].closes.iter().copied();
            x = x.max(self.caption_end(&row, closing.clone())).max(self.foot_end(&row, closing));
            row.lefts.push(x);
            x += self.column_widths[index];
        }
        let cut = columns.clone().flat_map(|index| &self.grid.columns[index].opens).copied();
        let cut = cut.filter(|&frame| self.grid.frames[frame].closes >= columns.end);
        row.wires_end = (x + gap).max(self.caption_end(&row, cut));
        row.width = row.wires_end + side(columns.end) + margin;
        row
    }

    /// The wires and segments that are labelled in a gap. A segment is labelled once in a row:
    /// beside the row if it reaches one of its ends, and otherwise where it starts.
    fn inner_labels(&self, row: &Row, gap: usize) -> impl Iterator<Item = (usize, usize)> {
        let gaps = &self.grid.gaps;
        let (before, last) = (&gaps[gap.max(row.columns.start + 1) - 1], &gaps[row.columns.end]);
        let segments = gaps[gap].iter().copied().enumerate();
        segments.filter(move |&(wire, segment)| segment != before[wire] && segment != last[wire])
    }

    /// How far the captions reach of those frames that open in this row.
    fn caption_end(&self, row: &Row, frames: impl Iterator<Item = usize>) -> f64 {
        widest(frames.filter_map(|frame| {
            let left = row.left(self.grid.frames[frame].opens)?;
            let caption = (self.metrics.measure)(&self.caption(frame), Face::Code);
            Some(left + caption + 2.0 * self.metrics.padding)
        }))
    }

    /// How far those frames that close in this row must reach, to hold the words at their ends.
    fn foot_end(&self, row: &Row, frames: impl Iterator<Item = usize>) -> f64 {
        widest(frames.filter_map(|frame| {
            let left = row.left(self.grid.frames[frame].opens).unwrap_or(row.wires_start);
            let foot = (self.metrics.measure)(&self.foot(frame)?, Face::Code);
            Some(left + foot + 2.0 * self.metrics.padding + self.metrics.character)
        }))
    }

    fn caption(&self, frame: usize) -> String {
        block_lines(&self.grid.frames[frame].section.brackets.head, 1).concat()
    }

    fn foot(&self, frame: usize) -> Option<String> {
        Some(block_lines(self.grid.frames[frame].section.brackets.foot.as_ref()?, 1).concat())
    }

    fn panel(&self, row: &Row) -> Panel {
        let mut marks = vec![];
        self.add_wires(row, &mut marks);
        self.add_frames(row, &mut marks);
        self.add_blocks(row, &mut marks);
        self.add_labels(row, &mut marks);
        Panel { width: row.width, height: self.heights.total, marks }
    }

    fn add_wires(&self, row: &Row, marks: &mut Vec<Mark>) {
        for (wire, &y) in self.heights.wires.iter().enumerate() {
            let mut x = row.wires_start;
            let mut reach = |to_x, segment| {
                let (from, gauge) = (Point { x, y }, self.diagram.gauge(wire, segment));
                marks.push(Mark::Wire { from, to_x, segment, gauge });
                x = to_x;
            };
            for (index, &left) in row.columns.clone().zip(&row.lefts) {
                let segment = self.grid.gaps[index][wire];
                if segment != self.grid.gaps[index + 1][wire] {
                    reach(left, segment);
                }
            }
            reach(row.wires_end, self.grid.gaps[row.columns.end][wire]);
        }
    }

    fn add_frames(&self, row: &Row, marks: &mut Vec<Mark>) {
        for (index, frame) in self.grid.frames.iter().enumerate() {
            if frame.closes < row.columns.start || frame.opens >= row.columns.end {
                continue;
            }
            let (left, right) = (row.left(frame.opens), row.left(frame.closes));
            let (top, bottom) = self.heights.extent(frame.shape);
            let rect = Rect {
                left: left.unwrap_or(row.wires_start),
                right: right.unwrap_or(row.wires_end),
                top,
                bottom,
            };
            let controlled = !frame.section.control.runs_once();
            let (cut_left, cut_right) = (left.is_none(), right.is_none());
            marks.push(Mark::Frame {
                rect,
                part: frame.shape.part.id,
                controlled,
                cut_left,
                cut_right,
            });
            if let Some(x) = left {
                let at = Point { x: x + self.metrics.padding, y: top + self.metrics.caption_drop };
                marks.push(Mark::text(at, Anchor::Start, Face::Code, self.caption(index)));
                let at = Point { x, y: self.heights.wires[frame.shape.wires.start] };
                let reads_first_wire = controlled && !self.diagram.wires.are_variables();
                marks.extend(reads_first_wire.then_some(Mark::Dot { at, kind: Dot::Control }));
            }
            if let Some((x, foot)) = right.zip(self.foot(index)) {
                let Metrics { padding, caption_drop, .. } = *self.metrics;
                let at = Point { x: x - padding, y: bottom - caption_drop };
                marks.push(Mark::text(at, Anchor::End, Face::Code, foot));
            }
        }
    }

    fn add_blocks(&self, row: &Row, marks: &mut Vec<Mark>) {
        for (index, &left) in row.columns.clone().zip(&row.lefts) {
            let right = left + self.column_widths[index];
            for shape in &self.grid.columns[index].blocks {
                let caption = &self.diagram.captions[&shape.part.id];
                let (top, bottom) = self.heights.extent(shape);
                let rect = Rect { left, top, right, bottom };
                let tip =
                    caption.doc.iter().fold(caption.title.clone(), |tip, doc| tip + "\n" + doc);
                marks.push(Mark::Block { rect, part: shape.part.id, tip });
                let lines = block_lines(&caption.title, shape.wires.len());
                let mut y = (top + bottom - (lines.len() - 1) as f64 * self.metrics.line) / 2.0;
                for line in lines {
                    let at = Point { x: (left + right) / 2.0, y };
                    marks.push(Mark::text(at, Anchor::Middle, Face::Code, line));
                    y += self.metrics.line;
                }
            }
        }
    }

    fn add_labels(&self, row: &Row, marks: &mut Vec<Mark>) {
        let (levels, space) = (&self.heights.wires, self.metrics.character);
        for (name, &y) in self.diagram.names_at(row.columns.start).into_iter().zip(levels) {
            let at = Point { x: row.names_end, y };
            marks.push(Mark::text(at, Anchor::End, Face::Code, name));
        }
        let mut label = |x, y, anchor, segment: usize| {
            let text = self.diagram.labels[segment].clone();
            if !text.is_empty() {
                let (at, segment) = (Point { x, y }, Some(segment));
                marks.push(Mark::Text { at, anchor, face: Face::Math, text, segment });
            }
        };
        for (wire, &y) in levels.iter().enumerate() {
            label(row.wires_start - space, y, Anchor::End, self.grid.gaps[row.columns.start][wire]);
            label(row.wires_end + space, y, Anchor::Start, self.grid.gaps[row.columns.end][wire]);
        }
        for (gap, sides) in row.columns.clone().skip(1).zip(row.lefts.windows(2)) {
            let x = (sides[0] + self.column_widths[gap - 1] + sides[1]) / 2.0;
            for (wire, segment) in self.inner_labels(row, gap) {
                label(x, levels[wire] - self.metrics.label_lift, Anchor::Middle, segment);
            }
        }
    }
}

impl Row {
    fn left(&self, column: usize) -> Option<f64> {
        self.lefts.get(column.checked_sub(self.columns.start)?).copied()
    }
}

/// A panel for each line, so that a page can break between them.
fn legend(entries: &[String], metrics: &Metrics, limit: f64) -> Vec<Panel> {
    let width = |line: &str| (metrics.measure)(line, Face::Math) + 2.0 * metrics.margin;
    let indent = 2.0 * metrics.character;
    let mut panels = vec![];
    for entry in entries {
        let lines = wrap_words(entry.split(' '), |line| width(line) + indent <= limit);
        for (index, line) in lines.into_iter().enumerate() {
            let shift = if index == 0 { 0.0 } else { indent };
            let at = Point { x: metrics.margin + shift, y: metrics.label_lift };
            let width = width(&line) + shift;
            let marks = vec![Mark::text(at, Anchor::Start, Face::Math, line)];
            panels.push(Panel { width, height: 2.0 * metrics.label_lift, marks });
        }
    }
    panels
}

fn widest(widths: impl Iterator<Item = f64>) -> f64 {
    widths.fold(0.0, f64::max)
}
