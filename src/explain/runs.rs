//! What runs have shown of a theorem.

use std::fmt::Display;

use super::explainer::Explainer;
use crate::algebra::{Int, Value};
use crate::program::{Claim, Diagnostic, Statement, counted};
use crate::prove::verify::{Gap, Unproved};
use crate::prove::{Counterexample, Culprit, Divergence, Failure, Observation, Obstacle, Sampled};
use crate::term::Term;

impl Explainer<'_> {
    pub fn counterexample(&self, counterexample: &Counterexample) -> Vec<String> {
        let Counterexample { parameters, witnesses, observations, clause } = counterexample;
        let mut lines = Vec::from_iter(at(self.statement, parameters));
        let witnesses =
            witnesses.iter().map(|(at, value)| (&self.statement.variables[*at].name, value));
        let given = Some(equations(witnesses)).filter(|all| !all.is_empty());
        let given = given.map_or(String::new(), |all| format!("with {all}, "));
        for observation in observations {
            match observation {
                Observation::Run { term, input, expected, actual } if expected == actual => {
                    lines.push(format!("{} = {}", self.run(term, input), items(actual)));
                }
                Observation::Run { term, input, expected, actual } => lines.extend([
                    self.run(term, input),
                    format!("  expected {}", items(expected)),
                    format!("  actual   {}", items(actual)),
                ]),
                Observation::Failed { term, input, failure } => {
                    lines.extend(self.failure(term, input, failure));
                }
                Observation::Ragged(term) => {
                    lines.push(format!(
                        "a list in the run of ‹{}› has rows of different lengths",
                        self.term(term)
                    ));
                }
                Observation::Comparison(claim, left, right) => {
                    lines
                        .push(format!("{given}{} compares {left} with {right}", self.claim(claim)));
                }
                Observation::Condition(condition, holds, Culprit { indices, sides }) => {
                    let claim = self.claim(&Claim::Holds(condition.clone()));
                    let mut line =
                        format!("{given}{claim} {}", if *holds { "holds" } else { "fails" });
                    if !indices.is_empty() {
                        line +=
                            &format!(" at {}", equations(indices.iter().map(|it| (&it.0, &it.1))));
                    }
                    line.extend(
                        sides.iter().map(|[a, b]| format!(", where it compares {a} with {b}")),
                    );
                    lines.push(line);
                }
            }
        }
        let place =
            |span| format!("so the `ensures` at {} fails", self.program.sources.place(span));
        lines.extend(clause.map(place));
        lines
    }

    fn failure(&self, term: &Term, input: &[Value], failure: &Failure) -> [String; 2] {
        let (run, sources) = (self.run(term, input), &self.program.sources);
        match failure {
            Failure::Broken(broken) => {
                let Diagnostic { message, .. } = broken.diagnostic();
                [
                    format!("{run} breaks a promise at {}", sources.place(broken.span)),
                    format!("  {message}"),
                ]
            }
            Failure::Misfit(at) => {
                let name = term.parameters().map_or("", |names| &names[*at]);
                [
                    format!("{run} is no run"),
                    format!("  {} is not of the type of `{name}`", input[*at]),
                ]
            }
            Failure::Endless(call) => [
                format!("{run} never ends"),
                format!(
                    "  the call at {} is made again with the same values before it returns",
                    sources.place(*call)
                ),
            ],
            Failure::Diverges(found) => {
                [format!("{run} never reaches its end"), self.divergence(found)]
            }
        }
    }

    fn divergence(&self, Divergence { span, is_call, period, moving }: &Divergence) -> String {
        let (place, unit) =
            (self.program.sources.place(*span), if *is_call { "call" } else { "round" });
        let what = match is_call {
            true => format!("  the call at {place} is always made again before it returns"),
            false => format!("  the loop at {place} is never left"),
        };
        let each = if *period == 1 {
            format!("in each {unit}")
        } else {
            format!("in every {period} {unit}s")
        };
        let trend = |(name, step): &(String, Int)| match *step < Int::ZERO {
            true => format!("{name} falls by {}", -step),
            false => format!("{name} rises by {step}"),
        };
        let trends = moving.iter().map(trend).collect::<Vec<_>>().join(", ");
        if trends.is_empty() { what } else { format!("{what}: {each}, {trends}") }
    }

    pub fn sampled(&self, sampled: &Sampled) -> Vec<String> {
        let why = match sampled.obstacle {
            Obstacle::NoTerm => {
                let why = "it speaks of a procedure's term, which depends on lengths and fuel";
                return vec![
                    why.to_string(),
                    "help: give the procedure just its parameters".to_string(),
                ];
            }
            Obstacle::TooManyInputs => "it has too many inputs to run them all",
            Obstacle::TooLong => "to run it on every input takes more than the budget",
            Obstacle::NoCertificate => "runs alone are no proof of a claim of this form",
        };
        [vec![why.to_string()], self.runs(sampled)].concat()
    }

    pub fn unproved(&self, Unproved { gaps }: &Unproved, sampled: Option<&Sampled>) -> Vec<String> {
        let (sources, mut lines) = (&self.program.sources, Vec::new());
        for Gap { span, what, in_loop, state } in gaps {
            let text =
                sources.text(*span).lines().next().unwrap_or("").trim_end_matches([' ', '{']);
            lines.push(format!("`{text}` at {} {what}", sources.place(*span)));
            let values = equations(state.iter().map(|it| (&it.0, &it.1)));
            let state = if values.is_empty() { values } else { format!(", as where {values}") };
            match in_loop {
                Some(it) => lines.push(format!(
                    "  from what is known at the head of the loop at {}{state}",
                    sources.place(*it)
                )),
                None if state.is_empty() => {}
                None => lines.push(format!("  from what is known{state} at entry")),
            }
        }
        lines.extend(sampled.into_iter().flat_map(|sampled| self.runs(sampled)));
        lines
    }

    fn runs(&self, Sampled { held, unfinished, .. }: &Sampled) -> Vec<String> {
        let unfinished = unfinished.iter().filter_map(|values| at(self.statement, values));
        let unfinished = unfinished.map(|at| format!("{at} a run was given up, and may never end"));
        let held =
            format!("no counterexample was found, and it holds on {}", counted(*held, "input"));
        unfinished.chain([held]).collect()
    }

    fn run(&self, term: &Term, input: &[Value]) -> String {
        format!("‹{}› {}", self.term(term), items(input))
    }
}

/// `at n = 1, a = [2,3]`, if there are parameters.
pub fn at(statement: &Statement, parameters: &[Value]) -> Option<String> {
    let values =
        statement.variables.iter().zip(parameters).map(|(it, value)| (&it.name, value.to_string()));
    let all = equations(values.chain(statement.tails().map(|name| (name, items(&[])))));
    (!all.is_empty()).then(|| format!("at {all}"))
}

pub fn equations(all: impl Iterator<Item = (impl Display, impl Display)>) -> String {
    all.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

fn items(values: &[Value]) -> String {
    format!("[{}]", values.iter().map(Value::to_string).collect::<Vec<_>>().join(", "))
}
