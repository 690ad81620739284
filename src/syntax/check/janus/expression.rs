//! Janus's expressions. Numbers and conditions do not mix, and `/` and `%` round down.

use super::lowering::{Lowered, Lowering};
use crate::algebra::{Condition, Expr, Int, Operator, Place, Relation};
use crate::limits::MAX_EXPONENT;
use crate::program::{Diagnostic, Shape, counted};
use crate::syntax::tree::{Formula, FormulaKind, Name};

impl Lowering<'_, '_> {
    pub fn number(&self, formula: &Formula) -> Lowered<Expr> {
        Ok(match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Number(value), _) => Expr::Const(value.clone()),
            (FormulaKind::Name("size"), [list]) => match self.place(list)? {
                place if self.variables.types[place.variable].dimensions() > 0 => {
                    Expr::Length(place)
                }
                _ => return Err(self.expected("an array or a stack", list.span)),
            },
            (FormulaKind::Name("top"), [stack]) => {
                let stack = Place::whole(self.stack(name_of(stack))?);
                let indices = vec![Expr::Length(stack.clone()) - Expr::constant(1)];
                Expr::Cell(Place { indices, ..stack })
            }
            _ if is_place(formula) => match self.place(formula)? {
                place
                    if self.variables.types[place.variable].dimensions() == place.indices.len() =>
                {
                    place.read()
                }
                _ => return Err(self.expected("a number", formula.span)),
            },
            (FormulaKind::Symbol("~"), [inner]) => Expr::constant(-1) - self.number(inner)?,
            (FormulaKind::Symbol(symbol), [a, b])
                if relation(symbol).is_none() && !matches!(*symbol, "&&" | "||") =>
            {
                self.arithmetic(symbol, self.number(a)?, self.number(b)?)
            }
            (FormulaKind::List | FormulaKind::Name("nil"), _) => {
                return Err(self.expected("a number", formula.span));
            }
            _ => {
                let help =
                    "a condition is not a number, and comparisons bind more tightly than `& | ^`";
                return Err(self.expected("a number", formula.span).help(help));
            }
        })
    }

    fn arithmetic(&self, symbol: &str, a: Expr, b: Expr) -> Expr {
        let literal = if let Expr::Const(value) = &b { Some(value.clone()) } else { None };
        let is_natural =
            matches!(b, Expr::Length(_)) || literal.as_ref().is_some_and(|it| *it >= Int::ZERO);
        let exponent = literal.as_ref().and_then(|it| u32::try_from(it).ok());
        let rounding = self.around.rounding;
        let (operator, promised) = match symbol {
            "+" => return a + b,
            "-" => return a - b,
            "*" => return a * b,
            "**" if let Some(exponent @ ..=MAX_EXPONENT) = exponent => {
                return Expr::Pow(Box::new(a), exponent);
            }
            "/" if is_natural => (Operator::Div, Some(Relation::Ne)),
            "%" if is_natural => (Operator::Mod, Some(Relation::Ne)),
            "/" => (Operator::Call(rounding.quotient.clone()), Some(Relation::Ne)),
            "%" => (Operator::Call(rounding.remainder.clone()), Some(Relation::Ne)),
            "**" => (Operator::Power, Some(Relation::Ge)),
            "<<" => (Operator::ShiftLeft, Some(Relation::Ge)),
            ">>" => (Operator::ShiftRight, Some(Relation::Ge)),
            "&" => (Operator::BitAnd, None),
            "|" => (Operator::BitOr, None),
            _ => (Operator::BitXor, None),
        };
        let is_kept =
            |relation: &Relation| literal.as_ref().is_some_and(|it| relation.holds(it, &Int::ZERO));
        match promised.filter(|relation| !is_kept(relation)) {
            Some(relation) => operator.of([a, Expr::Promised(relation, Box::new(b))]),
            None => operator.of([a, b]),
        }
    }

    pub fn condition(&self, formula: &Formula) -> Lowered<Condition> {
        let part = |at: usize| self.condition(&formula.parts[at]).map(Box::new);
        Ok(match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Name(word @ ("true" | "false")), _) => Condition::Const(*word == "true"),
            (FormulaKind::Name("empty"), [stack]) => {
                let length = Expr::Length(Place::whole(self.stack(name_of(stack))?));
                length.compare(Relation::Eq, Expr::constant(0))
            }
            (FormulaKind::Symbol("!"), _) => Condition::Not(part(0)?),
            (FormulaKind::Symbol("&&"), _) => Condition::And(part(0)?, part(1)?),
            (FormulaKind::Symbol("||"), _) => Condition::Or(part(0)?, part(1)?),
            (FormulaKind::Symbol(symbol), [a, b]) if let Some(relation) = relation(symbol) => {
                self.number(a)?.compare(relation, self.number(b)?)
            }
            _ => {
                self.number(formula)?;
                let help = "a number is not a condition; compare it, as in `x != 0`";
                return Err(self.expected("a condition", formula.span).help(help));
            }
        })
    }

    /// A whole variable, or a cell of an array. The formula must [be one](is_place).
    pub fn place(&self, formula: &Formula) -> Lowered<Place> {
        let (mut base, mut indices) = (formula, Vec::new());
        while let (FormulaKind::Index, [list, index]) = (&base.kind, &base.parts[..]) {
            indices.push(self.number(index)?);
            base = list;
        }
        indices.reverse();
        let (name, given) = (name_of(base), indices.len());
        let variable = self.variable(name)?;
        let message = match &self.variables.types[variable].shape {
            _ if given == 0 => return Ok(Place::whole(variable)),
            Shape::Array(lengths) if given == lengths.len() => {
                return Ok(Place { variable, indices });
            }
            Shape::Array(lengths) if given < lengths.len() => {
                "a row of a matrix, as a value or an argument, is not supported".to_string()
            }
            Shape::Array(lengths) => {
                format!(
                    "`{}` has {}, and is given {given} indices",
                    name.text,
                    counted(lengths.len(), "dimension")
                )
            }
            _ => return Err(self.expected("an array", name.span)),
        };
        Err(Diagnostic::error(formula.span, message))
    }

    pub fn stack(&self, name: Name) -> Lowered<usize> {
        let variable = self.variable(name)?;
        let is_stack = self.variables.types[variable].shape == Shape::Stack;
        if is_stack { Ok(variable) } else { Err(self.expected("a stack", name.span)) }
    }
}

pub fn is_place(formula: &Formula) -> bool {
    let is_variable = |name| !matches!(name, "true" | "false" | "nil");
    matches!(formula.kind, FormulaKind::Index) || formula.bare_name().is_some_and(is_variable)
}

fn name_of<'a>(variable: &Formula<'a>) -> Name<'a> {
    Name { text: variable.bare_name().expect("the grammar has a name here"), span: variable.span }
}

fn relation(symbol: &str) -> Option<Relation> {
    let symbol = match symbol {
        "!=" => "≠",
        "<=" => "≤",
        ">=" => "≥",
        _ => symbol,
    };
    crate::syntax::check::expression::relation(symbol)
}
