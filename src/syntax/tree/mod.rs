//! What a text says, as it is written. No name is resolved, and every part has its place.
//!
//! Every text has a tree. A part that could not be parsed is a `Broken` node, and the parts around
//! it are whole.

pub mod janus;
pub mod lean;
mod procedure;
pub mod yarel;

pub use procedure::{
    Annotation, Block, Clause, LoopHints, Place, Procedure, Statement, StatementKind, Variable,
};
use rustc_hash::FxHashSet;

use super::lexer::Token;
use crate::algebra::Int;
use crate::program::Diagnostic;
use crate::source::Span;

/// `K` is the kind of declaration that the format has.
pub struct File<'a, K> {
    pub text: &'a str,
    pub declarations: Vec<Declaration<K>>,
    /// With the comments and white space, these make up the text.
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Span>,
    /// Errors of syntax, and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// Were one of these names a function, the text would read differently.
    pub doubtful: FxHashSet<&'a str>,
}

pub struct Declaration<K> {
    pub kind: K,
    /// From the keyword on.
    pub span: Span,
    /// Where its attributes and modifiers start, or else its keyword.
    pub start: u32,
    /// Whether no part of it is broken.
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A declaration of a `.rpp` file.
pub enum DeclarationKind<'a> {
    /// The path without its quotes, unless it is broken.
    Import(Option<Name<'a>>),
    Definition(Name<'a>, Definition<'a>),
    Procedure(Name<'a>, Procedure<'a>),
    Annotation(Name<'a>, Annotation<'a>),
    /// `primrec name := …` in Figure 11's form, which is written as a term is.
    Figure(Name<'a>, Term<'a>),
    Equations(Name<'a>, Vec<Equation<'a>>),
    Constant(Name<'a>, Formula<'a>),
    /// One `function`, or several that are joined by `and`.
    Functions(Vec<(Name<'a>, Vec<Equation<'a>>)>),
    Theorem(Name<'a>, Proposition<'a>, Vec<Hint<'a>>),
    /// With the name that it seems to declare.
    Broken(Option<Name<'a>>),
}

pub struct Definition<'a> {
    pub parameters: Vec<Name<'a>>,
    pub body: Term<'a>,
}

#[derive(Clone)]
pub struct Term<'a> {
    pub kind: TermKind<'a>,
    pub span: Span,
}

#[derive(Clone)]
pub enum TermKind<'a> {
    Series(Vec<Term<'a>>),
    Parallel(Vec<Term<'a>>),
    /// One item or more, side by side. Which are arguments of which depends on what the names mean:
    /// `If s[f] g h` has three arguments because `s` is a scheme.
    Row(Vec<Item<'a>>),
    Broken,
}

#[derive(Clone)]
pub struct Item<'a> {
    pub atom: Atom<'a>,
    /// How many `⁻¹` follow the atom.
    pub inverses: usize,
    pub span: Span,
}

#[derive(Clone)]
pub enum Atom<'a> {
    /// It may be qualified, as `sums.add` is.
    Name(Name<'a>),
    Number(&'a str),
    /// The opening bracket, which is `(`, `[` or `⌊`, and what stands between the commas.
    Group(&'a str, Vec<Term<'a>>),
}

/// An expression, a condition, a list, a claim or a type. A `(` may open any of them, so they are
/// parsed alike, and told apart when they are checked.
#[derive(Clone)]
pub struct Formula<'a> {
    pub kind: FormulaKind<'a>,
    pub parts: Vec<Formula<'a>>,
    /// With its parentheses, if it has any.
    pub span: Span,
    pub in_parentheses: bool,
    pub depth: usize,
}

#[derive(Clone)]
pub enum FormulaKind<'a> {
    Number(Int),
    /// A variable, or a function applied to the parts. It may start with `nat.`, `int.` or `list.`.
    Name(&'a str),
    /// `x.f a`, with the parts `x` and `a`.
    Field(&'a str),
    /// A prefix or infix symbol, in the paper's spelling.
    Symbol(&'a str),
    If,
    /// `[a, b]`
    List,
    /// `a :: b :: X`, where the last part is a list.
    Cons,
    /// `‹f› list`
    Run(Term<'a>),
    /// `f.arity`
    Arity(Term<'a>),
    /// Each variable, with its type if that is written.
    Exists(Vec<(Name<'a>, Option<Name<'a>>)>),
    /// `∑ i in a..b, e`, or the same with `∏`, `∀` or `∃`. The parts are `a`, `b` and `e`.
    Bounded(&'a str, Name<'a>),
    /// `a[i]`, with the parts `a` and `i`.
    Index,
    /// `(e : ℤ)`
    Typed(Name<'a>),
}

/// `(binders) : ∀ binders, claim`
pub struct Proposition<'a> {
    pub binders: Vec<Binder<'a>>,
    pub claim: Formula<'a>,
}

/// `n m : ℕ`, `X : list ℤ` or `h : n ≤ m`
#[derive(Clone)]
pub struct Binder<'a> {
    pub names: Vec<Name<'a>>,
    pub annotation: Option<Formula<'a>>,
}

pub enum Hint<'a> {
    Split(Formula<'a>),
    Use { lemma: Name<'a>, arguments: Option<Vec<Formula<'a>>>, span: Span },
    Induct(Name<'a>),
}

/// `f(x, n + 1) := value`
pub struct Equation<'a> {
    /// The left side.
    pub head: Span,
    pub patterns: Vec<Pattern<'a>>,
    pub value: Formula<'a>,
}

/// `n`, `0` or `n + 1`. `succ n` is the last of these.
pub struct Pattern<'a> {
    pub variable: Option<Name<'a>>,
    /// A literal, or the name of a constant.
    pub number: Option<Formula<'a>>,
    pub span: Span,
}

impl<'a, K> File<'a, K> {
    pub fn text_of(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    pub fn tokens_in(&self, span: Span) -> &[Token<'a>] {
        let before = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        &self.tokens[before(span.start)..before(span.end)]
    }

    /// The last doc comment between a declaration and the token before it.
    pub fn doc(&self, declaration: &Declaration<K>) -> Option<String> {
        let earlier = self.tokens.partition_point(|token| token.span.start < declaration.start);
        let gap = earlier.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
        let above = self.comments.partition_point(|comment| comment.start < declaration.start);
        let mut comments = self.comments[..above].iter().rev().take_while(|span| span.start >= gap);
        let doc = |&span: &Span| self.text_of(span).strip_prefix("/--")?.strip_suffix("-/");
        comments.find_map(doc).map(|doc| doc.trim().to_string())
    }
}

impl<'a> DeclarationKind<'a> {
    pub fn name(&self) -> Option<Name<'a>> {
        match self {
            DeclarationKind::Import(_) => None,
            DeclarationKind::Definition(name, _)
            | DeclarationKind::Procedure(name, _)
            | DeclarationKind::Annotation(name, _)
            | DeclarationKind::Figure(name, _)
            | DeclarationKind::Equations(name, _)
            | DeclarationKind::Constant(name, _)
            | DeclarationKind::Theorem(name, ..) => Some(*name),
            DeclarationKind::Functions(members) => Some(members[0].0),
            DeclarationKind::Broken(name) => *name,
        }
    }
}

impl<'a> Term<'a> {
    /// Its item, if it has just one and that is not inverted.
    pub fn alone(&self) -> Option<&Atom<'a>> {
        match &self.kind {
            TermKind::Row(items) if items.len() == 1 && items[0].inverses == 0 => {
                Some(&items[0].atom)
            }
            _ => None,
        }
    }

    /// Calls `visit` on each name in it, from left to right.
    pub fn each_name(&self, visit: &mut dyn FnMut(Name<'a>)) {
        match &self.kind {
            TermKind::Series(parts) | TermKind::Parallel(parts) => {
                parts.iter().for_each(|part| part.each_name(visit))
            }
            TermKind::Row(items) => items.iter().for_each(|item| item.each_name(visit)),
            TermKind::Broken => {}
        }
    }
}

impl<'a> Item<'a> {
    pub fn each_name(&self, visit: &mut dyn FnMut(Name<'a>)) {
        match &self.atom {
            Atom::Name(name) => visit(*name),
            Atom::Number(_) => {}
            Atom::Group(_, parts) => parts.iter().for_each(|part| part.each_name(visit)),
        }
    }
}

impl<'a> Formula<'a> {
    pub fn new(kind: FormulaKind<'a>, parts: Vec<Formula<'a>>, span: Span) -> Formula<'a> {
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        Formula { kind, parts, span, in_parentheses: false, depth }
    }

    /// Its text, if it is a name with no arguments.
    pub fn bare_name(&self) -> Option<&'a str> {
        match self.kind {
            FormulaKind::Name(name) if self.parts.is_empty() => Some(name),
            _ => None,
        }
    }

    /// Its outermost symbol, or the empty text.
    pub fn symbol(&self) -> &'a str {
        if let FormulaKind::Symbol(symbol) = self.kind { symbol } else { "" }
    }

    /// The first formula in this one, outermost first, that is `wanted`.
    pub fn find(&self, wanted: &dyn Fn(&Formula<'a>) -> bool) -> Option<&Formula<'a>> {
        if wanted(self) { Some(self) } else { self.parts.iter().find_map(|part| part.find(wanted)) }
    }
}
