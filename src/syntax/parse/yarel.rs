//! Yarel modules.

use super::cursor::{Cursor, Parsed};
use crate::limits::{MAX_ARITY, MAX_DEPTH};
use crate::program::TooLarge;
use crate::source::FileId;
use crate::syntax::lexer::{Dialect, Kind};
use crate::syntax::tree::Name;
use crate::syntax::tree::yarel::{Arity, Member, Module, Reference, Term, TermKind};

pub fn yarel_module(text: &str, file: FileId) -> Module {
    let (mut cursor, mut module) = (Cursor::new(text, file, Dialect::Yarel), Module::default());
    if let Err(error) = fill(&mut cursor, &mut module) {
        cursor.report(error);
    }
    Module { diagnostics: cursor.into_diagnostics(), ..module }
}

/// The name after `module`, however faulty the rest is.
pub fn yarel_module_name(text: &str) -> Option<String> {
    let mut cursor = Cursor::new(text, FileId::default(), Dialect::Yarel);
    while !cursor.at("module") && !cursor.at_end() {
        cursor.advance();
    }
    module_name(&mut cursor).ok()
}

fn fill(cursor: &mut Cursor, module: &mut Module) -> Parsed<()> {
    while cursor.eat("import") {
        let import = reference(cursor, true)?;
        if import.module.is_none() {
            return Err(cursor.expected("`.*`, or `.` and a name"));
        }
        module.imports.push(import);
    }
    module.name = module_name(cursor)?;
    let open = cursor.expect("{")?;
    while !cursor.at("}") && !cursor.at_end() {
        let start = cursor.position();
        if let Err(error) = declaration(cursor, module) {
            cursor.report(error);
            while !cursor.at_end()
                && (cursor.position() == start || !cursor.at_any(&["dcl", "def", "}"]))
            {
                cursor.advance();
            }
        }
    }
    cursor.close(open)?;
    if cursor.at_end() { Ok(()) } else { Err(cursor.expected("the end of the file")) }
}

fn module_name(cursor: &mut Cursor) -> Parsed<String> {
    cursor.expect("module")?;
    let Reference { module, name, .. } = reference(cursor, false)?;
    Ok(module.map_or(name.clone(), |outer| format!("{outer}.{name}")))
}

/// A `^` before a name is no part of it, and lets it be a keyword.
fn name<'a>(cursor: &mut Cursor<'a>) -> Parsed<Name<'a>> {
    if cursor.ahead(1).kind == Kind::Name && cursor.eat("^") {
        return Ok(cursor.advance().into());
    }
    cursor.name("a name")
}

fn reference(cursor: &mut Cursor, wildcard: bool) -> Parsed<Reference> {
    let start = cursor.peek().span;
    let mut path = vec![name(cursor)?.text];
    while path.last() != Some(&"*") && cursor.eat(".") {
        path.push(if wildcard && cursor.eat("*") { "*" } else { name(cursor)?.text });
    }
    let name = path.pop().unwrap_or_default().to_string();
    let module = (!path.is_empty()).then(|| path.join("."));
    Ok(Reference { module, name, span: cursor.since(start) })
}

fn declaration(cursor: &mut Cursor, module: &mut Module) -> Parsed<()> {
    let keyword = cursor.peek();
    if !cursor.eat_any(&["dcl", "def"]) {
        return Err(cursor.expected("`;`, `|`, `dcl`, `def` or `}`"));
    }
    let Name { text, span: declared } = name(cursor)?;
    let name = text.to_string();
    if keyword.is("dcl") {
        let value = signature(cursor)?;
        module.arities.push(Member { name, declared, span: cursor.since(keyword.span), value });
        return Ok(());
    }
    let body = cursor.expect(":=").and_then(|_| series(cursor)).and_then(|body| {
        match cursor.at_declaration() || cursor.at("}") {
            true => Ok(body),
            false => Err(cursor.expected("`;`, `|`, `dcl`, `def` or `}`")),
        }
    });
    let span = cursor.since(keyword.span);
    let (value, result) = match body {
        Ok(body) => (body, Ok(())),
        Err(error) => (Term { kind: TermKind::Broken, parts: Vec::new(), span }, Err(error)),
    };
    module.functions.push(Member { name, declared, span, value });
    result
}

/// `: 2 int, int`
fn signature(cursor: &mut Cursor) -> Parsed<Arity> {
    let (start, mut arity) = (cursor.expect(":")?.span, Arity::default());
    loop {
        let count =
            if cursor.at("int") { 1 } else { wire(cursor, "`int`, or a number and `int`")? };
        arity = Arity { wires: arity.wires + count.max(1), sum: arity.sum + count };
        cursor.expect("int")?;
        if arity.wires > MAX_ARITY {
            return Err(TooLarge::Arity.at(cursor.since(start)));
        } else if !cursor.eat(",") {
            return Ok(arity);
        }
    }
}

fn wire(cursor: &mut Cursor, what: &str) -> Parsed<usize> {
    let wire = usize::try_from(cursor.number(what)?).ok().filter(|&wire| wire <= MAX_ARITY);
    wire.ok_or_else(|| TooLarge::Arity.at(cursor.last().span))
}

fn series(cursor: &mut Cursor) -> Parsed<Term> {
    cursor.nested(MAX_DEPTH / 4, |cursor| {
        chain(cursor, ";", TermKind::Series, |cursor| chain(cursor, "|", TermKind::Parallel, atom))
    })
}

fn chain(
    cursor: &mut Cursor,
    separator: &str,
    kind: TermKind,
    part: fn(&mut Cursor) -> Parsed<Term>,
) -> Parsed<Term> {
    let start = cursor.peek().span;
    let mut parts = vec![part(cursor)?];
    while cursor.eat(separator) {
        parts.push(part(cursor)?);
    }
    Ok(if parts.len() == 1 {
        parts.remove(0)
    } else {
        Term { kind, parts, span: cursor.since(start) }
    })
}

fn atom(cursor: &mut Cursor) -> Parsed<Term> {
    let (first, start) = (cursor.peek(), cursor.position());
    if !cursor.at_any(&["(", "/", "^"]) && !cursor.at_name() {
        return Err(cursor.expected("a function"));
    }
    cursor.advance();
    let (kind, count) = match first.text {
        "(" => {
            let inner = series(cursor)?;
            return cursor.close(first).map(|_| inner);
        }
        "/" => {
            let mut wires = vec![wire(cursor, "the number of a wire")?];
            while !cursor.eat("/") {
                wires.push(wire(cursor, "the number of a wire, or `/`")?);
            }
            (TermKind::Permutation(wires), 0)
        }
        "id" => (TermKind::Id, 0),
        "inc" => (TermKind::Inc, 0),
        "dec" => (TermKind::Dec, 0),
        "neg" => (TermKind::Neg, 0),
        "inv" if cursor.at("[") => (TermKind::Inverse, 1),
        "it" if cursor.at("[") => (TermKind::It, 1),
        "for" if cursor.at("[") => (TermKind::For, 1),
        "if" if cursor.at("[") => (TermKind::If, 3),
        _ => {
            cursor.seek(start);
            (TermKind::Call(reference(cursor, false)?), 0)
        }
    };
    let mut parts = Vec::new();
    if count > 0 {
        let open = cursor.advance();
        for index in 0..count {
            parts.push(series(cursor)?);
            if index + 1 < count { cursor.expect(",") } else { cursor.close(open) }?;
        }
    }
    Ok(Term { kind, parts, span: cursor.since(first.span) })
}
