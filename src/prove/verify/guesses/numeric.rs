//! Guesses about numbers and lengths: the relations that the samples suggest, and measures.

use std::collections::BTreeSet;

use super::Alternatives;
use super::forms::{each_comparison, tidy};
use super::progress::Progress;
use super::samples::Head;
use crate::algebra::{
    Condition, Evaluator, Expr, Int, Lenient, Operator, Place, Poly, Relation, Var, integer,
};
use crate::limits::{Limit, Meter};
use crate::program::{Action, Command, Procedure};
use crate::prove::conditions::LoopSite;
use crate::prove::search::{self, Guess};
use crate::prove::verify::site::calls_itself;

/// More numbers than this have too many possible relations.
const MAX_COLUMNS: usize = 12;

/// Fewer rows fit too much by chance.
const MIN_ROWS: usize = 8;

/// A bound with a larger coefficient is likely to be that of the samples alone.
const MAX_COEFFICIENT: u8 = 2;

pub fn guesses(
    site: &LoopSite,
    progress: &Progress,
    heads: &[Head],
    meter: &mut Meter,
) -> Result<Vec<Alternatives>, Limit> {
    let (moving, mut columns) = numbers(site, progress);
    columns
        .extend(progress.count.iter().filter(|_| site.counter.is_some()).map(|it| it.now.clone()));
    columns.extend(moving.iter().map(|it| progress.before(it)));
    let first = columns.len();
    columns.extend(moving.iter().cloned());
    let signs = moving.iter().map(|it| {
        let compared = [Relation::Eq, Relation::Ge, Relation::Le];
        compared.map(|relation| it.clone().compare(relation, progress.before(it))).to_vec()
    });
    let mut all: Vec<Alternatives> = signs.collect();
    all.extend(relations(&columns, first, heads, meter)?.into_iter().map(|it| vec![it]));
    Ok(all)
}

/// Equations and bounds between the columns. Each mentions one from `first` on.
pub fn relations(
    columns: &[Expr],
    first: usize,
    heads: &[Head],
    meter: &mut Meter,
) -> Result<Vec<Condition>, Limit> {
    let mut all = Vec::new();
    if first == columns.len() || columns.len() > MAX_COLUMNS {
        return Ok(all);
    }
    let mut rows = BTreeSet::new();
    for head in heads {
        let mut evaluator = Evaluator::new(Lenient(&head.values[..]), meter);
        let row: Vec<Int> =
            columns.iter().map(|it| evaluator.value(it)).collect::<Result<_, _>>()?;
        rows.extend(row.iter().map(|it| i32::try_from(it).ok()).collect::<Option<Vec<_>>>());
    }
    if rows.len() < MIN_ROWS {
        return Ok(all);
    }
    meter.spend(1_000 * rows.len() as u64)?;
    for Guess { side, relation } in search::guesses(&Vec::from_iter(rows), first as Var) {
        let most = if relation == Relation::Eq { u8::MAX } else { MAX_COEFFICIENT };
        if side.terms().iter().all(|term| integer::abs(&term.1) <= most.into()) {
            all.push(written(&side, columns).compare(relation, Expr::constant(0)));
        }
    }
    Ok(all)
}

fn written(poly: &Poly, columns: &[Expr]) -> Expr {
    let terms = poly.terms().iter().map(|(monomial, factor)| {
        let powers = monomial.powers().iter();
        let factors =
            powers.flat_map(|&(var, power)| vec![columns[var as usize].clone(); power as usize]);
        factors.fold(Expr::Const(factor.clone()), |product, it| product * it)
    });
    terms.reduce(|a, b| a + b).unwrap_or(Expr::constant(0))
}

/// The numbers and lengths that the loop names: those that it may change, and the others.
fn numbers(site: &LoopSite, progress: &Progress) -> (Vec<Expr>, Vec<Expr>) {
    let named = site.command.mentioned().into_iter().filter_map(|variable| {
        let kind = site.head.find(variable)?.kind;
        match kind.depth {
            0 if kind.width.is_some() && site.counter.is_some() => None,
            0 => Some(Expr::Var(variable)),
            _ => Some(Expr::Length(Place::whole(variable))),
        }
    });
    named.partition(|it| progress.is_changing(it))
}

/// For a `from` loop.
pub fn measures(site: &LoopSite, progress: &Progress) -> Vec<Expr> {
    let Action::From { entry, exit, .. } = &site.command.action else { return Vec::new() };
    let (mut all, (moving, steady)) = (Vec::new(), numbers(site, progress));
    let last = if site.backwards { entry } else { exit };
    each_comparison(&last.condition, &mut |a, b| all.extend(distances(a, b)));
    let sizes = Vec::from_iter(all.iter().step_by(2).map(|it| Operator::Abs.of([it.clone()])));
    all.extend(moving.iter().cloned());
    all.extend(moving.iter().flat_map(|it| steady.iter().flat_map(|other| distances(it, other))));
    all.extend(moving.iter().cloned().reduce(|a, b| a + b));
    [all, sizes].concat()
}

fn distances(a: &Expr, b: &Expr) -> [Expr; 2] {
    [a.clone() - b.clone(), b.clone() - a.clone()].map(|it| tidy(&it))
}

/// The hint, and then those that the conditions and the parameters suggest.
pub fn measures_of_recursion(procedure: &Procedure, backwards: bool) -> Vec<Expr> {
    if !calls_itself(&procedure.body) {
        return Vec::new();
    }
    let mut all = Vec::from_iter(procedure.contract.decreases.iter().map(|it| it.value.clone()));
    let mut commands: Vec<&Command> = procedure.body.iter().collect();
    while let Some(command) = commands.pop() {
        commands.extend(command.blocks().flatten());
        if let Action::If { entry, exit, .. } = &command.action {
            let test = exit.as_ref().filter(|_| backwards).unwrap_or(entry);
            each_comparison(&test.condition, &mut |a, b| {
                let [up, down] = distances(a, b);
                all.extend([up.clone(), down, Operator::Abs.of([up])]);
            });
        }
    }
    all.extend((0..procedure.parameters).map(|it| match procedure.types[it].dimensions() {
        0 => Expr::Var(it),
        _ => Expr::Length(Place::whole(it)),
    }));
    let mut distinct = Vec::new();
    for measure in all {
        let is_local = |it: &Expr| it.variable().is_some_and(|it| it >= procedure.parameters);
        if !super::forms::mentions(&measure, is_local) && !distinct.contains(&measure) {
            distinct.push(measure);
        }
    }
    distinct
}
