//! What stands in the way of a proof, as the fields that `rpp prove --json` adds to a theorem.

use serde_json::{Map, Value as Json, json};

use crate::algebra::Value;
use crate::program::{Program, Theorem};
use crate::prove::verify::Gap;
use crate::prove::{Failure, HintFault, Observation, Sampled, Unknown, Verdict, WrongHint};

pub type Fields = Map<String, Json>;

pub fn of_verdict(program: &Program, theorem: &Theorem, verdict: &Verdict) -> Fields {
    let (mut fields, place) = (Fields::new(), |span| program.sources.place(span).to_string());
    let sampled = match verdict {
        Verdict::Refuted(found) => {
            let endless = found.observations.iter().find_map(|seen| match seen {
                Observation::Failed { failure: Failure::Endless(call), .. } => Some(*call),
                Observation::Failed { failure: Failure::Diverges(it), .. } => Some(it.span),
                _ => None,
            });
            fields.extend(endless.map(|span| ("endless".into(), place(span).into())));
            None
        }
        Verdict::Unknown(Unknown::Unproved(unproved, sampled)) => {
            let gap = |gap: &Gap| {
                let state =
                    gap.state.iter().map(|(name, it)| (name.clone(), it.to_string().into()));
                json!({
                    "place": place(gap.span),
                    "problem": gap.what,
                    "loop": gap.in_loop.map(place),
                    "state": Fields::from_iter(state),
                })
            };
            fields.insert("gaps".into(), unproved.gaps.iter().map(gap).collect());
            sampled.as_ref()
        }
        Verdict::Unknown(Unknown::Sampled(sampled)) => Some(sampled),
        _ => None,
    };
    if let Some(Sampled { unfinished: Some(values), .. }) = sampled {
        fields.insert("unfinished".into(), parameters(theorem, values));
    }
    fields
}

pub fn of_hint(program: &Program, theorem: &Theorem, hint: &WrongHint) -> Fields {
    let (kind, measures) = match &hint.fault {
        HintFault::Invariant => ("invariant", vec![]),
        HintFault::Negative(measure) => ("decreases", vec![measure.to_string()]),
        HintFault::NoFall(last, next) => ("decreases", vec![last.to_string(), next.to_string()]),
    };
    let hint = json!({
        "place": program.sources.place(hint.span).to_string(),
        "kind": kind,
        "input": parameters(theorem, &hint.parameters),
        "state": named(hint.state.iter().map(|(name, value)| (name, value))),
        "measures": measures,
    });
    Fields::from_iter([("wrong_hint".into(), hint)])
}

fn parameters(theorem: &Theorem, values: &[Value]) -> Json {
    let variables = theorem.statement.iter().flat_map(|statement| &statement.variables);
    named(variables.map(|variable| &variable.name).zip(values))
}

/// A number is a decimal string, and a list an array.
pub fn named<'a>(values: impl Iterator<Item = (&'a String, &'a Value)>) -> Json {
    let entry = |(name, value): (&String, &Value)| {
        let text = std::fmt::from_fn(|out| value.write(out, "\"")).to_string();
        (name.clone(), serde_json::from_str(&text).expect("a value is written as JSON"))
    };
    Json::Object(values.map(entry).collect())
}
