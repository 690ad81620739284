//! A term as C, or as PISA assembly.

use super::arguments::numbers;
use super::{Error, Int, Term, Value};
use crate::algebra;
use crate::program::Diagnostic;
use crate::syntax::print::{self, Style};
use crate::target::{c, pisa};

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
    /// The same for a term that [takes values](Term::takes_values). They come after any `values`.
    pub arguments: Vec<Value>,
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
    /// C11, in which an integer has 64 bits.
    ///
    /// # Errors
    /// If the term is too large or has a word of more than 64 bits, a value does not fit, or C has
    /// another use for the name.
    pub fn to_c(&self, options: &COptions) -> Result<String, Error> {
        let (program, defaults) = (&*self.program.checked, self.c_defaults(options)?);
        let unit = match options.unit {
            CUnit::Header => c::Unit::Header,
            CUnit::Library => c::Unit::Library,
            CUnit::Program => c::Unit::Program(&defaults),
        };
        let is_refused = |name: &&String| !c::is_function_name(program, &self.term, name, unit);
        if let Some(name) = options.name.as_ref().filter(is_refused) {
            return Err(Error::input(format!("a C function cannot be called `{name}`")).help(
                "give --name an identifier that C, its library and the generated code do not use",
            ));
        }
        self.compiled(|title| {
            let name = options.name.clone().unwrap_or_else(|| c::default_name(program, &self.term));
            c::compile(program, &self.term, title, &name, unit)
        })
    }

    /// As they were given, since the driver fills in the missing ones.
    fn c_defaults(&self, options: &COptions) -> Result<Vec<algebra::Value>, Error> {
        let wires = options.values.iter().cloned().map(Value::from);
        let given: Vec<Value> = wires.chain(options.arguments.iter().cloned()).collect();
        let Some(procedure) = self.typed() else {
            words::<i64>(&numbers(given.clone())?)?;
            return Ok(given.into_iter().map(|value| value.0).collect());
        };
        let count = given.len();
        let filled = if count == 0 { given } else { self.filled(given)? };
        let fits = |number: &Int| i64::try_from(number).is_ok();
        let defaults = filled.into_iter().take(count).enumerate().map(|(at, Value(value))| {
            let all_fit = match &value {
                _ if procedure.types[at].width.is_some() => true,
                algebra::Value::Number(number) => fits(number),
                algebra::Value::List(list) => list.cells.iter().all(|cell| fits(&cell)),
            };
            let name = &procedure.variables[at];
            let refusal = || format!("the value of `{name}` does not fit in this target's 64 bits");
            all_fit.then_some(value).ok_or_else(|| Error::input(refusal()))
        });
        defaults.collect()
    }

    /// Pendulum assembly on 32-bit wires: a program for the [`emulator`](crate::emulator) that runs
    /// on these values and prints the result.
    ///
    /// # Errors
    /// If the term is too large, or a value does not fit.
    pub fn to_pisa(&self, values: &[Int]) -> Result<String, Error> {
        self.to_pisa_with(&values.iter().cloned().map(Value::from).collect::<Vec<_>>())
    }

    /// The same, on the [values](Term::filled) of any term.
    ///
    /// # Errors
    /// If the term is too large, a value does not fit, or a word has more than 32 bits.
    pub fn to_pisa_with(&self, values: &[Value]) -> Result<String, Error> {
        let values: Vec<_> = self.filled(values.to_vec())?.into_iter().map(|it| it.0).collect();
        self.compiled(|title| pisa::compile(&self.program.checked, &self.term, title, &values))
    }

    fn compiled<Refusal: Into<Diagnostic> + Send>(
        &self,
        compile: impl FnOnce(&str) -> Result<String, Refusal> + Send,
    ) -> Result<String, Error> {
        let style = Style { ascii: true, expand: false };
        let code = self.enter(|program| {
            compile(&print::abridged_term(program, &self.term, style, LONGEST_TITLE))
        });
        code.map_err(|refusal| {
            Error::diagnosed(&self.program.checked.sources, vec![refusal.into()])
        })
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
