//! Which wires a term is sure to keep, so that a loop may pass its count to a call.
//!
//! The analysis follows values through swaps and negations, and knows that `f⁻¹` gives back what
//! `f` was given. It may call a kept wire changed, but never the other way round.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::program::{Called, Callee, Procedures};
use crate::term::{NodeId, Note, Parts, Term, View};

/// A numbered unknown, or its negative. A term's inputs have the numbers of their wires.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Value {
    number: usize,
    negated: bool,
}

impl Value {
    fn new(number: usize) -> Value {
        Value { number, negated: false }
    }
}

struct Effect {
    /// For each wire, the input that it ends as, unless it is computed.
    outputs: Vec<Option<Value>>,
    /// For each input, whether the computed outputs may depend on it.
    read: Vec<bool>,
}

impl Effect {
    fn keeps(&self, wire: usize) -> bool {
        self.output(wire) == Some(Value::new(wire))
    }

    fn output(&self, wire: usize) -> Option<Value> {
        self.outputs.get(wire).copied().unwrap_or(Some(Value::new(wire)))
    }

    fn moving(outputs: Vec<Value>) -> Effect {
        Effect {
            read: vec![false; outputs.len()],
            outputs: outputs.into_iter().map(Some).collect(),
        }
    }

    /// Reads every wire, and leaves each in its place or computes it.
    fn opaque(width: usize, keeps: impl Fn(usize) -> bool) -> Effect {
        let outputs = (0..width).map(|wire| keeps(wire).then(|| Value::new(wire)));
        Effect { outputs: outputs.collect(), read: vec![true; width] }
    }

    /// `It` or `If` around these terms. A wire that one of them moves counts as computed.
    fn controlled(inner: &[Rc<Effect>]) -> Effect {
        let width = inner.iter().map(|effect| effect.outputs.len()).max().unwrap_or(0);
        let keeps = |wire: usize| wire == 0 || inner.iter().all(|effect| effect.keeps(wire - 1));
        let mut effect = Effect::opaque(width + 1, keeps);
        for wire in 1..=width {
            let read = |effect: &Rc<Effect>| effect.read.get(wire - 1) == Some(&true);
            effect.read[wire] = !keeps(wire) || inner.iter().any(read);
        }
        effect
    }

    /// The values that decide the computed outputs, each with its wire.
    fn operands(&self, wires: &[Value]) -> Vec<(usize, Value)> {
        wires.iter().copied().enumerate().filter(|&(wire, _)| self.read[wire]).collect()
    }
}

/// Which of the first `count` arguments a call may change.
pub fn changed_arguments(procedures: &Procedures, callee: &Callee, count: usize) -> Vec<usize> {
    match procedures.called(callee) {
        Called::Procedure(checked, _) => (0..count).filter(|&at| checked.changes[at]).collect(),
        Called::Term(term) => Effects::new(procedures).changed(term, count),
    }
}

pub struct Effects<'a> {
    procedures: &'a Procedures,
    /// The terms stay alive, since a `NodeId` lasts only as long as its term.
    known: FxHashMap<NodeId, (Term, Rc<Effect>)>,
    /// What is left of the budget. The private methods give `None` when it runs out.
    budget: usize,
}

impl<'a> Effects<'a> {
    /// For one call, in wires times parts. A larger term is taken to change everything.
    const BUDGET: usize = 4_000_000;

