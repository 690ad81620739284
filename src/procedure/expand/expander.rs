//! The state of an expansion, and what statements and expressions both need.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::{Request, wires_of};
use crate::algebra::{Expr, Function, Int, integer};
use crate::circuit::{Emit, Emitter, Toolkit, Wire};
use crate::program::{Procedure, Shape};
use crate::source::Span;
use crate::term::Term;

/// Where a variable is.
#[derive(Clone)]
pub enum Binding {
    /// A wire, or the constant index of an unrolled loop.
    Number(Expr),
    Array {
        first: Wire,
        lengths: Vec<usize>,
    },
    Stack(Wire),
}

impl Binding {
    pub const UNSET: Binding = Binding::Number(Expr::Const(Int::ZERO));

    pub fn of(shape: &Shape, first: Wire, lengths: Vec<usize>) -> Binding {
        match shape {
            Shape::Number => Binding::Number(Expr::Var(first)),
            Shape::Array(_) => Binding::Array { first, lengths },
            Shape::Stack => Binding::Stack(first),
        }
    }

    pub fn lengths(&self) -> &[usize] {
        if let Binding::Array { lengths, .. } = self { lengths } else { &[] }
    }

    pub fn wires(&self) -> Range<Wire> {
        match self {
            Binding::Number(Expr::Var(wire)) | Binding::Stack(wire) => *wire..wire + 1,
            Binding::Number(_) => 0..0,
            Binding::Array { first, lengths } => *first..first + wires_of(lengths),
        }
    }
}

/// One procedure or function, while its term is written.
#[derive(Default)]
pub struct Frame<'a> {
    /// A function has none, and makes no promise.
    pub procedure: Option<&'a Procedure>,
    pub bindings: Vec<Binding>,
    /// The index of each `∑ ∏ ∀ ∃` around the expression at hand, the innermost last.
    pub bound: Vec<Expr>,
    /// How many more levels of recursion may be unfolded.
    pub fuel: u64,
    /// The place that a promise names.
    pub span: Span,
    /// The ancillae on which the statement at hand has copied what it must not change.
    pub copies: Vec<Wire>,
}

pub struct Expander<'a> {
    pub request: &'a Request<'a>,
    toolkit: &'a Toolkit,
    pub budget: Budget<'a>,
    pub out: Emitter<'a>,
    pub frame: Frame<'a>,
    /// By the lengths of the parameters, and the fuel.
    procedures: FxHashMap<(*const Procedure, Vec<Vec<usize>>, u64), Term>,
    pub functions: FxHashMap<*const Function, Term>,
    /// The procedures whose terms are being written.
    pub under_way: FxHashSet<*const Procedure>,
}

impl<'a> Emit<'a> for Expander<'a> {
    fn emitter(&mut self) -> &mut Emitter<'a> {
        &mut self.out
    }
}

