//! The code of loops.
//!
//! An innermost counted loop runs in chunks, and polls only between them. Within a chunk it takes
//! its rounds several at a time, in vectors or unrolled, and the last few one by one.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::Variable;

use super::emitter::Emitter;
use super::lanes::Lanes;
use super::weight::{is_innermost, length, prepaid_rounds, weight};
use crate::engine::flow::{For, Op, Statement};

/// The most rounds between two polls.
const CHUNK: i64 = 1 << 14;

/// How many copies of a body to make. A long one gains little from sharing its test and its jump.
fn copies(body: &[Statement]) -> i64 {
    // Cranelift puts arithmetic off until it is needed, so the loads of a sum pile up in registers.
    let is_load = |statement: &&Statement| matches!(statement, Statement::Let(_, Op::Load(_)));
    let piles_up = body.iter().all(|it| matches!(it, Statement::Let(..) | Statement::Assign(..)))
        && body.iter().filter(is_load).count() > 1;
    match length(body) {
        _ if !is_innermost(body) => 1,
        ..=16 if piles_up => 2,
        ..=16 => 4,
        17..=32 => 2,
        _ => 1,
    }
}

/// The rounds of a counted loop that are still to run.
#[derive(Clone, Copy)]
struct Remaining {
    /// The next round's counter, or 1 more if the loop goes downwards.
    cursor: Variable,
    /// The value of the cursor after the last.
    stop: Value,
    downwards: bool,
}

impl<'a> Emitter<'a, '_, '_> {
    pub fn repeat(&mut self, body: &'a [Statement]) {
        let (head, after, copies) =
            (self.builder.create_block(), self.builder.create_block(), copies(body));
        self.builder.ins().jump(head, &[]);
        self.builder.switch_to_block(head);
        self.scope.breaks.push(after);
        if (0..copies).all(|_| self.block(body)) {
            self.spend_constant(copies * weight(body));
            self.builder.ins().jump(head, &[]);
        }
        self.scope.breaks.pop();
        self.builder.seal_block(head);
        self.enter(after);
    }

