//! What a front end produces: checked definitions and theorems, with their places in the source.

mod broken;
mod command;
mod contract;
mod diagnostic;
mod function;
mod janus;
pub mod lean;
mod plain;
mod procedure;
mod render;
mod scheme;
mod scope;
mod theorem;
mod types;

use std::path::PathBuf;
use std::sync::Arc;

pub use broken::Broken;
pub use command::{
    Action, Callee, Command, Hints, Operand, Operation, Piece, Target, Test, not_plain,
};
pub use diagnostic::{Diagnostic, Severity, abridged, counted};
pub use function::{
    Combinator, Encoding, Encodings, FunctionDefinition, Primrec, Primrecs, Role, Written,
};
pub use janus::JanusMain;
pub use plain::Plainness;
pub use procedure::{Called, CheckedProcedure, Contract, Procedure, Procedures};
use rustc_hash::FxHashSet;
pub use scheme::{Constructor, Scheme, Template, TermBuilder, TooLarge};
pub use scope::{Definition, Meaning, Namespace, Scope};
pub use theorem::{Claim, Exec, Hint, Item, Origin, Run, Sort, Statement, Theorem, Variable};
pub use types::{Shape, Type};

use crate::source::{FileId, SharedList, SharedMap, Sources};
use crate::term::Name;

/// The library, and whatever was loaded after it.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sources: Sources,
    /// In the order of declaration, the library's first. A proof may use only earlier ones.
    pub theorems: Theorems,
    /// What names mean now. While a file is read, this is that file's scope.
    pub scope: Scope,
    /// The library's names, whatever hides them in `scope`.
    pub library: Arc<Scope>,
    pub procedures: Procedures,
    pub primrecs: Primrecs,
    /// The files read so far, by canonical path, so that each is read once.
    pub files: SharedMap<PathBuf, Arc<Module>>,
    /// Of the Janus file that was read last, or the errors that a run of it would meet.
    pub janus_main: Option<Result<Arc<JanusMain>, Vec<Diagnostic>>>,
    /// What loading has to say without failing. Whoever shows them takes them.
    pub warnings: Vec<Diagnostic>,
}

pub type Theorems = SharedList<Arc<Theorem>>;

/// A file that has been read.
#[derive(Debug)]
pub struct Module {
    pub file: FileId,
    /// Its own names, and those of its imports.
    pub exports: Scope,
    /// Those whose declarations have failed. A use of one is no new error.
    pub spoilt: FxHashSet<(Namespace, String)>,
    /// Whether an import could not be read, so that any name may be missing for that reason.
    pub lacks_import: bool,
    pub lean: lean::Environment,
}

impl Program {
    /// The declaration that a name on a term came from, if it is in scope or in the library.
    pub fn definition(&self, name: &Name) -> Option<&Arc<Definition>> {
        let known = [&self.scope, &self.library].map(|scope| scope.terms.get(&name.text));
        known.into_iter().flatten().find(|definition| definition.declared == name.declared)
    }
}
