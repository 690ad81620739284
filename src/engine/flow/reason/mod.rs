//! What is known of the numbers at a point of the code: intervals, and linear inequalities.

mod facts;
mod interval;
mod linear;

pub use facts::{Fact, Facts};
pub use interval::Interval;
pub use linear::{Atom, Linear};
