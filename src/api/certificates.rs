//! Certificates as texts, and what Coq's complaints about them mean. The caller runs Coq.

use std::collections::BTreeMap;
use std::fmt;

use super::{Decision, Program};
use crate::prove::coq::{BASE, CERTIFICATES, File, Project};
use crate::prove::{Evidence, Proofs, Stated};

/// The most characters that are kept of one of Coq's messages, which may quote a whole proof.
const MAX_MESSAGE: usize = 300;

/// A self-contained Coq project, from [`Prover::certificates`](crate::Prover::certificates).
pub struct Certificates<'a> {
    program: &'a Program,
    proofs: Proofs<'a>,
    stated: Stated<'a>,
    project: Project,
}

/// Coq files that are compiled together, as by `coqc -Q FOLDER NAME`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoqFolder<'a> {
    /// The folder's logical name in Coq.
    pub name: &'a str,
    /// Each file's path in the folder and its text, in an order in which they compile.
    pub files: Vec<(&'a str, &'a str)>,
}

/// What Coq has against a file. It displays on one line, with the place first.
#[derive(Clone, Debug)]
pub struct Complaint {
    file: String,
    line: Option<usize>,
    message: String,
}

impl<'a> Certificates<'a> {
    /// The path of the file that lists the others.
    pub const LISTING: &'static str = "_CoqProject";

    pub(super) fn new(
        program: &'a Program,
        proofs: Proofs<'a>,
        stated: Stated<'a>,
    ) -> Certificates<'a> {
        let project = program.host.enter(|| Project::new(&program.checked, &proofs, &stated));
        Certificates { program, proofs, stated, project }
    }

    /// Whether no theorem was proved.
    pub fn is_empty(&self) -> bool {
        self.theorems().next().is_none()
    }

    /// Each file's path in the project, and its text.
    pub fn files(&self) -> Vec<(String, String)> {
        let files = self.project.files().map(|(path, text)| (path, text.to_owned()));
        [(Self::LISTING.to_owned(), self.project.listing())].into_iter().chain(files).collect()
    }

    /// The theory under the certificates. It is one of two, whatever the program is, so it is worth
    /// caching.
    pub fn base(&self) -> CoqFolder<'_> {
        CoqFolder::new(BASE.1, &self.project.base)
    }

    /// Gives each proved decision [Coq's verdict](Decision::coq). `compile` has Coq compile a folder
    /// against the [`base`](Certificates::base). Coq stops at its first complaint, so the theorems
    /// that it did not reach get another call.
    pub fn check<E>(
        mut self,
        decisions: &mut [Decision],
        mut compile: impl FnMut(&CoqFolder<'_>) -> Result<Option<Complaint>, E>,
    ) -> Result<(), E> {
        let mut verdicts = BTreeMap::new();
        while !self.is_empty() {
            let complaint = compile(&CoqFolder::new(CERTIFICATES.1, &self.project.certificates))?;
            let verdict = complaint.as_ref().map_or(Ok(()), |why| Err(why.to_string()));
            let Some(rejected) = complaint.and_then(|complaint| self.blame(&complaint)) else {
                verdicts.extend(self.theorems().map(|theorem| (theorem, verdict.clone())));
                break;
            };
            verdicts.insert(rejected, verdict);
            self.reject_users(&mut verdicts);
            self.proofs.retain(|it, _| it.theorem().is_none_or(|n| !verdicts.contains_key(&n)));
            self.stated.retain(|theorem, _| !verdicts.contains_key(theorem));
            self = Certificates::new(self.program, self.proofs, self.stated);
        }
        for decision in decisions {
            decision.coq = verdicts.get(&decision.index).cloned();
        }
        Ok(())
    }

    /// Their places in the program. One that has two forms comes twice.
    fn theorems(&self) -> impl Iterator<Item = usize> {
        let computed = self.stated.iter().filter(|it| it.1.is_proved()).map(|it| *it.0);
        self.proofs.keys().filter_map(|citation| citation.theorem()).chain(computed)
    }

    fn blame(&self, complaint: &Complaint) -> Option<usize> {
        let file = self.project.certificates.iter().find(|file| file.name == complaint.file)?;
        file.theorem_at(complaint.line?)
    }

    fn reject_users(&self, rejected: &mut BTreeMap<usize, Result<(), String>>) {
        let of_kernel = self.proofs.iter().filter_map(|(citation, proved)| {
            let cited = proved.proof?.cited().into_iter().filter_map(|lemma| lemma.theorem());
            Some((citation.theorem()?, cited.collect()))
        });
        let verified = self.stated.iter().filter_map(|(theorem, entry)| match &entry.evidence {
            Evidence::Conditions(verified) => Some((*theorem, verified.cited.clone())),
            _ => None,
        });
        for (theorem, cited) in of_kernel.chain(verified) {
            if let Some(lemma) = cited.into_iter().find(|lemma| rejected.contains_key(lemma)) {
                let lemma = &self.program.checked.theorems[lemma].name;
                let message = format!("it uses `{lemma}`, which Coq rejects");
                rejected.entry(theorem).or_insert(Err(message));
            }
        }
    }
}

impl<'a> CoqFolder<'a> {
    fn new(name: &'a str, files: &'a [File]) -> CoqFolder<'a> {
        CoqFolder { name, files: files.iter().map(|file| (file.name, &*file.text)).collect() }
    }
}

impl Complaint {
    /// From the file's path in its folder, and what Coq wrote when it failed on it.
    pub fn new(file: &str, said: &str) -> Complaint {
        // Coq writes `File "./Proofs.v", line 7, characters 0-4:`, then `Error:` and its message.
        let (place, message) = said.split_once("Error:").unwrap_or(("", said));
        let line = place.rsplit_once(", line ").and_then(|(_, rest)| rest.split(',').next());
        let mut message = message.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((end, _)) = message.char_indices().nth(MAX_MESSAGE) {
            message.replace_range(end.., "…");
        }
        Complaint { file: file.to_owned(), line: line.and_then(|line| line.parse().ok()), message }
    }
}

impl fmt::Display for Complaint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        write!(out, "{}{line}: {}", self.file, self.message)
    }
}
