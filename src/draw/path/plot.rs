//! A walk as marks, for SVG and LaTeX.

use rustc_hash::FxHashSet;

use super::axis::Axis;
use super::{Position, Walk};
use crate::algebra::integer;
use crate::draw::scene::{Anchor, Dot, Face, Mark, Metrics, Panel, Point};
use crate::term::Int;

/// In pixels: the longest side of the grid, and the longest interval.
const SIDE: f64 = 440.0;
const INTERVAL: f64 = 48.0;
/// Between the grid and its labels.
const LABEL_GAP: f64 = 9.0;
/// Keeps an arrow along the edge of the grid clear of the labels.
const SLIGHT_BULGE: f64 = 12.0;

struct Plot {
    axes: [Axis; 2],
    interval: f64,
    /// The bottom left corner of the grid.
    origin: Point,
}

pub fn plot(walk: &Walk, metrics: &Metrics) -> Panel {
    let axes = [0, 1].map(|coordinate| Axis::new(walk, coordinate, 30, 14));
    let interval = INTERVAL.min((SIDE / axes[0].intervals.max(axes[1].intervals) as f64).floor());
    let measure = |text: &String| (metrics.measure)(text, Face::Math);
    let labels = axes.each_ref().map(Axis::labels);
    let [across, up] =
        labels.each_ref().map(|labels| labels.iter().map(measure).fold(0.0, f64::max));
    let origin = Point {
        x: metrics.margin + (up + LABEL_GAP).max(across / 2.0).max(measure(&walk.names[1]) / 2.0),
        y: metrics.margin + 2.0 * metrics.line + interval * axes[1].intervals as f64,
    };
    let plot = Plot { axes, interval, origin };
    let mut marks = plot.grid();
    let below = origin.y + LABEL_GAP + metrics.line / 2.0;
    let spacing = [across + metrics.padding, metrics.line + 2.0]
        .map(|room| (room / interval).ceil() as usize);
    for (coordinate, labels) in labels.into_iter().enumerate() {
        for (index, label) in labels.into_iter().enumerate() {
            let tick = plot.at(index as f64, index as f64);
            let (at, anchor) = match coordinate {
                0 => (Point { y: below, ..tick }, Anchor::Middle),
                _ => (Point { x: origin.x - LABEL_GAP, ..tick }, Anchor::End),
            };
            if plot.axes[coordinate].is_labelled(index, spacing[coordinate]) {
                marks.push(Mark::text(at, anchor, Face::Math, label));
            }
        }
    }
    let corner = plot.at(plot.axes[0].intervals as f64, plot.axes[1].intervals as f64);
    let beside = Point { x: corner.x + 1.5 * LABEL_GAP, y: origin.y };
    let above = Point { x: origin.x, y: corner.y - 1.4 * metrics.line };
    marks.push(Mark::text(beside, Anchor::Start, Face::Math, &walk.names[0]));
    marks.push(Mark::text(above, Anchor::Middle, Face::Math, &walk.names[1]));
    marks.extend(plot.path(walk));
    let right = [
        beside.x + measure(&walk.names[0]),
        corner.x + across / 2.0,
        above.x + measure(&walk.names[1]) / 2.0,
    ];
    let width = right.into_iter().fold(0.0, f64::max) + metrics.margin;
    Panel { width, height: below + metrics.line / 2.0 + metrics.margin, marks }
}

impl Plot {
    /// The point that is so many intervals from the corner.
    fn at(&self, across: f64, up: f64) -> Point {
        Point { x: self.origin.x + across * self.interval, y: self.origin.y - up * self.interval }
    }

    fn point(&self, [x, y]: &Position) -> Point {
        self.at(self.axes[0].place(x), self.axes[1].place(y))
    }

    fn is_lattice(&self) -> bool {
        self.axes.iter().all(Axis::is_lattice)
    }

    fn grid(&self) -> Vec<Mark> {
        let [columns, rows] = self.axes.each_ref().map(|axis| axis.intervals);
        let at = |column: usize, row: usize| self.at(column as f64, row as f64);
        let mut marks = vec![];
        for column in 0..=columns {
            let axis = self.axes[0].tick(column).is_zero();
            marks.push(Mark::Rule { from: at(column, 0), to: at(column, rows), axis });
        }
        for row in 0..=rows {
            let axis = self.axes[1].tick(row).is_zero();
            marks.push(Mark::Rule { from: at(0, row), to: at(columns, row), axis });
        }
        if self.is_lattice() {
            let points =
                (0..=columns).flat_map(|column| (0..=rows).map(move |row| at(column, row)));
            marks.extend(points.map(|at| Mark::Dot { at, kind: Dot::Lattice }));
        }
        marks
    }

    fn path(&self, walk: &Walk) -> Vec<Mark> {
        let steps = || walk.positions.iter().zip(&walk.positions[1..]);
        let taken: FxHashSet<_> = steps().collect();
        let visited: FxHashSet<_> = walk.positions.iter().collect();
        let (mut drawn, mut marks) = (FxHashSet::default(), vec![]);
        for (start, end) in steps().filter(|&step| drawn.insert(step)) {
            let (from, to) = (self.point(start), self.point(end));
            let (length, clear) = (from.distance(to), Dot::Visited.radius() + 0.5);
            // A step too short for an arrow shows as its two dots.
            if length > 2.0 * clear + 1.0 {
                let bulge = self
                    .detour(start, end, &visited)
                    .or(taken.contains(&(end, start)).then_some(SLIGHT_BULGE));
                let middle = from.towards(to, length / 2.0);
                let bend = bulge.map(|bulge| middle.beside(to, bulge.min(length / 3.0)));
                let (from, to) = (
                    from.towards(bend.unwrap_or(to), clear),
                    to.towards(bend.unwrap_or(from), clear),
                );
                marks.push(Mark::Arrow { from, bend, to });
            }
        }
        let mut seen = FxHashSet::default();
        for (index, position) in
            walk.positions.iter().enumerate().filter(|(_, position)| seen.insert(*position))
        {
            let kind = if index == 0 { Dot::Start } else { Dot::Visited };
            marks.push(Mark::Dot { at: self.point(position), kind });
        }
        marks
    }

    /// A straight arrow through a visited point would seem to stop there. This is a bulge that
    /// takes it halfway to the next parallel line of lattice points.
    fn detour(
        &self,
        start: &Position,
        end: &Position,
        visited: &FxHashSet<&Position>,
    ) -> Option<f64> {
        let way = [0, 1].map(|side| &end[side] - &start[side]);
        let strides =
            usize::try_from(integer::gcd(&way[0], &way[1])).ok().filter(|_| self.is_lattice())?;
        let after = |count: usize| [0, 1].map(|side| &start[side] + &way[side] / strides * count);
        if !(1..strides).any(|count| visited.contains(&after(count))) {
            return None;
        }
        let spacing = self.interval.powi(2) / self.point(start).distance(self.point(&after(1)));
        Some(if way.iter().any(Int::is_zero) { spacing.min(SLIGHT_BULGE) } else { spacing })
    }
}
