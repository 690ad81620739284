//! The names, strings and expressions of Janus.

use crate::algebra::Int;
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::Diagnostic;
use crate::syntax::lexer::{CLASSIC_WORDS, Dialect, Kind};
use crate::syntax::parse::cursor::{Cursor, Parsed};
use crate::syntax::parse::formula::{index, node};
use crate::syntax::tree::{Formula, FormulaKind, Name};

#[rustfmt::skip]
const RESERVED: [&str; 43] = [
    "procedure", "int", "stack", "nil", "skip", "assert", "error", "if", "then", "else", "fi",
    "from", "do", "loop", "until", "iterate", "by", "to", "local", "delocal", "call", "uncall",
    "push", "pop", "print", "printf", "show", "true", "false", "size", "top", "empty", "i8", "i16",
    "i32", "i64", "u8", "u16", "u32", "u64", "bool", "ancilla", "constant",
];

/// Loosest first. Every level groups from the left.
const LEVELS: [&[&str]; 7] = [
    &["&&", "||"],
    &["&", "|", "^"],
    &["<", "<=", ">", ">=", "=", "!="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

pub fn is_classic(cursor: &Cursor) -> bool {
    cursor.dialect == Dialect::ClassicJanus
}

pub fn at_name(cursor: &Cursor) -> bool {
    let is_reserved = match is_classic(cursor) {
        true => cursor.at_any(&CLASSIC_WORDS) || cursor.at_any(&["true", "false", "nil", "int"]),
        false => cursor.at_any(&RESERVED) || cursor.at("external"),
    };
    cursor.peek().kind == Kind::Name && !is_reserved
}

pub fn name<'a>(cursor: &mut Cursor<'a>, what: &str) -> Parsed<Name<'a>> {
    match cursor.peek().kind {
        Kind::Name if cursor.peek().text.starts_with('_') => {
            Err(cursor.expected(what).help("a name starts with a letter"))
        }
        _ if at_name(cursor) => Ok(cursor.advance().into()),
        Kind::Name => Err(cursor.expected(what).help("that word is reserved in Janus")),
        _ => Err(cursor.expected(what)),
    }
}

pub fn string(cursor: &mut Cursor) -> Parsed<String> {
    if cursor.peek().kind != Kind::String {
        return Err(cursor.expected("a string"));
    }
    let token = cursor.advance();
    let (mut text, mut letters) = (String::new(), token.text.chars());
    while let Some(letter) = letters.next() {
        text.push(match (letter, (letter == '\\').then(|| letters.next()).flatten()) {
            (_, None) => letter,
            (_, Some('n')) => '\n',
            (_, Some('t')) => '\t',
            (_, Some('r')) => '\r',
            (_, Some(quoted @ ('"' | '\'' | '\\'))) => quoted,
            (_, Some(other)) => {
                let error = Diagnostic::error(token.span, format!("unknown escape `\\{other}`"));
                return Err(error.help(r#"a string may hold `\n`, `\t`, `\"` and `\\`"#));
            }
        });
    }
    Ok(text)
}

pub fn expression<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    operators(cursor, 0)
}

fn operators<'a>(cursor: &mut Cursor<'a>, least: usize) -> Parsed<Formula<'a>> {
    let mut left = cursor.nested(MAX_FORMULA_DEPTH, operand)?;
    while let Some((level, symbol)) = operator(cursor).filter(|(level, _)| *level >= least) {
        let (start, _) = (left.span, cursor.advance());
        let parts = vec![left, operators(cursor, level + 1)?];
        left = node(cursor, FormulaKind::Symbol(symbol), parts, start)?;
    }
    Ok(left)
}

/// The one that stands here, with its level. In 1982, `!` is the exclusive or.
fn operator<'a>(cursor: &Cursor<'a>) -> Option<(usize, &'a str)> {
    let token = Some(cursor.peek()).filter(|token| token.kind == Kind::Symbol)?;
    let symbol = if is_classic(cursor) && token.is("!") { "^" } else { token.text };
    Some((LEVELS.iter().position(|level| level.contains(&symbol))?, symbol))
}

pub fn is_comparison(symbol: &str) -> bool {
    LEVELS[2].contains(&symbol)
}

fn operand<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    let first = cursor.peek();
    let (kind, parts) = if cursor.eat_any(&["!", "~"]) {
        (FormulaKind::Symbol(first.text), vec![cursor.nested(MAX_FORMULA_DEPTH, operand)?])
    } else if at_name(cursor) {
        return place(cursor);
    } else if is_classic(cursor) && cursor.ahead(1).kind != Kind::Number && cursor.eat("-") {
        let zero = Formula::new(FormulaKind::Number(Int::ZERO), Vec::new(), first.span);
        (FormulaKind::Symbol("-"), vec![zero, cursor.nested(MAX_FORMULA_DEPTH, operand)?])
    } else if cursor.eat_any(&["-", "+"]) {
        let help = "a sign is part of a number; to negate `x`, write `0 - x`";
        let value = number(cursor).map_err(|error| error.help(help))?;
        (FormulaKind::Number(if first.is("-") { -value } else { value }), Vec::new())
    } else if first.kind == Kind::Number {
        (FormulaKind::Number(number(cursor)?), Vec::new())
    } else if cursor.eat_any(&["true", "false"]) {
        (FormulaKind::Name(first.text), Vec::new())
    } else if cursor.eat_any(&["size", "top", "empty"]) {
        let (open, list) = (cursor.expect("(")?, variable(cursor)?);
        cursor.close(open)?;
        (FormulaKind::Name(first.text), vec![list])
    } else if cursor.eat("(") {
        let (inner, _) = (expression(cursor)?, cursor.close(first)?);
        return Ok(Formula { span: cursor.since(first.span), in_parentheses: true, ..inner });
    } else {
        return Err(cursor.expected("an expression"));
    };
    node(cursor, kind, parts, first.span)
}

fn number(cursor: &mut Cursor) -> Parsed<Int> {
    let (token, prefix) = (cursor.peek(), cursor.peek().text.get(..2));
    let radix = match prefix.filter(|_| token.kind == Kind::Number) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ => return cursor.number("a number"),
    };
    Ok(Int::from_str_radix(&cursor.advance().text[2..], radix).expect("it has digits of that base"))
}

fn variable<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    let name = name(cursor, "a variable")?;
    Ok(Formula::new(FormulaKind::Name(name.text), Vec::new(), name.span))
}

/// `x` or `m[i][j]`
pub fn place<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    let (first, mut place) = (cursor.peek().span, variable(cursor)?);
    while cursor.at("[") {
        let parts = vec![place, index(cursor, expression)?];
        place = node(cursor, FormulaKind::Index, parts, first)?;
    }
    Ok(place)
}

/// What a variable starts or ends as: `e`, `nil` or `{…}`.
pub fn value<'a>(cursor: &mut Cursor<'a>) -> Parsed<Formula<'a>> {
    let first = cursor.peek();
    if cursor.eat("nil") {
        return node(cursor, FormulaKind::Name("nil"), Vec::new(), first.span);
    } else if !cursor.eat("{") {
        return expression(cursor);
    }
    let items = separated(cursor, |cursor| cursor.nested(MAX_FORMULA_DEPTH, value))?;
    cursor.close(first)?;
    node(cursor, FormulaKind::List, items, first.span)
}

/// One item or more, with commas between them.
pub fn separated<'a, T>(
    cursor: &mut Cursor<'a>,
    mut item: impl FnMut(&mut Cursor<'a>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let mut items = vec![item(cursor)?];
    while cursor.eat(",") {
        items.push(item(cursor)?);
    }
    Ok(items)
}
