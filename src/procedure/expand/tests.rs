use crate::algebra::{Int, Value, integer};
use crate::circuit::stack;
use crate::engine::{Engine, Options};
use crate::limits::{Meter, with_deep_stack};
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::procedure::{Part, Refusal, Run, Sizes, Stop, unfold};
use crate::program::{Action, Program, Shape};
use crate::syntax::{self, print};
use crate::term::{Lack, Term};

/// How a term is run, and within how much work.
#[derive(Clone, Copy)]
enum Way {
    Ev(u64),
    Engine(u64),
    /// By the engine, after `--expand` has printed it.
    Printed(u64),
}

/// The most times that a `from` loop comes round, or the most calls that are under way.
fn fuel_needed(case: &Case) -> u64 {
    let (procedures, mut values) = (&case.program.procedures, case.arguments.clone());
    let mut run = Run::new(procedures, case.procedure(), case.term.is_inverted(), &mut values);
    let (mut most, mut rounds, mut was_first) = (0, Vec::new(), false);
    while let Ok(true) = run.step(&mut Meter::default()) {
        let (cursor, depth) = (run.cursors[run.cursors.len() - 1], run.cursors.len());
        let is_loop = cursor.owner.is_some_and(|it| matches!(it.action, Action::From { .. }));
        let comes_round = is_loop && was_first && cursor.part == Part::Second;
        let comes_round = comes_round && rounds.len() == depth;
        rounds.resize(depth, 0);
        rounds[depth - 1] += u64::from(comes_round);
        most = most.max(rounds[depth - 1]).max(run.frames.len() as u64 - 1);
        was_first = is_loop && cursor.part == Part::Body;
    }
    most
}

/// The wires for these values, unless a stack's number is long.
fn wires(case: &Case, values: &[Value]) -> Option<Vec<Int>> {
    let (mut wires, mut meter) = (Vec::new(), Meter::default());
    meter.max_digits = 2_000;
    for (value, ty) in values.iter().zip(&case.procedure().types) {
        match (value, &ty.shape) {
            (Value::Number(number), _) => wires.push(number.clone()),
            (Value::List(list), Shape::Stack) => {
                wires.push(stack::code(list.cells.iter(), &mut meter).ok()?);
            }
            (Value::List(list), _) => wires.extend(list.cells.iter()),
        }
    }
    Some(wires)
}

fn unfolded(program: &Program, term: &Term, sizes: &Sizes) -> Term {
    match unfold(program, term, sizes, &mut Meter::default()) {
        Ok(unfolded) => unfolded.term,
        Err(Refusal::Diagnosed(error)) => panic!("{}", error.message),
        Err(Refusal::Limit(limit)) => panic!("{limit}"),
    }
}

/// For the lengths of the case's arguments.
fn term_of(case: &Case, fuel: u64) -> Term {
    let procedure = case.procedure();
    let is_array = |(at, _): &(usize, _)| matches!(procedure.types[*at].shape, Shape::Array(_));
    let arrays = case.arguments.iter().enumerate().filter(is_array);
    let lengths = |(at, value): (usize, &Value)| {
        let lengths = value.list().lengths.iter().enumerate();
        let stated = |(of, &own)| procedure.types[at].stated_length(of).unwrap_or(own);
        (procedure.variables[at].clone(), lengths.map(stated).collect())
    };
    let sizes = Sizes { lengths: arrays.map(lengths).collect(), fuel: Some(fuel) };
    Term::co([unfolded(&case.program, &case.term, &sizes), Term::id(0)])
}

/// Every wire after a run, or the line of a broken promise. There is none if it takes too long.
fn run(case: &Case, term: &Term, way: Way) -> Option<Result<Vec<Int>, usize>> {
    let (Way::Ev(budget) | Way::Engine(budget) | Way::Printed(budget)) = way;
    let mut term = term.clone();
    if let Way::Printed(_) = way {
        let style = print::Style { ascii: false, expand: true };
        let text = print::term(&case.program, &term, style).expect("it is short enough");
        term = syntax::parse_term(&mut syntax::library(), &text).expect("it reads back");
    }
    let mut all = wires(case, &case.arguments)?;
    all.resize(all.len().max(term.arity()), Int::ZERO);
    let options = Options { reference: matches!(way, Way::Ev(_)), check_promises: true };
    let mut meter = Meter::default().with_budget(budget);
    meter.max_digits = 5_000;
    match Engine::new(&case.program, &term, options).run(&mut all, &mut meter) {
        Ok(()) => Some(Ok(all)),
        Err(Stop::Broken(broken)) => Some(Err(case.program.sources.line_and_column(broken.span).0)),
        Err(Stop::Limit(_)) => None,
    }
}

