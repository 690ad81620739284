//! A run written down for the certified emulator, `lean/RPP/Pisa/Main.lean`, to repeat.

use std::fmt::Display;

use rustc_hash::FxHashMap;

use super::{Counts, Options};
use crate::api::{Assistant, Diagnostic, ProofFile};
use crate::pisa::{Emulator, Image, Location, Register, Stop};
use crate::program::counted;

const MAIN: &str = "RPP/Pisa/Main.lean";
const MAX_DIFFERENCES: usize = 8;
const OUTPUT_BYTES_SHOWN: usize = 24;

/// What the certified emulator needs to repeat a run, and what it must then find.
///
/// That is a program in Lean, built from [`sources`](Record::sources). Its arguments are a file
/// with the [`request`](Record::request) and a file for the run's output, and it prints a report.
#[derive(Clone, Debug, Default)]
pub struct Record {
    request: String,
    report: String,
    pub(super) output: Vec<u8>,
}

impl Record {
    /// The certified emulator's files, each after its imports.
    pub fn sources() -> Vec<ProofFile<'static>> {
        let mut main = Assistant::Lean.theory();
        main.retain(|(name, _)| *name == MAIN);
        let files = Assistant::Lean.with_theory(&main).into_iter();
        files.map(|file| ProofFile { is_theory: false, ..file }).collect()
    }

    /// The program, its starting state, and how far to run it.
    pub fn request(&self) -> &str {
        &self.request
    }

    /// What differs between the run and the certified emulator's report and output, if anything.
    pub fn difference(&self, report: &str, output: &[u8]) -> Option<Diagnostic> {
        let mut differences = Vec::from_iter(output_difference(&self.output, output));
        if report != self.report {
            differences.extend(report_differences(&self.report, report));
        }
        if differences.is_empty() {
            return None;
        }
        let count = counted(differences.len(), "difference");
        differences.truncate(MAX_DIFFERENCES);
        let message = format!("the certified emulator disagrees, with {count}");
        Some(Diagnostic::new(message).with_help(differences.join("\n")))
    }

    /// `set` and `results` are the places that the options name.
    pub(super) fn begin(
        &mut self,
        image: &Image,
        options: &Options,
        start: &Emulator<'_>,
        set: &[Location],
        results: &[Location],
    ) {
        for cell in &image.cells {
            let [d, s, t] = cell.registers.map(Register::index);
            self.ask(format!("{} {d} {s} {t} {}", cell.opcode.mnemonic(), cell.immediate as u32));
        }
        let place = |at| match at {
            Location::Register(register) => format!("register {}", register.index()),
            Location::Cell(address) => format!("cell {address}"),
        };
        for &at in set {
            self.ask(format!("set-{} {}", place(at), start.get(at) as u32));
        }
        let labelled = image.data_labels().map(|(_, address)| Location::Cell(address));
        for at in results.iter().copied().chain(labelled) {
            self.ask(format!("result-{}", place(at)));
        }
        self.ask(format!("start {}", start.control.pc));
        self.ask(format!("memory {}", options.max_memory.saturating_mul(1 << 20)));
        for (flag, is_on) in [("inverse", options.inverse), ("hexadecimal", options.hexadecimal)] {
            if is_on {
                self.ask(flag);
            }
        }
    }

    /// Limits are no part of the machine, so the other run is cut off after as many steps.
    pub(super) fn end(&mut self, machine: &Emulator<'_>) {
        let mut probe = machine.clone();
        self.output = std::mem::take(probe.output());
        let next = match probe.run(1, &mut ()) {
            _ if probe.steps > machine.steps => "possible",
            Stop::Halted => "a halt",
            Stop::NoInstruction => "at no instruction",
            Stop::ExchangeWithCode(_) => "an exchange with code",
            Stop::Paused | Stop::Overflow | Stop::OutOfMemory => "possible",
        };
        self.ask(format!("steps {}", machine.steps));
        self.expect("the next step", next);
        self.state("", machine);
    }

    pub(super) fn energy(&mut self, counts: &Counts) {
        self.ask("energy");
        for (class, steps) in counts.steps {
            self.expect(format!("{class} steps"), steps);
        }
        self.expect("bits toggled", counts.toggled);
        self.expect("bits discarded", counts.discarded);
        self.expect("bits of garbage", counts.garbage);
        self.expect("bits overwritten", counts.overwritten);
    }

    pub(super) fn way_back(&mut self, machine: &Emulator<'_>) {
        self.ask("round-trip");
        self.state("after the way back, ", machine);
    }

    fn state(&mut self, way: &str, machine: &Emulator<'_>) {
        self.expect(format!("{way}steps"), machine.steps);
        self.expect(format!("{way}PC"), machine.control.pc as i32);
        self.expect(format!("{way}BR"), machine.control.br);
        self.expect(format!("{way}DIR"), machine.control.direction);
        for at in machine.places_in_use() {
            self.expect(format!("{way}{at}"), machine.get(at));
        }
    }

    fn ask(&mut self, line: impl Display) {
        self.request += &format!("{line}\n");
    }

    fn expect(&mut self, name: impl Display, value: impl Display) {
        self.report += &format!("{name} = {value}\n");
    }
}

fn output_difference(ours: &[u8], theirs: &[u8]) -> Option<String> {
    (ours != theirs).then(|| {
        let same = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
        let [ours, theirs] = [ours, theirs].map(|bytes| {
            bytes[same..bytes.len().min(same + OUTPUT_BYTES_SHOWN)].escape_ascii().to_string()
        });
        let same = counted(same, "byte");
        format!("after {same}, the output is \"{ours}\" here and \"{theirs}\" in Lean")
    })
}

/// A report leaves out the places that hold 0.
fn report_differences(ours: &str, theirs: &str) -> Vec<String> {
    fn facts(report: &str) -> impl Iterator<Item = (&str, &str)> {
        report.lines().map(|line| line.split_once(" = ").unwrap_or((line, "")))
    }
    let [here, there] = [ours, theirs].map(|report| FxHashMap::from_iter(facts(report)));
    let all = facts(ours).chain(facts(theirs).filter(|(name, _)| !here.contains_key(name)));
    let difference = |(name, _): (&str, &str)| {
        let absent = if name.contains(['$', '[']) { "0" } else { "missing" };
        let [ours, theirs] = [&here, &there].map(|facts| *facts.get(name).unwrap_or(&absent));
        (ours != theirs).then(|| format!("{name}: {ours} here and {theirs} in Lean"))
    };
    all.filter_map(difference).collect()
}
