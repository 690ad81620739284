//! From terms to the register form.

use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::block::Block;
use super::close::close_loop;
use super::shortcut::Lemmas;
use super::{Amount, Call, Form, Op, Reg, Routine, RoutineId, Shortcut, Site, Usage};
use crate::algebra::Int;
use crate::program::Theorem;
use crate::term::{NodeId, Note, Promise, Term, View};

/// A term of at most this size is walked anew at each use, which costs less than looking it up.
const MAX_WALKED_SIZE: u8 = 24;

/// A subterm with more operations than this becomes a routine.
const MAX_INLINED_OPS: usize = 32;

pub fn lower(term: &Term, theorems: &[Arc<Theorem>], keep_promises: bool) -> Form {
    let mut lowering = Lowering {
        form: Form::default(),
        lemmas: Lemmas::new(theorems),
        keep_promises,
        pieces: FxHashMap::default(),
        proved: FxHashMap::default(),
        routines: FxHashMap::default(),
        sites: FxHashMap::default(),
        promises: FxHashMap::default(),
        here: Site::default(),
    };
    lowering.form.main = lowering.ops_of(term);
    lowering.form
}

struct Lowering<'a> {
    form: Form,
    lemmas: Lemmas<'a>,
    keep_promises: bool,
    /// The operations of each node that has been lowered, on its own wires.
    pieces: FxHashMap<NodeId, Rc<[Op]>>,
    /// The routines with shortcuts.
    proved: FxHashMap<Term, RoutineId>,
    /// The other routines, by the hash of their operations.
    routines: FxHashMap<u64, RoutineId>,
    sites: FxHashMap<Site, usize>,
    promises: FxHashMap<NodeId, usize>,
    /// What the notes above the current term say.
    here: Site,
}

