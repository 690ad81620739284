//! The files of a Coq project.

mod bridge;
pub mod data;
mod goals;
mod proofs;
pub mod spelling;
mod tables;

use super::project::{Contents, File, Project, Skeleton};
use super::written::phrase::{Phrase, wrapped};
use super::written::theorems::{Heading, Reason, Theorem};
use super::written::{Definitions, Dialect, Proposition};

pub struct Coq;

const IMPORTS: &str = "From RPP Require Import Rewiring Operators Library.\n\
                       From RPP Require Procedures.Notation Programs.Spelling.\n\
                       From RPP Require Import Programs.Claims.\n";

const ABOUT_THEOREMS: &str = "Each theorem as its source states it. A natural parameter [n] is an \
    integer with\n    [0 <= n], and a closed list is filled with zeros up to the term's arity. A \
    theorem about\n    procedures is [NAME_exec], and [NAME] says the same of their terms.";

impl Skeleton for Coq {
    fn project(&self, definitions: &mut Definitions, contents: &Contents) -> Project {
        let Contents { written, theorems, open, replay, goals } = contents;
        let about = "The terms, functions and procedures that Theorems.v speaks of.";
        let mut first = file("Definitions.v", about, "");
        first.text += written;
        let mut certificates = vec![first, proofs::file(definitions, replay)];
        certificates.extend(goals.as_ref().map(goals::file));

        let imported = "From Certified Require Import Definitions.\n";
        let needed = if goals.is_some() { "From Certified Require Goals.\n" } else { "" };
        let needed = format!("From RPP Require Programs.Tables.\n{needed}{imported}");
        let about = "The proofs of the theorems on lists and words. Nothing here has to be read.";
        let mut computed = file("Computations.v", about, &needed);
        let has_computed = theorems.iter().any(|it| !matches!(it.reason, Reason::Lemma(_)));
        let needed = if has_computed { "Proofs Computations" } else { "Proofs" };
        let needed = format!("{imported}From Certified Require {needed}.\n");
        let mut stated = file("Theorems.v", ABOUT_THEOREMS, &needed);
        for theorem in theorems {
            let proof = proof(definitions, theorem, &mut computed);
            add(&mut stated, &theorem.heading, "Theorem", ":", &format!("Proof. {proof}. Qed.\n"));
        }
        certificates.extend(has_computed.then_some(computed));
        certificates.push(stated);

        let about = "The claims on lists and words that are NOT proved.";
        let mut unproved = file("Open.v", about, imported);
        open.iter().for_each(|it| add(&mut unproved, it, "Definition", ": Prop :=", ""));
        let open = (!open.is_empty()).then_some(unproved);
        Project { certificates, open, declarations: Vec::new() }
    }

    #[cfg(test)]
    fn library(&self, definitions: &str) -> File {
        let about =
            "(** The terms of [library/]. This file is generated: see docs/certificates.md. *)";
        File::new(
            "Library.v",
            format!("{about}\n\nFrom RPP Require Import Rewiring.\n{definitions}"),
        )
    }
}

fn file(name: &'static str, about: &str, needed: &str) -> File {
    File::new(name, format!("(** {about} *)\n\n{IMPORTS}{needed}Local Open Scope bool_scope.\n"))
}

fn add(file: &mut File, heading: &Heading, command: &str, joint: &str, proof: &str) {
    let Heading { theorem, name, place, proposition } = heading;
    let head = stating(&format!("{command} {name} {joint}"), proposition);
    file.add_theorem(*theorem, &format!("\n(* {place} *)\n{head}{proof}"));
}

fn stating(start: &str, Proposition { quantifier, claim }: &Proposition) -> String {
    sentence(&format!("{start}{quantifier}\n  {claim}"))
}

/// The tactic in `Theorems.v`. A longer proof is added to `computed`.
fn proof(definitions: &mut Definitions, theorem: &Theorem, computed: &mut File) -> String {
    let Heading { theorem: index, proposition, .. } = &theorem.heading;
    let tactics = match &theorem.reason {
        Reason::Lemma(lemma) => return format!("Certificate.by_certificate Proofs.{lemma}"),
        Reason::Table(statement, table) => definitions.by_table(statement, table),
        Reason::Conditions { statement, script, .. } => {
            definitions.by_conditions(statement, script, *index)
        }
    };
    let lemma = definitions.unused(&format!("valid_{index}"));
    let head = stating(&format!("Lemma {lemma} :"), proposition);
    computed.add_theorem(*index, &format!("\n{head}Proof.\n{}Qed.\n", sentence(&tactics)));
    format!("exact Computations.{lemma}")
}

fn sentence(text: &str) -> String {
    wrapped(text) + ".\n"
}

pub fn list(items: impl IntoIterator<Item = Phrase>) -> Phrase {
    Coq.list(items.into_iter().collect())
}

/// A proof of `Forall`, from one for each item.
fn for_all(proofs: impl DoubleEndedIterator<Item = String>) -> String {
    proofs.rfold("(Forall_nil _)".to_string(), |rest, it| format!("(Forall_cons _ {it} {rest})"))
}
