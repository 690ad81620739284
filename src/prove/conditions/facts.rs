//! A goal as it is built, and what it says of single variables.

use super::state::{Kind, Slot};
use crate::algebra::{Condition, Expr, Int, Operator, Place, Relation, integer};
use crate::limits::{Limit, Meter};
use crate::program::Type;
use crate::prove::logic::{Goal, Item};
use crate::source::Span;

/// Why there is no goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Limit(Limit),
    /// What stands at this place is outside the method, or its note does not fit it.
    Unsupported(Span, &'static str),
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Refusal {
        Refusal::Limit(limit)
    }
}

pub type Made<T = ()> = Result<T, Refusal>;

/// What an assertion is for. It has no part in the goal's meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason {
    /// Of the statement, the condition or the clause.
    pub span: Span,
    pub duty: Duty,
}

/// A `note` is the place of the loop's or the call's among all the notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Promise,
    /// What has been read has not changed since, or a variable is as it was. It fails only beside a promise.
    Unchanged,
    /// The invariant at this place in the note holds before the loop, or after a round.
    Entered {
        note: usize,
        invariant: usize,
    },
    Kept {
        note: usize,
        invariant: usize,
    },
    /// The measure is at least 0, or falls.
    Measure {
        note: usize,
    },
    /// An unrolled loop has so many rounds.
    Rounds {
        note: usize,
    },
    /// The callee's `requires` at this place.
    Requires {
        note: usize,
        clause: usize,
    },
    /// An `ensures`, or a part of a theorem's claim, by its place.
    Claim(usize),
}

pub struct Facts<'m> {
    pub goal: Goal,
    pub reasons: Vec<Reason>,
    /// For the assertions that are made next.
    pub span: Span,
    pub meter: &'m mut Meter,
}

impl Facts<'_> {
    pub fn refuse<T>(&self, why: &'static str) -> Made<T> {
        Err(Refusal::Unsupported(self.span, why))
    }

    pub fn fresh(&mut self, depth: usize) -> usize {
        self.goal.dimensions.push(depth);
        self.goal.dimensions.len() - 1
    }

    pub fn assume(&mut self, fact: Condition) {
        self.goal.items.push(Item::Assume(fact));
    }

    pub fn assert(&mut self, duty: Duty, claim: Condition) {
        self.reasons.push(Reason { span: self.span, duty });
        self.goal.items.push(Item::Assert(claim));
    }

    pub fn promise(&mut self, claims: impl IntoIterator<Item = Condition>) {
        claims.into_iter().for_each(|claim| self.assert(Duty::Promise, claim));
    }

    /// A constant or a variable with this value.
    pub fn name(&mut self, term: Expr) -> Expr {
        if matches!(term, Expr::Const(_) | Expr::Var(_)) {
            return term;
        }
        let name = Expr::Var(self.fresh(0));
        self.assume(name.clone().equals(term));
        name
    }

    /// A variable of which only its kind is known.
    pub fn declare(&mut self, kind: Kind) -> Slot {
        let now = self.fresh(kind.depth);
        self.describe(Slot { kind, now, shape: now })
    }

    /// A later value of a variable, of which only its kind and an array's lengths are known.
    pub fn renew(&mut self, slot: Slot) -> Slot {
        let now = self.fresh(slot.kind.depth);
        let slot = self.describe(slot.holding(Slot { now, shape: now, ..slot }));
        for depth in (0..slot.kind.depth).filter(|_| !slot.kind.is_stack) {
            let own = |at: &[Expr]| Expr::Length(Place { variable: now, indices: at.to_vec() });
            self.assume(slot.every(depth, |at| own(at).equals(slot.length(at))));
        }
        slot
    }

    fn describe(&mut self, slot: Slot) -> Slot {
        slot.kind.width.into_iter().for_each(|width| self.assume(holds_words(slot, width)));
        slot
    }

    /// The same for a number, with its value.
    pub fn assign(&mut self, slot: Slot, value: Expr) -> Slot {
        let slot = self.renew(slot);
        self.assume(slot.cell(&[]).equals(value));
        slot
    }

    /// Any value of a type.
    pub fn parameter(&mut self, holds: &Type) -> Slot {
        let slot = self.declare(Kind::of(holds));
        for depth in 1..slot.kind.depth {
            let first = slot.length(&vec![Expr::constant(0); depth]);
            self.assume(slot.every(depth, |at| slot.length(at).equals(first)));
        }
        stated_lengths(holds, slot).into_iter().for_each(|fact| self.assume(fact));
        slot
    }

    /// The same value as one of this type, which it must be.
    pub fn accept(&mut self, holds: &Type, slot: Slot) -> Made<Slot> {
        let kind = Kind::of(holds);
        if kind.depth != slot.kind.depth {
            return self.refuse("an argument has other dimensions than its parameter");
        }
        let narrower = kind.width.filter(|_| kind.width != slot.kind.width);
        self.promise(narrower.map(|width| holds_words(slot, width)));
        self.promise(stated_lengths(holds, slot));
        Ok(Slot { kind, ..slot })
    }

    pub fn assert_same_lengths(&mut self, duty: Duty, a: Slot, b: Slot) {
        for depth in (0..a.kind.depth).filter(|_| a.shape != b.shape) {
            self.assert(duty, a.every(depth, |at| a.length(at).equals(b.length(at))));
        }
    }

    pub fn assert_same(&mut self, duty: Duty, a: Slot, b: Slot) {
        if a.now != b.now {
            self.assert_same_lengths(duty, a, b);
            self.assert(duty, a.every(a.kind.depth, |at| a.cell(at).equals(b.cell(at))));
        }
    }
}

fn holds_words(slot: Slot, width: usize) -> Condition {
    slot.every(slot.kind.depth, |at| within(&slot.cell(at), size(width)))
}

fn stated_lengths(holds: &Type, slot: Slot) -> Vec<Condition> {
    let stated = |depth: usize| {
        let length = Expr::constant(holds.stated_length(depth)?);
        Some(slot.every(depth, |at| slot.length(at).equals(length)))
    };
    (0..holds.dimensions()).filter_map(stated).collect()
}

/// `0 ≤ value ∧ value < end`
pub fn within(value: &Expr, end: Expr) -> Condition {
    Expr::constant(0).compare(Relation::Le, value.clone())
        & value.clone().compare(Relation::Lt, end)
}

/// How many words there are of this width.
pub fn size(width: usize) -> Expr {
    Expr::Const(Int::ONE << width)
}

/// As a variable of this kind takes it.
pub fn wrapped(kind: Kind, value: Expr) -> Expr {
    match (kind.width, value) {
        (None, value) => value,
        (Some(width), Expr::Const(value)) => Expr::Const(integer::wrap(&value, width)),
        (Some(width), value) => Operator::Mod.of([value, size(width)]),
    }
}
