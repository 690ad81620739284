//! `Goals.v`: procedures, notes and proofs as the data of `theories/Conditions/`, and the tactics
//! that take a theorem from there to the form in which it is printed.

use super::File;
use super::data::number;
use super::definitions::Definitions;
use super::logic::Logic;
use super::phrase::{Phrase, sentence};
use super::sources::{Sources, parameter_types};
use super::statements::{has_type_premise, sorts};
use crate::algebra::ListExpr;
use crate::program::Item;
use crate::prove::conditions::{Contract, Note, Script, Step};
use crate::prove::kernel::{Claim, Statement};
use crate::prove::verify::Subject;
use crate::prove::{Entry, Evidence, Stated, Verified};

/// There is none if no theorem is proved through verification conditions.
pub fn file(definitions: &mut Definitions, stated: &Stated) -> Option<File> {
    let program = definitions.program;
    let logic = Logic::new(|| Definitions::of_library(program));
    let mut sources = Sources::new(&program.procedures, logic);
    let lemma = |(&theorem, entry): (&usize, &Entry)| {
        let Evidence::Conditions(verified) = &entry.evidence else { return None };
        Some((theorem, lemma(&mut sources, &theorem.to_string(), verified)))
    };
    let lemmas: Vec<(usize, String)> = stated.iter().filter_map(lemma).collect();
    lemmas.first()?;
    let Sources { mut logic, declared, data, .. } = sources;
    let (equations, data) = (logic.table(), logic.claims.list(data));
    let functions: Vec<String> =
        logic.functions.iter().map(|it| definitions.function(it)).collect();
    let written: Vec<String> = declared.iter().map(|it| definitions.program(it)).collect();
    let [functions, written] = [functions, written]
        .map(|names| Vec::from_iter(names.iter().map(|name| format!("Definitions.{name}"))));
    let bodies = logic.functions.iter().zip(&functions).map(|(function, name)| {
        Phrase::atom(format!("Spelling.uncurried {} 0 {name}", function.parameters.len()))
    });
    // Coq is to compare a callee by its name, and not by its statements.
    let named = [&functions[..], &written].concat().join(" ");
    let order = (!named.is_empty()).then(|| format!("Strategy 100 [{named}]"));
    let sentences = [
        format!("Definition equations : list (nat * definition) := {equations}"),
        format!("Definition functions := Checked.functions_of {}", Phrase::list(bodies)),
        format!("Definition procedures := Checked.procedures_of [{}] ({data})", written.join("; ")),
        "Lemma obeyed : @obeys functions equations.\nProof. apply Checked.obeys_by. reflexivity. Qed".into(),
        "Lemma declared : @Data.declared functions procedures.\n\
         Proof. apply Checked.declared_by. reflexivity. Qed".into(),
    ];
    let text = format!(
        "(** The procedures, notes and proofs as data, and the checker's run on each. Nothing here \
         has to\n    be read. *)\n\nFrom RPP Require Programs.Spelling Conditions.Checked.\n\
         From Certified Require Definitions.\n{}\n{}",
        logic.text(),
        order.iter().chain(&sentences).map(|it| sentence(it)).collect::<String>(),
    );
    let mut file = File::new("Goals.v", text);
    lemmas.iter().for_each(|(theorem, text)| file.add_theorem(*theorem, text));
    Some(file)
}

