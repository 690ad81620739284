//! What lowering a term and lowering a procedure's statements have in common.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::block::Block;
use super::routines::{Alternatives, REGISTERS_PER_OP, Routines, directed};
use super::shortcut::StatedRuns;
use super::{Amount, Call, Conjugate, Op, Power, Reg, RegisterForm, RoutineId, Site};
use crate::algebra::Int;
use crate::limits::{MAX_LOWERED_REGISTERS, MAX_STACKED_WIRES};
use crate::program::{Command, Origin, Procedure, Program};
use crate::source::{FileId, Span};
use crate::term::{Name, NodeId, Promise, Term};

/// A subterm or a procedure with more operations than this becomes a routine.
const MAX_INLINED_OPS: usize = 32;

/// One that is written out this often in a row is worth running as a loop.
pub const MIN_POWER: u16 = 1024;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Keep the promises that a term's notes hold. Statements always keep theirs.
    pub keep_promises: bool,
    /// For a machine with short words: no shortcut, only amounts that are a few sums and products,
    /// and all else as an [`Op::Update`], which may call functions.
    pub small_words: bool,
}

impl Options {
    pub(super) fn fits(self) -> fn(&Amount) -> bool {
        if self.small_words { Amount::is_for_small_words } else { Amount::is_short }
    }

    /// Each of `n` loops within each other is given the counts of those inside it, so they list
    /// `n²` registers. A machine with small words has no other way to run them.
    fn max_registers(self) -> u64 {
        if self.small_words { 3 * MAX_STACKED_WIRES as u64 } else { MAX_LOWERED_REGISTERS }
    }
}

impl RegisterForm {
    /// Nothing if its long calls and rewirings would list too many registers.
    pub fn of_term(program: &Program, term: &Term, options: Options) -> Option<RegisterForm> {
        let mut lowering = Lowering::new(program, options);
        let main = lowering.ops_of(term);
        lowering.finish(main, term.arity())
    }

    /// Likewise, from the statements of a procedure or its inverse. Its term is not built.
    pub fn of_procedure(
        program: &Program,
        procedure: &Term,
        options: Options,
    ) -> Option<RegisterForm> {
        let mut lowering = Lowering::new(program, options);
        let lowered = lowering.procedure(procedure)?;
        lowering.finish(directed(&lowered.ops, procedure.is_inverted()), lowered.width)
    }

    /// Likewise, from one plain statement. The variables that it mentions are the first registers.
    pub fn of_statement(
        program: &Program,
        procedure: &Procedure,
        command: &Command,
        options: Options,
    ) -> Option<RegisterForm> {
        let mut lowering = Lowering::new(program, options);
        let (block, inputs) = (std::slice::from_ref(command), command.mentioned());
        let (main, width) = lowering.statements(procedure, block, inputs.into_iter());
        lowering.finish(main, width)
    }

    /// Likewise, from plain statements of no declared procedure. These variables are the wires.
    pub fn of_statements(
        program: &Program,
        procedure: &Procedure,
        inputs: &[usize],
        backwards: bool,
        options: Options,
    ) -> Option<RegisterForm> {
        let mut lowering = Lowering::new(program, options);
        lowering.here.name = Some(procedure.name.as_str().into());
        let (ops, width) = lowering.statements(procedure, &procedure.body, inputs.iter().copied());
        lowering.finish(directed(&ops, backwards), width)
    }

    /// One form for several terms and plain procedures, whose `main` has a call for each. That is on
    /// the wires, or on the parameters and then zeros.
    pub fn of_callees(
        program: &Program,
        callees: &[Term],
        options: Options,
    ) -> Option<RegisterForm> {
        let (mut lowering, mut width) = (Lowering::new(program, options), 0);
        let call = |callee| {
            let (ops, registers) = lowering.callee(callee);
            width = width.max(registers);
            Op::Call(lowering.call(&ops))
        };
        let main = callees.iter().map(call).collect();
        lowering.finish(main, width)
    }
}

