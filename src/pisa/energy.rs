//! Exact counts of what a run did to its bits, and the energy that they suggest.
//!
//! The formulas are from Frank, *Reversibility for Efficient Computing* (1999): equation 2.19 and
//! sections 7.1.1.1, 7.4 and 7.6.3.1. They compare programs, and do not predict a chip.

use rustc_hash::FxHashSet;

use super::instruction::Class;
use super::{Control, Emulator, Image, Instruction, Location, Observer, Opcode, Register};

const WORD_BITS: u64 = 32;

/// Boltzmann's constant, in joules per kelvin.
const BOLTZMANN: f64 = 1.380_649e-23;

/// Counts while the machine runs.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    steps: [u64; Class::NAMED.len()],
    toggled: u64,
    emits: u64,
    writes: u64,
    /// The registers that were printed, and have not been written to since.
    printed: [bool; Register::COUNT],
    /// The cells to which `EXCH` has moved the value of such a register.
    printed_cells: FxHashSet<u32>,
    /// The cell that `EXCH` has just written, before it writes its register.
    exchanged: Option<u32>,
}

impl Observer for Tally {
    fn wrote(&mut self, at: Location, old: i32, new: i32) {
        self.writes += 1;
        self.toggled += u64::from((old ^ new).count_ones());
        match at {
            Location::Cell(address) => self.exchanged = Some(address),
            Location::Register(register) => {
                let (printed, cells) =
                    (&mut self.printed[register.index()], &mut self.printed_cells);
                let was_printed = self.exchanged.take().is_some_and(|address| {
                    if *printed { !cells.insert(address) } else { cells.remove(&address) }
                });
                *printed = was_printed || (*printed && old == new);
            }
        }
    }

    fn printed(&mut self, register: Register) {
        self.printed[register.index()] = true;
    }

    fn stepped(&mut self, _: u32, instruction: Instruction, _: Control) {
        self.steps[instruction.opcode.class() as usize] += 1;
        self.emits += u64::from(instruction.opcode == Opcode::Emit);
    }
}

impl Tally {
    /// The counts of the run from `start` to `end`. Its outputs, which are not garbage, are the
    /// labelled `DATA` cells, the registers and cells whose last value was printed, and `results`.
    pub fn counts(
        &self,
        image: &Image,
        start: &Emulator<'_>,
        end: &Emulator<'_>,
        results: &[Location],
    ) -> Counts {
        let labelled: Vec<u32> = image.data_labels().map(|(_, address)| address).collect();
        let garbage =
            end.differences(start).filter(|at| !results.contains(at)).filter(|at| match at {
                Location::Register(register) => !self.printed[register.index()],
                Location::Cell(address) => {
                    labelled.binary_search(address).is_err()
                        && !self.printed_cells.contains(address)
                }
            });
        Counts {
            steps: Class::NAMED.map(|(class, name)| (name, self.steps[class as usize])),
            toggled: self.toggled,
            discarded: self.emits * WORD_BITS,
            garbage: garbage.count() as u64 * WORD_BITS,
            overwritten: self.writes * WORD_BITS,
        }
    }
}

/// What a run did. All but the steps are numbers of bits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// N, by class of instruction.
    pub steps: [(&'static str, u64); Class::NAMED.len()],
    /// H: in registers and memory.
    pub toggled: u64,
    /// X: a word for each `EMIT`.
    pub discarded: u64,
    /// G: a word for each place that ends changed and is not an output.
    pub garbage: u64,
    /// B: a word for each write, which a machine that overwrites would erase.
    pub overwritten: u64,
}

/// What the estimates assume, in SI units.
#[derive(Clone, Copy, Debug)]
pub struct Technology {
    /// T
    pub temperature: f64,
    /// C, of one bit.
    pub capacitance: f64,
    /// V
    pub voltage: f64,
    /// R, through which a bit is charged.
    pub resistance: f64,
    /// t, over which a bit is charged.
    pub step_time: f64,
    /// P, the power that the whole machine leaks.
    pub leakage: f64,
}

/// The energy of a run, in joules.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Estimates {
    /// (X + G)·kT ln 2
    pub landauer: f64,
    /// B·kT ln 2
    pub landauer_overwriting: f64,
    /// H·CV²/2
    pub ordinary: f64,
    /// H·CV²·min(1/2, RC/t) + N·P·t
    pub adiabatic: f64,
}

impl Counts {
    /// N, over all classes.
    pub fn total_steps(&self) -> u64 {
        self.steps.iter().map(|(_, count)| count).sum()
    }

    /// The energy that they suggest for this technology.
    pub fn estimate(&self, technology: &Technology) -> Estimates {
        let Technology { temperature, capacitance, voltage, resistance, step_time, leakage } =
            *technology;
        let erasure = BOLTZMANN * temperature * std::f64::consts::LN_2;
        let charge = self.toggled as f64 * capacitance * voltage * voltage;
        let leaked = self.total_steps() as f64 * leakage * step_time;
        Estimates {
            landauer: (self.discarded + self.garbage) as f64 * erasure,
            landauer_overwriting: self.overwritten as f64 * erasure,
            ordinary: charge / 2.0,
            adiabatic: charge * (resistance * capacitance / step_time).min(0.5) + leaked,
        }
    }
}
