//! What the targets in `fuzz/` do with an input. Each panics if it finds a fault.
//!
//! Besides not crashing, whatever loads must print, parse back the same, and be undone by its
//! inverse. Tests feed the same functions with seeded mutations of the shipped files.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use crate::api;
use crate::engine::{Engine, Options};
use crate::limits::{Meter, with_deep_stack};
use crate::pisa;
use crate::procedure::{self, Interpreter, Stop};
use crate::program::{
    Diagnostic, FunctionDefinition, Meaning, Origin, Procedure, Program, Severity,
};
use crate::syntax::print::{self, Style};
use crate::syntax::table::Table;
use crate::syntax::{self, text};
use crate::term::{Int, Term};

static LIBRARY: LazyLock<Program> = LazyLock::new(syntax::library);

/// Terms, theorems, procedures and `primrec` declarations.
pub fn rpp(bytes: &[u8]) {
    source("fuzz.rpp", bytes);
}

/// A Lean 3 development.
pub fn lean(bytes: &[u8]) {
    source("fuzz.lean", bytes);
}

/// A Yarel module.
pub fn yarel(bytes: &[u8]) {
    source("fuzz.rl", bytes);
}

/// A Janus program. Its `main` is run for a while, and then undone.
pub fn janus(bytes: &[u8]) {
    let Ok(text) = text::decode_as(bytes, syntax::Dialect::Janus) else { return };
    with_deep_stack(|| {
        let program = loaded("fuzz.ja", &text);
        for known in program.scope.terms.values() {
            let mut inverse = print::janus(&program, known.declared, true).unwrap_or_default();
            // With no parameter list it is in the style of 1982, which this comment announces.
            if inverse.lines().next().is_some_and(|head| !head.contains('(')) {
                inverse.insert_str(0, ";\n");
            }
            let again =
                syntax::load_text_with(&mut program.clone(), &BTreeMap::new(), "copy.ja", &inverse);
            unless_limited(&inverse, again);
        }
        let Some(Ok(main)) = &program.janus_main else { return };
        let (procedures, meter) = (&program.procedures, &mut Meter::default().with_budget(20_000));
        meter.max_digits = 1_000;
        let Ok(first) = procedure::first_values(procedures, main, meter) else { return };
        let (source, mut values) =
            (&procedures.of(&main.term).expect("it is one").source, first.clone());
        let mut interpreter = Interpreter { procedures, meter, promises_in_terms: true };
        if interpreter.exec(source, false, &mut values).is_ok() {
            match interpreter.exec(source, true, &mut values) {
                Ok(()) => assert_eq!(values, first),
                Err(stop) => assert!(matches!(stop, Stop::Limit(_)), "{stop:?}"),
            }
        }
    });
}

/// The input of `rpp run --batch`, and of `@FILE`.
pub fn batch(bytes: &[u8]) {
    static TERM: LazyLock<api::Term> = LazyLock::new(|| {
        let mut program = api::Program::with_host(api::Host::bare());
        program.load_str("fuzz.rpp", "proc f(n, x) { x += n / 2 }").expect("it is well formed");
        program.term("f").expect("it was declared")
    });
    lists(bytes);
    let Ok(mut rows) = TERM.rows(bytes) else { return };
    while let Ok(Some(values)) = rows.next(|| Ok::<(), api::Error>(())) {
        let printed: Vec<String> = values.iter().map(Int::to_string).collect();
        let printed = format!("[{}]", printed.join(" "));
        assert_eq!(
            Table::new(&[], || false).read(&printed, |_, cell| syntax::row::integer(cell)).unwrap(),
            Some(values)
        );
    }
}

/// A list as an argument, in a batch row and as a file. What is read prints, and reads back the same.
fn lists(bytes: &[u8]) {
    static TERM: LazyLock<api::Term> = LazyLock::new(|| {
        let mut program = api::Program::with_host(api::Host::bare());
        program.load_str("fuzz.rpp", "proc f(a[], m[][] : u8) { }").expect("it is well formed");
        program.term("f").expect("it was declared")
    });
    let job = api::Job::new(&api::Host::bare(), api::Limits::default());
    let mut read = Vec::new();
    for position in 0..2 {
        let text = String::from_utf8_lossy(bytes);
        let ways = [TERM.argument(position, &text), TERM.argument_from(position, bytes, &job)];
        read.extend(ways.into_iter().flatten().map(|value| (position, value)));
    }
    if let Ok(mut rows) = TERM.rows(bytes) {
        while let Ok(Some(values)) = rows.next_values(|| Ok::<(), api::Error>(())) {
            read.extend(values.into_iter().enumerate());
        }
    }
    for (position, value) in read {
        let printed = value.to_string();
        assert_eq!(TERM.argument(position, &printed).unwrap(), value);
        assert_eq!(TERM.argument_from(position, printed.as_bytes(), &job).unwrap(), value);
    }
}

/// PISA assembly, which is also run for a while.
pub fn pisa(bytes: &[u8]) {
    if let Some(image) = text::decode(bytes).ok().and_then(|text| pisa::assemble(&text).ok()) {
        let options = pisa::Options { max_memory: 1 << 20, ..Default::default() };
        pisa::Emulator::new(&image, options).run(10_000, &mut ());
    }
}

