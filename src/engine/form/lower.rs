//! From terms to the register form.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::block::Block;
use super::close::close_loop;
use super::routines::{Alternatives, REGISTERS_PER_OP, Routines, inverse};
use super::shortcut::Lemmas;
use super::{Amount, Call, Conjugate, Form, Op, Power, Reg, RoutineId, Site};
use crate::algebra::Int;
use crate::program::{Origin, Theorems};
use crate::source::{FileId, Span};
use crate::term::{Name, NodeId, Note, Promise, Term, View};

/// A term of at most this size is walked anew at each use, which costs less than looking it up.
const MAX_WALKED_SIZE: u8 = 24;

/// A subterm with more operations than this becomes a routine.
const MAX_INLINED_OPS: usize = 32;

/// A subterm that is written out this often in a row is worth running as a loop.
const MIN_POWER: u16 = 1024;

pub fn lower(
    term: &Term,
    theorems: &Theorems,
    keep_promises: bool,
    max_registers: u64,
) -> Option<Form> {
    let library = theorems.iter().take_while(|theorem| theorem.origin == Origin::Library);
    let mut lowering = Lowering {
        lemmas: Lemmas::new(theorems),
        last_library_file: library.map(|theorem| theorem.span.file).max(),
        keep_promises,
        max_registers,
        ..Lowering::default()
    };
    let main = lowering.ops_of(term);
    (!lowering.is_too_large()).then(|| Form {
        main,
        routines: lowering.routines.all,
        ..lowering.form
    })
}

