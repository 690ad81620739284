//! A line for each step, with what it changed.

use super::{Assembly, Sink};
use crate::pisa::{Control, Instruction, Location, Observer};

pub struct Tracer<'a> {
    assembly: &'a Assembly,
    out: Sink<'a>,
    steps: u64,
    changes: Vec<String>,
}

impl<'a> Tracer<'a> {
    pub fn new(assembly: &'a Assembly, out: Sink<'a>) -> Tracer<'a> {
        let mut tracer = Tracer { assembly, out, steps: 0, changes: Vec::new() };
        tracer.row("step", "address", "instruction", "effect");
        tracer
    }

    fn row(&mut self, step: &str, address: &str, instruction: &str, effect: &str) {
        let row = format!("{step:>6} {address:>8}  {instruction:24} {effect}");
        (self.out)(format!("{}\n", row.trim_end()).as_bytes());
    }
}

impl Observer for Tracer<'_> {
    fn wrote(&mut self, at: Location, _: i32, new: i32) {
        self.changes.push(format!("{at} = {new}"));
    }

    fn stepped(&mut self, address: u32, _: Instruction, after: Control) {
        self.steps += 1;
        let mut changes = std::mem::take(&mut self.changes);
        changes.extend((after.br != 0).then(|| format!("BR = {}", after.br)));
        changes.extend((after.direction < 0).then(|| "backwards".to_owned()));
        let words: Vec<&str> = self.assembly.text_at(address).split_whitespace().collect();
        self.row(
            &self.steps.to_string(),
            &address.to_string(),
            &words.join(" "),
            &changes.join(", "),
        );
    }
}
