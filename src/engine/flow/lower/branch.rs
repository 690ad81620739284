//! Branches, and the joining of what each leaves.

use super::compare::Truth;
use super::context::{Dead, Lowered, Lowering};
use super::state::{Held, Num, Slot, State};
use crate::engine::flow::code::{Block, Op, Operand, Size, Statement, Test, Var};
use crate::engine::flow::reason::Interval;

/// The most operations that are done in vain so that there need be no branch.
const MAX_WASTED: usize = 3;

struct Arm<'a> {
    block: Block,
    /// None if no run gets to its end.
    state: Option<State<'a>>,
}

/// A variable that gets a value from each arm.
struct Joined(Var, [Operand; 2]);

impl<'a> Lowering<'a, '_> {
    /// Lowers each arm that can be taken. `arm` is told which it is.
    pub fn branch(
        &mut self,
        truth: Truth,
        arm: &mut dyn FnMut(&mut Self, bool) -> Lowered,
    ) -> Lowered {
        let test = match truth {
            Truth::Known(holds) => return arm(self, holds),
            Truth::Open(test, _) => test,
        };
        let before = self.state.clone();
        let then = self.arm(&truth, true, arm);
        let resume = before.resume.clone();
        self.state = before;
        let Some(then_state) = then.state else {
            self.leave_by(test, then.block);
            self.learn(&truth, false);
            return arm(self, false);
        };
        let otherwise = self.arm(&truth, false, arm);
        if let Some(state) = otherwise.state {
            self.join(test, [then.block, otherwise.block], [then_state, state]);
            self.state.resume = resume;
            return Ok(());
        }
        self.state = then_state;
        self.leave_by(!test, otherwise.block);
        self.learn(&truth, true);
        self.code.block.extend(then.block);
        Ok(())
    }

    pub fn when(&mut self, truth: Truth, then: &mut dyn FnMut(&mut Self) -> Lowered) -> Lowered {
        self.branch(truth, &mut |it, holds| if holds { then(it) } else { Ok(()) })
    }

    /// The value of the arm that is taken.
    pub fn choose(
        &mut self,
        truth: Truth,
        arm: &mut dyn FnMut(&mut Self, bool) -> Lowered<Num>,
    ) -> Lowered<Num> {
        let slot = self.temporary(None, Num::of(0));
        self.branch(truth, &mut |it, holds| arm(it, holds).map(|value| it.put(slot, value)))?;
        Ok(self.take(slot))
    }

    pub fn either(&mut self, truth: Truth, then: Num, otherwise: Num) -> Lowered<Num> {
        self.choose(truth, &mut |it, holds| Ok(it.settled(if holds { then } else { otherwise })))
    }

    pub fn temporary(&mut self, width: Option<usize>, value: Num) -> usize {
        self.state.slots.push(Slot::number(None, width, value));
        self.state.slots.len() - 1
    }

    /// The value of a temporary. It ends, with those after it.
    pub fn take(&mut self, slot: usize) -> Num {
        let value = self.state.slots[slot].numbers[0];
        self.state.slots.truncate(slot);
        value
    }

    fn arm(
        &mut self,
        truth: &Truth,
        holds: bool,
        lower: &mut dyn FnMut(&mut Self, bool) -> Lowered,
    ) -> Arm<'a> {
        let scope = self.code.enter();
        self.learn(truth, holds);
        let state = lower(self, holds).ok().map(|()| {
            let mut state = self.state.clone();
            for slot in &mut state.slots {
                slot.numbers[0].range = self.range(slot.numbers[0]);
            }
            state
        });
        Arm { block: self.code.leave(scope), state }
    }

    /// Emits a block that no run gets to the end of.
    fn leave_by(&mut self, test: Test, block: Block) {
        let statement = match &block[..] {
            // One that resumes inside the arm is right only if the arm is taken.
            [Statement::Exit(exit)]
                if exit.resume.positions.len() <= self.state.positions.len() =>
            {
                Statement::Check(!test, exit.clone())
            }
            _ => Statement::If(test, block, Vec::new()),
        };
        self.code.emit(statement);
    }

    fn join(&mut self, test: Test, mut blocks: [Block; 2], mut states: [State<'a>; 2]) {
        let is_shared = |held: &Held| {
            let has = |state: &State| state.held.iter().any(|other| other.is_same_as(held));
            states.iter().all(has)
        };
        let shared: Vec<Held> = states[0].held.iter().filter(|it| is_shared(it)).cloned().collect();
        let count = states[0].slots.len();
        let clashes = (0..count).filter(|&at| {
            let [a, b] = states.each_ref().map(|state| state.slots[at].numbers[0].range);
            !a.hull(b).fits()
        });
        let clashes: Vec<usize> = clashes.collect();
        for (block, state) in blocks.iter_mut().zip(&mut states) {
            let scope = self.code.enter();
            std::mem::swap(&mut self.state, state);
            self.release(|_, held| !shared.iter().any(|other| other.is_same_as(held)));
            // A temporary cannot have a sign after one arm and none after the other.
            for &slot in &clashes {
                let value = self.narrowed(self.state.slots[slot].numbers[0]);
                self.state.slots[slot].numbers[0] = value.unwrap_or_else(|Dead| Num::of(0));
            }
            std::mem::swap(&mut self.state, state);
            block.extend(self.code.leave(scope));
        }
        let [first, second] = states;
        self.state = first;
        let mut joined = Vec::new();
        for (at, other) in second.slots.iter().enumerate() {
            let own = &mut self.state.slots[at];
            own.magnitude.take_if(|own| {
                other.magnitude.as_ref().is_none_or(|other| other.operand != own.operand)
            });
            let values = [own.numbers[0], other.numbers[0]];
            let value = self.merged(values, other.own_width(), &mut joined);
            self.put(at, value);
        }
        for at in 0..self.state.held.len() {
            let own = self.state.held[at].clone();
            let other = second.held.iter().find(|other| other.is_same_as(&own));
            let other = other.expect("the cells that only one arm holds have been released");
            let width = self.lists[own.address.list.0].width;
            let value = self.merged([own.value, other.value], width, &mut joined);
            let stored = match own.is_pending() || other.is_pending() {
                true => own.stored.filter(|_| own.stored == other.stored),
                false => Some(value.operand),
            };
            self.state.held[at] = Held { value, stored, ..own };
        }
        self.emit_if(test, blocks, joined);
    }

    fn merged(&mut self, [a, b]: [Num; 2], width: Option<usize>, joined: &mut Vec<Joined>) -> Num {
        let (range, operands) = (a.range.hull(b.range), [a.operand, b.operand]);
        let mut operand = a.operand;
        if a.operand != b.operand {
            let known = joined.iter().find(|Joined(_, known)| *known == operands).map(|it| it.0);
            operand = Operand::Var(known.unwrap_or_else(|| {
                let var = match width.is_none() && Interval::SIGNED.contains(range) {
                    true => self.code.integer(),
                    false => self.code.variable(Size::of(width)),
                };
                joined.push(Joined(var, operands));
                var
            }));
        }
        if a.form == b.form {
            Num { operand, form: a.form, range }
        } else {
            self.number(operand, range)
        }
    }

    fn emit_if(&mut self, test: Test, mut blocks: [Block; 2], joined: Vec<Joined>) {
        let total = |statement: &Statement| match statement {
            Statement::Let(var, op) if op.is_total() => Some((*var, *op)),
            _ => None,
        };
        let all: Option<Vec<_>> = blocks.iter().flatten().map(total).collect();
        if let Some(all) = all.filter(|all| all.len() <= MAX_WASTED && joined.len() <= MAX_WASTED) {
            all.into_iter().for_each(|(var, op)| self.code.lift(var, op));
            for Joined(var, [then, otherwise]) in joined {
                self.code.define(var, Op::Select(test, then, otherwise));
            }
            return;
        }
        for (arm, block) in blocks.iter_mut().enumerate() {
            if !matches!(block.last(), Some(Statement::Exit(_))) {
                block.extend(joined.iter().map(|it| Statement::Assign(it.0, it.1[arm])));
            }
        }
        let [then, otherwise] = blocks;
        self.code.emit(Statement::If(test, then, otherwise));
    }
}

impl Held {
    /// Whether they are of one cell, whose address was computed before the branch.
    fn is_same_as(&self, other: &Held) -> bool {
        self.cell == other.cell && self.address == other.address
    }
}
