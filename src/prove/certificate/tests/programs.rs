//! Each theory's `exec` of the whole language against Rust's.

use super::super::skeleton;
use super::super::written::Definitions;
use super::super::written::phrase::Phrase;
use super::equations::{Equations, pick};
use crate::algebra::{List, Value};
use crate::limits::Meter;
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::prove::attempt;
use crate::prove::theory::Assistant;

/// Coq computes bit by bit and walks lists cell by cell.
const MOST_WORK: u64 = 60_000;

const COQ: &str = "From RPP Require Import Rewiring Operators Library Programs.Claims.
From RPP Require Programs.Spelling.
Local Open Scope bool_scope.
";

const LEAN: &str = "import RPP.Library
import RPP.Programs.Claims
import RPP.Programs.Spelling
open RPP RPP.Library RPP.Programs
namespace Certified
export RPP.Term (Id Ne)
";

with_each_assistant![the_whole_language_runs_as_in_rust];

fn value(equations: &Equations, assistant: Assistant, value: &Value) -> Phrase {
    let [number, items] = pick(assistant, ["Values.Number", "Values.Items"], [".number", ".items"]);
    let item = |list: &List, at: usize| match list.lengths.len() {
        1 => Value::Number(list.cells.get(at)),
        _ => list.row(&[at.into()]).into(),
    };
    match value {
        Value::Number(it) => Phrase::apply(number, [equations.integer(it)]),
        Value::List(list) => {
            let all =
                (0..list.lengths[0]).map(|at| self::value(equations, assistant, &item(list, at)));
            Phrase::apply(items, [equations.list(all)])
        }
    }
}

/// Adds the definitions of one program and an equation for each run, and counts those that end and
/// those that break a promise.
fn add_runs(
    equations: &mut Equations,
    assistant: Assistant,
    cases: &[Case],
    counts: &mut [usize; 2],
) {
    let Some(Case { program, .. }) = cases.first() else { return };
    let mut definitions = Definitions::of_library(skeleton(assistant), program);
    definitions.text.clear();
    for Case { term, arguments, .. } in cases {
        let (mut fuel, mut meter) = (2, Meter::default().with_budget(MOST_WORK));
        let Ok(ending) = attempt::exec(&program.procedures, term, arguments, &mut fuel, &mut meter)
        else {
            continue;
        };
        counts[usize::from(ending.is_err())] += 1;
        let values =
            |all: &[Value]| equations.list(all.iter().map(|it| value(equations, assistant, it)));
        let result = match ending {
            Ok(all) => format!("{} {}", pick(assistant, "Outcomes.Done", ".done"), values(&all)),
            Err(_) => pick(assistant, "Outcomes.Broken", ".broken").to_string(),
        };
        let name = definitions.program(program.procedures.of(term).unwrap());
        let perform = pick(
            assistant,
            format!("Execution.perform (Z.to_nat {fuel})"),
            format!("RPP.Programs.perform {fuel}"),
        );
        let run = format!("{perform} {} {name} {}", term.is_inverted(), values(arguments));
        equations.text += &std::mem::take(&mut definitions.text);
        equations.equal(run, result);
    }
}

fn the_whole_language_runs_as_in_rust(assistant: Assistant) {
    let mut groups: Vec<Vec<Case>> = Vec::new();
    for case in cases::listed() {
        let is_same = |group: &&mut Vec<Case>| {
            let key =
                |case: &Case| case.program.procedures.of(&case.term).map(std::sync::Arc::as_ptr);
            key(&group[0]) == key(&case)
        };
        match groups.last_mut().filter(is_same) {
            Some(group) => group.push(case),
            None => groups.push(vec![case]),
        }
    }
    groups.extend(cases::seeded(0..40, Scale::Small, 4));
    groups.extend(cases::seeded(40..60, Scale::Huge, 3));
    let (mut equations, mut counts) = (Equations::new(assistant, COQ, LEAN), [0, 0]);
    for (number, group) in groups.iter().enumerate() {
        let (open, close) = pick(assistant, ("Module", "End"), ("namespace", "end"));
        let name = format!("Case{number}{}", pick(assistant, ".", ""));
        equations.text += &format!("{open} {name}\n");
        add_runs(&mut equations, assistant, group, &mut counts);
        equations.text += &format!("{close} {name}\n");
    }
    assert!(counts[0] > 300 && counts[1] > 100, "{counts:?}");
    equations.check(&[]);
}
