//! The values after each stage of a run, as a table.

use unicode_width::UnicodeWidthStr;

use super::{Abridger, Control, Error, Event, Excess, Part, Shown, State, Subject, Tint};
use super::{Variable, clip};
use crate::algebra::Value;
use crate::limits::MAX_TRACED_VALUES;
use crate::program::Program;
use crate::term::Int;

const LONGEST_LABEL: usize = 48;
const LONGEST_LIST: usize = 44;

/// Grows by [`Table::record`], so that a run that stops early still has its rows. Rows are
/// statements and columns are variables, or else they are stages and wires.
pub struct Table<'a> {
    program: &'a Program,
    subject: &'a Subject,
    abridger: Abridger,
    columns: Vec<Column>,
    /// How many of them are known outside any statement.
    outermost: usize,
    rows: Vec<Row>,
    /// One for each level of the outline around the current part, and one for that part.
    scopes: Vec<Scope>,
    /// The level of the part that was opened last, and the number of rows just after that.
    last_opened: Option<(usize, usize)>,
    size: usize,
}

struct Column {
    heading: String,
    is_list: bool,
    /// The last value shown.
    latest: Option<Value>,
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
    /// By column.
    cells: Vec<Option<Shown>>,
}

/// Pairs of a column and a place in the state.
type Taps = Vec<(usize, usize)>;

