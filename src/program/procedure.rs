//! Procedures as the user writes them, and what a call finds.

use std::sync::Arc;

use super::{Action, Callee, Command, Operand, Operation, Target, Test, Type};
use crate::algebra::{Expr, Int};
use crate::source::{SharedMap, Span};
use crate::term::Term;

/// By the place of the name in the declaration, as in `Name::declared`.
#[derive(Clone, Debug, Default)]
pub struct Procedures(SharedMap<Span, Arc<CheckedProcedure>>);

#[derive(Clone, Debug, Default)]
pub struct Procedure {
    pub name: String,
    /// `Expr::Var` and the commands number these: the parameters, and then the others. Each of those
    /// is declared by one statement, or is one of the contract's `old` values.
    pub variables: Vec<String>,
    /// One for each variable.
    pub types: Vec<Type>,
    /// How many of the variables are parameters.
    pub parameters: usize,
    pub contract: Contract,
    pub body: Vec<Command>,
}

/// A procedure that has passed its static checks.
#[derive(Clone, Debug)]
pub struct CheckedProcedure {
    pub source: Procedure,
    /// For each parameter, whether a call may change it.
    pub changes: Vec<bool>,
    /// Whether all its statements are [plain](Command::is_plain), and its variables integers.
    pub is_plain: bool,
}

/// A run evaluates none of this.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub requires: Vec<Test>,
    pub ensures: Vec<Test>,
    pub decreases: Option<Operand>,
    /// Each parameter that a clause or a hint has under `old`, and the variable that stands for it.
    pub old: Vec<(usize, usize)>,
}

/// What a call runs.
#[derive(Clone, Copy)]
pub enum Called<'a> {
    /// With whether it is inverted.
    Procedure(&'a Arc<CheckedProcedure>, bool),
    /// Its wires past the arguments start at 0, and must end so.
    Term(&'a Term),
}

impl std::ops::Deref for Procedures {
    type Target = SharedMap<Span, Arc<CheckedProcedure>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Procedures {
    pub fn insert(&mut self, declared: Span, procedure: Arc<CheckedProcedure>) {
        self.0.insert(declared, procedure);
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<CheckedProcedure>> {
        self.0.values()
    }

    /// The procedure that this term is, or is the inverse of.
    pub fn of(&self, term: &Term) -> Option<&Arc<CheckedProcedure>> {
        self.0.get(&term.procedure()?.declared)
    }

    /// The procedure, if a run of its term on these wires is a run of it. It is one of the term alone
    /// if an ancilla starts as anything but 0.
    pub fn run_by(&self, term: &Term, wires: &[Int]) -> Option<&Arc<CheckedProcedure>> {
        let checked = self.of(term)?;
        let is_clean = |wires: &[Int]| wires[checked.source.parameters..].iter().all(Int::is_zero);
        // The arity may cost the building of the term.
        (is_clean(wires) || is_clean(&wires[..term.arity()])).then_some(checked)
    }

    pub fn called<'a>(&'a self, callee: &'a Callee) -> Called<'a> {
        match &callee.target {
            Target::Declared(key) => Called::Procedure(&self.0[key], false),
            Target::Term(term) => match self.of(term) {
                Some(procedure) => Called::Procedure(procedure, term.is_inverted()),
                None => Called::Term(term),
            },
        }
    }
}

impl Procedure {
    /// The place of one of its clauses or hints, if it has any.
    pub fn first_clause(&self) -> Option<Span> {
        let stated = self.contract.requires.iter().chain(&self.contract.ensures).next();
        stated.map(|clause| clause.span).or_else(|| self.first_hint())
    }

    /// Likewise for its hints alone.
    pub fn first_hint(&self) -> Option<Span> {
        let (mut measure, mut commands) = (&self.contract.decreases, Vec::from_iter(&self.body));
        while measure.is_none() {
            let command = commands.pop()?;
            commands.extend(command.blocks().flatten());
            let Some(hints) = command.hints() else { continue };
            if let Some(invariant) = hints.invariants.first() {
                return Some(invariant.span);
            }
            measure = &hints.decreases;
        }
        measure.as_ref().map(|measure| measure.span)
    }
}

impl CheckedProcedure {
    /// `known` holds the earlier procedures that it calls.
    pub fn new(source: Procedure, changes: Vec<bool>, known: &Procedures) -> CheckedProcedure {
        let Procedure { types, body, .. } = &source;
        let is_plain = types.iter().all(|ty| *ty == Type::INTEGER)
            && body.iter().all(|command| command.is_plain(types, known));
        CheckedProcedure { source, changes, is_plain }
    }
}

impl Command {
    /// Whether it is, at every depth, of the part of the language that terms have too: additions to
    /// integer variables, `negate`, `swap`, `repeat`, `for e`, `if`, `local`, `with`, and calls of
    /// terms and of plain procedures. Closed forms and a direct compiler to terms exist for these.
    pub fn is_plain(&self, types: &[Type], known: &Procedures) -> bool {
        let is_integer = |variable: &usize| types[*variable] == Type::INTEGER;
        let form_is_plain = match &self.action {
            Action::Update { operation, .. } => {
                matches!(operation, Operation::Add | Operation::Subtract)
            }
            Action::Call { callee: Callee { target: Target::Term(term), .. }, .. } => {
                known.of(term).is_none_or(|procedure| procedure.is_plain)
            }
            Action::Local { variables, .. } => variables.iter().all(is_integer),
            Action::Negate(_) | Action::Swap(..) => true,
            Action::Loop { .. } | Action::If { .. } | Action::With { .. } => true,
            _ => false,
        };
        let (values, tests) = self.operands();
        form_is_plain
            && self.places().all(|place| is_integer(&place.variable))
            && values.into_iter().flatten().all(Expr::is_plain)
            && tests.into_iter().flatten().all(|test| test.condition.is_plain())
            && self.blocks().flatten().all(|command| command.is_plain(types, known))
    }
}
