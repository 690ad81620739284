//! A `proc` as it is written.

use super::{Formula, Name, Term};
use crate::source::Span;

pub struct Procedure<'a> {
    pub parameters: Vec<Variable<'a>>,
    pub clauses: Vec<Clause<'a>>,
    pub body: Block<'a>,
}

/// What follows `proc f` where it has no parameters and no body: the clauses of an earlier procedure.
pub struct Annotation<'a> {
    pub clauses: Vec<Clause<'a>>,
    pub loops: Vec<LoopHints<'a>>,
}

/// `loop 2`, and its hints.
pub struct LoopHints<'a> {
    /// Counted from 1, in the order of the text.
    pub number: usize,
    pub head: Span,
    pub hints: Vec<Clause<'a>>,
}

/// `x`, `m[][8] : u16` or `s : stack`
pub struct Variable<'a> {
    pub name: Name<'a>,
    /// What stands in each pair of brackets.
    pub lengths: Vec<Option<Formula<'a>>>,
    pub sort: Option<Name<'a>>,
    pub span: Span,
}

/// A keyword and what follows it, as in `requires c`, `decreases e`, `if c` or `delocal e`.
pub struct Clause<'a> {
    pub keyword: &'a str,
    pub value: Formula<'a>,
    pub span: Span,
}

/// `x` or `m[i][j]`
pub struct Place<'a> {
    pub name: Name<'a>,
    pub indices: Vec<Formula<'a>>,
}

pub type Block<'a> = Vec<Statement<'a>>;

pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

/// A `head` reaches from the keyword to the hints, or else to the first block.
pub enum StatementKind<'a> {
    Update {
        target: Place<'a>,
        /// As in `+=`.
        symbol: &'a str,
        value: Formula<'a>,
        modulus: Option<Formula<'a>>,
    },
    Negate(Place<'a>),
    Swap(Place<'a>, Place<'a>),
    /// `push`, or `pop` if it runs `backwards`.
    Push {
        backwards: bool,
        place: Place<'a>,
        stack: Name<'a>,
    },
    Assert(Clause<'a>),
    Loop {
        signed: bool,
        count: Formula<'a>,
        head: Span,
        hints: Vec<Clause<'a>>,
        body: Block<'a>,
    },
    Range {
        index: Name<'a>,
        downwards: bool,
        bounds: [Formula<'a>; 2],
        head: Span,
        hints: Vec<Clause<'a>>,
        body: Block<'a>,
    },
    From {
        entry: Clause<'a>,
        hints: Vec<Clause<'a>>,
        first: Block<'a>,
        second: Block<'a>,
        exit: Clause<'a>,
    },
    If {
        entry: Clause<'a>,
        then: Block<'a>,
        otherwise: Block<'a>,
        exit: Option<Clause<'a>>,
    },
    Local {
        variables: Vec<Variable<'a>>,
        head: Span,
        body: Block<'a>,
    },
    /// `local variable = start { body } delocal end`
    Bind {
        variable: Variable<'a>,
        start: Clause<'a>,
        body: Block<'a>,
        end: Option<Clause<'a>>,
    },
    With {
        setup: Block<'a>,
        body: Block<'a>,
    },
    Call {
        backwards: bool,
        callee: Term<'a>,
        arguments: Vec<Place<'a>>,
    },
    /// The names in it, any of which it may have meant to declare, and its blocks.
    Broken {
        names: Vec<Name<'a>>,
        blocks: Vec<Block<'a>>,
    },
}