/// Whether the run was within reach. It has just the fuel that it needs.
fn agrees(case: &Case, way: Way) -> bool {
    let Some(mut expected) = case.expected.as_ref().ok().and_then(|it| wires(case, it)) else {
        return false;
    };
    with_deep_stack(|| {
        let term = term_of(case, fuel_needed(case));
        expected.resize(expected.len().max(term.arity()), Int::ZERO);
        run(case, &term, way)
            .inspect(|got| assert_eq!(*got, Ok(expected), "{}", case.name))
            .is_some()
    })
}

/// Those that are not plain, and that end.
fn kept(cases: impl IntoIterator<Item = Case>) -> Vec<Case> {
    let is_plain = |case: &Case| case.program.procedures.of(&case.term).unwrap().is_plain;
    cases.into_iter().filter(|case| case.expected.is_ok() && !is_plain(case)).collect()
}

fn assert_most_agree(cases: &[Case], way: Way, least: usize) {
    let compared = cases.iter().filter(|case| agrees(case, way)).count();
    eprintln!("{compared} of {}", cases.len());
    assert!(compared >= least, "only {compared} of {} were within reach", cases.len());
}

#[test]
fn tiny_random_programs_agree_with_exec_under_ev() {
    let cases = kept(cases::seeded(0..60, Scale::Tiny, 2).into_iter().flatten());
    assert_most_agree(&cases, Way::Ev(400_000), 150);
}

#[test]
fn random_programs_agree_with_exec_under_the_engine() {
    for (scale, seeds, least) in [(Scale::Small, 0..30, 15), (Scale::Huge, 30..45, 8)] {
        let cases = kept(cases::seeded(seeds, scale, 1).into_iter().flatten());
        assert_most_agree(&cases, Way::Engine(2_000_000), least);
    }
}

#[test]
fn the_listed_runs_agree_after_printing() {
    // The terms of whole ciphers run to megabytes. Their rounds are listed too.
    let is_whole_cipher = |case: &Case| {
        ["speck", "speck_schedule", "xtea", "chacha_rounds", "chacha_block"]
            .contains(&&*case.procedure().name)
    };
    let cases = kept(cases::listed().into_iter().filter(|case| !is_whole_cipher(case)));
    assert!(cases.len() > 200);
    assert_most_agree(&cases, Way::Printed(20_000_000), cases.len());
}

#[test]
fn the_listed_runs_on_small_numbers_agree_under_ev() {
    let is_small = |case: &Case| {
        let ends = [&case.arguments, case.expected.as_ref().unwrap()];
        let numbers = ends.map(|values| wires(case, values).unwrap()).concat();
        numbers.iter().all(|number| integer::abs(number) <= Int::from(100))
    };
    let cases: Vec<Case> = kept(cases::listed()).into_iter().filter(is_small).collect();
    assert!(cases.len() > 140, "{}", cases.len());
    assert_most_agree(&cases, Way::Ev(2_000_000), cases.len());
}

#[test]
fn a_term_sees_the_listed_broken_promises_at_their_lines() {
    let broken: Vec<Case> = cases::listed().into_iter().filter(|it| it.expected.is_err()).collect();
    let is_missed = |case: &&Case| {
        let ending = run(case, &term_of(case, 10), Way::Engine(10_000_000));
        ending != Some(Err(case.expected.clone().unwrap_err()))
    };
    let missed: Vec<&str> =
        broken.iter().filter(is_missed).map(|it| &*it.procedure().name).collect();
    // A cell that is 0 is the same after it has been added to itself.
    assert_eq!(missed, ["reads_itself"]);
    assert!(broken.len() > 30);
}

/// Runs `main` on each list of numbers, as `exec` does, both ways. Every run must be within reach.
fn assert_all_agree(text: &str, inputs: impl IntoIterator<Item = Vec<i64>>, way: Way) {
    let program = syntax::load_onto(&syntax::library(), text);
    let main = program.scope.term("main").unwrap().clone();
    let term = Term::co([unfolded(&program, &main, &Sizes::default()), Term::id(0)]);
    let mut compared = 0;
    for input in inputs {
        let arguments = input.iter().map(|&number| Int::from(number).into()).collect();
        let (name, program) = (format!("{text} on {input:?}"), program.clone());
        let case = Case { name, program, term: main.clone(), arguments, expected: Err(0) };
        let Ok(results) = case.exec() else { continue };
        let padded = |values: &[Value]| {
            let zeros = std::iter::repeat(Int::ZERO);
            Some(Ok(wires(&case, values)?.into_iter().chain(zeros).take(term.arity()).collect()))
        };
        let (before, after) = (padded(&case.arguments), padded(&results));
        assert_eq!(run(&case, &term, way), after, "{}", case.name);
        let case = Case { arguments: results, ..case };
        assert_eq!(run(&case, &term.inv(), way), before, "backwards {}", case.name);
        compared += 1;
    }
    assert!(compared > 0, "{text}");
}

