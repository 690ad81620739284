//! Straight-line arithmetic in which each value is computed once.
//!
//! Shortcuts and expressions are evaluated in this form, and the bodies of hot loops are flattened into it.

mod build;
pub mod flatten;
mod sums;
mod translate;
mod words;

pub use build::Graph;
use flatten::{Carried, Effect, Flow};

use super::arithmetic;
use super::form::{Reg, Shortcut};
use crate::algebra::{Expr, Int, integer};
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

    fn renumbered(&self, new: impl Fn(Value) -> Value) -> Node {
        use Node::*;
        let mut node = self.clone();
        match &mut node {
            Const(_) | Input => {}
            Sqrt(a) | Abs(a) => *a = new(*a),
            Add(a, b)
            | Sub(a, b)
            | Mul(a, b)
            | Div(a, b)
            | Mod(a, b)
            | Less(a, b)
            | Equal(a, b) => {
                (*a, *b) = (new(*a), new(*b));
            }
            Select(a, b, c) => (*a, *b, *c) = (new(*a), new(*b), new(*c)),
        }
        node
    }
}

/// A guarded update of registers, ready to run. The first nodes are inputs, one for each register.
/// Then come those that the first guard needs, and so on, so that a guard that fails costs little.
pub struct Recipe {
    pub nodes: Vec<Node>,
    /// Each must be 1.
    pub guards: Vec<Value>,
    /// For the registers that change.
    pub outputs: Vec<(Reg, Value)>,
}

impl Recipe {
    pub fn of_shortcut(shortcut: &Shortcut) -> Recipe {
        let mut graph = Graph::default();
        let inputs: Vec<Value> = shortcut.outputs.iter().map(|_| graph.input(0)).collect();
        let guards = shortcut.guards.iter().map(|guard| graph.condition(guard, &inputs)).collect();
        let outputs = shortcut.outputs.iter().map(|output| graph.expression(output, &inputs));
        let outputs = Reg::all(inputs.len())
            .zip(outputs)
            .filter(|&(reg, value)| inputs[reg] != value)
            .collect();
        Recipe::extract(&graph, &inputs, &[], guards, outputs)
    }

    /// Puts the value in register 0. Variable `i` is the register after register `i`.
    pub fn of_expression(expr: &Expr, variables: usize) -> Recipe {
        let mut graph = Graph::default();
        let inputs: Vec<Value> = (0..=variables).map(|_| graph.input(0)).collect();
        let value = graph.expression(expr, &inputs[1..]);
        Recipe::extract(&graph, &inputs, &[], Vec::new(), vec![(Reg::FIRST, value)])
    }

    /// One round of a flattened loop, unless there is a loop left in it.
    pub fn of_round(flow: Flow) -> Option<Recipe> {
        let Flow { mut graph, mut inputs, cycle, .. } = flow;
        let mut guards = Vec::new();
        for input in &mut inputs {
            if graph.as_constant(*input).is_some() {
                let assumed = std::mem::replace(input, graph.input(0));
                guards.push(graph.equal(*input, assumed));
            }
        }
        for (_, effect) in cycle.effects {
            let Effect::LeaveIf(test) = effect else { return None };
            guards.push(graph.not(test));
        }
        let outputs = cycle.carried.iter().map(|carried| (carried.reg, carried.next)).collect();
        Some(Recipe::extract(&graph, &inputs, &cycle.carried, guards, outputs))
    }

    /// Copies the nodes that are needed.
    fn extract(
        graph: &Graph,
        inputs: &[Value],
        carried: &[Carried],
        guards: Vec<Value>,
        outputs: Vec<(Reg, Value)>,
    ) -> Recipe {
        let (mut nodes, mut places) =
            (vec![Node::Input; inputs.len()], vec![None; graph.nodes().len()]);
        inputs.iter().enumerate().for_each(|(reg, &input)| places[input] = Some(reg));
        // This round is the loop's first, so a register's current value is its first value.
        carried.iter().for_each(|carried| places[carried.current] = Some(carried.reg.index()));
        let mut copy = |root: Value| {
            let mut pending = vec![root];
            while let Some(&value) = pending.last() {
                let node = &graph.nodes()[value];
                if places[value].is_some() {
                    pending.pop();
                } else if let Some(missing) =
                    node.operands().find(|&operand| places[operand].is_none())
                {
                    pending.push(missing);
                } else {
                    nodes.push(node.renumbered(|operand| places[operand].expect("it is copied")));
                    places[value] = Some(nodes.len() - 1);
                }
            }
            places[root].expect("it is copied")
        };
        let guards = guards.into_iter().map(&mut copy).collect();
        let outputs = outputs.into_iter().map(|(reg, value)| (reg, copy(value))).collect();
        Recipe { nodes, guards, outputs }
    }

    /// Changes the registers if every guard holds, and says whether it did.
    pub fn apply(&self, registers: &mut [Int], meter: &mut Meter) -> Result<bool, Limit> {
        meter.spend(self.nodes.len() as u64 / 4)?;
        if arithmetic::allows_words(meter)
            && let Some(applied) = self.apply_to_words(registers)
        {
            return Ok(applied);
        }
        let scratch = &mut Vec::with_capacity(self.nodes.len() + self.outputs.len());
        let mut evaluation = Evaluation { recipe: self, registers, scratch, division: None };
        for &guard in &self.guards {
            evaluation.compute_until(guard + 1, meter)?;
            if evaluation.get(guard).is_zero() {
                return Ok(false);
            }
        }
        evaluation.compute_until(self.nodes.len(), meter)?;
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
    recipe: &'a Recipe,
    registers: &'a [Int],
    scratch: &'a mut Vec<Int>,
    /// The last division gave this node's value too.
    division: Option<(Node, Int)>,
}

impl Evaluation<'_> {
    fn get(&self, value: Value) -> &Int {
        match &self.recipe.nodes[value] {
            Node::Const(constant) => constant,
            Node::Input => &self.registers[value],
            _ => &self.scratch[value],
        }
    }

    fn compute_until(&mut self, end: Value, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(end.saturating_sub(self.scratch.len()) as u64 / 2)?;
        for value in self.scratch.len()..end {
            let result = self.compute(value, meter)?;
            self.scratch.push(result);
        }
        Ok(())
    }

    fn compute(&mut self, value: Value, meter: &mut Meter) -> Result<Int, Limit> {
        let node = &self.recipe.nodes[value];
        if let Some((_, known)) = self.division.take_if(|(other, _)| other == node) {
            return Ok(known);
        }
        let result = match *node {
            // These are read where they are.
            Node::Const(_) | Node::Input => return Ok(Int::ZERO),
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
