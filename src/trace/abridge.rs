//! Values as a person is shown them. A long list keeps its ends and the cells that have changed, and
//! gives the index after each gap: `[0,1,…,50:7,…,99:0]`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{Numerals, Tint};
use crate::algebra::{List, Value};

/// The most cells that a long list keeps at its start, and of the changed ones before the last.
const MOST_KEPT: usize = 4;

pub struct Abridger {
    pub numerals: Numerals,
    /// The columns that a list should fit in, unless the numerals are in full.
    width: usize,
}

#[derive(Clone, Default)]
pub struct Shown {
    pub text: String,
    /// The bytes of the text that tell of a change.
    changes: Vec<Range<usize>>,
    /// How many numbers and rows the text holds.
    pub size: usize,
}

impl Shown {
    pub fn plain(text: String) -> Shown {
        Shown { text, changes: vec![], size: 1 }
    }

    pub fn has_changed(&self) -> bool {
        !self.changes.is_empty()
    }

    /// With its changes marked, if there is colour.
    pub fn paint(&self, colour: bool) -> String {
        let (mut out, mut done) = (String::new(), 0);
        for change in &self.changes {
            out += &self.text[done..change.start];
            out += &Tint::Value.paint(&self.text[change.clone()], colour);
            done = change.end;
        }
        out + &self.text[done..]
    }

    fn push(&mut self, text: &str, has_changed: bool) {
        self.changes.extend(has_changed.then(|| self.text.len()..self.text.len() + text.len()));
        self.text += text;
    }
}

impl Abridger {
    pub fn new(full: bool, width: usize) -> Abridger {
        Abridger { numerals: Numerals::new(full), width }
    }

    /// `before` is what the reader last saw in its place.
    pub fn show(&mut self, value: &Value, before: Option<&Value>) -> Shown {
        match (value, before) {
            (Value::Number(number), _) => {
                let mut shown = Shown::plain(String::new());
                shown.push(&self.numerals.write(number), before.is_some_and(|old| old != value));
                shown
            }
            (Value::List(list), Some(Value::List(before))) => self.list(list, Some(before)),
            (Value::List(list), _) => self.list(list, None),
        }
    }

    fn list(&mut self, list: &List, before: Option<&List>) -> Shown {
        let (full, width) = (self.numerals.full, self.width);
        let mut write = |kept| {
            let numerals = &mut self.numerals;
            let mut writer = Writer { list, before, kept, numerals, shown: Shown::default() };
            writer.row(0, 0);
            writer.shown
        };
        let items: usize = list.shape().iter().map(|&length| length.max(1)).product();
        let whole = (full || items <= width).then(|| write(None));
        if let Some(whole) = whole.filter(|whole| full || whole.text.width() <= width) {
            return whole;
        }
        let mut changed = (0..list.cells.len()).filter(|&at| has_changed(list, before, at));
        let first: Vec<usize> = changed.by_ref().take(MOST_KEPT).collect();
        let last = changed.next_back().or(first.last().copied());
        let mut attempts = (1..=MOST_KEPT).rev().map(|leading| {
            let cells = first.iter().copied().take(leading).chain(last).collect();
            write(Some(Kept { leading, cells }))
        });
        let fitting = attempts.by_ref().take(MOST_KEPT - 1).find(|it| it.text.width() <= width);
        fitting.or_else(|| attempts.next()).unwrap_or_default()
    }
}

fn has_changed(list: &List, before: Option<&List>, at: usize) -> bool {
    before.is_some_and(|old| at >= old.cells.len() || old.cells.get(at) != list.cells.get(at))
}

/// What is written of a long list, besides the last item of each row.
struct Kept {
    /// How many cells at the start of a row.
    leading: usize,
    /// By their offsets.
    cells: Vec<usize>,
}

struct Writer<'a> {
    list: &'a List,
    before: Option<&'a List>,
    /// With none, everything is written.
    kept: Option<Kept>,
    numerals: &'a mut Numerals,
    shown: Shown,
}

