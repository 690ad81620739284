//! Additions of wires and of products of two.

use super::code::{Code, CpuReg, SCRATCH, ZERO};
use super::layout::Layout;
use crate::algebra::{Int, Monomial};
use crate::engine::form::{Amount, Factor, Reg};

const MULTIPLIER: &str = "multiply";

/// The amount must be one for small words. It may need [`write_multiplier`].
pub fn add(code: &mut Code, layout: &mut Layout, target: Reg, amount: &Amount) {
    let sum = amount.fraction().numerator();
    let small = |number: Int| i32::try_from(number).expect("coefficients are small");
    let times = |factor: Factor| small(sum.coefficient(&Monomial::power(factor.var(), 1)));
    for (monomial, coefficient) in sum.terms() {
        let powers = monomial.powers().iter();
        let factors = powers.flat_map(|&(var, n)| vec![Factor::of(var); n as usize]);
        let factors: Vec<Factor> = factors.collect();
        let wires = std::iter::once(target).chain(factors.iter().map(|f| f.register()));
        let wires: Vec<Reg> = wires.collect();
        let (at, count) = (layout.fetch(&wires, code), small(coefficient.clone()));
        match factors[..] {
            [] => code.op(format!("ADDI {} {count}", at[0])),
            // `a·x + b·max x 0` is added by the sign of `x`, so that no partial sum is larger.
            [Factor::Whole(wire)] if times(Factor::Positive(wire)) != 0 => {}
            [Factor::Whole(_)] => add_times(code, at[0], at[1], count),
            [Factor::Positive(wire)] => {
                let below = times(Factor::Whole(wire));
                for (skip, count) in [("BLEZ", count + below), ("BGEZ", below)] {
                    let guard = code.open(format!("{skip} {}", at[1]));
                    add_times(code, at[0], at[1], count);
                    code.close(guard);
                }
            }
            [first, second, ..] => {
                add_product(code, at[0], [(first, at[1]), (second, at[2])], count)
            }
        }
    }
}

fn add_product(code: &mut Code, target: CpuReg, factors: [(Factor, CpuReg); 2], count: i32) {
    let ([(first, a), (second, b)], [left, right, total, ..]) = (factors, SCRATCH);
    let is_positive_part = |factor| matches!(factor, Factor::Positive(_));
    let guard = is_positive_part(second).then(|| code.open(format!("BLEZ {b}")));
    let moves = [(left, a), (right, b), (total, target), (target, total)];
    moves.iter().for_each(|&(to, from)| code.xor(to, from));
    (0..count.abs()).for_each(|_| code.call(MULTIPLIER, count < 0));
    if !is_positive_part(first) {
        code.op(format!("NEG {left}"));
        (0..count.abs()).for_each(|_| code.call(MULTIPLIER, count > 0));
        code.op(format!("NEG {left}"));
    }
    moves.iter().rev().for_each(|&(to, from)| code.xor(to, from));
    guard.into_iter().for_each(|guard| code.close(guard));
}

fn add_times(code: &mut Code, target: CpuReg, source: CpuReg, count: i32) {
    let mnemonic = if count > 0 { "ADD" } else { "SUB" };
    (0..count.abs()).for_each(|_| code.op(format!("{mnemonic} {target} {source}")));
}

/// `total += max left 0 · right`, by doubling. One loop doubles `power` up to the top bit of
/// `left`; the other halves it again, and adds it for each bit that is set.
pub fn write_multiplier(code: &mut Code) {
    let [left, right, total, power, shift, rest, spare] = SCRATCH;
    let move_shift = |code: &mut Code, by: i32| {
        code.op(format!("SRAVX {rest} {left} {shift}"));
        code.op(format!("ADDI {shift} {by}"));
        code.op(format!("SRAVX {rest} {left} {shift}"));
    };
    let unless_zero = |code: &mut Code, register: CpuReg, instructions: &[String]| {
        let guard = code.open(format!("BEQ {register} {ZERO}"));
        instructions.iter().for_each(|instruction| code.op(instruction));
        code.close(guard);
    };
    let (copy, half) = (format!("XOR {spare} {power}"), format!("SRAX {spare} {power} 1"));
    let low_bit = format!("ANDIX {spare} {rest} 1");

    code.heading(&format!("{total} += {left} * {right}, if {left} is positive."));
    code.begin_subroutine(MULTIPLIER);
    let guard = code.open(format!("BLEZ {left}"));
    code.xor(power, right);
    code.xor(rest, left);

    let up = code.open(format!("BNE {shift} {ZERO}"));
    move_shift(code, 1);
    unless_zero(code, rest, &[copy.clone(), format!("ADD {power} {spare}"), half.clone()]);
    code.close(up.tested_by(format!("BNE {rest} {ZERO}")));

    let down = code.open(format!("BNE {rest} {ZERO}"));
    unless_zero(code, rest, &[half, format!("SUB {power} {spare}"), copy]);
    move_shift(code, -1);
    code.op(&low_bit);
    unless_zero(code, spare, &[format!("ADD {total} {power}")]);
    code.op(&low_bit);
    code.close(down.tested_by(format!("BNE {shift} {ZERO}")));

    code.xor(rest, left);
    code.xor(power, right);
    code.close(guard);
    code.end_subroutine(MULTIPLIER);
}