impl<'a> Expander<'a> {
    pub fn new(request: &'a Request, toolkit: &'a Toolkit, budget: Budget<'a>) -> Expander<'a> {
        Expander {
            request,
            toolkit,
            budget,
            out: Emitter::new(toolkit, 0),
            frame: Frame::default(),
            procedures: FxHashMap::default(),
            functions: FxHashMap::default(),
            under_way: FxHashSet::default(),
        }
    }

    /// Its term, which is written once for each choice of lengths and fuel.
    pub fn procedure(
        &mut self,
        source: &'a Procedure,
        lengths: Vec<Vec<usize>>,
        fuel: u64,
    ) -> Term {
        let key = (std::ptr::from_ref(source), lengths, fuel);
        if let Some(known) = self.procedures.get(&key) {
            return known.clone();
        }
        let (mut bindings, mut inputs) = (vec![Binding::UNSET; source.variables.len()], 0usize);
        for (parameter, lengths) in key.1.iter().enumerate() {
            bindings[parameter] =
                Binding::of(&source.types[parameter].shape, inputs, lengths.clone());
            inputs = inputs.saturating_add(wires_of(lengths));
        }
        let is_outermost = self.under_way.insert(key.0);
        let frame = Frame { procedure: Some(source), bindings, fuel, ..Frame::default() };
        let term = self.term_of(frame, inputs, |this| this.block(&source.body));
        if is_outermost {
            self.under_way.remove(&key.0);
        }
        self.procedures.insert(key, term.clone());
        term
    }

    /// What `write` emits in a frame of its own.
    pub fn term_of(
        &mut self,
        frame: Frame<'a>,
        inputs: usize,
        write: impl FnOnce(&mut Self),
    ) -> Term {
        self.budget.spend(frame.bindings.len());
        if !self.budget.allows_wires(inputs) {
            return Term::id(0);
        }
        let out = std::mem::replace(&mut self.out, Emitter::new(self.toolkit, inputs));
        let frame = std::mem::replace(&mut self.frame, frame);
        write(self);
        self.frame = frame;
        let own = std::mem::replace(&mut self.out, out);
        if self.budget.has_failed() { Term::id(0) } else { self.budget.admit(own.finish()) }
    }

    /// The procedure of the statement at hand.
    pub fn source(&self) -> &'a Procedure {
        self.frame.procedure.expect("only a procedure has statements and lists")
    }

    pub fn width(&self, variable: usize) -> Option<usize> {
        self.frame.procedure?.types[variable].width
    }

    /// A clean round for each index in `from..to`. If the bounds are constants, and the rounds no
    /// more than `most_unrolled`, each is written out with its index as a constant.
    pub fn over_range(
        &mut self,
        [from, to]: [Expr; 2],
        downwards: bool,
        most_unrolled: usize,
        mut round: impl FnMut(&mut Self, Expr),
    ) {
        if let (Expr::Const(first), Expr::Const(end)) = (&from, &to)
            && let count = integer::saturated(&(end - first))
            && (count == 0 || self.budget.unrolls && count <= most_unrolled)
        {
            for turn in 0..count {
                let index = Expr::Const(first + if downwards { count - 1 - turn } else { turn });
                self.unrolled_round(|this| round(this, index));
                if self.budget.has_failed() {
                    break;
                }
            }
            return;
        }
        let setup = |this: &mut Self| {
            let index = this.out.fresh(&from);
            (index, this.out.fresh(&(to - Expr::Var(index))))
        };
        self.within(setup, |this, (index, rounds)| {
            // Downwards is the inverse of upwards with each round inverted.
            this.backwards_if(downwards, |this| {
                this.repeat(rounds, |this| {
                    this.backwards_if(downwards, |this| round(this, Expr::Var(index)));
                    this.out.increment(index);
                });
                this.backwards(|this| this.out.add_natural(index, rounds));
            });
        });
    }

    /// A round costs its constructors, and its rewirings, which may list every wire.
    fn unrolled_round(&mut self, round: impl FnOnce(&mut Self)) {
        let before = self.budget.unrolled;
        let (gates, ()) = self.scoped(|this| this.captured(round));
        let size: Int = gates.iter().map(|gate| gate.term.size()).sum();
        let cost = integer::saturated(&(size + before)).max(self.budget.unrolled);
        self.budget.unroll_to(cost.saturating_add(1 + self.out.taken()));
        gates.into_iter().for_each(|gate| self.out.emit(gate));
    }

    /// The most cells of an array that this expression indexes by something that `varies`. Unrolling
    /// a loop of so many rounds saves a rotation in each.
    pub fn cells_indexed(&self, expr: &Expr, varies: &dyn Fn(&Expr) -> bool) -> usize {
        let Expr::Cell(place) = expr else { return 0 };
        let mut is_indexed = false;
        place.indices.iter().for_each(|index| index.walk(&mut |part| is_indexed |= varies(part)));
        match &self.frame.bindings[place.variable] {
            Binding::Array { lengths, .. } if is_indexed => wires_of(lengths),
            _ => 0,
        }
    }
}
