//! Where the term of a `call` ends, and its arguments start.

use super::cursor::Cursor;
use crate::syntax::lexer::{Kind, Token, UPDATES};

/// The words that start a statement. From `push` on, they do so only if no term could go on there.
pub const STATEMENTS: [&str; 13] = [
    "negate", "swap", "repeat", "for", "if", "local", "with", "call", "uncall", "push", "pop",
    "from", "assert",
];

/// The arguments of `call twice(Su)(x)` are the parentheses after which no more of a term comes.
pub fn ends_callee(cursor: &Cursor) -> bool {
    if !cursor.at("(") {
        return cursor.peek().starts_line && starts_statement(cursor, 0);
    }
    let Some(after) = cursor.closer(0).map(|closer| closer + 1) else { return true };
    let next = cursor.ahead(after);
    if next.is(";;") {
        starts_statement(cursor, after + 1) || cursor.ahead(after + 1).is_any(&[";", ";;", "}"])
    } else if cursor.is_name(after) {
        starts_statement(cursor, after) || next.starts_line && cursor.touching()
    } else {
        !next.is_any(&["(", "[", "⌊", "⁻¹", "‖"])
    }
}

fn starts_statement(cursor: &Cursor, distance: usize) -> bool {
    let first = cursor.ahead(distance);
    // `for` is a scheme too, and only the statement has a block.
    let mut rest = (distance + 1..).map(|at| cursor.ahead(at));
    let is_over = |token: &Token| token.starts_line || token.is_any(&["{", "}", ";", ";;", "for"]);
    let is_first = first.starts_line || distance > 0 && cursor.ahead(distance - 1).is(";;");
    first.is_any(&STATEMENTS[..9])
        && (!first.is("for") || rest.find(is_over).is_some_and(|end| end.is("{")))
        || cursor.ahead(distance + 1).is_any(&UPDATES)
        || is_first && cursor.is_name(distance) && is_no_term(cursor, distance)
}

/// Whether the line from here is no part of a term and its arguments, as `a[i] += 1` and
/// `push x, s` are not.
fn is_no_term(cursor: &Cursor, start: usize) -> bool {
    let (first, mut at) = (cursor.ahead(start), start + 1);
    let is_statement = first.is_any(&STATEMENTS);
    if is_statement && cursor.ahead(at).is_any(&["true", "false"]) {
        return true;
    }
    loop {
        let token = cursor.ahead(at);
        if token.starts_line || token.is_any(&[";", ";;", "}", ")", "]", "‖", "⁻¹"]) {
            return false;
        } else if let Some(closer) = cursor.closer(at).filter(|_| !token.is("{")) {
            let is_relation = |at| cursor.ahead(at).is_any(&["=", "≠", "<", "≤", ">", "≥"]);
            if is_statement && (at..closer).any(is_relation) {
                return true;
            }
            at = closer;
        } else if token.kind == Kind::Symbol && !token.is(".") {
            return is_statement || token.is_any(&UPDATES);
        }
        at += 1;
    }
}
