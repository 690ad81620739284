//! The commands of a Lean 3 file. Only those that bear on what a term or a lemma means have parts.

use super::{Binder, Definition, Formula, Name, Proposition, Term};
use crate::program::lean::Opened;
use crate::source::Span;

/// Lean has much that our grammar lacks, and that is no error. This is why a part was not read.
pub type Unread = String;

/// The precedence of an argument.
pub const APPLICATION: u32 = 1024;

pub enum Command<'a> {
    Import(Vec<Import<'a>>),
    /// A `namespace`, or with no name a `section`.
    Begin(Option<Name<'a>>),
    End,
    /// `open`, or `export`, which lasts.
    Open {
        opened: Vec<Opened>,
        lasts: bool,
    },
    Variables(Vec<Variables<'a>>),
    /// `include`, or `omit`.
    Include {
        names: Vec<Name<'a>>,
        include: bool,
    },
    Notation(Notation<'a>),
    /// `def` and its like. `signature` reaches from the name to the value or the first case.
    Definition {
        name: Declared<'a>,
        term: Result<Definition<'a>, Unread>,
        signature: Span,
        cases: Vec<Case<'a>>,
    },
    Lemma {
        name: Name<'a>,
        proposition: Result<Proposition<'a>, Unread>,
        signature: Span,
    },
    /// `inductive`, or a `structure` with its fields.
    Type {
        name: Declared<'a>,
        members: Vec<Name<'a>>,
    },
    /// Any other command, with the names that it may declare.
    Other {
        names: Vec<Declared<'a>>,
        signature: Span,
    },
}

/// `| subject wires := value` in a definition of `inv`, `arity` or `ev`. A part is here if it parses.
#[derive(Default)]
pub struct Case<'a> {
    pub subject: Option<Term<'a>>,
    pub wires: Option<Formula<'a>>,
    /// The value, as a term and as a formula.
    pub term: Option<Term<'a>>,
    pub formula: Option<Formula<'a>>,
}

pub struct Import<'a> {
    /// How many dots it starts with. One is the file's own folder.
    pub dots: usize,
    pub module: Name<'a>,
}

#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub name: Name<'a>,
    pub private: bool,
    pub protected: bool,
}

/// One bracket after `variables`.
pub struct Variables<'a> {
    /// It has no annotation if it is an instance, or if its type could not be parsed.
    pub binder: Binder<'a>,
    pub is_unread: bool,
    pub is_instance: bool,
    pub span: Span,
}

pub struct Notation<'a> {
    /// The first token that it introduces.
    pub token: &'a str,
    pub precedence: Precedence,
    /// The one name on its right side, if that is applied just to its operands, in their order.
    pub function: Option<Name<'a>>,
    /// It only sets a precedence.
    pub is_reservation: bool,
    pub is_local: bool,
}

#[derive(Clone, Copy)]
pub enum Precedence {
    Unstated,
    Stated(u32),
    Unread,
}