    pub fn counted(&mut self, counted: &'a For) {
        let (from, to, after) =
            (self.word(counted.from), self.word(counted.to), self.builder.create_block());
        let is_empty = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, from, to);
        self.branch_if(is_empty, after);
        if is_innermost(&counted.body) {
            let (start, stop) = if counted.downwards { (to, from) } else { (from, to) };
            let cursor = self.builder.declare_var(I64);
            self.builder.def_var(cursor, start);
            self.innermost(
                counted,
                Remaining { cursor, stop, downwards: counted.downwards },
                after,
            );
        } else {
            self.outer(counted, from, to, after);
        }
        self.enter(after);
    }

    /// It keeps only the flow's own variables, since those outlast a call.
    fn outer(&mut self, counted: &'a For, from: Value, to: Value, after: Block) {
        let (head, downwards) = (self.builder.create_block(), counted.downwards);
        let first = if downwards { self.builder.ins().iadd_imm_s(to, -1) } else { from };
        self.define(counted.counter, first);
        self.builder.ins().jump(head, &[]);
        self.builder.switch_to_block(head);
        if self.block(&counted.body) {
            self.spend_constant(weight(&counted.body));
            let counter = self.get(counted.counter);
            let next = self.builder.ins().iadd_imm_s(counter, if downwards { -1 } else { 1 });
            self.define(counted.counter, next);
            let (cursor, stop) =
                if downwards { (counter, counted.from) } else { (next, counted.to) };
            let stop = self.word(stop);
            self.go_round_until(cursor, stop, head, after);
        }
        self.builder.seal_block(head);
    }

    fn go_round_until(&mut self, cursor: Value, stop: Value, head: Block, after: Block) {
        let goes_on = self.builder.ins().icmp(IntCC::NotEqual, cursor, stop);
        self.builder.ins().brif(goes_on, head, &[], after, &[]);
    }

    fn innermost(&mut self, counted: &'a For, all: Remaining, after: Block) {
        if let Some(rounds) = prepaid_rounds(counted) {
            self.chunk(counted, all, Some(rounds));
            self.builder.ins().jump(after, &[]);
            return;
        }
        let head = self.builder.create_block();
        self.builder.ins().jump(head, &[]);
        self.builder.switch_to_block(head);
        let (rounds, most) = (self.count(all), self.builder.ins().iconst(I64, CHUNK));
        let rounds = self.builder.ins().umin(rounds, most);
        let stop = self.ahead(all, rounds);
        self.chunk(counted, Remaining { stop, ..all }, None);
        let work = self.builder.ins().imul_imm_s(rounds, weight(&counted.body));
        self.spend(work);
        self.go_round_until(stop, all.stop, head, after);
        self.builder.seal_block(head);
    }

    fn chunk(&mut self, counted: &'a For, chunk: Remaining, rounds: Option<i64>) {
        let (lanes, mut group) = (Lanes::of(counted, self.scope.function), 1);
        if let Some(lanes) = lanes.filter(|it| rounds.is_none_or(|rounds| rounds >= it.group())) {
            self.tables.vectorised.push(counted.span);
            let lowest = if chunk.downwards { -lanes.group() } else { 0 };
            self.in_groups(chunk, lanes.group(), |this, cursor, give_up| {
                this.vector_rounds(counted, &lanes, cursor, lowest, give_up);
                true
            });
        } else {
            group = copies(&counted.body);
        }
        self.unrolled(counted, chunk, group);
        if group > 1 && rounds.is_none_or(|rounds| rounds % group != 0) {
            self.unrolled(counted, chunk, 1);
        }
    }

    fn unrolled(&mut self, counted: &'a For, chunk: Remaining, copies: i64) {
        self.in_groups(chunk, copies, |this, cursor, _| {
            (0..copies).all(|copy| {
                let counter = this.plus(cursor, if chunk.downwards { -1 - copy } else { copy });
                this.define(counted.counter, counter);
                this.block(&counted.body)
            })
        });
    }

    /// Runs whole groups of rounds, whose size is a power of 2. `write` is given the cursor and a
    /// block that leaves this group and the rest undone. It says whether its end can be reached.
    fn in_groups(
        &mut self,
        rounds: Remaining,
        size: i64,
        write: impl FnOnce(&mut Self, Value, Block) -> bool,
    ) {
        let (head, after) = (self.builder.create_block(), self.builder.create_block());
        let count = self.count(rounds);
        let count = self.builder.ins().band_imm_s(count, -size);
        let stop = if size == 1 { rounds.stop } else { self.ahead(rounds, count) };
        self.builder.ins().brif(count, head, &[], after, &[]);
        self.builder.switch_to_block(head);
        let cursor = self.builder.use_var(rounds.cursor);
        if write(self, cursor, after) {
            let step = if rounds.downwards { -size } else { size };
            let next = self.builder.ins().iadd_imm_s(cursor, step);
            self.builder.def_var(rounds.cursor, next);
            self.go_round_until(next, stop, head, after);
        }
        self.builder.seal_block(head);
        self.enter(after);
    }

    /// Unsigned.
    fn count(&mut self, Remaining { cursor, stop, downwards }: Remaining) -> Value {
        let cursor = self.builder.use_var(cursor);
        let (high, low) = if downwards { (cursor, stop) } else { (stop, cursor) };
        self.builder.ins().isub(high, low)
    }

    fn ahead(&mut self, Remaining { cursor, downwards, .. }: Remaining, rounds: Value) -> Value {
        let cursor = self.builder.use_var(cursor);
        let ins = self.builder.ins();
        if downwards { ins.isub(cursor, rounds) } else { ins.iadd(cursor, rounds) }
    }
}
