//! `rpp prove --coq DIR` and `--check`: writes certificates, and gets Coq's verdict on each.

mod cache;
mod coqc;
mod lifeline;

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::destination::Destination;
use super::failure::{Failure, Outcome};
use super::watch::Progress;
use crate::api::{Certificates, Decision, Job, Prover};
use coqc::Coq;

/// The first line of `_CoqProject` in a folder that may be written again.
const MARK: &str = "# Written by `rpp prove --coq`, which replaces the files listed here.\n";

#[derive(Args, Clone, Default)]
pub struct Certify {
    /// Write a Coq project with a certificate for each proved theorem
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub coq: Option<PathBuf>,
    /// Have Coq check the certificates
    #[arg(long)]
    pub check: bool,
}

impl Certify {
    pub fn is_wanted(&self) -> bool {
        self.check || self.coq.is_some()
    }

    /// Does what the options ask for those of the decisions that are proofs.
    pub fn run(&self, prover: &mut Prover, decisions: &mut [Decision], job: &Job) -> Outcome {
        if !self.is_wanted() {
            return Ok(());
        }
        let certificates = prover.certificates(decisions)?;
        if let Some(folder) = &self.coq {
            write(&certificates, folder)?;
        }
        if self.check { check(certificates, decisions, job) } else { Ok(()) }
    }
}

fn write(certificates: &Certificates, folder: &Path) -> Outcome {
    let files = certificates.files().into_iter().map(|(path, text)| {
        (
            folder.join(&path),
            if path == Certificates::LISTING { MARK.to_owned() + &text } else { text },
        )
    });
    let files: Vec<_> = files.collect();
    let listing = fs::read_to_string(folder.join(Certificates::LISTING));
    let ours = listing.is_ok_and(|old| old.starts_with(MARK));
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

fn check(certificates: Certificates, decisions: &mut [Decision], job: &Job) -> Outcome {
    let _progress = Progress::start("checking with Coq", job);
    let coq = Coq::find()?;
    if certificates.is_empty() {
        return Ok(());
    }
    let name = certificates.base().name.to_owned();
    let base = cache::compiled(&coq, &certificates.base(), job)?;
    certificates.check(decisions, |files| {
        coq.build(files, coqc::scratch()?.path(), &[(base.path(), &name)], job)
    })
}
