//! Runs one round on the actual values, and symbolically beside them. The path taken is a rule.

use std::mem;

use super::rule::{self, Guards, Rule, Test};
use super::{Halt, Learning, Walk};
use crate::algebra::bounded::{self, constant};
use crate::algebra::{Fraction, Int, integer};
use crate::engine::arithmetic::{self, is_negative, is_positive};
use crate::engine::form::{Amount, Call, Factor, Op, Power, Reg, RoutineId};
use crate::engine::graph::{Node, Recipe, Value};
use crate::engine::machine::{Machine, arm_for};

/// Dividing by a number up to this size gives a rule for each remainder, so that a cycle of them
/// can close. Dividing by anything else gives a rule for each quotient.
const MAX_CYCLED_DIVISOR: u8 = 16;

/// What one symbolic term costs, in the meter's units.
const TERM_COST: u64 = 8;

/// Runs a round on `state`, which is left half changed if this fails. With `pin_zeros` the rule
/// holds only while the registers that are now 0 stay so, which keeps ancillae out of it.
pub fn round(
    machine: &mut Machine<impl Learning>,
    body: RoutineId,
    state: &mut [Int],
    pin_zeros: bool,
    until: &mut u64,
) -> Result<Rule, Halt> {
    let mut tracer = Tracer { machine, guards: Guards::default(), until };
    let forms = rule::unknowns(state.len());
    let mut frame: Vec<Tracked> = state
        .iter_mut()
        .zip(forms)
        .map(|(value, form)| Tracked { value: mem::take(value), form })
        .collect();
    let (count, registers) = frame.split_last_mut().expect("the state ends in the count");
    for zero in registers.iter_mut().filter(|tracked| pin_zeros && tracked.value.is_zero()) {
        tracer.pin(zero)?;
    }
    tracer.enter(body, registers)?;
    *count = count.minus(&Tracked::constant(Int::ONE));
    tracer.require(&count.form, Test::Natural)?;
    let (values, forms): (Vec<Int>, Vec<Fraction>) =
        frame.into_iter().map(|tracked| (tracked.value, tracked.form)).unzip();
    state.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
    tracer.guards.into_rule(&forms).ok_or(Halt::GiveUp)
}

/// A value, and how it follows from those at the start of the round.
#[derive(Clone)]
struct Tracked {
    value: Int,
    form: Fraction,
}

impl Tracked {
    fn constant(value: Int) -> Tracked {
        Tracked { form: constant(value.clone()), value }
    }

    fn plus(&self, other: &Tracked) -> Tracked {
        Tracked { value: &self.value + &other.value, form: &self.form + &other.form }
    }

    fn minus(&self, other: &Tracked) -> Tracked {
        Tracked { value: &self.value - &other.value, form: &self.form - &other.form }
    }

    fn negated(&self) -> Tracked {
        Tracked { value: -&self.value, form: self.form.divided(&Int::NEG_ONE) }
    }
}

struct Tracer<'a, 'm, L> {
    machine: &'a mut Machine<'m, L>,
    guards: Guards,
    /// The reading of the meter at which to give up.
    until: &'a mut u64,
}

impl<L: Learning> Tracer<'_, '_, L> {
    fn enter(&mut self, routine: RoutineId, frame: &mut [Tracked]) -> Result<(), Halt> {
        let form = self.machine.form;
        for recipe in self.machine.memory.recipes.of(form, routine).clone().iter() {
            if self.shortcut(recipe, frame)? {
                return Ok(());
            }
        }
        let Some(Power { times, body, site }) = &form[routine].power else {
            return form[routine].ops.iter().try_for_each(|op| self.op(op, frame));
        };
        let count = Tracked::constant(times.clone());
        in_frame(body, frame, |inner| self.repeat(body.routine, *site, count, inner))
    }

    fn op(&mut self, op: &Op, frame: &mut [Tracked]) -> Result<(), Halt> {
        self.charge(2)?;
        match op {
            Op::Add { target, amount } => {
                frame[*target] = frame[*target].plus(&self.amount(amount, frame)?)
            }
            Op::Update { target, subtract, value, operands } => {
                let (form, recipes) = (self.machine.form, &mut self.machine.memory.recipes);
                let recipe = recipes.of_expression(form, *value, operands.len()).clone();
                let mut inner = vec![Tracked::constant(Int::ZERO)];
                inner.extend(operands.iter().map(|&reg| frame[reg].clone()));
                self.shortcut(&recipe, &mut inner)?;
                let join = if *subtract { Tracked::minus } else { Tracked::plus };
                frame[*target] = join(&frame[*target], &inner[0]);
            }
            Op::Negate(reg) => frame[*reg] = frame[*reg].negated(),
            Op::Swap(a, b) => frame.swap(a.index(), b.index()),
            Op::Call(call) => in_frame(call, frame, |inner| self.enter(call.routine, inner))?,
            Op::Repeat { count, body, site } => {
                if self.is_positive(&frame[*count])? {
                    let count = frame[*count].clone();
                    in_frame(body, frame, |inner| self.repeat(body.routine, *site, count, inner))?;
                }
            }
            Op::Branch { on, arms } => {
                let (on, arm) = (&frame[*on], &arms[arm_for(&frame[*on].value)]);
                // Arms that are the same need not be told apart.
                if arms[1] == arms[2] {
                    self.is_positive(on)?;
                } else if arms[0] == arms[1] {
                    self.is_positive(&on.negated())?;
                } else {
                    self.is_zero(on)?;
                }
                in_frame(arm, frame, |inner| self.enter(arm.routine, inner))?;
            }
            Op::Promise { zero, .. } => {
                for &reg in zero {
                    // The interpreter runs this round again, and reports it.
                    if !frame[reg].value.is_zero() {
                        return Err(Halt::GiveUp);
                    }
                    self.pin(&mut frame[reg])?;
                }
            }
        }
        Ok(())
    }

