//! `rpp prove`

use std::io;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use serde_json::{Map, Value, json};

use super::certify::{Certify, Verdicts};
use super::failure::{Failure, Outcome, Status};
use super::watch::{Limits, Progress};
use super::{input, output};
use crate::limits::{DEFAULT_BUDGET, Limit, Meter};
use crate::program::{Origin, Program, Theorem};
use crate::prove::{self, Prover, Unknown, Verdict};
use crate::{explain, syntax};

const ACCEPTED: &str = "accepted by Coq";
const REJECTED: &str = "rejected by Coq";

#[derive(Args)]
#[command(after_help = "\
Examples:
  rpp prove                        the library, from nothing
  rpp prove examples/slip.rpp      a false claim, and its counterexample
  rpp prove FILE --coq DIR --check certificates, checked by Coq")]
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
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_BUDGET)]
    budget: u64,
    #[command(flatten)]
    certify: Certify,
    #[command(flatten)]
    limits: Limits,
}

pub fn main(arguments: Arguments) -> Outcome {
    let mut meter = arguments.limits.cooperative();
    let paths = [arguments.files.paths, arguments.named].concat();
    let mut program = syntax::library();
    input::load(&mut program, &paths)?;
    let wanted = if paths.is_empty() { Origin::Library } else { Origin::File };
    let theorems = 0..program.theorems.len();
    let theorems: Vec<_> = theorems.filter(|&n| program.theorems[n].origin == wanted).collect();
    let options = prove::Options {
        budget: arguments.budget,
        from_nothing: paths.is_empty() || arguments.certify.is_wanted(),
        keep_proofs: arguments.certify.is_wanted(),
    };
    let prover = Prover::new(&program, options);
    let mut report = Report::new(&program, arguments.json);
    report.decide(&prover, &theorems, &mut meter)?;
    // The prover's verdicts are given even if Coq cannot be asked.
    let certified = arguments.certify.run(&program, &prover, &theorems, &mut meter);
    if let Ok(verdicts) = &certified {
        report.add_coq_verdicts(&theorems, verdicts);
    }
    let finished = report.finish();
    certified.and(finished)
}

/// The verdicts so far. As text they are printed as they come, and as JSON at the end.
pub struct Report<'a> {
    program: &'a Program,
    json: Option<Vec<Map<String, Value>>>,
    words: Vec<&'static str>,
    /// A limit that was reached, other than the budget, whose end is just "unknown".
    limit: Option<Limit>,
    out: output::Tolerant,
}

