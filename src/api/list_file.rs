//! An array or a stack from a file: a table, or one list in brackets. It is read as a stream, so
//! that only the cells take memory.

use super::{Error, Job, Lines};
use crate::algebra::{Int, List};
use crate::program::Type;
use crate::syntax::list::{self, Fault, ListReader};
use crate::syntax::table::Table;
use crate::syntax::{row, text};

/// A longer line comes in pieces, and has numbers and separators alone.
const LONGEST_ROW: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Table,
    Brackets,
}

/// A header that has the parameter's name picks a column for a list of one dimension.
pub fn read(mut lines: Lines, name: &str, ty: &Type, job: &Job) -> Result<List, Error> {
    let names: Vec<String> = (ty.dimensions() == 1).then(|| name.to_owned()).into_iter().collect();
    let (list, table) = (ListReader::new(ty.width), Table::new(&names, || true));
    let mut file = File { list, table, has_rows: ty.dimensions() > 1, layout: None };
    let (mut meter, mut starts_line) = (job.meter(), true);
    while let Some((bytes, ends_line)) =
        lines.next_piece(LONGEST_ROW, &mut || Ok::<_, Error>(()))?
    {
        meter.spend(1 + bytes.len() as u64 / 8).map_err(Error::limit)?;
        let line = file.table.line + usize::from(starts_line);
        let read = file.piece(bytes, starts_line, ends_line)?;
        file.table.line = line;
        read.map_err(|fault| Error::of_list(fault).at_line(line))?;
        starts_line = ends_line;
    }
    file.table.finish().map_err(Error::of_table)?;
    file.finish().map_err(Error::of_list)
}

struct File<'a> {
    list: ListReader,
    table: Table<'a>,
    /// A line is a row, rather than more cells.
    has_rows: bool,
    /// The first numbers settle it.
    layout: Option<Layout>,
}

impl File<'_> {
    /// A fault of the table names its own line, and one of the list does not.
    fn piece(
        &mut self,
        bytes: &[u8],
        starts: bool,
        ends: bool,
    ) -> Result<Result<(), Fault>, Error> {
        let is_whole = starts && ends;
        // Most lines of a long file are like this, and reading them is most of its time.
        if is_whole
            && self.table.is_one_column()
            && let Some(number) = str::from_utf8(bytes).ok().and_then(|it| it.parse::<i64>().ok())
        {
            return Ok(self.row([number.into()]));
        }
        let line = self.table.line + usize::from(starts);
        let text = text::decode(bytes).map_err(|error| Error::input(error.cause).at_line(line))?;
        if self.layout.is_none() && opens_list(&text, is_whole) {
            self.layout = Some(Layout::Brackets);
            self.table = Table::new(&[], || true);
        }
        Ok(match self.layout {
            Some(Layout::Brackets) if is_whole && row::comment(&text).is_some() => Ok(()),
            Some(Layout::Brackets) => self.list.feed(&text),
            _ if is_whole => {
                let named = self.layout.is_none().then(|| with_column_names(&text)).flatten();
                let row = self
                    .table
                    .read(named.as_ref().unwrap_or(&text), |_, cell| list::number(cell))
                    .map_err(Error::of_table)?;
                row.map_or(Ok(()), |row| self.row(row))
            }
            _ => self.long_row(&text, starts, ends),
        })
    }

    fn row(&mut self, numbers: impl IntoIterator<Item = Int>) -> Result<(), Fault> {
        self.begin_row()?;
        numbers.into_iter().try_for_each(|number| self.list.push(number))?;
        if self.has_rows { self.list.end() } else { Ok(()) }
    }

    fn long_row(&mut self, piece: &str, starts: bool, ends: bool) -> Result<(), Fault> {
        if starts {
            if !self.table.pass_over_row() {
                return Err("a row this long cannot have a column that is passed over".into());
            }
            self.begin_row()?;
        }
        let piece = if starts { piece.trim_start().trim_start_matches('[') } else { piece };
        self.list.feed(if ends { piece.trim_end().trim_end_matches([']', ',']) } else { piece })?;
        if ends && self.has_rows { self.list.end() } else { Ok(()) }
    }

    fn begin_row(&mut self) -> Result<(), Fault> {
        match self.layout.replace(Layout::Table) {
            None => self.list.begin()?,
            Some(_) => self.list.new_line(),
        }
        if self.has_rows { self.list.begin() } else { Ok(()) }
    }

    fn finish(mut self) -> Result<List, Fault> {
        if self.layout.is_none() {
            self.list.begin()?;
        }
        if self.layout != Some(Layout::Brackets) {
            self.list.end()?;
        }
        self.list.finish()
    }
}

/// Whether a line starts a list that is more than one row of a table.
fn opens_list(piece: &str, is_whole: bool) -> bool {
    piece.trim_start().strip_prefix('[').is_some_and(|rest| {
        let rest = rest.trim_start();
        rest.starts_with(['[', ']']) || (is_whole && !rest.contains(']'))
    })
}

/// A data frame whose columns have no names is saved under `,0,1,2`, which is no row.
fn with_column_names(line: &str) -> Option<String> {
    let mark = line.chars().next().filter(|mark| ",;\t".contains(*mark))?;
    let mut columns = line.split(mark).skip(1).enumerate();
    let is_header = columns.all(|(at, name)| name.trim() == at.to_string());
    is_header.then(|| line.replace(mark, &format!("{mark}column ")))
}
