//! A term as C, or as PISA assembly.

use super::{Error, ErrorKind, Int, Term};
use crate::syntax::print::{self, Style};
use crate::target::{TooLarge, c, pisa};

/// The most characters of the term that the first comment of a compiled file shows.
const LONGEST_TITLE: usize = 72;

/// How [`Term::to_c`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct COptions {
    /// What the file holds.
    pub unit: CUnit,
    /// The functions are `NAME` and `NAME_inverse`. The default is `rpp_` and the term's name.
    pub name: Option<String>,
    /// The wires that a [`CUnit::Program`] runs on when it is given none.
    pub values: Vec<Int>,
}

/// What a C file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CUnit {
    /// The declarations alone.
    Header,
    /// The function and its inverse.
    #[default]
    Library,
    /// Those, and a `main` that reads and prints wires as `rpp run` does.
    Program,
}

impl Term {
    /// C11 on 64-bit wires.
    ///
    /// # Errors
    /// If the term is too large, a value does not fit, or C has another use for the name.
    pub fn to_c(&self, options: &COptions) -> Result<String, Error> {
        let with_driver = !matches!(options.unit, CUnit::Header | CUnit::Library);
        if let Some(name) =
            options.name.as_ref().filter(|name| !c::is_function_name(name, with_driver))
        {
            return Err(Error::input(format!("a C function cannot be called `{name}`")).help(
                "give --name an identifier that C, its library and the generated code do not use",
            ));
        }
        let (program, defaults) = (&*self.program.checked, words(&options.values)?);
        let unit = match options.unit {
            CUnit::Header => c::Unit::Header,
            CUnit::Library => c::Unit::Library,
            CUnit::Program => c::Unit::Program(&defaults),
        };
        self.compiled(|title| {
            let name = options.name.clone().unwrap_or_else(|| c::default_name(program, &self.term));
            c::compile(program, &self.term, title, &name, unit)
        })
    }

    /// Pendulum assembly on 32-bit wires: a program for the [`emulator`](crate::emulator) that runs
    /// on these values and prints the result.
    ///
    /// # Errors
    /// If the term is too large, or a value does not fit.
    pub fn to_pisa(&self, values: &[Int]) -> Result<String, Error> {
        let inputs = words(values)?;
        self.compiled(|title| pisa::compile(&self.program.checked, &self.term, title, &inputs))
    }

    fn compiled(
        &self,
        compile: impl FnOnce(&str) -> Result<String, TooLarge> + Send,
    ) -> Result<String, Error> {
        let style = Style { ascii: true, expand: false };
        let code = self.enter(|program| {
            compile(&print::abridged_term(program, &self.term, style, LONGEST_TITLE))
        });
        code.map_err(|limit| Error::new(ErrorKind::Limit, limit.to_string()))
    }
}

/// The values as the target's words.
fn words<Word: for<'a> TryFrom<&'a Int>>(values: &[Int]) -> Result<Vec<Word>, Error> {
    let word = |(wire, value)| {
        Word::try_from(value).map_err(|_| {
            let bits = 8 * size_of::<Word>();
            Error::input(format!(
                "the value of wire {wire} does not fit in this target's {bits} bits"
            ))
        })
    };
    values.iter().enumerate().map(word).collect()
}
