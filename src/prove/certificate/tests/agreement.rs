//! Seeded random procedures, and procedures that are given each other's terms.

use fastrand::Rng;

use super::super::project::Project;
use super::super::skeleton;
use super::super::written::Definitions;
use super::equations::{Equations, pick};
use super::judged::rejects_just;
use crate::limits::Meter;
use crate::procedure::{self, Interpreter, Stop};
use crate::program::{Origin, Program};
use crate::prove::theory::Assistant;
use crate::prove::{Options, Prover};
use crate::syntax;
use crate::term::random;

with_each_assistant![
    a_procedure_agrees_with_its_term_and_runs_as_in_rust,
    no_procedure_agrees_with_the_term_of_another,
];

/// Lean takes some seconds for each.
fn seeds(assistant: Assistant) -> u64 {
    pick(assistant, 40, 8)
}

/// Bodies that differ in one place, and in what they do.
const NEAR_MISSES: [[&str; 2]; 14] = [
    ["a += b", "a -= b"],
    ["a += b", "a += c"],
    ["a += 16", "a += 15"],
    ["a += 1000000007", "a += 1000000008"],
    ["a += b / c", "a += c / b"],
    ["a += b ^ 6", "a += b ^ 5"],
    ["a += b\n b += a", "b += a\n a += b"],
    ["repeat a { b += c }", "for a { b += c }"],
    ["if a < b { negate c }", "if a <= b { negate c }"],
    ["if a < 0 { negate c } fi b < 0", "if b < 0 { negate c } fi a < 0"],
    ["if a < b ∧ b < 0 { swap c, d }", "if a < b ∨ b < 0 { swap c, d }"],
    ["with { a += b } do { c += a }", "with { a -= b } do { c += a }"],
    ["local t { t += a\n b += t\n t -= a }", "local t { t += c\n b += t\n t -= c }"],
    ["call square(a, b)", "uncall square(a, b)"],
];

/// Loads `main` under a theorem that mentions it.
fn load(program: &mut Program, text: &str) {
    let text = format!("{text}\ntheorem idles : ‹It main› [0] = [0]");
    syntax::load_text(program, "main.rpp", &text).unwrap();
}

/// The certificate of every theorem in a file.
fn certify(assistant: Assistant, program: &Program) -> Project {
    let options = Options { from_nothing: true, keep_proofs: true, ..Options::default() };
    let own = (0..program.theorems.len()).filter(|&n| program.theorems[n].origin == Origin::File);
    let prover = Prover::new(program, options);
    Project::new(
        assistant,
        program,
        &prover.proofs(&own.collect::<Vec<_>>(), &Meter::default()),
        &Default::default(),
    )
}

fn a_procedure_agrees_with_its_term_and_runs_as_in_rust(assistant: Assistant) {
    let mut program = syntax::library();
    (0..seeds(assistant))
        .for_each(|seed| load(&mut program, &procedure::random::program(seed, seed % 2 == 0)));
    let project = certify(assistant, &program);
    assert_eq!(
        project.certificates[2].text.matches("Exec.agrees main_proc").count(),
        seeds(assistant) as usize
    );
    runs(assistant, &program).check(&project.certificates);
}

fn no_procedure_agrees_with_the_term_of_another(assistant: Assistant) {
    let (mut program, mut pairs) = (syntax::library(), Vec::new());
    for bodies in NEAR_MISSES {
        pairs.push(bodies.map(|body| {
            load(&mut program, &format!("proc main(a, b, c, d) {{ {body} }}"));
            program.scope.terms["main"].declared
        }));
    }
    for [one, other] in pairs {
        let source = program.procedures[&one].clone();
        program.procedures.insert(one, program.procedures[&other].clone());
        program.procedures.insert(other, source);
    }
    let own = (0..program.theorems.len()).filter(|&n| program.theorems[n].origin == Origin::File);
    let rejected = Vec::from_iter(own);
    assert_eq!(rejected.len(), 2 * NEAR_MISSES.len());
    rejects_just(assistant, certify(assistant, &program), "agreed_main", &rejected);
}

/// Equations between the theory's runs of each procedure and Rust's.
fn runs(assistant: Assistant, program: &Program) -> Equations {
    let coq = "From RPP Require Import Exec.\nFrom Certified Require Definitions.\n";
    let lean = "import Certificates.Definitions\nopen RPP.Exec\n";
    let mut equations = Equations::new(assistant, coq, lean);
    // The same steps as a project's give the same names.
    let mut definitions = Definitions::of_library(skeleton(assistant), program);
    definitions.add_files();
    let mut procedures: Vec<_> = definitions.procedure_terms.keys().copied().collect();
    procedures.sort();
    let (mut rng, mut kept, mut broken) = (Rng::with_seed(7), 0, 0);
    for declared in procedures {
        let (name, source) =
            (definitions.procedure(declared), &program.procedures[&declared].source);
        for (run, backwards) in [("exec", false), ("unexec", true)].repeat(4) {
            let mut values = random::wires(&mut rng, source.parameters, 4);
            let (inputs, mut meter) =
                (equations.wires(&values), Meter::default().with_budget(20_000));
            meter.max_digits = 300;
            let procedures = &program.procedures;
            let mut rust = Interpreter { procedures, meter: &mut meter, promises_in_terms: false };
            let (result, count) = match rust.exec_on_wires(source, backwards, &mut values) {
                Ok(()) => (
                    format!("{} {}", pick(assistant, "Some", "some"), equations.wires(&values)),
                    &mut kept,
                ),
                Err(Stop::Broken(..)) => (pick(assistant, "None", "none").to_string(), &mut broken),
                Err(Stop::Limit(_)) => continue,
            };
            *count += 1;
            let module = pick(assistant, "Definitions", "Certified");
            equations.equal(format!("{run} {module}.{name} {inputs}"), result);
        }
    }
    assert!(kept > 3 * seeds(assistant) && broken > 2, "{kept} {broken}");
    equations
}
