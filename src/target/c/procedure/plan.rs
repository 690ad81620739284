//! Which variables of the flow form need a C variable of their own.
//!
//! `t = x + 1; x = t` is written `x += 1`, and a temporary that is read once becomes part of the
//! expression that reads it.

use std::collections::BTreeSet;

use super::kind::Kind;
use crate::engine::flow::{Function, Op, Operand, Statement, Value, Var};

/// The most operations inside each other in one expression.
const MOST_NESTED: usize = 8;

/// Each is by [`Var`].
pub struct Plan<'a> {
    /// The variable that lends its place, or itself.
    homes: Vec<Var>,
    pub folded: Vec<Option<&'a Op>>,
    /// Whether it can be declared where it is first set.
    pub is_local: Vec<bool>,
    pub is_assigned: Vec<bool>,
}

/// Statements are numbered in the order of the text.
struct Numbered<'a> {
    statement: &'a Statement,
    /// The number after those of its blocks.
    end: usize,
    /// The first number of the block that it stands in, and the one after its last.
    block: (usize, usize),
}

type Positions = BTreeSet<usize>;

#[derive(Default)]
struct Uses<'a> {
    statements: Vec<Numbered<'a>>,
    /// By variable. The function's results are read after every statement.
    reads: Vec<Vec<usize>>,
    /// By variable, with those of the variables that it lends its place to.
    writes: Vec<Positions>,
    mentions: Vec<Positions>,
    /// By list.
    changes: Vec<Positions>,
    /// Where control may leave a block, and come back or go on.
    jumps: Positions,
}

impl<'a> Plan<'a> {
    pub fn of(function: &'a Function) -> Plan<'a> {
        let (mut uses, count) = (Uses::of(function), function.variables.len());
        let is_local = (0..count).map(|var| uses.is_local(var)).collect();
        let mut plan = Plan {
            homes: (0..count).map(Var).collect(),
            folded: vec![None; count],
            is_local,
            is_assigned: vec![false; count],
        };
        function.walk(&mut |statement| {
            if let Statement::Assign(var, _) = statement {
                plan.is_assigned[var.0] = true;
            }
        });
        let parameters = function.parameters.iter().flat_map(Value::operands);
        parameters.filter_map(|operand| operand.var()).for_each(|var| plan.is_local[var.0] = false);
        plan.share_places(function, &mut uses);
        plan.fold(function, &uses);
        plan
    }

    pub fn home(&self, var: Var) -> Var {
        self.homes[var.0]
    }

    fn share_places(&mut self, function: &Function, uses: &mut Uses<'_>) {
        for at in (0..uses.statements.len()).rev() {
            let (target, source) = match uses.statements[at].statement {
                Statement::Assign(target, Operand::Var(source)) => (*target, *source),
                Statement::Checked(target, _, Operand::Var(source), ..)
                    if uses.reads[source.0].len() == 1 =>
                {
                    (*target, *source)
                }
                _ => continue,
            };
            let home = self.home(target);
            let kind = |var: Var| Kind::of(&function.variables[var.0]);
            if self.home(source) == source
                && !self.is_assigned[source.0]
                && kind(source) == kind(home)
                && let Some(defined) = uses.can_share(source, home, at)
            {
                self.homes[source.0] = home;
                uses.writes[home.0].insert(defined);
                uses.mentions[home.0].insert(defined);
            }
        }
    }

    fn fold(&mut self, function: &Function, uses: &Uses<'a>) {
        // For each statement: the one that it is written in, and how deep.
        let mut written: Vec<(usize, usize)> =
            (0..uses.statements.len()).map(|at| (at, 0)).collect();
        for (at, numbered) in uses.statements.iter().enumerate().rev() {
            let Statement::Let(var, op) = numbered.statement else { continue };
            let [reader] = uses.reads[var.0][..] else { continue };
            let Some(&(host, depth)) = written.get(reader) else { continue };
            let is_quiet = |positions: &Positions| !any_between(positions, at, host);
            let mut inputs = op.operands().into_iter().filter_map(Operand::var);
            if function.variables[var.0].name.is_none()
                && self.home(*var) == *var
                && uses.writes[var.0].len() == 1
                && uses.statements[reader].block == numbered.block
                && !matches!(uses.statements[host].statement, Statement::For(_))
                && depth < MOST_NESTED
                && is_quiet(&uses.jumps)
                && inputs.all(|input| is_quiet(&uses.writes[self.home(input).0]))
                && !matches!(op, Op::Load(cell) if !is_quiet(&uses.changes[cell.list.0]))
            {
                self.folded[var.0] = Some(op);
                written[at] = (host, depth + 1);
            }
        }
    }
}

fn any_between(positions: &Positions, after: usize, before: usize) -> bool {
    positions.range(after + 1..).next().is_some_and(|&at| at < before)
}

impl<'a> Uses<'a> {
    fn of(function: &'a Function) -> Uses<'a> {
        let count = function.variables.len();
        let mut uses = Uses {
            reads: vec![Vec::new(); count],
            writes: vec![Positions::new(); count],
            changes: vec![Positions::new(); function.lists.len()],
            ..Uses::default()
        };
        uses.number(&function.body);
        for var in function.results.iter().filter_map(|(_, result)| result.var()) {
            uses.reads[var.0].push(uses.statements.len());
        }
        let both = uses.reads.iter().zip(&uses.writes);
        uses.mentions =
            both.map(|(reads, writes)| reads.iter().chain(writes).copied().collect()).collect();
        uses
    }

    fn number(&mut self, block: &'a [Statement]) {
        let (start, mut own) = (self.statements.len(), Vec::new());
        for statement in block {
            let at = self.statements.len();
            own.push(at);
            self.statements.push(Numbered { statement, end: at, block: (start, start) });
            for var in statement.operands().into_iter().filter_map(Operand::var) {
                self.reads[var.0].push(at);
            }
            statement.defined().iter().for_each(|var| _ = self.writes[var.0].insert(at));
            statement.changed_lists().iter().for_each(|list| _ = self.changes[list.0].insert(at));
            match statement {
                Statement::Free(list) => _ = self.changes[list.0].insert(at),
                Statement::Break | Statement::Call(_) => _ = self.jumps.insert(at),
                _ => statement.blocks().for_each(|inner| self.number(inner)),
            }
            self.statements[at].end = self.statements.len();
        }
        let end = self.statements.len();
        own.into_iter().for_each(|at| self.statements[at].block.1 = end);
    }

    fn is_local(&self, var: usize) -> bool {
        let (Some(&first), Some(&last)) = (self.mentions[var].first(), self.mentions[var].last())
        else {
            return false;
        };
        self.writes[var].contains(&first)
            && !self.reads[var].contains(&first)
            && (last < self.statements[first].block.1 || self.statements[first].block.0 == 0)
    }

    /// Where `source` is defined, if it can be in `home` from there on. It moves there at `at`.
    fn can_share(&self, source: Var, home: Var, at: usize) -> Option<usize> {
        let defined = *self.writes[source.0].first()?;
        let (numbered, last) = (&self.statements[defined], *self.reads[source.0].last()?);
        let is_beside =
            |at| self.statements.get(at).is_some_and(|it: &Numbered| it.block == numbered.block);
        let needed_until =
            if is_beside(last) { self.statements[last].end } else { numbered.block.1 };
        (matches!(numbered.statement, Statement::Let(..) | Statement::Checked(..))
            && is_beside(at)
            && !any_between(&self.mentions[home.0], defined, at)
            && !any_between(&self.jumps, defined, at)
            && !any_between(&self.writes[home.0], at, needed_until))
        .then_some(defined)
    }
}
