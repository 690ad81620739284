//! Lays out a flattened loop as a Cranelift function.
//!
//! The function takes a pointer to words: the registers, the same registers at the origin, the
//! rounds to run and the fuel for inner loops. It updates all but the origin.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, BlockArg, InstBuilder, MemFlagsData};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::instructions::{Operand, Writer};
use super::range::Range;
use crate::engine::form::Usage;
use crate::engine::graph::flatten::{Carried, Cycle, Effect, Flow};
use crate::engine::graph::{Node, Value};

/// An inner loop with more rounds is left to the interpreter, which may be able to close it.
const MAX_INNER_ROUNDS: i64 = 1 << 12;

/// A flattened loop, and what is known of its nodes.
pub struct Plan<'a> {
    flow: &'a Flow,
    usage: &'a [Usage],
    /// What every register lies in at the start of a round.
    assumed: Range,
    /// The nodes that are needed, with the range of their exact values.
    ranges: Vec<Option<Range>>,
}

impl<'a> Plan<'a> {
    /// Fails if the loop needs a constant that is not a word.
    pub fn new(flow: &'a Flow, usage: &'a [Usage], assumed: Range) -> Option<Plan<'a>> {
        let mut roots = Vec::new();
        collect_roots(&flow.cycle, &mut roots);
        let needed = flow.graph.needed_for(roots);
        let mut is_register = vec![false; needed.len()];
        let currents = flow.cycle.carried.iter().map(|carried| &carried.current);
        flow.inputs.iter().chain(currents).for_each(|&value| is_register[value] = true);
        let mut ranges: Vec<Option<Range>> = vec![None; needed.len()];
        for (value, node) in
            flow.graph.nodes().iter().enumerate().filter(|(value, _)| needed[*value])
        {
            ranges[value] = Some(match node {
                Node::Input if is_register[value] => assumed,
                _ => {
                    Range::of(node, |operand| ranges[operand].map_or(Range::WORD, Range::checked))?
                }
            });
        }
        Some(Plan { flow, usage, assumed, ranges })
    }

    /// About how many instructions a round has.
    pub fn length(&self) -> u64 {
        4 + self.ranges.iter().flatten().count() as u64
    }

    /// How many words the function reads and writes.
    pub fn slots(&self) -> usize {
        2 * self.usage.len() + 2
    }

    pub fn emit(&self, builder: &mut FunctionBuilder) {
        let (entry, exit) = (builder.create_block(), builder.create_block());
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let slots = builder.block_params(entry)[0];
        let fuel = builder.declare_var(I64);
        let writer = Writer { builder, exit };
        let mut emitter =
            Emitter { plan: self, writer, slots, fuel, values: vec![None; self.ranges.len()] };
        emitter.outer_loop();
        builder.switch_to_block(exit);
        builder.ins().return_(&[]);
        builder.seal_all_blocks();
    }
}

fn collect_roots(cycle: &Cycle, roots: &mut Vec<Value>) {
    roots.extend(
        cycle.carried.iter().flat_map(|carried| [carried.first, carried.current, carried.next]),
    );
    for (_, effect) in &cycle.effects {
        match effect {
            Effect::LeaveIf(test) => roots.push(*test),
            Effect::Loop { count, cycle, .. } => {
                roots.push(*count);
                collect_roots(cycle, roots);
            }
        }
    }
}

struct Emitter<'a, 'b, 'f> {
    plan: &'a Plan<'a>,
    writer: Writer<'b, 'f>,
    slots: ir::Value,
    fuel: Variable,
    values: Vec<Option<ir::Value>>,
}

impl<'a> Emitter<'a, '_, '_> {
    fn outer_loop(&mut self) {
        let Plan { flow, usage, .. } = self.plan;
        let (cycle, width, finished) = (&flow.cycle, usage.len(), self.writer.exit);
        for (reg, &input) in flow.inputs.iter().enumerate() {
            if flow.graph.nodes()[input] == Node::Input {
                self.values[input] = Some(self.load(reg));
            }
        }
        let (rounds, fuel) = (self.load(2 * width), self.load(2 * width + 1));
        self.writer.builder.def_var(self.fuel, fuel);
        self.nodes(0, 0..self.values.len());
        let watched = self.watched();
        let first_origin = watched.first().map(|carried| self.load(width + carried.reg.index()));

        let save = self.writer.builder.create_block();
        self.writer.builder.set_cold_block(save);
        self.writer.exit = save;
        let (head, rounds) = self.begin_loop(cycle, rounds, save);
        self.leave_outside_the_assumed_range();
        if let Some(first_origin) = first_origin {
            self.leave_at_the_origin(&watched, first_origin);
        }
        self.finish_loop(cycle, head, rounds);

        self.writer.builder.switch_to_block(save);
        for carried in &cycle.carried {
            self.store(carried.reg.index(), self.get(carried.current));
        }
        let fuel = self.writer.builder.use_var(self.fuel);
        self.store(2 * width, rounds);
        self.store(2 * width + 1, fuel);
        self.writer.builder.ins().jump(finished, &[]);
    }

