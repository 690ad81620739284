//! The emulator.

use std::fmt;

use super::memory::Memory;
use super::printer::Printer;
use super::{Image, Instruction, Opcode, Register};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Stop when `ADD`, `SUB`, `ADDI` or `NEG` would wrap, unless the program says that it may.
    pub check_overflow: bool,
    /// The most bytes that data cells and waiting output may take.
    pub max_memory: usize,
    /// `EMIT` prints in hexadecimal.
    pub hexadecimal: bool,
    /// `SHOW` and `EMIT` print nothing.
    pub silent: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { check_overflow: false, max_memory: usize::MAX, hexadecimal: false, silent: false }
    }
}

/// Why [`Emulator::run`] returned. The instruction at the program counter has not been counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// `FINISH` going forwards, or `START` going backwards.
    Halted,
    /// The steps that were asked for have been taken.
    Paused,
    /// The program counter is at a data cell or an empty one.
    NoInstruction,
    /// `EXCH` was given this address, which is an instruction's.
    ExchangeWithCode(u32),
    Overflow,
    OutOfMemory,
}

/// A place that holds a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    Register(Register),
    Cell(u32),
}

impl Location {
    fn registers() -> impl Iterator<Item = Location> {
        (0..Register::COUNT).filter_map(Register::new).map(Location::Register)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Location::Register(register) => write!(out, "{register}"),
            Location::Cell(address) => write!(out, "[{}]", *address as i32),
        }
    }
}

/// Looks on while the machine runs. `()` looks at nothing, and costs nothing.
pub trait Observer {
    fn wrote(&mut self, _at: Location, _old: i32, _new: i32) {}

    /// `SHOW` printed this register, and did not read it as a header.
    fn printed(&mut self, _register: Register) {}

    /// The instruction at this address is done, and has left the machine with this control state.
    fn stepped(&mut self, _address: u32, _instruction: Instruction, _after: Control) {}
}

impl Observer for () {}

/// The first looks on, and so does the second if it is there.
impl<A: Observer, B: Observer> Observer for (A, Option<B>) {
    fn wrote(&mut self, at: Location, old: i32, new: i32) {
        self.0.wrote(at, old, new);
        self.1.iter_mut().for_each(|second| second.wrote(at, old, new));
    }

    fn printed(&mut self, register: Register) {
        self.0.printed(register);
        self.1.iter_mut().for_each(|second| second.printed(register));
    }

    fn stepped(&mut self, address: u32, instruction: Instruction, after: Control) {
        self.0.stepped(address, instruction, after);
        self.1.iter_mut().for_each(|second| second.stepped(address, instruction, after));
    }
}

/// What decides which instruction comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Control {
    pub pc: u32,
    /// The branch register.
    pub br: i32,
    /// 1 or -1.
    pub direction: i32,
}

impl Control {
    #[inline]
    fn advance(&mut self) {
        self.pc = self.pc.wrapping_add_signed(if self.br == 0 { self.direction } else { self.br });
    }

    #[inline]
    fn branch_if(&mut self, taken: bool, target: i32) {
        if taken {
            self.br = self.br.wrapping_add(target.wrapping_sub(self.pc as i32));
        }
    }

    fn turn_round(&mut self) {
        (self.br, self.direction) = (self.br.wrapping_neg(), -self.direction);
        self.advance();
    }
}

#[derive(Clone, Debug)]
pub struct Emulator<'a> {
    code: &'a [Instruction],
    wrapping: &'a [u32],
    options: Options,
    pub registers: [i32; Register::COUNT],
    pub control: Control,
    /// Finished steps. The instruction that halts is not one.
    pub steps: u64,
    memory: Memory,
    printer: Printer,
    /// While a run is being undone, nothing halts.
    retracing: bool,
}

