//! `Proofs.v`: everything as data, and the checker's run on each proof.

use super::data::{MAX_INLINE_ITEMS, Terms};
use super::{IMPORTS, for_all, list, sentence};
use crate::prove::certificate::data::{Agreement, Agrees, Cited, Lemma, Replay, Valid};
use crate::prove::certificate::project::File;
use crate::prove::certificate::written::phrase::Phrase;
use crate::prove::certificate::written::{Definitions, Kind};

pub fn file(definitions: &mut Definitions, replay: &Replay) -> File {
    let mut data = Terms::default();
    let lemmas = replay.lemmas.iter().map(|(theorem, lemma)| match lemma {
        Lemma::Agrees(lemma) => (*theorem, agrees(&mut data, lemma)),
        Lemma::Agreement(lemma) => (*theorem, agreement(lemma)),
        Lemma::Valid(lemma) => (*theorem, valid(&mut data, lemma)),
    });
    // Constants that several theorems share must come before all of them.
    let lemmas = Vec::from_iter(lemmas);
    let lists = [
        ("declarations : list declaration", &replay.declarations),
        ("described : list block", &replay.described),
        ("procedure_blocks : list positive", &replay.procedure_blocks),
        ("shapes : list shape", &replay.shapes),
        ("function_bodies : list function", &replay.function_bodies),
    ];
    let define = |(name, list)| sentence(&format!("Definition {name} := {}", data.term(list)));
    let lists = lists.map(define).concat();
    let (named, [terms, bodies, procedures]) = named(definitions, replay);
    let text = format!(
        "(** The proof objects, and the checker's run on each. Nothing here has to be read. *)\n\n\
         {IMPORTS}From RPP Require Checker.Certificate Procedures.Certify.\n\
         From Certified Require Definitions.\n\n\
         Module Named.\nImport Definitions.\nLocal Open Scope bool_scope.\n{named}End Named.\n\n\
         Import Procedures.Source Checker.Certificate.\nLocal Open Scope N_scope.\n\n{}{lists}\
         Definition last_number := {}%positive.\n\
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
        data.text, replay.last_number,
    );
    let mut file = File::new("Proofs.v", text);
    lemmas.iter().for_each(|(theorem, text)| file.add_theorem(*theorem, text));
    file
}

fn agrees(data: &mut Terms, Agrees { name, procedure, term, cited }: &Agrees) -> String {
    let cite = |(cited, lemma): &(Cited, String)| {
        let tactic = match cited {
            Cited::Contract(contract) => format!("cite {}", data.argument(contract)),
            Cited::Alias { alias, stated, scratch, term } => {
                format!(
                    "cite_alias faithful (Compiler.Encodes {alias} 1 {scratch} {term}) {stated}"
                )
            }
        };
        sentence(&format!("  Certify.{tactic} {lemma}"))
    };
    let cited: String = cited.iter().map(cite).collect();
    format!(
        "\nLemma {name} : Exec.agrees (procedure_at procedures {procedure}) \
         (@term meanings {term}).\nProof.\n  Certify.start faithful declared.\n{cited}  \
         apply Forall_nil.\n  by_computation.\nQed.\n"
    )
}

fn agreement(lemma: &Agreement) -> String {
    let Agreement { name, backwards, procedure, parameters, term, agreed } = lemma;
    let statement = format!("@agreement program {backwards} {procedure} {parameters} {term}");
    sentence(&format!("\nLemma {name} : @valid program meanings ({statement})"))
        + &sentence(&format!("Proof. by_agreement faithful {agreed}. Qed"))
}

fn valid(data: &mut Terms, lemma: &Valid) -> String {
    let Valid { suffix, statement, induction, refutation, cited, table } = lemma;
    let (induction, cited) = (data.argument(induction), for_all(cited.iter().cloned()));
    let tabulate =
        |ranges| format!("tabulate faithful calls last_number ({}). ", data.term(ranges));
    let table = table.as_ref().map_or(String::new(), tabulate);
    [
        format!("\nDefinition statement_{suffix} := {}", data.term(statement)),
        format!("Definition proof_{suffix} := {}", data.term(refutation)),
        format!("Lemma valid_{suffix} : @valid program meanings statement_{suffix}"),
        format!("Proof. {table}certify faithful {induction} proof_{suffix} {cited}. Qed"),
    ]
    .map(|text| sentence(&text))
    .concat()
}

/// The only part of `Proofs.v` that sees the user's names: what the numbers of terms, functions
/// and procedures stand for. Gives its text, and the identifiers of those three lists.
fn named(definitions: &mut Definitions, replay: &Replay) -> (String, [String; 3]) {
    let given = definitions.unused("arguments");
    let body = |(name, parameters): &(String, usize)| {
        let argument = |index| Phrase::atom(format!("(Language.argument {given} {index})"));
        Phrase::function(&given, Phrase::apply(name, (0..*parameters).map(argument)))
    };
    let bodies = Vec::from_iter(replay.functions.iter().map(body));
    let procedures = Vec::from_iter(replay.procedures.iter().map(|it| Phrase::atom(it.as_str())));
    let mut text = format!("{}\n{}", replay.written, unfolding_order(&definitions.made));
    let mut define = |name: &str, sort: &str, items: &[Phrase]| {
        let pieces = items.chunks(MAX_INLINE_ITEMS).chain([&[][..]]).rev();
        pieces.fold("[]".to_string(), |rest, piece| {
            let (name, piece) = (definitions.unused(name), list(piece.to_vec()));
            text += &sentence(&format!("Definition {name} : list ({sort}) := {piece} ++ {rest}"));
            name
        })
    };
    let lists = [
        define("terms", "rpp", &replay.terms),
        define("bodies", "list Z -> Z", &bodies),
        define("procedures", "Exec.procedure", &procedures),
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
