//! A block diagram with its labels, before it has any sizes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Heading;
use super::grid::{Grid, Place};
use super::shape::{self, Shape};
use crate::limits::{MAX_DRAWN_WIRES, MAX_TRACED_VALUES};
use crate::program::Program;
use crate::term::Int;
use crate::trace::{self, Control, Error, Event, Excess, Numerals, Part, Runner};

pub struct Diagram<'a> {
    parts: &'a [Part],
    pub shapes: &'a [Shape<'a>],
    pub wires: Wires,
    pub grid: Grid<'a>,
    /// By the number of the part.
    pub captions: FxHashMap<usize, Heading>,
    /// By segment: empty where the value is not known. Inside a loop, the longest that it takes.
    pub labels: Vec<String>,
    /// Lines of text below the diagram.
    pub legend: Vec<String>,
    /// The run, as the HTML page steps through it.
    pub moments: Vec<Moment>,
}

/// The wires that are drawn.
pub enum Wires {
    /// All those of the run. A procedure's parameters name the first ones.
    Run { count: usize, parameters: Vec<String> },
    /// A procedure's parameters, and then its local variables.
    Variables { names: Vec<String>, parameters: usize },
}

/// One step of a run, and the labels that it brings.
#[derive(Default)]
pub struct Moment {
    pub part: Option<usize>,
    pub text: String,
    /// Segments whose labels belong to an earlier round.
    pub cleared: Range<usize>,
    pub labels: Vec<Label>,
}

pub struct Label {
    pub segment: usize,
    pub text: String,
    pub changed: bool,
}

impl Wires {
    pub fn count(&self) -> usize {
        match self {
            Wires::Run { count, .. } => *count,
            Wires::Variables { names, .. } => names.len(),
        }
    }

    pub fn are_variables(&self) -> bool {
        matches!(self, Wires::Variables { .. })
    }

    /// The value of each at the start, given that of each wire of the run.
    fn initial<T>(&self, mut input: impl FnMut(usize) -> T, zero: impl Fn() -> T) -> Vec<T> {
        let is_local =
            |wire| matches!(self, Wires::Variables { parameters, .. } if wire >= *parameters);
        (0..self.count()).map(|wire| if is_local(wire) { zero() } else { input(wire) }).collect()
    }
}

