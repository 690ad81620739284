//! Expressions as a person reads them, in statements and in functions.
//!
//! Each must be what `Checker/Language` or `Logic/Language` of the theories computes from the
//! same thing as data. `variables` has the identifier of each, and then those of the ranges around.

use super::definitions::Definitions;
use super::dialect::{Name, Ranging, Word};
use super::phrase::{Phrase, level};
use crate::algebra::{Expr, ListExpr, Operator, Place, Range, Relation};

impl Definitions<'_> {
    pub fn expr(&mut self, expr: &Expr, variables: &[String]) -> Phrase {
        let dialect = self.dialect;
        let mut inner = |expr: &Expr| self.expr(expr, variables);
        match expr {
            Expr::Const(value) => dialect.decimal(value),
            Expr::Var(index) => Phrase::atom(variables[*index].as_str()),
            Expr::Neg(a) => Phrase::new(
                level::SUM,
                dialect.signs().minus.to_owned() + &inner(a).below(level::POWER),
            ),
            Expr::Add(a, b) => inner(a).left(level::SUM, "+", &inner(b)),
            Expr::Sub(a, b) => inner(a).left(level::SUM, "-", &inner(b)),
            Expr::Mul(a, b) => inner(a).left(level::PRODUCT, "*", &inner(b)),
            Expr::Pow(base, exponent) => {
                inner(base).right(level::POWER, "^", &Phrase::atom(exponent.to_string()))
            }
            Expr::Apply(operator @ (Operator::Min | Operator::Max), both) => {
                let both = self.alike([&both[0], &both[1]], variables);
                self.operator(operator, both.into(), variables)
            }
            Expr::Apply(operator, arguments) => {
                let arguments = arguments.iter().map(inner).collect();
                self.operator(operator, arguments, variables)
            }
            Expr::If(test, a, b) => {
                let [a, b] = self.alike([a, b], variables);
                let test = dialect.test(self, test, variables);
                Phrase::new(level::BINDER, format!("if {test} then {a} else {b}"))
            }
            Expr::Bound(outwards) => {
                Phrase::atom(variables[variables.len() - 1 - outwards].as_str())
            }
            Expr::Promised(_, a) => inner(a),
            Expr::Cell(Place { variable, indices }) => {
                let (last, outer) = indices.split_last().expect("a cell has an index");
                let parts = [self.row(*variable, outer, variables), self.expr(last, variables)];
                Phrase::apply(&self.word(Word::Cell, variables), parts)
            }
            Expr::Length(Place { variable, indices }) => {
                let row = self.row(*variable, indices, variables);
                Phrase::apply(&self.word(Word::Len, variables), [row])
            }
            Expr::Fold(fold, range, body) => {
                let ranging = self.ranging(range, variables, |it, inner| it.expr(body, inner));
                dialect.fold(*fold, ranging, &mut self.applying(variables))
            }
        }
    }

    /// As a list.
    pub fn exprs(&mut self, exprs: &[Expr], variables: &[String]) -> Phrase {
        self.dialect.list(exprs.iter().map(|it| self.expr(it, variables)).collect())
    }

    /// Two that have one type, which nothing around them tells.
    pub fn alike(&mut self, both: [&Expr; 2], variables: &[String]) -> [Phrase; 2] {
        let [a, b] = both.map(|it| self.expr(it, variables));
        [if both.into_iter().all(has_only_numerals) { self.dialect.in_integers(a) } else { a }, b]
    }

    pub fn comparison(
        &mut self,
        a: &Expr,
        relation: Relation,
        b: &Expr,
        variables: &[String],
    ) -> Phrase {
        let [a, b] = self.alike([a, b], variables);
        a.left(level::COMPARISON, self.dialect.signs().logic.relation(relation), &b)
    }

    pub fn word(&self, word: Word, variables: &[String]) -> String {
        self.visible(self.dialect.name(word), variables)
    }

    /// In full if a name of the user's hides it.
    pub fn visible(&self, name: Name, variables: &[String]) -> String {
        let start = name.1.split_once('.').map_or(name.1, |(start, _)| start);
        let is_hidden = self.own.contains(start) || variables.iter().any(|it| it == start);
        if is_hidden { name.in_full() } else { name.1.to_string() }
    }

    pub fn applying(&self, variables: &[String]) -> impl FnMut(Name, Vec<Phrase>) -> Phrase {
        move |name, arguments| Phrase::apply(&self.visible(name, variables), arguments)
    }

    fn row(&mut self, variable: usize, indices: &[Expr], variables: &[String]) -> Phrase {
        indices.iter().fold(Phrase::atom(variables[variable].as_str()), |outer, index| {
            let index = self.expr(index, variables);
            Phrase::apply(&self.word(Word::Row, variables), [outer, index])
        })
    }

    /// As a value, or as a variable that the assistant takes for one.
    pub fn list(&mut self, list: &ListExpr, variables: &[String]) -> Phrase {
        match list {
            ListExpr::Of(place) => self.row(place.variable, &place.indices, variables),
            ListExpr::Numbers(cells) => {
                let cells = self.exprs(cells, variables);
                Phrase::apply(&self.word(Word::Numbers, variables), [cells])
            }
            ListExpr::Rows(rows) if let Some(rows) = written_out(rows) => {
                let rows =
                    self.dialect.list(rows.iter().map(|it| self.exprs(it, variables)).collect());
                Phrase::apply(&self.word(Word::Table, variables), [rows])
            }
            ListExpr::Rows(rows) => {
                let rows =
                    self.dialect.list(rows.iter().map(|it| self.value(it, variables)).collect());
                Phrase::apply(&self.word(Word::Items, variables), [rows])
            }
        }
    }

    /// As a value, where nothing around it tells that one is due.
    pub fn value(&mut self, list: &ListExpr, variables: &[String]) -> Phrase {
        let list = self.list(list, variables);
        Phrase::atom(format!("({list} : {})", self.word(Word::Value, variables)))
    }

    /// `body` is given the variables with the index after them.
    pub fn ranging(
        &mut self,
        range: &Range,
        variables: &[String],
        body: impl FnOnce(&mut Self, &[String]) -> Phrase,
    ) -> Ranging {
        let [from, to] = [&range.from, &range.to].map(|end| self.expr(end, variables));
        let mut inner = variables.to_vec();
        inner.extend(self.locals(variables.iter().chain([&range.name]).map(String::as_str)).pop());
        Ranging { from, to, body: body(self, &inner), index: inner.swap_remove(variables.len()) }
    }

    pub fn operator(
        &mut self,
        operator: &Operator,
        arguments: Vec<Phrase>,
        variables: &[String],
    ) -> Phrase {
        match operator {
            Operator::Call(function) => Phrase::apply(&self.function(function), arguments),
            _ => self.dialect.operator(operator, arguments, &mut self.applying(variables)),
        }
    }
}

/// Whether it is numerals between signs that any type of numbers has.
fn has_only_numerals(expr: &Expr) -> bool {
    use Operator::{BitAnd, BitOr, BitXor, Div, Mod};
    match expr {
        Expr::Const(_) => true,
        Expr::Neg(a) | Expr::Pow(a, _) | Expr::Promised(_, a) => has_only_numerals(a),
        Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) => {
            has_only_numerals(b) && has_only_numerals(a)
        }
        Expr::Apply(Div | Mod | BitAnd | BitOr | BitXor, both) => {
            both.iter().all(has_only_numerals)
        }
        _ => false,
    }
}

fn written_out(rows: &[ListExpr]) -> Option<Vec<&[Expr]>> {
    rows.iter()
        .map(|row| if let ListExpr::Numbers(cells) = row { Some(&cells[..]) } else { None })
        .collect()
}
