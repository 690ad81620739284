//! The register form as text, for tests and for debugging.

use std::fmt::{self, Display, Formatter};

use super::{Amount, Call, Factor, Op, Reg, RegisterForm};
use crate::algebra::{Int, integer};

impl Display for RegisterForm {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for id in self.reachable().into_iter().filter(|&id| !self[id].ops.is_empty()) {
            writeln!(out, "f{}:", id.0)?;
            for shortcut in &self[id].shortcuts {
                writeln!(out, "  try {}", shortcut.theorem)?;
            }
            if let Some(power) = &self[id].power {
                writeln!(out, "  as {} times {}", power.times, power.body)?;
            }
            self[id].ops.iter().try_for_each(|op| writeln!(out, "  {op}"))?;
        }
        writeln!(out, "main:")?;
        self.main.iter().try_for_each(|op| writeln!(out, "  {op}"))
    }
}

impl Display for Op {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Op::Add { target, amount } => write!(out, "{target} += {amount}"),
            Op::Update { target, subtract, value, operands } => {
                let sign = if *subtract { '-' } else { '+' };
                write!(out, "{target} {sign}= e{}({})", value.0, list(operands))
            }
            Op::Negate(reg) => write!(out, "negate {reg}"),
            Op::Swap(a, b) => write!(out, "swap {a}, {b}"),
            Op::Call(call) => write!(out, "{call}"),
            Op::Repeat { count, body, .. } => write!(out, "repeat {count}: {body}"),
            Op::Branch { on, arms } => {
                write!(out, "branch {on}: {} | {} | {}", arms[0], arms[1], arms[2])
            }
            Op::Promise { zero, .. } => write!(out, "promise {} = 0", list(zero)),
        }
    }
}

impl Display for Call {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if self.registers.is_empty() {
            return write!(out, "skip");
        }
        write!(out, "f{}({})", self.routine.0, list(&self.registers))
    }
}

impl Display for Amount {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut sum = String::new();
        for (monomial, coefficient) in self.fraction().numerator().terms().iter().rev() {
            let mut factors = Vec::new();
            if !integer::abs(coefficient).is_one() || monomial.degree() == 0 {
                factors.push(integer::abs(coefficient).to_string());
            }
            for &(var, exponent) in monomial.powers().iter().rev() {
                let factor = match Factor::of(var) {
                    Factor::Whole(reg) => format!("{reg}"),
                    Factor::Positive(reg) => format!("{reg}⁺"),
                };
                factors.push(if exponent == 1 { factor } else { format!("{factor}^{exponent}") });
            }
            sum += match (sum.is_empty(), *coefficient < Int::ZERO) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            sum += &factors.join("·");
        }
        match self.fraction().denominator() {
            one if one.is_one() => write!(out, "{sum}"),
            denominator => write!(out, "({sum}) / {denominator}"),
        }
    }
}

fn list(registers: &[Reg]) -> String {
    registers.iter().map(|reg| format!("{reg}")).collect::<Vec<_>>().join(", ")
}