impl<'a> Table<'a> {
    /// Long numbers and lists are shortened unless they are wanted in `full`.
    pub fn new(
        program: &'a Program,
        subject: &'a Subject,
        full: bool,
        state: &State,
    ) -> Result<Table<'a>, Error> {
        let mut variables = subject.parameters();
        if !subject.is_by_statement() {
            let others = variables.len()..state.wires().len();
            variables.extend(others.map(|wire| Variable::wire(&format!("#{wire}"), wire)));
        }
        let mut table = Table {
            program,
            subject,
            abridger: Abridger::new(full, LONGEST_LIST),
            outermost: variables.len(),
            columns: variables.into_iter().map(Column::of).collect(),
            rows: vec![],
            scopes: vec![Scope::default()],
            last_opened: None,
            size: 0,
        };
        table.add(0, "start", table.outermost_taps(), state);
        table.check_size().map(|()| table)
    }

    pub fn record(
        &mut self,
        event: &Event,
        part: &Part,
        level: usize,
        state: &State,
    ) -> Result<(), Error> {
        self.scopes.truncate(level + 1);
        let scope = self.scopes[level].clone();
        let shown = self.subject.shows(&part.stage);
        let inner = scope.indent + usize::from(shown);
        match event {
            Event::Open if shown => {
                self.add(scope.indent, &self.label(part, &scope), vec![], state);
                self.last_opened = Some((level, self.rows.len()));
            }
            Event::Enter { section, round } => {
                self.enter(part, *section, round.as_ref().map(|(round, _)| round), inner, state)
            }
            Event::Skipped { from, to, .. } => {
                let [from, to] = [from, to].map(|round| self.abridger.numerals.write(round));
                let taps = if shown { self.taps(part, level) } else { vec![] };
                self.add(inner, &format!("… rounds {from} to {to}"), taps, state);
            }
            Event::Done if shown => self.finish(part, level, state),
            _ => {}
        }
        self.check_size()
    }

    fn check_size(&self) -> Result<(), Error> {
        let has_lists = || self.columns.iter().any(|column| column.is_list);
        match self.size {
            ..=MAX_TRACED_VALUES => Ok(()),
            _ if self.abridger.numerals.full && has_lists() => Err(Error::TooLarge(Excess::Cells)),
            _ => Err(Error::TooLarge(Excess::Values)),
        }
    }

    fn finish(&mut self, part: &Part, level: usize, state: &State) {
        let scope = self.scopes[level].clone();
        // An open part in which nothing ran has its values on the row that opened it.
        let is_single_row = part.sections.is_empty()
            || self.last_opened.take() == Some((level, self.rows.len()))
                && self.rows.pop().is_some();
        if is_single_row || self.subject.is_by_statement() {
            let label = if is_single_row { self.label(part, &scope) } else { "end".to_owned() };
            let taps = self.taps(part, level);
            self.add(scope.indent, &label, taps, state);
        }
    }

    fn enter(
        &mut self,
        part: &Part,
        section: usize,
        round: Option<&Int>,
        indent: usize,
        state: &State,
    ) {
        let (stage, section) = (&part.stage, &part.sections[section]);
        let first = stage.first + usize::from(section.control != Control::Always);
        let outer = || self.scopes.last().map(|scope| scope.prefix.clone()).unwrap_or_default();
        let prefix = stage.owner().map_or_else(outer, |owner| format!("{owner}."));
        let taps = self.variable_taps(stage.inner_variables(), &prefix);
        let mut scope = Scope { indent, first, prefix, round: None };
        let label = round.map(|round| format!("round {}", self.abridger.numerals.write(round)));
        match (&section.parts[..], label, stage.statement()) {
            ([only], label, _) if only.sections.is_empty() && !self.subject.is_by_statement() => {
                scope.round = label;
            }
            (_, Some(label), _) => self.add(indent, &label, taps, state),
            // The row that opened a `local` or a call gets the values that it starts with.
            (_, None, Some(statement)) if !taps.is_empty() => {
                taps.iter().for_each(|&(column, _)| self.columns[column].latest = None);
                let head = statement.brackets(&self.program.sources, section.control).head;
                self.rows.pop();
                self.add(indent - 1, &clip(&head, LONGEST_LABEL), taps, state);
            }
            _ => {}
        }
        scope.indent += usize::from(section.control.is_loop() && scope.round.is_none());
        self.scopes.push(scope);
    }

    /// A term's stage is written as a term on the wires of the body that it stands in.
    fn label(&self, part: &Part, scope: &Scope) -> String {
        let text = || clip(&part.stage.caption(self.program), LONGEST_LABEL);
        match &scope.round {
            Some(round) => round.clone(),
            None if part.stage.span().is_none() && part.stage.first > scope.first => {
                format!("Id {} ‖ {}", part.stage.first - scope.first, text())
            }
            None => text(),
        }
    }

    fn outermost_taps(&self) -> Taps {
        (0..self.outermost).zip(0..).collect()
    }

    /// Within a statement, a row has only the variables that its own statement mentions.
    fn taps(&mut self, part: &Part, level: usize) -> Taps {
        if level == 0 || !self.subject.is_by_statement() {
            return self.outermost_taps();
        }
        let prefix = self.scopes[level].prefix.clone();
        self.variable_taps(part.stage.variables().unwrap_or_default(), &prefix)
    }

    fn variable_taps(&mut self, variables: Vec<Variable>, prefix: &str) -> Taps {
        let taps = variables.into_iter().map(|variable| {
            let (name, at) = (format!("{prefix}{}", variable.name), variable.at);
            let known = self.columns.iter().position(|column| column.heading == name);
            let column = known.unwrap_or_else(|| {
                self.columns.push(Column::of(Variable { name, ..variable }));
                self.columns.len() - 1
            });
            (column, at)
        });
        taps.collect()
    }

    fn add(&mut self, indent: usize, label: &str, taps: Taps, state: &State) {
        let mut cells = vec![None; self.columns.len()];
        self.size += cells.len() + indent + 1;
        for (column, at) in taps {
            let (value, latest) = (state.get(at), &mut self.columns[column].latest);
            let shown = self.abridger.show(&value, latest.as_ref());
            if latest.is_none() || shown.has_changed() {
                *latest = Some(value.into_owned());
            }
            self.size += shown.size - 1;
            cells[column] = Some(shown);
        }
        self.rows.push(Row { label: "  ".repeat(indent) + label, cells });
    }

    /// Numbers stand at the right of their columns, and lists at the left, since a stack grows.
    pub fn render(&self, colour: bool) -> String {
        let cells = self.columns.iter().map(|column| Some(Shown::plain(column.heading.clone())));
        let header = Row { label: "stage".to_owned(), cells: cells.collect() };
        let rows = || [&header].into_iter().chain(&self.rows);
        let has_values = |row: &&Row| row.cells.iter().any(Option::is_some);
        let label_width = rows().filter(has_values).map(|row| row.label.width()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.columns.len())
            .map(|column| {
                let cells = rows().filter_map(|row| row.cells.get(column)?.as_ref());
                cells.map(|shown| shown.text.width()).max().unwrap_or(0)
            })
            .collect();
        let mut out = String::new();
        for (index, row) in rows().enumerate() {
            let tint = if index == 0 { Tint::Name } else { Tint::Plain };
            out += &tint.paint(&row.label, colour);
            let mut blanks = label_width.saturating_sub(row.label.width());
            for ((cell, width), column) in row.cells.iter().zip(&widths).zip(&self.columns) {
                blanks += width + 2;
                if let Some(shown) = cell {
                    let after = if column.is_list { width - shown.text.width() } else { 0 };
                    out += &" ".repeat(blanks - shown.text.width() - after);
                    out += &tint.paint(&shown.paint(colour), colour);
                    blanks = after;
                }
            }
            out.push('\n');
        }
        out
    }
}

impl Column {
    fn of(Variable { name, is_list, .. }: Variable) -> Column {
        Column { heading: name, is_list, latest: None }
    }
}
