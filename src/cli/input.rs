//! What most commands take: `-f` files, a term and integers.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::{Args, ValueHint};

use super::failure::{Failure, Outcome};
use super::output;
use crate::program::{Program, counted};
use crate::syntax;
use crate::term::{Int, Term};
use crate::trace;

pub const STANDARD_INPUT: &str = "/dev/stdin";

/// The files that this process has read, which no output may replace.
pub fn files_read() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static READ: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    READ.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Args, Default)]
pub struct Files {
    /// Bring the names of a .rpp, .lean or .rl file into scope; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub paths: Vec<PathBuf>,
}

/// `TERM [INT]…`
#[derive(Args, Default)]
pub struct Call {
    /// Any term, such as sqrt or 'It (Su ;; inc)'
    pub term: String,
    /// The wires; missing ones start at 0
    #[arg(value_name = "INT", allow_negative_numbers = true)]
    pub values: Vec<String>,
}

impl Files {
    /// The library, and then these files.
    pub fn load(&self) -> Outcome<Program> {
        let mut program = syntax::library();
        load(&mut program, &self.paths)?;
        Ok(program)
    }
}

impl Call {
    /// The term, and the values as they were given.
    pub fn read(&self, program: &mut Program) -> Outcome<(Term, Vec<Int>)> {
        let (term, values) = (term(program, &self.term)?, integers(&self.values)?);
        warn_of_ancillae(&term, &values);
        Ok((term, values))
    }
}

/// Warns if a value other than 0 falls on a procedure's ancilla, and says whether it did.
pub fn warn_of_ancillae(term: &Term, values: &[Int]) -> bool {
    let Some(parameters) = trace::parameters(term) else { return false };
    let mut ancillae = values.iter().take(term.arity()).skip(parameters.len());
    let is_dirty = ancillae.any(|value| !value.is_zero());
    if is_dirty {
        output::remark(format_args!(
            "warning: this procedure has {}, and further values go to ancillae that it needs at 0",
            counted(parameters.len(), "parameter")
        ));
    }
    is_dirty
}

/// Loads more files, and shows their warnings.
pub fn load(program: &mut Program, paths: &[PathBuf]) -> Outcome {
    let loaded = syntax::load_files(program, &syntax::Disk, paths);
    show_warnings(program);
    loaded.map_err(|errors| Failure::diagnosed(&program.sources, errors))
}

pub fn show_warnings(program: &mut Program) {
    files_read().extend(program.files.keys().cloned());
    let warnings = std::mem::take(&mut program.warnings);
    output::diagnostics(&program.sources, &warnings);
}

pub fn term(program: &mut Program, text: &str) -> Outcome<Term> {
    syntax::parse_term(program, text).map_err(|errors| {
        if [".rpp", ".lean", ".rl"].iter().any(|extension| text.ends_with(extension)) {
            return Failure::bad_input(format!("`{text}` is a file, and a term belongs here"))
                .help(format!("write `-f {text}` and then the name of one of its terms"));
        }
        Failure::diagnosed(&program.sources, errors)
    })
}

pub fn integers(texts: &[impl AsRef<str>]) -> Outcome<Vec<Int>> {
    let integer = |text: &str| {
        syntax::row::integer(text).map_err(|cause| {
            let is_term =
                text.starts_with([';', '‖', '|', '(']) || text.starts_with(char::is_uppercase);
            Failure::bad_input(cause).help(if is_term {
                "a term with spaces needs quotes, as in 'It Su'"
            } else {
                "give each wire as an argument of its own, in decimal digits"
            })
        })
    };
    texts.iter().map(|text| integer(text.as_ref())).collect()
}

/// The values, with zeros for the term's other wires.
pub fn wires(term: &Term, mut values: Vec<Int>) -> Vec<Int> {
    values.resize(values.len().max(term.arity()), Int::ZERO);
    values
}
