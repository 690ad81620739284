//! Soundness: whatever is proved holds when it is run, and the search writes only valid proofs.

use fastrand::Rng;

use super::evaluate::Evaluator;
use super::terms::Promises;
use super::{Options, Prover, Unknown, Verdict};
use crate::algebra::{Expr, Int, Relation};
use crate::limits::{Meter, with_deep_stack};
use crate::procedure::{self, Interpreter, Stop};
use crate::program::{Claim, Origin, Program};
use crate::syntax;
use crate::term::random;

const BUDGET: u64 = 400_000;

/// Decides the claims, runs the proved ones, and counts those and the refuted ones.
fn decide_and_run(claims: &[String]) -> (usize, usize) {
    let numbered = claims.iter().enumerate().map(|(n, claim)| format!("theorem t{n} {claim}\n"));
    let program = syntax::load_onto(&syntax::library(), &numbered.collect::<String>());
    let own = (0..program.theorems.len()).filter(|&n| program.theorems[n].origin == Origin::File);
    with_deep_stack(|| {
        let prover = Prover::new(&program, Options { budget: BUDGET, ..Options::default() });
        let (mut proved, mut refuted) = (0, 0);
        for (theorem, claim) in own.zip(claims) {
            match prover.decide(theorem, &Meter::default()) {
                Verdict::Proved => {
                    assert_holds(&program, theorem, claim);
                    proved += 1;
                }
                Verdict::Refuted(_) => refuted += 1,
                Verdict::Unknown(Unknown::Fault(why)) => panic!("{claim}: {why}"),
                _ => {}
            }
        }
        (proved, refuted)
    })
}

fn assert_holds(program: &Program, theorem: usize, claim: &str) {
    let statement = program.theorems[theorem].statement.as_ref().unwrap();
    // With no theorems the engine has no shortcuts, so the runs owe nothing to the prover.
    let bare = Program { theorems: Default::default(), ..program.clone() };
    let (mut evaluator, mut rng) =
        (Evaluator::new(&bare, statement, Promises::OfProcedures), Rng::with_seed(7));
    for reach in 0..60 {
        let reach = 1 + reach / 8;
        let values: Vec<Int> =
            (0..statement.parameters()).map(|_| rng.i32(-reach / 2..=reach).into()).collect();
        let found = evaluator.test(&values, &mut Meter::default().with_budget(1_000_000));
        assert!(!matches!(found, Ok(Some(_))), "proved, but false at {values:?}: {claim}");
    }
}

const TRUE_CLAIMS: [&str; 8] = [
    "(n : ℕ) (x : ℤ) : ‹It (Su ;; inc)› [n, 0, x] = [n, n, x + n * (n + 1) / 2]",
    "(n x : ℤ) : ‹for (Su ;; Su)› [n, x] = [n, x + 2 * n]",
    "(m n : ℕ) : ‹div› [m, 0, n] = [m, m % (n + 1), n - m % (n + 1), 0, m / (n + 1)]",
    "(k : ℕ) : ‹sqrt› [k * k + 1 - 1] = [k * k, 0, 2 * k, 0, k]",
    "(n : ℕ) (x : ℤ) : ‹It Ne› [n, x] = [n, if n % 2 = 0 then x else 0 - x]",
    "(n x : ℕ) : ‹It (If Su (Id 1) (Id 1) ;; Pr)› [n, x, 0] = [n, x - n, min n x]",
    "(a b : ℕ) (h : a + 0 ≤ b) : √a ≤ √b ∧ a / 2 ≤ b / 2 ∧ (unpair (mkpair a b)).2 = b - 0",
    "(n : ℕ) : ∃ x y, ‹It step[Sw ;; Id 1 ‖ Su]› [n] = [n, x, y, 0] ∧ 0 ≤ x ∧ 0 ≤ y ∧ \
     (x + y) * (x + y + 1) + 2 * x = 2 * n",
];

#[test]
fn mutants_of_true_claims_are_proved_only_if_they_hold() {
    const CHANGES: [(&str, &str); 14] = [
        (" + ", " - "),
        (" - ", " + "),
        (" * ", " + "),
        (" / ", " % "),
        (" % ", " / "),
        (" ≤ ", " < "),
        (" ∧ ", " ∨ "),
        (" 0", " 1"),
        (" 1", " 2"),
        (" 2", " 3"),
        ("ℕ", "ℤ"),
        ("Su", "Pr"),
        ("min", "max"),
        (" = ", " ≠ "),
    ];
    let mut claims = Vec::from(TRUE_CLAIMS.map(String::from));
    assert_eq!(decide_and_run(&claims).0, claims.len());
    let mut rng = Rng::with_seed(1);
    while claims.len() < 120 {
        let (claim, (old, new)) = (rng.choice(TRUE_CLAIMS).unwrap(), rng.choice(CHANGES).unwrap());
        let places = claim.match_indices(old).map(|found| found.0);
        // The runs that bind the variables of `∃` must stay as they are.
        let first =
            if claim.contains('∃') && old != "Su" { claim.find("0 ≤").unwrap() } else { 0 };
        let places: Vec<usize> = places.filter(|&at| at >= first).collect();
        if let Some(at) = rng.choice(places).filter(|_| first == 0 || old != " ∧ ") {
            claims.push(format!("{}{new}{}", &claim[..at], &claim[at + old.len()..]));
        }
    }
    let (proved, refuted) = decide_and_run(&claims[TRUE_CLAIMS.len()..]);
    assert!(proved >= 3 && refuted >= 70, "{proved} proved, {refuted} refuted");
}

