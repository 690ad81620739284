//! Numbers as people write them: alone, and as the rows of a table.

use std::io::Read;

use super::{Error, Int, Lines, Term, Value, arguments};
use crate::syntax::table::Table;
use crate::syntax::{row, text};

/// A decimal integer with an optional sign.
///
/// # Errors
/// With the reason why the text is not one, or could be misread, as `1,000` could.
pub fn integer(text: &str) -> Result<Int, Error> {
    row::integer(text).map_err(Error::input)
}

/// The rows of a table as inputs of a term, by the rules of `rpp run --batch`.
pub struct Rows<'a> {
    term: &'a Term,
    lines: Lines<'a>,
    table: Table<'a>,
}

impl Term {
    /// Reads rows of values for it. A header may name a procedure's parameters in any order.
    pub fn rows<'a>(&'a self, input: impl Read + 'a) -> Result<Rows<'a>, Error> {
        let parameters = self.parameters();
        let has_ancillae = move || {
            self.takes_values() || parameters.is_some_and(|names| names.len() < self.arity())
        };
        let mut table = Table::new(parameters.unwrap_or_default(), has_ancillae);
        let types = self.typed().map_or(&[][..], |typed| &typed.types[..typed.parameters]);
        table.lists = types.iter().any(|ty| ty.dimensions() > 0).then(|| types[0].dimensions());
        Ok(Rows { term: self, lines: Lines::new(input)?, table })
    }
}

impl Rows<'_> {
    /// The next row. `before_waiting` is called whenever more input must be awaited, so that a
    /// program at the other end of two pipes can get each answer before its next question.
    pub fn next<E: From<Error>>(
        &mut self,
        before_waiting: impl FnMut() -> Result<(), E>,
    ) -> Result<Option<Vec<Int>>, E> {
        self.read(before_waiting, |_, cell| row::integer(cell))
    }

    /// The same, for any term: a list in brackets is one field, and the row is
    /// [filled](Term::filled).
    pub fn next_values<E: From<Error>>(
        &mut self,
        before_waiting: impl FnMut() -> Result<(), E>,
    ) -> Result<Option<Vec<Value>>, E> {
        let Some(procedure) = self.term.typed() else {
            let row = self.next(before_waiting)?;
            return Ok(row.map(|row| row.into_iter().map(Value::from).collect()));
        };
        let term = self.term;
        let cell = |position, text: &str| {
            let cause = |error: Error| error.diagnostics()[0].message().to_owned();
            term.argument(position, text).map(Some).map_err(cause)
        };
        let Some(row) = self.read(before_waiting, cell)? else { return Ok(None) };
        Ok(Some(arguments::fill(procedure, row).map_err(|error| self.blame(error))?))
    }

    fn read<T: Clone + Default, E: From<Error>>(
        &mut self,
        mut before_waiting: impl FnMut() -> Result<(), E>,
        cell: impl Fn(usize, &str) -> Result<T, String>,
    ) -> Result<Option<Vec<T>>, E> {
        while let Some(bytes) = self.lines.next_bytes(&mut before_waiting)? {
            let line = text::decode(bytes)
                .map_err(|error| Error::input(error.cause).at_line(self.table.line + 1))?;
            if let Some(values) = self.table.read(&line, &cell).map_err(Error::of_table)? {
                return Ok(Some(values));
            }
        }
        self.table.finish().map_err(Error::of_table)?;
        Ok(None)
    }

    /// The error of a run, with the line of the row that was read last.
    pub fn blame(&self, error: Error) -> Error {
        error.at_line(self.table.line)
    }
}
