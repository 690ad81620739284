use std::fmt;
use std::sync::Arc;

use super::{Error, Limits};
use crate::engine::{Engine, Options};
use crate::limits::{MAX_PRINTED_BYTES, with_deep_stack};
use crate::program;
use crate::syntax::print::{self, Style};
use crate::term::{self, Int};

/// A reversible primitive permutation, from [`Program::term`](crate::Program::term).
///
/// It is cheap to clone and to invert. Two terms are equal when they are the same tree, whatever
/// their parts are named. It displays as text that its program reads back, cut short past 30 MB.
#[derive(Clone)]
pub struct Term {
    pub(super) term: term::Term,
    /// As it was when the term was read: the names to print, and the theorems that speed up runs.
    pub(super) program: Arc<program::Program>,
}

impl Term {
    /// How many wires it acts on.
    pub fn arity(&self) -> usize {
        self.term.arity()
    }

    /// The term that undoes this one.
    #[must_use]
    pub fn inverse(&self) -> Term {
        Term { term: self.term.inv(), program: self.program.clone() }
    }

    /// Runs it, and gives every wire. Missing wires start at 0, and extra ones pass through.
    ///
    /// # Errors
    /// If a number outgrows the default [`Limits`], or a procedure breaks a promise.
    pub fn run(&self, wires: impl IntoIterator<Item = impl Into<Int>>) -> Result<Vec<Int>, Error> {
        self.run_within(wires, Limits::default())
    }

    /// As [`run`](Term::run), with limits of your own.
    pub fn run_within(
        &self,
        wires: impl IntoIterator<Item = impl Into<Int>>,
        limits: Limits,
    ) -> Result<Vec<Int>, Error> {
        let mut wires: Vec<Int> = wires.into_iter().map(Into::into).collect();
        wires.resize(wires.len().max(self.arity()), Int::ZERO);
        let options = Options { check_promises: true, ..Options::default() };
        with_deep_stack(|| {
            Engine::new(&self.program, &self.term, options).run(&mut wires, &mut limits.meter())
        })
        .map_err(|stop| Error::stopped(&self.program.sources, stop))?;
        Ok(wires)
    }

    /// The paper's `ev`, which counts every loop out step by step. It is total: on a list that is
    /// shorter than the arity, a constructor with too few wires does nothing.
    ///
    /// ```
    /// let mut wires = [rpp::Int::from(7)];
    /// rpp::Program::new().term("Su ;; Sw")?.ev(&mut wires);
    /// assert_eq!(wires, [8.into()]);
    /// # Ok::<(), rpp::Error>(())
    /// ```
    pub fn ev(&self, wires: &mut [Int]) {
        with_deep_stack(|| term::ev(&self.term, wires));
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.term == other.term
    }
}

impl Eq for Term {}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let print =
            || print::abridged_term(&self.program, &self.term, Style::default(), MAX_PRINTED_BYTES);
        out.write_str(&with_deep_stack(print))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Term({self})")
    }
}
