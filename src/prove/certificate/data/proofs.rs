//! The kernel's proofs, with the terms, blocks, functions and procedures that they refer to.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::agreement::Agrees;
use super::claims::Data;
use super::graph::Ref;
use super::tree::{Tree, integer, list, node, number, optional};
use crate::prove::certificate::written::phrase::Phrase;
use crate::prove::certificate::written::theorems::{lemma_name, suffix};
use crate::prove::contracts::Mentions;
use crate::prove::kernel::{Citation, Form, Proof, Statement};
use crate::prove::{Proofs, lemmas};

pub struct Replay {
    /// Each after those that it cites, and with the first theorem that needs it.
    pub lemmas: Vec<(usize, Lemma)>,
    pub declarations: Tree,
    pub described: Tree,
    pub procedure_blocks: Tree,
    pub shapes: Tree,
    pub function_bodies: Tree,
    /// No term or block has a greater number.
    pub last_number: usize,
    /// What the numbers stand for, in the user's names.
    pub terms: Vec<Phrase>,
    /// Each with its number of parameters.
    pub functions: Vec<(String, usize)>,
    pub procedures: Vec<String>,
    /// The definitions that only these need.
    pub written: String,
}

pub enum Lemma {
    Agrees(Agrees),
    Agreement(Agreement),
    Valid(Valid),
}

/// The agreement of a procedure and its term, in the form that proofs cite.
pub struct Agreement {
    pub name: String,
    pub backwards: bool,
    pub procedure: usize,
    pub parameters: usize,
    pub term: Ref,
    /// The name of its [`Agrees`].
    pub agreed: String,
}

/// `valid_SUFFIX`, about `statement_SUFFIX` and by `proof_SUFFIX`.
pub struct Valid {
    pub suffix: String,
    pub statement: Tree,
    pub induction: Tree,
    pub refutation: Tree,
    /// The lemmas that prove what it cites.
    pub cited: Vec<String>,
    /// The ranges of a table. The refutation then shows that the parameters are within them.
    pub table: Option<Tree>,
}

impl Replay {
    pub fn new(data: &mut Data, proofs: &Proofs) -> Replay {
        let lemmas = lemmas(data, proofs);
        let procedure_blocks = data.lowered();
        let (function_bodies, definitions) = (data.function_bodies(), &mut data.definitions);
        let functions = data.functions.iter();
        let functions = functions.map(|it| (definitions.function(it), it.parameters.len()));
        Replay {
            lemmas,
            functions: functions.collect(),
            procedures: data.procedures.spans.iter().map(|&it| definitions.procedure(it)).collect(),
            written: take(&mut definitions.text),
            last_number: (2 * data.graph.shapes.len() + 1).max(data.blocks.data.len()),
            declarations: list(take(&mut data.procedures.data)),
            described: list(take(&mut data.blocks.data)),
            procedure_blocks,
            shapes: list(take(&mut data.graph.shapes)),
            function_bodies,
            terms: take(&mut data.graph.named),
        }
    }
}

fn lemmas(data: &mut Data, proofs: &Proofs) -> Vec<(usize, Lemma)> {
    let (mut all, mut mentions) = (Vec::new(), Mentions::new(data.definitions.program));
    let is_proved = |theorem| proofs.contains_key(&Citation::Theorem(theorem, Form::Stated));
    let mut agreements = FxHashMap::default();
    for (&citation, proved) in proofs {
        let (Citation::Theorem(theorem, form), Some(proof)) = (citation, proved.proof) else {
            continue;
        };
        for term in mentions.new_in(theorem) {
            all.push((theorem, Lemma::Agrees(data.agrees(&term, &is_proved))));
        }
        let mut name = |cited| match cited {
            Citation::Theorem(theorem, form) => lemma_name(theorem, form),
            Citation::Agreement { .. } => {
                let name = agreements.entry(cited).or_insert_with(|| {
                    let agreement = agreement(data, proofs[&cited].statement);
                    let name = agreement.name.clone();
                    all.push((theorem, Lemma::Agreement(agreement)));
                    name
                });
                name.clone()
            }
        };
        let cited = proof.cited().into_iter().map(&mut name).collect();
        let valid = valid(data, suffix(theorem, form), proved.statement, proof, cited);
        all.push((theorem, Lemma::Valid(valid)));
    }
    all
}

fn agreement(data: &mut Data, statement: &Statement) -> Agreement {
    let run = lemmas::runs(statement).into_iter().find_map(|run| run.term.as_term());
    let run = run.expect("an agreement concludes a run of the term");
    let declared = run.procedure().expect("the term is a procedure's").declared;
    let (procedure, term, agreed) = data.numbers_of(run);
    let (backwards, parameters) = (run.is_inverted(), statement.parameters() / 2);
    let prefix = if backwards { "backwards_" } else { "forwards_" };
    let name = data.definitions.agreed(prefix, declared);
    Agreement { name, backwards, procedure, parameters, term, agreed }
}

fn valid(
    data: &mut Data,
    suffix: String,
    statement: &Statement,
    proof: &Proof,
    cited: Vec<String>,
) -> Valid {
    let range = |(least, greatest): &_| node("Range", [least, greatest].map(integer));
    Valid {
        suffix,
        statement: data.statement(statement, true),
        induction: optional(proof.induction.map(number)),
        refutation: data.refutation(&proof.refutation, &proof.cited()),
        cited,
        table: proof.table.as_ref().map(|ranges| list(ranges.iter().map(range))),
    }
}
