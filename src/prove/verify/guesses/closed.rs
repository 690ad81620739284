//! Guesses from what a round does: the cells that are as they were, and closed forms for the rest.

use super::Alternatives;
use super::forms::{
    ROUND, change, fold, for_all, has, index, mentions, reduced_as, replacing, tidy,
};
use super::progress::Progress;
use crate::algebra::{Condition, Expr, Fold, Operator, Place};
use crate::prove::conditions::LoopSite;

pub fn guesses(site: &LoopSite, progress: &Progress) -> Vec<Alternatives> {
    let mut all = Vec::new();
    for &(variable, slot) in site.changed.iter().map(|&at| &site.head.0[at]) {
        if slot.kind.depth > 0 {
            let indices = (0..slot.kind.depth).map(|it| Expr::Var(index(it))).collect();
            let cell = Place { variable, indices };
            all.push(untouched(progress, &cell, slot.kind.is_stack));
            for (place, value) in progress.cells(variable) {
                all.extend(written(progress, &cell, place, value));
                all.push(carried(progress, place));
            }
            all.push(awaited(progress, &cell));
        }
    }
    all.extend(
        progress.effect.0.iter().map(|(target, value)| accumulated(progress, target, value)),
    );
    all
}

/// At every cell of the array.
fn throughout(cell: &Place, body: Condition) -> Condition {
    (0..cell.indices.len()).rev().fold(body, |body, dimension| {
        let row = Place { indices: cell.indices[..dimension].to_vec(), ..*cell };
        for_all(index(dimension), Expr::constant(0), Expr::Length(row), &body)
    })
}

fn is_as_before(progress: &Progress, cell: Expr) -> Condition {
    progress.before(&cell).equals(cell)
}

fn untouched(progress: &Progress, cell: &Place, is_stack: bool) -> Alternatives {
    let same = is_as_before(progress, cell.read());
    let mut all = vec![throughout(cell, same.clone())];
    if is_stack {
        let length = progress.before(&Expr::Length(Place::whole(cell.variable)));
        all.push(for_all(index(0), Expr::constant(0), length, &same));
    }
    let written = progress.written(cell.variable, cell.indices.len(), &progress.done());
    if written != Condition::Const(true) {
        all.push(throughout(cell, written | same));
    }
    all
}

/// The cells that later rounds write. In a matrix they may share a row with those that are done.
fn awaited(progress: &Progress, cell: &Place) -> Alternatives {
    let count = progress.count.iter().filter(|_| cell.indices.len() > 1);
    let to_come =
        count.map(|it| progress.written(cell.variable, cell.indices.len(), &it.to_come()));
    to_come.map(|it| throughout(cell, it.implies(is_as_before(progress, cell.read())))).collect()
}

/// A value that each round hands on to the next, as in a rotation.
fn carried(progress: &Progress, place: &Place) -> Alternatives {
    let moves = place.indices.iter().any(|it| mentions(it, |part| progress.is_changing(part)));
    Vec::from_iter(moves.then(|| is_as_before(progress, place.read())))
}

/// The value in the round [`ROUND`]. What else changes is read as it was, or else as it is.
fn readings(progress: &Progress, target: &Expr, value: &Expr) -> Vec<Expr> {
    let (target, value) = (progress.in_round(target), progress.in_round(value));
    let mut all = vec![
        progress.before(&value),
        value.rewrite(&replacing(&target, &progress.before(&target))),
    ];
    all.dedup();
    all
}

/// For a cell that is another in each round.
fn written(progress: &Progress, cell: &Place, place: &Place, value: &Expr) -> Vec<Alternatives> {
    let (Some(count), target) = (&progress.count, progress.in_round(&place.read())) else {
        return Vec::new();
    };
    let values = readings(progress, &place.read(), value).into_iter();
    match progress.reaching(&place.indices, &progress.done()) {
        (is_done, Some(round)) => {
            let values = values.map(|it| tidy(&it.rewrite(&replacing(&Expr::Var(ROUND), &round))));
            let guess =
                |value| throughout(cell, is_done.clone().implies(cell.read().equals(value)));
            vec![values.map(guess).collect()]
        }
        _ if has(&target, ROUND) => {
            let [from, to] = count.done();
            let guess =
                |value| for_all(ROUND, from.clone(), to.clone(), &target.clone().equals(value));
            let mut all = vec![values.map(guess).collect()];
            if let [Some(from), Some(to)] = count.to_come() {
                all.push(vec![for_all(ROUND, from, to, &is_as_before(progress, target))]);
            }
            all
        }
        _ => Vec::new(),
    }
}

/// For a number, a length or a fixed cell that each round adds to, or multiplies.
fn accumulated(progress: &Progress, target: &Expr, value: &Expr) -> Alternatives {
    let Some(count) = progress.count.as_ref().filter(|it| it.now != *target) else {
        return Vec::new();
    };
    if matches!(target, Expr::Cell(_)) && has(&progress.in_round(target), ROUND) {
        return Vec::new();
    }
    let (start, rounds, [from, to]) =
        (progress.before(target), count.rounds_to(count.now.clone()), count.done());
    let mut all = Vec::new();
    for how in [Fold::Sum, Fold::Product] {
        let steps = change(how, value, target).filter(|step| !mentions(step, |it| it == target));
        for step in steps.iter().flat_map(|step| readings(progress, target, step)) {
            let total = match how {
                _ if has(&step, ROUND) => fold(how, ROUND, from.clone(), to.clone(), &step),
                Fold::Sum => step * rounds.clone(),
                Fold::Product => Operator::Power.of([step, rounds.clone()]),
            };
            let total =
                if how == Fold::Sum { start.clone() + total } else { start.clone() * total };
            all.push(target.clone().equals(reduced_as(value, total)));
        }
    }
    all
}
