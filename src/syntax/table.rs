//! A table of integers, line by line: its titles, its header and its rows.
//!
//! The driver of generated C reads by the same rules, and `tests/cases/tables.txt` holds both.

use super::row::{self, Row};
use crate::program::abridged;
use crate::program::counted;

/// What programs write for a value that is missing or is no number, in lower case.
pub const NO_NUMBERS: [&str; 14] = [
    "na", "n/a", "<na>", "nan", "null", "none", "nil", "\\n", "inf", "true", "false", "#n/a",
    "#n/d", "#nv",
];

/// Why a line cannot be read, or could be misread.
#[derive(Debug)]
pub struct Fault {
    pub line: usize,
    pub cause: String,
    pub help: Option<String>,
}

pub struct Table<'a> {
    /// The names that a header may give to the first wires.
    parameters: &'a [String],
    has_ancillae: Box<dyn Fn() -> bool + 'a>,
    /// As in [`Row::split`].
    pub lists: Option<usize>,
    /// The number of the line that was read last.
    pub line: usize,
    /// The last line of words. The first row shows whether it is a header or a title.
    heading: Option<Heading>,
    /// Words under what may have been the header: the width of that, and their own line.
    displaced: Option<(usize, usize)>,
    /// The wire of each of the header's columns, or none for a column that is passed over.
    columns: Option<Vec<Option<usize>>>,
    /// The header has no comma, so `100,200` may be one number.
    commas_group: bool,
    /// The most cells in a row so far, once there has been a row.
    widest: Option<usize>,
}

struct Heading {
    line: usize,
    cells: Vec<String>,
    /// The parameter that each cell names.
    named: Vec<Option<usize>>,
    /// It has several cells, and something other than spaces parts them.
    is_tabular: bool,
    has_comma: bool,
}

impl Heading {
    fn names(&self) -> usize {
        self.named.iter().flatten().count()
    }

    fn has_only_names(&self) -> bool {
        let mut cells = self.cells.iter().zip(&self.named);
        self.names() > 0 && cells.all(|(cell, named)| named.is_some() || is_unnamed(cell))
    }

    /// Whether each parameter that it names has its own place, after so many columns.
    fn is_in_order(&self, skipped: usize) -> bool {
        let mut named = self.named.iter().enumerate();
        named.all(|(column, wire)| wire.is_none_or(|wire| wire + skipped == column))
    }
}

