//! What is known while a flow is written as one Cranelift function, and the ways to leave that.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I16, I32, I64};
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, MemFlagsData, Type, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use rustc_hash::FxHashMap;

use super::layout::{Layout, Live, LiveAfter};
use super::slots::{self, Request};
use crate::engine::flow::{Exit, Flow, Function, ListId, Operand, Resume, Size, Var};
use crate::source::Span;

/// What the host needs to know of the code.
#[derive(Default)]
pub struct Tables {
    pub layouts: Vec<Layout>,
    pub requests: Vec<Request>,
    /// The most words that pass through `slots::DATA`.
    pub data: usize,
    /// A frame has at least this many words for each call of the source that it stands for.
    pub words_per_call: usize,
    pub vectorised: Vec<Span>,
}

/// The variables of the function at hand.
pub struct Scope<'a> {
    pub index: usize,
    pub function: &'a Function,
    pub vars: Vec<Held>,
    pub lists: Vec<ListVariables>,
    /// The lists that exist here.
    pub open: Vec<ListId>,
    /// Those whose address and capacity are in their variables. A call may move any.
    pub found: Vec<ListId>,
    pub live: LiveAfter,
    /// Where each `Loop` around this place ends.
    pub breaks: Vec<Block>,
    /// While a base case is written in its caller: where the call is made after all.
    pub fallback: Option<Block>,
}

#[derive(Clone, Copy)]
pub enum Held {
    /// It is set in one place, which comes before all its uses.
    Once(Option<Value>),
    Changing(Variable),
}

#[derive(Clone, Copy)]
pub struct ListVariables {
    pub entry: Variable,
    pub address: Variable,
    pub capacity: Variable,
}

/// Where a function starts and ends. The two blocks take its arguments and its results.
pub struct Link {
    pub start: Block,
    pub end: Block,
    /// The layout of each call's frame, and where the caller goes on.
    pub callers: Vec<(usize, Block)>,
}

pub struct Emitter<'a, 'b, 'f> {
    pub flow: &'a Flow,
    pub builder: &'b mut FunctionBuilder<'f>,
    pub tables: Tables,
    pub scope: Scope<'a>,
    pub links: Vec<Link>,
    pub slots: Value,
    /// Calls the host, and keeps every register.
    pub host: FuncRef,
    pub fuel: Variable,
    pub frames_top: Variable,
    /// Each sum with a constant, as its two parts, so that the constant can be part of an address.
    pub sums: FxHashMap<Value, (Value, i64)>,
    /// The block of each exit, by its state and the values that it keeps.
    pub exits: FxHashMap<(*const Resume, Vec<Value>), Block>,
    /// Those that are yet to be filled, with the number of the layout.
    pub unfilled: Vec<(Block, usize, Vec<Value>)>,
    pub layouts: FxHashMap<*const Resume, usize>,
}

pub fn type_of(size: Size) -> Type {
    [I8, I16, I32, I64][size as usize]
}

