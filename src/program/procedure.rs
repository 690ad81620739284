//! Procedures as the user writes them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::algebra::{Condition, Expr};
use crate::source::{SharedMap, Span};
use crate::term::Term;

/// By the place of the name in the declaration, as in `Name::declared`.
pub type Procedures = SharedMap<Span, Arc<CheckedProcedure>>;

#[derive(Clone, Debug)]
pub struct Procedure {
    pub name: String,
    /// `Expr::Var` and the commands number these: the parameters, and then each local.
    pub variables: Vec<String>,
    /// How many of the variables are parameters.
    pub parameters: usize,
    pub body: Vec<Command>,
}

/// A procedure that has passed its static checks.
#[derive(Clone, Debug)]
pub struct CheckedProcedure {
    pub source: Procedure,
    /// For each parameter, whether a call may change it.
    pub changes: Vec<bool>,
}

/// One statement of a procedure.
#[derive(Clone, Debug)]
pub struct Command {
    pub span: Span,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// `x += e` or `x -= e`
    Update {
        target: usize,
        subtract: bool,
        value: Expr,
    },
    Negate(usize),
    Swap(usize, usize),
    /// `repeat`, or `for` if it is `signed`. Its `head` is the keyword and the count.
    Loop {
        signed: bool,
        count: Expr,
        head: Span,
        body: Vec<Command>,
    },
    If {
        entry: Test,
        then: Vec<Command>,
        otherwise: Vec<Command>,
        exit: Option<Test>,
    },
    /// Its `head` is the keyword and the names.
    Local {
        variables: Vec<usize>,
        head: Span,
        body: Vec<Command>,
    },
    With {
        setup: Vec<Command>,
        body: Vec<Command>,
    },
    /// `call`, or `uncall` if it runs `backwards`.
    Call {
        backwards: bool,
        callee: Callee,
        arguments: Vec<usize>,
    },
}

/// The condition after an `if` or a `fi`.
#[derive(Clone, Debug)]
pub struct Test {
    pub condition: Condition,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Callee {
    pub term: Term,
    /// As it was written.
    pub text: String,
}

impl Callee {
    /// The parameters, if it is a procedure or the inverse of one.
    pub fn parameters(&self) -> Option<&[String]> {
        self.term.procedure()?.parameters.as_deref()
    }
}

impl Command {
    /// The blocks directly inside this statement.
    pub fn blocks(&self) -> impl Iterator<Item = &[Command]> {
        let blocks = match &self.action {
            Action::Loop { body, .. } | Action::Local { body, .. } => [Some(body), None],
            Action::If { then: first, otherwise: second, .. }
            | Action::With { setup: first, body: second } => [Some(first), Some(second)],
            _ => [None, None],
        };
        blocks.into_iter().flatten().map(Vec::as_slice)
    }

    /// Calls `visit` on this statement's own expressions, and on every one inside them.
    pub fn each_expression(&self, visit: &mut dyn FnMut(&Expr)) {
        match &self.action {
            Action::Update { value: expr, .. } | Action::Loop { count: expr, .. } => {
                expr.walk(visit)
            }
            Action::If { entry, exit, .. } => {
                [entry].into_iter().chain(exit).for_each(|test| test.condition.walk(visit))
            }
            _ => {}
        }
    }

    /// The variables from outside that this statement reads or changes, in order of first use.
    pub fn mentioned(&self) -> Vec<usize> {
        let mut found = Vec::new();
        self.mention(&mut FxHashSet::default(), &mut found);
        found
    }

    fn mention(&self, seen: &mut FxHashSet<usize>, found: &mut Vec<usize>) {
        let places: &[usize] = match &self.action {
            Action::Update { target, .. } | Action::Negate(target) => &[*target],
            Action::Swap(a, b) => &[*a, *b],
            Action::Call { arguments, .. } => arguments,
            Action::Local { variables, .. } => {
                seen.extend(variables);
                &[]
            }
            _ => &[],
        };
        found.extend(places.iter().filter(|&&variable| seen.insert(variable)));
        self.each_expression(&mut |expr| match expr {
            Expr::Var(variable) if seen.insert(*variable) => found.push(*variable),
            _ => {}
        });
        self.blocks().flatten().for_each(|command| command.mention(seen, found));
    }
}
