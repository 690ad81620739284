//! One round of a loop, lowered on a plan of what holds at its start. The plan is checked at its
//! end, so that one that comes back unchanged holds of every round.

use super::context::{Dead, Leaving, Lowered, Lowering};
use super::state::{Address, Held, Num};
use crate::engine::flow::code::{Block, ListId, Operand, Size, Statement, Var};
use crate::engine::flow::reason::{Atom, Interval, Linear};

/// The most cells that a loop carries in variables.
const MAX_CARRIED_CELLS: usize = 32;

/// Lowers a round, given the counter.
pub type Body<'r, L> = &'r dyn Fn(&mut L, Num) -> Lowered;

pub struct Counter {
    pub atom: Atom,
    pub from: Num,
    pub to: Num,
    pub downwards: bool,
    /// What holds in every round.
    pub facts: Vec<Linear>,
    /// The most rounds that there can be.
    pub rounds: i128,
}

/// A number that the loop changes.
pub struct Carry {
    pub slot: usize,
    pub atom: Atom,
    pub start: Num,
    /// In any round.
    pub value: Num,
}

/// What all trials of a loop share.
pub struct Head {
    /// The first variable that is the loop's.
    pub first: Var,
    pub counter: Option<Counter>,
    pub carries: Vec<Carry>,
    /// The lists that it changes.
    pub lists: Vec<ListId>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Plan {
    /// Carries that are never negative.
    pub naturals: Vec<usize>,
    /// Carries, each with what one round adds to it.
    pub gains: Vec<(usize, Interval)>,
    /// Cells whose stores stay pending from one round to the next, each with its variable.
    pub cells: Vec<(Address, Var)>,
}

pub struct Round {
    pub block: Block,
    /// What of the plan is true of the next round too.
    pub kept: Plan,
    /// A plan that is worth a trial.
    pub proposed: Plan,
    /// What it loads from memory.
    pub loads: Vec<Address>,
    /// For a loop that is not counted.
    pub leaving: Option<Leaving>,
}

impl Head {
    /// What its atoms stand for in the first round.
    pub fn at_start(&self) -> Vec<(Atom, Linear)> {
        let start = |it: &Counter| if it.downwards { it.to.form.offset(-1) } else { it.from.form };
        let counter = self.counter.iter().map(|counter| (counter.atom, start(counter)));
        counter.chain(self.carries.iter().map(|carry| (carry.atom, carry.start.form))).collect()
    }

    /// Whether an address means something at the start of every round.
    fn knows(&self, address: &Address) -> bool {
        let own = self.at_start();
        let mut atoms = address.indices.iter().flat_map(Linear::atoms);
        atoms.all(|atom| atom.var() < self.first || own.iter().any(|(own, _)| *own == atom))
    }
}

impl Address {
    pub fn substituted(&self, values: &[(Atom, Linear)]) -> Option<Address> {
        let indices = self.indices.iter().map(|index| index.substituted(values));
        Some(Address { list: self.list, indices: indices.collect::<Option<_>>()? })
    }
}

impl Lowering<'_, '_> {
    /// What a plan says of the carries after any number of rounds.
    pub fn invariants(&self, head: &Head, plan: &Plan) -> Vec<Linear> {
        let mut facts: Vec<Linear> =
            plan.naturals.iter().map(|&at| head.carries[at].value.form).collect();
        for &(at, gain) in &plan.gains {
            let Carry { start, value, .. } = head.carries[at];
            let gained = value.form.minus(&start.form);
            facts.extend(gained.filter(|_| gain.low >= 0));
            facts.extend(gained.filter(|_| gain.high <= 0).map(Linear::negated));
            if let Some(counter) = &head.counter {
                let range = self.range(start) + gain * Interval::new(0, counter.rounds);
                let range = range.meet(value.range);
                facts.extend([
                    value.form.offset(-range.low),
                    value.form.negated().offset(range.high),
                ]);
            }
        }
        facts
    }

    /// It leaves the state as it was. The loop's stores that are pending are taken to be done.
    pub fn round(&mut self, head: &Head, plan: &Plan, body: Body<Self>) -> Round {
        let (before, scope, loads) =
            (self.state.clone(), self.code.enter(), std::mem::take(&mut self.loads));
        head.counter.iter().flat_map(|it| &it.facts).for_each(|&fact| self.code.facts.assume(fact));
        let facts = self.invariants(head, plan);
        facts.iter().for_each(|&fact| self.code.facts.assume(fact));
        let carried = head.carries.iter().map(|carry| (carry.slot, carry.atom)).collect();
        let leaving = head.counter.is_none().then_some(Leaving { carried, facts, is_left: false });
        let outer = std::mem::replace(&mut self.leaving, leaving);
        let (mut kept, mut proposed) = (plan.clone(), Plan::default());
        self.begin_round(head, &mut kept);
        let counter = head.counter.as_ref().map(|it| self.typed(Operand::Var(it.atom.var()), None));
        if body(self, counter.map_or(Num::of(0), |counter| self.settled(counter))).is_ok() {
            proposed = self.end_round(head, &mut kept);
        }
        self.state = before;
        let loads = std::mem::replace(&mut self.loads, loads);
        let leaving = std::mem::replace(&mut self.leaving, outer);
        Round { block: self.code.leave(scope), kept, proposed, loads, leaving }
    }

