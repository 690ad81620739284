use std::path::Path;

use super::{Subject, verify};
use crate::limits::Meter;
use crate::program::{Origin, Program};
use crate::prove::conditions::Note;
use crate::prove::programs::{self, Finding};
use crate::prove::{Options, Prover, Unknown, Verdict};
use crate::syntax;

fn load(file: &str) -> Program {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(file);
    syntax::load_onto(&syntax::library(), &std::fs::read_to_string(path).unwrap())
}

/// The theorems of a file that are not proved. `ONLY=name` picks one, and `--nocapture` shows the work.
fn unproved(file: &str) -> Vec<String> {
    let program = load(file);
    let options = Options { budget: Options::default().budget / 2, ..Options::default() };
    let (prover, only) = (Prover::new(&program, options), std::env::var("ONLY").ok());
    let mut names = Vec::new();
    for (at, theorem) in program.theorems.iter().enumerate() {
        if theorem.origin != Origin::File || only.as_ref().is_some_and(|it| *it != theorem.name) {
            continue;
        }
        let work = std::sync::Arc::new(std::sync::atomic::AtomicU64::new(0));
        let (mut meter, counted) = (Meter::default(), work.clone());
        meter.watcher = Some(std::sync::Arc::new(move |more| {
            counted.fetch_add(more, std::sync::atomic::Ordering::Relaxed);
            Ok(())
        }));
        let verdict = prover.decide(at, &meter);
        let shown: String = format!("{verdict:?}").chars().take(200).collect();
        println!("{}: {work:?} {shown}", theorem.name);
        if !matches!(verdict, Verdict::Proved) {
            names.push(theorem.name.clone());
        }
    }
    names
}

macro_rules! all_proved {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(unproved(concat!("cases/programs/", stringify!($name), ".rpp")), [""; 0]);
        }
    )*};
}

all_proved!(arrays ciphers numbers signals sorting stacks);

#[test]
fn other_contracts_of_those_kinds() {
    assert_eq!(unproved("proofs/kinds.rpp"), [""; 0]);
}

#[test]
fn contracts_of_other_shapes_need_no_hints() {
    assert_eq!(unproved("proofs/guessed.rpp"), [""; 0]);
}

fn last_of(text: &str) -> (Program, usize) {
    let program = syntax::load_onto(&syntax::library(), text);
    let last = program.theorems.len() - 1;
    (program, last)
}

#[test]
fn no_false_contract_is_proved_even_if_no_run_comes_first() {
    let program = load("cases/programs/false.rpp");
    for theorem in program.theorems.iter().filter(|it| it.origin == Origin::File) {
        let subject = Subject::of(theorem, &program.procedures).unwrap();
        let (statement, meter) = (theorem.statement.as_ref().unwrap(), Meter::default());
        let meter = &mut meter.with_budget(10_000_000);
        let found = verify(&program.procedures, statement, &subject, &|_| false, meter);
        assert_eq!(matches!(found, Ok(Ok(_))), theorem.name == "wrong_hint", "{}", theorem.name);
    }
}

#[test]
fn the_kernel_rejects_a_certificate_that_is_changed_or_lacks_its_lemma() {
    let (program, last) = last_of(
        "proc bump(x) ensures x = old(x) + 1 { x += 1 }
         proc all(a[]) ensures ∀ k in 0..len a, a[k] > old(a[k]) { for i in 0..len a { call bump(a[i]) } }",
    );
    let prover = Prover::new(&program, Options::default());
    let certificate = prover.certificate(last, &Meter::default()).unwrap();
    let subject = Subject::of(&program.theorems[last], &program.procedures).unwrap();
    let passes = |certificate: &super::Certificate, has_lemma: bool| {
        certificate
            .check(&program.procedures, &subject, &|_| has_lemma, &mut Meter::default())
            .is_ok()
    };
    assert!(passes(certificate, true));
    assert!(!passes(certificate, false));
    let mut changed = [(); 3].map(|()| certificate.clone());
    changed[0].proofs.pop();
    changed[1].proofs.last_mut().unwrap().facts.clear();
    let Note::Invariants(invariants) = &mut changed[2].notes[0] else { panic!("no loop") };
    *invariants.conditions.last_mut().unwrap() = crate::algebra::Condition::Const(false);
    assert_eq!(changed.map(|it| passes(&it, true)), [false; 3]);
}

