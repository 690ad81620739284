//! A run told as events on an outline.

use super::Direction::Forward;
use super::{Control, Error, Part, Runner, State, Subject, Visit};
use crate::term::Int;

/// What happens to a part during a run. Sections go by their indices, and rounds count from 1.
#[derive(Debug)]
pub enum Event {
    /// The part, which is open, is about to run.
    Open,
    /// A section is about to run. If it is the first of a round, that is given, with the number of
    /// rounds of a counted loop.
    Enter { section: usize, round: Option<(Int, Option<Int>)> },
    /// These rounds of a loop have run unseen.
    Skipped { section: usize, from: Int, to: Int },
    /// A section is behind, whether it ran or not.
    Leave { section: usize, ran: bool },
    /// The part has run, whether it is open or closed.
    Done,
}

/// Gets each event with its part, the number of parts around that, and the values.
pub type Observer<'a> = dyn FnMut(&Event, &Part, usize, &State) -> Result<(), Error> + 'a;

/// Runs an outline. Of each open loop only the first and the last `rounds` rounds are told.
pub fn replay(
    subject: &Subject,
    parts: &[Part],
    state: &mut State,
    rounds: usize,
    runner: &mut Runner,
    observer: &mut Observer,
) -> Result<(), Error> {
    Replay { subject, state, shown: rounds.into(), runner, observer }.parts(parts, 0)
}

struct Replay<'a, 'p, 'o> {
    subject: &'a Subject,
    state: &'a mut State,
    /// The rounds that are told at each end of a loop.
    shown: Int,
    runner: &'a mut Runner<'p>,
    observer: &'a mut Observer<'o>,
}

impl Replay<'_, '_, '_> {
    fn parts(&mut self, parts: &[Part], level: usize) -> Result<(), Error> {
        for part in parts {
            let unfolded = part.unfolded(self.runner.program, self.subject)?;
            let part = unfolded.as_ref().unwrap_or(part);
            if part.sections.is_empty() {
                self.state.run(&part.stage, Forward, self.runner)?;
            } else {
                self.open(part, level)?;
            }
            self.tell(Event::Done, part, level)?;
        }
        Ok(())
    }

    fn open(&mut self, part: &Part, level: usize) -> Result<(), Error> {
        self.tell(Event::Open, part, level)?;
        let (mut behind, mut ran) = (0, vec![false; part.sections.len()]);
        let mut next = self.state.enter(&part.stage, Forward, self.runner)?;
        while let Some(mut visit) = next {
            let section = section_of(part, visit.control);
            // The blocks of a `from` take turns, so the first is not behind when the second runs.
            while section > Some(behind) && visit.control != Control::Between {
                self.tell(Event::Leave { section: behind, ran: ran[behind] }, part, level)?;
                behind += 1;
            }
            if visit.control.starts_round() && visit.round == &self.shown + 1 {
                if self.shown.is_zero() {
                    ran[section.unwrap_or(0)] = true;
                    self.run_unseen(part, visit, level)?;
                    break;
                }
                self.skip_middle(part, &mut visit, level)?;
            }
            if let Some(section) = section {
                let is_first =
                    visit.control.starts_round() || visit.control.is_loop() && section == 0;
                let round = is_first.then(|| (visit.round.clone(), visit.rounds.clone()));
                ran[section] = true;
                self.tell(Event::Enter { section, round }, part, level)?;
                self.parts(&part.sections[section].parts, level + 1)?;
            }
            next = self.state.proceed(&part.stage, &visit, Forward, self.runner)?;
        }
        (behind..ran.len()).try_for_each(|section| {
            self.tell(Event::Leave { section, ran: ran[section] }, part, level)
        })
    }

    /// Goes on to the last rounds of a loop, or to those that lead to a broken promise.
    fn skip_middle(&mut self, part: &Part, visit: &mut Visit, level: usize) -> Result<(), Error> {
        let (from, section) = (visit.round.clone(), section_of(part, visit.control));
        let unseen = visit.rounds.as_ref().map(|rounds| rounds - &self.shown * 2);
        // Saying that one round is left out would take as much room as showing it.
        if unseen.as_ref().is_some_and(|unseen| *unseen <= Int::ONE) {
            return Ok(());
        }
        self.state.skip(&part.stage, visit, unseen.clone(), self.runner)?;
        if unseen != Some(&visit.round - &from) {
            // The last round of a `from` without a first block has nothing to show.
            let tail = &visit.round - &self.shown + u8::from(section.is_some());
            let back = if tail > &from + 1 { tail } else { from.clone() } - &visit.round;
            self.state.skip(&part.stage, visit, Some(back), self.runner)?;
        }
        if visit.round == from {
            return Ok(());
        }
        let (section, to) = (section.unwrap_or(0), &visit.round - 1);
        self.tell(Event::Skipped { section, from, to }, part, level)
    }

    /// Runs every round of a loop that has just been entered, and tells none.
    fn run_unseen(&mut self, part: &Part, mut visit: Visit, level: usize) -> Result<(), Error> {
        let section = section_of(part, visit.control);
        self.state.skip(&part.stage, &mut visit, None, self.runner)?;
        let to = &visit.round - u8::from(section.is_none());
        let mut next = Some(visit);
        while let Some(visit) = next {
            let sections = part.sections.iter().filter(|section| section.control == visit.control);
            for inner in sections.flat_map(|section| &section.parts) {
                self.state.run(&inner.stage, Forward, self.runner)?;
            }
            next = self.state.proceed(&part.stage, &visit, Forward, self.runner)?;
        }
        if to.is_zero() {
            return Ok(());
        }
        self.tell(Event::Skipped { section: section.unwrap_or(0), from: Int::ONE, to }, part, level)
    }

    fn tell(&mut self, event: Event, part: &Part, level: usize) -> Result<(), Error> {
        self.runner.meter.spend(self.state.work_to_read())?;
        (self.observer)(&event, part, level, self.state)
    }
}

fn section_of(part: &Part, control: Control) -> Option<usize> {
    part.sections.iter().position(|section| section.control == control)
}
