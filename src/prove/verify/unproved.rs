//! Where a proof stops, in the program's own terms.

use std::collections::BTreeMap;

use crate::algebra::{Expr, Int, Place};
use crate::limits::Meter;
use crate::prove::instances::Sketch;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Unproved {
    /// What the claim needs, and then any hint that was dropped on the way.
    pub gaps: Vec<Gap>,
}

#[derive(Clone, Debug)]
pub struct Gap {
    pub span: Span,
    /// What is wrong with that which stands there.
    pub what: String,
    /// The loop whose invariants were too weak, or whose round lost a hint.
    pub in_loop: Option<Span>,
    /// Values that nothing known rules out: at the head of that loop, or else at entry.
    pub state: Vec<(String, Int)>,
}

/// The values of the variables of the logic that have a name, and of their cells and lengths.
pub fn named(sketch: &Sketch, names: &BTreeMap<usize, String>) -> Vec<(String, Int)> {
    let value = |index: &Expr| {
        let known = |part: &Expr| sketch.iter().find(|it| it.0 == *part).map(|it| it.1.clone());
        let (closed, mut is_known) = (index.rewrite(&|part| known(part).map(Expr::Const)), true);
        closed.walk(&mut |part| is_known &= part.variable().is_none());
        is_known.then(|| closed.eval(&[], &mut Meter::default().with_budget(1_000)).ok())?
    };
    let place = |Place { variable, indices }: &Place| {
        let shown = |index| value(index).filter(|it| *it >= Int::ZERO).map(|it| format!("[{it}]"));
        let indices = indices.iter().map(shown);
        Some(names.get(variable)?.clone() + &indices.collect::<Option<String>>()?)
    };
    let shown = sketch.iter().filter_map(|(expr, number)| {
        let key = match expr {
            Expr::Var(variable) => (0, names.get(variable)?.clone()),
            Expr::Length(list) => (1, format!("len {}", place(list)?)),
            Expr::Cell(cell) => (2, place(cell)?),
            _ => return None,
        };
        Some((key, number.clone()))
    });
    let shown = BTreeMap::from_iter(shown);
    let repeats_a_length = |name: &str, number: &Int| {
        let list = name.strip_prefix("len old(").and_then(|rest| rest.strip_suffix(')'));
        list.is_some_and(|list| shown.get(&(1, format!("len {list}"))) == Some(number))
    };
    let telling = shown.iter().filter(|((_, name), number)| !repeats_a_length(name, number));
    telling.map(|((_, name), number)| (name.clone(), number.clone())).collect()
}
