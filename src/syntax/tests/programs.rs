//! What the forms of arrays, words, stacks and contracts mean, and which of them are refused.

use super::{errors, lines, loaded};
use crate::limits::Meter;
use crate::program::{Claim, Severity};
use crate::syntax::{library, load_text};

#[test]
fn expressions_have_their_values() {
    let functions = "const K := 2 const ONE := K - 1
        function fib(0) := 0 | fib(n + K) := fib(ONE + n) + fib(n) | fib(ONE) := 1
        function u(0, K) := K | u(n + 1, K) := v(n, K) - n
             and v(0, b) := 1 | v(1, b) := 2 | v(n + 2, b) := u(n + 1, b) * v(n, b)
        primrec twice(n) := K * n ^ ONE";
    for (text, value) in [
        ("0xFF + 0b101 + 0Xa", 270),
        ("2 ^ 3 ^ 2 + 2 ^ (-1) + 0 ^ (1 - 1)", 514),
        ("1 << 2 + 1", 8),
        ("-9 >> 1", -5),
        ("4 ||| 1 xor 3 & 6 << 1", 5),
        ("-6 & 0xFF ⊕ 1", 251),
        ("if 1 = 1 then 1 else 2 xor 4", 1),
        ("2 * ∑ i in 0..3, i + 1", 12),
        ("sum i in 0..3, i xor 8", 11),
        ("prod i in 1..4, ∑ j in 0..i, ∑ i in j..i, 1", 18),
        (
            "if ∀ i in 0..3, i < 2 ∨ false then 1 else if exists i in 0..3, i = 2 ∧ true then 2 else 3",
            2,
        ),
        ("fib 10 + fib(-1) + K ^ K", 59),
        ("u(1, 5) + v(2, 5) * 10 + u(4, 5) * 100", -89),
        ("twice 4", 8),
    ] {
        let program = loaded(&format!("{functions} theorem t : ({text}) = 0"));
        let statement = program.theorems.last().unwrap().statement.as_ref().unwrap();
        let Claim::Compare(expr, ..) = &statement.claim else { panic!("{text}") };
        assert_eq!(expr.eval(&[], &mut Meter::default()), Ok(value.into()), "{text}");
    }
}

const HELPERS: &str = "const N := 4
proc bump(x, y) { x += y } proc keep(a[], k[N] : u8) { } proc grow(s : stack, x) { push x, s }\n";

fn in_procedure(body: &str) -> String {
    format!(
        "{HELPERS}proc p(x, y, w : u8, a[], k[N] : u8, c[3] : u8, m[][], s : stack) {{ {body} }}"
    )
}

