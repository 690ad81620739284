//! Numbers as arguments, and rows of them as lists, spreadsheets and PDFs write them.

use super::parser::abridged;
use super::text;
use crate::algebra::Int;

/// What one line of a batch holds.
#[derive(Debug, PartialEq, Eq)]
pub enum Row {
    /// Nothing, or a comment.
    Blank,
    /// Words and no number, as in a header.
    Words,
    Numbers(Vec<Int>),
}

/// A decimal integer with an optional sign. The error says why the text is not one.
pub fn integer(written: &str) -> Result<Int, String> {
    let cleaned = text::clean(written);
    let text = cleaned.trim();
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if let Ok(small) = text.parse::<i64>() {
        return Ok(small.into());
    } else if all_digits(digits) {
        return Ok(text.parse().expect("a sign and digits make a number"));
    }
    let numeric = |extra: &str| {
        digits.contains(|c: char| c.is_ascii_digit())
            && digits.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || extra.contains(c))
    };
    let cause = if digits.contains(',') && numeric(",.-") {
        "is ambiguous: a comma may part two numbers, or thousands, or decimals"
    } else if is_grouped(text) {
        "is ambiguous: write a whole number with no marks between its digits"
    } else if digits.contains('.') && numeric(".") {
        "has a decimal point, and wires hold integers"
    } else if digits.contains(['e', 'E', '^']) && numeric(".eE^+-") {
        "has an exponent: write the integer out in full"
    } else {
        "is not an integer"
    };
    Err(format!("`{}` {cause}", abridged(text)))
}

/// A cleaned line, whose numbers are parted by semicolons, or else commas, or else spaces.
pub fn row(line: &str) -> Result<Row, String> {
    let line = line.trim_matches(|c: char| c.is_whitespace() && c != '\t');
    // The mark stands alone, since `#DIV/0!` and `--5` are rows that have gone wrong.
    if matches!(line.split_whitespace().next(), Some("#" | "--" | "//")) {
        return Ok(Row::Blank);
    }
    let bracketed = unbracketed(line);
    let line = bracketed.unwrap_or(line);
    let mut fields: Vec<&str> = match [';', ','].into_iter().find(|&mark| line.contains(mark)) {
        Some(mark) => line.split(mark).map(unquoted).collect(),
        // Between tabs a cell may be empty, and the cells after it must not move up.
        None if line.split('\t').any(str::is_empty) && !line.contains(' ') => {
            line.split('\t').map(unquoted).collect()
        }
        None => line.split_whitespace().map(unquoted).collect(),
    };
    while fields.last() == Some(&"") {
        fields.pop();
    }
    if fields.is_empty() {
        return Ok(if bracketed.is_some() { Row::Numbers(Vec::new()) } else { Row::Blank });
    }
    let numeric =
        |field: &&str| field.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    if !fields.iter().any(numeric) && line.contains(char::is_alphabetic) {
        return Ok(Row::Words);
    }
    if let Some(grouped) = grouped_number(line) {
        return Err(format!(
            "`{}` is ambiguous: it may be one number or several",
            abridged(grouped)
        ));
    }
    let number = |(index, field): (usize, &str)| match field {
        "" => Err(format!("field {} is empty; write 0 if that is meant", index + 1)),
        _ => integer(field),
    };
    fields.into_iter().enumerate().map(number).collect::<Result<_, _>>().map(Row::Numbers)
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `[1, 2]`, `(1, 2)` or `{1, 2}`, perhaps with the comma that parts it from the next row.
fn unbracketed(line: &str) -> Option<&str> {
    let row = line.trim().trim_end_matches([',', ';']);
    let inside = |(open, close): (char, char)| row.strip_prefix(open)?.strip_suffix(close);
    [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(inside)
}

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    let inside = |quote: char| field.strip_prefix(quote)?.strip_suffix(quote);
    ['"', '\''].into_iter().find_map(inside).unwrap_or(field)
}

/// Whether the text could be one number with marks between its thousands.
fn is_grouped(text: &str) -> bool {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let mut groups = digits.split(|c: char| ",.'_".contains(c) || c.is_whitespace());
    let first = groups.next().filter(|first| all_digits(first) && first.len() <= 3);
    first.is_some_and(|first| !first.starts_with('0') && first.len() < digits.len())
        && groups.all(|group| all_digits(group) && group.len() == 3)
}

/// A stretch of the row that looks more like one number than like several. `100,200` alone is two
/// numbers, but `1,000` is not, and nor is `1,234` in a row that has other separators too.
fn grouped_number(line: &str) -> Option<&str> {
    if line.is_ascii() && !line.contains(',') {
        return None;
    }
    let words = || line.split([' ', '\t', ';', '"']).map(|word| word.trim_matches(','));
    let alone = !line.contains('"') && words().filter(|word| !word.is_empty()).count() == 1;
    let padded = |group: &str| group.len() == 3 && group.starts_with('0') && all_digits(group);
    words().find(|word| {
        let mut later_groups = word.split(|c: char| c == ',' || c.is_whitespace()).skip(1);
        later_groups.any(padded) || (is_grouped(word) && !alone && !word.contains(['.', '\'', '_']))
    })
}
