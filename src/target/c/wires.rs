//! The register form as a function on an array of wires.
//!
//! It works on local copies of the wires and stores them last, so that an error leaves the caller's
//! wires as they were.

use super::frame::Frame;
use super::liveness::INDENT;
use super::names;
use super::statements::Writer;
use super::values::Known;
use crate::engine::form::{Op, RegisterForm};
use crate::limits::MAX_C_OPERATIONS;
use crate::target::TooLarge;

/// The registers that the caller gives. The others start as 0.
#[derive(Clone, Copy)]
pub struct Wires<'a> {
    pub count: usize,
    /// Of a procedure's parameters.
    pub names: &'a [String],
}

/// Those of the form's `main`, one way or the other.
pub fn operations(form: &RegisterForm, backwards: bool) -> Result<Vec<Op>, TooLarge> {
    let routines = form.reachable().into_iter().map(|id| form[id].ops.len());
    if form.main.len() + routines.sum::<usize>() > MAX_C_OPERATIONS {
        return Err(TooLarge::COperations);
    }
    Ok(if backwards {
        form.main.iter().rev().map(Op::inverse).collect()
    } else {
        form.main.clone()
    })
}

impl Wires<'_> {
    /// The text after the function's name.
    pub fn function(self, ops: Vec<Op>, writer: &mut Writer<'_>) -> String {
        let width = writer.form.width;
        let given = |variable| {
            if variable < self.count { writer.values.unknown() } else { Known::Number(0) }
        };
        let start: Vec<Known> = (0..width).map(given).collect();
        let mut frame = Frame::new(names::variables(width, self.names), start.clone());
        writer.ops(&mut frame, ops.into_iter());
        for (wire, old) in start.iter().enumerate().take(self.count) {
            if frame.values[wire] != *old {
                frame.line(format!("wires[{wire}] = {};", frame.operand(wire.into())));
            }
        }
        let mut body = frame.finish(|at| {
            Some(if at < self.count { format!("wires[{at}]") } else { "0".to_owned() })
        });
        if !body.contains("wires[") {
            body.insert_str(0, &format!("{INDENT}(void)wires;\n"));
        }
        format!("(int64_t *wires) {{\n{body}}}")
    }
}
