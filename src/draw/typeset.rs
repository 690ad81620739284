//! Reads a label as mathematics, for the formats that have more than one font.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scene::{CODE_ADVANCE, Face};

const MATH_SIZE: f64 = 15.0;

pub const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// One letter with its digits, subscripts and primes: set in italics.
    Variable(&'a str),
    /// A longer name, or a word such as `if`: set upright.
    Word(&'a str),
    Symbol(char),
}

pub fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let is_letter = |c: char| c.is_alphabetic() && !"ℕℤ".contains(c) || c == '_';
    let continues =
        |c: char| is_letter(c) || c.is_ascii_digit() || c == '\'' || SUBSCRIPTS.contains(c);
    let mut tokens = vec![];
    while let Some(first) = text.chars().next() {
        let (token, length) = if is_letter(first) {
            let name = &text[..text.find(|c| !continues(c)).unwrap_or(text.len())];
            let is_single = name.chars().filter(|&c| is_letter(c)).count() == 1;
            (if is_single { Token::Variable(name) } else { Token::Word(name) }, name.len())
        } else {
            (Token::Symbol(if first == '-' { '−' } else { first }), first.len_utf8())
        };
        tokens.push(token);
        text = &text[length..];
    }
    tokens
}

/// A formula as the paper writes it: `x + n·n`, `n²`.
pub fn prettify(formula: &str) -> String {
    let formula =
        formula.replace(" * ", "·").replace(" / ", "/").replace(" - ", " − ").replace('-', "−");
    let mut pieces = formula.split(" ^ ");
    let mut pretty = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        pretty += if rest.len() == piece.len() { "^" } else { "" };
        pretty += &shift_digits(&piece[..piece.len() - rest.len()], SUPERSCRIPTS);
        pretty += rest;
    }
    pretty
}

/// Writes decimal digits as subscripts or superscripts.
pub fn shift_digits(digits: &str, alphabet: &str) -> String {
    digits.chars().filter_map(|digit| alphabet.chars().nth(digit.to_digit(10)? as usize)).collect()
}

/// A width in pixels that the common fonts do not exceed. The reader's font is not known here.
pub fn measure(text: &str, face: Face) -> f64 {
    let ems = |c: char| match c {
        ' ' | ',' | '.' | ':' | '\'' => 0.31,
        '(' | ')' | '[' | ']' | '/' | 'i' | 'j' | 'l' | 't' | 'f' => 0.4,
        '·' => 0.4,
        '0'..='9' | 'r' | 's' => 0.6,
        'm' | 'w' | '…' | '%' | 'A'..='Z' => 0.92,
        'a'..='z' => 0.6,
        _ if SUBSCRIPTS.contains(c) || SUPERSCRIPTS.contains(c) => 0.45,
        _ => 0.82 * c.width().unwrap_or(0) as f64,
    };
    // The room around a label absorbs the widest digits of a number, but not all those of a list.
    let allowance = if text.starts_with('[') { 1.08 } else { 1.0 };
    match face {
        Face::Code => text.width() as f64 * CODE_ADVANCE,
        Face::Math => text.chars().map(ems).sum::<f64>() * MATH_SIZE * allowance,
    }
}

#[cfg(test)]
mod tests {
    use super::Token::{Symbol, Variable, Word};
    use super::*;

    #[test]
    fn formulas_read_as_in_the_paper() {
        assert_eq!(prettify("x + n * n - (a + b) ^ 12 / 2"), "x + n·n − (a + b)¹²/2");
        assert_eq!(prettify("2 ^ k < 2 ^ (k + 1)"), "2^k < 2^(k + 1)");
        let expected = [Word("max"), Symbol(' '), Variable("x₁'"), Symbol('−'), Symbol('1')];
        assert_eq!(tokens("max x₁'-1"), expected);
    }
}
