//! `⌊i₀,…,iₖ⌉`: those wires come to the front, and the others keep their order.

use rustc_hash::FxHashSet;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewiring {
    front: Vec<usize>,
    arity: usize,
}

impl Rewiring {
    /// Fails with the first wire that is listed twice.
    pub fn new(front: Vec<usize>) -> Result<Rewiring, usize> {
        let mut seen = FxHashSet::default();
        if let Some(&repeated) = front.iter().find(|&&wire| !seen.insert(wire)) {
            return Err(repeated);
        }
        let arity = front.iter().max().map_or(0, |last| last.saturating_add(1));
        Ok(Rewiring { front, arity })
    }

    pub fn front(&self) -> &[usize] {
        &self.front
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    /// Moves the wires. A rewiring stands for a series of `Sw` on neighbouring wires, so on a list
    /// that is too short, the swaps that reach past its end do nothing.
    pub fn apply<T>(&self, wires: &mut [T], inverted: bool) {
        let count = self.front.len();
        for turn in 0..count {
            let target = if inverted { count - 1 - turn } else { turn };
            let wire = self.front[target];
            let overtaken_by = self.front[..target].iter().filter(|&&moved| moved > wire).count();
            let end = wires.len().min(wire + overtaken_by + 1);
            match wires.get_mut(target..end) {
                None | Some([]) => {}
                Some(stretch) if inverted => stretch.rotate_left(1),
                Some(stretch) => stretch.rotate_right(1),
            }
        }
    }
}
