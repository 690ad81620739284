//! A chain of `;;` and `‖` as a list of gates, which are cancelled and merged as they are added.

use std::ops::Range;

use super::wiring::Wiring;
use super::{Law, Laws};
use crate::term::Term;

#[derive(Clone, Debug)]
pub enum Gate {
    Wiring(Wiring),
    /// `Id offset ‖ term`
    Block {
        offset: usize,
        term: Term,
    },
}

impl Gate {
    pub fn new(term: &Term, offset: usize) -> Gate {
        Wiring::of(term, offset)
            .map_or_else(|| Gate::Block { offset, term: term.clone() }, Gate::Wiring)
    }

    pub fn wires(&self) -> Range<usize> {
        match self {
            Gate::Wiring(wiring) => wiring.wires(),
            Gate::Block { offset, term } => *offset..offset + term.arity(),
        }
    }

    /// The block that does before `wiring` what this one does after it.
    fn before(&self, wiring: &Wiring) -> Option<Gate> {
        let Gate::Block { term, .. } = self else { return None };
        Some(Gate::Block { offset: wiring.origin(self.wires())?, term: term.clone() })
    }
}

/// What two blocks in a row, on the same first wire, come to.
pub enum Joined {
    Nothing,
    One(Term),
}

pub type Join<'a> = dyn FnMut(&Term, &Term, &mut Laws) -> Option<Joined> + 'a;

pub struct Circuit {
    pub gates: Vec<Gate>,
    pub laws: Laws,
    /// How many earlier gates a new one looks at for a partner.
    reach: usize,
}

impl Circuit {
    pub fn new(reach: usize) -> Circuit {
        Circuit { gates: Vec::new(), laws: Laws::default(), reach }
    }

    pub fn push(&mut self, gate: Gate, join: &mut Join<'_>) {
        let mut waiting = vec![gate];
        while let Some(gate) = waiting.pop() {
            // What a rewrite takes off the end is added again, since it may now find a partner.
            let rewritten = match &gate {
                Gate::Wiring(wiring) => self.merge_wiring(wiring),
                Gate::Block { offset, term } => self.join_block(*offset, term, join),
            };
            match rewritten {
                Some(again) => waiting.extend(again.into_iter().rev()),
                None => self.gates.push(gate),
            }
        }
    }

    fn nearby(&self) -> impl Iterator<Item = (usize, &Gate)> {
        self.gates.iter().enumerate().rev().take(self.reach)
    }

    /// Merges a rewiring with the one before it, if the blocks between them can step aside.
    fn merge_wiring(&mut self, later: &Wiring) -> Option<Vec<Gate>> {
        if later.wires().is_empty() {
            self.laws.add(Law::DropIdentity);
            return Some(Vec::new());
        }
        let (index, earlier) = self.nearby().find_map(|(index, gate)| match gate {
            Gate::Wiring(wiring) => Some((index, wiring)),
            Gate::Block { .. } => None,
        })?;
        let between = &self.gates[index + 1..];
        let mut again: Vec<Gate> = between.iter().map_while(|gate| gate.before(earlier)).collect();
        let (rest, undone) = (&between[again.len()..], later.inverse());
        again.push(Gate::Wiring(earlier.then(later)));
        for gate in rest {
            again.push(gate.before(&undone)?);
        }
        if !between.is_empty() {
            self.laws.add(Law::SlideRewiring);
        }
        self.laws.add(Law::MergeRewirings);
        self.gates.truncate(index);
        Some(again)
    }

    /// Moves a block back to the last one that shares a wire with it, and tries to join the two.
    fn join_block(
        &mut self,
        offset: usize,
        later: &Term,
        join: &mut Join<'_>,
    ) -> Option<Vec<Gate>> {
        let (mut start, mut laws, mut partner) = (offset, self.laws, None);
        for (index, gate) in self.nearby() {
            let (ours, theirs) = (start..start + later.arity(), gate.wires());
            match gate {
                Gate::Wiring(wiring) => {
                    start = wiring.origin(ours)?;
                    laws.add(Law::SlideRewiring);
                }
                _ if ours.end <= theirs.start || theirs.end <= ours.start => {
                    laws.add(Law::FuseParallel);
                }
                Gate::Block { offset, term } => {
                    partner = (*offset == start).then_some((index, term));
                    break;
                }
            }
        }
        let (index, earlier) = partner?;
        let joined = join(earlier, later, &mut laws)?;
        self.laws = laws;
        let mut again = self.gates.split_off(index);
        match joined {
            Joined::Nothing => _ = again.remove(0),
            Joined::One(term) => again[0] = Gate::new(&term, start),
        }
        Some(again)
    }
}
