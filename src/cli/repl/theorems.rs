//! The REPL's `prove` and `names`.

use crate::api::{DeclarationKind, Job, Origin, Program, ProveOptions, Theorem, Verdict};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output;
use crate::cli::prove::Report;
use crate::cli::watch::Progress;

/// With no names, every theorem that was typed or loaded and is still in scope.
pub fn prove(program: &Program, names: &[String], job: &Job) -> Outcome {
    let named = names.iter().map(|name| program.theorem(name));
    let mut theorems: Vec<Theorem> = named.collect::<Result<_, _>>()?;
    if names.is_empty() {
        let is_wanted = |one: &Theorem| one.origin() == Origin::Loaded && !one.is_hidden();
        theorems.extend(program.theorems().filter(is_wanted));
    }
    if theorems.is_empty() {
        return Err(Failure::bad_input("no theorem has been typed or loaded")
            .help("name one of the library's, as in `prove square_def`"));
    }
    Report::of(&mut program.prover(ProveOptions::default(), job), theorems, false, job)?.finish()
}

/// Only a claim that is proved is listed as a theorem.
pub fn list_names(program: &Program, job: &Job) -> Outcome {
    let headings = ["terms", "functions", "theorems", "refuted", "unknown", "skipped"];
    let mut lists = headings.map(|heading| (heading.to_owned(), Vec::new()));
    let mut prover = program.prover(ProveOptions::default(), job);
    let progress = Progress::start("proving", job);
    for own in program.declarations().into_iter().filter(|known| !known.is_library) {
        let heading = match own.kind {
            DeclarationKind::Term | DeclarationKind::Scheme => "terms".to_owned(),
            DeclarationKind::Function => "functions".to_owned(),
            DeclarationKind::Theorem => match prover.verdict(&program.theorem(&own.name)?)? {
                Verdict::Proved => "theorems".to_owned(),
                verdict => verdict.to_string(),
            },
        };
        let list = lists.iter_mut().find(|list| list.0 == heading);
        list.expect("every verdict has a heading").1.push(own.name);
    }
    drop(progress);
    let lists = lists.iter().filter(|(_, names)| !names.is_empty());
    let lines = lists.map(|(heading, names)| format!("{heading}: {}\n", names.join(", ")));
    output::print(&lines.collect::<String>())
}
