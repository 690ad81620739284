//! Janus, as the interpreter Jana reads it. An error breaks the procedure that it is in.

mod classic;
mod expression;

use expression::{at_name, expression, is_classic, name, place, separated, string, value};

use super::clause::{clause, lengths};
use super::cursor::{Cursor, Parsed};
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::{Diagnostic, Severity};
use crate::source::{FileId, Span};
use crate::syntax::lexer::{Dialect, Kind};
use crate::syntax::tree::janus::{
    Block, File, Guarded, Iterate, Procedure, Statement, StatementKind, Variable,
};
use crate::syntax::tree::{Clause, Declaration};

const CHANGES: [&str; 4] = ["+=", "-=", "^=", "<=>"];

#[rustfmt::skip]
const STATEMENTS: [&str; 14] = [
    "skip", "assert", "error", "if", "from", "iterate", "local", "call", "uncall", "push", "pop",
    "print", "printf", "show",
];

pub fn janus_file(text: &str, file: FileId) -> File<'_> {
    let (mut cursor, mut declarations) = (Cursor::new(text, file, Dialect::Janus), Vec::new());
    let mut globals = Vec::new();
    if classic::starts(&cursor) {
        cursor = Cursor::new(text, file, Dialect::ClassicJanus);
        globals = classic::globals(&mut cursor).map_err(|it| cursor.report(it)).unwrap_or_default();
        cursor.skip_to_declaration();
    }
    while !cursor.at_end() {
        let (start, first) = (cursor.position(), cursor.advance());
        let read = match first.is("procedure") {
            true if is_classic(&cursor) => classic_procedure(&mut cursor, &globals),
            true => procedure(&mut cursor),
            false => Err(preamble(&mut cursor)),
        };
        let kind = read.map_err(|error| cursor.report(foreign(&cursor, error))).ok();
        // Whatever the error was, the next round starts further on.
        cursor.seek(cursor.position().max(start + 1));
        cursor.skip_to_declaration();
        let (span, is_whole) = (cursor.since(first.span), kind.is_some());
        declarations.push(Declaration { kind, span, start: span.start, is_whole });
    }
    cursor.into_file(declarations)
}

/// The error for a token that stands above the first procedure, and has just been taken.
fn preamble(cursor: &mut Cursor) -> Diagnostic {
    cursor.seek(cursor.position() - 1);
    let (first, expected) = (cursor.peek(), cursor.expected("`procedure`"));
    match first.is_any(&["int", "stack"]) {
        true => unsupported(first.span, "global variables with types")
            .help("declare them in `main`; in the style of 1982 a global is just its name"),
        false => expected.suggest(first.text, ["procedure"].into_iter()),
    }
}

fn unsupported(span: Span, features: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{features} are not supported"))
}

/// Names the feature of another dialect, if one has led to the error.
fn foreign(cursor: &Cursor, error: Diagnostic) -> Diagnostic {
    let (last, next) = (cursor.last(), cursor.peek());
    let word = if last.is_any(&["char", "struct"]) { last } else { next };
    let features = match word.text {
        _ if word.kind == Kind::String || error.severity == Severity::Limit => return error,
        "i8" | "i16" | "i32" | "i64" | "u8" | "u16" | "u32" | "u64" => "sized integers and casts",
        "bool" => "variables of type `bool`",
        "ancilla" => "`ancilla` declarations",
        "constant" => "`constant` declarations",
        "external" => "calls of `external` procedures",
        "char" => "variables of type `char`",
        "struct" => "`struct` declarations",
        "#" => "`#define` and `#include`",
        "*/" => "fractional products",
        ";" => return error.help("Janus has no `;`"),
        "=" if last.is("=") => return error.help("equality is a single `=`"),
        _ => return error,
    };
    unsupported(word.span, features)
}