/// The library with this text, or without it if it has errors.
fn loaded(name: &str, text: &str) -> Program {
    let mut program = LIBRARY.clone();
    let loaded = syntax::load_text_with(&mut program, &BTreeMap::new(), name, text);
    let (errors, of_main) = (loaded.err(), program.janus_main.clone().and_then(Result::err));
    for diagnostic in errors.iter().chain(&of_main).flatten().chain(&program.warnings) {
        assert!(diagnostic.render(&program.sources, false).contains(": "));
    }
    program
}

fn source(name: &str, bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    with_deep_stack(|| {
        let program = loaded(name, &text);
        let loaded = program.scope.terms.values().filter(|known| {
            program.library.terms.get(&known.name).is_none_or(|old| old.declared != known.declared)
        });
        for definition in loaded {
            let Meaning::Term(term) = &definition.meaning else { continue };
            let procedure = program.procedures.of(term);
            procedure.inspect(|procedure| check_procedure(&program, &procedure.source));
            if procedure.is_none_or(|procedure| procedure.is_plain) {
                check_term(&program, &term.note().expect("a definition is named").1);
            }
        }
        check_statements(&program);
    });
}

/// Printing adds parentheses and may unfold names, so reading back may meet a stated limit.
fn unless_limited<T>(text: &str, read: Result<T, Vec<Diagnostic>>) -> Option<T> {
    let limited = |errors: &[Diagnostic]| errors[0].severity == Severity::Limit;
    read.inspect_err(|errors| assert!(limited(errors), "{text}: {errors:?}")).ok()
}

fn check_term(program: &Program, term: &Term) {
    if *term.size() > Int::from(5_000) || term.arity() > 100 {
        return;
    }
    let text = print::term(program, term, Style::default()).expect("it is small");
    if let Some(again) = unless_limited(&text, syntax::parse_term(&mut program.clone(), &text)) {
        assert!(again == *term, "{text}");
    }
    let input: Vec<Int> = (0..term.arity()).map(|wire| Int::from(wire as i32 % 5 - 1)).collect();
    let (mut wires, mut meter) = (input.clone(), Meter::default().with_budget(2_000));
    let there_and_back = Term::co([term.clone(), term.inv()]);
    let options = Options { reference: true, ..Options::default() };
    if Engine::new(program, &there_and_back, options).run(&mut wires, &mut meter).is_ok() {
        assert_eq!(wires, input, "{text}");
    }
}

fn check_procedure(program: &Program, procedure: &Procedure) {
    let text = print::procedure(program, procedure, Style::default());
    // A function that is declared later may hide a word of the printed text.
    let is_later = |known: &&Arc<FunctionDefinition>| {
        procedure.body.first().is_none_or(|first| known.span > first.span)
    };
    if program.scope.functions.values().filter(is_later).any(|it| text.contains(&it.function.name))
    {
        return;
    }
    let mut copy = program.clone();
    let loaded = syntax::load_text_with(&mut copy, &BTreeMap::new(), "copy.rpp", &text);
    if unless_limited(&text, loaded).is_some() {
        let again = copy.scope.term(&procedure.name).and_then(|term| copy.procedures.of(term));
        let again = &again.expect("it was declared").source;
        assert_eq!(print::procedure(&copy, again, Style::default()), text);
    }
}

fn check_statements(program: &Program) {
    let theorems = program.theorems.iter().filter(|theorem| theorem.origin == Origin::File);
    for statement in theorems.filter_map(|theorem| theorem.statement.as_ref().ok()) {
        assert!(print::statement(program, statement, Style::default()).contains(':'));
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use fastrand::Rng;

    type Target = fn(&[u8]);

    const TARGETS: [(&str, Target); 6] = [
        ("rpp", super::rpp),
        ("lean", super::lean),
        ("yarel", super::yarel),
        ("janus", super::janus),
        ("batch", super::batch),
        ("pisa", super::pisa),
    ];

    /// Cuts, copies and overwrites a few stretches.
    fn mutated(rng: &mut Rng, seed: &[u8]) -> Vec<u8> {
        let mut bytes = seed.to_vec();
        for _ in 0..rng.usize(1..4) {
            let mut stretch = |length: usize| {
                let start = rng.usize(..=length);
                start..length.min(start + rng.usize(0..8))
            };
            let (from, to) = (stretch(seed.len()), stretch(bytes.len()));
            bytes.splice(to, seed[from].iter().copied());
        }
        bytes
    }

    /// The seeds include every input with which fuzzing has found a fault.
    #[test]
    fn seeds_and_their_mutations_find_no_fault() {
        for (name, target) in TARGETS {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz").join(name);
            for file in folder.read_dir().unwrap() {
                let seed = std::fs::read(file.unwrap().path()).unwrap();
                target(&seed);
                let mut rng = Rng::with_seed(4);
                (0..100).for_each(|_| target(&mutated(&mut rng, &seed)));
            }
        }
    }
}
