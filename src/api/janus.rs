//! Running the `main` of a Janus program.

use std::path::Path;
use std::sync::Arc;

use super::{Engine, Error, Job, Program, Runner, Term};
use crate::limits::Limit;
use crate::program::JanusMain;
use crate::{procedure, syntax};

/// The `main` of a Janus program, made ready to run.
///
/// ```
/// use rpp::{Engine, Job, Limits, Program};
///
/// let mut program = Program::new();
/// program.load_str("double.ja", "procedure main() int x = 21 int y y += 2 * x")?;
/// let (job, mut lines) = (Job::new(program.host(), Limits::default()), Vec::new());
/// program.janus(Engine::Fast)?.run(&job, &mut |line| {
///     lines.push(line.to_string());
///     true
/// })?;
/// assert_eq!(lines, ["x = 21", "y = 42"]);
/// # Ok::<(), rpp::Error>(())
/// ```
pub struct Janus {
    program: Program,
    main: Arc<JanusMain>,
    runner: Runner,
}

impl Program {
    /// The `main` of the Janus file that was read last.
    ///
    /// # Errors
    /// If there is none, or if it or a procedure that it can reach has an error.
    pub fn janus(&self, engine: Engine) -> Result<Janus, Error> {
        let main = self.checked.janus_main.clone();
        let main = main.ok_or_else(|| Error::input("no Janus file has been read"))?;
        let main = main
            .map_err(|errors| Error::diagnosed(&self.checked.sources, syntax::in_order(errors)))?;
        let runner = Term { term: main.term.clone(), program: self.clone() }.runner(engine);
        Ok(Janus { program: self.clone(), main, runner })
    }
}

impl Janus {
    /// Whether a file of this name is read as Janus: `.ja`, `.janus` or `.j`.
    pub fn reads(path: impl AsRef<Path>) -> bool {
        syntax::Dialect::of(path.as_ref()) == syntax::Dialect::Janus
    }

    /// Runs it. `print` is given each line that Jana would print, and says whether to go on.
    ///
    /// # Errors
    /// If the job or `print` ends it, or the program fails.
    pub fn run(
        &mut self,
        job: &Job,
        print: &mut (dyn FnMut(&str) -> bool + Send),
    ) -> Result<(), Error> {
        let (procedures, main) = (&self.program.checked.procedures, &*self.main);
        self.runner.within(job, |engine, meter| {
            let (mut values, mut line) =
                (procedure::first_values(procedures, main, meter)?, String::new());
            engine.run_printing(&mut values, meter, &mut |pieces, procedure, values| {
                line.clear();
                procedure::write_line(&mut line, pieces, procedure, values);
                if print(&line) { Ok(()) } else { Err(Limit::Interrupt) }
            })
        })
    }

    /// As [`Runner::stats`].
    pub fn stats(&mut self) -> Vec<String> {
        self.runner.stats()
    }
}
