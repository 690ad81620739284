//! The vertical layout, which every row of a diagram shares.

use rustc_hash::FxHashMap;

use super::Diagram;
use super::grid::slots;
use super::scene::Metrics;
use super::shape::Shape;

pub struct Heights {
    /// The `y` of each wire.
    pub wires: Vec<f64>,
    pub total: f64,
    /// How far each shape reaches above its first wire and below its last.
    reach: FxHashMap<usize, (f64, f64)>,
}

impl Heights {
    pub fn new(diagram: &Diagram, metrics: &Metrics) -> Heights {
        let wires = diagram.wires.count();
        let mut room = vec![metrics.pitch; wires + 1];
        (room[0], room[wires]) = (metrics.label_top, metrics.label_lift);
        let mut spacer = Spacer { diagram, metrics, room, reach: FxHashMap::default() };
        spacer.fit(diagram.shapes);
        let mut y = metrics.margin;
        let mut levels: Vec<f64> = vec![];
        for room in spacer.room {
            y += room;
            levels.push(y);
        }
        levels.pop();
        Heights { wires: levels, total: y + metrics.margin, reach: spacer.reach }
    }

    /// The `y` of a shape's top and bottom.
    pub fn extent(&self, shape: &Shape) -> (f64, f64) {
        let (wires, (above, below)) = (&shape.wires, self.reach[&shape.part.id]);
        (self.wires[wires.start] - above, self.wires[wires.end - 1] + below)
    }
}

struct Spacer<'a> {
    diagram: &'a Diagram<'a>,
    metrics: &'a Metrics,
    /// Above each wire, and below the last.
    room: Vec<f64>,
    reach: FxHashMap<usize, (f64, f64)>,
}

impl Spacer<'_> {
    fn fit(&mut self, shapes: &[Shape]) {
        let (Metrics { clearance, label_top, .. }, last) = (*self.metrics, self.room.len() - 1);
        for slot in slots(shapes) {
            let mut upper: Option<(usize, f64)> = None;
            for shape in slot {
                let (wires, (above, below)) = (&shape.wires, self.reach_of(shape));
                let taken = upper.filter(|(end, _)| *end == wires.start).map_or(0.0, |(_, y)| y);
                // A frame also passes over the labels of the wire below it.
                let labels = if shape.sections.is_empty() { 0.0 } else { label_top };
                let over = if wires.start == 0 { 0.0 } else { taken + clearance };
                let under = if wires.end == last { 0.0 } else { labels + clearance };
                self.room[wires.start] = self.room[wires.start].max(above + over);
                self.room[wires.end] = self.room[wires.end].max(below + under);
                upper = Some((wires.end, below));
            }
        }
    }

    fn reach_of(&mut self, shape: &Shape) -> (f64, f64) {
        let metrics = *self.metrics;
        let wires = shape.wires.clone();
        let mut reach = (metrics.overhang, metrics.overhang);
        if !shape.sections.is_empty() {
            let (mut above, mut below) = (metrics.label_lift, 0.0_f64);
            for section in &shape.sections {
                self.fit(&section.shapes);
                if self.diagram.labels_start_of(section, wires.start) {
                    above = above.max(metrics.label_top);
                }
                for inner in &section.shapes {
                    let (span, reach) = (&inner.wires, self.reach[&inner.part.id]);
                    if span.start == wires.start {
                        above = above.max(reach.0).max(metrics.label_top);
                    }
                    if span.end >= wires.end {
                        below = below.max(reach.1);
                    }
                }
            }
            if shape.sections.iter().any(|section| section.brackets.foot.is_some()) {
                below += metrics.foot_height;
            }
            reach = (above + metrics.caption_height, below + metrics.clearance);
        }
        self.reach.insert(shape.part.id, reach);
        reach
    }
}
