//! The parts of a run that the engine may do in place of `exec`.

use std::slice;

use rustc_hash::FxHashSet;

use crate::algebra::{Expr, Int, Operator, Value};
use crate::procedure::{Part, Run};
use crate::program::{Action, Called, Command, Procedure, Procedures};

/// Statements that a run is about to do.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub procedure: &'a Procedure,
    /// The procedure's body, or one statement.
    pub block: &'a [Command],
    /// For a loop, it is that of its body.
    pub backwards: bool,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Body,
    Statement,
    /// The round that a loop has just opened, and all later ones.
    Rounds,
}

/// Tells stretches apart for as long as their program lives.
pub type Key = (usize, bool, Kind);

impl<'a> Stretch<'a> {
    /// The call or the round in which nothing has been done yet, if the run is at one.
    pub fn opened(run: &Run<'a>) -> Option<Stretch<'a>> {
        let (cursor, procedure) = (run.cursors.last()?, run.frame().procedure);
        let is_whole = |block: &[Command]| cursor.rest.len() == block.len();
        match cursor.owner.map(|owner| (owner, &owner.action)) {
            None | Some((_, Action::Call { .. })) => {
                let stretch = Stretch::body(procedure, cursor.runs_backwards());
                (is_whole(stretch.block) && !stretch.block.is_empty()).then_some(stretch)
            }
            Some((
                owner,
                Action::Loop { body, .. }
                | Action::Range { body, .. }
                | Action::From { first: body, .. },
            )) if cursor.part != Part::Second && is_whole(body) => {
                Some(Stretch::rounds(procedure, owner, cursor.runs_backwards()))
            }
            _ => None,
        }
    }

    pub fn body(procedure: &'a Procedure, backwards: bool) -> Self {
        Stretch { procedure, block: &procedure.body, backwards, kind: Kind::Body }
    }

    pub fn rounds(procedure: &'a Procedure, of: &'a Command, backwards: bool) -> Self {
        Stretch { procedure, block: slice::from_ref(of), backwards, kind: Kind::Rounds }
    }

    /// The next statement, if it may be long for a reason other than its loops and calls.
    pub fn next(run: &Run<'a>) -> Option<Stretch<'a>> {
        let (command, backwards) = run.next()?;
        let mut is_long = matches!(command.action, Action::With { .. });
        command.each_expression(&mut |expr| {
            is_long |= calls_primrec(expr) || matches!(expr, Expr::Bound(_));
        });
        let (procedure, block) = (run.frame().procedure, slice::from_ref(command));
        is_long.then_some(Stretch { procedure, block, backwards, kind: Kind::Statement })
    }

    pub fn key(&self) -> Key {
        (self.block.as_ptr() as usize, self.backwards, self.kind)
    }

    /// The loop, if these are its rounds.
    pub fn looped(&self) -> Option<&'a Command> {
        (self.kind == Kind::Rounds).then(|| &self.block[0])
    }

    /// How many rounds it has, if they are counted.
    pub fn count(&self, run: &Run) -> Option<Int> {
        run.rounds.last().filter(|_| self.looped().is_some_and(is_counted)).map(|left| left + 1)
    }

    /// The index of a `for … in`, and whether it falls.
    pub fn index(&self) -> Option<(usize, bool)> {
        let Action::Range { index, downwards, .. } = self.looped()?.action else { return None };
        Some((index, downwards != self.backwards))
    }

    /// Moves the run past the stretch, and changes no variable but a loop's index.
    pub fn pass(&self, run: &mut Run) {
        match self.kind {
            Kind::Body => run.cursors.last_mut().expect("the body has a cursor").rest = &[],
            Kind::Statement => run.skip(),
            Kind::Rounds => {
                run.cursors.pop();
                run.rounds.pop_if(|_| is_counted(&self.block[0]));
                if let Some((index, _)) = self.index() {
                    let base = run.frame().base;
                    run.values[base + index] = Value::ZERO;
                }
            }
        }
    }
}

pub fn is_counted(command: &Command) -> bool {
    matches!(command.action, Action::Loop { .. } | Action::Range { .. })
}

pub fn calls_primrec(expr: &Expr) -> bool {
    matches!(expr, Expr::Apply(Operator::Call(function), _) if function.is_primrec())
}

/// Calls `visit` on every statement, each before those inside it.
pub fn each_command<'a>(block: &'a [Command], visit: &mut dyn FnMut(&'a Command)) {
    for command in block {
        visit(command);
        command.blocks().for_each(|inner| each_command(inner, visit));
    }
}

/// Calls `visit` on every statement of the stretch and of the procedures that it may come to.
pub fn each_reachable<'a>(
    stretch: &Stretch<'a>,
    procedures: &'a Procedures,
    visit: &mut dyn FnMut(&'a Procedure, &'a Command),
) {
    let mut seen = FxHashSet::default();
    seen.extend((stretch.kind == Kind::Body).then_some(stretch.block.as_ptr()));
    let mut waiting = vec![(stretch.procedure, stretch.block)];
    while let Some((procedure, block)) = waiting.pop() {
        each_command(block, &mut |command| {
            visit(procedure, command);
            if let Action::Call { callee, .. } = &command.action
                && let Called::Procedure(checked, _) = procedures.called(callee)
                && seen.insert(checked.source.body.as_ptr())
            {
                waiting.push((&checked.source, &checked.source.body));
            }
        });
    }
}
