//! The bodies of a stage, and a run's way through them.

use std::cmp::Ordering;

use crate::term::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// When a body of a stage runs. No two bodies of one stage have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// The body of a name, a `local` or a callee, or the `do` of a `with`.
    Always,
    /// The body of a loop, or the first block of a `from`.
    Rounds,
    /// The body of a `for` whose count is negative.
    Reversed,
    /// The second block of a `from`, which ends every round but the last.
    Between,
    /// The branch of an `If` for a first wire that compares so with 0.
    Sign(Ordering),
    Then,
    Else,
    /// The first block of a `with`, and its inverse.
    Setup,
    Undo,
}

/// One passage through a body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Visit {
    pub control: Control,
    /// Counted from 1. A body that is not a loop's has one round.
    pub round: Int,
    /// How many there are, if the loop is a counted one.
    pub rounds: Option<Int>,
}

impl Control {
    pub fn runs_once(self) -> bool {
        matches!(self, Control::Always | Control::Setup | Control::Undo)
    }

    pub fn starts_round(self) -> bool {
        matches!(self, Control::Rounds | Control::Reversed)
    }

    pub fn is_loop(self) -> bool {
        self.starts_round() || self == Control::Between
    }

    /// As captions name that of a term.
    pub fn keyword(self) -> Option<&'static str> {
        match self {
            Control::Rounds => Some("It"),
            Control::Sign(Ordering::Greater) => Some("If > 0"),
            Control::Sign(Ordering::Equal) => Some("If = 0"),
            Control::Sign(Ordering::Less) => Some("If < 0"),
            _ => None,
        }
    }
}

impl Visit {
    pub fn once(control: Control) -> Visit {
        Visit { control, round: Int::ONE, rounds: None }
    }

    /// The round of a counted loop that a run in this direction meets first.
    pub fn first(control: Control, rounds: Int, direction: Direction) -> Visit {
        let round = if direction == Direction::Forward { Int::ONE } else { rounds.clone() };
        Visit { control, round, rounds: Some(rounds) }
    }

    /// How many rounds of a counted loop lie beyond this one.
    pub fn rounds_left(&self, direction: Direction) -> Option<Int> {
        let rounds = self.rounds.as_ref()?;
        Some(if direction == Direction::Forward { rounds - &self.round } else { &self.round - 1 })
    }

    pub fn next_round(&self, direction: Direction) -> Visit {
        let round = &self.round + if direction == Direction::Forward { 1 } else { -1 };
        Visit { round, ..self.clone() }
    }
}
