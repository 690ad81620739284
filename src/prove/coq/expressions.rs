//! Expressions as a person reads them, in statements and in functions.
//!
//! Each must be what `theories/Checker/Language.v` or `theories/Logic/Language.v` computes from the
//! same thing as data. `variables` has the identifier of each, and then those of the ranges around.

use super::definitions::Definitions;
use super::phrase::{Phrase, level};
use crate::algebra::{
    Condition, Expr, Fold, ListExpr, ListRelation, Operator, Place, Quantifier, Range, Relation,
};

impl Definitions<'_> {
    pub fn expr(&mut self, expr: &Expr, variables: &[String]) -> Phrase {
        let mut inner = |expr: &Expr| self.expr(expr, variables);
        match expr {
            Expr::Const(value) => Phrase::decimal(value),
            Expr::Var(index) => Phrase::atom(variables[*index].as_str()),
            Expr::Neg(a) => Phrase::new(level::SUM, format!("- {}", inner(a).below(level::POWER))),
            Expr::Add(a, b) => inner(a).left(level::SUM, "+", &inner(b)),
            Expr::Sub(a, b) => inner(a).left(level::SUM, "-", &inner(b)),
            Expr::Mul(a, b) => inner(a).left(level::PRODUCT, "*", &inner(b)),
            Expr::Pow(base, exponent) => {
                inner(base).right(level::POWER, "^", &Phrase::atom(exponent.to_string()))
            }
            Expr::Apply(operator, arguments) => {
                let arguments = arguments.iter().map(inner).collect();
                self.operator(operator, arguments)
            }
            Expr::If(test, a, b) => {
                let (a, b, test) = (inner(a), inner(b), self.condition(test, variables));
                Phrase::new(level::BINDER, format!("if {test} then {a} else {b}"))
            }
            Expr::Bound(outwards) => {
                Phrase::atom(variables[variables.len() - 1 - outwards].as_str())
            }
            Expr::Promised(_, a) => inner(a),
            Expr::Cell(Place { variable, indices }) => {
                let (last, outer) = indices.split_last().expect("a cell has an index");
                let parts = [self.row(*variable, outer, variables), self.expr(last, variables)];
                Phrase::apply(&self.word("cell", variables), parts)
            }
            Expr::Length(Place { variable, indices }) => {
                let row = self.row(*variable, indices, variables);
                Phrase::apply(&self.word("len", variables), [row])
            }
            Expr::Fold(fold, range, body) => {
                let head = if *fold == Fold::Sum { "sum" } else { "product" };
                self.ranging(head, range, variables, |it, inner| it.expr(body, inner))
            }
        }
    }

    /// A word of `theories/Programs/Claims.v`, in full if a name of the user's hides it.
    pub fn word(&self, word: &str, variables: &[String]) -> String {
        let is_hidden = self.own.contains(word) || variables.iter().any(|name| name == word);
        if is_hidden { format!("Claims.{word}") } else { word.to_string() }
    }

    fn row(&mut self, variable: usize, indices: &[Expr], variables: &[String]) -> Phrase {
        indices.iter().fold(Phrase::atom(variables[variable].as_str()), |outer, index| {
            let index = self.expr(index, variables);
            Phrase::apply(&self.word("row", variables), [outer, index])
        })
    }

    /// As a value, or as a variable that Coq takes for one.
    pub fn list(&mut self, list: &ListExpr, variables: &[String]) -> Phrase {
        match list {
            ListExpr::Of(place) => self.row(place.variable, &place.indices, variables),
            ListExpr::Numbers(cells) => {
                let cells = Phrase::list(cells.iter().map(|cell| self.expr(cell, variables)));
                Phrase::apply(&self.word("numbers", variables), [cells])
            }
            ListExpr::Rows(rows) if let Some(rows) = written_out(rows) => {
                let row =
                    |cells: &[Expr]| Phrase::list(cells.iter().map(|it| self.expr(it, variables)));
                let rows = Phrase::list(rows.into_iter().map(row));
                Phrase::apply(&self.word("table", variables), [rows])
            }
            ListExpr::Rows(rows) => {
                let row =
                    |row| Phrase::atom(format!("({} : Values.value)", self.list(row, variables)));
                Phrase::apply("Values.Items", [Phrase::list(rows.iter().map(row))])
            }
        }
    }

    /// The ends of a range, and the variables with its index after them.
    pub fn range(&mut self, range: &Range, variables: &[String]) -> ([Phrase; 2], Vec<String>) {
        let ends = [&range.from, &range.to].map(|end| self.expr(end, variables));
        let mut inner = variables.to_vec();
        inner.extend(self.locals(variables.iter().chain([&range.name]).map(String::as_str)).pop());
        (ends, inner)
    }

    fn ranging(
        &mut self,
        head: &str,
        range: &Range,
        variables: &[String],
        body: impl FnOnce(&mut Self, &[String]) -> Phrase,
    ) -> Phrase {
        let ([from, to], inner) = self.range(range, variables);
        let body = format!("fun {} => {}", inner[variables.len()], body(self, &inner));
        Phrase::apply(&self.word(head, variables), [from, to, Phrase::new(level::BINDER, body)])
    }

    pub fn operator(&mut self, operator: &Operator, arguments: Vec<Phrase>) -> Phrase {
        let (head, part) = self.operator_name(operator);
        let call = Phrase::apply(&head, arguments);
        part.map_or(call.clone(), |part| Phrase::apply(part, [call]))
    }

    /// Coq's function, and if that gives a pair, the part of it that is meant.
    pub fn operator_name(&mut self, operator: &Operator) -> (String, Option<&'static str>) {
        let head = match operator {
            Operator::Div => "ediv",
            Operator::Mod => "emod",
            Operator::Sqrt => "Z.sqrt",
            Operator::Abs => "Z.abs",
            Operator::Min => "Z.min",
            Operator::Max => "Z.max",
            Operator::Monus => "monus",
            Operator::Mkpair => "Pair.mkpair",
            Operator::First | Operator::Second => {
                let part = if *operator == Operator::First { "fst" } else { "snd" };
                return ("Pair.unpair".to_string(), Some(part));
            }
            Operator::Call(function) => &self.function(function),
            Operator::Power => "Claims.power",
            Operator::ShiftLeft => "Claims.shift_left",
            Operator::ShiftRight => "Claims.shift_right",
            Operator::BitAnd => "Z.land",
            Operator::BitXor => "Z.lxor",
            Operator::BitOr => "Z.lor",
        };
        (head.to_string(), None)
    }

    fn condition(&mut self, test: &Condition, variables: &[String]) -> Phrase {
        let mut inner = |test: &Condition| self.condition(test, variables);
        match test {
            Condition::Not(a) => Phrase::apply("negb", [inner(a)]),
            Condition::And(a, b) => inner(a).left(level::PRODUCT, "&&", &inner(b)),
            Condition::Or(a, b) => inner(a).left(level::SUM, "||", &inner(b)),
            Condition::Implies(a, b) => Phrase::apply("implb", [inner(a), inner(b)]),
            Condition::Compare(a, relation, b) => {
                let (a, b) = (self.expr(a, variables), self.expr(b, variables));
                match relation {
                    Relation::Ne => Phrase::apply("negb", [a.left(level::COMPARISON, "=?", &b)]),
                    _ => a.left(level::COMPARISON, &format!("{}?", symbol(*relation)), &b),
                }
            }
            Condition::Const(truth) => Phrase::atom(format!("Datatypes.{truth}")),
            Condition::Quantified(quantifier, range, body) => {
                let head = if *quantifier == Quantifier::All { "all_in" } else { "any_in" };
                self.ranging(head, range, variables, |it, inner| it.condition(body, inner))
            }
            Condition::Lists(relation, a, b) => {
                let head =
                    if *relation == ListRelation::Equal { "is_same" } else { "is_permutation" };
                let lists = [a, b].map(|list| self.list(list, variables));
                Phrase::apply(&self.word(head, variables), lists)
            }
        }
    }
}

fn written_out(rows: &[ListExpr]) -> Option<Vec<&[Expr]>> {
    rows.iter()
        .map(|row| if let ListExpr::Numbers(cells) = row { Some(&cells[..]) } else { None })
        .collect()
}

pub fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "=",
        Relation::Ne => "<>",
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Gt => ">",
        Relation::Ge => ">=",
    }
}
