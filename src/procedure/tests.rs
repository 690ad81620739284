//! Holds compiled procedures to the interpreter of their source.

use fastrand::Rng;

use super::interpret::{Failure, Interpreter};
use crate::circuit::random::Expressions;
use crate::engine::{Engine, Options, Stop};
use crate::limits::Meter;
use crate::program::{Procedure, Program};
use crate::syntax;
use crate::term::{Int, Term, random};

const PRELUDE: &str = "
    primrec double(0) := 0 | double(n + 1) := double(n) + 2
    primrec tower(b, 0) := 1 | tower(b, n + 1) := b * tower(b, n) % 7
";

/// Writes procedures that pass the static checks. Their promises may or may not hold.
struct Writer {
    rng: Rng,
    tiny: bool,
    variables: Vec<String>,
    /// The earlier procedures, and some terms, each with its number of arguments.
    callees: Vec<(String, usize)>,
}

impl Writer {
    fn program(seed: u64, tiny: bool) -> String {
        let callees = [("inc", 2), ("square", 2), ("less", 2), ("(Ne ;; Sw)", 2), ("Su", 1)];
        let callees = callees.map(|(name, count)| (name.to_string(), count)).to_vec();
        let variables = ["a", "b", "c", "d"].map(String::from).to_vec();
        let mut writer = Writer { rng: Rng::with_seed(seed), tiny, variables, callees };
        let mut text = PRELUDE.to_string();
        for (name, count, depth) in [("inner", 3, 1), ("main", 4, 2)] {
            let all = writer.variables.clone();
            writer.variables.truncate(count);
            let body = writer.block(&all[..count], depth);
            text += &format!("proc {name}({}) {body}\n", all[..count].join(", "));
            writer.variables = all;
            writer.callees.extend(vec![(name.to_string(), count); 3]);
        }
        text
    }

    fn block(&mut self, writable: &[String], depth: usize) -> String {
        let statements = (0..self.rng.usize(1..4)).map(|_| self.statement(writable, depth));
        format!("{{\n{}\n}}", statements.collect::<Vec<_>>().join("\n"))
    }

    fn statement(&mut self, writable: &[String], depth: usize) -> String {
        let mut writable = writable.to_vec();
        self.rng.shuffle(&mut writable);
        let Some((x, rest)) = writable.split_first() else { return String::new() };
        let without = |names: &[String], gone: &[String]| -> Vec<String> {
            names.iter().filter(|name| !gone.contains(name)).cloned().collect()
        };
        let others = without(&self.variables, &writable[..1]);
        let controls = without(&self.variables, rest);
        match self.rng.usize(0..if depth == 0 { 6 } else { 13 }) {
            0 => format!("negate {x}"),
            1 if let Some(y) = rest.first() => format!("swap {x}, {y}"),
            2 if let Some((name, count)) = self.rng.choice(&self.callees)
                && *count <= writable.len()
                && (self.tiny || name == "inner") =>
            {
                let keyword = if self.rng.bool() { "call" } else { "uncall" };
                format!("{keyword} {name}({})", writable[..*count].join(", "))
            }
            6 | 7 => {
                let keyword = if self.rng.bool() { "repeat" } else { "for" };
                let count = match self.tiny && self.rng.bool() {
                    true => x.clone(),
                    false => format!("{} % 5 - 2", self.expression(&controls)),
                };
                format!("{keyword} {count} {}", self.block(rest, depth - 1))
            }
            8 => {
                let [then, otherwise] = [(); 2].map(|()| self.block(rest, depth - 1));
                format!("if {} {then} else {otherwise}", self.condition(&controls))
            }
            9 => {
                let [then, otherwise] = [(); 2].map(|()| self.block(&writable, depth - 1));
                let [entry, exit] = [(); 2].map(|()| self.condition(&self.variables.clone()));
                format!("if {entry} {then}\nelse {otherwise}\nfi {exit}")
            }
            10 | 11 => {
                let (local, value) = (format!("t{depth}"), self.expression(&others));
                self.variables.push(local.clone());
                let changed = if self.rng.usize(0..4) == 0 { &writable } else { &writable[..1] };
                let body = self.statement(changed, depth - 1);
                self.variables.pop();
                format!("local {local} {{ {local} += {value}\n{body}\n{local} -= {value} }}")
            }
            12 => {
                let [setup, body] = [(); 2].map(|()| self.block(&writable, depth - 1));
                format!("with {setup} do {body}")
            }
            _ => format!("{x} {} {}", ["+=", "-="][self.rng.usize(0..2)], self.expression(&others)),
        }
    }

    fn expression(&mut self, atoms: &[String]) -> String {
        let depth = self.rng.usize(0..if self.tiny { 3 } else { 4 });
        self.formula(atoms, |source, rng| source.expression(rng, depth))
    }

    fn condition(&mut self, atoms: &[String]) -> String {
        self.formula(atoms, |source, rng| source.condition(rng, 1))
    }

    fn formula(
        &mut self,
        atoms: &[String],
        write: impl Fn(&Expressions, &mut Rng) -> String,
    ) -> String {
        let functions = &[("double".to_string(), 1), ("tower".to_string(), 2)];
        write(&Expressions { atoms, functions, natural: false, tiny: self.tiny }, &mut self.rng)
    }
}

fn load(library: &Program, text: &str) -> Program {
    let mut program = library.clone();
    syntax::load_text(&mut program, "test.rpp", text)
        .unwrap_or_else(|errors| panic!("{errors:?} in {text}"));
    program
}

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
        let text = Writer::program(seed, options.reference);
        let (program, mut rng) = (load(&library, &text), Rng::with_seed(seed));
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
        let text = Writer::program(seed, false);
        let program = load(&library, &text);
        let (source, _) = procedure(&program, "main");
        let printed = syntax::print::inverse_procedure(&program, source, Default::default());
        let reloaded = load(&library, &format!("{text}\n{printed}"));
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
        load(&syntax::library(), &text).scope.term("f").unwrap().arity()
    };
    assert_eq!(arity(100), arity(1));
}

#[test]
fn terms_grow_in_step_with_the_source() {
    let size = |body: String| {
        let program = load(&syntax::library(), &format!("proc f(z, a, b) {{ {body} }}"));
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
