//! Steps through a run in both directions. Going back runs the inverse: there is no log.

use super::{Control, Error, Procedure, Runner, Stage, top_stages};
use crate::term::{Int, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// What a step does at a stage that has a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    /// Runs or undoes all of it.
    Over,
    /// Enters it. With this stride each direction retraces the other exactly.
    Into,
}

/// A point between two stages of a run, and the wires there.
///
/// A move that fails leaves it at a point of the same run, so that stepping can go on.
pub struct Debugger {
    wires: Vec<Int>,
    /// The whole term first. Only that level ever stands at its end.
    levels: Vec<Level>,
    /// With it, moves end only before a statement.
    procedure: Option<Procedure>,
}

/// A body that has been stepped into.
#[derive(Clone, Debug)]
pub struct Level {
    pub control: Control,
    pub stages: Vec<Stage>,
    /// How many of the stages have run in this round.
    pub at: usize,
    /// Counted from 1. A body that is not a loop has one round.
    pub round: Int,
    pub rounds: Int,
}

impl Debugger {
    /// Stands before the first stage. There must be as many wires as the term's arity.
    pub fn new(
        term: &Term,
        procedure: Option<Procedure>,
        wires: Vec<Int>,
    ) -> Result<Debugger, Error> {
        let stages = top_stages(term)?;
        let top =
            Level { control: Control::Always, stages, at: 0, round: Int::ONE, rounds: Int::ONE };
        Ok(Debugger { wires, levels: vec![top], procedure })
    }

    pub fn wires(&self) -> &[Int] {
        &self.wires
    }

    pub fn procedure(&self) -> Option<&Procedure> {
        self.procedure.as_ref()
    }

    /// The variables whose wires are known here: between a procedure's outermost statements its
    /// parameters, and further in those that the next statement mentions.
    pub fn variables(&self) -> Option<Vec<(String, usize)>> {
        match self.procedure.as_ref()? {
            procedure if self.levels.len() == 1 => {
                Some(procedure.parameters().iter().cloned().zip(0..).collect())
            }
            _ => self.next_stage()?.variables(),
        }
    }

    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The stage that runs next, unless the run is over.
    pub fn next_stage(&self) -> Option<&Stage> {
        let level = self.levels.last()?;
        level.stages.get(level.at)
    }

    pub fn is_at_end(&self, direction: Direction) -> bool {
        let end = if direction == Direction::Forward { self.levels[0].stages.len() } else { 0 };
        self.levels.len() == 1 && self.levels[0].at == end
    }

    /// Moves by one stage or statement, unless the run ends here.
    pub fn step(
        &mut self,
        direction: Direction,
        stride: Stride,
        runner: &mut Runner,
    ) -> Result<(), Error> {
        if !self.is_at_end(direction) {
            self.advance(direction, stride, runner)?;
        }
        self.reach_statement(direction, stride, runner)
    }

    /// Goes to one end of the innermost body, and out of it.
    pub fn leave(&mut self, direction: Direction, runner: &mut Runner) -> Result<(), Error> {
        let is_boundary = |level: &Level| {
            self.procedure.is_none() || level.stages[level.at].statement().is_some()
        };
        let outer = &self.levels[..self.levels.len() - 1];
        self.leave_until(
            outer.iter().rposition(is_boundary).map_or(0, |index| index + 1),
            direction,
            runner,
        )?;
        self.reach_statement(direction, Stride::Over, runner)
    }

    /// Goes to one end of the run.
    pub fn finish(&mut self, direction: Direction, runner: &mut Runner) -> Result<(), Error> {
        self.leave_until(0, direction, runner)
    }

    /// The innermost loop that has been stepped into.
    pub fn innermost_loop(&self) -> Option<&Level> {
        self.levels.iter().rfind(|level| level.control == Control::Rounds)
    }

