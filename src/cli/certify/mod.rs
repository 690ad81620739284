//! `--coq DIR`, `--lean DIR` and `--check`: writes certificates, and gets a verdict on each.

mod cache;
mod compiler;
mod emulator;
mod lifeline;
mod pool;
#[cfg(test)]
pub mod tests;
mod workshop;

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};

use super::destination::Destination;
use super::failure::{Failure, Outcome};
use crate::api::{Assistant, Certificates, Decision, Job, Prover};
pub use emulator::CertifiedEmulator;
use workshop::Workshop;

#[derive(Args, Clone, Default)]
pub struct Certify {
    /// Write a Coq project with a certificate for each proved theorem
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub coq: Option<PathBuf>,
    /// Write a Lake project with a certificate for each proved theorem
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub lean: Option<PathBuf>,
    /// Have the certificates checked: by Coq if it is installed and otherwise by Lean, unless you
    /// name one or both
    #[arg(
        long,
        value_name = "ASSISTANT",
        num_args = 0..=1,
        require_equals = true,
        value_delimiter = ',',
        default_missing_value = "either"
    )]
    check: Vec<Checker>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Checker {
    Coq,
    Lean,
    #[value(hide = true)]
    Either,
}

impl Certify {
    pub fn is_wanted(&self) -> bool {
        !self.check.is_empty() || self.coq.is_some() || self.lean.is_some()
    }

    /// Does what the options ask for those of the decisions that are proofs.
    pub fn run(&self, prover: &mut Prover, decisions: &mut [Decision], job: &Job) -> Outcome {
        for (assistant, folder) in [(Assistant::Coq, &self.coq), (Assistant::Lean, &self.lean)] {
            if let Some(folder) = folder {
                write(&prover.certificates(assistant, decisions)?, folder)?;
            }
        }
        for checker in &self.check {
            let wanted: &[Assistant] = match checker {
                Checker::Coq => &[Assistant::Coq],
                Checker::Lean => &[Assistant::Lean],
                Checker::Either => &Assistant::ALL,
            };
            let mut workshop = Workshop::new(wanted, cache::home().as_deref())?;
            let certificates = prover.certificates(workshop.assistant(), decisions)?;
            certificates.check(decisions, |files| workshop.compile(files, job))?;
        }
        Ok(())
    }
}

fn write(certificates: &Certificates, folder: &Path) -> Outcome {
    let (flag, listing) = (certificates.assistant().key(), certificates.assistant().project_file());
    // A folder whose project starts with this line may be written again.
    let mark =
        format!("# Written by `rpp prove --{flag}`, which replaces the files listed here.\n");
    let files = certificates.files().into_iter().map(|(path, text)| {
        (folder.join(&path), if path == listing { mark.clone() + &text } else { text })
    });
    let files: Vec<_> = files.collect();
    let ours = fs::read_to_string(folder.join(listing)).is_ok_and(|old| old.starts_with(&mark));
    if !ours && let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        let message = format!("`{}` exists, and `--{flag}` did not write it", path.display());
        return Err(
            Failure::bad_input(message).help(format!("give `--{flag}` a folder of its own"))
        );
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
