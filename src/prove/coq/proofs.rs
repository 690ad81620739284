//! `Proofs.v`: everything as data, and the checker's run on each proof.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::data::{Data, MAX_INLINE_ITEMS, optional};
use super::definitions::Kind;
use super::phrase::{Phrase, sentence};
use super::{File, IMPORTS};
use crate::prove::contracts::Mentions;
use crate::prove::kernel::{Citation, Form, Proof, Statement};
use crate::prove::{Proofs, lemmas};

/// The lemma that proves a form of a theorem.
pub fn lemma_name(theorem: usize, form: Form) -> String {
    format!("valid_{}", suffix(theorem, form))
}

fn suffix(theorem: usize, form: Form) -> String {
    format!("{theorem}{}", if form == Form::OfTerms { "_of_terms" } else { "" })
}

pub fn file(mut data: Data, proofs: &Proofs) -> File {
    let lemmas = lemmas(&mut data, proofs);
    // Constants that several theorems share must come before all of them.
    let (declarations, lowered) = (data.declarations(), data.lowered());
    let limit = (2 * data.graph.shapes.len() + 1).max(data.blocks.data.len());
    let lists = [
        ("declarations : list declaration", declarations),
        ("described : list block", data.list(data.blocks.data.clone())),
        ("procedure_blocks : list positive", lowered),
        ("shapes : list shape", data.shapes()),
        ("function_bodies : list function", data.function_bodies()),
    ];
    let lists =
        lists.map(|(name, list)| sentence(&format!("Definition {name} := {list}"))).concat();
    let (named, [terms, bodies, procedures]) = named(&mut data);
    let text = format!(
        "(** The proof objects, and the checker's run on each. Nothing here has to be read. *)\n\n\
         {IMPORTS}From RPP Require Checker.Certificate Procedures.Certify.\n\
         From Certified Require Definitions.\n\n\
         Module Named.\nImport Definitions.\nLocal Open Scope bool_scope.\n{named}End Named.\n\n\
         Import Procedures.Source Checker.Certificate.\nLocal Open Scope N_scope.\n\n{}{lists}\
         Definition last_number := {limit}%positive.\n\
         Definition calls := Named.{bodies}.\n\
         Definition procedures := Named.{procedures}.\n\
         Definition program := program_of shapes function_bodies described procedure_blocks.\n\
         Definition meanings := meanings_of Named.{terms} shapes calls procedures.\n\
         Strategy expand [program meanings calls procedures].\n\n\
         Lemma declared : @Source.declared meanings procedures declarations.\n\
         Proof. unfold Source.declared. by_conversion. Qed.\n\n\
         Lemma faithful : @Faithful program meanings.\n\
         Proof.\n  prove_faithful Named.{terms} shapes calls procedures function_bodies described\n    \
         procedure_blocks declared.\nQed.\n",
        data.text,
    );
    let mut file = File::new("Proofs.v", text);
    lemmas.iter().for_each(|(theorem, text)| file.add_theorem(*theorem, text));
    file
}

/// Each after those that it cites, and with the first theorem that needs it.
fn lemmas(data: &mut Data, proofs: &Proofs) -> Vec<(usize, String)> {
    let (mut lemmas, mut mentions) = (Vec::new(), Mentions::new(data.definitions.program));
    let is_proved = |theorem| proofs.contains_key(&Citation::Theorem(theorem, Form::Stated));
    let mut names = FxHashMap::default();
    for (&citation, proved) in proofs {
        let (Citation::Theorem(theorem, form), Some(proof)) = (citation, proved.proof) else {
            continue;
        };
        let mut text = String::new();
        for term in mentions.new_in(theorem) {
            text += &data.agreement(&term, &is_proved);
        }
        let mut given = "(Forall_nil _)".to_string();
        for cited in proof.cited().into_iter().rev() {
            let lemma = names.entry(cited).or_insert_with(|| match cited {
                Citation::Theorem(theorem, form) => lemma_name(theorem, form),
                Citation::Agreement { .. } => agreement(data, proofs[&cited].statement, &mut text),
            });
            given = format!("(Forall_cons _ {lemma} {given})");
        }
        text += &lemma(data, &suffix(theorem, form), proved.statement, proof, &given);
        lemmas.push((theorem, text));
    }
    lemmas
}

