//! The subroutines for what PISA has no instruction for. They work in the scratch registers, and
//! take a few steps for each binary digit.

use super::builder::Builder;
use super::code::SCRATCH;
use super::steps::{ONE, Word, ZERO};
use crate::algebra::Relation;
use crate::pisa::Opcode::*;

#[derive(Clone, Copy)]
pub struct BuiltIn {
    pub label: &'static str,
    pub heading: &'static str,
    pub write: fn(&Builder),
}

pub const MULTIPLY: BuiltIn =
    BuiltIn { label: "multiply", heading: "$6 += $4 * $5, if $4 is positive.", write: multiply };

pub const TIMES: BuiltIn = BuiltIn {
    label: "times",
    heading: "$6 += $4 * $5, modulo 2^32. $7 counts the digits.",
    write: times,
};

pub const SCALE: BuiltIn =
    BuiltIn { label: "scale", heading: "$5 *= $4, which is odd, modulo 2^32.", write: scale };

pub const DIVIDE: BuiltIn = BuiltIn {
    label: "divide",
    heading: "Divides $5 * 2^32 + $6 by $4, unsigned, leaving $6 and the remainder $5. \
              $7 counts the digits.",
    write: divide,
};

pub const ROOT: BuiltIn = BuiltIn {
    label: "root",
    heading: "$5 becomes the root of the unsigned $4, and $4 what is left. $6 is the first trial.",
    write: root,
};

pub const BUILT_IN: [BuiltIn; 5] = [MULTIPLY, TIMES, SCALE, DIVIDE, ROOT];

/// The subroutines that end a run with an overflow, and why they do.
pub const OVERFLOW: (&str, &str) = ("overflow", "a value does not fit in 32 bits");
pub const STACK_FULL: (&str, &str) = ("full", "a stack has no room for another cell");

const REGISTERS: [Word; SCRATCH.len()] = {
    let [a, b, c, d, e, f, g] = SCRATCH;
    use Word::Cpu;
    [Cpu(a), Cpu(b), Cpu(c), Cpu(d), Cpu(e), Cpu(f), Cpu(g)]
};

impl BuiltIn {
    pub fn run(self, b: &Builder, read: &[Word], changed: &[Word]) {
        in_scratch(b, read, changed, || b.call(self.label, &[], false));
    }
}

/// Copies the words that are `read` to the first scratch registers, and moves the others to the next.
pub fn in_scratch(b: &Builder, read: &[Word], changed: &[Word], action: impl FnOnce()) {
    let load = || {
        b.xor_each(&REGISTERS, read);
        for (&register, &word) in REGISTERS[read.len()..].iter().zip(changed) {
            b.xor_each(&[register, word], &[word, register]);
        }
    };
    b.within(load, |()| action());
}

/// Flips the low bit of `flag` if `left < right` without their signs.
pub fn flip_if_below(b: &Builder, flag: Word, left: Word, right: Word) {
    b.op(Sltx, [flag, left, right]);
    for word in [left, right] {
        match word {
            Word::Const(number) => b.op(Xor, [flag, Word::Const((number < 0).into())]),
            _ => b.op(Sltx, [flag, word, ZERO]),
        }
    }
}

/// One loop doubles `power` up to the top bit of `left`; the other halves it again, and adds it for
/// each bit that is set. So nothing overflows unless the result does.
fn multiply(b: &Builder) {
    let [left, right, total, power, shift, rest, spare] = REGISTERS;
    let double = || {
        b.when(rest.is_not(ZERO), || {
            b.op(Xor, [spare, power]);
            b.op(Add, [power, spare]);
            b.op(Sravx, [spare, power, ONE]);
        });
    };
    let climb = || {
        move_shift(b, rest, left, shift);
        double();
    };
    let add_if_set = |()| b.when(spare.is_not(ZERO), || b.op(Add, [total, power]));
    let both_loops = |()| {
        b.repeat(shift.is(ZERO), rest.is(ZERO), climb);
        b.repeat(rest.is(ZERO), shift.is(ZERO), || {
            b.backwards_if(true, climb);
            b.within(|| b.op(Andx, [spare, rest, ONE]), add_if_set);
        });
    };
    b.when(left.sign_is(Relation::Gt), || {
        b.within(|| b.xor_each(&[power, rest], &[right, left]), both_loops);
    });
}

/// Keeps `rest = whole >> shift` as the shift grows by 1.
fn move_shift(b: &Builder, rest: Word, whole: Word, shift: Word) {
    b.op(Sravx, [rest, whole, shift]);
    b.op(Add, [shift, ONE]);
    b.op(Sravx, [rest, whole, shift]);
}

