//! A block diagram with its labels, before it has any sizes.

use std::ops::Range;

use super::grid::{Bundle, Grid};
use super::{Heading, Labels};
use crate::limits::{MAX_BLOCKS, MAX_DRAWN_WIRES, MAX_TRACED_VALUES};
use crate::program::Program;
use crate::term::{Int, Term};
use crate::trace::{self, Control, Error, Event, Excess, Numerals, Part, Runner};

pub struct Diagram<'a> {
    pub parts: &'a [Part],
    pub grid: Grid<'a>,
    /// By the number of the part.
    pub captions: Vec<Heading>,
    /// By segment: empty where the value is not known. Inside a loop, the longest that it takes.
    pub labels: Vec<String>,
    /// Lines of text below the diagram.
    pub legend: Vec<String>,
    /// The run, as the HTML page steps through it.
    pub moments: Vec<Moment>,
    parameters: &'a [String],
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

/// How many wires to draw. A procedure whose statements are all closed keeps its ancillae to
/// itself, as in `rpp run`, and each statement is made to span just the variables that it mentions.
pub fn choose_wires(term: &Term, parts: &mut [Part], labels: &Labels) -> usize {
    let given = if let Labels::Values(inputs) = labels { inputs.len() } else { 0 };
    let parameters = trace::parameters(term).map_or(0, <[_]>::len);
    let span = |part: &Part| {
        let variables = part.stage.variables().filter(|_| part.sections.is_empty())?;
        let wires = variables.iter().map(|(_, wire)| *wire);
        Some(wires.clone().min().unwrap_or(0)..wires.max().unwrap_or(0) + 1)
    };
    let spans = parts.iter().map(|part| span(part).filter(|span| span.end <= parameters));
    match spans.collect::<Option<Vec<_>>>() {
        Some(spans) if parameters >= given.max(1) => {
            parts.iter_mut().zip(spans).for_each(|(part, span)| part.wires = span);
            parameters
        }
        _ => {
            let mut wires = term.arity().max(given).max(1);
            visit(parts, &mut |part| wires = wires.max(part.wires.end));
            wires
        }
    }
}

/// Calls `see` on every part, in the order of their numbers.
fn visit<'a>(parts: &'a [Part], see: &mut impl FnMut(&'a Part)) {
    for part in parts {
        see(part);
        part.sections.iter().for_each(|section| visit(&section.parts, see));
    }
}

