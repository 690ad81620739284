//! Writes gates in the order in which they run.
//!
//! An expression here is plain, and `Expr::Var(w)` is wire `w`. A function that *gives* a wire or an
//! expression leaves garbage on ancillae, and so belongs in the setup of a [`Emit::within`]. One
//! that gives nothing is clean. A gate may borrow any wire that is free when it is written, so the
//! wires that a setup must not find at 0 are taken before it.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Builder, Gate, Operators, Wire};
use crate::algebra::{Expr, Int, Relation};
use crate::program::Encodings;
use crate::term::{Note, Promise, Term};

/// What the emitters of one term share.
pub struct Toolkit {
    operators: Operators,
    no_encodings: Encodings,
    shared: RefCell<FxHashMap<&'static str, Term>>,
}

impl Toolkit {
    pub fn new(operators: Operators) -> Toolkit {
        Toolkit { operators, no_encodings: Encodings::default(), shared: RefCell::default() }
    }
}

pub struct Emitter<'a> {
    pub operators: &'a Operators,
    toolkit: &'a Toolkit,
    builder: Builder<'a>,
    inputs: usize,
    gates: Vec<Gate>,
}

impl<'a> Emitter<'a> {
    /// The first `inputs` wires are taken, and the others are free.
    pub fn new(toolkit: &'a Toolkit, inputs: usize) -> Emitter<'a> {
        let builder = Builder::new(&toolkit.operators, &toolkit.no_encodings, inputs);
        Emitter { operators: &toolkit.operators, toolkit, builder, inputs, gates: Vec::new() }
    }

    /// The term, with the inputs first.
    pub fn finish(self) -> Term {
        Gate::series(&Vec::from_iter(0..self.inputs), self.gates).padded().term
    }

    /// How many wires are taken.
    pub fn taken(&self) -> usize {
        self.builder.free
    }

    pub fn ancilla(&mut self) -> Wire {
        self.ancillae(1)
    }

    /// The first of so many in a row.
    pub fn ancillae(&mut self, count: usize) -> Wire {
        self.builder.free += count;
        self.builder.free - count
    }

    pub fn emit(&mut self, gate: Gate) {
        self.gates.push(gate);
    }

    /// Runs a term on these wires, and on as many free ones as it needs.
    pub fn apply(&mut self, term: &Term, wires: &[Wire]) {
        self.emit(self.builder.gate(term, wires));
    }

    /// Applies the term that `write` makes on wires 0, 1 and so on. It is made once for each name.
    pub fn share(&mut self, name: &'static str, wires: &[Wire], write: impl FnOnce(&mut Emitter)) {
        let known = self.toolkit.shared.borrow().get(name).cloned();
        let term = known.unwrap_or_else(|| {
            let mut own = Emitter::new(self.toolkit, wires.len());
            write(&mut own);
            own.finish()
        });
        self.apply(&term, wires);
        self.toolkit.shared.borrow_mut().insert(name, term);
    }

    pub fn increment(&mut self, wire: Wire) {
        self.apply(&Term::su(), &[wire]);
    }

    pub fn swap(&mut self, a: Wire, b: Wire) {
        self.apply(&Term::sw(), &[a, b]);
    }

    /// `x ↦ 1 − x`, which turns a flag over.
    pub fn toggle(&mut self, wire: Wire) {
        self.apply(&Term::co([Term::ne(), Term::su()]), &[wire]);
    }

    /// `x ↦ −1 − x`, which turns every bit over.
    pub fn complement(&mut self, wire: Wire) {
        self.apply(&Term::co([Term::ne(), Term::pr()]), &[wire]);
    }

    /// `target += max wire 0`
    pub fn add_natural(&mut self, target: Wire, wire: Wire) {
        self.apply(&self.operators.inc, &[wire, target]);
    }

    pub fn add(&mut self, target: Wire, value: &Expr) {
        let gate = self.builder().add(target, value);
        self.emit(gate);
    }

    /// As [`add`](Emitter::add), in half the gates, and with garbage.
    pub fn accumulate(&mut self, target: Wire, value: &Expr) {
        self.builder();
        self.builder.accumulate(target, value, &mut self.gates);
    }

    /// A wire that holds the value, which may be a variable's own.
    pub fn operand(&mut self, value: &Expr) -> Wire {
        self.builder();
        self.builder.operand(value, &mut self.gates)
    }

    /// An ancilla that holds the value, and may be changed.
    pub fn fresh(&mut self, value: &Expr) -> Wire {
        let Expr::Var(_) = value else { return self.operand(value) };
        let wire = self.ancilla();
        self.accumulate(wire, value);
        wire
    }

    /// The value as a constant or as one wire, to be used more than once.
    pub fn atom(&mut self, value: &Expr) -> Expr {
        if let Expr::Const(_) = value { value.clone() } else { Expr::Var(self.operand(value)) }
    }

    /// An ancilla that holds 1 if the value stands in this relation to 0, and 0 if not.
    pub fn flag(&mut self, value: &Expr, relation: Relation) -> Wire {
        let (wire, flag) = (self.operand(value), self.ancilla());
        self.count_if(flag, &Expr::Var(wire), relation);
        flag
    }

    /// `target += 1` if the value stands in this relation to 0.
    pub fn count_if(&mut self, target: Wire, value: &Expr, relation: Relation) {
        let arm = |sign: i8| if relation.holds(&sign, &0) { Term::su() } else { Term::id(0) };
        let test = Term::select(arm(1), arm(0), arm(-1));
        self.within(|this| this.operand(value), |this, wire| this.apply(&test, &[wire, target]));
    }

    /// The gates between two identities, at which the first and the second promise are made. Both
    /// name wires, and the same ones as `zero`. A wire that no gate uses is not shown.
    pub fn emit_promising(&mut self, gates: Vec<Gate>, ends: [Promise; 2]) {
        let gate = Gate::series(&ends[0].zero, gates);
        let [before, after] = ends.map(|promise| noted(promise, &gate.wires));
        self.emit(gate.map(|term| Term::co([before, term, after])));
    }

    /// An identity that makes this promise, which names wires.
    pub fn promise(&mut self, promise: Promise) {
        let shown = promise.shown.iter().map(|(_, wire)| wire);
        let wires: Vec<Wire> = promise.zero.iter().chain(shown).copied().collect();
        self.emit(Gate::new(noted(promise, &wires), wires));
    }

    /// The builder, with a variable for every wire that is taken.
    fn builder(&mut self) -> &mut Builder<'a> {
        let known = self.builder.variables.len();
        self.builder.variables.extend(known..self.builder.free);
        &mut self.builder
    }
}

