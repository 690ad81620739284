//! PISA with any number of registers and with nested branches. Terms and statements are both
//! lowered to this, and every list of steps has an inverse.

use std::rc::Rc;

use super::code::CpuReg;
use crate::algebra::Relation;
use crate::engine::form::Reg;
use crate::pisa::Opcode;
use crate::source::Span;

/// Where 32 bits come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    /// Where a step takes a register, only 0 may stand.
    Const(i32),
    Wire(Reg),
    Cpu(CpuReg),
}

pub const ZERO: Word = Word::Const(0);
pub const ONE: Word = Word::Const(1);

#[derive(Clone, Debug)]
pub enum Step {
    /// An instruction that is no branch. A sum that `wraps` is not an overflow.
    Op {
        opcode: Opcode,
        operands: [Word; 3],
        wraps: bool,
    },
    Swap(Reg, Reg),
    /// Two branches that point at each other, each taken when its test fails. With one test at both
    /// ends it is an `if`. In a loop, `entry` holds before the first round and `exit` after the last.
    Pair {
        entry: Test,
        body: Vec<Step>,
        exit: Test,
    },
    /// A subroutine finds these wires as its first.
    Call {
        label: Rc<str>,
        wires: Vec<Reg>,
        backwards: bool,
    },
    /// The run stops at a broken promise.
    Broken(Span, Rc<str>),
    /// A comment, which quotes a statement.
    Quote(Span),
}

/// Only `=` and `≠` compare with anything but 0.
#[derive(Clone, Copy, Debug)]
pub struct Test(pub Word, pub Relation, pub Word);

/// The main program, or a subroutine.
#[derive(Debug)]
pub struct Routine {
    pub steps: Vec<Step>,
    /// How many wires it uses.
    pub width: usize,
}

impl Word {
    pub fn wire(self) -> Option<Reg> {
        if let Word::Wire(wire) = self { Some(wire) } else { None }
    }

    pub fn is(self, other: Word) -> Test {
        Test(self, Relation::Eq, other)
    }

    pub fn is_not(self, other: Word) -> Test {
        Test(self, Relation::Ne, other)
    }

    /// That it stands in this relation to 0.
    pub fn sign_is(self, relation: Relation) -> Test {
        Test(self, relation, ZERO)
    }
}

impl std::ops::Not for Test {
    type Output = Test;

    fn not(self) -> Test {
        let opposite = match self.1 {
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
        };
        Test(self.0, opposite, self.2)
    }
}

pub fn inverse(steps: &[Step]) -> Vec<Step> {
    steps.iter().rev().filter_map(Step::inverse).collect()
}

/// No more than the cells that the steps take, but for swaps and comments.
pub fn size(steps: &[Step]) -> usize {
    let size = |step: &Step| if let Step::Pair { body, .. } = step { 2 + size(body) } else { 1 };
    steps.iter().map(size).sum()
}

impl Step {
    fn inverse(&self) -> Option<Step> {
        Some(match self {
            &Step::Op { opcode, mut operands, wraps } => {
                if let (Opcode::Addi, Word::Const(amount)) = (opcode, &mut operands[1]) {
                    *amount = -*amount;
                }
                Step::Op { opcode: undoing(opcode), operands, wraps }
            }
            Step::Pair { entry, body, exit } => {
                Step::Pair { entry: *exit, body: inverse(body), exit: *entry }
            }
            Step::Call { label, wires, backwards } => {
                Step::Call { label: label.clone(), wires: wires.clone(), backwards: !backwards }
            }
            Step::Swap(..) | Step::Broken(..) => self.clone(),
            Step::Quote(_) => return None,
        })
    }

    /// Whether `visit` accepts each wire that the step needs in a register, at any depth.
    pub fn all_wires(&self, visit: &mut dyn FnMut(Reg) -> bool) -> bool {
        let mut all = |words: &[Word]| words.iter().filter_map(|word| word.wire()).all(&mut *visit);
        match self {
            Step::Op { operands, .. } => all(operands),
            Step::Pair { entry, body, exit } => {
                all(&[entry.0, entry.2, exit.0, exit.2])
                    && body.iter().all(|step| step.all_wires(visit))
            }
            Step::Swap(a, b) => visit(*a) && visit(*b),
            Step::Call { wires, .. } => wires.iter().copied().all(visit),
            Step::Broken(..) | Step::Quote(_) => true,
        }
    }
}

fn undoing(opcode: Opcode) -> Opcode {
    match opcode {
        Opcode::Add => Opcode::Sub,
        Opcode::Sub => Opcode::Add,
        Opcode::Rl => Opcode::Rr,
        Opcode::Rr => Opcode::Rl,
        Opcode::Rlv => Opcode::Rrv,
        Opcode::Rrv => Opcode::Rlv,
        _ => opcode,
    }
}
