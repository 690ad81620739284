//! A procedure's term is built on first use, and some procedures have no single one.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use super::{Name, Note, Shape, Term};
use crate::source::Span;

/// Why a procedure has no single term.
#[derive(Clone, Debug)]
pub enum Lack {
    /// It has one for each choice of fuel, and of lengths for these parameters. Each comes with the
    /// length that every dimension states.
    Choice { arrays: Vec<(String, Vec<Option<usize>>)>, unbounded: Option<(Unbounded, Span)> },
    /// The length of this local array is not known before the run.
    LocalLength(String, Span),
    /// The words that name the stated limit.
    TooLarge(String),
}

/// What needs fuel.
#[derive(Clone, Copy, Debug)]
pub enum Unbounded {
    Loop,
    Recursion,
}

type Build = dyn Fn(&Name) -> Result<Term, Lack> + Send + Sync + UnwindSafe + RefUnwindSafe;

pub(super) struct Deferred {
    pub name: Name,
    pub extent: usize,
    build: Box<Build>,
    built: OnceLock<(Term, Option<Lack>)>,
}

impl Deferred {
    /// With a lack, the term is a stand-in that acts on no wire.
    pub fn built(&self) -> &(Term, Option<Lack>) {
        self.built.get_or_init(|| match (self.build)(&self.name) {
            Ok(term) => (term, None),
            Err(lack) => (Term::id(0).noted(Note::Name(self.name.clone())), Some(lack)),
        })
    }
}

impl Term {
    /// What `build` gives, which must bear the name. It is called when something first asks for
    /// more of the term than its [name](Term::procedure), its [extent](Term::extent), its inverse
    /// or its `node_id`.
    pub fn deferred(
        name: Name,
        extent: usize,
        build: impl Fn(&Name) -> Result<Term, Lack> + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) -> Term {
        let deferred = Deferred { name, extent, build: Box::new(build), built: OnceLock::new() };
        Term::new(Shape::Deferred(Box::new(deferred)), vec![])
    }

    /// Stands for a procedure that has no single term.
    pub fn lacking(name: Name, lack: Lack) -> Term {
        let term = Term::deferred(name, 0, move |_| Err(lack.clone()));
        term.built();
        term
    }

    /// Whether this is a deferred term that nothing has looked into yet.
    pub fn is_unbuilt(&self) -> bool {
        matches!(&self.node.shape, Shape::Deferred(deferred) if deferred.built.get().is_none())
    }

    /// Why this is a procedure's name and no more. Such a term equals only itself, and must not be
    /// made part of another.
    pub fn lack(&self) -> Option<&Lack> {
        let Shape::Deferred(deferred) = &self.node.shape else { return None };
        deferred.built().1.as_ref()
    }

    /// As [`lack`](Term::lack), if that is known without building anything.
    pub fn known_lack(&self) -> Option<&Lack> {
        if self.is_unbuilt() { None } else { self.lack() }
    }
}
