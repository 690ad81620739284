//! The lines of a stream, read as they arrive.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::{Error, ErrorKind};
use crate::limits::MAX_FILE_BYTES;
use crate::syntax::text;

/// The lines of a stream in any encoding that a file may have, which end in LF, CRLF or CR.
pub struct Lines<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    after_carriage_return: bool,
    /// The last piece did not end its line.
    is_cut: bool,
}

impl<'a> Lines<'a> {
    /// Waits for the first bytes, which tell the encoding. UTF-16 and UTF-32 are read to their end.
    pub fn new(input: impl Read + 'a) -> Result<Lines<'a>, Error> {
        let buffered = |input: Box<dyn Read + 'a>| BufReader::with_capacity(1 << 16, input);
        let mut input = buffered(Box::new(input));
        if text::wide_encoding(ahead(&mut input)?).is_some() {
            let mut bytes = Vec::new();
            input.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
            check_size("input in UTF-16", bytes.len())?;
            let decoded = text::decode(&bytes);
            let decoded = decoded.map_err(|error| Error::input(error.cause).at_line(error.line))?;
            input = buffered(Box::new(Cursor::new(decoded)));
        }
        Ok(Lines { input, bytes: Vec::new(), after_carriage_return: false, is_cut: false })
    }

    /// Reads up to a line end. `before_waiting` is called whenever more input must be awaited.
    pub(super) fn next_bytes<E: From<Error>>(
        &mut self,
        before_waiting: &mut impl FnMut() -> Result<(), E>,
    ) -> Result<Option<&[u8]>, E> {
        Ok(self.next_piece(usize::MAX, before_waiting)?.map(|(bytes, _)| bytes))
    }

    /// The same, but a line past this length is cut after a separator. It says if the line ended.
    pub(super) fn next_piece<E: From<Error>>(
        &mut self,
        longest: usize,
        before_waiting: &mut impl FnMut() -> Result<(), E>,
    ) -> Result<Option<(&[u8], bool)>, E> {
        self.bytes.clear();
        let was_cut = std::mem::take(&mut self.is_cut);
        loop {
            if self.input.buffer().is_empty() {
                before_waiting()?;
            }
            let ahead = ahead(&mut self.input)?;
            if ahead.is_empty() {
                return Ok((was_cut || !self.bytes.is_empty()).then_some((&self.bytes, true)));
            }
            if std::mem::take(&mut self.after_carriage_return) && ahead[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = ahead.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let is_long = end.is_none() && self.bytes.len() + ahead.len() > longest;
            let cut = is_long.then(|| ahead.iter().rposition(|byte| b",; \t".contains(byte)));
            let cut = cut.flatten().map(|separator| separator + 1);
            let length = end.or(cut).unwrap_or(ahead.len());
            self.bytes.extend_from_slice(&ahead[..length]);
            self.after_carriage_return = ahead.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            check_size("a line", self.bytes.len())?;
            if end.or(cut).is_some() {
                self.is_cut = cut.is_some();
                return Ok(Some((&self.bytes, end.is_some())));
            }
        }
    }
}

/// Bytes that are text in no encoding become U+FFFD, so that one such line loses no other.
impl Iterator for Lines<'_> {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        // Decoding also cleans a text, which could change the name of a file in it.
        let as_text = |bytes| match str::from_utf8(bytes) {
            Ok(line) => line.trim_start_matches('\u{feff}').to_owned(),
            Err(_) => text::decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into()),
        };
        self.next_bytes(&mut || Ok(())).map(|bytes| bytes.map(as_text)).transpose()
    }
}

/// The bytes that have arrived, which are none only at the end.
fn ahead(input: &mut BufReader<impl Read>) -> Result<&[u8], Error> {
    while let Err(error) = input.fill_buf() {
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(unreadable(error));
        }
    }
    Ok(input.buffer())
}

fn check_size(what: &str, bytes: usize) -> Result<(), Error> {
    if bytes > MAX_FILE_BYTES {
        let message = format!("{what} is past the size limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}

fn unreadable(error: io::Error) -> Error {
    Error::input(format!("cannot read the input: {error}"))
}
