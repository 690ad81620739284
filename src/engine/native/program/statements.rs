//! The code of blocks and statements.

use cranelift_codegen::ir::{InstBuilder, Value};

use super::emitter::Emitter;
use super::slots::Request;
use super::weight::is_harmless;
use crate::engine::flow::{Foreign, Statement, Test};

impl<'a> Emitter<'a, '_, '_> {
    /// Whether its end can be reached.
    pub fn block(&mut self, block: &'a [Statement]) -> bool {
        if let Some(fallback) = self.scope.fallback.filter(|_| !block.iter().all(is_harmless)) {
            self.builder.ins().jump(fallback, &[]);
            return false;
        }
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
            Statement::For(counted) => {
                self.with_lists_of(&counted.body, |this| this.counted(counted))
            }
            Statement::Loop(body) => self.with_lists_of(body, |this| this.repeat(body)),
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
        let (test, before) = (self.test(test), self.scope.found.clone());
        let mut found: Option<Vec<_>> = None;
        self.builder.ins().brif(test, then, &[], otherwise, &[]);
        for (start, arm) in [then, otherwise].into_iter().zip(arms) {
            if let Some(Statement::Exit(_)) = arm.last() {
                self.builder.set_cold_block(start);
            }
            self.enter(start);
            self.scope.found.clone_from(&before);
            if self.block(arm) {
                self.builder.ins().jump(after, &[]);
                let here = &self.scope.found;
                found.get_or_insert_with(|| here.clone()).retain(|list| here.contains(list));
            }
        }
        let Some(found) = found else { return false };
        self.scope.found = found;
        self.enter(after);
        true
    }
}
