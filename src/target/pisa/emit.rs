//! From steps to instructions: wires get registers, and pairs get labels.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, CpuReg, RETURN, SCRATCH, ZERO};
use super::layout::{Layout, REGISTER_SLOTS};
use super::steps::{Routine, Step, Test, Word};
use crate::algebra::Relation;
use crate::engine::form::Reg;
use crate::limits::MAX_PISA_CELLS;
use crate::pisa::{Opcode, WRAPS};
use crate::source::{FileId, Sources, Span};

pub struct Emitter<'a> {
    pub code: Code,
    /// The subroutines that the code calls.
    pub called: FxHashSet<Rc<str>>,
    layout: Layout,
    sources: &'a Sources,
    /// Where each line of a file ends.
    line_ends: FxHashMap<FileId, Vec<usize>>,
}

impl<'a> Emitter<'a> {
    pub fn new(sources: &'a Sources) -> Emitter<'a> {
        let (code, called, line_ends) = Default::default();
        Emitter { code, called, layout: Layout::new(0), sources, line_ends }
    }

    /// The wires begin and end in their cells.
    pub fn main(&mut self, main: &Routine) {
        self.layout = Layout::new(main.width);
        self.code.heading("Load the wires.");
        self.layout.exchange_with_cells(&mut self.code);
        self.code.heading("Run the term.");
        self.block(&main.steps);
        self.code.heading("Store the wires.");
        self.layout.exchange_with_cells(&mut self.code);
    }

    /// A subroutine finds its wire `i` in slot `i`, and leaves it there. One that has no wires and
    /// calls nothing is a `leaf`, and keeps its way back in a register.
    pub fn subroutine(&mut self, label: &str, heading: &str, routine: &Routine, leaf: bool) {
        self.layout = Layout::new(routine.width);
        self.code.heading(heading);
        self.code.begin_subroutine(label);
        if !leaf {
            self.code.push(RETURN);
        }
        self.block(&routine.steps);
        if !leaf {
            self.code.pop(RETURN);
        }
        self.code.end_subroutine(label);
    }

    /// A subroutine that overflows either way. A machine that wraps then meets a data cell.
    pub fn overflow(&mut self, label: &str, why: &str) {
        let (code, spare) = (&mut self.code, SCRATCH[SCRATCH.len() - 1]);
        code.heading("Stop at a limit.");
        code.begin_subroutine(label);
        code.op(format!("XORI {spare} 1"));
        code.op(format!("RR {spare} 1"));
        for instruction in [&format!("NEG {spare}"), "DATA 0", &format!("NEG {spare}")] {
            code.op(instruction);
            code.remark(why);
        }
        code.op(format!("RL {spare} 1"));
        code.op(format!("XORI {spare} 1"));
        code.end_subroutine(label);
    }

    /// Leaves every wire in the place where it was.
    fn block(&mut self, steps: &[Step]) {
        self.layout.begin_block();
        for step in steps {
            if self.code.cells() > MAX_PISA_CELLS {
                return;
            }
            self.step(step);
        }
        self.layout.end_block(&mut self.code);
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Op { opcode, operands, wraps } => {
                self.fetch(operands);
                self.code.op(self.instruction(*opcode, operands));
                if *wraps {
                    self.code.remark(WRAPS);
                }
            }
            Step::Swap(a, b) => self.layout.swap(*a, *b),
            Step::Pair { entry, body, exit } => {
                self.fetch_for_pair(step);
                self.fetch(&[entry.0, entry.2, exit.0, exit.2]);
                let (first, last) = (self.branch_unless(*entry), self.branch_unless(*exit));
                let pair = self.code.open(first);
                self.block(body);
                self.code.close(pair.tested_by(last));
            }
            Step::Call { label, wires, backwards } => {
                for (slot, &wire) in wires.iter().enumerate() {
                    self.layout.place(wire, slot, &mut self.code);
                }
                self.code.call(label, *backwards);
                self.called.insert(label.clone());
            }
            // PISA has no trap, but to run into a data cell is a fault.
            Step::Broken(span, broken) => {
                let place = self.place(*span);
                self.code.op("DATA 0");
                self.code.remark(&format!("broken promise: {place}: {broken}"));
            }
            Step::Quote(span) => {
                let text = self.sources.text(*span).lines().next().unwrap_or_default();
                self.code.comment(text);
            }
        }
    }

    fn fetch(&mut self, words: &[Word]) {
        let wires: Vec<Reg> = words.iter().filter_map(|word| word.wire()).collect();
        self.layout.fetch(&wires, &mut self.code);
    }

    /// If all that a loop needs fits in the registers, it is brought there once and not in each round.
    fn fetch_for_pair(&mut self, pair: &Step) {
        let mut wires = Vec::new();
        let mut has_room = |wire| {
            if !wires.contains(&wire) {
                wires.push(wire);
            }
            wires.len() <= REGISTER_SLOTS
        };
        if self.layout.has_cells() && pair.all_wires(&mut has_room) {
            self.layout.fetch(&wires, &mut self.code);
        }
    }

    fn branch_unless(&self, test: Test) -> String {
        let Test(left, relation, right) = !test;
        let opcode = match relation {
            Relation::Eq => Opcode::Beq,
            Relation::Ne => Opcode::Bne,
            Relation::Lt => Opcode::Bltz,
            Relation::Le => Opcode::Blez,
            Relation::Gt => Opcode::Bgtz,
            Relation::Ge => Opcode::Bgez,
        };
        self.instruction(opcode, &[left, right])
    }

    /// Without a branch's target.
    fn instruction(&self, opcode: Opcode, operands: &[Word]) -> String {
        let kinds = opcode.operands().trim_end_matches('l').chars();
        kinds.zip(operands).fold(opcode.mnemonic().into(), |text, operand| match operand {
            ('c', Word::Const(number)) => format!("{text} {number}"),
            (_, word) => format!("{text} {}", self.register(*word)),
        })
    }

    fn register(&self, word: Word) -> CpuReg {
        match word {
            Word::Const(0) => ZERO,
            Word::Const(_) => unreachable!("a constant is loaded before it is read"),
            Word::Wire(wire) => self.layout.register(wire),
            Word::Cpu(register) => register,
        }
    }

    /// `file:line`, without the file's folder.
    fn place(&mut self, span: Span) -> String {
        let source = self.sources.get(span.file);
        let ends = self.line_ends.entry(span.file);
        let ends = ends.or_insert_with(|| source.text.match_indices('\n').map(|it| it.0).collect());
        let name = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
        format!("{name}:{}", 1 + ends.partition_point(|&end| end < span.start as usize))
    }
}
