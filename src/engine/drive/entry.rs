//! A stretch as a procedure of its own, for the flow form.

use std::mem;

use rustc_hash::FxHashSet;

use super::sizes::Sizes;
use super::stretch::{Kind, Stretch, each_command, is_counted};
use crate::algebra::{Expr, Int, Operator, Value, integer};
use crate::engine::flow::{self, Options};
use crate::engine::native::program::Program;
use crate::procedure::Run;
use crate::program::{Action, Command, Operation, Procedure, Shape, Type};

/// A total of more bits than this is set aside, so that it has room to grow in a machine word.
const LARGE_TOTAL_BITS: usize = 56;

pub struct Entry {
    /// The variables of the run that are passed. A counted loop has one more argument after them:
    /// its index, or else its count.
    inputs: Vec<usize>,
    /// One for each argument.
    pub types: Vec<Type>,
    /// The integers among the inputs that are only added to.
    totals: Vec<usize>,
}

impl Entry {
    pub fn compile(stretch: &Stretch, run: &Run) -> Option<(Entry, Program)> {
        let (source, hidden) = (stretch.procedure, stretch.procedure.variables.len());
        let (own, mut inputs);
        let procedure = if stretch.kind == Kind::Body {
            inputs = (0..source.parameters).collect();
            source
        } else {
            (own, inputs) = (alone(stretch), inputs_of(&stretch.block[0], &source.types));
            inputs.extend(stretch.looped().is_some_and(is_counted).then_some(hidden));
            &own
        };
        let sizes = Sizes::new(run.procedures);
        let is_whole = |command: &Command| {
            stretch.kind != Kind::Body && std::ptr::eq(command, &procedure.body[0])
        };
        let options = Options {
            prints: true,
            most_rounds: &|owner, command| {
                sizes.most_rounds(owner, command).filter(|_| !is_whole(command))
            },
            foreign: &|owner, command| sizes.is_too_large(owner, command).then_some(0),
            inputs: (stretch.kind != Kind::Body).then_some(&inputs[..]),
            is_under_way: stretch.looped().is_some_and(|command| !is_counted(command)),
            ..Options::default()
        };
        let flow = flow::lower(run.procedures, procedure, stretch.backwards, &options)?;
        let types = inputs.iter().map(|&input| procedure.types[input].clone()).collect();
        inputs.retain(|&input| input != hidden);
        let totals = totals(stretch, &inputs);
        Some((Entry { inputs, types, totals }, Program::new(&flow, hidden)?))
    }

    /// Makes each large total 0, and gives what must be added back to it afterwards.
    pub fn set_aside(&self, run: &mut Run) -> Vec<(usize, Int)> {
        let mut large = Vec::new();
        for at in self.totals.iter().map(|total| run.frames[run.frames.len() - 1].base + total) {
            if let Value::Number(total) = &mut run.values[at]
                && integer::bits(total) > LARGE_TOTAL_BITS
            {
                large.push((at, mem::take(total)));
            }
        }
        large
    }

    /// Takes the lists out of the run, unless a value is no machine word. The cells that are looked
    /// at are added to `cost`.
    pub fn take_arguments(
        &self,
        stretch: &Stretch,
        run: &mut Run,
        cost: &mut u64,
    ) -> Option<Vec<Value>> {
        let base = run.frame().base;
        let last = match stretch.index() {
            Some((index, falls)) => Some(run.values[base + index].number() + u8::from(falls)),
            None => stretch.count(run),
        };
        let values = &mut run.values[base..];
        let mut inputs = self.inputs.iter().zip(&self.types);
        let fit = last.as_ref().is_none_or(is_machine_integer)
            && inputs.all(|(&input, of)| make_fit(&mut values[input], of.width, cost));
        let take = |&input: &usize| match &mut values[input] {
            Value::Number(number) => Value::Number(number.clone()),
            list => mem::take(list),
        };
        fit.then(|| self.inputs.iter().map(take).chain(last.map(Value::Number)).collect())
    }

