//! A Lean lemma is decided only if we read it as Lean 3 does.

use crate::formats::verdicts;
use crate::harness::{Folder, rpp};

const PAPER: &str = include_str!("../formats/paper.lean");

#[test]
fn each_lemma_gets_leans_verdict_or_is_skipped() {
    let found = verdicts("tests/formats/misread.lean");
    let is_right = |line: &&String| match line.split_once('_').unwrap().0 {
        "true" => line.ends_with(" proved"),
        "false" => line.ends_with(" refuted"),
        _ => line.ends_with(" skipped"),
    };
    let wrong: Vec<_> = found.iter().filter(|line| !is_right(line)).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
    let lemmas = include_str!("../formats/misread.lean").matches("\nlemma ").count();
    assert_eq!(found.len(), lemmas - 1);
}

#[test]
fn the_papers_definitions_are_the_built_in_ones_however_they_are_spelt() {
    let folder = Folder::new();
    for (papers, other) in [
        ("", ""),
        ("1 + f.arity", "arity f + 1"),
        ("inv g ;; inv f", "g.inv ;; (inv f)"),
        ("(f ‖ g)  ", "(Pa f g)"),
        ("(ev f)^[↓x] X", "some_other_iterator f x X"),
        ("notation f `⁻¹` := inv f", "postfix `⁻¹` : 60 := rpp.inv"),
        ("notation f `⁻¹` := inv f", "instance : has_inv rpp := ⟨inv⟩"),
        ("notation `‹` f `›` :=", "notation `‹`f`›` : 50 :="),
        ("rpp", "RPP"),
    ] {
        assert!(PAPER.contains(papers));
        let found = verdicts(&folder.file("a.lean", PAPER.replace(papers, other)));
        assert_eq!(found, ["sqrt_arity proved", "sqrt_def proved", "undone proved"], "{other}");
    }
}

#[test]
fn a_definition_that_differs_from_the_papers_is_not_taken_for_it() {
    let folder = Folder::new();
    for (papers, other, lemma) in [
        ("| Sw         := 2", "| Sw := 3", "sqrt_arity"),
        ("1 + max (max f.arity g.arity) h.arity", "1 + max f.arity g.arity", "sqrt_arity"),
        ("| Su         := Pr", "| Su := Su", "undone"),
        ("inv g ;; inv f", "inv f ;; inv g", "undone"),
        ("(x + 1) :: X", "(x + 2) :: X", "undone"),
        ("int.to_nat", "int.nat_abs", "sqrt_def"),
        ("↓x]", "x.nat_abs]", "sqrt_def"),
        ("ev g (ev f X)", "ev f (ev g X)", "sqrt_def"),
        ("(drop f.arity X)", "(drop g.arity X)", "sqrt_def"),
        ("-[1 + n] :: ev h X", "-[1 + n] :: ev g X", "sqrt_def"),
        ("55 := Pa", "45 := Pa", "sqrt_def"),
        (":= ev f\n", ":= ev (inv f)\n", "undone"),
        (":= raise_all l\n", ":= Id l.length\n", "sqrt_def"),
        ("(foldr", "(foldl", "sqrt_def"),
    ] {
        assert!(PAPER.contains(papers), "{papers}");
        let found = verdicts(&folder.file("a.lean", PAPER.replace(papers, other)));
        assert!(found.contains(&format!("{lemma} skipped")), "{other}: {found:?}");
    }
}

#[test]
fn imports_are_found_as_lean_finds_them() {
    let (definition, lemma) = ("def inc := It Pr", "lemma down : ‹inc› [1, 0] = [1, -1] := rfl");
    for (main, import, imported, package) in [
        ("a.lean", "rpp.defs", "rpp/defs.lean", None),
        ("a.lean", "rpp", "rpp/default.lean", None),
        ("src/rpp/a.lean", "rpp.defs", "src/rpp/defs.lean", None),
        ("src/proofs/a.lean", "defs", "src/defs.lean", None),
        ("p/q/a.lean", "..defs", "p/defs.lean", None),
        ("p/a.lean", ".defs", "p/defs/default.lean", None),
        ("lib/p/a.lean", "defs", "lib/defs.lean", Some(("leanpkg.toml", "path = \"lib\""))),
        ("a.lean", "defs", "deps/x/defs.lean", Some(("leanpkg.path", "builtin_path\npath deps/x"))),
    ] {
        let folder = Folder::new();
        folder.file(imported, definition);
        package.map(|(name, text)| folder.file(name, text));
        let main = folder.file(main, format!("import data.nat.basic {import}\n{lemma}"));
        assert_eq!(rpp(&["prove", &main]).fails(0, &[]).stderr, "", "{imported}");
    }
}

#[test]
fn namespaces_and_notation_come_with_an_import() {
    let folder = Folder::new();
    let defs = "namespace a def f := Su end a namespace b def f := Pr end b
                notation `dec` := Su local notation `inc` := Su";
    folder.file("defs.lean", defs);
    let main = "import defs open a
                lemma opened : ‹f› [0] = [1] := rfl
                lemma global : ‹dec› [0, 0] = [0, 0] := rfl
                lemma locally : ‹inc› [0, 0] = [0, 0] := rfl";
    let main = folder.file("main.lean", main);
    assert_eq!(verdicts(&main), ["opened proved", "global skipped", "locally proved"]);
    assert_eq!(rpp(&["run", "-f", &main, "a.f ;; a.f ;; b.f"]).success(), "1");
}

#[test]
fn a_missing_import_is_named_when_it_might_define_a_name_from_the_library() {
    let folder = Folder::new();
    let warnings = |text: &str| rpp(&["prove", &folder.file("a.lean", text)]).fails(0, &[]).stderr;
    let lemma = "lemma l : ‹inc ;; inc› [1, 0] = [1, 2] := rfl";
    let warned = warnings(&format!("import mine.defs\n{lemma}"));
    assert_eq!(warned.matches("missing import `mine.defs` may define it").count(), 1, "{warned}");
    assert_eq!(warnings(&format!("import tactic.ring data.list.basic\n{lemma}")), "");
    assert_eq!(warnings(&format!("import mine.defs\ndef inc := It Su\n{lemma}")), "");
}
