//! `rpp show`

use crate::harness::{Folder, rpp, rpp_with_input};

fn shown(arguments: &[&str]) -> serde_json::Value {
    rpp(&[&["show", "--json"], arguments].concat()).json()
}

#[test]
fn a_name_is_unfolded_once() {
    let inc = shown(&["inc"]);
    assert_eq!(
        (&inc["arity"], &inc["size"], &inc["term"]),
        (&2.into(), &2.into(), &"It Su".into())
    );
    assert_eq!(inc["theorems"][0]["name"], "inc_def");
    assert_eq!(shown(&["mul", "--inverse"])["term"], "It inc⁻¹");
    assert_eq!(shown(&["mul", "--inverse", "--expand"])["term"], "It (It Pr)");
}

#[test]
fn theorems_attach_to_terms_and_not_to_names() {
    assert_eq!(shown(&["It (It Su)"])["theorems"][0]["name"], "mul_def");
    let folder = Folder::new();
    let file = folder.file("a.rpp", "def mul := Su");
    assert_eq!(shown(&["mul", "-f", &file])["theorems"], serde_json::json!([]));
}

#[test]
fn the_text_is_itself_a_term() {
    for style in ["--ascii", "--expand"] {
        let text = rpp(&["show", "cp", "--inverse", style]).success();
        assert!(style != "--ascii" || text.is_ascii(), "{text}");
        assert_eq!(rpp(&["run", "--", &text, "7"]).success(), "1 2 0 0");
    }
}

#[test]
fn a_scheme_or_a_theorem_is_shown_as_it_is_declared() {
    assert!(rpp(&["show", "inc_def"]).success().starts_with("theorem inc_def (n x : ℤ) : ‹inc›"));
    assert!(rpp(&["show", "ItR"]).success().ends_with("def ItR (f) := It f ;; Ne ;; It f ;; Ne"));
}

#[test]
fn only_a_proved_claim_is_listed_as_a_theorem() {
    let folder = Folder::new();
    folder.file("inner.rpp", "def f := It (Su ;; Su)\ntheorem far : ‹f› [1, 0] = [1, 3]");
    let text = "import \"inner.rpp\"\n\
        theorem yes (n : ℕ) : ‹f› [n, 0] = [n, 2 * n]\n\
        theorem no (n : ℕ) : ‹f› [n, 0] = [n, n]\n\
        theorem hard (a b c : ℕ) (h : a * b > 0) : ‹f› [0, 0] = [0, 0] ∧ a ^ 3 + b ^ 3 ≠ c ^ 3";
    let file = folder.file("a.rpp", text);
    let listed = rpp(&["show", "f", "-f", &file]).success();
    let kinds = listed.lines().skip(2).map(|line| line.split(' ').take(3).collect::<Vec<_>>());
    let kinds: Vec<String> = kinds.map(|words| words.join(" ")).collect();
    assert_eq!(kinds, ["-- refuted far", "-- theorem yes", "-- refuted no", "-- unknown hard"]);
    let theorems = &shown(&["f", "-f", &file])["theorems"];
    assert_eq!([&theorems[1]["verdict"], &theorems[2]["verdict"]], ["proved", "refuted"]);
    assert!(rpp(&["show", "no", "-f", &file]).success().contains("\n-- refuted"));
    assert_eq!(rpp(&["show", "yes", "-f", &file]).success().lines().count(), 1);
    assert_eq!(shown(&["no", "-f", &file])["verdict"], "refuted");
    assert_eq!(
        rpp_with_input(&["repl", "-f", &file], "names").success(),
        "terms: f\ntheorems: yes\nrefuted: far, no\nunknown: hard"
    );
}

#[test]
fn every_kind_of_declaration_can_be_shown_in_ascii_and_read_back() {
    let text = "def s (inc g) := inc⁻¹ ‖ ⌊1⌉ ;; for[g ‖ dec]
                primrec f(a, 0) := √a | f(a, n + 1) := if n ≤ a then f(a, n) - 1 else 0
                proc p(x, y) { if x ≠ 0 { y += √x } }
                theorem t (n : ℕ) (h : n ≥ 1) : ∃ y, ‹Su⁻¹› [n] = [y] ∧ 0 ≤ y";
    let folder = crate::harness::Folder::new();
    let shown = |file: &str| {
        let show = |name| rpp(&["show", "-f", file, name, "--ascii"]).success();
        ["s", "f", "p", "t"].map(show).join("\n")
    };
    let ascii = shown(&folder.file("a.rpp", text));
    assert!(ascii.starts_with("def s (inc g) := inc^-1 || rewire [1] ;; for[g || dec]"), "{ascii}");
    assert!(ascii.is_ascii() && shown(&folder.file("b.rpp", &ascii)) == ascii, "{ascii}");
}
