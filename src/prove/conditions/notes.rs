//! What is said of each loop and each call, in the order in which they are met. A wrong note gives
//! a goal that is not valid, or none.

use std::sync::Arc;

use super::contract::Contract;
use super::state::State;
use crate::algebra::{Condition, Expr, Relation};
use crate::program::{CheckedProcedure, Command, Procedure};

#[derive(Clone, Debug)]
pub enum Note {
    Invariants(Invariants),
    /// The loop has exactly so many rounds. For `from`, those of its `loop` block.
    Unroll(usize),
    /// The callee's statements stand for the call.
    Inline,
    /// The callee's contract for that direction stands for the call. One backwards that has none is
    /// inlined, and the contract for forwards then relates its results to its arguments.
    Contract,
}

/// They speak of the [head](LoopSite::head) of the loop and of any earlier variable of the logic.
#[derive(Clone, Debug)]
pub struct Invariants {
    /// The places in the state of the variables that a round may change, in rising order.
    pub changed: Vec<usize>,
    /// They hold whenever the loop is about to test whether it goes on.
    pub conditions: Vec<Condition>,
    /// If it goes on, this is at least 0 and then falls.
    pub measure: Expr,
}

pub trait Annotator {
    /// [`Note::Invariants`], best made from [`LoopSite::invariants`], or [`Note::Unroll`].
    fn of_loop(&mut self, site: &LoopSite) -> Note;

    /// [`Note::Inline`] or [`Note::Contract`].
    fn of_call(&mut self, site: &CallSite) -> Note;
}

/// A `from` loop is met after its first block has run once. A `for e` is met once each way.
pub struct LoopSite<'a> {
    /// The place that its note will have.
    pub note: usize,
    pub procedure: &'a Procedure,
    pub command: &'a Command,
    /// Whether its blocks run backwards.
    pub backwards: bool,
    /// The parameters as the procedure was entered.
    pub at_entry: &'a State,
    pub before: &'a State,
    /// Before any round: `before`, with the next free variables of the logic for what is `changed`.
    pub head: &'a State,
    pub changed: &'a [usize],
    pub counter: Option<&'a Counter>,
}

/// A counted loop has one more variable, the last of its states. It goes from one end of the range
/// to the other, and is named as the index of a `for … in`. A `repeat` counts up from 0.
#[derive(Clone, Debug)]
pub struct Counter {
    /// Constants or variables.
    pub from: Expr,
    pub to: Expr,
    pub downwards: bool,
}

pub struct CallSite<'a> {
    pub note: usize,
    pub callee: &'a Arc<CheckedProcedure>,
    pub backwards: bool,
    /// The contract that [`Note::Contract`] would use, if it is a helper or the one being proved.
    pub given: Option<&'a Contract>,
    /// Whether it is the one being proved.
    pub is_own: bool,
}

impl LoopSite<'_> {
    /// Those that every such loop has: a counter's bounds, and its distance from the end. A `from`
    /// loop has no condition, and a measure that never falls.
    pub fn invariants(&self) -> Invariants {
        let (changed, last) = (self.changed.to_vec(), self.head.slots().last());
        let Some((Counter { from, to, downwards }, index)) = self.counter.cloned().zip(last) else {
            return Invariants { changed, conditions: Vec::new(), measure: Expr::constant(0) };
        };
        let at_most = |a: &Expr, b: &Expr| a.clone().compare(Relation::Le, b.clone());
        let index = index.cell(&[]);
        let (above, below) = (at_most(&from, &index), at_most(&index, &to));
        let (conditions, measure) = match downwards {
            false => (vec![above, below | index.clone().equals(from)], to - index),
            true => (vec![below, above | index.clone().equals(to)], index - from),
        };
        Invariants { changed, conditions, measure }
    }
}

/// Gives the notes of an earlier run again.
pub struct Replay<'a>(pub &'a [Note]);

impl Annotator for Replay<'_> {
    fn of_loop(&mut self, site: &LoopSite) -> Note {
        self.0.get(site.note).cloned().unwrap_or(Note::Inline)
    }

    fn of_call(&mut self, site: &CallSite) -> Note {
        self.0.get(site.note).cloned().unwrap_or(Note::Unroll(0))
    }
}
