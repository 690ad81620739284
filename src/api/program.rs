use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Decision, Error, Limits, Term};
use crate::limits::with_deep_stack;
use crate::program::{self, Diagnostic, Origin};
use crate::prove::{Options, Prover};
use crate::syntax;

/// The library, and the definitions and theorems loaded after it.
#[derive(Clone)]
pub struct Program(program::Program);

impl Program {
    /// A program that holds the library.
    pub fn new() -> Program {
        Program(syntax::library())
    }

    /// Reads declarations, whose names hide earlier ones. `name` is what messages call the text,
    /// and if it ends in `.lean` or `.rl`, the text is Lean 3 or Yarel.
    ///
    /// # Errors
    /// With all that is wrong in the text. The program is then unchanged.
    pub fn load_str(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.read(|program| syntax::load_text(program, name, text))
    }

    /// Reads a `.rpp`, `.lean` or `.rl` file, and those that it imports.
    ///
    /// # Errors
    /// As [`load_str`](Program::load_str), or if a file cannot be read.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        self.read(|program| syntax::load_files(program, &syntax::Disk, &[path.into()]))
    }

    /// Reads a term, which may use the program's names.
    ///
    /// ```
    /// let error = rpp::Program::new().term("It sqr").unwrap_err();
    /// assert!(error.to_string().contains("did you mean `sqrt`?"));
    /// ```
    pub fn term(&self, text: &str) -> Result<Term, Error> {
        let mut copy = self.clone();
        let term = copy.read(|program| syntax::parse_term(program, text))?;
        Ok(Term { term, program: Arc::new(copy.0) })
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
        with_deep_stack(|| {
            let (prover, meter) = (Prover::new(&self.0, Options::default()), limits.meter());
            let theorems = self.0.theorems.iter().enumerate();
            theorems
                .filter(|(_, theorem)| theorem.origin == Origin::File)
                .map(|(index, theorem)| {
                    Decision::new(&self.0, theorem, prover.decide(index, &meter))
                })
                .collect()
        })
    }

    fn read<T: Send>(
        &mut self,
        read: impl FnOnce(&mut program::Program) -> Result<T, Vec<Diagnostic>> + Send,
    ) -> Result<T, Error> {
        let read = with_deep_stack(|| read(&mut self.0));
        read.map_err(|errors| Error::diagnosed(&self.0.sources, &errors))
    }
}

impl Default for Program {
    fn default() -> Program {
        Program::new()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Program").finish_non_exhaustive()
    }
}
