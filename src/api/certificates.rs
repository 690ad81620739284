//! Certificates as texts, and the verdict on each theorem. The caller runs the assistant.

use std::collections::BTreeMap;

use super::complaint::Axioms;
use super::{Assistant, Compiled, Complaint, Decision, Program, ProofFile};
use crate::prove::certificate::Project;
use crate::prove::theory::Text;
use crate::prove::{Evidence, Proofs, Stated};

/// A self-contained project, from [`Prover::certificates`](crate::Prover::certificates).
pub struct Certificates<'a> {
    assistant: Assistant,
    program: &'a Program,
    proofs: Proofs<'a>,
    stated: Stated<'a>,
    project: Project,
}

/// By the theorems' places in the program.
type Verdicts = BTreeMap<usize, Result<(), String>>;

impl<'a> Certificates<'a> {
    pub(super) fn new(
        assistant: Assistant,
        program: &'a Program,
        proofs: Proofs<'a>,
        stated: Stated<'a>,
    ) -> Certificates<'a> {
        let project =
            program.host.enter(|| Project::new(assistant, &program.checked, &proofs, &stated));
        Certificates { assistant, program, proofs, stated, project }
    }

    /// Whom they are for.
    pub fn assistant(&self) -> Assistant {
        self.assistant
    }

    /// Whether no theorem was proved.
    pub fn is_empty(&self) -> bool {
        self.theorems().next().is_none()
    }

    /// Each file's path in the project, and its text.
    pub fn files(&self) -> Vec<(String, String)> {
        let open = self.project.open.iter().map(|file| (file.name, &*file.text));
        self.assistant.project(&Vec::from_iter(self.texts().chain(open)))
    }

    /// Gives each proved decision [the assistant's verdict](Decision::checks). `compile` has it
    /// compile the files, and tells how those fared that are not of the theory. A fault stops the
    /// files that come after it, so the theorems that are left get another call.
    pub fn check<E>(
        mut self,
        decisions: &mut [Decision],
        mut compile: impl FnMut(&[ProofFile<'_>]) -> Result<Vec<Compiled>, E>,
    ) -> Result<(), E> {
        let mut verdicts = Verdicts::new();
        while !self.is_empty() {
            let mut own = Vec::from_iter(self.texts());
            let last = own.last_mut().expect("the theorems have a file");
            let with_questions = last.1.to_owned() + &self.questions();
            last.1 = &with_questions;
            let compiled = compile(&self.assistant.with_theory(&own))?;
            verdicts.extend(self.judge(&compiled));
            self.reject_users(&mut verdicts);
            self.proofs.retain(|it, _| it.theorem().is_none_or(|n| !verdicts.contains_key(&n)));
            self.stated.retain(|theorem, _| !verdicts.contains_key(theorem));
            self = Certificates::new(self.assistant, self.program, self.proofs, self.stated);
        }
        for decision in decisions {
            decision
                .checked
                .extend(verdicts.get(&decision.index).map(|it| (self.assistant, it.clone())));
        }
        Ok(())
    }

    fn texts(&self) -> impl Iterator<Item = Text<'_>> {
        self.project.certificates.iter().map(|file| (file.name, &*file.text))
    }

    /// Lean passes a file that says `sorry`, so the file of theorems asks what each rests on.
    fn questions(&self) -> String {
        self.project
            .declarations
            .iter()
            .map(|(_, name)| format!("#print axioms {name}\n"))
            .collect()
    }

    /// The theorems that are at fault, or else a verdict on them all.
    fn judge(&self, compiled: &[Compiled]) -> Verdicts {
        let for_all = |verdict: Result<(), String>| {
            self.theorems().map(|theorem| (theorem, verdict.clone())).collect::<Verdicts>()
        };
        let complaints =
            Vec::from_iter(compiled.iter().flat_map(|it| it.complaints(self.assistant)));
        if let Some(first) = complaints.first() {
            let blamed = |it: &Complaint| Some((self.blame(it)?, Err(it.to_string())));
            // The first complaint about a theorem is the one that is kept.
            let rejected: Verdicts = complaints.iter().rev().filter_map(blamed).collect();
            let is_general = self.blame(first).is_none();
            return if is_general { for_all(Err(first.to_string())) } else { rejected };
        }
        if let Some((name, _)) =
            self.texts().find(|it| !compiled.iter().any(|file| file.file() == it.0))
        {
            return for_all(Err(format!("{name} was not compiled")));
        }
        if self.assistant == Assistant::Coq {
            return for_all(Ok(()));
        }
        let mut verdicts = for_all(Err("its axioms were not looked at".to_owned()));
        let axioms = Axioms::listed_in(compiled);
        let declarations = self.project.declarations.iter();
        let mut answers = Vec::from_iter(declarations.map(|it| (it.0, axioms.verdict(&it.1))));
        // A theorem has several declarations, and a fault of any one counts.
        answers.sort_by_key(|(_, verdict)| verdict.is_err());
        verdicts.extend(answers);
        verdicts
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

    fn reject_users(&self, verdicts: &mut Verdicts) {
        let of_kernel = self.proofs.iter().filter_map(|(citation, proved)| {
            let cited = proved.proof?.cited().into_iter().filter_map(|lemma| lemma.theorem());
            Some((citation.theorem()?, cited.collect()))
        });
        let verified = self.stated.iter().filter_map(|(theorem, entry)| match &entry.evidence {
            Evidence::Conditions(verified) => Some((*theorem, verified.all_cited())),
            _ => None,
        });
        for (theorem, cited) in of_kernel.chain(verified) {
            let is_rejected = |lemma: &usize| verdicts.get(lemma).is_some_and(Result::is_err);
            if let Some(lemma) = cited.into_iter().find(is_rejected) {
                let lemma = &self.program.checked.theorems[lemma].name;
                let message = format!("it uses `{lemma}`, which {} rejects", self.assistant);
                verdicts.entry(theorem).or_insert(Err(message));
            }
        }
    }
}
