//! Janus's statements as ours.

use super::expression::is_place;
use super::lowering::{Lowered, Lowering, bind, promise};
use crate::algebra::{Condition, Expr, Int, Operator, Place, Relation};
use crate::limits::Meter;
use crate::program::{Action, Command, Diagnostic, Hints, Operation, Procedure, Test, Type};
use crate::source::Span;
use crate::syntax::tree::janus::{self, Guarded, Iterate, Statement, StatementKind};
use crate::syntax::tree::{Clause, Formula, Name};

impl<'a> Lowering<'_, 'a> {
    /// The parameters of `main` are the variables that its [setup](Self::setup) has declared, and it
    /// ends by printing them.
    pub fn procedure(&mut self, tree: &janus::Procedure<'a>) -> Procedure {
        let (name, parameters) = (tree.name.text.to_string(), tree.variables.len());
        if name != "main" {
            tree.variables.iter().for_each(|parameter| self.parameter(parameter));
        }
        let mut body = self.block(&tree.body);
        if name == "main" {
            body.extend(self.final_values(parameters, tree.name.span));
        }
        let variables = std::mem::take(&mut self.variables);
        Procedure {
            name,
            variables: variables.names,
            types: variables.types,
            parameters,
            body,
            ..Procedure::default()
        }
    }

    pub fn block(&mut self, block: &[Statement<'a>]) -> Vec<Command> {
        let mut lower = |statement: &Statement<'a>| {
            let lowered = self.inside(1, statement.span, |inner| inner.statement(statement));
            self.accept(lowered).unwrap_or_default()
        };
        block.iter().flat_map(&mut lower).collect()
    }

    fn statement(&mut self, &Statement { ref kind, span }: &Statement<'a>) -> Lowered {
        let action = match kind {
            StatementKind::Change(a, "<=>", b) => Action::Swap(self.place(a)?, self.place(b)?),
            StatementKind::Change(target, symbol, value) => {
                let operation = match *symbol {
                    "+=" => Operation::Add,
                    "-=" => Operation::Subtract,
                    _ => Operation::Xor,
                };
                Action::Update {
                    target: self.place(target)?,
                    operation,
                    value: self.number(value)?,
                }
            }
            StatementKind::Read => {
                let help = "give the values to one procedure: `rpp run -f FILE NAME VALUES`";
                return Err(Diagnostic::error(span, "`read` is not supported").help(help));
            }
            StatementKind::Skip => return Ok(Vec::new()),
            StatementKind::Assert(clause) => Action::Assert(self.test(clause)?, None),
            StatementKind::Error(text) => {
                return Ok(vec![promise(Condition::Const(false), span, text.clone())]);
            }
            StatementKind::If(Guarded { entry, first, second, exit }) => {
                let (then, otherwise) = (self.block(first), self.block(second));
                Action::If {
                    entry: self.test(entry)?,
                    then,
                    otherwise,
                    exit: Some(self.test(exit)?),
                }
            }
            StatementKind::From(Guarded { entry, first, second, exit }) => {
                let (first, second, hints) =
                    (self.block(first), self.block(second), Hints::default());
                Action::From {
                    entry: self.test(entry)?,
                    hints,
                    first,
                    second,
                    exit: self.test(exit)?,
                }
            }
            StatementKind::Iterate(iterate) => return self.iterate(iterate, span),
            StatementKind::Local { start, body, end } => {
                return self.locals(start, end, body, span);
            }
            StatementKind::Call { backwards, callee, arguments } => {
                return self.call(*backwards, *callee, arguments, span);
            }
            StatementKind::Push { backwards, value, stack } => {
                return self.push(*backwards, value, *stack, span);
            }
            StatementKind::Print(text, values) => Action::Print(self.format(text, values, span)?),
            StatementKind::Show(names) => {
                let variables = names.iter().map(|name| self.variable(*name));
                Action::Print(self.shown(&variables.collect::<Lowered<Vec<_>>>()?))
            }
        };
        Ok(vec![Command { span, action }])
    }

    fn test(&self, clause: &Clause) -> Lowered<Test> {
        Ok(Test { condition: self.condition(&clause.value)?, span: clause.span })
    }

    /// Only a plain variable is cleared by `push`. Any other value goes through a local.
    fn push(&mut self, backwards: bool, value: &Formula, stack: Name, span: Span) -> Lowered {
        let (stack, number) = (self.stack(stack)?, self.number(value)?);
        let push = |place| vec![Command { span, action: Action::Push { backwards, place, stack } }];
        if let (Expr::Var(variable), true) = (&number, is_place(value)) {
            return Ok(push(Place::whole(*variable)));
        }
        let (local, mut ends) =
            (self.temporary("value", Type::INTEGER), [number, Expr::constant(0)]);
        ends.rotate_left(usize::from(backwards));
        Ok(vec![bind(local, ends, push(Place::whole(local)), span)])
    }

    fn iterate(&mut self, tree: &Iterate<'a>, span: Span) -> Lowered {
        let (first, last, head) = (self.number(&tree.from)?, self.number(&tree.last)?, tree.head);
        let step = tree.step.as_ref().map_or(Ok(Expr::constant(1)), |step| self.number(step))?;
        let index = self.declare(tree.index, Type::INTEGER);
        let body = self.inside(1, span, |inner| Ok(inner.block(&tree.body)))?;
        let zero = || Expr::constant(0);
        let (index, downwards, [from, to], body, ends) = match &step {
            Expr::Const(unit) if *unit == Int::ONE || *unit == Int::NEG_ONE => {
                let downwards = *unit == Int::NEG_ONE;
                let [from, to] =
                    if downwards { [last, after(first)] } else { [first, after(last)] };
                let ends = from.clone().compare(Relation::Le, to.clone());
                (index, downwards, [from, to], body, ends)
            }
            _ => {
                let round = self.temporary("round", Type::INTEGER);
                let value = first.clone() + Expr::Var(round) * step.clone();
                let body = vec![bind(index, [value.clone(), value], body, head)];
                let [rounds, rest] = [Operator::Div, Operator::Mod].map(|operator| {
                    operator.of([last.clone() + step.clone() - first.clone(), step.clone()])
                });
                let ends = [
                    step.compare(Relation::Ne, zero()),
                    rest.compare(Relation::Eq, zero()),
                    rounds.clone().compare(Relation::Ge, zero()),
                ];
                let ends = ends.into_iter().reduce(|a, b| Condition::And(a.into(), b.into()));
                (round, false, [zero(), rounds], body, ends.expect("there are three"))
            }
        };
        let broken = "this `iterate` does not step exactly onto its end".to_string();
        let check = (!is_evident(&ends)).then(|| promise(ends, head, broken));
        let action =
            Action::Range { index, downwards, from, to, head, hints: Hints::default(), body };
        Ok(check.into_iter().chain([Command { span, action }]).collect())
    }
}

/// `e + 1`, so that `0 to n - 1` is `0..n`.
fn after(last: Expr) -> Expr {
    match last {
        Expr::Const(value) => Expr::Const(value + 1),
        Expr::Sub(end, one) if *one == Expr::constant(1) => *end,
        _ => last + Expr::constant(1),
    }
}

/// Whether a condition reads nothing, and holds.
pub fn is_evident(condition: &Condition) -> bool {
    let mut is_closed = true;
    condition.walk(&mut |part| {
        is_closed &= part.variable().is_none() && !matches!(part, Expr::Promised(..))
    });
    let mut meter = Meter::default().with_budget(100);
    meter.max_digits = 100;
    is_closed && condition.eval(&[], &mut meter) == Ok(true)
}
