//! The C functions that have been written for the routines of the register form.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::form::{Op, RegisterForm, RoutineId};

pub struct Routines {
    /// How many places call each routine.
    pub callers: Vec<usize>,
    pub versions: Vec<usize>,
    /// By the routine, and by which of its registers are 0.
    pub written: FxHashMap<(RoutineId, Vec<bool>), Rc<Function>>,
    /// Each name with its definition, after those that it calls.
    pub definitions: Vec<(String, String)>,
    /// The number in the name of the first.
    pub first: usize,
}

pub struct Function {
    pub name: String,
    /// One for each register.
    pub passing: Vec<Passing>,
    /// The registers that end as a known number.
    pub results: Vec<Option<i64>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Omitted,
    Value,
    Pointer,
}

impl Routines {
    pub fn new(form: &RegisterForm, first: usize) -> Routines {
        let mut callers = vec![0; form.routines.len()];
        let bodies = form.reachable().into_iter().map(|id| &form[id].ops).chain([&form.main]);
        bodies.flatten().flat_map(Op::calls).for_each(|call| callers[call.routine.0] += 1);
        let versions = vec![0; callers.len()];
        Routines {
            callers,
            versions,
            written: FxHashMap::default(),
            definitions: Vec::new(),
            first,
        }
    }
}
