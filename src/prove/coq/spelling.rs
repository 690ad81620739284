//! The names and the expressions of a procedure, in the notation of `theories/Programs/Spelling.v`.

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::names::Names;
use super::phrase::{Phrase, level, tuple};
use crate::algebra::{Condition, Expr, Fold, Int, Operator, Place, Quantifier, Range, Relation};

/// The notation's words, but for those that Coq reserves anyway.
const KEYWORDS: &str = "proc negate swap push pop assert repeat rev from loop until fi local delocal \
    do call uncall const itself member word stack ℤ len abs min max mkpair unpair1 unpair2 promised";

/// Between a sum and a comparison.
const SHIFT: u8 = 52;
const BIT_AND: u8 = 54;
const BIT_XOR: u8 = 56;
const BIT_OR: u8 = 58;

pub struct Speller<'d, 'a> {
    pub definitions: &'d mut Definitions<'a>,
    /// Names for what cannot be written among the notation's keywords.
    pub abbreviations: Vec<(String, String)>,
    own: Names,
    /// The identifiers that each name has had.
    spelled: FxHashMap<String, Vec<String>>,
    /// Those in scope, the indices of ranges last. None hides another.
    open: Vec<String>,
    variables: Vec<String>,
}

impl<'d, 'a> Speller<'d, 'a> {
    pub fn new(definitions: &'d mut Definitions<'a>, variables: usize) -> Speller<'d, 'a> {
        let mut own = Names::default();
        KEYWORDS.split(' ').for_each(|keyword| drop(own.claim(keyword, &[])));
        let (spelled, variables) = (FxHashMap::default(), vec![String::new(); variables]);
        Speller {
            definitions,
            abbreviations: Vec::new(),
            own,
            spelled,
            open: Vec::new(),
            variables,
        }
    }

    /// Brings a variable into scope, and gives its identifier.
    pub fn declare(&mut self, variable: usize, name: &str) -> String {
        self.variables[variable] = self.bind(name);
        self.variables[variable].clone()
    }

    /// Takes the last few out of scope.
    pub fn forget(&mut self, count: usize) {
        self.open.truncate(self.open.len() - count);
    }

    fn bind(&mut self, name: &str) -> String {
        let known = self.spelled.entry(name.to_string()).or_default();
        let identifier =
            known.iter().find(|it| !self.open.contains(it)).cloned().unwrap_or_else(|| {
                known.push(
                    self.own.claim(name, &[&self.definitions.own, &self.definitions.library]),
                );
                known[known.len() - 1].clone()
            });
        self.open.push(identifier.clone());
        identifier
    }

    /// The text, or a name for it if a name in it is one of the notation's keywords.
    pub fn outside(&mut self, text: &str) -> String {
        let mut words = text.split(|c: char| !(c.is_ascii_alphanumeric() || "_'".contains(c)));
        let Some(keyword) = words.find(|word| KEYWORDS.split(' ').any(|it| it == *word)) else {
            return text.into();
        };
        if let Some((name, _)) = self.abbreviations.iter().find(|(_, known)| known == text) {
            return name.clone();
        }
        let name = self.definitions.unused(&self.own.claim(&format!("{keyword}'"), &[]));
        self.abbreviations.push((name.clone(), text.to_string()));
        name
    }

    pub fn place(&mut self, Place { variable, indices }: &Place) -> Phrase {
        let indices: String =
            indices.iter().map(|index| format!("[{}]", self.expr(index))).collect();
        Phrase::atom(format!("{}{indices}", self.variables[*variable]))
    }

    /// An expression that something follows.
    pub fn operand(&mut self, expr: &Expr) -> String {
        self.expr(expr).below(level::BINDER)
    }