impl<'a> Diagram<'a> {
    pub fn new(
        program: &Program,
        parts: &'a [Part],
        shapes: &'a [Shape],
        wires: Wires,
    ) -> Result<Diagram<'a>, Error> {
        if wires.count() > MAX_DRAWN_WIRES {
            return Err(Error::TooLarge(Excess::Wires));
        }
        let mut captions = FxHashMap::default();
        shape::visit(shapes, &mut |shape| {
            captions.insert(shape.part.id, Heading::of(program, &shape.part.stage.term));
        });
        let grid = Grid::new(shapes, wires.count());
        let labels = vec![String::new(); grid.segments];
        Ok(Diagram {
            parts,
            shapes,
            wires,
            grid,
            captions,
            labels,
            legend: vec![],
            moments: vec![],
        })
    }

    /// The names of the first wires, beside a row that starts at this column.
    pub fn names_at(&self, column: usize) -> Vec<String> {
        let names = match &self.wires {
            Wires::Run { .. } if column > 0 => return vec![],
            Wires::Run { parameters: names, .. } | Wires::Variables { names, .. } => names,
        };
        let mut labels = self.grid.gaps[column].iter().map(|&segment| &self.labels[segment]);
        if names.iter().all(|name| labels.next() == Some(name)) {
            return vec![];
        }
        names.iter().map(|name| format!("{name}:")).collect()
    }

    /// Labels the wires from a run. Only rounds that are stepped through label a loop's inside.
    pub fn label_with_values(
        &mut self,
        mut wires: Vec<Int>,
        rounds: usize,
        runner: &mut Runner,
    ) -> Result<(), Error> {
        let (mut numerals, mut count) = (Numerals::default(), 0);
        let mut latest = self.wires.initial(|wire| Some(wires[wire].clone()), || Some(Int::ZERO));
        self.start(latest.iter().map(|value| Some(numerals.write(value.as_ref()?))));
        trace::replay(self.parts, &mut wires, rounds, runner, &mut |event, part, _, wires| {
            // In a procedure's loop the variables have moved, so they are known only as its
            // statements have left them.
            if let (Event::Skipped { .. }, Some(port)) =
                (event, self.grid.ports.get(&Place::RoundStart(part.id)))
            {
                port.segments().for_each(|(tap, _)| {
                    drop(latest[tap.drawn].take_if(|_| self.wires.are_variables()))
                });
            }
            let Some((place, text)) = self.tell(event, part, rounds, wires, &mut numerals) else {
                return Ok(());
            };
            let port = self.grid.ports[&place].clone();
            let is_readable = port.shape.part.id == part.id;
            let labels = port.segments().filter_map(|(tap, segment)| {
                let known = &mut latest[tap.drawn];
                let changed = is_readable
                    && known
                        .replace(wires[tap.run].clone())
                        .is_some_and(|old| old != wires[tap.run]);
                Some(Label { segment, text: numerals.write(known.as_ref()?), changed })
            });
            let labels: Vec<Label> = labels.collect();
            count += labels.len() + 1;
            self.add(Moment { part: Some(port.shape.part.id), text, cleared: port.inside, labels });
            if count > MAX_TRACED_VALUES { Err(Error::TooLarge(Excess::Values)) } else { Ok(()) }
        })
    }

    /// Where an event shows in the diagram, if it does, and what the page calls it.
    fn tell(
        &self,
        event: &Event,
        part: &Part,
        rounds: usize,
        wires: &[Int],
        numerals: &mut Numerals,
    ) -> Option<(Place, String)> {
        let place = match event {
            Event::Done => Place::After(part.id),
            Event::Leave { section, .. } => Place::AfterBranch(part.id, *section),
            Event::Enter { round: Some(_), .. } | Event::Skipped { .. } if rounds > 0 => {
                Place::RoundStart(part.id)
            }
            _ => return None,
        };
        let shape = self.grid.ports.get(&place)?.shape;
        let (title, mut write) =
            (&self.captions[&shape.part.id].title, |value| numerals.write(value));
        let text = match event {
            Event::Enter { round: Some(round), .. } => {
                format!("round {} of {}", write(round), write(&wires[part.stage.first]))
            }
            Event::Skipped { from, to } => {
                format!("rounds {} to {} have run", write(from), write(to))
            }
            Event::Leave { section, ran } => {
                let branch =
                    shape.sections.iter().find(|drawn| drawn.source == (part.id, *section))?;
                format!("{}: {}", branch.caption, if *ran { "done" } else { "not taken" })
            }
            _ if shape.sections.is_empty() => title.clone(),
            _ => format!("{title}: done"),
        };
        Some((place, text))
    }

    /// The parts that symbolic evaluation takes whole, in the order in which they run.
    pub fn symbolic_parts(&self) -> Vec<&'a Part> {
        let (mut found, mut pending) = (vec![], Vec::from_iter(self.parts.iter().rev()));
        while let Some(part) = pending.pop() {
            match &part.sections[..] {
                [body]
                    if body.control == Control::Always
                        && !self.grid.ports.contains_key(&Place::After(part.id)) =>
                {
                    pending.extend(body.parts.iter().rev());
                }
                _ => found.push(part),
            }
        }
        found
    }

    /// `formula(count, wire)` is that of a wire of the run, after so many of the symbolic parts.
    pub fn label_with_formulas(&mut self, mut formula: impl FnMut(usize, usize) -> Option<String>) {
        let mut latest = self.wires.initial(|wire| formula(0, wire), || Some("0".to_owned()));
        self.start(latest.iter().cloned());
        for (index, part) in self.symbolic_parts().into_iter().enumerate() {
            let Some(port) = self.grid.ports.get(&Place::After(part.id)) else { continue };
            let labels = port.segments().map(|(tap, segment)| {
                let after = formula(index + 1, tap.run);
                let before = std::mem::replace(&mut latest[tap.drawn], after.clone());
                let changed = before.is_some() && after.is_some() && before != after;
                Label { segment, text: after.unwrap_or_default(), changed }
            });
            let text = self.captions[&part.id].title.clone();
            self.add(Moment { part: Some(part.id), text, cleared: 0..0, labels: labels.collect() });
        }
    }

    fn start(&mut self, texts: impl Iterator<Item = Option<String>>) {
        let labels = texts.enumerate().map(|(segment, text)| Label {
            segment,
            text: text.unwrap_or_default(),
            changed: false,
        });
        self.add(Moment {
            text: "start".to_owned(),
            labels: labels.collect(),
            ..Moment::default()
        });
    }

    fn add(&mut self, moment: Moment) {
        for Label { segment, text, .. } in &moment.labels {
            if text.len() > self.labels[*segment].len() {
                self.labels[*segment].clone_from(text);
            }
        }
        self.moments.push(moment);
    }
}