impl<'a> Diagram<'a> {
    pub fn new(
        program: &Program,
        term: &'a Term,
        parts: &'a [Part],
        wires: usize,
    ) -> Result<Diagram<'a>, Error> {
        let mut all = vec![];
        visit(parts, &mut |part| all.push(part));
        if all.len() > MAX_BLOCKS {
            return Err(Error::TooLarge(Excess::Blocks));
        }
        if wires > MAX_DRAWN_WIRES {
            return Err(Error::TooLarge(Excess::Wires));
        }
        let grid = Grid::new(parts, wires);
        Ok(Diagram {
            parts,
            captions: all.iter().map(|part| Heading::of(program, &part.stage.term)).collect(),
            labels: vec![String::new(); grid.segments],
            legend: vec![],
            moments: vec![],
            parameters: trace::parameters(term).unwrap_or_default(),
            grid,
        })
    }

    pub fn wires(&self) -> usize {
        self.grid.gaps[0].len()
    }

    /// The variables to name beside a row that starts at this column, with their wires.
    pub fn names_at(&self, column: usize) -> Vec<(String, usize)> {
        // Between two statements of the procedure itself, each parameter is on its own wire.
        let is_outermost =
            self.grid.frames.iter().all(|frame| column <= frame.opens || frame.closes < column);
        let mut labels = self.grid.gaps[column].iter().map(|&segment| &self.labels[segment]);
        if !is_outermost || self.parameters.iter().all(|name| labels.next() == Some(name)) {
            return vec![];
        }
        self.parameters.iter().map(|name| format!("{name}:")).zip(0..).collect()
    }

    /// Labels the wires from a run. Only rounds that are stepped through label a loop's inside.
    pub fn label_with_values(
        &mut self,
        mut wires: Vec<Int>,
        rounds: usize,
        runner: &mut Runner,
    ) -> Result<(), Error> {
        // A part of no wires is drawn over one, which may lie past the term's last.
        wires.resize(wires.len().max(self.wires()), Int::ZERO);
        let mut numerals = Numerals::default();
        let mut latest = wires.clone();
        let mut count = 0;
        self.start(wires.iter().map(|value| Some(numerals.write(value))));
        trace::replay(self.parts, &mut wires, rounds, runner, &mut |event, part, _, wires| {
            let Some((bundle, text)) = self.tell(event, part, rounds, wires, &mut numerals) else {
                return Ok(());
            };
            let labels = bundle.pairs().map(|(wire, segment)| {
                let changed =
                    std::mem::replace(&mut latest[wire], wires[wire].clone()) != wires[wire];
                Label { segment, text: numerals.write(&wires[wire]), changed }
            });
            let labels: Vec<Label> = labels.collect();
            let is_round =
                matches!(event, Event::Skipped { .. } | Event::Enter { round: Some(_), .. });
            let cleared = if is_round { self.grid.ports[&part.id].inside.clone() } else { 0..0 };
            count += labels.len() + 1;
            self.add(Moment { part: Some(part.id), text, cleared, labels });
            if count > MAX_TRACED_VALUES { Err(Error::TooLarge(Excess::Values)) } else { Ok(()) }
        })
    }

    /// The segments that an event labels, and what the page calls it.
    fn tell(
        &self,
        event: &Event,
        part: &Part,
        rounds: usize,
        wires: &[Int],
        numerals: &mut Numerals,
    ) -> Option<(Bundle, String)> {
        let (ports, title) = (&self.grid.ports[&part.id], &self.captions[part.id].title);
        let mut write = |value| numerals.write(value);
        let control = &wires[part.stage.first];
        let keyword = |section: &usize| part.sections[*section].control.keyword();
        let (bundle, text) = match event {
            Event::Done if part.sections.is_empty() => (&ports.exits[0], title.clone()),
            Event::Enter { round: Some(round), .. } => {
                (&ports.entry, format!("round {} of {}", write(round), write(control)))
            }
            Event::Skipped { from, to } if rounds > 0 => {
                (&ports.entry, format!("rounds {} to {} have run", write(from), write(to)))
            }
            Event::Leave { section, ran } => {
                let outcome = if *ran { "done" } else { "not run" };
                let text = format!("{} on {}: {outcome}", keyword(section)?, write(control));
                (&ports.exits[*section], text)
            }
            _ => return None,
        };
        Some((bundle.clone(), text))
    }

    /// The parts that symbolic evaluation takes whole, in the order in which they run.
    pub fn symbolic_parts(&self) -> Vec<&'a Part> {
        fn collect<'a>(parts: &'a [Part], found: &mut Vec<&'a Part>) {
            for part in parts {
                if is_name(part) {
                    collect(&part.sections[0].parts, found)
                } else {
                    found.push(part)
                }
            }
        }
        let mut found = vec![];
        collect(self.parts, &mut found);
        found
    }

    /// Takes the wires before the first of the symbolic parts, and after each. Any may be missing.
    pub fn label_with_formulas(&mut self, states: &[Vec<Option<String>>]) {
        let formula = |state: usize, wire: usize| states.get(state)?.get(wire)?.clone();
        self.start((0..self.wires()).map(|wire| formula(0, wire)));
        for (index, part) in self.symbolic_parts().into_iter().enumerate() {
            let exit = self.grid.ports[&part.id].exits.last().expect("only a name has no exit");
            let labels = exit.pairs().map(|(wire, segment)| {
                let (before, after) = (formula(index, wire), formula(index + 1, wire));
                let changed = before.is_some() && after.is_some() && before != after;
                Label { segment, text: after.unwrap_or_default(), changed }
            });
            let text = self.captions[part.id].title.clone();
            self.add(Moment { part: Some(part.id), text, cleared: 0..0, labels: labels.collect() });
        }
    }

    fn start(&mut self, texts: impl Iterator<Item = Option<String>>) {
        let labels = texts.take(self.wires()).enumerate().map(|(segment, text)| Label {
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

/// Whether the part is an open name or statement, whose frame only groups what is inside.
fn is_name(part: &Part) -> bool {
    part.sections.first().is_some_and(|section| section.control == Control::Always)
}
