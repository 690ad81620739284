//! A term seen one level at a time, as a series of stages.

use std::cmp::Ordering;

use super::{Error, Excess};
use crate::limits::MAX_STAGES;
use crate::term::{Int, Note, Step, Term, View};

/// What is left when `;;` and `‖` are taken apart and identities are dropped: a name, a statement,
/// a loop, a choice or a base function. It has at least one wire.
#[derive(Clone, Debug)]
pub struct Stage {
    pub term: Term,
    /// Its first wire, counted from the first wire of the whole term.
    pub first: usize,
    /// The stages of one `‖` share a slot, and each `;;` leads to the next.
    pub slot: usize,
}

/// When the body of a stage runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// The body of a name or a statement.
    Always,
    /// The body of an `It`.
    Rounds,
    /// The branch of an `If` for a first wire that compares so with 0.
    Sign(Ordering),
}

/// The stages of a term, under its own name if it has one.
pub fn top_stages(term: &Term) -> Result<Vec<Stage>, Error> {
    match term.note() {
        // An encoding, `encode F`, is only another name for the construction inside it.
        Some((Note::Name(name), body)) if name.text.contains(' ') => top_stages(&body),
        Some((Note::Name(_), body)) => stages(&body, 0),
        _ => stages(term, 0),
    }
}

/// The stages of a term that starts at wire `first`, in an order in which they can run.
fn stages(term: &Term, first: usize) -> Result<Vec<Stage>, Error> {
    let mut splitter = Splitter { stages: vec![], visited: 0 };
    splitter.split(term, first, 0)?;
    Ok(splitter.stages)
}

struct Splitter {
    stages: Vec<Stage>,
    /// Identities count too: a shared graph can hold 2²⁰⁰ of them.
    visited: usize,
}

impl Splitter {
    /// Returns the first slot after the term.
    fn split(&mut self, term: &Term, mut first: usize, slot: usize) -> Result<usize, Error> {
        self.visited += 1;
        if self.visited > MAX_STAGES {
            return Err(Error::TooLarge(Excess::Stages));
        }
        match (term.note(), term.view()) {
            _ if term.arity() == 0 => Ok(slot),
            (Some((Note::Place(..), inner)), _) => self.split(&inner, first, slot),
            (None, View::Id(_)) => Ok(slot),
            (None, View::Co(mut parts)) => {
                parts.try_fold(slot, |slot, part| self.split(&part, first, slot))
            }
            (None, View::Pa(mut parts)) => parts.try_fold(slot, |end, part| {
                let after = self.split(&part, first, slot)?;
                first += part.arity();
                Ok(end.max(after))
            }),
            _ => {
                self.stages.push(Stage { term: term.clone(), first, slot });
                Ok(slot + 1)
            }
        }
    }
}

impl Stage {
    pub fn statement(&self) -> Option<&Step> {
        match self.term.note()? {
            (Note::Step(step), _) => Some(step),
            _ => None,
        }
    }

    /// A statement's variables in alphabetical order, with their wires counted from the first of the whole term.
    pub fn variables(&self) -> Option<Vec<(String, usize)>> {
        let variables = self.statement()?.variables.iter();
        let mut variables: Vec<_> =
            variables.map(|(name, wire)| (name.clone(), self.first + wire)).collect();
        variables.sort();
        Some(variables)
    }

    /// The stages one level down. A body that has none is left out.
    pub fn bodies(&self) -> Result<Vec<(Control, Vec<Stage>)>, Error> {
        let bodies = match (self.term.note(), self.term.view()) {
            (Some((Note::Promise(_), _)), _) => vec![],
            (Some((_, inner)), _) => vec![(Control::Always, inner)],
            (None, View::It(body)) => vec![(Control::Rounds, body)],
            (None, View::If(positive, zero, negative)) => vec![
                (Control::Sign(Ordering::Greater), positive),
                (Control::Sign(Ordering::Equal), zero),
                (Control::Sign(Ordering::Less), negative),
            ],
            _ => vec![],
        };
        let mut opened = vec![];
        for (control, body) in bodies {
            let inside = stages(&body, self.first + usize::from(control != Control::Always))?;
            if !inside.is_empty() {
                opened.push((control, inside));
            }
        }
        Ok(opened)
    }
}

impl Control {
    /// How often this body of the stage runs on these wires. A negative number means never.
    pub fn rounds(self, stage: &Stage, wires: &[Int]) -> Int {
        match self {
            Control::Always => Int::ONE,
            Control::Rounds => wires[stage.first].clone(),
            Control::Sign(sign) => Int::from(wires[stage.first].cmp(&Int::ZERO) == sign),
        }
    }

    /// As captions name it.
    pub fn keyword(self) -> Option<&'static str> {
        match self {
            Control::Always => None,
            Control::Rounds => Some("It"),
            Control::Sign(Ordering::Greater) => Some("If > 0"),
            Control::Sign(Ordering::Equal) => Some("If = 0"),
            Control::Sign(Ordering::Less) => Some("If < 0"),
        }
    }
}
