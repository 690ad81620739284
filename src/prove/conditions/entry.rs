//! The goal of a contract, and that of a theorem.

use std::sync::Arc;

use super::contract::Contract;
use super::facts::{Duty, Facts, Made, Reason};
use super::generator::{Generator, Own};
use super::notes::{Annotator, Note};
use super::script::{Script, Step};
use super::state::{Kind, Slot, State};
use crate::algebra::{Condition, Expr, ListExpr, ListRelation, Place};
use crate::limits::Meter;
use crate::program::{CheckedProcedure, Item, Procedures};
use crate::prove::logic::Goal;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Conditions {
    pub goal: Goal,
    /// One for each of the goal's sequents.
    pub reasons: Vec<Reason>,
    /// With these, [`Replay`](super::Replay) gives the same goal.
    pub notes: Vec<Note>,
    /// The goal implies the claim only if the helpers are true, and the contracts of these procedures.
    /// Each must have been proved by [`of_contract`], which also shows what a run leaves unchanged.
    pub cited: Vec<Arc<CheckedProcedure>>,
    /// Variable 0 means nothing, and these come next.
    pub parameters: Vec<Slot>,
}

/// A call of the procedure itself may use its contract where `measure` has fallen from at least 0.
/// That is over the parameters, and is any constant if there is no such call.
pub fn of_contract(
    procedures: &Procedures,
    contract: &Contract,
    measure: &Expr,
    helpers: &[Contract],
    annotator: &mut dyn Annotator,
    meter: &mut Meter,
) -> Made<Conditions> {
    let Contract { procedure, backwards, requires, ensures } = contract;
    let mut generator = start(procedures, helpers, annotator, Span::default(), meter);
    let (source, facts) = (&procedure.source, &mut generator.facts);
    let mut is_scoped = measure.is_closed();
    measure.walk(&mut |expr| is_scoped &= expr.variable().is_none_or(|it| it < source.parameters));
    if !is_scoped {
        return facts.refuse("the measure speaks of a variable that is no parameter");
    }
    let types = &source.types[..source.parameters];
    let parameters: Vec<Slot> = types.iter().map(|holds| facts.parameter(holds)).collect();
    let state = State::of(parameters.iter().copied());
    requires.iter().for_each(|condition| facts.assume(state.condition(condition)));
    generator.own = Some(Own { contract, measure, limit: facts.name(state.expr(measure)) });
    let mut results = generator.inline(None, procedure, *backwards, &parameters)?;
    for at in (0..results.len()).filter(|&at| !procedure.changes[at]) {
        generator.facts.assert_same(Duty::Unchanged, parameters[at], results[at]);
        results[at] = parameters[at];
    }
    let state = State::of(state.slots().chain(results));
    for (at, condition) in ensures.iter().enumerate() {
        let written = source.contract.ensures.get(at);
        generator.facts.span = written.map_or(generator.facts.span, |clause| clause.span);
        generator.facts.assert(Duty::Claim(at), state.condition(condition));
    }
    Ok(finish(generator, parameters))
}

/// `span` is that of the theorem.
pub fn of_script(
    procedures: &Procedures,
    script: &Script,
    span: Span,
    helpers: &[Contract],
    annotator: &mut dyn Annotator,
    meter: &mut Meter,
) -> Made<Conditions> {
    let mut generator = start(procedures, helpers, annotator, span, meter);
    let parameters: Vec<Slot> =
        script.parameters.iter().map(|it| generator.facts.parameter(it)).collect();
    let mut state = State::of(parameters.iter().copied());
    for (at, step) in script.steps.iter().enumerate() {
        let facts = &mut generator.facts;
        facts.span = span;
        match step {
            Step::Given(condition) => facts.assume(state.condition(condition)),
            Step::Show(condition) => facts.assert(Duty::Claim(at), state.condition(condition)),
            Step::Run { procedure, backwards, inputs } => {
                let inputs = inputs.iter().map(|item| argument(facts, &state, item));
                let inputs: Vec<Slot> = inputs.collect::<Made<_>>()?;
                let results = generator.invoke(None, procedure, *backwards, &inputs)?;
                state = State::of(state.slots().chain(results));
            }
        }
    }
    Ok(finish(generator, parameters))
}

fn argument(facts: &mut Facts, state: &State, item: &Item) -> Made<Slot> {
    if let Some(variable) = item.variable() {
        return Ok(state.get(variable));
    }
    let slot = facts.declare(Kind { depth: matches!(item, Item::List(_)).into(), ..Kind::INTEGER });
    facts.assume(match item {
        Item::Number(number) => slot.cell(&[]).equals(state.expr(number)),
        Item::List(ListExpr::Numbers(cells)) => {
            let cells = ListExpr::Numbers(cells.iter().map(|cell| state.expr(cell)).collect());
            Condition::Lists(ListRelation::Equal, ListExpr::Of(Place::whole(slot.now)), cells)
        }
        Item::List(_) => {
            return facts.refuse("an argument is a row, or a matrix that is written out");
        }
    });
    Ok(slot)
}

fn start<'a, 'm>(
    procedures: &'a Procedures,
    helpers: &'a [Contract],
    annotator: &'a mut dyn Annotator,
    span: Span,
    meter: &'m mut Meter,
) -> Generator<'a, 'm> {
    // Coq's twin reads a variable that is out of scope as this first one.
    let goal = Goal { dimensions: vec![0], items: Vec::new() };
    let facts = Facts { goal, reasons: Vec::new(), span, meter };
    let (notes, cited) = Default::default();
    Generator { procedures, annotator, facts, notes, helpers, cited, own: None }
}

fn finish(generator: Generator, parameters: Vec<Slot>) -> Conditions {
    let Generator { facts: Facts { goal, reasons, .. }, notes, cited, .. } = generator;
    Conditions { goal, reasons, notes, cited, parameters }
}
