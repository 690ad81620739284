//! Certificates: a Coq project that states theorems about `ev` and `exec`, and replays
//! their proofs.
//!
//! `theories/Checker/` is the kernel again, as a Coq function that is proved sound. A certificate
//! gives it the proof object as data, so Coq searches for nothing. Nothing here is trusted but the
//! printing of definitions and statements, which a person can compare with the source.

mod agreement;
mod blocks;
mod data;
mod definitions;
mod graph;
mod names;
mod phrase;
mod procedures;
mod proofs;
mod statements;
mod steps;
#[cfg(test)]
mod tests;
mod theory;

use std::ops::Range;

use data::Data;
use definitions::{Definitions, Key};
use phrase::sentence;

use super::contracts::Mentions;
use super::kernel::Citation;
use super::{Proofs, lemmas};
use crate::program::Program;

/// The folders of a project, with their logical names in Coq.
pub const BASE: (&str, &str) = ("theories", "RPP");
pub const CERTIFICATES: (&str, &str) = ("certificates", "Certified");

/// Each list of files is in an order in which it compiles.
pub struct Project {
    /// The same for every program.
    pub base: Vec<File>,
    pub certificates: Vec<File>,
}

pub struct File {
    /// Within its folder.
    pub name: &'static str,
    pub text: String,
    /// The bytes that belong to each theorem.
    theorems: Vec<(Range<usize>, usize)>,
}

const IMPORTS: &str =
    "From RPP Require Import Rewiring Operators Library.\nFrom RPP Require Procedures.Notation.\n";

impl Project {
    pub fn new(program: &Program, proofs: &Proofs) -> Project {
        let mut definitions = Definitions::of_library(program);
        let base = theory::base(theory::library(&mut definitions));
        definitions.add_files();
        let theorems = theorems(&mut definitions, proofs);
        let header = "(** The terms, functions and procedures that Theorems.v speaks of. *)\n\n";
        let text = format!("{header}{IMPORTS}Local Open Scope bool_scope.\n{}", definitions.text);
        definitions.text.clear();
        let proofs = proofs::file(Data::new(definitions), proofs);
        Project { base, certificates: vec![File::new("Definitions.v", text), proofs, theorems] }
    }

    /// Every file, by its path in the project.
    pub fn files(&self) -> impl Iterator<Item = (String, &str)> {
        let folders = [(BASE.0, &self.base), (CERTIFICATES.0, &self.certificates)];
        folders.into_iter().flat_map(|(folder, files)| {
            files.iter().map(move |file| (format!("{folder}/{}", file.name), file.text.as_str()))
        })
    }

    /// The text of `_CoqProject`.
    pub fn listing(&self) -> String {
        let folders = [BASE, CERTIFICATES].map(|(folder, name)| format!("-Q {folder} {name}\n"));
        folders.into_iter().chain(self.files().map(|(path, _)| path + "\n")).collect()
    }
}

impl File {
    fn new(name: &'static str, text: String) -> File {
        File { name, text, theorems: Vec::new() }
    }

    fn add_theorem(&mut self, theorem: usize, text: &str) {
        self.theorems.push((self.text.len()..self.text.len() + text.len(), theorem));
        self.text += text;
    }

    /// The theorem that a line belongs to. Lines count from 1.
    pub fn theorem_at(&self, line: usize) -> Option<usize> {
        let before = self.text.split_inclusive('\n').take(line.checked_sub(1)?);
        let offset: usize = before.map(str::len).sum();
        self.theorems.iter().find(|(bytes, _)| bytes.contains(&offset)).map(|&(_, index)| index)
    }
}

fn theorems(definitions: &mut Definitions, proofs: &Proofs) -> File {
    let header = format!(
        "(** Each theorem as its source states it. A natural parameter [n] is an integer with\n    \
         [0 <= n], and a closed list is filled with zeros up to the term's arity. A theorem about\n    \
         procedures is [NAME_exec], and [NAME] says the same of their terms. *)\n\n\
         {IMPORTS}From Certified Require Import Definitions.\n\
         From Certified Require Proofs.\nLocal Open Scope bool_scope.\n"
    );
    let (mut file, program) = (File::new("Theorems.v", header), definitions.program);
    let mut mentions = Mentions::new(program);
    for (&citation, proved) in proofs {
        let Citation::Theorem(index, form) = citation else { continue };
        for term in mentions.new_in(index) {
            file.add_theorem(index, &definitions.agreement(&term));
        }
        let theorem = &program.theorems[index];
        let statement = definitions.statement(proved.statement);
        let mut name = definitions.identifier(Key::Theorem(index), &theorem.name);
        if lemmas::runs(proved.statement).iter().any(|run| run.term.as_term().is_none()) {
            name = definitions.unused(&format!("{name}_exec"));
        }
        let text = format!(
            "\n{}{}Proof. Certificate.by_certificate Proofs.{}. Qed.\n",
            names::comment(&program.sources.place(theorem.span)),
            sentence(&format!("Theorem {name} {statement}")),
            proofs::lemma_name(index, form),
        );
        file.add_theorem(index, &text);
    }
    file
}
