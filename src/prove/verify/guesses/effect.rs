//! What one round of a loop writes, in terms of the state at its head.
//!
//! Two cells count as different unless their indices are written alike, so it is only a guess.

use super::forms::{UNKNOWN, change, fold, has, mentions, plus, reduced_as, tidy, wrapped};
use crate::algebra::{Condition, Expr, Fold, Operator, Place};
use crate::limits::{Limit, Meter};
use crate::procedure::changed_arguments;
use crate::program::{Action, Called, Command, Operation, Procedure, Procedures, Shape};
use crate::prove::conditions::LoopSite;

/// A larger value is taken as unknown.
const MAX_SIZE: usize = 200;

/// Likewise for what is done by deeper calls, or after so many statements.
const MAX_DEPTH: usize = 4;
const MAX_STATEMENTS: usize = 400;

const ANY: Expr = Expr::Var(UNKNOWN);

/// Each number, cell or length of a stack that is written, with its last value.
#[derive(Clone, Default)]
pub struct Effect(pub Vec<(Expr, Expr)>);

impl Effect {
    pub fn of_round(
        procedures: &Procedures,
        site: &LoopSite,
        meter: &mut Meter,
    ) -> Result<Effect, Limit> {
        let count = site.procedure.variables.len();
        let frame = Frame {
            procedure: site.procedure,
            places: (0..count).map(Place::whole).collect(),
            depth: 0,
        };
        let mut walk =
            Walk { procedures, effect: Effect::default(), fresh: 4 * (count + 1), statements: 0 };
        if let (Action::Range { index, .. }, Some(counter)) = (&site.command.action, site.counter) {
            let index = Expr::Var(*index);
            walk.effect.set(index.clone(), plus(&index, -i32::from(counter.downwards)));
        }
        let blocks: Vec<_> = site.command.blocks().collect();
        blocks.into_iter().rev().for_each(|block| walk.block(&frame, block, site.backwards));
        walk.effect.forget(site.command.declared());
        meter.spend(100 * walk.statements as u64)?;
        Ok(walk.effect)
    }

    fn get(&self, target: &Expr) -> Expr {
        let may_be = |it: &Expr| it.variable() == target.variable() && has(it, UNKNOWN);
        match self.0.iter().find(|it| it.0 == *target) {
            Some((_, value)) => value.clone(),
            None if matches!(target, Expr::Cell(_)) && self.0.iter().any(|it| may_be(&it.0)) => ANY,
            None => target.clone(),
        }
    }

    fn set(&mut self, target: Expr, value: Expr) {
        let mut size = 0;
        value.walk(&mut |_| size += 1);
        let is_known = size <= MAX_SIZE && !has(&value, UNKNOWN) && !has(&target, UNKNOWN);
        self.0.retain(|it| it.0 != target);
        self.0.push((target, if is_known { value } else { ANY }));
    }

    fn forget(&mut self, variables: &[usize]) {
        self.0.retain(|it| it.0.variable().is_none_or(|it| !variables.contains(&it)));
    }

    /// The number, cell or length that is meant at this point.
    fn locate(&self, target: &Expr) -> Expr {
        let Expr::Cell(place) = target else { return target.clone() };
        let indices = place.indices.iter().map(|index| tidy(&self.value(index)));
        Place { indices: indices.collect(), ..*place }.read()
    }

    fn reading(&self) -> impl Fn(&Expr) -> Option<Expr> {
        |part| part.variable().map(|_| self.get(&self.locate(part)))
    }

    fn value(&self, expr: &Expr) -> Expr {
        expr.rewrite(&self.reading())
    }
}

struct Frame<'a> {
    procedure: &'a Procedure,
    /// What each of its variables is in the loop's own procedure.
    places: Vec<Place>,
    depth: usize,
}

impl Frame<'_> {
    fn place(&self, place: &Place) -> Place {
        let indices = place.indices.iter().map(|index| self.expr(index));
        indices.fold(self.places[place.variable].clone(), |outer, index| outer.item(index))
    }

    fn renamed(&self, part: &Expr) -> Option<Expr> {
        match part {
            Expr::Var(variable) => Some(self.places[*variable].read()),
            Expr::Cell(place) => Some(self.place(place).read()),
            Expr::Length(place) => Some(Expr::Length(self.place(place))),
            _ => None,
        }
    }

    fn expr(&self, expr: &Expr) -> Expr {
        expr.rewrite(&|part| self.renamed(part))
    }

    fn variables(&self, own: &[usize]) -> Vec<usize> {
        own.iter().map(|&it| self.places[it].variable).collect()
    }
}

