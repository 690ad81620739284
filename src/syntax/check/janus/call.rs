//! Janus's calls, which take any expression, and a variable twice if it is only read.

use std::collections::BTreeMap;

use super::expression::is_place;
use super::lowering::{Lowered, Lowering, Shared, bind, promise};
use super::variable::too_many;
use crate::algebra::{Condition, Expr, Place};
use crate::limits::MAX_VARIABLES;
use crate::program::{Action, Callee, Command, Diagnostic, Hints, Operation, Shape, Target, Type};
use crate::source::Span;
use crate::syntax::tree::{Formula, Name};

impl Lowering<'_, '_> {
    pub fn call(
        &mut self,
        backwards: bool,
        name: Name,
        arguments: &[Formula],
        span: Span,
    ) -> Lowered {
        if name.text == "main" {
            return Err(Diagnostic::error(name.span, "`main` cannot be called"));
        } else if arguments.len() > MAX_VARIABLES {
            return Err(too_many(span, MAX_VARIABLES));
        }
        let (mut places, mut values) = (Vec::new(), Vec::new());
        for argument in arguments {
            if is_place(argument) {
                places.push(self.place(argument)?);
            } else {
                let (value, local) =
                    (self.number(argument)?, self.temporary("argument", Type::INTEGER));
                places.push(Place::whole(local));
                values.push((local, value));
            }
        }
        let target = match self.around.targets.get(name.text) {
            Some(Some(target)) => target.clone(),
            // Its error is this procedure's too.
            Some(None) => return Ok(Vec::new()),
            None => {
                let message = format!("the procedure `{}` is not defined", name.text);
                self.diagnostics.push(
                    Diagnostic::warning(name.span, &message).help("a run fails if it comes here"),
                );
                return Ok(vec![promise(Condition::Const(false), span, message)]);
            }
        };
        let mut copies = Vec::new();
        for position in self.repeated(&target, name, &places, span) {
            let original = &places[position];
            let holds =
                if original.is_whole() { self.like(original.variable) } else { Type::INTEGER };
            let copy = self
                .temporary(&format!("copy_of_{}", self.variables.names[original.variable]), holds);
            match self.variables.types[copy].shape {
                Shape::Number => values.push((copy, original.read())),
                _ => copies.push((copy, original.variable)),
            }
            places[position] = Place::whole(copy);
        }
        let callee = Callee { target, text: name.text.to_string() };
        let mut command =
            Command { span, action: Action::Call { backwards, callee, arguments: places } };
        for (copy, original) in copies {
            let action = Action::With {
                setup: vec![self.copying(original, copy, span)],
                body: vec![command],
            };
            let body = vec![Command { span, action }];
            command =
                Command { span, action: Action::Local { variables: vec![copy], head: span, body } };
        }
        let local = |inner, (local, value): (usize, Expr)| {
            bind(local, [value.clone(), value], vec![inner], span)
        };
        Ok(vec![values.into_iter().rfold(command, local)])
    }

    /// The arguments that are passed as copies. Cells of one array may be different ones, and are
    /// copied only if the callee is known to keep them all.
    fn repeated(
        &mut self,
        target: &Target,
        name: Name,
        places: &[Place],
        span: Span,
    ) -> Vec<usize> {
        let (callee, checked) = match target {
            Target::Declared(key) => (*key, None),
            Target::Term(term) => {
                let key = term.procedure().expect("it is a procedure's").declared;
                (key, Some(&self.around.program.procedures[&key]))
            }
        };
        let mut uses: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        places
            .iter()
            .enumerate()
            .for_each(|(at, place)| uses.entry(place.variable).or_default().push(at));
        let mut copied = Vec::new();
        for (variable, positions) in uses.into_iter().filter(|(_, positions)| positions.len() > 1) {
            let is_kept =
                |&at: &usize| checked.is_some_and(|it| it.changes.get(at) == Some(&false));
            let Some(&whole) = positions.iter().find(|&&at| places[at].is_whole()) else {
                copied.extend(positions[1..].iter().filter(|_| positions.iter().all(is_kept)));
                continue;
            };
            copied.extend(positions.iter().filter(|&&at| at != whole));
            let (variable, name) = (&self.variables.names[variable], name.text);
            let message = match positions.iter().all(|&at| places[at].is_whole()) {
                true => format!("`{variable}` is passed twice, and `{name}` may change it"),
                false => format!(
                    "a cell passed with its whole array `{variable}` is not supported, where `{name}` may change one"
                ),
            };
            self.shared.push(Shared { callee, positions, error: Diagnostic::error(span, message) });
        }
        copied
    }

    /// The type of a local that can hold a copy of a variable.
    fn like(&self, variable: usize) -> Type {
        let holds = &self.variables.types[variable];
        let Shape::Array(lengths) = &holds.shape else { return holds.clone() };
        let length = |dimension| match holds.stated_length(dimension) {
            Some(length) => Some(Expr::constant(length)),
            None => {
                Some(Expr::Length(Place { variable, indices: vec![Expr::constant(0); dimension] }))
            }
        };
        Type { width: None, shape: Shape::Array((0..lengths.len()).map(length).collect()) }
    }

    /// Fills a fresh array or stack from another.
    fn copying(&mut self, original: usize, copy: usize, span: Span) -> Command {
        let dimensions = self.variables.types[original].dimensions();
        let indices: Vec<usize> =
            (0..dimensions).map(|_| self.temporary("index", Type::INTEGER)).collect();
        let part = |variable, count| Place {
            variable,
            indices: indices[..count].iter().copied().map(Expr::Var).collect(),
        };
        let value = part(original, dimensions).read();
        let cell = if self.variables.types[original].shape == Shape::Stack {
            let local = self.temporary("value", Type::INTEGER);
            let action = Action::Push { backwards: false, place: Place::whole(local), stack: copy };
            bind(local, [value, Expr::constant(0)], vec![Command { span, action }], span)
        } else {
            Command {
                span,
                action: Action::Update {
                    target: part(copy, dimensions),
                    operation: Operation::Add,
                    value,
                },
            }
        };
        (0..dimensions).rfold(cell, |inner, dimension| {
            let (index, from, to) =
                (indices[dimension], Expr::constant(0), Expr::Length(part(original, dimension)));
            let (hints, body) = (Hints::default(), vec![inner]);
            Command {
                span,
                action: Action::Range {
                    index,
                    downwards: false,
                    from,
                    to,
                    head: span,
                    hints,
                    body,
                },
            }
        })
    }
}
