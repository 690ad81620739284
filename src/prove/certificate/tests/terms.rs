//! Terms, operators and encoders, on seeded inputs.

use fastrand::Rng;

use super::super::skeleton;
use super::super::written::Definitions;
use super::super::written::names::Names;
use super::equations::{Equations, pick};
use crate::algebra::Operator;
use crate::limits::Meter;
use crate::prove::theory::Assistant;
use crate::syntax;
use crate::term::{Term, ev, random};

with_each_assistant![
    ev_inv_and_arity_are_rust_s,
    the_library_and_the_operators_are_rust_s,
    both_encoders_and_what_a_code_means_are_rust_s
];

/// `normal` groups `;;` and `‖` to the right, since in Rust they take any number of parts.
const COQ: &str = "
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

const LEAN: &str = "import RPP.Encoders
open RPP RPP.Library RPP.Term
namespace Certified
export RPP.Term (Id Ne)
def co : Term → Term → Term | .Co f g, h => f ;; co g h | f, h => f ;; h
def pa : Term → Term → Term | .Pa f g, h => f ‖ pa g h | f, h => f ‖ h
def normal : Term → Term
  | .Co f g => co (normal f) (normal g)
  | .Pa f g => pa (normal f) (normal g)
  | .It f => It (normal f)
  | .If f g h => If (normal f) (normal g) (normal h)
  | f => f
";

fn equations(assistant: Assistant) -> Equations {
    Equations::new(assistant, COQ, LEAN)
}

/// Only Figure 1's constructors and rewirings, by way of Rust's `view` and not of the printer.
fn expanded(assistant: Assistant, term: &Term) -> String {
    let text = format!("{term:?}");
    pick(assistant, text.replace(',', ";").replace(']', "]%nat"), text)
}

fn ev_inv_and_arity_are_rust_s(assistant: Assistant) {
    let (mut rng, program) = (Rng::with_seed(6), syntax::library());
    let (mut equations, mut definitions) =
        (equations(assistant), Definitions::of_library(skeleton(assistant), &program));
    for _ in 0..200 {
        let term = random::term(&mut rng, 5, 3);
        let printed = definitions.term(&term);
        equations.equal(
            format!("arity ({printed})"),
            format!("{}{}", term.arity(), pick(assistant, "%nat", "")),
        );
        let inverse = format!("normal {}", expanded(assistant, &term.inv()));
        equations.equal(format!("normal ({printed})⁻¹"), inverse);
        // Lists that are too short have a meaning too.
        for length in [rng.usize(0..=term.arity()), rng.usize(term.arity()..8)] {
            let mut wires = random::wires(&mut rng, length, 3);
            let run = format!("‹{printed}› {}", equations.wires(&wires));
            ev(&term, &mut wires);
            equations.equal(run, equations.wires(&wires));
        }
    }
    equations.check(&[]);
}

fn the_library_and_the_operators_are_rust_s(assistant: Assistant) {
    let (mut program, mut equations) = (syntax::library(), equations(assistant));
    let library = program.library.clone();
    for (name, definition) in &library.terms {
        let holes = match &definition.meaning {
            crate::program::Meaning::Term(_) => 0,
            crate::program::Meaning::Scheme(scheme) => scheme.parameters.len(),
        };
        let arguments = ["(Su ;; Sw)", "(It Pr)", "Ne"][..holes].join(" ");
        let term = syntax::parse_term(&mut program, &format!("{name} {arguments}")).unwrap();
        let applied =
            format!("normal ({} {arguments})", Names::new(skeleton(assistant)).claim(name, &[]));
        equations.equal(applied, format!("normal {}", expanded(assistant, &term)));
    }
    let (mut rng, mut definitions) =
        (Rng::with_seed(6), Definitions::of_library(skeleton(assistant), &program));
    use Operator::*;
    for operator in [Div, Mod, Sqrt, Abs, Min, Max, Monus, Mkpair, First, Second] {
        for bound in [2, 40].repeat(20) {
            let arguments = random::wires(&mut rng, operator.arity(), bound);
            let value = operator.apply(&arguments, &mut Meter::default()).unwrap();
            let arguments = arguments.iter().map(|it| equations.integer(it)).collect();
            let value =
                format!("({} : {})", equations.integer(&value), pick(assistant, "Z", "Int"));
            equations.equal(definitions.operator(&operator, arguments, &[]), value);
        }
    }
    equations.check(&[]);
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

fn both_encoders_and_what_a_code_means_are_rust_s(assistant: Assistant) {
    let (mut rng, mut program) = (Rng::with_seed(6), syntax::library());
    let mut cases = Vec::new();
    for index in 0..60 {
        let source = random_code(&mut rng, 1 + index % 2);
        syntax::load_text(&mut program, "F.rpp", &format!("primrec F := {source}")).unwrap();
        let constructors = ["Zero", "Succ", "Left", "Right", "Pair", "Comp", "Prec"];
        let code = constructors.iter().fold(source, |code, constructor| {
            let written = constructor.to_lowercase();
            code.replace(&written, pick(assistant, constructor, &format!(".{written}")))
        });
        let terms =
            ["encode F", "encode_paper F"].map(|f| syntax::parse_term(&mut program, f).unwrap());
        cases.push((code, terms, program.scope.functions["F"].function.clone()));
    }
    let (mut equations, mut definitions) =
        (equations(assistant), Definitions::of_library(skeleton(assistant), &program));
    definitions.add_files();
    definitions.text.clear();
    for (code, terms, function) in cases {
        let encoders = pick(
            assistant,
            ["Encoders.encode_compact", "Encoders.encode_paper"],
            ["Primrec.encodeCompact", "Primrec.encodePaper"],
        );
        for (encoder, term) in encoders.into_iter().zip(terms) {
            let printed = definitions.term(&term);
            equations.text += &std::mem::take(&mut definitions.text);
            equations.equal(format!("normal ({encoder} {code})"), format!("normal {printed}"));
        }
        // Coq's `meaning` counts in unary, so the argument packs at most one round.
        let argument = rng.usize(0..4);
        let value = function.apply(&[argument.into()], &mut Meter::default()).unwrap();
        let meaning = pick(assistant, "Z.of_nat (meaning", "(Primrec.meaning");
        equations.equal(format!("{meaning} {code} {argument})"), value);
    }
    equations.check(&[]);
}