    pub fn expr(&mut self, expr: &Expr) -> Phrase {
        let mut infix = |a, level, operator, b| self.expr(a).left(level, operator, &self.expr(b));
        let minus = |a: Phrase| Phrase::new(level::MINUS, format!("-{}", a.below(level::POWER)));
        match expr {
            Expr::Const(value) => match Phrase::decimal(value) {
                numeral if *value >= Int::ZERO && !numeral.text.contains(' ') => numeral,
                other => Phrase::atom(format!("⌜{other}⌝")),
            },
            Expr::Var(variable) => self.place(&Place::whole(*variable)),
            Expr::Cell(place) => self.place(place),
            Expr::Length(place) => Phrase::apply("len", [self.place(place)]),
            Expr::Bound(outwards) => {
                Phrase::atom(self.open[self.open.len() - 1 - outwards].as_str())
            }
            Expr::Neg(a) => minus(self.expr(a)),
            Expr::Add(a, b) => infix(a, level::SUM, "+", b),
            Expr::Sub(a, b) => infix(a, level::SUM, "-", b),
            Expr::Mul(a, b) => infix(a, level::PRODUCT, "*", b),
            Expr::Pow(base, exponent) => {
                self.expr(base).right(level::POWER, "^", &Phrase::atom(exponent.to_string()))
            }
            Expr::Apply(operator, arguments) => self.application(operator, arguments),
            Expr::If(test, a, b) => {
                let (test, a, b) = (self.condition(test), self.expr(a), self.expr(b));
                Phrase::new(level::BINDER, format!("if {test} then {a} else {b}"))
            }
            Expr::Fold(fold, range, body) => {
                self.ranging(if *fold == Fold::Sum { '∑' } else { '∏' }, range, |it| {
                    it.expr(body)
                })
            }
            Expr::Promised(relation, a) => Phrase::apply(
                &format!("promised Forms.{}", relation_name(*relation)),
                [self.expr(a)],
            ),
        }
    }

    fn application(&mut self, operator: &Operator, arguments: &[Expr]) -> Phrase {
        let parts: Vec<Phrase> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let infix = |level, symbol| parts[0].left(level, symbol, &parts[1]);
        let listed = |head: &str| {
            Phrase::atom(format!(
                "{head} {}",
                tuple(&Vec::from_iter(parts.iter().map(Phrase::to_string)))
            ))
        };
        match operator {
            Operator::Div => infix(level::PRODUCT, "/"),
            Operator::Mod => infix(level::PRODUCT, "%"),
            Operator::Monus => infix(level::SUM, "∸"),
            Operator::ShiftLeft => infix(SHIFT, "<<"),
            Operator::ShiftRight => infix(SHIFT, ">>"),
            Operator::BitAnd => infix(BIT_AND, "&"),
            Operator::BitXor => infix(BIT_XOR, "⊕"),
            Operator::BitOr => infix(BIT_OR, "|||"),
            Operator::Power => parts[0].right(level::POWER, "^", &parts[1]),
            Operator::Sqrt => Phrase::apply("√", parts),
            Operator::Abs => Phrase::apply("abs", parts),
            Operator::First => Phrase::apply("unpair1", parts),
            Operator::Second => Phrase::apply("unpair2", parts),
            Operator::Min => listed("min"),
            Operator::Max => listed("max"),
            Operator::Mkpair => listed("mkpair"),
            Operator::Call(function) => {
                let name = self.definitions.function(function);
                listed(&self.outside(&name))
            }
        }
    }

    fn ranging(
        &mut self,
        sign: char,
        range: &Range,
        body: impl FnOnce(&mut Self) -> Phrase,
    ) -> Phrase {
        let (from, to, index) =
            (self.operand(&range.from), self.operand(&range.to), self.bind(&range.name));
        let body = body(self);
        self.forget(1);
        Phrase::new(level::BINDER, format!("{sign} {index} in {from} … {to}, {body}"))
    }

    pub fn condition(&mut self, test: &Condition) -> Phrase {
        let mut connect =
            |a, level, operator, b| self.condition(a).right(level, operator, &self.condition(b));
        match test {
            Condition::And(a, b) => connect(a, level::AND, "∧", b),
            Condition::Or(a, b) => connect(a, level::OR, "∨", b),
            Condition::Implies(a, b) => connect(a, level::ARROW, "→", b),
            Condition::Not(a) => {
                Phrase::new(level::NOT, format!("¬ {}", self.condition(a).below(level::COMPARISON)))
            }
            Condition::Compare(a, relation, b) => {
                self.expr(a).left(level::COMPARISON, relation_sign(*relation), &self.expr(b))
            }
            Condition::Const(truth) => Phrase::atom(if *truth { "1" } else { "0" }),
            Condition::Quantified(quantifier, range, body) => {
                let sign = if *quantifier == Quantifier::All { '∀' } else { '∃' };
                self.ranging(sign, range, |it| it.condition(body))
            }
            Condition::Lists(..) => unreachable!("a statement compares no lists"),
        }
    }
}

pub fn relation_sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "=",
        Relation::Ne => "≠",
        Relation::Lt => "<",
        Relation::Le => "≤",
        Relation::Gt => ">",
        Relation::Ge => "≥",
    }
}

/// Its constructor in the theories.
pub fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "Equal",
        Relation::Ne => "Unequal",
        Relation::Lt => "Less",
        Relation::Le => "AtMost",
        Relation::Gt => "Greater",
        Relation::Ge => "AtLeast",
    }
}
