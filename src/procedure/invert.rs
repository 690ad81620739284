//! A procedure's inverse, as a procedure.

use crate::program::{Action, Command, Procedure};

/// It keeps the name.
pub fn inverse(procedure: &Procedure) -> Procedure {
    let mut inverse = procedure.clone();
    invert(&mut inverse.body);
    inverse
}

pub(super) fn invert(block: &mut [Command]) {
    block.reverse();
    for command in block {
        match &mut command.action {
            Action::Negate(_) | Action::Swap(..) => {}
            Action::Update { subtract: flag, .. } | Action::Call { backwards: flag, .. } => {
                *flag = !*flag;
            }
            Action::Loop { body, .. } | Action::Local { body, .. } | Action::With { body, .. } => {
                invert(body);
            }
            Action::If { entry, then, otherwise, exit } => {
                invert(then);
                invert(otherwise);
                if let Some(exit) = exit {
                    std::mem::swap(entry, exit);
                }
            }
        }
    }
}