    fn begin_round(&mut self, head: &Head, plan: &mut Plan) {
        self.state.held.iter_mut().for_each(|held| held.stored = Some(held.value.operand));
        head.lists.iter().for_each(|&list| self.release_list(list));
        head.carries.iter().for_each(|carry| self.put(carry.slot, carry.value));
        plan.cells.retain(|(address, var)| {
            self.in_range(address).into_iter().flatten().for_each(|it| self.code.facts.assume(it));
            let is_apart =
                self.state.held.iter().all(|held| self.are_apart(&held.address, address));
            if is_apart {
                let (cell, value) = (self.cell(address), self.carried_cell(address, *var));
                self.state.held.push(Held { address: address.clone(), cell, value, stored: None });
            }
            is_apart
        });
    }

    pub fn carried_cell(&mut self, address: &Address, var: Var) -> Num {
        self.typed(Operand::Var(var), self.lists[address.list.0].width)
    }

    fn end_round(&mut self, head: &Head, plan: &mut Plan) -> Plan {
        let next: Vec<Num> =
            head.carries.iter().map(|it| self.state.slots[it.slot].numbers[0]).collect();
        let gains: Vec<_> =
            head.carries.iter().zip(&next).map(|(it, next)| self.gain(it, *next)).collect();
        plan.naturals.retain(|&at| self.is_natural(next[at]));
        plan.gains.retain(|&(at, gain)| gain.contains(gains[at]));
        let stepped =
            |it: &Counter| Linear::from(it.atom).offset(if it.downwards { -1 } else { 1 });
        let counter = head.counter.iter().map(|counter| (counter.atom, stepped(counter)));
        let carries = head.carries.iter().zip(&next).map(|(carry, next)| (carry.atom, next.form));
        let then: Vec<_> = counter.chain(carries).collect();
        let proposed = self.proposal(head, &gains, &then);
        let carries = head.carries.iter().zip(&next);
        let mut pairs: Vec<_> =
            carries.map(|(carry, next)| (carry.atom.var(), next.operand)).collect();
        plan.cells.retain(|(address, var)| {
            let held = address.substituted(&then).and_then(|next| self.holding(&next));
            held.map(|at| pairs.push((*var, self.state.held.remove(at).value.operand))).is_some()
        });
        self.flush(|_, _| true);
        self.code.assign(pairs);
        proposed
    }

    fn gain(&self, carry: &Carry, next: Num) -> Interval {
        let Some(gain) = next.form.minus(&carry.value.form) else { return Interval::ANY };
        let mut range = self.code.facts.range(&gain);
        if self.code.facts.proves(&gain) {
            range.low = range.low.max(0);
        } else if self.code.facts.proves(&gain.negated()) {
            range.high = range.high.min(0);
        }
        range
    }

    /// `then` says what the head's atoms stand for in the next round.
    fn proposal(&mut self, head: &Head, gains: &[Interval], then: &[(Atom, Linear)]) -> Plan {
        let mut plan = Plan::default();
        for (at, (carry, &gain)) in head.carries.iter().zip(gains).enumerate() {
            if carry.value.range.low < 0 {
                plan.naturals.push(at);
            }
            let is_bounded = head.counter.is_some() && gain.magnitude() <= 1 << 52;
            let Interval { low, high } = Interval::ANY;
            let direction = Interval::new(
                if gain.low >= 0 { 0 } else { low },
                if gain.high <= 0 { 0 } else { high },
            );
            if is_bounded || direction != Interval::ANY {
                plan.gains.push((at, if is_bounded { gain } else { direction }));
            }
            if is_bounded && carry.value.range == Interval::SIGNED {
                self.guess_no_overflow(carry.start, gain);
            }
        }
        for address in self.loads.clone() {
            let held = address.substituted(then).and_then(|next| self.holding(&next));
            if held.is_some_and(|at| self.state.held[at].is_pending())
                && head.knows(&address)
                && !self.lists[address.list.0].is_stack
                && head.lists.contains(&address.list)
                && plan.cells.len() < MAX_CARRIED_CELLS
                && plan.cells.iter().all(|(other, _)| *other != address)
            {
                let width = self.lists[address.list.0].width;
                let var = if width.is_some() {
                    self.code.variable(Size::of(width))
                } else {
                    self.code.integer()
                };
                plan.cells.push((address, var));
            }
        }
        plan
    }

    /// That a sum starts small enough, and that its rounds are few enough.
    fn guess_no_overflow(&mut self, start: Num, gain: Interval) {
        let Some(counter) = self.guesses.as_ref().map(|guesses| Linear::from(guesses.counter))
        else {
            return;
        };
        for (form, most) in [(counter, (1 << 60) / gain.magnitude().max(1)), (start.form, 1 << 60)]
        {
            self.guess(form.offset(most));
            self.guess(form.negated().offset(most));
        }
    }

    /// Leaves the innermost loop, which is not a counted one.
    pub fn leave(&mut self) -> Lowered {
        self.flush(|_, _| true);
        let mut leaving = self.leaving.take().expect("only a loop's own body leaves it");
        let value = |slot: usize| self.state.slots[slot].numbers[0];
        let now: Vec<_> =
            leaving.carried.iter().map(|&(slot, atom)| (atom, value(slot).form)).collect();
        leaving
            .facts
            .retain(|fact| fact.substituted(&now).is_some_and(|it| self.code.facts.proves(&it)));
        let pairs =
            leaving.carried.iter().map(|&(slot, atom)| (atom.var(), value(slot).operand)).collect();
        self.code.assign(pairs);
        self.code.emit(Statement::Break);
        self.leaving = Some(Leaving { is_left: true, ..leaving });
        Err(Dead)
    }
}
