//! The wires after each stage of a run, as a table.

use unicode_width::UnicodeWidthStr;

use super::{Control, Error, Event, Excess, Numerals, Part, Procedure, Tint, caption, clip};
use crate::limits::MAX_TRACED_VALUES;
use crate::program::Program;
use crate::term::{Int, Note, Term};

const LONGEST_LABEL: usize = 48;

/// Grows by [`Table::record`], so that a run that stops early still has its rows.
pub struct Table<'a> {
    program: &'a Program,
    /// With one, rows are statements and columns are variables; otherwise stages and wires.
    procedure: Option<&'a Procedure>,
    numerals: Numerals,
    headings: Vec<String>,
    rows: Vec<Row>,
    /// One for each level of the outline around the current part, and one for that part.
    scopes: Vec<Scope>,
    /// The last value shown in each column.
    latest: Vec<Option<Int>>,
    /// The part that was opened last, and the number of rows just after that.
    last_opened: Option<(usize, usize)>,
    cells: usize,
}

#[derive(Clone, Default)]
struct Scope {
    indent: usize,
    /// The first wire of the body.
    first: usize,
    /// What the names of a called procedure's variables start with.
    prefix: String,
    /// A round that has a single stage takes a single row.
    round: Option<String>,
}

struct Row {
    label: String,
    /// By column: the value, and whether it has just changed.
    cells: Vec<Option<(String, bool)>>,
}

