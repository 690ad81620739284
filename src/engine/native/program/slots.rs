//! The words through which the code and its host talk. The first is `jit`'s own.

/// How the code ended: one of the two below, or else the number of an exit's layout.
pub const ENDING: usize = 1;
pub const FINISHED: i64 = -1;
pub const STOPPED: i64 = -2;

/// The statements that may still run before the next poll.
pub const FUEL: usize = 2;

/// The address after the last frame of an unfinished call, and the last at which one may begin.
pub const FRAMES_TOP: usize = 3;
pub const FRAMES_END: usize = 4;

/// The address of the table of lists, and how many of its bytes are in use.
pub const TABLE: usize = 5;
pub const TABLE_TOP: usize = 6;

/// The number of a request. The host puts 1 in its place if it has done it, and otherwise 0.
pub const REQUEST: usize = 7;

/// From here on: arguments and results, those of a request, or what an exit keeps.
pub const DATA: usize = 8;

/// A list is known by the offset in bytes of its entry in the table, which has these words.
pub const ENTRY_WORDS: usize = 3;
pub const ADDRESS: usize = 0;
pub const CAPACITY: usize = 1;
/// Which of the host's buffers it is.
pub const BUFFER: usize = 2;

/// What the code asks of its host.
#[derive(Clone, PartialEq)]
pub enum Request {
    Poll,
    /// More room for frames.
    Deepen,
    /// A list of as many words of this width as the argument says, in the next entry of the table.
    Array(Option<usize>),
    Stack,
    /// Room for one more cell. The arguments are the stack and its length.
    Reserve,
    /// A run of the term, on so many arguments.
    Term(crate::term::Term, usize),
}
