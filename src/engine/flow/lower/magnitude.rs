//! Scans of whole arrays. One before a nest of loops that multiplies the same cells many times over
//! can show that no product overflows.

use super::compare::Truth;
use super::context::Lowering;
use super::state::Num;
use crate::algebra::Expr;
use crate::engine::flow::builder::Builder;
use crate::engine::flow::code::{
    Binary, Cell, Comparison, For, ListId, Op, Operand, Size, Statement, Test,
};
use crate::engine::flow::reason::Interval;
use crate::program::{Action, Command};

/// What the cells that are multiplied are guessed to be at most.
const USUAL_MAGNITUDE: i128 = 1 << 24;

/// How many rounds there must be for each cell that is scanned.
const ROUNDS_PER_CELL: i64 = 4;

/// How deep into a nest it looks.
const MAX_DEPTH: usize = 6;

/// The bounds of some loops, outermost first. A count has no lower one.
type Nest<'a> = Vec<(Option<&'a Expr>, &'a Expr)>;

/// Finds the arrays whose cells are factors, each with the loops around one such product.
#[derive(Default)]
struct Factors<'a> {
    around: Nest<'a>,
    found: Vec<(usize, Nest<'a>)>,
}

impl<'a> Factors<'a> {
    fn command(&mut self, command: &'a Command) {
        let depth = self.around.len();
        match &command.action {
            Action::Loop { count, .. } => self.around.push((None, count)),
            Action::Range { from, to, .. } => self.around.push((Some(from), to)),
            Action::Update { value, .. } => self.expression(value),
            // What is under a condition may seldom run.
            Action::If { .. } | Action::From { .. } => return,
            _ => {}
        }
        if depth < MAX_DEPTH {
            command.blocks().flatten().for_each(|inner| self.command(inner));
        }
        self.around.truncate(depth);
    }

    fn expression(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Fold(_, range, body) => {
                self.around.push((Some(&range.from), &range.to));
                self.expression(body);
                self.around.pop();
            }
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => {
                for side in [a, b] {
                    match (expr, &**side) {
                        (Expr::Mul(..), Expr::Cell(cell)) => {
                            self.found.push((cell.variable, self.around.clone()))
                        }
                        _ => self.expression(side),
                    }
                }
            }
            _ => {}
        }
    }
}

impl<'a> Lowering<'a, '_> {
    /// The `Or` of what `each` makes of every cell of an array.
    pub fn scan(
        &mut self,
        slot: usize,
        each: impl Fn(&mut Builder, Operand) -> Operand,
    ) -> Operand {
        let list = self.state.slots[slot].list.expect("an array is scanned");
        self.flush(|_, held| held.address.list == list);
        let (to, size) = (self.count_cells(slot), Size::of(self.lists[list.0].width));
        let (counter, bits, from) =
            (self.code.integer(), self.code.variable(size), Operand::Const(0));
        self.code.emit(Statement::Assign(bits, from));
        let scope = self.code.enter();
        let cell = self.code.sample(
            size,
            Op::Load(Cell { list, index: Operand::Var(counter), plus: 0, stride: None }),
        );
        let own = each(&mut self.code, cell);
        let all = self.code.binary(size, Binary::Or, Operand::Var(bits), own);
        self.code.emit(Statement::Assign(bits, all));
        let body = self.code.leave(scope);
        self.code.emit(Statement::For(For {
            span: self.state.span,
            counter,
            from,
            to,
            downwards: false,
            body,
            is_independent: false,
        }));
        Operand::Var(bits)
    }

    /// Before a counted statement. A measure that nothing uses is removed with the other dead code.
    pub fn measure_factors(&mut self, command: &'a Command) {
        if self.is_frugal || !self.can_afford_trials() {
            return;
        }
        let (mut factors, changed) = (Factors::default(), self.changed_slots(command));
        factors.command(command);
        for (variable, nest) in factors.found {
            let Some(at) = self.state.find(variable).filter(|at| !changed.contains(at)) else {
                continue;
            };
            let slot = &self.state.slots[at];
            if slot.width.is_none() && slot.magnitude.is_none() && nest.len() > slot.numbers.len() {
                self.measure(at, &nest);
            }
        }
    }

    fn measure(&mut self, slot: usize, nest: &Nest) {
        let mut rounds = Operand::Const(1);
        for (from, to) in nest {
            let from = from.and_then(|from| self.estimate(from)).unwrap_or(Operand::Const(0));
            let Some(to) = self.estimate(to) else { continue };
            let count = self.code.wide(Binary::Sub, to, from);
            let count = self.ordered(count, Operand::Const(0))[1];
            let count = self.ordered(count, Operand::Const(1 << 30))[0];
            rounds = self.code.wide(Binary::Mul, rounds, count);
            rounds = self.ordered(rounds, Operand::Const(1 << 32))[0];
        }
        let cells = self.count_cells(slot);
        let cost = self.code.wide(Binary::Mul, cells, Operand::Const(ROUNDS_PER_CELL));
        let is_worth = Truth::of(Test(Comparison::LessOrEqual, cost, rounds));
        let most = self.choose(is_worth, &mut |it, is_worth| {
            let magnitude = |code: &mut Builder, cell| {
                let sign = code.wide(Binary::ShiftRightSigned, cell, Operand::Const(63));
                code.wide(Binary::Xor, cell, sign)
            };
            let most = if is_worth { it.scan(slot, magnitude) } else { Operand::Const(i64::MAX) };
            Ok(it.number(most, Interval::word(63)))
        });
        self.state.slots[slot].magnitude = most.ok().map(Box::new);
    }

    /// About what a bound will be, if that is plain before the nest.
    fn estimate(&self, bound: &Expr) -> Option<Operand> {
        let number = |variable, at: usize| {
            Some(self.state.slots[self.state.find(variable)?].numbers[at].operand)
        };
        match bound {
            Expr::Const(value) => value.try_into().ok().map(Operand::Const),
            Expr::Var(variable) => number(*variable, 0),
            Expr::Length(place) => number(place.variable, place.indices.len()),
            Expr::Add(a, b) | Expr::Sub(a, b) if matches!(**b, Expr::Const(_)) => self.estimate(a),
            _ => None,
        }
    }

    /// What no cell of a list is above, if it has been measured. In a trial it is guessed to be small.
    pub fn magnitude(&mut self, list: ListId) -> Option<i128> {
        let slot = self.state.slots.iter().rfind(|slot| slot.list == Some(list))?;
        let most: Num = **slot.magnitude.as_ref()?;
        self.guess(most.form.opposite().offset(USUAL_MAGNITUDE));
        Some(self.range(most).high)
    }
}
