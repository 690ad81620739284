//! Formulas as expressions and conditions. A part with an error has a stand-in, so that the rest is
//! still checked.

use super::checker::Checker;
use super::recursion::Recursion;
use super::term::single_term;
use super::variables::Variables;
use crate::algebra::{
    Condition, Expr, Fold, Int, ListRelation, Operator, Quantifier, Range, Relation,
};
use crate::limits::MAX_EXPONENT;
use crate::program::{Diagnostic, Sort};
use crate::source::Span;
use crate::syntax::parse::word_hint;
use crate::syntax::tree::{Formula, FormulaKind, Name};

/// The subtraction that stops at 0. No text has this symbol: the reading of Lean's types puts it in.
pub const MONUS: &str = "-ₙ";

/// What the names in an expression mean, and how it is read.
pub struct Expressions<'c, 'p, 'a> {
    pub checker: &'c mut Checker<'p>,
    pub variables: Variables<'a>,
    pub setting: Setting,
    /// The variables of type `ℕ`.
    pub naturals: Vec<usize>,
    pub recursion: Option<Recursion<'a>>,
    pub entry: Entry,
    /// Of the ranges around the formula at hand, the innermost last.
    indices: Vec<String>,
}

/// What `old` needs to know of the procedure whose clauses and hints are being read.
#[derive(Default)]
pub struct Entry {
    pub parameters: usize,
    /// As in `Contract::old`.
    pub copies: Vec<(usize, usize)>,
    /// Whether the formula at hand stands under `old`.
    pub is_read: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Claim,
    Statement,
    /// Of a contract, or a hint. In one that speaks of the entry, `old` changes nothing.
    Clause {
        holds_at_entry: bool,
    },
    /// Of a `function` or a `const`.
    Definition,
    /// Values are natural numbers: `-` stops at 0, and nothing is negated.
    Natural,
}

pub fn relation(symbol: &str) -> Option<Relation> {
    Some(match symbol {
        "=" => Relation::Eq,
        "≠" => Relation::Ne,
        "<" => Relation::Lt,
        "≤" => Relation::Le,
        ">" => Relation::Gt,
        "≥" => Relation::Ge,
        _ => return None,
    })
}

pub fn sort_named(name: &str) -> Option<Sort> {
    match name {
        "ℕ" | "Nat" | "nat" => Some(Sort::Nat),
        "ℤ" | "Int" | "int" => Some(Sort::Int),
        _ => None,
    }
}

pub fn sort(checker: &mut Checker, name: Name) -> Option<Sort> {
    let help = "in ASCII they are `Nat` and `Int`";
    sort_named(name.text)
        .or_else(|| checker.refuse(checker.expected("`ℕ` or `ℤ`", name.span).help(help)))
}

impl<'c, 'p, 'a> Expressions<'c, 'p, 'a> {
    pub fn new(checker: &'c mut Checker<'p>, setting: Setting) -> Self {
        let (variables, naturals, entry, indices) = Default::default();
        Expressions { checker, variables, setting, naturals, recursion: None, entry, indices }
    }

    /// Reports the `and` of `a < b and c < d`, which parses as an argument of `b`.
    pub fn has_foreign_operator(&mut self, formula: &Formula) -> bool {
        let functions = &self.checker.program.scope.functions;
        let hint = |part: &Formula| {
            let name =
                part.bare_name().filter(|name| matches!(*name, "and" | "or" | "mod" | "div"))?;
            word_hint(name)
                .filter(|_| self.variables.get(name).is_none() && !functions.contains_key(name))
        };
        let is_applied = |call: &Formula| matches!(call.kind, FormulaKind::Name(_));
        let call = formula
            .find(&|call| is_applied(call) && call.parts.iter().any(|part| hint(part).is_some()));
        let word =
            call.and_then(|call| call.parts.iter().find_map(|part| Some((part.span, hint(part)?))));
        let Some((span, help)) = word else { return false };
        self.checker.report(self.checker.expected("an operator", span).help(help));
        true
    }

    /// A whole expression.
    pub fn expression(&mut self, formula: &Formula) -> Expr {
        if self.has_foreign_operator(formula) { Expr::constant(0) } else { self.number(formula) }
    }

    /// A whole condition.
    pub fn condition(&mut self, formula: &Formula) -> Condition {
        if self.has_foreign_operator(formula) { any_condition() } else { self.test(formula) }
    }

