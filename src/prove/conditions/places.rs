//! A statement finds its places, takes their values, and puts others back.
//!
//! Coq's `exec` looks at the indices and the operands again afterwards, so that is asserted too
//! wherever they are not the very same terms.

use super::facts::{Duty, Facts};
use super::promises::{Reading, apart, in_range, same_indices};
use super::state::{Kind, Slot, State};
use crate::algebra::{Expr, Place};

/// The places of a statement, with indices of the logic.
pub struct Located {
    pub all: Vec<Place>,
    /// Those that no index or operand may read.
    pub changed: Vec<Place>,
}

impl Located {
    pub fn assert_apart(&self, facts: &mut Facts) {
        for (at, place) in self.all.iter().enumerate() {
            facts.promise(apart(place, &self.all[at + 1..]));
        }
    }
}

impl Facts<'_> {
    pub fn names(&mut self, state: &State, exprs: &[Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.name(state.expr(expr))).collect()
    }

    /// Names for the values of some expressions.
    pub fn evaluate(&mut self, state: &State, changed: &[Place], exprs: &[Expr]) -> Vec<Expr> {
        let names = self.names(state, exprs);
        self.promise(Reading { state, changed }.exprs(exprs));
        names
    }

    /// That they have the same values in a later state.
    pub fn evaluate_again(
        &mut self,
        states: [&State; 2],
        changed: &[Place],
        exprs: &[Expr],
        names: &[Expr],
    ) {
        let [before, after] = states.map(|state| Reading { state, changed }.exprs(exprs));
        if before != after {
            after.into_iter().for_each(|promise| self.assert(Duty::Unchanged, promise));
        }
        for (expr, name) in exprs.iter().zip(names) {
            let [before, after] = states.map(|state| state.expr(expr));
            if before != after {
                self.assert(Duty::Unchanged, after.equals(name.clone()));
            }
        }
    }

    /// `changing` has the positions of those that the statement may change.
    pub fn locate(&mut self, state: &State, places: &[&Place], changing: &[usize]) -> Located {
        let found =
            |place: &&Place| Place { indices: self.names(state, &place.indices), ..**place };
        let all: Vec<Place> = places.iter().map(found).collect();
        let changed: Vec<Place> = changing.iter().map(|&at| all[at].clone()).collect();
        for place in places {
            self.promise(Reading { state, changed: &changed }.exprs(&place.indices));
        }
        Located { all, changed }
    }

    pub fn locate_again(&mut self, states: [&State; 2], places: &[&Place], located: &Located) {
        for (place, found) in places.iter().zip(&located.all) {
            self.evaluate_again(states, &located.changed, &place.indices, &found.indices);
        }
    }

    /// The value at each place.
    pub fn take(&mut self, state: &State, located: &Located) -> Vec<Slot> {
        let take = |Place { variable, indices }: &Place| {
            let whole = state.get(*variable);
            if indices.is_empty() {
                return whole;
            }
            self.promise(in_range(whole, indices));
            let cell = self.declare(Kind { width: whole.kind.width, ..Kind::INTEGER });
            self.assume(cell.cell(&[]).equals(whole.cell(indices)));
            cell
        };
        located.all.iter().map(take).collect()
    }

    /// The state with new values where the old were taken, from the last place to the first.
    pub fn put_back(
        &mut self,
        before: &State,
        located: &Located,
        [old, new]: [&[Slot]; 2],
    ) -> State {
        let mut state = before.clone();
        for ((Place { variable, indices }, old), new) in located.all.iter().zip(old).zip(new).rev()
        {
            let whole = state.get(*variable);
            if indices.is_empty() {
                state.set(*variable, *new);
            } else if new.now != old.now || whole.now != before.get(*variable).now {
                let next = self.renew(whole);
                self.assume(next.every(next.kind.depth, |at| {
                    let value =
                        Expr::choose(same_indices(at, indices), new.cell(&[]), whole.cell(at));
                    next.cell(at).equals(value)
                }));
                state.set(*variable, next);
            }
        }
        state
    }
}
