//! Where a run of a procedure stands.
//!
//! Its stack is data, so that a deep recursion needs none of Rust's, a debugger can look at it, and
//! the engine can do some statements itself and hand the rest back.

use super::change::Variables;
use super::stop::{Ran, Stop};
use crate::algebra::{Int, Value};
use crate::limits::{Limit, Meter};
use crate::program::{Action, Command, Piece, Procedure, Procedures};
use crate::term::Term;

/// Is given each `Print` statement, with the variables of its procedure.
pub type Output<'a> = &'a mut dyn FnMut(&[Piece], &Procedure, &[Value]) -> Result<(), Limit>;

/// Runs a term on its wires as `ev` does, and stops at the promises in it.
pub type TermRunner<'a> = &'a mut dyn FnMut(&Term, &mut [Int], &mut Meter) -> Ran;

pub struct Run<'a> {
    pub procedures: &'a Procedures,
    /// As in [`Interpreter`](super::Interpreter).
    pub promises_in_terms: bool,
    pub output: Option<Output<'a>>,
    /// Stands in for `ev` where a statement calls a term.
    pub terms: Option<TermRunner<'a>>,
    /// The variables of every frame. One that is not in scope is 0.
    pub values: Vec<Value>,
    pub frames: Vec<Frame<'a>>,
    /// One for each block that has been entered and not left.
    pub cursors: Vec<Cursor<'a>>,
    /// For each cursor of a `repeat` or a `for`, the rounds that are left after the one at hand.
    pub rounds: Vec<Int>,
}

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub procedure: &'a Procedure,
    /// Where its variables start.
    pub base: usize,
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The statement whose block this is. The outermost block has none.
    pub owner: Option<&'a Command>,
    /// The direction of the owner.
    pub backwards: bool,
    pub part: Part,
    /// The statements that have not been begun, as they are written.
    pub rest: &'a [Command],
}

/// Which block of a statement is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Its only block, a callee's body, the `do` of a `with`, or the first block of `if` or `from`.
    Body,
    /// The same, against the statement's direction: for a negative count, or an inverted callee.
    Reversed,
    /// `else`, or the `loop` of a `from`.
    Second,
    Setup,
    Undo,
}

impl Cursor<'_> {
    /// The direction of the statements in the block.
    pub fn runs_backwards(&self) -> bool {
        match self.part {
            Part::Body | Part::Second => self.backwards,
            Part::Reversed => !self.backwards,
            Part::Setup => false,
            Part::Undo => true,
        }
    }
}

impl<'a> Run<'a> {
    /// Takes a value for each parameter.
    pub fn new(
        procedures: &'a Procedures,
        procedure: &'a Procedure,
        backwards: bool,
        arguments: &mut [Value],
    ) -> Run<'a> {
        let mut values: Vec<Value> = arguments.iter_mut().map(std::mem::take).collect();
        values.resize(procedure.variables.len(), Value::ZERO);
        Run {
            procedures,
            promises_in_terms: true,
            output: None,
            terms: None,
            values,
            frames: vec![Frame { procedure, base: 0 }],
            cursors: vec![Cursor {
                owner: None,
                backwards,
                part: Part::Body,
                rest: &procedure.body,
            }],
            rounds: Vec::new(),
        }
    }

    /// The parameters of a run that has ended.
    pub fn give_back(mut self, arguments: &mut [Value]) {
        arguments.swap_with_slice(&mut self.values[..arguments.len()]);
    }

    pub fn frame(&self) -> Frame<'a> {
        *self.frames.last().expect("the outermost frame stays")
    }

    pub(super) fn cursor(&mut self) -> &mut Cursor<'a> {
        self.cursors.last_mut().expect("the outermost cursor stays")
    }

    /// The statement that the next step begins, and its direction. There is none at a block's end.
    pub fn next(&self) -> Option<(&'a Command, bool)> {
        let cursor = self.cursors.last()?;
        let backwards = cursor.runs_backwards();
        Some((if backwards { cursor.rest.last()? } else { cursor.rest.first()? }, backwards))
    }

    /// Moves past the next statement without doing it.
    pub fn skip(&mut self) {
        let cursor = self.cursor();
        let last = cursor.rest.len() - 1;
        cursor.rest =
            if cursor.runs_backwards() { &cursor.rest[..last] } else { &cursor.rest[1..] };
    }

    /// Adds the calls that are under way to the report of a broken promise.
    pub fn with_calls(&self, mut stop: Stop) -> Stop {
        if let Stop::Broken(broken) = &mut stop {
            let owners = self.cursors.iter().rev().filter_map(|cursor| cursor.owner);
            let calls = owners.filter(|owner| matches!(owner.action, Action::Call { .. }));
            calls.for_each(|call| broken.called_from(call.span));
        }
        stop
    }

    /// Goes to the start of a block of a statement that has been begun. For a call, the callee's
    /// frame must be the last.
    pub fn open(&mut self, command: &'a Command, backwards: bool, part: Part) {
        let is_second = match command.action {
            Action::With { .. } => part == Part::Body,
            _ => part == Part::Second,
        };
        let rest = command.blocks().nth(is_second.into()).unwrap_or(&self.frame().procedure.body);
        self.cursors.push(Cursor { owner: Some(command), backwards, part, rest });
    }

    pub(super) fn variables<'v>(&'v mut self, meter: &'v mut Meter) -> Variables<'v> {
        let Frame { procedure, base } = self.frame();
        Variables { values: &mut self.values[base..], types: &procedure.types, meter }
    }
}
