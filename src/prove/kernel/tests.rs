use fastrand::Rng;

use super::*;
use crate::limits::with_deep_stack;
use crate::program::Program;
use crate::prove::lemmas::Index;
use crate::prove::{Options, Prover};
use crate::syntax;

/// The library and then these theorems.
fn load(text: &str) -> Program {
    syntax::load_onto(&syntax::library(), text)
}

/// Checks a proof of the last theorem, with all the others taken as proved.
fn check_last(program: &Program, proof: &Proof) -> Result<(), Rejection> {
    let index = Index::new(program, false);
    let own = last(program);
    let citable = |cited| index.statement(cited).filter(|_| cited < own).map(|found| &**found);
    check(index.statement(own).unwrap(), proof, &citable, Meter::default())
}

fn last(program: &Program) -> Citation {
    Citation::Theorem(program.theorems.len() - 1, Form::Stated)
}

fn prove_last(program: &Program) -> Proof {
    let prover = Prover::new(program, Options { keep_proofs: true, ..Options::default() });
    let proofs = prover.proofs(&[program.theorems.len() - 1], &Meter::default());
    proofs[&last(program)].proof.unwrap().clone()
}

/// Each true claim, and a false one that differs from it by little.
const PAIRS: [(&str, &str, &str); 4] = [
    ("(n : ℕ) : ‹It (Su ;; inc)› [n] = [n, n, n * (n + 1) / 2]", "/ 2", "/ 3"),
    ("(n x : ℕ) : ‹It (If Su (Id 1) (Id 1) ;; Pr)› [n, x] = [n, x - n, min n x]", "min", "max"),
    (
        "(k : ℕ) : ‹sqrt ;; Id 4 ‖ Ne ;; Id 4 ‖ Ne ;; sqrt⁻¹› [k * k] = [k * k]",
        "‖ Ne ;; s",
        "‖ Su ;; s",
    ),
    ("(a b : ℕ) (h : a ≤ b) : √a ≤ √b", "√a ≤", "√a <"),
];

/// Calls `change` on the steps of a proof, inner ones too, until it says that it changed one.
fn change_one(steps: &mut Refutation, change: &mut dyn FnMut(&mut Step) -> bool) -> bool {
    steps.iter_mut().any(|step| {
        change(step)
            || match step {
                Step::Cases { others, .. } => {
                    others.iter_mut().any(|case| change_one(case, change))
                }
                Step::Have(_, inner) | Step::Branch(_, inner) => change_one(inner, change),
                Step::Skip(inner) | Step::Peel(_, inner) => change_one(inner, change),
                Step::Establish { proof, .. } => change_one(&mut proof.refutation, change),
                _ => false,
            }
    })
}

/// A change after which the step cannot be right, if there is one for this kind of step.
fn spoil(step: &mut Step) -> bool {
    match step {
        Step::Derive { fact: Formula::Ge(p) | Formula::Eq(p), .. } => *p = &*p + &Poly::var(0),
        Step::Cases { others, .. } if !others.is_empty() => drop(others.pop()),
        Step::Have(fact, _) => *fact = Formula::Ge(Poly::var(9_999)),
        Step::Branch(arm, _) => *arm = 3,
        Step::Skip(inner) | Step::Peel(_, inner) => inner.clear(),
        Step::Instance(_, arguments) => arguments.push(Poly::ZERO),
        Step::Establish { proof, .. } => proof.induction = None,
        Step::Advance(count) => *count += 1_000,
        Step::Use(_) => *step = Step::Finish,
        _ => return false,
    }
    true
}

#[test]
fn a_proof_with_any_one_step_spoiled_is_rejected() {
    with_deep_stack(|| {
        for (claim, ..) in PAIRS {
            let program = load(&format!("theorem t {claim}"));
            let proof = prove_last(&program);
            assert_eq!(check_last(&program, &proof), Ok(()));
            let spoiled = (0..).map_while(|mut before: usize| {
                let mut proof = proof.clone();
                let mut change = |step: &mut Step| {
                    let can = spoil(&mut step.clone());
                    before = before.wrapping_sub(usize::from(can));
                    can && before == usize::MAX && spoil(step)
                };
                change_one(&mut proof.refutation, &mut change).then_some(proof)
            });
            let verdicts: Vec<_> = spoiled.map(|proof| check_last(&program, &proof)).collect();
            assert!(
                verdicts.len() >= 5 && verdicts.iter().all(Result::is_err),
                "{claim}: {verdicts:?}"
            );
        }
    });
}

#[test]
fn no_random_change_makes_a_proof_fit_a_false_claim() {
    let mut rng = Rng::with_seed(4);
    for (claim, old, new) in PAIRS {
        let proof = with_deep_stack(|| prove_last(&load(&format!("theorem t {claim}"))));
        let program = load(&format!("theorem t {}", claim.replace(old, new)));
        assert!(check_last(&program, &proof).is_err());
        for _ in 0..150 {
            let mut proof = proof.clone();
            let (a, b) = (rng.usize(..6), rng.usize(..12));
            let others = [
                Step::Unfold(a),
                Step::Clamp(a),
                Step::Congruent(a, b),
                Step::Invert(a),
                Step::Agree(a, b),
                Step::Start(a),
                Step::Use(a),
                Step::Finish,
                Step::Name,
                Step::Advance(a),
                Step::Rewrite { wire: a, fact: b },
                Step::Cases { fact: b, keep: a, others: Vec::new() },
            ];
            change_one(&mut proof.refutation, &mut |step| {
                let chosen = rng.u8(..20) == 0;
                if chosen {
                    *step = rng.choice(&others).unwrap().clone();
                }
                chosen
            });
            assert!(check_last(&program, &proof).is_err(), "{claim}: {proof:?}");
        }
    }
}

#[test]
fn each_side_condition_stops_a_false_proof() {
    let absurd =
        |factor: i32, sum| Step::Derive { fact: Formula::falsehood(), factor: factor.into(), sum };
    let once = |fact| Summand::Product(Int::ONE, vec![fact]);
    let keep = |fact, keep| Step::Cases { fact, keep, others: vec![Vec::new()] };
    let n = Poly::var(0);
    // The facts are `n ≥ 0` and `n − 1 ≥ 0`.
    let program = load("theorem t (n : ℕ) : n ≤ 0");
    let own = Lemma::Theorem(last(&program));
    let cheats = [
        (vec![], "no contradiction"),
        (vec![absurd(1, vec![once(1)])], "does not give"),
        (vec![absurd(0, vec![])], "does not give"),
        (vec![absurd(1, vec![once(1), Summand::Product(Int::NEG_ONE, vec![0])])], "negative"),
        (
            vec![absurd(1, vec![once(1), Summand::Multiple(Poly::constant(-1), 0)])],
            "not an equation",
        ),
        (
            vec![Step::Derive {
                fact: Formula::Eq(n.clone()),
                factor: Int::ONE,
                sum: vec![once(0)],
            }],
            "does not give",
        ),
        (vec![Step::Instance(own, vec![n.clone()])], "not proved"),
        (vec![Step::Instance(Lemma::Local(0), vec![n.clone()]), keep(2, 1)], "no contradiction"),
        (vec![Step::Define(Definition::Choose(Formula::falsehood(), n, Poly::var(1)))], "scope"),
    ];
    for (refutation, reason) in cheats {
        let verdict = check_last(&program, &Proof { induction: Some(0), refutation, table: None });
        assert!(
            matches!(verdict, Err(Rejection::Invalid(why)) if why.contains(reason)),
            "{reason}: {verdict:?}"
        );
    }
}
