//! Emits operations on bits: it folds constants, and computes nothing twice in a scope.

use rustc_hash::FxHashMap;

use super::code::{Binary, Block, Op, Operand, Size, Statement, Test, Var, Variable};
use super::reason::{Facts, Interval, Linear};

#[derive(Default)]
pub struct Builder {
    pub variables: Vec<Variable>,
    pub block: Block,
    pub facts: Facts,
    origins: Vec<Origin>,
    known: FxHashMap<(Size, Op), Var>,
    known_log: Vec<(Size, Op)>,
}

#[derive(Clone, Copy)]
struct Origin {
    /// None for a variable that is not a function of others.
    op: Option<Op>,
    /// It can be computed wherever the variables before this one are known.
    needs: usize,
    /// Of its bits read with a sign, wherever it is computed. None if its operation may overflow.
    range: Option<Interval>,
}

/// What was emitted and known outside a block.
pub struct Scope {
    outer: Block,
    known: usize,
    facts: usize,
}

impl Op {
    /// Whether it may be computed on any operands, and so before the tests that guard it.
    pub(super) fn is_total(&self) -> bool {
        use Binary::*;
        match *self {
            Op::Binary(Div | Rem, _, by)
            | Op::Binary(ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft, _, by) => {
                by.var().is_none()
            }
            Op::Copy(_) | Op::Binary(..) | Op::Select(..) => true,
            Op::Load(_) | Op::Sqrt(_) | Op::MulMod(..) => false,
        }
    }
}

impl Builder {
    pub fn variable(&mut self, size: Size) -> Var {
        self.variables.push(Variable { size, is_signed: false, name: None });
        let range =
            if size == Size::Bits64 { Interval::SIGNED } else { Interval::word(size.bits()) };
        self.origins.push(Origin { op: None, needs: self.variables.len(), range: Some(range) });
        Var(self.variables.len() - 1)
    }

    pub fn integer(&mut self) -> Var {
        let var = self.variable(Size::Bits64);
        self.variables[var.0].is_signed = true;
        var
    }

    /// Of a signed variable that never leaves this range.
    pub fn confine(&mut self, var: Var, range: Interval) {
        self.origins[var.0].range = Some(range);
    }

