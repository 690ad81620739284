//! `rpp prove --coq DIR` and `--check`: writes certificates, and gets Coq's verdict on each.

mod cache;
mod coqc;
mod lifeline;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::destination::Destination;
use super::failure::{Failure, Outcome};
use super::watch::Progress;
use crate::limits::Meter;
use crate::program::Program;
use crate::prove::coq::{BASE, CERTIFICATES, Project};
use crate::prove::{Proofs, Prover};
use coqc::Coq;

/// The first line of `_CoqProject` in a folder that may be written again.
const MARK: &str = "# Written by `rpp prove --coq`, which replaces the files listed here.\n";
const LISTING: &str = "_CoqProject";

#[derive(Args, Clone, Default)]
pub struct Certify {
    /// Write a Coq project with a certificate for each proved theorem
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub coq: Option<PathBuf>,
    /// Have Coq check the certificates
    #[arg(long)]
    pub check: bool,
}

/// For each theorem that Coq was given: nothing if it accepts the certificate, or why it does not.
pub type Verdicts = BTreeMap<usize, Result<(), String>>;

impl Certify {
    pub fn is_wanted(&self) -> bool {
        self.check || self.coq.is_some()
    }

    /// Does what the options ask for those of the theorems that are proved. The prover must keep its
    /// proofs, and take no theorem on trust. Without `--check` there are no verdicts.
    pub fn run(
        &self,
        program: &Program,
        prover: &Prover,
        theorems: &[usize],
        meter: &mut Meter,
    ) -> Outcome<Verdicts> {
        if !self.is_wanted() {
            return Ok(Verdicts::new());
        }
        let proofs = prover.proofs(theorems, meter);
        let project = Project::new(program, &proofs);
        if let Some(folder) = &self.coq {
            write(&project, folder)?;
        }
        if !self.check {
            return Ok(Verdicts::new());
        }
        let _progress = Progress::start("checking with Coq", meter);
        check(program, project, proofs, meter)
    }
}

fn write(project: &Project, folder: &Path) -> Outcome {
    let listing = MARK.to_string() + &project.listing();
    let files = [(LISTING.to_string(), listing.as_str())].into_iter().chain(project.files());
    let files: Vec<_> = files.map(|(path, text)| (folder.join(path), text)).collect();
    let ours = fs::read_to_string(folder.join(LISTING)).is_ok_and(|old| old.starts_with(MARK));
    if !ours && let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        let message = format!("`{}` exists, and `--coq` did not write it", path.display());
        return Err(Failure::bad_input(message).help("give `--coq` a folder of its own"));
    }
    let destinations = files.iter().map(|(path, _)| Destination::file(path));
    let destinations: Vec<_> = destinations.collect::<Outcome<_>>()?;
    for ((path, text), destination) in files.iter().zip(destinations) {
        // A file that keeps its date is not compiled again by `make`.
        if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
            continue;
        }
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|error| cannot_write(parent, &error))?;
        destination.write(text)?;
    }
    Ok(())
}

fn cannot_write(folder: &Path, error: &std::io::Error) -> Failure {
    Failure::bad_input(format!("cannot write in `{}`: {}", folder.display(), error.kind()))
}

/// Coq stops at its first error, so the theorems that it did not reach get another run.
fn check(
    program: &Program,
    mut project: Project,
    mut proofs: Proofs,
    meter: &mut Meter,
) -> Outcome<Verdicts> {
    let coq = Coq::find()?;
    let mut verdicts = Verdicts::new();
    if proofs.is_empty() {
        return Ok(verdicts);
    }
    let base = cache::compiled(&coq, &project.base, meter)?;
    while !proofs.is_empty() {
        let scratch = coqc::scratch()?;
        let known = [(base.path(), BASE.1)];
        let built =
            coq.build(&project.certificates, scratch.path(), CERTIFICATES.1, &known, meter)?;
        match built {
            Err(coqc::Error { theorem: Some(rejected), message }) => {
                verdicts.insert(rejected, Err(message));
                reject_users(program, &proofs, &mut verdicts);
                proofs.retain(|it, _| it.theorem().is_none_or(|n| !verdicts.contains_key(&n)));
                project = Project::new(program, &proofs);
            }
            all => {
                let verdict = all.map_err(|error| error.message);
                verdicts
                    .extend(proofs.keys().filter_map(|it| Some((it.theorem()?, verdict.clone()))));
                break;
            }
        }
    }
    Ok(verdicts)
}

fn reject_users(program: &Program, proofs: &Proofs, rejected: &mut Verdicts) {
    for (theorem, proof) in proofs.iter().filter_map(|(it, proved)| it.theorem().zip(proved.proof))
    {
        let mut cited = proof.cited().into_iter().filter_map(|lemma| lemma.theorem());
        if let Some(lemma) = cited.find(|lemma| rejected.contains_key(lemma)) {
            let message = format!("it uses `{}`, which Coq rejects", program.theorems[lemma].name);
            rejected.entry(theorem).or_insert(Err(message));
        }
    }
}
