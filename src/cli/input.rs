//! What most commands take: `-f` files, a term and its values.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::{Args, ValueHint};

use super::failure::{Failure, Outcome};
use super::{destination, memory, output};
use crate::api::{self, Disk, Error, Host, Int, Janus, Job, Program, Resolver, Term, Value};

/// The operating system, with a record of the files that are read.
pub fn host() -> &'static Host {
    static HOST: LazyLock<Host> =
        LazyLock::new(|| Host::default().with_files(Recorded).with_memory_gauge(memory::in_use));
    &HOST
}

/// Standard input, which then counts among the files that were read.
pub fn standard_input() -> Outcome<io::Stdin> {
    destination::protect(Path::new("/dev/stdin"));
    destination::check_standard_output().map(|()| io::stdin())
}

struct Recorded;

impl Resolver for Recorded {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Disk.read(path).inspect(|_| destination::protect(path))
    }

    fn is_file(&self, path: &Path) -> bool {
        Disk.is_file(path)
    }

    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = (PathBuf, bool)> + '_> {
        Disk.entries(folder)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        Disk.canonical(path)
    }
}

#[derive(Args, Default)]
pub struct Files {
    /// Bring the names of a .rpp, .ja, .lean or .rl file into scope; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub paths: Vec<PathBuf>,
}

/// `TERM [VALUE]…`
#[derive(Args, Default)]
pub struct Call {
    /// Any term, such as sqrt or 'It (Su ;; inc)'
    pub term: String,
    /// The wires, or a procedure's arguments: 5, [3,1,2] or @FILE; missing ones start at 0
    #[arg(value_name = "VALUE", allow_negative_numbers = true)]
    pub values: Vec<String>,
}

impl Files {
    /// The library, and then these files, whose warnings are shown.
    pub fn load(&self) -> Outcome<Program> {
        let program = self.load_to_extend()?;
        destination::check_standard_output().map(|()| program)
    }

    /// The same, for a command that prints source, which may be appended to one of them.
    pub fn load_to_extend(&self) -> Outcome<Program> {
        let mut program = Program::with_host(host().clone());
        let loaded = program.load_files(&self.paths);
        output::diagnostics(&program.take_warnings());
        loaded?;
        Ok(program)
    }
}

impl Call {
    /// The term or its inverse, and the values as they were given: they are not filled.
    pub fn read_values(
        &self,
        program: &Program,
        inverse: bool,
        job: &Job,
    ) -> Outcome<(Term, Vec<Value>)> {
        let term = self.term(program, inverse)?;
        if !term.takes_values() {
            let wires = self.wires(&term)?;
            return Ok((term, wires.into_iter().map(Value::from).collect()));
        }
        let value = |(position, text): (usize, &String)| match text.strip_prefix('@') {
            Some(path) => from_file(&term, position, path, job),
            None => Ok(term.argument(position, text)?),
        };
        let values = self.values.iter().enumerate().map(value).collect::<Outcome<_>>()?;
        Ok((term, values))
    }

    fn term(&self, program: &Program, inverse: bool) -> Outcome<Term> {
        let term = program.term(&self.term).map_err(|error| not_a_term(&self.term, error))?;
        Ok(if inverse { term.inverse() } else { term })
    }

    fn wires(&self, term: &Term) -> Outcome<Vec<Int>> {
        let wires = self.values.iter().map(|text| integer(text)).collect::<Outcome<Vec<_>>>()?;
        output::diagnostics(term.warning_for(&wires).as_slice());
        Ok(wires)
    }
}

/// `@-` is standard input.
fn from_file(term: &Term, position: usize, path: &str, job: &Job) -> Outcome<Value> {
    if path == "-" {
        return Ok(term.argument_from(position, standard_input()?, job)?);
    }
    let file = File::open(path)
        .map_err(|error| Failure::bad_input(format!("cannot read `{path}`: {error}")))?;
    destination::protect(Path::new(path));
    destination::check_standard_output()?;
    Ok(term.argument_from(position, file, job).map_err(|error| error.within(path))?)
}

/// The failure to read a term, with a better message if it is the name of a file.
pub fn not_a_term(text: &str, error: Error) -> Failure {
    if [".rpp", ".lean", ".rl"].iter().any(|extension| text.ends_with(extension))
        || Janus::reads(text)
    {
        return Failure::bad_input(format!("`{text}` is a file, and a term belongs here"))
            .help(format!("write `-f {text}` and then the name of one of its terms"));
    }
    error.into()
}

fn integer(text: &str) -> Outcome<Int> {
    api::integer(text).map_err(|error| {
        let is_term =
            text.starts_with([';', '‖', '|', '(']) || text.starts_with(char::is_uppercase);
        Failure::from(error).help(if is_term {
            "a term with spaces needs quotes, as in 'It Su'"
        } else if text.starts_with(['[', '@']) {
            "only an array or a stack of a procedure takes a list; give each wire on its own"
        } else {
            "give each wire as an argument of its own, in decimal digits"
        })
    })
}