    pub fn new(procedures: &'a Procedures) -> Effects<'a> {
        Effects { procedures, known: FxHashMap::default(), budget: 0 }
    }

    /// Which of the first `count` wires the term may change.
    pub fn changed(&mut self, term: &Term, count: usize) -> Vec<usize> {
        if let Some(checked) = self.procedures.of(term) {
            return (0..count).filter(|&wire| checked.changes[wire]).collect();
        }
        self.budget = Self::BUDGET;
        let effect = self.of(term).unwrap_or_else(|| {
            let unknown = Rc::new(Effect::opaque(term.arity(), |_| false));
            self.known.insert(term.node_id(), (term.clone(), Rc::clone(&unknown)));
            unknown
        });
        (0..count).filter(|&wire| !effect.keeps(wire)).collect()
    }

    fn of(&mut self, term: &Term) -> Option<Rc<Effect>> {
        self.budget = self.budget.checked_sub(term.arity())?;
        if let Some((_, effect)) = self.known.get(&term.node_id()) {
            return Some(Rc::clone(effect));
        }
        let effect = match term.note() {
            Some((Note::Name(name), _))
                if let Some(checked) = self.procedures.get(&name.declared)
                    && checked.is_plain =>
            {
                let keeps = |wire| checked.changes.get(wire) == Some(&false);
                Rc::new(Effect::opaque(term.arity(), keeps))
            }
            Some((_, inner)) => self.of(&inner)?,
            None => Rc::new(self.analyse(term)?),
        };
        self.known.insert(term.node_id(), (term.clone(), Rc::clone(&effect)));
        Some(effect)
    }

    fn analyse(&mut self, term: &Term) -> Option<Effect> {
        let mut inputs: Vec<Value> = (0..term.arity()).map(Value::new).collect();
        match term.view() {
            View::Id(_) => {}
            View::Ne => inputs[0].negated = true,
            View::Sw => inputs.swap(0, 1),
            View::Rewire { rewiring, inverted } => rewiring.apply(&mut inputs, inverted),
            View::Su | View::Pr => return Some(Effect::opaque(1, |_| false)),
            View::It(body) => return Some(Effect::controlled(&[self.of(&body)?])),
            View::If(f, g, h) => {
                return Some(Effect::controlled(&[self.of(&f)?, self.of(&g)?, self.of(&h)?]));
            }
            View::Pa(parts) => return self.parallel(parts),
            View::Co(parts) => return self.series(parts, inputs),
        }
        Some(Effect::moving(inputs))
    }

    fn parallel(&mut self, parts: Parts) -> Option<Effect> {
        let mut whole = Effect::moving(Vec::new());
        for part in parts {
            let (effect, offset) = (self.of(&part)?, whole.outputs.len());
            let shifted = |value: Value| Value { number: value.number + offset, ..value };
            whole.outputs.extend(effect.outputs.iter().map(|output| output.map(shifted)));
            whole.read.extend(&effect.read);
        }
        Some(whole)
    }

    fn series(&mut self, parts: Parts, mut wires: Vec<Value>) -> Option<Effect> {
        let width = wires.len();
        let (mut read, mut fresh) = (vec![false; width], (width..).map(Value::new));
        // Runs whose results are known, because they undo an earlier part.
        let mut undoing: FxHashMap<_, Vec<Value>> = FxHashMap::default();
        for part in parts {
            let (effect, wires) = (self.of(&part)?, &mut wires[..part.arity()]);
            let (before, operands) = (wires.to_vec(), effect.operands(wires));
            for (_, operand) in operands.iter().filter(|(_, operand)| operand.number < width) {
                read[operand.number] = true;
            }
            let restored = undoing.remove(&(part.clone(), operands));
            for (wire, output) in effect.outputs.iter().enumerate() {
                wires[wire] = match (output, &restored) {
                    (Some(Value { number, negated }), _) => {
                        Value { negated: before[*number].negated != *negated, ..before[*number] }
                    }
                    (None, Some(restored)) => restored[wire],
                    (None, None) => fresh.next()?,
                };
            }
            let inverse = part.inv();
            let operands = self.of(&inverse)?.operands(wires);
            undoing.insert((inverse, operands), before);
        }
        let outputs = wires.into_iter().map(|value| (value.number < width).then_some(value));
        Some(Effect { outputs: outputs.collect(), read })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{ev, random};

    #[test]
    fn a_wire_that_is_said_to_be_kept_is_kept() {
        let (mut rng, procedures, mut kept) =
            (fastrand::Rng::with_seed(4), Procedures::default(), 0);
        for _ in 0..2000 {
            let [outer, inner] = [(); 2].map(|()| random::term(&mut rng, 4, 2));
            let term = Term::co([outer.clone(), inner, outer.inv()]);
            let changed = Effects::new(&procedures).changed(&term, term.arity());
            let inputs = random::wires(&mut rng, term.arity(), 3);
            let mut outputs = inputs.clone();
            ev(&term, &mut outputs);
            for wire in (0..term.arity()).filter(|wire| !changed.contains(wire)) {
                assert_eq!(inputs[wire], outputs[wire], "wire {wire} of {term:?}");
                kept += 1;
            }
        }
        assert!(kept > 1000, "{kept}");
    }
}
