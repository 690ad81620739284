//! From a procedure's statements to the register form.
//!
//! The parameters are the first registers. Locals and intermediate values take those after them
//! from a stack, and each statement leaves what it took at 0.

use std::rc::Rc;

use super::close::close_loop;
use super::lower::{Lowered, Lowering, MIN_POWER};
use super::routines::{directed, inverse};
use super::{Amount, Op, Reg, Site};
use crate::algebra::{Condition, Expr, Int};
use crate::circuit::{Builder, Operators};
use crate::procedure::promise_of;
use crate::program::{Action, Command, Procedure, not_plain};
use crate::term::{Name, Term};

/// A product of a higher degree is quicker by squaring.
const MAX_ADDED_DEGREE: u32 = 3;

impl Lowering<'_> {
    /// Nothing if the term is no plain procedure, nor the inverse of one.
    pub fn procedure(&mut self, term: &Term) -> Option<Rc<Lowered>> {
        let name = term.procedure()?;
        if let Some(known) = self.procedures.get(&name.declared) {
            return Some(Rc::clone(known));
        }
        let procedure =
            &self.program.procedures.of(term).filter(|checked| checked.is_plain)?.source;
        let lowered = Rc::new(self.definition(name, procedure));
        self.procedures.insert(name.declared, Rc::clone(&lowered));
        Some(lowered)
    }

    /// The operations of a procedure or a term, and how many registers they take.
    pub fn callee(&mut self, callee: &Term) -> (Vec<Op>, usize) {
        match self.procedure(callee) {
            Some(lowered) => (directed(&lowered.ops, callee.is_inverted()), lowered.width),
            None => (self.ops_of(callee), callee.arity()),
        }
    }

    fn definition(&mut self, name: &Name, procedure: &Procedure) -> Lowered {
        let outside = self.here.clone();
        self.enter_definition(name);
        let (ops, width) = self.statements(procedure, &procedure.body, 0..procedure.parameters);
        let power = self.power_of(procedure);
        let as_loop = power.as_ref().filter(|(_, times)| *times >= Int::from(MIN_POWER));
        let ops = match as_loop.filter(|_| !Lowering::is_closed(&ops)) {
            Some((base, times)) => {
                let round = self.procedure(base).expect("only a procedure is a base");
                let round = directed(&round.ops, base.is_inverted());
                vec![self.as_loop(&ops, width, &round, times.clone())]
            }
            None => self.shortened(ops),
        };
        self.here = outside;
        Lowered { ops, width, power }
    }

    /// The operations of a block, and their registers, of which these variables are the first.
    pub fn statements(
        &mut self,
        procedure: &Procedure,
        block: &[Command],
        inputs: impl ExactSizeIterator<Item = usize>,
    ) -> (Vec<Op>, usize) {
        let (mut registers, free) = (vec![Reg::new(0); procedure.variables.len()], inputs.len());
        inputs.zip(Reg::all(free)).for_each(|(variable, reg)| registers[variable] = reg);
        let mut body = Statements { lowering: self, procedure, registers, free, width: free };
        let (ops, width) = (body.block(block), body.width);
        (self.tidy(&ops), width)
    }

    fn power_of(&mut self, procedure: &Procedure) -> Option<(Term, Int)> {
        let mut powers = procedure.body.iter().map(|command| {
            let Action::Call { backwards, callee, arguments } = &command.action else {
                return None;
            };
            let term = callee.plain().inverted_if(*backwards);
            let lowered = self.procedure(&term)?;
            arguments.iter().map(|place| place.variable).eq(0..procedure.parameters).then(|| {
                match &lowered.power {
                    Some((base, times)) => (base.inverted_if(term.is_inverted()), times.clone()),
                    None => (term, Int::ONE),
                }
            })
        });
        let first = powers.next()??;
        powers.try_fold(first, |(base, sum), next| {
            let (other, times) = next?;
            (other.node_id() == base.node_id()).then(|| (base, sum + times))
        })
    }
}

struct Statements<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    procedure: &'l Procedure,
    /// The register of each variable that is in scope.
    registers: Vec<Reg>,
    /// This register and all later ones are 0 and free.
    free: usize,
    /// The most registers in use so far.
    width: usize,
}

