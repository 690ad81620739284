//! What the lowering knows of a run, at the point that it has reached.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::engine::flow::code::{Cell, ListId, Operand, Position, Resume, Value};
use crate::engine::flow::reason::{Interval, Linear};
use crate::procedure::Part;
use crate::program::{Command, Procedure};
use crate::source::Span;

/// An integer, exactly. Its range [fits](Interval::fits), and the operand holds it modulo 2⁶⁴.
#[derive(Clone, Copy, Debug)]
pub struct Num {
    pub operand: Operand,
    /// Over variables that are in scope.
    pub form: Linear,
    pub range: Interval,
}

impl Num {
    pub fn of(value: i128) -> Num {
        let operand = Operand::Const(value as i64);
        Num { operand, form: Linear::of(value), range: Interval::point(value) }
    }

    pub fn constant(&self) -> Option<i128> {
        self.form.as_constant()
    }
}

/// A variable in scope, or a temporary that branches and loops may change.
#[derive(Clone)]
pub struct Slot {
    /// Its number in its frame. A temporary has none, nor has one that a callee holds.
    pub variable: Option<usize>,
    pub width: Option<usize>,
    pub list: Option<ListId>,
    /// Its value, or the lengths of its list.
    pub numbers: SmallVec<[Num; 1]>,
    /// No cell is above this, nor below its complement.
    pub magnitude: Option<Box<Num>>,
}

impl Slot {
    pub fn number(variable: Option<usize>, width: Option<usize>, value: Num) -> Slot {
        Slot { variable, width, list: None, numbers: [value].into(), magnitude: None }
    }

    /// That of `numbers`: a length is an integer.
    pub fn own_width(&self) -> Option<usize> {
        self.width.filter(|_| self.list.is_none())
    }

    pub fn value(&self) -> Value {
        match self.list {
            Some(list) => Value::List(list, self.numbers.iter().map(|n| n.operand).collect()),
            None => Value::Number(self.numbers[0].operand),
        }
    }
}

/// A cell whose indices are in range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub list: ListId,
    pub indices: SmallVec<[Linear; 1]>,
}

/// Where a place is.
#[derive(Clone, Debug)]
pub enum Spot {
    Slot(usize),
    Cell(Address),
}

/// A cell whose value is known. If its store is pending, no other that is held can be that cell.
#[derive(Clone)]
pub struct Held {
    pub address: Address,
    pub cell: Cell,
    pub value: Num,
    /// What the memory holds, if that is known.
    pub stored: Option<Operand>,
}

impl Held {
    pub fn is_pending(&self) -> bool {
        self.stored != Some(self.value.operand)
    }
}

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub procedure: &'a Procedure,
    /// Its first slot.
    pub base: usize,
}

#[derive(Clone)]
pub struct State<'a> {
    pub slots: Vec<Slot>,
    pub held: Vec<Held>,
    /// The function's own, and those of the calls that are being inlined.
    pub frames: Vec<Frame<'a>>,
    pub positions: Vec<Position>,
    pub command: Option<&'a Command>,
    /// What a broken promise names.
    pub span: Span,
    /// Of the step at hand, once an exit has needed it.
    pub resume: Option<Arc<Resume>>,
    /// What the expression at hand may not read.
    pub changing: Vec<Spot>,
    /// The variables, inside the equations of a function.
    pub arguments: Option<Vec<Num>>,
    /// The indices of the ranges around the expression at hand.
    pub bound: Vec<Num>,
    /// Whether it is in the copy of an expression that serves a modulus below 1.
    pub is_degenerate: bool,
}

impl<'a> State<'a> {
    /// With nothing in scope.
    pub fn new(procedure: &'a Procedure) -> State<'a> {
        State {
            slots: Vec::new(),
            held: Vec::new(),
            frames: vec![Frame { procedure, base: 0 }],
            positions: vec![Position { part: Part::Body, begun: 0, rounds: None }],
            command: None,
            span: Span::default(),
            resume: None,
            changing: Vec::new(),
            arguments: None,
            bound: Vec::new(),
            is_degenerate: false,
        }
    }

    pub fn frame(&self) -> Frame<'a> {
        *self.frames.last().expect("the function's frame stays")
    }

    pub fn find(&self, variable: usize) -> Option<usize> {
        let mut slots = self.frame().base..self.slots.len();
        slots.rfind(|&at| self.slots[at].variable == Some(variable))
    }

    pub fn slot_of(&self, variable: usize) -> usize {
        self.find(variable).expect("scopes have been checked")
    }

    pub fn position(&mut self) -> &mut Position {
        self.positions.last_mut().expect("the function's position stays")
    }

    pub fn snapshot(&self) -> Resume {
        let ends = self.frames.iter().skip(1).map(|frame| frame.base).chain([self.slots.len()]);
        let values = |(frame, end): (&Frame, usize)| {
            let slots = self.slots[frame.base..end].iter();
            slots.filter_map(|slot| Some((slot.variable?, slot.value()))).collect()
        };
        let pending = self.held.iter().filter(|held| held.is_pending());
        Resume {
            positions: self.positions.clone(),
            frames: self.frames.iter().zip(ends).map(values).collect(),
            stores: pending.map(|held| (held.cell, held.value.operand)).collect(),
        }
    }
}
