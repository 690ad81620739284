//! Rewrites a stretch as plain statements, which the register form can close.
//!
//! A cell whose indices stay the same becomes a variable, and so does any expression whose value
//! does. `for … in`, `local x = e` and `assert` are spelt out, and a callee on numbers is written in
//! its place. The result breaks a promise just when the stretch does, though in other words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stretch::{Stretch, each_command};
use crate::algebra::{Condition, Expr, Operator, Place, Relation};
use crate::procedure::{changed_arguments, invert};
use crate::program::{
    Action, Called, Command, Hints, Operation, Procedure, Procedures, Target, Test, Type,
};
use crate::source::Span;

/// The most statements of callees that are written out.
const MAX_INLINED: usize = 256;

pub struct Plain {
    /// It has no parameters: `inputs` stand for them.
    pub procedure: Procedure,
    /// With the variable that holds each.
    pub inputs: Vec<(usize, Input)>,
}

/// In the variables of the stretch's own procedure.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Input {
    /// It may be changed, so no two may be the same cell. A word is taken modulo its size after.
    Place(Place),
    Value(Expr),
    /// How many rounds to run.
    Count,
}

impl Plain {
    pub fn of(stretch: &Stretch, procedures: &Procedures) -> Option<Plain> {
        let mut rewriter = Rewriter {
            procedures,
            source: stretch.procedure,
            varying: varying(stretch.block, procedures),
            names: FxHashMap::default(),
            inlining: Vec::new(),
            inlined: 0,
            made: Procedure { name: stretch.procedure.name.clone(), ..Procedure::default() },
            inputs: FxHashMap::default(),
        };
        rewriter.made.body = match stretch.looped() {
            Some(command) => vec![rewriter.rounds(stretch, command)?],
            None => rewriter.block(stretch.block)?,
        };
        let mut inputs: Vec<_> = rewriter.inputs.into_iter().map(|(it, at)| (at, it)).collect();
        inputs.sort_by_key(|(variable, _)| *variable);
        Some(Plain { procedure: rewriter.made, inputs })
    }
}

/// The variables that a block changes or declares.
fn varying(block: &[Command], procedures: &Procedures) -> FxHashSet<usize> {
    let mut found = FxHashSet::default();
    each_command(block, &mut |command| {
        found.extend(command.declared());
        match &command.action {
            Action::Call { callee, arguments, .. } => {
                let changed = changed_arguments(procedures, callee, arguments.len());
                found.extend(changed.into_iter().map(|at| arguments[at].variable));
            }
            _ => found.extend(command.places().map(|place| place.variable)),
        }
    });
    found
}

struct Rewriter<'a> {
    procedures: &'a Procedures,
    /// The procedure whose statements are at hand.
    source: &'a Procedure,
    /// Of the stretch's own procedure.
    varying: FxHashSet<usize>,
    /// For each variable of `source` that is no input, the one that holds it.
    names: FxHashMap<usize, usize>,
    /// The callees that are being written out, each inside the last.
    inlining: Vec<&'a Procedure>,
    inlined: usize,
    made: Procedure,
    inputs: FxHashMap<Input, usize>,
}

impl<'a> Rewriter<'a> {
    fn rounds(&mut self, stretch: &Stretch, command: &'a Command) -> Option<Command> {
        let (Action::Loop { head, body, .. } | Action::Range { head, body, .. }) = &command.action
        else {
            return None;
        };
        let mut body = self.block(body)?;
        if let Some((index, falls)) = stretch.index() {
            let index = self.input(Input::Place(Place::whole(index)));
            let step = add(*head, index, falls != stretch.backwards, Expr::constant(1));
            body.insert(if stretch.backwards { 0 } else { body.len() }, step);
        }
        Some(repeat(*head, Expr::Var(self.input(Input::Count)), body))
    }

