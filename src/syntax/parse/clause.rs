//! The parts of a procedure that hold no block: variables, places, clauses and hints.

use super::cursor::{Cursor, Parsed};
use super::formula::{Reader, formula, index, on_one_line};
use crate::algebra::integer;
use crate::program::Diagnostic;
use crate::syntax::tree::{Annotation, Clause, Formula, LoopHints, Place, Variable};

const CLAUSES: [&str; 4] = ["requires", "ensures", "invariant", "decreases"];

/// `x`, `m[][8] : u16` or `s : stack`. `what` is the kind of name, as in "a parameter".
pub fn variable<'a>(cursor: &mut Cursor<'a>, what: &str) -> Parsed<Variable<'a>> {
    let (name, lengths) = (cursor.name(what)?, lengths(cursor, formula)?);
    let sort =
        cursor.eat(":").then(|| cursor.name("a type, such as `u8` or `stack`")).transpose()?;
    if let Some(sort) = sort.filter(|_| cursor.at("[")) {
        let help = format!("write `{}[] : {}`", name.text, sort.text);
        let message = "the brackets of an array follow its name";
        return Err(Diagnostic::error(cursor.peek().span, message).help(help));
    }
    cursor.scope.add_variable(name.text);
    Ok(Variable { name, lengths, sort, span: cursor.since(name.span) })
}

/// `[][8]`, or nothing.
pub fn lengths<'a>(cursor: &mut Cursor<'a>, read: Reader<'a>) -> Parsed<Vec<Option<Formula<'a>>>> {
    let mut lengths = Vec::new();
    while cursor.at("[") {
        let is_stated = !cursor.ahead(1).is("]");
        lengths.push(is_stated.then(|| index(cursor, read)).transpose()?);
        cursor.seek(cursor.position() + if is_stated { 0 } else { 2 });
    }
    Ok(lengths)
}

/// `x` or `m[i][j]`
pub fn place<'a>(cursor: &mut Cursor<'a>) -> Parsed<Place<'a>> {
    let (name, mut indices) = (cursor.name("a variable")?, Vec::new());
    while cursor.at("[") {
        indices.push(index(cursor, formula)?);
    }
    Ok(Place { name, indices })
}

/// What follows the keyword that has just been taken.
pub fn clause<'a>(cursor: &mut Cursor<'a>, read: Reader<'a>) -> Parsed<Clause<'a>> {
    let keyword = cursor.last();
    Ok(Clause { keyword: keyword.text, value: read(cursor)?, span: cursor.since(keyword.span) })
}

/// The clauses of a procedure, or the hints of a loop. An error breaks only its own.
pub fn clauses<'a>(cursor: &mut Cursor<'a>) -> Vec<Clause<'a>> {
    let ends = |cursor: &Cursor| {
        cursor.at_any(&CLAUSES)
            || cursor.at_any(&["{", "}", "loop", "until"])
            || cursor.at_declaration()
    };
    let mut clauses = Vec::new();
    while cursor.eat_any(&CLAUSES) {
        let read = clause(cursor, on_one_line).and_then(|clause| match ends(cursor) {
            true => Ok(clause),
            false if cursor.peek().starts_line => {
                let error = cursor.expected("another clause or a block");
                let error = error.help("to go on over a line end, put the operator before it");
                Err(error.suggest(cursor.peek().text, CLAUSES.into_iter()))
            }
            false => Err(cursor.expected("an operator or the end of the line")),
        });
        match read {
            Ok(clause) => clauses.push(clause),
            Err(error) => cursor.report(error),
        }
        while !ends(cursor) {
            cursor.skip();
        }
    }
    clauses
}

pub fn at_annotation(cursor: &Cursor) -> bool {
    cursor.at_any(&CLAUSES) || cursor.at("loop")
}

/// `ensures c loop 1 invariant d`
pub fn annotation<'a>(cursor: &mut Cursor<'a>) -> Parsed<Annotation<'a>> {
    let (own, mut loops) = (clauses(cursor), Vec::new());
    while cursor.eat("loop") {
        let (keyword, number) = (cursor.last().span, cursor.number("the number of a loop")?);
        let (number, head) = (integer::saturated(&number), cursor.since(keyword));
        if !cursor.at_any(&CLAUSES) {
            return Err(misspelt(cursor, cursor.expected("`invariant` or `decreases`")));
        }
        loops.push(LoopHints { number, head, hints: clauses(cursor) });
    }
    if cursor.at("{") {
        let error =
            Diagnostic::error(cursor.peek().span, "a procedure with a body needs parameters");
        return Err(error.help("write them in `( )` after its name"));
    }
    Ok(Annotation { clauses: own, loops })
}

/// Adds to the error for a missing `{` the clause that may have been meant.
pub fn misspelt(cursor: &Cursor, error: Diagnostic) -> Diagnostic {
    error.suggest(cursor.peek().text, CLAUSES.into_iter())
}
