//! What the functions of one file share: their names, the promises, and code from the register form.

use rustc_hash::{FxHashMap, FxHashSet};

use super::closed::ClosedStatements;
use super::scope::DIRECTIONS;
use crate::engine::flow::{Cause, Exit, Foreign, Function};
use crate::engine::form::{Op, Reg, RegisterForm};
use crate::program::Program;
use crate::source::Span;
use crate::target::c::Refusal;
use crate::target::c::names::string;
use crate::target::c::statements::Writer;
use crate::target::c::wires::{Wires, operations};
use crate::target::{TooLarge, ascii_name, lower};
use crate::term::{Promise, Term};

/// A function that has been written.
pub struct Callee<'f> {
    pub name: String,
    pub function: &'f Function,
    pub takes_rooms: bool,
}

pub struct Library<'a> {
    program: &'a Program,
    closed: &'a ClosedStatements,
    /// Each name with its definition, after those that it calls.
    pub definitions: Vec<(String, String)>,
    /// By the text after the name. A procedure and its inverse often call the same functions.
    written: FxHashMap<String, String>,
    names: FxHashSet<String>,
    /// The rows of the table of promises, each with its number.
    promises: FxHashMap<String, usize>,
    lines: FxHashMap<Span, usize>,
    /// Why the file cannot be finished.
    pub refusal: Option<Refusal>,
}

impl<'a> Library<'a> {
    pub fn new(
        program: &'a Program,
        closed: &'a ClosedStatements,
        public: &[String],
    ) -> Library<'a> {
        Library {
            program,
            closed,
            definitions: Vec::new(),
            written: FxHashMap::default(),
            names: public.iter().cloned().collect(),
            promises: FxHashMap::default(),
            lines: FxHashMap::default(),
            refusal: None,
        }
    }

    /// Adds a static function, from its parameters on, and gives its name.
    pub fn define(&mut self, wanted: &str, backwards: bool, text: String) -> String {
        if let Some(name) = self.written.get(&text) {
            return name.clone();
        }
        let stem = Some(ascii_name(wanted)).filter(|stem| stem.starts_with(char::is_alphabetic));
        let plain = stem.unwrap_or("term".to_owned()) + DIRECTIONS[usize::from(backwards)];
        let name = if self.names.contains(&plain) {
            let mut numbered =
                (self.definitions.len() + 1..).map(|number| format!("{plain}{number}"));
            numbered.find(|name| !self.names.contains(name)).expect("there are more numbers")
        } else {
            plain
        };
        self.names.insert(name.clone());
        self.definitions.push((name.clone(), format!("static int {name}{text}")));
        self.written.insert(text, name.clone());
        name
    }

    /// What a function returns at this exit, and a comment to end the line with.
    pub fn status(&mut self, exit: &Exit) -> (String, String) {
        let status = match exit.cause {
            Cause::Broken(cause) => {
                let (status, line) = self.broken(exit.span, cause);
                return (status, format!(" /* line {line}: {cause} */"));
            }
            Cause::Overflow => "RPP_OVERFLOW",
            Cause::Limit => "RPP_OUT_OF_MEMORY",
            Cause::TooLong => {
                self.refusal.get_or_insert(Refusal::TooLong(exit.span));
                "RPP_OVERFLOW"
            }
            Cause::Unsupported => {
                self.refusal.get_or_insert(Refusal::WideWord(exit.span));
                "RPP_OVERFLOW"
            }
        };
        (status.to_owned(), String::new())
    }

    fn broken(&mut self, span: Span, cause: &str) -> (String, usize) {
        let sources = &self.program.sources;
        let line = *self.lines.entry(span).or_insert_with(|| sources.line_and_column(span).0);
        let row =
            format!("{{{}, {line}, {}}}", string(&sources.get(span.file).name), string(cause));
        let next = self.promises.len();
        (format!("BROKEN({})", self.promises.entry(row).or_insert(next)), line)
    }

    /// The definition of `promises`, unless there is none.
    pub fn promises(&self) -> Option<String> {
        let mut rows: Vec<(&String, &usize)> = self.promises.iter().collect();
        rows.sort_by_key(|(_, number)| **number);
        let rows: String =
            rows.iter().map(|(row, number)| format!("    /* {number} */ {row},\n")).collect();
        (!rows.is_empty()).then(|| format!("static const rpp_promise_t promises[] = {{\n{rows}}};"))
    }

    /// The name of a function that runs it on an array of so many wires.
    pub fn foreign(&mut self, foreign: &Foreign, wires: usize, exit: &Exit) -> String {
        match foreign {
            Foreign::Statement { key, backwards } => {
                let closed = self.closed.get(*key);
                self.plain(
                    &closed.name,
                    &closed.form,
                    *backwards,
                    Wires { names: &closed.variables, count: wires },
                )
            }
            Foreign::Term(term) => self.term(term, wires, exit.span),
        }
    }

    fn term(&mut self, term: &Term, count: usize, call: Span) -> String {
        let Some(mut form) = lower(self.program, term, false, false) else {
            self.refusal.get_or_insert(TooLarge::CRegisters.into());
            return String::new();
        };
        form.width = form.width.max(count);
        if form.width > count {
            let broken = "the term leaves its ancillae dirty".to_owned();
            let zero = (count..form.width).map(Reg::new).collect();
            form.main.push(Op::Promise { promise: form.promises.len(), zero, shown: Vec::new() });
            form.promises.push(Promise { zero: Vec::new(), span: call, broken, shown: Vec::new() });
        }
        self.plain("term", &form, false, Wires { names: &[], count })
    }

    fn plain(
        &mut self,
        name: &str,
        form: &RegisterForm,
        backwards: bool,
        wires: Wires<'_>,
    ) -> String {
        let operations = match operations(form, backwards) {
            Ok(operations) => operations,
            Err(limit) => {
                self.refusal.get_or_insert(limit.into());
                return String::new();
            }
        };
        let statuses =
            form.promises.iter().map(|promise| self.broken(promise.span, &promise.broken).0);
        let statuses = statuses.collect();
        let mut writer = Writer::new(form, statuses, self.definitions.len());
        let text = wires.function(operations, &mut writer);
        self.definitions.append(&mut writer.routines.definitions);
        self.define(name, backwards, text)
    }
}