    /// The registers that tell whether the origin has come round, the most varied first.
    fn watched(&self) -> Vec<&'a Carried> {
        let all = self.plan.flow.cycle.carried.iter();
        let mut watched: Vec<&Carried> =
            all.filter(|carried| self.plan.usage[carried.reg].read).collect();
        watched.sort_by_key(|carried| {
            self.plan.ranges[carried.next].map(|range| range.low - range.high)
        });
        watched
    }

    fn leave_outside_the_assumed_range(&mut self) {
        let assumed = self.plan.assumed;
        for carried in &self.plan.flow.cycle.carried {
            if !self.operand_range(carried.next).is_within(assumed) {
                let current = self.get(carried.current);
                let shifted = self.writer.builder.ins().iadd_imm_s(current, -assumed.low as i64);
                let span = (assumed.high - assumed.low) as i64;
                let outside =
                    self.writer.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, shifted, span);
                self.writer.leave_if(outside);
            }
        }
    }

    /// Only one register is compared on the hot path.
    fn leave_at_the_origin(&mut self, watched: &[&Carried], first_origin: ir::Value) {
        let (rest, onwards) =
            (self.writer.builder.create_block(), self.writer.builder.create_block());
        let first = self.get(watched[0].current);
        let mut same = self.writer.builder.ins().icmp(IntCC::Equal, first, first_origin);
        self.writer.builder.ins().brif(same, rest, &[], onwards, &[]);
        self.writer.builder.set_cold_block(rest);
        self.writer.builder.switch_to_block(rest);
        same = self.writer.builder.ins().iconst(ir::types::I8, 1);
        for carried in &watched[1..] {
            let (current, origin) =
                (self.get(carried.current), self.load(self.plan.usage.len() + carried.reg.index()));
            let also = self.writer.builder.ins().icmp(IntCC::Equal, current, origin);
            same = self.writer.builder.ins().band(same, also);
        }
        self.writer.builder.ins().brif(same, self.writer.exit, &[], onwards, &[]);
        self.writer.builder.switch_to_block(onwards);
    }

    /// Goes on to `after` when no round is left. Returns the loop's head, and the rounds left there.
    fn begin_loop(&mut self, cycle: &Cycle, rounds: ir::Value, after: Block) -> (Block, ir::Value) {
        let (head, body) = (self.writer.builder.create_block(), self.writer.builder.create_block());
        self.jump(head, cycle.carried.iter().map(|carried| carried.first), rounds);
        self.writer.builder.switch_to_block(head);
        for carried in &cycle.carried {
            self.values[carried.current] = Some(self.writer.builder.append_block_param(head, I64));
        }
        let rounds = self.writer.builder.append_block_param(head, I64);
        self.writer.builder.ins().brif(rounds, body, &[], after, &[]);
        self.writer.builder.switch_to_block(body);
        (head, rounds)
    }

    fn finish_loop(&mut self, cycle: &Cycle, head: Block, rounds: ir::Value) {
        let mut done = 0;
        for (position, effect) in &cycle.effects {
            self.nodes(cycle.scope, done..*position);
            done = *position;
            match effect {
                Effect::LeaveIf(test) => self.writer.leave_if(self.get(*test)),
                Effect::Loop { count, cycle, results } => {
                    self.inner_loop(self.get(*count), cycle, results)
                }
            }
        }
        self.nodes(cycle.scope, done..self.values.len());
        let rounds = self.writer.builder.ins().iadd_imm_s(rounds, -1);
        self.jump(head, cycle.carried.iter().map(|carried| carried.next), rounds);
    }

    fn inner_loop(&mut self, count: ir::Value, cycle: &Cycle, results: &[Value]) {
        let long =
            self.writer.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, count, MAX_INNER_ROUNDS);
        self.writer.leave_if(long);
        let fuel = self.writer.builder.use_var(self.fuel);
        let fuel = self.writer.builder.ins().isub(fuel, count);
        self.writer.builder.def_var(self.fuel, fuel);
        let spent = self.writer.builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        self.writer.leave_if(spent);
        let after = self.writer.builder.create_block();
        let (head, rounds) = self.begin_loop(cycle, count, after);
        self.finish_loop(cycle, head, rounds);
        self.writer.builder.switch_to_block(after);
        for (carried, &result) in cycle.carried.iter().zip(results) {
            self.values[result] = self.values[carried.current];
        }
    }

    /// Computes the needed nodes of one scope among these.
    fn nodes(&mut self, scope: usize, values: std::ops::Range<Value>) {
        let graph = &self.plan.flow.graph;
        for value in values.filter(|&value| graph.scope(value) == scope) {
            let node = &graph.nodes()[value];
            if let Some(range) = self.plan.ranges[value].filter(|_| *node != Node::Input) {
                let operand = |operand| Operand {
                    word: self.get(operand),
                    range: self.operand_range(operand),
                };
                let operands: Vec<Operand> = node.operands().map(operand).collect();
                self.values[value] = Some(self.writer.node(node, &operands, range));
            }
        }
    }

    fn operand_range(&self, value: Value) -> Range {
        self.plan.ranges[value].map_or(Range::WORD, Range::checked)
    }

    fn get(&self, value: Value) -> ir::Value {
        self.values[value].expect("a node is computed before it is used")
    }

    fn jump(&mut self, head: Block, values: impl Iterator<Item = Value>, rounds: ir::Value) {
        let words = values.map(|value| self.get(value)).chain([rounds]);
        let arguments: Vec<BlockArg> = words.map(BlockArg::from).collect();
        self.writer.builder.ins().jump(head, &arguments);
    }

    fn load(&mut self, slot: usize) -> ir::Value {
        self.writer.builder.ins().load(I64, MemFlagsData::trusted(), self.slots, 8 * slot as i32)
    }

    fn store(&mut self, slot: usize, word: ir::Value) {
        self.writer.builder.ins().store(MemFlagsData::trusted(), word, self.slots, 8 * slot as i32);
    }
}
