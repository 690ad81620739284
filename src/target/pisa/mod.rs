//! The register form as a garbage-free program in the portable subset of PISA.
//!
//! The wires begin and end in the `DATA` cells `w0`, `w1`, …, and every register ends as 0.

mod arithmetic;
mod code;
mod layout;

use rustc_hash::FxHashMap;

use code::{Code, INDEX, RETURN, SCRATCH, ZERO};
use layout::Layout;

use super::{TooLarge, ascii_name, is_tiny, lower};
use crate::engine::form::{Call, Op, Reg, RegisterForm, RoutineId};
use crate::limits::{MAX_PISA_CELLS, MAX_PISA_WIRES};
use crate::pisa::{HEADER, NO_WRAP};
use crate::program::Program;
use crate::term::Term;

/// A program that runs the term on `inputs` and prints the wires, or a procedure's parameters.
/// `title` must be one line.
pub fn compile(
    program: &Program,
    term: &Term,
    title: &str,
    inputs: &[i32],
) -> Result<String, TooLarge> {
    let parameters = term.parameters();
    // A procedure is its term where an ancilla does not start as 0.
    let as_procedure =
        parameters.is_some_and(|names| inputs.iter().skip(names.len()).all(|&x| x == 0));
    if !as_procedure && term.arity() > MAX_PISA_WIRES {
        return Err(TooLarge::PisaWires);
    }
    let form = lower(program, term, as_procedure, true).ok_or(TooLarge::PisaCells)?;
    let width = form.width.max(inputs.len());
    if width > MAX_PISA_WIRES {
        return Err(TooLarge::PisaWires);
    }
    let mut compiler = Compiler::new(&form);
    compiler.code.op("START");
    compiler.declare_wires(width, inputs, parameters.unwrap_or_default());
    compiler.code.heading("Load the wires.");
    compiler.layout.exchange_with_cells(&mut compiler.code);
    compiler.code.heading("Run the term.");
    compiler.block(|compiler| compiler.ops(&form.main))?;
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

struct Compiler<'a> {
    form: &'a RegisterForm,
    code: Code,
    layout: Layout,
    /// How many places call each routine.
    callers: Vec<usize>,
    /// Of the routines that are subroutines. One serves for its inverse too.
    labels: FxHashMap<RoutineId, String>,
    /// Subroutines that have been called and are not yet written.
    waiting: Vec<RoutineId>,
    /// The index register may hold the count of an outer loop, or of a caller's.
    index_in_use: bool,
    multiplies: bool,
}

type Written = Result<(), TooLarge>;

