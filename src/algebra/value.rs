//! What a variable holds: a number, or a list of them.

use std::fmt;

use smallvec::{SmallVec, smallvec};

use super::{Cells, Int};
use crate::limits::{Limit, MAX_CELLS, Meter};

/// It displays as a command line takes it: `-3`, `[3,1,2]` or `[[1,2],[3,4]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// An integer or a word.
    Number(Int),
    List(Box<List>),
}

/// An array of any number of dimensions, or a stack from its bottom.
#[derive(Clone, Debug)]
pub struct List {
    /// Outermost first. Those after a 0 belong to no row, and mean nothing.
    pub lengths: SmallVec<[usize; 2]>,
    /// Row by row, as many as the product of the lengths.
    pub cells: Cells,
}

impl Value {
    pub const ZERO: Value = Value::Number(Int::ZERO);

    /// For a variable whose type says that it is a number.
    pub fn number(&self) -> &Int {
        let Value::Number(number) = self else { unreachable!("types have been checked") };
        number
    }

    /// For a variable whose type says that it is a list.
    pub fn list(&self) -> &List {
        let Value::List(list) = self else { unreachable!("types have been checked") };
        list
    }

    /// As it displays, with each number between two of these quotes.
    pub fn write(&self, out: &mut fmt::Formatter<'_>, quote: &str) -> fmt::Result {
        match self {
            Value::Number(number) => write!(out, "{quote}{number}{quote}"),
            Value::List(list) => {
                let mut text = String::new();
                list.write((0, 0), &mut text, out, quote)?;
                out.write_str(&text)
            }
        }
    }

    /// How many numbers the values hold.
    pub fn cells(values: &[Value]) -> u64 {
        let count = |value: &Value| match value {
            Value::Number(_) => 1,
            Value::List(list) => list.cells.len() as u64,
        };
        values.iter().map(count).sum()
    }

    pub fn list_mut(&mut self) -> &mut List {
        let Value::List(list) = self else { unreachable!("types have been checked") };
        list
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::ZERO
    }
}

impl From<Int> for Value {
    fn from(number: Int) -> Value {
        Value::Number(number)
    }
}

impl From<List> for Value {
    fn from(list: List) -> Value {
        Value::List(Box::new(list))
    }
}

impl List {
    /// Of one dimension.
    pub fn of(cells: Cells) -> List {
        List { lengths: smallvec![cells.len()], cells }
    }

    /// Of words of this width, or of integers. One past the limits is refused before it is made.
    pub fn zeros(
        width: Option<usize>,
        lengths: &[usize],
        meter: &mut Meter,
    ) -> Result<List, Limit> {
        let count = lengths.iter().try_fold(1usize, |count, &length| {
            count.checked_mul(length).filter(|&count| count <= MAX_CELLS).ok_or(Limit::Cells)
        })?;
        meter.allow_bytes(count.saturating_mul(Cells::zeros(width, 0).bytes_each()))?;
        meter.spend(count as u64 / 8)?;
        Ok(List { lengths: lengths.into(), cells: Cells::zeros(width, count) })
    }

    /// The lengths up to the first 0.
    pub fn shape(&self) -> &[usize] {
        let first_empty = self.lengths.iter().position(|&length| length == 0);
        &self.lengths[..first_empty.map_or(self.lengths.len(), |at| at + 1)]
    }

    /// Which cell or row these indices lead to, counting all those of its depth. Otherwise, the
    /// first dimension whose index is out of range.
    pub fn offset(&self, indices: &[Int]) -> Result<usize, usize> {
        indices.iter().enumerate().try_fold(0, |offset, (dimension, index)| {
            let length = self.lengths.get(dimension).copied().unwrap_or(0);
            let index = usize::try_from(index).ok().filter(|&index| index < length);
            index.map(|index| offset * length + index).ok_or(dimension)
        })
    }

    /// The indices of the cell at an offset, as in `[2][0]`.
    pub fn indices(&self, mut offset: usize) -> String {
        let mut indices = String::new();
        for length in self.lengths.iter().rev() {
            indices.insert_str(0, &format!("[{}]", offset % length));
            offset /= length;
        }
        indices
    }

    /// A copy of the row at fewer indices than there are dimensions. A missing row is empty.
    pub fn row(&self, indices: &[Int]) -> List {
        match (self.offset(indices), self.lengths.get(indices.len()..)) {
            (Ok(row), Some(lengths @ [_, ..])) => {
                let size: usize = lengths.iter().product();
                let cells = (row * size..(row + 1) * size).map(|at| self.cells.get(at)).collect();
                List { lengths: lengths.into(), cells }
            }
            _ => List::of(Cells::zeros(None, 0)),
        }
    }

    pub fn push(&mut self, number: Int) -> Result<(), Limit> {
        if self.cells.len() >= MAX_CELLS {
            return Err(Limit::Cells);
        }
        self.cells.push(number);
        self.lengths[0] += 1;
        Ok(())
    }

    pub fn pop(&mut self) -> Option<Int> {
        self.cells.pop().inspect(|_| self.lengths[0] -= 1)
    }

    /// Goes through `text`, since a formatter takes long over each of many small writes.
    fn write(
        &self,
        row: (usize, usize),
        text: &mut String,
        out: &mut fmt::Formatter<'_>,
        quote: &str,
    ) -> fmt::Result {
        let (depth, offset) = row;
        let length = self.lengths[depth];
        text.push('[');
        for at in 0..length {
            if at > 0 {
                text.push(',');
            }
            if depth + 1 < self.lengths.len() {
                self.write((depth + 1, offset * length + at), text, out, quote)?;
            } else {
                text.push_str(quote);
                self.cells.write(offset * length + at, text);
                text.push_str(quote);
            }
            if text.len() >= 1 << 14 {
                out.write_str(text)?;
                text.clear();
            }
        }
        text.push(']');
        Ok(())
    }
}

impl PartialEq for List {
    fn eq(&self, other: &List) -> bool {
        self.shape() == other.shape() && self.cells == other.cells
    }
}

impl Eq for List {}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, "")
    }
}