    /// Goes to the start of a round of the innermost loop, which must have such a round.
    pub fn seek_round(&mut self, round: Int, runner: &mut Runner) -> Result<(), Error> {
        let depth = self.levels.iter().rposition(|level| level.control == Control::Rounds);
        self.leave_until(depth.expect("a loop has been entered") + 1, Direction::Backward, runner)?;
        self.jump_to_round(round, runner)?;
        self.reach_statement(Direction::Forward, Stride::Over, runner)
    }

    /// Moves until no more than `depth` levels are left, or the run ends.
    fn leave_until(
        &mut self,
        depth: usize,
        direction: Direction,
        runner: &mut Runner,
    ) -> Result<(), Error> {
        while self.levels.len() > depth && !self.is_at_end(direction) {
            let level = self.level();
            let last =
                if direction == Direction::Forward { level.rounds.clone() } else { Int::ONE };
            if level.at == 0 && level.round != last {
                self.jump_to_round(last, runner)?;
            }
            self.advance(direction, Stride::Over, runner)?;
        }
        Ok(())
    }

    /// The innermost level must be a loop.
    fn jump_to_round(&mut self, round: Int, runner: &mut Runner) -> Result<(), Error> {
        while let Some(previous) = self.level().at.checked_sub(1) {
            let stage = self.level().stages[previous].clone();
            self.run(&stage.term.inv(), stage.first, runner)?;
            self.level().at = previous;
        }
        let count = &round - &self.level().round;
        let outer = &self.levels[self.levels.len() - 2];
        let mut wires = self.wires.clone();
        runner.run_rounds(&outer.stages[outer.at], count, &mut wires)?;
        self.wires = wires;
        self.level().round = round;
        Ok(())
    }

    /// In a procedure, passes what the compiler put between statements.
    fn reach_statement(
        &mut self,
        direction: Direction,
        stride: Stride,
        runner: &mut Runner,
    ) -> Result<(), Error> {
        while self.procedure.is_some()
            && !self.is_at_end(direction)
            && self.next_stage().is_some_and(|stage| stage.statement().is_none())
        {
            self.advance(direction, stride, runner)?;
        }
        Ok(())
    }

    fn advance(
        &mut self,
        direction: Direction,
        stride: Stride,
        runner: &mut Runner,
    ) -> Result<(), Error> {
        match direction {
            Direction::Forward => self.forward(stride, runner),
            Direction::Backward => self.backward(stride, runner),
        }
    }

    fn level(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the top level is never left")
    }

    fn forward(&mut self, stride: Stride, runner: &mut Runner) -> Result<(), Error> {
        let stage = self.next_stage().expect("the run is not over").clone();
        if let Some(level) = self.open(&stage, stride)? {
            self.levels.push(level);
            return Ok(());
        }
        self.run(&stage.term, stage.first, runner)?;
        loop {
            let is_top = self.levels.len() == 1;
            let level = self.level();
            level.at += 1;
            if level.at < level.stages.len() || is_top {
                return Ok(());
            }
            if level.round < level.rounds {
                (level.at, level.round) = (0, &level.round + 1);
                return Ok(());
            }
            self.levels.pop();
        }
    }

    fn backward(&mut self, stride: Stride, runner: &mut Runner) -> Result<(), Error> {
        let level = self.level();
        if level.at == 0 && level.round.is_one() {
            self.levels.pop();
            return Ok(());
        }
        let previous = level.at.checked_sub(1).unwrap_or(level.stages.len() - 1);
        let mut stage = level.stages[previous].clone();
        let mut entered = vec![];
        // A loop or a choice never changes its first wire, so that wire still says what it did.
        while let Some(inner) = self.open(&stage, stride)? {
            let at = inner.stages.len() - 1;
            stage = inner.stages[at].clone();
            entered.push(Level { at, round: inner.rounds.clone(), ..inner });
        }
        self.run(&stage.term.inv(), stage.first, runner)?;
        let level = self.level();
        if level.at == 0 {
            level.round -= 1;
        }
        level.at = previous;
        self.levels.append(&mut entered);
        Ok(())
    }

