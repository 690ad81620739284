//! Holds compiled procedures to the interpreter of their source.

use fastrand::Rng;

use super::interpret::{Failure, Interpreter};
use crate::engine::{Engine, Options, Stop};
use crate::limits::Meter;
use crate::program::{Procedure, Program};
use crate::syntax::{self, load_onto};
use crate::term::{Int, Term, random};

fn procedure<'a>(program: &'a Program, name: &str) -> (&'a Procedure, &'a Term) {
    let declared = program.scope.terms[name].declared;
    (&program.procedures[&declared].source, program.scope.term(name).unwrap())
}

/// Runs random procedures both ways, and counts the runs that ended well, and that broke a promise.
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
            let mut engine = Engine::new(&program, &term.inverted_if(backwards), options);
            let mut wires = random::wires(&mut rng, source.parameters, bound);
            let context = format!("seed {seed}, backwards {backwards}, on {wires:?}: {text}");
            let arguments = wires.clone();
            wires.resize(term.arity(), Int::ZERO);
            let result = engine.run(&mut wires, &mut meter(200_000));
            if matches!(result, Err(Stop::Limit(_))) {
                continue;
            }
            let mut interpreter =
                Interpreter { procedures: &program.procedures, meter: meter(1 << 30) };
            match (result, interpreter.run(source, &arguments, backwards)) {
                (Ok(()), Ok(mut expected)) => {
                    expected.resize(term.arity(), Int::ZERO);
                    assert_eq!(wires, expected, "{context}");
                    finished += 1;
                }
                (Err(Stop::Broken(promise, _)), Err(Failure::Broken(span))) => {
                    assert_eq!(promise.span, span, "{context}");
                    broken += 1;
                }
                (_, Err(Failure::Limit(_))) => {}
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
        let meter = Meter::default().with_budget(100_000);
        let mut interpreter = Interpreter { procedures: &reloaded.procedures, meter };
        let inputs = random::wires(&mut Rng::with_seed(seed), 4, 9);
        if let Ok(outputs) = interpreter.run(procedure(&reloaded, "main").0, &inputs, false) {
            let back = interpreter.run(procedure(&reloaded, "main_inverse").0, &outputs, false);
            assert_eq!(back, Ok(inputs), "{text}\n{printed}");
            undone += 1;
        }
    }
    assert!(undone > 50);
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
