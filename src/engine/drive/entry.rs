//! A stretch as a procedure of its own, for the flow form.

use std::cell::RefCell;
use std::mem;

use rustc_hash::FxHashMap;

use super::plain::Plain;
use super::stretch::{Kind, Stretch, each_command, is_counted};
use crate::algebra::{Expr, Int, Operator, Value, integer};
use crate::engine::flow::{self, Options};
use crate::engine::native::program::Program;
use crate::procedure::Run;
use crate::program::{Action, Called, Command, Procedure, Procedures, Shape, Type};

/// The most rounds of a loop that the code runs if the register form might close it: of one with no
/// loop inside, with one level of loops inside, and so on. Past them, asking costs less.
const MOST_ROUNDS: [i64; 4] = [1024, 64, 4, 0];

/// A plain call that comes to more statements than this is left to the register form too.
const MOST_CALLED: u64 = 1 << 14;

pub struct Entry {
    /// The variables of the run that are passed. A counted loop has one more argument after them:
    /// its index, or else its count.
    inputs: Vec<usize>,
    /// One for each argument.
    pub types: Vec<Type>,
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
        let sizes = Sizes { procedures: run.procedures, known: RefCell::default() };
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
        Some((Entry { inputs, types }, Program::new(&flow, hidden)?))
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
        let Shape::Array(lengths) = &types[local].shape else { continue };
        for length in lengths.iter().flatten() {
            length.walk(&mut |part| inputs.extend(part.variable()));
        }
    }
    declared.sort_unstable();
    inputs.retain(|input| declared.binary_search(input).is_err());
    inputs.sort_unstable();
    inputs.dedup();
    inputs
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

/// Measures plain statements through their calls.
struct Sizes<'a> {
    procedures: &'a Procedures,
    /// By the address of a body.
    known: RefCell<FxHashMap<*const Command, Size>>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    /// With every call written out.
    statements: u64,
    /// The levels of loops. A term counts as one.
    levels: usize,
}

impl Sizes<'_> {
    fn most_rounds(&self, owner: &Procedure, command: &Command) -> Option<i64> {
        if !is_counted(command) {
            // It is asked about the recursion of a `primrec` function.
            return Some(MOST_ROUNDS[0]);
        }
        let plain = Plain::of(&Stretch::rounds(owner, command, false), self.procedures)?;
        let levels = self.of(&plain.procedure.body).levels;
        Some(MOST_ROUNDS[levels.min(MOST_ROUNDS.len()) - 1])
    }

    fn is_too_large(&self, owner: &Procedure, command: &Command) -> bool {
        matches!(command.action, Action::Call { .. })
            && command.is_plain(&owner.types, self.procedures)
            && self.of(std::slice::from_ref(command)).statements > MOST_CALLED
    }

    fn of(&self, block: &[Command]) -> Size {
        block.iter().fold(Size::default(), |before, command| {
            let mut inside =
                command.blocks().map(|inner| self.of(inner)).fold(Size::default(), Size::then);
            match &command.action {
                Action::Call { callee, .. } => {
                    inside = self.of_callee(self.procedures.called(callee))
                }
                Action::Loop { .. } => inside.levels += 1,
                _ => {}
            }
            before.then(inside).then(Size { statements: 1, levels: 0 })
        })
    }

    fn of_callee(&self, called: Called) -> Size {
        let Called::Procedure(checked, _) = called else {
            return Size { statements: 1, levels: 1 };
        };
        let body = &checked.source.body;
        let known = self.known.borrow().get(&body.as_ptr()).copied();
        let size = known.unwrap_or_else(|| self.of(body));
        self.known.borrow_mut().insert(body.as_ptr(), size);
        size
    }
}

impl Size {
    fn then(self, next: Size) -> Size {
        let statements = self.statements.saturating_add(next.statements);
        Size { statements, levels: self.levels.max(next.levels) }
    }
}
