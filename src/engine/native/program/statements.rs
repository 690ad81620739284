//! The code of statements, but for loops and calls.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emitter::Emitter;
use super::slots::{self, Request};
use crate::engine::flow::{Exit, Foreign, ListId, Operand, Statement, Test};

impl<'a> Emitter<'a, '_, '_> {
    /// Whether its end can be reached.
    pub fn block(&mut self, block: &'a [Statement]) -> bool {
        let open = self.scope.open.len();
        let goes_on = block.iter().all(|statement| self.statement(statement));
        self.scope.open.truncate(open);
        goes_on
    }

    fn statement(&mut self, statement: &'a Statement) -> bool {
        match statement {
            Statement::Let(var, op) => {
                let value = self.op(*op, self.size_of(*var));
                self.define(*var, value);
            }
            Statement::Checked(var, binary, a, b, exit) => {
                let value = self.checked(*binary, *a, *b, exit);
                self.define(*var, value);
            }
            Statement::Assign(var, operand) => {
                let value = self.operand(*operand, self.size_of(*var));
                self.define(*var, value);
            }
            Statement::Store(cell, operand) => {
                let value = self.operand(*operand, self.cell_size(*cell));
                let address = self.address(*cell);
                self.store_at(address, value);
            }
            Statement::Check(test, exit) => {
                let fails = self.test(!*test);
                self.exit_if(fails, exit);
            }
            Statement::Exit(exit) | Statement::Foreign(Foreign::Statement { .. }, _, _, exit) => {
                let block = self.exit_block(exit);
                self.builder.ins().jump(block, &[]);
                return false;
            }
            Statement::If(test, then, otherwise) => {
                return self.choose(*test, [then, otherwise]);
            }
            Statement::For(counted) => self.counted(counted),
            Statement::Loop(body) => self.repeat(body),
            Statement::Break => {
                let after = *self.scope.breaks.last().expect("a break is inside a loop");
                self.builder.ins().jump(after, &[]);
                return false;
            }
            Statement::Make(list, cells, exit) => self.make(*list, *cells, exit),
            Statement::Free(list) => self.free(*list),
            Statement::Reserve(stack, length, exit) => self.reserve(*stack, *length, exit),
            Statement::Swap(a, b, _) => self.swap([*a, *b]),
            Statement::Call(call) => self.call(call),
            Statement::Foreign(Foreign::Term(term), inputs, results, exit) => {
                let inputs: Vec<Value> = inputs.iter().map(|&input| self.word(input)).collect();
                let failed = self.ask(Request::Term(term.clone(), inputs.len()), &inputs);
                self.exit_if(failed, exit);
                for (at, &result) in results.iter().enumerate() {
                    let word = self.take_data(at);
                    self.define_from_word(result, word);
                }
            }
        }
        true
    }

    fn choose(&mut self, test: Test, arms: [&'a [Statement]; 2]) -> bool {
        let [then, otherwise, after] = [(); 3].map(|()| self.builder.create_block());
        let (test, mut goes_on) = (self.test(test), false);
        self.builder.ins().brif(test, then, &[], otherwise, &[]);
        for (start, arm) in [then, otherwise].into_iter().zip(arms) {
            if let Some(Statement::Exit(_)) = arm.last() {
                self.builder.set_cold_block(start);
            }
            self.enter(start);
            if self.block(arm) {
                self.builder.ins().jump(after, &[]);
                goes_on = true;
            }
        }
        if goes_on {
            self.enter(after);
        }
        goes_on
    }

    fn make(&mut self, list: ListId, cells: Operand, exit: &Exit) {
        let (made, cells) = (&self.scope.function.lists[list.0], self.word(cells));
        let request = if made.is_stack { Request::Stack } else { Request::Array(made.width) };
        let entry = self.load(self.slots, slots::TABLE_TOP);
        let failed = self.ask(request, &[cells]);
        self.exit_if(failed, exit);
        self.open_list(list, entry);
    }

    /// Lists that are made together may be freed in any order, so only their number is kept.
    fn free(&mut self, list: ListId) {
        let top = self.load(self.slots, slots::TABLE_TOP);
        let top = self.builder.ins().iadd_imm_s(top, -8 * slots::ENTRY_WORDS as i64);
        self.store(self.slots, slots::TABLE_TOP, top);
        self.scope.open.retain(|&open| open != list);
    }

    fn reserve(&mut self, stack: ListId, length: Operand, exit: &Exit) {
        let (variables, length) = (self.scope.lists[stack.0], self.word(length));
        let capacity = self.builder.use_var(variables.capacity);
        let is_full = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, length, capacity);
        self.seldom(is_full, |this| {
            let entry = this.builder.use_var(variables.entry);
            let failed = this.ask(Request::Reserve, &[entry, length]);
            this.exit_if(failed, exit);
            this.look_up(stack);
        });
    }

    fn swap(&mut self, lists: [ListId; 2]) {
        let [a, b] = lists.map(|list| self.entry_address(list));
        for word in 0..slots::ENTRY_WORDS {
            let (first, second) = (self.load(a, word), self.load(b, word));
            self.store(a, word, second);
            self.store(b, word, first);
        }
        lists.into_iter().for_each(|list| self.look_up(list));
    }

    pub fn open_list(&mut self, list: ListId, entry: Value) {
        self.builder.def_var(self.scope.lists[list.0].entry, entry);
        self.scope.open.push(list);
        self.look_up(list);
    }

    /// Reads where a list's cells are.
    pub fn look_up(&mut self, list: ListId) {
        let (variables, entry) = (self.scope.lists[list.0], self.entry_address(list));
        let (address, capacity) =
            (self.load(entry, slots::ADDRESS), self.load(entry, slots::CAPACITY));
        self.builder.def_var(variables.address, address);
        self.builder.def_var(variables.capacity, capacity);
    }

    fn entry_address(&mut self, list: ListId) -> Value {
        let entry = self.builder.use_var(self.scope.lists[list.0].entry);
        let table = self.load(self.slots, slots::TABLE);
        self.builder.ins().iadd(table, entry)
    }
}
