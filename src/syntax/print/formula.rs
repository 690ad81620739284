//! Expressions and conditions. `names` are those of the variables, by number.

use std::cell::RefCell;

use super::Style;
use crate::algebra::{
    Condition, Expr, Fold, Int, ListExpr, ListRelation, Operator, Place, Quantifier, Range,
    Relation,
};
use crate::syntax::parse::power;

pub const ATOM: u8 = u8::MAX;

pub fn expression(expr: &Expr, names: &[impl AsRef<str>], style: Style) -> String {
    Printer::new(names, style).expression(expr).text
}

pub fn condition(condition: &Condition, names: &[impl AsRef<str>], style: Style) -> String {
    Printer::new(names, style).condition(condition).text
}

/// Text, and how tightly its outermost operator binds.
pub struct Printed {
    pub text: String,
    power: u8,
}

impl Printed {
    pub fn new(power: u8, text: String) -> Printed {
        Printed { text, power }
    }

    pub fn at_least(self, power: u8) -> String {
        if self.power < power { format!("({})", self.text) } else { self.text }
    }

    fn left_infix(self, symbol: &str, power: u8, right: Printed) -> Printed {
        let text = format!("{} {symbol} {}", self.at_least(power), right.at_least(power + 1));
        Printed::new(power, text)
    }

    fn right_infix(self, symbol: &str, power: u8, right: Printed) -> Printed {
        let text = format!("{} {symbol} {}", self.at_least(power + 1), right.at_least(power));
        Printed::new(power, text)
    }
}

