//! Lean 3 files. Terms and lemmas are read by our own grammars, and proofs are passed over.

use super::cursor::{Cursor, Parsed};
use super::{declaration, formula, term};
use crate::program::Severity;
use crate::program::lean::Opened;
use crate::source::{FileId, Span};
use crate::syntax::lexer::{Dialect, Kind, Token};
use crate::syntax::tree::lean::{
    APPLICATION, Case, Command, Declared, Import, Notation, Precedence, Unread, Variables,
};
use crate::syntax::tree::{Binder, Declaration, Definition, File, Name};

const MODIFIERS: [&str; 7] =
    ["private", "protected", "noncomputable", "meta", "local", "mutual", "reserve"];

pub fn lean_file(text: &str, file: FileId) -> File<'_, Command<'_>> {
    let mut cursor = Cursor::new(text, file, Dialect::Lean);
    let mut declarations = Vec::new();
    while !(cursor.at_end() || cursor.at("#") && cursor.ahead(1).is("exit")) {
        let (start, mut modifiers) = (cursor.peek().span.start, Vec::new());
        cursor.skip_attributes();
        while cursor.at_any(&MODIFIERS) {
            modifiers.push(cursor.advance().text);
            cursor.skip_attributes();
        }
        let keyword = cursor.advance();
        let kind = command(&mut cursor, keyword, &modifiers);
        skip_rest(&mut cursor);
        declarations.push(Declaration {
            kind,
            span: cursor.since(keyword.span),
            start,
            is_whole: true,
        });
    }
    cursor.into_file(declarations)
}

fn command<'a>(cursor: &mut Cursor<'a>, keyword: Token, modifiers: &[&str]) -> Command<'a> {
    let has = |modifier| modifiers.contains(&modifier);
    let declared = |name| Declared { name, private: has("private"), protected: has("protected") };
    match keyword.text {
        "import" => Command::Import(std::iter::from_fn(|| import(cursor)).collect()),
        "namespace" => Command::Begin(cursor.dotted_name()),
        "section" => Command::Begin(None),
        "end" => Command::End,
        "open" | "export" => Command::Open {
            opened: std::iter::from_fn(|| opened(cursor)).collect(),
            lasts: keyword.is("export"),
        },
        "variable" | "variables" | "parameter" | "parameters" => {
            Command::Variables(std::iter::from_fn(|| variables(cursor)).collect())
        }
        "include" | "omit" => {
            Command::Include { names: cursor.names(), include: keyword.is("include") }
        }
        "notation" | "infix" | "infixl" | "infixr" | "prefix" | "postfix" | "precedence"
        | "localized" => Command::Notation(notation(cursor, keyword, has("local"))),
        "lemma" | "theorem" if let Some(name) = cursor.dotted_name() => {
            let signature = signature(cursor, keyword.span);
            let proposition = attempt(cursor, |cursor| {
                let proposition = declaration::proposition(cursor)?;
                // A proof by cases has no `:=`.
                match cursor.at(":=") || cursor.at("|") && cursor.ahead(1).kind != Kind::End {
                    true => Ok(proposition),
                    false => Err(cursor.expected("an operator or `:=`")),
                }
            });
            Command::Lemma { name, proposition, signature }
        }
        "def" | "definition" | "abbreviation"
            if !has("mutual")
                && let Some(name) = cursor.dotted_name() =>
        {
            let signature = signature(cursor, name.span);
            let is_papers = matches!(name.text.rsplit('.').next(), Some("inv" | "arity" | "ev"));
            let cases = if is_papers { cases(cursor, signature) } else { Vec::new() };
            let term = attempt(cursor, |cursor| {
                let (parameters, body) = (declaration::signature(cursor)?, term::term(cursor)?);
                cursor.end_of_declaration("`;;` or `‖`").map(|()| Definition { parameters, body })
            });
            Command::Definition { name: declared(name), term, signature, cases }
        }
        "inductive" | "structure" | "class" if let Some(name) = cursor.dotted_name() => {
            Command::Type { name: declared(name), members: members(cursor) }
        }
        _ => {
            let signature = signature(cursor, keyword.span);
            let names = other_names(cursor, keyword).into_iter().map(declared);
            Command::Other { names: names.collect(), signature }
        }
    }
}

/// Reads something that may lie outside our language. Only a stated limit is still an error.
fn attempt<'a, T>(
    cursor: &mut Cursor<'a>,
    read: impl FnOnce(&mut Cursor<'a>) -> Parsed<T>,
) -> Result<T, Unread> {
    let start = cursor.position();
    read(cursor).map_err(|error| {
        cursor.seek(start);
        if error.severity == Severity::Limit {
            cursor.report(error.clone());
        }
        error.message
    })
}