fn pairs(first: &[i64], second: &[i64]) -> Vec<Vec<i64>> {
    first.iter().flat_map(|&a| second.iter().map(move |&b| vec![a, b, 0])).collect()
}

#[test]
fn every_operator_agrees_under_ev_on_both_signs() {
    let values = [
        "a & b",
        "a xor b",
        "a ||| b",
        "a & 3",
        "a << b",
        "a >> b",
        "a >> 40",
        "a ^ b",
        "2 ^ b + a / 2 + a % 3",
        "∑ i in a..b, i * i",
        "∏ i in a..b, i + 3",
        "if ∀ i in a..b, ∃ j in 0..i, j = 1 then 1 else 2",
        "if (a > 0 → b > 0) ∨ ¬(a < b) then 1 else 0",
    ];
    for value in values {
        let text = format!("proc main(a, b, z) {{ assert true; z += {value} }}");
        assert_all_agree(&text, pairs(&[-5, -1, 0, 1, 2, 6], &[-3, 0, 1, 2]), Way::Ev(2_000_000));
    }
}

#[test]
fn what_a_condition_rules_out_is_not_run() {
    let text = "proc main(a, b, z) {
        z += if a < 3 ∧ 2 ^ (2 ^ a) > b then 1 else if a ≥ 3 then 5 else 3 ^ (4 ^ a)
        if ∃ i in 0..a, 2 ^ (100 * i) > 0 { z += 1 }
    }";
    assert_all_agree(text, pairs(&[0, 1, 50], &[0, 9]), Way::Ev(200_000));
}

#[test]
fn updates_agree_under_ev() {
    for update in ["+= e", "-= e", "^= e", "*= e", "/= e", "<<= e", ">>= e", "<<= 2"] {
        for width in [1, 3] {
            let text = format!("proc main(x : u{width}, e, z) {{ x {update}; negate x }}");
            let words: Vec<i64> = (0..1 << width).collect();
            assert_all_agree(&text, pairs(&words, &[-3, 0, 1, 2, 11]), Way::Ev(2_000_000));
        }
    }
    for update in ["+= e mod 4", "-= 7 mod e", "^= e", "*= e", "/= e"] {
        let text = format!("proc main(x, e, z) {{ x {update} }}");
        assert_all_agree(&text, pairs(&[-6, -1, 0, 1, 3], &[-3, 0, 1, 6]), Way::Ev(2_000_000));
    }
}

#[test]
fn wide_words_are_cheap_under_ev_while_they_are_small() {
    for update in ["+= e", "^= e", "*= e", "<<= e", "<<= 3; x >>= 2; x /= 1", "^= e & x0"] {
        let text = format!("proc main(x : u64, e, x0 : u64) {{ x {update} }}");
        assert_all_agree(&text, pairs(&[0, 1, 6], &[1, 3]), Way::Ev(500_000));
    }
}

#[test]
fn wide_words_agree_at_their_edges() {
    let edges = [0, 1, 1 << 39, (1 << 40) - 1, 0x12_3456_789A];
    for update in ["+= e", "-= e", "^= e", "*= e", "/= e", "<<= e", ">>= 13", "+= e >> 9 & -2"] {
        let text = format!("proc main(x : u40, e, z) {{ x {update}; negate x }}");
        let inputs = pairs(&edges, &[-77, 1, i64::MAX]);
        assert_all_agree(&text, inputs, Way::Engine(2_000_000));
    }
}

#[test]
fn functions_agree() {
    let declarations = "
        primrec fact(0) := 1 | fact(n + 1) := (n + 1) * fact(n)
        primrec pred(0) := 0 | pred(n + 1) := n - 1
        function fib(0) := 0 | fib(1) := 1 | fib(n + 2) := fib(n + 1) + fib(n)
        function alt(0, b) := b | alt(1, b) := -1 | alt(2, b) := 2 | alt(n + 3, b) := n - alt(n, b)
        function u(0, b) := b | u(n + 1, b) := v(n, b) - u(n, b)
             and v(0, b) := 1 | v(1, b) := b | v(n + 2, b) := u(n, b) + v(n, b) * 2 - n
        function mixed(a, b) := fact(a) - fib(b) xor a";
    let inputs = || pairs(&[-2, 0, 1, 2, 3, 4, 7], &[-1, 3]);
    for value in ["fact(a)", "pred(a)", "fib(a)", "alt(a, b)", "u(a, b)", "v(a, b)", "mixed(a, b)"]
    {
        let text = format!("{declarations} proc main(a, b, z) {{ assert true; z += {value} }}");
        assert_all_agree(&text, inputs(), Way::Engine(1_000_000));
        assert_all_agree(&text, pairs(&[0, 2], &[1]), Way::Ev(1_000_000));
    }
    // These keep no history, so that they close.
    let text = format!("{declarations} proc main(a, b, z) {{ z += fib(a) % 7 + pred(b) }}");
    assert_all_agree(&text, pairs(&[3_000], &[5_000]), Way::Engine(100_000));
}

