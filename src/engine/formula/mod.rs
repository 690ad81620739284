//! Straight-line arithmetic in which each value is computed once.
//!
//! Shortcuts are evaluated in this form, and loop bodies are flattened into it for native code.

mod graph;
mod translate;
mod words;

pub use graph::Graph;

use super::arithmetic;
use super::form::{Reg, Shortcut};
use crate::algebra::{Int, integer};
use crate::limits::{Limit, Meter};

/// The place of a node in its graph. A node's operands come before it.
pub type Value = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Const(Int),
    /// A value that comes from outside the graph.
    Input,
    Add(Value, Value),
    Sub(Value, Value),
    Mul(Value, Value),
    Div(Value, Value),
    Mod(Value, Value),
    Sqrt(Value),
    Abs(Value),
    /// 1 or 0.
    Less(Value, Value),
    /// 1 or 0.
    Equal(Value, Value),
    /// The second value where the first is 1, and the third where it is 0.
    Select(Value, Value, Value),
}

impl Node {
    pub fn operands(&self) -> impl Iterator<Item = Value> + use<> {
        use Node::*;
        let (operands, count) = match *self {
            Const(_) | Input => ([0; 3], 0),
            Sqrt(a) | Abs(a) => ([a; 3], 1),
            Add(a, b) | Sub(a, b) | Mul(a, b) | Div(a, b) | Mod(a, b) => ([a, b, 0], 2),
            Less(a, b) | Equal(a, b) => ([a, b, 0], 2),
            Select(a, b, c) => ([a, b, c], 3),
        };
        operands.into_iter().take(count)
    }
}

/// A shortcut made ready to run. The first nodes are inputs, one for each register.
pub struct Formula {
    pub nodes: Vec<Node>,
    /// Each must be 1.
    pub guards: Vec<Value>,
    /// For the registers that change.
    pub outputs: Vec<(Reg, Value)>,
    /// What to compute before each guard, and lastly for the outputs.
    stages: Vec<Vec<Value>>,
}

impl Formula {
    pub fn new(shortcut: &Shortcut) -> Formula {
        let mut graph = Graph::default();
        let inputs: Vec<Value> = shortcut.outputs.iter().map(|_| graph.input(0)).collect();
        let guards: Vec<Value> =
            shortcut.guards.iter().map(|guard| graph.condition(guard, &inputs)).collect();
        let outputs = shortcut.outputs.iter().map(|output| graph.expression(output, &inputs));
        let outputs: Vec<_> = outputs.enumerate().filter(|(reg, value)| reg != value).collect();
        let mut computed = vec![false; graph.nodes().len()];
        let mut stage = |roots: Vec<Value>| {
            let needed = graph.needed_for(roots);
            let is_given =
                |value: Value| matches!(graph.nodes()[value], Node::Const(_) | Node::Input);
            let fresh = (0..needed.len()).filter(|&value| needed[value] && !is_given(value));
            fresh.filter(|&value| !std::mem::replace(&mut computed[value], true)).collect()
        };
        let mut stages: Vec<Vec<Value>> = guards.iter().map(|&guard| stage(vec![guard])).collect();
        stages.push(stage(outputs.iter().map(|&(_, value)| value).collect()));
        Formula { nodes: graph.nodes().to_vec(), guards, outputs, stages }
    }

    /// Changes the registers if every guard holds, and says whether it did.
    pub fn apply(&self, registers: &mut [Int], meter: &mut Meter) -> Result<bool, Limit> {
        if arithmetic::allows_words(meter)
            && let Some(applied) = self.apply_to_words(registers)
        {
            return meter.spend(self.nodes.len() as u64 / 2).map(|()| applied);
        }
        let scratch = &mut vec![Int::ZERO; self.nodes.len()];
        let mut evaluation = Evaluation { formula: self, registers, scratch, division: None };
        for (index, stage) in self.stages.iter().enumerate() {
            meter.spend(stage.len() as u64)?;
            for &value in stage {
                evaluation.scratch[value] = evaluation.compute(value, meter)?;
            }
            if self.guards.get(index).is_some_and(|&guard| evaluation.get(guard).is_zero()) {
                return Ok(false);
            }
        }
        // An output may be another register's old value, so all are read before any is written.
        for &(_, value) in &self.outputs {
            let output = evaluation.get(value).clone();
            evaluation.scratch.push(output);
        }
        for (&(reg, _), output) in self.outputs.iter().zip(scratch.drain(self.nodes.len()..)) {
            registers[reg] = output;
        }
        Ok(true)
    }
}

struct Evaluation<'a> {
    formula: &'a Formula,
    registers: &'a [Int],
    scratch: &'a mut Vec<Int>,
    /// The last division gave this node's value too.
    division: Option<(Node, Int)>,
}

impl Evaluation<'_> {
    fn get(&self, value: Value) -> &Int {
        match &self.formula.nodes[value] {
            Node::Const(constant) => constant,
            Node::Input => &self.registers[value],
            _ => &self.scratch[value],
        }
    }

    fn compute(&mut self, value: Value, meter: &mut Meter) -> Result<Int, Limit> {
        let node = &self.formula.nodes[value];
        if let Some((_, known)) = self.division.take_if(|(other, _)| other == node) {
            return Ok(known);
        }
        let result = match *node {
            Node::Const(_) | Node::Input => self.get(value).clone(),
            Node::Add(a, b) => self.get(a) + self.get(b),
            Node::Sub(a, b) => self.get(a) - self.get(b),
            Node::Mul(a, b) => return arithmetic::multiply(self.get(a), self.get(b), meter),
            Node::Div(a, b) => {
                let (quotient, remainder) = arithmetic::divide(self.get(a), self.get(b), meter)?;
                self.division = Some((Node::Mod(a, b), remainder));
                quotient
            }
            Node::Mod(a, b) => {
                let (quotient, remainder) = arithmetic::divide(self.get(a), self.get(b), meter)?;
                self.division = Some((Node::Div(a, b), quotient));
                remainder
            }
            Node::Sqrt(a) => arithmetic::root(self.get(a), meter)?,
            Node::Abs(a) => integer::abs(self.get(a)),
            Node::Less(a, b) => return Ok((self.get(a) < self.get(b)).into()),
            Node::Equal(a, b) => return Ok((self.get(a) == self.get(b)).into()),
            Node::Select(test, a, b) => {
                self.get(if self.get(test).is_zero() { b } else { a }).clone()
            }
        };
        arithmetic::admit(&result, meter)?;
        Ok(result)
    }
}