impl<'a> Table<'a> {
    /// A term that is no procedure has no parameters. Few headers raise the question of ancillae.
    pub fn new(parameters: &'a [String], has_ancillae: impl Fn() -> bool + 'a) -> Table<'a> {
        Table {
            parameters,
            has_ancillae: Box::new(has_ancillae),
            lists: None,
            line: 0,
            heading: None,
            displaced: None,
            columns: None,
            commas_group: false,
            widest: None,
        }
    }

    /// The wires that the next cleaned line gives, if it is a row. `cell` reads that of one wire.
    pub fn read<T: Clone + Default>(
        &mut self,
        line: &str,
        cell: impl Fn(usize, &str) -> Result<T, String>,
    ) -> Result<Option<Vec<T>>, Fault> {
        self.line += 1;
        if let Some(text) = row::comment(line) {
            self.read_comment(text);
            return Ok(None);
        }
        let row = Row::split(line, self.lists).map_err(|cause| self.fault(cause))?;
        if row.cells.is_empty() && !row.bracketed {
            // A data frame of one column writes a missing value as `""`.
            if row.ends_empty && !row.delimited {
                return Err(self.fault(empty(0)));
            }
            return Ok(None);
        }
        if self.widest.is_none() {
            if self.read_words(&row) {
                return Ok(None);
            }
            self.read_header(&row)?;
        }
        let values = self.values(&row, cell).map_err(|cause| {
            let help = "words may stand only in a title or a header, above all the rows";
            Fault { help: row.is_words().then(|| help.to_owned()), ..self.fault(cause) }
        })?;
        self.widest = self.widest.max(Some(row.cells.len()));
        Ok(Some(values))
    }

    /// Whether a line that is one number is a row of just that.
    pub fn is_one_column(&self) -> bool {
        self.widest.is_some() && self.columns.as_ref().is_none_or(|columns| columns == &[Some(0)])
    }

    /// For a row that the caller reads itself. It says whether each column is the wire in its place.
    pub fn pass_over_row(&mut self) -> bool {
        let picks =
            self.heading.take().is_some_and(|it| it.names() > 0 || is_unnamed(&it.cells[0]));
        self.widest.get_or_insert(0);
        let mut columns = self.columns.iter().flatten().enumerate();
        !picks && columns.all(|(column, wire)| *wire == Some(column))
    }

    /// Words with no row under them may be a row that has gone wrong.
    pub fn finish(&self) -> Result<(), Fault> {
        self.heading.as_ref().map_or(Ok(()), |heading| {
            let cause = "these words have no row of numbers under them".to_owned();
            Err(Fault { line: heading.line, ..self.fault(cause) })
        })
    }

    fn fault(&self, cause: String) -> Fault {
        Fault { line: self.line, cause, help: None }
    }

    /// NumPy writes a header as a comment. It matters only if it changes the order.
    fn read_comment(&mut self, text: &str) {
        if self.widest.is_none()
            && self.heading.is_none()
            && let Ok(row) = Row::split(text, None)
        {
            self.heading = Some(self.heading_of(&row)).filter(|heading| {
                heading.has_only_names()
                    && heading.names() == self.parameters.len()
                    && !heading.is_in_order(0)
            });
        }
    }

    /// Takes the line as a title or a header, unless it has to be a row.
    fn read_words(&mut self, row: &Row) -> bool {
        if !row.is_words() || self.heading.as_ref().is_some_and(|above| self.is_sure(above)) {
            return false;
        }
        let heading = self.heading_of(row);
        if heading.names() == 0 && row.cells.iter().all(|cell| is_no_number(cell)) {
            return false;
        }
        if let Some(above) = self.heading.replace(heading).filter(|above| above.is_tabular) {
            self.displaced = Some((above.cells.len(), self.line));
        }
        true
    }

    fn heading_of(&self, row: &Row) -> Heading {
        let named = row.cells.iter().map(|cell| {
            // As in `#low` and `low (mm)`.
            let name = cell.trim_start_matches('#').split(['(', '[']).next();
            self.parameter(name?.trim())
        });
        Heading {
            line: self.line,
            cells: row.cells.iter().map(|&cell| cell.to_owned()).collect(),
            named: named.collect(),
            has_comma: row.text.contains(','),
            is_tabular: row.delimited && row.cells.iter().filter(|c| !c.is_empty()).count() > 1,
        }
    }

    /// Case counts only where it tells two parameters apart.
    fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter == name).or_else(|| {
            let name = lower_case(name);
            self.parameters.iter().position(|parameter| lower_case(parameter) == name)
        })
    }

    fn names_all(&self, heading: &Heading) -> bool {
        heading.names() >= self.parameters.len().max(1)
    }

    /// Whether it is a header, whatever comes under it.
    fn is_sure(&self, heading: &Heading) -> bool {
        heading.has_only_names() || (heading.is_tabular && self.names_all(heading))
    }

    /// Settles the columns when the first row comes.
    fn read_header(&mut self, first: &Row) -> Result<(), Fault> {
        let Some(heading) = self.heading.take() else { return Ok(()) };
        let (width, is_sure) = (first.cells.len(), self.is_sure(&heading));
        if let Some((_, line)) = self.displaced.filter(|(above, _)| *above == width && !is_sure) {
            let cause = "these words stand under a header, where a row belongs".to_owned();
            return Err(Fault { line, ..self.fault(cause) });
        }
        let may_be_one_column = heading.cells.len() == 1 && row::is_grouped(first.text.trim());
        if is_sure || heading.is_tabular || heading.cells.len() == width || may_be_one_column {
            self.commas_group = !heading.has_comma;
            self.columns = Some(self.columns_of(&heading).map_err(|cause| {
                let names = abridged(&self.parameters.join(", "));
                let help = (!names.is_empty()).then(|| format!("the parameters are {names}"));
                Fault { line: heading.line, cause, help }
            })?);
        }
        Ok(())
    }

    fn columns_of(&self, heading: &Heading) -> Result<Vec<Option<usize>>, String> {
        let mut seen = vec![false; self.parameters.len()];
        let mut named = heading.named.iter().flatten();
        if let Some(&twice) = named.find(|&&wire| std::mem::replace(&mut seen[wire], true)) {
            return Err(format!("the header names `{}` twice", self.parameters[twice]));
        }
        let index = usize::from(is_unnamed(&heading.cells[0]));
        let (in_order, names_all) = (heading.is_in_order(index), self.names_all(heading));
        // Columns after the parameters pass through, where no ancilla is in their way.
        let passes_through =
            || heading.cells.len() > index + heading.names() && !(self.has_ancillae)();
        if (!in_order && heading.has_only_names())
            || (names_all && (!in_order || !passes_through()))
        {
            return Ok(heading.named.clone());
        }
        for (wire, cell) in heading.cells[index..].iter().enumerate().filter(|_| !names_all) {
            let words = cell.split(|letter: char| letter.is_ascii() && !letter.is_alphanumeric());
            let mut meant: Vec<usize> = words.filter_map(|word| self.parameter(word)).collect();
            meant.splice(0..0, heading.named[index + wire]);
            if !meant.is_empty() && !meant.contains(&wire) {
                let (cell, name) = (abridged(cell), &self.parameters[meant[0]]);
                return Err(format!(
                    "the column `{cell}` is not in the place of `{name}`, \
                     and the header does not name every parameter"
                ));
            }
            if index + wire == 1 && index == 1 && is_unnamed(cell) {
                return Err("the first two columns have no name".to_owned());
            }
        }
        Ok((0..heading.cells.len()).map(|column| column.checked_sub(index)).collect())
    }

    fn values<T: Clone + Default>(
        &self,
        row: &Row,
        cell: impl Fn(usize, &str) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        if let Some(number) = row.grouped_number(self.commas_group) {
            let number = abridged(number);
            return Err(format!("`{number}` is ambiguous: it may be one number or several"));
        }
        let number = |column: usize, wire: usize| match row.cells.get(column) {
            None | Some(&"") => Err(empty(column)),
            Some(text) => cell(wire, text),
        };
        let width = row.cells.len();
        let Some(columns) = &self.columns else {
            if row.ends_empty && width < self.widest.unwrap_or(0).max(self.parameters.len()) {
                return Err(empty(width));
            }
            return (0..width).map(|column| number(column, column)).collect();
        };
        if width > columns.len() || (width < columns.len() && !row.ends_empty) {
            let (cells, columns) = (counted(width, "field"), counted(columns.len(), "column"));
            return Err(format!("the row does not fit the header: it has {cells}, for {columns}"));
        }
        let mut values =
            vec![T::default(); columns.iter().flatten().max().map_or(0, |last| last + 1)];
        for (column, wire) in columns.iter().enumerate() {
            if let Some(wire) = wire {
                values[*wire] = number(column, *wire)?;
            }
        }
        Ok(values)
    }
}

fn empty(column: usize) -> String {
    format!("field {} is empty; write 0 if that is meant", column + 1)
}

/// Letter by letter, so that it does not depend on the letters around.
pub fn lower_case(name: &str) -> String {
    name.chars().flat_map(char::to_lowercase).collect()
}

/// As a data frame's index is, at first and once it has been read and saved again.
fn is_unnamed(cell: &str) -> bool {
    cell.is_empty() || cell.starts_with("Unnamed: ")
}

fn is_no_number(cell: &str) -> bool {
    cell.is_empty()
        || cell.starts_with('=')
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
        || NO_NUMBERS.iter().any(|known| cell.eq_ignore_ascii_case(known))
}
