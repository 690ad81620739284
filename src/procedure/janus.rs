//! What a run of a Janus program needs besides `exec`: its first values, and the text that it prints.

use std::fmt::Write;

use super::exec::{Run, Stop};
use crate::algebra::{Cells, Value};
use crate::limits::Meter;
use crate::program::{JanusMain, Piece, Procedure, Procedures, Shape};

/// The arguments of `main`.
pub fn first_values(
    procedures: &Procedures,
    main: &JanusMain,
    meter: &mut Meter,
) -> Result<Vec<Value>, Stop> {
    let mut run = Run::new(procedures, &main.setup, false, &mut []);
    while run.next().is_some() {
        run.step(meter)?;
    }
    Ok(run.values)
}

/// Appends the line of a `Print` statement, without its end.
pub fn write_line(line: &mut String, pieces: &[Piece], procedure: &Procedure, values: &[Value]) {
    for piece in pieces {
        match *piece {
            Piece::Text(ref text) => line.push_str(text),
            Piece::Lengths(array) => {
                values[array]
                    .list()
                    .shape()
                    .iter()
                    .for_each(|length| _ = write!(line, "[{length}]"));
            }
            Piece::Value(variable) => match (&values[variable], &procedure.types[variable].shape) {
                (Value::Number(number), _) => _ = write!(line, "{number}"),
                (Value::List(stack), Shape::Stack) => write_stack(line, &stack.cells),
                (Value::List(array), _) => write_array(line, array.shape(), &array.cells, &mut 0),
            },
        }
    }
}

/// `<3, 2, 1]`, with the top first.
fn write_stack(line: &mut String, cells: &Cells) {
    for (count, at) in (0..cells.len()).rev().enumerate() {
        line.push_str(if count == 0 { "<" } else { ", " });
        cells.write(at, line);
    }
    line.push_str(if cells.len() == 0 { "nil" } else { "]" });
}

/// `{{1, 2}, {3, 4}}`
fn write_array(line: &mut String, lengths: &[usize], cells: &Cells, next: &mut usize) {
    let Some((&length, inner)) = lengths.split_first() else {
        *next += 1;
        return cells.write(*next - 1, line);
    };
    line.push('{');
    for at in 0..length {
        line.push_str(if at == 0 { "" } else { ", " });
        write_array(line, inner, cells, next);
    }
    line.push('}');
}
