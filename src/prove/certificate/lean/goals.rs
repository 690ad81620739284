//! `Goals.lean`: the data of `lean/RPP/Conditions/`, and the checker's run on each goal.

use super::data::{define, term};
use super::{Lean, cited, command, in_full, uncurried};
use crate::prove::certificate::data::{Claimed, Goal, Goals, Tree};
use crate::prove::certificate::project::File;
use crate::prove::certificate::written::Dialect;
use crate::prove::certificate::written::phrase::Phrase;

pub fn file(all: &Goals) -> File {
    let body = |(name, count): &(String, usize)| {
        uncurried(&in_full(name), *count, "xs", |at| format!("Logic.operand xs {at}"))
    };
    let bodies = Lean.list(all.functions.iter().map(body).collect());
    let written = Lean.list(all.procedures.iter().map(|it| Phrase::atom(in_full(it))).collect());
    let start = command(&format!(
        "namespace RPP.Goals\n\nopen Conditions\n\n{}\n{}\n\
         noncomputable def bodies : List (List ℤ → ℤ) := {bodies}\n\
         noncomputable def written : List Programs.Procedure := {written}\n\
         noncomputable def setting : Setting :=\n  \
         ⟨equations, bodies, written, sources, converted%, converted%⟩",
        define("equations : List (ℕ × Logic.Definition)", &all.equations),
        define("sources : List Declaration", &all.sources),
    ));
    let about = "The procedures, notes and proofs as data, and the checker's run on each. Nothing \
                 here has to\nbe read.";
    let imports = ["Certificates.Definitions", "RPP.Conditions.Checked"];
    let mut file = super::file("Certificates/Goals.lean", &imports, about, &start);
    all.goals.iter().for_each(|(theorem, goal)| file.add_theorem(*theorem, &command(&lemma(goal))));
    file.text += "\nend RPP.Goals\n";
    file
}

/// `true_N` for a contract, and `claim_N` for a script.
fn lemma(goal: &Goal) -> String {
    let Goal { suffix, claimed, cited: contracts, dimensions, notes, proofs } = goal;
    let are_true = cited(contracts.iter().map(|it| format!("true_{it}")));
    let evidence =
        Tree::Node("Evidence".into(), [dimensions, notes, proofs].map(Tree::clone).into());
    let evidence = define(&format!("evidence_{suffix} : Evidence"), &evidence);
    match claimed {
        Claimed::Contract { contract, measure } => format!(
            "\n{evidence}\n{}\ntheorem true_{suffix} : setting.IsTrue contract_{suffix} :=\n  \
             setting.contract {are_true} ({}) evidence_{suffix} computed%",
            define(&format!("contract_{suffix} : Contract"), contract),
            term(measure),
        ),
        Claimed::Script { types, steps } => format!(
            "\n{evidence}\n{}\n{}\n\
             theorem claim_{suffix} : setting.Claims types_{suffix} steps_{suffix} :=\n  \
             setting.script {are_true} evidence_{suffix} computed%",
            define(&format!("types_{suffix} : List Programs.Ty"), types),
            define(&format!("steps_{suffix} : List ScriptStep"), steps),
        ),
    }
}