fn procedure<'a>(cursor: &mut Cursor<'a>) -> Parsed<Procedure<'a>> {
    let name = name(cursor, "the name of a procedure")?;
    if !cursor.at("(") {
        let help = "only in the style of 1982, below global variables, is there no parameter list";
        return Err(cursor.expected("`(`").help(help));
    }
    let is_main = name.text == "main";
    if is_main && !cursor.ahead(1).is(")") {
        return Err(Diagnostic::error(cursor.ahead(1).span, "`main` takes no parameters"));
    }
    let mut variables = parenthesised(cursor, parameter)?;
    while is_main && cursor.at_any(&["int", "stack"]) {
        variables.push(declaration(cursor)?);
    }
    let body = block(cursor)?;
    if cursor.at_any(&["int", "stack"]) {
        let help = "variables are declared at the start of `main`, or with `local`";
        return Err(cursor.expected("a statement").help(help));
    } else if !cursor.at_declaration() {
        return Err(cursor.expected("a statement or `procedure`"));
    }
    Ok(Procedure { name, variables, is_classic: false, body })
}

fn classic_procedure<'a>(
    cursor: &mut Cursor<'a>,
    globals: &[Variable<'a>],
) -> Parsed<Procedure<'a>> {
    let name = name(cursor, "the name of a procedure")?;
    if cursor.at("(") {
        let error = unsupported(cursor.peek().span, "parameter lists below global variables");
        return Err(error.help("a file that starts with a global is in the style of 1982"));
    }
    let mut body = block(cursor)?;
    if !cursor.at_declaration() {
        return Err(cursor.expected("a statement or `procedure`"));
    }
    classic::pass(globals, &mut body);
    Ok(Procedure { name, variables: globals.to_vec(), is_classic: true, body })
}

/// What follows `if`, `fi`, `from`, `until` or `assert`.
fn condition<'a>(cursor: &mut Cursor<'a>) -> Parsed<Clause<'a>> {
    let read = clause(cursor, expression)?;
    Ok(if is_classic(cursor) { Clause { value: classic::truth(read.value), ..read } } else { read })
}

/// `(a, b)` or `()`
fn parenthesised<'a, T>(
    cursor: &mut Cursor<'a>,
    item: fn(&mut Cursor<'a>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let open = cursor.expect("(")?;
    let items = if cursor.at(")") { Vec::new() } else { separated(cursor, item)? };
    cursor.close(open).map(|_| items)
}

fn parameter<'a>(cursor: &mut Cursor<'a>) -> Parsed<Variable<'a>> {
    let first = cursor.peek();
    if !cursor.eat_any(&["int", "stack"]) {
        return Err(cursor.expected("`int` or `stack`"));
    }
    let (is_stack, name) = (first.is("stack"), name(cursor, "a variable")?);
    let lengths = if is_stack { Vec::new() } else { lengths(cursor, expression)? };
    Ok(Variable { is_stack, name, lengths, value: None, span: cursor.since(first.span) })
}

fn declaration<'a>(cursor: &mut Cursor<'a>) -> Parsed<Variable<'a>> {
    let variable = parameter(cursor)?;
    let value = cursor.eat("=").then(|| value(cursor)).transpose()?;
    Ok(Variable { value, span: cursor.since(variable.span), ..variable })
}

/// `end` is not reserved: it is a variable if a change follows.
fn at_statement(cursor: &Cursor) -> bool {
    if is_classic(cursor) {
        return classic::at_statement(cursor);
    }
    let next = cursor.ahead(1);
    cursor.at_any(&STATEMENTS)
        || at_name(cursor) && (!cursor.at("end") || next.is_any(&CHANGES) || next.is("["))
}

fn block<'a>(cursor: &mut Cursor<'a>) -> Parsed<Block<'a>> {
    if !at_statement(cursor) && !is_classic(cursor) {
        return Err(cursor
            .expected("a statement")
            .help("a block is never empty; `skip` does nothing"));
    }
    let mut block = Vec::new();
    while at_statement(cursor) {
        let (first, kind) = (cursor.peek().span, cursor.nested(MAX_FORMULA_DEPTH, statement)?);
        block.push(Statement { kind, span: cursor.since(first) });
    }
    Ok(block)
}

/// The block after a keyword, if that is there.
fn optional<'a>(cursor: &mut Cursor<'a>, keyword: &str) -> Parsed<Block<'a>> {
    if cursor.eat(keyword) { block(cursor) } else { Ok(Vec::new()) }
}

