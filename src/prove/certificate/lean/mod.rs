//! The files of a Lake project.
//!
//! The user's names are in the namespace `Certified`, where they come before all others. Data and
//! its lemmas stand outside it, and so see none of them.

pub mod data;
mod goals;
mod proofs;
pub mod spelling;

use super::project::{Contents, File, Project, Skeleton};
use super::written::phrase::{Phrase, level, wrapped};
use super::written::theorems::{Heading, Reason, Theorem};
use super::written::{Definitions, Dialect, Language, Proposition};
use crate::algebra::Int;
use crate::prove::programs::{Domain, Table};

pub struct Lean;

/// The kernel obeys the limits too, and a source may well have a variable that it never reads.
const OPTIONS: &str = "set_option autoImplicit false\nset_option linter.all false\n\
                       set_option maxRecDepth 10000000\nset_option maxHeartbeats 0\n\
                       set_option synthInstance.maxSize 10000000\n\
                       set_option synthInstance.maxHeartbeats 0\n";

const ENTER: &str = "open RPP RPP.Library RPP.Programs\n\nnamespace Certified\n";
const LEAVE: &str = "\nend Certified\n";

const ABOUT_THEOREMS: &str = "Each theorem as its source states it. A natural parameter `n` is an \
    integer with `0 ≤ n`,\nand a closed list is filled with zeros up to the term's arity. If \
    `NAME` is about procedures,\n`NAME_of_term` says the same of their terms.";

impl Skeleton for Lean {
    fn project(&self, definitions: &mut Definitions, contents: &Contents) -> Project {
        let Contents { written, theorems, open, replay, goals } = contents;
        let mut certificates = vec![written_file(definitions, written)];
        certificates.extend((!replay.lemmas.is_empty()).then(|| proofs::file(definitions, replay)));
        certificates.extend(goals.as_ref().map(goals::file));

        let module = |file: &File| file.name.trim_end_matches(".lean").replace('/', ".");
        let mut imports = Vec::from_iter(certificates.iter().map(module));
        let has_table = theorems.iter().any(|it| matches!(it.reason, Reason::Table(..)));
        imports.extend(has_table.then(|| "RPP.Programs.Tabulate".to_string()));
        let mut stated = file("Certificates/Theorems.lean", &imports, ABOUT_THEOREMS, ENTER);
        for theorem in theorems {
            let proof = format!(" :=\n  {}", proof(theorem));
            add(&mut stated, &theorem.heading, "theorem", ":", &proof);
        }
        stated.text += LEAVE;
        certificates.push(stated);

        let about = "The claims on lists and words that are NOT proved.";
        let mut unproved = file("Certificates/Open.lean", &imports[..1], about, ENTER);
        open.iter().for_each(|it| add(&mut unproved, it, "def", ": Prop :=", ""));
        unproved.text += LEAVE;
        let declared = |it: &Theorem| (it.heading.theorem, in_full(&it.heading.name));
        Project {
            certificates,
            open: (!open.is_empty()).then_some(unproved),
            declarations: theorems.iter().map(declared).collect(),
        }
    }

    #[cfg(test)]
    fn library(&self, definitions: &str) -> File {
        let about = "/-! The terms of `library/`. This file is generated. -/";
        let text = format!("namespace RPP.Library\n{definitions}\nend RPP.Library");
        File::new("RPP/Library.lean", format!("import RPP.Rewiring\n\n{about}\n\n{text}\n"))
    }
}

fn written_file(definitions: &Definitions, written: &str) -> File {
    let notations =
        [(Language::Plain, "RPP.Procedures.Notation"), (Language::Whole, "RPP.Programs.Spelling")];
    let used =
        notations.into_iter().filter(|(language, _)| definitions.languages.contains(language));
    let mut imports = vec!["RPP.Library", "RPP.Operators", "RPP.Programs.Claims"];
    imports.extend(used.map(|(_, module)| module));
    let about = "The terms, functions and procedures that `Theorems.lean` speaks of.";
    let ours =
        "-- Here these two are terms, and not those of Lean's prelude.\nexport RPP.Term (Id Ne)";
    file(
        "Certificates/Definitions.lean",
        &imports,
        about,
        &format!("{ENTER}\n{ours}\n{written}{LEAVE}"),
    )
}

fn file(name: &'static str, imports: &[impl AsRef<str>], about: &str, start: &str) -> File {
    let imports: String = imports.iter().map(|it| format!("import {}\n", it.as_ref())).collect();
    File::new(name, format!("{imports}\n/-! {about} -/\n\n{OPTIONS}\n{start}"))
}

fn add(file: &mut File, heading: &Heading, command: &str, joint: &str, proof: &str) {
    let Heading { theorem, name, place, proposition: Proposition { quantifier, claim } } = heading;
    let text = wrapped(&format!("{command} {name} {joint}{quantifier}\n    {claim}{proof}"));
    file.add_theorem(*theorem, &format!("\n-- {place}\n{text}\n"));
}

fn proof(Theorem { heading: Heading { theorem, .. }, reason }: &Theorem) -> String {
    match reason {
        Reason::Lemma(lemma) => format!("unchecked% RPP.Proofs.{lemma}"),
        Reason::Table(_, Table { domains, fuel }) => {
            format!("tabulated% {fuel} {}", Lean.list(domains.iter().map(domain).collect()))
        }
        Reason::Conditions { is_contract: true, .. } => {
            format!("stated% RPP.Goals.true_{theorem}.claimed")
        }
        Reason::Conditions { .. } => format!("stated% RPP.Goals.claim_{theorem}"),
    }
}

fn domain(domain: &Domain) -> Phrase {
    let (head, arguments) = match domain {
        Domain::Numbers(least, greatest) => ("numbersIn", [least.clone(), greatest + Int::ONE]),
        Domain::Lists { width, longest } => ("wordLists", [*width, *longest].map(Int::from)),
    };
    Phrase::apply(head, arguments.iter().map(|it| Lean.decimal(it)))
}

fn in_full(identifier: &str) -> String {
    format!("Certified.{identifier}")
}

fn command(text: &str) -> String {
    wrapped(text) + "\n"
}

/// A function of so many integers, as one of a `list` of them.
fn uncurried(name: &str, count: usize, list: &str, item: impl Fn(usize) -> String) -> Phrase {
    let argument = |at| Phrase::new(level::APPLICATION, item(at));
    Phrase::function(list, Phrase::apply(name, (0..count).map(argument)))
}

/// A proof of `Cited`, from one for each item.
fn cited(proofs: impl Iterator<Item = String>) -> String {
    format!("({}.nil)", proofs.map(|it| format!(".cons {it} <| ")).collect::<String>())
}
