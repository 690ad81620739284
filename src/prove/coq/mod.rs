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
mod expressions;
mod functions;
mod goals;
mod graph;
mod logic;
mod names;
mod phrase;
mod procedures;
mod programs;
mod proofs;
mod sources;
mod spelling;
mod statements;
mod steps;
mod tables;
#[cfg(test)]
mod tests;

use std::ops::Range;

use data::Data;
use definitions::{Definitions, Key};
use phrase::sentence;

use super::conditions::Script;
use super::contracts::Mentions;
use super::kernel::Citation;
use super::theory::Assistant;
use super::{Entry, Evidence, Proofs, Stated, lemmas, reading};
use crate::program::Program;

pub struct Project {
    /// In an order in which they compile.
    pub certificates: Vec<File>,
    /// The claims that are neither proved nor refuted. No certificate needs them.
    pub open: Option<File>,
    /// For Lean, the full name of each declaration that states a theorem, after that theorem.
    pub declarations: Vec<(usize, String)>,
}

pub struct File {
    /// Within its folder.
    pub name: &'static str,
    pub text: String,
    /// The bytes that belong to each theorem.
    theorems: Vec<(Range<usize>, usize)>,
}

const IMPORTS: &str = "From RPP Require Import Rewiring Operators Library.\nFrom RPP Require Procedures.Notation Programs.Spelling.\nFrom RPP Require Import Programs.Claims.\n";

impl Project {
    pub fn new(_: Assistant, program: &Program, proofs: &Proofs, stated: &Stated) -> Project {
        let mut definitions = Definitions::of_library(program);
        definitions.text.clear();
        definitions.add_files();
        let mut theorems = theorems(&mut definitions, proofs, stated);
        let (computed, open) = beyond_the_kernel(&mut definitions, stated, &mut theorems);
        let header = "(** The terms, functions and procedures that Theorems.v speaks of. *)\n\n";
        let text = format!("{header}{IMPORTS}Local Open Scope bool_scope.\n{}", definitions.text);
        definitions.text.clear();
        let proofs = proofs::file(Data::new(definitions), proofs);
        let certificates = [File::new("Definitions.v", text), proofs].into_iter();
        Project {
            declarations: Vec::new(),
            certificates: certificates.chain(computed).chain([theorems]).collect(),
            open,
        }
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

/// Adds the proved theorems among these. It gives the files with their proofs, and `Open.v` unless
/// that would be empty.
fn beyond_the_kernel(
    definitions: &mut Definitions,
    stated: &Stated,
    theorems: &mut File,
) -> (Vec<File>, Option<File>) {
    let (program, goals) = (definitions.program, goals::file(definitions, stated));
    let file = |name, what: &str, needed: &str| {
        let imports = "From Certified Require Import Definitions.\nLocal Open Scope bool_scope.\n";
        File::new(name, format!("(** {what} *)\n\n{IMPORTS}{needed}{imports}"))
    };
    let needed = if goals.is_some() { "From Certified Require Goals.\n" } else { "" };
    let needed = format!("From RPP Require Programs.Tables.\n{needed}");
    let what = "The proofs of the theorems on lists and words. Nothing here has to be read.";
    let mut computed = file("Computations.v", what, &needed);
    let mut open = file("Open.v", "The claims on lists and words that are NOT proved.", "");
    let shown = || {
        stated.iter().filter_map(|(&index, it)| Some((index, it.statement.as_ref()?, &it.evidence)))
    };
    // A name that one statement defines may hide a word in another.
    shown().for_each(|(_, written, _)| {
        drop(definitions.statement(&reading::of_terms(written, false)))
    });
    for (index, written, evidence) in shown() {
        let (theorem, statement) = (&program.theorems[index], reading::of_terms(written, false));
        let place = names::comment(&program.sources.place(theorem.span));
        let name = definitions.identifier(Key::Theorem(index), &theorem.name);
        let text = definitions.statement(&statement);
        let proof = match evidence {
            Evidence::Open => {
                let text = sentence(&format!("Definition {name} : Prop :={}", &text[1..]));
                open.add_theorem(index, &format!("\n{place}{text}"));
                continue;
            }
            Evidence::Table(table) => definitions.by_table(&statement, table),
            Evidence::Conditions(_) => {
                let script = Script::of(written, &program.procedures).expect("it has a goal");
                definitions.by_conditions(&statement, &script, index)
            }
        };
        let lemma = definitions.unused(&format!("valid_{index}"));
        let [head, proof] = [format!("Lemma {lemma} {text}"), proof].map(|it| sentence(&it));
        computed.add_theorem(index, &format!("\n{head}Proof.\n{proof}Qed.\n"));
        let text = sentence(&format!("Theorem {name} {text}"));
        theorems.add_theorem(
            index,
            &format!("\n{place}{text}Proof. exact Computations.{lemma}. Qed.\n"),
        );
    }
    let computed = stated.values().any(Entry::is_proved).then_some(computed);
    (goals.into_iter().chain(computed).collect(), Some(open).filter(|it| !it.theorems.is_empty()))
}

fn theorems(definitions: &mut Definitions, proofs: &Proofs, stated: &Stated) -> File {
    let computed = if stated.values().any(Entry::is_proved) { " Computations" } else { "" };
    let header = format!(
        "(** Each theorem as its source states it. A natural parameter [n] is an integer with\n    \
         [0 <= n], and a closed list is filled with zeros up to the term's arity. A theorem about\n    \
         procedures is [NAME_exec], and [NAME] says the same of their terms. *)\n\n\
         {IMPORTS}From Certified Require Import Definitions.\n\
         From Certified Require Proofs{computed}.\nLocal Open Scope bool_scope.\n"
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
            // A contract has the name of its procedure, which the term has taken.
            let stem = if proved.statement.contract.is_some() { &theorem.name } else { &name };
            name = definitions.unused(&format!("{stem}_exec"));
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
