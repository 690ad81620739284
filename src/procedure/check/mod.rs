//! The static checks that make a procedure reversible. What depends on the value of an index is
//! left to the run.

mod types;
mod usage;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use types::{Typed, Types};
use usage::{Change, Usage};

use super::effect::Effects;
use crate::algebra::{Expr, Place};
use crate::program::{
    Action, Called, Callee, Command, Diagnostic, Operand, Piece, Procedure, Procedures, Shape,
    Target, Type, counted,
};
use crate::source::Span;

/// Checks procedures that may call each other, each with its key in [`Procedures`]. It gives, for
/// each parameter of each, whether a call may change it; or every fault, each once.
pub fn check(
    group: &[(Span, &Procedure)],
    known: &Procedures,
) -> Result<Vec<Vec<bool>>, Vec<Diagnostic>> {
    let member = |&(key, source): &(Span, _)| (key, Member::new(source));
    let mut members: FxHashMap<Span, Member> = group.iter().map(member).collect();
    let (mut effects, mut faults) = (Effects::new(known), BTreeMap::new());
    // The least solution: nothing changes at first, and callers are checked again as that grows.
    let mut pending: BTreeSet<Span> = members.keys().copied().collect();
    while let Some(key) = pending.pop_first() {
        let (procedure, effects, errors) = (members[&key].source, &mut effects, Vec::new());
        let mut checker = Checker { key, procedure, known, members: &mut members, effects, errors };
        let usage = checker.block(&procedure.body);
        faults.insert(key, checker.errors);
        let member = members.get_mut(&key).expect("it is of the group");
        let mut has_grown = false;
        for (&parameter, _) in usage.changed.range(..procedure.parameters) {
            has_grown |= !std::mem::replace(&mut member.changes[parameter], true);
        }
        pending.extend(member.callers.iter().filter(|_| has_grown));
    }
    let mut errors: Vec<Diagnostic> = faults.into_values().flatten().collect();
    if errors.is_empty() {
        return Ok(group.iter().map(|(key, _)| members[key].changes.clone()).collect());
    }
    errors.sort_by_key(|error| error.span);
    Err(errors)
}

struct Member<'a> {
    source: &'a Procedure,
    changes: Vec<bool>,
    callers: BTreeSet<Span>,
}

impl Member<'_> {
    fn new(source: &Procedure) -> Member<'_> {
        Member { source, changes: vec![false; source.parameters], callers: BTreeSet::new() }
    }
}

struct Checker<'a, 'g> {
    key: Span,
    procedure: &'a Procedure,
    known: &'a Procedures,
    members: &'g mut FxHashMap<Span, Member<'a>>,
    effects: &'g mut Effects<'a>,
    errors: Vec<Diagnostic>,
}

impl Checker<'_, '_> {
    fn block(&mut self, block: &[Command]) -> Usage {
        block.iter().fold(Usage::default(), |usage, command| usage.and(self.command(command)))
    }

    fn command(&mut self, command: &Command) -> Usage {
        let types = &self.procedure.types;
        let read = Usage::reading(types, |visit| command.each_expression(visit));
        match &command.action {
            Action::Loop { head, body, .. } => {
                let help = "a loop may read the variables of its count, but not change them; \
                            count with a copy in a `local`";
                let body = self.block(body);
                self.controlled(read, *head, body, "loop", help)
            }
            Action::Range { index, head, body, .. } => {
                let (mut control, body) = (read, self.block(body));
                control.mentioned.insert(*index);
                let help = "a loop may read its index and the variables of its bounds, but not \
                            change them; a `from` loop may change what it tests";
                self.controlled(control, *head, body, "loop", help)
            }
            Action::If { entry, then, otherwise, exit: None } => {
                let branches = self.block(then).and(self.block(otherwise));
                let help = "end it with `fi` and a condition that holds after the first \
                            branch and fails after the second";
                self.controlled(read, entry.span, branches, "`if`", help)
            }
            Action::If { .. } | Action::From { .. } | Action::Assert(..) => {
                command.blocks().fold(read, |usage, block| usage.and(self.block(block)))
            }
            Action::Local { variables, body, .. } => {
                let lengths = variables.iter().flat_map(|&local| match &types[local].shape {
                    Shape::Array(lengths) => &lengths[..],
                    _ => &[],
                });
                let walk =
                    |visit: &mut dyn FnMut(&Expr)| lengths.flatten().for_each(|it| it.walk(visit));
                Usage::reading(types, walk).and(self.block(body))
            }
            Action::Bind { variable, start, body, end } => {
                self.bind(*variable, [start, end]);
                read.and(self.block(body))
            }
            Action::With { setup, body } => {
                let (mut setup, body) = (self.block(setup), self.block(body));
                // Undoing the setup restores everything, unless the body has come between.
                if !body.changed.keys().any(|variable| setup.mentioned.contains(variable)) {
                    setup.changed.clear();
                }
                setup.and(body)
            }
            Action::Print(pieces) => {
                let value =
                    |piece: &Piece| if let Piece::Value(at) = piece { Some(*at) } else { None };
                Usage { mentioned: pieces.iter().filter_map(value).collect(), ..read }
            }
            _ => self.simple(command, read).unwrap_or_else(|error| {
                self.errors.push(error);
                Usage::default()
            }),
        }
    }