#[test]
fn the_kernel_checks_a_guessed_contract_and_its_direction() {
    let squares = "proc add_square(t, n) {
           if n > 0 { t += 2 * n - 1; local m = n - 1 { call add_square(t, m) } }
         }
         theorem back (t : ℤ) (n : ℕ) : ‹add_square⁻¹› [t, n] = [t - n * n, n]";
    let [(program, subject, found), (_, wrong, not_found)] =
        [squares, &squares.replace("t - n * n", "t + n * n")].map(|text| {
            let (program, last) = last_of(text);
            let (theorem, procedures) = (&program.theorems[last], &program.procedures);
            let (subject, meter) =
                (Subject::of(theorem, procedures).unwrap(), &mut Meter::default());
            let statement = theorem.statement.as_ref().unwrap();
            let found = verify(procedures, statement, &subject, &|_| false, meter).unwrap();
            (program, subject, found)
        });
    assert!(not_found.is_err());
    let passes = |certificate: &super::Certificate, subject| {
        certificate.check(&program.procedures, subject, &|_| false, &mut Meter::default()).is_ok()
    };
    let certificate = found.unwrap();
    assert!(passes(&certificate, &subject) && !passes(&certificate, &wrong));
    let mut changed = [(); 4].map(|()| certificate.clone());
    changed[0].helpers.clear();
    changed[1].helpers[0].0.backwards = false;
    changed[2].helpers[0].0.requires.clear();
    changed[3].helpers[0].0.ensures.push(crate::algebra::Condition::Const(false));
    assert_eq!(changed.map(|it| passes(&it, &subject)), [false; 4]);
}

#[test]
fn what_is_unknown_names_the_hint_that_a_round_loses() {
    // It is true since `x` stays even, which is no guess.
    let (program, last) = last_of(
        "proc p(a[], x) requires x = 0 ensures x ≠ 7 {
           for i in 0..len a invariant x ≠ 7 { x *= 3; x += 2 * a[i] }
         }",
    );
    let prover = Prover::new(&program, Options { budget: 20_000_000, ..Options::default() });
    let verdict = prover.decide(last, &Meter::default());
    let Verdict::Unknown(Unknown::Unproved(unproved, _)) = verdict else { panic!("{verdict:?}") };
    let [claim, hint] = &unproved.gaps[..] else { panic!("{unproved:?}") };
    assert!(claim.span != hint.span && claim.in_loop.is_some() && claim.in_loop == hint.in_loop);
    assert_eq!(hint.what, "is not shown to hold again after a round");
    let x = &hint.state.iter().find(|it| it.0 == "x").unwrap().1;
    assert!(!(x & crate::algebra::Int::ONE).is_zero(), "{x}");
}

/// Pairs of texts. A mutant has one of them in place of the other.
const SLIPS: [[&str; 2]; 12] = [
    ["+=", "-="],
    [" + ", " - "],
    [" 0..", " 1.."],
    [" < ", " ≤ "],
    [" > ", " ≥ "],
    [" - 1", " - 2"],
    [" + 1", " + 0"],
    ["[i]", "[0]"],
    ["[k]", "[k + 1]"],
    ["old(", "("],
    ["in rev ", "in "],
    [" = 0", " ≥ 0"],
];

#[test]
fn every_mutant_that_is_proved_holds_on_many_runs() {
    let texts = include_str!("../../../tests/proofs/guessed.rpp").split("\n\n");
    let texts: Vec<_> =
        texts.filter(|it| it.contains("\n  ensures") && !it.contains("call")).collect();
    let (mut rng, mut counts) = (fastrand::Rng::with_seed(16), [0; 3]);
    while counts.iter().sum::<usize>() < 60 {
        let (text, mut slip) = (rng.choice(&texts).unwrap(), rng.choice(SLIPS).unwrap());
        if rng.bool() && slip[0] != "old(" && slip[0] != "in rev " && slip[0] != "[i]" {
            slip.reverse();
        }
        let places: Vec<_> = text.match_indices(slip[0]).collect();
        let Some((at, _)) = rng.choice(places) else { continue };
        let mutant = [&text[..at], slip[1], &text[at + slip[0].len()..]].concat();
        let (program, last) = last_of(&mutant);
        let (theorem, procedures) = (&program.theorems[last], &program.procedures);
        let (statement, subject) =
            (theorem.statement.as_ref().unwrap(), Subject::of(theorem, procedures).unwrap());
        let meter = &mut Meter::default().with_budget(3_000_000);
        let is_proved =
            matches!(verify(procedures, statement, &subject, &|_| false, meter), Ok(Ok(_)));
        let runs = programs::decide(&program, statement, &meter.with_budget(100_000_000));
        let is_refuted = matches!(runs.unwrap(), Finding::Refuted(_));
        assert!(!(is_proved && is_refuted), "{mutant}");
        counts[usize::from(is_proved) + 2 * usize::from(is_refuted)] += 1;
    }
    // The runs must catch most of them, or they would not catch one that is proved in error.
    let [_, proved, refuted] = counts;
    assert!(proved >= 3 && refuted >= 30, "{counts:?}");
}
