//! How much work code is, for the meter and for choosing what to copy.

use crate::engine::flow::{Flow, For, Op, Operand, Statement, walk};

/// An innermost loop with a constant count up to this is paid for by the code around it.
const MOST_PREPAID_ROUNDS: i64 = 64;

/// The most statements of a function whose base case is copied.
const MOST_COPIED: usize = 128;

/// About how many statements one pass through a block runs, but for those that pay for themselves.
pub fn weight(block: &[Statement]) -> i64 {
    let inside = |statement: &Statement| match statement {
        Statement::For(counted) => prepaid_rounds(counted).map_or(0, |n| n * weight(&counted.body)),
        Statement::If(_, then, otherwise) => weight(then).max(weight(otherwise)),
        _ => 0,
    };
    1 + block.iter().map(|statement| 1 + inside(statement)).sum::<i64>()
}

pub fn prepaid_rounds(counted: &For) -> Option<i64> {
    let (Operand::Const(from), Operand::Const(to)) = (counted.from, counted.to) else {
        return None;
    };
    let rounds = to.saturating_sub(from).max(0);
    (rounds <= MOST_PREPAID_ROUNDS && is_innermost(&counted.body)).then_some(rounds)
}

/// Whether a loop's body has no loop and no call.
pub fn is_innermost(body: &[Statement]) -> bool {
    let mut found = false;
    walk(body, &mut |statement| {
        found |= matches!(statement, Statement::For(_) | Statement::Loop(_) | Statement::Call(_));
    });
    !found
}

/// About how many instructions a flow makes. An exit has a store for each variable in scope.
pub fn instructions(flow: &Flow) -> usize {
    let mut count = 0;
    for function in &flow.functions {
        function.walk(&mut |statement| {
            let frames = statement.resumes().flat_map(|resume| &resume.frames);
            count += 4 + frames.map(Vec::len).sum::<usize>();
        });
    }
    count
}

pub fn length(block: &[Statement]) -> usize {
    let mut length = 0;
    walk(block, &mut |_| length += 1);
    length
}

/// Whether the statement, its blocks aside, only computes. It can then be dropped and done again.
pub fn is_harmless(statement: &Statement) -> bool {
    match statement {
        Statement::Let(_, op) => !matches!(op, Op::Load(_)),
        Statement::Checked(..)
        | Statement::Assign(..)
        | Statement::Check(..)
        | Statement::If(..) => true,
        _ => false,
    }
}

/// Whether it pays to write a function's base case in its callers. That is so if the recursion
/// branches, since most calls are then of the base case.
pub fn has_many_base_cases(body: &[Statement]) -> bool {
    fn has_harmless_path(block: &[Statement]) -> bool {
        block.iter().all(|statement| {
            let mut arms = statement.blocks().peekable();
            is_harmless(statement)
                && (arms.peek().is_none() || arms.any(|it| has_harmless_path(it)))
        })
    }
    let mut branches = 0;
    walk(body, &mut |statement| match statement {
        Statement::Call(_) => branches += 1,
        Statement::For(For { body, .. }) | Statement::Loop(body) if !is_innermost(body) => {
            branches += 1
        }
        _ => {}
    });
    branches > 1 && length(body) <= MOST_COPIED && has_harmless_path(body)
}
