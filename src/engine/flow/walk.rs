//! The parts of statements.

use std::sync::Arc;

use super::code::{
    Block, Cell, Exit, Function, ListId, Op, Operand, Resume, Statement, Test, Value, Var,
};

type Visit<'a> = &'a mut dyn FnMut(&mut Operand);

impl Function {
    /// Calls `visit` on every statement, each before those inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Statement)) {
        walk(&self.body, visit);
    }
}

pub fn walk<'a>(block: &'a [Statement], visit: &mut dyn FnMut(&'a Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks().for_each(|inner| walk(inner, visit));
    }
}

/// Whether it has no loop and no call.
pub fn is_leaf(block: &[Statement]) -> bool {
    let mut is_leaf = true;
    walk(block, &mut |statement| {
        is_leaf &=
            !matches!(statement, Statement::For(_) | Statement::Loop(_) | Statement::Call(_));
    });
    is_leaf
}

impl Operand {
    pub fn var(self) -> Option<Var> {
        if let Operand::Var(var) = self { Some(var) } else { None }
    }
}

impl Statement {
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let blocks = match self {
            Statement::If(_, then, otherwise) => [Some(then), Some(otherwise)],
            Statement::For(counted) => [Some(&counted.body), None],
            Statement::Loop(body) => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    pub(super) fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let blocks = match self {
            Statement::If(_, then, otherwise) => [Some(then), Some(otherwise)],
            Statement::For(counted) => [Some(&mut counted.body), None],
            Statement::Loop(body) => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    pub fn exit(&self) -> Option<&Exit> {
        match self {
            Statement::Checked(.., exit)
            | Statement::Check(_, exit)
            | Statement::Exit(exit)
            | Statement::Make(.., exit)
            | Statement::Reserve(.., exit)
            | Statement::Foreign(.., exit) => Some(exit),
            Statement::Call(call) => Some(&call.exit),
            _ => None,
        }
    }

    /// The states that it holds.
    pub fn resumes(&self) -> impl Iterator<Item = &Arc<Resume>> {
        let during = if let Statement::Call(call) = self { Some(&call.during) } else { None };
        self.exit().map(|exit| &exit.resume).into_iter().chain(during)
    }

    /// The variables that it defines or assigns.
    pub fn defined(&self) -> &[Var] {
        match self {
            Statement::Let(var, _) | Statement::Checked(var, ..) | Statement::Assign(var, _) => {
                std::slice::from_ref(var)
            }
            Statement::For(counted) => std::slice::from_ref(&counted.counter),
            Statement::Call(call) => &call.results,
            Statement::Foreign(_, _, results, _) => results,
            _ => &[],
        }
    }

    /// What it reads itself: its blocks and its states aside.
    pub fn operands(&self) -> Vec<Operand> {
        match self {
            Statement::Let(_, op) => op.operands(),
            Statement::Checked(_, _, a, b, _)
            | Statement::Check(Test(_, a, b), _)
            | Statement::If(Test(_, a, b), ..)
            | Statement::Store(Cell { index: a, .. }, b) => vec![*a, *b],
            Statement::Assign(_, a)
            | Statement::Make(_, a, _)
            | Statement::Reserve(_, a, _)
            | Statement::Swap(_, _, a) => vec![*a],
            Statement::For(counted) => vec![counted.from, counted.to],
            Statement::Call(call) => {
                call.arguments.iter().flat_map(Value::operands).copied().collect()
            }
            Statement::Foreign(_, inputs, ..) => inputs.clone(),
            Statement::Exit(_) | Statement::Loop(_) | Statement::Break | Statement::Free(_) => {
                Vec::new()
            }
        }
    }

    /// The lists whose cells it may change itself.
    pub fn changed_lists(&self) -> Vec<ListId> {
        match self {
            Statement::Store(Cell { list, .. }, _)
            | Statement::Make(list, ..)
            | Statement::Reserve(list, ..) => vec![*list],
            Statement::Swap(a, b, _) => vec![*a, *b],
            Statement::Call(call) => call.arguments.iter().filter_map(Value::list).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn lists_mut(&mut self) -> Vec<&mut ListId> {
        match self {
            Statement::Let(_, Op::Load(Cell { list, .. }))
            | Statement::Store(Cell { list, .. }, _)
            | Statement::Make(list, ..)
            | Statement::Free(list)
            | Statement::Reserve(list, ..) => vec![list],
            Statement::Swap(a, b, _) => vec![a, b],
            Statement::Call(call) => {
                call.arguments.iter_mut().filter_map(Value::list_mut).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn resumes_mut(&mut self) -> Vec<&mut Arc<Resume>> {
        match self {
            Statement::Checked(.., exit)
            | Statement::Check(_, exit)
            | Statement::Exit(exit)
            | Statement::Make(.., exit)
            | Statement::Reserve(.., exit)
            | Statement::Foreign(.., exit) => vec![&mut exit.resume],
            Statement::Call(call) => vec![&mut call.exit.resume, &mut call.during],
            _ => Vec::new(),
        }
    }

    /// Visits every mention of a variable, but those in its blocks and its states.
    pub(super) fn rename(&mut self, visit: Visit) {
        let (defined, read): (Vec<&mut Var>, Vec<&mut Operand>) = match self {
            Statement::Let(var, op) => {
                op.visit(visit);
                (vec![var], vec![])
            }
            Statement::Checked(var, _, a, b, _) => (vec![var], vec![a, b]),
            Statement::Assign(var, a) => (vec![var], vec![a]),
            Statement::Store(Cell { index: a, .. }, b)
            | Statement::If(Test(_, a, b), ..)
            | Statement::Check(Test(_, a, b), _) => (vec![], vec![a, b]),
            Statement::For(it) => (vec![&mut it.counter], vec![&mut it.from, &mut it.to]),
            Statement::Make(_, a, _) | Statement::Reserve(_, a, _) | Statement::Swap(_, _, a) => {
                (vec![], vec![a])
            }
            Statement::Call(call) => {
                let arguments = call.arguments.iter_mut().flat_map(Value::operands_mut);
                (call.results.iter_mut().collect(), arguments.collect())
            }
            Statement::Foreign(_, inputs, results, _) => {
                (results.iter_mut().collect(), inputs.iter_mut().collect())
            }
            Statement::Exit(_) | Statement::Loop(_) | Statement::Break | Statement::Free(_) => {
                return;
            }
        };
        read.into_iter().for_each(&mut *visit);
        for var in defined {
            let mut operand = Operand::Var(*var);
            visit(&mut operand);
            *var = operand.var().expect("a variable is renamed to a variable");
        }
    }
}

impl Op {
    pub fn operands(mut self) -> Vec<Operand> {
        let mut operands = Vec::new();
        self.visit(&mut |operand| operands.push(*operand));
        operands
    }

    fn visit(&mut self, visit: Visit) {
        match self {
            Op::Copy(a) | Op::Sqrt(a) | Op::Load(Cell { index: a, .. }) => visit(a),
            Op::Binary(_, a, b) => [a, b].into_iter().for_each(visit),
            Op::Select(Test(_, a, b), c, d) => [a, b, c, d].into_iter().for_each(visit),
            Op::MulMod(a, b, c) => [a, b, c].into_iter().for_each(visit),
        }
    }
}

impl Value {
    pub fn operands(&self) -> &[Operand] {
        match self {
            Value::Number(number) => std::slice::from_ref(number),
            Value::List(_, lengths) => lengths,
        }
    }

    pub(super) fn operands_mut(&mut self) -> &mut [Operand] {
        match self {
            Value::Number(number) => std::slice::from_mut(number),
            Value::List(_, lengths) => lengths,
        }
    }

    pub fn list(&self) -> Option<ListId> {
        if let Value::List(list, _) = self { Some(*list) } else { None }
    }

    pub(super) fn list_mut(&mut self) -> Option<&mut ListId> {
        if let Value::List(list, _) = self { Some(list) } else { None }
    }
}

impl Resume {
    /// Some come more than once.
    pub fn operands(&self) -> Vec<Operand> {
        let mut operands = Vec::new();
        self.clone().visit(&mut |operand| operands.push(*operand));
        operands
    }

    pub(super) fn lists_mut(&mut self) -> impl Iterator<Item = &mut ListId> {
        let held = self.frames.iter_mut().flatten().filter_map(|(_, value)| value.list_mut());
        held.chain(self.stores.iter_mut().map(|(cell, _)| &mut cell.list))
    }

    pub(super) fn visit(&mut self, visit: Visit) {
        let rounds = self.positions.iter_mut().filter_map(|position| position.rounds.as_mut());
        let values = self.frames.iter_mut().flatten().flat_map(|(_, value)| value.operands_mut());
        let stores = self.stores.iter_mut().flat_map(|(cell, value)| [&mut cell.index, value]);
        let rounds = rounds.flat_map(|rounds| [&mut rounds.high, &mut rounds.low]);
        rounds.chain(values).chain(stores).for_each(visit);
    }
}
