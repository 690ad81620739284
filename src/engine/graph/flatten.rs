//! Flattens a loop's body into one graph, in which ancillae and uncomputation have cancelled.
//!
//! Calls are inlined, and a branch computes all its arms and selects. A loop first assumes that no
//! register changes, and then carries those that turn out to, until the assumption holds.

use std::collections::BTreeSet;
use std::mem;

use rustc_hash::FxHashMap;

use super::{Graph, Value};
use crate::algebra::bounded;
use crate::algebra::{Fraction, Int, Var};
use crate::engine::arithmetic::saturate;
use crate::engine::form::{Call, Op, Reg, RegisterForm, RoutineId};

/// The most operations to walk through, and the most nodes to make.
const MAX_OPS: usize = 1 << 18;
const MAX_NODES: usize = 1 << 17;

/// An inner loop with a constant count up to this is written out.
const MAX_UNROLLED_COUNT: u64 = 8;

/// The most loops within each other.
const MAX_NESTING: usize = 8;

pub struct Flow {
    pub graph: Graph,
    /// Each register at the start: an input of scope 0, or the constant 0.
    pub inputs: Vec<Value>,
    pub cycle: Cycle,
    /// The sites of the inner loops.
    #[cfg_attr(
        not(feature = "native"),
        expect(dead_code, reason = "only native code runs inner loops")
    )]
    pub enclosed: Vec<usize>,
}

/// One round of a loop. Its nodes are those of its scope.
pub struct Cycle {
    pub scope: usize,
    pub carried: Vec<Carried>,
    /// Each with the number of nodes that were made before it.
    pub effects: Vec<(usize, Effect)>,
}

/// A register that a loop changes.
pub struct Carried {
    pub reg: Reg,
    pub first: Value,
    /// The input that stands for it at the start of a round.
    pub current: Value,
    pub next: Value,
}

pub enum Effect {
    /// Hands the round to the interpreter if this is 1.
    LeaveIf(Value),
    /// `results` are the inputs that stand for the carried registers afterwards.
    #[cfg_attr(
        not(feature = "native"),
        expect(dead_code, reason = "only native code runs inner loops")
    )]
    Loop { count: Value, cycle: Cycle, results: Vec<Value> },
}

/// Flattens so many rounds as one, where the registers marked in `zeros` start at 0. Fails if the
/// body is too large.
pub fn flatten(form: &RegisterForm, body: RoutineId, zeros: &[bool], rounds: u64) -> Option<Flow> {
    let mut graph = Graph::default();
    let mut inputs: Vec<Value> =
        zeros.iter().map(|&zero| if zero { graph.constant(0) } else { graph.input(0) }).collect();
    let place = Place { scope: 0, depth: 0, reached: graph.constant(1), effects: Vec::new() };
    let mut flattener = Flattener {
        form,
        graph,
        place,
        scopes: 0,
        ops: 0,
        undone: FxHashMap::default(),
        enclosed: BTreeSet::new(),
    };
    let mut cycle = flattener.cycle(body, &inputs, rounds)?;
    // A register that changes may start at anything.
    for carried in cycle.carried.iter_mut().filter(|carried| zeros[carried.reg]) {
        carried.first = flattener.graph.input(0);
        inputs[carried.reg] = carried.first;
    }
    Some(Flow {
        graph: flattener.graph,
        inputs,
        cycle,
        enclosed: flattener.enclosed.into_iter().collect(),
    })
}

struct Flattener<'a> {
    form: &'a RegisterForm,
    graph: Graph,
    place: Place,
    scopes: usize,
    ops: usize,
    enclosed: BTreeSet<usize>,
    /// What a loop on this count gives from these values, known from its inverse.
    undone: FxHashMap<(RoutineId, Value, Vec<Value>), Vec<Value>>,
}

/// The round that is being flattened.
struct Place {
    scope: usize,
    depth: usize,
    /// 1 where the branches around the current operation are taken.
    reached: Value,
    effects: Vec<(usize, Effect)>,
}

