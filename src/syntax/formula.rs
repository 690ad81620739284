//! The one grammar of expressions, conditions, lists and claims.
//!
//! A `(` may open any of them, so they are parsed alike and told apart afterwards.

use super::lexer::{Dialect, Kind};
use super::parser::{Parsed, Parser, too_deep};
use crate::algebra::Int;
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::Sort;
use crate::source::Span;
use crate::term::Term;

pub struct Formula<'a> {
    pub form: Form<'a>,
    pub parts: Vec<Formula<'a>>,
    pub span: Span,
    depth: usize,
}

pub enum Form<'a> {
    Number(Int),
    /// A variable, or a function applied to the parts. `x.f` is `f x`.
    Name(&'a str),
    /// A prefix or infix symbol, in the paper's spelling.
    Symbol(&'a str),
    If,
    /// `[a, b]`
    List,
    /// `a :: b :: X`, where the last part is a list.
    Cons,
    /// `‹f› list`
    Run(Term),
    /// `f.arity`
    Arity(Term),
    Exists(Vec<(&'a str, Sort)>),
    /// `(e : ℤ)`
    Typed(Sort),
}

/// How tightly things bind, as in Lean.
pub mod power {
    pub const IMPLIES: u8 = 25;
    pub const OR: u8 = 30;
    pub const AND: u8 = 35;
    pub const NOT: u8 = 40;
    pub const COMPARE: u8 = 50;
    pub const CONS: u8 = 60;
    pub const SUM: u8 = 65;
    pub const PRODUCT: u8 = 70;
    pub const NEGATION: u8 = 75;
    pub const EXPONENT: u8 = 80;
    pub const APPLICATION: u8 = 90;
}

/// Words that end an application, and so are no argument.
const KEYWORDS: [&str; 7] = ["if", "then", "else", "fi", "not", "exists", "do"];

/// The operator's power, and the least power of an operator in its right operand.
fn infix(symbol: &str) -> Option<(u8, u8)> {
    let (left, right) = (|power| (power, power + 1), |power| (power, power));
    Some(match symbol {
        "→" => right(power::IMPLIES),
        "∨" => right(power::OR),
        "∧" => right(power::AND),
        "=" | "≠" | "<" | "≤" | ">" | "≥" => left(power::COMPARE),
        "::" | "++" => left(power::CONS),
        "+" | "-" => left(power::SUM),
        "*" | "/" | "%" => left(power::PRODUCT),
        "^" => right(power::EXPONENT),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    /// With `one_line`, it ends at a line end that is outside brackets and after an operand.
    pub fn formula(&mut self, one_line: bool) -> Parsed<Formula<'a>> {
        self.operators(0, one_line)
    }

    fn operators(&mut self, least: u8, one_line: bool) -> Parsed<Formula<'a>> {
        self.nested(MAX_FORMULA_DEPTH, |parser| {
            let start = parser.peek().span;
            let mut left = parser.prefixed(one_line)?;
            loop {
                let symbol = parser.peek();
                let goes_on = symbol.kind == Kind::Symbol && !(one_line && symbol.starts_line);
                let powers = infix(symbol.text).filter(|&(power, _)| goes_on && power >= least);
                let Some((_, right)) = powers else { return Ok(left) };
                let mut parts = vec![left];
                while parser.eat(symbol.text) {
                    parts.push(parser.operators(right, one_line)?);
                    if !symbol.is("::") {
                        break;
                    }
                }
                let form = if symbol.is("::") { Form::Cons } else { Form::Symbol(symbol.text) };
                left = parser.node(form, parts, start)?;
            }
        })
    }

    fn node(&self, form: Form<'a>, parts: Vec<Formula<'a>>, start: Span) -> Parsed<Formula<'a>> {
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        if depth > MAX_FORMULA_DEPTH {
            return Err(too_deep(self.peek().span, MAX_FORMULA_DEPTH));
        }
        Ok(Formula { form, parts, span: self.since(start), depth })
    }

    fn prefixed(&mut self, one_line: bool) -> Parsed<Formula<'a>> {
        let start = self.peek().span;
        let (form, least) = if self.eat("-") {
            (Form::Symbol("-"), power::NEGATION)
        } else if self.eat_any(&["¬", "not"]) {
            (Form::Symbol("¬"), power::NOT)
        } else if self.eat("√") {
            // The paper's authors declare it as a prefix that binds less tightly than `^`.
            let lean = self.dialect == Dialect::Lean;
            (Form::Symbol("√"), if lean { power::NEGATION } else { power::APPLICATION })
        } else if self.eat_any(&["∃", "exists"]) {
            (Form::Exists(self.bound_names()?), 0)
        } else if self.at_any(&["‹", "ev"]) {
            (Form::Run(self.term_of_run()?), power::APPLICATION)
        } else if self.eat("if") {
            let condition = self.formula(false)?;
            self.expect("then")?;
            let then = self.formula(false)?;
            self.expect("else")?;
            // Both branches are numbers, so a comparison that follows takes the whole `if`.
            let otherwise = self.operators(power::SUM, one_line)?;
            return self.node(Form::If, vec![condition, then, otherwise], start);
        } else {
            return self.applied(one_line);
        };
        let operand = self.operators(least, one_line)?;
        self.node(form, vec![operand], start)
    }

    /// `x y,` or `x y : ℕ,` or `(x : ℕ) (y : ℤ),`
    pub fn bound_names(&mut self) -> Parsed<Vec<(&'a str, Sort)>> {
        let mut bound = Vec::new();
        while bound.is_empty() || !self.eat(",") {
            let open = self.at("(").then(|| self.advance());
            let mut names = vec![self.name("a variable or `,`")?.text];
            while self.at_name() {
                names.push(self.advance().text);
            }
            let sort = if self.eat(":") { self.sort()? } else { Sort::Int };
            bound.extend(names.into_iter().map(|name| (name, sort)));
            if let Some(open) = open {
                self.close(open, ")")?;
            }
        }
        Ok(bound)
    }

    pub fn sort(&mut self) -> Parsed<Sort> {
        if self.eat_any(&["ℕ", "Nat", "nat"]) {
            Ok(Sort::Nat)
        } else if self.eat_any(&["ℤ", "Int", "int"]) {
            Ok(Sort::Int)
        } else {
            Err(self.expected("`ℕ` or `ℤ`").help("in ASCII they are `Nat` and `Int`"))
        }
    }

    /// `f a b`, or an operand by itself.
    fn applied(&mut self, one_line: bool) -> Parsed<Formula<'a>> {
        let first = self.peek();
        if first.is("arity") && self.ahead(1).kind == Kind::Name {
            self.advance();
            let term = self.closed_argument()?;
            return self.node(Form::Arity(term), Vec::new(), first.span);
        }
        let head = self.operand()?;
        let (Form::Name(name), Kind::Name) = (&head.form, first.kind) else { return Ok(head) };
        let (name, mut arguments) = (*name, head.parts);
        while self.at_operand() && !(one_line && self.peek().starts_line) {
            arguments.push(self.operand()?);
        }
        let applied = self.node(Form::Name(name), arguments, first.span)?;
        self.suffixed(applied)
    }

    fn at_operand(&self) -> bool {
        self.peek().kind == Kind::Number
            || self.at_any(&["(", "[", "↑", "√"])
            || (self.at_name() && !self.at_any(&KEYWORDS))
    }

    fn operand(&mut self) -> Parsed<Formula<'a>> {
        if !self.at_operand() {
            return Err(self.expected("an expression"));
        }
        let first = self.peek();
        let length = if first.is("(") { self.distance_to_closer().unwrap_or(0) } else { 0 } + 1;
        let operand = if self.at_arity_suffix(length) {
            let term = self.closed_argument()?;
            self.expect(".")?;
            self.expect("arity")?;
            self.node(Form::Arity(term), Vec::new(), first.span)?
        } else if first.kind == Kind::Number {
            let value = self.number("a number")?;
            self.node(Form::Number(value), Vec::new(), first.span)?
        } else if self.eat_any(&["↑", "√"]) {
            let inner = self.nested(MAX_FORMULA_DEPTH, Self::operand)?;
            return self.node(Form::Symbol(first.text), vec![inner], first.span);
        } else if self.eat("[") {
            let items = self.list(first, "]", |parser| parser.formula(false))?;
            self.node(Form::List, items, first.span)?
        } else if self.eat("(") {
            let mut inner = self.formula(false)?;
            if self.eat(":") {
                let sort = self.sort()?;
                inner = self.node(Form::Typed(sort), vec![inner], first.span)?;
            }
            self.close(first, ")")?;
            Formula { span: self.since(first.span), ..inner }
        } else {
            self.call()?
        };
        self.suffixed(operand)
    }

    fn at_arity_suffix(&self, distance: usize) -> bool {
        let distance = distance + usize::from(self.ahead(distance).is("⁻¹"));
        self.ahead(distance).is(".") && self.ahead(distance + 1).is("arity")
    }

    /// A name, with its arguments if they follow as `f(a, b)`.
    fn call(&mut self) -> Parsed<Formula<'a>> {
        let start = self.peek().span;
        if self.at_any(&["nat", "int", "list"]) && self.ahead(1).is(".") {
            self.seek(self.position() + 2);
        }
        let name = self.name("a name")?.text;
        let mut arguments = Vec::new();
        if self.dialect == Dialect::Rpp && self.at("(") && (self.touching() || self.at_tuple(0)) {
            let open = self.advance();
            arguments = self.list(open, ")", |parser| parser.formula(false))?;
        }
        self.node(Form::Name(name), arguments, start)
    }

    /// `e.1`, `n.succ`, `n²`
    fn suffixed(&mut self, mut operand: Formula<'a>) -> Parsed<Formula<'a>> {
        loop {
            let (start, next) = (operand.span, self.peek());
            let field = self.ahead(1);
            if self.eat_any(&["²", "³"]) {
                let exponent = Form::Number(Int::from(if next.is("²") { 2 } else { 3 }));
                let exponent = self.node(exponent, Vec::new(), next.span)?;
                operand = self.node(Form::Symbol("^"), vec![operand, exponent], start)?;
            } else if next.is(".") && matches!(field.kind, Kind::Name | Kind::Number) {
                if field.span.start != next.span.end {
                    return Ok(operand);
                }
                self.seek(self.position() + 2);
                operand = self.node(Form::Name(field.text), vec![operand], start)?;
            } else {
                return Ok(operand);
            }
        }
    }
}
