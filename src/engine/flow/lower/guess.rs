//! Guesses, in a trial of a loop's body, at what holds in nearly all of its rounds. The trial's code
//! is thrown away: the loop is split so that the guesses are true of one part.

use super::context::Lowering;
use super::state::Num;
use crate::engine::flow::reason::{Interval, Linear};

const MAX_GUESSES: usize = 48;

impl Linear {
    /// Whether it is computed with no overflow when its atoms are [small](SMALL).
    pub fn is_modest(&self) -> bool {
        self.constant.abs() <= 1 << 61 && self.terms().iter().all(|term| term.1.abs() <= 1 << 16)
    }
}

/// What an index, a length or a count is as a rule.
pub const SMALL: Interval = Interval::within(42);

impl Lowering<'_, '_> {
    /// Whether a sum depends on the round only through the counter.
    fn is_guessable(&self, sum: &Linear) -> bool {
        self.guesses.as_ref().is_some_and(|guesses| {
            let (counter, first) = (guesses.counter, guesses.counter.var());
            guesses.wanted.len() < MAX_GUESSES
                && sum.is_modest()
                && sum
                    .atoms()
                    .all(|atom| atom == counter || self.code.is_invariant(atom.var(), first))
        })
    }

    /// Takes a sum to be at least 0, if that can be seen to before the loop.
    pub fn guess(&mut self, sum: Linear) {
        let (facts, sum) = (&self.code.facts, sum.reduced());
        if self.is_guessable(&sum) && !facts.proves(&sum) && !facts.proves(&sum.opposite()) {
            self.code.facts.assume(sum);
            if let Some(guesses) = &mut self.guesses
                && !guesses.wanted.contains(&sum)
            {
                guesses.wanted.push(sum);
            }
        }
    }

    /// Guesses it only if it is sure to hold away from the ends of the loop.
    pub fn guess_inside(&mut self, sum: Linear) -> bool {
        let Some(guesses) = self.guesses.as_ref().filter(|_| self.is_guessable(&sum)) else {
            return false;
        };
        let facts = &mut self.code.facts;
        let mark = facts.mark();
        guesses.interior.iter().for_each(|&fact| facts.assume(fact));
        let holds = sum.factor(guesses.counter) != 0 && facts.proves(&sum);
        facts.forget(mark);
        if holds {
            self.guess(sum);
        }
        holds && self.code.facts.proves(&sum)
    }

    /// Takes the atoms of some numbers to lie in a range, if all of them can be guessed.
    pub fn guess_within(&mut self, numbers: &[Num], range: Interval) {
        if numbers.iter().all(|number| self.is_guessable(&number.form)) {
            for atom in numbers.iter().flat_map(|number| number.form.atoms()) {
                self.guess(Linear::from(atom).offset(-range.low));
                self.guess(Linear::from(atom).negated().offset(range.high));
            }
        }
    }
}
