//! A procedure's inverse, as a procedure.

use std::mem::swap;

use crate::program::{Action, Command, Contract, Hints, Procedure};

/// It keeps the name. Its contract and hints, which describe the run forwards, are dropped.
pub fn inverse(procedure: &Procedure) -> Procedure {
    let mut inverse = Procedure { contract: Contract::default(), ..procedure.clone() };
    invert(&mut inverse.body);
    inverse
}

pub fn invert(block: &mut [Command]) {
    block.reverse();
    for command in block {
        match &mut command.action {
            Action::Negate(_) | Action::Swap(..) | Action::Assert(..) | Action::Print(_) => {}
            Action::Update { operation, .. } => *operation = operation.inverse(),
            Action::Push { backwards, .. } | Action::Call { backwards, .. } => *backwards ^= true,
            Action::Local { body, .. } | Action::With { body, .. } => invert(body),
            Action::Loop { hints, body, .. } => {
                *hints = Hints::default();
                invert(body);
            }
            Action::Range { downwards, hints, body, .. } => {
                (*downwards, *hints) = (!*downwards, Hints::default());
                invert(body);
            }
            Action::From { entry, hints, first, second, exit } => {
                *hints = Hints::default();
                invert(first);
                invert(second);
                swap(entry, exit);
            }
            Action::If { entry, then, otherwise, exit } => {
                invert(then);
                invert(otherwise);
                if let Some(exit) = exit {
                    swap(entry, exit);
                }
            }
            Action::Bind { start, body, end, .. } => {
                invert(body);
                swap(start, end);
            }
        }
    }
}