impl Emitter<'_, '_, '_> {
    pub fn size_of(&self, var: Var) -> Size {
        self.scope.function.variables[var.0].size
    }

    pub fn define(&mut self, var: Var, value: Value) {
        match &mut self.scope.vars[var.0] {
            Held::Once(held) => *held = Some(value),
            Held::Changing(variable) => self.builder.def_var(*variable, value),
        }
    }

    /// Cuts the value to the variable's size.
    pub fn define_from_word(&mut self, var: Var, word: Value) {
        let value = self.resized(word, self.size_of(var));
        self.define(var, value);
    }

    pub fn get(&mut self, var: Var) -> Value {
        match self.scope.vars[var.0] {
            Held::Once(value) => value.expect("a variable is defined before it is used"),
            Held::Changing(variable) => self.builder.use_var(variable),
        }
    }

    pub fn operand(&mut self, operand: Operand, size: Size) -> Value {
        match operand {
            Operand::Const(number) => self.builder.ins().iconst(type_of(size), size.cut(number)),
            Operand::Var(var) => {
                let value = self.get(var);
                self.resized(value, size)
            }
        }
    }

    pub fn word(&mut self, operand: Operand) -> Value {
        self.operand(operand, Size::Bits64)
    }

    pub fn resized(&mut self, value: Value, size: Size) -> Value {
        match (self.builder.func.dfg.value_type(value), type_of(size)) {
            (held, wanted) if held == wanted => value,
            (held, wanted) if held.bits() < wanted.bits() => {
                self.builder.ins().uextend(wanted, value)
            }
            (_, wanted) => self.builder.ins().ireduce(wanted, value),
        }
    }

    pub fn load(&mut self, address: Value, word: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), address, 8 * word as i32)
    }

    pub fn store(&mut self, address: Value, word: usize, value: Value) {
        let value = self.resized(value, Size::Bits64);
        self.builder.ins().store(MemFlagsData::trusted(), value, address, 8 * word as i32);
    }

    pub fn put_data(&mut self, values: &[Value]) {
        self.tables.data = self.tables.data.max(values.len());
        for (at, &value) in values.iter().enumerate() {
            self.store(self.slots, slots::DATA + at, value);
        }
    }

    pub fn take_data(&mut self, at: usize) -> Value {
        self.tables.data = self.tables.data.max(at + 1);
        self.load(self.slots, slots::DATA + at)
    }

    /// Goes on in a block that has all its predecessors.
    pub fn enter(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    pub fn branch_if(&mut self, test: Value, target: Block) {
        let onwards = self.builder.create_block();
        self.builder.ins().brif(test, target, &[], onwards, &[]);
        self.enter(onwards);
    }

    /// Writes code that seldom runs.
    pub fn seldom(&mut self, test: Value, write: impl FnOnce(&mut Self)) {
        let (rare, after) = (self.cold_block(), self.builder.create_block());
        self.builder.ins().brif(test, rare, &[], after, &[]);
        self.enter(rare);
        write(self);
        self.builder.set_cold_block(self.builder.current_block().expect("one has been entered"));
        self.builder.ins().jump(after, &[]);
        self.enter(after);
    }

    pub fn exit_if(&mut self, test: Value, exit: &Exit) {
        let block = self.exit_block(exit);
        self.branch_if(test, block);
    }

    /// The block that ends the code at this exit, with the values that variables have here.
    pub fn exit_block(&mut self, exit: &Exit) -> Block {
        if let Some(fallback) = self.scope.fallback {
            return fallback;
        }
        let key = Arc::as_ptr(&exit.resume);
        let known = self.layouts.get(&key).copied();
        let layout =
            known.unwrap_or_else(|| self.add(Layout::new(&exit.resume, &Live::new(), &[])));
        self.layouts.insert(key, layout);
        let kept = (key, self.kept(layout));
        self.exits.get(&kept).copied().unwrap_or_else(|| {
            let block = self.cold_block();
            self.unfilled.push((block, layout, kept.1.clone()));
            self.exits.insert(kept, block);
            block
        })
    }

    /// Gives it a number.
    pub fn add(&mut self, layout: Layout) -> usize {
        self.tables.layouts.push(Layout { is_outermost: self.scope.index == 0, ..layout });
        self.tables.layouts.len() - 1
    }

    /// The values that a layout has, in its order.
    pub fn kept(&mut self, layout: usize) -> Vec<Value> {
        let Layout { vars, lists, .. } = &self.tables.layouts[layout];
        let entries: Vec<Variable> = lists.iter().map(|it| self.scope.lists[it.0].entry).collect();
        let mut values: Vec<Value> = vars.clone().into_iter().map(|var| self.get(var)).collect();
        values.extend(entries.into_iter().map(|entry| self.builder.use_var(entry)));
        values
    }

    pub fn fill_exits(&mut self) {
        for (block, layout, values) in std::mem::take(&mut self.unfilled) {
            self.enter(block);
            self.put_data(&values);
            self.end(layout as i64);
        }
    }

    pub fn end(&mut self, ending: i64) {
        let ending = self.builder.ins().iconst(I64, ending);
        self.store(self.slots, slots::ENDING, ending);
        self.publish(self.fuel, slots::FUEL);
        if self.flow_has_calls() {
            self.publish(self.frames_top, slots::FRAMES_TOP);
        }
        self.builder.ins().return_(&[]);
    }

    fn flow_has_calls(&self) -> bool {
        self.tables.words_per_call > 0
    }

    pub fn publish(&mut self, variable: Variable, slot: usize) {
        let value = self.builder.use_var(variable);
        self.store(self.slots, slot, value);
    }

    pub fn fetch(&mut self, variable: Variable, slot: usize) {
        let value = self.load(self.slots, slot);
        self.builder.def_var(variable, value);
    }

    /// Gives the test that the host has not done it.
    pub fn ask(&mut self, request: Request, arguments: &[Value]) -> Value {
        let requests = &mut self.tables.requests;
        let number = requests.iter().position(|known| *known == request).unwrap_or_else(|| {
            requests.push(request);
            requests.len() - 1
        });
        let number = self.builder.ins().iconst(I64, number as i64);
        self.store(self.slots, slots::REQUEST, number);
        self.put_data(arguments);
        self.builder.ins().call(self.host, &[self.slots]);
        let answer = self.load(self.slots, slots::REQUEST);
        self.builder.ins().icmp_imm_s(IntCC::Equal, answer, 0)
    }

    /// Counts so many statements, and polls when the fuel has run out.
    pub fn spend(&mut self, statements: Value) {
        let fuel = self.builder.use_var(self.fuel);
        let fuel = self.builder.ins().isub(fuel, statements);
        self.builder.def_var(self.fuel, fuel);
        let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        self.seldom(is_spent, |this| {
            this.publish(this.fuel, slots::FUEL);
            let must_stop = this.ask(Request::Poll, &[]);
            this.fetch(this.fuel, slots::FUEL);
            let (stop, onwards) = (this.cold_block(), this.cold_block());
            this.builder.ins().brif(must_stop, stop, &[], onwards, &[]);
            this.enter(stop);
            this.end(slots::STOPPED);
            this.enter(onwards);
        });
    }

    pub fn spend_constant(&mut self, statements: i64) {
        let statements = self.builder.ins().iconst(I64, statements);
        self.spend(statements);
    }
}
