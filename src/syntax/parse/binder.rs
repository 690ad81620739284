//! Where a name is bound to a range, as in `∑ i in a..b` and `for i in a..b`.

use super::cursor::Cursor;
use crate::syntax::lexer::{Dialect, Kind, UPDATES};

/// The binder that starts here, in the paper's spelling.
pub fn at_binder(cursor: &Cursor) -> Option<&'static str> {
    let symbol = match cursor.peek().text {
        _ if cursor.dialect != Dialect::Rpp || cursor.peek().kind == Kind::String => return None,
        "∑" => return Some("∑"),
        "∏" => return Some("∏"),
        "sum" => "∑",
        "prod" => "∏",
        "∀" | "forall" => "∀",
        "∃" | "exists" => "∃",
        _ => return None,
    };
    // `∃ x in, …` declares a variable called `in`.
    let may_declare = matches!(symbol, "∀" | "∃");
    (is_index(cursor, 1) && (!may_declare || range_follows(cursor, 3))).then_some(symbol)
}

/// Whether `NAME in` stands this far ahead. A name `in` that is in scope is an argument instead,
/// unless a range follows.
pub fn is_index(cursor: &Cursor, distance: usize) -> bool {
    cursor.is_name(distance)
        && cursor.ahead(distance + 1).is("in")
        && (range_follows(cursor, distance + 2) || !cursor.scope.has("in"))
}

fn range_follows(cursor: &Cursor, mut distance: usize) -> bool {
    loop {
        let token = cursor.ahead(distance);
        if token.is("..") {
            return true;
        } else if token.is_any(&[",", ":", ":=", ";", "{", "}", ")", "]"])
            || token.is_any(&UPDATES)
            || cursor.starts_declaration(distance)
        {
            return false;
        }
        distance = cursor.closer(distance).unwrap_or(distance) + 1;
    }
}
