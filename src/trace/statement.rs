//! A procedure seen one block at a time, with no need of its term.

use std::sync::Arc;

use super::label::written;
use super::{Control, one_line};
use crate::procedure::{Cursor, Part};
use crate::program::{Action, Called, CheckedProcedure, Command, Procedures, Shape};
use crate::source::{Sources, Span};

/// A statement, or its inverse.
#[derive(Clone, Debug)]
pub struct Statement {
    pub procedure: Arc<CheckedProcedure>,
    /// From the procedure's body down: which block of the statement above, and the place in it.
    path: Vec<(usize, usize)>,
    pub backwards: bool,
    /// The procedure that it calls, and whether that runs against the statement's direction.
    callee: Option<(Arc<CheckedProcedure>, bool)>,
}

/// A variable, and where the state of the run has it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable {
    pub name: String,
    pub at: usize,
    pub is_list: bool,
}

/// What is written before a block, and after it.
pub struct Brackets {
    pub head: String,
    pub foot: Option<String>,
}

impl Variable {
    pub fn of(procedure: &CheckedProcedure, at: usize) -> Variable {
        let is_list = procedure.source.types[at].shape != Shape::Number;
        Variable { name: procedure.source.variables[at].clone(), at, is_list }
    }

    pub fn parameters(procedure: &CheckedProcedure) -> Vec<Variable> {
        (0..procedure.source.parameters).map(|at| Variable::of(procedure, at)).collect()
    }

    pub fn wire(name: &str, at: usize) -> Variable {
        Variable { name: name.to_owned(), at, is_list: false }
    }
}

impl Statement {
    /// The outermost statements of a procedure, in the order in which they run.
    pub fn all(
        known: &Procedures,
        procedure: &Arc<CheckedProcedure>,
        backwards: bool,
    ) -> Vec<Self> {
        Statement::of_block(known, procedure, (&[], 0), &procedure.source.body, backwards)
    }

    fn of_block(
        known: &Procedures,
        procedure: &Arc<CheckedProcedure>,
        (owner, block): (&[(usize, usize)], usize),
        commands: &[Command],
        backwards: bool,
    ) -> Vec<Statement> {
        let statement = |(at, command): (usize, &Command)| {
            let callee = match &command.action {
                Action::Call { backwards: uncall, callee, .. } => match known.called(callee) {
                    Called::Procedure(callee, inverted) => {
                        Some((callee.clone(), inverted != *uncall))
                    }
                    Called::Term(_) => None,
                },
                _ => None,
            };
            let path = [owner, &[(block, at)]].concat();
            Statement { procedure: procedure.clone(), path, backwards, callee }
        };
        let mut statements: Vec<_> = commands.iter().enumerate().map(statement).collect();
        if backwards {
            statements.reverse();
        }
        statements
    }

    pub fn command(&self) -> &Command {
        let outermost = &self.procedure.source.body[self.path[0].1];
        self.path[1..].iter().fold(outermost, |command, &(block, at)| {
            &command.blocks().nth(block).expect("the path leads to a statement")[at]
        })
    }

    pub fn inverse(&self) -> Statement {
        Statement { backwards: !self.backwards, ..self.clone() }
    }

    pub fn callee(&self) -> Option<&Arc<CheckedProcedure>> {
        self.callee.as_ref().map(|(callee, _)| callee)
    }

