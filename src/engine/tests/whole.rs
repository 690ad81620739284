//! Programs of the whole language against `exec`, down to the words of a broken promise.

use super::drive::Policy;
use super::*;
use crate::procedure::cases::{self, listed, seeded};
use crate::procedure::random::Scale;

/// Every call is compiled at once, and nothing is left to the register form.
pub const EAGER: Policy = Policy { never_closes: true, compiles_after: Some(0) };

/// Code is entered in the middle of loops and of recursions.
const MIDWAY: Policy = Policy { never_closes: false, compiles_after: Some(120) };

pub fn engine_with(program: &Program, term: &Term, policy: Policy) -> Engine {
    let mut engine = Engine::new(program, term, CHECKED);
    engine.driver.get_or_insert_default().stretches.policy = policy;
    engine
}

/// Runs cases of one program, with one engine for each direction.
fn compare(cases: &[cases::Case], policy: Policy) -> Tally {
    let mut engines = [None, None];
    for case in cases {
        let engine = engines[usize::from(case.term.is_inverted())]
            .get_or_insert_with(|| engine_with(&case.program, &case.term, policy));
        let (mut values, mut meter) =
            (case.arguments.clone(), Meter::default().with_budget(1 << 30));
        let found = engine.run_values(&mut values, &mut meter).map(|()| values);
        assert_eq!(found, case.exec(), "{}", case.name);
    }
    engines.iter().flatten().map(tally).fold(Tally::default(), Tally::plus)
}

fn compare_seeds(seeds: std::ops::Range<u64>, scale: Scale, policy: Policy) -> Tally {
    let programs = seeded(seeds, scale, 6).into_iter();
    programs.map(|cases| compare(&cases, policy)).fold(Tally::default(), Tally::plus)
}

#[track_caller]
fn assert_native(tally: Tally, work: u64, exits: u64) {
    assert_eq!(tally.work > work && tally.exits > exits, cfg!(feature = "native"), "{tally:?}");
}

#[test]
fn listed_runs_agree_with_exec() {
    for (policy, is_native) in [(Policy::default(), false), (EAGER, true)] {
        let each = listed().into_iter().map(|case| compare(&[case], policy));
        let tally = each.fold(Tally::default(), Tally::plus);
        if is_native {
            assert_native(tally, 10_000, 10);
        }
    }
}

#[test]
fn odd_swaps_and_recursions_agree_with_exec() {
    let text = include_str!("../../target/tests/corners.rpp");
    let program = syntax::load_onto(&syntax::library(), text);
    let calls = text.lines().filter_map(|line| line.strip_prefix("-- run "));
    let each = calls.map(|call| compare(&cases::both_ways(&program, call), EAGER));
    assert_native(each.fold(Tally::default(), Tally::plus), 1000, 0);
}

#[test]
fn closed_stretches_agree_with_exec() {
    let tally = compare_seeds(0..150, Scale::Huge, Policy::default());
    assert!(tally.iterated > 1000, "{tally:?}");
}

#[test]
fn native_code_agrees_with_exec_at_the_edges_of_words() {
    assert_native(compare_seeds(200..260, Scale::Large, EAGER), 5000, 100);
}

#[test]
fn native_code_agrees_with_exec_beyond_them() {
    assert_native(compare_seeds(300..340, Scale::Huge, EAGER), 1000, 30);
}

#[test]
fn native_code_that_is_entered_midway_agrees_with_exec() {
    assert_native(compare_seeds(400..460, Scale::Large, MIDWAY), 5000, 20);
}
