//! A term, and the simplest ways to run it.

use std::fmt;

use super::{Diagnostic, Engine, Error, Int, Job, Limits, Program, Value};
use crate::limits::MAX_PRINTED_BYTES;
use crate::program::{self, Severity, counted};
use crate::syntax::print::{self, Style};
use crate::term;

/// A reversible primitive permutation, from [`Program::term`](crate::Program::term).
///
/// It is cheap to clone and to invert. Two terms are equal when they are the same tree, whatever
/// their parts are named. It displays as text that its program reads back, cut short past 30 MB.
#[derive(Clone)]
pub struct Term {
    pub(super) term: term::Term,
    /// As it was when the term was read: the names to print, and the theorems that speed up runs.
    pub(super) program: Program,
}

impl Term {
    /// How many wires it acts on. A procedure that has [no single term](Term::require_term) acts on
    /// none until it is [unfolded](Term::unfold).
    pub fn arity(&self) -> usize {
        self.built().arity()
    }

    /// The names of its first wires, if it is a procedure or the inverse of one. Any other wires of
    /// a procedure are ancillae, which must start at 0.
    pub fn parameters(&self) -> Option<&[String]> {
        self.term.parameters()
    }

    /// A warning, if a value other than 0 falls on an ancilla.
    pub fn warning_for(&self, values: &[Int]) -> Option<Diagnostic> {
        let parameters = self.parameters().filter(|_| !self.takes_values())?.len();
        let dirty = (parameters..values.len()).find(|&wire| !values[wire].is_zero())?;
        let mut warning = Diagnostic::new(format!(
            "this procedure has {}, and further values go to ancillae that it needs at 0",
            counted(parameters, "parameter")
        ));
        warning.inner.severity = Severity::Warning;
        (dirty < self.arity()).then_some(warning)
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
        let values = wires.into_iter().map(Into::into).collect();
        let job = Job::new(&self.program.host, limits);
        self.enter(|_| self.runner(Engine::Fast).run_every_wire(values, &job))
    }

    /// Runs a procedure on one value for each parameter, and gives them back as it leaves them.
    ///
    /// ```
    /// use rpp::{Program, Value};
    ///
    /// let mut program = Program::new();
    /// program.load_str("sums.rpp", "proc sums(a[]) { for i in 1..len a { a[i] += a[i - 1] } }")?;
    /// let sums = program.term("sums")?;
    /// let after = sums.run_values([Value::list([1, 2, 3])])?;
    /// assert_eq!(after, [Value::list([1, 3, 6])]);
    /// assert_eq!(sums.inverse().run_values(after)?, [Value::list([1, 2, 3])]);
    /// # Ok::<(), rpp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`run`](Term::run) and [`filled`](Term::filled).
    pub fn run_values(&self, values: impl IntoIterator<Item = Value>) -> Result<Vec<Value>, Error> {
        let values = values.into_iter().collect();
        let job = Job::new(&self.program.host, Limits::default());
        self.enter(|_| self.runner(Engine::Fast).run_values(values, &job))
    }

    /// The paper's `ev`, which counts every loop out step by step. It is total: on a list that is
    /// shorter than the arity, a constructor with too few wires does nothing. So does a procedure
    /// that has [no single term](Term::require_term).
    ///
    /// ```
    /// let mut wires = [rpp::Int::from(7)];
    /// rpp::Program::new().term("Su ;; Sw")?.ev(&mut wires);
    /// assert_eq!(wires, [8.into()]);
    /// # Ok::<(), rpp::Error>(())
    /// ```
    pub fn ev(&self, wires: &mut [Int]) {
        self.enter(|_| term::ev(&self.term, wires));
    }

    pub(super) fn enter<T: Send>(&self, work: impl FnOnce(&program::Program) -> T + Send) -> T {
        self.program.host.enter(|| work(&self.program.checked))
    }

    /// A procedure's term is built on first use, which may need a deep stack.
    fn built(&self) -> &term::Term {
        if self.term.is_unbuilt() {
            self.enter(|_| self.term.arity());
        }
        &self.term
    }

    /// The values, with zeros for its other wires.
    pub(super) fn padded(&self, mut values: Vec<Int>) -> Vec<Int> {
        values.resize(values.len().max(self.arity()), Int::ZERO);
        values
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.built() == other.built()
    }
}

impl Eq for Term {}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.enter(|program| {
            print::abridged_term(program, &self.term, Style::default(), MAX_PRINTED_BYTES)
        }))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Term({self})")
    }
}