    /// Those of its bodies, from left to right. A call of a term has none.
    pub fn controls(&self) -> &'static [Control] {
        match self.command().action {
            Action::Loop { signed: true, .. } => &[Control::Rounds, Control::Reversed],
            Action::Loop { .. } | Action::Range { .. } => &[Control::Rounds],
            Action::From { .. } => &[Control::Rounds, Control::Between],
            Action::If { .. } => &[Control::Then, Control::Else],
            Action::With { .. } => &[Control::Setup, Control::Always, Control::Undo],
            Action::Local { .. } | Action::Bind { .. } => &[Control::Always],
            Action::Call { .. } if self.callee.is_some() => &[Control::Always],
            _ => &[],
        }
    }

    /// What `exec` calls one of its bodies.
    pub fn part(&self, control: Control) -> Part {
        match control {
            _ if matches!(self.callee, Some((_, true))) => Part::Reversed,
            Control::Reversed => Part::Reversed,
            Control::Between | Control::Else => Part::Second,
            Control::Setup => Part::Setup,
            Control::Undo => Part::Undo,
            _ => Part::Body,
        }
    }

    pub fn runs_backwards(&self, control: Control) -> bool {
        let (backwards, part) = (self.backwards, self.part(control));
        Cursor { owner: None, backwards, part, rest: &[] }.runs_backwards()
    }

    /// The statements of one of its bodies, in the order in which they run.
    pub fn body(&self, known: &Procedures, control: Control) -> Vec<Statement> {
        let (command, backwards) = (self.command(), self.runs_backwards(control));
        if let Some(callee) = self.callee() {
            return Statement::all(known, callee, backwards);
        }
        let block = usize::from(match command.action {
            Action::With { .. } => control == Control::Always,
            _ => self.part(control) == Part::Second,
        });
        let commands = command.blocks().nth(block).unwrap_or_default();
        Statement::of_block(known, &self.procedure, (&self.path, block), commands, backwards)
    }

    /// The variables from outside that it mentions, as they were declared.
    pub fn variables(&self) -> Vec<Variable> {
        let mut mentioned = self.command().mentioned();
        mentioned.sort_unstable();
        mentioned.into_iter().map(|at| Variable::of(&self.procedure, at)).collect()
    }

    /// The variables that exist only within it: its locals, its index or its callee's parameters.
    pub fn inner_variables(&self) -> Vec<Variable> {
        let declared = self.command().declared().iter();
        match self.callee() {
            Some(callee) => Variable::parameters(callee),
            None => declared.map(|&at| Variable::of(&self.procedure, at)).collect(),
        }
    }

    /// As it was written, on one line, and without a loop's hints.
    pub fn caption(&self, sources: &Sources) -> String {
        let Command { span, action } = self.command();
        let (head, hints) = match action {
            Action::Loop { head, hints, .. } | Action::Range { head, hints, .. } => (head, hints),
            Action::From { entry, hints, .. } => (&entry.span, hints),
            _ => return written(sources.text(*span), self.backwards),
        };
        let ends = hints.invariants.iter().map(|invariant| invariant.span.end);
        let end = ends.chain(hints.decreases.iter().map(|measure| measure.span.end)).max();
        let rest = sources.text(Span { start: end.unwrap_or(head.end), ..*span });
        written(&format!("{} {}", sources.text(span.to(*head)), rest.trim_start()), self.backwards)
    }

    /// The words around one of its bodies. An inverse has its two ends exchanged.
    pub fn brackets(&self, sources: &Sources, control: Control) -> Brackets {
        let Command { span, action } = self.command();
        let text = |span: Span| one_line(sources.text(span));
        let after = |keyword: &str, span: Span| {
            let text = text(span);
            text.strip_prefix(keyword).unwrap_or(&text).trim_start().to_owned()
        };
        let ends = |first: String, last: String| match self.backwards {
            true => (last, first),
            false => (first, last),
        };
        let undone = |text: String| if self.backwards { format!("({text})⁻¹") } else { text };
        let (head, foot) = match (action, control) {
            (Action::Loop { head, .. }, Control::Reversed) => {
                (format!("{}, if negative", text(*head)), None)
            }
            (Action::Loop { head, .. } | Action::Local { head, .. }, _) => (text(*head), None),
            (Action::Range { head, .. }, _) => (undone(text(*head)), None),
            (Action::From { entry, first, second, exit, .. }, _) => {
                let (entry, exit) = ends(after("from", entry.span), after("until", exit.span));
                let head = match control {
                    Control::Between if first.is_empty() => format!("from {entry} loop"),
                    Control::Between => "loop".to_owned(),
                    _ => format!("from {entry}"),
                };
                let is_last = control == Control::Between || second.is_empty();
                (head, is_last.then(|| format!("until {exit}")))
            }
            (Action::If { entry, then, otherwise, exit }, _) => {
                let entry = after("if", entry.span);
                let last =
                    exit.as_ref().map_or_else(|| entry.clone(), |exit| after("fi", exit.span));
                let (first, last) = ends(entry, last);
                let head = match control {
                    Control::Else if then.is_empty() => format!("if {first} {{ }} else"),
                    Control::Else => "else".to_owned(),
                    _ => format!("if {first}"),
                };
                let is_last = control == Control::Else || otherwise.is_empty();
                (head, (is_last && exit.is_some()).then(|| format!("fi {last}")))
            }
            (Action::Bind { start, end, .. }, _) => {
                let head = text(span.to(start.span));
                match head.split_once('=').filter(|_| end.span.start >= start.span.end) {
                    Some((declared, first)) => {
                        let (first, last) =
                            ends(first.trim().to_owned(), after("delocal", end.span));
                        (format!("{} = {first}", declared.trim()), Some(format!("delocal {last}")))
                    }
                    None => (head, None),
                }
            }
            (_, Control::Setup) => ("with".to_owned(), None),
            (_, Control::Undo) => ("with⁻¹".to_owned(), None),
            (Action::With { .. }, _) => ("do".to_owned(), None),
            _ => (undone(text(*span)), None),
        };
        Brackets { head, foot }
    }
}
