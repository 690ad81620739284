//! Which statements native code leaves to the register form, since that may close them.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::plain::Plain;
use super::stretch::{Stretch, is_counted};
use crate::program::{Action, Called, Command, Procedure, Procedures};

/// The most rounds of a loop that the code runs if the register form might close it: of one with no
/// loop inside, with one level of loops inside, and so on. Past them, asking costs less.
const MOST_ROUNDS: [i64; 4] = [1024, 64, 4, 0];

/// A plain call that comes to more statements than this is left to the register form too.
const MOST_CALLED: u64 = 1 << 14;

/// Measures plain statements through their calls.
pub struct Sizes<'a> {
    procedures: &'a Procedures,
    /// By the address of a body.
    known: RefCell<FxHashMap<*const Command, Size>>,
    most_rounds: RefCell<FxHashMap<*const Command, Option<i64>>>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    /// With every call written out.
    statements: u64,
    /// The levels of loops. A term counts as one.
    levels: usize,
}

impl<'a> Sizes<'a> {
    pub fn new(procedures: &'a Procedures) -> Self {
        Sizes { procedures, known: RefCell::default(), most_rounds: RefCell::default() }
    }

    pub fn most_rounds(&self, owner: &Procedure, command: &Command) -> Option<i64> {
        if !is_counted(command) {
            // It is asked about the recursion of a `primrec` function.
            return Some(MOST_ROUNDS[0]);
        }
        *self.most_rounds.borrow_mut().entry(command).or_insert_with(|| {
            let plain = Plain::of(&Stretch::rounds(owner, command, false), self.procedures)?;
            let levels = self.of(&plain.procedure.body).levels;
            Some(MOST_ROUNDS[levels.min(MOST_ROUNDS.len()) - 1])
        })
    }

    pub fn is_too_large(&self, owner: &Procedure, command: &Command) -> bool {
        matches!(command.action, Action::Call { .. })
            && command.is_plain(&owner.types, self.procedures)
            && self.of(std::slice::from_ref(command)).statements > MOST_CALLED
    }

    fn of(&self, block: &[Command]) -> Size {
        block.iter().fold(Size::default(), |before, command| {
            let mut inside =
                command.blocks().map(|inner| self.of(inner)).fold(Size::default(), Size::then);
            match &command.action {
                Action::Call { callee, .. } => {
                    inside = self.of_callee(self.procedures.called(callee))
                }
                Action::Loop { .. } => inside.levels += 1,
                _ => {}
            }
            before.then(inside).then(Size { statements: 1, levels: 0 })
        })
    }

    fn of_callee(&self, called: Called) -> Size {
        let Called::Procedure(checked, _) = called else {
            return Size { statements: 1, levels: 1 };
        };
        let body = &checked.source.body;
        let known = self.known.borrow().get(&body.as_ptr()).copied();
        let size = known.unwrap_or_else(|| self.of(body));
        self.known.borrow_mut().insert(body.as_ptr(), size);
        size
    }
}

impl Size {
    fn then(self, next: Size) -> Size {
        let statements = self.statements.saturating_add(next.statements);
        Size { statements, levels: self.levels.max(next.levels) }
    }
}