impl<'a> Emulator<'a> {
    pub fn new(image: &'a Image, options: Options) -> Emulator<'a> {
        let mut memory = Memory::default();
        for (address, cell) in (0..).zip(&image.cells) {
            if cell.opcode == Opcode::Data {
                memory.exchange(address, cell.immediate);
            }
        }
        Emulator {
            code: &image.cells,
            wrapping: &image.wrapping,
            options,
            registers: [0; Register::COUNT],
            control: Control { pc: image.start, br: 0, direction: 1 },
            steps: 0,
            memory,
            printer: Printer::default(),
            retracing: false,
        }
    }

    pub fn get(&self, location: Location) -> i32 {
        match location {
            Location::Register(register) => self.registers[register.index()],
            Location::Cell(address) => self.memory.get(address),
        }
    }

    pub fn set(&mut self, location: Location, value: i32) {
        match location {
            Location::Register(register) => self.registers[register.index()] = value,
            Location::Cell(address) => _ = self.memory.exchange(address, value),
        }
    }

    /// What has been printed and not yet drained.
    pub fn output(&mut self) -> &mut Vec<u8> {
        &mut self.printer.bytes
    }

    /// The address of the instruction that ran last.
    pub fn last_address(&self) -> Option<u32> {
        let mut control = self.control;
        control.turn_round();
        (self.steps > 0).then_some(control.pc)
    }

    /// The registers and cells that hold other values in `other`.
    pub fn differences<'m>(
        &'m self,
        other: &'m Emulator<'_>,
    ) -> impl Iterator<Item = Location> + 'm {
        let registers = Location::registers().filter(|&at| self.get(at) != other.get(at));
        registers.chain(self.memory.differences(&other.memory).map(Location::Cell))
    }

    /// The registers and cells that are not 0.
    pub fn places_in_use(&self) -> Vec<Location> {
        let registers = Location::registers().filter(|&at| self.get(at) != 0);
        registers.chain(self.memory.differences(&Memory::default()).map(Location::Cell)).collect()
    }

    /// Turns round, so that as many steps again undo the run so far. They are counted from 0.
    pub fn retrace(&mut self) {
        self.control.turn_round();
        (self.steps, self.retracing) = (0, true);
        self.options = Options { silent: true, ..Options::default() };
    }

    /// After a run has been retraced: whether everything is as it was in `start`.
    pub fn is_back_at(&self, start: &Emulator<'_>) -> bool {
        let mut control = self.control;
        control.turn_round();
        control == start.control && self.differences(start).next().is_none()
    }

    /// Takes at most this many steps. A halt that comes right after the last is still seen.
    pub fn run(&mut self, steps: u64, observer: &mut impl Observer) -> Stop {
        // Copies in local variables stay in the processor's registers.
        let (code, mut control, mut left) = (self.code, self.control, steps);
        let stop = loop {
            let (address, cell) = (control.pc, code.get(control.pc as usize));
            if left == 0 {
                let halts = cell.is_some_and(|cell| self.halts(cell.opcode, control));
                break if halts { Stop::Halted } else { Stop::Paused };
            }
            let Some(instruction) = cell else { break Stop::NoInstruction };
            if let Err(stop) = self.execute(instruction, &mut control, observer) {
                break stop;
            }
            control.advance();
            left -= 1;
            observer.stepped(address, *instruction, control);
        };
        self.control = control;
        self.steps += steps - left;
        stop
    }

    fn halts(&self, opcode: Opcode, control: Control) -> bool {
        let end = if control.direction > 0 { Opcode::Finish } else { Opcode::Start };
        opcode == end && !self.retracing
    }

    #[inline(always)]
    fn execute(
        &mut self,
        instruction: &Instruction,
        control: &mut Control,
        observer: &mut impl Observer,
    ) -> Result<(), Stop> {
        let (first, c) = (instruction.registers[0], instruction.immediate);
        let read = |operand: usize| self.registers[instruction.registers[operand].index()];
        let (d, direction, pc) = (read(0), control.direction, control.pc);
        let turn = |amount: i32| amount.wrapping_mul(direction) as u32;
        let mut branch = |taken| {
            control.branch_if(taken, c);
            Ok(())
        };
        let value = match instruction.opcode {
            Opcode::Add => self.add(pc, d, read(1), direction)?,
            Opcode::Sub => self.add(pc, d, read(1), -direction)?,
            Opcode::Addi => self.add(pc, d, c, direction)?,
            Opcode::Neg => self.add(pc, 0, d, -1)?,
            Opcode::Xor => d ^ read(1),
            Opcode::Xori => d ^ c,
            Opcode::Andx => d ^ (read(1) & read(2)),
            Opcode::Andix => d ^ (read(1) & c),
            Opcode::Orx => d ^ (read(1) | read(2)),
            Opcode::Orix => d ^ (read(1) | c),
            Opcode::Norx => d ^ !(read(1) | read(2)),
            Opcode::Sltx => d ^ i32::from(read(1) < read(2)),
            Opcode::Sltix => d ^ i32::from(read(1) < c),
            Opcode::Rl => d.rotate_left(turn(c)),
            Opcode::Rlv => d.rotate_left(turn(read(1))),
            Opcode::Rr => d.rotate_right(turn(c)),
            Opcode::Rrv => d.rotate_right(turn(read(1))),
            Opcode::Sllx => d ^ read(1).wrapping_shl(c as u32),
            Opcode::Sllvx => d ^ read(1).wrapping_shl(read(2) as u32),
            Opcode::Srax => d ^ shift_in_sign(read(1), c),
            Opcode::Sravx => d ^ shift_in_sign(read(1), read(2)),
            Opcode::Srlx => d ^ (read(1) as u32).wrapping_shr(c as u32) as i32,
            Opcode::Srlvx => d ^ (read(1) as u32).wrapping_shr(read(2) as u32) as i32,
            Opcode::Exch => self.exchange(read(1) as u32, d, observer)?,
            Opcode::Bra => return branch(true),
            Opcode::Beq => return branch(d == read(1)),
            Opcode::Bne => return branch(d != read(1)),
            Opcode::Bgez => return branch(d >= 0),
            Opcode::Bgtz => return branch(d > 0),
            Opcode::Blez => return branch(d <= 0),
            Opcode::Bltz => return branch(d < 0),
            Opcode::Rbra => {
                control.branch_if(true, c);
                control.direction = -direction;
                return Ok(());
            }
            Opcode::Swapbr => {
                let br = std::mem::replace(&mut control.br, d.wrapping_mul(direction));
                br.wrapping_mul(direction)
            }
            Opcode::Show => return self.print(instruction, observer),
            Opcode::Emit => self.print(instruction, observer).map(|()| 0)?,
            end @ (Opcode::Start | Opcode::Finish) => {
                return if self.halts(end, *control) { Err(Stop::Halted) } else { Ok(()) };
            }
            Opcode::Data => return Err(Stop::NoInstruction),
        };
        observer.wrote(Location::Register(first), d, value);
        self.registers[first.index()] = value;
        Ok(())
    }

    #[inline(always)]
    fn add(&self, pc: u32, to: i32, amount: i32, sign: i32) -> Result<i32, Stop> {
        let sum = i64::from(to) + i64::from(amount) * i64::from(sign);
        if self.options.check_overflow && i32::try_from(sum).is_err() && !self.may_wrap(pc) {
            return Err(Stop::Overflow);
        }
        Ok(sum as i32)
    }

    #[cold]
    fn may_wrap(&self, address: u32) -> bool {
        self.wrapping.binary_search(&address).is_ok()
    }

    fn exchange(&mut self, address: u32, value: i32, on: &mut impl Observer) -> Result<i32, Stop> {
        if self.code.get(address as usize).is_some_and(|cell| cell.opcode != Opcode::Data) {
            return Err(Stop::ExchangeWithCode(address));
        }
        let old = self.memory.exchange(address, value);
        if let Err(stop) = self.check_memory() {
            self.memory.exchange(address, old);
            return Err(stop);
        }
        on.wrote(Location::Cell(address), old, value);
        Ok(old)
    }

    #[cold]
    fn print(&mut self, instruction: &Instruction, on: &mut impl Observer) -> Result<(), Stop> {
        let register = instruction.registers[0];
        let word = self.registers[register.index()];
        if self.options.silent {
            return Ok(());
        }
        self.check_memory()?;
        if instruction.opcode == Opcode::Emit {
            self.printer.emit(word, self.options.hexadecimal);
        } else if self.printer.show(word) {
            on.printed(register);
        }
        Ok(())
    }

    fn check_memory(&self) -> Result<(), Stop> {
        let used = self.memory.bytes_used() + self.printer.bytes.len();
        if used > self.options.max_memory {
            return Err(Stop::OutOfMemory);
        }
        Ok(())
    }
}

/// Amounts act modulo 32, with the one exception that PendVM has.
fn shift_in_sign(value: i32, amount: i32) -> i32 {
    if amount == 32 && value < 0 { -1 } else { value.wrapping_shr(amount as u32) }
}
