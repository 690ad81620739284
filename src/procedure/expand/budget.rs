//! Keeps an expansion within the stated limits. After its first failure, nothing more is written.

use crate::limits::{Limit, MAX_ARITY, MAX_UNFOLDED_DEPTH, MAX_UNFOLDED_WORK, Meter};
use crate::program::TooLarge;
use crate::term::{Lack, Term};

/// The most constructors and wires that the unrolled rounds of one term may have in all.
const MAX_UNROLLED: usize = 1_000_000;

pub enum Failure {
    Lack(Lack),
    Limit(Limit),
}

pub struct Budget<'a> {
    meter: &'a mut Meter,
    /// Whether a loop over an array may be written out round by round.
    pub unrolls: bool,
    pub has_unrolled: bool,
    /// What has been counted against `MAX_UNROLLED`.
    pub unrolled: usize,
    work: usize,
    depth: usize,
    failure: Option<Failure>,
}

impl<'a> Budget<'a> {
    pub fn new(meter: &'a mut Meter, unrolls: bool) -> Budget<'a> {
        Budget {
            meter,
            unrolls,
            has_unrolled: false,
            unrolled: 0,
            work: 0,
            depth: 0,
            failure: None,
        }
    }

    pub fn outcome(self, term: Term) -> Result<Term, Failure> {
        self.failure.map_or(Ok(term), Err)
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn fail(&mut self, lack: Lack) {
        self.failure.get_or_insert(Failure::Lack(lack));
    }

    pub fn spend(&mut self, work: usize) {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_UNFOLDED_WORK {
            self.fail(Lack::TooLarge(format!("the unfolding limit of {MAX_UNFOLDED_WORK} steps")));
        } else if let Err(limit) = self.meter.spend(work as u64) {
            self.failure.get_or_insert(Failure::Limit(limit));
        }
    }

    /// Sets what the unrolled rounds have come to.
    pub fn unroll_to(&mut self, unrolled: usize) {
        (self.has_unrolled, self.unrolled) = (true, unrolled);
        if unrolled > MAX_UNROLLED {
            self.fail(Lack::TooLarge(format!("{MAX_UNROLLED} parts, when it is unrolled")));
        }
    }

    /// Whether the work may go on with this many wires.
    pub fn allows_wires(&mut self, wires: usize) -> bool {
        if wires > MAX_ARITY {
            self.fail(Lack::TooLarge(TooLarge::Arity.limit()));
        }
        self.spend(wires);
        !self.has_failed()
    }

    /// Goes one level down, if the work may go on. Then [`leave`](Budget::leave) must follow.
    pub fn enter(&mut self) -> bool {
        if self.depth >= MAX_UNFOLDED_DEPTH {
            let limit = format!("the unfolding limit of {MAX_UNFOLDED_DEPTH} levels");
            self.fail(Lack::TooLarge(limit));
        }
        self.depth += usize::from(!self.has_failed());
        !self.has_failed()
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// The term, or an empty one after a failure.
    pub fn admit(&mut self, term: Term) -> Term {
        let checked = TooLarge::check(term).map_err(|past| self.fail(Lack::TooLarge(past.limit())));
        checked.ok().filter(|_| !self.has_failed()).unwrap_or_else(|| Term::id(0))
    }
}
