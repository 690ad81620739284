//! Reading texts and files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Decision, Diagnostic, Error, Host, Job, Limits, Origin, ProveOptions, Resolver, Term};
use crate::{program, syntax};

/// The library, and the definitions and theorems loaded after it. It is cheap to clone.
#[derive(Clone)]
pub struct Program {
    pub(super) checked: Arc<program::Program>,
    pub(super) host: Host,
}

impl Program {
    /// A program that holds the library, on the default [`Host`].
    pub fn new() -> Program {
        Program::with_host(Host::default())
    }

    /// A program that holds the library, and takes files and time from this host.
    pub fn with_host(host: Host) -> Program {
        Program { checked: Arc::new(syntax::library()), host }
    }

    /// Where it takes files and time from.
    pub fn host(&self) -> &Host {
        &self.host
    }

    /// Reads declarations, whose names hide earlier ones. `name` is what messages call the text,
    /// and if it ends in `.lean` or `.rl`, the text is Lean 3 or Yarel.
    ///
    /// # Errors
    /// With all that is wrong in the text. The program is then unchanged.
    pub fn load_str(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.read(|program, files| syntax::load_text_with(program, files, name, text))
    }

    /// As [`load_str`](Program::load_str), for a text that is still being written: gives its errors,
    /// and keeps each declaration that has none and uses none that has.
    ///
    /// ```
    /// let mut program = rpp::Program::new();
    /// let errors = program.load_what_is_whole("a.rpp", "def a := (Su  def b := a  def c := Pr");
    /// assert_eq!(errors.len(), 1);
    /// assert!(program.term("b").is_err() && program.term("c").is_ok());
    /// ```
    pub fn load_what_is_whole(&mut self, name: &str, text: &str) -> Vec<Diagnostic> {
        let (program, host) = (Arc::make_mut(&mut self.checked), &self.host);
        let errors =
            host.enter(|| syntax::load_what_is_whole(program, &*host.resolver, name, text));
        errors.into_iter().map(|error| Diagnostic::of(&program.sources, error)).collect()
    }

    /// Reads a `.rpp`, `.lean` or `.rl` file, and those that it imports.
    ///
    /// # Errors
    /// As [`load_str`](Program::load_str), or if a file cannot be read.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.load_files(&[path.as_ref().to_path_buf()])
    }

    /// Reads files in turn. Yarel modules among them find each other in any order.
    ///
    /// # Errors
    /// At the first file that fails, as [`load_file`](Program::load_file). Those before it stay.
    pub fn load_files(&mut self, paths: &[PathBuf]) -> Result<(), Error> {
        self.read(|program, files| syntax::load_files(program, files, paths))
    }

    /// What loading has had to say without failing, since this was last called.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        let warnings = std::mem::take(&mut self.edit().warnings).into_iter();
        warnings.map(|warning| Diagnostic::of(&self.checked.sources, warning)).collect()
    }

    /// Reads a term, which may use the program's names.
    ///
    /// ```
    /// let error = rpp::Program::new().term("It sqr").unwrap_err();
    /// assert!(error.to_string().contains("did you mean `sqrt`?"));
    /// ```
    pub fn term(&self, text: &str) -> Result<Term, Error> {
        let mut program = self.clone();
        let term = program.read(|program, _| syntax::parse_term(program, text))?;
        Ok(Term { term, program })
    }

    /// Decides the theorems of the texts and files that were loaded, in their order. Those of the
    /// library and of imports serve only as lemmas.
    ///
    /// ```
    /// use rpp::{Int, Program, Verdict};
    ///
    /// let mut program = Program::new();
    /// program.load_str("claims.rpp", "
    ///     theorem adds_naturals (n : ℕ) (x : ℤ) : ‹inc› [n, x] = [n, x + n]
    ///     theorem adds_integers (n x : ℤ) : ‹inc› [n, x] = [n, x + n]")?;
    ///
    /// let decisions = program.prove();
    /// assert_eq!(decisions[0].verdict(), Verdict::Proved);
    /// let (name, value) = &decisions[1].counterexample().unwrap()[0];
    /// assert!(name == "n" && *value < Int::ZERO);
    /// # Ok::<(), rpp::Error>(())
    /// ```
    pub fn prove(&self) -> Vec<Decision> {
        self.prove_within(Limits::default())
    }

    /// As [`prove`](Program::prove), with limits of your own. The timeout is for all the theorems
    /// together, and one that meets a limit is [`Unknown`](crate::Verdict::Unknown).
    pub fn prove_within(&self, limits: Limits) -> Vec<Decision> {
        self.host.enter(|| {
            let mut prover = self.prover(ProveOptions::default(), &Job::new(&self.host, limits));
            let loaded = self.theorems().filter(|theorem| theorem.origin() == Origin::Loaded);
            loaded.map(|theorem| prover.decide(&theorem).expect("nobody can cancel it")).collect()
        })
    }

    pub(super) fn edit(&mut self) -> &mut program::Program {
        Arc::make_mut(&mut self.checked)
    }

    fn read<T: Send>(
        &mut self,
        read: impl FnOnce(&mut program::Program, &dyn Resolver) -> Result<T, Vec<program::Diagnostic>>
        + Send,
    ) -> Result<T, Error> {
        let (program, host) = (Arc::make_mut(&mut self.checked), &self.host);
        let read = host.enter(|| read(program, &*host.resolver));
        read.map_err(|errors| Error::diagnosed(&program.sources, errors))
    }
}

impl Default for Program {
    fn default() -> Program {
        Program::new()
    }
}
