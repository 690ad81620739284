//! Holds both encodings to the direct evaluator.

use std::ops::Range;

use fastrand::Rng;

use crate::algebra::{Function, Operator, integer};
use crate::circuit::random::Expressions;
use crate::engine::{Engine, Options, Stop};
use crate::limits::{Limit, Meter};
use crate::program::{Claim, Combinator, Primrecs};
use crate::prove::{self, Prover, Verdict};
use crate::syntax::{self, load_onto};
use crate::term::Int;

const CASES: &str = include_str!("../../tests/cases/primrec.rpp");
const PLUS: &str = "primrec plus := prec (pair left right) (comp succ (comp right right))";

fn meter(budget: u64) -> Meter {
    let mut meter = Meter::default().with_budget(budget);
    meter.max_digits = 5000;
    meter
}

fn form(rng: &mut Rng, depth: usize) -> String {
    // The last few are steps that ignore the previous value, or add to it.
    const LEAVES: [&str; 9] = [
        "zero",
        "succ",
        "left",
        "right",
        "plus",
        "(comp left right)",
        "(comp right right)",
        "(comp succ (comp right right))",
        "(comp plus (pair (comp left right) (comp right right)))",
    ];
    if depth == 0 || rng.usize(0..5) == 0 {
        return LEAVES[rng.usize(0..LEAVES.len())].to_string();
    }
    let scheme = ["pair", "comp", "prec", "prec"][rng.usize(0..4)];
    format!("({scheme} {} {})", form(rng, depth - 1), form(rng, depth - 1))
}

fn forms(rng: &mut Rng, tiny: bool) -> String {
    format!("{PLUS}\nprimrec f := {}", form(rng, if tiny { 1 } else { 2 }))
}

/// Two functions, of which `f` may call `g`.
fn equations(rng: &mut Rng, tiny: bool) -> String {
    let (mut text, mut functions) = (String::new(), Vec::new());
    for name in ["g", "f"] {
        let count = rng.usize(1..=2);
        let (on, names) = (rng.usize(0..count), &["x", "y"].map(String::from)[..count]);
        let head = |argument: &str| {
            let mut arguments = names.to_vec();
            arguments[on] = argument.to_string();
            format!("{name}({})", arguments.join(", "))
        };
        let (kind, previous) = (rng.usize(0..6), head(&names[on]));
        let mut write = |atoms: &[String]| {
            let source = Expressions { atoms, functions: &functions, natural: true, tiny };
            source.expression(rng, if tiny { 1 } else { 2 })
        };
        let step = match kind {
            0 | 1 => write(names),
            2 => format!("{} + {previous}", write(names)),
            3 => format!(
                "if {} < 2 then {previous} else {previous} + {}",
                write(names),
                write(names)
            ),
            _ => write(&[names, &vec![format!("({previous})"); 3]].concat()),
        };
        let (base, next) =
            (write(&[&names[..on], &names[on + 1..]].concat()), format!("{} + 1", names[on]));
        text += &match kind {
            0 => format!("primrec {previous} := {step}\n"),
            _ => format!("primrec {} := {base} | {} := {step}\n", head("0"), head(&next)),
        };
        functions.push((name.to_string(), count));
    }
    text
}

/// Checks the contract of random functions, and counts the runs that ended within the budget.
fn compare(
    seeds: Range<u64>,
    write: fn(&mut Rng, bool) -> String,
    keyword: &str,
    reference: bool,
    largest: u32,
) -> usize {
    let (library, mut finished) = (syntax::library(), 0);
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let text = write(&mut rng, reference);
        let mut program = load_onto(&library, &text);
        let term = syntax::parse_term(&mut program, &format!("{keyword} f")).unwrap();
        let function = &program.scope.functions["f"].function;
        let mut engine = Engine::new(&program, &term, Options { reference, check_promises: false });
        for _ in 0..2 {
            let arguments: Vec<Int> =
                function.parameters.iter().map(|_| rng.u32(0..=largest).into()).collect();
            let Ok(value) = function.apply(&arguments, &mut meter(300_000)) else { continue };
            let mut wires = [&[Int::from(rng.i32(-9..9))], &arguments[..]].concat();
            wires.resize(term.arity(), Int::ZERO);
            let mut expected = wires.clone();
            expected[0] += value;
            match engine.run(&mut wires, &mut meter(300_000)) {
                Err(Stop::Limit(_)) => continue,
                result => assert!(result.is_ok() && wires == expected, "{wires:?}: {text}"),
            }
            finished += 1;
        }
    }
    finished
}

#[test]
fn forms_meet_their_contract_under_the_reference_engine() {
    for keyword in ["encode", "encode_paper"] {
        let finished = compare(0..40, forms, keyword, true, 3);
        assert!(finished > 50, "{keyword}: {finished}");
    }
}

#[test]
fn forms_meet_their_contract_under_the_fast_engine() {
    for keyword in ["encode", "encode_paper"] {
        let finished = compare(100..180, forms, keyword, false, 24);
        assert!(finished > 120, "{keyword}: {finished}");
    }
}

#[test]
fn equations_meet_their_contract_under_the_reference_engine() {
    let finished = compare(200..300, equations, "encode", true, 3);
    assert!(finished > 150, "{finished}");
}

#[test]
fn equations_meet_their_contract_under_the_fast_engine() {
    let finished = compare(300..400, equations, "encode", false, 9);
    assert!(finished > 150, "{finished}");
}

