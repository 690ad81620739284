//! The front door: all that a shell can ask of the library.
//!
//! Nothing here or below prints, or reaches for a file, a clock or a thread that the [`Host`] has
//! not given. The types are opaque or can grow, so that all behind them stays free to change.

mod arguments;
mod certificates;
mod compile;
mod complaint;
mod debugger;
mod decision;
mod declaration;
mod describe;
mod description;
mod diagnostic;
mod draft;
pub mod emulator;
mod error;
mod findings;
mod host;
mod janus;
mod job;
mod lines;
mod list_file;
mod picture;
mod program;
mod prover;
mod rows;
mod runner;
#[cfg(not(target_family = "wasm"))]
mod system;
mod term;
mod trace;
mod unfold;
mod value;
mod workspace;

pub use crate::prove::theory::{Assistant, ProofFile};
pub use certificates::Certificates;
pub use compile::{COptions, CUnit};
pub use complaint::{Compiled, Complaint};
pub use debugger::{Debugger, Move};
pub use decision::{Decision, Verdict};
pub use declaration::{Declaration, DeclarationKind, Origin, Theorem};
pub use describe::ShowOptions;
pub use description::{Definition, Description, Listed, Signature};
pub use diagnostic::{Diagnostic, Place, Severity};
pub use draft::Draft;
use emulator::{Assembly, Streams};
pub use error::{Error, ErrorKind};
pub use host::Host;
pub use janus::Janus;
pub use job::{Job, Limits};
pub use lines::Lines;
pub use picture::{DrawOptions, Labels, PathOptions};
pub use program::Program;
pub use prover::{ProveOptions, Prover};
pub use rows::{Rows, integer};
pub use runner::{Engine, Runner};
#[cfg(not(target_family = "wasm"))]
pub use system::Disk;
pub use term::Term;
pub use trace::{Trace, TraceOptions};
pub use unfold::Parameter;
pub use value::Value;
pub use workspace::Workspace;

pub use crate::draw::Format;
pub use crate::procedure::Sizes;
pub use crate::syntax::Resolver;
pub use crate::term::Int;

/// What lies inside these is no part of the API, and would fill pages.
macro_rules! debug_by_name {
    ($($name:ident $(<$lifetime:lifetime>)?),*) => {$(
        impl std::fmt::Debug for $name $(<$lifetime>)? {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

debug_by_name!(Assembly, Debugger, Host, Janus, Job, Program, Runner);
debug_by_name!(Certificates<'_>, Lines<'_>, Prover<'_>, Rows<'_>, Streams<'_>);
