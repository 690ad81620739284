//! All that the assistants spell differently in a definition or a statement.

use super::phrase::Phrase;
use crate::algebra::{Fold, Int, Operator, Quantifier, Relation};

pub trait Dialect {
    fn signs(&self) -> &'static Signs;

    /// Whether an identifier can have this letter.
    fn knows_letter(&self, letter: char) -> bool;

    /// How a name is written, unless it is reserved.
    fn identifier(&self, name: &str) -> Option<String>;

    /// A form of a name that is no keyword, if names have one.
    fn quoted(&self, name: &str) -> Option<String>;

    fn name(&self, word: Word) -> Name;

    /// That of the type of lists with so many dimensions, if it has one.
    fn name_of_lists(&self, depth: usize) -> Option<Name>;

    fn decimal(&self, value: &Int) -> Phrase;

    /// A width, or the number of a wire.
    fn natural(&self, value: usize) -> Phrase;

    /// Makes sure that arithmetic on numerals alone is read in ℤ.
    fn in_integers(&self, numerals: Phrase) -> Phrase;

    /// The arity of a term, as an integer.
    fn arity(&self, term: Phrase, apply: &mut Apply) -> Phrase;

    /// It is not the call of a function.
    fn operator(&self, operator: &Operator, arguments: Vec<Phrase>, apply: &mut Apply) -> Phrase;

    fn fold(&self, fold: Fold, ranging: Ranging, apply: &mut Apply) -> Phrase;

    fn quantified(&self, quantifier: Quantifier, ranging: Ranging) -> Phrase;

    /// The relation in `promised`, within a procedure.
    fn promised(&self, relation: Relation) -> String;

    /// `rest` is the signature, `:=` and the body.
    fn definition(&self, identifier: &str, rest: &str) -> String;

    /// What goes before and after definitions that are written in the notation for procedures.
    fn notation(&self, language: Language, abbreviations: &[(String, String)]) -> [String; 2];

    fn list(&self, items: Vec<Phrase>) -> Phrase {
        let items: Vec<_> = items.into_iter().map(|item| item.text).collect();
        Phrase::atom(format!("[{}]", items.join(&format!("{} ", self.signs().between_items))))
    }
}

pub struct Signs {
    pub integers: &'static str,
    pub between_items: &'static str,
    /// The loosest level that needs no parentheses before `::`.
    pub before_cons: u8,
    pub minus: &'static str,
    pub for_all: &'static str,
    pub exists: &'static str,
    pub logic: Connectives,
    /// What ends `let x := e`.
    pub after_let: &'static str,
    /// Between the ends of a range in a procedure.
    pub up_to: &'static str,
    /// Whether the expressions of a plain procedure are those of statements.
    pub has_terms_in_procedures: bool,
    /// Whether a theorem's name always goes to the claim as the source means it. If not, a
    /// definition comes first, and then the form of the claim that is about terms.
    pub names_theorems_first: bool,
}

pub struct Connectives {
    pub and: &'static str,
    pub or: &'static str,
    pub implies: &'static str,
    pub not: &'static str,
    pub unequal: &'static str,
    pub at_most: &'static str,
    pub at_least: &'static str,
}

impl Signs {
    /// Those of the source.
    pub const USUAL: Connectives = Connectives {
        and: "∧",
        or: "∨",
        implies: "→",
        not: "¬",
        unequal: "≠",
        at_most: "≤",
        at_least: "≥",
    };
}

impl Connectives {
    pub fn relation(&self, relation: Relation) -> &'static str {
        match relation {
            Relation::Eq => "=",
            Relation::Ne => self.unequal,
            Relation::Lt => "<",
            Relation::Le => self.at_most,
            Relation::Gt => ">",
            Relation::Ge => self.at_least,
        }
    }
}

/// A name of the theory's, after the prefix that it needs where a name of the user's hides it.
#[derive(Clone, Copy)]
pub struct Name(pub &'static str, pub &'static str);

/// Applies a name of the theory's in the way that suits the place.
pub type Apply<'a> = dyn FnMut(Name, Vec<Phrase>) -> Phrase + 'a;

/// The parts of a sum, a product or a quantifier.
pub struct Ranging {
    pub index: String,
    pub from: Phrase,
    pub to: Phrase,
    pub body: Phrase,
}

/// Each has its own `exec`, and its own notation for procedures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Plain,
    Whole,
}

/// What definitions and statements need from the theory.
#[derive(Clone, Copy)]
pub enum Word {
    // Types
    Term,
    List,
    Value,
    Procedure(Language),
    // Terms and functions
    Rewire,
    Recurse,
    Recurrence,
    // Runs
    Exec,
    Unexec,
    Some,
    Agrees,
    Runs,
    RunsBack,
    Together,
    // Values
    Number,
    Numbers,
    Table,
    Rows,
    Items,
    Cell,
    Row,
    Len,
    // Claims
    True,
    False,
    Permutation,
    Is,
    Integer,
    Bits,
    OfLength,
    AnyLength,
}

impl Name {
    pub fn in_full(self) -> String {
        [self.0, self.1].concat()
    }
}

/// Its constructor in the theories.
pub fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "Equal",
        Relation::Ne => "Unequal",
        Relation::Lt => "Less",
        Relation::Le => "AtMost",
        Relation::Gt => "Greater",
        Relation::Ge => "AtLeast",
    }
}
