//! What the code writes down at an exit, or at a call that it must come back from.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::flow::{Call, Function, ListId, Operand, Resume, Statement, Var};

/// A word for each variable, and then one for each list.
pub struct Layout {
    pub resume: Arc<Resume>,
    /// Sorted.
    pub vars: Vec<Var>,
    pub lists: Vec<ListId>,
    /// A call's frame has this many words, of which the last is the layout's number.
    pub size: usize,
    /// Whether it is of the flow's first function.
    pub is_outermost: bool,
}

impl Layout {
    /// It keeps what the state needs, and these too.
    pub fn new(resume: &Arc<Resume>, live: &Live, open: &[ListId]) -> Layout {
        let mut vars = live.clone();
        add(&mut vars, resume.operands());
        let lists = resume.frames.iter().flatten().filter_map(|(_, value)| value.list());
        let stored = resume.stores.iter().map(|(cell, _)| cell.list);
        let lists: BTreeSet<ListId> = lists.chain(stored).chain(open.iter().copied()).collect();
        let size = vars.len() + lists.len() + 1;
        let (vars, lists) = (vars.into_iter().collect(), lists.into_iter().collect());
        Layout { resume: Arc::clone(resume), vars, lists, size, is_outermost: false }
    }

    pub fn number(&self, words: &[i64], operand: Operand) -> i64 {
        match operand {
            Operand::Const(number) => number,
            Operand::Var(var) => words[self.vars.binary_search(&var).expect("it was kept")],
        }
    }

    pub fn list(&self, words: &[i64], list: ListId) -> i64 {
        words[self.vars.len() + self.lists.binary_search(&list).expect("it was kept")]
    }
}

pub type Live = BTreeSet<Var>;

/// For each call, by its address, the variables that are read after it before they are set.
pub type LiveAfter = FxHashMap<*const Call, Live>;

pub fn live_after_calls(function: &Function) -> LiveAfter {
    let (mut found, mut live, mut has_call) = (LiveAfter::default(), Live::new(), false);
    function.walk(&mut |statement| has_call |= matches!(statement, Statement::Call(_)));
    if has_call {
        add(&mut live, function.results.iter().map(|&(_, result)| result));
        go_back(&function.body, &mut live, &Live::new(), Some(&mut found));
    }
    found
}

/// Turns what is live after a block into what is live before it. `outside` is so after a `Break`.
fn go_back(
    block: &[Statement],
    live: &mut Live,
    outside: &Live,
    mut found: Option<&mut LiveAfter>,
) {
    for statement in block.iter().rev() {
        statement.defined().iter().for_each(|var| _ = live.remove(var));
        match statement {
            Statement::Exit(_) => live.clear(),
            Statement::Break => live.clone_from(outside),
            Statement::Call(call) if let Some(found) = &mut found => {
                found.insert(call, live.clone());
            }
            Statement::If(_, then, otherwise) => {
                let mut other = live.clone();
                go_back(then, live, outside, found.as_deref_mut());
                go_back(otherwise, &mut other, outside, found.as_deref_mut());
                live.append(&mut other);
            }
            Statement::Loop(body) => {
                let after = std::mem::take(live);
                go_back(body, live, &after, None);
                if found.is_some() {
                    go_back(body, &mut live.clone(), &after, found.as_deref_mut());
                }
            }
            Statement::For(counted) => {
                let end = if counted.downwards { counted.from } else { counted.to };
                add(live, [end, Operand::Var(counted.counter)]);
                let mut read = Live::new();
                go_back(&counted.body, &mut read, outside, None);
                live.append(&mut read);
                if found.is_some() {
                    go_back(&counted.body, &mut live.clone(), outside, found.as_deref_mut());
                }
                live.remove(&counted.counter);
            }
            _ => {}
        }
        add(live, statement.operands());
        statement.resumes().for_each(|resume| add(live, resume.operands()));
    }
}

fn add(live: &mut Live, operands: impl IntoIterator<Item = Operand>) {
    live.extend(operands.into_iter().filter_map(Operand::var));
}
