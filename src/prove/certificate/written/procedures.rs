//! The definitions of plain procedures, in the notation of `Procedures/Notation` of the theories.
//!
//! Each must be what `Procedures/Source` computes from the same procedure as data.

use super::definitions::{Definitions, Key};
use super::dialect::{Language, Word};
use crate::program::Callee;
use crate::prove::contracts::callees;
use crate::source::Span;
use crate::term::Term;

impl Definitions<'_> {
    /// If the term is a procedure's, or its inverse, lets that be found by its place.
    pub fn know_procedure(&mut self, term: &Term) {
        if let Some(name) = term.procedure() {
            self.procedure_terms.insert(name.declared, term.inverted_if(term.is_inverted()));
        }
    }

    /// The identifier of the procedure that is declared there, which is defined on first use.
    pub fn procedure(&mut self, declared: Span) -> String {
        if let Some(identifier) = self.identifiers.get(&Key::Procedure(declared)) {
            return identifier.clone();
        }
        let procedure = &self.program.procedures[&declared].source;
        // The variables must not hide what the body names, so that is defined first.
        self.term(&self.procedure_terms[&declared].clone());
        for callee in callees(procedure) {
            self.know_procedure(&callee);
            drop(self.term(&callee));
            if let Some(name) = callee.procedure() {
                self.procedure(name.declared);
            }
        }
        let identifier = self.unused(&format!("{}_proc", procedure.name));
        let mut abbreviations = Vec::new();
        let text = self.spelled(Language::Plain, procedure, &[], &mut abbreviations);
        let signature = format!(": {}", self.word(Word::Procedure(Language::Plain), &[]));
        self.emit_spelled(Language::Plain, &identifier, &signature, &text, &abbreviations);
        self.identifiers.insert(Key::Procedure(declared), identifier.clone());
        identifier
    }
}

/// `call p⁻¹` of a procedure is `uncall p`.
pub fn is_uncall(backwards: bool, callee: &Callee) -> bool {
    backwards != (callee.plain().procedure().is_some() && callee.plain().is_inverted())
}
