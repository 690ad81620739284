//! Compiles primitive recursive functions to terms.
//!
//! An encoding of `F` takes `z, args…, 0…` to `z + F(args), args…, 0…`. Each one is built once, and
//! comes with that claim and a lemma about its loop, which the prover checks like any others.

mod declare;
mod equations;
mod figures;
mod lemma;
mod meaning;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use declare::{alias, declare_equations, declare_form};
use rustc_hash::FxHashSet;

use crate::algebra::Function;
use crate::circuit::Operators;
use crate::program::{Encoding, Program, Written};
use crate::source::Span;
use crate::term::{Name, Note, Term, View};

/// A function in equations, which the paper's construction does not cover.
#[derive(Debug)]
pub struct NotAForm(pub Arc<Function>);

/// `encode F` or `encode_paper F`. New lemmas join the program's theorems.
pub fn encode(
    program: &mut Program,
    function: &Arc<Function>,
    encoding: Encoding,
) -> Result<Term, NotAForm> {
    let operators = Operators::of(&program.library);
    Encoder { program, operators: &operators, encoding }.encode(function)
}

/// `encode F`, which every function has.
pub fn encode_compact(program: &mut Program, function: &Arc<Function>) -> Term {
    encode(program, function, Encoding::Compact).expect("only the paper's encoding needs a form")
}

/// What to try when a term that is built with `encode_paper` reaches a limit.
pub fn advice(program: &Program, term: &Term) -> Option<&'static str> {
    let encodings = program.primrecs.encodings.iter();
    let paper = encodings.filter(|((_, encoding), _)| *encoding == Encoding::Paper);
    let paper: FxHashSet<_> = paper.flat_map(|(_, t)| [t.node_id(), t.inv().node_id()]).collect();
    let (mut pending, mut seen) = (vec![term.clone()], FxHashSet::default());
    while let Some(term) = pending.pop().filter(|_| !paper.is_empty()) {
        if paper.contains(&term.node_id()) {
            return Some(
                "the history of `encode_paper` doubles in length with every round; \
                 `encode` computes the same function with a compact one",
            );
        }
        match (term.note(), term.view()) {
            _ if !seen.insert(term.node_id()) => {}
            (Some((_, inner)), _) | (_, View::It(inner)) => pending.push(inner),
            (_, View::Co(parts) | View::Pa(parts)) => pending.extend(parts),
            (_, View::If(f, g, h)) => pending.extend([f, g, h]),
            _ => {}
        }
    }
    None
}

struct Encoder<'a> {
    program: &'a mut Program,
    operators: &'a Operators,
    encoding: Encoding,
}

impl Encoder<'_> {
    fn encode(&mut self, function: &Arc<Function>) -> Result<Term, NotAForm> {
        let key = (Arc::clone(function), self.encoding);
        if let Some(term) = self.program.primrecs.encodings.get(&key) {
            return Ok(term.clone());
        }
        let primrec = self.program.primrecs.functions[function].clone();
        let term = match &primrec.written {
            Written::Alias(target) => self.encode(target)?,
            Written::Form(form, _) => self.form(function, form, primrec.span)?,
            Written::Equations if self.encoding == Encoding::Paper => return Err(NotAForm(key.0)),
            Written::Equations => self.equations(function, primrec.span)?,
        };
        let name = format!("{} {}", self.encoding.keyword(), function.name);
        let term = named(term, &name, &[], primrec.span);
        if !matches!(primrec.written, Written::Alias(_)) {
            self.state(function, "natural", lemma::natural(function));
            self.state(function, "def", lemma::contract(function, &term));
        }
        self.program.primrecs.encodings.insert(key, term.clone());
        Ok(term)
    }

    /// Adds a lemma about a function's encoding.
    fn state(&mut self, function: &Function, topic: &str, lemma: lemma::FunctionClaim) {
        let name = format!("{}_{}_{topic}", self.encoding.keyword(), function.name);
        let span = self.program.primrecs.functions[function].span;
        self.program.theorems.push_back(Arc::new(lemma.theorem(name, span)));
    }
}

fn named(term: Term, text: &str, arguments: &[&Term], declared: Span) -> Term {
    let arguments = arguments.iter().map(|&argument| argument.clone()).collect();
    term.noted(Note::Name(Name { text: text.to_string(), declared, arguments, parameters: None }))
}