    pub fn range(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Var(var) => self.origins[var.0].range.unwrap_or(Interval::SIGNED),
            Operand::Const(number) => Interval::point(number.into()),
        }
    }

    /// Has a variable of 64 bits read with a sign, unless that would promise too much.
    pub fn prefer_signed(&mut self, var: Var) {
        self.variables[var.0].is_signed |= self.origins[var.0].range.is_some();
    }

    fn range_of(&self, op: Op) -> Option<Interval> {
        let range = match op {
            Op::Binary(Binary::Add, a, b) => self.range(a) + self.range(b),
            Op::Binary(Binary::Sub, a, b) => self.range(a) - self.range(b),
            Op::Binary(Binary::Mul, a, b) => self.range(a) * self.range(b),
            Op::Select(_, a, b) => self.range(a).hull(self.range(b)),
            Op::Binary(Binary::ShiftRightSigned, a, _) => self.range(a).hull(Interval::point(0)),
            Op::Binary(Binary::ShiftRight, a, _) if self.range(a).low >= 0 => {
                Interval::new(0, self.range(a).high)
            }
            _ => Interval::SIGNED,
        };
        Interval::SIGNED.contains(range).then_some(range)
    }

    pub fn emit(&mut self, statement: Statement) {
        self.block.push(statement);
    }

    pub fn enter(&mut self) -> Scope {
        let outer = std::mem::take(&mut self.block);
        Scope { outer, known: self.known_log.len(), facts: self.facts.mark() }
    }

    /// Gives the block, and forgets what was learned in it.
    pub fn leave(&mut self, scope: Scope) -> Block {
        self.facts.forget(scope.facts);
        for key in self.known_log.drain(scope.known..) {
            self.known.remove(&key);
        }
        std::mem::replace(&mut self.block, scope.outer)
    }

    /// Makes the block part of the one around it.
    pub fn keep(&mut self, scope: Scope) {
        let inner = std::mem::replace(&mut self.block, scope.outer);
        self.block.extend(inner);
    }

    /// Whether it is a total function of the variables before `first`.
    pub fn is_invariant(&self, var: Var, first: Var) -> bool {
        self.origins[var.0].needs <= first.0
    }

    /// Moves what is invariant from a loop's body to the block at hand.
    pub fn hoist(&mut self, body: &mut Block, first: Var) {
        for mut statement in std::mem::take(body) {
            match statement {
                Statement::Let(var, op) if self.is_invariant(var, first) => self.lift(var, op),
                _ => {
                    statement.blocks_mut().for_each(|inner| self.hoist(inner, first));
                    body.push(statement);
                }
            }
        }
    }

    /// Emits a definition that stood under some tests.
    pub fn lift(&mut self, var: Var, op: Op) {
        self.variables[var.0].is_signed &= self.origins[var.0].range.is_some();
        self.block.push(Statement::Let(var, op));
        self.remember(var, op);
    }

    pub fn remember(&mut self, var: Var, op: Op) {
        let key = (self.variables[var.0].size, op);
        if *self.known.entry(key).or_insert(var) == var {
            self.known_log.push(key);
        }
    }

    /// The variable that a `Checked` in scope has defined so.
    pub fn checked(&self, op: Op) -> Option<Var> {
        self.known.get(&(Size::Bits64, op)).copied().filter(|var| self.origins[var.0].op.is_none())
    }

    /// A fresh variable, for a value that may differ from one time to the next.
    pub fn sample(&mut self, size: Size, op: Op) -> Operand {
        let var = self.variable(size);
        self.emit(Statement::Let(var, op));
        Operand::Var(var)
    }

    pub fn compute(&mut self, size: Size, op: Op) -> Operand {
        if let Some(&var) = self.known.get(&(size, op)) {
            return Operand::Var(var);
        }
        let var = self.variable(size);
        self.define(var, op);
        Operand::Var(var)
    }

    pub fn define(&mut self, var: Var, op: Op) {
        self.origins[var.0].op = Some(op);
        if self.variables[var.0].size == Size::Bits64 {
            self.origins[var.0].range = self.range_of(op);
            let mut operands = op.operands().into_iter().filter_map(Operand::var);
            if operands.all(|it| self.variables[it.0].is_signed) {
                self.prefer_signed(var);
            }
        }
        if op.is_total() {
            let operands = op.operands().into_iter().filter_map(Operand::var);
            self.origins[var.0].needs =
                operands.map(|a| self.origins[a.0].needs).max().unwrap_or(0);
        }
        self.emit(Statement::Let(var, op));
        self.remember(var, op);
    }

    /// The least that holds its bits.
    pub fn size_of(&self, operand: Operand) -> Size {
        match operand {
            Operand::Var(var) => self.variables[var.0].size,
            Operand::Const(number) => Size::of(Some(64 - number.leading_zeros() as usize)),
        }
    }

    pub fn cut(&mut self, size: Size, a: Operand) -> Operand {
        match a {
            Operand::Const(number) => Operand::Const(size.cut(number)),
            _ if self.size_of(a) <= size => a,
            _ => self.compute(size, Op::Copy(a)),
        }
    }

    pub fn binary(&mut self, size: Size, how: Binary, a: Operand, b: Operand) -> Operand {
        use Binary::*;
        use Operand::Const;
        let [mut a, mut b] =
            [a, b].map(|it| if let Const(n) = it { Const(size.cut(n)) } else { it });
        if matches!(how, Add | Mul | MulHigh | And | Or | Xor) && b < a {
            (a, b) = (b, a);
        }
        let same = match (how, a, b) {
            (_, Const(a), Const(b)) => how.apply(size, a, b).map(Const),
            (Mul | MulHigh | And, _, Const(0)) | (Rem, _, Const(1)) => Some(Const(0)),
            (ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft, Const(0), _) => Some(a),
            (Add | Sub | Or | Xor, _, Const(0)) | (Mul | Div, _, Const(1)) => Some(a),
            (ShiftLeft | ShiftRight | ShiftRightSigned | RotateLeft, _, Const(0)) => Some(a),
            (And, _, Const(mask)) if mask == size.cut(-1) => Some(a),
            (And | Or, ..) if a == b => Some(a),
            (Sub | Xor, ..) if a == b => Some(Const(0)),
            _ => self.undone(size, how, a, b),
        };
        match same {
            Some(same) => self.cut(size, same),
            None => self.compute(size, Op::Binary(how, a, b)),
        }
    }

    /// What an operand was, if this operation undoes the one that made it.
    fn undone(&self, size: Size, how: Binary, a: Operand, b: Operand) -> Option<Operand> {
        use Binary::*;
        let undoes = |made: Operand, by: Operand| {
            let var = made.var().filter(|var| self.variables[var.0].size == size)?;
            let Op::Binary(first, x, y) = self.origins[var.0].op? else { return None };
            match (first, how, y, by) {
                (Xor, Xor, ..) | (Add, Sub, ..) | (Sub, Add, ..) if y == by => Some(x),
                (Xor, Xor, ..) | (Add, Sub, ..) if x == by => Some(y),
                (RotateLeft, RotateLeft, Operand::Const(k), Operand::Const(l)) => {
                    (k + l == size.bits() as i64).then_some(x)
                }
                _ => None,
            }
        };
        undoes(a, b).or_else(|| matches!(how, Add | Xor).then(|| undoes(b, a))?)
    }

    /// At 64 bits.
    pub fn wide(&mut self, how: Binary, a: Operand, b: Operand) -> Operand {
        self.binary(Size::Bits64, how, a, b)
    }

    pub fn select(&mut self, size: Size, test: Test, then: Operand, otherwise: Operand) -> Operand {
        match test {
            Test(how, Operand::Const(a), Operand::Const(b)) => {
                self.cut(size, if how.holds(a, b) { then } else { otherwise })
            }
            _ if then == otherwise => self.cut(size, then),
            _ => self.compute(size, Op::Select(test, then, otherwise)),
        }
    }

    /// Its value modulo 2⁶⁴. Older variables are added first, so that the most can be hoisted.
    pub fn sum(&mut self, sum: &Linear) -> Operand {
        let mut total = Operand::Const(0);
        for &(atom, factor) in sum.terms() {
            let term =
                self.wide(Binary::Mul, Operand::Var(atom.var()), Operand::Const(factor.abs()));
            total = self.wide(if factor > 0 { Binary::Add } else { Binary::Sub }, total, term);
        }
        self.wide(Binary::Add, total, Operand::Const(sum.constant as i64))
    }

    /// Sets the variables all at once.
    pub fn assign(&mut self, mut pairs: Vec<(Var, Operand)>) {
        pairs.retain(|&(var, value)| value != Operand::Var(var));
        for at in 0..pairs.len() {
            if let Some(read) = pairs[at].1.var()
                && pairs[..at].iter().any(|&(var, _)| var == read)
            {
                let copy = self.variable(self.variables[read.0].size);
                self.variables[copy.0].is_signed = self.variables[read.0].is_signed;
                self.emit(Statement::Let(copy, Op::Copy(pairs[at].1)));
                pairs[at].1 = Operand::Var(copy);
            }
        }
        pairs.into_iter().for_each(|(var, value)| self.emit(Statement::Assign(var, value)));
    }
}
