//! What a proof assistant's output means.

use std::collections::HashMap;
use std::fmt;

use serde_json::Value;

use super::Assistant;

/// The most characters that are kept of a message, which may quote a whole proof.
const MAX_MESSAGE: usize = 300;

/// All that a theorem may rest on in Lean.
const STANDARD_AXIOMS: [&str; 3] = ["propext", "Classical.choice", "Quot.sound"];

/// How the compilation of one file ended.
#[derive(Clone, Debug)]
pub struct Compiled {
    file: String,
    passed: bool,
    said: String,
}

/// What an assistant has against a file. It displays on one line, with the place first.
#[derive(Clone, Debug)]
pub struct Complaint {
    /// The name that it was compiled under.
    pub file: String,
    /// From 1, if the assistant names one.
    pub line: Option<usize>,
    message: String,
}

/// Lean's answers to `#print axioms`, by the declaration's name without `«»`.
pub(super) struct Axioms(HashMap<String, Vec<String>>);

/// One of the lines that `lean --json` writes.
struct Message {
    line: Option<usize>,
    is_error: bool,
    text: String,
}

impl Compiled {
    /// From the file's name, whether the status was 0, and the output of `coqc` or `lean --json`.
    pub fn new(file: &str, passed: bool, said: &str) -> Compiled {
        Compiled { file: file.to_owned(), passed, said: said.to_owned() }
    }

    /// What is wrong with the file: at least one thing, unless it passed.
    pub fn complaints(&self, assistant: Assistant) -> Vec<Complaint> {
        let mut complaints = match assistant {
            Assistant::Coq => Vec::from_iter(self.coq_error()),
            Assistant::Lean => {
                let errors = self.lean_messages().filter(|message| message.is_error);
                errors.map(|error| self.complaint(error.line, &error.text)).collect()
            }
        };
        if complaints.is_empty() && !self.passed {
            let plain = self.said.lines().filter(|line| !line.starts_with('{'));
            complaints.push(self.complaint(None, &plain.collect::<Vec<_>>().join(" ")));
        }
        complaints
    }

    pub(super) fn file(&self) -> &str {
        &self.file
    }

    /// Coq writes `File "./Proofs.v", line 7, characters 0-4:`, then `Error:` and its message.
    fn coq_error(&self) -> Option<Complaint> {
        let (place, message) = self.said.split_once("Error:")?;
        let line = place.rsplit_once(", line ").and_then(|(_, rest)| rest.split(',').next());
        Some(self.complaint(line.and_then(|line| line.parse().ok()), message))
    }

    fn lean_messages(&self) -> impl Iterator<Item = Message> {
        self.said.lines().filter_map(|line| {
            let message: Value = serde_json::from_str(line).ok()?;
            Some(Message {
                line: message["pos"]["line"].as_u64().and_then(|line| line.try_into().ok()),
                is_error: message["severity"] == "error",
                text: message["data"].as_str()?.to_owned(),
            })
        })
    }

    fn complaint(&self, line: Option<usize>, message: &str) -> Complaint {
        Complaint { file: self.file.clone(), line, message: shortened(message) }
    }
}

impl Axioms {
    pub(super) fn listed_in(files: &[Compiled]) -> Axioms {
        let answer = |message: Message| {
            let text = message.text.trim_end().strip_prefix('\'')?;
            if let Some(name) = text.strip_suffix("' does not depend on any axioms") {
                return Some((unquoted(name), Vec::new()));
            }
            let (name, listed) = text.strip_suffix(']')?.split_once("' depends on axioms: [")?;
            Some((unquoted(name), listed.split(',').map(|it| it.trim().to_owned()).collect()))
        };
        Axioms(files.iter().flat_map(Compiled::lean_messages).filter_map(answer).collect())
    }

    pub(super) fn verdict(&self, declaration: &str) -> Result<(), String> {
        let listed = self.0.get(&unquoted(declaration)).ok_or("Lean does not list its axioms")?;
        match listed.iter().find(|axiom| !STANDARD_AXIOMS.contains(&axiom.as_str())) {
            Some(axiom) => Err(format!("it rests on the axiom `{axiom}`")),
            None => Ok(()),
        }
    }
}

fn unquoted(name: &str) -> String {
    name.replace(['«', '»'], "")
}

fn shortened(message: &str) -> String {
    let mut message = message.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((end, _)) = message.char_indices().nth(MAX_MESSAGE) {
        message.replace_range(end.., "…");
    }
    message
}

impl fmt::Display for Complaint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        write!(out, "{}{line}: {}", self.file, self.message)
    }
}
