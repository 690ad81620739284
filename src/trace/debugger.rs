//! Steps through a run in both directions. Going back runs the inverse: there is no log.

use super::Direction::{Backward, Forward};
use super::{Control, Direction, Error, Runner, Stage, State, Subject, Variable, Visit};
use crate::algebra::Value;
use crate::program::Program;
use crate::term::Int;

/// What a step does at a stage that has a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    /// Runs or undoes all of it.
    Over,
    /// Enters it. With this stride each direction retraces the other exactly.
    Into,
}

/// A point before a stage that the subject shows, or the end of the run, and the values there.
///
/// A move that fails leaves it at a point of the same run, so that stepping can go on. That may be
/// the end of a body, where a promise is about to break.
pub struct Debugger {
    pub subject: Subject,
    state: State,
    /// The whole subject first.
    levels: Vec<Level>,
}

/// A body that has been stepped into.
#[derive(Clone, Debug)]
pub struct Level {
    pub visit: Visit,
    pub stages: Vec<Stage>,
    /// How many of the stages have run in this visit.
    pub at: usize,
}

type Moved = Result<(), Error>;

impl Debugger {
    /// Stands before the first stage.
    pub fn new(program: &Program, subject: Subject, values: Vec<Value>) -> Result<Debugger, Error> {
        let stages = subject.stages(program)?;
        let top = Level { visit: Visit::once(Control::Always), stages, at: 0 };
        Ok(Debugger { state: subject.start(values), subject, levels: vec![top] })
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// In a procedure, the variables that are known here: all that are in scope, but inside a
    /// compiled statement only those that the next one mentions.
    pub fn variables(&self) -> Option<Vec<Variable>> {
        match self.subject.source() {
            Some(_) => Some(self.scope()),
            None if !self.subject.is_by_statement() => None,
            None if self.levels.len() == 1 => Some(self.subject.parameters()),
            None => self.next_stage()?.variables(),
        }
    }

    fn scope(&self) -> Vec<Variable> {
        let owners =
            self.levels[..self.levels.len() - 1].iter().map(|level| &level.stages[level.at]);
        let call = owners.clone().rposition(|stage| stage.owner().is_some());
        let mut scope = if call.is_none() { self.subject.parameters() } else { vec![] };
        for variable in owners.skip(call.unwrap_or(0)).flat_map(Stage::inner_variables) {
            scope.retain(|hidden| hidden.name != variable.name);
            scope.push(variable);
        }
        scope
    }

    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The stage that runs next, unless a body or the run is over.
    pub fn next_stage(&self) -> Option<&Stage> {
        let level = self.levels.last()?;
        level.stages.get(level.at)
    }

    /// The innermost stage that has been stepped into.
    pub fn entered(&self) -> Option<&Stage> {
        self.levels.iter().nth_back(1).map(|outer| &outer.stages[outer.at])
    }

    pub fn is_at_end(&self, direction: Direction) -> bool {
        self.levels.len() == 1 && self.levels[0].is_over(direction)
    }

    /// Moves by one stage or statement, unless the run ends here.
    pub fn step(&mut self, direction: Direction, stride: Stride, runner: &mut Runner) -> Moved {
        if !self.is_at_end(direction) {
            self.advance(direction, stride, runner)?;
        }
        self.reach_shown(direction, stride, runner)
    }

    /// Goes to one end of the innermost body, and out of it.
    pub fn leave(&mut self, direction: Direction, runner: &mut Runner) -> Moved {
        let outer = &self.levels[..self.levels.len() - 1];
        let shown = outer.iter().rposition(|level| self.subject.shows(&level.stages[level.at]));
        self.leave_until(shown.map_or(0, |index| index + 1), direction, runner)?;
        self.reach_shown(direction, Stride::Over, runner)
    }

    /// Goes to one end of the run.
    pub fn finish(&mut self, direction: Direction, runner: &mut Runner) -> Moved {
        self.leave_until(0, direction, runner)
    }

    /// The round of the innermost loop that has been stepped into.
    pub fn innermost_loop(&self) -> Option<&Visit> {
        self.levels.iter().map(|level| &level.visit).rfind(|visit| visit.control.is_loop())
    }

    /// Goes to the start of a round of the innermost loop, which a counted loop must have. If the
    /// run does not come to that round, it goes out of the loop or to the promise that breaks.
    pub fn seek_round(&mut self, round: &Int, runner: &mut Runner) -> Moved {
        let outside = self.levels.iter().rposition(|level| level.visit.control.is_loop());
        let outside = outside.expect("a loop has been entered");
        self.leave_until(outside + 1, Backward, runner)?;
        self.jump_to_round(Some(round), runner)?;
        if self.level().visit.round != *round {
            self.leave_until(outside, Forward, runner)?;
        }
        self.reach_stage(runner)?;
        self.reach_shown(Forward, Stride::Over, runner)
    }

    /// Moves until no more than `depth` levels are left, or the run ends.
    fn leave_until(&mut self, depth: usize, direction: Direction, runner: &mut Runner) -> Moved {
        let mut jumped_at = usize::MAX;
        while self.levels.len() > depth && !self.is_at_end(direction) {
            let (count, level) = (self.levels.len(), self.level());
            if level.visit.control.is_loop() && level.at == 0 && count != jumped_at {
                jumped_at = count;
                self.jump_to_round((direction == Backward).then_some(&Int::ONE), runner)?;
            }
            self.advance(direction, Stride::Over, runner)?;
            if self.levels.len() < count {
                jumped_at = usize::MAX;
            }
        }
        Ok(())
    }

    /// As [`State::skip`], from anywhere in the innermost level, which must be a loop's.
    fn jump_to_round(&mut self, round: Option<&Int>, runner: &mut Runner) -> Moved {
        while self.level().at > 0 || !self.level().visit.control.starts_round() {
            match self.level().at {
                0 => self.proceed(Backward, runner)?,
                _ => self.pass(Backward, runner)?,
            }
        }
        let [.., outer, level] = &mut self.levels[..] else { unreachable!("a loop is a stage") };
        let count = round.map(|round| round - &level.visit.round);
        Ok(self.state.skip(&outer.stages[outer.at], &mut level.visit, count, runner)?)
    }

    /// Passes what the compiler put between statements.
    fn reach_shown(&mut self, direction: Direction, stride: Stride, runner: &mut Runner) -> Moved {
        while !self.is_at_end(direction)
            && self.next_stage().is_some_and(|stage| !self.subject.shows(stage))
        {
            self.advance(direction, stride, runner)?;
        }
        Ok(())
    }

    /// Passes the ends of bodies.
    fn reach_stage(&mut self, runner: &mut Runner) -> Moved {
        while self.levels.len() > 1 && self.level().is_over(Forward) {
            self.proceed(Forward, runner)?;
        }
        Ok(())
    }

    fn advance(&mut self, direction: Direction, stride: Stride, runner: &mut Runner) -> Moved {
        if direction == Forward {
            if !self.level().is_over(Forward) && !self.enter(Forward, stride, runner)? {
                self.pass(Forward, runner)?;
            }
            return self.reach_stage(runner);
        }
        // The points of a run lie before its stages, so leaving a stage backwards arrives at one.
        loop {
            let count = self.levels.len();
            if self.level().is_over(Backward) {
                self.proceed(Backward, runner)?;
                if self.levels.len() < count {
                    return Ok(());
                }
            } else if !self.enter(Backward, stride, runner)? {
                return self.pass(Backward, runner);
            } else if self.levels.len() == count {
                return Ok(());
            }
        }
    }

    fn level(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the top level is never left")
    }

    /// Runs or undoes the adjacent stage whole.
    fn pass(&mut self, direction: Direction, runner: &mut Runner) -> Moved {
        let level = self.levels.last_mut().expect("the top level is never left");
        let adjacent = level.adjacent(direction);
        self.state.run(&level.stages[adjacent], direction, runner)?;
        level.at = adjacent + usize::from(direction == Forward);
        Ok(())
    }

    /// Goes into the adjacent stage if this stride does, and says whether it does. It comes out at
    /// the other side if no body runs.
    fn enter(
        &mut self,
        direction: Direction,
        stride: Stride,
        runner: &mut Runner,
    ) -> Result<bool, Error> {
        let level = self.levels.last_mut().expect("the top level is never left");
        let (adjacent, subject) = (level.adjacent(direction), &self.subject);
        let stage = &level.stages[adjacent];
        let enters = subject.may_open(stage) && (stride == Stride::Into || !subject.shows(stage));
        let bodies = if enters { stage.bodies(runner.program)? } else { vec![] };
        if bodies.is_empty() {
            return Ok(false);
        }
        let visit = self.state.enter(stage, direction, runner)?;
        level.at = adjacent + usize::from(direction == Forward && visit.is_none());
        self.levels.extend(visit.map(|visit| Level::new(visit, bodies, direction)));
        Ok(true)
    }

    /// Goes from the end of the innermost body to the next that runs, or out of its stage.
    fn proceed(&mut self, direction: Direction, runner: &mut Runner) -> Moved {
        let [.., outer, level] = &mut self.levels[..] else { unreachable!("a body has a stage") };
        let stage = &outer.stages[outer.at];
        match self.state.proceed(stage, &level.visit, direction, runner)? {
            Some(visit) if visit.control == level.visit.control => {
                let stages = std::mem::take(&mut level.stages);
                *level = Level::new(visit, vec![(level.visit.control, stages)], direction);
            }
            Some(visit) => *level = Level::new(visit, stage.bodies(runner.program)?, direction),
            None => {
                outer.at += usize::from(direction == Forward);
                self.levels.pop();
            }
        }
        Ok(())
    }
}

impl Level {
    /// At the end of the visited body that a run in this direction comes to first.
    fn new(visit: Visit, bodies: Vec<(Control, Vec<Stage>)>, direction: Direction) -> Level {
        let body = bodies.into_iter().find(|(control, _)| *control == visit.control);
        let stages = body.map(|(_, stages)| stages).unwrap_or_default();
        Level { visit, at: if direction == Forward { 0 } else { stages.len() }, stages }
    }

    fn is_over(&self, direction: Direction) -> bool {
        self.at == if direction == Forward { self.stages.len() } else { 0 }
    }

    fn adjacent(&self, direction: Direction) -> usize {
        self.at - usize::from(direction == Backward)
    }
}
