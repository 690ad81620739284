//! A block diagram with its labels, before it has any sizes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Heading;
use super::grid::{Grid, Place};
use super::scene::{Face, Gauge};
use super::shape::{self, Section, Shape};
use super::statements::Wire;
use super::typeset;
use crate::algebra::Value;
use crate::limits::{MAX_DRAWN_WIRES, MAX_TRACED_VALUES};
use crate::program::Program;
use crate::trace::{self, Abridger, Error, Event, Excess, Numerals, Part, Runner, State, Subject};

/// The columns that the label of a list should fit in.
const LONGEST_LIST: usize = 30;

pub struct Diagram<'a> {
    subject: &'a Subject,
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
    Variables { wires: Vec<Wire>, parameters: usize },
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
            Wires::Variables { wires, .. } => wires.len(),
        }
    }

    pub fn are_variables(&self) -> bool {
        matches!(self, Wires::Variables { .. })
    }

    fn is_local(&self, wire: usize) -> bool {
        matches!(self, Wires::Variables { parameters, .. } if wire >= *parameters)
    }
}

impl<'a> Diagram<'a> {
    pub fn new(
        program: &Program,
        subject: &'a Subject,
        parts: &'a [Part],
        shapes: &'a [Shape],
        wires: Wires,
    ) -> Result<Diagram<'a>, Error> {
        if wires.count() > MAX_DRAWN_WIRES {
            return Err(Error::TooLarge(Excess::Wires));
        }
        let mut captions = FxHashMap::default();
        shape::visit(shapes, &mut |shape| {
            captions.insert(shape.part.id, Heading::of_stage(program, &shape.part.stage));
        });
        let grid = Grid::new(shapes, wires.count());
        let labels = vec![String::new(); grid.segments];
        Ok(Diagram {
            subject,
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
        let names: Vec<&String> = match &self.wires {
            Wires::Run { .. } if column > 0 => return vec![],
            Wires::Run { parameters, .. } => parameters.iter().collect(),
            Wires::Variables { wires, .. } => wires.iter().map(|wire| &wire.name).collect(),
        };
        let mut labels = self.grid.gaps[column].iter().map(|&segment| &self.labels[segment]);
        if names.iter().all(|&name| labels.next() == Some(name)) {
            return vec![];
        }
        names.iter().map(|name| format!("{name}:")).collect()
    }

    /// Whether a wire gets a label as it enters a frame.
    pub fn labels_start_of(&self, section: &Section, wire: usize) -> bool {
        let port = self.grid.ports.get(&Place::Start(section.source.0, section.source.1));
        let mut segments = port.into_iter().flat_map(|port| port.segments());
        segments.any(|(tap, segment)| tap.drawn == wire && !self.labels[segment].is_empty())
    }

    pub fn gauge(&self, wire: usize, segment: usize) -> Gauge {
        let is_unborn = segment == wire && self.wires.is_local(wire) && !self.locals_are_wires();
        match &self.wires {
            _ if is_unborn || self.grid.ended.contains(&segment) => Gauge::Idle,
            Wires::Variables { wires, .. } if wires[wire].is_list => Gauge::List,
            _ => Gauge::Number,
        }
    }

    /// In a term they are there from the start, and hold 0.
    fn locals_are_wires(&self) -> bool {
        self.subject.source().is_none()
    }

    /// What each wire holds at the start, given that of each wire of the run.
    fn initial<T: Clone>(
        &self,
        mut input: impl FnMut(usize) -> Option<T>,
        zero: T,
    ) -> Vec<Option<T>> {
        let local = self.locals_are_wires().then_some(zero);
        let value = |wire| if self.wires.is_local(wire) { local.clone() } else { input(wire) };
        (0..self.wires.count()).map(value).collect()
    }

    /// Labels the wires from a run. Only rounds that are stepped through label a loop's inside.
    pub fn label_with_values(
        &mut self,
        mut state: State,
        rounds: usize,
        runner: &mut Runner,
    ) -> Result<(), Error> {
        let (mut abridger, mut count) = (Abridger::new(false, LONGEST_LIST), 0);
        let mut latest = self.initial(|wire| Some(state.get(wire).into_owned()), Value::ZERO);
        self.start(latest.iter().map(|value| Some(abridger.show(value.as_ref()?, None).text)));
        let (subject, parts) = (self.subject, self.parts);
        trace::replay(subject, parts, &mut state, rounds, runner, &mut |event, part, _, state| {
            let Some(port) = place_of(event, part).and_then(|place| self.grid.ports.get(&place))
            else {
                return Ok(());
            };
            // Inside a compiled statement the variables have moved, so they are known only as the
            // statements in it have left them.
            let (shape, is_readable) = (port.shape, port.shape.part.id == part.id);
            let unknown = match event {
                Event::Skipped { .. } if !is_readable => &shape.taps[..],
                Event::Enter { round: None, .. } => &shape.inner_taps,
                _ => &[],
            };
            unknown.iter().for_each(|tap| latest[tap.drawn] = None);
            if rounds == 0 && matches!(event, Event::Skipped { .. }) {
                return Ok(());
            }
            let mut labels = vec![];
            for (tap, segment) in port.segments() {
                let known = &mut latest[tap.drawn];
                let before = is_readable.then(|| known.replace(state.get(tap.run).into_owned()));
                let Some(value) = known else { continue };
                let shown = abridger.show(value, before.flatten().as_ref());
                count += shown.size;
                labels.push(Label { segment, changed: shown.has_changed(), text: shown.text });
            }
            count += 1;
            let text = self.tell(event, part, shape, &mut abridger.numerals);
            self.add(Moment {
                part: Some(shape.part.id),
                text,
                cleared: port.inside.clone(),
                labels,
            });
            if count > MAX_TRACED_VALUES { Err(Error::TooLarge(Excess::Values)) } else { Ok(()) }
        })
    }

    /// What the page calls an event.
    fn tell(&self, event: &Event, part: &Part, shape: &Shape, numerals: &mut Numerals) -> String {
        let title = &self.captions[&shape.part.id].title;
        let head = |index: usize| {
            let section = shape.sections.iter().find(|drawn| drawn.source == (part.id, index));
            section.map_or(title, |section| &section.brackets.head)
        };
        match event {
            Event::Enter { round: Some((round, rounds)), .. } => {
                let of = rounds.as_ref().map(|rounds| format!(" of {}", numerals.write(rounds)));
                format!("round {}{}", numerals.write(round), of.unwrap_or_default())
            }
            Event::Enter { section, .. } => head(*section).clone(),
            Event::Skipped { from, to, .. } => {
                format!("rounds {} to {} have run", numerals.write(from), numerals.write(to))
            }
            Event::Leave { section, ran } => {
                format!("{}: {}", head(*section), if *ran { "done" } else { "not taken" })
            }
            _ if shape.sections.is_empty() => title.clone(),
            _ => format!("{title}: done"),
        }
    }

    /// The parts that symbolic evaluation takes whole, in the order in which they run.
    pub fn symbolic_parts(&self) -> Vec<&'a Part> {
        let (mut found, mut pending) = (vec![], Vec::from_iter(self.parts.iter().rev()));
        while let Some(part) = pending.pop() {
            let runs_once = part.sections.iter().all(|section| section.control.runs_once());
            if part.sections.is_empty()
                || !runs_once
                || self.grid.ports.contains_key(&Place::After(part.id))
            {
                found.push(part);
            } else {
                pending.extend(part.sections.iter().flat_map(|section| &section.parts).rev());
            }
        }
        found
    }

    /// `formula(count, wire)` is that of a wire of the run, after so many of the symbolic parts.
    pub fn label_with_formulas(&mut self, mut formula: impl FnMut(usize, usize) -> Option<String>) {
        let mut latest = self.initial(|wire| formula(0, wire), "0".to_owned());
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
        let width = |text: &str| typeset::measure(text, Face::Math);
        for Label { segment, text, .. } in &moment.labels {
            if width(text) > width(&self.labels[*segment]) {
                self.labels[*segment].clone_from(text);
            }
        }
        self.moments.push(moment);
    }
}

/// Where an event would show in the diagram.
fn place_of(event: &Event, part: &Part) -> Option<Place> {
    match *event {
        Event::Open => None,
        Event::Enter { section, .. } | Event::Skipped { section, .. } => {
            Some(Place::Start(part.id, section))
        }
        Event::Leave { section, .. } => Some(Place::AfterBranch(part.id, section)),
        Event::Done => Some(Place::After(part.id)),
    }
}
