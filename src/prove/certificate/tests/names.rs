//! No name or place of a user's may be read as anything else.

use super::super::coq::Coq;
use super::super::coq::spelling::LETTERS;
use super::super::lean::Lean;
use super::super::lean::spelling::KEYWORDS;
use super::super::written::Dialect;
use super::super::written::names::{Names, harmless};
use super::equations::Equations;
use crate::cli::certify::tests::complaints;
use crate::prove::theory::Assistant;

fn claimed(dialect: &'static dyn Dialect, given: &[&str]) -> String {
    let mut names = Names::new(dialect);
    Vec::from_iter(given.iter().map(|name| names.claim(name, &[]))).join(" ")
}

#[test]
fn a_name_is_kept_unless_the_assistant_would_misread_it() {
    let given = ["f'", "σ₁", "for", "for_", "It", "f'", "f'", "ก", "₁", "_", "a. Axiom (* b", "."];
    assert_eq!(
        claimed(&Coq, &given),
        "f' σ₁ for_ for__ It_ f'_ f'_2 u0E01 u2081 __ a_Axiom_b unnamed"
    );
    assert_eq!(
        claimed(&Lean, &given),
        "f' σ₁ «for» for_ It_ f'_ f'_2 «ก» u2081 __ a_Axiom_b unnamed"
    );
    let given = ["sorry", "sorry", "«end»_exec", "λ", "Πx", "𝑥", "ℤ", "_root_", "a» axiom «b"];
    assert_eq!(
        claimed(&Lean, &given),
        "«sorry» sorry_ end_exec «λ» «Πx» «𝑥» «ℤ» _root__ a_axiom_b"
    );
}

#[test]
fn a_file_name_cannot_end_a_comment() {
    assert_eq!(harmless("a*) Quit.\n(*\".rpp:3"), "a???Quit.????.rpp:3");
}

#[test]
#[ignore = "needs Lean"]
fn lean_has_no_keyword_that_names_are_not_kept_from() {
    let known = Vec::from_iter(KEYWORDS.iter());
    let text = format!(
        "import RPP.Checker.Certificate\nimport RPP.Procedures.Certify\n\
         import RPP.Procedures.Notation\nimport RPP.Programs.Spelling\n\
         import RPP.Programs.Tabulate\nimport RPP.Conditions.Checked\nimport RPP.Library\n\
         open RPP RPP.Library RPP.Programs Lean in\n\
         #eval show CoreM Unit from do\n  \
           let isName (t : String) := isIdFirst t.front && t.all (fun c => isIdRest c && !\"!?\".contains c)\n  \
           let tokens := (Parser.getTokenTable (← getEnv)).values.filter isName\n  \
           let missing := tokens.filter fun t => t != \"_\" && !{known:?}.contains t\n  \
           unless missing.isEmpty do throwError \"keywords.txt lacks {{missing}}\"\n"
    );
    let complaints = complaints(Assistant::Lean, &[("Keywords.lean", &text)]);
    assert!(complaints.is_empty(), "{complaints:?}");
}

#[test]
#[ignore = "needs coqc"]
fn coq_reads_every_letter_that_names_keep() {
    let mut equations = Equations::new(Assistant::Coq, "", "");
    let letters: Vec<char> = LETTERS.into_iter().flatten().collect();
    for letters in letters.chunks(100) {
        let names: Vec<_> = letters.iter().map(|c| format!("{c}{c}₀₉'")).collect();
        let function = format!("fun {} : nat => 0", names.join(" "));
        equations.equal(format!("({function})"), format!("({function})"));
    }
    equations.check(&[]);
}
