//! `primrec` declarations that are equations.

use super::checker::Checker;
use super::expression::{Expressions, Recursion, Setting};
use crate::algebra::{Body, Expr, Function, Int};
use crate::program::{Diagnostic, counted};
use crate::syntax::tree::{Equation, Name, Pattern};

#[derive(Clone, Copy, PartialEq)]
enum Case {
    /// `0`
    Zero,
    /// `n + 1`
    Successor,
}

/// Which argument of an equation is not a plain variable, and what it is instead.
type Split = Option<(usize, Case)>;

pub fn function(checker: &mut Checker, name: &str, equations: &[Equation]) -> Option<Function> {
    let (mut read, mut is_whole) = (Vec::new(), true);
    for equation in equations {
        let split = checker.accept(split_of(equation, name, &read));
        is_whole &= split.is_some();
        read.extend(split.map(|split| (equation, split, value(checker, name, equation, split))));
    }
    read.sort_by_key(|(_, split, _)| matches!(split, Some((_, Case::Successor))));
    let (step, split, value) = read.pop().filter(|_| is_whole)?;
    let body = match (split, read.pop()) {
        (None, _) => Body::Direct(value),
        (Some((on, _)), Some((.., base))) => Body::Recursive { on, base, step: value },
        (Some((on, case)), None) => {
            let missing = call(name, step, on, if case == Case::Zero { "n + 1" } else { "0" });
            let error = Diagnostic::error(step.head, format!("the case `{missing}` is missing"));
            return checker.refuse(error.help(format!("add `| {missing} := …`")));
        }
    };
    let parameters =
        step.patterns.iter().enumerate().map(|(at, pattern)| match variable(pattern) {
            "_" => format!("_{at}"),
            name => name.to_string(),
        });
    Some(Function { name: name.to_string(), parameters: parameters.collect(), body })
}

/// Checks a left side, by itself and against those above it.
fn split_of(
    equation: &Equation,
    name: &str,
    earlier: &[(&Equation, Split, Expr)],
) -> Result<Split, Diagnostic> {
    let (patterns, mut split): (_, Split) = (&equation.patterns, None);
    for (at, pattern) in patterns.iter().enumerate() {
        match (case_of(pattern)?, split) {
            (Some(_), Some((first, _))) => return Err(second_argument(&patterns[first], pattern)),
            (case, _) => split = split.or(case.map(|case| (at, case))),
        }
    }
    for (first, first_split, _) in earlier {
        let (wanted, given) = (first.patterns.len(), patterns.len());
        let error = |message: &str| Diagnostic::error(equation.head, message);
        match (*first_split, split) {
            _ if wanted != given => {
                let wanted = counted(wanted, "argument");
                return Err(error(&format!("`{name}` takes {wanted}, and has {given} here"))
                    .related(first.head, "first equation"));
            }
            (Some((a, _)), Some((b, _))) if a != b => {
                return Err(second_argument(&first.patterns[a], &patterns[b]));
            }
            (Some((_, a)), Some((_, b))) if a != b => {}
            _ => {
                return Err(
                    error("this case is already covered").related(first.head, "by this equation")
                );
            }
        }
    }
    Ok(split)
}

fn case_of(pattern: &Pattern) -> Result<Option<Case>, Diagnostic> {
    match (pattern.variable, &pattern.number) {
        (_, None) => Ok(None),
        (None, Some(number)) if number.is_zero() => Ok(Some(Case::Zero)),
        (Some(_), Some(number)) if *number == Int::ONE => Ok(Some(Case::Successor)),
        _ => Err(Diagnostic::error(pattern.span, "this case is not primitive recursion")
            .help("the cases are `0` and `n + 1`; tell others apart with `if`")),
    }
}

/// The right side.
fn value(checker: &mut Checker, name: &str, equation: &Equation, split: Split) -> Expr {
    let patterns = &equation.patterns;
    let named =
        patterns.iter().enumerate().filter_map(|(at, pattern)| Some((pattern.variable?, at)));
    let named: Vec<(Name, usize)> = named.filter(|(variable, _)| variable.text != "_").collect();
    checker.require_distinct(&named.iter().map(|(variable, _)| *variable).collect::<Vec<_>>());
    let (arguments, help) = match split {
        Some((on, Case::Successor)) => {
            let allowed = call(name, equation, on, variable(&patterns[on]));
            let arguments = (0..patterns.len()).map(Expr::Var).collect();
            (Some(arguments), format!("the one call allowed here is `{allowed}`"))
        }
        _ => (None, "only an equation for `n + 1` may call its own function, at `n`".into()),
    };
    let mut numbers = Expressions::new(checker, Setting::Natural);
    named.into_iter().for_each(|(variable, at)| numbers.variables.push(variable.text, at));
    numbers.recursion = Some(Recursion { name, arguments, value: Expr::Var(patterns.len()), help });
    numbers.expression(&equation.value)
}

fn variable<'a>(pattern: &Pattern<'a>) -> &'a str {
    pattern.variable.map_or("n", |variable| variable.text)
}

/// The left side as text, with something else as argument `on`.
fn call(name: &str, equation: &Equation, on: usize, argument: &str) -> String {
    let mut arguments: Vec<&str> = equation.patterns.iter().map(variable).collect();
    arguments[on] = argument;
    format!("{name}({})", arguments.join(", "))
}

fn second_argument(first: &Pattern, second: &Pattern) -> Diagnostic {
    Diagnostic::error(second.span, "recursion on a second argument is not primitive recursion")
        .related(first.span, "it recurses on this one")
        .help("move the other recursion to a function of its own")
}
