//! From terms to the register form, in time that grows with a term's graph and not its tree.

use std::rc::Rc;

use super::block::Block;
use super::close::close_loop;
use super::lower::{Lowering, MIN_POWER};
use super::routines::{Alternatives, directed};
use super::{Amount, Call, Op, Reg, RoutineId, Site};
use crate::algebra::Int;
use crate::term::{Note, Promise, Term, View};

/// A term of at most this size is walked anew at each use, which costs less than looking it up.
const MAX_WALKED_SIZE: u8 = 24;

impl Lowering<'_> {
    pub fn ops_of(&mut self, term: &Term) -> Vec<Op> {
        self.in_block(term.arity(), |lowering, block, names| lowering.emit(term, block, names))
    }

    fn emit(&mut self, term: &Term, block: &mut Block, names: &mut [Reg]) {
        if let Some((note, inner)) = term.note() {
            let outside = self.here.clone();
            match note {
                Note::Name(name) => self.enter_definition(name),
                Note::Place(span, _) => self.move_to(*span),
                Note::Promise(promise) if self.options.keep_promises => {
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

    fn is_walked(&self, term: &Term) -> bool {
        match term.view() {
            View::It(_) | View::If(..) => false,
            View::Co(_) | View::Pa(_) => {
                *term.size() <= Int::from(MAX_WALKED_SIZE) && !self.stated.cover(term)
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
            View::Ne => vec![Op::Negate(Reg::FIRST)],
            View::Su => vec![Op::Add { target: Reg::FIRST, amount: Amount::constant(1) }],
            View::Pr => vec![Op::Add { target: Reg::FIRST, amount: Amount::constant(-1) }],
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

    fn package(&mut self, term: &Term, ops: Vec<Op>) -> Vec<Op> {
        if let Some(routine) = self.proved_routine(term, &ops) {
            return vec![Op::Call(Call { routine, registers: Reg::all(term.arity()).collect() })];
        }
        let least = Int::from(MIN_POWER);
        if !Lowering::is_closed(&ops)
            && *term.size() >= least
            && let (base, times) = self.power(term)
            && times >= least
        {
            let round = self.ops_of(&base);
            return vec![self.as_loop(&ops, term.arity(), &round, times)];
        }
        self.shortened(ops)
    }

    /// A term with no loop left is as quick as its theorem.
    fn proved_routine(&mut self, term: &Term, ops: &[Op]) -> Option<RoutineId> {
        if !self.stated.cover(term)
            || !self.routines.has_loop(ops)
            || self.routines.has_promise(ops)
        {
            return None;
        }
        if let Some(&routine) = self.proved.get(term) {
            return Some(routine);
        }
        let shortcuts = [term, &term.inv()].map(|term| self.stated.shortcuts(term));
        let routine = self.routines.add(
            ops.to_vec(),
            term.arity(),
            Alternatives { shortcuts, ..Alternatives::default() },
        );
        self.proved.extend([(term.inv(), routine.inverse()), (term.clone(), routine)]);
        Some(routine)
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
        if let Some(closed) = close_loop(Reg::FIRST, &ops, self.options.fits()) {
            self.site(Site { closed: true, ..self.here.clone() });
            return directed(&closed, body.is_inverted());
        }
        let forwards = body.inverted_if(body.is_inverted());
        let call = self.conjugate_call(&forwards, &ops).unwrap_or_else(|| self.call(&ops));
        let body = if body.is_inverted() { call.inverse() } else { call };
        vec![Op::Repeat { count: Reg::FIRST, body, site: self.site(self.here.clone()) }]
    }

    /// `ops` are on the loop's wires.
    fn conjugate_call(&mut self, body: &Term, ops: &[Op]) -> Option<Call> {
        let View::Co(parts) = body.view() else { return None };
        let parts: Vec<Term> = parts.collect();
        let last = parts.len() - 1;
        let shared =
            (0..parts.len() / 2).take_while(|&i| parts[i] == parts[last - i].inv()).count();
        let ops: Vec<Op> = ops.iter().map(|op| op.renamed(|wire| wire - 1)).collect();
        self.conjugate(&ops, (1..=body.arity()).map(Reg::new).collect(), shared, |lowering| {
            [&parts[..shared], &parts[shared..=last - shared]].map(|parts| {
                lowering.in_block(body.arity(), |lowering, block, names| {
                    parts.iter().for_each(|part| lowering.emit(part, block, names));
                })
            })
        })
    }

    fn branch(&mut self, arms: [Term; 3]) -> Vec<Op> {
        let arms = arms.map(|arm| {
            let ops = self.under_control(&arm);
            let call = self.call(&ops);
            if arm.is_inverted() && !ops.is_empty() { call.inverse() } else { call }
        });
        self.choose(Reg::FIRST, arms)
    }

    fn promise(&mut self, term: &Term, promise: &Promise) -> Op {
        let key = term.inverted_if(term.is_inverted()).node_id();
        let index = self.promises.get(&key).copied();
        let index = index.unwrap_or_else(|| self.new_promise(promise.clone()));
        self.promises.insert(key, index);
        let shown = promise.shown.iter().map(|(_, wire)| Reg::new(*wire)).collect();
        Op::Promise {
            promise: index,
            zero: promise.zero.iter().copied().map(Reg::new).collect(),
            shown,
        }
    }
}
