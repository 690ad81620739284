//! Procedures as the user writes them.

use std::sync::Arc;

use crate::algebra::{Condition, Expr};
use crate::source::{SharedMap, Span};
use crate::term::{Note, Term};

/// By the place of the name in the declaration, as in `Name::declared`.
pub type Procedures = SharedMap<Span, Arc<CheckedProcedure>>;

#[derive(Clone, Debug)]
pub struct Procedure {
    pub name: String,
    /// `Expr::Var` and the commands number these: the parameters, and then each local.
    pub variables: Vec<String>,
    /// How many of the variables are parameters.
    pub parameters: usize,
    pub body: Vec<Command>,
}

/// A procedure that has passed its static checks.
#[derive(Clone, Debug)]
pub struct CheckedProcedure {
    pub source: Procedure,
    /// For each parameter, whether a call may change it.
    pub changes: Vec<bool>,
}

/// One statement of a procedure.
#[derive(Clone, Debug)]
pub struct Command {
    pub span: Span,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// `x += e` or `x -= e`
    Update {
        target: usize,
        subtract: bool,
        value: Expr,
    },
    Negate(usize),
    Swap(usize, usize),
    /// `repeat`, or `for` if it is `signed`. Its `head` is the keyword and the count.
    Loop {
        signed: bool,
        count: Expr,
        head: Span,
        body: Vec<Command>,
    },
    If {
        entry: Test,
        then: Vec<Command>,
        otherwise: Vec<Command>,
        exit: Option<Test>,
    },
    /// Its `head` is the keyword and the names.
    Local {
        variables: Vec<usize>,
        head: Span,
        body: Vec<Command>,
    },
    With {
        setup: Vec<Command>,
        body: Vec<Command>,
    },
    /// `call`, or `uncall` if it runs `backwards`.
    Call {
        backwards: bool,
        callee: Callee,
        arguments: Vec<usize>,
    },
}

/// The condition after an `if` or a `fi`.
#[derive(Clone, Debug)]
pub struct Test {
    pub condition: Condition,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Callee {
    pub term: Term,
    /// As it was written.
    pub text: String,
}

impl Callee {
    /// The parameters, if it is a procedure or the inverse of one.
    pub fn parameters(&self) -> Option<&[String]> {
        match self.term.note()? {
            (Note::Name(name), _) => name.parameters.as_deref(),
            _ => None,
        }
    }
}
