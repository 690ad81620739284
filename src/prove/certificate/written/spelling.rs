//! The names and the expressions of a procedure, in the notation of either [`Language`].

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::dialect::{Language, Name, Signs};
use super::names::Names;
use super::phrase::{Phrase, level, tuple};
use crate::algebra::{Condition, Expr, Fold, Int, Operator, Place, Quantifier, Range};

/// The words of each notation, but for those that the assistants reserve anyway.
const PLAIN_KEYWORDS: &str = "proc negate swap repeat fi local do call uncall";
const KEYWORDS: &str = "proc negate swap push pop assert repeat rev from loop until fi local delocal \
    do call uncall const itself member word stack ℤ len abs min max mkpair unpair1 unpair2 promised";

pub struct Speller<'d, 'a> {
    pub definitions: &'d mut Definitions<'a>,
    pub language: Language,
    /// Names for what cannot be written among the notation's keywords.
    pub abbreviations: Vec<(String, String)>,
    own: Names,
    /// The identifiers that each name has had.
    spelled: FxHashMap<String, Vec<String>>,
    /// Those in scope, the indices of ranges last. In the whole language none hides another.
    open: Vec<String>,
    variables: Vec<String>,
}

impl<'d, 'a> Speller<'d, 'a> {
    pub fn new(definitions: &'d mut Definitions<'a>, language: Language, variables: usize) -> Self {
        let (mut own, dialect) = (Names::new(definitions.dialect), definitions.dialect);
        for keyword in keywords(language).filter(|it| dialect.quoted(it).is_none()) {
            own.claim(keyword, &[]);
        }
        let (spelled, variables) = (FxHashMap::default(), vec![String::new(); variables]);
        Speller {
            definitions,
            language,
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
        let may_hide = self.language == Language::Plain;
        let mut known = self.spelled.get(name).into_iter().flatten();
        let identifier = known.find(|it| may_hide || !self.open.contains(it)).cloned();
        let identifier = identifier.unwrap_or_else(|| {
            let free = self.own.claim(name, &[&self.definitions.own, &self.definitions.library]);
            let free = self.outside(&free);
            self.spelled.entry(name.to_string()).or_default().push(free.clone());
            free
        });
        self.open.push(identifier.clone());
        identifier
    }

    /// Whether expressions are written as in statements.
    fn has_terms(&self) -> bool {
        self.language == Language::Plain && self.definitions.dialect.signs().has_terms_in_procedures
    }

    /// The text, in a form that has none of the notation's keywords: with each in quotes, or else
    /// as an abbreviation.
    pub fn outside(&mut self, text: &str) -> String {
        let is_between_names = |c: char| " (),⁻".contains(c);
        let is_keyword = |word: &str| keywords(self.language).any(|it| it == word);
        let Some(keyword) = text.split(is_between_names).find(|word| is_keyword(word)) else {
            return text.into();
        };
        let quote = |piece: &str| {
            let word = piece.trim_end_matches(is_between_names);
            let quoted =
                if is_keyword(word) { self.definitions.dialect.quoted(word)? } else { word.into() };
            Some(quoted + &piece[word.len()..])
        };
        if let Some(quoted) = text.split_inclusive(is_between_names).map(quote).collect() {
            return quoted;
        }
        if let Some((name, _)) = self.abbreviations.iter().find(|(_, known)| known == text) {
            return name.clone();
        }
        let name = match self.language {
            Language::Plain => {
                self.own.claim(keyword, &[&self.definitions.own, &self.definitions.library])
            }
            // The members of a group share it.
            Language::Whole => {
                self.definitions.unused(&self.own.claim(&format!("{keyword}'"), &[]))
            }
        };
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

    pub fn range(&mut self, from: &Expr, to: &Expr) -> String {
        [from, to].map(|end| self.operand(end)).join(self.definitions.dialect.signs().up_to)
    }

    pub fn expr(&mut self, expr: &Expr) -> Phrase {
        if self.has_terms() {
            return self.definitions.expr(expr, &self.variables);
        }
        let (dialect, is_plain) = (self.definitions.dialect, self.language == Language::Plain);
        let mut infix = |a, level, operator, b| self.expr(a).left(level, operator, &self.expr(b));
        let minus = |a: Phrase| Phrase::new(level::MINUS, format!("-{}", a.below(level::POWER)));
        match expr {
            Expr::Const(value) if is_plain && *value < Int::ZERO => {
                minus(self.expr(&Expr::Const(-value)))
            }
            Expr::Const(value) => match dialect.decimal(value) {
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
            Expr::Promised(relation, a) => {
                Phrase::apply(&format!("promised {}", dialect.promised(*relation)), [self.expr(a)])
            }
        }
    }

    fn application(&mut self, operator: &Operator, arguments: &[Expr]) -> Phrase {
        let parts: Vec<Phrase> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let infix = |level, symbol| parts[0].left(level, symbol, &parts[1]);
        match operator {
            Operator::Div => infix(level::PRODUCT, "/"),
            Operator::Mod => infix(level::PRODUCT, "%"),
            Operator::Call(function) => {
                let name = self.definitions.function(function);
                listed(&self.outside(&name), &parts)
            }
            _ if self.language == Language::Plain => {
                let mut apply = |name: Name, parts: Vec<Phrase>| listed(name.1, &parts);
                self.definitions.dialect.operator(operator, parts, &mut apply)
            }
            Operator::Monus => infix(level::SUM, "∸"),
            Operator::ShiftLeft => infix(level::SHIFT, "<<"),
            Operator::ShiftRight => infix(level::SHIFT, ">>"),
            Operator::BitAnd => infix(level::BIT_AND, "&"),
            Operator::BitXor => infix(level::BIT_XOR, "⊕"),
            Operator::BitOr => infix(level::BIT_OR, "|||"),
            Operator::Power => parts[0].right(level::POWER, "^", &parts[1]),
            Operator::Sqrt => Phrase::apply("√", parts),
            Operator::Abs => Phrase::apply("abs", parts),
            Operator::First => Phrase::apply("unpair1", parts),
            Operator::Second => Phrase::apply("unpair2", parts),
            Operator::Min => listed("min", &parts),
            Operator::Max => listed("max", &parts),
            Operator::Mkpair => listed("mkpair", &parts),
        }
    }

    fn ranging(
        &mut self,
        sign: char,
        range: &Range,
        body: impl FnOnce(&mut Self) -> Phrase,
    ) -> Phrase {
        let (ends, index) = (self.range(&range.from, &range.to), self.bind(&range.name));
        let body = body(self);
        self.forget(1);
        Phrase::new(level::BINDER, format!("{sign} {index} in {ends}, {body}"))
    }

    pub fn condition(&mut self, test: &Condition) -> Phrase {
        if self.has_terms() {
            return self.definitions.proposition(test, None, &self.variables);
        }
        Signs::USUAL.join(test, &mut |part| match part {
            Condition::Compare(a, relation, b) => self.expr(a).left(
                level::COMPARISON,
                Signs::USUAL.relation(*relation),
                &self.expr(b),
            ),
            Condition::Const(truth) => Phrase::atom(if *truth { "1" } else { "0" }),
            Condition::Quantified(quantifier, range, body) => {
                let sign = if *quantifier == Quantifier::All { '∀' } else { '∃' };
                self.ranging(sign, range, |it| it.condition(body))
            }
            _ => unreachable!("a statement compares no lists"),
        })
    }
}

fn keywords(language: Language) -> impl Iterator<Item = &'static str> {
    if language == Language::Plain { PLAIN_KEYWORDS } else { KEYWORDS }.split(' ')
}

fn listed(head: &str, arguments: &[Phrase]) -> Phrase {
    Phrase::atom(format!(
        "{head} {}",
        tuple(&Vec::from_iter(arguments.iter().map(Phrase::to_string)))
    ))
}
