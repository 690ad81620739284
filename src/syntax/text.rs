//! Bytes as people save them, and characters as they paste them, to one clean text.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::lexer::{Dialect, escaped_string, lex};
use crate::source::FileId;

/// Why bytes are not text, and on which line.
#[derive(Debug, PartialEq, Eq)]
pub struct Undecodable {
    pub line: usize,
    pub cause: &'static str,
}

/// What Windows-1252 has at 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads UTF-8, UTF-16, UTF-32 or Windows-1252, and cleans the text.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    decode_as(bytes, Dialect::Rpp)
}

pub fn decode_as(bytes: &[u8], dialect: Dialect) -> Result<String, Undecodable> {
    let text = match wide_encoding(bytes) {
        Some((width, big_endian)) => Cow::Owned(decode_wide(bytes, width, big_endian)?),
        None => decode_narrow(bytes)?,
    };
    match text.find('\0') {
        Some(at) => Err(undecodable(&text.as_bytes()[..at], "it holds a NUL, so it is not text")),
        None => Ok(clean_as(&text, dialect)),
    }
}

/// The bytes in a unit of UTF-16 or UTF-32, and whether the high one comes first.
pub fn wide_encoding(start: &[u8]) -> Option<(usize, bool)> {
    match start {
        [0xFF, 0xFE, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xFE, 0xFF, ..] => Some((4, true)),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some((2, false)),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some((2, true)),
        _ => None,
    }
}

fn undecodable(before: &[u8], cause: &'static str) -> Undecodable {
    Undecodable { line: 1 + before.iter().filter(|&&byte| byte == b'\n').count(), cause }
}

fn decode_wide(bytes: &[u8], width: usize, big_endian: bool) -> Result<String, Undecodable> {
    let units = bytes.chunks_exact(width).map(|unit| {
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        if big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
    });
    let characters: Box<dyn Iterator<Item = Option<char>>> = match width {
        2 => Box::new(char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok)),
        _ => Box::new(units.map(char::from_u32)),
    };
    let cut_short = (!bytes.len().is_multiple_of(width)).then_some(None);
    let mut text = String::new();
    for character in characters.chain(cut_short) {
        let cause = "it starts as UTF-16 or UTF-32, and is damaged or not text";
        text.push(character.ok_or_else(|| undecodable(text.as_bytes(), cause))?);
    }
    Ok(text)
}

fn decode_narrow(bytes: &[u8]) -> Result<Cow<'_, str>, Undecodable> {
    let valid = match std::str::from_utf8(bytes) {
        Ok(text) => return Ok(Cow::Borrowed(text)),
        Err(error) => &bytes[..error.valid_up_to()],
    };
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) && !bytes.contains(&0) {
        return Err(undecodable(valid, "it mixes UTF-8 with another encoding"));
    }
    let character = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)),
        _ => Some(char::from(byte)),
    };
    Ok(bytes.iter().filter_map(character).collect())
}

/// As [`clean`], but the strings of a Janus program are its output, and stay as they are.
pub fn clean_as(text: &str, dialect: Dialect) -> String {
    let (mut cleaned, mut rest) = (String::new(), text);
    while let Some(quote) = rest.find('"').filter(|_| dialect == Dialect::Janus) {
        let (before, after) = rest.split_at(quote);
        let line = || after.find(['\n', '\r']).unwrap_or(after.len());
        let (string, later) =
            after.split_at(escaped_string(after).map_or_else(line, |it| it.len() + 2));
        cleaned.extend([&clean(before), string]);
        rest = later;
    }
    cleaned + &clean(rest)
}

/// Composes accents, unifies line ends, and undoes what typesetting does to symbols.
pub fn clean(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && !matches!(byte, b'\r' | 0x1A)) {
        return Cow::Borrowed(text);
    }
    let mut cleaned = String::with_capacity(text.len());
    let mut characters = text.nfc().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\r' if characters.peek() == Some(&'\n') => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => cleaned.push('\n'),
            '\u{1A}' if characters.peek().is_none() => {}
            '\u{FEFF}' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {}
            '−' | '\u{2010}'..='\u{2013}' => cleaned.push('-'),
            '∥' => cleaned.push('‖'),
            '∗' => cleaned.push('*'),
            '⩽' => cleaned.push('≤'),
            '⩾' => cleaned.push('≥'),
            '≔' => cleaned.push_str(":="),
            '“' | '”' => cleaned.push('"'),
            '‘' | '’' | '′' => cleaned.push('\''),
            // Ligatures, full-width forms and mathematical italics.
            'ﬀ'..='ﬆ' | '！'..='～' | '𝐀'..='𝟿' => {
                cleaned.extend(std::iter::once(character).nfkc())
            }
            _ => cleaned.push(character),
        }
    }
    Cow::Owned(cleaned)
}

/// The letters that are in no comment, with their offsets, and whether the text ends inside a `/-`.
pub fn outside_comments(text: &str) -> (Vec<(usize, char)>, bool) {
    let lexed = lex(text, FileId::default(), Dialect::Rpp);
    let mut comments = lexed.comments.iter().peekable();
    let is_outside = |&(at, _): &(usize, char)| {
        comments.next_if(|comment| comment.end as usize <= at);
        comments.peek().is_none_or(|comment| at < comment.start as usize)
    };
    (text.char_indices().filter(is_outside).collect(), !lexed.errors.is_empty())
}

/// The same letters as a text.
pub fn without_comments(text: &str) -> (String, bool) {
    let (letters, in_comment) = outside_comments(text);
    (letters.into_iter().map(|(_, letter)| letter).collect(), in_comment)
}
