//! Expressions, conditions, claims and statements. `names` are those of the variables, by number.

use super::{Style, abridged_term};
use crate::algebra::{Condition, Expr, Int, Operator, Relation};
use crate::program::{Claim, Program, Run, Sort, Statement, not_plain};
use crate::syntax::parse::power;

/// A longer term in a claim is cut short.
const LONGEST_TERM: usize = 10_000;
const ATOM: u8 = u8::MAX;

pub fn expression(expr: &Expr, names: &[impl AsRef<str>], style: Style) -> String {
    Printer::new(names, style).expression(expr).text
}

pub fn condition(condition: &Condition, names: &[impl AsRef<str>], style: Style) -> String {
    Printer::new(names, style).condition(condition).text
}

/// A claim over the variables of `statement`.
pub fn claim(program: &Program, statement: &Statement, claim: &Claim, style: Style) -> String {
    let names: Vec<&str> = statement.variables.iter().map(|known| known.name.as_str()).collect();
    Printer::new(&names, style).claim(program, &statement.lists, claim).text
}

/// What follows a theorem's name: `(n : ℕ) (h : 0 < n) : claim`.
pub fn statement(program: &Program, statement: &Statement, style: Style) -> String {
    let parameters = &statement.variables[..statement.parameters()];
    let mut binders = Vec::new();
    for group in parameters.chunk_by(|a, b| a.sort == b.sort) {
        let names: Vec<&str> = group.iter().map(|variable| variable.name.as_str()).collect();
        let natural = group[0].sort == Sort::Nat;
        let sort = if natural { style.pick("ℕ", "Nat") } else { style.pick("ℤ", "Int") };
        binders.push(format!("({} : {sort}) ", names.join(" ")));
    }
    let list = |name| format!("({name} : list {}) ", style.pick("ℤ", "Int"));
    binders.extend(statement.lists.iter().map(list));
    let print = |inner| claim(program, statement, inner, style);
    binders.extend(statement.hypotheses.iter().map(|inner| format!("(h : {}) ", print(inner))));
    format!("{}: {}", binders.concat(), print(&statement.claim))
}

/// Text, and how tightly its outermost operator binds.
struct Printed {
    text: String,
    power: u8,
}

impl Printed {
    fn new(power: u8, text: String) -> Printed {
        Printed { text, power }
    }

    fn at_least(self, power: u8) -> String {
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

struct Printer<'a> {
    names: Vec<&'a str>,
    style: Style,
}

impl<'a> Printer<'a> {
    fn new(names: &'a [impl AsRef<str>], style: Style) -> Printer<'a> {
        Printer { names: names.iter().map(AsRef::as_ref).collect(), style }
    }

    fn expression(&self, expr: &Expr) -> Printed {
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
            Expr::Apply(operator, arguments) => self.application(operator, arguments),
            Expr::If(condition, then, otherwise) => {
                let (condition, then) =
                    (self.condition(condition).text, self.expression(then).text);
                let otherwise = self.expression(otherwise).text;
                Printed::new(0, format!("if {condition} then {then} else {otherwise}"))
            }
            _ => not_plain(),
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
            Operator::Div | Operator::Mod => unreachable!("these are printed between operands"),
            _ => not_plain(),
        }
    }

    fn items(&self, items: &[Expr]) -> String {
        items.iter().map(|item| self.expression(item).text).collect::<Vec<_>>().join(", ")
    }

    fn compare(&self, left: Printed, relation: Relation, right: Printed) -> Printed {
        let symbol = match relation {
            Relation::Eq => "=",
            Relation::Ne => self.style.pick("≠", "!="),
            Relation::Lt => "<",
            Relation::Le => self.style.pick("≤", "<="),
            Relation::Gt => ">",
            Relation::Ge => self.style.pick("≥", ">="),
        };
        left.left_infix(symbol, power::COMPARE, right)
    }

    fn not(&self, inner: Printed) -> Printed {
        Printed::new(power::NOT, format!("{}({})", self.style.pick("¬", "not "), inner.text))
    }

    fn and(&self, left: Printed, right: Printed) -> Printed {
        left.right_infix(self.style.pick("∧", "/\\"), power::AND, right)
    }

    fn or(&self, left: Printed, right: Printed) -> Printed {
        left.right_infix(self.style.pick("∨", "\\/"), power::OR, right)
    }

    fn implies(&self, left: Printed, right: Printed) -> Printed {
        left.right_infix(self.style.pick("→", "->"), power::IMPLIES, right)
    }

    fn condition(&self, condition: &Condition) -> Printed {
        match condition {
            Condition::Compare(a, relation, b) => {
                self.compare(self.expression(a), *relation, self.expression(b))
            }
            Condition::Not(a) => self.not(self.condition(a)),
            Condition::And(a, b) => self.and(self.condition(a), self.condition(b)),
            Condition::Or(a, b) => self.or(self.condition(a), self.condition(b)),
            Condition::Implies(a, b) => self.implies(self.condition(a), self.condition(b)),
            _ => not_plain(),
        }
    }

    fn claim(&self, program: &Program, lists: &[String], claim: &Claim) -> Printed {
        let inner = |claim| self.claim(program, lists, claim);
        let term = |term| abridged_term(program, term, self.style, LONGEST_TERM);
        let word = |text: String| {
            if text.contains([' ', '[', '⌊', '^', '⁻']) { format!("({text})") } else { text }
        };
        match claim {
            Claim::Compare(a, relation, b) => {
                self.compare(self.expression(a), *relation, self.expression(b))
            }
            Claim::Holds(condition) => self.condition(condition),
            Claim::Exec(_) => crate::program::not_plain(),
            Claim::Arity(subject, relation, count) => {
                let arity = Printed::new(ATOM, format!("{}.arity", word(term(subject))));
                self.compare(arity, *relation, Printed::new(ATOM, count.to_string()))
            }
            Claim::Run(Run { term: subject, inputs, outputs, tail }) => {
                let (subject, tail) = (term(subject), tail.map(|tail| lists[tail].as_str()));
                let run = if self.style.ascii {
                    format!("ev {}", word(subject))
                } else {
                    format!("‹{subject}›")
                };
                let (inputs, outputs) = (self.list(inputs, tail), self.list(outputs, tail));
                let text = format!("{run} {} = {}", inputs.at_least(ATOM), outputs.text);
                Printed::new(power::COMPARE, text)
            }
            Claim::Not(a) => self.not(inner(a)),
            Claim::And(a, b) => self.and(inner(a), inner(b)),
            Claim::Or(a, b) => self.or(inner(a), inner(b)),
            Claim::Implies(a, b) => self.implies(inner(a), inner(b)),
            Claim::Exists(bound, body) => {
                let bound: Vec<&str> = bound.iter().map(|&index| self.names[index]).collect();
                let exists = self.style.pick("∃", "exists");
                Printed::new(0, format!("{exists} {}, {}", bound.join(" "), inner(body).text))
            }
        }
    }

    fn list(&self, items: &[Expr], tail: Option<&str>) -> Printed {
        let Some(tail) = tail else {
            return Printed::new(ATOM, format!("[{}]", self.items(items)));
        };
        let items =
            items.iter().map(|item| self.expression(item).at_least(power::PRODUCT) + " :: ");
        Printed::new(power::CONS, items.collect::<String>() + tail)
    }
}
