//! Removes what nothing needs, and numbers the variables that are left.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::{Block, Function, ListId, Op, Operand, Resume, Statement, Value};

pub fn tidy(function: &mut Function) {
    let mut needs = Needs::new(function);
    needs.block(&function.body, needs.always);
    needs.add(needs.always, function.results.iter().map(|(_, result)| *result));
    let parameters = function.parameters.iter().filter_map(Value::list);
    let parameters: Vec<_> = parameters.map(|list| needs.list(list)).collect();
    needs.edges[needs.always].extend(parameters);
    let is_live = needs.reached();
    sweep(&mut function.body, &mut needs.statements.iter().map(|&node| is_live[node]));
    renumber(function);
}

/// A graph of what needs what. Its first nodes are the variables, and the next the lists.
struct Needs {
    edges: Vec<Vec<usize>>,
    first_list: usize,
    always: usize,
    /// The node of each statement, in the order of the text.
    statements: Vec<usize>,
    resumes: FxHashMap<*const Resume, usize>,
}

impl Needs {
    fn new(function: &Function) -> Needs {
        let first_list = function.variables.len();
        let always = first_list + function.lists.len();
        let (statements, resumes) = Default::default();
        Needs { edges: vec![Vec::new(); always + 1], first_list, always, statements, resumes }
    }

    fn node(&mut self) -> usize {
        self.edges.push(Vec::new());
        self.edges.len() - 1
    }

    fn list(&self, list: ListId) -> usize {
        self.first_list + list.0
    }

    fn add(&mut self, node: usize, operands: impl IntoIterator<Item = Operand>) {
        self.edges[node].extend(operands.into_iter().filter_map(Operand::var).map(|var| var.0));
    }

    fn block(&mut self, block: &Block, around: usize) {
        for statement in block {
            let node = match statement {
                Statement::Let(var, _) | Statement::Assign(var, _) => var.0,
                Statement::Store(cell, _) => self.list(cell.list),
                Statement::Make(list, ..) | Statement::Free(list) => self.list(*list),
                Statement::If(..) | Statement::For(_) => self.node(),
                _ => self.always,
            };
            self.statements.push(node);
            self.edges[node].push(around);
            self.add(node, statement.operands());
            let mut lists = statement.changed_lists();
            if let Statement::Let(_, Op::Load(cell)) = statement {
                lists.push(cell.list);
            }
            let lists: Vec<_> = lists.into_iter().map(|list| self.list(list)).collect();
            self.edges[node].extend(lists);
            for resume in statement.resumes() {
                let resume = self.resume(resume);
                self.edges[node].push(resume);
            }
            statement.blocks().for_each(|inner| self.block(inner, node));
        }
    }

    fn resume(&mut self, resume: &Arc<Resume>) -> usize {
        if let Some(&node) = self.resumes.get(&Arc::as_ptr(resume)) {
            return node;
        }
        let node = self.node();
        self.resumes.insert(Arc::as_ptr(resume), node);
        let lists = resume.frames.iter().flatten().filter_map(|(_, value)| value.list());
        self.edges[node] = lists.map(|list| self.list(list)).collect();
        self.add(node, resume.operands());
        node
    }

    fn reached(&self) -> Vec<bool> {
        let (mut is_reached, mut pending) = (vec![false; self.edges.len()], vec![self.always]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                pending.extend(&self.edges[node]);
            }
        }
        is_reached
    }
}

fn sweep(block: &mut Block, is_live: &mut dyn Iterator<Item = bool>) {
    block.retain_mut(|statement| {
        let is_kept = is_live.next() == Some(true);
        statement.blocks_mut().for_each(|inner| sweep(inner, is_live));
        if let Statement::If(test, then, otherwise) = statement
            && then.is_empty()
        {
            *test = !*test;
            std::mem::swap(then, otherwise);
        }
        is_kept
    });
}

/// Numbers things in the order in which they are met.
struct Numbering<T> {
    old: Vec<T>,
    numbers: Vec<Option<usize>>,
    new: Vec<T>,
}

impl<T: Clone> Numbering<T> {
    fn of(old: &mut Vec<T>) -> Numbering<T> {
        Numbering { numbers: vec![None; old.len()], old: std::mem::take(old), new: Vec::new() }
    }

    fn rename(&mut self, number: &mut usize) {
        *number = *self.numbers[*number].get_or_insert_with(|| {
            self.new.push(self.old[*number].clone());
            self.new.len() - 1
        });
    }
}

fn renumber(function: &mut Function) {
    let mut variables = Numbering::of(&mut function.variables);
    let mut lists = Numbering::of(&mut function.lists);
    let mut rename = |operand: &mut Operand| {
        if let Operand::Var(var) = operand {
            variables.rename(&mut var.0);
        }
    };
    let mut rename_list = |list: &mut ListId| lists.rename(&mut list.0);
    function.parameters.iter_mut().flat_map(Value::operands_mut).for_each(&mut rename);
    function.parameters.iter_mut().filter_map(Value::list_mut).for_each(&mut rename_list);
    let mut resumes = FxHashMap::default();
    each(&mut function.body, &mut |statement| {
        statement.rename(&mut rename);
        statement.lists_mut().into_iter().for_each(&mut rename_list);
        for resume in statement.resumes_mut() {
            // The original stays alive, so that no other takes its address.
            let (_, renamed) = resumes.entry(Arc::as_ptr(resume)).or_insert_with(|| {
                let mut renamed = Resume::clone(resume);
                renamed.visit(&mut rename);
                renamed.lists_mut().for_each(&mut rename_list);
                (Arc::clone(resume), Arc::new(renamed))
            });
            *resume = Arc::clone(renamed);
        }
    });
    function.results.iter_mut().for_each(|(_, result)| rename(result));
    (function.variables, function.lists) = (variables.new, lists.new);
}

/// Visits every statement, each before those inside it.
pub fn each(block: &mut Block, visit: &mut dyn FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks_mut().for_each(|inner| each(inner, visit));
    }
}
