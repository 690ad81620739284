//! The promises that a term can see: each is that some ancillae are 0.

use super::expander::{Binding, Expander};
use crate::algebra::{Expr, Relation};
use crate::circuit::{Emit, Wire};
use crate::program::Command;
use crate::term::Promise;

impl Expander<'_> {
    /// Promises that the value does not stand in this relation to 0. It belongs in a setup.
    pub fn forbid(&mut self, value: &Expr, relation: Relation, broken: impl FnOnce() -> String) {
        self.forbid_showing(value, relation, Vec::new(), broken);
    }

    pub fn forbid_showing(
        &mut self,
        value: &Expr,
        relation: Relation,
        shown: Vec<(String, Wire)>,
        broken: impl FnOnce() -> String,
    ) {
        let is_kept = matches!(value, Expr::Const(known) if !relation.holds(known, &0.into()));
        if self.frame.procedure.is_some() && !is_kept {
            let (zero, span) = (vec![self.out.flag(value, relation)], self.frame.span);
            self.out.promise(Promise { zero, span, broken: broken(), shown });
        }
    }

    /// Makes the promises of a setup, and undoes it.
    pub fn check(&mut self, promises: impl FnOnce(&mut Self)) {
        self.within(promises, |_, ()| {});
    }

    /// Stands for a statement that breaks a promise whenever it is reached.
    pub fn fail(&mut self, broken: String) {
        self.check(|this| this.forbid(&Expr::constant(0), Relation::Eq, || broken));
    }

    /// Promises, either way, that the wires which `write` gives end at 0.
    pub fn promising(&mut self, broken: &str, write: impl FnOnce(&mut Self) -> Vec<Wire>) {
        let span = self.frame.span;
        let promise = || Promise { zero: vec![], span, broken: broken.to_owned(), shown: vec![] };
        self.promising_each(|_| promise(), write);
    }

    /// Likewise, where `promise` is given whether the run is backwards, and shows variables.
    pub fn promising_each(
        &mut self,
        promise: impl Fn(bool) -> Promise,
        write: impl FnOnce(&mut Self) -> Vec<Wire>,
    ) {
        let (gates, zero) = self.scoped(|this| this.captured(write));
        if zero.is_empty() {
            return gates.into_iter().for_each(|gate| self.out.emit(gate));
        }
        let ends = [true, false].map(|backwards| {
            let promise = promise(backwards);
            Promise { zero: zero.clone(), shown: self.on_wires(promise.shown), ..promise }
        });
        self.out.emit_promising(gates, ends);
    }

    /// The numbers that a statement mentions, with their wires.
    pub fn shown(&self, command: &Command) -> Vec<(String, Wire)> {
        self.on_wires(crate::procedure::promise::shown(self.source(), command, &[]))
    }

    /// Lists and constants are left out.
    fn on_wires(&self, variables: Vec<(String, usize)>) -> Vec<(String, Wire)> {
        let wire = |(name, variable): (String, usize)| match self.frame.bindings[variable] {
            Binding::Number(Expr::Var(wire)) => Some((name, wire)),
            _ => None,
        };
        variables.into_iter().filter_map(wire).collect()
    }
}
