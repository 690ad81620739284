//! The lowering of one function, and its exits.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{Address, Num, State};
use super::summary::Summaries;
use crate::engine::flow::builder::Builder;
use crate::engine::flow::code::{Cause, Cell, Exit, List, Operand, Resume, Statement, Var};
use crate::engine::flow::options::Options;
use crate::engine::flow::reason::{Atom, Linear};
use crate::program::{Procedure, Procedures};
use crate::source::Span;

/// No run gets past the code that was emitted last.
pub struct Dead;

pub type Lowered<T = ()> = Result<T, Dead>;

/// In statements and parts of expressions lowered, over all functions. Past it nothing is unrolled
/// or lowered a second time, and only the smallest callees are inlined.
const BUDGET: usize = 300_000;

/// What the functions of one flow share.
pub struct Shared<'a> {
    pub procedures: &'a Procedures,
    pub options: Options<'a>,
    pub summaries: Summaries<'a>,
    /// The functions that calls have asked for, each with its direction.
    pub targets: Vec<(&'a Procedure, bool)>,
    pub target_numbers: FxHashMap<(*const Procedure, bool), usize>,
    pub undoes_silently: bool,
    /// The loops, with their counts, that have proved too large to unroll.
    pub rolled: FxHashSet<(Span, i128)>,
    pub work: usize,
}

impl<'a> Shared<'a> {
    /// The number under which a function is asked for.
    pub fn target(&mut self, procedure: &'a Procedure, backwards: bool) -> usize {
        *self.target_numbers.entry((procedure, backwards)).or_insert_with(|| {
            self.targets.push((procedure, backwards));
            self.targets.len() - 1
        })
    }
}

pub struct Lowering<'a, 's> {
    pub shared: &'s mut Shared<'a>,
    pub code: Builder,
    pub state: State<'a>,
    pub lists: Vec<List>,
    /// For each list, the lengths of its dimensions after the first.
    pub row_lengths: Vec<Vec<Operand>>,
    /// The address that each cell was last computed for.
    pub addresses: FxHashMap<Cell, Address>,
    /// What has been loaded from memory in the round at hand.
    pub loads: Vec<Address>,
    pub guesses: Option<Guesses>,
    /// For the innermost loop, if it is not a counted one.
    pub leaving: Option<Leaving>,
    /// In the copy of a loop that serves the odd rounds, which is not worth much code.
    pub is_frugal: bool,
    /// The next `from` has begun already.
    pub is_under_way: bool,
}

/// During a trial of a counted loop's body: what would remove checks if it held in every round.
pub struct Guesses {
    /// The first variable of the loop.
    pub counter: Atom,
    /// What holds of the counter but in the first and last few rounds.
    pub interior: Vec<Linear>,
    /// Each is to be at least 0.
    pub wanted: Vec<Linear>,
}

pub struct Leaving {
    /// The slots that the loop carries, and their variables.
    pub carried: Vec<(usize, Atom)>,
    /// What has held of them at every `Break`, if there has been one.
    pub facts: Vec<Linear>,
    pub is_left: bool,
}

impl<'a, 's> Lowering<'a, 's> {
    pub fn new(shared: &'s mut Shared<'a>, state: State<'a>) -> Self {
        Lowering {
            shared,
            code: Builder::default(),
            state,
            lists: Vec::new(),
            row_lengths: Vec::new(),
            addresses: FxHashMap::default(),
            loads: Vec::new(),
            guesses: None,
            leaving: None,
            is_frugal: false,
            is_under_way: false,
        }
    }

    pub fn can_afford_trials(&self) -> bool {
        self.shared.work < BUDGET
    }

    /// Begins one of `exec`'s steps. Until it ends, exits resume here.
    pub fn step(&mut self, span: Span) {
        self.state.span = span;
        self.state.resume = None;
    }

    pub fn snapshot(&self) -> Arc<Resume> {
        Arc::new(if self.shared.options.resumes {
            self.state.snapshot()
        } else {
            Resume::default()
        })
    }

    pub fn exit(&mut self, cause: Cause) -> Exit {
        let resume = self.state.resume.take().unwrap_or_else(|| self.snapshot());
        self.state.resume = Some(Arc::clone(&resume));
        Exit { cause, span: self.state.span, resume }
    }

    pub fn fail<T>(&mut self, cause: Cause) -> Lowered<T> {
        let exit = self.exit(cause);
        self.code.emit(Statement::Exit(exit));
        Err(Dead)
    }

    /// Gives a slot a value of its type.
    pub fn put(&mut self, slot: usize, value: Num) {
        self.state.slots[slot].numbers[0] = value;
        if let Some(var) = value.operand.var() {
            self.name(var, slot);
        }
    }

    pub fn name(&mut self, var: Var, slot: usize) {
        let frame = self.state.frames.iter().rfind(|frame| frame.base <= slot);
        let (slot, name) = (&self.state.slots[slot], &mut self.code.variables[var.0].name);
        if let (None, Some(frame), Some(variable)) = (&name, frame, slot.variable) {
            let own = &frame.procedure.variables[variable];
            *name = Some(
                if slot.list.is_some() { format!("{own}_length") } else { own.clone() }.into(),
            );
        }
    }
}
