//! Verification conditions: from a contract or a theorem about procedures to a [`Goal`] that
//! implies it. `theories/Conditions/` is the same in Coq, proved sound against `exec`, and the two
//! must take variables and add items in the same order.
//!
//! A procedure is run on variables of the logic. Each statement takes fresh ones and assumes what
//! defines them, and each promise is an assertion. Loops and calls take a note, which is not trusted.

mod calls;
mod changes;
mod contract;
mod entry;
mod facts;
mod generator;
mod loops;
mod notes;
mod places;
mod promises;
mod script;
mod state;
mod statements;
#[cfg(test)]
mod tests;

pub use contract::Contract;
pub use entry::{Conditions, of_contract, of_script};
pub use facts::{Duty, Reason, Refusal};
pub use notes::{Annotator, CallSite, Counter, LoopSite, Note, Replay};
pub use script::{Script, Step};
pub use state::State;