impl Statements<'_, '_> {
    fn block(&mut self, block: &[Command]) -> Vec<Op> {
        let mut ops = Vec::new();
        for command in block {
            let free = self.free;
            if !self.lowering.is_too_large() {
                ops.extend(self.command(command));
            }
            self.free = free;
        }
        ops
    }

    fn command(&mut self, command: &Command) -> Vec<Op> {
        let places: Vec<Reg> = command.places().map(|at| self.registers[at.variable]).collect();
        match &command.action {
            Action::Update { operation, value, .. } => {
                directed(&self.add(places[0], value), operation.subtracts())
            }
            Action::Negate(_) => vec![Op::Negate(places[0])],
            Action::Swap(..) => vec![Op::Swap(places[0], places[1])],
            Action::Loop { signed, count, head, body, .. } => {
                let outside = self.lowering.here.clone();
                self.lowering.move_to(*head);
                let ops = self.repeat(*signed, count, body);
                self.lowering.here = outside;
                ops
            }
            Action::If { entry, then, otherwise, exit } => {
                let flag = self.take(1)[0];
                let set = self.add_truth(flag, &entry.condition);
                let arms = [then, otherwise, &Vec::new()].map(|arm| {
                    let ops = self.block(arm);
                    let ops = self.lowering.tidy(&ops);
                    self.lowering.call(&ops)
                });
                let clear = exit.as_ref().map(|exit| self.add_truth(flag, &exit.condition));
                let clear = inverse(clear.as_ref().unwrap_or(&set));
                let branch = self.lowering.choose(flag, arms);
                self.promising(command, vec![flag], [set, branch, clear].concat())
            }
            Action::Local { variables, body, .. } => {
                let locals = self.take(variables.len());
                variables.iter().zip(&locals).for_each(|(&at, &reg)| self.registers[at] = reg);
                let body = self.block(body);
                self.promising(command, locals, body)
            }
            Action::With { setup, body } => {
                let setup = self.block(setup);
                let setup = self.lowering.tidy(&setup);
                within(self.lowering.shortened(setup), self.block(body))
            }
            Action::Call { backwards, callee, .. } => {
                let (ops, ancillae) = self.call(&callee.plain().inverted_if(*backwards), &places);
                self.promising(command, ancillae, ops)
            }
            _ => not_plain(),
        }
    }

    fn take(&mut self, count: usize) -> Vec<Reg> {
        self.free += count;
        self.width = self.width.max(self.free);
        (self.free - count..self.free).map(Reg::new).collect()
    }

    /// If the statement makes a promise, checks at both of its ends that these registers are 0.
    fn promising(&mut self, command: &Command, zero: Vec<Reg>, ops: Vec<Op>) -> Vec<Op> {
        let [before, after] = [true, false].map(|backwards| {
            let promise = promise_of(self.procedure, command, backwards)?;
            let shown = promise.shown.iter().map(|(_, at)| self.registers[*at]).collect();
            Some(Op::Promise {
                promise: self.lowering.new_promise(promise),
                zero: zero.clone(),
                shown,
            })
        });
        before.into_iter().chain(ops).chain(after).collect()
    }

    /// The operations of a procedure or a term on these registers, and the further ones it takes.
    fn call(&mut self, callee: &Term, arguments: &[Reg]) -> (Vec<Op>, Vec<Reg>) {
        let (ops, width) = self.lowering.callee(callee);
        let further = self.take(width - arguments.len());
        let registers = [arguments, &further].concat();
        (ops.iter().map(|op| op.renamed(|reg| registers[reg])).collect(), further)
    }

