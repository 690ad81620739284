//! The rows of `--batch`, read as they arrive.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::failure::{Failure, Outcome};
use crate::limits::MAX_FILE_BYTES;
use crate::syntax::table::{Fault, Table};
use crate::syntax::text;
use crate::term::Int;

pub struct Rows<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    table: Table<'a>,
    after_carriage_return: bool,
}

impl<'a> Rows<'a> {
    pub fn new(input: impl Read + 'a, table: Table<'a>) -> Outcome<Rows<'a>> {
        let buffered = |input: Box<dyn Read + 'a>| BufReader::with_capacity(1 << 16, input);
        let mut input = buffered(Box::new(input));
        if text::wide_encoding(input.fill_buf().map_err(unreadable)?).is_some() {
            let mut bytes = Vec::new();
            input.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
            check_size("input in UTF-16", bytes.len())?;
            let decoded = text::decode(&bytes).map_err(|error| at_line(error.line, error.cause))?;
            input = buffered(Box::new(Cursor::new(decoded)));
        }
        Ok(Rows { input, bytes: Vec::new(), table, after_carriage_return: false })
    }

    /// The number of the line that was read last.
    pub fn line(&self) -> usize {
        self.table.line
    }

    /// The next row of numbers. `before_waiting` is called whenever more input must be awaited,
    /// so that a program at the other end of both pipes gets each answer before its next question.
    pub fn next(
        &mut self,
        mut before_waiting: impl FnMut() -> io::Result<()>,
    ) -> Outcome<Option<Vec<Int>>> {
        while self.read_line(&mut before_waiting)? {
            let line =
                text::decode(&self.bytes).map_err(|error| at_line(self.line() + 1, error.cause))?;
            if let Some(values) = self.table.read(&line)? {
                return Ok(Some(values));
            }
        }
        self.table.finish()?;
        Ok(None)
    }

    /// Reads up to LF, CRLF or CR. It is false at the end of the input.
    fn read_line(&mut self, before_waiting: &mut impl FnMut() -> io::Result<()>) -> Outcome<bool> {
        self.bytes.clear();
        loop {
            if self.input.buffer().is_empty() {
                before_waiting()?;
            }
            let ahead = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                ahead => ahead.map_err(unreadable)?,
            };
            if ahead.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            if std::mem::take(&mut self.after_carriage_return) && ahead[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = ahead.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(ahead.len());
            self.bytes.extend_from_slice(&ahead[..length]);
            self.after_carriage_return = ahead.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            check_size("a row", self.bytes.len())?;
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

fn check_size(what: &str, bytes: usize) -> Outcome {
    if bytes > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(Failure::limit(format!("{what} is past the size limit of {limit} MiB")));
    }
    Ok(())
}

impl From<Fault> for Failure {
    fn from(Fault { line, cause, help }: Fault) -> Failure {
        help.into_iter().fold(at_line(line, &cause), Failure::help)
    }
}

fn at_line(line: usize, cause: &str) -> Failure {
    Failure::bad_input(format!("line {line} of the input: {cause}"))
}

fn unreadable(error: io::Error) -> Failure {
    Failure::bad_input(format!("cannot read the input: {error}"))
}