impl Flattener<'_> {
    fn cycle(&mut self, body: RoutineId, first: &[Value], rounds: u64) -> Option<Cycle> {
        let mut changes = vec![false; first.len()];
        while self.place.depth < MAX_NESTING {
            self.scopes += 1;
            let (scope, depth, reached) =
                (self.scopes, self.place.depth + 1, self.graph.constant(1));
            let start = |reg: Reg| if changes[reg] { self.graph.input(scope) } else { first[reg] };
            let current: Vec<Value> = Reg::all(first.len()).map(start).collect();
            let mut next = current.clone();
            let outside =
                mem::replace(&mut self.place, Place { scope, depth, reached, effects: Vec::new() });
            (0..rounds).try_for_each(|_| self.enter(body, &mut next))?;
            let effects = mem::replace(&mut self.place, outside).effects;
            self.graph.leave_scope(scope);
            self.undone.clear();
            let surprises: Vec<Reg> = Reg::all(first.len())
                .filter(|&reg| !changes[reg] && next[reg] != first[reg])
                .collect();
            if surprises.is_empty() {
                let carry = |reg: Reg| Carried {
                    reg,
                    first: first[reg],
                    current: current[reg],
                    next: next[reg],
                };
                let carried =
                    Reg::all(first.len()).filter(|&reg| changes[reg]).map(carry).collect();
                return Some(Cycle { scope, carried, effects });
            }
            surprises.into_iter().for_each(|reg| changes[reg] = true);
        }
        None
    }

    fn enter(&mut self, routine: RoutineId, frame: &mut [Value]) -> Option<()> {
        let routine = &self.form[routine];
        for shortcut in &routine.shortcuts {
            let guards: Vec<Value> =
                shortcut.guards.iter().map(|guard| self.graph.condition(guard, frame)).collect();
            if !guards.iter().any(|&guard| self.is_zero(guard)) {
                guards.into_iter().for_each(|guard| self.insist(guard));
                let outputs: Vec<Value> = shortcut
                    .outputs
                    .iter()
                    .map(|output| self.graph.expression(output, frame))
                    .collect();
                frame.copy_from_slice(&outputs);
                return Some(());
            }
        }
        routine.ops.iter().try_for_each(|op| self.op(op, frame))
    }

    fn op(&mut self, op: &Op, frame: &mut [Value]) -> Option<()> {
        self.ops += 1;
        if self.ops > MAX_OPS || self.graph.nodes().len() > MAX_NODES {
            return None;
        }
        match op {
            Op::Add { target, amount } => {
                frame[*target] = self.graph.add_amount(frame[*target], amount.fraction(), frame);
            }
            Op::Update { target, subtract, value, operands } => {
                let operands: Vec<Value> = operands.iter().map(|&reg| frame[reg]).collect();
                let value = self.graph.expression(&self.form.expressions[value.0], &operands);
                let join = if *subtract { Graph::sub } else { Graph::add };
                frame[*target] = join(&mut self.graph, frame[*target], value);
            }
            Op::Negate(reg) => frame[*reg] = self.graph.negate(frame[*reg]),
            Op::Swap(a, b) => frame.swap(a.index(), b.index()),
            Op::Call(call) => in_frame(call, frame, |inner| self.enter(call.routine, inner))?,
            Op::Repeat { count, body, site } => {
                self.enclosed.insert(*site);
                let count = self.graph.positive_part(frame[*count]);
                in_frame(body, frame, |inner| self.repeat(body.routine, count, inner))?;
            }
            Op::Branch { on, arms } => self.branch(frame[*on], arms, frame)?,
            Op::Promise { zero: registers, .. } => {
                let zero = self.graph.constant(0);
                for &reg in registers {
                    let kept = self.graph.equal(mem::replace(&mut frame[reg], zero), zero);
                    self.insist(kept);
                }
            }
        }
        Some(())
    }

    fn branch(&mut self, on: Value, arms: &[Call; 3], frame: &mut [Value]) -> Option<()> {
        let zero = self.graph.constant(0);
        let tests =
            [self.graph.less(zero, on), self.graph.equal(on, zero), self.graph.less(on, zero)];
        // The last arm, and any that is the same, runs where no other does.
        let fallback = if arms[0] == arms[1] { 0 } else { 2 };
        let others: Vec<usize> = (0..3).filter(|&arm| arms[arm] != arms[fallback]).collect();
        let one = self.graph.constant(1);
        let neither = others.iter().fold(one, |rest, &arm| self.graph.sub(rest, tests[arm]));
        let before = frame.to_vec();
        self.arm(&arms[fallback], neither, frame)?;
        for arm in others {
            let mut after = before.clone();
            self.arm(&arms[arm], tests[arm], &mut after)?;
            for reg in (0..frame.len()).filter(|&reg| after[reg] != frame[reg]).collect::<Vec<_>>()
            {
                frame[reg] = self.graph.select(tests[arm], after[reg], frame[reg]);
            }
        }
        Some(())
    }

    fn arm(&mut self, arm: &Call, taken: Value, frame: &mut [Value]) -> Option<()> {
        if arm.registers.is_empty() || self.is_zero(taken) {
            return Some(());
        }
        let outside = self.place.reached;
        self.place.reached = self.where_reached(taken);
        in_frame(arm, frame, |inner| self.enter(arm.routine, inner))?;
        self.place.reached = outside;
        Some(())
    }

    fn repeat(&mut self, body: RoutineId, count: Value, frame: &mut [Value]) -> Option<()> {
        let rounds = self.where_reached(count);
        if self.is_zero(rounds) {
            return Some(());
        }
        if let Some(few @ ..=MAX_UNROLLED_COUNT) = self.graph.as_constant(count).map(saturate) {
            return (0..few).try_for_each(|_| self.enter(body, frame));
        }
        if let Some(restored) = self.undone.get(&(body, rounds, frame.to_vec())) {
            frame.copy_from_slice(restored);
            return Some(());
        }
        let (before, undone) = (frame.to_vec(), mem::take(&mut self.undone));
        let cycle = self.cycle(body, frame, 1)?;
        self.undone = undone;
        if self.close(&cycle, count, frame).is_none() {
            let position = self.graph.nodes().len();
            let results: Vec<Value> =
                cycle.carried.iter().map(|_| self.graph.input(self.place.scope)).collect();
            cycle
                .carried
                .iter()
                .zip(&results)
                .for_each(|(carried, &result)| frame[carried.reg] = result);
            self.place.effects.push((position, Effect::Loop { count: rounds, cycle, results }));
            self.undone.insert((body.inverse(), rounds, frame.to_vec()), before);
        }
        Some(())
    }

    /// Sums a loop whose registers gain polynomials in each other and in values from outside it.
    fn close(&mut self, cycle: &Cycle, count: Value, frame: &mut [Value]) -> Option<()> {
        const ROUNDS: Var = Var::MAX;
        let carried_as =
            |var: Var| cycle.carried.iter().find(|carried| carried.current == var as Value);
        let gain =
            |carried: &Carried| self.graph.form(carried.next) - self.graph.form(carried.current);
        let gains: Vec<(Var, Fraction)> =
            cycle.carried.iter().map(|c| (c.current as Var, gain(c))).collect();
        let is_plain =
            |var| carried_as(var).is_some() || self.graph.scope(var as Value) < cycle.scope;
        if !cycle.effects.is_empty()
            || !gains.iter().all(|(_, gain)| gain.numerator().vars().all(is_plain))
        {
            return None;
        }
        for (var, total) in bounded::sum_rounds(gains, ROUNDS)? {
            let carried = carried_as(var)?;
            frame[carried.reg] =
                self.graph.add_fraction(carried.first, &total, Vec::new(), |_, var| match var {
                    ROUNDS => count,
                    _ => carried_as(var).map_or(var as Value, |carried| carried.first),
                });
        }
        Some(())
    }

    /// Hands the round to the interpreter unless the test is 1 here.
    fn insist(&mut self, test: Value) {
        let fails = self.graph.not(test);
        let fails = self.where_reached(fails);
        let is_known =
            |(_, effect): &(usize, Effect)| matches!(effect, Effect::LeaveIf(old) if *old == fails);
        if !self.is_zero(fails) && !self.place.effects.iter().any(is_known) {
            self.place.effects.push((self.graph.nodes().len(), Effect::LeaveIf(fails)));
        }
    }

    /// The value where the current operation is reached, and 0 elsewhere.
    fn where_reached(&mut self, value: Value) -> Value {
        let zero = self.graph.constant(0);
        self.graph.select(self.place.reached, value, zero)
    }

    fn is_zero(&self, value: Value) -> bool {
        self.graph.as_constant(value).is_some_and(Int::is_zero)
    }
}

fn in_frame(
    call: &Call,
    outer: &mut [Value],
    work: impl FnOnce(&mut [Value]) -> Option<()>,
) -> Option<()> {
    let mut inner: Vec<Value> = call.registers.iter().map(|&reg| outer[reg]).collect();
    work(&mut inner)?;
    call.registers.iter().zip(inner).for_each(|(&reg, value)| outer[reg] = value);
    Some(())
}
