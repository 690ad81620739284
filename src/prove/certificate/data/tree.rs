//! Data, before it is spelled for an assistant.

use std::borrow::Cow;

use crate::algebra::Int;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Tree {
    Number(Int),
    /// Coq has it in unary.
    Natural(usize),
    /// A constructor, with as much of its module as Coq needs, and its arguments.
    Node(Cow<'static, str>, Vec<Tree>),
    Pair(Box<[Tree; 2]>),
    List(Vec<Tree>),
    /// Nodes that each lack their last argument, which is the rest of the chain, and then its end.
    /// So a long proof makes no deep tree.
    Chain(Vec<Tree>, Box<Tree>),
    /// It is likely to come again.
    Shared(Box<Tree>),
    /// A numeral, or a list of them, with a type that Coq would not guess.
    Scoped(Box<Tree>, &'static str),
    /// Likewise for a list that may be empty.
    Typed(Box<Tree>, &'static str),
    /// A refutation within a proof about claims, where its constructors have other meanings.
    Refutation(Box<Tree>),
}

pub fn node(head: impl Into<Cow<'static, str>>, arguments: impl IntoIterator<Item = Tree>) -> Tree {
    Tree::Node(head.into(), arguments.into_iter().collect())
}

pub fn leaf(head: impl Into<Cow<'static, str>>) -> Tree {
    node(head, [])
}

pub fn number(value: usize) -> Tree {
    Tree::Number(value.into())
}

pub fn integer(value: &Int) -> Tree {
    Tree::Number(value.clone())
}

pub fn flag(value: bool) -> Tree {
    leaf(if value { "true" } else { "false" })
}

pub fn optional(value: Option<Tree>) -> Tree {
    node(if value.is_some() { "Some" } else { "None" }, value)
}

pub fn pair(first: Tree, second: Tree) -> Tree {
    Tree::Pair(Box::new([first, second]))
}

pub fn list(items: impl IntoIterator<Item = Tree>) -> Tree {
    Tree::List(items.into_iter().collect())
}

pub fn numbers(values: impl IntoIterator<Item = usize>) -> Tree {
    list(values.into_iter().map(number))
}

/// `link a (link b end)`.
pub fn chain(link: &'static str, items: impl IntoIterator<Item = Tree>, end: Tree) -> Tree {
    Tree::Chain(items.into_iter().map(|item| node(link, [item])).collect(), end.into())
}

impl Tree {
    pub fn shared(self) -> Tree {
        Tree::Shared(self.into())
    }

    pub fn scoped(self, scope: &'static str) -> Tree {
        Tree::Scoped(self.into(), scope)
    }
}