fn expression(rng: &mut Rng, names: &[&str], depth: u32) -> String {
    if depth == 0 || rng.u8(..4) == 0 {
        let number = rng.u8(..4).to_string();
        return if rng.u8(..4) == 0 { number } else { rng.choice(names).unwrap().to_string() };
    }
    let [a, b, c] = [(); 3].map(|()| expression(rng, names, depth - 1));
    match rng.u8(..12) {
        0 => format!("(abs {a})"),
        1 => format!("(√{a})"),
        2 => format!("({} {a} {b})", rng.choice(["min", "max", "mkpair"]).unwrap()),
        3 => format!("(if {a} < {b} then {c} else {a})"),
        4 => format!("((unpair {a}).{})", rng.u8(1..=2)),
        _ => format!("({a} {} {b})", rng.choice(["+", "+", "-", "-", "*", "/", "%"]).unwrap()),
    }
}

fn comparison(rng: &mut Rng, names: &[&str], depth: u32) -> String {
    let (a, b) = (expression(rng, names, depth), expression(rng, names, depth));
    format!("{a} {} {b}", rng.choice(["=", "≠", "≤", "<"]).unwrap())
}

#[test]
fn random_arithmetic_is_proved_only_if_it_holds() {
    let mut rng = Rng::with_seed(2);
    let mut claim = |_| {
        let [given, either, or] = [1, 2, 1].map(|depth| comparison(&mut rng, &["a", "b"], depth));
        format!("(a : ℕ) (b : ℤ) (h : {given}) : {either} ∨ {or}")
    };
    let (proved, refuted) = decide_and_run(&(0..150).map(&mut claim).collect::<Vec<_>>());
    assert!(proved >= 30 && refuted >= 30, "{proved} proved, {refuted} refuted");
}

#[test]
fn claims_about_random_loops_are_proved_only_if_they_hold() {
    let mut rng = Rng::with_seed(3);
    let mut claim = |_| {
        let body = random::term(&mut rng, 3, 2);
        let [either, or] = [(); 2].map(|()| {
            let output = rng.choice(["x", "y", "z"]).unwrap();
            let value = rng.choice(["a", "b", "0", "a + n", "b - n", "n * a"]).unwrap();
            format!("{output} {} {value}", rng.choice(["=", "≤", "≥"]).unwrap())
        });
        format!(
            "(n a : ℕ) (b : ℤ) : ∃ x y z, ‹It {body:?}› [n, a, b, 0] = [n, x, y, z] ∧ ({either} ∨ {or})"
        )
    };
    let (proved, refuted) = decide_and_run(&(0..120).map(&mut claim).collect::<Vec<_>>());
    assert!(proved >= 30 && refuted >= 20, "{proved} proved, {refuted} refuted");
}

/// The word of each of a text's theorems, by name.
fn verdicts(program: &Program) -> Vec<(String, &'static str)> {
    with_deep_stack(|| {
        let prover = Prover::new(program, Options { budget: BUDGET, ..Options::default() });
        let own = program.theorems.iter().enumerate().filter(|(_, t)| t.origin == Origin::File);
        let word = |n| match prover.decide(n, &Meter::default()) {
            Verdict::Unknown(Unknown::Fault(_)) => "fault",
            Verdict::Unknown(_) | Verdict::Skipped => "unknown",
            Verdict::Refuted(_) => "refuted",
            Verdict::Proved => "proved",
        };
        own.map(|(n, theorem)| (theorem.name.clone(), word(n))).collect()
    })
}

