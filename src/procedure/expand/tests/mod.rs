//! Terms against `exec`, on the listed runs and on random programs.

mod forms;

use crate::algebra::{Int, Value, integer};
use crate::circuit::stack;
use crate::engine::{Engine, Options};
use crate::limits::{Meter, with_deep_stack};
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::procedure::{Part, Refusal, Run, Sizes, Stop, unfold};
use crate::program::{Action, Program, Shape};
use crate::syntax::{self, print};
use crate::term::Term;

/// How a term is run, and within how much work.
#[derive(Clone, Copy)]
enum Way {
    Ev(u64),
    Engine(u64),
    /// By the engine, after `--expand` has printed it.
    Printed(u64),
}

/// The most times that a `from` loop comes round, or the most calls that are under way.
fn fuel_needed(case: &Case) -> u64 {
    let (procedures, mut values) = (&case.program.procedures, case.arguments.clone());
    let mut run = Run::new(procedures, case.procedure(), case.term.is_inverted(), &mut values);
    let (mut most, mut rounds, mut was_first) = (0, Vec::new(), false);
    while let Ok(true) = run.step(&mut Meter::default()) {
        let (cursor, depth) = (run.cursors[run.cursors.len() - 1], run.cursors.len());
        let is_loop = cursor.owner.is_some_and(|it| matches!(it.action, Action::From { .. }));
        let comes_round = is_loop && was_first && cursor.part == Part::Second;
        let comes_round = comes_round && rounds.len() == depth;
        rounds.resize(depth, 0);
        rounds[depth - 1] += u64::from(comes_round);
        most = most.max(rounds[depth - 1]).max(run.frames.len() as u64 - 1);
        was_first = is_loop && cursor.part == Part::Body;
    }
    most
}

/// The wires for these values, unless a stack's number is long.
fn wires(case: &Case, values: &[Value]) -> Option<Vec<Int>> {
    let (mut wires, mut meter) = (Vec::new(), Meter::default());
    meter.max_digits = 2_000;
    for (value, ty) in values.iter().zip(&case.procedure().types) {
        match (value, &ty.shape) {
            (Value::Number(number), _) => wires.push(number.clone()),
            (Value::List(list), Shape::Stack) => {
                wires.push(stack::code(list.cells.iter(), &mut meter).ok()?);
            }
            (Value::List(list), _) => wires.extend(list.cells.iter()),
        }
    }
    Some(wires)
}

fn unfolded(program: &Program, term: &Term, sizes: &Sizes) -> Term {
    match unfold(program, term, sizes, &mut Meter::default()) {
        Ok(unfolded) => unfolded.term,
        Err(Refusal::Diagnosed(error)) => panic!("{}", error.message),
        Err(Refusal::Limit(limit)) => panic!("{limit}"),
    }
}

/// For the lengths of the case's arguments.
fn term_of(case: &Case, fuel: u64) -> Term {
    let procedure = case.procedure();
    let is_array = |(at, _): &(usize, _)| matches!(procedure.types[*at].shape, Shape::Array(_));
    let arrays = case.arguments.iter().enumerate().filter(is_array);
    let lengths = |(at, value): (usize, &Value)| {
        let lengths = value.list().lengths.iter().enumerate();
        let stated = |(of, &own)| procedure.types[at].stated_length(of).unwrap_or(own);
        (procedure.variables[at].clone(), lengths.map(stated).collect())
    };
    let sizes = Sizes { lengths: arrays.map(lengths).collect(), fuel: Some(fuel) };
    Term::co([unfolded(&case.program, &case.term, &sizes), Term::id(0)])
}

/// Every wire after a run, or the line of a broken promise. There is none if it takes too long.
fn run(case: &Case, term: &Term, way: Way) -> Option<Result<Vec<Int>, usize>> {
    let (Way::Ev(budget) | Way::Engine(budget) | Way::Printed(budget)) = way;
    let mut term = term.clone();
    if let Way::Printed(_) = way {
        let style = print::Style { ascii: false, expand: true };
        let text = print::term(&case.program, &term, style).expect("it is short enough");
        term = syntax::parse_term(&mut syntax::library(), &text).expect("it reads back");
    }
    let mut all = wires(case, &case.arguments)?;
    all.resize(all.len().max(term.arity()), Int::ZERO);
    let options = Options { reference: matches!(way, Way::Ev(_)), check_promises: true };
    let mut meter = Meter::default().with_budget(budget);
    meter.max_digits = 5_000;
    match Engine::new(&case.program, &term, options).run(&mut all, &mut meter) {
        Ok(()) => Some(Ok(all)),
        Err(Stop::Broken(broken)) => Some(Err(case.program.sources.line_and_column(broken.span).0)),
        Err(Stop::Limit(_)) => None,
    }
}

