use std::fmt;

use crate::explain;
use crate::program::{Program, Theorem};
use crate::prove;
use crate::term::Int;

/// What became of one theorem, from [`Program::prove`](crate::Program::prove). It displays with
/// its reasons: the run that refutes it, or the goal that is left.
#[derive(Clone, Debug)]
pub struct Decision {
    name: String,
    verdict: Verdict,
    counterexample: Vec<(String, Int)>,
    text: String,
}

/// Whether a theorem holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel has accepted a proof.
    Proved,
    /// It fails on an input that was really run.
    Refuted,
    /// Neither was found within the limits.
    Unknown,
    /// It is a Lean lemma that lies outside the language.
    Skipped,
}

impl Decision {
    pub(super) fn new(program: &Program, theorem: &Theorem, found: &prove::Verdict) -> Decision {
        let verdict = match found {
            prove::Verdict::Proved => Verdict::Proved,
            prove::Verdict::Refuted(_) => Verdict::Refuted,
            prove::Verdict::Unknown(_) => Verdict::Unknown,
            prove::Verdict::Skipped => Verdict::Skipped,
        };
        let counterexample = match (found, &theorem.statement) {
            (prove::Verdict::Refuted(input), Ok(statement)) => {
                let names = statement.variables.iter().map(|variable| variable.name.clone());
                names.zip(input.parameters.iter().cloned()).collect()
            }
            _ => Vec::new(),
        };
        let mut lines = vec![format!("{} {}", explain::word(found), theorem.name)];
        lines.extend(explain::details(program, theorem, found));
        Decision { name: theorem.name.clone(), verdict, counterexample, text: lines.join("\n  ") }
    }

    /// The theorem's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it holds.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// If it is refuted, each numeric parameter's name and the value at which it fails.
    pub fn counterexample(&self) -> Option<&[(String, Int)]> {
        (self.verdict == Verdict::Refuted).then_some(&self.counterexample)
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}