/// The operations of a procedure that runs forwards, few enough to copy at each call.
pub struct Lowered {
    pub ops: Vec<Op>,
    pub width: usize,
    /// The procedure that it only calls, at any depth, and how many times in a row.
    pub power: Option<(Term, Int)>,
}

pub struct Lowering<'a> {
    pub program: &'a Program,
    pub options: Options,
    pub routines: Routines,
    pub stated: StatedRuns<'a>,
    /// Its promises and sites.
    form: RegisterForm,
    sites: FxHashMap<Site, usize>,
    last_library_file: Option<FileId>,
    /// The wires of the blocks that are being filled.
    open_wires: u64,
    /// The definition and the loop around what is being lowered.
    pub here: Site,
    /// By the place of their names.
    pub procedures: FxHashMap<Span, Rc<Lowered>>,
    /// The operations of each node that has been lowered, on its own wires.
    pub pieces: FxHashMap<NodeId, Rc<[Op]>>,
    /// The routines with shortcuts.
    pub proved: FxHashMap<Term, RoutineId>,
    /// Each chain as a number of copies of one term.
    pub powers: FxHashMap<NodeId, (Term, Int)>,
    pub promises: FxHashMap<NodeId, usize>,
    /// Terms that were made on the way, since a `NodeId` lasts only as long as its term.
    pub held: Vec<Term>,
}

