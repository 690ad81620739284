//! Parameters, locals, and the variables of `main`.

use super::lowering::{Lowered, Lowering, promise};
use super::statement::is_evident;
use crate::algebra::{Expr, Int, Place, Relation};
use crate::limits::{MAX_FORMULA_DEPTH, MAX_VARIABLES};
use crate::program::{Action, Command, Diagnostic, Operand, Operation, Procedure, Shape, Type};
use crate::source::Span;
use crate::syntax::check::types::within_limits;
use crate::syntax::tree::janus::{Statement, Variable};
use crate::syntax::tree::{Formula, FormulaKind};

/// What a declaration says that a variable holds, at its start or its end.
struct Contents {
    lengths: Vec<Expr>,
    /// The least that each length may be.
    needs: Vec<usize>,
    /// The numbers that are not written as 0, each with its indices.
    cells: Vec<(Vec<usize>, Expr)>,
    span: Span,
}

impl<'a> Lowering<'_, 'a> {
    pub fn parameter(&mut self, parameter: &Variable<'a>) {
        let stated = |length: &Formula| match self.length(length)? {
            length @ Expr::Const(_) => Ok(length),
            _ => Err(Diagnostic::error(
                length.span,
                "a parameter's length that is not a literal is not supported",
            )),
        };
        let lengths = parameter.lengths.iter().map(|it| it.as_ref().map(stated).transpose());
        let holds = lengths.collect::<Lowered<_>>().and_then(|lengths| typed(parameter, lengths));
        let holds = self.accept(holds).unwrap_or_else(|| vague(parameter));
        self.declare(parameter.name, holds);
    }

    /// Declares the variables of `main`, and gives the statements that make their first values.
    pub fn setup(&mut self, variables: &[Variable<'a>]) -> Procedure {
        let mut made = Vec::new();
        for variable in variables {
            let has_room = made.len() < MAX_FORMULA_DEPTH;
            let contents = match &variable.value {
                _ if !has_room => Err(too_many(variable.span, MAX_FORMULA_DEPTH)),
                Some(value) if variable.is_stack => Err(Diagnostic::error(
                    value.span,
                    "a stack of `main` starts empty, and a first value for it is not supported",
                )),
                _ => self.contents(variable),
            };
            let read = contents.and_then(|it| Ok((typed(variable, it.stated())?, it)));
            let (holds, contents) = self.accept(read).unzip();
            let number = self.declare(variable.name, holds.unwrap_or_else(|| vague(variable)));
            made.extend(contents.map(|contents| (number, contents)));
        }
        let mut body = Vec::new();
        for (variable, contents) in made.into_iter().rev() {
            let (name, span) = (&self.variables.names[variable], contents.span);
            body.splice(..0, contents.filling(variable, name, Operation::Add));
            let action = Action::Local { variables: vec![variable], head: span, body };
            body = contents.fitting(name).chain([Command { span, action }]).collect();
        }
        let (variables, types) = (self.variables.names.clone(), self.variables.types.clone());
        for holds in &mut self.variables.types {
            if let Shape::Array(lengths) = &mut holds.shape {
                lengths
                    .iter_mut()
                    .for_each(|it| _ = it.take_if(|it| !matches!(it, Expr::Const(_))));
            }
        }
        Procedure { name: "main".into(), variables, types, body, ..Procedure::default() }
    }

    /// `local start body delocal end`, with the first variable outermost.
    pub fn locals(
        &mut self,
        start: &[Variable<'a>],
        end: &[Variable<'a>],
        body: &[Statement<'a>],
        span: Span,
    ) -> Lowered {
        if start.len() != end.len() {
            let message = "a `delocal` repeats each variable of its `local`, in the same order";
            return Err(
                Diagnostic::error(end[0].span, message).related(start[0].span, "declared here")
            );
        } else if start.len() > MAX_VARIABLES {
            return Err(too_many(span, MAX_VARIABLES));
        }
        let (Some((first, start)), Some((last, end))) = (start.split_first(), end.split_first())
        else {
            return Ok(self.block(body));
        };
        let [before, after] = self.ends(first, last)?;
        self.inside(1 + first.lengths.len(), span, |inner| {
            let rest = |inner: &mut Self| inner.locals(start, end, body, span);
            if !first.is_stack && first.lengths.is_empty() {
                let (variable, [start, end]) = (
                    inner.declare(first.name, Type::INTEGER),
                    [before, after].map(Contents::number),
                );
                return Ok(vec![Command {
                    span,
                    action: Action::Bind { variable, start, body: rest(inner)?, end },
                }]);
            }
            inner.list(first, [before, after], rest, span)
        })
    }

    fn ends(&self, first: &Variable, last: &Variable) -> Lowered<[Contents; 2]> {
        let name = first.name.text;
        let mentions =
            |it: &Formula<'_>| it.find(&|part| part.bare_name() == Some(name)).map(|it| it.span);
        let error = if (name, first.is_stack, first.lengths.len())
            != (last.name.text, last.is_stack, last.lengths.len())
        {
            Diagnostic::error(last.span, "a `delocal` has the name and the type of its `local`")
                .related(first.span, "declared here")
        } else if let Some(span) =
            last.lengths.iter().chain([&last.value]).flatten().find_map(mentions)
        {
            Diagnostic::error(span, format!("the `delocal` of `{name}` mentions `{name}`"))
                .help("the inverse could not then give it its first value")
        } else if let Some(bare) =
            [first, last].into_iter().find(|it| it.is_stack && it.value.is_none())
        {
            Diagnostic::error(bare.span, "a local stack needs a value")
                .help(format!("write `stack {name} = nil`"))
        } else {
            return Ok([self.contents(first)?, self.contents(last)?]);
        };
        Err(error)
    }

    /// A local array or stack. A length that may differ between its ends is a local of its own.
    fn list(
        &mut self,
        written: &Variable<'a>,
        [before, after]: [Contents; 2],
        rest: impl FnOnce(&mut Self) -> Lowered,
        span: Span,
    ) -> Lowered {
        let (name, mut lengths, mut sizes) = (written.name.text, Vec::new(), Vec::new());
        for (start, end) in before.lengths.iter().zip(&after.lengths) {
            let size = (start != end || self.may_change(start))
                .then(|| self.temporary(&format!("size_of_{name}"), Type::INTEGER));
            lengths.push(Some(size.map_or_else(|| start.clone(), Expr::Var)));
            sizes.extend(size.map(|size| (size, start, end)));
        }
        let variable = self.declare(written.name, typed(written, lengths)?);
        let mut body = before.filling(variable, name, Operation::Add);
        body.extend(rest(self)?);
        body.extend(after.filling(variable, name, Operation::Subtract).into_iter().rev());
        let mut action = Action::Local { variables: vec![variable], head: after.span, body };
        for (variable, start, end) in sizes {
            let [start, end] = [(start, before.span), (end, after.span)]
                .map(|(value, span)| Operand { value: value.clone(), span });
            action = Action::Bind { variable, start, body: vec![Command { span, action }], end };
        }
        Ok(before
            .fitting(name)
            .chain([Command { span, action }])
            .chain(after.fitting(name))
            .collect())
    }

    fn may_change(&self, length: &Expr) -> bool {
        let mut found = false;
        length.walk(&mut |part| match part {
            Expr::Length(list) => {
                found |= self.variables.types[list.variable].shape == Shape::Stack
            }
            _ => found |= part.variable().is_some(),
        });
        found
    }

    fn length(&self, formula: &Formula) -> Lowered<Expr> {
        match self.number(formula)? {
            Expr::Const(length) if length < Int::ONE => {
                Err(Diagnostic::error(formula.span, "the length of an array is at least 1"))
            }
            length => Ok(length),
        }
    }

    fn contents(&self, variable: &Variable) -> Lowered<Contents> {
        let (needs, span) = (vec![1; variable.lengths.len()], variable.span);
        let mut contents = Contents { lengths: Vec::new(), needs, cells: Vec::new(), span };
        match &variable.value {
            Some(value) if variable.is_stack && value.bare_name() != Some("nil") => {
                let message = "a stack that starts or ends as anything but `nil` is not supported";
                return Err(Diagnostic::error(value.span, message));
            }
            Some(value) if !variable.is_stack => {
                self.cells(value, &mut Vec::new(), &mut contents)?
            }
            _ => {}
        }
        for (length, &need) in variable.lengths.iter().zip(&contents.needs) {
            contents.lengths.push(
                match (length.as_ref().map(|it| self.length(it)).transpose()?, &variable.value) {
                    (Some(Expr::Const(length)), Some(value)) if length < Int::from(need) => {
                        let message = format!("this has {need} values, and the length is {length}");
                        return Err(Diagnostic::error(value.span, message));
                    }
                    (Some(length), _) => length,
                    (None, Some(_)) => Expr::constant(need),
                    (None, None) => {
                        return Err(Diagnostic::error(
                            span,
                            "this array needs a length, or its values",
                        ));
                    }
                },
            );
        }
        Ok(contents)
    }

    fn cells(&self, value: &Formula, at: &mut Vec<usize>, contents: &mut Contents) -> Lowered<()> {
        let Some(need) = contents.needs.get_mut(at.len()) else {
            let number = Some(self.number(value)?).filter(|number| *number != Expr::constant(0));
            contents.cells.extend(number.map(|number| (at.clone(), number)));
            return Ok(());
        };
        if !matches!(value.kind, FormulaKind::List) {
            return Err(self.expected("a list in `{ }`", value.span));
        }
        *need = value.parts.len().max(*need);
        for (index, item) in value.parts.iter().enumerate() {
            at.push(index);
            self.cells(item, at, contents)?;
            at.pop();
        }
        Ok(())
    }
}

impl Contents {
    fn stated(&self) -> Vec<Option<Expr>> {
        self.lengths.iter().cloned().map(Some).collect()
    }

    fn number(mut self) -> Operand {
        Operand {
            value: self.cells.pop().map_or(Expr::constant(0), |(_, value)| value),
            span: self.span,
        }
    }

    /// The promises that the lengths are great enough.
    fn fitting(&self, name: &str) -> impl Iterator<Item = Command> {
        self.lengths.iter().zip(&self.needs).filter_map(move |(length, &need)| {
            let fits = length.clone().compare(Relation::Ge, Expr::constant(need));
            let broken = format!("the length of `{name}` must be at least {need}");
            (!is_evident(&fits)).then(|| promise(fits, self.span, broken))
        })
    }

    /// Each update, and then the promise that names it if it is undone on another value.
    fn filling(&self, variable: usize, name: &str, operation: Operation) -> Vec<Command> {
        let fill = |(at, value): &(Vec<usize>, Expr)| {
            let target = Place {
                variable,
                indices: at.iter().map(|&index| Expr::constant(index)).collect(),
            };
            let cell = at.iter().fold(name.to_string(), |cell, index| format!("{cell}[{index}]"));
            let broken = format!("`{cell}` does not end with the value that is written here");
            let check =
                promise(target.read().compare(Relation::Eq, value.clone()), self.span, broken);
            let action =
                Action::Update { target, operation: operation.clone(), value: value.clone() };
            [Command { span: self.span, action }, check]
        };
        self.cells.iter().flat_map(fill).collect()
    }
}

fn typed(variable: &Variable, lengths: Vec<Option<Expr>>) -> Lowered<Type> {
    let holds = if lengths.is_empty() {
        vague(variable)
    } else {
        Type { width: None, shape: Shape::Array(lengths) }
    };
    within_limits(&holds, variable.span).map(|()| holds)
}

/// Its type without its lengths.
fn vague(variable: &Variable) -> Type {
    let shape = match variable.lengths.len() {
        _ if variable.is_stack => Shape::Stack,
        0 => Shape::Number,
        dimensions => Shape::Array(vec![None; dimensions]),
    };
    Type { width: None, shape }
}

pub fn too_many(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::limit(span, format!("this is past the limit of {limit} variables"))
}
