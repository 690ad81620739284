//! Lists of numbers as arguments: `[3,1,2]` and `[[1,2],[3,4]]`, also as JSON and NumPy write them.

use smallvec::SmallVec;

use super::{row, text};
use crate::algebra::{Cells, Int, List, integer};
use crate::limits::{Limit, MAX_CELLS, MAX_DIMENSIONS};
use crate::program::{abridged, counted};

#[derive(Debug)]
pub enum Fault {
    Bad(String),
    Limit(Limit),
}

impl<T: Into<String>> From<T> for Fault {
    fn from(cause: T) -> Fault {
        Fault::Bad(cause.into())
    }
}

type Read<T = ()> = Result<T, Fault>;

/// A number as a program writes it: in decimal, or after `0x` or `0b`.
pub fn number(written: &str) -> Result<Int, String> {
    let text = written.trim();
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let mut radixes = [("0x", 16), ("0X", 16), ("0b", 2)].into_iter();
    let parsed = radixes.find_map(|(mark, radix)| {
        let digits =
            digits.strip_prefix(mark).filter(|rest| rest.chars().all(|c| c.is_digit(radix)));
        Int::from_str_radix(digits?, radix).ok()
    });
    parsed.map_or_else(|| row::integer(text), |magnitude| Ok(sign * magnitude))
}

/// A whole list in brackets, of words of this width or of integers.
pub fn literal(written: &str, width: Option<usize>) -> Read<List> {
    let mut reader = ListReader::new(width);
    reader.feed(&text::clean(written))?;
    reader.finish()
}

/// Takes a list piece by piece, so that its text need never be held whole.
pub struct ListReader {
    width: Option<usize>,
    cells: Cells,
    /// Of each dimension, once a list of that depth has ended.
    lengths: SmallVec<[Option<usize>; 2]>,
    /// The items so far of each list that is open.
    open: SmallVec<[usize; 2]>,
    /// How deep the numbers lie, once there has been one.
    depth: Option<usize>,
    /// The comma or semicolon since the last item.
    mark: Option<char>,
    /// What stands between two numbers, once it has been seen.
    separator: Option<Option<char>>,
}

impl ListReader {
    pub fn new(width: Option<usize>) -> ListReader {
        let (cells, lengths, open) = (Cells::zeros(width, 0), SmallVec::new(), SmallVec::new());
        ListReader { width, cells, lengths, open, depth: None, mark: None, separator: None }
    }

    /// A piece ends between two numbers.
    pub fn feed(&mut self, mut piece: &str) -> Read {
        let ends_number =
            |byte: u8| matches!(byte, b'[' | b']' | b',' | b';' | b' ' | b'\t'..=b'\r');
        while let Some(&first) = piece.as_bytes().first() {
            let length = piece.bytes().position(ends_number).unwrap_or(piece.len());
            match first {
                _ if length > 0 => self.token(&piece[..length])?,
                b'[' => self.begin()?,
                b']' => self.end()?,
                b',' | b';' if self.mark.is_some() || self.open.last() == Some(&0) => {
                    return Err("an item is empty; write 0 if that is meant".into());
                }
                b',' | b';' => self.mark = Some(first.into()),
                _ => {}
            }
            piece = &piece[length.max(1)..];
        }
        Ok(())
    }

    fn token(&mut self, token: &str) -> Read {
        // `--json` writes numbers as strings.
        let token =
            token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(token);
        if self.open.last().is_some_and(|&items| items > 0) {
            if *self.separator.get_or_insert(self.mark) != self.mark {
                let shown = abridged(token);
                return Err(
                    format!("the separator before `{shown}` is not that of the rest").into()
                );
            } else if row::is_padded(token) {
                return Err(
                    format!("`{token}` is ambiguous: it may be thousands, or a number").into()
                );
            }
        }
        self.push(token.parse::<i64>().map(Int::from).or_else(|_| number(token))?)
    }

    pub fn push(&mut self, number: Int) -> Read {
        let depth = self.open.len();
        if depth == 0 {
            return Err(
                format!("`{}` stands outside the brackets", abridged(&number.to_string())).into()
            );
        } else if *self.depth.get_or_insert(depth) != depth || self.lengths.len() > depth {
            return Err("numbers and rows stand side by side".into());
        } else if let Some(width) = self.width.filter(|&width| !integer::is_word(&number, width)) {
            return Err(no_word(&number, width).into());
        }
        self.count_item()?;
        self.cells.push(number);
        if self.cells.len() > MAX_CELLS { Err(Fault::Limit(Limit::Cells)) } else { Ok(()) }
    }

    /// `[`
    pub fn begin(&mut self) -> Read {
        if self.open.is_empty() && !self.lengths.is_empty() {
            return Err("a second list follows the first".into());
        } else if self.depth.is_some_and(|depth| depth <= self.open.len()) {
            return Err("numbers and rows stand side by side".into());
        } else if self.open.len() == MAX_DIMENSIONS {
            return Err(format!("a list may have at most {MAX_DIMENSIONS} dimensions").into());
        }
        self.count_item()?;
        self.open.push(0);
        self.lengths.resize(self.lengths.len().max(self.open.len()), None);
        Ok(())
    }

    /// `]`
    pub fn end(&mut self) -> Read {
        let items = self.open.pop().ok_or("a `]` closes no `[`")?;
        self.mark = None;
        match *self.lengths[self.open.len()].get_or_insert(items) {
            length if length == items => Ok(()),
            length => {
                let items = counted(items, "item");
                Err(format!("rows must be equally long: this has {items}, and the first {length}")
                    .into())
            }
        }
    }

    /// Starts a line of a list that has no brackets of its own.
    pub fn new_line(&mut self) {
        self.mark = self.separator.flatten();
    }

    fn count_item(&mut self) -> Read {
        self.mark = None;
        let Some(items) = self.open.last_mut() else { return Ok(()) };
        *items += 1;
        if *items > MAX_CELLS { Err(Fault::Limit(Limit::Cells)) } else { Ok(()) }
    }

    pub fn finish(self) -> Read<List> {
        let lengths: Option<SmallVec<_>> = self.lengths.into_iter().collect();
        match lengths.filter(|lengths| !lengths.is_empty() && self.open.is_empty()) {
            Some(lengths) => Ok(List { lengths, cells: self.cells }),
            None => Err("a `[` is not closed".into()),
        }
    }
}

pub fn no_word(number: &Int, width: usize) -> String {
    let most =
        if width <= 64 { (u64::MAX >> (64 - width)).to_string() } else { format!("2^{width} - 1") };
    format!("`{}` is no u{width}, which goes from 0 to {most}", abridged(&number.to_string()))
}
