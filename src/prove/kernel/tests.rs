use fastrand::Rng;

use super::*;
use crate::limits::with_deep_stack;
use crate::procedure::{Interpreter, Stop};
use crate::program::Program;
use crate::prove::lemmas::Index;
use crate::prove::{Options, Prover, Verdict};
use crate::syntax;

/// The library and then these theorems.
fn load(text: &str) -> Program {
    syntax::load_onto(&syntax::library(), text)
}

/// Checks a proof of the last theorem, with all the others taken as proved.
pub fn check_last(program: &Program, proof: &Proof) -> Result<(), Rejection> {
    let index = Index::new(program, false);
    let own = last(program);
    let citable = |cited| index.statement(cited).filter(|_| cited < own).map(|found| &**found);
    check(index.statement(own).unwrap(), proof, &citable, Meter::default())
}

pub fn last(program: &Program) -> Citation {
    Citation::Theorem(program.theorems.len() - 1, Form::Stated)
}

pub fn prove_last(program: &Program) -> Proof {
    let prover = Prover::new(program, Options { keep_proofs: true, ..Options::default() });
    let proofs = prover.proofs(&[program.theorems.len() - 1], &Meter::default());
    proofs[&last(program)].proof.unwrap().clone()
}

/// Each true claim, and a false one that differs from it by little.
pub const PAIRS: [(&str, &str, &str); 4] = [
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
                Step::Keep(_, inner) | Step::Leave(inner) | Step::Fail(inner) => {
                    change_one(inner, change)
                }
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
        Step::Skip(inner) | Step::Peel(_, inner) | Step::Leave(inner) => inner.clear(),
        Step::Instance(_, arguments) => arguments.push(Poly::ZERO),
        Step::Establish { proof, .. } => proof.induction = None,
        Step::Advance(count) => *count += 1_000,
        Step::Use(_) => *step = Step::Finish,
        _ => return false,
    }
    true
}

/// The proof with each one of its steps spoiled in turn.
pub fn spoiled(proof: &Proof) -> Vec<Proof> {
    let spoiled = (0..).map_while(|mut before: usize| {
        let mut proof = proof.clone();
        let mut change = |step: &mut Step| {
            let can = spoil(&mut step.clone());
            before = before.wrapping_sub(usize::from(can));
            can && before == usize::MAX && spoil(step)
        };
        change_one(&mut proof.refutation, &mut change).then_some(proof)
    });
    spoiled.collect()
}

