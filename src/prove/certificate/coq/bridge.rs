//! The tactics that take a theorem from its goal to the form in which it is printed.

use super::list;
use crate::program::Item;
use crate::prove::certificate::written::phrase::Phrase;
use crate::prove::certificate::written::{Definitions, has_type_premise};
use crate::prove::conditions::{Script, Step};
use crate::prove::kernel::{Claim, Statement};

impl Definitions<'_> {
    /// The tactics that prove the statement, as it is printed, from its lemma in `Goals.v`.
    pub(super) fn by_conditions(
        &mut self,
        statement: &Statement,
        script: &Script,
        theorem: usize,
    ) -> String {
        let count = statement.parameters();
        let results =
            |step: &Step| if let Step::Run { inputs, .. } = step { inputs.len() } else { 0 };
        let wanted =
            2 * count + 2 * script.steps.len() + script.steps.iter().map(results).sum::<usize>();
        let (locals, mut spare) = self.with_spare_names(statement, wanted + 1);
        let known = spare.remove(0);
        let typed = script.parameters.iter().filter(|holds| has_type_premise(holds)).count();
        let premises: Vec<String> =
            spare.drain(..self.premises(statement, &locals).len()).collect();
        let parameters: Vec<Item> =
            (0..count).map(|at| Item::of(at, &script.parameters[at])).collect();
        let introduced = [&locals.binders[..count], &locals.lists, &premises].concat();
        let mut tactics = Vec::from_iter(
            (!introduced.is_empty()).then(|| format!("intros {}", introduced.join(" "))),
        );
        let values = self.items(&parameters, &locals);
        let applied = format!(
            "Goals.claim_{theorem} {values} ltac:(Checked.fitting) {}",
            premises[typed..].join(" ")
        );
        tactics.push(format!("pose proof ({}) as {known}", applied.trim_end()));
        let steps = &script.steps[premises.len() - typed..];
        let mut bridge = Bridge {
            definitions: self,
            script,
            steps,
            known,
            spare,
            values: locals.binders[..count].to_vec(),
            runs: Vec::new(),
        };
        tactics.extend([bridge.unpack(), bridge.claim(&statement.claim)]);
        tactics.join(".\n")
    }
}

/// Walks a claim beside its script.
struct Bridge<'a> {
    definitions: &'a Definitions<'a>,
    script: &'a Script,
    /// Those that are still in the hypothesis `known`.
    steps: &'a [Step],
    known: String,
    spare: Vec<String>,
    /// A name for each of the script's variables so far.
    values: Vec<String>,
    /// What proves each run that has been unpacked and not yet met.
    runs: Vec<String>,
}

impl Bridge<'_> {
    /// Takes the steps out of the hypothesis, up to the next premise.
    fn unpack(&mut self) -> String {
        let mut tactics = vec![format!("Checked.unpack {}", self.known)];
        while let [step @ (Step::Run { .. } | Step::Show(_)), rest @ ..] = self.steps {
            self.steps = rest;
            let Step::Run { procedure, inputs, .. } = step else { continue };
            if inputs.is_empty() {
                // With no result to name, it has been unpacked as any other claim is.
                self.runs.push("assumption".to_string());
                continue;
            }
            let mut names: Vec<String> = self.spare.drain(..=inputs.len()).collect();
            tactics.push(format!(
                "destruct {0} as ({1} & {0}); Checked.unpack {0}",
                self.known,
                names.join(" & ")
            ));
            let ran = names.pop().expect("one name is the run's");
            let results = names.iter().zip(&procedure.source.types).map(|(name, holds)| {
                Phrase::atom(format!(
                    "{} {name}",
                    self.definitions.sorts_in_full(holds.dimensions()).1
                ))
            });
            self.runs.push(format!("Checked.by_run {ran} {}", list(results)));
            self.values.extend(names);
        }
        tactics.join("; ")
    }

    fn claim(&mut self, claim: &Claim) -> String {
        let mut has_run = false;
        claim.walk(&mut |part| has_run |= matches!(part, Claim::Exec(_)));
        match claim {
            Claim::And(a, b) => format!("split; [{} | {}]", self.claim(a), self.claim(b)),
            Claim::Exists(bound, body) => {
                let named = bound
                    .iter()
                    .filter_map(|&it| Some(self.values[self.script.numbers[it]?].clone()));
                format!("exists {}; {}", named.collect::<Vec<_>>().join(", "), self.claim(body))
            }
            Claim::Exec(_) => self.runs.remove(0),
            Claim::Implies(_, conclusion) if has_run => {
                let (premise, known) = (self.spare.remove(0), self.known.clone());
                self.steps = &self.steps[1..];
                format!(
                    "intros {premise}; specialize ({known} {premise}); {}; {}",
                    self.unpack(),
                    self.claim(conclusion)
                )
            }
            _ => "assumption".to_string(),
        }
    }
}
