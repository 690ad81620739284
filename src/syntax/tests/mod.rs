//! What texts mean, and that printing and parsing undo each other.

mod printing;
mod programs;
mod words;

use serde_json::Value;

use super::print::{self, Style};
use super::{library, load_text, load_what_is_whole, parse_term};
use crate::algebra::Int;
use crate::api::Disk;
use crate::engine::{Engine, Options};
use crate::limits::Meter;
use crate::program::{Action, Claim, Program, Statement};
use crate::term::{Term, ev, random};

const ASCII: Style = Style { ascii: true, expand: false };
const EXPANDED: Style = Style { ascii: false, expand: true };

fn loaded(text: &str) -> Program {
    let mut program = library();
    if let Err(errors) = load_text(&mut program, "test.rpp", text) {
        panic!("{}", errors[0].render(&program.sources, false));
    }
    program
}

fn term(program: &mut Program, text: &str) -> Term {
    parse_term(program, text).unwrap_or_else(|errors| panic!("{text}: {errors:?}"))
}

fn printed(program: &Program, procedure: &str) -> String {
    let checked = program.procedures.of(program.scope.term(procedure).unwrap()).unwrap();
    print::procedure(program, &checked.source, Style::default())
}

fn statement(text: &str) -> (Program, Statement) {
    let program = loaded(&format!("theorem t {text}"));
    let statement = program.theorems.last().unwrap().statement.clone().unwrap();
    (program, statement)
}

/// Every error as `line:column: message`, with its help.
fn errors(text: &str) -> Vec<String> {
    let mut program = library();
    let errors = load_text(&mut program, "test.rpp", text).expect_err(text);
    let describe = |error: crate::program::Diagnostic| {
        let (line, column) = program.sources.line_and_column(error.span.unwrap());
        format!("{line}:{column}: {} ({})", error.message, error.help.unwrap_or_default())
    };
    errors.into_iter().map(describe).collect()
}

#[test]
fn the_vectors_from_lean_hold_both_ways() {
    let mut program = library();
    let rows = include_str!("../../../tests/cases/ev-vectors.jsonl").lines();
    let rows: Vec<Value> = rows.map(|row| serde_json::from_str(row).unwrap()).collect();
    assert_eq!(rows.len(), 400);
    for row in rows {
        let wires = |key: &str| -> Vec<Int> {
            row[key].as_array().unwrap().iter().map(|wire| wire.as_i64().unwrap().into()).collect()
        };
        let forward = term(&mut program, row["term"].as_str().unwrap());
        assert_eq!(forward.arity(), row["arity"]);
        for (term, key) in [(forward.inv(), "inverse"), (forward, "forward")] {
            let mut stepped = wires("input");
            ev(&term, &mut stepped);
            assert_eq!(stepped, wires(key), "{row}");
            if stepped.len() >= term.arity() {
                let (mut fast, mut meter) = (wires("input"), Meter::default());
                Engine::new(&program, &term, Options::default())
                    .run(&mut fast, &mut meter)
                    .unwrap();
                assert_eq!(fast, stepped, "{row}");
            }
        }
    }
}

#[test]
fn spellings_of_one_term_agree() {
    let mut program = loaded("def twice (f) := f ;; f\ndef both (f g : rpp) := f ‖ g");
    for spellings in [
        &["Su;;Su;;Sw‖Su", "Su ;; Su ;; (Sw || Su)", "Su ;; Su ;; Sw ∥ Su"][..],
        &["It Su ‖ Ne", "(It Su) ‖ Ne", "It(Su) ‖ Ne", "It[Su] ‖ Ne"],
        &["It inc⁻¹", "(It inc)^-1", "inv (It inc)", "It (inv inc)", "inv mul", "It dec"],
        &["Su ;; Su", "twice Su", "twice(Su)", "twice[Su]", "twice (Su)", "twice[Pr]⁻¹"],
        &["Su ‖ Ne", "both Su Ne", "both[Su, Ne]", "both(Su, Ne)", "both(Su) (Ne)", "Pa Su Ne"],
        &["⌊2,0,1⌉", "rewire [2, 0, 1]", "⌊2, 0, 1⌉⁻¹⁻¹"],
        &["Id 12", "Id₁₂", "Id(12)", "Id /- a /- nested -/ comment -/ 12 -- and more"],
        &["If (Su ;; Su) Pr Id₁", "If twice[Su] Su⁻¹ Id 1", "If(twice Su, Pr, Id 1)"],
    ] {
        let first = term(&mut program, spellings[0]);
        for other in spellings {
            assert_eq!(term(&mut program, other), first, "{other}");
        }
    }
}

