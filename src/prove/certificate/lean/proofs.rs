//! `Proofs.lean`: everything as data, and the checker's run on each proof.

use super::data::{define, term};
use super::{ENTER, LEAVE, Lean, cited, command, in_full, uncurried};
use crate::prove::certificate::data::{Agreement, Agrees, Cited, Lemma, Replay, Valid};
use crate::prove::certificate::project::File;
use crate::prove::certificate::written::phrase::Phrase;
use crate::prove::certificate::written::{Definitions, Dialect};

pub fn file(definitions: &mut Definitions, replay: &Replay) -> File {
    let mut imports = vec!["Certificates.Definitions", "RPP.Checker.Certificate"];
    let has_agreement = replay.lemmas.iter().any(|(_, it)| matches!(it, Lemma::Agrees(_)));
    imports.extend(has_agreement.then_some("RPP.Procedures.Certify"));
    let (named, [terms, calls, procedures]) = named(definitions, replay);
    let lists = [
        ("declarations : List Declaration", &replay.declarations),
        ("described : List Block", &replay.described),
        ("procedureBlocks : List ℕ", &replay.procedure_blocks),
        ("shapes : List Shape", &replay.shapes),
        ("functionBodies : List Function", &replay.function_bodies),
    ];
    let lists = lists.map(|(name, list)| command(&define(name, list))).concat();
    let start = format!(
        "section\n\n{ENTER}{named}{LEAVE}\nend\n\n\
         namespace RPP.Proofs\n\nopen Checker\n\n{lists}\
         noncomputable abbrev calls := {calls}\n\
         noncomputable abbrev procedures := {procedures}\n\
         def lastNumber : ℕ := {}\n\
         noncomputable def termGraph : Graph := graph% shapes\n\
         noncomputable local instance program : Program :=\n  \
         ⟨termGraph, functionBodies, evaluated% addBlocks termGraph .empty 1 described, procedureBlocks⟩\n\
         noncomputable local instance meanings : Meanings :=\n  \
         ⟨entries% {terms} shapes, ⟨calls⟩, procedures⟩\n\n\
         theorem read : declared procedures declarations := unchecked% (Eq.refl procedures)\n\n\
         theorem faithful : Faithful :=\n  \
         faithful_of program meanings shapes declarations read converted% converted% computed% computed%\n",
        replay.last_number,
    );
    let about = "The proof objects, and the checker's run on each. Nothing here has to be read.";
    let mut file = super::file("Certificates/Proofs.lean", &imports, about, &start);
    for (theorem, lemma) in &replay.lemmas {
        let text = match lemma {
            Lemma::Agrees(lemma) => agrees(lemma),
            Lemma::Agreement(lemma) => agreement(lemma),
            Lemma::Valid(lemma) => valid(lemma),
        };
        file.add_theorem(*theorem, &command(&text));
    }
    file.text += "\nend RPP.Proofs\n";
    file
}

fn agrees(Agrees { name, procedure, term: own, cited }: &Agrees) -> String {
    let cite = |(cited, lemma): &(Cited, String)| {
        let rule = match cited {
            Cited::Contract(contract) => format!("cite ({})", term(contract)),
            Cited::Alias { alias, stated, scratch, term } => {
                format!("citeAlias faithful {alias} {stated} {scratch} {term} computed%")
            }
        };
        format!(".{rule} (unchecked% {lemma}) <|\n    ")
    };
    let cited: String = cited.iter().map(cite).collect();
    format!(
        "\ntheorem {name} : Exec.agrees (procedureAt procedures {procedure}) (term {own}) :=\n  \
         Exec.Certify.validated_agrees faithful read (\n    {cited}.nil) computed%"
    )
}

fn agreement(lemma: &Agreement) -> String {
    let Agreement { name, backwards, procedure, parameters, term, agreed } = lemma;
    let which = format!("{backwards} {procedure} {parameters} {term}");
    format!(
        "\ntheorem {name} : valid (agreement {which}) :=\n  \
         by_agreement faithful {which} (unchecked% {agreed}) computed%"
    )
}

fn valid(lemma: &Valid) -> String {
    let Valid { suffix, statement, induction, refutation, cited: lemmas, table } = lemma;
    let tabulate = |ranges| {
        format!(
            "tabulate faithful _ calls lastNumber ({}) converted% computed% enumerated% <|\n  ",
            term(ranges)
        )
    };
    format!(
        "\n{}\n{}\ntheorem valid_{suffix} : valid statement_{suffix} :=\n  \
         {}certify faithful _ ({}) proof_{suffix} {} computed%",
        define(&format!("statement_{suffix} : Statement"), statement),
        define(&format!("proof_{suffix} : Step"), refutation),
        table.as_ref().map_or(String::new(), tabulate),
        term(induction),
        cited(lemmas.iter().cloned()),
    )
}

/// The only part that sees the user's names: what the numbers of terms, functions and procedures
/// stand for. Gives its text, and the full names of those three lists.
fn named(definitions: &mut Definitions, replay: &Replay) -> (String, [String; 3]) {
    let given = definitions.unused("arguments");
    let call = |(name, count): &(String, usize)| {
        uncurried(name, *count, &given, |at| format!("RPP.Checker.operand {given} {at}"))
    };
    let calls = replay.functions.iter().map(call);
    let procedures = replay.procedures.iter().map(|it| Phrase::atom(it.as_str()));
    let mut text = format!("\nnamespace Named\n{}\n", replay.written);
    let mut define = |name: &str, sort: &str, items: Vec<Phrase>| {
        let name = definitions.unused(name);
        text += &command(&format!(
            "noncomputable def {name} : _root_.List ({sort}) := {}",
            Lean.list(items)
        ));
        in_full(&format!("Named.{name}"))
    };
    let lists = [
        define("terms", "RPP.Term", replay.terms.clone()),
        define("calls", "_root_.List ℤ → ℤ", calls.collect()),
        define("procedures", "RPP.Exec.Procedure", procedures.collect()),
    ];
    (text + "\nend Named\n", lists)
}
