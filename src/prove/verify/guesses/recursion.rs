//! A contract for a recursion in a direction for which it has none. It is to a call what an
//! invariant is to a loop, and comes from the same sources: what is claimed, and sample runs.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::forms::each_comparison;
use super::samples::Head;
use super::{always, bounded, numeric};
use crate::algebra::{Condition, Expr, Place, Relation};
use crate::limits::{Limit, Meter};
use crate::procedure::{Run, Stop};
use crate::program::{Action, Called, CheckedProcedure, Command, Item, Procedures, Shape};
use crate::prove::conditions::{Contract, Script, Step};
use crate::prove::verify::certificate::Subject;
use crate::prove::verify::site::conjuncts;

const WORK_OF_ONE: u64 = 20_000;

/// In all the terms of an equation.
const MAX_FACTORS: usize = 14;

/// The most sample calls that are run to their ends.
const MAX_CALLS: usize = 150;

/// `calls` has the arguments of sample calls. All its clauses hold on those.
pub fn contract(
    procedures: &Procedures,
    caller: &Subject,
    (procedure, backwards): (&Arc<CheckedProcedure>, bool),
    calls: &[Head],
    meter: &mut Meter,
) -> Result<Contract, Limit> {
    let mut runs = Vec::new();
    for call in calls.iter().take(MAX_CALLS) {
        let ended = bounded(WORK_OF_ONE, meter, |meter| {
            finished(procedures, procedure, backwards, call, meter)
        });
        runs.extend(ended?.flatten());
    }
    let count = procedure.source.parameters;
    let mut candidates = match caller {
        Subject::Contract(own) => of_caller(procedures, own, procedure),
        Subject::Script(script, _) => of_script(script, procedure),
    };
    let Contract { requires, ensures, .. } = Contract::of(procedure);
    let turned = |it: usize| Expr::Var(if backwards { (it + count) % (2 * count) } else { it });
    candidates.extend(requires.iter().chain(&ensures).map(|it| it.substitute(&turned)));
    candidates = candidates.iter().flat_map(conjuncts).collect();
    candidates.extend(from_any_start(&candidates, count));
    candidates.extend(of_numbers(procedure, &runs, meter)?);

    let mut found =
        Contract { procedure: procedure.clone(), backwards, requires: vec![], ensures: vec![] };
    for candidate in candidates.iter().map(|it| with_constants_at_start(it, procedure)) {
        let mut speaks_of_end = false;
        candidate.walk(&mut |part| speaks_of_end |= part.variable() >= Some(count));
        let clauses = if speaks_of_end { &mut found.ensures } else { &mut found.requires };
        if !is_trivial(&candidate)
            && !clauses.contains(&candidate)
            && always(&candidate, &runs, meter)?
        {
            clauses.push(candidate);
        }
    }
    Ok(found)
}

/// The arguments, and then the results.
fn finished(
    procedures: &Procedures,
    procedure: &CheckedProcedure,
    backwards: bool,
    call: &Head,
    meter: &mut Meter,
) -> Result<Option<Head>, Limit> {
    let mut results = call.values.clone();
    let mut run = Run::new(procedures, &procedure.source, backwards, &mut results);
    run.promises_in_terms = false;
    loop {
        match run.step(meter) {
            Ok(true) => {}
            Ok(false) => break,
            Err(Stop::Broken(_)) => return Ok(None),
            Err(Stop::Limit(limit)) => return Err(limit),
        }
    }
    run.give_back(&mut results);
    Ok(Some(Head { values: [&call.values[..], &results].concat(), follows: None }))
}

/// In the callee's variables, if it has no others.
fn passed(condition: &Condition, numbers: &BTreeMap<usize, usize>) -> Option<Condition> {
    let mut is_passed = true;
    condition.walk(&mut |it| is_passed &= it.variable().is_none_or(|it| numbers.contains_key(&it)));
    is_passed.then(|| condition.substitute(&|it| Expr::Var(numbers[&it])))
}

/// The caller's clauses, as if each call were all that it did.
fn of_caller(
    procedures: &Procedures,
    own: &Contract,
    wanted: &Arc<CheckedProcedure>,
) -> Vec<Condition> {
    let (caller, mut all) = (&own.procedure.source, Vec::new());
    let mut commands: Vec<&Command> = caller.body.iter().collect();
    while let Some(command) = commands.pop() {
        commands.extend(command.blocks().flatten());
        if let Action::Call { callee, arguments, .. } = &command.action
            && matches!(procedures.called(callee), Called::Procedure(it, _) if Arc::ptr_eq(it, wanted))
        {
            let mut numbers = BTreeMap::new();
            for (at, place) in arguments.iter().enumerate() {
                if place.is_whole() && place.variable < caller.parameters {
                    numbers.insert(place.variable, at);
                    numbers.insert(caller.parameters + place.variable, arguments.len() + at);
                }
            }
            let clauses = own.requires.iter().chain(&own.ensures).flat_map(conjuncts);
            all.extend(clauses.filter_map(|it| passed(&it, &numbers)));
        }
    }
    all
}

