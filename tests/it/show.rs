//! `rpp show`

use crate::harness::{Folder, rpp};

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
