//! The report of a broken promise.

use std::fmt::Write;

use super::Diagnostic;
use crate::algebra::{Int, List, Value};
use crate::source::Span;
use crate::term::Promise;

/// The most cells of a list that a report shows.
const MOST_CELLS: usize = 12;

/// The most calls that a report shows. Of more, it shows the innermost and the outermost.
const MOST_CALLS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken {
    pub span: Span,
    /// What went wrong, in the user's names.
    pub message: String,
    pub shown: Vec<(String, Value)>,
    /// The calls that led here, the innermost first, each with how many times in a row it did.
    pub calls: Vec<(Span, usize)>,
}

impl Broken {
    /// `value` is given the place of each variable that the promise shows.
    pub fn of(promise: &Promise, value: impl Fn(usize) -> Value) -> Broken {
        let shown = promise.shown.iter().map(|(name, at)| (name.clone(), value(*at))).collect();
        Broken { span: promise.span, message: promise.broken.clone(), shown, calls: Vec::new() }
    }

    /// `values` are those of the promise's shown variables, in order.
    pub fn showing(promise: &Promise, values: impl IntoIterator<Item = Int>) -> Broken {
        let names = promise.shown.iter().map(|(name, _)| name.clone());
        let shown = names.zip(values.into_iter().map(Value::Number)).collect();
        Broken { span: promise.span, message: promise.broken.clone(), shown, calls: Vec::new() }
    }

    /// Adds a call around those that it has.
    pub fn called_from(&mut self, call: Span) {
        match self.calls.last_mut() {
            Some((last, times)) if *last == call => *times += 1,
            _ => self.calls.push((call, 1)),
        }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let shown = self.shown.iter().map(|(name, value)| format!("{name} = {}", abridged(value)));
        let shown = shown.collect::<Vec<_>>().join(", ");
        let here = if shown.is_empty() { String::new() } else { format!(" ({shown})") };
        let mut error = Diagnostic::error(self.span, format!("{}{here}", self.message));
        let (inner, outer) = self.calls.split_at(self.calls.len().min(MOST_CALLS - 1));
        for &(call, times) in inner {
            error = error.related(call, called(times, 0));
        }
        if let Some((&(call, times), between)) = outer.split_last() {
            error = error.related(call, called(times, between.iter().map(|(_, n)| n).sum()));
        }
        error
    }
}

fn called(times: usize, left_out: usize) -> String {
    let mut label = "called from here".to_string();
    if times > 1 {
        _ = write!(label, ", {times} calls deep");
    }
    if left_out > 0 {
        _ = write!(label, ", through {}", super::counted(left_out, "further call"));
    }
    label
}

fn abridged(value: &Value) -> String {
    let Value::List(list) = value else { return value.to_string() };
    let List { lengths, cells } = &**list;
    if cells.len().max(list.shape().iter().rev().skip(1).product()) <= MOST_CELLS {
        return value.to_string();
    }
    let first = cells.iter().take(MOST_CELLS / 2).map(|cell| format!("{cell},"));
    let lengths = lengths.iter().map(usize::to_string).collect::<Vec<_>>();
    format!("[{}…] of {} cells", first.collect::<String>(), lengths.join(" × "))
}
