//! Short texts for stages and numbers.

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxHashMap;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::algebra::integer;
use crate::program::Program;
use crate::syntax::{self, print};
use crate::term::{Int, Note, Term};

const LONGEST_CAPTION: usize = 200;
/// Every 64-bit number is shown whole.
const LONGEST_NUMERAL: usize = 20;
/// The digits that a shortened number keeps at each end.
const KEPT_DIGITS: usize = 4;

/// A term as it was written, on one line.
pub fn caption(program: &Program, term: &Term) -> String {
    match term.note() {
        Some((Note::Step(step), _)) => written(program.sources.text(step.span), term.is_inverted()),
        Some((Note::Promise(_), _)) => "check".to_owned(),
        _ => clip(&print::label(program, term, LONGEST_CAPTION), LONGEST_CAPTION),
    }
}

/// The text of a statement as a caption, or that of its inverse.
pub fn written(statement: &str, inverted: bool) -> String {
    let text = one_line(statement);
    clip(&if inverted { format!("({text})⁻¹") } else { text }, LONGEST_CAPTION)
}

/// Source text without its comments. Of several lines, the first and the last are kept.
pub fn one_line(statement: &str) -> String {
    let (code, _) = syntax::text::without_comments(statement);
    let lines = code.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let lines: Vec<String> = lines.filter(|line| !line.is_empty()).collect();
    match &lines[..] {
        [first, _, .., last] => format!("{first} … {last}"),
        _ => lines.join(" "),
    }
}

/// At most `width` columns of a text.
pub fn clip(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let kept = text.chars().take_while(|letter| {
        used += letter.width().unwrap_or(0);
        used <= width
    });
    kept.chain(['…']).collect()
}

/// Writes numbers, the long ones as `1234…6789 (1001 digits)`.
#[derive(Default)]
pub struct Numerals {
    /// Never shorten.
    pub full: bool,
    /// A long number passes many stages unchanged, and finding its first digits is slow.
    known: FxHashMap<Int, String>,
}

impl Numerals {
    pub fn new(full: bool) -> Numerals {
        Numerals { full, ..Numerals::default() }
    }

    pub fn write(&mut self, value: &Int) -> String {
        if self.full || integer::bits(value) <= 64 {
            return value.to_string();
        }
        self.known.entry(value.clone()).or_insert_with(|| shorten(value)).clone()
    }
}

fn shorten(value: &Int) -> String {
    let magnitude = value.unsigned_abs();
    // A bound from the bits, a few digits too low, leaves a short quotient to count exactly.
    let dropped = ((integer::bits(value) as f64 * std::f64::consts::LOG10_2) as usize)
        .saturating_sub(KEPT_DIGITS + 3);
    let head = (&magnitude / UBig::from(10_u8).pow(dropped)).to_string();
    let digits = head.len() + dropped;
    if digits <= LONGEST_NUMERAL {
        return value.to_string();
    }
    let sign = if *value < Int::ZERO { "-" } else { "" };
    let tail = magnitude % 10_u32.pow(KEPT_DIGITS as u32);
    format!("{sign}{}…{tail:0KEPT_DIGITS$} ({digits} digits)", &head[..KEPT_DIGITS])
}

/// The colours of text pictures and tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tint {
    Plain,
    Faint,
    Block,
    Name,
    Value,
}

impl Tint {
    pub fn paint(self, text: &str, colour: bool) -> String {
        let code = match self {
            _ if !colour => return text.to_owned(),
            Tint::Plain => return text.to_owned(),
            Tint::Faint => 2,
            Tint::Block => 36,
            Tint::Name => 1,
            Tint::Value => 33,
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_keep_their_ends_and_their_length() {
        let mut numerals = Numerals::default();
        for digits in 21..200 {
            let power = Int::from(10).pow(digits);
            assert_eq!(numerals.write(&(&power - 1)), format!("9999…9999 ({digits} digits)"));
            assert_eq!(
                numerals.write(&-(power + 7_u8)),
                format!("-1000…0007 ({} digits)", digits + 1)
            );
        }
        assert_eq!(numerals.write(&(Int::from(10).pow(20) - 1)), "9".repeat(20));
    }

    #[test]
    fn a_statement_fits_one_line() {
        assert_eq!(
            one_line("if a  > b { -- why\n  swap a, b\n} fi c = 1"),
            "if a > b { … } fi c = 1"
        );
    }
}
