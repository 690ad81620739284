//! The tie between the Rust side and the theories: both must compute the same things.

mod agreement;
mod logic;
mod names;
mod programs;

use std::fmt::Write;
use std::fs;
use std::path::Path;

use fastrand::Rng;

use super::coq::spelling::{LETTERS, integer};
use super::coq::{self, Coq};
use super::skeleton;
use super::written::Definitions;
use super::written::names::Names;
use crate::algebra::{Int, Operator};
use crate::cli::certify::tests::complaints;
use crate::limits::Meter;
use crate::prove::theory::Assistant;
use crate::syntax;
use crate::term::{Term, ev, random};

/// `normal` groups `;;` and `‖` to the right, since in Rust they take any number of parts.
const PRELUDE: &str = "
From RPP Require Import Rewiring Operators Library Primrec Encoders.
Fixpoint co f h := match f with f ;; g => f ;; co g h | _ => f ;; h end.
Fixpoint pa f h := match f with f ‖ g => f ‖ pa g h | _ => f ‖ h end.
Fixpoint normal f :=
  match f with
  | f ;; g => co (normal f) (normal g)
  | f ‖ g => pa (normal f) (normal g)
  | It f => It (normal f)
  | If f g h => If (normal f) (normal g) (normal h)
  | _ => f
  end.
";

/// A Coq file of equations, each of which Coq must find true by computing.
struct Equations(String);

impl Equations {
    fn new() -> Equations {
        Equations(PRELUDE.to_string())
    }

    fn equal(&mut self, coq: impl std::fmt::Display, rust: impl std::fmt::Display) {
        writeln!(self.0, "Goal {coq} = {rust}. vm_cast_no_check (eq_refl ({rust})). Qed.").unwrap();
    }

    /// Asserts that Coq accepts the file, and that it would not with one false equation more.
    fn check(mut self) {
        self.equal("‹Su› [0]", "[0]");
        let complaints = complaints(Assistant::Coq, &[("Tie.v", &self.0)]);
        let lines = Vec::from_iter(complaints.iter().map(|it| it.line));
        assert_eq!(lines, [Some(self.0.lines().count())], "{complaints:?}");
    }
}

/// Only Figure 1's constructors and rewirings, by way of Rust's `view` and not of the printer.
fn expanded(term: &Term) -> String {
    format!("{term:?}").replace(',', ";").replace(']', "]%nat")
}

fn list(wires: &[Int]) -> String {
    format!("({} : list Z)", coq::list(wires.iter().map(integer)))
}

#[test]
fn the_library_in_theories_is_the_generated_one() {
    let program = syntax::library();
    for (assistant, folder) in [(Assistant::Coq, "theories"), (Assistant::Lean, "lean")] {
        let skeleton = skeleton(assistant);
        let generated = skeleton.library(&Definitions::of_library(skeleton, &program).text);
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(generated.name);
        if std::env::var_os("RPP_UPDATE").is_some() {
            fs::write(&path, &generated.text).unwrap();
        }
        let stale = fs::read_to_string(&path).unwrap() != generated.text;
        assert!(!stale, "{} is stale: run this test with RPP_UPDATE=1", path.display());
    }
}

#[test]
#[ignore = "needs coqc"]
fn coq_and_rust_agree_on_ev_inv_and_arity() {
    let (mut rng, program) = (Rng::with_seed(6), syntax::library());
    let (mut equations, mut definitions) =
        (Equations::new(), Definitions::of_library(&Coq, &program));
    for _ in 0..300 {
        let term = random::term(&mut rng, 5, 3);
        let printed = definitions.term(&term);
        equations.equal(format!("arity ({printed})"), format!("{}%nat", term.arity()));
        let inverse = format!("normal {}", expanded(&term.inv()));
        equations.equal(format!("normal ({printed})⁻¹"), inverse);
        // Lists that are too short have a meaning too.
        for length in [rng.usize(0..=term.arity()), rng.usize(term.arity()..8)] {
            let mut wires = random::wires(&mut rng, length, 3);
            let run = format!("‹{printed}› {}", list(&wires));
            ev(&term, &mut wires);
            equations.equal(run, list(&wires));
        }
    }
    equations.check();
}

