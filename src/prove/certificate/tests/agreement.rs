//! Coq on seeded random procedures, and on procedures that are given each other's terms.

use std::fmt::Write;

use fastrand::Rng;

use super::super::coq::spelling::integer;
use super::super::coq::{self, Coq};
use super::super::project::{File, Project};
use super::super::written::Definitions;
use crate::algebra::Int;
use crate::cli::certify::tests::complaints;
use crate::limits::Meter;
use crate::procedure::{self, Interpreter, Stop};
use crate::program::{Origin, Program};
use crate::prove::theory::Assistant;
use crate::prove::{Options, Prover};
use crate::syntax;
use crate::term::random;

const SEEDS: u64 = 40;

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
fn certify(program: &Program) -> Project {
    let options = Options { from_nothing: true, keep_proofs: true, ..Options::default() };
    let own = (0..program.theorems.len()).filter(|&n| program.theorems[n].origin == Origin::File);
    let prover = Prover::new(program, options);
    Project::new(
        Assistant::Coq,
        program,
        &prover.proofs(&own.collect::<Vec<_>>(), &Meter::default()),
        &Default::default(),
    )
}

#[track_caller]
fn compile(files: &[File]) {
    let files = Vec::from_iter(files.iter().map(|file| (file.name, &*file.text)));
    let complaints = complaints(Assistant::Coq, &files);
    assert!(complaints.is_empty(), "{complaints:?}");
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_just_a_procedure_s_own_term_and_runs_it_as_rust_does() {
    let mut program = syntax::library();
    (0..SEEDS)
        .for_each(|seed| load(&mut program, &procedure::random::program(seed, seed % 2 == 0)));
    let mut project = certify(&program);
    assert!(
        project.certificates[2].text.matches("Exec.agrees main_proc").count() == SEEDS as usize
    );
    project.certificates.push(File::new("Runs.v", runs(&program)));
    compile(&project.certificates);

    let (mut program, mut pairs) = (syntax::library(), Vec::new());
    for bodies in NEAR_MISSES {
        pairs.push(bodies.map(|body| {
            load(&mut program, &format!("proc main(a, b, c, d) {{ {body} }}"));
            program.scope.terms["main"].declared
        }));
    }
    compile(&certify(&program).certificates);
    for [one, other] in pairs {
        let source = program.procedures[&one].clone();
        program.procedures.insert(one, program.procedures[&other].clone());
        program.procedures.insert(other, source);
    }
    let mut files = certify(&program).certificates;
    files.truncate(2);
    files[1].text =
        files[1].text.replace("  by_computation.\nQed.", "  by_computation.\nFail Qed.\nAbort.");
    assert_eq!(files[1].text.matches("Fail Qed").count(), 2 * NEAR_MISSES.len());
    compile(&files);
}

/// Equations between Coq's runs of each procedure and Rust's.
fn runs(program: &Program) -> String {
    let mut text =
        "From RPP Require Import Exec.\nFrom Certified Require Definitions.\n".to_string();
    // The same steps as a project's give the same names.
    let mut definitions = Definitions::of_library(&Coq, program);
    definitions.add_files();
    let mut procedures: Vec<_> = definitions.procedure_terms.keys().copied().collect();
    procedures.sort();
    let (mut rng, mut kept, mut broken) = (Rng::with_seed(7), 0, 0);
    let list = |values: &[Int]| coq::list(values.iter().map(integer));
    for declared in procedures {
        let (name, source) =
            (definitions.procedure(declared), &program.procedures[&declared].source);
        for (run, backwards) in [("exec", false), ("unexec", true)].repeat(4) {
            let mut values = random::wires(&mut rng, source.parameters, 4);
            let (inputs, mut meter) = (list(&values), Meter::default().with_budget(20_000));
            meter.max_digits = 300;
            let procedures = &program.procedures;
            let mut rust = Interpreter { procedures, meter: &mut meter, promises_in_terms: false };
            let (result, count) = match rust.exec_on_wires(source, backwards, &mut values) {
                Ok(()) => (format!("Some {}", list(&values)), &mut kept),
                Err(Stop::Broken(..)) => ("@None (list Z)".to_string(), &mut broken),
                Err(Stop::Limit(_)) => continue,
            };
            *count += 1;
            let goal = format!("Goal {run} Definitions.{name} {inputs} = {result}");
            writeln!(text, "{goal}. vm_cast_no_check (eq_refl ({result})). Qed.").unwrap();
        }
    }
    assert!(kept > 150 && broken > 20, "{kept} {broken}");
    text
}
