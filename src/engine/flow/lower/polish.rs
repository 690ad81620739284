//! What is done to a counted loop once its body is final.

use rustc_hash::FxHashMap;

use super::context::Lowering;
use super::state::Address;
use crate::engine::flow::code::{Binary, Cell, For, Op, Operand, Size, Statement, Var};
use crate::engine::flow::reason::{Atom, Linear};
use crate::engine::flow::walk::is_leaf;

/// The most cells of a loop that is tested for independence.
const MAX_CELLS: usize = 64;

fn cell_of(statement: &mut Statement) -> Option<&mut Cell> {
    match statement {
        Statement::Let(_, Op::Load(cell)) | Statement::Store(cell, _) => Some(cell),
        _ => None,
    }
}

impl Lowering<'_, '_> {
    /// What it emits comes before the loop.
    pub fn polish(&mut self, counted: &mut For) {
        if let Some(strides) = self.strides(counted) {
            counted.is_independent = true;
            counted
                .body
                .iter_mut()
                .filter_map(cell_of)
                .zip(strides)
                .for_each(|(it, by)| it.stride = by);
        } else if is_leaf(&counted.body) && !matches!(counted.body.last(), Some(Statement::Exit(_)))
        {
            self.reduce_strength(counted);
        }
    }

    /// Of each load and store, if the rounds are independent.
    fn strides(&self, counted: &mut For) -> Option<Vec<Option<i64>>> {
        let (counter, mut cells, mut first_store) = (counted.counter, Vec::new(), None);
        for statement in &mut counted.body {
            match statement {
                Statement::Store(..) => first_store = first_store.or(Some(cells.len())),
                Statement::Let(..) | Statement::Checked(..) | Statement::Check(..)
                    if first_store.is_none() => {}
                _ => return None,
            }
            cells.extend(cell_of(statement).map(|cell| self.addresses.get(cell)));
        }
        let cells: Vec<&Address> =
            cells.into_iter().collect::<Option<_>>().filter(|it: &Vec<_>| it.len() <= MAX_CELLS)?;
        let mut stores = cells[first_store?..].iter();
        let is_independent =
            stores.all(|a| cells.iter().all(|b| self.meet_only_in_a_round(a, b, counter)));
        let stride = |address: &&Address| {
            let (last, rows) = address.indices.split_last()?;
            let stays = rows.iter().all(|row| self.pace(row, counter) == Some(0));
            self.pace(last, counter).filter(|_| stays)
        };
        is_independent.then(|| cells.iter().map(stride).collect())
    }

    /// By how much an index rises with the counter, if it depends on the round in no other way.
    fn pace(&self, index: &Linear, counter: Var) -> Option<i64> {
        let own = Atom::signed(counter);
        let is_steady =
            index.atoms().all(|it| it == own || self.code.is_invariant(it.var(), counter));
        is_steady.then(|| index.factor(own) as i64)
    }

    fn meet_only_in_a_round(&self, a: &Address, b: &Address, counter: Var) -> bool {
        let tells_apart = |(a, b): (&Linear, &Linear)| {
            let pace = self.pace(a, counter).filter(|&pace| self.pace(b, counter) == Some(pace))?;
            let gap = a.minus(b)?.as_constant()?;
            Some(if pace == 0 { gap != 0 } else { gap == 0 || gap % i128::from(pace) != 0 })
        };
        a.list != b.list || a.indices.iter().zip(&b.indices).any(|it| tells_apart(it) == Some(true))
    }

    /// Carries `counter * x + y` from round to round, where `x` and `y` are invariant.
    fn reduce_strength(&mut self, counted: &mut For) {
        let (counter, one) = (Operand::Var(counted.counter), Operand::Const(1));
        let (first, how) = match counted.downwards {
            true => (self.code.wide(Binary::Sub, counted.to, one), Binary::Sub),
            false => (counted.from, Binary::Add),
        };
        // For each its value in the first round, and its step.
        let mut reduced: FxHashMap<Operand, (Operand, Operand)> = FxHashMap::default();
        let mut steps = Vec::new();
        counted.body.retain(|statement| {
            let &Statement::Let(var, Op::Binary(operation, a, b)) = statement else { return true };
            let is_steady = |it: Operand| {
                it.var().is_some_and(|it| self.code.is_invariant(it, counted.counter))
            };
            let (moving, steady) = if is_steady(a) { (b, a) } else { (a, b) };
            if !is_steady(steady) || self.code.size_of(Operand::Var(var)) != Size::Bits64 {
                return true;
            }
            let (start, step) = match (operation, reduced.get(&moving)) {
                (Binary::Mul, _) if moving == counter => (first, steady),
                (Binary::Add, Some(&known)) => known,
                _ => return true,
            };
            let start = self.code.wide(operation, start, steady);
            self.code.emit(Statement::Assign(var, start));
            reduced.insert(Operand::Var(var), (start, step));
            steps.push((var, step));
            false
        });
        for (var, step) in steps {
            let next = self.code.variable(Size::Bits64);
            counted.body.push(Statement::Let(next, Op::Binary(how, Operand::Var(var), step)));
            counted.body.push(Statement::Assign(var, Operand::Var(next)));
        }
    }
}
