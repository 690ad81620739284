//! The plain statements that go through the register form, since it closes a loop in them.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::form::RegisterForm;
use crate::program::{Action, Called, Command, Procedure, Program};
use crate::source::Span;
use crate::target::lowering_options;

pub struct Closed {
    pub name: String,
    pub form: RegisterForm,
    /// Those that the statement mentions, which are the first registers.
    pub variables: Vec<String>,
}

#[derive(Default)]
pub struct ClosedStatements {
    keys: RefCell<FxHashMap<(Span, *const Command), Option<usize>>>,
    all: RefCell<Vec<Rc<Closed>>>,
}

impl ClosedStatements {
    /// A key for the statement, if it is one of them.
    pub fn key(
        &self,
        program: &Program,
        procedure: &Procedure,
        command: &Command,
    ) -> Option<usize> {
        let name = match &command.action {
            Action::Loop { .. } => format!("{}_loop", procedure.name),
            Action::Call { callee, .. } => match program.procedures.called(callee) {
                Called::Procedure(callee, _) => callee.source.name.clone(),
                Called::Term(_) => return None,
            },
            _ => return None,
        };
        *self.keys.borrow_mut().entry((command.span, command)).or_insert_with(|| {
            command.is_plain(&procedure.types, &program.procedures).then_some(())?;
            let form =
                RegisterForm::of_statement(program, procedure, command, lowering_options(false))?;
            form.sites.iter().any(|site| site.closed).then_some(())?;
            let variables =
                command.mentioned().iter().map(|&at| procedure.variables[at].clone()).collect();
            let mut all = self.all.borrow_mut();
            all.push(Rc::new(Closed { name, form, variables }));
            Some(all.len() - 1)
        })
    }

    pub fn get(&self, key: usize) -> Rc<Closed> {
        Rc::clone(&self.all.borrow()[key])
    }
}
