//! The static checks that make a procedure reversible.

use std::collections::{BTreeMap, BTreeSet};

use super::effect::Effects;
use crate::algebra::Expr;
use crate::program::{Action, Callee, Command, Diagnostic, Procedure, Procedures, counted};
use crate::source::Span;

/// For each parameter, whether a call may change it; or every fault, each once.
pub fn check(procedure: &Procedure, known: &Procedures) -> Result<Vec<bool>, Vec<Diagnostic>> {
    let effects = Effects::new(known);
    let mut checker = Checker { names: &procedure.variables, effects, errors: Vec::new() };
    let usage = checker.block(&procedure.body);
    if checker.errors.is_empty() {
        return Ok((0..procedure.parameters).map(|at| usage.changed.contains_key(&at)).collect());
    }
    checker.errors.sort_by_key(|error| error.span);
    Err(checker.errors)
}

/// What some statements do with variables.
#[derive(Default)]
struct Usage {
    mentioned: BTreeSet<usize>,
    /// With the first statement that changes each.
    changed: BTreeMap<usize, Change>,
}

#[derive(Clone, Copy)]
struct Change {
    span: Span,
    by_call: bool,
}

impl Usage {
    fn changing(variables: &[usize], span: Span, by_call: bool) -> Usage {
        let changed = variables.iter().map(|&variable| (variable, Change { span, by_call }));
        Usage { mentioned: variables.iter().copied().collect(), changed: changed.collect() }
    }

    fn reading(walk: impl FnOnce(&mut dyn FnMut(&Expr))) -> Usage {
        let mut usage = Usage::default();
        walk(&mut |expr| {
            if let Expr::Var(variable) = expr {
                usage.mentioned.insert(*variable);
            }
        });
        usage
    }

    fn and(mut self, later: Usage) -> Usage {
        self.mentioned.extend(later.mentioned);
        for (variable, change) in later.changed {
            self.changed.entry(variable).or_insert(change);
        }
        self
    }
}

struct Checker<'a> {
    names: &'a [String],
    effects: Effects<'a>,
    errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn block(&mut self, block: &[Command]) -> Usage {
        block.iter().fold(Usage::default(), |usage, command| usage.and(self.command(command)))
    }

    fn command(&mut self, Command { span, action }: &Command) -> Usage {
        match action {
            Action::Update { target, value, .. } => self.update(target.variable, value, *span),
            Action::Negate(place) => Usage::changing(&[place.variable], *span, false),
            Action::Swap(a, b) => {
                self.distinct(
                    &[a.variable, b.variable],
                    *span,
                    "a swap needs two different variables",
                );
                Usage::changing(&[a.variable, b.variable], *span, false)
            }
            Action::Loop { count, head, body, .. } => {
                let (control, body) = (Usage::reading(|visit| count.walk(visit)), self.block(body));
                let help = "a loop may read the variables of its count, but not change them; \
                            count with a copy in a `local`";
                self.controlled(control, *head, body, "loop", help)
            }
            Action::If { entry, then, otherwise, exit } => {
                let control = Usage::reading(|visit| entry.condition.walk(visit));
                let branches = self.block(then).and(self.block(otherwise));
                let Some(exit) = exit else {
                    let help = "end it with `fi` and a condition that holds after the first \
                                branch and fails after the second";
                    return self.controlled(control, entry.span, branches, "`if`", help);
                };
                control.and(branches).and(Usage::reading(|visit| exit.condition.walk(visit)))
            }
            Action::Local { body, .. } => self.block(body),
            Action::With { setup, body } => {
                let (mut setup, body) = (self.block(setup), self.block(body));
                // Undoing the setup restores everything, unless the body has come between.
                if !body.changed.keys().any(|variable| setup.mentioned.contains(variable)) {
                    setup.changed.clear();
                }
                setup.and(body)
            }
            Action::Call { callee, arguments, .. } => {
                let arguments: Vec<_> = arguments.iter().map(|place| place.variable).collect();
                self.call(callee, &arguments, *span)
            }
            _ => crate::program::not_plain(),
        }
    }

    fn update(&mut self, target: usize, value: &Expr, span: Span) -> Usage {
        let read = Usage::reading(|visit| value.walk(visit));
        if read.mentioned.contains(&target) {
            let message = format!("`{}` occurs in its own update", self.names[target]);
            let help = "that could not be undone; the right side may use only other variables";
            self.errors.push(Diagnostic::error(span, message).help(help));
        }
        read.and(Usage::changing(&[target], span, false))
    }

    fn call(&mut self, callee: &Callee, arguments: &[usize], span: Span) -> Usage {
        let (name, given) = (&callee.text, arguments.len());
        let wanted = match callee.plain().parameters() {
            Some(parameters) if parameters.len() != given => {
                Some(counted(parameters.len(), "argument"))
            }
            None if given > callee.plain().arity() => {
                Some(format!("at most {}", counted(callee.plain().arity(), "argument")))
            }
            _ => None,
        };
        if let Some(wanted) = wanted {
            let message = format!("`{name}` takes {wanted}, and is given {given}");
            self.errors.push(Diagnostic::error(span, message));
            return Usage::default();
        }
        if !self.distinct(arguments, span, "a call needs a different variable for each wire") {
            return Usage::default();
        }
        let changed =
            self.effects.changed(callee.plain(), given).into_iter().map(|at| arguments[at]);
        let mut usage = Usage::changing(&changed.collect::<Vec<_>>(), span, true);
        usage.mentioned.extend(arguments);
        usage
    }

    fn distinct(&mut self, variables: &[usize], span: Span, help: &str) -> bool {
        let mut seen = BTreeSet::new();
        let twice = variables.iter().find(|&&variable| !seen.insert(variable));
        if let Some(&variable) = twice {
            let message = format!("`{}` is given twice", self.names[variable]);
            self.errors.push(Diagnostic::error(span, message).help(help));
        }
        twice.is_none()
    }

    /// Refuses changes to control variables, and forgets them, so that no outer loop repeats this.
    fn controlled(
        &mut self,
        control: Usage,
        head: Span,
        mut body: Usage,
        what: &str,
        help: &str,
    ) -> Usage {
        let mut faults: BTreeMap<Span, (bool, Vec<String>)> = BTreeMap::new();
        for variable in &control.mentioned {
            if let Some(Change { span, by_call }) = body.changed.remove(variable) {
                let name = format!("`{}`", self.names[*variable]);
                faults.entry(span).or_insert((by_call, Vec::new())).1.push(name);
            }
        }
        for (span, (by_call, names)) in faults {
            let changes = if by_call { "this call may change" } else { "this changes" };
            let controls = if names.len() == 1 { "controls" } else { "control" };
            let names = names.join(" and ");
            let message = format!("{changes} {names}, which {controls} the {what} around it");
            self.errors
                .push(Diagnostic::error(span, message).related(head, "read here").help(help));
        }
        control.and(body)
    }
}
