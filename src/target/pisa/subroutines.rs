//! Gives a label to whatever is called, and remembers what is still to be written.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::algebra::Function;
use crate::engine::form::RoutineId;
use crate::program::CheckedProcedure;
use crate::source::Span;
use crate::target::ascii_name;
use crate::term::{NodeId, Term};

/// What a subroutine runs. It serves for the inverse too.
#[derive(Clone)]
pub enum Source {
    /// One that is not plain, and the place of its name.
    Procedure(Arc<CheckedProcedure>, Span),
    Function(Arc<Function>),
    /// A term or a plain procedure, and how many wires it is given.
    Plain(Term, usize),
    /// A part of the register form that several places call.
    Shared(RoutineId),
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Declared(Span),
    Function(Arc<Function>),
    Node(NodeId),
    Routine(RoutineId),
}

#[derive(Clone)]
pub struct Subroutine {
    pub label: Rc<str>,
    pub name: String,
    pub source: Source,
}

#[derive(Default)]
pub struct Subroutines {
    /// It holds the terms, since a `NodeId` lasts only as long as its term.
    known: RefCell<FxHashMap<Key, Subroutine>>,
    waiting: RefCell<Vec<Subroutine>>,
}

impl Subroutines {
    pub fn label(&self, source: Source, name: Option<&str>) -> Rc<str> {
        let key = match &source {
            Source::Procedure(_, declared) => Key::Declared(*declared),
            Source::Function(function) => Key::Function(function.clone()),
            Source::Plain(term, _) if let Some(name) = term.procedure() => {
                Key::Declared(name.declared)
            }
            Source::Plain(term, _) => Key::Node(term.node_id()),
            Source::Shared(routine) => Key::Routine(*routine),
        };
        let mut known = self.known.borrow_mut();
        let number = known.len();
        let subroutine = known.entry(key).or_insert_with(|| {
            // PendVM reads only 15 letters of an operand, and `top.` may come before these.
            let label = format!("f{number}_{}", ascii_name(name.unwrap_or_default()));
            let label = format!("{label:.11}").trim_end_matches('_').into();
            let new = Subroutine { label, name: name.unwrap_or("A shared term").into(), source };
            self.waiting.borrow_mut().push(new.clone());
            new
        });
        subroutine.label.clone()
    }

    /// One that has been called, and has not been given out before.
    pub fn next(&self) -> Option<Subroutine> {
        self.waiting.borrow_mut().pop()
    }
}
