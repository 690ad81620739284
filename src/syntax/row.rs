//! Numbers as arguments, and the cells of a line as lists, spreadsheets and PDFs write them.

use super::text;
use crate::algebra::Int;
use crate::program::abridged;

/// One line of a [table](super::table).
pub struct Row<'a> {
    /// Without its brackets.
    pub text: &'a str,
    /// Without their quotes, and without the empty ones at the end.
    pub cells: Vec<&'a str>,
    /// Whether empty cells were left out at the end.
    pub ends_empty: bool,
    /// Whether something other than spaces parts the cells.
    pub delimited: bool,
    pub bracketed: bool,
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

/// The text of a comment. Its mark stands alone, since `#DIV/0!` and `--5` are rows gone wrong.
pub fn comment(line: &str) -> Option<&str> {
    let rest = ["#", "--", "//"].into_iter().find_map(|mark| line.trim_start().strip_prefix(mark));
    rest.filter(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
}

impl<'a> Row<'a> {
    /// Parts a cleaned line at semicolons, or else commas, or else tabs, or else spaces.
    ///
    /// If cells may be lists, `lists` has the dimensions of the first, and brackets that go deeper
    /// than that are the row's own.
    pub fn split(line: &'a str, lists: Option<usize>) -> Result<Row<'a>, String> {
        // Most rows of a long batch are like this, and reading them is most of its time.
        if line.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b' ')) {
            let cells = line.split_ascii_whitespace().collect();
            return Ok(Row {
                text: line,
                cells,
                ends_empty: false,
                delimited: false,
                bracketed: false,
            });
        }
        let line = without_remark(line);
        let depth =
            || line.chars().take_while(|&c| c == '[' || c.is_whitespace()).filter(|&c| c == '[');
        let starts_with_list = lists
            .is_some_and(|first| (1..=first).contains(&depth().count()) || !is_one_group(line));
        let inside = unbracketed(line).filter(|_| !starts_with_list);
        if line.trim().starts_with('(') && inside.is_some_and(|inside| all_digits(inside.trim())) {
            let number = abridged(line.trim());
            return Err(format!("`{number}` is ambiguous: accounts write a negative number so"));
        }
        let text = inside.unwrap_or(line);
        let mut marks = [false; 3];
        let closed = outside_quotes(text, lists.is_some(), |_, letter| {
            [';', ',', '\t']
                .iter()
                .zip(&mut marks)
                .for_each(|(mark, seen)| *seen |= letter == *mark);
        });
        if !closed {
            return Err("a quote is not closed; a cell cannot run over several lines".to_owned());
        }
        // A tab before or after cells that spaces part is only an indent.
        let is_indented = || !text.trim().contains('\t') && text.trim().contains(' ');
        let mark = match marks {
            [true, ..] => Some(';'),
            [_, true, _] => Some(','),
            [.., true] if !is_indented() => Some('\t'),
            _ => None,
        };
        let (mut cells, mut start) = (Vec::new(), 0);
        let mut end_cell = |cell: &'a str| match mark {
            None if cell.is_empty() => {}
            Some('\t') if is_several(cell.trim()) => cells.extend(cell.split_whitespace()),
            _ => cells.push(unquoted(cell)),
        };
        outside_quotes(text, lists.is_some(), |at, letter| {
            if mark.map_or(letter.is_whitespace(), |mark| letter == mark) {
                end_cell(&text[start..at]);
                start = at + letter.len_utf8();
            }
        });
        end_cell(&text[start..]);
        let ends_empty = cells.last() == Some(&"");
        while cells.last() == Some(&"") {
            cells.pop();
        }
        Ok(Row { text, cells, ends_empty, delimited: mark.is_some(), bracketed: inside.is_some() })
    }

    /// Whether it has letters, and no cell that starts as a number does.
    pub fn is_words(&self) -> bool {
        let numeric = |cell: &&str| {
            let start = cell.trim_start_matches('[');
            start.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        };
        !self.cells.iter().any(numeric) && self.text.contains(char::is_alphabetic)
    }

    /// A stretch that looks more like one number than like several. `100,200` alone is two numbers,
    /// but `1,000` and `1 000` are not, nor is `1,234` in a row that has other separators too, or
    /// where the caller knows that commas may group digits.
    pub fn grouped_number(&self, commas_group: bool) -> Option<&'a str> {
        let text = self.text;
        if !self.delimited {
            let triples = text.as_bytes().windows(3).enumerate();
            for (at, _) in triples.filter(|(_, next)| matches!(next, [b' ', b'0', b'0'..=b'9'])) {
                let start = text[..at].rfind(' ').map_or(0, |space| space + 1);
                let end = text[at + 1..].find(' ').map_or(text.len(), |space| at + 1 + space);
                if is_grouped(&text[start..end]) {
                    return Some(&text[start..end]);
                }
            }
            if text.is_ascii() {
                return None;
            }
        }
        let words = || text.split([' ', '\t', ';']).map(|word| word.trim_matches(','));
        let alone = !commas_group && words().filter(|word| !word.is_empty()).count() == 1;
        words().find(|word| {
            let mut later_groups = word.split(|c: char| c == ',' || c.is_whitespace()).skip(1);
            later_groups.any(is_padded)
                || (is_grouped(word)
                    && !word.contains(['.', '\'', '_'])
                    && !(alone && word.is_ascii()))
        })
    }
}

