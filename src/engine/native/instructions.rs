//! The instructions for each kind of node. None of them can trap.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use super::range::Range;
use crate::engine::graph::Node;

#[derive(Clone, Copy)]
pub struct Operand {
    pub word: Value,
    pub range: Range,
}

pub struct Writer<'b, 'f> {
    pub builder: &'b mut FunctionBuilder<'f>,
    /// Where to go when this round cannot be run.
    pub exit: Block,
}

impl Writer<'_, '_> {
    pub fn leave_if(&mut self, test: Value) {
        let onwards = self.builder.create_block();
        self.builder.ins().brif(test, self.exit, &[], onwards, &[]);
        self.builder.switch_to_block(onwards);
    }

    /// `range` holds the node's exact value.
    pub fn node(&mut self, node: &Node, operands: &[Operand], range: Range) -> Value {
        let fits = range.is_within(Range::WORD);
        match (node, operands) {
            (Node::Const(_), _) => self.builder.ins().iconst(I64, range.low as i64),
            (Node::Add(..), [a, b]) if fits => self.builder.ins().iadd(a.word, b.word),
            (Node::Sub(..), [a, b]) if fits => self.builder.ins().isub(a.word, b.word),
            (Node::Mul(..), [a, b]) if fits => self.builder.ins().imul(a.word, b.word),
            (Node::Add(..) | Node::Sub(..) | Node::Mul(..), [a, b]) => {
                let (word, overflow) = match node {
                    Node::Add(..) => self.builder.ins().sadd_overflow(a.word, b.word),
                    Node::Sub(..) => self.builder.ins().ssub_overflow(a.word, b.word),
                    _ => self.builder.ins().smul_overflow(a.word, b.word),
                };
                self.leave_if(overflow);
                word
            }
            (Node::Div(..), [a, b]) => self.divide(*a, *b).0,
            (Node::Mod(..), [a, b]) => self.divide(*a, *b).1,
            (Node::Sqrt(_), [a]) => {
                let zero = self.builder.ins().iconst(I64, 0);
                let natural = self.builder.ins().smax(a.word, zero);
                sqrt(self.builder, natural)
            }
            (Node::Abs(_), [a]) => {
                self.rule_out_the_least_word(*a);
                self.builder.ins().iabs(a.word)
            }
            (Node::Less(..), [a, b]) => self.compare(IntCC::SignedLessThan, a.word, b.word),
            (Node::Equal(..), [a, b]) => self.compare(IntCC::Equal, a.word, b.word),
            (Node::Select(..), [test, a, b]) => {
                self.builder.ins().select(test.word, a.word, b.word)
            }
            _ => unreachable!("an input is not computed"),
        }
    }

    fn compare(&mut self, relation: IntCC, a: Value, b: Value) -> Value {
        let test = self.builder.ins().icmp(relation, a, b);
        self.builder.ins().uextend(I64, test)
    }

    fn rule_out_the_least_word(&mut self, a: Operand) {
        if a.range.contains(i64::MIN) {
            let is_least = self.builder.ins().icmp_imm_s(IntCC::Equal, a.word, i64::MIN);
            self.leave_if(is_least);
        }
    }

    /// The language's quotient and remainder. Cranelift drops the one that is not used.
    fn divide(&mut self, a: Operand, b: Operand) -> (Value, Value) {
        if b.range.low == b.range.high && b.range.low > 0 {
            return self.divide_by_constant(a, b.range.low as i64);
        }
        if b.range.contains(-1) {
            self.rule_out_the_least_word(a);
        }
        let (zero, one) = (self.builder.ins().iconst(I64, 0), self.builder.ins().iconst(I64, 1));
        let size = self.builder.ins().iabs(b.word);
        let size = self.builder.ins().umax(size, one);
        let (natural, flip) = self.natural(a);
        let floor = self.builder.ins().udiv(natural, size);
        // This undoes the complement, and negates the floor if the divisor is negative.
        let negative = self.builder.ins().sshr_imm_s(b.word, 63);
        let flips = self.builder.ins().bxor(flip, negative);
        let quotient = self.builder.ins().bxor(floor, flips);
        let quotient = self.builder.ins().isub(quotient, negative);
        let multiple = self.builder.ins().imul(quotient, b.word);
        (
            self.builder.ins().select(b.word, quotient, zero),
            self.builder.ins().isub(a.word, multiple),
        )
    }

    /// A word or its complement, whichever is not negative, and the mask that gave it. The floor of
    /// a negative dividend is the complement of the floor of its complement.
    fn natural(&mut self, a: Operand) -> (Value, Value) {
        let flip = if a.range.low < 0 {
            self.builder.ins().sshr_imm_s(a.word, 63)
        } else {
            self.builder.ins().iconst(I64, 0)
        };
        (self.builder.ins().bxor(a.word, flip), flip)
    }

    /// By a shift, or else by a multiplication (Granlund and Montgomery).
    fn divide_by_constant(&mut self, a: Operand, divisor: i64) -> (Value, Value) {
        let shift = i64::from(divisor.ilog2());
        if divisor.count_ones() == 1 {
            return (
                self.builder.ins().sshr_imm_s(a.word, shift),
                self.builder.ins().band_imm_s(a.word, divisor - 1),
            );
        }
        let (natural, flip) = self.natural(a);
        // It is below 2⁶³, so a reciprocal rounded up to 64 bits is exact.
        let reciprocal = (1u128 << (64 + shift)).div_ceil(divisor as u128);
        let reciprocal = self.builder.ins().iconst(I64, reciprocal as u64 as i64);
        let scaled = self.builder.ins().umulhi(natural, reciprocal);
        let quotient = self.builder.ins().ushr_imm_s(scaled, shift);
        let quotient = self.builder.ins().bxor(quotient, flip);
        let multiple = self.builder.ins().imul_imm_s(quotient, divisor);
        (quotient, self.builder.ins().isub(a.word, multiple))
    }
}

/// Of a number that is not negative. The floating-point root is at most one too large, and never
/// too small.
pub fn sqrt(builder: &mut FunctionBuilder, natural: Value) -> Value {
    let real = builder.ins().fcvt_from_sint(F64, natural);
    let real = builder.ins().sqrt(real);
    let root = builder.ins().fcvt_to_sint_sat(I64, real);
    let square = builder.ins().imul(root, root);
    let too_large = builder.ins().icmp(IntCC::UnsignedGreaterThan, square, natural);
    let too_large = builder.ins().uextend(I64, too_large);
    builder.ins().isub(root, too_large)
}
