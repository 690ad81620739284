//! What is claimed of every run of a procedure in one direction.

use std::sync::Arc;

use crate::algebra::Condition;
use crate::program::{CheckedProcedure, Test};
use crate::prove::programs::condition;

/// Its variables are the parameters as a run starts, and then as it ends.
#[derive(Clone, Debug)]
pub struct Contract {
    pub procedure: Arc<CheckedProcedure>,
    pub backwards: bool,
    pub requires: Vec<Condition>,
    pub ensures: Vec<Condition>,
}

impl Contract {
    /// The one that is written in the procedure.
    pub fn of(procedure: &Arc<CheckedProcedure>) -> Contract {
        let written = &procedure.source.contract;
        // By way of a claim, so that `true` is written as the theorem writes it.
        let read = |clauses: &[Test], offset| {
            clauses.iter().filter_map(|it| condition(&written.reading(it, offset).into())).collect()
        };
        Contract {
            procedure: procedure.clone(),
            backwards: false,
            requires: read(&written.requires, 0),
            ensures: read(&written.ensures, procedure.source.parameters),
        }
    }

    pub fn is_about(&self, procedure: &Arc<CheckedProcedure>, backwards: bool) -> bool {
        Arc::ptr_eq(&self.procedure, procedure) && self.backwards == backwards
    }
}
