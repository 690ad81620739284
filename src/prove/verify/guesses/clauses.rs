//! Guesses from the contract: a clause as it stands, or for the part that the loop has done.

use super::Alternatives;
use super::forms::{Linear, for_all, index, plus, replacing, tidy};
use super::progress::{Count, Progress};
use crate::algebra::{Condition, Expr, Int, Quantifier, Range};
use crate::program::{Action, Command, Test};
use crate::prove::conditions::LoopSite;
use crate::prove::verify::site::conjuncts;

pub fn guesses(site: &LoopSite, progress: &Progress) -> Vec<Alternatives> {
    let (contract, read) = (&site.procedure.contract, progress.times.of_written(site.procedure));
    let parts = |clauses: &mut dyn Iterator<Item = &Test>| {
        let mut all: Vec<_> =
            clauses.flat_map(|it| conjuncts(&it.condition.substitute(&read))).collect();
        all.retain(|clause| {
            let mut changes = matches!(clause, Condition::Lists(..));
            clause.walk(&mut |part| changes |= progress.is_changing(part));
            changes
        });
        all
    };
    let mut said = Vec::from_iter(&contract.requires);
    gather(&site.procedure.body, site.command, &mut said);
    let ensured =
        parts(&mut contract.ensures.iter()).into_iter().map(|it| so_far(site, progress, &it));
    ensured.chain(parts(&mut said.into_iter()).into_iter().map(|it| vec![it])).collect()
}

/// The assertions of a block, and the invariants of its other loops.
fn gather<'a>(block: &'a [Command], own: &Command, said: &mut Vec<&'a Test>) {
    for command in block {
        match &command.action {
            Action::Assert(test, _) => said.push(test),
            Action::Loop { hints, .. }
            | Action::Range { hints, .. }
            | Action::From { hints, .. }
                if !std::ptr::eq(command, own) =>
            {
                said.extend(&hints.invariants)
            }
            _ => {}
        }
        command.blocks().for_each(|inner| gather(inner, own, said));
    }
}

fn so_far(site: &LoopSite, progress: &Progress, clause: &Condition) -> Alternatives {
    let mut all = vec![clause.clone()];
    let Some(count) = &progress.count else { return all };
    let (mut ranges, mut body) = (Vec::new(), clause.clone());
    while let Condition::Quantified(Quantifier::All, range, inner) = body {
        body = inner.at(&Expr::Var(index(ranges.len())));
        ranges.push(*range);
    }
    let close = |ranges: &[Range], body: Condition| {
        let ranges = ranges.iter().cloned().enumerate();
        ranges.rfold(body, |body, (at, range)| for_all(index(at), range.from, range.to, &body))
    };
    let lists = site.changed.iter().map(|&at| site.head.0[at]);
    let mut lists: Vec<_> =
        lists.map(|(it, slot)| (it, slot.kind.depth.min(ranges.len()))).collect();
    lists.retain(|&(list, dimensions)| {
        let mut is_read = false;
        body.walk(&mut |part| is_read |= part.variable() == Some(list));
        is_read && dimensions > 0
    });
    for &(list, dimensions) in &lists {
        let to_come = progress.written(list, dimensions, &count.to_come());
        if to_come != Condition::Const(true) {
            all.push(close(&ranges, to_come | body.clone()));
        }
    }
    if ranges.is_empty() {
        all.extend(with_sums_cut(count, clause));
    }
    all.extend(with_end_reached(count, clause));
    if let (Action::Loop { .. }, Some(end), true) =
        (&site.command.action, &count.end, site.backwards)
    {
        // Each round undoes one, so the run forwards had got as far as there are rounds left.
        let (now, start) = (end.clone() - count.now.clone(), count.start.clone());
        all.extend(with_end_reached(
            &Count { now, start, end: Some(end.clone()), ..*count },
            clause,
        ));
    }
    for cut in ranges.iter().take(1).flat_map(|range| cuts(count).map(|cut| cut(range))) {
        all.push(close(&[&[cut], &ranges[1..]].concat(), body.clone()));
    }
    for &(list, dimensions) in &lists {
        all.push(close(
            &ranges,
            progress.written(list, dimensions, &progress.done()).implies(body.clone()),
        ));
    }
    all
}

/// Ways to cut a range off near the counter, those that leave most first.
fn cuts(count: &Count) -> [impl Fn(&Range) -> Range; 3] {
    [1, 0, -1].map(|beyond| {
        move |range: &Range| match count.downwards {
            true => Range { from: plus(&count.now, -beyond), ..range.clone() },
            false => Range { to: plus(&count.now, beyond), ..range.clone() },
        }
    })
}

fn with_sums_cut(count: &Count, clause: &Condition) -> [Condition; 3] {
    cuts(count).map(|cut| {
        clause.rewrite(&|part| match part {
            Expr::Fold(fold, range, body) => {
                Some(Expr::Fold(*fold, cut(range).into(), body.clone()))
            }
            _ => None,
        })
    })
}

/// As if the loop ended here: a term of its end gets the value that would make it so. A `from` loop
/// may be counting up to any number in the clause.
fn with_end_reached(count: &Count, clause: &Condition) -> Vec<Condition> {
    let Some(end) = &count.end else {
        let mut numbers = Vec::new();
        clause.walk(&mut |part| {
            if matches!(part, Expr::Var(_) | Expr::Length(_))
                && part.is_closed()
                && !numbers.contains(part)
            {
                numbers.push(part.clone());
            }
        });
        let values = [count.now.clone(), count.rounds_to(count.now.clone())];
        let pairs = numbers.iter().flat_map(|number| values.iter().map(move |it| (number, it)));
        return pairs.map(|(number, value)| with_number(clause, number, value)).collect();
    };
    let terms = Linear::of(end).terms.into_iter().filter(|term| term.1 == Int::ONE);
    let solved = terms.map(|(term, _)| {
        with_number(clause, &term, &tidy(&(count.now.clone() - end.clone() + term.clone())))
    });
    solved.collect()
}

fn with_number(clause: &Condition, number: &Expr, value: &Expr) -> Condition {
    clause.rewrite(&replacing(number, value))
}
