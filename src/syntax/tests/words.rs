//! No word of arrays, words or contracts is reserved.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{loaded, printed, term};
use crate::syntax::{library, load_text_with};
use crate::term::Term;

#[rustfmt::skip]
const WORDS: [&str; 30] = [
    "len", "top", "xor", "mod", "sum", "prod", "in", "rev", "from", "loop", "until", "push", "pop",
    "assert", "delocal", "requires", "ensures", "invariant", "decreases", "old", "true", "false",
    "permutation", "const", "function", "and", "stack", "u8", "xF", "b1",
];

/// Each text has `W` for a name, and declares `p`.
#[test]
fn a_name_means_the_same_whatever_word_it_is() {
    let texts = [
        "primrec f(a, b) := a + 2 * b
         proc p(W, y, z) {
           y += f W z; y -= f z W + min 0W; W += abs y
           repeat f z W { y += W }
           for abs W { local t { t += W; swap t, z; swap t, z; t -= W } }
           if f W W > 0 { y += 1 } fi abs W > 0
           W -= f W' z
         }"
        .replace("W'", "y"),
        "primrec W(a) := a + 1
         proc p(x, y) { x += W y; x += abs W(y) + W(y); for W y { negate x }; if W y > 0 { } }"
            .into(),
        "primrec W() := 7 primrec g(a, b) := min W a + b proc p(x, y) { x += g W y; x -= g y W }"
            .into(),
        "def W := Su
         proc p(x, y) {
           call W(x)
           call If (Su) W W (x, y)
           call If (Su)
           W W (x, y)
           call It (Su) ;; W (x, y)
           x += abs W.arity
         }"
        .into(),
        "def W f := f ;; f def two W g := W ;; g proc p(x) { call W Su(x); call two Ne (W Pr)(x) }"
            .into(),
        "proc W(x) { x += 1 } proc p(x) { call W(x)\nuncall W(x) }".into(),
    ];
    for text in texts {
        let [meant, named] = ["zzz", "W"].map(|name| text.replace("W", name));
        let meant = printed(&loaded(&meant), "p");
        for word in WORDS {
            let program = loaded(&named.replace("W", word));
            assert_eq!(printed(&program, "p"), meant.replace("zzz", word), "{word} in {text}");
            assert!(program.procedures.of(program.scope.term("p").unwrap()).unwrap().is_plain);
        }
    }
}

#[test]
fn a_theorem_may_name_its_variables_by_any_word() {
    let text = "(h : min n W = 0) (W n : ℕ) : ∃ y W', ‹inc› [W, max W n] = [y, W'] ∧ y = min W n
                := by split W < abs W";
    let shown = |word: &str| {
        let (program, statement) = super::statement(&text.replace("W", word));
        crate::syntax::print::statement(&program, &statement, Default::default())
    };
    for word in WORDS {
        assert_eq!(shown(word), shown("zzz").replace("zzz", word));
    }
    loaded("theorem t : ∃ x in, ‹Sw› [0, 1] = [x, in] theorem u : ∀ x in : ℕ, x = in");
}

#[test]
fn an_imported_function_is_in_scope_too() {
    let files = BTreeMap::from([(PathBuf::from("other.rpp"), "primrec mod() := 5".to_string())]);
    let text = "import \"other.rpp\" proc p(x, m) { x += min mod m }";
    let mut program = library();
    load_text_with(&mut program, &files, "test.rpp", text).unwrap();
    assert!(printed(&program, "p").contains("x += min (mod()) m"));
}

#[test]
fn a_word_keeps_its_part_beside_a_variable_of_its_name() {
    let text = "proc p(x, mod, xor, len, a[], rev, in, loop) {
        x += len mod mod
        x ^= xor xor len a
        for i in rev..in { }
        for i in rev 0..rev { x += sum k in 0..in, k }
        from x = loop loop { } until x = loop
    }";
    let expected = "x += len mod mod|x ^= xor ⊕ len a|for i in rev..in {|}|for i in rev 0..rev {|\
                    x += ∑ k in 0..in, k|}|from x = loop {|} until x = loop|}";
    let printed = printed(&loaded(text), "p");
    assert_eq!(printed.lines().skip(1).map(str::trim).collect::<Vec<_>>().join("|"), expected);
}

#[test]
fn a_declaration_ends_the_term_or_the_proof_above_it() {
    let mut program = loaded(
        "def a := Su const N := 2 def b := Pr function f(x) := x
         theorem t : 1 = 1 := by induction
         const M := N + f(1)
         def c := Id M ‖ ⌊N, 0x1⌉ ‖ Id 0b11 ‖ Id(N)
         def b1 := Ne def d := If Su Id 0b1",
    );
    assert_eq!(term(&mut program, "a ;; b"), Term::co([Term::su(), Term::pr()]));
    assert_eq!(term(&mut program, "c"), term(&mut program, "Id 3 ‖ ⌊2, 1⌉ ‖ Id 3 ‖ Id 2"));
    assert_eq!(term(&mut program, "d"), term(&mut program, "If Su (Id 0) Ne"));
}

#[test]
fn a_statement_may_follow_a_call_that_has_a_space() {
    for next in [
        "a[x] += 1",
        "push x, s",
        "pop a[0], s",
        "assert x > 0",
        "assert (x > 0)",
        "from true until true",
    ] {
        for between in ["\n", " ;; "] {
            let program =
                loaded(&format!("proc p(x, a[], s : stack) {{ call Su (x){between}{next} }}"));
            assert!(printed(&program, "p").contains("call Su(x)\n"), "{next}");
        }
    }
}