/// Visits the letters that no double quotes hold, nor the brackets of a list if there may be one.
/// It says whether all quotes are closed.
fn outside_quotes(text: &str, lists: bool, mut visit: impl FnMut(usize, char)) -> bool {
    let (mut quoted, mut previous, mut depth) = (false, ' ', 0usize);
    for (at, letter) in text.char_indices() {
        if lists && !quoted && (letter == '[' || depth > 0) {
            depth = depth + usize::from(letter == '[') - usize::from(letter == ']');
        } else if letter == '"' {
            quoted = !quoted && (previous.is_whitespace() || ";,\"".contains(previous));
        } else if !quoted {
            visit(at, letter);
        }
        previous = letter;
    }
    !quoted
}

/// Whether nothing but a separator follows the list with which the line starts, if it does.
fn is_one_group(line: &str) -> bool {
    let (line, mut outside) = (line.trim().trim_end_matches([',', ';']), false);
    outside_quotes(line, true, |_, _| outside = true);
    !line.starts_with('[') || !outside
}

/// Whether it looks like the thousands of a number, as `005` does.
pub fn is_padded(group: &str) -> bool {
    group.len() == 3 && group.starts_with('0') && all_digits(group)
}

/// Numbers may be followed by ` # …`.
fn without_remark(line: &str) -> &str {
    let Some(at) = line.find('#') else { return line };
    let (numbers, remark) = line.split_at(at);
    let is_remark = numbers.ends_with(' ')
        && comment(remark).is_some()
        && !numbers.contains(char::is_alphabetic);
    if is_remark { numbers } else { line }
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the text between two tabs is numbers that spaces part.
fn is_several(text: &str) -> bool {
    text.contains(' ')
        && text.chars().all(|c| c.is_ascii_digit() || " +-".contains(c))
        && !is_grouped(text)
}

/// `[1, 2]`, `(1, 2)` or `{1, 2}`, perhaps with the comma that parts it from the next row.
fn unbracketed(line: &str) -> Option<&str> {
    let row = line.trim().trim_end_matches([',', ';']);
    let inside = |(open, close): (char, char)| row.strip_prefix(open)?.strip_suffix(close);
    [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(inside)
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = |quote: char| cell.strip_prefix(quote)?.strip_suffix(quote);
    ['"', '\''].into_iter().find_map(inside).unwrap_or(cell).trim()
}

/// Whether the text could be one number with marks between its thousands.
pub fn is_grouped(text: &str) -> bool {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let mut groups = digits.split(|c: char| ",.'_".contains(c) || c.is_whitespace());
    let first = groups.next().filter(|first| all_digits(first) && first.len() <= 3);
    first.is_some_and(|first| !first.starts_with('0') && first.len() < digits.len())
        && groups.all(|group| all_digits(group) && group.len() == 3)
}
