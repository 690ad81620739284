//! Coq's `exec` of the whole language against Rust's.

use std::fmt::Write;

use super::super::coq::spelling::integer;
use super::super::coq::{self, Coq};
use super::super::written::Definitions;
use super::super::written::phrase::Phrase;
use crate::algebra::{List, Value};
use crate::cli::certify::tests::complaints;
use crate::limits::Meter;
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::prove::attempt;
use crate::prove::theory::Assistant;

/// Coq computes bit by bit and walks lists cell by cell.
const MOST_WORK: u64 = 60_000;

fn value(value: &Value) -> Phrase {
    fn rows(list: &List) -> Phrase {
        let item = |at: usize| match list.lengths.len() {
            1 => Phrase::apply("Values.Number", [integer(&list.cells.get(at))]),
            _ => rows(&list.row(&[at.into()])),
        };
        Phrase::apply("Values.Items", [coq::list((0..list.lengths[0]).map(item))])
    }
    match value {
        Value::Number(number) => Phrase::apply("Values.Number", [integer(number)]),
        Value::List(list) => rows(list),
    }
}

/// A module with the definitions of one program and an equation for each run, and how many of
/// those end and break a promise.
fn module(number: usize, cases: &[Case], counts: &mut [usize; 2]) -> String {
    let Some(Case { program, .. }) = cases.first() else { return String::new() };
    let (mut definitions, mut goals) = (Definitions::of_library(&Coq, program), String::new());
    definitions.text.clear();
    for Case { term, arguments, .. } in cases {
        let (mut fuel, mut meter) = (2, Meter::default().with_budget(MOST_WORK));
        let Ok(ending) = attempt::exec(&program.procedures, term, arguments, &mut fuel, &mut meter)
        else {
            continue;
        };
        counts[usize::from(ending.is_err())] += 1;
        let result = match ending {
            Ok(values) => format!("Outcomes.Done {}", coq::list(values.iter().map(value))),
            Err(_) => "Outcomes.Broken".to_string(),
        };
        let name = definitions.program(program.procedures.of(term).unwrap());
        let (backwards, inputs) = (term.is_inverted(), coq::list(arguments.iter().map(value)));
        let run = format!("Execution.perform (Z.to_nat {fuel}) {backwards} {name} {inputs}");
        writeln!(goals, "Goal {run} = {result}. vm_compute. reflexivity. Qed.").unwrap();
    }
    format!("Module Case{number}.\n{}{goals}End Case{number}.\n", definitions.text)
}

#[test]
#[ignore = "needs coqc"]
fn coq_runs_the_whole_language_as_rust_does() {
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
    let mut counts = [0, 0];
    let modules =
        groups.iter().enumerate().map(|(number, group)| module(number, group, &mut counts));
    let text = "From RPP Require Import Rewiring Operators Library Programs.Claims.\n\
                From RPP Require Programs.Spelling.\nLocal Open Scope bool_scope.\n"
        .to_string()
        + &modules.collect::<String>();
    assert!(counts[0] > 300 && counts[1] > 100, "{counts:?}");

    let complaints = complaints(Assistant::Coq, &[("Tie.v", &text)]);
    assert!(complaints.is_empty(), "{complaints:?}");
}