/// Adds the agreement of a procedure and its term in the form that proofs cite, and gives its name.
fn agreement(data: &mut Data, statement: &Statement, text: &mut String) -> String {
    let term = lemmas::runs(statement).into_iter().find_map(|run| run.term.as_term());
    let term = term.expect("an agreement concludes a run of the term");
    let (procedure, forwards, agreed) = data.numbers_of(term);
    let (backwards, parameters) = (term.is_inverted(), statement.parameters() / 2);
    let name = format!("{}_{agreed}", if backwards { "backwards" } else { "forwards" });
    let statement = format!("@agreement program {backwards} {procedure} {parameters} {forwards}");
    *text += &sentence(&format!("\nLemma {name} : @valid program meanings ({statement})"));
    *text += &sentence(&format!("Proof. by_agreement faithful {agreed}. Qed"));
    name
}

/// `given` proves the statements that the proof cites.
fn lemma(data: &mut Data, name: &str, statement: &Statement, proof: &Proof, given: &str) -> String {
    let statement = data.statement(statement, true);
    let refutation = data.refutation(&proof.refutation, &proof.cited());
    let mut tactic =
        format!("certify faithful ({}) proof_{name} {given}", optional(proof.induction));
    if let Some(ranges) = &proof.table {
        let ends = ranges.iter().map(|(least, greatest)| [least, greatest].map(Phrase::integer));
        let ranges = ends.map(|ends| Phrase::apply("Range", ends)).collect();
        tactic = format!("tabulate faithful calls last_number ({}). {tactic}", data.list(ranges));
    }
    [
        format!("\nDefinition statement_{name} := {statement}"),
        format!("Definition proof_{name} := {refutation}"),
        format!("Lemma valid_{name} : @valid program meanings statement_{name}"),
        format!("Proof. {tactic}. Qed"),
    ]
    .map(|text| sentence(&text))
    .concat()
}

/// The only part of `Proofs.v` that sees the user's names: what the numbers of terms, functions
/// and procedures stand for. Gives its text, and the identifiers of those three lists.
fn named(data: &mut Data) -> (String, [String; 3]) {
    let definitions = &mut data.definitions;
    let terms = take(&mut data.graph.named);
    let mut bodies = Vec::new();
    for function in &data.functions {
        let (name, list) = (definitions.function(function), definitions.unused("arguments"));
        let argument = |index| Phrase::atom(format!("(Language.argument {list} {index})"));
        let call = Phrase::apply(&name, (0..function.parameters.len()).map(argument));
        bodies.push(Phrase::atom(format!("fun {list} => {call}")));
    }
    let procedures = data.procedures.spans.iter();
    let procedures = procedures.map(|&span| Phrase::atom(definitions.procedure(span))).collect();
    let mut text = take(&mut definitions.text) + "\n" + &unfolding_order(&definitions.made);
    let mut list = |name: &str, sort: &str, items: Vec<Phrase>| {
        let pieces = items.chunks(MAX_INLINE_ITEMS).chain([&[][..]]).rev();
        pieces.fold("[]".to_string(), |rest, piece| {
            let (name, piece) = (definitions.unused(name), Phrase::list(piece.iter().cloned()));
            text += &sentence(&format!("Definition {name} : list ({sort}) := {piece} ++ {rest}"));
            name
        })
    };
    let lists = [
        list("terms", "rpp", terms),
        list("bodies", "list Z -> Z", bodies),
        list("procedures", "Exec.procedure", procedures),
    ];
    (text, lists)
}

/// Has Coq unfold a name only after all data, and a scheme only after all names.
fn unfolding_order(made: &[(Kind, String)]) -> String {
    let levels = [(Kind::Part, 50), (Kind::Term, 100), (Kind::Parametric, 150)];
    let strategy = |(kind, level)| {
        let names: Vec<&str> = made.iter().filter(|m| m.0 == kind).map(|m| m.1.as_str()).collect();
        let command = |names: &[&str]| sentence(&format!("Strategy {level} [{}]", names.join(" ")));
        names.chunks(MAX_INLINE_ITEMS).map(command).collect::<String>()
    };
    levels.map(strategy).concat()
}