/// An encoding's arity and size, and the bits that its outermost loop leaves on the wires that its
/// lemma binds with `∃`.
fn measure(term: &str, arguments: &[u32]) -> [usize; 3] {
    let functions = &CASES[..CASES.find("\ntheorem").unwrap()];
    let text = format!("{functions} primrec previous := prec zero (comp left right)");
    let mut program = load_onto(&syntax::library(), &text);
    let term = syntax::parse_term(&mut program, term).unwrap();
    let lemma = program.theorems.iter().rfind(|lemma| lemma.name.ends_with("_rounds")).unwrap();
    let statement = lemma.statement.as_ref().unwrap();
    let mut values: Vec<Int> = arguments.iter().map(|&argument| argument.into()).collect();
    values.resize(statement.parameters(), Int::ZERO);
    let mut bits = 0;
    statement.claim.walk(&mut |claim| {
        let Claim::Run(run) = claim else { return };
        let meter = &mut Meter::default().with_budget(100_000_000);
        let mut wires: Vec<Int> =
            run.inputs.iter().map(|e| e.eval(&values, meter).unwrap()).collect();
        Engine::new(&program, &run.term, Options::default()).run(&mut wires, meter).unwrap();
        let bound = values.len()..statement.variables.len();
        let saved =
            run.outputs.iter().zip(&wires).filter(|(e, _)| bound.clone().any(|v| e.mentions(v)));
        bits = saved.map(|(_, value)| integer::bits(value)).sum();
    });
    [term.arity(), term.size().try_into().unwrap(), bits]
}

#[test]
fn the_compact_history_grows_about_linearly() {
    let [short, long] = [500, 2000].map(|rounds| measure("encode scramble", &[7, rounds])[2]);
    assert!((4 * short..5 * short).contains(&long), "{short} and {long} bits");
}

#[test]
fn the_manual_compares_the_encodings_with_true_figures() {
    let rows = include_str!("../../docs/primrec.md").lines().filter(|row| row.ends_with("s |"));
    let rows: Vec<&str> = rows.filter(|row| row.starts_with("| `encode")).collect();
    assert!(rows.len() > 5);
    for row in rows {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        let arguments = cells[2].trim_matches(['(', ')']).split(", ").map(|n| n.parse().unwrap());
        let figures = [3, 4, 5].map(|cell| cells[cell].replace(',', "").parse::<usize>().unwrap());
        let measured = measure(cells[1].trim_matches('`'), &arguments.collect::<Vec<_>>());
        assert_eq!(measured, figures, "{row}");
    }
}

#[test]
fn a_step_that_only_adds_keeps_no_history() {
    for term in ["encode plus", "encode times", "encode divisors_up_to"] {
        assert_eq!(measure(term, &[30, 40])[2], 0, "{term}");
    }
    assert_eq!(measure("encode triangle", &[40])[2], 0);
}

/// Figure 11, read off the page.
fn figure_11(known: &Primrecs, f: &Function, n: Int, meter: &mut Meter) -> Result<Int, Limit> {
    let pair = |a, b, meter: &mut Meter| Operator::Mkpair.apply(&[a, b], meter);
    let (left, right) = integer::unpair(&n);
    meter.spend(1)?;
    match known.form(f).unwrap() {
        Combinator::Zero => Ok(Int::ZERO),
        Combinator::Succ => Ok(n + 1),
        Combinator::Left => Ok(left),
        Combinator::Right => Ok(right),
        Combinator::Pair(f, g) => {
            pair(figure_11(known, f, n.clone(), meter)?, figure_11(known, g, n, meter)?, meter)
        }
        Combinator::Comp(f, g) => figure_11(known, f, figure_11(known, g, n, meter)?, meter),
        Combinator::Prec(f, g) => {
            let mut value = figure_11(known, f, left.clone(), meter)?;
            for round in 0..u64::try_from(right).map_err(|_| Limit::Work)? {
                let packed = pair(left.clone(), pair(round.into(), value, meter)?, meter)?;
                value = figure_11(known, g, packed, meter)?;
            }
            Ok(value)
        }
    }
}

#[test]
fn the_equations_of_a_form_agree_with_figure_11() {
    let (library, mut compared) = (syntax::library(), 0);
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let text = format!("{PLUS} primrec f := {}", form(&mut rng, 4));
        let program = load_onto(&library, &text);
        let (known, f) = (&program.primrecs, &program.scope.functions["f"].function);
        let n = Int::from(rng.u32(0..30));
        if let Ok(value) = figure_11(known, known.resolve(f), n.clone(), &mut meter(3_000)) {
            assert_eq!(f.apply(&[n], &mut Meter::default()), Ok(value), "{text}");
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn the_lemmas_of_random_encodings_are_proved() {
    let library = syntax::library();
    for seed in 0..8 {
        let rng = &mut Rng::with_seed(seed);
        let (equations, forms) = (equations(rng, true), forms(rng, false));
        for (keyword, text) in
            [("encode", &equations), ("encode", &forms), ("encode_paper", &forms)]
        {
            let mut program = load_onto(&library, text);
            syntax::parse_term(&mut program, &format!("{keyword} f")).unwrap();
            let prover = Prover::new(&program, prove::Options::default());
            assert!(program.theorems.len() > library.theorems.len());
            for (index, lemma) in program.theorems.iter().enumerate().skip(library.theorems.len()) {
                let verdict = prover.decide(index, &Meter::default());
                assert!(matches!(verdict, Verdict::Proved), "{} of {text}", lemma.name);
            }
        }
    }
}