    fn block(&mut self, block: &'a [Command]) -> Option<Vec<Command>> {
        self.inlined += if self.inlining.is_empty() { 0 } else { block.len() };
        (self.inlined <= MAX_INLINED).then_some(())?;
        let rewritten = |command: &'a Command| {
            Some(Command { span: command.span, action: self.action(command)? })
        };
        block.iter().map(rewritten).collect()
    }

    fn action(&mut self, command: &'a Command) -> Option<Action> {
        let span = command.span;
        Some(match &command.action {
            Action::Update {
                target,
                operation: how @ (Operation::Add | Operation::Subtract),
                value,
            } => {
                let (target, value) = (self.target(target)?, self.value(value)?);
                (!value.mentions(target)).then(|| add(span, target, how.subtracts(), value))?.action
            }
            Action::Negate(place) => Action::Negate(Place::whole(self.target(place)?)),
            Action::Swap(..) => {
                let [a, b] = self.apart(command)?.try_into().ok()?;
                Action::Swap(a, b)
            }
            Action::Assert(test, _) => {
                let always = Expr::constant(0).compare(Relation::Eq, Expr::constant(0));
                let (entry, exit) = (Test { condition: always, span }, Some(self.test(test)?));
                Action::If { entry, then: Vec::new(), otherwise: Vec::new(), exit }
            }
            Action::Loop { signed, count, head, body, .. } => {
                let (count, body) = (self.value(count)?, self.block(body)?);
                Action::Loop { signed: *signed, count, head: *head, hints: Hints::default(), body }
            }
            Action::Range { index, downwards, from, to, head, body, .. } => {
                let (from, to, index) = (self.value(from)?, self.value(to)?, self.declare(*index)?);
                let mut body = self.block(body)?;
                let step = add(*head, index, *downwards, Expr::constant(1));
                body.insert(if *downwards { 0 } else { body.len() }, step);
                let rounds = vec![repeat(*head, to.clone() - from.clone(), body)];
                let top = Operator::Max.of([from.clone(), to]);
                bind(span, index, if *downwards { [top, from] } else { [from, top] }, rounds)
            }
            Action::If { entry, then, otherwise, exit } => Action::If {
                entry: self.test(entry)?,
                then: self.block(then)?,
                otherwise: self.block(otherwise)?,
                exit: match exit {
                    Some(exit) => Some(self.test(exit)?),
                    None => None,
                },
            },
            Action::Local { variables, head, body } => {
                let variables =
                    variables.iter().map(|&at| self.declare(at)).collect::<Option<_>>()?;
                Action::Local { variables, head: *head, body: self.block(body)? }
            }
            Action::Bind { variable, start, body, end } => {
                let ends = [self.value(&start.value)?, self.value(&end.value)?];
                bind(span, self.declare(*variable)?, ends, self.block(body)?)
            }
            Action::With { setup, body } => {
                Action::With { setup: self.block(setup)?, body: self.block(body)? }
            }
            Action::Call { backwards, callee, .. } => {
                let arguments = self.apart(command)?;
                match self.procedures.called(callee) {
                    Called::Procedure(checked, inverted)
                        if !checked.is_plain || matches!(callee.target, Target::Declared(_)) =>
                    {
                        self.inline(&checked.source, inverted != *backwards, &arguments)?
                    }
                    _ => Action::Call { backwards: *backwards, callee: callee.clone(), arguments },
                }
            }
            _ => return None,
        })
    }

    fn inline(
        &mut self,
        callee: &'a Procedure,
        backwards: bool,
        arguments: &[Place],
    ) -> Option<Action> {
        let names = arguments.iter().map(|place| place.variable).enumerate().collect();
        let names = std::mem::replace(&mut self.names, names);
        if self.inlining.iter().any(|&open| std::ptr::eq(open, callee)) {
            return None;
        }
        let caller = std::mem::replace(&mut self.source, callee);
        self.inlining.push(callee);
        let mut body = self.block(&callee.body)?;
        self.inlining.pop();
        (self.names, self.source) = (names, caller);
        if backwards {
            invert(&mut body);
        }
        Some(Action::With { setup: Vec::new(), body })
    }

    fn fresh(&mut self) -> usize {
        self.made.variables.push(String::new());
        self.made.types.push(Type::INTEGER);
        self.made.variables.len() - 1
    }

    fn declare(&mut self, variable: usize) -> Option<usize> {
        let made = (self.source.types[variable] == Type::INTEGER).then(|| self.fresh())?;
        self.names.insert(variable, made);
        Some(made)
    }

    fn input(&mut self, input: Input) -> usize {
        let variable = self.inputs.get(&input).copied().unwrap_or_else(|| self.fresh());
        self.inputs.insert(input, variable);
        variable
    }

    /// A word may be added to and negated, since nothing reads one that changes.
    fn target(&mut self, place: &Place) -> Option<usize> {
        if let Some(&variable) = self.names.get(&place.variable) {
            return Some(variable);
        }
        let is_number = place.indices.len() == self.source.types[place.variable].dimensions();
        (is_number && place.indices.iter().all(|index| self.is_steady(index)))
            .then(|| self.input(Input::Place(place.clone())))
    }

    fn integer(&mut self, place: &Place) -> Option<usize> {
        self.source.types[place.variable].width.is_none().then(|| self.target(place))?
    }

    /// The places of a statement, if they are different integers.
    fn apart(&mut self, command: &Command) -> Option<Vec<Place>> {
        let mut seen = FxHashSet::default();
        let variable = |place| self.integer(place).filter(|&variable| seen.insert(variable));
        command.places().map(variable).map(|variable| variable.map(Place::whole)).collect()
    }

    /// No length changes, as nothing that is rewritten pushes, pops or swaps lists.
    fn is_steady(&self, expr: &Expr) -> bool {
        let mut is_steady = self.inlining.is_empty();
        expr.walk(&mut |part| {
            is_steady &= matches!(part, Expr::Length(_))
                || part.variable().is_none_or(|variable| !self.varying.contains(&variable));
        });
        is_steady
    }

    fn value(&mut self, expr: &Expr) -> Option<Expr> {
        Some(match expr {
            Expr::Const(_) => expr.clone(),
            Expr::Var(variable) if self.source.types[*variable].width.is_none() => {
                Expr::Var(self.target(&Place::whole(*variable))?)
            }
            Expr::Cell(place) if !self.is_steady(expr) => Expr::Var(self.integer(place)?),
            Expr::Neg(a) => Expr::Neg(Box::new(self.value(a)?)),
            Expr::Add(a, b) => self.value(a)? + self.value(b)?,
            Expr::Sub(a, b) => self.value(a)? - self.value(b)?,
            Expr::Mul(a, b) => self.value(a)? * self.value(b)?,
            Expr::Pow(a, exponent) => Expr::Pow(Box::new(self.value(a)?), *exponent),
            Expr::Apply(operator, operands) if operator.is_plain() => {
                let operands = operands.iter().map(|operand| self.value(operand));
                operator.clone().of(operands.collect::<Option<Vec<_>>>()?)
            }
            Expr::If(condition, a, b) => {
                Expr::choose(self.condition(condition)?, self.value(a)?, self.value(b)?)
            }
            _ => Expr::Var(self.is_steady(expr).then(|| self.input(Input::Value(expr.clone())))?),
        })
    }

    fn test(&mut self, test: &Test) -> Option<Test> {
        Some(Test { condition: self.condition(&test.condition)?, span: test.span })
    }

    fn condition(&mut self, condition: &Condition) -> Option<Condition> {
        let mut inner = |condition| self.condition(condition).map(Box::new);
        Some(match condition {
            Condition::Not(a) => Condition::Not(inner(a)?),
            Condition::And(a, b) => Condition::And(inner(a)?, inner(b)?),
            Condition::Or(a, b) => Condition::Or(inner(a)?, inner(b)?),
            Condition::Implies(a, b) => Condition::Implies(inner(a)?, inner(b)?),
            Condition::Compare(a, relation, b) => self.value(a)?.compare(*relation, self.value(b)?),
            Condition::Const(truth) => {
                Expr::constant(u8::from(*truth)).compare(Relation::Eq, Expr::constant(1))
            }
            _ => {
                let truth = Expr::choose(condition.clone(), Expr::constant(1), Expr::constant(0));
                let truth = self.is_steady(&truth).then(|| self.input(Input::Value(truth)))?;
                Expr::Var(truth).compare(Relation::Eq, Expr::constant(1))
            }
        })
    }
}

fn add(span: Span, variable: usize, subtracts: bool, value: Expr) -> Command {
    let operation = if subtracts { Operation::Subtract } else { Operation::Add };
    Command { span, action: Action::Update { target: Place::whole(variable), operation, value } }
}

fn repeat(head: Span, count: Expr, body: Vec<Command>) -> Command {
    let action = Action::Loop { signed: false, count, head, hints: Hints::default(), body };
    Command { span: head, action }
}

/// `local variable = start { body } delocal end`
fn bind(head: Span, variable: usize, [start, end]: [Expr; 2], mut body: Vec<Command>) -> Action {
    body.insert(0, add(head, variable, false, start));
    body.push(add(head, variable, true, end));
    Action::Local { variables: vec![variable], head, body }
}