struct Walk<'a> {
    procedures: &'a Procedures,
    effect: Effect,
    /// The next number for a callee's local.
    fresh: usize,
    statements: usize,
}

impl Walk<'_> {
    fn block(&mut self, frame: &Frame, block: &[Command], backwards: bool) {
        match backwards {
            true => block.iter().rev().for_each(|it| self.command(frame, it, true)),
            false => block.iter().for_each(|it| self.command(frame, it, false)),
        }
    }

    fn value(&self, frame: &Frame, expr: &Expr) -> Expr {
        self.effect.value(&frame.expr(expr))
    }

    fn target(&self, frame: &Frame, place: &Place) -> Expr {
        self.effect.locate(&frame.place(place).read())
    }

    /// Anything may have become of it.
    fn blur(&mut self, frame: &Frame, place: &Place) {
        let (holds, mut place) = (&frame.procedure.types[place.variable], place.clone());
        if holds.shape == Shape::Stack && place.is_whole() {
            self.effect.set(Expr::Length(frame.place(&place)), ANY);
        }
        let missing = holds.dimensions() - place.indices.len();
        place = frame.place(&place);
        place.indices.extend(vec![ANY; missing]);
        self.effect.set(self.effect.locate(&place.read()), ANY);
    }

    fn command(&mut self, frame: &Frame, command: &Command, backwards: bool) {
        self.statements += 1;
        let holds = |place: &Place| &frame.procedure.types[place.variable];
        match &command.action {
            Action::Update { target: place, operation, value } => {
                let (target, width) = (self.target(frame, place), holds(place).width);
                let (x, e) = (self.effect.get(&target), self.value(frame, value));
                let value = match if backwards { operation.inverse() } else { operation.clone() } {
                    Operation::Add => wrapped(width, x + e),
                    Operation::Subtract => wrapped(width, x - e),
                    Operation::Multiply => wrapped(width, x * e),
                    Operation::AddModulo(m) => Operator::Mod.of([x + e, self.value(frame, &m)]),
                    Operation::SubtractModulo(m) => {
                        Operator::Mod.of([x - e, self.value(frame, &m)])
                    }
                    Operation::Xor => Operator::BitXor.of([x, wrapped(width, e)]),
                    Operation::Divide if width.is_none() => Operator::Div.of([x, e]),
                    _ => ANY,
                };
                self.effect.set(target, value);
            }
            Action::Negate(place) => {
                let target = self.target(frame, place);
                let value = Expr::Neg(self.effect.get(&target).into());
                self.effect.set(target, wrapped(holds(place).width, value));
            }
            Action::Swap(a, b) if a.indices.len() < holds(a).dimensions() => {
                [a, b].into_iter().for_each(|place| self.blur(frame, place));
            }
            Action::Swap(a, b) => {
                let [a, b] = [a, b].map(|place| self.target(frame, place));
                let [x, y] = [&a, &b].map(|target| self.effect.get(target));
                self.effect.set(a, y);
                self.effect.set(b, x);
            }
            Action::Push { backwards: pops, place, stack } => {
                let (target, stack) = (self.target(frame, place), &frame.places[*stack]);
                let length = Expr::Length(stack.clone());
                let old = self.effect.get(&length);
                if *pops != backwards {
                    self.effect.set(target, self.effect.get(&stack.item(plus(&old, -1)).read()));
                    self.effect.set(length, old - Expr::constant(1));
                } else {
                    self.effect.set(stack.item(tidy(&old)).read(), self.effect.get(&target));
                    self.effect.set(target, Expr::constant(0));
                    self.effect.set(length, old + Expr::constant(1));
                }
            }
            Action::Assert(..) | Action::Print(_) => {}
            Action::If { entry, then, otherwise, exit } => {
                let test = &exit.as_ref().filter(|_| backwards).unwrap_or(entry).condition;
                let test =
                    test.rewrite(&|part| frame.renamed(part)).rewrite(&self.effect.reading());
                self.branch(frame, &test, [then, otherwise], backwards);
            }
            Action::Local { variables, body, .. } => {
                for local in variables.iter().map(|&it| Place::whole(it)) {
                    match holds(&local).shape {
                        Shape::Number => {
                            self.effect.set(self.target(frame, &local), Expr::constant(0))
                        }
                        _ => self.blur(frame, &local),
                    }
                }
                self.block(frame, body, backwards);
            }
            Action::Bind { variable, start, body, end } => {
                let value = self.value(frame, &if backwards { end } else { start }.value);
                let value = wrapped(frame.procedure.types[*variable].width, value);
                self.effect.set(frame.places[*variable].read(), value);
                self.block(frame, body, backwards);
            }
            Action::With { setup, body } => {
                let mut undone = self.effect.clone();
                self.block(frame, setup, false);
                let ready = self.effect.clone();
                self.block(frame, body, backwards);
                let written = self.effect.0.drain(..).filter(|it| !ready.0.contains(it));
                written.for_each(|(target, value)| undone.set(target, value));
                self.effect = undone;
            }
            Action::Call { backwards: uncall, callee, arguments } => match self
                .procedures
                .called(callee)
            {
                Called::Procedure(checked, inverted)
                    if frame.depth < MAX_DEPTH && self.statements < MAX_STATEMENTS =>
                {
                    let procedure = &checked.source;
                    let locals = self.fresh..self.fresh + procedure.variables.len();
                    self.fresh = locals.end;
                    let places =
                        arguments.iter().map(|it| frame.place(it)).chain(locals.map(Place::whole));
                    let inner =
                        Frame { procedure, places: places.collect(), depth: frame.depth + 1 };
                    self.block(&inner, &procedure.body, backwards ^ uncall ^ inverted);
                }
                _ => {
                    let changed = changed_arguments(self.procedures, callee, arguments.len());
                    changed.into_iter().for_each(|at| self.blur(frame, &arguments[at]));
                }
            },
            Action::Loop { .. } | Action::Range { .. } | Action::From { .. } => {
                self.repeat(frame, command, backwards)
            }
        }
        self.effect.forget(&frame.variables(command.declared()));
    }

    fn branch(&mut self, frame: &Frame, test: &Condition, arms: [&[Command]; 2], backwards: bool) {
        let [yes, no] = arms.map(|arm| {
            let before = self.effect.clone();
            self.block(frame, arm, backwards);
            std::mem::replace(&mut self.effect, before)
        });
        for (target, _) in yes.0.iter().chain(&no.0) {
            let (a, b) = (yes.get(target), no.get(target));
            self.effect
                .set(target.clone(), if a == b { a } else { Expr::choose(test.clone(), a, b) });
        }
    }

    /// Of an inner loop only the sums are known, and the indices that stay the same.
    fn repeat(&mut self, frame: &Frame, command: &Command, backwards: bool) {
        let outer = std::mem::take(&mut self.effect);
        command.blocks().for_each(|block| self.block(frame, block, backwards));
        let Effect(round) = std::mem::replace(&mut self.effect, outer);
        let own = frame.variables(command.declared());
        let is_written = |part: &Expr| {
            let is_cell_of =
                |it: &Expr| matches!(part, Expr::Cell(_)) && it.variable() == part.variable();
            round.iter().any(|(it, _)| it == part || is_cell_of(it))
        };
        let moves =
            |index: &Expr| mentions(index, is_written) || own.iter().any(|&it| has(index, it));
        let summed = |target: &Expr, value: &Expr| {
            let step = change(Fold::Sum, value, target).filter(|it| !mentions(it, is_written))?;
            let total = match &command.action {
                Action::Range { from, to, .. } => {
                    fold(Fold::Sum, own[0], frame.expr(from), frame.expr(to), &step)
                }
                Action::Loop { signed: true, count, .. } => frame.expr(count) * step,
                Action::Loop { count, .. } => {
                    Operator::Max.of([frame.expr(count), Expr::constant(0)]) * step
                }
                _ => return None,
            };
            Some(reduced_as(value, target.clone() + total))
        };
        let before = self.effect.clone();
        for (target, value) in &round {
            let mut steady = target.clone();
            if let Expr::Cell(place) = &mut steady {
                place
                    .indices
                    .iter_mut()
                    .filter(|index| moves(index))
                    .for_each(|index| *index = ANY);
            }
            let value = summed(target, value).map_or(ANY, |it| before.value(&it));
            self.effect.set(before.locate(&steady), value);
        }
    }
}
