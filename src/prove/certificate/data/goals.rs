//! Contracts, scripts, notes and proofs as the data of the theories' `Conditions/`.

use super::logic::Logic;
use super::sources::{Sources, parameter_types};
use super::tree::{Tree, flag, leaf, list, node, number, numbers};
use crate::algebra::ListExpr;
use crate::program::Item;
use crate::prove::certificate::written::Definitions;
use crate::prove::conditions::{Contract, Note, Script, Step};
use crate::prove::verify::Subject;
use crate::prove::{Evidence, Stated, Verified};

/// What is proved through verification conditions.
pub struct Goals {
    /// Each after those that it cites, and with the theorem that it belongs to.
    pub goals: Vec<(usize, Goal)>,
    pub equations: Tree,
    pub sources: Tree,
    /// What the numbers stand for, in the user's names. A function has its number of parameters.
    pub functions: Vec<(String, usize)>,
    pub procedures: Vec<String>,
}

pub struct Goal {
    /// Of the names that belong to it. It is the theorem's number, unless the goal only helps one.
    pub suffix: String,
    pub claimed: Claimed,
    /// The suffixes of the contracts that it uses.
    pub cited: Vec<String>,
    pub dimensions: Tree,
    pub notes: Tree,
    pub proofs: Tree,
}

pub enum Claimed {
    Contract { contract: Tree, measure: Tree },
    Script { types: Tree, steps: Tree },
}

impl Goals {
    pub fn new(definitions: &mut Definitions, stated: &Stated) -> Option<Goals> {
        let verified = stated.iter().filter_map(|(&theorem, entry)| match &entry.evidence {
            Evidence::Conditions(verified) => Some((theorem, verified)),
            _ => None,
        });
        let verified = Some(Vec::from_iter(verified)).filter(|all| !all.is_empty())?;
        let program = definitions.program;
        let logic = Logic::new(Definitions::of_library(definitions.dialect, program));
        let (mut sources, mut all) = (Sources::new(&program.procedures, logic), Vec::new());
        for (theorem, verified) in verified {
            let goals = goals(&mut sources, theorem.to_string(), verified);
            all.extend(goals.into_iter().map(|goal| (theorem, goal)));
        }
        let Sources { mut logic, declared, data, .. } = sources;
        let equations = logic.table();
        let functions = logic.functions.iter();
        Some(Goals {
            goals: all,
            equations,
            sources: list(data),
            functions: functions
                .map(|it| (definitions.function(it), it.parameters.len()))
                .collect(),
            procedures: declared.iter().map(|it| definitions.program(it)).collect(),
        })
    }
}

/// Those of its helpers, and then its own.
fn goals(sources: &mut Sources, suffix: String, verified: &Verified) -> Vec<Goal> {
    let Verified { subject, certificate, dimensions, helpers, cited } = verified;
    let names = Vec::from_iter((0..helpers.len()).map(|at| format!("{suffix}_{at}")));
    let helping = |(name, helper): (&String, _)| goals(sources, name.clone(), helper);
    let mut all: Vec<Goal> = names.iter().zip(helpers).flat_map(helping).collect();
    let notes = sources.logic.each(&certificate.notes, note);
    let proofs = sources.logic.proofs(&certificate.proofs);
    let claimed = match subject {
        Subject::Contract(own) => Claimed::Contract {
            measure: sources.logic.expr(&certificate.measure),
            contract: contract(sources, own),
        },
        Subject::Script(Script { parameters, steps, .. }, _) => Claimed::Script {
            types: parameter_types(parameters),
            steps: list(steps.iter().map(|it| step(sources, it))),
        },
    };
    let cited = names.into_iter().chain(cited.iter().map(usize::to_string)).collect();
    let dimensions = numbers(dimensions.clone()).scoped("nat");
    all.push(Goal { suffix, claimed, cited, dimensions, notes, proofs });
    all
}

fn contract(sources: &mut Sources, contract: &Contract) -> Tree {
    let Contract { procedure, backwards, requires, ensures } = contract;
    let subject = sources.number(procedure);
    let [requires, ensures] =
        [requires, ensures].map(|it| sources.logic.each(it, Logic::condition));
    let changes = list(procedure.changes.iter().copied().map(flag));
    node("Generator.Contract", [subject, flag(*backwards), requires, ensures, changes])
}

fn note(logic: &mut Logic, note: &Note) -> Tree {
    match note {
        Note::Invariants(note) => {
            let changed = numbers(note.changed.iter().copied()).scoped("nat");
            let parts = [
                changed,
                logic.each(&note.conditions, Logic::condition),
                logic.expr(&note.measure),
            ];
            node("Facts.Invariants", parts)
        }
        Note::Unroll(rounds) => node("Facts.Unroll", [Tree::Natural(*rounds)]),
        Note::Inline => leaf("Facts.Inline"),
        Note::Contract => leaf("Facts.ByContract"),
    }
}

fn step(sources: &mut Sources, step: &Step) -> Tree {
    let input = |logic: &mut Logic, item: &Item| match (item, item.variable()) {
        (_, Some(variable)) => node("Generator.OfVariable", [number(variable)]),
        (Item::Number(value), _) => node("Generator.OfNumber", [logic.expr(value)]),
        (Item::List(ListExpr::Numbers(cells)), _) => {
            node("Generator.OfNumbers", [logic.exprs(cells)])
        }
        (Item::List(_), _) => unreachable!("a script with such an argument has no goal"),
    };
    match step {
        Step::Given(condition) => node("Generator.Given", [sources.logic.condition(condition)]),
        Step::Show(condition) => node("Generator.Show", [sources.logic.condition(condition)]),
        Step::Run { procedure, backwards, inputs } => {
            let parts =
                [flag(*backwards), sources.number(procedure), sources.logic.each(inputs, input)];
            node("Generator.Run", parts)
        }
    }
}
