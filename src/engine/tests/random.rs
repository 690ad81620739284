//! Seeded random terms.

use fastrand::Rng;

use super::*;
use crate::term::random;

fn engine(term: &Term, reference: bool) -> Engine {
    Engine::new(&Program::default(), term, Options { reference, check_promises: false })
}

/// The tests that have `ev` as their judge skip a case that would take it too long.
fn by_ev(term: &Term, wires: &[Int]) -> Option<Vec<Int>> {
    run(&mut engine(term, true), wires, 60_000).ok()
}

#[test]
fn terms_agree_with_ev_on_dirty_wires() {
    let (mut rng, mut compared) = (Rng::with_seed(1), 0);
    for _ in 0..600 {
        let term = random::term(&mut rng, 5, 4);
        let mut fast = engine(&term, false);
        for bound in [2, 6, 40] {
            let wires = random::wires(&mut rng, 6, bound);
            if let Some(expected) = by_ev(&term, &wires) {
                assert_eq!(
                    run(&mut fast, &wires, u64::MAX).unwrap(),
                    expected,
                    "{term:?} {wires:?}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 1500, "{compared}");
}

#[test]
fn learned_rules_agree_with_ev() {
    let (mut rng, mut learned) = (Rng::with_seed(2), 0);
    for _ in 0..200 {
        let depth = rng.usize(2..5);
        let term = Term::it(random::term(&mut rng, 4, depth));
        let mut fast = engine(&term, false);
        // A run that `ev` could never finish leaves rules behind for the others.
        let mut wires = random::wires(&mut rng, 5, 9);
        wires[0] = power_of_ten(30);
        let _ = run(&mut fast, &wires, 200_000);
        for bound in [3, 30, 300] {
            let mut wires = random::wires(&mut rng, 5, bound);
            wires[0] = rng.u32(100..1500).into();
            if let Some(expected) = by_ev(&term, &wires) {
                let jumps = tally(&fast).jumps;
                assert_eq!(
                    run(&mut fast, &wires, u64::MAX).unwrap(),
                    expected,
                    "{term:?} {wires:?}"
                );
                learned += usize::from(tally(&fast).jumps > jumps);
            }
        }
    }
    assert!(learned > 150, "{learned}");
}

#[test]
fn loops_whose_bodies_undo_their_start_agree_with_ev() {
    let (mut rng, mut compared) = (Rng::with_seed(8), 0);
    for _ in 0..300 {
        let outer =
            Term::co([Term::it(random::term(&mut rng, 3, 2)), random::term(&mut rng, 4, 1)]);
        let body = Term::co([outer.clone(), random::term(&mut rng, 5, 1), outer.inv()]);
        let term = Term::it(body.inverted_if(rng.bool())).inverted_if(rng.bool());
        let wires = random::wires(&mut rng, 6, 8);
        if let Some(expected) = by_ev(&term, &wires) {
            assert_eq!(
                run(&mut engine(&term, false), &wires, u64::MAX).unwrap(),
                expected,
                "{term:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 250, "{compared}");
}

#[test]
fn most_loops_close_and_then_rounds_add_up_and_invert() {
    let (mut rng, mut finished) = (Rng::with_seed(3), 0);
    const LOOPS: usize = 100;
    for _ in 0..LOOPS {
        let term = Term::it(random::term(&mut rng, 4, 3));
        let start = random::wires(&mut rng, 4, 20);
        let after = |term: &Term, count: &Int, wires: &[Int]| {
            let wires = [std::slice::from_ref(count), wires].concat();
            run(&mut engine(term, false), &wires, 1_000_000).ok().map(|wires| wires[1..].to_vec())
        };
        let (a, b) = (power_of_ten(30) + rng.u32(..), power_of_ten(rng.usize(0..30)) + rng.u8(..));
        let Some(whole) = after(&term, &(&a + &b), &start) else { continue };
        let Some(in_two) = after(&term, &a, &start).and_then(|middle| after(&term, &b, &middle))
        else {
            continue;
        };
        assert_eq!(in_two, whole, "{term:?} {start:?}");
        let Some(back) = after(&term.inv(), &(&a + &b), &whole) else { continue };
        assert_eq!(back, start, "{term:?}");
        finished += 1;
    }
    assert!(finished * 10 >= LOOPS * 9, "{finished}");
}

#[test]
fn every_shortcut_agrees_with_its_term_in_both_directions() {
    let (mut rng, program) = (Rng::with_seed(4), syntax::library());
    let mut terms = Vec::new();
    for statement in program.theorems.iter().filter_map(|theorem| theorem.statement.as_ref().ok()) {
        statement.claim.walk(&mut |claim| {
            if let crate::program::Claim::Run(run) = claim {
                terms.push(run.term.clone());
            }
        });
    }
    for term in &terms {
        let mut fast = [term, &term.inv()].map(|term| Engine::new(&program, term, CHECKED));
        for _ in 0..30 {
            let mut wires = random::wires(&mut rng, term.arity(), 9);
            let clean_from = rng.usize(1..5);
            for (wire, value) in wires.iter_mut().enumerate() {
                if rng.u8(0..10) < if wire >= clean_from { 9 } else { 1 } {
                    *value = Int::ZERO;
                }
            }
            let Some(expected) = by_ev(term, &wires) else { continue };
            assert_eq!(run(&mut fast[0], &wires, BUDGET).unwrap(), expected, "{term:?} {wires:?}");
            assert_eq!(run(&mut fast[1], &expected, BUDGET).unwrap(), wires, "{term:?}");
            if let Some(expected) = by_ev(&term.inv(), &wires) {
                assert_eq!(
                    run(&mut fast[1], &wires, BUDGET).unwrap(),
                    expected,
                    "{term:?} {wires:?}"
                );
            }
        }
    }
    assert!(terms.len() > 20);
}
