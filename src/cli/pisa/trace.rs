//! `--trace`: a line for each step, with what it changed.

use std::io::{self, BufWriter, Stderr, Write};

use super::listing::Listing;
use crate::pisa::{Control, Instruction, Location, Observer};

pub struct Tracer<'a> {
    listing: &'a Listing,
    out: BufWriter<Stderr>,
    steps: u64,
    changes: Vec<String>,
    /// Nobody reads the trace any more.
    closed: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(listing: &'a Listing) -> Tracer<'a> {
        let mut tracer = Tracer {
            listing,
            out: BufWriter::new(io::stderr()),
            steps: 0,
            changes: Vec::new(),
            closed: false,
        };
        tracer.row("step", "address", "instruction", "effect");
        tracer
    }

    fn row(&mut self, step: &str, address: &str, instruction: &str, effect: &str) {
        let row = format!("{step:>6} {address:>8}  {instruction:24} {effect}");
        self.closed |= writeln!(self.out, "{}", row.trim_end()).is_err();
    }
}

impl Observer for Tracer<'_> {
    fn has_left(&self) -> bool {
        self.closed
    }

    fn wrote(&mut self, at: Location, _: i32, new: i32) {
        self.changes.push(format!("{at} = {new}"));
    }

    fn stepped(&mut self, address: u32, _: Instruction, after: Control) {
        self.steps += 1;
        let mut changes = std::mem::take(&mut self.changes);
        changes.extend((after.br != 0).then(|| format!("BR = {}", after.br)));
        changes.extend((after.direction < 0).then(|| "backwards".to_owned()));
        let words: Vec<&str> = self.listing.text_at(address).split_whitespace().collect();
        self.row(
            &self.steps.to_string(),
            &address.to_string(),
            &words.join(" "),
            &changes.join(", "),
        );
    }
}
