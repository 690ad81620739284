//! The instructions for operations, tests and cells. None of them can trap.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Type, Value};

use super::emitter::{Emitter, type_of};
use crate::engine::flow::{Binary, Cell, Comparison, Exit, Op, Operand, Size, Test};
use crate::engine::native::instructions::sqrt;

impl Emitter<'_, '_, '_> {
    pub fn op(&mut self, op: Op, size: Size) -> Value {
        match op {
            Op::Copy(a) => self.operand(a, size),
            Op::Binary(binary, a, b) => self.binary(binary, a, b, size),
            Op::Select(test, a, b) => {
                let (test, a, b) = (self.test(test), self.operand(a, size), self.operand(b, size));
                self.builder.ins().select(test, a, b)
            }
            Op::Load(cell) => self.load_cells(cell, type_of(size)),
            Op::Sqrt(a) => {
                let a = self.word(a);
                let root = sqrt(self.builder, a);
                self.resized(root, size)
            }
            Op::MulMod(a, b, modulus) => {
                let operands = [a, b, modulus].map(|operand| self.word(operand));
                let rest = self.multiply_modulo(operands);
                self.resized(rest, size)
            }
        }
    }

    fn binary(&mut self, binary: Binary, a: Operand, b: Operand, size: Size) -> Value {
        if let Some(sum) = (size == Size::Bits64).then(|| self.as_sum(binary, a, b)).flatten() {
            return sum;
        }
        let (a, b) = (self.operand(a, size), self.operand(b, size));
        self.instruction(binary, a, b)
    }

    /// On numbers, or on vectors of them.
    pub fn instruction(&mut self, binary: Binary, a: Value, b: Value) -> Value {
        let ins = self.builder.ins();
        match binary {
            Binary::Add => ins.iadd(a, b),
            Binary::Sub => ins.isub(a, b),
            Binary::Mul => ins.imul(a, b),
            Binary::MulHigh => ins.umulhi(a, b),
            Binary::And => ins.band(a, b),
            Binary::Or => ins.bor(a, b),
            Binary::Xor => ins.bxor(a, b),
            Binary::ShiftLeft => ins.ishl(a, b),
            Binary::ShiftRight => ins.ushr(a, b),
            Binary::ShiftRightSigned => ins.sshr(a, b),
            Binary::RotateLeft => ins.rotl(a, b),
            Binary::Div => ins.udiv(a, b),
            Binary::Rem => ins.urem(a, b),
        }
    }

    /// Moves constants outwards, so that the rounds of an unrolled loop share their arithmetic.
    fn as_sum(&mut self, binary: Binary, a: Operand, b: Operand) -> Option<Value> {
        let (a, b) = match (binary, a) {
            (Binary::Add | Binary::Mul, Operand::Const(_)) => (b, a),
            _ => (a, b),
        };
        let is_linear = matches!(
            (binary, b),
            (Binary::Add | Binary::Sub, _) | (Binary::Mul | Binary::ShiftLeft, Operand::Const(_))
        );
        let (a, left) = is_linear.then(|| self.parts(a))?;
        let (base, right) = match (binary, b) {
            (Binary::Add | Binary::Sub, Operand::Const(constant)) => (a, constant),
            (_, Operand::Const(constant)) => {
                let b = self.word(b);
                (self.instruction(binary, a, b), constant)
            }
            _ => {
                let (b, right) = self.parts(b);
                (self.instruction(binary, a, b), right)
            }
        };
        Some(self.plus(base, binary.apply(Size::Bits64, left, right)?))
    }

    fn parts(&mut self, operand: Operand) -> (Value, i64) {
        let word = self.word(operand);
        self.sums.get(&word).copied().unwrap_or((word, 0))
    }

    pub fn plus(&mut self, base: Value, constant: i64) -> Value {
        if constant == 0 {
            return base;
        }
        let sum = self.builder.ins().iadd_imm_s(base, constant);
        self.sums.insert(sum, (base, constant));
        sum
    }

    pub fn checked(&mut self, binary: Binary, a: Operand, b: Operand, exit: &Exit) -> Value {
        let (x, y) = (self.word(a), self.word(b));
        let (result, overflows) = match (binary, b) {
            // Cranelift takes three instructions to branch on the overflow flag, and one to compare.
            (Binary::Add | Binary::Sub, Operand::Const(constant)) => {
                let result = self.instruction(binary, x, y);
                let rises = (constant >= 0) == (binary == Binary::Add);
                let wrong = if rises { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
                (result, self.builder.ins().icmp(wrong, result, x))
            }
            (Binary::Add, _) => self.builder.ins().sadd_overflow(x, y),
            (Binary::Sub, _) => self.builder.ins().ssub_overflow(x, y),
            _ => self.builder.ins().smul_overflow(x, y),
        };
        self.exit_if(overflows, exit);
        result
    }

    pub fn test(&mut self, Test(comparison, a, b): Test) -> Value {
        let (a, b) = (self.word(a), self.word(b));
        self.builder.ins().icmp(condition(comparison), a, b)
    }

    pub fn cell_size(&self, cell: Cell) -> Size {
        Size::of(self.scope.function.lists[cell.list.0].width)
    }

    /// One cell, or a vector of those from it on.
    pub fn load_cells(&mut self, cell: Cell, loaded: Type) -> Value {
        let (address, offset) = self.address(cell);
        self.builder.ins().load(loaded, MemFlagsData::new().with_notrap(), address, offset)
    }

    pub fn store_at(&mut self, (address, offset): (Value, i32), value: Value) {
        self.builder.ins().store(MemFlagsData::new().with_notrap(), value, address, offset);
    }

    pub fn address(&mut self, cell: Cell) -> (Value, i32) {
        let start = self.find(cell.list).address;
        let start = self.builder.use_var(start);
        let shift = self.cell_size(cell) as i64;
        let (address, cells) = match cell.index {
            Operand::Const(index) => (start, index),
            index => {
                let (index, cells) = self.parts(index);
                let bytes = self.builder.ins().ishl_imm_s(index, shift);
                (self.builder.ins().iadd(start, bytes), cells)
            }
        };
        let bytes = cells.wrapping_add(cell.plus) << shift;
        match i32::try_from(bytes) {
            Ok(offset) => (address, offset),
            Err(_) => (self.builder.ins().iadd_imm_s(address, bytes), 0),
        }
    }

    /// Cranelift has no division of 128 bits, so a product that needs one goes to Rust.
    fn multiply_modulo(&mut self, operands @ [a, b, modulus]: [Value; 3]) -> Value {
        extern "C" fn wide(a: u64, b: u64, modulus: u64) -> u64 {
            (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
        }
        let result = self.builder.declare_var(I64);
        let [long, short, after] = [(); 3].map(|()| self.builder.create_block());
        let high = self.builder.ins().umulhi(a, b);
        self.builder.ins().brif(high, long, &[], short, &[]);

        self.enter(short);
        let product = self.builder.ins().imul(a, b);
        let rest = self.builder.ins().urem(product, modulus);
        self.builder.def_var(result, rest);
        self.builder.ins().jump(after, &[]);

        self.enter(long);
        let mut signature = Signature::new(self.builder.func.signature.call_conv);
        (signature.params, signature.returns) =
            (vec![AbiParam::new(I64); 3], vec![AbiParam::new(I64)]);
        let signature = self.builder.import_signature(signature);
        let callee = self.builder.ins().iconst(I64, wide as *const () as i64);
        let call = self.builder.ins().call_indirect(signature, callee, &operands);
        let rest = self.builder.inst_results(call)[0];
        self.builder.def_var(result, rest);
        self.builder.ins().jump(after, &[]);

        self.enter(after);
        self.builder.use_var(result)
    }
}

pub fn condition(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Equal => IntCC::Equal,
        Comparison::Unequal => IntCC::NotEqual,
        Comparison::Less => IntCC::SignedLessThan,
        Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Comparison::Below => IntCC::UnsignedLessThan,
        Comparison::BelowOrEqual => IntCC::UnsignedLessThanOrEqual,
    }
}
