//! Promises, and the limits of the meter.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::*;
use crate::limits::Limit;

fn broken_values(result: Result<Vec<Int>, Stop>) -> Vec<Int> {
    match result {
        Err(Stop::Broken(broken)) => {
            broken.shown.iter().map(|(_, at)| at.number().clone()).collect()
        }
        other => panic!("the promise should be broken, but: {other:?}"),
    }
}

fn limit(case: &Case, values: &[Int], mut meter: Meter) -> Limit {
    match case.engine().run(&mut case.wires(values), &mut meter) {
        Err(Stop::Limit(limit)) => limit,
        other => panic!("a limit should be reached, but: {other:?}"),
    }
}

#[test]
fn a_promise_is_checked_in_every_round_that_a_jump_skips() {
    let source = "proc count(n, i, bad) { repeat n { i += 1; local t { if i = bad { t += i } } } }";
    let case = Case::new(source, "count");
    let (n, bad) = (power_of_ten(40), long_number(7, 30));
    assert!(broken_values(case.run(&[n.clone(), Int::ZERO, bad.clone()])).contains(&bad));
    let backwards = case.inverse().run(&[n.clone(), n.clone(), bad.clone()]);
    assert!(broken_values(backwards).contains(&-bad));
    let kept = [n.clone(), Int::ZERO, &n + 1];
    case.maps_both_ways(&kept, &[n.clone(), n.clone(), n + 1]);
}

#[test]
fn a_promise_is_checked_in_a_loop_that_does_not_close() {
    let source = "proc spin(n, x, y, i) { repeat n {
        x -= y / 17; y += x / 17; i += 1; local t { if i = 30000 { t += i } } } }";
    let case = Case::new(source, "spin");
    let forwards = case.run(&ints([40_000, 1_000_000, 0, 0]));
    assert!(broken_values(forwards).contains(&30_000.into()));
    let backwards = case.inverse().run(&ints([40_000, 1_000_000, 0, 60_000]));
    assert!(broken_values(backwards).contains(&(-30_000).into()));
}

#[test]
fn a_promise_is_checked_on_the_way_there_and_back() {
    let source = "proc leak(n) { repeat n { local t { t += n } } }";
    let case = Case::new(source, "leak ;; leak⁻¹");
    broken_values(case.run(&ints([5])));
    let mut unchecked = Engine::new(&case.program, &case.term, Options::default());
    let wires = case.wires(&ints([5]));
    assert_eq!(run(&mut unchecked, &wires, BUDGET).unwrap(), wires);
}

#[test]
fn a_number_is_refused_before_it_is_computed() {
    let meter = Meter::default().with_budget(BUDGET);
    let refused = Limit::Digits(meter.max_digits);
    let inputs = [power_of_ten(30), Int::ZERO, Int::ONE];
    assert_eq!(limit(&Case::procedure("fibonacci"), &inputs, meter), refused);

    let mut meter = Meter::default().with_budget(BUDGET);
    meter.max_digits = 1000;
    let squaring =
        Case::new("proc grow(n, a, b) { repeat n { a += b * b + 1; swap a, b } }", "grow");
    assert_eq!(limit(&squaring, &inputs, meter.clone()), Limit::Digits(1000));
    assert_eq!(
        limit(&Case::procedure("sum_of_cubes"), &[power_of_ten(300)], meter),
        Limit::Digits(1000)
    );
}

#[test]
fn many_long_numbers_are_refused_together() {
    crate::limits::with_deep_stack(|| {
        let case =
            Case::new("", &format!("{}inc{}", "inc ;; Id 1 ‖ (".repeat(999), ")".repeat(999)));
        let mut meter = Meter::default();
        meter.max_memory = 20;
        assert_eq!(limit(&case, &[Int::ONE << 8_000_000], meter), Limit::Memory(20));
    });
}

#[test]
fn a_loop_that_never_ends_obeys_the_meter() {
    let source = "proc spin(n, x, y) { repeat n { x -= y / 1000; y += x / 999 + 1 } }";
    let (case, inputs) =
        (Case::new(source, "spin"), [power_of_ten(30), power_of_ten(15), Int::ZERO]);
    assert_eq!(limit(&case, &inputs, Meter::default().with_budget(1_000_000)), Limit::Work);

    let (mut meter, seen) = (Meter::default(), AtomicU64::new(0));
    meter.watcher = Some(Arc::new(move |work| match seen.fetch_add(work, Ordering::Relaxed) {
        ..10_000_000 => Ok(()),
        _ => Err(Limit::Interrupt),
    }));
    assert_eq!(limit(&case, &inputs, meter), Limit::Interrupt);
}

#[test]
fn the_same_run_always_spends_the_same() {
    let case = Case::procedure("circle");
    let spent = || {
        let mut meter = Meter::default();
        case.engine().run(&mut case.wires(&ints([20_000, 1_000_000, 0])), &mut meter).unwrap();
        meter.spent()
    };
    assert_eq!(spent(), spent());
}

#[test]
fn loops_nested_too_deeply_to_lower_still_run() {
    const DEPTH: usize = 20_000;
    let term = (0..DEPTH).fold(Term::sw(), |body, _| Term::it(body));
    let wires = [vec![Int::ONE; DEPTH], ints([3, 4]).into()].concat();
    let result = crate::limits::with_deep_stack(|| {
        run(&mut Engine::new(&Program::default(), &term, CHECKED), &wires, BUDGET)
    });
    assert_eq!(result.unwrap()[DEPTH..], ints([4, 3]));
}
