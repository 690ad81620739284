//! Terms. Tightest first: `⁻¹`, items side by side, `‖`, `;;`.

use super::cursor::{Cursor, Parsed};
use crate::limits::MAX_DEPTH;
use crate::program::Diagnostic;
use crate::source::FileId;
use crate::syntax::lexer::{Dialect, Kind};
use crate::syntax::tree::{Atom, Item, Term, TermKind};

/// Whether a row ends at the cursor, although an item could follow.
pub type EndsRow = fn(&Cursor) -> bool;

/// A text that is one term, as on the command line.
pub fn whole_term(text: &str, file: FileId) -> (Term<'_>, Vec<Diagnostic>) {
    let mut cursor = Cursor::new(text, file, Dialect::Rpp);
    let term = recovering(&mut cursor);
    if !cursor.at_end() {
        cursor.report(cursor.expected("`;;` or `‖`"));
    }
    (term, cursor.into_diagnostics())
}

pub fn term<'a>(cursor: &mut Cursor<'a>) -> Parsed<Term<'a>> {
    ending(cursor, at_misspelt_declaration)
}

pub fn ending<'a>(cursor: &mut Cursor<'a>, ends: EndsRow) -> Parsed<Term<'a>> {
    cursor.nested(MAX_DEPTH, |cursor| {
        chain(cursor, ";;", TermKind::Series, |cursor| parallel(cursor, ends))
    })
}

/// A term in which an error breaks only its own part of the outermost series.
pub fn recovering<'a>(cursor: &mut Cursor<'a>) -> Term<'a> {
    let part = |cursor: &mut Cursor<'a>| {
        let (first, start) = (cursor.peek().span, cursor.position());
        let parsed = cursor.nested(MAX_DEPTH, |cursor| parallel(cursor, at_misspelt_declaration));
        Ok(parsed.unwrap_or_else(|error| {
            cursor.report(error);
            let step = |text: &str| {
                i64::from(matches!(text, "(" | "[" | "⌊"))
                    - i64::from(matches!(text, ")" | "]" | "⌉"))
            };
            let mut depth: i64 =
                cursor.taken_since(start).iter().map(|token| step(token.text)).sum();
            while !cursor.at_declaration() && (depth > 0 || !cursor.at(";;")) {
                depth += step(cursor.peek().text);
                cursor.skip();
            }
            Term { kind: TermKind::Broken, span: cursor.since(first) }
        }))
    };
    chain(cursor, ";;", TermKind::Series, part).expect("each part recovers")
}

fn parallel<'a>(cursor: &mut Cursor<'a>, ends: EndsRow) -> Parsed<Term<'a>> {
    chain(cursor, "‖", TermKind::Parallel, |cursor| {
        let mut items = vec![item(cursor)?];
        while at_item(cursor) && !ends(cursor) {
            items.push(item(cursor)?);
        }
        Ok(row(items))
    })
}

fn chain<'a>(
    cursor: &mut Cursor<'a>,
    separator: &str,
    kind: fn(Vec<Term<'a>>) -> TermKind<'a>,
    mut part: impl FnMut(&mut Cursor<'a>) -> Parsed<Term<'a>>,
) -> Parsed<Term<'a>> {
    let first = part(cursor)?;
    if !cursor.at(separator) {
        return Ok(first);
    }
    let mut parts = vec![first];
    while cursor.eat(separator) {
        parts.push(part(cursor)?);
    }
    Ok(Term { span: cursor.since(parts[0].span), kind: kind(parts) })
}

fn row(items: Vec<Item>) -> Term {
    Term { span: items[0].span.to(items[items.len() - 1].span), kind: TermKind::Row(items) }
}

fn at_item(cursor: &Cursor) -> bool {
    cursor.at_name() || cursor.peek().kind == Kind::Number || cursor.at_any(&["(", "[", "⌊"])
}

/// A line such as `theorm t (n : ℕ) : …` is no part of the term above it.
fn at_misspelt_declaration(cursor: &Cursor) -> bool {
    let mut after = 2;
    if !(cursor.peek().starts_line && cursor.is_name(0) && cursor.is_name(1)) {
        return false;
    }
    while let Some(closer) = cursor.closer(after).filter(|_| cursor.ahead(after).is("(")) {
        after = closer + 1;
    }
    cursor.ahead(after).is_any(&[":", ":=", "{"])
}

fn item<'a>(cursor: &mut Cursor<'a>) -> Parsed<Item<'a>> {
    item_of_length(cursor, cursor.dotted_length())
}

/// If the item is a name, it has `length` tokens.
fn item_of_length<'a>(cursor: &mut Cursor<'a>, length: usize) -> Parsed<Item<'a>> {
    let first = cursor.peek();
    let atom = match first.kind {
        _ if !at_item(cursor) => return Err(cursor.expected("a term")),
        Kind::Name => Atom::Name(cursor.joined(length)),
        Kind::Number => Atom::Number(cursor.advance().text),
        _ => {
            cursor.advance();
            Atom::Group(first.text, cursor.list(first, term)?)
        }
    };
    let inverses = std::iter::from_fn(|| cursor.eat("⁻¹").then_some(())).count();
    if cursor.at("-")
        && cursor.touching()
        && cursor.ahead(1).text == "1"
        && first.kind != Kind::Number
    {
        // This is what a PDF gives for a raised `−1`.
        return Err(cursor.expected("`⁻¹`").help("in ASCII the inverse is `f^-1` or `inv f`"));
    }
    Ok(Item { atom, inverses, span: cursor.since(first.span) })
}

/// The term before `.arity`, if one stands here. The cursor is left at the dot.
pub fn before_arity<'a>(cursor: &mut Cursor<'a>) -> Option<Parsed<Term<'a>>> {
    let is_arity = |at: usize| cursor.ahead(at).is(".") && cursor.ahead(at + 1).is("arity");
    let whole = if cursor.at("(") { cursor.closer(0)? + 1 } else { cursor.dotted_length() };
    let length = match cursor.at_name().then(|| (1..whole).find(|&at| is_arity(at))).flatten() {
        Some(length) => length,
        None if is_arity(whole + usize::from(cursor.ahead(whole).is("⁻¹"))) => whole,
        None => return None,
    };
    Some(item_of_length(cursor, length).map(|item| row(vec![item])))
}

/// The term after `ev` or `arity`. In `ev s[f] [1]` the first brackets are part of it, and in
/// `ev f [1]` they are not: `goes_on` says whether more than the term stands this far ahead.
pub fn argument<'a>(
    cursor: &mut Cursor<'a>,
    goes_on: fn(&Cursor, usize) -> bool,
) -> Parsed<Term<'a>> {
    let mut items = vec![item(cursor)?];
    if let Item { atom: Atom::Name(name), inverses: 0, .. } = items[0] {
        let encodes = matches!(name.text, "encode" | "encode_paper") && cursor.at_name();
        let last = if cursor.at_any(&["(", "["]) { cursor.closer(0) } else { encodes.then_some(0) };
        let is_part = |last| cursor.ahead(last + 1).is("⁻¹") || goes_on(cursor, last + 1);
        if matches!(name.text, "Id" | "rewire") || last.is_some_and(is_part) {
            items.push(item(cursor)?);
        }
    }
    Ok(row(items))
}