/// `total += addend << shift` if that bit of `bits` is set. `then` sees the bit.
fn add_for_bit(b: &Builder, [total, addend, bits, shift]: [Word; 4], then: impl FnOnce(Word)) {
    let [.., part, bit] = REGISTERS;
    let read_bit =
        || b.within(|| b.op(Sravx, [part, bits, shift]), |()| b.op(Andx, [bit, part, ONE]));
    b.within(read_bit, |()| {
        b.when(bit.is_not(ZERO), || {
            b.within(|| b.op(Sllvx, [part, addend, shift]), |()| b.wrapping(Add, [total, part]));
        });
        then(bit);
    });
}

fn times(b: &Builder) {
    let [left, right, total, shift, rest, ..] = REGISTERS;
    b.op(Xor, [rest, left]);
    b.repeat(shift.is(ZERO), rest.is(ZERO), || {
        add_for_bit(b, [total, right, left, shift], |bit| b.op(Sllvx, [rest, bit, shift]));
        b.op(Add, [shift, ONE]);
    });
}

/// Adds the word times `factor − 1`, from the top bit down. That is even, so what a bit adds changes
/// only the bits above it.
fn scale(b: &Builder) {
    let [factor, word, shift, top, ..] = REGISTERS;
    let prepare = || b.xor_each(&[factor, top], &[ONE, Word::Const(31)]);
    b.within(prepare, |()| {
        b.op(Xor, [shift, top]);
        b.repeat(shift.is(top), shift.is(ZERO), || {
            b.op(Sub, [shift, ONE]);
            add_for_bit(b, [word, factor, word, shift], |_| {});
        });
    });
}

/// Long division, where `rest < divisor`. As a bit of the dividend leaves `digits` at the top, one of
/// the quotient enters at the bottom, and says whether the divisor was subtracted.
fn divide(b: &Builder) {
    let [divisor, rest, digits, count, round, spare, ..] = REGISTERS;
    let all_digits = || b.op(Xor, [count, Word::Const(32)]);
    all_digits();
    b.when(rest.is(ZERO), || {
        b.when(digits.sign_is(Relation::Ge), || {
            all_digits();
            b.op(Xor, [spare, digits]);
            b.repeat(count.is(ZERO), spare.is(ZERO), || move_shift(b, spare, digits, count));
        });
    });
    b.within(|| b.op(Andx, [spare, count, Word::Const(31)]), |()| b.op(Rrv, [digits, spare]));
    b.repeat(round.is(ZERO), round.is(count), || {
        b.op(Rlv, [rest, ONE]);
        b.op(Rlv, [digits, ONE]);
        for (to, from) in [(rest, digits), (digits, rest), (rest, digits)] {
            b.op(Andx, [to, from, ONE]);
        }
        // The low bit is now the one that left `rest`. If it is set, the rest is below the divisor.
        flip_if_below(b, digits, rest, divisor);
        b.op(Xor, [digits, ONE]);
        let subtract = |()| b.when(spare.is_not(ZERO), || b.wrapping(Sub, [rest, divisor]));
        b.within(|| b.op(Andx, [spare, digits, ONE]), subtract);
        b.op(Add, [round, ONE]);
    });
    b.op(Xor, [round, count]);
}

/// The school method, two bits a round. The new digit says whether the trial was subtracted.
fn root(b: &Builder) {
    let [rest, root, first, bit, top, is_short, digit] = REGISTERS;
    let round = || {
        b.op(Xor, [root, bit]);
        flip_if_below(b, is_short, rest, root);
        b.when(is_short.is(ZERO), || b.wrapping(Sub, [rest, root]));
        b.op(Xor, [root, bit]);
        b.op(Rrv, [root, ONE]);
        b.when(is_short.is(ZERO), || b.op(Xor, [root, bit]));
        let forget = |()| b.when(digit.is(ZERO), || b.op(Xor, [is_short, ONE]));
        b.within(|| b.op(Andx, [digit, root, bit]), forget);
        b.op(Rrv, [bit, Word::Const(2)]);
    };
    let all_rounds = |()| {
        b.op(Xor, [first, top]);
        for bits in [16, 8, 4].map(Word::Const) {
            let skip = |()| b.when(digit.is(ZERO), || b.op(Rrv, [first, bits]));
            b.within(|| b.op(Sravx, [digit, rest, bits]), skip);
        }
        // After the lowest pair of bits, `bit` comes round to the top.
        b.op(Xor, [bit, first]);
        b.repeat(bit.is(first), bit.is(top), round);
        b.op(Xor, [bit, top]);
    };
    b.within(|| b.op(Xor, [top, Word::Const(1 << 30)]), all_rounds);
}