#[track_caller]
fn are_refused_once(cases: &[(&str, &str)], whole: fn(&str) -> String) {
    let wrong = cases.iter().map(|(text, expected)| (text, expected, errors(&whole(text))));
    let wrong =
        wrong.filter(|(_, expected, found)| found.len() != 1 || !found[0].contains(*expected));
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_faulty_statement_gets_one_error_with_its_cause() {
    let cases = [
        ("a += 1", "`a` is an array `[]` of integers, and not one number"),
        ("x += a", "expected a number, found the list `a`"),
        ("x += m[0]", "a cell is `m[0][i]`"),
        ("x += y[0]", "expected an array or a stack, found `y`"),
        ("x += a(0)", "a cell is written `a[i]`"),
        ("x += m[0, 1]", "`m[i][j]`"),
        ("x += len y", "found `y`"),
        ("x += size(a)", "`len a`"),
        ("x += min len a 3", "needs parentheses"),
        ("x += top m", "expected a stack"),
        ("x[0] += 1", "has no cells"),
        ("a[0][0] += 1", "has 1 dimension, and is given 2 indices"),
        ("a[0] = 1", "cannot be overwritten"),
        ("swap m[0], m[1]", "a row of `m` is not a place"),
        ("negate s[0]", "a cell of the stack `s` is not a place"),
        ("N += 1", "`N` is a constant"),
        ("w += 1 mod 3", "`mod` is for integers"),
        ("x *= 2 mod 3", "ends an update with `+=` or `-=`"),
        ("x <<= 1", "only a word can be rotated"),
        ("x &= y", "could not be undone"),
        ("x += y | 1", "`|||`"),
        ("swap x, w", "`x` is an integer and `w` is a `u8`"),
        ("swap k, c", "an array `[4]` of `u8` and `c` is an array `[3]` of `u8`"),
        ("swap a, s", "one type"),
        ("swap a, a", "`a` is given twice"),
        ("push w, s", "a stack holds integers"),
        ("push s, x", "`x` is an integer, and not a stack"),
        ("push(x, s)", "write `push x, s`"),
        ("x += 1 mod x", "`x` occurs in its own update"),
        ("swap x, a[x]", "an index reads `x`"),
        ("push a[len s], s", "an index reads `s`"),
        ("call bump(x, a[x])", "an index reads `x`"),
        ("call grow(s, a[top s])", "an index reads `s`"),
        ("call bump(x, w)", "`w` is a `u8`, but the parameter `y` of `bump` is an integer"),
        ("call keep(m, k)", "`m` is an array `[][]` of integers"),
        ("call keep(a, c)", "the parameter `k` of `keep` is an array `[4]` of `u8`"),
        ("call inc(x, k[0])", "a cell of `k` is a `u8`, but a wire of `inc` is an integer"),
        ("call p(x)", "`p` takes 8 arguments"),
        ("call (Su ;; keep)(x)", "keep"),
        ("for i in 0..x { i += 1 }", "changes `i`, which controls the loop"),
        ("for i in 0..a[0] { a[1] += 1 }", "changes `a`"),
        ("repeat len s { call grow(s, x) }", "may change `s`"),
        ("if a[0] > 0 { negate a[1] }", "controls the `if`"),
        ("repeat x { with { x += a[0] } do { a[1] += 1 } }", "changes `x`"),
        ("repeat x { with { x += len s } do { push y, s } }", "changes `x`"),
        ("repeat x { with { local t = y { x += t } } do { y += 1 } }", "changes `x`"),
        ("for i in 0, 3 { x += i }", "a range is `a..b`"),
        ("for i in 0..=3 { }", "stops before `b`"),
        ("for x invariant true { }", "`for e` takes no hints"),
        ("repeat x ensures true { }", "`ensures` stands only before the body of a procedure"),
        ("repeat x invarient true { }", "did you mean `invariant`?"),
        ("from x = 0 decreases x decreases y { } until true", "only one `decreases`"),
        ("from x = 0 do { x += 1 } until true", "`from c { … } loop { … } until d`"),
        ("from x = 0 { x += 1 }", "expected `until`"),
        ("local t[] { t[0] += 1 }", "needs its length"),
        ("local t[x] { }", "this length reads `x`"),
        ("local t[len s] { }", "this length reads `s`"),
        ("local t[a[0]] { }", "this length reads `a`"),
        ("local t[1 - N] { }", "cannot be negative"),
        ("local t[2] = 1 { }", "only a number starts at a value"),
        ("local t = 1, u = 2 { x += t + u }", "stands alone"),
        ("local x = x + 1 { }", "`x` occurs in its own value"),
        ("local t = 0 { } delocal t", "`t` occurs in its own value"),
        ("local t : i8 { }", "expected `uN` or `stack`"),
        ("local t : u0 { }", "at least 1 bit"),
        ("local t : u8[2] { }", "write `t[] : u8`"),
        ("local t[2] : stack { }", "not stacks"),
        ("x += old(y)", "`old` stands only in a clause or a hint"),
        ("assert a = a", "compared only in claims"),
        ("assert ∃ i, i = x", "this `∃` has no range"),
        ("assert ∀ i, i = x", "this `∀` has no range"),
        ("x += true", "expected a number"),
        ("x += (∑ i in 0..3, i) + i", "unknown variable `i`"),
    ];
    are_refused_once(&cases, in_procedure);
}

#[test]
fn what_depends_on_an_index_is_left_to_the_run() {
    for body in [
        "a[x] += a[y] mod a[a[0]]; swap a[0], a[0]; call bump(a[0], a[0])",
        "call bump(a[x], x); call keep(a, k); local t[len a] : u8 { call keep(a, t); swap t, k }",
        "for i in 0..len a + len m[0] { a[i] += 1; m[0][i] += 1; swap a[len a - 1], x }",
        "repeat x { with { x += len a } do { a[0] += x } }",
        "for i in 0..3 { for i in 0..i { call bump(x, i) } }",
        "local t[2], u[len t][N] : u1, v : stack { }",
    ] {
        loaded(&in_procedure(body));
    }
}

#[test]
fn a_recursive_procedure_changes_the_least_that_it_can() {
    for (body, expected) in [
        ("call p(a, b, c, d)", [false; 4]),
        ("if d > 0 { a += 1; uncall p(b, c, a, d) }", [true, true, true, false]),
        ("call p⁻¹(c, b, a, d); a += b", [true, false, true, false]),
    ] {
        let program = loaded(&format!("proc p(a, b, c, d) {{ {body} }}"));
        let checked = program.procedures.of(program.scope.term("p").unwrap()).unwrap();
        assert_eq!(checked.changes, expected, "{body}");
    }
    let late = "proc p(a, b) { a += 1; repeat b { call p(b, a) } }";
    are_refused_once(&[(late, "may change `b`")], str::to_string);
}

#[test]
fn a_faulty_declaration_gets_one_error_with_its_cause() {
    let cases = [
        ("const M := x", "unknown variable `x`"),
        ("const M = 3", "expected `:=`"),
        ("const M := y def a := Id M proc q(x) { x += M }", "unknown variable `y`"),
        ("function N(x) := x", "`N` is declared twice"),
        ("theorem t : N 1 = 0", "a constant takes no arguments"),
        ("def a := N", "has no term of its own"),
        ("function f(x) := x def a := encode f", "expected a `primrec` function"),
        ("function f(x) := x primrec g(x) := f(x)", "cannot use the `function` `f`"),
        ("primrec g(x) := x xor 1", "a `function` is over `ℤ`"),
        ("primrec g(x) := 2 ^ x", "an exponent must be a literal"),
        ("const M := -1 primrec g(x) := M", "a negative constant"),
        ("function f(0) := 0 | f(n + 2) := 1", "the case `f(1)` is missing"),
        ("function f(0) := 0 | f(1) := 1", "the case `f(n + 2)` is missing"),
        ("function f(0) := 0 | f(1) := 1 | f(n + 1) := 1", "already covered"),
        ("function f(0) := 0 | f(n) := 1", "write `n + 1`"),
        ("function f(n + 9) := 0", "from 1 to 8 base cases"),
        ("function f(0) := 0 | f(n + 1) := f(n + 1)", "not primitive recursion"),
        ("function f(0) := 0 | f(1) := 0 | f(n + 2) := f(n - 1)", "from `f(n)` to `f(n + 1)`"),
        ("function f(0) := 0 | f(n + 1) := ∑ n in 0..2, f(n)", "not primitive recursion"),
        ("function f(x) := f(x)", "not primitive recursion"),
        ("function f(0) := 0 | f(n + 1) := 1 and g(n) := 1", "`g` does not recurse"),
        (
            "function f(0, b) := 0 | f(n + 1, b) := 1 and g(b, 0) := 1 | g(b, n + 1) := 1",
            "as `f` does",
        ),
        ("proc q(a[], b[len a]) { }", "the stated length of a parameter is a constant"),
        ("proc q(x) invariant true { }", "before the first block of a loop"),
        ("proc q(x) ensures t = 0 { local t { } }", "unknown variable `t`"),
        ("proc q(x) ensures x > 0\n∧ x < 9 { }", "put the operator before it"),
        ("proc q(x) ensure x > 0 { }", "did you mean `ensures`?"),
        ("proc q(a[], m[][]) ensures a = m { }", "expected a list of lists of numbers, found `a`"),
        ("proc q(x) ensures true { } theorem q : 1 = 1", "a theorem of its own name"),
        ("theorem q : 1 = 1 proc q(x) requires true { }", "a theorem of its own name"),
        ("def d := It keep", "keep"),
        ("def d (f) := f ;; keep⁻¹", "keep"),
        ("def d := for keep", "keep"),
        ("theorem t : keep.arity = 2", "keep"),
        ("theorem t : ‹keep› [] = []", "leaves out an array of unstated length"),
        ("theorem t : ‹keep› [1] = [[]]", "expected an array or a stack, found `1`"),
        ("theorem t : ‹grow› [[], [1]] = [[1], 0]", "expected a number, found a list"),
        ("theorem t : ‹grow› [[], 1, 2] = [[1], 0]", "one side has 3 items, and the other 2"),
        ("theorem t : ‹grow› (‹keep› [[]]) = [[]]", "differ in what item 2 holds"),
        ("theorem t (X : list ℤ) : ‹grow› X = [[]]", "expected a list in `[ ]`"),
        ("theorem t : ∃ s : ℕ, ‹grow› [[], 1] = [s, 0]", "not the type of the output"),
        ("theorem t : ∀ i in 0..3, ‹Su› [i] = [i + 1]", "a run cannot stand inside a range"),
        ("theorem t (X : list ℤ) : len X ≥ 0 := by induct X", "that is a number"),
    ];
    are_refused_once(&cases, |text| format!("{HELPERS}{text}"));
}

#[test]
fn only_a_contract_takes_the_name_of_a_theorem() {
    let program = loaded(
        "proc p(a[]) decreases 1 { } theorem p : 1 = 1 proc q(x) ensures true { }
         def alias := p⁻¹ proc r(a[]) { call alias(a) } theorem t : ‹alias› [[1]] = [[1]] := by use q",
    );
    let is_contract = |name| {
        let theorem = &program.theorems[program.scope.theorems[name]];
        theorem.statement.as_ref().unwrap().contract.is_some()
    };
    assert_eq!(["p", "q"].map(is_contract), [false, true]);
}

#[test]
fn an_error_breaks_only_its_own_clause_or_statement() {
    for (text, expected) in [
        ("proc p(x)\nrequires x >\n)\nensures y = 0\n{\nx += x\n}", &[3, 4, 6][..]),
        (
            "proc p(x) {\nfor i in 0..x\ninvariant i == 0\ninvariant j = 0\n{ i += 1 }\n}",
            &[3, 4, 5],
        ),
        (
            "proc p(x) {\nfrom x == 0\ninvariant x > 0\nloop {\nx += x\n}\nuntil x = 1\nx += z\n}",
            &[2, 5, 8],
        ),
        ("proc p(x) {\nlocal t = 0 {\nx += t + u\n} delocal *\nx += x\n}", &[3, 4, 5]),
        ("proc p(a[, x) {\nx += a[0]\n}\nconst N :=\nfunction f(x) := y", &[1, 5, 5]),
    ] {
        assert_eq!(lines(text), expected, "{text}: {:?}", errors(text));
    }
}

#[test]
fn what_is_too_large_is_refused_at_a_stated_limit() {
    let slow = "primrec slow(0) := 0 | slow(n + 1) := slow(n) + 1 const N := slow(10 ^ 18)";
    let many = (0..1001).map(|at| format!("x{at}")).collect::<Vec<_>>().join(", ");
    let copies = format!("const N := 2 ^ 999999 proc p(x) {{ {} }}", "x += N;".repeat(1000));
    for (text, expected) in [
        ("proc p(x : u1000001) { }".to_string(), "bits"),
        ("proc p(x : u99999999999999999999999) { }".into(), "bits"),
        ("proc p(m[100000][100000]) { }".into(), "cells"),
        ("proc p() { local t[0][10 ^ 30] { } }".into(), "cells"),
        (format!("proc p(m{}) {{ }}", "[]".repeat(33)), "dimensions"),
        (format!("proc p({many}) ensures true {{ }}"), "variables"),
        (format!("proc p({many}) {{ call p({many}) }}"), "variables"),
        ("const N := 9 ^ 9 ^ 9".into(), "digits"),
        (slow.into(), "steps"),
        (copies, "steps"),
        (format!("proc p(x, a[]) {{ x += {}0 }}", "a[".repeat(6000)), "nesting"),
        (format!("proc p(x) {{ x += {}0 }}", "sum i in 0..1, ".repeat(6000)), "nesting"),
    ] {
        let load = || load_text(&mut library(), "test.rpp", &text).unwrap_err();
        let error = crate::limits::with_deep_stack(load).remove(0);
        assert!(error.severity == Severity::Limit && error.message.contains(expected), "{error:?}");
    }
}
