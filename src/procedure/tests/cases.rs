//! Runs with known results, for the tests of all that runs a procedure.

use std::path::Path;

use crate::algebra::{Int, List, Value};
use crate::limits::Meter;
use crate::procedure::random::{self, Scale};
use crate::procedure::{Interpreter, Stop};
use crate::program::{Procedure, Program, Shape};
use crate::syntax::{self, list};
use crate::term::Term;

pub struct Case {
    /// To name it in a failure.
    pub name: String,
    pub program: Program,
    /// The procedure, or its inverse.
    pub term: Term,
    pub arguments: Vec<Value>,
    /// The results, or the line of the promise that is broken.
    pub expected: Result<Vec<Value>, usize>,
}

impl Case {
    pub fn procedure(&self) -> &Procedure {
        &self.program.procedures.of(&self.term).expect("it is a procedure").source
    }

    /// What `exec` makes of it, within a budget that no case is near.
    pub fn exec(&self) -> Result<Vec<Value>, Stop> {
        self.exec_within(&mut Meter::default().with_budget(100_000_000))
    }

    pub fn exec_within(&self, meter: &mut Meter) -> Result<Vec<Value>, Stop> {
        let (procedures, mut values) = (&self.program.procedures, self.arguments.clone());
        let mut interpreter = Interpreter { procedures, meter, promises_in_terms: true };
        interpreter.exec(self.procedure(), self.term.is_inverted(), &mut values).map(|()| values)
    }

    /// An ending in the form of `expected`.
    pub fn outcome(&self, ending: Result<Vec<Value>, Stop>) -> Result<Vec<Value>, usize> {
        ending.map_err(|stop| match stop {
            Stop::Broken(broken) => self.program.sources.line_and_column(broken.span).0,
            Stop::Limit(limit) => panic!("{limit}: {}", self.name),
        })
    }
}

/// For each seed a program, and so many runs of it each way. Those that take long are left out.
pub fn seeded(seeds: std::ops::Range<u64>, scale: Scale, runs: usize) -> Vec<Vec<Case>> {
    let library = syntax::library();
    let of_seed = |seed| {
        let (text, mut rng) = (random::whole_program(seed, scale), fastrand::Rng::with_seed(seed));
        let program = syntax::load_onto(&library, &text);
        let main = program.scope.term("main").unwrap();
        let case = |run: usize| {
            let source = &program.procedures.of(main).unwrap().source;
            let (arguments, backwards) = (random::arguments(source, scale, &mut rng), run % 2 == 1);
            let shown: Vec<String> = arguments.iter().map(Value::to_string).collect();
            let name = format!("{text}seed {seed}, backwards {backwards}, on {}", shown.join(" "));
            let (program, term) = (program.clone(), main.inverted_if(backwards));
            let case = Case { name, program, term, arguments, expected: Err(0) };
            let mut meter = Meter::default().with_budget(200_000);
            meter.max_digits = 500;
            match case.exec_within(&mut meter) {
                Err(Stop::Limit(_)) => None,
                ending => Some(Case { expected: case.outcome(ending), ..case }),
            }
        };
        (0..2 * runs).filter_map(case).collect()
    };
    seeds.map(of_seed).collect()
}

/// Each row of `tests/cases/programs/runs.jsonl`, and after one that ends, the same backwards.
pub fn listed() -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/programs");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let mut programs = std::collections::BTreeMap::new();
    let mut cases = Vec::new();
    for line in read("runs.jsonl").lines() {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let [file, name] = ["file", "proc"].map(|key| row[key].as_str().unwrap());
        let program: &Program = programs.entry(file.to_string()).or_insert_with(|| {
            let mut program = syntax::library();
            syntax::load_text(&mut program, file, &read(file)).unwrap();
            program
        });
        let term = program.scope.term(name).unwrap();
        let procedure = &program.procedures.of(term).unwrap().source;
        let given = row["in"].as_array().unwrap().iter().map(|text| text.as_str().unwrap());
        let arguments = values(procedure, &given.collect::<Vec<_>>());
        let results =
            row["out"].as_str().map(|out| values(procedure, &out.split(' ').collect::<Vec<_>>()));
        let case = |way: &str, term, arguments, expected| Case {
            name: format!("{way}{line}"),
            program: program.clone(),
            term,
            arguments,
            expected,
        };
        let expected = results.clone().ok_or_else(|| row["broken"].as_u64().unwrap() as usize);
        cases.push(case("", term.clone(), arguments.clone(), expected));
        cases.extend(results.map(|results| case("backwards ", term.inv(), results, Ok(arguments))));
    }
    cases
}

/// A procedure's name and arguments, parted by spaces, with what `exec` makes of them each way.
pub fn both_ways(program: &Program, call: &str) -> [Case; 2] {
    let words: Vec<&str> = call.split(' ').collect();
    let term = program.scope.term(words[0]).expect(call);
    let arguments = values(&program.procedures.of(term).unwrap().source, &words[1..]);
    [false, true].map(|backwards| {
        let (name, term) = (format!("{call}, backwards {backwards}"), term.inverted_if(backwards));
        let (program, arguments) = (program.clone(), arguments.clone());
        let case = Case { name, program, term, arguments, expected: Err(0) };
        Case { expected: case.outcome(case.exec()), ..case }
    })
}

fn values(procedure: &Procedure, texts: &[&str]) -> Vec<Value> {
    let value = |(at, ty): (usize, &crate::program::Type)| match (texts.get(at), &ty.shape) {
        (None, Shape::Number) => Int::ZERO.into(),
        (Some(text), Shape::Number) => list::number(text).unwrap().into(),
        (text, _) => {
            let stated = (0..ty.dimensions()).map(|at| ty.stated_length(at).unwrap_or(0));
            let zeros = List::zeros(ty.width, &stated.collect::<Vec<_>>(), &mut Meter::default());
            let mut list = text.map_or(zeros.unwrap(), |it| list::literal(it, ty.width).unwrap());
            list.lengths.resize(ty.dimensions(), 0);
            list.into()
        }
    };
    procedure.types[..procedure.parameters].iter().enumerate().map(value).collect()
}
