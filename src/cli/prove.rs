//! `rpp prove`

use std::io;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::certify::Certify;
use super::failure::{Failure, Outcome, Status};
use super::watch::{Limits, Progress};
use super::{input, output};
use crate::api::{Assistant, Decision, Job, Origin, ProveOptions, Prover, Theorem, Verdict};

#[derive(Args)]
#[command(after_help = "\
Examples:
  rpp prove                        the library, from nothing
  rpp prove examples/slip.rpp      a false claim, and its counterexample
  rpp prove FILE --check=lean      Lean's verdict on each proof
  rpp prove FILE --coq DIR         the certificates, as a Coq project")]
pub struct Arguments {
    /// .rpp, .lean or .rl files; with none, the library
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    named: Vec<PathBuf>,
    #[command(flatten)]
    files: input::Files,
    /// Print the verdicts as one JSON object
    #[arg(long)]
    json: bool,
    /// The work that one theorem may take; the same on every machine
    #[arg(long, value_name = "STEPS", default_value_t = ProveOptions::default().budget)]
    budget: u64,
    #[command(flatten)]
    certify: Certify,
    #[command(flatten)]
    limits: Limits,
}

pub fn main(arguments: Arguments) -> Outcome {
    let Arguments { named, mut files, json, budget, certify, limits } = arguments;
    let job = limits.cooperative();
    files.paths.extend(named);
    let (program, from_nothing) = (files.load()?, files.paths.is_empty());
    let wanted = if from_nothing { Origin::Library } else { Origin::Loaded };
    let options = ProveOptions { budget, from_nothing, certify: certify.is_wanted() };
    let mut prover = program.prover(options, &job);
    let theorems = program.theorems().filter(|theorem| theorem.origin() == wanted);
    let mut report = Report::of(&mut prover, theorems, json, &job)?;
    // The prover's verdicts are given even if no assistant can be asked.
    let certified = certify.run(&mut prover, &mut report.decisions, &job);
    certified.and(report.finish())
}

/// Verdicts. As text they are printed as they come, and as JSON at the end.
pub struct Report {
    decisions: Vec<Decision>,
    json: bool,
    out: output::Tolerant,
}

impl Report {
    pub fn of(
        prover: &mut Prover,
        theorems: impl IntoIterator<Item = Theorem>,
        json: bool,
        job: &Job,
    ) -> Outcome<Report> {
        let mut report = Report { decisions: Vec::new(), json, out: output::Tolerant::default() };
        for theorem in theorems {
            let progress = Progress::start(format!("proving {}", theorem.name()), job);
            let decision = prover.decide(&theorem)?;
            drop(progress);
            if !json {
                report.out.print(text(&decision));
            }
            output::diagnostics(decision.warnings());
            report.decisions.push(decision);
        }
        Ok(report)
    }

    /// Prints what is left to print, and fails unless every theorem is proved or skipped.
    pub fn finish(mut self) -> Outcome {
        if self.json {
            let rows: Vec<String> = self.decisions.iter().map(Decision::to_json).collect();
            self.out.print(format!("{{\"theorems\":[{}]}}\n", rows.join(",")));
        } else if self.decisions.is_empty() {
            output::remark("there are no theorems to prove");
        } else {
            self.out.print(self.decisions.iter().map(checks_text).collect::<String>());
            self.out.print(self.summary());
        }
        let holds = |decision: &Decision| {
            matches!(decision.verdict(), Verdict::Proved | Verdict::Skipped)
                && decision.checks().all(|(_, verdict)| verdict.is_ok())
        };
        self.out.conclude(match self.decisions.iter().rev().find_map(Decision::limit) {
            Some(limit) => Err(limit.into()),
            None if self.decisions.iter().all(holds) => Ok(()),
            None => Err(Failure::silent(Status::Negative)),
        })
    }

    fn summary(&self) -> String {
        let verdicts = [Verdict::Proved, Verdict::Refuted, Verdict::Unknown, Verdict::Skipped];
        let verdicts = verdicts.map(|verdict| {
            let count = self.decisions.iter().filter(|one| one.verdict() == verdict).count();
            (count, verdict.to_string())
        });
        let kinds = Assistant::ALL.into_iter().flat_map(|who| [(who, true), (who, false)]);
        let checked = kinds.map(|(who, is_accepted)| {
            let all = self.decisions.iter().flat_map(Decision::checks);
            let count = all.filter(|it| (it.0, it.1.is_ok()) == (who, is_accepted)).count();
            (count, judged(who, is_accepted))
        });
        let counts = verdicts.into_iter().chain(checked).filter(|(count, _)| *count > 0);
        counts.map(|(count, words)| format!("{count} {words}")).collect::<Vec<_>>().join(", ")
            + "\n"
    }
}

fn text(decision: &Decision) -> String {
    let (colour, place) = match decision.verdict() {
        Verdict::Proved => (32, String::new()),
        Verdict::Refuted => (31, format!("  ({})", decision.place())),
        _ => (33, format!("  ({})", decision.place())),
    };
    let mut word = format!("{:7}", decision.verdict());
    if output::wants_colour(&io::stdout()) {
        word = format!("\x1b[{colour}m{word}\x1b[0m");
    }
    let details: String = decision.details().iter().map(|line| detail(line)).collect();
    format!("{word}  {}{place}\n{details}", decision.name())
}

fn checks_text(decision: &Decision) -> String {
    let line = |(assistant, verdict): (_, Result<(), &str>)| {
        let why = verdict.err().map(detail).unwrap_or_default();
        format!("{}  {}\n{why}", judged(assistant, verdict.is_ok()), decision.name())
    };
    decision.checks().map(line).collect()
}

fn judged(assistant: Assistant, is_accepted: bool) -> String {
    format!("{} by {assistant}", if is_accepted { "accepted" } else { "rejected" })
}

fn detail(line: &str) -> String {
    format!("{:9}{line}\n", "")
}