#[test]
fn printed_terms_parse_back() {
    let (mut program, mut rng) = (library(), fastrand::Rng::with_seed(2));
    let mut terms: Vec<Term> = (0..300).map(|_| random::term(&mut rng, 5, 4)).collect();
    let named = ["If (sqrt⁻¹) (for[inc⁻¹]⁻¹) (⌊2⌉⁻¹)", "It step[ItR[cu]]⁻¹ ‖ mkpair"];
    terms.extend(named.map(|text| term(&mut program, text)));
    for original in terms {
        for style in [Style::default(), ASCII] {
            let text = print::term(&program, &original, style).unwrap();
            assert!(!style.ascii || text.is_ascii(), "{text}");
            assert_eq!(term(&mut program, &text), original, "{text}");
        }
    }
}

#[test]
fn an_expanded_term_has_no_inverse_and_means_the_same() {
    let (mut program, mut rng) = (library(), fastrand::Rng::with_seed(3));
    for _ in 0..500 {
        let original = random::term(&mut rng, 6, 2).inv();
        let text = print::term(&program, &original, EXPANDED).unwrap();
        let expanded = term(&mut program, &text);
        assert!(!text.contains('⁻'), "{text}");
        assert_eq!((expanded.arity(), expanded.size()), (original.arity(), original.size()));
        let input = random::wires(&mut rng, 6, 4);
        let mut wires = input.clone();
        ev(&Term::co([original, expanded.inv()]), &mut wires);
        assert_eq!(wires, input, "{text}");
    }
}

#[test]
fn a_hidden_name_is_not_printed() {
    let mut program = loaded("def before := It inc ;; ItR Su\ndef inc := Ne\ndef ItR (f) := f");
    let body = term(&mut program, "before").note().unwrap().1;
    let text = print::term(&program, &body, Style::default()).unwrap();
    assert_eq!(text, "It (It Su) ;; (It Su ;; Ne ;; It Su ;; Ne)");
}

#[test]
fn expressions_have_their_lean_values() {
    for (text, value) in [
        ("-7 / 2", -4),
        ("-7 % 2", 1),
        ("7 / -2 * 10 + 7 % -2", -29),
        ("7 / 0 + 7 % 0", 7),
        ("(2 - 3 + 1 : ℕ) + (2 - 4 : ℤ)", -1),
        ("-2 ^ 2", -4),
        ("10 - 3 - 2", 5),
        ("2 * √17 * √17 + sqrt (-4)", 32),
        ("√8 ^ 2 + 3²", 13),
        ("max 1 2 + min(3, 4) * abs (-2) + max (5, 6)", 14),
        ("mkpair 3 4 * 100 + (unpair 19).1 * 10 + (unpair(19)).2", 1934),
        ("1 + if 1 < 2 ∧ ¬ 2 ≤ 1 then 10 else 20 + 5", 11),
        ("if 1 = 2 -> 3 != 3 /\\ 1 > 2 \\/ 0 >= 1 then 1 else 0", 1),
    ] {
        let Claim::Compare(expr, ..) = statement(&format!(": {text} = 0")).1.claim else {
            panic!()
        };
        assert_eq!(expr.eval(&[], &mut Meter::default()), Ok(value.into()), "{text}");
    }
}