#[test]
fn a_theorem_that_is_decided_alone_is_decided_after_any_others() {
    const CLAIMS: &str = "x * (y % 2) % 2 = x * y % 2; x * x % 4 < 2; x / 2 ≤ x; x % 3 < 3
        (x % 3 + y % 3) % 3 = (x + y) % 3; x ≤ y ∧ z > 0 → x / z ≤ y / z; x * (x + 1) % 2 = 0
        x / 2 / 3 = x / 6; (x + 2 * y) / 2 = x / 2 + y; x / 2 + (x + 1) / 2 = x; x % 6 % 3 = x % 3
        z > 0 → (x + z) / z = x / z + 1; x % y + y * (x / y) = x; √(x * x) = abs x; x % 4 = x % 2
        x ≤ y → √x ≤ √y; (x * x * x - x) % 3 = 0; (x - y) % 5 = 0 → x % 5 = y % 5; √x ≤ x
        z > 0 → x * z / z = x; 0 ≤ x ∧ 0 < y → x / y ≤ x; (2 * x + 1) * (2 * x + 1) % 8 = 1";
    let theorem = |(n, claim)| format!("theorem t{n} (x y z : ℤ) : {claim}\n");
    let mut theorems: Vec<String> = CLAIMS.split([';', '\n']).enumerate().map(theorem).collect();
    let (library, mut rng) = (syntax::library(), Rng::with_seed(6));
    let decide = |text: &str| verdicts(&syntax::load_onto(&library, text));
    let mut alone: Vec<_> = theorems.iter().flat_map(|text| decide(text)).collect();
    alone.retain(|(_, word)| ["proved", "refuted"].contains(word));
    assert!(alone.len() >= 20, "{alone:?}");
    for _ in 0..8 {
        rng.shuffle(&mut theorems);
        let together = decide(&theorems.concat());
        assert!(alone.iter().all(|one| together.contains(one)), "{alone:?}\n{together:?}");
        assert!(together.iter().all(|(_, word)| *word != "fault"), "{together:?}");
    }
}

#[test]
fn a_fault_in_one_theorem_leaves_the_others_their_verdicts() {
    let text = "theorem a : 1 < 2 theorem b : 1 < 2 theorem c : 2 < 1 theorem d : 1 < 3";
    let mut program = syntax::load_onto(&syntax::library(), text);
    let second = program.theorems.len() - 3;
    let spoiled = std::sync::Arc::make_mut(&mut program.theorems[second]);
    spoiled.statement.as_mut().unwrap().claim =
        Claim::Compare(Expr::Var(7), Relation::Eq, Expr::Var(7));
    let words: Vec<_> = verdicts(&program).into_iter().map(|(_, word)| word).collect();
    assert_eq!(words, ["proved", "fault", "refuted", "proved"]);
}

#[test]
fn claims_about_random_procedures_are_proved_only_if_exec_bears_them_out() {
    let (library, mut counts) = (syntax::library(), [0, 0]);
    for seed in 0..120 {
        let (text, mut rng) = (procedure::random::program(seed, true), Rng::with_seed(seed));
        let (name, inputs, outputs) =
            [("inner", "a, b, c", "x, y, z"), ("main", "a, b, c, 1", "x, y, z, w")][rng.usize(..2)];
        let (backwards, bound) = (rng.bool(), outputs.replace(',', ""));
        let premise =
            rng.choice(["0 = 0", "a = 0", "a > 2 ∧ b < 0", "a = 1 ∧ b = 2 ∧ c = 0"]).unwrap();
        let claim = format!(
            "theorem t (a b c : ℤ) (h : {premise}) : ∃ {bound}, ‹{name}{}› [{inputs}] = [{outputs}]",
            if backwards { "⁻¹" } else { "" }
        );
        let program = syntax::load_onto(&library, &format!("{text}\n{claim}"));
        let source = &program.procedures[&program.scope.terms[name].declared].source;
        let statement = program.theorems.last().unwrap().statement.as_ref().unwrap();
        let breaks = |values: &[Int]| {
            let (mut wires, meter) =
                ([values, &[Int::ONE]].concat(), &mut Meter::default().with_budget(BUDGET));
            let mut plain =
                Interpreter { procedures: &program.procedures, meter, promises_in_terms: false };
            matches!(plain.exec_on_wires(source, backwards, &mut wires), Err(Stop::Broken(..)))
        };
        let prover = || Prover::new(&program, Options { budget: BUDGET, ..Options::default() });
        match with_deep_stack(|| {
            prover().decide(program.theorems.len() - 1, &Meter::default()).clone()
        }) {
            Verdict::Proved => {
                for values in
                    (0..7 * 7 * 7).map(|n| [n / 49, n / 7, n].map(|n| Int::from(n % 7 - 3)))
                {
                    let applies = is_true(&statement.hypotheses[0], &values);
                    assert!(!(applies && breaks(&values)), "{values:?}: {text}{claim}");
                }
                counts[0] += 1;
            }
            Verdict::Refuted(found) => {
                assert!(
                    breaks(&Vec::from_iter(found.parameters.iter().map(|it| it.number().clone()))),
                    "{found:?}: {text}{claim}"
                );
                counts[1] += 1;
            }
            Verdict::Unknown(Unknown::Fault(why)) => panic!("{why}: {text}{claim}"),
            _ => {}
        }
    }
    assert!(counts[0] >= 60 && counts[1] >= 15, "{counts:?} proved and refuted");
}

/// Of a conjunction of comparisons.
fn is_true(claim: &Claim, values: &[Int]) -> bool {
    let value = |expr: &Expr| expr.eval(values, &mut Meter::default()).unwrap();
    match claim {
        Claim::Compare(a, relation, b) => relation.holds(&value(a), &value(b)),
        Claim::And(a, b) => is_true(a, values) && is_true(b, values),
        other => panic!("{other:?}"),
    }
}
