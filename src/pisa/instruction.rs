//! The instructions, their spelling and their operands.

use std::fmt;

/// One of `$0` to `$31`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Register(u8);

impl Register {
    pub const COUNT: usize = 32;

    pub const fn new(number: usize) -> Option<Register> {
        if number < Register::COUNT { Some(Register(number as u8)) } else { None }
    }

    /// Reads `$0` to `$31`.
    pub fn parse(text: &str) -> Option<Register> {
        let digits = text.strip_prefix('$').filter(|rest| !rest.starts_with('+'))?;
        Register::new(digits.parse().ok()?)
    }

    /// The remainder changes nothing, and spares the emulator a bounds check.
    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0) % Register::COUNT
    }
}

impl fmt::Display for Register {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "${}", self.0)
    }
}

/// The content of one cell of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub opcode: Opcode,
    /// In the order written; those that the opcode does not take are `$0`.
    pub registers: [Register; 3],
    /// A constant, a branch's absolute target, or the first value of a `DATA` cell.
    pub immediate: i32,
}

/// The groups by which steps are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Arithmetic,
    Logic,
    Shift,
    Memory,
    Control,
    Output,
}

impl Class {
    pub const NAMED: [(Class, &str); 6] = [
        (Class::Arithmetic, "arithmetic"),
        (Class::Logic, "logic"),
        (Class::Shift, "shift"),
        (Class::Memory, "memory"),
        (Class::Control, "control"),
        (Class::Output, "output"),
    ];
}

macro_rules! opcodes {
    ($($name:ident $mnemonic:literal $operands:literal $class:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode {
            $($name,)*
        }

        impl Opcode {
            pub const ALL: &[Opcode] = &[$(Opcode::$name,)*];

            pub fn mnemonic(self) -> &'static str {
                match self {
                    $(Opcode::$name => $mnemonic,)*
                }
            }

            /// One letter for each operand: `d` is a register that changes, `s` and `t` are
            /// registers that are read, `c` is a constant and `l` is a branch's target.
            pub fn operands(self) -> &'static str {
                match self {
                    $(Opcode::$name => $operands,)*
                }
            }

            pub fn class(self) -> Class {
                match self {
                    $(Opcode::$name => Class::$class,)*
                }
            }
        }
    };
}

opcodes! {
    Add "ADD" "ds" Arithmetic,
    Sub "SUB" "ds" Arithmetic,
    Addi "ADDI" "dc" Arithmetic,
    Neg "NEG" "d" Arithmetic,
    Xor "XOR" "ds" Logic,
    Xori "XORI" "dc" Logic,
    Andx "ANDX" "dst" Logic,
    Andix "ANDIX" "dsc" Logic,
    Orx "ORX" "dst" Logic,
    Orix "ORIX" "dsc" Logic,
    Norx "NORX" "dst" Logic,
    Sltx "SLTX" "dst" Logic,
    Sltix "SLTIX" "dsc" Logic,
    Rl "RL" "dc" Shift,
    Rlv "RLV" "ds" Shift,
    Rr "RR" "dc" Shift,
    Rrv "RRV" "ds" Shift,
    Sllx "SLLX" "dsc" Shift,
    Sllvx "SLLVX" "dst" Shift,
    Srax "SRAX" "dsc" Shift,
    Sravx "SRAVX" "dst" Shift,
    Srlx "SRLX" "dsc" Shift,
    Srlvx "SRLVX" "dst" Shift,
    Exch "EXCH" "ds" Memory,
    Data "DATA" "c" Memory,
    Bra "BRA" "l" Control,
    Rbra "RBRA" "l" Control,
    Beq "BEQ" "stl" Control,
    Bne "BNE" "stl" Control,
    Bgez "BGEZ" "sl" Control,
    Bgtz "BGTZ" "sl" Control,
    Blez "BLEZ" "sl" Control,
    Bltz "BLTZ" "sl" Control,
    Swapbr "SWAPBR" "d" Control,
    Start "START" "" Control,
    Finish "FINISH" "" Control,
    Show "SHOW" "s" Output,
    Emit "EMIT" "d" Output,
}

impl Opcode {
    /// Mnemonics ignore case.
    pub fn parse(word: &str) -> Option<Opcode> {
        if ["OUT", "OUTPUT"].iter().any(|alias| word.eq_ignore_ascii_case(alias)) {
            return Some(Opcode::Show);
        }
        Opcode::ALL.iter().copied().find(|opcode| word.eq_ignore_ascii_case(opcode.mnemonic()))
    }
}
