//! Verdicts as data.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::json;

use super::findings::{self, Fields};
use super::{Assistant, Diagnostic, Error, Int, Place, Value};
use crate::explain;
use crate::limits::Limit;
use crate::program::Program;
use crate::prove::{self, Unknown};

/// What became of one theorem, from [`Program::prove`](crate::Program::prove) or a
/// [`Prover`](crate::Prover). It displays with its reasons.
#[derive(Clone, Debug)]
pub struct Decision {
    pub(super) index: usize,
    name: String,
    place: Place,
    verdict: Verdict,
    counterexample: Vec<(String, Int)>,
    /// The same with the parameters that are lists.
    values: Vec<(String, Value)>,
    /// The lists that its runs end in, and that are not read.
    tails: Vec<String>,
    pub(super) details: Vec<String>,
    pub(super) findings: Fields,
    limit: Option<Limit>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) checked: BTreeMap<Assistant, Result<(), String>>,
}

/// Whether a theorem holds. It displays as one word in lower case.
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
    pub(super) fn new(program: &Program, index: usize, found: &prove::Verdict) -> Decision {
        let theorem = &program.theorems[index];
        let verdict = match found {
            prove::Verdict::Proved => Verdict::Proved,
            prove::Verdict::Refuted(_) => Verdict::Refuted,
            prove::Verdict::Unknown(_) => Verdict::Unknown,
            prove::Verdict::Skipped => Verdict::Skipped,
        };
        let (values, tails): (Vec<_>, _) = match (found, &theorem.statement) {
            (prove::Verdict::Refuted(input), Ok(statement)) => {
                let names = statement.variables.iter().map(|variable| variable.name.clone());
                let values = names.zip(input.parameters.iter().cloned().map(Value)).collect();
                (values, statement.tails().cloned().collect())
            }
            _ => Default::default(),
        };
        let number =
            |(name, value): &(String, Value)| Some((name.clone(), value.number()?.clone()));
        let counterexample = values.iter().filter_map(number).collect();
        let limit = match *found {
            prove::Verdict::Unknown(Unknown::Stopped(limit)) if limit != Limit::Work => Some(limit),
            _ => None,
        };
        Decision {
            index,
            name: theorem.name.clone(),
            place: Place::new(&program.sources, theorem.span),
            verdict,
            counterexample,
            values,
            tails,
            details: explain::details(program, theorem, found),
            findings: findings::of_verdict(program, theorem, found),
            limit,
            warnings: Vec::new(),
            checked: BTreeMap::new(),
        }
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

    /// If it is refuted, each parameter's name and the value at which it fails, lists included. A
    /// list that only ends the wires of a run is left out.
    pub fn counterexample_values(&self) -> Option<&[(String, Value)]> {
        (self.verdict == Verdict::Refuted).then_some(&self.values)
    }

    /// Where the theorem is stated.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The reasons, as lines: the run that refutes it, the goal that is left, or why it is skipped.
    pub fn details(&self) -> &[String] {
        &self.details
    }

    /// What there is to say of the theorem that does not change its verdict.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The limit that left it unknown. The end of the budget is none: it is how a search gives up.
    pub fn limit(&self) -> Option<Error> {
        self.limit.map(Error::limit)
    }

    /// After [`Certificates::check`](crate::Certificates::check): whether each assistant that was
    /// asked accepts its proof, or why it does not.
    pub fn checks(&self) -> impl Iterator<Item = (Assistant, Result<(), &str>)> {
        self.checked.iter().map(|(who, it)| (*who, it.as_ref().copied().map_err(String::as_str)))
    }

    /// The object that `rpp prove --json` lists for it.
    pub fn to_json(&self) -> String {
        let mut row = json!({ "name": self.name, "verdict": self.verdict.to_string() });
        if self.verdict == Verdict::Refuted {
            let mut values = findings::named(self.values.iter().map(|(name, it)| (name, &it.0)));
            self.tails.iter().for_each(|name| values[name] = "[]".into());
            row["counterexample"] = values;
        }
        if self.verdict != Verdict::Proved {
            row["place"] = self.place.to_string().into();
            row["details"] = json!(self.details);
        }
        self.findings.iter().for_each(|(key, value)| row[key] = value.clone());
        for (assistant, verdict) in self.checks() {
            row[assistant.key()] = if verdict.is_ok() { "accepted" } else { "rejected" }.into();
            if let Err(why) = verdict {
                row[format!("{}_error", assistant.key())] = why.into();
            }
        }
        row.to_string()
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.verdict, self.name)?;
        self.details.iter().try_for_each(|line| write!(out, "\n  {line}"))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Verdict::Proved => "proved",
            Verdict::Refuted => "refuted",
            Verdict::Unknown => "unknown",
            Verdict::Skipped => "skipped",
        })
    }
}