impl<'a> Table<'a> {
    pub fn new(
        program: &'a Program,
        term: &Term,
        procedure: Option<&'a Procedure>,
        numerals: Numerals,
        wires: &[Int],
    ) -> Table<'a> {
        let mut headings = super::parameters(term).unwrap_or_default().to_vec();
        if procedure.is_none() {
            headings.extend((headings.len()..wires.len()).map(|wire| format!("#{wire}")));
        }
        let (latest, scopes) = (vec![None; headings.len()], vec![Scope::default()]);
        let mut table = Table {
            program,
            procedure,
            numerals,
            headings,
            rows: vec![],
            scopes,
            latest,
            last_opened: None,
            cells: 0,
        };
        table.add(0, "start", table.outermost_taps(wires), wires);
        table
    }

    pub fn record(
        &mut self,
        event: &Event,
        part: &Part,
        level: usize,
        wires: &[Int],
    ) -> Result<(), Error> {
        self.scopes.truncate(level + 1);
        let scope = self.scopes[level].clone();
        let shown = self.procedure.is_none() || part.stage.statement().is_some();
        let inner = scope.indent + usize::from(shown);
        match event {
            Event::Open if shown => {
                self.add(scope.indent, &self.label(part, &scope), vec![], wires);
                self.last_opened = Some((part.id, self.rows.len()));
            }
            Event::Enter { section, round } => {
                self.enter(part, *section, round.as_ref(), inner, wires)
            }
            Event::Skipped { from, to } => {
                let [from, to] = [from, to].map(|round| self.numerals.write(round));
                let taps =
                    if self.procedure.is_some() { vec![] } else { self.outermost_taps(wires) };
                self.add(inner, &format!("… rounds {from} to {to}"), taps, wires);
            }
            Event::Done if shown => self.finish(part, level, wires),
            _ => {}
        }
        if self.cells > MAX_TRACED_VALUES { Err(Error::TooLarge(Excess::Values)) } else { Ok(()) }
    }

    fn finish(&mut self, part: &Part, level: usize, wires: &[Int]) {
        let scope = self.scopes[level].clone();
        // An open part in which nothing ran has its values on the row that opened it.
        let is_single_row = part.sections.is_empty()
            || self.last_opened == Some((part.id, self.rows.len())) && self.rows.pop().is_some();
        let label = if is_single_row { self.label(part, &scope) } else { "end".to_owned() };
        let taps = match self.procedure {
            Some(_) => self.variable_taps(part, level, wires),
            None if is_single_row => self.outermost_taps(wires),
            None => return,
        };
        self.add(scope.indent, &label, taps, wires);
    }

    fn enter(
        &mut self,
        part: &Part,
        section: usize,
        round: Option<&Int>,
        indent: usize,
        wires: &[Int],
    ) {
        let section = &part.sections[section];
        let first = part.stage.first + usize::from(section.control != Control::Always);
        let mut prefix = self.scopes.last().map(|scope| scope.prefix.clone()).unwrap_or_default();
        if let Some((Note::Name(name), _)) = part.stage.term.note() {
            prefix = format!("{}.", name.text);
        }
        let mut scope = Scope { indent, first, prefix, round: None };
        if let Some(round) = round {
            let label = format!("round {}", self.numerals.write(round));
            match &section.parts[..] {
                [only] if only.sections.is_empty() && self.procedure.is_none() => {
                    scope.round = Some(label)
                }
                _ => {
                    self.add(indent, &label, vec![], wires);
                    scope.indent += 1;
                }
            }
        }
        self.scopes.push(scope);
    }

    /// The stage as a term on the wires of the body that it stands in.
    fn label(&self, part: &Part, scope: &Scope) -> String {
        let text = || clip(&caption(self.program, &part.stage.term), LONGEST_LABEL);
        match (&scope.round, part.stage.first - scope.first) {
            (Some(round), _) => round.clone(),
            (None, offset) if offset > 0 && part.stage.statement().is_none() => {
                format!("Id {offset} ‖ {}", text())
            }
            _ => text(),
        }
    }

    /// Pairs of a column and a wire, outside any statement.
    fn outermost_taps(&self, wires: &[Int]) -> Vec<(usize, usize)> {
        let count = self.procedure.map_or(wires.len(), |procedure| procedure.parameters().len());
        (0..count).zip(0..count).collect()
    }

    /// Within a statement the variables have moved, and only those that it mentions are known.
    fn variable_taps(&mut self, part: &Part, level: usize, wires: &[Int]) -> Vec<(usize, usize)> {
        if level == 0 {
            return self.outermost_taps(wires);
        }
        let variables = part.stage.variables().unwrap_or_default().into_iter();
        let taps = variables.map(|(name, wire)| {
            let name = format!("{}{name}", self.scopes[level].prefix);
            let column =
                self.headings.iter().position(|heading| *heading == name).unwrap_or_else(|| {
                    self.headings.push(name);
                    self.latest.push(None);
                    self.headings.len() - 1
                });
            (column, wire)
        });
        taps.collect()
    }

    fn add(&mut self, indent: usize, label: &str, taps: Vec<(usize, usize)>, wires: &[Int]) {
        let mut cells = vec![None; self.headings.len()];
        for (column, wire) in taps {
            let value = &wires[wire];
            let before = self.latest[column].replace(value.clone());
            let changed = before.is_some_and(|before| before != *value);
            cells[column] = Some((self.numerals.write(value), changed));
        }
        self.cells += cells.len() + indent + 1;
        self.rows.push(Row { label: "  ".repeat(indent) + label, cells });
    }

    pub fn render(&self, colour: bool) -> String {
        let cells = self.headings.iter().map(|heading| Some((heading.clone(), false))).collect();
        let header = Row { label: "stage".to_owned(), cells };
        let rows = || [&header].into_iter().chain(&self.rows);
        let has_values = |row: &&Row| row.cells.iter().any(Option::is_some);
        let label_width = rows().filter(has_values).map(|row| row.label.width()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.headings.len())
            .map(|column| {
                let cells = rows().filter_map(|row| row.cells.get(column)?.as_ref());
                cells.map(|(text, _)| text.width()).max().unwrap_or(0)
            })
            .collect();
        let mut out = String::new();
        for (index, row) in rows().enumerate() {
            let plain = if index == 0 { Tint::Name } else { Tint::Plain };
            out += &plain.paint(&row.label, colour);
            let mut blanks = label_width.saturating_sub(row.label.width());
            for (cell, width) in row.cells.iter().zip(&widths) {
                blanks += width + 2;
                if let Some((text, changed)) = cell {
                    out += &" ".repeat(std::mem::take(&mut blanks) - text.width());
                    out += &if *changed { Tint::Value } else { plain }.paint(text, colour);
                }
            }
            out.push('\n');
        }
        out
    }
}
