//! Holds compiled procedures to the interpreter of their source.

pub mod cases;

use fastrand::Rng;

use super::Interpreter;
use crate::engine::{Engine, Options, Stop};
use crate::limits::Meter;
use crate::program::{Procedure, Program};
use crate::syntax::{self, load_onto};
use crate::term::{Int, Term, random};

fn procedure<'a>(program: &'a Program, name: &str) -> (&'a Procedure, &'a Term) {
    let declared = program.scope.terms[name].declared;
    (&program.procedures[&declared].source, program.scope.term(name).unwrap())
}

fn exec(
    program: &Program,
    name: &str,
    backwards: bool,
    mut values: Vec<Int>,
    meter: &mut Meter,
) -> Result<Vec<Int>, Stop> {
    let mut plain = Interpreter { procedures: &program.procedures, meter, promises_in_terms: true };
    plain.exec_on_wires(procedure(program, name).0, backwards, &mut values).map(|()| values)
}

/// Runs the terms of random procedures both ways, and counts the runs that ended well, and that broke a promise.
fn compare(seeds: std::ops::Range<u64>, options: Options, bound: i64) -> (usize, usize) {
    let (library, mut finished, mut broken) = (syntax::library(), 0, 0);
    let meter = |budget| {
        let mut meter = Meter::default().with_budget(budget);
        meter.max_digits = 2000;
        meter
    };
    for seed in seeds {
        let text = super::random::program(seed, options.reference);
        let (program, mut rng) = (load_onto(&library, &text), Rng::with_seed(seed));
        let (source, term) = procedure(&program, "main");
        for backwards in [false, true] {
            // Under its name the term would be run as the procedure.
            let (_, bare) = term.note().unwrap();
            let mut engine = Engine::new(&program, &bare.inverted_if(backwards), options);
            let mut wires = random::wires(&mut rng, source.parameters, bound);
            let context = format!("seed {seed}, backwards {backwards}, on {wires:?}: {text}");
            let arguments = wires.clone();
            wires.resize(term.arity(), Int::ZERO);
            let result = engine.run(&mut wires, &mut meter(200_000));
            if matches!(result, Err(Stop::Limit(_))) {
                continue;
            }
            match (result, exec(&program, "main", backwards, arguments, &mut meter(1 << 30))) {
                (Ok(()), Ok(mut expected)) => {
                    expected.resize(term.arity(), Int::ZERO);
                    assert_eq!(wires, expected, "{context}");
                    finished += 1;
                }
                (Err(Stop::Broken(promise)), Err(Stop::Broken(expected))) => {
                    assert_eq!(promise.span, expected.span, "{context}");
                    assert_eq!(promise.message, expected.message, "{context}");
                    broken += 1;
                }
                (_, Err(Stop::Limit(_))) => {}
                different => panic!("{different:?}, {context}"),
            }
        }
    }
    (finished, broken)
}

#[test]
fn the_reference_engine_agrees_with_the_source() {
    let (finished, broken) = compare(0..150, Options { reference: true, check_promises: true }, 3);
    assert!(finished > 120 && broken > 20, "{finished} finished and {broken} broke");
}

#[test]
fn the_fast_engine_agrees_with_the_source() {
    let options = Options { reference: false, check_promises: true };
    for (seeds, bound) in [(1000..1080, 5), (2000..2080, i64::MAX)] {
        let (finished, broken) = compare(seeds, options, bound);
        assert!(finished > 80 && broken > 10, "{finished} finished and {broken} broke");
    }
}

#[test]
fn the_printed_inverse_undoes_a_procedure() {
    let (library, mut undone) = (syntax::library(), 0);
    for seed in 0..100 {
        let text = super::random::program(seed, false);
        let program = load_onto(&library, &text);
        let (source, _) = procedure(&program, "main");
        let printed = syntax::print::inverse_procedure(&program, source, Default::default());
        let reloaded = load_onto(&library, &format!("{text}\n{printed}"));
        let meter = &mut Meter::default().with_budget(100_000);
        let inputs = random::wires(&mut Rng::with_seed(seed), 4, 9);
        if let Ok(outputs) = exec(&reloaded, "main", false, inputs.clone(), meter) {
            let back = exec(&reloaded, "main_inverse", false, outputs, meter);
            assert_eq!(back.unwrap(), inputs, "{text}\n{printed}");
            undone += 1;
        }
    }
    assert!(undone > 50);
}

#[test]
fn a_term_is_built_only_when_it_is_asked_for() {
    let text = "proc f(a, b) { a += b / 2 } proc g(n, a, b) { repeat n { call f(a, b) } }";
    let program = load_onto(&syntax::library(), text);
    let result = exec(&program, "g", false, [3, 0, 4].map(Int::from).into(), &mut Meter::default());
    assert_eq!(result.unwrap(), [3, 6, 4].map(Int::from));
    let [f, g] = ["f", "g"].map(|name| program.scope.term(name).unwrap());
    assert!(f.is_unbuilt() && g.is_unbuilt());
    assert_eq!(f.arity(), 8);
    assert!(!f.is_unbuilt() && g.is_unbuilt());
}

#[test]
fn calls_in_a_row_share_their_ancillae() {
    let arity = |calls: usize| {
        let body = "call hypot(z, a, b); uncall square(a, b);".repeat(calls);
        let text =
            format!("proc hypot(z, a, b) {{ z += √(a * a + b * b) }} proc f(z, a, b) {{ {body} }}");
        load_onto(&syntax::library(), &text).scope.term("f").unwrap().arity()
    };
    assert_eq!(arity(100), arity(1));
}

#[test]
fn terms_grow_in_step_with_the_source() {
    let size = |body: String| {
        let program = load_onto(&syntax::library(), &format!("proc f(z, a, b) {{ {body} }}"));
        program.scope.term("f").unwrap().size().clone()
    };
    let shapes: [fn(usize) -> String; 5] = [
        |n| "z += a / 3; swap a, z;".repeat(n),
        |n| format!("z += {}a{}", "√(b + a * ".repeat(n), ")".repeat(n)),
        |n| format!("{}z += 1{}", "if a > b { negate z } else { ".repeat(n), "}".repeat(n)),
        |n| format!("{}z += a{}", "repeat a { ".repeat(n), "}".repeat(n)),
        |n| format!("z += 1{}", "0".repeat(4 * n)),
    ];
    for shape in shapes {
        assert!(size(shape(30)) < size(shape(3)) * 13, "{}", shape(3));
    }
}