impl Lowering<'_> {
    fn ops_of(&mut self, term: &Term) -> Vec<Op> {
        self.in_block(term.arity(), |lowering, block, names| lowering.emit(term, block, names))
    }

    fn in_block(
        &mut self,
        width: usize,
        fill: impl FnOnce(&mut Self, &mut Block, &mut [Reg]),
    ) -> Vec<Op> {
        let (mut block, mut names) = (Block::new(width), (0..width).collect::<Vec<_>>());
        fill(self, &mut block, &mut names);
        block.finish(names)
    }

    fn emit(&mut self, term: &Term, block: &mut Block, names: &mut [Reg]) {
        if let Some((note, inner)) = term.note() {
            let outside = self.here.clone();
            match note {
                Note::Name(name) => {
                    // A scheme's loop is best known by the place where the scheme is applied.
                    if name.arguments.is_empty() || self.here.name.is_none() {
                        self.here.name = Some(name.text.as_str().into());
                        self.here.span = Some(name.declared);
                    }
                }
                Note::Place(span) => self.here.span = Some(*span),
                Note::Promise(promise) if self.keep_promises => {
                    let op = self.promise(term, promise);
                    block.push(&op, names, &self.form.routines);
                }
                _ => {}
            }
            self.emit(&inner, block, names);
            self.here = outside;
        } else if self.is_walked(term) {
            self.emit_constructor(term, block, names);
        } else {
            let backwards = term.is_inverted();
            let piece = self.piece(&term.inverted_if(backwards));
            let routines = &self.form.routines;
            if backwards {
                piece.iter().rev().for_each(|op| block.push(&op.inverse(), names, routines));
            } else {
                piece.iter().for_each(|op| block.push(op, names, routines));
            }
        }
    }

    fn is_walked(&self, term: &Term) -> bool {
        match term.view() {
            View::It(_) | View::If(..) => false,
            View::Co(_) | View::Pa(_) => {
                *term.size() <= Int::from(MAX_WALKED_SIZE) && !self.lemmas.cover(term)
            }
            _ => true,
        }
    }

    fn emit_constructor(&mut self, term: &Term, block: &mut Block, mut names: &mut [Reg]) {
        let ops = match term.view() {
            View::Id(_) => return,
            View::Sw => return names.swap(0, 1),
            View::Rewire { rewiring, inverted } => return rewiring.apply(names, inverted),
            View::Co(parts) => return parts.for_each(|part| self.emit(&part, block, names)),
            View::Pa(parts) => {
                for part in parts {
                    self.emit(&part, block, names);
                    names = &mut names[part.arity()..];
                }
                return;
            }
            View::Ne => vec![Op::Negate(0)],
            View::Su => vec![Op::Add { target: 0, amount: Amount::constant(1) }],
            View::Pr => vec![Op::Add { target: 0, amount: Amount::constant(-1) }],
            View::It(body) => self.repeat(&body),
            View::If(positive, zero, negative) => self.branch([positive, zero, negative]),
        };
        ops.iter().for_each(|op| block.push(op, names, &self.form.routines));
    }

    /// The operations of a constructor that is not inverted, few enough to copy at each use.
    fn piece(&mut self, term: &Term) -> Rc<[Op]> {
        if let Some(piece) = self.pieces.get(&term.node_id()) {
            return Rc::clone(piece);
        }
        let ops = self.in_block(term.arity(), |lowering, block, names| {
            lowering.emit_constructor(term, block, names);
        });
        let piece: Rc<[Op]> = self.package(term, ops).into();
        self.pieces.insert(term.node_id(), Rc::clone(&piece));
        piece
    }

    fn package(&mut self, term: &Term, mut ops: Vec<Op>) -> Vec<Op> {
        let (has_loop, has_promise) = self.contents(&ops);
        if has_loop && !has_promise && self.lemmas.cover(term) {
            let routine = self.proved_routine(term, ops);
            return vec![Op::Call(Call { routine, registers: (0..term.arity()).collect() })];
        }
        let moves = ops.iter().rev().take_while(|op| matches!(op, Op::Swap(..))).count();
        let moves = ops.split_off(ops.len() - moves);
        if ops.len() > MAX_INLINED_OPS {
            ops = vec![Op::Call(self.call(&ops))];
        }
        ops.extend(moves);
        ops
    }

    /// A body's operations on the wires after the first.
    fn under_control(&mut self, body: &Term) -> Vec<Op> {
        let ops = self.ops_of(&body.inverted_if(body.is_inverted()));
        ops.iter().map(|op| op.renamed(|wire| wire + 1)).collect()
    }

    fn repeat(&mut self, body: &Term) -> Vec<Op> {
        let ops = self.under_control(body);
        if let Some(closed) = close_loop(0, &ops) {
            self.site(Site { closed: true, ..self.here.clone() });
            return if body.is_inverted() { inverse(&closed) } else { closed };
        }
        let call = self.call(&ops);
        let body = if body.is_inverted() { call.inverse() } else { call };
        vec![Op::Repeat { count: 0, body, site: self.site(self.here.clone()) }]
    }

    fn branch(&mut self, arms: [Term; 3]) -> Vec<Op> {
        let arms = arms.map(|arm| {
            let ops = self.under_control(&arm);
            let call = self.call(&ops);
            if arm.is_inverted() && !ops.is_empty() { call.inverse() } else { call }
        });
        if arms[0] == arms[1] && arms[1] == arms[2] {
            let ops = self.form[arms[0].routine].ops.iter();
            return ops.map(|op| op.renamed(|reg| arms[0].registers[reg])).collect();
        }
        vec![Op::Branch { on: 0, arms: Box::new(arms) }]
    }

    fn promise(&mut self, term: &Term, promise: &Promise) -> Op {
        let key = term.inverted_if(term.is_inverted()).node_id();
        let index = *self.promises.entry(key).or_insert_with(|| {
            self.form.promises.push(promise.clone());
            self.form.promises.len() - 1
        });
        let shown = promise.shown.iter().map(|(_, wire)| *wire).collect();
        Op::Promise { promise: index, zero: promise.zero.clone(), shown }
    }

    fn site(&mut self, site: Site) -> usize {
        *self.sites.entry(site).or_insert_with_key(|site| {
            self.form.sites.push(site.clone());
            self.form.sites.len() - 1
        })
    }

    /// A call that does what these operations do, and is given only the registers they mention.
    fn call(&mut self, ops: &[Op]) -> Call {
        if let [Op::Call(call)] = ops {
            return call.clone();
        }
        let mut registers = Vec::new();
        ops.iter().for_each(|op| op.uses(&self.form.routines, |reg, _| registers.push(reg)));
        registers.sort_unstable();
        registers.dedup();
        let local = |reg| registers.partition_point(|&other| other < reg);
        let ops: Vec<Op> = ops.iter().map(|op| op.renamed(local)).collect();
        let known = self.routines.get(&FxBuildHasher.hash_one(&ops));
        let routine = match known {
            Some(&routine) if self.form[routine].ops == ops => routine,
            _ => {
                let routine = self.add_routines(ops, registers.len(), Default::default());
                for id in [routine.inverse(), routine] {
                    self.routines.insert(FxBuildHasher.hash_one(&self.form[id].ops), id);
                }
                routine
            }
        };
        Call { routine, registers }
    }

    fn proved_routine(&mut self, term: &Term, ops: Vec<Op>) -> RoutineId {
        if let Some(&routine) = self.proved.get(term) {
            return routine;
        }
        let shortcuts = [term, &term.inv()].map(|term| self.lemmas.shortcuts(term));
        let routine = self.add_routines(ops, term.arity(), shortcuts);
        self.proved.extend([(term.inv(), routine.inverse()), (term.clone(), routine)]);
        routine
    }

    /// Adds a routine and its inverse.
    fn add_routines(
        &mut self,
        ops: Vec<Op>,
        width: usize,
        shortcuts: [Vec<Shortcut>; 2],
    ) -> RoutineId {
        let mut usage = vec![Usage::default(); width];
        for op in &ops {
            op.uses(&self.form.routines, |reg, how| {
                usage[reg].read |= how.read;
                usage[reg].written |= how.written;
            });
        }
        let (has_loop, has_promise) = self.contents(&ops);
        let backwards = inverse(&ops);
        let id = RoutineId(self.form.routines.len());
        for (ops, shortcuts) in [ops, backwards].into_iter().zip(shortcuts) {
            let usage = usage.clone();
            self.form.routines.push(Routine { ops, usage, shortcuts, has_loop, has_promise });
        }
        id
    }

    /// Whether the operations hold a loop, and whether they hold a promise.
    fn contents(&self, ops: &[Op]) -> (bool, bool) {
        let called = || ops.iter().flat_map(Op::calls).map(|call| &self.form[call.routine]);
        let has_loop = ops.iter().any(|op| matches!(op, Op::Repeat { .. }));
        let has_promise = ops.iter().any(|op| matches!(op, Op::Promise { .. }));
        (
            has_loop || called().any(|routine| routine.has_loop),
            has_promise || called().any(|routine| routine.has_promise),
        )
    }
}

fn inverse(ops: &[Op]) -> Vec<Op> {
    ops.iter().rev().map(Op::inverse).collect()
}