/// Goes to the next command. The `end` of a `begin` or a `match` is none, nor is `[instance]`.
fn skip_rest(cursor: &mut Cursor) {
    let mut open = 0usize;
    loop {
        let is_listed = cursor.last().is_any(&["[", ","]) && cursor.ahead(1).is_any(&["]", ","]);
        if open > 0 && cursor.at("end") {
            open -= 1;
        } else if cursor.at_end() || cursor.at_declaration() && !is_listed {
            return;
        }
        open += usize::from(cursor.at_any(&["begin", "match"]) && !cursor.last().is("."));
        cursor.advance();
    }
}

/// From `first` up to the value or the first case. The cursor stays where it is.
fn signature(cursor: &mut Cursor, first: Span) -> Span {
    let start = cursor.position();
    let mut outside = start;
    while !cursor.at_declaration() && (cursor.position() < outside || !cursor.at_any(&[":=", "|"]))
    {
        outside = outside.max(cursor.position() + cursor.closer(0).unwrap_or(0));
        cursor.advance();
    }
    let span = cursor.since(first);
    cursor.seek(start);
    span
}

fn import<'a>(cursor: &mut Cursor<'a>) -> Option<Import<'a>> {
    let dots = std::iter::from_fn(|| cursor.eat(".").then_some(())).count();
    Some(Import { dots, module: cursor.dotted_name()? })
}

/// `a`, `a as b`, `a (f g)`, `a (hiding f)` or `a (renaming f → g)`
fn opened(cursor: &mut Cursor) -> Option<Opened> {
    let mut opened = Opened { namespace: cursor.dotted_name()?.text.into(), ..Opened::default() };
    if cursor.eat("as") {
        opened.prefix = cursor.dotted_name().map(|prefix| prefix.text.into());
    }
    while cursor.at("(") || cursor.at("hiding") {
        cursor.eat("(");
        let hides = cursor.at_any(&["hiding", "renaming"]) && cursor.advance().kind == Kind::Name;
        while let Some(name) = cursor.dotted_name() {
            if let Some(new) = cursor.eat("→").then(|| cursor.dotted_name()).flatten() {
                opened.renamed.push((new.text.into(), name.text.into()));
            }
            if hides { &mut opened.hidden } else { &mut opened.only }.push(name.text.into());
        }
        cursor.eat(")");
    }
    Some(opened)
}

/// `(n m : ℕ)`, `{n}`, `[group α]`, or with no brackets `n : ℕ`.
fn variables<'a>(cursor: &mut Cursor<'a>) -> Option<Variables<'a>> {
    let (first, start) = (cursor.peek(), cursor.position());
    let end = cursor.closer(0).map(|closer| start + closer);
    if end.is_none() && !cursor.at_name() {
        return None;
    }
    let inside = start + usize::from(end.is_some());
    cursor.seek(inside);
    let read = attempt(cursor, declaration::binder).ok();
    let is_over = end.map_or(cursor.at_declaration(), |end| cursor.position() == end);
    let is_instance = first.is("[");
    let read = read.filter(|_| is_over && !is_instance);
    let is_unread = read.is_none();
    let binder = read.unwrap_or_else(|| {
        cursor.seek(inside);
        let names = cursor.names();
        Binder { names: if cursor.at(":") { names } else { Vec::new() }, annotation: None }
    });
    match end {
        Some(end) => cursor.seek(end + 1),
        None => skip_rest(cursor),
    }
    Some(Variables { binder, is_unread, is_instance, span: cursor.since(first.span) })
}

