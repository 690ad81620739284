//! `proc f` with no parameters and no body, which gives an earlier procedure its contract and hints.
//!
//! The procedure keeps its key, so its callers see them too. What it does stays the same.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::checker::Checker;
use super::expression::{Expressions, Setting};
use super::term_name::unknown_term;
use crate::algebra::Expr;
use crate::program::{
    Action, CheckedProcedure, Command, Diagnostic, Hints, Namespace, Procedure, counted,
};
use crate::syntax::lexer::Dialect;
use crate::syntax::tree::{Annotation, LoopHints, Name};
use crate::term::Term;

/// The procedure as it then is, and its term.
pub fn annotate(
    checker: &mut Checker,
    name: Name,
    tree: &Annotation,
) -> Option<(Arc<CheckedProcedure>, Term)> {
    let (bare, term) = subject(checker, name)?;
    let key = term.procedure()?.declared;
    if let Some(earlier) = bare.source.first_clause() {
        let message = format!("`{}` has a contract or hints already", name.text);
        return checker.refuse(Diagnostic::error(name.span, message).related(earlier, "here"));
    }
    let mut wanted = BTreeMap::new();
    for hints in &tree.loops {
        if let Some(first) = wanted.insert(hints.number, hints) {
            let error = Diagnostic::error(hints.head, "this loop is given hints twice");
            checker.report(error.related(first.head, "first here"));
        }
    }
    let is_janus = Dialect::at(&checker.program.sources, key) == Dialect::Janus;
    let (source, mut numbers) = (&bare.source, Expressions::new(checker, Setting::Statement));
    (numbers.variables.names, numbers.variables.types) =
        (source.variables.clone(), source.types.clone());
    (0..source.parameters).for_each(|at| numbers.variables.reveal(&source.variables[at], at));
    let mut contract = numbers.contract(source.parameters, &tree.clauses);
    let mut walk = Walk { numbers, source, wanted, is_janus, loops: 0 };
    let mut body = source.body.clone();
    walk.block(&mut body);
    let Walk { numbers: Expressions { variables, entry, checker, .. }, wanted, loops, .. } = walk;
    for missing in wanted.values() {
        let message = format!("`{}` has {}", name.text, counted(loops, "loop"));
        let error = Diagnostic::error(missing.head, message).related(key, "declared here");
        checker.report(error.help("loops are counted from 1, in the order in which they start"));
    }
    (!checker.is_spoilt).then_some(())?;
    contract.old = entry.copies;
    let (name, parameters) = (source.name.clone(), source.parameters);
    let (variables, types) = (variables.names, variables.types);
    let source = Procedure { name, variables, types, parameters, contract, body };
    let (changes, is_plain) = (bare.changes.clone(), bare.is_plain);
    let checked = Arc::new(CheckedProcedure { source, changes, is_plain });
    checker.program.procedures.insert(key, checked.clone());
    Some((checked, term))
}

fn subject(checker: &mut Checker, name: Name) -> Option<(Arc<CheckedProcedure>, Term)> {
    let (scope, procedures) = (&checker.program.scope, &checker.program.procedures);
    if !scope.terms.contains_key(name.text) {
        let is_new =
            !checker.inherits_error(Namespace::Terms, name.text) && checker.blames_unknown_name();
        return is_new.then(|| unknown_term(checker, name, &[])).and_then(|it| checker.refuse(it));
    }
    let term = scope.term(name.text).filter(|term| !term.is_inverted());
    term.and_then(|term| Some((procedures.of(term)?.clone(), term.clone()))).or_else(|| {
        let error = Diagnostic::error(name.span, format!("`{}` is not a procedure", name.text));
        checker.refuse(error.help("a claim about a term is a `theorem`"))
    })
}

/// Goes through the statements with their variables in scope, and counts the loops.
struct Walk<'c, 'p, 'a, 't> {
    numbers: Expressions<'c, 'p, 'a>,
    source: &'a Procedure,
    /// Those that have not met their loops.
    wanted: BTreeMap<usize, &'t LoopHints<'t>>,
    is_janus: bool,
    loops: usize,
}

impl Walk<'_, '_, '_, '_> {
    fn block(&mut self, block: &mut [Command]) {
        for command in block {
            let (outer, counter) = (self.numbers.variables.len(), self.counter(command));
            let own = counter.as_ref().map_or(command.declared(), |it| std::slice::from_ref(&it.0));
            own.iter()
                .for_each(|&at| self.numbers.variables.reveal(&self.source.variables[at], at));
            if let Some(mut hints) = self.hints(command) {
                counter.inspect(|counter| restate(&mut hints, counter));
                *command.hints_mut().expect("it is a loop") = hints;
            }
            command.blocks_mut().for_each(|inner| self.block(inner));
            self.numbers.variables.truncate(outer);
        }
    }

    fn hints(&mut self, command: &Command) -> Option<Hints> {
        command.hints()?;
        // The loops that copy an argument of a Janus call are not in the text.
        if matches!(command.action, Action::Range { head, .. } if head == command.span) {
            return None;
        }
        self.loops += 1;
        let written = &self.wanted.remove(&self.loops)?.hints;
        if matches!(command.action, Action::Loop { signed: true, .. }) {
            self.numbers.refuse_hints(written);
        }
        Some(self.numbers.hints(written))
    }

    /// The counter of a Janus `iterate`, and its value in the coming round, where the index of the
    /// loop is something else.
    fn counter(&self, command: &Command) -> Option<(usize, Expr)> {
        let Action::Range { index, downwards, head, body, .. } = &command.action else {
            return None;
        };
        match &body[..] {
            _ if !self.is_janus => None,
            _ if *downwards => Some((*index, Expr::Var(*index) - Expr::constant(1))),
            [Command { span, action: Action::Bind { variable, start, .. } }] if span == head => {
                Some((*variable, start.value.clone()))
            }
            _ => None,
        }
    }
}

fn restate(hints: &mut Hints, (counter, value): &(usize, Expr)) {
    let read = |variable| if variable == *counter { value.clone() } else { Expr::Var(variable) };
    hints.invariants.iter_mut().for_each(|it| it.condition = it.condition.substitute(&read));
    hints.decreases.iter_mut().for_each(|it| it.value = it.value.substitute(&read));
}
