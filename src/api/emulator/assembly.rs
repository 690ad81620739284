//! An assembled file with its source, and the messages that point into it.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use super::registers_in_use;
use crate::api::{Error, Host};
use crate::pisa::{Emulator, Image, Location, Opcode, Register, Stop, assemble};
use crate::program::{Diagnostic, Severity, counted};
use crate::source::{FileId, Sources, Span};
use crate::syntax;

/// A program in PISA assembly that is ready to [run](Assembly::run).
pub struct Assembly {
    pub(super) image: Image,
    sources: Sources,
    file: FileId,
}

fn span(file: FileId, bytes: &Range<usize>) -> Span {
    Span { file, start: bytes.start as u32, end: bytes.end as u32 }
}

impl Assembly {
    /// Assembles a text, which messages call `name`.
    ///
    /// # Errors
    /// With all that is wrong in it.
    pub fn new(name: &str, text: &str) -> Result<Assembly, Error> {
        Assembly::from_reader(name, text.as_bytes())
    }

    /// As [`new`](Assembly::new), from a stream in any encoding.
    pub fn from_reader(name: &str, stream: impl Read) -> Result<Assembly, Error> {
        Assembly::assemble(name.to_owned(), syntax::read_stream(Path::new(name), stream))
    }

    /// As [`new`](Assembly::new), from a file of the host.
    pub fn from_file(host: &Host, path: &Path) -> Result<Assembly, Error> {
        Assembly::assemble(path.display().to_string(), syntax::read_text(&*host.resolver, path))
    }

    fn assemble(name: String, text: Result<String, Diagnostic>) -> Result<Assembly, Error> {
        let mut sources = Sources::default();
        let file = sources.add(name, text.map_err(Error::unplaced)?);
        let image = assemble(&sources.get(file).text).map_err(|errors| {
            let diagnostics = errors.into_iter().map(|error| Diagnostic {
                help: error.hint,
                ..Diagnostic::error(span(file, &error.at), error.message)
            });
            Error::diagnosed(&sources, diagnostics.collect())
        })?;
        Ok(Assembly { image, sources, file })
    }

    fn span_of(&self, address: u32) -> Option<Span> {
        self.image.origins.get(address as usize).map(|bytes| span(self.file, bytes))
    }

    /// The instruction as it was written.
    pub(super) fn text_at(&self, address: u32) -> &str {
        self.span_of(address).map_or("", |span| self.sources.text(span))
    }

    /// A register, or the label of a `DATA` cell.
    pub(super) fn place(&self, text: &str) -> Result<Location, Error> {
        let cell = || self.image.data_labels().find(|(label, _)| *label == text);
        let place = Register::parse(text).map(Location::Register);
        place.or_else(|| Some(Location::Cell(cell()?.1))).ok_or_else(|| {
            let error = Diagnostic::unplaced(format!(
                "`{text}` is neither a register nor a labelled DATA cell"
            ))
            .help("a shell needs quotes around a register, as in '$3'");
            Error::unplaced(error.suggest(text, self.image.data_labels().map(|(label, _)| label)))
        })
    }

    /// Where a backward run begins.
    pub(super) fn finish(&self) -> Result<u32, Error> {
        let mut ends =
            (0..).zip(&self.image.cells).filter(|(_, cell)| cell.opcode == Opcode::Finish);
        match (ends.next(), ends.next()) {
            (Some((address, _)), None) => Ok(address),
            _ => Err(Error::input("--inverse needs a program with exactly one `FINISH`")),
        }
    }

    /// A fault or a limit, with the address, the source line and the registers.
    pub(super) fn stopped(&self, stop: Stop, machine: &Emulator<'_>) -> Error {
        let control = machine.control;
        let (severity, cause) = match stop {
            Stop::NoInstruction if self.span_of(control.pc).is_some() => {
                (Severity::Error, "a data cell is not an instruction".to_owned())
            }
            Stop::NoInstruction => (Severity::Error, "there is no instruction".to_owned()),
            Stop::ExchangeWithCode(cell) => (
                Severity::Error,
                format!("`EXCH` was given cell {cell}, which holds an instruction"),
            ),
            Stop::Overflow => {
                (Severity::Limit, "overflow: the result does not fit in 32 bits".to_owned())
            }
            Stop::OutOfMemory => {
                (Severity::Limit, "the memory limit was reached (--max-memory)".to_owned())
            }
            Stop::Paused | Stop::Halted => {
                (Severity::Limit, "the step limit was reached (--max-steps)".to_owned())
            }
        };
        let (direction, mut registers) = (
            if control.direction > 0 { "forwards" } else { "backwards" },
            registers_in_use(&machine.registers).collect::<Vec<_>>(),
        );
        registers
            .push(format!("{} are 0", if registers.is_empty() { "all" } else { "the others" }));
        let rows: Vec<String> = registers.chunks(6).map(|row| row.join(", ")).collect();
        let state = format!(
            "after {}, going {direction}, with BR = {}\nregisters: {}",
            counted(machine.steps as usize, "step"),
            control.br,
            rows.join(",\n")
        );
        let message = format!("at address {}: {cause}", control.pc as i32);
        let mut diagnostic = Diagnostic {
            severity,
            span: self.span_of(control.pc),
            ..Diagnostic::unplaced(message).help(state)
        };
        if stop == Stop::NoInstruction
            && let Some(last) = machine.last_address().and_then(|address| self.span_of(address))
        {
            diagnostic = match diagnostic.span {
                Some(_) => diagnostic.related(last, "the last instruction to run"),
                None => Diagnostic {
                    span: Some(last),
                    message: diagnostic.message + ", and this line led there",
                    ..diagnostic
                },
            };
        }
        Error::diagnosed(&self.sources, vec![diagnostic])
    }
}
