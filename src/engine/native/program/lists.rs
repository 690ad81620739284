//! The code that makes, grows, exchanges and finds lists.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::emitter::{Emitter, ListVariables};
use super::slots::{self, Request};
use super::weight::is_innermost;
use crate::engine::flow::{Exit, ListId, Op, Operand, Statement, walk};

impl Emitter<'_, '_, '_> {
    pub fn make(&mut self, list: ListId, cells: Operand, exit: &Exit) {
        let (made, cells) = (&self.scope.function.lists[list.0], self.word(cells));
        let request = if made.is_stack { Request::Stack } else { Request::Array(made.width) };
        let entry = self.load(self.slots, slots::TABLE_TOP);
        let failed = self.ask(request, &[cells]);
        self.exit_if(failed, exit);
        self.open_list(list, entry);
    }

    /// Lists that are made together may be freed in any order, so only their number is kept.
    pub fn free(&mut self, list: ListId) {
        let top = self.load(self.slots, slots::TABLE_TOP);
        let top = self.builder.ins().iadd_imm_s(top, -8 * slots::ENTRY_WORDS as i64);
        self.store(self.slots, slots::TABLE_TOP, top);
        self.scope.open.retain(|&open| open != list);
    }

    pub fn reserve(&mut self, stack: ListId, length: Operand, exit: &Exit) {
        let (variables, length) = (self.find(stack), self.word(length));
        let capacity = self.builder.use_var(variables.capacity);
        let is_full = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, length, capacity);
        self.seldom(is_full, |this| {
            let entry = this.builder.use_var(variables.entry);
            let failed = this.ask(Request::Reserve, &[entry, length]);
            this.exit_if(failed, exit);
            this.look_up(stack);
        });
    }

    pub fn swap(&mut self, lists: [ListId; 2]) {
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
        self.scope.found.retain(|&found| found != list);
    }

    pub fn find(&mut self, list: ListId) -> ListVariables {
        if !self.scope.found.contains(&list) {
            self.look_up(list);
            self.scope.found.push(list);
        }
        self.scope.lists[list.0]
    }

    /// Writes a loop. Unless it makes a call, the lists that it uses are found once, before it.
    pub fn with_lists_of(&mut self, body: &[Statement], write: impl FnOnce(&mut Self)) {
        let (mut used, mut has_call) = (Vec::new(), false);
        walk(body, &mut |statement| match statement {
            Statement::Let(_, Op::Load(cell)) | Statement::Store(cell, _) => used.push(cell.list),
            Statement::Reserve(stack, ..) => used.push(*stack),
            Statement::Call(_) => has_call = true,
            _ => {}
        });
        if has_call {
            self.scope.found.clear();
        } else {
            used.retain(|list| self.scope.open.contains(list));
            // An address that lives only for this loop is likelier to be given a register.
            if is_innermost(body) {
                self.scope.found.retain(|list| !used.contains(list));
            }
            used.into_iter().for_each(|list| _ = self.find(list));
        }
        let found = self.scope.found.clone();
        write(self);
        self.scope.found = found;
    }

    /// Reads where a list's cells are.
    fn look_up(&mut self, list: ListId) {
        let (variables, entry) = (self.scope.lists[list.0], self.entry_address(list));
        let address = self.load(entry, slots::ADDRESS);
        self.builder.def_var(variables.address, address);
        if self.scope.function.lists[list.0].is_stack {
            let capacity = self.load(entry, slots::CAPACITY);
            self.builder.def_var(variables.capacity, capacity);
        }
    }

    fn entry_address(&mut self, list: ListId) -> Value {
        let entry = self.builder.use_var(self.scope.lists[list.0].entry);
        let table = self.load(self.slots, slots::TABLE);
        self.builder.ins().iadd(table, entry)
    }
}
