//! Calls. A callee's term is shared by all calls with the same lengths and fuel.

use rustc_hash::FxHashSet;

use super::expander::Expander;
use super::place::{Location, shape};
use crate::algebra::{Place, Relation};
use crate::circuit::Emit;
use crate::procedure::promise::promise_of;
use crate::program::{Called, Callee, Command, Procedure, Target};
use crate::term::Term;

impl<'a> Expander<'a> {
    pub fn call(&mut self, command: &Command, callee: &'a Callee, arguments: &[Place]) {
        let Some(term) = self.callee(callee, arguments) else { return };
        self.at_places(arguments, 0..0, |this, found| {
            let setup =
                |this: &mut Self| this.are_apart(arguments, &found).then(|| this.wires_at(&found));
            this.within(setup, |this, wires| {
                let Some(wires) = wires else { return };
                let (source, first) = (this.source(), this.out.taken());
                let Some(promise) = promise_of(source, command, false) else {
                    return this.out.apply(&term, &wires);
                };
                this.promising_each(
                    |_| promise.clone(),
                    |this| {
                        this.out.apply(&term, &wires);
                        (first..first + term.arity() - wires.len()).collect()
                    },
                );
            });
        });
    }

    /// The callee's term for these arguments, if it can take them.
    fn callee(&mut self, callee: &'a Callee, arguments: &[Place]) -> Option<Term> {
        let (source, is_inverted) = match (self.request.procedures.called(callee), &callee.target) {
            (Called::Term(term), _) => return Some(term.clone()),
            (Called::Procedure(known, _), Target::Term(term)) if known.is_plain => {
                return Some(term.clone());
            }
            (Called::Procedure(known, is_inverted), _) => (&known.source, is_inverted),
        };
        let lengths_of = |place: &Place| match place.is_whole() {
            true => self.frame.bindings[place.variable].lengths().to_vec(),
            false => Vec::new(),
        };
        let lengths: Vec<Vec<usize>> = arguments.iter().map(lengths_of).collect();
        let fuel = match self.under_way.contains(&std::ptr::from_ref(source)) {
            true => self.frame.fuel.checked_sub(1),
            false => Some(self.request.fuel),
        };
        let broken = match (misfit(source, &lengths), fuel) {
            (None, Some(fuel)) => {
                return Some(self.procedure(source, lengths, fuel).inverted_if(is_inverted));
            }
            (None, None) => {
                format!("the recursion goes deeper than the fuel, {}", self.request.fuel)
            }
            (Some(at), _) => {
                let name = &self.source().variables[arguments[at].variable];
                format!("`{name}` is not as long as the parameter of `{}`", source.name)
            }
        };
        self.fail(broken);
        if fuel.is_none() {
            // A printed term makes no promise, so it shows this by a dirty ancilla.
            let dirty = self.out.ancilla();
            self.out.increment(dirty);
        }
        None
    }

    /// Promises that no place is passed twice, and says whether that can be kept.
    fn are_apart(&mut self, arguments: &[Place], found: &[Location]) -> bool {
        let names = &self.source().variables;
        let broken =
            |at: usize| format!("a cell of `{}` is passed twice", names[arguments[at].variable]);
        let is_whole = |at: usize| arguments[at].is_whole();
        let mut seen = FxHashSet::default();
        for (at, place) in found.iter().enumerate() {
            if seen.insert(arguments[at].variable) {
                continue;
            }
            self.budget.spend(at);
            for (before, other) in
                found[..at].iter().enumerate().filter(|(_, it)| it.overlaps(place))
            {
                let is_fixed = place.offset.or(other.offset).is_none();
                if is_fixed || is_whole(at) || is_whole(before) || self.budget.has_failed() {
                    self.fail(broken(at));
                    return false;
                }
                self.budget.spend(100);
                self.forbid(&place.distance(other), Relation::Eq, || broken(at));
            }
        }
        true
    }
}

/// The first parameter that states another length.
fn misfit(procedure: &Procedure, lengths: &[Vec<usize>]) -> Option<usize> {
    lengths.iter().zip(&procedure.types).position(|(lengths, ty)| {
        let differs = |(at, &length)| ty.stated_length(at).is_some_and(|stated| stated != length);
        shape(lengths).iter().enumerate().any(differs)
    })
}