#[test]
fn printed_statements_parse_back() {
    let mut program = loaded(include_str!("../../../tests/cases/paths.rpp"));
    let extra = "theorem a (x : ℤ) (h : ¬ x = -1) : (x < 0 → -(-x) = -x ^ 2) → (-x) ^ 2 - (x - 1) = (√x) ^ 2
                 theorem b (x : ℤ) : ‹Su› [x] ≠ ‹Pr› [x] ∨ (It Su).arity = 2";
    load_text(&mut program, "extra.rpp", extra).unwrap();
    for theorem in &program.theorems {
        let original = theorem.statement.as_ref().unwrap();
        for style in [Style::default(), ASCII] {
            let text = format!("theorem t {}", print::statement(&program, original, style));
            let mut copy = program.clone();
            load_text(&mut copy, "copy.rpp", &text).expect(&text);
            let copy = copy.theorems.last().unwrap().statement.as_ref().unwrap();
            assert_eq!(format!("{copy:?}"), format!("{original:?}"), "{text}");
        }
    }
}

#[test]
fn statements_are_normalised() {
    for (written, meant) in [
        ("(n : Nat) : ev square [n] = [n, n * n]", "(n : ℕ) : ‹square› [n, 0, 0] = [n, n * n, 0]"),
        (": ∀ x : ℤ, [x] = ‹Pr› (‹Su› [x])", "(x : ℤ) : ‹Su ;; Pr› [x] = [x]"),
        (": exists y : Nat, ‹Su› [0] = [y]", ": ∃ y, ‹Su› [0] = [y] ∧ 0 ≤ y"),
        (
            "(X : list ℤ) : ‹Su› (repeat 0 2 ++ X) = 1::0::X",
            "(X : list ℤ) : ‹Su› (0 :: 0 :: X) = 1 :: 0 :: X",
        ),
    ] {
        let (program, statement) = statement(written);
        assert_eq!(print::statement(&program, &statement, Style::default()), meant);
    }
}

#[test]
fn errors_name_their_place_their_cause_and_what_to_try() {
    for (text, expected) in [
        ("def a := sqr", "1:10: unknown name `sqr` (did you mean `sqrt`?)"),
        ("def a := Id1", "did you mean `Id 1`?"),
        ("def a := inc−1", "`f^-1`"),
        ("def a := su", "did you mean `Su`?"),
        ("def a := Su ;; a", "never itself"),
        ("def a := If Su Su Su⁻¹", "1:10: Lean 3 and Lean 4"),
        ("def a := for Su⁻¹", "`(for … f)⁻¹`"),
        ("def a := It It Su", "1:13: `It` and its arguments need parentheses"),
        ("def a := If Su Su", "`If` takes 3 terms, and is given 2"),
        ("def a := step[Su, Su]", "`step` takes 1 term, and is given 2"),
        ("def a := Su ; Su", "1:13: expected `;;` or `‖`"),
        ("def a := Su | Su", "`f || g` side by side"),
        ("theorem t : m = 0", "must be a parameter"),
        ("def a := ⌊1, 1⌉", "wire 1 is listed twice"),
        ("def a := Su\ndef a := Pr", "2:5: `a` is declared twice"),
        ("def Su := Pr", "`Su` is built in"),
        ("theorm a : 1 = 1", "did you mean `theorem`?"),
        ("/- open", "1:1: this comment never ends"),
        ("theorem t (count : ℕ) : cuont = 0", "did you mean `count`?"),
        ("theorem t (n : ℕ) : 0 ≤ n < 3", "for a chain"),
        ("theorem t (n : ℕ) : n (n + 1) = 0", "`n` is a variable, not a function"),
        ("theorem t (n : ℕ) : max n -1 = 0", "needs parentheses"),
        ("theorem t (n : ℕ) : n = 1.5", "numbers are whole"),
        ("theorem t (n : ℕ) : ∃ x, x = n", "`x` is not one"),
        ("theorem t : ∃ x, ‹Su› [x] = [x]", "`x` is not one"),
        ("theorem t : ‹Su› [0, 0] = [1]", "one side has 2 wires, and the other 1"),
        ("theorem t (X : list ℤ) : ‹inc› (0 :: X) = 0 :: X", "on a whole list"),
        ("theorem t (X : list ℤ) : ‹Su› (0 :: X) = [1]", "do not end in the same list"),
        ("theorem t (f : rpp) : 1 = 1", "quantifies over terms"),
        ("theorem t : 1 = 1 := by use inc_deff", "did you mean `inc_def`?"),
        ("theorem t : 1 = 1 := by use inc_def(1)", "takes 2 numbers, and is given 1"),
        ("theorem t : 1 = 1 := by induct n", "`n` is not a parameter"),
    ] {
        let found = errors(text);
        assert!(found.len() == 1 && found[0].contains(expected), "{text}: {found:?}");
    }
}

