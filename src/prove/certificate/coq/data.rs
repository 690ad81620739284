//! Data as Coq terms, with definitions for what is long or shared.

use rustc_hash::FxHashMap;

use super::spelling::integer;
use super::{Coq, list, sentence};
use crate::prove::certificate::data::Tree;
use crate::prove::certificate::written::Dialect;
use crate::prove::certificate::written::phrase::{Phrase, level};

/// Longer data gets a definition of its own, so that Coq's parser never goes deep.
const MAX_INLINE_BYTES: usize = 2_000;

/// The most items in the written part of a list.
pub const MAX_INLINE_ITEMS: usize = 100;

/// The level of `&`, which joins steps.
const THEN: u8 = 62;

#[derive(Default)]
pub struct Terms {
    /// The definitions that the terms so far refer to.
    pub text: String,
    shared: FxHashMap<String, Phrase>,
    /// Those of the module `Arithmetic`.
    refutations: Option<Box<Terms>>,
}

impl Terms {
    pub fn term(&mut self, tree: &Tree) -> Phrase {
        match tree {
            Tree::Number(value) => integer(value),
            Tree::Natural(value) => Coq.natural(*value),
            Tree::Node(head, parts) => {
                let node = Phrase::apply(head, parts.iter().map(|part| self.term(part)));
                self.shorten(node)
            }
            Tree::Pair(both) => Phrase::apply("pair", both.iter().map(|part| self.term(part))),
            Tree::List(items) => self.list(items, ""),
            Tree::Chain(links, end) => {
                let end = self.term(end);
                links.iter().rfold(end, |rest, link| self.link(link, rest))
            }
            Tree::Shared(inner) => {
                let inner = self.term(inner);
                self.share(inner)
            }
            Tree::Scoped(inner, scope) => match &**inner {
                Tree::List(items) => self.list(items, &format!("%{scope}")),
                numeral => Phrase::atom(format!("{}%{scope}", self.term(numeral))),
            },
            Tree::Typed(inner, sort) => Phrase::atom(format!("({} : {sort})", self.term(inner))),
            Tree::Refutation(steps) => {
                let module = self.refutations.get_or_insert_default();
                let steps = module.term(steps);
                Phrase::atom(format!("Arithmetic.{}", module.share(steps)))
            }
        }
    }

    /// As the argument of something.
    pub fn argument(&mut self, tree: &Tree) -> String {
        self.term(tree).at_most(level::ATOM)
    }

    /// The definitions, if the terms are those of `Logic/`. After it `Logic.Check` is imported, and
    /// numerals are in `N`.
    pub fn text_of_logic(&self) -> String {
        format!(
            "From RPP Require Logic.Check.\nLocal Open Scope N_scope.\n\n\
             Module Arithmetic.\nImport Logic.Refutation.\nLocal Open Scope N_scope.\n\
             Local Infix \"&\" := Then (at level 62, right associativity).\n{}End Arithmetic.\n\n\
             Import Logic.Check.\nLocal Open Scope N_scope.\n{}",
            self.refutations.as_ref().map_or("", |module| &module.text),
            self.text
        )
    }

    fn link(&mut self, link: &Tree, rest: Phrase) -> Phrase {
        let linked = match link {
            Tree::Node(head, step) if head == "Then" => self.term(&step[0]).right(THEN, "&", &rest),
            _ => Phrase::apply(&self.term(link).text, [rest]),
        };
        self.shorten(linked)
    }

    fn list(&mut self, items: &[Tree], scope: &str) -> Phrase {
        let items: Vec<Phrase> = items.iter().map(|item| self.term(item)).collect();
        let piece = |piece: &[Phrase]| Phrase::atom(format!("{}{scope}", list(piece.to_vec())));
        let mut pieces = items.chunks(MAX_INLINE_ITEMS).rev().map(piece);
        let last = pieces.next().unwrap_or_else(|| list([]));
        pieces.fold(last, |rest, piece| self.share(Phrase::apply("app", [piece, rest])))
    }

    fn shorten(&mut self, data: Phrase) -> Phrase {
        if data.text.len() > MAX_INLINE_BYTES { self.share(data) } else { data }
    }

    /// A constant for this data, which is defined on first use.
    fn share(&mut self, data: Phrase) -> Phrase {
        let name = format!("d{}", self.shared.len());
        let shared = self.shared.entry(data.to_string()).or_insert_with(|| {
            self.text += &sentence(&format!("Definition {name} := {data}"));
            Phrase::atom(name)
        });
        shared.clone()
    }
}
