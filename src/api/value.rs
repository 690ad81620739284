//! What a procedure's parameter holds.

use std::fmt;
use std::str::FromStr;

use super::{Error, Int};
use crate::algebra::{self, List};
use crate::limits::{Limit, MAX_DIMENSIONS};
use crate::syntax::list;

/// An integer, a word, an array or a stack. A stack is listed from its bottom.
///
/// It parses and displays as the command line writes it.
///
/// ```
/// use rpp::Value;
///
/// let matrix = Value::rows([Value::list([1, 2]), Value::list([3, 4])])?;
/// assert_eq!(matrix, "[[1, 2], [3, 4]]".parse()?);
/// assert_eq!((matrix.to_string(), matrix.lengths()), ("[[1,2],[3,4]]".into(), &[2, 2][..]));
/// assert_eq!(Value::from(7).number(), Some(&7.into()));
/// # Ok::<(), rpp::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Value(pub(super) algebra::Value);

impl Value {
    /// An array of one dimension, or a stack.
    pub fn list(cells: impl IntoIterator<Item = impl Into<Int>>) -> Value {
        Value(List::of(cells.into_iter().map(Into::into).collect()).into())
    }

    /// An array with one more dimension than these.
    ///
    /// # Errors
    /// If they are not equally long.
    pub fn rows(rows: impl IntoIterator<Item = Value>) -> Result<Value, Error> {
        let rows: Vec<Value> = rows.into_iter().collect();
        let inner = rows.first().map_or(&[][..], Value::lengths);
        if rows.iter().any(|row| row.lengths() != inner) {
            return Err(Error::input("rows must be equally long"));
        } else if inner.len() == MAX_DIMENSIONS {
            return Err(Error::limit(Limit::Cells));
        }
        let lengths = [rows.len()].iter().chain(inner).copied().collect();
        Ok(Value(List { lengths, cells: rows.iter().flat_map(Value::cells).collect() }.into()))
    }

    /// The number, unless it is a list.
    pub fn number(&self) -> Option<&Int> {
        match &self.0 {
            algebra::Value::Number(number) => Some(number),
            algebra::Value::List(_) => None,
        }
    }

    /// The length of each dimension, the outermost first. A number has none, and an array with no
    /// rows has only the 0.
    pub fn lengths(&self) -> &[usize] {
        self.as_list().map_or(&[], List::shape)
    }

    /// All its numbers, row by row.
    pub fn cells(&self) -> impl Iterator<Item = Int> {
        let cells = self.as_list().into_iter().flat_map(|list| list.cells.iter());
        self.number().cloned().into_iter().chain(cells)
    }

    /// As JSON, in which each number is a string of decimal digits.
    pub fn json(&self) -> impl fmt::Display {
        fmt::from_fn(|out| self.0.write(out, "\""))
    }

    fn as_list(&self) -> Option<&List> {
        self.number().is_none().then(|| self.0.list())
    }

    /// A list is stored for words of this width.
    pub(super) fn parse(text: &str, width: Option<usize>) -> Result<Value, Error> {
        Ok(Value(match text.trim_start().starts_with('[') {
            true => list::literal(text, width).map_err(Error::of_list)?.into(),
            false => list::number(text).map_err(Error::input)?.into(),
        }))
    }
}

impl<T: Into<Int>> From<T> for Value {
    fn from(number: T) -> Value {
        Value(number.into().into())
    }
}

/// Numbers may also be written as `0xFF` and `0b101`.
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Value, Error> {
        Value::parse(text, None)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