/// What a theorem says of each run of the procedure.
fn of_script(script: &Script, wanted: &Arc<CheckedProcedure>) -> Vec<Condition> {
    let said = script.steps.iter().flat_map(|step| match step {
        Step::Given(condition) | Step::Show(condition) => conjuncts(condition),
        Step::Run { .. } => Vec::new(),
    });
    let (said, mut next, mut all) = (Vec::from_iter(said), script.parameters.len(), Vec::new());
    for step in &script.steps {
        let Step::Run { procedure, inputs, .. } = step else { continue };
        let (first, count) = (next, inputs.len());
        next += count;
        if !Arc::ptr_eq(procedure, wanted) {
            continue;
        }
        let mut numbers = BTreeMap::from_iter((0..count).map(|at| (first + at, count + at)));
        numbers.extend(inputs.iter().zip(0..).filter_map(|(it, at)| Some((it.variable()?, at))));
        all.extend(said.iter().filter_map(|it| passed(it, &numbers)));
        for (at, input) in inputs.iter().enumerate() {
            if let Item::Number(value) = input {
                let mut numbers = numbers.clone();
                numbers.insert(first + at, at);
                all.extend(passed(&Expr::Var(first + at).equals(value.clone()), &numbers));
            }
        }
    }
    all
}

/// What is claimed of a total that starts at 0, for the inner calls, in which it does not.
fn from_any_start(candidates: &[Condition], count: usize) -> Vec<Condition> {
    let general = candidates.iter().filter_map(|candidate| match candidate {
        Condition::Compare(Expr::Var(end), Relation::Eq, total) if *end >= count => {
            Some(Expr::Var(*end).equals(Expr::Var(end - count) + total.clone()))
        }
        _ => None,
    });
    general.collect()
}

/// Signs and orders at the start, and the relations between start and end that the runs suggest.
fn of_numbers(
    procedure: &CheckedProcedure,
    runs: &[Head],
    meter: &mut Meter,
) -> Result<Vec<Condition>, Limit> {
    let (count, types) = (procedure.source.parameters, &procedure.source.types);
    let size = |at: usize, offset: usize| match types[at].dimensions() {
        0 => Expr::Var(offset + at),
        _ => Expr::Length(Place::whole(offset + at)),
    };
    let mut columns = Vec::from_iter((0..count).map(|at| size(at, 0)));
    let mut tested = Vec::new();
    let mut commands: Vec<&Command> = procedure.source.body.iter().collect();
    while let Some(command) = commands.pop() {
        commands.extend(command.blocks().flatten());
        if let Action::If { entry, exit, .. } = &command.action {
            for test in [entry].into_iter().chain(exit) {
                each_comparison(&test.condition, &mut |a, b| tested.push([a.clone(), b.clone()]));
            }
        }
    }
    let (mut all, own) = (Vec::new(), BTreeMap::from_iter((0..count).map(|at| (at, at))));
    for (at, column) in columns.iter().enumerate() {
        let others = [Expr::constant(0)].into_iter().chain(columns[..at].iter().cloned());
        tested.extend(others.map(|other| [column.clone(), other]));
    }
    for [a, b] in tested {
        let orders = [Relation::Ge, Relation::Le, Relation::Gt, Relation::Lt];
        all.extend(orders.iter().filter_map(|&it| passed(&a.clone().compare(it, b.clone()), &own)));
    }
    let moves = |&at: &usize| procedure.changes[at] && !matches!(types[at].shape, Shape::Array(_));
    columns.extend((0..count).filter(moves).map(|at| size(at, count)));
    // The calls of one run lie on a curve, which some long equation always fits.
    let relations = numeric::relations(&columns, count, runs, meter)?;
    all.extend(relations.into_iter().filter(|relation| {
        let mut factors = 0;
        relation.walk(&mut |part| factors += usize::from(part.variable().is_some()));
        factors <= MAX_FACTORS
    }));
    Ok(all)
}

/// With all that a call cannot change read at its start.
fn with_constants_at_start(condition: &Condition, procedure: &CheckedProcedure) -> Condition {
    let (count, types) = (procedure.source.parameters, &procedure.source.types);
    let kept = |it: usize| it.checked_sub(count).filter(|&at| !procedure.changes[at]);
    let length = |part: &Expr| match part {
        Expr::Length(place) if place.is_whole() && place.variable >= count => {
            let at = place.variable - count;
            (types[at].shape != Shape::Stack).then(|| Expr::Length(Place::whole(at)))
        }
        _ => None,
    };
    condition.substitute(&|it| Expr::Var(kept(it).unwrap_or(it))).rewrite(&length)
}

fn is_trivial(condition: &Condition) -> bool {
    matches!(condition, Condition::Compare(a, _, b) if a == b)
}
