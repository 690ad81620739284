//! What the lowering of one Janus procedure keeps track of.

use rustc_hash::FxHashMap;

use super::rounding::Rounding;
use crate::algebra::{Condition, Expr};
use crate::limits::{MAX_ERRORS, MAX_FORMULA_DEPTH};
use crate::program::{Action, Command, Diagnostic, Operand, Program, Target, Test, Type, abridged};
use crate::source::Span;
use crate::syntax::check::variables::Variables;
use crate::syntax::tree::Name;

/// An `Err` gives up on the nearest statement.
pub type Lowered<T = Vec<Command>> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
pub struct Surroundings<'s, 'a> {
    pub program: &'s Program,
    /// Of every procedure that is defined and may be called here. One with an error has none.
    pub targets: &'s FxHashMap<&'a str, Option<Target>>,
    pub rounding: &'s Rounding,
}

/// Arguments that are one variable, so that all but one are copies.
pub struct Shared {
    pub callee: Span,
    pub positions: Vec<usize>,
    /// For when the callee turns out to change one of them.
    pub error: Diagnostic,
}

pub struct Lowering<'s, 'a> {
    pub around: Surroundings<'s, 'a>,
    pub variables: Variables<'a>,
    pub shared: Vec<Shared>,
    pub diagnostics: Vec<Diagnostic>,
    errors: usize,
    depth: usize,
}

impl<'s, 'a> Lowering<'s, 'a> {
    pub fn new(around: Surroundings<'s, 'a>) -> Self {
        let (variables, shared, diagnostics) = Default::default();
        Lowering { around, variables, shared, diagnostics, errors: 0, depth: 0 }
    }

    pub fn accept<T>(&mut self, lowered: Lowered<T>) -> Option<T> {
        self.errors += usize::from(lowered.is_err());
        let has_room = self.errors <= MAX_ERRORS;
        lowered.map_err(|error| self.diagnostics.extend(has_room.then_some(error))).ok()
    }

    /// Lowers what will stand so many blocks deeper, and then ends the scope of its variables.
    pub fn inside(
        &mut self,
        levels: usize,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Lowered,
    ) -> Lowered {
        if self.depth + levels > MAX_FORMULA_DEPTH {
            return Err(Diagnostic::too_deep(span, MAX_FORMULA_DEPTH));
        }
        let outer = self.variables.len();
        self.depth += levels;
        let lowered = lower(self);
        self.depth -= levels;
        self.variables.truncate(outer);
        lowered
    }

    pub fn declare(&mut self, name: Name<'a>, holds: Type) -> usize {
        if self.variables.get(name.text).is_some() {
            let error = Diagnostic::error(name.span, format!("`{}` is declared twice", name.text));
            self.accept::<()>(Err(error.help("in Janus no variable may hide another")));
        }
        self.variables.declare(name.text, holds)
    }

    /// A variable that the program does not name.
    pub fn temporary(&mut self, role: &str, holds: Type) -> usize {
        self.variables.add(role.to_string(), holds)
    }

    pub fn variable(&self, name: Name) -> Lowered<usize> {
        self.variables.get(name.text).ok_or_else(|| {
            let message = format!("the variable `{}` is not declared", abridged(name.text));
            let known = self.variables.in_scope().filter(|_| self.errors < MAX_ERRORS);
            Diagnostic::error(name.span, message).suggest(name.text, known)
        })
    }

    pub fn expected(&self, what: &str, found: Span) -> Diagnostic {
        let text = abridged(self.around.program.sources.text(found));
        Diagnostic::error(found, format!("expected {what}, found `{text}`"))
    }
}

/// A promise with its own words.
pub fn promise(condition: Condition, span: Span, broken: String) -> Command {
    Command { span, action: Action::Assert(Test { condition, span }, Some(broken)) }
}

/// `local variable = start { body } delocal end`, all at one place.
pub fn bind(variable: usize, [start, end]: [Expr; 2], body: Vec<Command>, span: Span) -> Command {
    let [start, end] = [start, end].map(|value| Operand { value, span });
    Command { span, action: Action::Bind { variable, start, body, end } }
}
