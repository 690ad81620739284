//! A term or a procedure opened to a chosen depth.

use std::sync::Arc;

use super::{Control, Error, Excess, Stage, Statement, Subject};
use crate::limits::MAX_STAGES;
use crate::program::{CheckedProcedure, Program};

/// How far a subject is opened. Its own name is always opened.
#[derive(Clone, Copy, Debug, Default)]
pub struct Opening {
    /// Each level opens the names, statements, loops and choices that the last one left closed. Only
    /// those that the subject shows count.
    pub depth: usize,
    /// A term that is a single stage is opened for free, down to its first loop.
    pub lone_stage: bool,
    /// With it, only so many levels of calls are opened among statements, and none that recurses.
    pub calls: Option<usize>,
}

#[derive(Debug)]
pub struct Part {
    pub stage: Stage,
    /// Parts are numbered from 0, each before those inside it.
    pub id: usize,
    /// Empty for a closed part.
    pub sections: Vec<Section>,
    /// How far a recursive call is opened if a run comes to it. Most of them it never does.
    unfolds: Option<Opening>,
}

#[derive(Debug)]
pub struct Section {
    pub control: Control,
    pub parts: Vec<Part>,
}

pub fn outline(program: &Program, subject: &Subject, opening: Opening) -> Result<Vec<Part>, Error> {
    let callers = Vec::from_iter(subject.source().cloned());
    Outliner { program, subject, count: 0, callers }.parts(subject.stages(program)?, opening)
}

impl Part {
    /// A recursive call opened once more, with its parts numbered afresh.
    pub fn unfolded(&self, program: &Program, subject: &Subject) -> Result<Option<Part>, Error> {
        let mut outliner = Outliner { program, subject, count: 0, callers: vec![] };
        self.unfolds.map(|opening| outliner.part(self.stage.clone(), opening)).transpose()
    }
}

struct Outliner<'a> {
    program: &'a Program,
    subject: &'a Subject,
    count: usize,
    /// The procedures that are open around the present part.
    callers: Vec<Arc<CheckedProcedure>>,
}

impl Outliner<'_> {
    fn parts(&mut self, stages: Vec<Stage>, mut opening: Opening) -> Result<Vec<Part>, Error> {
        let matters = |stage: &&Stage| self.subject.shows(stage) || self.subject.may_open(stage);
        opening.lone_stage &= stages.iter().filter(matters).count() == 1;
        stages.into_iter().map(|stage| self.part(stage, opening)).collect()
    }

    fn part(&mut self, stage: Stage, opening: Opening) -> Result<Part, Error> {
        let mut part = Part { stage, id: self.count, sections: vec![], unfolds: None };
        self.count += 1;
        if self.count > MAX_STAGES {
            return Err(Error::TooLarge(Excess::Stages));
        }
        let is_free = opening.lone_stage || !self.subject.shows(&part.stage);
        let depth = opening.depth.checked_sub(usize::from(!is_free));
        let Some(depth) = depth.filter(|_| self.subject.may_open(&part.stage)) else {
            return Ok(part);
        };
        let (mut calls, outside) = (opening.calls, self.callers.len());
        if let Some(callee) = part.stage.statement().and_then(Statement::callee) {
            if calls == Some(0) || self.callers.iter().any(|caller| Arc::ptr_eq(caller, callee)) {
                part.unfolds = calls.is_none().then_some(Opening { lone_stage: false, ..opening });
                return Ok(part);
            }
            calls = calls.map(|calls| calls - 1);
            self.callers.push(callee.clone());
        }
        let bodies = part.stage.bodies(self.program)?;
        let lone_stage = opening.lone_stage && matches!(bodies[..], [(Control::Always, _)]);
        for (control, stages) in bodies {
            let parts = self.parts(stages, Opening { depth, lone_stage, calls })?;
            part.sections.push(Section { control, parts });
        }
        self.callers.truncate(outside);
        Ok(part)
    }
}