/// `claim_N` says what the theorem does, of any values that fit its parameters' types.
fn lemma(sources: &mut Sources, theorem: &str, verified: &Verified) -> String {
    let Verified { subject, certificate, dimensions, helpers, cited } = verified;
    let mut names = Vec::from_iter((0..helpers.len()).map(|at| format!("{theorem}_{at}")));
    let before: String =
        names.iter().zip(helpers).map(|(name, helper)| lemma(sources, name, helper)).collect();
    names.extend(cited.iter().map(usize::to_string));
    let contracts = Phrase::list(names.iter().map(|it| Phrase::atom(format!("contract_{it}"))));
    let are_true = names.iter().rfold("(Forall_nil _)".to_string(), |rest, it| {
        format!("(Forall_cons _ true_{it} {rest})")
    });
    let logic = &mut sources.logic;
    let dimensions = logic.claims.scoped_list(dimensions.iter().map(number).collect(), "%nat");
    let (notes, proofs) = (logic.each(&certificate.notes, note), logic.proofs(&certificate.proofs));
    let given = format!(
        "functions procedures equations obeyed declared {contracts} ({dimensions}) ({notes}) ({proofs}) {are_true}"
    );
    let sentences = match subject {
        Subject::Contract(own) => {
            let (name, measure) = (format!("contract_{theorem}"), logic.expr(&certificate.measure));
            vec![
                format!("\nDefinition {name} := {}", contract(sources, own)),
                format!("Lemma true_{theorem} : @Soundness.is_true functions procedures {name}"),
                format!("Proof. refine (@Checked.contract_checked {given} {name} ({measure}) _)"),
                "Checked.by_running. Qed".to_string(),
                format!(
                    "Definition claim_{theorem} xs := \
                     @Soundness.contract_claimed functions procedures {name} xs true_{theorem}"
                ),
            ]
        }
        Subject::Script(Script { parameters, steps, .. }, _) => {
            let steps = steps.iter().map(|it| step(sources, it)).collect();
            let (types, steps) = (parameter_types(parameters), sources.logic.claims.list(steps));
            vec![
                format!(
                    "\nLemma claim_{theorem} : forall xs, Evaluation.all_fit {types} xs = true -> \
                     @Soundness.claimed functions procedures ({steps}) xs"
                ),
                format!("Proof. refine (@Checked.script_checked {given} {types} ({steps}) _)"),
                "Checked.by_running. Qed".to_string(),
            ]
        }
    };
    sentences.iter().fold(before, |text, it| text + &sentence(it))
}

fn contract(sources: &mut Sources, contract: &Contract) -> Phrase {
    let Contract { procedure, backwards, requires, ensures } = contract;
    let subject = sources.number(procedure);
    let [requires, ensures] =
        [requires, ensures].map(|it| sources.logic.each(it, Logic::condition));
    let changes = Phrase::list(procedure.changes.iter().map(number));
    Phrase::apply("Generator.Contract", [subject, number(backwards), requires, ensures, changes])
}

fn note(logic: &mut Logic, note: &Note) -> Phrase {
    match note {
        Note::Invariants(note) => {
            let changed =
                logic.claims.scoped_list(note.changed.iter().map(number).collect(), "%nat");
            let parts = [
                changed,
                logic.each(&note.conditions, Logic::condition),
                logic.expr(&note.measure),
            ];
            logic.claims.node("Facts.Invariants", parts)
        }
        Note::Unroll(rounds) => Phrase::apply("Facts.Unroll", [Phrase::natural(*rounds)]),
        Note::Inline => Phrase::atom("Facts.Inline"),
        Note::Contract => Phrase::atom("Facts.ByContract"),
    }
}

fn step(sources: &mut Sources, step: &Step) -> Phrase {
    let input = |logic: &mut Logic, item: &Item| match (item, item.variable()) {
        (_, Some(variable)) => Phrase::apply("Generator.OfVariable", [number(variable)]),
        (Item::Number(value), _) => Phrase::apply("Generator.OfNumber", [logic.expr(value)]),
        (Item::List(ListExpr::Numbers(cells)), _) => {
            Phrase::apply("Generator.OfNumbers", [logic.exprs(cells)])
        }
        (Item::List(_), _) => unreachable!("a script with such an argument has no goal"),
    };
    match step {
        Step::Given(condition) => {
            Phrase::apply("Generator.Given", [sources.logic.condition(condition)])
        }
        Step::Show(condition) => {
            Phrase::apply("Generator.Show", [sources.logic.condition(condition)])
        }
        Step::Run { procedure, backwards, inputs } => {
            let parts =
                [number(backwards), sources.number(procedure), sources.logic.each(inputs, input)];
            Phrase::apply("Generator.Run", parts)
        }
    }
}

impl Definitions<'_> {
    /// The tactics that prove the statement, as it is printed, from its lemma in `Goals.v`.
    pub fn by_conditions(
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
                    sorts(holds.dimensions(), |it| format!("Claims.{it}")).1
                ))
            });
            self.runs.push(format!("Checked.by_run {ran} {}", Phrase::list(results)));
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
