//! The types of parameters and locals.

use super::checker::Checker;
use super::expression::{Expressions, sort_named};
use crate::algebra::{Expr, Int, integer};
use crate::limits::{MAX_CELLS, MAX_DIMENSIONS, MAX_WORD_BITS};
use crate::program::{Diagnostic, Shape, Sort, Type};
use crate::source::Span;
use crate::syntax::tree::{Formula, Name, Variable};

/// The bits of `u16`, if the name has that form.
pub fn word_width(checker: &mut Checker, Name { text, span }: Name) -> Option<usize> {
    let is_number =
        |digits: &&str| !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit());
    let width = text.strip_prefix('u').filter(is_number)?.parse().unwrap_or(usize::MAX);
    if width == 0 {
        checker.report(Diagnostic::error(span, "a word has at least 1 bit"));
    } else if width > MAX_WORD_BITS {
        let message = format!("this word is past the limit of {MAX_WORD_BITS} bits");
        checker.report(Diagnostic::limit(span, message));
    }
    Some(width.clamp(1, MAX_WORD_BITS))
}

/// After an error it is the nearest type, so that the variable's uses can still be checked.
pub fn of(numbers: &mut Expressions, variable: &Variable, is_local: bool) -> Type {
    let (checker, name) = (&mut *numbers.checker, variable.name.text);
    let is_stack = variable.sort.is_some_and(|sort| sort.text == "stack");
    let sort = variable.sort.filter(|sort| !is_stack && sort_named(sort.text) != Some(Sort::Int));
    let width = sort.and_then(|sort| {
        let help = "an integer has no type written; a word is `u1`, `u8` or any other `uN`";
        let error = checker.expected("`uN` or `stack`", sort.span).help(help);
        word_width(checker, sort)
            .or_else(|| checker.refuse(error.suggest(sort.text, ["stack"].into_iter())))
    });
    if variable.lengths.is_empty() {
        return Type { width, shape: if is_stack { Shape::Stack } else { Shape::Number } };
    } else if is_stack {
        let error = Diagnostic::error(variable.span, "an array holds numbers, and not stacks");
        checker.report(error.help(format!("a stack is `{name} : stack`, with no brackets")));
    } else if is_local && variable.lengths.iter().any(Option::is_none) {
        let error = Diagnostic::error(variable.span, "a local array needs its length");
        checker.report(error.help(format!("write `{name}[8]` or `{name}[len a]`")));
    }
    let lengths = variable.lengths.iter().map(|it| length(numbers, it.as_ref()?, is_local));
    let holds = Type { width, shape: Shape::Array(lengths.collect()) };
    numbers.checker.accept(within_limits(&holds, variable.span));
    holds
}

pub fn within_limits(holds: &Type, span: Span) -> Result<(), Diagnostic> {
    let stated = (0..holds.dimensions()).filter_map(|dimension| holds.stated_length(dimension));
    let limit = if holds.dimensions() > MAX_DIMENSIONS {
        format!("{MAX_DIMENSIONS} dimensions")
    } else if stated.fold(1usize, |cells, length| cells.saturating_mul(length.max(1))) > MAX_CELLS {
        format!("{MAX_CELLS} cells")
    } else {
        return Ok(());
    };
    Err(Diagnostic::limit(span, format!("this array is past the limit of {limit}")))
}

fn length(numbers: &mut Expressions, formula: &Formula, is_local: bool) -> Option<Expr> {
    let earlier = numbers.checker.errors.len();
    let (length, mut is_constant, mut may_change) = (numbers.expression(formula), true, None);
    length.walk(&mut |part| {
        let Some(variable) = part.variable() else { return };
        let is_array = matches!(numbers.variables.types[variable].shape, Shape::Array(_));
        is_constant = false;
        may_change =
            may_change.or((!is_array || matches!(part, Expr::Cell(_))).then_some(variable));
    });
    let error = |message: &str| Diagnostic::error(formula.span, message);
    let error = match may_change {
        _ if numbers.checker.errors.len() > earlier => return None,
        _ if is_constant => match numbers.checker.evaluate(&length, formula.span)? {
            value if value < Int::ZERO => error("a length cannot be negative"),
            value => return Some(Expr::constant(integer::saturated(&value))),
        },
        _ if !is_local => error("the stated length of a parameter is a constant")
            .help("leave it out, and relate lengths with `requires` or `assert`"),
        None => return Some(length),
        Some(variable) => {
            error(&format!("this length reads `{}`", numbers.variables.names[variable]))
                .help("the length of a local array is built from constants and lengths of arrays")
        }
    };
    numbers.checker.refuse(error)
}