/// The promise's `zero` are the first of the wires.
fn noted(mut promise: Promise, wires: &[Wire]) -> Term {
    promise.zero = (0..promise.zero.len()).collect();
    promise.shown.retain_mut(|(_, wire)| {
        wires.iter().position(|other| other == wire).map(|at| *wire = at).is_some()
    });
    Term::id(wires.len()).noted(Note::Promise(promise))
}

/// A loop that works until its test holds, and idles for the rest of its rounds.
#[derive(Clone, Copy)]
pub struct Search {
    /// 1 once the test has held.
    pub found: Wire,
    /// The rounds since.
    pub idle: Wire,
}

/// The ways to nest gates. A wire that controls some gates must not be among theirs.
pub trait Emit<'a>: Sized {
    fn emitter(&mut self) -> &mut Emitter<'a>;

    /// The gates that `write` emits, in place of emitting them.
    fn captured<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Gate>, T) {
        let outer = std::mem::take(&mut self.emitter().gates);
        let given = write(self);
        (std::mem::replace(&mut self.emitter().gates, outer), given)
    }

    /// Frees the ancillae that `write` takes, and leaves at 0.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let free = self.emitter().builder.free;
        let given = write(self);
        self.emitter().builder.free = free;
        given
    }

    /// The setup, the body, and the setup undone.
    fn within<T>(&mut self, setup: impl FnOnce(&mut Self) -> T, body: impl FnOnce(&mut Self, T)) {
        self.scoped(|this| {
            let (setup, given) = this.captured(setup);
            let (body, ()) = this.captured(|this| body(this, given));
            this.emitter().emit(Gate::within(setup, body));
        });
    }

    /// `target += value`, where working the value out leaves garbage.
    fn add_with(&mut self, target: Wire, value: impl FnOnce(&mut Self) -> Expr) {
        self.within(value, |this, value| this.emitter().add(target, &value));
    }

    fn backwards_if(&mut self, flip: bool, write: impl FnOnce(&mut Self)) {
        let (gates, ()) = self.captured(write);
        self.emitter().emit(Gate::series(&[], gates).inverted_if(flip));
    }

    fn backwards(&mut self, write: impl FnOnce(&mut Self)) {
        self.backwards_if(true, write);
    }

    fn branch(
        &mut self,
        flag: Wire,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let (then, otherwise) = (self.captured(then).0, self.captured(otherwise).0);
        self.emitter().emit(Gate::branch(flag, then, otherwise));
    }

    fn when(&mut self, flag: Wire, then: impl FnOnce(&mut Self)) {
        self.branch(flag, then, |_| {});
    }

    fn unless(&mut self, flag: Wire, otherwise: impl FnOnce(&mut Self)) {
        self.branch(flag, |_| {}, otherwise);
    }

    /// The round must be clean.
    fn repeat(&mut self, rounds: Wire, round: impl FnOnce(&mut Self)) {
        let (round, ()) = self.scoped(|this| this.captured(round));
        self.emitter().emit(Gate::series(&[], round).controlled(rounds, Term::it));
    }

    fn search(&mut self) -> Search {
        Search { found: self.emitter().ancilla(), idle: self.emitter().ancilla() }
    }

    /// One round. The test adds 1 to the wire that it is given, if it holds.
    fn search_round(
        &mut self,
        search: Search,
        test: impl FnOnce(&mut Self, Wire),
        step: impl FnOnce(&mut Self),
    ) {
        self.unless(search.idle, |this| test(this, search.found));
        self.branch(search.found, |this| this.emitter().increment(search.idle), step);
    }
}

impl<'a> Emit<'a> for Emitter<'a> {
    fn emitter(&mut self) -> &mut Emitter<'a> {
        self
    }
}

/// The value of a constant that is a count up to `most`. A negative one reads as 0.
pub fn count_up_to(most: usize, value: &Expr) -> Option<usize> {
    let Expr::Const(value) = value else { return None };
    usize::try_from(value.max(&Int::ZERO)).ok().filter(|&count| count <= most)
}