impl<'a> Compiler<'a> {
    fn new(form: &'a RegisterForm) -> Compiler<'a> {
        Compiler {
            form,
            code: Code::default(),
            layout: Layout::new(form.width),
            callers: callers(form),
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

    /// Writes code that leaves every wire in the place where it was.
    fn block(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        self.layout.begin_block();
        write(self)?;
        self.layout.end_block(&mut self.code);
        Ok(())
    }

    fn ops(&mut self, ops: &[Op]) -> Written {
        for op in ops {
            if self.code.cells() > MAX_PISA_CELLS {
                return Err(TooLarge::PisaCells);
            }
            match op {
                Op::Add { target, amount } => {
                    self.multiplies |= amount.fraction().numerator().degree() > 1;
                    arithmetic::add(&mut self.code, &mut self.layout, *target, amount);
                }
                Op::Update { .. } => unreachable!("for small words it is made of additions"),
                Op::Negate(wire) => {
                    let register = self.fetch(*wire);
                    self.code.op(format!("NEG {register}"));
                }
                Op::Swap(a, b) => self.layout.swap(*a, *b),
                Op::Call(call) => self.call(call)?,
                Op::Repeat { count, body, .. } => self.repeat(*count, body)?,
                Op::Branch { on, arms } => self.branch(*on, arms)?,
                Op::Promise { promise, zero, .. } => self.promise(*promise, zero),
            }
        }
        Ok(())
    }

    fn fetch(&mut self, wire: Reg) -> code::CpuReg {
        self.layout.fetch(&[wire], &mut self.code)[0]
    }

    fn repeat(&mut self, count: Reg, body: &Call) -> Written {
        let count = self.fetch(count);
        let guard = self.code.open(format!("BLEZ {count}"));
        let nested = std::mem::replace(&mut self.index_in_use, true);
        if nested {
            self.code.push(INDEX);
        }
        let rounds = self.code.open(format!("BNE {INDEX} {ZERO}"));
        self.block(|compiler| compiler.call(body))?;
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
    fn branch(&mut self, on: Reg, arms: &[Call; 3]) -> Written {
        let on = self.fetch(on);
        for (index, arm) in arms.iter().enumerate().filter(|(at, arm)| !arms[..*at].contains(arm)) {
            let skip = match (index, arms.each_ref().map(|other| other == arm)) {
                (0, [_, true, _]) => format!("BLTZ {on}"),
                (0, [_, _, true]) => format!("BEQ {on} {ZERO}"),
                (0, _) => format!("BLEZ {on}"),
                (1, [_, _, true]) => format!("BGTZ {on}"),
                (1, _) => format!("BNE {on} {ZERO}"),
                _ => format!("BGEZ {on}"),
            };
            let guard = self.code.open(skip);
            self.block(|compiler| compiler.call(arm))?;
            self.code.close(guard);
        }
        Ok(())
    }

    /// PISA has no trap, but to run into a data cell is a fault.
    fn promise(&mut self, promise: usize, zero: &[Reg]) {
        for &wire in zero {
            let register = self.fetch(wire);
            let guard = self.code.open(format!("BEQ {register} {ZERO}"));
            self.code.op("DATA 0");
            self.code.remark(&format!("broken promise: {}", self.form.promises[promise].broken));
            self.code.close(guard);
        }
    }

    /// A subroutine finds its register `i` in slot `i`, and leaves it there.
    fn call(&mut self, Call { routine: id, registers }: &Call) -> Written {
        let (routine, forwards) = (&self.form[*id], id.forwards());
        if is_tiny(routine) || self.callers[forwards.0] == 1 {
            let ops = routine.ops.iter().map(|op| op.renamed(|reg| registers[reg]));
            return self.ops(&ops.collect::<Vec<_>>());
        }
        let number = self.labels.len();
        let label = self.labels.entry(forwards).or_insert_with(|| {
            self.waiting.push(forwards);
            // PendVM reads only 15 letters of an operand, and `top.` may come before these.
            let name = ascii_name(routine.name.as_deref().unwrap_or_default());
            format!("{:.11}", format!("f{number}_{name}")).trim_end_matches('_').to_owned()
        });
        for (slot, &wire) in registers.iter().enumerate() {
            self.layout.place(wire, slot, &mut self.code);
        }
        self.code.call(label, *id != forwards);
        Ok(())
    }

    fn write_subroutines(&mut self) -> Written {
        self.index_in_use = true;
        while let Some(id) = self.waiting.pop() {
            let (label, routine) = (self.labels[&id].clone(), &self.form[id]);
            self.layout = Layout::new(routine.usage.len());
            self.code.heading(routine.name.as_deref().unwrap_or("A shared term"));
            self.code.begin_subroutine(&label);
            self.code.push(RETURN);
            self.block(|compiler| compiler.ops(&routine.ops))?;
            self.code.pop(RETURN);
            self.code.end_subroutine(&label);
        }
        if self.multiplies {
            arithmetic::write_multiplier(&mut self.code);
        }
        Ok(())
    }
}

/// For each routine that runs forwards, how many places call it or its inverse. A routine and its
/// inverse are one place, and so are the arms of a branch that are the same.
fn callers(form: &RegisterForm) -> Vec<usize> {
    let mut callers = vec![0; form.routines.len()];
    let mut bodies: Vec<_> = form.reachable().into_iter().map(RoutineId::forwards).collect();
    bodies.dedup();
    for op in bodies.into_iter().flat_map(|id| &form[id].ops).chain(&form.main) {
        let calls = op.calls();
        let distinct = calls.iter().enumerate().filter(|(at, call)| !calls[..*at].contains(call));
        distinct.for_each(|(_, call)| callers[call.routine.forwards().0] += 1);
    }
    callers
}
