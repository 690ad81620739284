//! Terms as garbage-free programs in the portable subset of PISA.
//!
//! The translation follows the term, so the program holds only values that the term's wires hold.
//! The wires begin and end in the `DATA` cells `w0`, `w1`, …, and every register ends as 0.

mod arithmetic;
mod code;
mod layout;

use rustc_hash::FxHashMap;

use code::{Code, INDEX, RETURN, SCRATCH, ZERO};
use layout::Layout;

use super::{TooLarge, ascii_name, name_of, prepare};
use crate::limits::{MAX_PISA_CELLS, MAX_PISA_WIRES};
use crate::pisa::{HEADER, NO_WRAP};
use crate::program::Program;
use crate::term::{Int, NodeId, Note, Promise, Term, View};

/// A shared term that is smaller than this is written out at each use.
const MIN_SUBROUTINE_SIZE: u8 = 5;

/// A program that runs the term on `inputs` and prints the wires, or a procedure's parameters.
/// `title` must be one line.
pub fn compile(
    program: &Program,
    term: &Term,
    title: &str,
    inputs: &[i32],
) -> Result<String, TooLarge> {
    let width = term.arity().max(inputs.len());
    if width > MAX_PISA_WIRES {
        return Err(TooLarge::PisaWires);
    }
    let parameters = name_of(term).and_then(|name| name.parameters.as_deref());
    let body = prepare(program, term);
    let mut compiler = Compiler::new(&body);
    compiler.code.op("START");
    compiler.declare_wires(width, inputs, parameters.unwrap_or_default());
    compiler.code.heading("Load the wires.");
    compiler.layout.exchange_with_cells(&mut compiler.code);
    compiler.code.heading("Run the term.");
    compiler.block(&body, 0)?;
    compiler.code.heading("Store the wires.");
    compiler.layout.exchange_with_cells(&mut compiler.code);
    compiler.print_wires(parameters.map_or(width, <[String]>::len));
    compiler.code.op("FINISH");
    compiler.write_subroutines()?;
    Ok(format!(
        "{HEADER}\n{NO_WRAP}\n;; {}, compiled by rpp.\n{}",
        code::shortened(title),
        compiler.code
    ))
}

struct Compiler {
    code: Code,
    layout: Layout,
    /// How often each node is a part of another.
    uses: FxHashMap<NodeId, usize>,
    labels: FxHashMap<NodeId, String>,
    /// Subroutines that have been called and are not yet written.
    waiting: Vec<(String, Term)>,
    /// The index register may hold the count of an outer loop, or of a caller's.
    index_in_use: bool,
    multiplies: bool,
}

impl Compiler {
    fn new(term: &Term) -> Compiler {
        let (mut uses, mut pending) = (FxHashMap::default(), vec![term.clone()]);
        while let Some(term) = pending.pop() {
            let count = uses.entry(forwards(&term).node_id()).or_insert(0);
            *count += 1;
            if *count == 1 {
                pending.extend(term.children());
            }
        }
        Compiler {
            code: Code::default(),
            layout: Layout::new(term.arity()),
            uses,
            labels: FxHashMap::default(),
            waiting: Vec::new(),
            index_in_use: false,
            multiplies: false,
        }
    }

    /// The data come first, where their addresses fit in 16 bits.
    fn declare_wires(&mut self, width: usize, inputs: &[i32], names: &[String]) {
        self.code.labelled("wires", "BRA main");
        for wire in 0..width {
            let value = inputs.get(wire).unwrap_or(&0);
            self.code.labelled(&format!("w{wire}"), format!("DATA {value}"));
            if let Some(name) = names.get(wire) {
                self.code.remark(name);
            }
        }
        self.code.labelled("main", "BRA wires");
    }

    fn print_wires(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let [value, newline, total, ..] = SCRATCH;
        let code = &mut self.code;
        code.heading("Print them, one a line.");
        code.op(format!("XORI {newline} 255"));
        code.op(format!("RL {newline} 8"));
        code.op(format!("XORI {total} {count}"));
        let rounds = code.open(format!("BNE {INDEX} {ZERO}"));
        code.op(format!("ADDI {INDEX} w0"));
        code.op(format!("EXCH {value} {INDEX}"));
        [ZERO, value, newline].iter().for_each(|word| code.op(format!("SHOW {word}")));
        code.op(format!("EXCH {value} {INDEX}"));
        code.op(format!("ADDI {INDEX} -w0"));
        code.op(format!("ADDI {INDEX} 1"));
        code.close(rounds.tested_by(format!("BNE {INDEX} {total}")));
        code.op(format!("XOR {INDEX} {total}"));
        code.op(format!("XORI {total} {count}"));
        code.op(format!("RR {newline} 8"));
        code.op(format!("XORI {newline} 255"));
    }

    /// Runs a term and leaves every wire in the place where it was.
    fn block(&mut self, term: &Term, offset: usize) -> Result<(), TooLarge> {
        self.layout.begin_block();
        self.term(term, offset)?;
        self.layout.end_block(&mut self.code);
        Ok(())
    }

    fn term(&mut self, term: &Term, offset: usize) -> Result<(), TooLarge> {
        if self.code.cells() > MAX_PISA_CELLS {
            return Err(TooLarge::PisaCells);
        }
        let closed = arithmetic::closed_form(term);
        let is_shared = self.uses[&forwards(term).node_id()] > 1
            && *term.size() >= Int::from(MIN_SUBROUTINE_SIZE);
        match closed {
            Some(ops) if ops.len() <= 1 || !is_shared => self.closed(&ops, offset),
            _ if is_shared => self.call(term, offset),
            _ => self.open(term, offset)?,
        }
        Ok(())
    }