    fn amount(&mut self, amount: &Amount, frame: &[Tracked]) -> Result<Tracked, Halt> {
        let zero = Tracked::constant(Int::ZERO);
        let factor = |var| match Factor::of(var) {
            Factor::Positive(reg) if is_negative(&frame[reg].value) => &zero,
            factor => &frame[factor.register()],
        };
        for var in amount.fraction().numerator().vars() {
            if let Factor::Positive(reg) = Factor::of(var) {
                let source = &frame[reg];
                let size = if is_negative(&source.value) { &source.negated() } else { source };
                self.require(&size.form, Test::Natural)?;
            }
        }
        let form = bounded::substitute(amount.fraction(), |var| Some(factor(var).form.clone()));
        let form = form.ok_or(Halt::GiveUp)?;
        self.charge(bounded::terms(&form))?;
        let value =
            arithmetic::evaluate(amount.fraction(), |var| &factor(var).value, self.machine.meter)?;
        Ok(Tracked { value, form })
    }

    /// An inner loop that ends within a few rules is those rules. Any other is run as usual, and
    /// what it reads is pinned.
    fn repeat(
        &mut self,
        body: RoutineId,
        site: usize,
        count: Tracked,
        frame: &mut [Tracked],
    ) -> Result<(), Halt> {
        let all = || frame.iter().chain([&count]);
        let mut state: Vec<Int> = all().map(|tracked| tracked.value.clone()).collect();
        let mut forms: Vec<Fraction> = all().map(|tracked| tracked.form.clone()).collect();
        let rules = L::with_learner(self.machine, body, |machine, learner| {
            Walk::new(learner, body, site).rules_to_the_end(machine, &mut state, self.until)
        })?;
        let mut guards = self.guards.clone();
        if let Some(rules) = rules {
            self.charge(rules.iter().map(|rule| rule.size() as usize).sum())?;
            if rules.iter().all(|rule| rule.follow(&mut forms, &mut guards).is_some())
                && guards.require(&forms[frame.len()], Test::Zero).is_some()
            {
                self.guards = guards;
                for (tracked, (value, form)) in frame.iter_mut().zip(state.into_iter().zip(forms)) {
                    *tracked = Tracked { value, form };
                }
                return Ok(());
            }
        }
        if is_positive(&state[frame.len()]) {
            let before = self.machine.meter.spent();
            self.machine.perform(body, Some(site), &mut state)?;
            *self.until = self.until.saturating_add(self.machine.meter.spent() - before);
        }
        self.pin(&mut count.clone())?;
        let usage = &self.machine.form[body].usage;
        for ((tracked, value), usage) in frame.iter_mut().zip(state).zip(usage) {
            if usage.read {
                self.pin(tracked)?;
            }
            *tracked = tracked.plus(&Tracked::constant(value - &tracked.value));
        }
        Ok(())
    }

    fn shortcut(&mut self, recipe: &Recipe, frame: &mut [Tracked]) -> Result<bool, Halt> {
        let mut known: Vec<Option<Tracked>> = frame.iter().cloned().map(Some).collect();
        known.resize(recipe.nodes.len(), None);
        for &guard in &recipe.guards {
            if self.node(recipe, guard, &mut known)?.value.is_zero() {
                return Ok(false);
            }
        }
        for &(reg, output) in &recipe.outputs {
            frame[reg] = self.node(recipe, output, &mut known)?;
        }
        Ok(true)
    }

    fn node(
        &mut self,
        recipe: &Recipe,
        value: Value,
        known: &mut [Option<Tracked>],
    ) -> Result<Tracked, Halt> {
        if let Some(tracked) = &known[value] {
            return Ok(tracked.clone());
        }
        let tracked = match &recipe.nodes[value] {
            Node::Const(constant) => Tracked::constant(constant.clone()),
            &Node::Select(test, a, b) => {
                let chosen = if self.node(recipe, test, known)?.value.is_zero() { b } else { a };
                self.node(recipe, chosen, known)?
            }
            node => {
                let operands = node.operands().map(|operand| self.node(recipe, operand, known));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                self.operation(node, &operands[0], &operands[operands.len() - 1])?
            }
        };
        self.charge(bounded::terms(&tracked.form))?;
        Ok(known[value].insert(tracked).clone())
    }

