//! Functions and calls.
//!
//! All the functions of a flow are parts of one machine function. A call writes what it will need
//! in a frame on the heap and jumps, and a return branches on the frame's last word. So recursion
//! takes none of the machine's stack, and at an exit the host can read every frame.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, BlockArg, FuncRef, InstBuilder};
use cranelift_frontend::{FunctionBuilder, Switch};

use super::emitter::{Emitter, Held, Link, ListVariables, Scope, Tables, type_of};
use super::layout::{Layout, live_after_calls};
use super::slots::{self, Request};
use super::weight::{has_many_base_cases, weight};
use crate::engine::flow::{Call, Flow, Function, Operand, Statement, Value};

/// With more callers than this, a return goes through a table.
const MOST_COMPARED: usize = 4;

pub fn emit(flow: &Flow, builder: &mut FunctionBuilder, host: FuncRef) -> Tables {
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    builder.seal_block(start);
    let mut emitter = Emitter {
        flow,
        tables: Tables { words_per_call: words_per_call(flow), ..Tables::default() },
        scope: scope(flow, 0, builder),
        links: flow.functions.iter().map(|function| link(function, builder)).collect(),
        slots: builder.block_params(start)[0],
        host,
        fuel: builder.declare_var(I64),
        frames_top: builder.declare_var(I64),
        sums: Default::default(),
        exits: Default::default(),
        unfilled: Vec::new(),
        layouts: Default::default(),
        builder,
    };
    emitter.start();
    (0..flow.functions.len()).for_each(|index| emitter.function(index));
    (0..flow.functions.len()).for_each(|index| emitter.go_back(index));
    emitter.fill_exits();
    emitter.builder.seal_all_blocks();
    emitter.tables
}

/// The size of the frames of a recursion, so that their room measures its depth. Every cycle of
/// calls has one that goes to an earlier function or to the same. It is 0 if there is no call.
fn words_per_call(flow: &Flow) -> usize {
    let mut most = 0;
    for (index, function) in flow.functions.iter().enumerate() {
        let (live, lists) = (live_after_calls(function), function.lists.len());
        function.walk(&mut |statement| {
            if let Statement::Call(call) = statement {
                let size =
                    Layout::new(&call.during, &live[&(call as _)], &[]).vars.len() + lists + 1;
                let goes_back = call.function <= index;
                most =
                    most.max(if goes_back { size.div_ceil(call.during.frames.len()) } else { 1 });
            }
        });
    }
    most
}

fn link(function: &Function, builder: &mut FunctionBuilder) -> Link {
    let (start, end) = (builder.create_block(), builder.create_block());
    (0..passed_words(function)).for_each(|_| _ = builder.append_block_param(start, I64));
    function.results.iter().for_each(|_| _ = builder.append_block_param(end, I64));
    Link { start, end, callers: Vec::new() }
}

/// A function is given each parameter in turn: a list's entry in the table, and the operands.
fn passed_words(function: &Function) -> usize {
    let words = |value: &Value| value.operands().len() + usize::from(value.list().is_some());
    function.parameters.iter().map(words).sum()
}

fn scope<'a>(flow: &'a Flow, index: usize, builder: &mut FunctionBuilder) -> Scope<'a> {
    let function = &flow.functions[index];
    let (live, mut changes) = (live_after_calls(function), vec![false; function.variables.len()]);
    function.walk(&mut |statement| match statement {
        Statement::Assign(var, _) => changes[var.0] = true,
        Statement::For(counted) => changes[counted.counter.0] = true,
        Statement::Call(call) => {
            let kept = Layout::new(&call.during, &live[&(call as _)], &[]).vars;
            kept.into_iter().for_each(|var| changes[var.0] = true);
        }
        _ => {}
    });
    let vars = function.variables.iter().zip(changes).map(|(variable, changes)| match changes {
        true => Held::Changing(builder.declare_var(type_of(variable.size))),
        false => Held::Once(None),
    });
    let vars = vars.collect();
    let lists = function.lists.iter().map(|_| {
        let [entry, address, capacity] = [(); 3].map(|()| builder.declare_var(I64));
        ListVariables { entry, address, capacity }
    });
    let lists = lists.collect();
    let (open, found, breaks) = Default::default();
    Scope { index, function, vars, lists, open, found, live, breaks, fallback: None }
}

impl<'a> Emitter<'a, '_, '_> {
    fn start(&mut self) {
        self.fetch(self.fuel, slots::FUEL);
        self.fetch(self.frames_top, slots::FRAMES_TOP);
        let words = 0..passed_words(self.scope.function);
        let words: Vec<ir::Value> = words.map(|at| self.take_data(at)).collect();
        self.jump(self.links[0].start, &words);
    }

    fn jump(&mut self, block: Block, words: &[ir::Value]) {
        let words: Vec<BlockArg> = words.iter().map(|&word| word.into()).collect();
        self.builder.ins().jump(block, &words);
    }

    fn function(&mut self, index: usize) {
        if index != self.scope.index {
            self.scope = scope(self.flow, index, self.builder);
        }
        let Link { start, end, .. } = self.links[index];
        self.builder.switch_to_block(start);
        self.body(self.builder.block_params(start).to_vec(), end);
    }