#[derive(Default)]
struct Lowering<'a> {
    /// Its promises and sites.
    form: Form,
    routines: Routines,
    lemmas: Lemmas<'a>,
    last_library_file: Option<FileId>,
    keep_promises: bool,
    max_registers: u64,
    /// The wires of the blocks that are being filled.
    open_wires: u64,
    /// The operations of each node that has been lowered, on its own wires.
    pieces: FxHashMap<NodeId, Rc<[Op]>>,
    /// The routines with shortcuts.
    proved: FxHashMap<Term, RoutineId>,
    /// Each chain as a number of copies of one term.
    powers: FxHashMap<NodeId, (Term, Int)>,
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
        self.open_wires += width as u64;
        if self.is_too_large() {
            return Vec::new();
        }
        let (mut block, mut names) = (Block::new(width), (0..width).collect::<Vec<_>>());
        fill(self, &mut block, &mut names);
        if self.is_too_large() {
            return Vec::new();
        }
        self.open_wires -= width as u64;
        block.finish(names)
    }

    /// From then on, all that is made is thrown away.
    fn is_too_large(&self) -> bool {
        self.routines.long_lists + self.open_wires > self.max_registers
    }

    fn emit(&mut self, term: &Term, block: &mut Block, names: &mut [Reg]) {
        if let Some((note, inner)) = term.note() {
            let outside = self.here.clone();
            match note {
                Note::Name(name) => self.enter_definition(name),
                Note::Place(span, _) => self.move_to(*span),
                Note::Promise(promise) if self.keep_promises => {
                    let op = self.promise(term, promise);
                    block.push(&op, names, &self.routines.all);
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
            let routines = &self.routines.all;
            if backwards {
                piece.iter().rev().for_each(|op| block.push(&op.inverse(), names, routines));
            } else {
                piece.iter().for_each(|op| block.push(op, names, routines));
            }
        }
    }

    /// The loop of a scheme belongs to the definition that applies it.
    fn enter_definition(&mut self, name: &Name) {
        if name.arguments.is_empty() || self.here.span.is_none() {
            self.here = Site { name: Some(name.text.as_str().into()), ..Site::default() };
            self.move_to(name.declared);
        }
    }

    /// A user's line says more than the line of a library scheme that it applies.
    fn move_to(&mut self, span: Span) {
        let in_library = Some(span.file) <= self.last_library_file;
        if !in_library || self.here.in_library || self.here.span.is_none() {
            (self.here.span, self.here.in_library) = (Some(span), in_library);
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
        ops.iter().for_each(|op| block.push(op, names, &self.routines.all));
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
        if let Some(routine) =
            self.proved_routine(term, &ops).or_else(|| self.power_routine(term, &ops))
        {
            return vec![Op::Call(Call { routine, registers: (0..term.arity()).collect() })];
        }
        let moves = ops.iter().rev().take_while(|op| matches!(op, Op::Swap(..))).count();
        let moves = ops.split_off(ops.len() - moves);
        self.routines.count_list(moves.len() * REGISTERS_PER_OP);
        if ops.len() > MAX_INLINED_OPS {
            ops = vec![Op::Call(self.routines.call(&ops))];
        }
        ops.extend(moves);
        ops
    }

    /// A term with no loop left is as quick as its theorem.
    fn proved_routine(&mut self, term: &Term, ops: &[Op]) -> Option<RoutineId> {
        if !self.lemmas.cover(term)
            || !self.routines.has_loop(ops)
            || self.routines.has_promise(ops)
        {
            return None;
        }
        if let Some(&routine) = self.proved.get(term) {
            return Some(routine);
        }
        let shortcuts = [term, &term.inv()].map(|term| self.lemmas.shortcuts(term));
        let routine = self.routines.add(
            ops.to_vec(),
            term.arity(),
            Alternatives { shortcuts, ..Alternatives::default() },
        );
        self.proved.extend([(term.inv(), routine.inverse()), (term.clone(), routine)]);
        Some(routine)
    }

    /// Two hundred definitions that each double the last are a loop of 2²⁰⁰ rounds.
    fn power_routine(&mut self, term: &Term, ops: &[Op]) -> Option<RoutineId> {
        let is_closed = ops.len() <= MAX_INLINED_OPS && ops.iter().all(|op| op.calls().is_empty());
        if is_closed || *term.size() < Int::from(MIN_POWER) {
            return None;
        }
        let (base, times) =
            Some(self.power(term)).filter(|(_, times)| *times >= Int::from(MIN_POWER))?;
        let body = self.ops_of(&base);
        let power =
            Power { times, body: self.routines.call(&body), site: self.site(self.here.clone()) };
        let alternatives = Alternatives { power: Some(power), ..Alternatives::default() };
        Some(self.routines.add(ops.to_vec(), term.arity(), alternatives))
    }

    /// A term, and how many copies of it in a row this one is.
    fn power(&mut self, term: &Term) -> (Term, Int) {
        let parts = match (term.note(), term.view()) {
            (Some((Note::Promise(_), _)), _) => return (term.clone(), Int::ONE),
            (Some((_, inner)), _) => return self.power(&inner),
            (None, View::Co(parts)) => parts,
            _ => return (term.clone(), Int::ONE),
        };
        if let Some(known) = self.powers.get(&term.node_id()) {
            return known.clone();
        }
        let mut powers = parts.map(|part| self.power(&part));
        let power = powers.next().and_then(|first| {
            powers.try_fold(first, |(base, sum), (other, times)| {
                (other.node_id() == base.node_id()).then(|| (base, sum + times))
            })
        });
        let power = power.unwrap_or_else(|| (term.clone(), Int::ONE));
        self.powers.insert(term.node_id(), power.clone());
        power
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
        let forwards = body.inverted_if(body.is_inverted());
        let call = self.conjugate_call(&forwards, &ops).unwrap_or_else(|| self.routines.call(&ops));
        let body = if body.is_inverted() { call.inverse() } else { call };
        vec![Op::Repeat { count: 0, body, site: self.site(self.here.clone()) }]
    }

    /// A path may step by coding the point, counting and decoding. `ops` are on the loop's wires.
    fn conjugate_call(&mut self, body: &Term, ops: &[Op]) -> Option<Call> {
        let View::Co(parts) = body.view() else { return None };
        let parts: Vec<Term> = parts.collect();
        let last = parts.len() - 1;
        let shared =
            (0..parts.len() / 2).take_while(|&i| parts[i] == parts[last - i].inv()).count();
        if shared == 0 || !self.routines.has_loop(ops) || self.routines.has_promise(ops) {
            return None;
        }
        let [outer, inner] = [&parts[..shared], &parts[shared..=last - shared]].map(|parts| {
            self.in_block(body.arity(), |lowering, block, names| {
                parts.iter().for_each(|part| lowering.emit(part, block, names));
            })
        });
        // An inner loop may want the constants that `outer` sets up.
        if self.routines.has_loop(&inner) {
            return None;
        }
        let conjugate = Some(Conjugate {
            outer: self.routines.call(&outer),
            inner: self.routines.call(&inner),
        });
        let ops = ops.iter().map(|op| op.renamed(|wire| wire - 1)).collect();
        let routine = self.routines.add(
            ops,
            body.arity(),
            Alternatives { conjugate, ..Alternatives::default() },
        );
        Some(Call { routine, registers: (1..=body.arity()).collect() })
    }

    fn branch(&mut self, arms: [Term; 3]) -> Vec<Op> {
        let arms = arms.map(|arm| {
            let ops = self.under_control(&arm);
            let call = self.routines.call(&ops);
            if arm.is_inverted() && !ops.is_empty() { call.inverse() } else { call }
        });
        if arms[0] == arms[1] && arms[1] == arms[2] {
            let routine = &self.routines.all[arms[0].routine.0];
            if routine.ops.iter().any(|op| !op.calls().is_empty()) {
                return vec![Op::Call(arms[0].clone())];
            }
            return routine.ops.iter().map(|op| op.renamed(|reg| arms[0].registers[reg])).collect();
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
}