#[test]
#[ignore = "needs coqc"]
fn coq_and_rust_agree_on_the_library_and_the_operators() {
    let (mut program, mut equations) = (syntax::library(), Equations::new());
    let library = program.library.clone();
    for (name, definition) in &library.terms {
        let holes = match &definition.meaning {
            crate::program::Meaning::Term(_) => 0,
            crate::program::Meaning::Scheme(scheme) => scheme.parameters.len(),
        };
        let arguments = ["(Su ;; Sw)", "(It Pr)", "Ne"][..holes].join(" ");
        let term = syntax::parse_term(&mut program, &format!("{name} {arguments}")).unwrap();
        let applied = format!("normal ({} {arguments})", Names::new(&Coq).claim(name, &[]));
        equations.equal(applied, format!("normal {}", expanded(&term)));
    }
    let (mut rng, mut definitions) = (Rng::with_seed(6), Definitions::of_library(&Coq, &program));
    use Operator::*;
    for operator in [Div, Mod, Sqrt, Abs, Min, Max, Monus, Mkpair, First, Second] {
        for bound in [2, 40].repeat(20) {
            let arguments = random::wires(&mut rng, operator.arity(), bound);
            let value = operator.apply(&arguments, &mut Meter::default()).unwrap();
            let arguments = arguments.iter().map(integer).collect();
            equations.equal(definitions.operator(&operator, arguments, &[]), value);
        }
    }
    equations.check();
}

/// Figure 11's syntax, with many steps that add to the accumulator or nearly do.
fn random_code(rng: &mut Rng, depth: usize) -> String {
    const PLUS: &str = "(prec (pair left right) (comp succ (comp right right)))";
    let leaves = ["zero", "succ", "left", "right", "(comp right right)", "(comp left right)"];
    if depth == 0 {
        return rng.choice(leaves).unwrap().to_string();
    }
    let mut inner = || random_code(&mut rng.fork(), depth - 1);
    let (a, b) = (inner(), inner());
    match rng.usize(0..8) {
        0 => format!("(pair {a} {b})"),
        1 => format!("(comp {a} {b})"),
        2 => format!("(comp succ {a})"),
        3 => format!("(prec {a} {b})"),
        4 => format!("(prec zero (comp {PLUS} (pair {a} (comp right right))))"),
        5 => format!("(prec left (comp {PLUS} (pair (comp succ (comp right right)) {a})))"),
        _ => a,
    }
}

#[test]
#[ignore = "needs coqc"]
fn coq_and_rust_agree_on_both_encoders_and_on_what_a_code_means() {
    let (mut rng, mut program) = (Rng::with_seed(6), syntax::library());
    let mut cases = Vec::new();
    for index in 0..60 {
        let source = random_code(&mut rng, 1 + index % 2);
        syntax::load_text(&mut program, "F.rpp", &format!("primrec F := {source}")).unwrap();
        let constructors = ["Zero", "Succ", "Left", "Right", "Pair", "Comp", "Prec"];
        let code = constructors.iter().fold(source, |code, c| code.replace(&c.to_lowercase(), c));
        let terms =
            ["encode F", "encode_paper F"].map(|f| syntax::parse_term(&mut program, f).unwrap());
        cases.push((code, terms, program.scope.functions["F"].function.clone()));
    }
    let (mut equations, mut definitions) =
        (Equations::new(), Definitions::of_library(&Coq, &program));
    definitions.add_files();
    definitions.text.clear();
    for (code, terms, function) in cases {
        for (encoder, term) in ["encode_compact", "encode_paper"].into_iter().zip(terms) {
            let printed = definitions.term(&term);
            equations.0 += &std::mem::take(&mut definitions.text);
            equations
                .equal(format!("normal (Encoders.{encoder} {code})"), format!("normal {printed}"));
        }
        // Coq's `meaning` counts in unary, so the argument packs at most one round.
        let argument = rng.usize(0..4);
        let value = function.apply(&[argument.into()], &mut Meter::default()).unwrap();
        equations.equal(format!("Z.of_nat (meaning {code} {argument})"), value);
    }
    equations.check();
}

#[test]
#[ignore = "needs coqc"]
fn coq_reads_every_letter_that_names_keep() {
    let mut equations = Equations::new();
    let letters: Vec<char> = LETTERS.into_iter().flatten().collect();
    for letters in letters.chunks(100) {
        let names: Vec<_> = letters.iter().map(|c| format!("{c}{c}₀₉'")).collect();
        let function = format!("fun {} : nat => 0", names.join(" "));
        equations.equal(format!("({function})"), format!("({function})"));
    }
    equations.check();
}
