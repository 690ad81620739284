//! `theorem name (binders) : claim := by hints`

use super::checker::Checker;
use super::claim::Claims;
use super::expression::{Expressions, Setting, sort, sort_named};
use super::types::word_width;
use crate::program::{
    Diagnostic, Hint, Namespace, Shape, Sort, Statement, Type, Variable, abridged, counted,
};
use crate::source::Span;
use crate::syntax::tree::{self, Formula, FormulaKind, Name, Proposition};

/// What the annotation of a binder makes of its names.
#[derive(Clone, Copy)]
pub enum Bound {
    Numbers(Sort),
    Lists,
    Hypotheses,
}

pub fn theorem(
    checker: &mut Checker,
    proposition: &Proposition,
    hints: &[tree::Hint],
) -> Option<(Statement, Vec<Hint>)> {
    let numbers = Expressions::new(checker, Setting::Claim);
    let mut claims = Claims { numbers, sorts: Vec::new(), lists: Vec::new() };
    let (mut hypotheses, mut declared) = (Vec::new(), Vec::new());
    for binder in &proposition.binders {
        let annotation = binder.annotation.as_ref().expect("Lean's types have been inferred");
        let checker = &mut *claims.numbers.checker;
        let holds = sized_or_nested(checker, annotation);
        let plain = Bound::Numbers(Sort::Int);
        match holds.as_ref().map_or_else(|| bound(checker, annotation), |_| Some(plain)) {
            Some(Bound::Hypotheses) => hypotheses.push(annotation),
            Some(bound) => {
                declared.extend(&binder.names);
                claims.numbers.checker.allow_variables(declared.len(), annotation.span)?;
                binder.names.iter().for_each(|name| bind(&mut claims, name.text, bound, &holds));
            }
            None => {
                binder.names.iter().for_each(|name| _ = claims.numbers.variables.excuse(name.text))
            }
        }
    }
    claims.numbers.checker.require_distinct(&declared);
    let hypotheses: Vec<_> = hypotheses.into_iter().map(|formula| claims.claim(formula)).collect();
    let claim = claims.claim(&proposition.claim);
    let Claims { mut numbers, sorts, lists } = claims;
    let mut hints: Vec<Hint> = hints.iter().filter_map(|tree| hint(&mut numbers, tree)).collect();
    let (hypotheses, claim) = (hypotheses.into_iter().collect::<Option<_>>()?, claim?);
    let variables = numbers.variables.names.into_iter().zip(numbers.variables.types).zip(sorts);
    let variables = variables.map(|((name, holds), sort)| Variable { name, sort, holds }).collect();
    let mut statement = Statement { variables, lists, hypotheses, claim, contract: None };
    statement.drop_unread_lists(&mut hints);
    (!checker.is_spoilt).then_some((statement, hints))
}

fn bind<'a>(claims: &mut Claims<'_, '_, 'a>, name: &'a str, bound: Bound, holds: &Option<Type>) {
    let (sort, holds) = match bound {
        Bound::Numbers(sort) => (sort, holds.clone().unwrap_or_default()),
        _ => {
            claims.lists.push(name.to_string());
            (Sort::Int, Type { width: None, shape: Shape::Array(vec![None]) })
        }
    };
    let index = claims.numbers.variables.declare(name, holds);
    claims.numbers.naturals.extend((sort == Sort::Nat).then_some(index));
    claims.sorts.push(sort);
}

/// `u8`, `list u8` or `list (list ℤ)`: a type that only the parameters of procedures have.
fn sized_or_nested(checker: &mut Checker, mut annotation: &Formula) -> Option<Type> {
    let mut lengths = Vec::new();
    while let (FormulaKind::Name("list" | "List"), [item]) =
        (&annotation.kind, &annotation.parts[..])
    {
        lengths.push(None);
        annotation = item;
    }
    let text = annotation.bare_name()?;
    let width = word_width(checker, Name { text, span: annotation.span });
    let is_matrix = lengths.len() > 1 && sort_named(text) == Some(Sort::Int);
    let shape = if lengths.is_empty() { Shape::Number } else { Shape::Array(lengths) };
    (width.is_some() || is_matrix).then_some(Type { width, shape })
}