/// Whether the run was within reach. It has just the fuel that it needs.
fn agrees(case: &Case, way: Way) -> bool {
    let Some(mut expected) = case.expected.as_ref().ok().and_then(|it| wires(case, it)) else {
        return false;
    };
    with_deep_stack(|| {
        let term = term_of(case, fuel_needed(case));
        expected.resize(expected.len().max(term.arity()), Int::ZERO);
        run(case, &term, way)
            .inspect(|got| assert_eq!(*got, Ok(expected), "{}", case.name))
            .is_some()
    })
}

/// Those that are not plain, and that end.
fn kept(cases: impl IntoIterator<Item = Case>) -> Vec<Case> {
    let is_plain = |case: &Case| case.program.procedures.of(&case.term).unwrap().is_plain;
    cases.into_iter().filter(|case| case.expected.is_ok() && !is_plain(case)).collect()
}

fn assert_most_agree(cases: &[Case], way: Way, least: usize) {
    let compared = cases.iter().filter(|case| agrees(case, way)).count();
    assert!(compared >= least, "only {compared} of {} were within reach", cases.len());
}

#[test]
fn tiny_random_programs_agree_with_exec_under_ev() {
    let cases = kept(cases::seeded(0..60, Scale::Tiny, 2).into_iter().flatten());
    assert_most_agree(&cases, Way::Ev(400_000), 150);
}

#[test]
fn random_programs_agree_with_exec_under_the_engine() {
    for (scale, seeds, least) in [(Scale::Small, 0..30, 15), (Scale::Huge, 30..45, 8)] {
        let cases = kept(cases::seeded(seeds, scale, 1).into_iter().flatten());
        assert_most_agree(&cases, Way::Engine(2_000_000), least);
    }
}

/// The printed terms of these run to megabytes.
const CIPHERS: [&str; 5] = ["speck", "speck_schedule", "xtea", "chacha_rounds", "chacha_block"];

#[test]
fn the_listed_runs_agree_after_printing() {
    let mut cases = kept(cases::listed());
    cases.retain(|case| !CIPHERS.contains(&&*case.procedure().name));
    assert!(cases.len() > 200);
    assert_most_agree(&cases, Way::Printed(20_000_000), cases.len());
}

#[test]
fn the_terms_of_the_ciphers_give_their_test_vectors() {
    let cases = cases::listed();
    for name in CIPHERS {
        let case = cases.iter().find(|case| case.procedure().name == name).unwrap();
        assert!(agrees(case, Way::Engine(u64::MAX)), "{name}");
    }
}

#[test]
fn the_listed_runs_on_small_numbers_agree_under_ev() {
    let is_small = |case: &Case| {
        let ends = [&case.arguments, case.expected.as_ref().unwrap()];
        let numbers = ends.map(|values| wires(case, values).unwrap()).concat();
        numbers.iter().all(|number| integer::abs(number) <= Int::from(100))
    };
    let cases: Vec<Case> = kept(cases::listed()).into_iter().filter(is_small).collect();
    assert!(cases.len() > 140, "{}", cases.len());
    assert_most_agree(&cases, Way::Ev(2_000_000), cases.len());
}

#[test]
fn a_term_sees_the_listed_broken_promises_at_their_lines() {
    let broken: Vec<Case> = cases::listed().into_iter().filter(|it| it.expected.is_err()).collect();
    let is_missed = |case: &&Case| {
        let ending = run(case, &term_of(case, 10), Way::Engine(10_000_000));
        ending != Some(Err(case.expected.clone().unwrap_err()))
    };
    let missed: Vec<&str> =
        broken.iter().filter(is_missed).map(|it| &*it.procedure().name).collect();
    // A cell that is 0 is the same after it has been added to itself.
    assert_eq!(missed, ["reads_itself"]);
    assert!(broken.len() > 30);
}

#[test]
fn a_term_stops_at_the_broken_promises_of_random_programs() {
    let is_seen = |case: &Case| match case.exec() {
        // The term sees this one only if the value changes.
        Err(Stop::Broken(broken)) if !broken.message.contains("which it changes") => {
            let ending = run(case, &term_of(case, fuel_needed(case)), Way::Engine(2_000_000));
            ending.inspect(|it| assert!(it.is_err(), "{}: {}", broken.message, case.name)).is_some()
        }
        _ => false,
    };
    let cases = cases::seeded(60..160, Scale::Tiny, 2).into_iter().flatten();
    let seen = with_deep_stack(|| cases.filter(is_seen).count());
    assert!(seen >= 40, "{seen}");
}