#[test]
fn a_statement_may_read_other_cells_of_what_it_changes() {
    let text = "proc twice(x, y) { x += 2 * y }
        proc main(i, j, z) { local a[3] { with {
            a[0] += 1; a[1] += 2
            a[i] += if i = j then 0 else a[j] * a[j]
            a[0] += if i = 0 then 1 else a[i]
            swap a[i], a[j]; swap a[2], a[j]
            if i ≠ j { call twice(a[i], a[j]) }
            for k in rev 0..3 { with { k += 1 } do { a[j] += k }; call twice(a[k], k) }
        } do { z += a[0] + 10 * a[1] + 20 * a[2] } } }";
    assert_all_agree(text, pairs(&[0, 1, 2], &[0, 1, 2]), Way::Ev(1_000_000));
}

#[test]
fn a_stack_is_one_number() {
    let code =
        |values: &[i8]| stack::code(values.iter().map(|&it| it.into()), &mut Meter::default());
    let codes =
        [&[][..], &[0], &[0, 0], &[-1], &[0, -1], &[1], &[1, 2]].map(|it| code(it).unwrap());
    assert_eq!(codes, [0, 1, 2, 3, 4, 7, 54].map(Int::from));
    let text = "proc main(a, b, z) { local s : stack { with { push a, s; push b, s } do {
        z += top s + 2 * s[0] + 3 * len s + (if len s > 0 then 1 else 0)
    } } }";
    assert_all_agree(text, pairs(&[-1, 0, 1], &[-2, 0, 1]), Way::Ev(2_000_000));
}

fn sized(text: &str, lengths: &[usize], fuel: u64) -> Term {
    let program = syntax::load_onto(&syntax::library(), text);
    let lengths = lengths.iter().map(|&length| ("a".to_owned(), vec![length])).collect();
    let (main, sizes) = (program.scope.term("main").unwrap(), Sizes { lengths, fuel: Some(fuel) });
    with_deep_stack(|| unfolded(&program, main, &sizes))
}

#[test]
fn recursion_is_shared() {
    let text = "proc main(n, x) {
        if n > 0 { local m = n - 1 { call main(m, x); x += 1; call main(m, x) } }
    }";
    let term = sized(text, &[], 200);
    assert!(*term.size() > Int::ONE << 200 && term.arity() < 1_000);
}

#[test]
fn a_long_loop_over_an_array_stays_a_loop() {
    let text = "proc main(a[]) { for i in 0..len a { for j in 0..i { a[i] += a[j] } } }";
    let (short, long) = (sized(text, &[3], 0), sized(text, &[900], 0));
    assert!(
        !format!("{short:?}").contains("(It (inv (rewire"),
        "constant indices need no rotation"
    );
    assert!(*long.size() < Int::from(10_000));
}

#[test]
fn a_term_is_built_on_demand_and_held_to_the_limits_then() {
    let text = "proc huge(a[2000000]) { a[0] += 1 }  proc fine(x : u8) { x += 1 }
        proc open(a[]) {}  proc fixed(a[2]) { call open(a) }
        proc counts(i) { from i = 0 loop { i += 1 } until i = 3 }  proc outer(i) { call counts(i) }";
    let program = syntax::load_onto(&syntax::library(), text);
    let term = |name| program.scope.term(name).unwrap();
    assert!(term("huge").is_unbuilt() && term("fine").is_unbuilt());
    assert!(matches!(term("huge").lack(), Some(Lack::TooLarge(_))));
    assert!(term("fine").lack().is_none() && term("fixed").lack().is_none());
    assert!(matches!(term("open").lack(), Some(Lack::Choice { unbounded: None, .. })));
    assert!(matches!(term("outer").lack(), Some(Lack::Choice { unbounded: Some(_), .. })));
    assert!(term("open") == term("open") && term("open") != term("outer"));
    assert!(*term("open") != Term::id(0) && *term("open") != term("open").inv());
}