    pub fn give_back(&self, arguments: Vec<Value>, run: &mut Run) {
        let base = run.frame().base;
        self.inputs.iter().zip(arguments).for_each(|(input, it)| run.values[base + input] = it);
    }
}

/// The stretch's statement, with one more variable that says how much of a counted loop is left.
/// A range keeps its own bounds beside that, since they are what shows its indices to be safe.
fn alone(stretch: &Stretch) -> Procedure {
    let Procedure { name, variables, types, .. } = stretch.procedure;
    let (mut command, left) = (stretch.block[0].clone(), Expr::Var(variables.len()));
    match (&mut command.action, stretch.index()) {
        (Action::Loop { signed, count, .. }, _) if stretch.kind == Kind::Rounds => {
            (*signed, *count) = (false, left);
        }
        (Action::Range { to, .. }, Some((_, true))) => *to = Operator::Min.of([to.clone(), left]),
        (Action::Range { from, .. }, Some(_)) => *from = Operator::Max.of([from.clone(), left]),
        _ => {}
    }
    Procedure {
        name: name.clone(),
        variables: variables.iter().cloned().chain(["left".to_owned()]).collect(),
        types: types.iter().cloned().chain([Type::INTEGER]).collect(),
        body: vec![command],
        ..Procedure::default()
    }
}

/// What a statement mentions, and what the lengths of its local arrays do.
fn inputs_of(command: &Command, types: &[Type]) -> Vec<usize> {
    let (mut inputs, mut declared) = (command.mentioned(), Vec::<usize>::new());
    each_command(std::slice::from_ref(command), &mut |inner| declared.extend(inner.declared()));
    for &local in &declared {
        each_length(&types[local], &mut |expr| inputs.extend(expr.variable()));
    }
    declared.sort_unstable();
    inputs.retain(|input| declared.binary_search(input).is_err());
    inputs.sort_unstable();
    inputs.dedup();
    inputs
}

fn totals(stretch: &Stretch, inputs: &[usize]) -> Vec<usize> {
    let mut read = FxHashSet::default();
    each_command(stretch.block, &mut |command| {
        command.each_expression(&mut |expr| read.extend(expr.variable()));
        match &command.action {
            Action::Update { operation: Operation::Add | Operation::Subtract, .. } => {}
            Action::Print(_) => read.extend(command.mentioned()),
            _ => read.extend(command.places().map(|place| place.variable)),
        }
        for &local in command.declared() {
            each_length(&stretch.procedure.types[local], &mut |expr| read.extend(expr.variable()));
        }
    });
    let is_total =
        |input: &usize| stretch.procedure.types[*input] == Type::INTEGER && !read.contains(input);
    inputs.iter().copied().filter(is_total).collect()
}

fn each_length(of: &Type, visit: &mut dyn FnMut(&Expr)) {
    if let Shape::Array(lengths) = &of.shape {
        lengths.iter().flatten().for_each(|length| length.walk(visit));
    }
}

fn is_machine_integer(number: &Int) -> bool {
    i64::try_from(number).is_ok()
}

/// Unboxes a list that has held a large number, if it holds none any longer.
fn make_fit(value: &mut Value, width: Option<usize>, cost: &mut u64) -> bool {
    let fits = |number: &Int| match width {
        Some(width) => integer::is_word(number, width),
        None => is_machine_integer(number),
    };
    let list = match value {
        Value::Number(number) => return fits(number),
        Value::List(list) if list.cells.is_stored_for(width) => return true,
        Value::List(list) => list,
    };
    let large = list.cells.iter().position(|cell| !fits(&cell));
    *cost += large.unwrap_or(list.cells.len()) as u64 / 4;
    if large.is_none() {
        list.cells = mem::replace(&mut list.cells, [].into_iter().collect()).stored_for(width);
    }
    large.is_none()
}
