//! What is kept while a procedure is run on variables of the logic.

use std::sync::Arc;

use super::changes::local_lengths;
use super::contract::Contract;
use super::facts::Facts;
use super::notes::{Annotator, Note};
use super::state::State;
use crate::algebra::Expr;
use crate::program::{Action, CheckedProcedure, Command, Procedure, Procedures};

pub struct Generator<'a, 'm> {
    pub procedures: &'a Procedures,
    pub annotator: &'a mut dyn Annotator,
    pub facts: Facts<'m>,
    pub notes: Vec<Note>,
    /// They stand in for the written contracts of their procedures.
    pub helpers: &'a [Contract],
    /// The procedures whose written contracts have been used, the `own` aside.
    pub cited: Vec<Arc<CheckedProcedure>>,
    pub own: Option<Own<'a>>,
}

/// The contract that is being proved.
pub struct Own<'a> {
    pub contract: &'a Contract,
    /// Over its parameters.
    pub measure: &'a Expr,
    /// A name for that at entry.
    pub limit: Expr,
}

/// A call whose statements are being run.
pub struct Frame<'a> {
    pub checked: &'a Arc<CheckedProcedure>,
    pub at_entry: State,
    pub caller: Option<&'a Frame<'a>>,
}

impl Frame<'_> {
    pub fn procedure(&self) -> &Procedure {
        &self.checked.source
    }
}

/// The variables that a block names, in the lengths of its locals too.
pub fn mentioned(procedure: &Procedure, block: &[Command]) -> Vec<usize> {
    let mut all = Vec::new();
    for command in block.iter().filter(|command| !matches!(command.action, Action::Print(_))) {
        all.extend(command.places().map(|place| place.variable));
        if let Action::Push { stack, .. } = command.action {
            all.push(stack);
        }
        let mut note = |expr: &Expr| all.extend(expr.variable());
        command.each_expression(&mut note);
        let lengths = command.declared().iter().flat_map(|&it| local_lengths(&procedure.types[it]));
        lengths.for_each(|length| length.walk(&mut note));
        all.extend(command.blocks().flat_map(|block| mentioned(procedure, block)));
    }
    all
}
