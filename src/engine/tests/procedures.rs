//! Procedures that are lowered from their statements, against `exec`.

use fastrand::Rng;

use super::*;
use crate::procedure::random::program;
use crate::term::random;

/// How a run ended, if no limit ended it: the parameters, or all that a broken promise reports.
fn ending(engine: &mut Engine, wires: &[Int], budget: u64) -> Option<Result<Vec<Int>, String>> {
    let (mut wires, mut meter) = (wires.to_vec(), Meter::default().with_budget(budget));
    meter.max_digits = 2000;
    match engine.run(&mut wires, &mut meter) {
        Ok(()) => Some(Ok(wires)),
        Err(Stop::Limit(_)) => None,
        Err(Stop::Broken(broken)) => {
            Some(Err(format!("{:?} {} {:?}", broken.span, broken.message, broken.shown)))
        }
    }
}

#[derive(Debug, Default)]
struct Counts {
    finished: usize,
    broken: usize,
    loops: Tally,
}

/// Runs random procedures both ways as the body of a loop, whose count is the first wire.
fn compare(seeds: std::ops::Range<u64>, rounds: u32, engine: fn(&Case) -> Engine) -> Counts {
    let (library, mut counts) = (syntax::library(), Counts::default());
    for seed in seeds {
        let text = program(seed, seed % 2 == 0)
            + "proc rounds(n, a, b, c, d) { for n { call main(a, b, c, d) } }";
        let (program, mut rng) = (syntax::load_onto(&library, &text), Rng::with_seed(seed));
        let term = program.scope.term("rounds").unwrap().inverted_if(rng.bool());
        let mut plain = Engine::new(&program, &term, Options { reference: true, ..CHECKED });
        let mut fast = engine(&Case { program, term });
        for bound in [2, 9, 1000, i64::MAX] {
            let mut wires = random::wires(&mut rng, 5, bound);
            wires[0] = Int::from(rounds) * if rng.bool() { 1 } else { -1 };
            let Some(expected) = ending(&mut plain, &wires, 100_000) else { continue };
            let Some(found) = ending(&mut fast, &wires, 3_000_000) else { continue };
            assert_eq!(found, expected, "seed {seed} on {wires:?}: {text}");
            *(if found.is_ok() { &mut counts.finished } else { &mut counts.broken }) += 1;
        }
        counts.loops = counts.loops.plus(tally(&fast));
    }
    counts
}

#[test]
fn single_rounds_agree_with_exec() {
    let counts = compare(0..300, 1, Case::engine);
    assert!(counts.finished > 600 && counts.broken > 150, "{counts:?}");
}

#[test]
fn learned_rules_agree_with_exec() {
    let counts = compare(300..400, 700, Case::engine);
    assert!(counts.finished > 100 && counts.loops.jumps > 50, "{counts:?}");
}

#[test]
fn native_code_agrees_with_exec() {
    let counts = compare(400..500, 60, Case::engine_that_iterates);
    assert!(counts.finished > 100 && counts.broken > 30, "{counts:?}");
    assert_eq!(counts.loops.compiled > 2000, cfg!(feature = "native"), "{counts:?}");
}

#[test]
fn a_run_builds_the_term_only_for_a_dirty_ancilla() {
    let case = Case::new("proc haar(a, b) { b -= a; a += b / 2 }", "haar");
    let mut engine = case.engine();
    assert_eq!(run(&mut engine, &ints([7, 20]), BUDGET).unwrap(), ints([13, 13]));
    assert!(case.term.is_unbuilt());
    let mut expected = case.wires(&ints([7, 20, 1, 2, 3]));
    let found = run(&mut engine, &expected, BUDGET).unwrap();
    crate::term::ev(&case.term, &mut expected);
    assert_eq!(found, expected);
}

#[test]
fn procedures_that_each_double_the_last_are_a_loop() {
    let storey =
        |n: usize| format!("proc p{}(x, y) {{ call p{n}(x, y); call p{n}(x, y) }}\n", n + 1);
    let base =
        "proc p0(x, y) { if y > 0 { x += 1; y -= 1 } else { x += 1; swap x, y } fi x > 0 }\n";
    let case = Case::new(&(base.to_owned() + &(0..200).map(storey).collect::<String>()), "p200");
    let walked = Case::procedure("walk").run(&[Int::ONE << 200]).unwrap();
    case.maps_both_ways(&[], &walked[1..3]);
}

#[test]
fn what_a_round_undoes_at_its_end_is_done_once() {
    let source = "proc f(n, x, y) { repeat n { with { x += √y } do { if x ≠ 0 { y += 1 } } } }";
    let n = power_of_ten(60);
    Case::new(source, "f")
        .maps_both_ways(&[n.clone(), Int::ONE], &[n.clone(), Int::ONE - power_of_ten(30), n]);
}

#[test]
fn a_costly_value_is_not_worked_out_again_to_clear_it() {
    let case = Case::new("proc f(a, z) { local t { t += √a; z += t; t -= √a } }", "f");
    let mut engine = case.engine();
    let result = run(&mut engine, &[power_of_ten(20_000), Int::ZERO], BUDGET).unwrap();
    assert_eq!(result[1], power_of_ten(10_000));
    assert!(engine.stats(&case.program.sources)[0].starts_with("1 uncomputation"));
}
