//! `Goals.v`: the data of `theories/Conditions/`, and the checker's run on each goal.

use super::data::Terms;
use super::{for_all, list, sentence};
use crate::prove::certificate::data::{Claimed, Goal, Goals};
use crate::prove::certificate::project::File;
use crate::prove::certificate::written::phrase::Phrase;

pub fn file(all: &Goals) -> File {
    let mut data = Terms::default();
    let lemmas = Vec::from_iter(all.goals.iter().map(|(at, goal)| (*at, lemma(&mut data, goal))));
    let (equations, sources) = (data.term(&all.equations), data.argument(&all.sources));
    let bodies = list(all.functions.iter().map(|(name, parameters)| {
        Phrase::atom(format!("Spelling.uncurried {parameters} 0 Definitions.{name}"))
    }));
    let in_full = |name: &String| format!("Definitions.{name}");
    let written = list(all.procedures.iter().map(in_full).map(Phrase::atom));
    // Coq is to compare a callee by its name, and not by its statements.
    let named = all.functions.iter().map(|(name, _)| name).chain(&all.procedures);
    let named = Vec::from_iter(named.map(in_full)).join(" ");
    let order = (!named.is_empty()).then(|| format!("Strategy 100 [{named}]"));
    let sentences = [
        format!("Definition equations : list (nat * definition) := {equations}"),
        format!("Definition functions := Checked.functions_of {bodies}"),
        format!("Definition procedures := Checked.procedures_of {written} {sources}"),
        "Lemma obeyed : @obeys functions equations.\nProof. apply Checked.obeys_by. reflexivity. Qed".into(),
        "Lemma declared : @Data.declared functions procedures.\n\
         Proof. apply Checked.declared_by. reflexivity. Qed".into(),
    ];
    let text = format!(
        "(** The procedures, notes and proofs as data, and the checker's run on each. Nothing here \
         has to\n    be read. *)\n\nFrom RPP Require Programs.Spelling Conditions.Checked.\n\
         From Certified Require Definitions.\n{}\n{}",
        data.text_of_logic(),
        order.iter().chain(&sentences).map(|it| sentence(it)).collect::<String>(),
    );
    let mut file = File::new("Goals.v", text);
    lemmas.iter().for_each(|(theorem, text)| file.add_theorem(*theorem, text));
    file
}

/// `claim_N` says what the theorem does, of any values that fit its parameters' types.
fn lemma(data: &mut Terms, goal: &Goal) -> String {
    let Goal { suffix, claimed, cited, dimensions, notes, proofs } = goal;
    let contracts = list(cited.iter().map(|it| Phrase::atom(format!("contract_{it}"))));
    let are_true = for_all(cited.iter().map(|it| format!("true_{it}")));
    let found = [dimensions, notes, proofs].map(|it| data.argument(it)).join(" ");
    let given =
        format!("functions procedures equations obeyed declared {contracts} {found} {are_true}");
    let sentences = match claimed {
        Claimed::Contract { contract, measure } => {
            let (name, measure) = (format!("contract_{suffix}"), data.argument(measure));
            vec![
                format!("\nDefinition {name} := {}", data.term(contract)),
                format!("Lemma true_{suffix} : @Soundness.is_true functions procedures {name}"),
                format!("Proof. refine (@Checked.contract_checked {given} {name} {measure} _)"),
                "Checked.by_running. Qed".to_string(),
                format!(
                    "Definition claim_{suffix} xs := \
                     @Soundness.contract_claimed functions procedures {name} xs true_{suffix}"
                ),
            ]
        }
        Claimed::Script { types, steps } => {
            let [types, steps] = [types, steps].map(|it| data.argument(it));
            vec![
                format!(
                    "\nLemma claim_{suffix} : forall xs, Evaluation.all_fit {types} xs = true -> \
                     @Soundness.claimed functions procedures {steps} xs"
                ),
                format!("Proof. refine (@Checked.script_checked {given} {types} {steps} _)"),
                "Checked.by_running. Qed".to_string(),
            ]
        }
    };
    sentences.iter().map(|it| sentence(it)).collect()
}
