//! The back ends: a term or a procedure as C, or as PISA assembly.

pub mod c;
pub mod pisa;
#[cfg(test)]
mod tests;

use std::fmt;

use rustc_hash::FxHashSet;

use crate::engine::form::{self, RegisterForm, Routine};
use crate::limits::{MAX_C_OPERATIONS, MAX_LOWERED_REGISTERS, MAX_PISA_CELLS, MAX_PISA_WIRES};
use crate::program::{Claim, Diagnostic, Origin, Program};
use crate::simplify::simplify_keeping;
use crate::term::Term;

/// The limit that keeps a term from being compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    COperations,
    CRegisters,
    PisaWires,
    PisaCells,
}

impl fmt::Display for TooLarge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (language, limit, unit) = match self {
            TooLarge::COperations => ("C", MAX_C_OPERATIONS, "operations"),
            TooLarge::CRegisters => {
                ("C", MAX_LOWERED_REGISTERS as usize, "operands in its calls and swaps")
            }
            TooLarge::PisaWires => ("PISA", MAX_PISA_WIRES, "wires"),
            TooLarge::PisaCells => ("PISA", MAX_PISA_CELLS, "cells"),
        };
        write!(out, "this term is too large: a {language} program may have at most {limit} {unit}")
    }
}

impl From<TooLarge> for Diagnostic {
    fn from(limit: TooLarge) -> Diagnostic {
        Diagnostic::unplaced_limit(limit.to_string())
    }
}

/// The form of a procedure's statements, or else of the simplified term.
fn lower(
    program: &Program,
    term: &Term,
    as_procedure: bool,
    small_words: bool,
) -> Option<RegisterForm> {
    let options = lowering_options(small_words);
    if as_procedure {
        RegisterForm::of_procedure(program, term, options)
    } else {
        RegisterForm::of_term(program, &prepare(program, term), options)
    }
}

fn lowering_options(small_words: bool) -> form::Options {
    form::Options { keep_promises: true, small_words }
}

/// Whether a routine is best written out at each use.
fn is_tiny(routine: &Routine) -> bool {
    routine.ops.len() <= 4 && routine.ops.iter().all(|op| op.calls().is_empty())
}

/// Simplifies all but the terms that the library has theorems about, which are shortcuts.
fn prepare(program: &Program, term: &Term) -> Term {
    let library = program.theorems.iter().filter(|theorem| theorem.origin == Origin::Library);
    let mut known = FxHashSet::default();
    for statement in library.filter_map(|theorem| theorem.statement.as_ref().ok()) {
        if let Claim::Run(run) = &statement.claim {
            known.insert(run.term.clone());
        }
    }
    simplify_keeping(term, &known)
}

/// A name in the letters that C and PISA take, which may leave nothing of it.
fn ascii_name(name: &str) -> String {
    let plain = |letter: char| match letter {
        '₀'..='₉' => char::from_digit(letter as u32 - '₀' as u32, 10),
        _ => letter.is_ascii_alphanumeric().then_some(letter),
    };
    let words = name.split(|letter| plain(letter).is_none()).filter(|word| !word.is_empty());
    let words = words.map(|word| word.chars().filter_map(plain).collect::<String>());
    words.collect::<Vec<_>>().join("_")
}