impl<'a> Report<'a> {
    pub fn new(program: &'a Program, json: bool) -> Report<'a> {
        let (json, out) = (json.then(Vec::new), output::Tolerant::default());
        Report { program, json, words: Vec::new(), limit: None, out }
    }

    pub fn decide(&mut self, prover: &Prover, theorems: &[usize], meter: &mut Meter) -> Outcome {
        for &number in theorems {
            let theorem = &self.program.theorems[number];
            let progress = Progress::start(format!("proving {}", theorem.name), meter);
            let verdict = prover.decide(number, meter);
            let inside = prover.broken_inside_a_term(number, meter);
            drop(progress);
            if let Some(found) = inside {
                let warning = explain::broken_inside_a_term(self.program, theorem, found);
                output::remark(warning.render(&self.program.sources, false));
            }
            match verdict {
                Verdict::Unknown(Unknown::Stopped(Limit::Interrupt)) => {
                    return Err(Limit::Interrupt.into());
                }
                Verdict::Unknown(Unknown::Stopped(limit)) if *limit != Limit::Work => {
                    self.limit = Some(*limit);
                }
                _ => {}
            }
            self.words.push(explain::word(verdict));
            match &mut self.json {
                Some(rows) => rows.push(row(self.program, theorem, verdict)),
                None => self.out.print(text(self.program, theorem, verdict)),
            }
        }
        Ok(())
    }

    /// The theorems are those that were decided, in the same order.
    fn add_coq_verdicts(&mut self, theorems: &[usize], verdicts: &Verdicts) {
        for (place, number) in theorems.iter().enumerate() {
            let Some(verdict) = verdicts.get(number) else { continue };
            let (word, counted) =
                if verdict.is_ok() { ("accepted", ACCEPTED) } else { ("rejected", REJECTED) };
            self.words.push(counted);
            if let Some(rows) = &mut self.json {
                rows[place].insert("coq".into(), word.into());
                rows[place]
                    .extend(verdict.clone().err().map(|why| ("coq_error".into(), why.into())));
            } else {
                self.out.print(format!("{counted}  {}\n", self.program.theorems[*number].name));
                if let Err(why) = verdict {
                    self.out.print(format!("{:9}{why}\n", ""));
                }
            }
        }
    }

    /// Prints what is left to print, and fails unless every theorem is proved or skipped.
    pub fn finish(mut self) -> Outcome {
        let count = |word: &str| self.words.iter().filter(|other| **other == word).count();
        if let Some(rows) = &self.json {
            self.out.print(format!("{}\n", json!({ "theorems": rows })));
        } else if self.words.is_empty() {
            output::remark("there are no theorems to prove");
        } else {
            let words = ["proved", "refuted", "unknown", "skipped", ACCEPTED, REJECTED].into_iter();
            let counts =
                words.filter(|word| count(word) > 0).map(|word| format!("{} {word}", count(word)));
            self.out.print(counts.collect::<Vec<_>>().join(", ") + "\n");
        }
        self.out.conclude(match self.limit {
            Some(limit) => Err(limit.into()),
            None if count("refuted") + count("unknown") + count(REJECTED) > 0 => {
                Err(Failure::silent(Status::Negative))
            }
            None => Ok(()),
        })
    }
}

fn text(program: &Program, theorem: &Theorem, verdict: &Verdict) -> String {
    let (colour, place) = match verdict {
        Verdict::Proved => (32, String::new()),
        Verdict::Refuted(_) => (31, format!("  ({})", program.sources.place(theorem.span))),
        _ => (33, format!("  ({})", program.sources.place(theorem.span))),
    };
    let mut word = format!("{:7}", explain::word(verdict));
    if output::wants_colour(&io::stdout()) {
        word = format!("\x1b[{colour}m{word}\x1b[0m");
    }
    let details = explain::details(program, theorem, verdict);
    let details: String = details.iter().map(|line| format!("{:9}{line}\n", "")).collect();
    format!("{word}  {}{place}\n{details}", theorem.name)
}

/// The verdicts on theorems that are only listed. The library's are proved by its tests.
pub struct Standings<'a>(&'a Program, std::cell::OnceCell<Prover<'a>>, Meter);

impl<'a> Standings<'a> {
    pub fn new(program: &'a Program, meter: Meter) -> Standings<'a> {
        Standings(program, Default::default(), meter)
    }

    pub fn word(&mut self, theorem: usize) -> Outcome<&'static str> {
        let Standings(program, prover, meter) = self;
        if program.theorems[theorem].origin == Origin::Library {
            return Ok("proved");
        }
        let _progress =
            Progress::start(format!("proving {}", program.theorems[theorem].name), meter);
        let prover = prover.get_or_init(|| Prover::new(program, prove::Options::default()));
        match prover.decide(theorem, meter) {
            &Verdict::Unknown(Unknown::Stopped(limit @ (Limit::Interrupt | Limit::Time))) => {
                Err(limit.into())
            }
            verdict => Ok(explain::word(verdict)),
        }
    }
}

fn row(program: &Program, theorem: &Theorem, verdict: &Verdict) -> Map<String, Value> {
    let mut row = Map::new();
    row.insert("name".into(), theorem.name.clone().into());
    row.insert("verdict".into(), explain::word(verdict).into());
    if let (Verdict::Refuted(counterexample), Ok(statement)) = (verdict, &theorem.statement) {
        let values = explain::assignment(statement, counterexample).into_iter();
        row.insert("counterexample".into(), values.collect());
    }
    if !matches!(verdict, Verdict::Proved) {
        row.insert("place".into(), program.sources.place(theorem.span).into());
        row.insert("details".into(), explain::details(program, theorem, verdict).into());
    }
    row
}
