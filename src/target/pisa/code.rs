//! Assembly text, and what each register is for. All but the wires' are 0 between operations.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CpuReg(pub usize);

pub const ZERO: CpuReg = CpuReg(0);
/// The stack grows down from address 0, and so never meets the code.
pub const STACK: CpuReg = CpuReg(1);
/// It is 0 but in a subroutine that has no wires, and so also holds the address of a wire's cell.
pub const RETURN: CpuReg = CpuReg(2);
/// Counts the rounds of a term's innermost loop.
pub const INDEX: CpuReg = CpuReg(3);
pub const SCRATCH: [CpuReg; 7] =
    [CpuReg(4), CpuReg(5), CpuReg(6), CpuReg(7), CpuReg(8), CpuReg(9), CpuReg(10)];
/// This register and all after it hold wires.
pub const FIRST_WIRE: CpuReg = CpuReg(11);

impl fmt::Display for CpuReg {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "${}", self.0)
    }
}

#[derive(Default)]
pub struct Code {
    lines: Vec<String>,
    comments: usize,
    pairs: usize,
}

/// A branch that waits for the one which points back at it.
#[must_use]
pub struct Pair {
    number: usize,
    test: String,
    line: usize,
}

impl Pair {
    /// With another test at its end, a pair is a loop.
    pub fn tested_by(self, test: String) -> Pair {
        Pair { test, ..self }
    }
}

impl Code {
    pub fn cells(&self) -> usize {
        self.lines.len() - self.comments
    }

    pub fn op(&mut self, instruction: impl fmt::Display) {
        self.lines.push(format!("{:8}{instruction}", ""));
    }

    pub fn labelled(&mut self, label: &str, instruction: impl fmt::Display) {
        self.lines.push(format!("{:7} {instruction}", format!("{label}:")));
    }

    pub fn heading(&mut self, text: &str) {
        self.lines.push(format!("\n;; {}", shortened(text)));
        self.comments += 1;
    }

    pub fn comment(&mut self, text: &str) {
        self.lines.push(format!("{:8}; {}", "", shortened(text)));
        self.comments += 1;
    }

    /// A comment on the last line.
    pub fn remark(&mut self, text: &str) {
        if let Some(line) = self.lines.last_mut() {
            *line = format!("{line:31} ; {}", shortened(text));
        }
    }

    /// Skips to the matching [`Code::close`] when `test` holds.
    pub fn open(&mut self, test: String) -> Pair {
        self.pairs += 1;
        let number = self.pairs;
        self.labelled(&format!("a{number}"), format!("{test} b{number}"));
        Pair { number, test, line: self.lines.len() }
    }

    pub fn close(&mut self, Pair { number, test, line }: Pair) {
        if line == self.lines.len() {
            self.lines.pop();
        } else {
            self.labelled(&format!("b{number}"), format!("{test} a{number}"));
        }
    }

    /// Leaves the register 0.
    pub fn push(&mut self, register: CpuReg) {
        self.op(format!("ADDI {STACK} -1"));
        self.op(format!("EXCH {register} {STACK}"));
    }

    pub fn pop(&mut self, register: CpuReg) {
        self.op(format!("EXCH {register} {STACK}"));
        self.op(format!("ADDI {STACK} 1"));
    }

    pub fn xor(&mut self, target: CpuReg, source: CpuReg) {
        self.op(format!("XOR {target} {source}"));
    }

    pub fn call(&mut self, label: &str, backwards: bool) {
        self.op(format!("{} {label}", if backwards { "RBRA" } else { "BRA" }));
    }

    pub fn begin_subroutine(&mut self, label: &str) {
        self.labelled(&format!("top.{label}"), format!("BRA bot.{label}"));
        self.labelled(label, format!("SWAPBR {RETURN}"));
        self.op(format!("NEG {RETURN}"));
    }

    pub fn end_subroutine(&mut self, label: &str) {
        self.labelled(&format!("bot.{label}"), format!("BRA top.{label}"));
    }
}

/// A comment is one line, and PendVM misreads a line of more than 254 bytes.
pub fn shortened(text: &str) -> String {
    text[..text.floor_char_boundary(160)].replace(char::is_control, " ")
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