#[test]
fn several_errors_come_in_one_go_and_none_twice() {
    let found = errors("def a := (Su\ndef b := a ;; twic Su ;; Nee\ntheorem t : ‹b› [x] = [0]");
    let places: Vec<&str> = found.iter().map(|error| error.split(": ").next().unwrap()).collect();
    assert_eq!(places, ["2:1", "2:15", "2:26", "3:18"]);
    let found = errors("proc p(x) {\nx += x\nz += 1\n}");
    assert!(found[0].starts_with("2:") && found[1].starts_with("3:"), "{found:?}");
}

/// The line of each error.
fn lines(text: &str) -> Vec<usize> {
    errors(text).iter().map(|error| error.split(':').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn one_error_hides_no_other_and_causes_none() {
    for (text, expected) in [
        ("proc p(x) { x += * }\nproc q(y) { y += y }\ndef d := Sv", &[1, 2, 3][..]),
        ("proc p(x, y) {\nx = 1\ny += y\nx += (1\nswap x, x\nz += w\n}", &[2, 3, 5, 5, 6, 6]),
        ("proc p(x) {\nif x == 0 {\nnegate\n} else {\nx += x\n} fi x = 0\n}", &[2, 4, 5]),
        ("proc p(x) {\nif x > 0 { x += x }\nfi x >\n}", &[2, 4]),
        ("proc p(x) {\nlocal t := 0 { t += x }\nx += x + u\n}", &[2, 3, 3]),
        ("proc p(x y) {\nx += y\ncall q(x)\n}", &[1, 3]),
        ("proc p(x) {\nrepeat x {\nproc q(y) { call p(y, y); y += y }", &[3, 3]),
        ("def a := Sv ;; ) ;;\nSv\ntheorem t : ‹a› [0] = [1, 2]", &[1, 1, 2]),
        ("def a := Su\ntheorm t (n : ℕ) : n = n\ntheorem u : m = 0 := by use t", &[2, 3]),
        ("theorem t : x = y\n∧ ‹Sv› [x] = [f 1]", &[1, 1, 2, 2]),
        ("primrec f(0) := x\n| f(n + 1) := y\ndef e := encode f ;; Sv", &[1, 2, 3]),
        ("import \"missing.rpp\"\ndef a := theirs\nproc p(x) { x += x }", &[1, 3]),
        ("// a def of sorts\ndef a := Sv", &[1, 2]),
    ] {
        assert_eq!(lines(text), expected, "{text}: {:?}", errors(text));
    }
}

#[test]
fn what_is_whole_can_be_used() {
    let text = "def inc := (Su def user := inc def whole := Pr proc p(x) { x += }
                theorem lost : ‹user› [0] = [0] theorem kept : ‹whole› [0] = [-1]";
    let mut program = library();
    assert_eq!(load_what_is_whole(&mut program, &Disk, "a.rpp", text).len(), 2);
    assert_eq!(term(&mut program, "whole"), Term::pr());
    assert!(["inc", "user", "p"].iter().all(|name| parse_term(&mut program, name).is_err()));
    assert_eq!(
        ["lost", "kept"].map(|name| program.scope.theorems.contains_key(name)),
        [false, true]
    );
}

#[test]
fn the_habits_of_other_languages_get_a_hint() {
    for (statement, hint) in [
        ("if x == 0 { }", "single `=`"),
        ("if x > 0 && y > 0 { }", "`∧`"),
        ("if x > 0 || y > 0 { }", "`∨`"),
        ("if x > 0 and y > 0 { }", "`∧`"),
        ("if x > y or y > 0 { }", "`∨`"),
        ("if !(x > 0) { }", "`¬`"),
        ("if x <> y { }", "`!=`"),
        ("x += 1 // one more", "comment starts with `--`"),
        ("# nothing; really", "a comment is"),
        ("/* nothing */", "a comment is"),
        ("x++", "`x += 1`"),
        ("++x", "`x += 1`"),
        ("y += x++", "`x += 1`"),
        ("x--", "`--` starts a comment"),
        ("x <=> y", "`swap x, y`"),
        ("x %= 2", "the updates are"),
        ("x += y ** 2", "`x ^ 2`"),
        ("if y mod 2 = 0 { }", "`a % b`"),
        ("while x > 0 { }", "`repeat n"),
        ("let t = 0", "`local t"),
        ("inc(x, y)", "`call inc(…)`"),
    ] {
        let found = errors(&format!("proc p(x, y) {{\n{statement}\nnegate x\n}}"));
        assert!(found.len() == 1 && found[0].contains(hint), "{statement}: {found:?}");
    }
}

#[test]
fn what_is_valid_but_may_not_mean_what_it_seems_to_gets_a_warning() {
    for (text, warnings) in [
        ("proc p(x, y) {\ny += x--1\n}", 1),
        ("proc p(x, y) {\ny += (x + 1)--x\n}", 1),
        ("proc p(x, y) {\n--x\ny += x--\n}", 2),
        ("theorem t (x : ℤ) : x = x --1", 1),
        ("proc p(x, y) {\ny += x -- 1\ny += x-- as above\n--x is kept\n}\ndef a := Su--1", 0),
        ("proc p(x, y) { y += (x - 1 : ℕ) }", 1),
        ("primrec f(n) := (n - 1 : ℤ)", 1),
        ("theorem t (n m : ℕ) : n - m ≥ (0 : ℕ)", 1),
        ("theorem t (n m : ℕ) : (n - m : ℕ) ≥ 0", 0),
        ("theorem t (n m : ℕ) : ↑(n - m) ≥ 0", 1),
        ("theorem t (n m : ℕ) : ↑n - m ≤ (n : ℤ) + (m : ℕ)", 0),
    ] {
        assert_eq!(loaded(text).warnings.len(), warnings, "{text}");
    }
}

#[test]
fn brackets_go_to_the_term_or_to_what_follows_it() {
    let mut program = loaded("def twice (f) := f ;; f\nprimrec Id := succ");
    for (callee, meant) in [
        ("twice(Su)(x)", "Su ;; Su"),
        ("It (Su) (x, y) ;; negate x", "It Su"),
        ("twice(Su) ;; for Pr (x, y) ;; for x { }", "twice Su ;; for Pr"),
        ("If (Su)\n(Pr) Ne (x, y)\nx += 1", "If Su Pr Ne"),
        ("encode Id (x, y)", "encode Id"),
    ] {
        let text = format!("proc p(x, y) {{ call {callee} }}");
        load_text(&mut program, "call.rpp", &text).expect(&text);
        let meant = term(&mut program, meant);
        let first = &program.procedures[&program.scope.terms["p"].declared].source.body[0].action;
        assert!(matches!(first, Action::Call { callee, .. } if *callee.plain() == meant), "{text}");
    }
    for claim in [
        "ev twice[Su] [0] = [2]",
        "[2] = ev twice(Su) (0 :: nil)",
        "ev Id 1 (ev rewire [0] [2]) = ev twice [Pr]⁻¹ [0]",
        "arity twice[Sw] = Sw⁻¹.arity",
    ] {
        load_text(&mut program, "run.rpp", &format!("theorem t : {claim}")).expect(claim);
    }
}

#[test]
fn hints_are_read_and_a_lean_proof_is_passed_over() {
    let program = loaded(
        "@[simp] lemma a (n : ℕ) : n = n := by simp [foo], ring
         lemma b (n : ℕ) : n = n := begin split, refl end
         lemma c (n : ℕ) : n = n := by split n < 3, use a(n + 1), use b, induct n",
    );
    let hints = program.theorems.iter().rev().take(3).map(|theorem| theorem.hints.len());
    assert_eq!((hints.collect::<Vec<_>>(), program.warnings.len()), (vec![4, 0, 0], 2));
}

#[test]
fn a_failed_load_changes_nothing() {
    let mut program = loaded("def a := Su");
    let theorems = program.theorems.len();
    load_text(&mut program, "bad.rpp", "def a := Pr theorem t : 1 = 1 def b := c").unwrap_err();
    assert_eq!((term(&mut program, "a"), program.theorems.len()), (Term::su(), theorems));
}