fn statement<'a>(cursor: &mut Cursor<'a>) -> Parsed<StatementKind<'a>> {
    if at_name(cursor) {
        return change(cursor);
    }
    let first = cursor.advance();
    let closing = |cursor: &mut Cursor<'a>, word| {
        let opening = format!("to end this `{}`", first.text);
        cursor.expect(word).map_err(|error| error.related(first.span, opening))
    };
    Ok(match first.text {
        "skip" => StatementKind::Skip,
        "assert" => StatementKind::Assert(condition(cursor)?),
        "if" => {
            let entry = condition(cursor)?;
            let first = match is_classic(cursor) {
                true => optional(cursor, "then")?,
                false => cursor.expect("then").and_then(|_| block(cursor))?,
            };
            let second = optional(cursor, "else")?;
            let (_, exit) = (closing(cursor, "fi")?, condition(cursor)?);
            StatementKind::If(Guarded { entry, first, second, exit })
        }
        "from" => {
            let entry = condition(cursor)?;
            let (first, second) = (optional(cursor, "do")?, optional(cursor, "loop")?);
            let (_, exit) = (closing(cursor, "until")?, condition(cursor)?);
            StatementKind::From(Guarded { entry, first, second, exit })
        }
        "iterate" => {
            let (_, index) = (cursor.expect("int")?, name(cursor, "a variable")?);
            let (_, from) = (cursor.expect("=")?, expression(cursor)?);
            let step = cursor.eat("by").then(|| expression(cursor)).transpose()?;
            let (_, last) = (cursor.expect("to")?, expression(cursor)?);
            let (head, body, _) =
                (cursor.since(first.span), block(cursor)?, closing(cursor, "end")?);
            StatementKind::Iterate(Iterate { index, from, step, last, head, body })
        }
        "local" => {
            let (start, body) = (separated(cursor, declaration)?, block(cursor)?);
            let (_, end) = (closing(cursor, "delocal")?, separated(cursor, declaration)?);
            StatementKind::Local { start, body, end }
        }
        "read" => name(cursor, "a variable").map(|_| StatementKind::Read)?,
        "write" => StatementKind::Show(vec![name(cursor, "a variable")?]),
        "call" | "uncall" => {
            let callee = name(cursor, "the name of a procedure")?;
            let arguments =
                if is_classic(cursor) { Vec::new() } else { parenthesised(cursor, expression)? };
            StatementKind::Call { backwards: first.is("uncall"), callee, arguments }
        }
        _ => {
            let (open, kind) = (cursor.expect("(")?, applied(cursor, first.text)?);
            cursor.close(open).map(|_| kind)?
        }
    })
}

/// What stands between the parentheses after a keyword.
fn applied<'a>(cursor: &mut Cursor<'a>, keyword: &str) -> Parsed<StatementKind<'a>> {
    let names = |cursor: &mut Cursor<'a>| separated(cursor, |cursor| name(cursor, "a variable"));
    Ok(match keyword {
        "error" => StatementKind::Error(string(cursor)?),
        "show" => StatementKind::Show(names(cursor)?),
        "push" | "pop" => {
            let (value, _, stack) =
                (expression(cursor)?, cursor.expect(",")?, name(cursor, "a stack")?);
            StatementKind::Push { backwards: keyword == "pop", value, stack }
        }
        _ => {
            let (text, has_values) = (string(cursor)?, keyword == "printf" && cursor.eat(","));
            StatementKind::Print(text, if has_values { names(cursor)? } else { Vec::new() })
        }
    })
}

fn change<'a>(cursor: &mut Cursor<'a>) -> Parsed<StatementKind<'a>> {
    let (first, target) = (cursor.peek(), place(cursor)?);
    let is_classic_xor = is_classic(cursor) && cursor.text(cursor.peek().span) == "!=";
    if !cursor.at_any(&CHANGES) && !is_classic_xor {
        let error = cursor.expected("`+=`, `-=`, `^=` or `<=>`");
        let error = if cursor.at("(") {
            error.help(format!("write `call {}(…)`", first.text))
        } else {
            error
        };
        return Err(error.suggest(first.text, STATEMENTS.into_iter().chain(["procedure"])));
    }
    let symbol = Some(cursor.advance().text).filter(|_| !is_classic_xor).unwrap_or("^=");
    let other = if symbol == "<=>" { place(cursor)? } else { expression(cursor)? };
    Ok(StatementKind::Change(target, symbol, other))
}
