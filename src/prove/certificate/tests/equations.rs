//! A file of equations, each of which an assistant must find true by computing.

use std::fmt::{Display, Write};

use super::super::project::File;
use super::super::skeleton;
use super::super::written::phrase::Phrase;
use crate::algebra::Int;
use crate::cli::certify::tests::complaints;
use crate::prove::theory::Assistant;

pub struct Equations {
    assistant: Assistant,
    pub text: String,
}

/// The one of two that is for this assistant.
pub fn pick<T>(assistant: Assistant, coq: T, lean: T) -> T {
    if assistant == Assistant::Coq { coq } else { lean }
}

impl Equations {
    pub fn new(assistant: Assistant, coq: &str, lean: &str) -> Equations {
        let options = "set_option maxRecDepth 100000\nset_option synthInstance.maxSize 100000\n";
        Equations { assistant, text: pick(assistant, coq.to_owned(), format!("{lean}{options}")) }
    }

    pub fn equal(&mut self, theirs: impl Display, ours: impl Display) {
        match self.assistant {
            Assistant::Coq => {
                // `vm_compute` would read a shared term back as a tree.
                let proof = "match goal with |- _ = ?it => vm_cast_no_check (eq_refl it) end";
                writeln!(self.text, "Goal {theirs} = {ours}. {proof}. Qed.")
            }
            Assistant::Lean => writeln!(self.text, "#guard {theirs} = {ours}"),
        }
        .unwrap();
    }

    pub fn integer(&self, value: &Int) -> Phrase {
        skeleton(self.assistant).decimal(value)
    }

    pub fn list(&self, items: impl IntoIterator<Item = Phrase>) -> Phrase {
        skeleton(self.assistant).list(Vec::from_iter(items))
    }

    pub fn wires(&self, wires: &[Int]) -> String {
        let list = self.list(wires.iter().map(|wire| self.integer(wire)));
        format!("({list} : {})", pick(self.assistant, "list Z", "List Int"))
    }

    /// Asserts that the assistant accepts the file after these, and that it would not with one
    /// false equation more.
    #[track_caller]
    pub fn check(mut self, after: &[File]) {
        self.equal("true", "false");
        let before = after.iter().map(|file| (file.name, &*file.text));
        let own = (pick(self.assistant, "Tie.v", "Tie.lean"), &*self.text);
        let complaints = complaints(self.assistant, &Vec::from_iter(before.chain([own])));
        let places = Vec::from_iter(complaints.iter().map(|it| (&*it.file, it.line)));
        let shown = |line: usize| self.text.lines().nth(line - 1);
        assert!(
            places == [(own.0, Some(self.text.lines().count()))],
            "{:?}\n{:?}",
            complaints.first(),
            complaints.first().and_then(|it| shown(it.line?)),
        );
    }
}