fn notation<'a>(cursor: &mut Cursor<'a>, keyword: Token, is_local: bool) -> Notation<'a> {
    let (mut token, mut precedence, mut operands) = (None, Precedence::Unstated, Vec::new());
    let mut is_reversed = false;
    while !cursor.at_declaration() && !cursor.at(":=") {
        if let Some(closer) = cursor.closer(0) {
            is_reversed |= cursor.ahead(1).is("foldl");
            cursor.seek(cursor.position() + closer + 1);
            continue;
        }
        let (after_colon, next) = (cursor.last().is(":"), cursor.peek());
        match cursor.dotted_name() {
            Some(name) if !after_colon => operands.push(name.text),
            Some(_) => {}
            None if token.is_none() && !after_colon && next.kind != Kind::Symbol => {
                token = Some(cursor.advance().text);
                precedence = self::precedence(cursor);
            }
            // An operand with a precedence of its own may take in more than the token suggests.
            None if let (Precedence::Stated(stated), Ok(own)) =
                (precedence, next.text.parse::<u32>()) =>
            {
                precedence = if own.abs_diff(stated) > 1 { Precedence::Unread } else { precedence };
                cursor.advance();
            }
            None => drop(cursor.advance()),
        }
    }
    // With no operands it is a constant, and applied as any function is.
    if keyword.is("notation") && operands.is_empty() {
        precedence = Precedence::Stated(APPLICATION);
    }
    let is_reservation = !cursor.eat(":=") && !keyword.is("localized");
    let mut right = Vec::new();
    while !cursor.at_declaration() && (cursor.at_name() || cursor.eat_any(&["(", ")"])) {
        right.extend(cursor.dotted_name());
    }
    let function = match &right[..] {
        _ if is_reversed || !cursor.at_declaration() => None,
        [function, arguments @ ..]
            if arguments.iter().map(|name| name.text).eq(operands.clone()) =>
        {
            Some(*function)
        }
        // `f.inv`
        [only] if operands.len() == 1 => only
            .text
            .strip_prefix(operands[0])
            .and_then(|field| Some(Name { text: field.strip_prefix('.')?, ..*only })),
        _ => None,
    };
    // The whole command of `localized` stands in a string.
    let token = token.unwrap_or_default();
    let token = if keyword.is("localized") { token.split('`').nth(1) } else { Some(token) };
    let token = token.unwrap_or_default().trim();
    Notation { token, precedence, function, is_reservation, is_local }
}

fn precedence(cursor: &mut Cursor) -> Precedence {
    if !cursor.eat(":") {
        return Precedence::Unstated;
    }
    let stated = match cursor.dotted_name().map(|name| name.text) {
        Some("max" | "std.prec.max") => Some(APPLICATION),
        Some("std.prec.max_plus") => Some(APPLICATION + 10),
        Some(_) => None,
        None => cursor.number("").ok().and_then(|number| u32::try_from(number).ok()),
    };
    match stated.filter(|_| !cursor.at_any(&["+", "-"])) {
        Some(stated) => Precedence::Stated(stated),
        None => Precedence::Unread,
    }
}

/// The names after each `|`, or in the brackets after `:=`.
fn members<'a>(cursor: &mut Cursor<'a>) -> Vec<Name<'a>> {
    let (mut members, mut has_fields) = (Vec::new(), false);
    while !cursor.at_declaration() {
        let token = cursor.advance();
        has_fields |= token.is(":=");
        if token.is("|") || has_fields && token.is_any(&["(", "{"]) {
            members.extend(cursor.names());
        }
    }
    members
}

/// The cases that follow a signature.
fn cases<'a>(cursor: &mut Cursor<'a>, signature: Span) -> Vec<Case<'a>> {
    let (start, mut cases) = (cursor.position(), Vec::new());
    while cursor.peek().span.start < signature.end {
        cursor.advance();
    }
    let at_next = |cursor: &Cursor| cursor.at("|") || cursor.at_declaration();
    while cursor.eat("|") {
        let subject = term::argument(cursor, |_, _| false).ok();
        let wires = (!cursor.at(":=")).then(|| formula::operand(cursor).ok()).flatten();
        let (mut case, value) = (Case::default(), cursor.position() + 1);
        if cursor.eat(":=") {
            let term = term::term(cursor).ok().filter(|_| at_next(cursor));
            cursor.seek(value);
            let formula = formula::formula(cursor).ok().filter(|_| at_next(cursor));
            case = Case { subject, wires, term, formula };
        }
        cases.push(case);
        while !at_next(cursor) {
            cursor.advance();
        }
    }
    cursor.seek(start);
    cases
}

/// The names that stand before a `:` or a `←`, or at the head of a list of them.
fn other_names<'a>(cursor: &mut Cursor<'a>, keyword: Token) -> Vec<Name<'a>> {
    let mut names = Vec::new();
    if keyword.is("alias") {
        cursor.dotted_name();
    } else if !keyword.is_any(&["constant", "constants", "axiom", "axioms", "instance", "def"]) {
        return names;
    }
    let is_plural = keyword.is_any(&["constants", "axioms"]);
    loop {
        names.extend(std::iter::from_fn(|| cursor.dotted_name()));
        while is_plural && !cursor.at_declaration() && !cursor.at("(") {
            cursor.advance();
        }
        if !(cursor.eat_any(&[",", "←", "↔"]) || is_plural && cursor.eat("(")) {
            return names;
        }
    }
}