    fn repeat(&mut self, signed: bool, count: &Expr, body: &[Command]) -> Vec<Op> {
        let (spare, body) = (self.take(1)[0], self.block(body));
        let (local, registers) = self.lowering.routines.compact(&body);
        // A body is not given the register that counts, so if it reads the count, a copy counts.
        let (count, setup) = match count {
            Expr::Var(at) if !registers.contains(&self.registers[*at]) => {
                (self.registers[*at], vec![])
            }
            _ => (spare, self.add(spare, count)),
        };
        let lowering = &mut *self.lowering;
        let tidy = lowering.tidy(&body);
        let sums: Option<Vec<Op>> =
            tidy.iter().map(|op| lowering.routines.as_addition(op)).collect();
        let closed = sums.and_then(|sums| close_loop(count, &sums, lowering.options.fits()));
        let site = lowering.site(Site { closed: closed.is_some(), ..lowering.here.clone() });
        let rounds = closed.unwrap_or_else(|| {
            let mirrored = local.iter().zip(local.iter().rev()).take(local.len() / 2);
            let shared = mirrored.take_while(|(first, last)| **first == last.inverse()).count();
            let conjugate = lowering.conjugate(&local, registers, shared, |lowering| {
                [&local[..shared], &local[shared..local.len() - shared]]
                    .map(|ops| lowering.tidy(ops))
            });
            vec![Op::Repeat {
                count,
                body: conjugate.unwrap_or_else(|| lowering.call(&tidy)),
                site,
            }]
        });
        let backwards = signed.then(|| within(vec![Op::Negate(count)], inverse(&rounds)));
        within(setup, [rounds, backwards.unwrap_or_default()].concat())
    }

    fn add_truth(&mut self, flag: Reg, condition: &Condition) -> Vec<Op> {
        self.add(flag, &Expr::choose(condition.clone(), Expr::constant(1), Expr::constant(0)))
    }

    /// `target += value`
    fn add(&mut self, target: Reg, value: &Expr) -> Vec<Op> {
        let (mut ops, mut rest) = (Vec::new(), Vec::new());
        for (summand, negative) in value.summands() {
            if let Some(amount) = self.product(summand) {
                ops.extend(directed(&[Op::Add { target, amount }], negative));
            } else if !self.lowering.options.small_words && !summand.calls().is_empty() {
                ops.extend(directed(&self.by_library(target, summand), negative));
            } else {
                rest.push((summand, negative));
            }
        }
        // One expression for them all, so that `a / b + a % b` divides once.
        if let Some(&(first, subtract)) = rest.first() {
            let sum = rest[1..].iter().fold(first.clone(), |sum, &(summand, negative)| {
                if negative == subtract { sum + summand.clone() } else { sum - summand.clone() }
            });
            let (value, variables) = self.lowering.routines.expression(&sum);
            let operands = variables.iter().map(|&at| self.registers[at]).collect();
            ops.push(Op::Update { target, subtract, value, operands });
        }
        ops
    }

    /// A short product of numbers and variables. Multiplying out a sum would make larger values.
    fn product(&self, summand: &Expr) -> Option<Amount> {
        let mut has_sum = false;
        summand.walk(&mut |part| has_sum |= matches!(part, Expr::Add(..) | Expr::Sub(..)));
        let options = self.lowering.options;
        let most = if options.small_words { 1 } else { MAX_ADDED_DEGREE };
        let amount = (!has_sum).then(|| Amount::of(summand, &self.registers)).flatten()?;
        (amount.fraction().numerator().degree() <= most && options.fits()(&amount))
            .then_some(amount)
    }

    /// Adds a value with the library's operators and the encodings of the functions that it calls.
    fn by_library(&mut self, target: Reg, value: &Expr) -> Vec<Op> {
        let program = self.lowering.program;
        let operators = Operators::of(&program.library);
        let value = value.substitute(&|at| Expr::Var(self.registers[at].index()));
        let gate = Builder::new(&operators, &program.primrecs.encodings, self.free)
            .add(target.index(), &value);
        self.width = gate.wires.iter().fold(self.width, |width, wire| width.max(wire + 1));
        let ops = self.lowering.ops_of(&gate.term);
        self.lowering.held.push(gate.term);
        ops.iter().map(|op| op.renamed(|wire| Reg::new(gate.wires[wire]))).collect()
    }
}

fn within(setup: Vec<Op>, body: Vec<Op>) -> Vec<Op> {
    let undoing = inverse(&setup);
    setup.into_iter().chain(body).chain(undoing).collect()
}
