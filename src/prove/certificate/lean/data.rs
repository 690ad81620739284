//! Data as the strings of `lean/RPP/Kernel/Data.lean`.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::prove::certificate::data::Tree;

/// A term, for a place where its type is known.
pub fn term(tree: &Tree) -> String {
    let mut tokens = Tokens::default();
    tokens.add(tree);
    format!("data% \"{}\"", tokens.text.trim_end())
}

/// `signature` is a name, a colon and a type.
pub fn define(signature: &str, tree: &Tree) -> String {
    format!("noncomputable def {signature} := {}", term(tree))
}

#[derive(Default)]
struct Tokens<'t> {
    text: String,
    labels: FxHashMap<&'t Tree, usize>,
}

impl<'t> Tokens<'t> {
    fn add(&mut self, tree: &'t Tree) {
        match tree {
            Tree::Number(value) => self.token(value),
            Tree::Natural(value) => self.token(value),
            Tree::Node(head, parts) => {
                self.token(head.rsplit_once('.').map_or(&**head, |(_, name)| name));
                parts.iter().for_each(|part| self.add(part));
            }
            Tree::Pair(both) => {
                self.token(',');
                both.iter().for_each(|part| self.add(part));
            }
            Tree::List(items) => {
                self.token('[');
                items.iter().for_each(|item| self.add(item));
                self.token(']');
            }
            Tree::Chain(links, end) => {
                // A link is no whole value, so it cannot have a label.
                links
                    .iter()
                    .for_each(|it| self.add(if let Tree::Shared(it) = it { it } else { it }));
                self.add(end);
            }
            Tree::Shared(inner) if let Some(&label) = self.labels.get(&**inner) => {
                self.token(format_args!("#{label}"));
            }
            Tree::Shared(inner) => {
                let label = self.labels.len();
                self.labels.insert(inner, label);
                self.token(format_args!("={label}"));
                self.add(inner);
            }
            Tree::Scoped(inner, _) | Tree::Typed(inner, _) | Tree::Refutation(inner) => {
                self.add(inner)
            }
        }
    }

    fn token(&mut self, token: impl std::fmt::Display) {
        write!(self.text, "{token} ").expect("a string takes any text");
    }
}
