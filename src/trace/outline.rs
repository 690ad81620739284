//! A term opened to a chosen depth, and a run told as events on that outline.

use super::{Control, Error, Excess, Procedure, Runner, Stage, top_stages};
use crate::limits::MAX_STAGES;
use crate::term::{Int, Term};

/// How far a term is opened. Its own name is always opened.
#[derive(Clone, Copy, Default)]
pub struct Opening<'a> {
    /// Each level opens the names, statements, loops and choices that the last one left closed.
    pub depth: usize,
    /// A term that is a single stage is opened for free, down to its first loop.
    pub lone_stage: bool,
    /// With it, only what holds statements is opened, and only statements count as levels.
    pub procedure: Option<&'a Procedure>,
}

#[derive(Debug)]
pub struct Part {
    pub stage: Stage,
    /// Parts are numbered from 0, each before those inside it.
    pub id: usize,
    /// Empty for a closed part.
    pub sections: Vec<Section>,
}

#[derive(Debug)]
pub struct Section {
    pub control: Control,
    pub parts: Vec<Part>,
}

pub fn outline(term: &Term, opening: Opening) -> Result<Vec<Part>, Error> {
    Outliner { count: 0 }.parts(top_stages(term)?, opening)
}

struct Outliner {
    count: usize,
}

impl Outliner {
    fn parts(&mut self, stages: Vec<Stage>, mut opening: Opening) -> Result<Vec<Part>, Error> {
        let shown = |stage: &&Stage| {
            stage.statement().is_some()
                || opening.procedure.is_none_or(|p| p.holds_statements(stage))
        };
        opening.lone_stage &= stages.iter().filter(shown).count() == 1;
        stages.into_iter().map(|stage| self.part(stage, opening)).collect()
    }

    fn part(&mut self, stage: Stage, opening: Opening) -> Result<Part, Error> {
        let id = self.count;
        self.count += 1;
        if self.count > MAX_STAGES {
            return Err(Error::TooLarge(Excess::Stages));
        }
        let mut sections = vec![];
        let is_free =
            opening.lone_stage || opening.procedure.is_some() && stage.statement().is_none();
        if let Some(depth) = opening.depth.checked_sub(usize::from(!is_free))
            && opening.procedure.is_none_or(|procedure| procedure.holds_statements(&stage))
        {
            for (control, stages) in stage.bodies()? {
                let lone_stage = opening.lone_stage && control == Control::Always;
                let parts = self.parts(stages, Opening { depth, lone_stage, ..opening })?;
                sections.push(Section { control, parts });
            }
        }
        Ok(Part { stage, id, sections })
    }
}

/// What happens to a part during a run.
#[derive(Debug)]
pub enum Event {
    /// The part, which is open, is about to run.
    Open,
    /// The section with this index is about to run; for a loop, in this round, counted from 1.
    Enter { section: usize, round: Option<Int> },
    /// These rounds of a loop have run unseen.
    Skipped { from: Int, to: Int },
    /// The section with this index is behind, whether it ran or not.
    Leave { section: usize, ran: bool },
    /// The part has run, whether it is open or closed.
    Done,
}

/// Gets each event with its part, the number of parts around that, and all the wires.
pub type Observer<'a> = dyn FnMut(&Event, &Part, usize, &[Int]) -> Result<(), Error> + 'a;

/// Runs an outline. Of each open loop only the first and the last `rounds` rounds are told.
pub fn replay(
    parts: &[Part],
    wires: &mut [Int],
    rounds: usize,
    runner: &mut Runner,
    observer: &mut Observer,
) -> Result<(), Error> {
    Replay { wires, rounds, runner, observer }.parts(parts, 0)
}

struct Replay<'a, 'p, 'o> {
    wires: &'a mut [Int],
    rounds: usize,
    runner: &'a mut Runner<'p>,
    observer: &'a mut Observer<'o>,
}

impl Replay<'_, '_, '_> {
    fn parts(&mut self, parts: &[Part], level: usize) -> Result<(), Error> {
        for part in parts {
            let Stage { term, first, .. } = &part.stage;
            if part.sections.is_empty() {
                self.runner.run(term, *first, self.wires)?;
            } else {
                (self.observer)(&Event::Open, part, level, self.wires)?;
            }
            for (index, section) in part.sections.iter().enumerate() {
                let ran = section.control.rounds(&part.stage, self.wires) > Int::ZERO;
                match section.control {
                    _ if !ran => {}
                    Control::Rounds => self.repeat(part, level)?,
                    _ => self.enter(part, index, None, level)?,
                }
                (self.observer)(&Event::Leave { section: index, ran }, part, level, self.wires)?;
            }
            (self.observer)(&Event::Done, part, level, self.wires)?;
        }
        Ok(())
    }

    fn enter(
        &mut self,
        part: &Part,
        section: usize,
        round: Option<Int>,
        level: usize,
    ) -> Result<(), Error> {
        (self.observer)(&Event::Enter { section, round }, part, level, self.wires)?;
        self.parts(&part.sections[section].parts, level + 1)
    }

    fn repeat(&mut self, part: &Part, level: usize) -> Result<(), Error> {
        let total = self.wires[part.stage.first].clone();
        let shown = Int::from(self.rounds);
        let unseen: Int = &total - &shown * 2;
        // Saying that one round is left out would take as much room as showing it.
        let skips = unseen > Int::from(self.rounds > 0);
        let mut done = Int::ZERO;
        while done < total {
            if skips && done == shown {
                self.runner.run_rounds(&part.stage, unseen.clone(), self.wires)?;
                done += &unseen;
                let skipped = Event::Skipped { from: &shown + 1, to: done.clone() };
                (self.observer)(&skipped, part, level, self.wires)?;
            } else {
                done += 1;
                self.enter(part, 0, Some(done.clone()), level)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Meter;
    use crate::program::Program;
    use crate::term::{ev, random};

    #[test]
    fn a_replay_ends_where_ev_does_at_every_depth() {
        let (mut rng, program) = (fastrand::Rng::with_seed(8), Program::default());
        for _ in 0..400 {
            let term = random::term(&mut rng, 4, 3);
            let mut wires = random::wires(&mut rng, 4, 5);
            let mut expected = wires.clone();
            ev(&term, &mut expected);
            let opening =
                Opening { depth: rng.usize(0..4), lone_stage: rng.bool(), procedure: None };
            let parts = outline(&term, opening).unwrap();
            let mut runner = Runner::new(&program, Meter::default());
            replay(&parts, &mut wires, rng.usize(0..3), &mut runner, &mut |_, _, _, _| Ok(()))
                .unwrap();
            assert_eq!(wires, expected, "{term:?}");
        }
    }

    #[test]
    fn a_shared_graph_of_identities_is_refused() {
        let doubled = (0..200).fold(Term::id(1), |term, _| Term::co([term.clone(), term]));
        let refusal = outline(&doubled, Opening::default());
        assert!(matches!(refusal, Err(Error::TooLarge(Excess::Stages))));
    }
}