#[test]
fn a_proof_with_any_one_step_spoiled_is_rejected() {
    with_deep_stack(|| {
        for (claim, ..) in PAIRS {
            let program = load(&format!("theorem t {claim}"));
            let proof = prove_last(&program);
            assert_eq!(check_last(&program, &proof), Ok(()));
            let verdicts: Vec<_> =
                spoiled(&proof).iter().map(|proof| check_last(&program, proof)).collect();
            assert!(
                verdicts.len() >= 3 && verdicts.iter().all(Result::is_err),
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
                Step::Unfold(a.into()),
                Step::Clamp(a.into()),
                Step::Congruent(a.into(), b.into()),
                Step::Invert(a.into()),
                Step::Agree(a.into(), b.into()),
                Step::Start(a.into()),
                Step::Use(a.into()),
                Step::Finish,
                Step::Name,
                Step::Evaluate,
                Step::Advance(a),
                Step::Rewrite { wire: a, fact: b.into() },
                Step::Cases { fact: b.into(), keep: a, others: Vec::new() },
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

/// The cases of tests/proofs, each as its source, its verdict and its proof.
pub fn cases() -> Vec<[String; 3]> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/proofs")).unwrap();
    let texts = folder.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    let case = |paragraph: &str| {
        let (source, rest) = paragraph.split_once("\n> ")?;
        let (verdict, proof) = rest.split_once('\n')?;
        Some([source, verdict, proof].map(String::from))
    };
    texts.flat_map(|text| Vec::from_iter(text.split("\n\n").filter_map(case))).collect()
}

#[test]
fn each_proof_in_the_files_gets_its_verdict() {
    with_deep_stack(|| {
        let library = syntax::library();
        for [source, verdict, text] in cases() {
            let program = syntax::load_onto(&library, &source);
            let proof = text::parse(&program, &text).unwrap_or_else(|why| panic!("{why}: {text}"));
            let Some(reason) = verdict.strip_prefix("rejected: ") else {
                assert_eq!(
                    (&*verdict, check_last(&program, &proof)),
                    ("accepted", Ok(())),
                    "{text}"
                );
                continue;
            };
            let prover = Prover::new(&program, Options::default());
            let found = prover.decide(program.theorems.len() - 1, &Meter::default());
            assert!(matches!(found, Verdict::Refuted(_)), "{source}: {found:?}");
            let why = |steps: &[Step]| match check_last(
                &program,
                &Proof { refutation: steps.into(), ..proof.clone() },
            ) {
                Err(Rejection::Invalid(why)) => why,
                other => panic!("{source}\n{text}: {other:?}"),
            };
            assert_eq!(why(&proof.refutation), reason, "{source}\n{text}");
            // A step that is always wrong shows how far the kernel gets.
            if let Some((_, before)) =
                proof.refutation.split_last().filter(|_| proof.table.is_none())
            {
                let wrong =
                    [Step::Derive { fact: Formula::falsehood(), factor: Int::ZERO, sum: vec![] }];
                assert_eq!(why(&[before, &wrong].concat()), "the factor is not positive", "{text}");
                assert_eq!(why(&[&proof.refutation[..], &wrong].concat()), reason, "{text}");
            }
        }
    });
}

#[test]
fn each_reason_for_a_rejection_has_a_case() {
    let sources = [
        include_str!("mod.rs"),
        include_str!("compute.rs"),
        include_str!("context.rs"),
        include_str!("machine.rs"),
        include_str!("meaning.rs"),
    ];
    // No proof can reach these: the checks before them leave nothing that they would reject.
    let unreachable = ["the step is not about a run", "the operator has no such form"];
    let verdicts: Vec<String> = cases().into_iter().map(|[_, verdict, _]| verdict).collect();
    let code = sources.iter().flat_map(|text| text.lines()).filter(|line| !line.contains("//"));
    let reasons: Vec<&str> = code.flat_map(|line| line.split('"').skip(1).step_by(2)).collect();
    assert!(reasons.len() > 30);
    for reason in reasons.into_iter().filter(|reason| !unreachable.contains(reason)) {
        assert!(verdicts.contains(&format!("rejected: {reason}")), "no case for `{reason}`");
    }
}

#[test]
fn proofs_read_back_as_they_are_printed() {
    let program = load(include_str!("../../../tests/cases/procedures.rpp"));
    with_deep_stack(|| {
        let options = Options { keep_proofs: true, from_nothing: true, ..Options::default() };
        let (prover, index) = (Prover::new(&program, options), Index::new(&program, false));
        let proofs = prover.proofs(&Vec::from_iter(0..program.theorems.len()), &Meter::default());
        assert!(proofs.len() > program.theorems.len());
        for (citation, proof) in proofs.iter().filter_map(|(it, proved)| Some((*it, proved.proof?)))
        {
            let printed = text::print(&program, proof);
            let read = text::parse(&program, &printed).unwrap();
            assert_eq!(text::print(&program, &read), printed);
            let citable = |cited| index.statement(cited).map(|found| &**found);
            let statement = index.statement(citation).unwrap();
            assert_eq!(check(statement, &read, &citable, Meter::default()), Ok(()));
        }
    });
}

#[test]
fn a_procedures_block_fails_and_succeeds_as_exec_does() {
    let (library, mut ends) = (syntax::library(), [0, 0]);
    for seed in 0..300 {
        let text = crate::procedure::random::program(seed, seed % 2 == 0);
        let (program, mut rng) = (syntax::load_onto(&library, &text), Rng::with_seed(seed));
        let term = program.scope.term("main").unwrap().inverted_if(rng.bool());
        let code = Lowering::new(&program.procedures).procedure(&term).unwrap();
        let source = &program.procedures[&term.procedure().unwrap().declared].source;
        let mut expected = crate::term::random::wires(&mut rng, code.arity(), 4);
        let (mut wires, meter) = (expected.clone(), &mut Meter::default().with_budget(1_000_000));
        let mut plain =
            Interpreter { procedures: &program.procedures, meter, promises_in_terms: false };
        let succeeds = match plain.exec_on_wires(source, term.is_inverted(), &mut expected) {
            Err(Stop::Limit(_)) => continue,
            ending => ending.is_ok(),
        };
        assert_eq!(code.run(&mut wires, &mut Meter::default()), Ok(succeeds), "{text}");
        assert!(if succeeds { wires == expected } else { !code.is_total() }, "{text}");
        ends[usize::from(succeeds)] += 1;
    }
    assert!(ends.iter().all(|&count| count > 30), "{ends:?}");
}