impl Writer<'_> {
    /// Rows of one depth are numbered through the whole list, as cells are.
    fn row(&mut self, depth: usize, row: usize) {
        self.shown.size += 1;
        let Some(&length) = self.list.lengths.get(depth) else {
            let text = self.numerals.write(&self.list.cells.get(row));
            return self.shown.push(&text, has_changed(self.list, self.before, row));
        };
        self.shown.text.push('[');
        let mut next = 0;
        for at in self.items(depth, row, length) {
            self.shown.text += if at == 0 { "" } else { "," };
            if at > next {
                _ = write!(self.shown.text, "…,{at}:");
            }
            self.row(depth + 1, row * length + at);
            next = at + 1;
        }
        self.shown.text += if next < length { "…" } else { "" };
        let has_shrunk = self.before.is_some_and(|old| old.cells.len() > self.list.cells.len());
        self.shown.push("]", depth == 0 && has_shrunk);
    }

    /// Which items of a row are written. Only the first row and those with a kept cell have any.
    fn items(&self, depth: usize, row: usize, length: usize) -> Vec<usize> {
        let (Some(kept), 1..) = (&self.kept, length) else { return (0..length).collect() };
        let inner = &self.list.lengths[depth + 1..];
        let size = inner.iter().fold(1, |size, &length| length.saturating_mul(size)).max(1);
        let within = kept.cells.iter().map(|cell| cell / size).filter(|item| item / length == row);
        let mut items: BTreeSet<usize> = within.map(|item| item % length).collect();
        if row > 0 && items.is_empty() {
            return vec![];
        }
        items.extend(0..length.min(if inner.is_empty() { kept.leading } else { 1 }));
        items.insert(length - 1);
        // A gap of one cell would take more room than the cell.
        let lone = items.iter().filter(|&at| inner.is_empty() && items.contains(&(at + 2)));
        let lone: Vec<usize> = lone.map(|at| at + 1).collect();
        items.extend(lone);
        items.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Int;

    fn counting(lengths: &[usize], changes: &[(usize, i32)]) -> Value {
        let cells = (0..lengths.iter().product::<usize>()).map(Int::from).collect();
        let mut list = List { lengths: lengths.into(), cells };
        changes.iter().for_each(|&(at, number)| list.cells.set(at, number.into()));
        list.into()
    }

    fn shown(lengths: &[usize], changes: &[(usize, i32)]) -> String {
        let before = counting(lengths, &[]);
        let shown = Abridger::new(false, 40).show(&counting(lengths, changes), Some(&before));
        shown.paint(true).replace("\x1b[33m", "<").replace("\x1b[0m", ">")
    }

    #[test]
    fn a_long_list_keeps_its_ends_and_its_changes() {
        assert_eq!(shown(&[3], &[(1, -5)]), "[0,<-5>,2]");
        assert_eq!(shown(&[100], &[]), "[0,1,2,3,…,99:99]");
        assert_eq!(shown(&[100], &[(50, 7), (97, 8)]), "[0,1,2,3,…,50:<7>,…,97:<8>,98,99]");
        assert_eq!(shown(&[9, 9], &[(40, 7)]), "[[0,…,8:8],…,4:[36,…,4:<7>,…,8:44],…,8:[…]]");
        assert_eq!(shown(&[1000, 0], &[]), "[[],…,999:[]]");
    }

    #[test]
    fn a_stack_shows_that_it_grows_and_shrinks() {
        let (short, long) = (counting(&[2], &[]), counting(&[3], &[]));
        let mut abridger = Abridger::new(false, 40);
        assert_eq!(abridger.show(&long, Some(&short)).paint(true), "[0,1,\x1b[33m2\x1b[0m]");
        assert!(abridger.show(&short, Some(&long)).has_changed());
        assert!(!abridger.show(&short, Some(&short)).has_changed());
    }

    #[test]
    fn a_list_in_full_is_as_a_run_prints_it() {
        for lengths in [&[0][..], &[500], &[30, 7], &[3, 0], &[2, 3, 40]] {
            let list = counting(lengths, &[]);
            assert_eq!(Abridger::new(true, 10).show(&list, None).text, list.to_string());
        }
    }
}