    /// The start of the body that a stage runs on these wires, if this stride enters one.
    fn open(&self, stage: &Stage, stride: Stride) -> Result<Option<Level>, Error> {
        let enters = match &self.procedure {
            Some(procedure) if !procedure.holds_statements(stage) => false,
            Some(_) if stage.statement().is_none() => true,
            _ => stride == Stride::Into,
        };
        if !enters {
            return Ok(None);
        }
        Ok(stage.bodies()?.into_iter().find_map(|(control, stages)| {
            let rounds = control.rounds(stage, &self.wires);
            (rounds > Int::ZERO).then_some(Level {
                control,
                stages,
                at: 0,
                round: Int::ONE,
                rounds,
            })
        }))
    }

    /// Changes nothing unless the whole term runs.
    fn run(&mut self, term: &Term, first: usize, runner: &mut Runner) -> Result<(), Error> {
        let mut wires = self.wires.clone();
        runner.run(term, first, &mut wires)?;
        self.wires = wires;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Direction::{Backward, Forward};
    use super::*;
    use crate::limits::Meter;
    use crate::program::Program;
    use crate::term::{ev, random};

    fn point(debugger: &Debugger) -> (Vec<Int>, Vec<(usize, Int)>) {
        let place = debugger.levels.iter().map(|level| (level.at, level.round.clone()));
        (debugger.wires.clone(), place.collect())
    }

    fn for_random_runs(mut check: impl FnMut(Debugger, Vec<Int>, &mut Runner)) {
        let (mut rng, program) = (fastrand::Rng::with_seed(5), Program::default());
        for _ in 0..300 {
            let term = random::term(&mut rng, 4, 3);
            let input = random::wires(&mut rng, 4, 3);
            let mut output = input.clone();
            ev(&term, &mut output);
            let mut runner = Runner::new(&program, Meter::default());
            check(Debugger::new(&term, None, input).unwrap(), output, &mut runner);
        }
    }

    #[test]
    fn stepping_back_retraces_every_step_into() {
        for_random_runs(|mut debugger, output, runner| {
            let mut points = vec![];
            while !debugger.is_at_end(Forward) {
                points.push(point(&debugger));
                debugger.step(Forward, Stride::Into, runner).unwrap();
            }
            assert_eq!(debugger.wires, output);
            while let Some(earlier) = points.pop() {
                debugger.step(Backward, Stride::Into, runner).unwrap();
                assert_eq!(point(&debugger), earlier);
            }
        });
    }

    #[test]
    fn any_mix_of_moves_stays_on_the_run() {
        let mut rng = fastrand::Rng::with_seed(6);
        for_random_runs(|mut debugger, output, runner| {
            let start = point(&debugger);
            for direction in [Forward, Backward] {
                for _ in 0..20 {
                    let way = if rng.usize(0..3) == 0 { Backward } else { Forward };
                    match (rng.usize(0..8), debugger.innermost_loop()) {
                        (0, _) => debugger.leave(way, runner),
                        (1, Some(level)) => debugger.seek_round(level.rounds.clone(), runner),
                        (2, _) => debugger.step(way, Stride::Over, runner),
                        _ => debugger.step(way, Stride::Into, runner),
                    }
                    .unwrap();
                }
                debugger.finish(direction, runner).unwrap();
                assert_eq!(&debugger.wires, if direction == Forward { &output } else { &start.0 });
            }
            assert_eq!(point(&debugger), start);
        });
    }

    #[test]
    fn a_stopped_step_changes_nothing() {
        let program = Program::default();
        let mut runner = Runner::new(&program, Meter::default());
        runner.meter.budget = 0;
        let mut debugger = Debugger::new(&Term::su(), None, vec![Int::ONE]).unwrap();
        let start = point(&debugger);
        assert!(debugger.step(Forward, Stride::Over, &mut runner).is_err());
        assert_eq!(point(&debugger), start);
    }
}
