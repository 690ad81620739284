//! The style of 1982: global variables, procedures with no parameters, and numbers as conditions.
//!
//! It is read into the same tree as Jana's. Every procedure takes all the globals as its parameters.

use super::expression::{at_name, expression, is_comparison, name};
use crate::algebra::Int;
use crate::limits::{MAX_PASSED_GLOBALS, MAX_VARIABLES};
use crate::program::Diagnostic;
use crate::syntax::lexer::Kind;
use crate::syntax::parse::clause::lengths;
use crate::syntax::parse::cursor::{Cursor, Parsed};
use crate::syntax::tree::janus::{Statement, StatementKind, Variable};
use crate::syntax::tree::{Formula, FormulaKind};

/// Whether a text that is read as Jana's starts with a global, or with a comment of 1982.
pub fn starts(cursor: &Cursor) -> bool {
    let is_header = cursor.ahead(1).kind == Kind::Name && cursor.ahead(2).is("(");
    let is_typed = cursor.at_any(&["procedure", "int", "stack", "struct", "char"]);
    cursor.at(";") || cursor.peek().kind == Kind::Name && !is_header && !is_typed
}

/// `n x table[20]`
pub fn globals<'a>(cursor: &mut Cursor<'a>) -> Parsed<Vec<Variable<'a>>> {
    let mut globals = Vec::new();
    while !cursor.at_declaration() {
        let name = name(cursor, "a global variable or `procedure`")?;
        let (lengths, span) = (lengths(cursor, expression)?, cursor.since(name.span));
        if !lengths
            .iter()
            .all(|it| matches!(it, Some(Formula { kind: FormulaKind::Number(_), .. })))
        {
            return Err(Diagnostic::error(span, "the length of a global array is a number"));
        } else if globals.len() == MAX_VARIABLES {
            let message = format!("this is past the limit of {MAX_VARIABLES} variables");
            return Err(Diagnostic::limit(span, message));
        }
        globals.push(Variable { is_stack: false, name, lengths, value: None, span });
        cursor.eat(",");
    }
    let is_use = |at: &usize| cursor.ahead(*at).is_any(&["procedure", "call", "uncall"]);
    let uses = (0..).take_while(|&at| cursor.ahead(at).kind != Kind::End).filter(is_use).count();
    let size: usize = globals.iter().map(|global| 1 + global.lengths.len()).sum();
    if uses.saturating_mul(size) > MAX_PASSED_GLOBALS {
        let message = format!("globals times calls are past the limit of {MAX_PASSED_GLOBALS}");
        return Err(Diagnostic::limit(cursor.peek().span, message));
    }
    Ok(globals)
}

/// Gives every call in a block the globals as its arguments.
pub fn pass<'a>(globals: &[Variable<'a>], block: &mut [Statement<'a>]) {
    for Statement { kind, span } in block {
        match kind {
            StatementKind::Call { arguments, .. } => {
                let named = |it: &Variable<'a>| FormulaKind::Name(it.name.text);
                arguments.extend(globals.iter().map(|it| Formula::new(named(it), vec![], *span)));
            }
            StatementKind::If(it) | StatementKind::From(it) => {
                [&mut it.first, &mut it.second].into_iter().for_each(|inner| pass(globals, inner));
            }
            _ => {}
        }
    }
}

pub fn at_statement(cursor: &Cursor) -> bool {
    at_name(cursor) || cursor.at_any(&["if", "from", "call", "uncall", "skip", "read", "write"])
}

/// An expression as a condition: a number holds unless it is 0, and `~`, `&` and `|` are logical.
pub fn truth(formula: Formula) -> Formula {
    let (span, symbol) = (formula.span, formula.symbol());
    let logical = match symbol {
        "~" | "!" => "!",
        "&&" | "||" => symbol,
        "&" if is_condition(&formula) => "&&",
        "|" if is_condition(&formula) => "||",
        _ if is_condition(&formula) => return formula,
        _ => {
            let zero = Formula::new(FormulaKind::Number(Int::ZERO), Vec::new(), span);
            return Formula::new(FormulaKind::Symbol("!="), vec![formula, zero], span);
        }
    };
    Formula::new(FormulaKind::Symbol(logical), formula.parts.into_iter().map(truth).collect(), span)
}

fn is_condition(formula: &Formula) -> bool {
    match formula.symbol() {
        "&" | "|" | "~" => formula.parts.iter().rev().any(is_condition),
        "&&" | "||" | "!" => true,
        symbol => is_comparison(symbol) || matches!(formula.bare_name(), Some("true" | "false")),
    }
}
