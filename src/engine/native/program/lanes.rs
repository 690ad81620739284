//! Whether the rounds of a loop can be the lanes of 128-bit vectors.
//!
//! Vectors have no overflow flag. So the values that checked arithmetic starts from are tested to
//! lie within a bound, which is chosen by intervals so that nothing can overflow.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::flow::{Binary, Cell, For, Function, Op, Operand, Size, Statement, Test, Var};
use crate::engine::native::range::Range;

/// Arithmetic that needs smaller operands than this would seldom get them.
const LEAST_BITS: u32 = 15;

/// About how many vectors can be loaded before registers run out.
const MOST_LOADS: usize = 12;

pub struct Lanes {
    /// Of every lane.
    pub size: Size,
    /// How many vectors of rounds are done at a time.
    pub copies: i64,
    /// The variables of the body that are computed as vectors.
    pub vectors: FxHashSet<Var>,
    /// Those that are computed as numbers, for the lowest round: indices, and what stays the same.
    pub numbers: FxHashSet<Var>,
    /// These must lie in `Range::within_bits(bits)`.
    pub tested: Vec<Var>,
    pub bits: u32,
}

impl Lanes {
    pub fn of(counted: &For, function: &Function) -> Option<Lanes> {
        let (Statement::Store(cell, _), true) = (counted.body.last()?, counted.is_independent)
        else {
            return None;
        };
        let size = Size::of(function.lists[cell.list.0].width);
        let mut varying = FxHashSet::from_iter([counted.counter]);
        for statement in &counted.body {
            let mut read = statement.operands().into_iter().filter_map(Operand::var);
            if statement.exit().is_some() || read.any(|var| varying.contains(&var)) {
                varying.extend(statement.defined());
            }
        }
        let (vectors, numbers) = Default::default();
        let lanes = Lanes { size, copies: 1, vectors, numbers, tested: Vec::new(), bits: 0 };
        let mut search = Search { function, varying, lanes, loads: 0 };
        counted.body.iter().rev().try_for_each(|statement| search.statement(statement))?;
        let Search { mut lanes, loads, .. } = search;
        lanes.copies = [4, 2].into_iter().find(|&n| n as usize * loads <= MOST_LOADS).unwrap_or(1);
        (lanes.bits, lanes.tested) =
            (LEAST_BITS..63).rev().find_map(|bits| Some((bits, tested(&counted.body, bits)?)))?;
        Some(lanes)
    }

    pub fn per_vector(&self) -> i64 {
        128 / self.size.bits() as i64
    }

    pub fn group(&self) -> i64 {
        self.copies * self.per_vector()
    }
}

/// Goes back through a body, and finds in which form each variable is wanted.
struct Search<'a> {
    function: &'a Function,
    /// Those that may differ between rounds, or come from checked arithmetic.
    varying: FxHashSet<Var>,
    lanes: Lanes,
    loads: usize,
}

impl Search<'_> {
    fn statement(&mut self, statement: &Statement) -> Option<()> {
        match *statement {
            Statement::Store(cell, value) => {
                self.cell(cell)?;
                self.want_vectors([value]);
            }
            Statement::Checked(var, _, a, b, _) => {
                require(!self.lanes.numbers.contains(&var) && self.lanes.size == Size::Bits64)?;
                self.lanes.vectors.insert(var);
                self.want_vectors([a, b]);
            }
            Statement::Let(var, op) => {
                if self.lanes.numbers.contains(&var) {
                    self.want_numbers(op.operands());
                }
                if self.lanes.vectors.contains(&var) {
                    let size = self.function.variables[var.0].size;
                    require(size == self.lanes.size || (size > self.lanes.size && can_be_cut(op)))?;
                    self.op(op)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn op(&mut self, op: Op) -> Option<()> {
        use Binary::*;
        match op {
            Op::Load(cell) => {
                self.loads += 1;
                return self.cell(cell);
            }
            Op::Binary(ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft, a, by) => {
                require(by.var().is_none_or(|by| !self.varying.contains(&by)))?;
                self.want_numbers([by]);
                self.want_vectors([a]);
                return Some(());
            }
            Op::Binary(Mul, ..) => require(self.lanes.size != Size::Bits8)?,
            Op::Select(Test(_, a, b), ..) => require(self.fits(a) && self.fits(b))?,
            Op::Copy(_) | Op::Binary(Add | Sub | And | Or | Xor, ..) => {}
            _ => return None,
        }
        self.want_vectors(op.operands());
        Some(())
    }

    fn cell(&mut self, cell: Cell) -> Option<()> {
        self.want_numbers([cell.index]);
        let size = Size::of(self.function.lists[cell.list.0].width);
        require(cell.stride == Some(1) && size == self.lanes.size)
    }

    /// Whether a lane holds all of it.
    fn fits(&self, operand: Operand) -> bool {
        match operand {
            Operand::Const(number) => self.lanes.size.cut(number) == number,
            Operand::Var(var) => self.function.variables[var.0].size <= self.lanes.size,
        }
    }

    fn want_vectors(&mut self, operands: impl IntoIterator<Item = Operand>) {
        for var in operands.into_iter().filter_map(Operand::var) {
            let Lanes { vectors, numbers, .. } = &mut self.lanes;
            if self.varying.contains(&var) { vectors } else { numbers }.insert(var);
        }
    }

    fn want_numbers(&mut self, operands: impl IntoIterator<Item = Operand>) {
        self.lanes.numbers.extend(operands.into_iter().filter_map(Operand::var));
    }
}

/// Whether the low bits of its result depend only on those of the operands that it combines.
fn can_be_cut(op: Op) -> bool {
    use Binary::{Add, And, Mul, Or, Sub, Xor};
    matches!(op, Op::Copy(_) | Op::Select(..) | Op::Binary(Add | Sub | Mul | And | Or | Xor, ..))
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

/// The variables whose lying within so many bits keeps the body from overflowing, if any will do.
fn tested(body: &[Statement], bits: u32) -> Option<Vec<Var>> {
    let mut wanted = FxHashSet::default();
    for statement in body.iter().rev() {
        if let Some((var, _, a, b)) = bounded_arithmetic(statement)
            && (statement.exit().is_some() || wanted.contains(&var))
        {
            wanted.extend([Some(var), a.var(), b.var()].into_iter().flatten());
        }
    }
    let (mut ranges, mut tested) = (FxHashMap::default(), Vec::new());
    let followed = body.iter().filter_map(bounded_arithmetic);
    for (var, binary, a, b) in followed.filter(|(var, ..)| wanted.contains(var)) {
        let [a, b] = [a, b].map(|operand| match operand {
            Operand::Const(number) => Range::around([number.into()]),
            Operand::Var(var) => *ranges.entry(var).or_insert_with(|| {
                tested.push(var);
                Range::within_bits(bits)
            }),
        });
        let range = match binary {
            Binary::Add => a.plus(b),
            Binary::Sub => a.minus(b),
            Binary::Mul => a.times(b),
            _ => Range::around([a.low >> b.low, a.high >> b.low]),
        };
        require(range.is_within(Range::WORD))?;
        ranges.insert(var, range);
    }
    Some(tested)
}

/// The statement's parts, if the ranges of its operands give one for its result.
fn bounded_arithmetic(statement: &Statement) -> Option<(Var, Binary, Operand, Operand)> {
    match *statement {
        Statement::Checked(var, binary, a, b, _)
        | Statement::Let(
            var,
            Op::Binary(binary @ Binary::ShiftRightSigned, a, b @ Operand::Const(_)),
        ) => Some((var, binary, a, b)),
        _ => None,
    }
}