    /// Writes out the outermost constructor.
    fn open(&mut self, term: &Term, offset: usize) -> Result<(), TooLarge> {
        if let Some((note, inner)) = term.note() {
            if let Note::Promise(promise) = note {
                self.promise(promise, offset);
            }
            return self.term(&inner, offset);
        }
        match term.view() {
            View::Id(_) => {}
            View::Ne => self.on_wire(offset, |wire| format!("NEG {wire}")),
            View::Su => self.on_wire(offset, |wire| format!("ADDI {wire} 1")),
            View::Pr => self.on_wire(offset, |wire| format!("ADDI {wire} -1")),
            View::Sw => self.layout.rename(offset..offset + 2, |slots| slots.swap(0, 1)),
            View::Rewire { rewiring, inverted } => {
                let wires = offset..offset + rewiring.arity();
                self.layout.rename(wires, |slots| rewiring.apply(slots, inverted));
            }
            View::Co(mut parts) => parts.try_for_each(|part| self.term(&part, offset))?,
            View::Pa(parts) => {
                let mut offset = offset;
                for part in parts {
                    self.term(&part, offset)?;
                    offset += part.arity();
                }
            }
            View::It(body) => self.repeat(&body, offset)?,
            View::If(positive, zero, negative) => {
                self.select([positive, zero, negative], offset)?
            }
        }
        Ok(())
    }

    fn on_wire(&mut self, wire: usize, instruction: impl FnOnce(code::Reg) -> String) {
        let register = self.layout.fetch(&[wire], &mut self.code)[0];
        self.code.op(instruction(register));
    }

    fn repeat(&mut self, body: &Term, offset: usize) -> Result<(), TooLarge> {
        let count = self.layout.fetch(&[offset], &mut self.code)[0];
        let guard = self.code.open(format!("BLEZ {count}"));
        let nested = std::mem::replace(&mut self.index_in_use, true);
        if nested {
            self.code.push(INDEX);
        }
        let rounds = self.code.open(format!("BNE {INDEX} {ZERO}"));
        self.block(body, offset + 1)?;
        self.code.op(format!("ADDI {INDEX} 1"));
        self.code.close(rounds.tested_by(format!("BNE {INDEX} {count}")));
        self.code.op(format!("SUB {INDEX} {count}"));
        if nested {
            self.code.pop(INDEX);
        }
        self.index_in_use = nested;
        self.code.close(guard);
        Ok(())
    }

    /// The wire that is tested does not change, so the same test opens and closes each arm.
    fn select(&mut self, arms: [Term; 3], offset: usize) -> Result<(), TooLarge> {
        let on = self.layout.fetch(&[offset], &mut self.code)[0];
        let skips = [format!("BLEZ {on}"), format!("BNE {on} {ZERO}"), format!("BGEZ {on}")];
        for (arm, skip) in arms.iter().zip(skips) {
            let guard = self.code.open(skip);
            self.block(arm, offset + 1)?;
            self.code.close(guard);
        }
        Ok(())
    }

    /// PISA has no trap, but to run into a data cell is a fault.
    fn promise(&mut self, promise: &Promise, offset: usize) {
        for wire in &promise.zero {
            let register = self.layout.fetch(&[offset + wire], &mut self.code)[0];
            let guard = self.code.open(format!("BEQ {register} {ZERO}"));
            self.code.op("DATA 0");
            self.code.remark(&format!("broken promise: {}", promise.broken));
            self.code.close(guard);
        }
    }

    /// A subroutine finds wire `i` in slot `i`, and leaves it there.
    fn call(&mut self, term: &Term, offset: usize) {
        let (written, number) = (forwards(term), self.labels.len());
        let label = self.labels.entry(written.node_id()).or_insert_with(|| {
            // PendVM reads only 15 letters of an operand, and `top.` may come before these.
            let name = name_of(&written).map_or(String::new(), |name| ascii_name(&name.text));
            let label =
                format!("{:.11}", format!("f{number}_{name}")).trim_end_matches('_').to_owned();
            self.waiting.push((label.clone(), written.clone()));
            label
        });
        (0..term.arity()).for_each(|wire| self.layout.place(offset + wire, wire, &mut self.code));
        self.code.call(label, term.is_inverted());
    }

    fn write_subroutines(&mut self) -> Result<(), TooLarge> {
        self.index_in_use = true;
        while let Some((label, term)) = self.waiting.pop() {
            self.layout = Layout::new(term.arity());
            self.code.heading(name_of(&term).map_or("A shared term", |name| &name.text));
            self.code.begin_subroutine(&label);
            self.code.push(RETURN);
            self.layout.begin_block();
            match arithmetic::closed_form(&term) {
                Some(ops) => self.closed(&ops, 0),
                None => self.open(&term, 0)?,
            }
            self.layout.end_block(&mut self.code);
            self.code.pop(RETURN);
            self.code.end_subroutine(&label);
        }
        if self.multiplies {
            arithmetic::write_multiplier(&mut self.code);
        }
        Ok(())
    }
}

fn forwards(term: &Term) -> Term {
    term.inverted_if(term.is_inverted())
}
