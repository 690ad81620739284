//! Certificates: a Coq project that states theorems about `ev`, and replays their proofs.
//!
//! `theories/Checker/` is the kernel again, as a Coq function that is proved sound. A certificate
//! gives it the proof object as data, so Coq searches for nothing. Nothing here is trusted but the
//! printing of definitions and statements, which a person can compare with the source.

mod data;
mod definitions;
mod graph;
mod names;
mod phrase;
mod statements;
mod steps;
#[cfg(test)]
mod tests;
mod theory;

use std::collections::BTreeMap;
use std::mem::take;
use std::ops::Range;

use data::{Data, optional};
use definitions::{Definitions, Key, Kind};
use phrase::{Phrase, sentence};

use super::kernel::Proof;
use crate::program::{Program, Statement};

/// Proofs by their theorems' places in `Program::theorems`, with all those that they cite.
pub type Proofs<'a> = BTreeMap<usize, &'a Proof>;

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

const IMPORTS: &str = "From RPP Require Import Rewiring Operators Library.\n";

impl Project {
    pub fn new(program: &Program, proofs: &Proofs) -> Project {
        let mut definitions = Definitions::of_library(program);
        let base = theory::base(theory::library(&mut definitions));
        definitions.add_files();
        let theorems = theorems(&mut definitions, proofs);
        let header = "(** The terms and the functions that Theorems.v speaks of. *)\n\n";
        let text = format!("{header}{IMPORTS}Local Open Scope bool_scope.\n{}", definitions.text);
        definitions.text.clear();
        let proofs = proof_objects(Data::new(definitions), proofs);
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

fn stated(program: &Program, theorem: usize) -> &Statement {
    program.theorems[theorem].statement.as_ref().expect("a theorem with a proof has a statement")
}

fn theorems(definitions: &mut Definitions, proofs: &Proofs) -> File {
    let header = format!(
        "(** Each theorem as its source states it. A natural parameter [n] is an integer with\n    \
         [0 <= n], and a closed list is filled with zeros up to the term's arity. *)\n\n\
         {IMPORTS}From Certified Require Import Definitions.\n\
         From Certified Require Proofs.\nLocal Open Scope bool_scope.\n"
    );
    let (mut file, program) = (File::new("Theorems.v", header), definitions.program);
    for &index in proofs.keys() {
        let theorem = &program.theorems[index];
        let statement = definitions.statement(stated(program, index));
        let name = definitions.identifier(Key::Theorem(index), &theorem.name);
        let text = format!(
            "\n{}{}Proof. Certificate.by_certificate Proofs.valid_{index}. Qed.\n",
            names::comment(&program.sources.place(theorem.span)),
            sentence(&format!("Theorem {name} {statement}")),
        );
        file.add_theorem(index, &text);
    }
    file
}

fn proof_objects(mut data: Data, proofs: &Proofs) -> File {
    let lemmas: Vec<_> = proofs.iter().map(|(&i, proof)| (i, lemma(&mut data, i, proof))).collect();
    // Constants that several theorems share must come before all of them.
    let (shapes, functions) = (data.shapes(), data.function_bodies());
    let (named, [terms, bodies]) = named(&mut data);
    let text = format!(
        "(** The proof objects, and the checker's run on each. Nothing here has to be read. *)\n\n\
         {IMPORTS}From RPP Require Checker.Certificate.\nFrom Certified Require Definitions.\n\n\
         Module Named.\nImport Definitions.\nLocal Open Scope bool_scope.\n{named}End Named.\n\n\
         Import Checker.Certificate.\nLocal Open Scope N_scope.\n\n{}{}{}\
         Definition program := program_of shapes function_bodies.\n\
         Definition meanings := meanings_of Named.{terms} shapes Named.{bodies}.\n\
         Strategy expand [program meanings].\n\n\
         Lemma faithful : @Faithful program meanings.\n\
         Proof. prove_faithful Named.{terms} shapes Named.{bodies} function_bodies. Qed.\n",
        data.text,
        sentence(&format!("Definition shapes : list shape := {shapes}")),
        sentence(&format!("Definition function_bodies : list function := {functions}")),
    );
    let mut file = File::new("Proofs.v", text);
    lemmas.iter().for_each(|(index, text)| file.add_theorem(*index, text));
    file
}

fn lemma(data: &mut Data, index: usize, proof: &Proof) -> String {
    let cited = proof.cited();
    let statement = data.statement(stated(data.definitions.program, index));
    let refutation = data.refutation(&proof.refutation, &cited);
    let given = cited.iter().rfold(Phrase::atom("(Forall_nil _)"), |rest, lemma| {
        Phrase::atom(format!("(Forall_cons _ valid_{lemma} {rest})"))
    });
    let induction = optional(proof.induction);
    [
        format!("\nDefinition statement_{index} := {statement}"),
        format!("Definition proof_{index} := {refutation}"),
        format!("Lemma valid_{index} : @valid meanings statement_{index}"),
        format!("Proof. certify faithful ({induction}) proof_{index} {given}. Qed"),
    ]
    .map(|text| sentence(&text))
    .concat()
}

/// The only part of `Proofs.v` that sees the user's names: what the numbers of terms and functions
/// stand for. Gives its text, and the identifiers of those two lists.
fn named(data: &mut Data) -> (String, [String; 2]) {
    let definitions = &mut data.definitions;
    let terms = take(&mut data.graph.named);
    let mut bodies = Vec::new();
    for function in &data.functions {
        let (name, list) = (definitions.function(function), definitions.unused("arguments"));
        let argument = |index| Phrase::atom(format!("(Language.argument {list} {index})"));
        let call = Phrase::apply(&name, (0..function.parameters.len()).map(argument));
        bodies.push(Phrase::atom(format!("fun {list} => {call}")));
    }
    let mut text = take(&mut definitions.text) + "\n" + &unfolding_order(&definitions.made);
    let mut list = |name: &str, sort: &str, items: Vec<Phrase>| {
        let pieces = items.chunks(data::MAX_INLINE_ITEMS).chain([&[][..]]).rev();
        pieces.fold("[]".to_string(), |rest, piece| {
            let (name, piece) = (definitions.unused(name), Phrase::list(piece.iter().cloned()));
            text += &sentence(&format!("Definition {name} : list ({sort}) := {piece} ++ {rest}"));
            name
        })
    };
    let lists = [list("terms", "rpp", terms), list("bodies", "list Z -> Z", bodies)];
    (text, lists)
}

/// Has Coq unfold a name only after all data, and a scheme only after all names.
fn unfolding_order(made: &[(Kind, String)]) -> String {
    let levels = [(Kind::Part, 50), (Kind::Term, 100), (Kind::Parametric, 150)];
    let strategy = |(kind, level)| {
        let names: Vec<&str> = made.iter().filter(|m| m.0 == kind).map(|m| m.1.as_str()).collect();
        let command = |names: &[&str]| sentence(&format!("Strategy {level} [{}]", names.join(" ")));
        names.chunks(data::MAX_INLINE_ITEMS).map(command).collect::<String>()
    };
    levels.map(strategy).concat()
}