    fn operation(&mut self, node: &Node, a: &Tracked, b: &Tracked) -> Result<Tracked, Halt> {
        Ok(match node {
            Node::Add(..) => a.plus(b),
            Node::Sub(..) => a.minus(b),
            Node::Mul(..) => self.product(a, b)?,
            Node::Div(..) => self.quotient(a, b)?,
            Node::Mod(..) => {
                let quotient = self.quotient(a, b)?;
                a.minus(&self.product(&quotient, b)?)
            }
            Node::Sqrt(_) => {
                let root = Tracked::constant(arithmetic::root(&a.value, self.machine.meter)?);
                let square = self.product(&root, &root)?;
                if !root.value.is_zero() {
                    self.require(&a.minus(&square).form, Test::Natural)?;
                }
                self.require(&square.plus(&root).plus(&root).minus(a).form, Test::Natural)?;
                root
            }
            Node::Abs(_) if self.is_positive(a)? => a.clone(),
            Node::Abs(_) => a.negated(),
            Node::Less(..) => Tracked::constant(self.is_positive(&b.minus(a))?.into()),
            Node::Equal(..) => Tracked::constant(self.is_zero(&b.minus(a))?.into()),
            Node::Const(_) | Node::Input | Node::Select(..) => unreachable!("it is no operation"),
        })
    }

    fn product(&mut self, a: &Tracked, b: &Tracked) -> Result<Tracked, Halt> {
        let form = bounded::product(&a.form, &b.form).ok_or(Halt::GiveUp)?;
        Ok(Tracked { value: arithmetic::multiply(&a.value, &b.value, self.machine.meter)?, form })
    }

    fn quotient(&mut self, a: &Tracked, b: &Tracked) -> Result<Tracked, Halt> {
        if self.is_zero(b)? {
            return Ok(Tracked::constant(Int::ZERO));
        }
        let (value, remainder) = arithmetic::divide(&a.value, &b.value, self.machine.meter)?;
        let size = if is_negative(&b.value) { &b.negated() } else { b };
        if size.value <= Int::from(MAX_CYCLED_DIVISOR) {
            self.pin(&mut b.clone())?;
            let multiple = &a.form - &constant(remainder);
            self.require(&multiple, Test::MultipleOf(integer::abs(&b.value)))?;
            return Ok(Tracked { value, form: multiple.divided(&b.value) });
        }
        let quotient = Tracked::constant(value);
        let remainder = a.minus(&self.product(&quotient, b)?);
        self.require(&remainder.form, Test::Natural)?;
        self.is_positive(&size.minus(&remainder))?;
        Ok(quotient)
    }

    /// Answers for the actual value, and guards the answer.
    fn is_positive(&mut self, tracked: &Tracked) -> Result<bool, Halt> {
        let positive = is_positive(&tracked.value);
        let margin = if positive { &tracked.form - &constant(1) } else { tracked.negated().form };
        self.require(&margin, Test::Natural)?;
        Ok(positive)
    }

    /// Likewise, and guards the sign too.
    fn is_zero(&mut self, tracked: &Tracked) -> Result<bool, Halt> {
        match arm_for(&tracked.value) {
            0 => self.is_positive(tracked).map(|_| false),
            1 => self.require(&tracked.form, Test::Zero).map(|()| true),
            _ => self.is_positive(&tracked.negated()).map(|_| false),
        }
    }

    fn pin(&mut self, tracked: &mut Tracked) -> Result<(), Halt> {
        let form = mem::replace(&mut tracked.form, constant(tracked.value.clone()));
        self.require(&(&form - &tracked.form), Test::Zero)
    }

    fn require(&mut self, value: &Fraction, test: Test) -> Result<(), Halt> {
        self.charge(bounded::terms(value))?;
        self.guards.require(value, test).ok_or(Halt::GiveUp)
    }

    fn charge(&mut self, terms: usize) -> Result<(), Halt> {
        self.machine.meter.spend(TERM_COST * terms as u64)?;
        if self.machine.meter.spent() > *self.until { Err(Halt::GiveUp) } else { Ok(()) }
    }
}

fn in_frame(
    call: &Call,
    outer: &mut [Tracked],
    work: impl FnOnce(&mut [Tracked]) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let take = |&reg: &Reg| mem::replace(&mut outer[reg], Tracked::constant(Int::ZERO));
    let mut inner: Vec<Tracked> = call.registers.iter().map(take).collect();
    work(&mut inner)?;
    call.registers.iter().zip(inner).for_each(|(&reg, tracked)| outer[reg] = tracked);
    Ok(())
}
