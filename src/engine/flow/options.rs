//! What a back end asks of the lowering.

use crate::program::{Command, Procedure};

/// Is asked about a statement of a procedure, perhaps more than once.
pub type Query<'a, T> = &'a dyn Fn(&Procedure, &Command) -> Option<T>;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// Whether a `Print` exits. Otherwise it does nothing.
    pub prints: bool,
    /// Without this every `Resume` is empty, and so keeps no value alive.
    pub resumes: bool,
    /// The variables that stand in for the entry's parameters. No call is then one of the entry.
    pub inputs: Option<&'a [usize]>,
    /// The entry's body is one `from` that has begun, so that its first test is not made on entry.
    pub is_under_way: bool,
    /// A counted loop with more rounds than this exits at its start, as unsupported. So does the
    /// recursion of a `primrec` function in the statement.
    pub most_rounds: Query<'a, i64>,
    /// A key for a plain statement that is to stay whole, as a `Foreign::Statement`.
    pub foreign: Query<'a, usize>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            prints: false,
            resumes: true,
            inputs: None,
            is_under_way: false,
            most_rounds: &|_, _| None,
            foreign: &|_, _| None,
        }
    }
}