    /// A statement that changes places, and has no block.
    fn simple(&mut self, command: &Command, mut read: Usage) -> Typed<Usage> {
        let (span, types) = (command.span, Types { procedure: self.procedure, span: command.span });
        let mut changed: Vec<usize> = command.places().map(|place| place.variable).collect();
        let passed = changed.clone();
        match &command.action {
            Action::Update { target, operation, .. } => types.update(target, Some(operation))?,
            Action::Negate(place) => types.update(place, None)?,
            Action::Swap(a, b) => {
                types.swap(a, b)?;
                self.distinct([a, b], span, "a swap needs two different variables")?;
            }
            Action::Push { place, stack, .. } => {
                types.push(place, *stack)?;
                changed.push(*stack);
            }
            Action::Call { callee, arguments, .. } => {
                let positions = self.call(callee, arguments, &types)?;
                self.distinct(arguments, span, "a call needs a different variable for each wire")?;
                changed = positions.into_iter().map(|at| arguments[at].variable).collect();
            }
            _ => unreachable!("every other statement has a block, or changes nothing"),
        }
        let is_read =
            |&&variable: &&usize| !self.is_array(variable) && read.mentioned.contains(&variable);
        if let Some(&variable) = changed.iter().find(is_read) {
            self.errors.push(reads_what_it_changes(command, &self.procedure.variables[variable]));
        }
        read.mentioned.extend(passed);
        let by_call = matches!(command.action, Action::Call { .. });
        Ok(read.and(Usage::changing(&changed, span, by_call)))
    }

    fn is_array(&self, variable: usize) -> bool {
        matches!(self.procedure.types[variable].shape, Shape::Array(_))
    }

    fn bind(&mut self, variable: usize, ends: [&Operand; 2]) {
        if let Some(end) = ends.into_iter().find(|end| end.value.mentions(variable)) {
            let message =
                format!("`{}` occurs in its own value", self.procedure.variables[variable]);
            let help = "a local starts and ends at values of the other variables";
            self.errors.push(Diagnostic::error(end.span, message).help(help));
        }
    }

    /// Which of the arguments it may change.
    fn call(&mut self, callee: &Callee, arguments: &[Place], types: &Types) -> Typed<Vec<usize>> {
        let (name, given) = (&callee.text, arguments.len());
        let wrong_count = |wanted: String| {
            Diagnostic::error(types.span, format!("`{name}` takes {wanted}, and is given {given}"))
        };
        let (source, changes) = match &callee.target {
            Target::Declared(key) if let Some(member) = self.members.get_mut(key) => {
                member.callers.insert(self.key);
                (member.source, &member.changes)
            }
            _ => match self.known.called(callee) {
                Called::Procedure(checked, _) => (&checked.source, &checked.changes),
                Called::Term(term) if given > term.arity() => {
                    return Err(wrong_count(format!(
                        "at most {}",
                        counted(term.arity(), "argument")
                    )));
                }
                Called::Term(term) => {
                    let wire = || format!("a wire of `{name}`");
                    arguments
                        .iter()
                        .try_for_each(|place| types.argument(place, &Type::INTEGER, wire))?;
                    return Ok(self.effects.changed(term, given));
                }
            },
        };
        if given != source.parameters {
            return Err(wrong_count(counted(source.parameters, "argument")));
        }
        for (at, place) in arguments.iter().enumerate() {
            let parameter = || format!("the parameter `{}` of `{name}`", source.variables[at]);
            types.argument(place, &source.types[at], parameter)?;
        }
        Ok((0..given).filter(|&at| changes[at]).collect())
    }

    fn distinct<'p>(
        &self,
        places: impl IntoIterator<Item = &'p Place>,
        span: Span,
        help: &str,
    ) -> Typed {
        let mut seen = BTreeSet::new();
        let twice =
            places.into_iter().find(|place| place.is_whole() && !seen.insert(place.variable));
        twice.map_or(Ok(()), |place| {
            let message = format!("`{}` is given twice", self.procedure.variables[place.variable]);
            Err(Diagnostic::error(span, message).help(help))
        })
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
                let name = format!("`{}`", self.procedure.variables[*variable]);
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

fn reads_what_it_changes(command: &Command, name: &str) -> Diagnostic {
    let (message, help) = match command.action {
        Action::Update { .. } => (
            format!("`{name}` occurs in its own update"),
            "that could not be undone; the right side may use only other variables",
        ),
        _ => (
            format!("an index reads `{name}`, which this statement changes"),
            "the inverse would then find another cell; index with a copy in a `local`",
        ),
    };
    Diagnostic::error(command.span, message).help(help)
}
