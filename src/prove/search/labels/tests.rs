//! Formulas against runs, on random terms and the library's.

use super::*;
use crate::program::{Program, Run};
use crate::prove::lemmas::runs;
use crate::prove::{Options, Prover};
use crate::syntax;
use crate::term::{ev, random};

/// Checks every label of the last theorem against runs. Gives how many are known, and of how many.
fn check(program: &Program, stages: &[(Term, usize)], rng: &mut fastrand::Rng) -> (usize, usize) {
    let (last, meter) = (program.theorems.len() - 1, &mut Meter::default());
    let prover = Prover::new(program, Options { budget: 50_000, ..Options::default() });
    let rows = prover.wire_formulas(last, stages, meter);
    let statement = program.theorems[last].statement.as_ref().unwrap();
    let Run { inputs, .. } = runs(statement)[0];
    for _ in 0..6 {
        let values = [rng.i32(0..3), rng.i32(0..3), rng.i32(-2..3)].map(Int::from);
        let mut wires: Vec<Int> =
            inputs.iter().map(|input| input.eval(&values, meter).unwrap()).collect();
        for ((term, first), row) in stages.iter().zip(&rows[1..]) {
            ev(term, &mut wires[*first..]);
            for (wire, formula) in wires.iter().zip(row) {
                let value = formula.as_ref().map(|formula| formula.eval(&values, meter).unwrap());
                assert!(
                    value.is_none_or(|value| value == *wire),
                    "{formula:?} at {values:?} in {stages:?}"
                );
            }
        }
    }
    (rows.iter().flatten().flatten().count(), rows.iter().flatten().count())
}

#[test]
fn every_formula_is_what_ev_computes() {
    let (mut rng, library) = (fastrand::Rng::with_seed(9), syntax::library());
    let names = ["inc", "dec", "mul", "square", "less", "cp_in", "sqrt", "div", "unpair", "add"];
    let (mut known, mut all) = (0, 0);
    for _ in 0..40 {
        let mut stage = || {
            let named = library.library.term(names[rng.usize(..names.len())]).unwrap();
            let term = if rng.bool() {
                named.inverted_if(rng.bool())
            } else {
                random::term(&mut rng, 4, 2)
            };
            let first = rng.usize(0..=6 - term.arity());
            (term, first)
        };
        let stages = [stage(), stage(), stage()];
        let parts = stages.iter().map(|(term, first)| format!("Id {first} ‖ {term:?}"));
        let claim = format!(
            "theorem junk (a b : ℕ) (c : ℤ) : ‹Id 6 ;; {}› [a, b, c] = [a + b, a * b, c - 1, √a, abs c, 1]",
            parts.collect::<Vec<_>>().join(" ;; ")
        );
        let mut program = library.clone();
        syntax::load_text(&mut program, "test", &claim).unwrap();
        let counts = check(&program, &stages, &mut rng);
        (known, all) = (known + counts.0, all + counts.1);
    }
    assert!(4 * known > 3 * all, "only {known} of {all} labels are known");
}