pub fn bound(checker: &mut Checker, annotation: &Formula) -> Option<Bound> {
    let error = |message: &str| Diagnostic::error(annotation.span, message);
    let is_type = |part: &Formula| {
        part.bare_name().is_some() || matches!(part.kind, FormulaKind::Name("list" | "List"))
    };
    match (&annotation.kind, &annotation.parts[..]) {
        (FormulaKind::Name("rpp" | "RPP"), []) => {
            checker.refuse(error("it quantifies over terms").help("state the theorem for one term"))
        }
        (FormulaKind::Name("list" | "List"), items) => match items {
            [item] if item.bare_name().and_then(sort_named) == Some(Sort::Int) => {
                Some(Bound::Lists)
            }
            _ => checker.refuse(error("it quantifies over lists, not of `ℤ`")),
        },
        (FormulaKind::Name("true" | "false"), []) if checker.lean.is_none() => {
            Some(Bound::Hypotheses)
        }
        (FormulaKind::Name(text), []) => {
            sort(checker, Name { text, span: annotation.span }).map(Bound::Numbers)
        }
        (FormulaKind::Symbol("→"), [from, _]) if is_type(from) => {
            checker.refuse(error("it quantifies over functions"))
        }
        _ => Some(Bound::Hypotheses),
    }
}

fn hint(numbers: &mut Expressions, tree: &tree::Hint) -> Option<Hint> {
    match tree {
        tree::Hint::Split(condition) => Some(Hint::Split(numbers.condition(condition))),
        tree::Hint::Use { lemma, arguments, span } => {
            let read = |given: &Vec<Formula>| given.iter().map(|a| numbers.expression(a)).collect();
            let arguments: Option<Vec<_>> = arguments.as_ref().map(read);
            let given = arguments.as_ref().map(Vec::len);
            Some(Hint::Use { theorem: cited(numbers.checker, *lemma, given, *span)?, arguments })
        }
        tree::Hint::Induct(name) => {
            let is_number = |&at: &usize| numbers.variables.types[at].dimensions() == 0;
            numbers.variables.get(name.text).filter(is_number).map(Hint::Induct).or_else(|| {
                let message = format!(
                    "`{}` is not a parameter of this theorem that is a number",
                    abridged(name.text)
                );
                let error = Diagnostic::error(name.span, message);
                numbers.checker.refuse(error.suggest(name.text, numbers.variables.in_scope()))
            })
        }
    }
}

/// The place of a lemma among the program's theorems.
fn cited(checker: &mut Checker, name: Name, given: Option<usize>, span: Span) -> Option<usize> {
    if checker.inherits_error(Namespace::Theorems, name.text) {
        return None;
    }
    let Some(&theorem) = checker.program.scope.theorems.get(name.text) else {
        checker.blames_unknown_name().then_some(())?;
        let message = format!("no theorem above is called `{}`", abridged(name.text));
        let known = checker.program.scope.theorems.keys().map(String::as_str);
        return checker.refuse(Diagnostic::error(name.span, message).suggest(name.text, known));
    };
    let is_list = |parameter: &Variable| parameter.holds.dimensions() > 0;
    let message = match (&checker.program.theorems[theorem].statement, given) {
        (Err(why), _) => format!("`{}` was skipped: {why}", name.text),
        (Ok(lemma), Some(_)) if lemma.variables[..lemma.parameters()].iter().any(is_list) => {
            format!("`{}` speaks of lists, so it is used with no arguments", name.text)
        }
        (Ok(lemma), Some(given)) if given != lemma.parameters() => {
            let wanted = counted(lemma.parameters(), "number");
            format!("`{}` takes {wanted}, and is given {given}", name.text)
        }
        _ => return Some(theorem),
    };
    checker.refuse(Diagnostic::error(span, message))
}