impl<'a> Lowering<'a> {
    fn new(program: &'a Program, options: Options) -> Lowering<'a> {
        let library =
            program.theorems.iter().take_while(|theorem| theorem.origin == Origin::Library);
        Lowering {
            program,
            options,
            routines: Routines::new(options.small_words),
            stated: if options.small_words {
                StatedRuns::default()
            } else {
                StatedRuns::new(&program.theorems)
            },
            form: RegisterForm::default(),
            sites: FxHashMap::default(),
            last_library_file: library.map(|theorem| theorem.span.file).max(),
            open_wires: 0,
            here: Site::default(),
            procedures: FxHashMap::default(),
            pieces: FxHashMap::default(),
            proved: FxHashMap::default(),
            powers: FxHashMap::default(),
            promises: FxHashMap::default(),
            held: Vec::new(),
        }
    }

    fn finish(self, main: Vec<Op>, width: usize) -> Option<RegisterForm> {
        let is_too_large = self.is_too_large();
        let Routines { all: routines, expressions, .. } = self.routines;
        (!is_too_large).then_some(RegisterForm { main, width, routines, expressions, ..self.form })
    }

    pub fn in_block(
        &mut self,
        width: usize,
        fill: impl FnOnce(&mut Self, &mut Block, &mut [Reg]),
    ) -> Vec<Op> {
        self.open_wires += width as u64;
        if self.is_too_large() {
            return Vec::new();
        }
        let (mut block, mut names) =
            (Block::new(width, self.options.fits()), Reg::all(width).collect::<Vec<_>>());
        fill(self, &mut block, &mut names);
        if self.is_too_large() {
            return Vec::new();
        }
        self.open_wires -= width as u64;
        block.finish(names)
    }

    /// From then on, all that is made is thrown away.
    pub fn is_too_large(&self) -> bool {
        self.routines.long_lists + self.open_wires > self.options.max_registers()
    }

    /// The loop of a scheme belongs to the definition that applies it.
    pub fn enter_definition(&mut self, name: &Name) {
        if name.arguments.is_empty() || self.here.span.is_none() {
            self.here = Site { name: Some(name.text.as_str().into()), ..Site::default() };
            self.move_to(name.declared);
        }
    }

    /// A user's line says more than the line of a library scheme that it applies.
    pub fn move_to(&mut self, span: Span) {
        let in_library = Some(span.file) <= self.last_library_file;
        if !in_library || self.here.in_library || self.here.span.is_none() {
            (self.here.span, self.here.in_library) = (Some(span), in_library);
        }
    }

    /// The same operations after a [`Block`] has merged them, at a cost that only they decide.
    pub fn tidy(&mut self, ops: &[Op]) -> Vec<Op> {
        let (ops, registers) = self.routines.compact(ops);
        let ops = self.in_block(registers.len(), |lowering, block, names| {
            ops.iter().for_each(|op| block.push(op, names, &lowering.routines.all));
        });
        ops.iter().map(|op| op.renamed(|reg| registers[reg])).collect()
    }

    /// As [`Routines::call`]. A new routine is named after the definition that it is part of.
    pub fn call(&mut self, ops: &[Op]) -> Call {
        let known = self.routines.all.len();
        let call = self.routines.call(ops);
        self.routines.all[known..].iter_mut().for_each(|new| new.name.clone_from(&self.here.name));
        call
    }

    /// Tidy operations, made few enough to copy. The swaps at their end stay, as they only rename.
    pub fn shortened(&mut self, mut ops: Vec<Op>) -> Vec<Op> {
        let moves = ops.iter().rev().take_while(|op| matches!(op, Op::Swap(..))).count();
        let moves = ops.split_off(ops.len() - moves);
        self.routines.count_list(moves.len() * REGISTERS_PER_OP);
        // A copy of a loop or a branch would make its parts subroutines, called in every round.
        let is_compound = self.options.small_words && !Lowering::is_closed(&ops);
        if ops.len() > MAX_INLINED_OPS || is_compound {
            ops = vec![Op::Call(self.call(&ops))];
        }
        ops.extend(moves);
        ops
    }

    pub fn is_closed(ops: &[Op]) -> bool {
        ops.len() <= MAX_INLINED_OPS && ops.iter().all(|op| op.calls().is_empty())
    }

    /// A call of operations that are one round written out many times. Two hundred definitions
    /// that each double the last are a loop of 2²⁰⁰ rounds.
    pub fn as_loop(&mut self, ops: &[Op], width: usize, round: &[Op], times: Int) -> Op {
        let power = Power { times, body: self.call(round), site: self.site(self.here.clone()) };
        let alternatives = Alternatives { power: Some(power), ..Alternatives::default() };
        let routine = self.routines.add(ops.to_vec(), width, alternatives);
        Op::Call(Call { routine, registers: Reg::all(width).collect() })
    }

    /// A loop's body, if it pays to know that its first `shared` parts are undone by its last.
    /// `halves` gives those first parts, and the middle. A path may step by coding the point,
    /// counting and decoding.
    pub fn conjugate(
        &mut self,
        ops: &[Op],
        registers: Vec<Reg>,
        shared: usize,
        halves: impl FnOnce(&mut Self) -> [Vec<Op>; 2],
    ) -> Option<Call> {
        if shared == 0 || !self.routines.has_loop(ops) || self.routines.has_promise(ops) {
            return None;
        }
        let [outer, inner] = halves(self);
        // An inner loop may want the constants that `outer` sets up.
        if self.routines.has_loop(&inner) {
            return None;
        }
        let conjugate = Some(Conjugate { outer: self.call(&outer), inner: self.call(&inner) });
        let (ops, alternatives) =
            (self.tidy(ops), Alternatives { conjugate, ..Alternatives::default() });
        Some(Call { routine: self.routines.add(ops, registers.len(), alternatives), registers })
    }

    /// A branch, unless its arms are all the same.
    pub fn choose(&self, on: Reg, arms: [Call; 3]) -> Vec<Op> {
        if arms[0] == arms[1] && arms[1] == arms[2] {
            let routine = &self.routines.all[arms[0].routine.0];
            if routine.ops.iter().any(|op| !op.calls().is_empty()) {
                return vec![Op::Call(arms[0].clone())];
            }
            return routine.ops.iter().map(|op| op.renamed(|reg| arms[0].registers[reg])).collect();
        }
        vec![Op::Branch { on, arms: Box::new(arms) }]
    }

    pub fn new_promise(&mut self, promise: Promise) -> usize {
        self.form.promises.push(promise);
        self.form.promises.len() - 1
    }

    pub fn site(&mut self, site: Site) -> usize {
        *self.sites.entry(site).or_insert_with_key(|site| {
            self.form.sites.push(site.clone());
            self.form.sites.len() - 1
        })
    }
}
