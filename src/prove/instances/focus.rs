//! The facts that are likeliest to matter.
//!
//! Variables are numbered as they are made, so a fact is mostly about its newest one. Those about
//! what the claim is not made from, such as another loop's counter, lead a search astray.

use rustc_hash::FxHashSet;

use crate::algebra::{Condition, Expr};
use crate::prove::logic::Sequent;

/// Their positions, unless they are all the facts.
pub fn focused(sequent: &Sequent) -> Option<Vec<usize>> {
    let facts: Vec<(Vec<usize>, bool)> = sequent.facts.iter().map(survey).collect();
    let mut wanted: FxHashSet<usize> = survey(&sequent.claim).0.into_iter().collect();
    let mut order: Vec<usize> = (0..facts.len()).collect();
    order.sort_by_key(|&at| std::cmp::Reverse(facts[at].0.iter().max()));
    let mut kept = Vec::new();
    for at in order {
        let (variables, is_simple) = &facts[at];
        let is_wanted = variables.iter().max().is_none_or(|newest| wanted.contains(newest));
        if is_wanted {
            wanted.extend(variables);
        }
        kept.extend((is_wanted || *is_simple).then_some(at));
    }
    kept.sort_unstable();
    (kept.len() < facts.len()).then_some(kept)
}

/// Its variables, and whether it only compares sums of numbers, cells and lengths.
fn survey(fact: &Condition) -> (Vec<usize>, bool) {
    let (mut variables, mut is_simple) = (Vec::new(), true);
    fact.walk(&mut |expr| {
        variables.extend(expr.variable());
        is_simple &= !matches!(expr, Expr::Apply(..) | Expr::Bound(_) | Expr::Fold(..));
    });
    (variables, is_simple)
}
