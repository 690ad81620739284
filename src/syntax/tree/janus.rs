//! A Janus program as it is written.
//!
//! Its expressions are [`Formula`]s with Janus's own symbols. `{1, 2}` is a `List`, and `nil`,
//! `true` and `size(a)` are `Name`s, which no variable can be.

use super::{Clause, Formula, Name};
use crate::source::Span;

/// A procedure with an error of syntax is `None`.
pub type File<'a> = super::File<'a, Option<Procedure<'a>>>;

pub struct Procedure<'a> {
    pub name: Name<'a>,
    /// Its parameters, or the variables that `main` declares.
    pub variables: Vec<Variable<'a>>,
    /// Whether those are the globals of a program in the style of 1982. Its calls pass them all.
    pub is_classic: bool,
    pub body: Block<'a>,
}

/// `int x`, `int m[2][] = {…}` or `stack s = nil`
#[derive(Clone)]
pub struct Variable<'a> {
    pub is_stack: bool,
    pub name: Name<'a>,
    pub lengths: Vec<Option<Formula<'a>>>,
    pub value: Option<Formula<'a>>,
    pub span: Span,
}

pub type Block<'a> = Vec<Statement<'a>>;

pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

pub enum StatementKind<'a> {
    /// `+=`, `-=`, `^=` or `<=>`, between its two sides.
    Change(Formula<'a>, &'a str, Formula<'a>),
    Skip,
    Assert(Clause<'a>),
    Error(String),
    /// `if entry then first else second fi exit`
    If(Guarded<'a>),
    /// `from entry do first loop second until exit`
    From(Guarded<'a>),
    Iterate(Iterate<'a>),
    Local {
        start: Vec<Variable<'a>>,
        body: Block<'a>,
        end: Vec<Variable<'a>>,
    },
    Call {
        backwards: bool,
        callee: Name<'a>,
        arguments: Vec<Formula<'a>>,
    },
    /// `push`, or `pop` if it runs `backwards`.
    Push {
        backwards: bool,
        value: Formula<'a>,
        stack: Name<'a>,
    },
    /// `print`, or `printf` with its variables.
    Print(String, Vec<Name<'a>>),
    Show(Vec<Name<'a>>),
    /// `read x`, in the style of 1982.
    Read,
}

/// A block that is left out is empty.
pub struct Guarded<'a> {
    pub entry: Clause<'a>,
    pub first: Block<'a>,
    pub second: Block<'a>,
    pub exit: Clause<'a>,
}

/// `iterate int index = from by step to last body end`
pub struct Iterate<'a> {
    pub index: Name<'a>,
    pub from: Formula<'a>,
    pub step: Option<Formula<'a>>,
    pub last: Formula<'a>,
    /// Up to the body.
    pub head: Span,
    pub body: Block<'a>,
}

impl<'a> Statement<'a> {
    /// Calls `visit` on the name in each call, at every depth.
    pub fn each_callee(&self, visit: &mut dyn FnMut(Name<'a>)) {
        let blocks = match &self.kind {
            StatementKind::Call { callee, .. } => return visit(*callee),
            StatementKind::If(it) | StatementKind::From(it) => [&it.first[..], &it.second],
            StatementKind::Iterate(Iterate { body, .. }) | StatementKind::Local { body, .. } => {
                [body, &[][..]]
            }
            _ => return,
        };
        blocks.into_iter().flatten().for_each(|inner| inner.each_callee(visit));
    }
}
