//! The rows of `--batch`, read as they arrive.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::failure::{Failure, Outcome};
use crate::limits::MAX_FILE_BYTES;
use crate::syntax::row::{self, Row};
use crate::syntax::text;
use crate::term::Int;

pub struct Rows<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    /// The number of the line that was read last.
    pub line: usize,
    after_carriage_return: bool,
    /// A line of words, and its number, while no row has followed it.
    header: Option<(String, usize)>,
    started: bool,
}

impl<'a> Rows<'a> {
    pub fn new(input: impl Read + 'a) -> Outcome<Rows<'a>> {
        let buffered = |input: Box<dyn Read + 'a>| BufReader::with_capacity(1 << 16, input);
        let mut input = buffered(Box::new(input));
        if text::wide_encoding(input.fill_buf().map_err(unreadable)?).is_some() {
            let mut bytes = Vec::new();
            input.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
            check_size("input in UTF-16", bytes.len())?;
            let decoded = text::decode(&bytes).map_err(|error| at_line(error.line, error.cause))?;
            input = buffered(Box::new(Cursor::new(decoded)));
        }
        let (bytes, header) = (Vec::new(), None);
        Ok(Rows { input, bytes, line: 0, after_carriage_return: false, header, started: false })
    }

    /// The next row of numbers. `before_waiting` is called whenever more input must be awaited,
    /// so that a program at the other end of both pipes gets each answer before its next question.
    pub fn next(
        &mut self,
        mut before_waiting: impl FnMut() -> io::Result<()>,
    ) -> Outcome<Option<Vec<Int>>> {
        while self.read_line(&mut before_waiting)? {
            self.line += 1;
            let line =
                text::decode(&self.bytes).map_err(|error| at_line(self.line, error.cause))?;
            match row::row(&line).map_err(|cause| at_line(self.line, &cause))? {
                Row::Blank => {}
                Row::Words if self.started => return Err(not_a_row(&line, self.line)),
                Row::Words => self.header = Some((line, self.line)),
                Row::Numbers(values) => {
                    (self.started, self.header) = (true, None);
                    return Ok(Some(values));
                }
            }
        }
        self.header.take().map_or(Ok(None), |(words, line)| Err(not_a_row(&words, line)))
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

fn not_a_row(words: &str, line: usize) -> Failure {
    let cause = row::integer(words).err().unwrap_or_default();
    at_line(line, &cause).help("words may stand only in a header, above rows of numbers")
}

fn at_line(line: usize, cause: &str) -> Failure {
    Failure::bad_input(format!("line {line} of the input: {cause}"))
}

fn unreadable(error: io::Error) -> Failure {
    Failure::bad_input(format!("cannot read the input: {error}"))
}