pub struct Printer<'a> {
    pub names: Vec<&'a str>,
    pub style: Style,
    /// Of the ranges around the part at hand, the innermost last.
    indices: RefCell<Vec<String>>,
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a [impl AsRef<str>], style: Style) -> Printer<'a> {
        Printer {
            names: names.iter().map(AsRef::as_ref).collect(),
            style,
            indices: RefCell::default(),
        }
    }

    pub fn expression(&self, expr: &Expr) -> Printed {
        let infix =
            |a, symbol, power, b| self.expression(a).left_infix(symbol, power, self.expression(b));
        match expr {
            Expr::Const(value) if *value < Int::ZERO => {
                Printed::new(power::NEGATION, value.to_string())
            }
            Expr::Const(value) => Printed::new(ATOM, value.to_string()),
            Expr::Var(index) => Printed::new(ATOM, self.names[*index].to_string()),
            Expr::Neg(a) => {
                let operand = self.expression(a).at_least(power::NEGATION + 1);
                Printed::new(power::NEGATION, format!("-{operand}"))
            }
            Expr::Add(a, b) => infix(a, "+", power::SUM, b),
            Expr::Sub(a, b) => infix(a, "-", power::SUM, b),
            Expr::Mul(a, b) => infix(a, "*", power::PRODUCT, b),
            Expr::Pow(base, exponent) => {
                let base = self.expression(base).at_least(ATOM);
                Printed::new(power::EXPONENT, format!("{base} ^ {exponent}"))
            }
            Expr::Apply(Operator::Div, parts) => infix(&parts[0], "/", power::PRODUCT, &parts[1]),
            Expr::Apply(Operator::Mod, parts) => infix(&parts[0], "%", power::PRODUCT, &parts[1]),
            Expr::Apply(Operator::Power, parts) => {
                let [base, exponent] = [0, 1].map(|at| self.expression(&parts[at]));
                let text =
                    format!("{} ^ {}", base.at_least(ATOM), exponent.at_least(power::EXPONENT));
                Printed::new(power::EXPONENT, text)
            }
            Expr::Apply(Operator::ShiftLeft, parts) => {
                infix(&parts[0], "<<", power::SHIFT, &parts[1])
            }
            Expr::Apply(Operator::ShiftRight, parts) => {
                infix(&parts[0], ">>", power::SHIFT, &parts[1])
            }
            Expr::Apply(Operator::BitAnd, parts) => {
                infix(&parts[0], "&", power::BIT_AND, &parts[1])
            }
            Expr::Apply(Operator::BitOr, parts) => {
                infix(&parts[0], "|||", power::BIT_OR, &parts[1])
            }
            Expr::Apply(Operator::BitXor, parts) => {
                let symbol = self.style.pick("⊕", "xor");
                self.before(symbol, &parts[0]).left_infix(
                    symbol,
                    power::BIT_XOR,
                    self.expression(&parts[1]),
                )
            }
            Expr::Apply(operator, arguments) => self.application(operator, arguments),
            Expr::If(condition, then, otherwise) => {
                let (condition, then) =
                    (self.condition(condition).text, self.expression(then).text);
                let otherwise = self.expression(otherwise).text;
                Printed::new(0, format!("if {condition} then {then} else {otherwise}"))
            }
            Expr::Cell(place) if is_top(place) => {
                Printed::new(power::APPLICATION, format!("top {}", self.names[place.variable]))
            }
            Expr::Cell(place) => Printed::new(ATOM, self.place(place)),
            Expr::Length(list) => {
                Printed::new(power::APPLICATION, format!("len {}", self.place(list)))
            }
            Expr::Bound(outwards) => {
                let indices = self.indices.borrow();
                Printed::new(ATOM, indices[indices.len() - 1 - outwards].clone())
            }
            Expr::Fold(fold, range, body) => {
                let (paper, ascii) =
                    if *fold == Fold::Sum { ("∑", "sum") } else { ("∏", "prod") };
                let (mut read, text) = (Vec::new(), || self.expression(body).at_least(power::SUM));
                body.walk(&mut |part| read.extend(part.variable()));
                Printed::new(
                    power::CONS,
                    self.bounded(self.style.pick(paper, ascii), range, text, &read),
                )
            }
            Expr::Promised(_, operand) => self.expression(operand),
        }
    }

    fn application(&self, operator: &Operator, arguments: &[Expr]) -> Printed {
        let applied = |head: &str, arguments: &[Expr]| {
            let arguments =
                arguments.iter().map(|argument| self.expression(argument).at_least(ATOM));
            let text = format!("{head}{}", arguments.collect::<Vec<_>>().join(" "));
            Printed::new(power::APPLICATION, text)
        };
        let part =
            |field| Printed::new(ATOM, format!("({}).{field}", applied("unpair ", arguments).text));
        match operator {
            Operator::Sqrt => applied(self.style.pick("√", "sqrt "), arguments),
            Operator::Abs => applied("abs ", arguments),
            Operator::Min => applied("min ", arguments),
            Operator::Max => applied("max ", arguments),
            Operator::Mkpair => applied("mkpair ", arguments),
            Operator::Monus => {
                applied("max ", &[arguments[0].clone() - arguments[1].clone(), Expr::constant(0)])
            }
            Operator::First => part(1),
            Operator::Second => part(2),
            Operator::Call(function) => Printed::new(
                power::APPLICATION,
                format!("{}({})", function.name, self.items(arguments)),
            ),
            _ => unreachable!("the others are printed between their operands"),
        }
    }

    pub fn items(&self, items: &[Expr]) -> String {
        items.iter().map(|item| self.expression(item).text).collect::<Vec<_>>().join(", ")
    }

    pub fn compare(&self, left: Printed, relation: Relation, right: Printed) -> Printed {
        let symbol = match relation {
            Relation::Eq => "=",
            Relation::Ne => self.style.pick("≠", "!="),
            Relation::Lt => "<",
            Relation::Le => self.style.pick("≤", "<="),
            Relation::Gt => ">",
            Relation::Ge => self.style.pick("≥", ">="),
        };
        let text =
            format!("{} {symbol} {}", left.at_least(power::BIT_OR), right.at_least(power::CONS));
        Printed::new(power::COMPARE, text)
    }

    pub fn not(&self, inner: Printed) -> Printed {
        Printed::new(power::NOT, format!("{}({})", self.style.pick("¬", "not "), inner.text))
    }

    pub fn and(&self, left: Printed, right: Printed) -> Printed {
        left.right_infix(self.style.pick("∧", "/\\"), power::AND, right)
    }

    pub fn or(&self, left: Printed, right: Printed) -> Printed {
        left.right_infix(self.style.pick("∨", "\\/"), power::OR, right)
    }

    pub fn implies(&self, left: Printed, right: Printed) -> Printed {
        left.right_infix(self.style.pick("→", "->"), power::IMPLIES, right)
    }

    pub fn condition(&self, condition: &Condition) -> Printed {
        match condition {
            Condition::Compare(a, relation, b) => {
                self.compare(self.expression(a), *relation, self.expression(b))
            }
            Condition::Not(a) => self.not(self.condition(a)),
            Condition::And(a, b) => self.and(self.condition(a), self.condition(b)),
            Condition::Or(a, b) => self.or(self.condition(a), self.condition(b)),
            Condition::Implies(a, b) => self.implies(self.condition(a), self.condition(b)),
            Condition::Const(truth) => Printed::new(ATOM, truth.to_string()),
            Condition::Quantified(quantifier, range, body) => {
                let symbol = match quantifier {
                    Quantifier::All => self.style.pick("∀", "forall"),
                    Quantifier::Exists => self.style.pick("∃", "exists"),
                };
                let mut read = Vec::new();
                body.walk(&mut |part| read.extend(part.variable()));
                Printed::new(0, self.bounded(symbol, range, || self.condition(body).text, &read))
            }
            Condition::Lists(ListRelation::Equal, a, b) => {
                Printed::new(power::COMPARE, format!("{} = {}", self.list(a), self.list(b)))
            }
            Condition::Lists(ListRelation::Permutation, a, b) => {
                Printed::new(ATOM, format!("permutation({}, {})", self.list(a), self.list(b)))
            }
        }
    }

    pub fn list(&self, list: &ListExpr) -> String {
        match list {
            ListExpr::Of(place) => self.place(place),
            ListExpr::Numbers(numbers) => format!("[{}]", self.items(numbers)),
            ListExpr::Rows(rows) => {
                format!(
                    "[{}]",
                    rows.iter().map(|row| self.list(row)).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }

    pub fn place(&self, place: &Place) -> String {
        let indices =
            place.indices.iter().map(|index| format!("[{}]", self.expression(index).text));
        self.names[place.variable].to_string() + &indices.collect::<String>()
    }

    /// The left operand of a word such as `mod`. An application would take a variable of that name.
    pub fn before(&self, word: &str, operand: &Expr) -> Printed {
        let printed = self.expression(operand);
        if self.names.contains(&word) {
            Printed::new(ATOM, printed.at_least(ATOM))
        } else {
            printed
        }
    }

    /// `a..b`
    pub fn bounds(&self, from: &Expr, to: &Expr) -> String {
        let from = self.expression(from);
        let least = if from.text.starts_with('-') || from.text.starts_with("rev") {
            ATOM
        } else {
            power::BIT_OR
        };
        format!("{}..{}", from.at_least(least), self.expression(to).at_least(power::BIT_OR))
    }

    /// `∑ i in a..b, body`. The index gets a name that hides none which the body reads.
    fn bounded(
        &self,
        symbol: &str,
        range: &Range,
        body: impl FnOnce() -> String,
        read: &[usize],
    ) -> String {
        let (bounds, mut name) = (self.bounds(&range.from, &range.to), range.name.clone());
        while read.iter().any(|&at| self.names[at] == name) || self.indices.borrow().contains(&name)
        {
            name.push('\'');
        }
        self.indices.borrow_mut().push(name.clone());
        let body = body();
        self.indices.borrow_mut().pop();
        format!("{symbol} {name} in {bounds}, {body}")
    }
}

fn is_top(place: &Place) -> bool {
    place.indices == [Expr::Length(Place::whole(place.variable)) - Expr::constant(1)]
}
