//! What a program has around its term or procedure: the data that it starts from, and the printing.

use super::builder::Builder;
use super::code::{self, Code, INDEX, SCRATCH};
use super::lists::{List, borrow};
use super::scope::Binding;
use super::signature::{parameters, passed_lengths};
use super::steps::{Routine, Word, ZERO};
use super::words::BITS;
use crate::algebra::{Int, Value};
use crate::engine::form::Reg;
use crate::pisa::Opcode::Show;
use crate::program::{Diagnostic, Procedure};

/// The printer's header for text.
const TEXT: Word = Word::Const(0x100);

/// The cells that a program starts with.
#[derive(Default)]
pub struct Data {
    /// What the first wires start as, and what they are. The others start as 0.
    wires: Vec<(i32, Option<String>)>,
    /// Each list's wire, which is given the address, and its cells.
    lists: Vec<(usize, Vec<i32>)>,
}

impl Data {
    pub fn of_wires(values: &[Value], names: &[String]) -> Result<Data, Diagnostic> {
        let wire = |at: usize| {
            let value = values.get(at).map_or(Int::ZERO, |value| value.number().clone());
            let word = word(&value, None, || format!("the value of wire {at}"));
            word.map(|word| (word, names.get(at).cloned()))
        };
        let wires = (0..values.len().max(names.len())).map(wire).collect::<Result<_, _>>()?;
        Ok(Data { wires, lists: Vec::new() })
    }

    pub fn of_arguments(procedure: &Procedure, values: &[Value]) -> Result<Data, Diagnostic> {
        let (mut data, mut lengths) = (Data::default(), Vec::new());
        for (at, (value, ty)) in values.iter().zip(&procedure.types).enumerate() {
            let name = &procedure.variables[at];
            let (first, remark) = match value {
                Value::Number(number) => {
                    (word(number, ty.width, || format!("the value of `{name}`"))?, name.clone())
                }
                Value::List(list) => {
                    let cell = |cell| word(&cell, ty.width, || format!("a cell of `{name}`"));
                    data.lists.push((at, list.cells.iter().map(cell).collect::<Result<_, _>>()?));
                    let length =
                        |&length: &usize| (length as i32, Some(format!("a length of {name}")));
                    lengths.extend(passed_lengths(ty, &list.lengths).map(length));
                    (0, format!("the address of {name}"))
                }
            };
            data.wires.push((first, Some(remark)));
        }
        data.wires.extend(lengths);
        Ok(data)
    }

    pub fn wires(&self) -> usize {
        self.wires.len()
    }

    pub fn list_cells(&self) -> usize {
        self.lists.iter().map(|(_, cells)| cells.len()).sum()
    }

    /// The wires come first, where their addresses fit in 16 bits, and the lists come last.
    pub fn around(mut self, width: usize, mut rest: Code) -> String {
        let mut start = Code::default();
        self.wires.resize(width, (0, None));
        for (wire, cells) in &self.lists {
            // `START` and two branches come before the rest too.
            self.wires[*wire].0 = (3 + width + rest.cells()) as i32;
            rest.heading(&format!("The cells at the address in w{wire}."));
            for (at, cell) in cells.iter().enumerate() {
                rest.labelled(&format!("w{wire}.{at}"), format!("DATA {cell}"));
            }
        }
        start.op("START");
        start.labelled("wires", "BRA main");
        for (wire, (value, remark)) in self.wires.iter().enumerate() {
            start.labelled(&format!("w{wire}"), format!("DATA {value}"));
            remark.iter().for_each(|remark| start.remark(remark));
        }
        start.labelled("main", "BRA wires");
        format!("{start}{rest}")
    }
}

/// A word of 32 bits has no sign.
fn word(value: &Int, width: Option<usize>, what: impl Fn() -> String) -> Result<i32, Diagnostic> {
    let word = match width {
        Some(_) => u32::try_from(value).map(|word| word as i32),
        None => i32::try_from(value),
    };
    word.map_err(|_| {
        Diagnostic::unplaced(format!("{} does not fit in this target's 32 bits", what()))
    })
}

/// Calls a procedure's subroutine and prints its parameters, one a line. A stack's cells are first
/// moved to where it has room, and as many are moved back at the end.
pub fn call_and_print(
    b: &Builder,
    procedure: &Procedure,
    values: &[Value],
    call: impl FnOnce(&[Word]),
) -> Routine {
    let (parameters, given) = parameters(procedure);
    let make_room = || {
        for (parameter, value) in parameters.iter().zip(values) {
            if let Binding::List(stack) = parameter
                && stack.is_stack()
            {
                let room = List::allocate(b, &stack.ty, stack.lengths.clone());
                stack.swap_cells(b, room.base, || Word::Const(value.list().cells.len() as i32));
                b.swap(stack.base, room.base);
            }
        }
    };
    let run = |()| {
        call(&Reg::all(given).map(Word::Wire).collect::<Vec<_>>());
        for (parameter, ty) in parameters.iter().zip(&procedure.types) {
            match parameter {
                Binding::Number(number) => print_number(b, number.words[0], ty.width),
                Binding::List(list) => print_rows(b, list, 0, ZERO),
            }
            print_letter(b, '\n');
        }
    };
    b.routine(given, || b.within(make_room, run))
}

fn print_number(b: &Builder, number: Word, width: Option<usize>) {
    b.op(Show, [Word::Const((width == Some(BITS)).into())]);
    b.op(Show, [number]);
}

fn print_letter(b: &Builder, letter: char) {
    b.op(Show, [TEXT]);
    b.op(Show, [Word::Const(letter as i32)]);
}

/// The row or cell at this offset among those of its depth.
fn print_rows(b: &Builder, list: &List, depth: usize, offset: Word) {
    let Some(&length) = list.lengths.get(depth) else {
        let print = |address| borrow(b, address, |cell| print_number(b, cell, list.ty.width));
        return b.within(|| b.plus(list.base, offset), print);
    };
    print_letter(b, '[');
    b.within(
        || b.rounds(ZERO, length),
        |rounds| {
            b.count(rounds, false, || {
                b.when(rounds.index.is_not(ZERO), || print_letter(b, ','));
                let inner = || list.offset(b, offset, depth, rounds.index);
                b.within(inner, |inner| print_rows(b, list, depth + 1, inner));
            });
        },
    );
    print_letter(b, ']');
}

/// Prints the first wires from their cells, one a line.
pub fn print_wires(code: &mut Code, count: usize) {
    if count == 0 {
        return;
    }
    let ([value, newline, total, ..], zero) = (SCRATCH, code::ZERO);
    code.heading("Print them, one a line.");
    code.op(format!("XORI {newline} 255"));
    code.op(format!("RL {newline} 8"));
    code.op(format!("XORI {total} {count}"));
    let rounds = code.open(format!("BNE {INDEX} {zero}"));
    code.op(format!("ADDI {INDEX} w0"));
    code.op(format!("EXCH {value} {INDEX}"));
    [zero, value, newline].iter().for_each(|word| code.op(format!("SHOW {word}")));
    code.op(format!("EXCH {value} {INDEX}"));
    code.op(format!("ADDI {INDEX} -w0"));
    code.op(format!("ADDI {INDEX} 1"));
    code.close(rounds.tested_by(format!("BNE {INDEX} {total}")));
    code.op(format!("XOR {INDEX} {total}"));
    code.op(format!("XORI {total} {count}"));
    code.op(format!("RR {newline} 8"));
    code.op(format!("XORI {newline} 255"));
}
