//! Statements and proofs as the data of the theories' checkers. Both theories have the same types,
//! constructor for constructor.

mod agreement;
mod blocks;
mod claims;
mod goals;
mod graph;
mod logic;
mod proofs;
mod sources;
mod steps;
mod tree;

pub use agreement::{Agrees, Cited};
pub use claims::Data;
pub use goals::{Claimed, Goal, Goals};
#[cfg(test)]
pub use logic::Logic;
pub use proofs::{Agreement, Lemma, Replay, Valid};
pub use tree::Tree;
