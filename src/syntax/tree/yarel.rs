//! A Yarel module. It owns its names, since modules are read as others turn out to need them.

use crate::program::Diagnostic;
use crate::source::Span;

#[derive(Default)]
pub struct Module {
    pub name: String,
    /// The name `*` stands for all of a module's.
    pub imports: Vec<Reference>,
    /// Each `dcl`, with its arity.
    pub arities: Vec<Member<Arity>>,
    /// Each `def`.
    pub functions: Vec<Member<Term>>,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Member<T> {
    pub name: String,
    /// The place of the name.
    pub declared: Span,
    pub span: Span,
    pub value: T,
}

#[derive(Default)]
pub struct Arity {
    /// As Yarel counts, to which `0 int` is `int`.
    pub wires: usize,
    /// Of the numbers as they are written. A definition may have this arity too.
    pub sum: usize,
}

pub struct Reference {
    pub module: Option<String>,
    pub name: String,
    pub span: Span,
}

pub struct Term {
    pub kind: TermKind,
    pub parts: Vec<Term>,
    pub span: Span,
}

pub enum TermKind {
    Id,
    Inc,
    Dec,
    Neg,
    /// `/3 1 2/`
    Permutation(Vec<usize>),
    Call(Reference),
    Series,
    Parallel,
    Inverse,
    It,
    For,
    If,
    Broken,
}
