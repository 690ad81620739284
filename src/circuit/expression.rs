//! Compiles expressions and conditions.
//!
//! Everything inside a summand is computed onto fresh ancillae in one flat *setup*, which is undone
//! once, after the last operator has added its value to the target. Cleaning up at every level
//! would double the term at every level.
//!
//! `theories/Procedures/Compiler.v` makes the same gates, so the two must change together.

use std::sync::Arc;

use super::constant::{self, LARGEST_COUNTED};
use super::{Gate, Operators, Wire};
use crate::algebra::{Condition, Expr, Function, Int, Operator, Relation, integer};
use crate::program::{Encoding, Encodings, not_plain};
use crate::term::Term;

/// A product with a constant up to this is a repeated sum, which needs no ancilla.
const LARGEST_REPEATED: usize = 3;

/// Hands out ancillae, and builds gates that compute expressions on them.
pub struct Builder<'a> {
    pub operators: &'a Operators,
    /// Must hold the compact encoding of every function that an expression calls.
    encodings: &'a Encodings,
    /// The wire of each `Expr::Var`.
    pub variables: Vec<Wire>,
    /// This wire and all later ones are 0 and free.
    pub free: Wire,
    /// Whether no expression is negative, as in the equations of a function.
    pub natural: bool,
}

impl<'a> Builder<'a> {
    /// The first `variables` wires hold the variables, and the others are free.
    pub fn new(
        operators: &'a Operators,
        encodings: &'a Encodings,
        variables: usize,
    ) -> Builder<'a> {
        let (variables, free) = ((0..variables).collect(), variables);
        Builder { operators, encodings, variables, free, natural: false }
    }

    pub fn ancilla(&mut self) -> Wire {
        self.free += 1;
        self.free - 1
    }

    /// A term on these wires, and on as many free ones as it needs and gives back.
    pub fn gate(&self, term: &Term, wires: &[Wire]) -> Gate {
        let borrowed = self.free..self.free + term.arity().saturating_sub(wires.len());
        Gate::new(term.clone(), wires.iter().copied().chain(borrowed).collect())
    }

    /// `target += value`, with every ancilla cleaned and free again.
    pub fn add(&mut self, target: Wire, value: &Expr) -> Gate {
        let steps = value.summands().into_iter().map(|(summand, negative)| {
            let (free, mut setup) = (self.free, Vec::new());
            let last = self.last_step(target, summand, &mut setup);
            self.free = free;
            Gate::within(setup, vec![last]).inverted_if(negative)
        });
        Gate::series(&[], steps.collect())
    }

    /// `target += 1` if the condition holds, with every ancilla cleaned and free again.
    pub fn add_truth(&mut self, target: Wire, condition: &Condition) -> Gate {
        let (free, mut setup) = (self.free, Vec::new());
        let last = self.test(target, condition, &mut setup);
        self.free = free;
        Gate::within(setup, vec![last])
    }

    /// A wire that holds the value after the setup: a variable's own, or an ancilla.
    pub fn operand(&mut self, value: &Expr, setup: &mut Vec<Gate>) -> Wire {
        match value {
            Expr::Var(variable) => self.variables[*variable],
            Expr::Const(value) if small(&integer::abs(value), LARGEST_COUNTED).is_none() => {
                let wires = vec![self.ancilla(), self.ancilla()];
                let load = constant::load(&integer::abs(value), &self.operators.add);
                setup.push(Gate::new(load, wires.clone()));
                if *value < Int::ZERO {
                    setup.push(Gate::new(Term::ne(), vec![wires[0]]));
                }
                wires[0]
            }
            _ => {
                let wire = self.ancilla();
                self.accumulate(wire, value, setup);
                wire
            }
        }
    }

    /// An ancilla that holds 1 or 0 after the setup.
    pub fn flag(&mut self, condition: &Condition, setup: &mut Vec<Gate>) -> Wire {
        let flag = self.ancilla();
        let last = self.test(flag, condition, setup);
        setup.push(last);
        flag
    }

    /// An ancilla that holds the same as `wire` after the setup.
    pub fn copy(&mut self, wire: Wire, setup: &mut Vec<Gate>) -> Wire {
        self.result(&self.operators.add, &[wire], setup)
    }

    /// `target += value`, as part of a setup.
    pub fn accumulate(&mut self, target: Wire, value: &Expr, setup: &mut Vec<Gate>) {
        for (summand, negative) in value.summands() {
            let last = self.last_step(target, summand, setup);
            setup.push(last.inverted_if(negative));
        }
    }

    /// The gate that adds a summand to the target, if it runs right after the setup.
    fn last_step(&mut self, target: Wire, summand: &Expr, setup: &mut Vec<Gate>) -> Gate {
        let operators = self.operators;
        match summand {
            Expr::Const(value)
                if let Some(count) = small(&integer::abs(value), LARGEST_COUNTED) =>
            {
                Gate::new(constant::count_up(count), vec![target]).inverted_if(*value < Int::ZERO)
            }
            Expr::Mul(a, b) => self.product(target, a, b, setup),
            Expr::Pow(base, exponent) => self.power(target, base, *exponent, setup),
            Expr::Apply(operator, arguments) => self.operation(target, operator, arguments, setup),
            Expr::If(condition, then, otherwise) => {
                self.choice(target, condition, then, otherwise, setup)
            }
            _ => self.apply(&operators.add, [summand], target, setup),
        }
    }

    fn product(&mut self, target: Wire, a: &Expr, b: &Expr, setup: &mut Vec<Gate>) -> Gate {
        let operators = self.operators;
        match (a, b) {
            (Expr::Const(factor), other) | (other, Expr::Const(factor))
                if let Some(times) = small(factor, LARGEST_REPEATED) =>
            {
                self.apply(&Term::co(vec![operators.add.clone(); times]), [other], target, setup)
            }
            _ if a == b => self.apply(&operators.square, [a], target, setup),
            _ => self.apply(&operators.product, [a, b], target, setup),
        }
    }

    fn power(&mut self, target: Wire, base: &Expr, exponent: u32, setup: &mut Vec<Gate>) -> Gate {
        if exponent == 0 {
            return Gate::new(Term::su(), vec![target]);
        }
        let base = self.operand(base, setup);
        let (operator, mut wires) = self.last_factor(base, exponent, setup);
        wires.push(target);
        self.gate(operator, &wires)
    }

    /// Squares and multiplies, up to the operator that gives the power and its operands.
    fn last_factor(
        &mut self,
        base: Wire,
        exponent: u32,
        setup: &mut Vec<Gate>,
    ) -> (&'a Term, Vec<Wire>) {
        let operators = self.operators;
        let mut lower = |exponent| {
            let (operator, operands) = self.last_factor(base, exponent, setup);
            if exponent == 1 { base } else { self.result(operator, &operands, setup) }
        };
        match exponent {
            1 => (&operators.add, vec![base]),
            _ if exponent.is_multiple_of(2) => (&operators.square, vec![lower(exponent / 2)]),
            _ => (&operators.product, vec![base, lower(exponent - 1)]),
        }
    }

    fn operation(
        &mut self,
        target: Wire,
        operator: &Operator,
        arguments: &[Expr],
        setup: &mut Vec<Gate>,
    ) -> Gate {
        let operators = self.operators;
        let term = match operator {
            Operator::Div => &operators.quotient,
            Operator::Mod => &operators.remainder,
            Operator::Sqrt => &operators.root,
            Operator::Abs => &operators.abs,
            Operator::Min => &operators.min,
            Operator::Max => &operators.max,
            Operator::Mkpair => &operators.pair,
            Operator::First => &operators.first,
            Operator::Second => &operators.second,
            Operator::Monus => {
                let difference = arguments[0].clone() - arguments[1].clone();
                return self.apply(&operators.inc, [&difference], target, setup);
            }
            Operator::Call(function) => return self.call(target, function, arguments, setup),
            _ => not_plain(),
        };
        self.apply(term, arguments, target, setup)
    }

    fn call(
        &mut self,
        target: Wire,
        function: &Arc<Function>,
        arguments: &[Expr],
        setup: &mut Vec<Gate>,
    ) -> Gate {
        let mut wires = self.operands(arguments, setup);
        if !self.natural {
            // A function reads a negative argument as 0, and so does `inc`.
            for wire in &mut wires {
                *wire = self.result(&self.operators.inc, &[*wire], setup);
            }
        }
        wires.insert(0, target);
        self.gate(&self.encodings[&(Arc::clone(function), Encoding::Compact)], &wires)
    }

    fn choice(
        &mut self,
        target: Wire,
        condition: &Condition,
        then: &Expr,
        otherwise: &Expr,
        setup: &mut Vec<Gate>,
    ) -> Gate {
        if is_constant(then, 1) && is_constant(otherwise, 0) {
            return self.test(target, condition, setup);
        }
        let flag = self.flag(condition, setup);
        if !(then.calls().is_empty() && otherwise.calls().is_empty()) {
            // Operators are quick on any operands, but a function may never finish on those that
            // the condition rules out.
            let (value, mut first, mut second) = (self.ancilla(), Vec::new(), Vec::new());
            self.accumulate(value, then, &mut first);
            self.accumulate(value, otherwise, &mut second);
            setup.push(Gate::branch(flag, first, second));
            return self.gate(&self.operators.add, &[value, target]);
        }
        let values = self.operands([then, otherwise], setup);
        self.gate(&self.operators.choice, &[flag, values[0], values[1], target])
    }

    /// The gate that adds 1 to the target if the condition holds, if it runs right after the setup.
    fn test(&mut self, target: Wire, condition: &Condition, setup: &mut Vec<Gate>) -> Gate {
        let Operators { less, equal, .. } = self.operators;
        let (gate, negated) = match condition {
            Condition::Compare(a, relation, b) => {
                let (operator, operands) = match relation {
                    Relation::Eq | Relation::Ne => (equal, [a, b]),
                    Relation::Lt | Relation::Ge => (less, [a, b]),
                    Relation::Gt | Relation::Le => (less, [b, a]),
                };
                let negated = matches!(relation, Relation::Ne | Relation::Ge | Relation::Le);
                (self.apply(operator, operands, target, setup), negated)
            }
            Condition::Not(inner) => (self.test(target, inner, setup), true),
            Condition::And(a, b) => (self.both(target, (a, true), (b, true), setup), false),
            Condition::Or(a, b) => (self.both(target, (a, false), (b, false), setup), true),
            Condition::Implies(a, b) => (self.both(target, (a, true), (b, false), setup), true),
            _ => not_plain(),
        };
        opposite_if(negated, target, gate)
    }

    /// Like `test`, of whether two conditions both have the truth values beside them.
    fn both(
        &mut self,
        target: Wire,
        first: (&Condition, bool),
        second: (&Condition, bool),
        setup: &mut Vec<Gate>,
    ) -> Gate {
        let mut flag = |(condition, wanted): (&Condition, bool), setup: &mut Vec<Gate>| {
            let flag = self.ancilla();
            let last = self.test(flag, condition, setup);
            setup.push(opposite_if(!wanted, flag, last));
            flag
        };
        let (mut later, mut calls) = (Vec::new(), false);
        let flags = [flag(first, setup), flag(second, &mut later)];
        second.0.walk(&mut |expr| calls |= matches!(expr, Expr::Apply(Operator::Call(_), _)));
        if calls {
            // As in `choice`, the first condition may be what makes the second one feasible.
            setup.push(Gate::branch(flags[0], later, Vec::new()));
            return self.gate(&self.operators.add, &[flags[1], target]);
        }
        setup.append(&mut later);
        self.gate(&self.operators.min, &[flags[0], flags[1], target])
    }

    fn apply<'e>(
        &mut self,
        operator: &Term,
        arguments: impl IntoIterator<Item = &'e Expr>,
        target: Wire,
        setup: &mut Vec<Gate>,
    ) -> Gate {
        let mut wires = self.operands(arguments, setup);
        wires.push(target);
        self.gate(operator, &wires)
    }

    /// Distinct wires that hold the values after the setup.
    fn operands<'e>(
        &mut self,
        values: impl IntoIterator<Item = &'e Expr>,
        setup: &mut Vec<Gate>,
    ) -> Vec<Wire> {
        let mut wires = Vec::new();
        for value in values {
            let wire = self.operand(value, setup);
            wires.push(if wires.contains(&wire) { self.copy(wire, setup) } else { wire });
        }
        wires
    }

    /// An ancilla that holds an operator's value after the setup.
    fn result(&mut self, operator: &Term, operands: &[Wire], setup: &mut Vec<Gate>) -> Wire {
        let wire = self.ancilla();
        setup.push(self.gate(operator, &[operands, &[wire]].concat()));
        wire
    }
}

/// Turns a gate that adds a truth value `t` to the target into one that adds `1 − t`.
fn opposite_if(negated: bool, target: Wire, gate: Gate) -> Gate {
    if !negated {
        return gate;
    }
    Gate::series(&[], vec![gate.inverted_if(true), Gate::new(Term::su(), vec![target])])
}

fn small(value: &Int, largest: usize) -> Option<usize> {
    usize::try_from(value).ok().filter(|value| *value <= largest)
}

fn is_constant(expr: &Expr, value: u8) -> bool {
    matches!(expr, Expr::Const(constant) if *constant == Int::from(value))
}