    pub(super) fn test(&mut self, formula: &Formula) -> Condition {
        self.try_test(formula).unwrap_or_else(any_condition)
    }

    /// Whether it is `true` or `false`, or relates lists, or starts with `∀` or `∃`.
    pub(super) fn is_beyond_arithmetic(&self, formula: &Formula) -> bool {
        match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Name("true" | "false"), []) | (FormulaKind::Bounded("∀" | "∃", _), _) => {
                true
            }
            (FormulaKind::Symbol("=" | "≠"), sides) => {
                sides.iter().any(|it| self.dimensions(it) > 0)
            }
            _ => self.is_word(formula, "permutation"),
        }
    }

    fn try_test(&mut self, formula: &Formula) -> Option<Condition> {
        let span = formula.span;
        let mut part = |index| Box::new(self.test(&formula.parts[index]));
        Some(match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Symbol("¬"), _) => Condition::Not(part(0)),
            (FormulaKind::Symbol("∧"), _) => Condition::And(part(0), part(1)),
            (FormulaKind::Symbol("∨"), _) => Condition::Or(part(0), part(1)),
            (FormulaKind::Symbol("→"), _) => Condition::Implies(part(0), part(1)),
            (FormulaKind::Symbol(symbol @ ("=" | "≠")), [a, b])
                if self.dimensions(a) > 0 && self.dimensions(b) > 0 =>
            {
                let equal = self.lists(ListRelation::Equal, [a, b], span)?;
                if *symbol == "=" { equal } else { Condition::Not(Box::new(equal)) }
            }
            (FormulaKind::Symbol(symbol), [a, b]) if let Some(relation) = relation(symbol) => {
                self.number(a).compare(relation, self.number(b))
            }
            (FormulaKind::Bounded(symbol @ ("∀" | "∃"), index), _) => {
                let quantifier =
                    if *symbol == "∀" { Quantifier::All } else { Quantifier::Exists };
                let (range, body) = self.over_range(*index, formula, Self::test)?;
                Condition::Quantified(quantifier, range, body)
            }
            (FormulaKind::Name(word @ ("true" | "false")), [])
                if self.is_word(formula, word) && self.variables.get(word).is_none() =>
            {
                self.beyond_primrec(&format!("`{word}`"), span)?;
                Condition::Const(*word == "true")
            }
            (_, [a, b]) if self.is_word(formula, "permutation") => {
                self.lists(ListRelation::Permutation, [a, b], span)?
            }
            (FormulaKind::Exists(_), _) => {
                let error = Diagnostic::error(span, "this `∃` has no range");
                return self.checker.refuse(error.help("write `∃ i in a..b, c`"));
            }
            _ => {
                let error = Diagnostic::error(span, "expected a condition");
                return self.checker.refuse(error.help("compare two numbers, as in `x > 0`"));
            }
        })
    }

    pub fn number(&mut self, formula: &Formula) -> Expr {
        self.try_number(formula).unwrap_or(Expr::constant(0))
    }

    fn try_number(&mut self, formula: &Formula) -> Option<Expr> {
        let refuse = |message: &str| Diagnostic::error(formula.span, message);
        let natural = self.setting == Setting::Natural;
        Some(match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Number(value), _) => Expr::Const(value.clone()),
            (FormulaKind::Arity(term), _) => {
                Expr::constant(single_term(self.checker, term)?.arity())
            }
            (FormulaKind::Typed(sort), [inner]) => self.ascribed(inner, *sort, formula.span)?,
            (FormulaKind::If | FormulaKind::Name("ite"), [condition, then, otherwise]) => {
                Expr::choose(self.test(condition), self.number(then), self.number(otherwise))
            }
            (FormulaKind::Name(name) | FormulaKind::Field(name), _) => self.call(name, formula)?,
            (FormulaKind::Symbol("↑"), [inner]) => self.coerced(inner, formula.span),
            (FormulaKind::Symbol("√"), [inner]) => Operator::Sqrt.of([self.number(inner)]),
            (FormulaKind::Symbol("-"), [_]) if natural => {
                let message = "values here are natural numbers, so none can be negated";
                return self.checker.refuse(refuse(message));
            }
            (FormulaKind::Symbol("-"), [inner]) => match self.number(inner) {
                Expr::Const(value) => Expr::Const(-value),
                inner => Expr::Neg(Box::new(inner)),
            },
            (FormulaKind::Symbol("^"), [base, exponent]) => self.power(base, exponent)?,
            (FormulaKind::Symbol(symbol), [a, b]) if let Some(operator) = bitwise(symbol) => {
                self.beyond_primrec(&format!("`{symbol}`"), formula.span)?;
                operator.of([self.number(a), self.number(b)])
            }
            (FormulaKind::Index, _) => {
                let place = self.place(formula)?;
                self.read(place, formula.span)?
            }
            (FormulaKind::Bounded(symbol @ ("∑" | "∏"), index), _) => {
                let (range, body) = self.over_range(*index, formula, Self::number)?;
                Expr::Fold(if *symbol == "∑" { Fold::Sum } else { Fold::Product }, range, body)
            }
            (
                FormulaKind::Symbol(symbol @ ("+" | "-" | MONUS | "*" | "/" | "%")),
                [left, right],
            ) => {
                let (left, right) = (self.number(left), self.number(right));
                match *symbol {
                    "+" => left + right,
                    "-" if !natural => left - right,
                    "-" | MONUS => Operator::Monus.of([left, right]),
                    "*" => left * right,
                    "/" => Operator::Div.of([left, right]),
                    _ => Operator::Mod.of([left, right]),
                }
            }
            (
                FormulaKind::List
                | FormulaKind::Cons
                | FormulaKind::Run(_)
                | FormulaKind::Symbol("++"),
                _,
            ) => {
                return self.checker.refuse(refuse("expected a number, found a list"));
            }
            _ => {
                let help =
                    "write `a < b ∧ b < c` for a chain, and `if c then 1 else 0` for a number";
                return self
                    .checker
                    .refuse(refuse("expected a number, found a condition").help(help));
            }
        })
    }

    /// How many ranges lie inside that of an index, if the name is one.
    pub(super) fn index_named(&self, name: &str) -> Option<usize> {
        self.indices.iter().rev().position(|index| index == name)
    }

    /// `i in a..b, body`
    fn over_range<T>(
        &mut self,
        index: Name,
        formula: &Formula,
        read: fn(&mut Self, &Formula) -> T,
    ) -> Option<(Box<Range>, Box<T>)> {
        self.beyond_primrec("a range", formula.span)?;
        let [from, to] = [0, 1].map(|at| self.number(&formula.parts[at]));
        self.indices.push(index.text.to_string());
        let body = read(self, &formula.parts[2]);
        Some((Box::new(Range { name: self.indices.pop()?, from, to }), Box::new(body)))
    }

    fn power(&mut self, base: &Formula, written: &Formula) -> Option<Expr> {
        let (base, exponent) = (self.number(base), self.try_number(written)?);
        let is_literal = matches!(written.kind, FormulaKind::Number(_) | FormulaKind::Name(_));
        match exponent {
            Expr::Const(value) if is_literal && value >= Int::ZERO => {
                let message = format!("this is past the exponent limit of {MAX_EXPONENT}");
                match u32::try_from(value).ok().filter(|&value| value <= MAX_EXPONENT) {
                    Some(exponent) => Some(Expr::Pow(Box::new(base), exponent)),
                    None => self.checker.refuse(Diagnostic::limit(written.span, message)),
                }
            }
            _ if self.checker.lean.is_some() || self.setting == Setting::Natural => {
                let message = "an exponent must be a literal natural number";
                self.checker.refuse(Diagnostic::error(written.span, message).help(FUNCTION))
            }
            exponent => Some(Operator::Power.of([base, exponent])),
        }
    }

    /// Refuses what `encode` has no term for, if this is the equation of a `primrec`.
    pub(super) fn beyond_primrec(&mut self, what: &str, span: Span) -> Option<()> {
        if self.setting != Setting::Natural {
            return Some(());
        }
        let error = Diagnostic::error(span, format!("a `primrec` function cannot use {what}"));
        self.checker.refuse(error.help(FUNCTION))
    }
}

const FUNCTION: &str = "a `function` is over `ℤ`, and may use every expression";

fn bitwise(symbol: &str) -> Option<Operator> {
    Some(match symbol {
        "<<" => Operator::ShiftLeft,
        ">>" => Operator::ShiftRight,
        "&" => Operator::BitAnd,
        "⊕" => Operator::BitXor,
        "|||" => Operator::BitOr,
        _ => return None,
    })
}

fn any_condition() -> Condition {
    Expr::constant(0).compare(Relation::Eq, Expr::constant(0))
}