    /// Writes the function at hand on these arguments, and gives its results to the block `end`.
    fn body(&mut self, words: Vec<ir::Value>, end: Block) {
        let (function, mut words) = (self.scope.function, words.into_iter());
        for parameter in &function.parameters {
            if let Some(list) = parameter.list() {
                self.open_list(list, words.next().expect("each list has its entry"));
            }
            for (operand, word) in parameter.operands().iter().zip(&mut words) {
                operand.var().into_iter().for_each(|var| self.define_from_word(var, word));
            }
        }
        if self.block(&function.body) {
            let results: Vec<_> = function.results.iter().map(|&(_, it)| self.word(it)).collect();
            self.jump(end, &results);
        }
    }

    /// Branches to where the last frame's call was made. The word below the first frame is -1.
    fn go_back(&mut self, index: usize) {
        let (end, mut callers) = (self.links[index].end, self.links[index].callers.clone());
        self.enter(end);
        let results = self.builder.block_params(end).to_vec();
        let last = if index == 0 { None } else { callers.pop() };
        let default = last.map_or_else(|| self.builder.create_block(), |(_, block)| block);
        let mut switch = Switch::new();
        let top = self.builder.use_var(self.frames_top);
        let below = self.builder.ins().iadd_imm_s(top, -8);
        let number = self.load(below, 0);
        for &(layout, block) in &callers {
            if callers.len() > MOST_COMPARED {
                switch.set_entry(layout as u128, block);
            } else {
                let is_caller = self.builder.ins().icmp_imm_s(IntCC::Equal, number, layout as i64);
                self.branch_if(is_caller, block);
            }
        }
        switch.emit(self.builder, number, default);
        if last.is_none() {
            self.enter(default);
            self.put_data(&results);
            self.end(slots::FINISHED);
        }
    }

    pub fn call(&mut self, call: &'a Call) {
        let (mut words, after) = (Vec::new(), self.builder.create_block());
        for argument in &call.arguments {
            let entries = argument.list().into_iter();
            words.extend(entries.map(|it| self.builder.use_var(self.scope.lists[it.0].entry)));
            words.extend(argument.operands().iter().map(|&operand| self.word(operand)));
        }
        let results = call.results.iter().map(|_| self.builder.append_block_param(after, I64));
        let results: Vec<ir::Value> = results.collect();
        if has_many_base_cases(&self.flow.functions[call.function].body) {
            let real = self.builder.create_block();
            let callee =
                Scope { fallback: Some(real), ..scope(self.flow, call.function, self.builder) };
            let caller = std::mem::replace(&mut self.scope, callee);
            self.body(words.clone(), after);
            self.scope = caller;
            self.enter(real);
        }
        self.call_through_a_frame(call, &words, after);
        self.enter(after);
        self.scope.found.clear();
        call.results.iter().zip(results).for_each(|(&var, word)| self.define_from_word(var, word));
    }

    fn call_through_a_frame(&mut self, call: &'a Call, words: &[ir::Value], after: Block) {
        self.spend_constant(weight(&self.flow.functions[call.function].body));
        self.make_room(call);
        let mut layout =
            Layout::new(&call.during, &self.scope.live[&(call as _)], &self.scope.open);
        layout.size = layout.size.max(self.tables.words_per_call * call.during.frames.len());
        let (size, vars, lists) = (layout.size, layout.vars.clone(), layout.lists.clone());
        let layout = self.add(layout);

        let (frame, number) =
            (self.builder.use_var(self.frames_top), self.word(Operand::Const(layout as i64)));
        for (at, value) in self.kept(layout).into_iter().enumerate().chain([(size - 1, number)]) {
            self.store(frame, at, value);
        }
        self.move_top(size as i64);
        self.jump(self.links[call.function].start, words);

        let back = self.builder.create_block();
        self.links[call.function].callers.push((layout, back));
        self.builder.switch_to_block(back);
        let frame = self.move_top(-(size as i64));
        for (at, &var) in vars.iter().enumerate() {
            let word = self.load(frame, at);
            self.define_from_word(var, word);
        }
        for (at, &list) in lists.iter().enumerate() {
            let entry = self.load(frame, vars.len() + at);
            self.builder.def_var(self.scope.lists[list.0].entry, entry);
        }
        let results = self.builder.block_params(self.links[call.function].end).to_vec();
        self.jump(after, &results);
    }

    fn make_room(&mut self, call: &Call) {
        let (top, end) =
            (self.builder.use_var(self.frames_top), self.load(self.slots, slots::FRAMES_END));
        let is_full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, top, end);
        self.seldom(is_full, |this| {
            this.publish(this.frames_top, slots::FRAMES_TOP);
            let failed = this.ask(Request::Deepen, &[]);
            this.exit_if(failed, &call.exit);
            this.fetch(this.frames_top, slots::FRAMES_TOP);
        });
    }

    fn move_top(&mut self, words: i64) -> ir::Value {
        let top = self.builder.use_var(self.frames_top);
        let top = self.builder.ins().iadd_imm_s(top, 8 * words);
        self.builder.def_var(self.frames_top, top);
        top
    }
}
