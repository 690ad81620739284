//! Formulas as expressions and conditions. A part with an error has a stand-in, so that the rest is
//! still checked.

use super::checker::Checker;
use super::term::closed_term;
use super::variables::Variables;
use crate::algebra::{Condition, Expr, Int, Operator, Relation};
use crate::limits::MAX_EXPONENT;
use crate::program::{Diagnostic, Namespace, Sort, abridged, counted, not_plain};
use crate::source::Span;
use crate::syntax::parse::word_hint;
use crate::syntax::tree::{Formula, FormulaKind, Name};

const BUILT_IN: [&str; 6] = ["sqrt", "abs", "min", "max", "mkpair", "unpair"];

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
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Claim,
    Procedure,
    /// Values are natural numbers: `-` stops at 0, and nothing is negated.
    Natural,
}

/// The one call that a `primrec` equation may make to its own function.
pub struct Recursion<'a> {
    pub name: &'a str,
    /// With `None`, no call is allowed.
    pub arguments: Option<Vec<Expr>>,
    /// What the call stands for.
    pub value: Expr,
    /// What to say of any other call.
    pub help: String,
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

/// A name without Lean's `nat.`, `int.` or `list.`.
pub fn unqualified(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl<'c, 'p, 'a> Expressions<'c, 'p, 'a> {
    pub fn new(checker: &'c mut Checker<'p>, setting: Setting) -> Self {
        let variables = Variables::default();
        Expressions { checker, variables, setting, naturals: Vec::new(), recursion: None }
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

    fn test(&mut self, formula: &Formula) -> Condition {
        if let (Some(relation), [left, right]) = (relation(formula.symbol()), &formula.parts[..]) {
            return self.number(left).compare(relation, self.number(right));
        }
        let mut part = |index| Box::new(self.test(&formula.parts[index]));
        match formula.symbol() {
            "¬" => Condition::Not(part(0)),
            "∧" => Condition::And(part(0), part(1)),
            "∨" => Condition::Or(part(0), part(1)),
            "→" => Condition::Implies(part(0), part(1)),
            _ => {
                let error = Diagnostic::error(formula.span, "expected a condition");
                self.checker.report(error.help("compare two numbers, as in `x > 0`"));
                any_condition()
            }
        }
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
                Expr::constant(closed_term(self.checker, term)?.arity())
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
            (FormulaKind::Symbol("^"), [base, power]) => {
                Expr::Pow(Box::new(self.number(base)), self.checker.accept(exponent(power))?)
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

    /// `(e : ℕ)` has Lean's meaning: in `e`, subtraction stops at 0.
    fn ascribed(&mut self, inner: &Formula, sort_name: Name, span: Span) -> Option<Expr> {
        let (value, sort) = (self.number(inner), sort(self.checker, sort_name)?);
        match (sort, self.setting) {
            (Sort::Int, Setting::Natural) if subtracts(inner) => {
                let message =
                    "values here are natural numbers, so `-` stops at 0 in spite of this `ℤ`";
                self.checker.report(Diagnostic::warning(span, message).help("leave the type out"));
            }
            (Sort::Nat, Setting::Claim | Setting::Procedure) => {
                if let Some(natural) = self.as_natural(&value) {
                    return Some(natural);
                }
                let is_claim = matches!(self.setting, Setting::Claim);
                let message = match is_claim {
                    true => "this has an integer in it, so its `ℕ` is read as `max e 0`",
                    false => "this may be negative in spite of its `ℕ`",
                };
                let help = "for the nearest natural number, write `max e 0`";
                self.checker.report(Diagnostic::warning(span, message).help(help));
                if is_claim {
                    return Some(Operator::Max.of([value, Expr::constant(0)]));
                }
            }
            _ => {}
        }
        Some(value)
    }

    /// The expression as it is read over `ℕ`, unless one of its operands may be negative.
    fn as_natural(&self, expr: &Expr) -> Option<Expr> {
        let read = |expr| self.as_natural(expr);
        Some(match expr {
            Expr::Const(value) if *value < Int::ZERO => return None,
            Expr::Var(index) if !self.naturals.contains(index) => return None,
            Expr::Neg(_) => return None,
            Expr::Add(a, b) => read(a)? + read(b)?,
            Expr::Sub(a, b) => Operator::Max.of([read(a)? - read(b)?, Expr::constant(0)]),
            Expr::Mul(a, b) => read(a)? * read(b)?,
            Expr::Pow(base, exponent) => Expr::Pow(Box::new(read(base)?), *exponent),
            Expr::If(test, a, b) => Expr::choose(Condition::clone(test), read(a)?, read(b)?),
            Expr::Apply(Operator::Sqrt | Operator::Abs | Operator::Call(_), _) => expr.clone(),
            Expr::Apply(Operator::Max, parts) if parts[1] == Expr::constant(0) => expr.clone(),
            Expr::Apply(operator, parts) => {
                operator.clone().of(parts.iter().map(read).collect::<Option<Vec<_>>>()?)
            }
            Expr::Const(_) | Expr::Var(_) => expr.clone(),
            _ => not_plain(),
        })
    }

    /// `↑e` changes nothing, although in Lean `↑(n - m)` stops at 0.
    fn coerced(&mut self, inner: &Formula, span: Span) -> Expr {
        let value = self.number(inner);
        if self.setting == Setting::Claim && subtracts(inner) && self.as_natural(&value).is_some() {
            let message = "this subtraction is over `ℤ`, although in Lean it would stop at 0";
            let help = "for Lean's meaning write `(n - m : ℕ)`, and otherwise leave the `↑` out";
            self.checker.report(Diagnostic::warning(span, message).help(help));
        }
        value
    }

    /// The sides of a claim's comparison. In Lean, one `ℕ` in `(n : ℕ) - m < 0` types all of it.
    pub fn compared(&mut self, sides: [&Formula; 2]) -> [Expr; 2] {
        let values = sides.map(|side| self.number(side));
        let ascription = |sort| {
            let is_it = |part: &Formula| matches!(part.kind, FormulaKind::Typed(name) if sort_named(name.text) == Some(sort));
            sides.iter().find_map(|side| side.find(&is_it))
        };
        if let (Some(natural), None) = (ascription(Sort::Nat), ascription(Sort::Int))
            && sides.iter().any(|side| subtracts(side))
            && values.iter().all(|value| self.as_natural(value).is_some())
        {
            let message = "this `ℕ` does not reach the subtraction outside it, which is over `ℤ`";
            let help = "for a subtraction that stops at 0, write `(n - m : ℕ)`";
            self.checker.report(Diagnostic::warning(natural.span, message).help(help));
        }
        values
    }

    fn call(&mut self, written: &str, call: &Formula) -> Option<Expr> {
        let (name, mut arguments) = (unqualified(written), &call.parts[..]);
        if let (Some(index), []) = (self.variables.get(name), arguments) {
            return Some(Expr::Var(index));
        } else if self.recursion.as_ref().is_some_and(|recursion| recursion.name == name) {
            return self.recursive_call(call);
        }
        let is_leans = name != written && (BUILT_IN.contains(&name) || name == "succ");
        let own = self.checker.program.scope.functions.get(name).filter(|_| !is_leans);
        let operator = match (name, arguments) {
            _ if let Some(own) = own => Some(Operator::Call(own.function.clone())),
            _ if self.checker.inherits_error(Namespace::Functions, written) => None,
            ("1" | "fst" | "2" | "snd", [pair]) if is_unpair(pair) => {
                arguments = &pair.parts;
                Some(if matches!(name, "1" | "fst") { Operator::First } else { Operator::Second })
            }
            ("succ", [inner]) => return Some(self.number(inner) + Expr::constant(1)),
            ("sqrt", _) => Some(Operator::Sqrt),
            ("abs", _) => Some(Operator::Abs),
            ("min", _) => Some(Operator::Min),
            ("max", _) => Some(Operator::Max),
            ("mkpair", _) => Some(Operator::Mkpair),
            _ => return self.not_a_function(name, call),
        };
        let given: Vec<Expr> = arguments.iter().map(|argument| self.number(argument)).collect();
        let operator = operator?;
        if given.len() == operator.arity() {
            return Some(operator.of(given));
        }
        let help = "an argument that is not a name or a natural number needs parentheses";
        self.checker.refuse(wrong_count(name, call, operator.arity(), given.len()).help(help))
    }

    fn recursive_call(&mut self, call: &Formula) -> Option<Expr> {
        let earlier = self.checker.errors.len();
        let arguments: Vec<Expr> =
            call.parts.iter().map(|argument| self.number(argument)).collect();
        let Recursion { name, arguments: allowed, value, help } = self.recursion.as_ref()?;
        let error = match allowed {
            Some(allowed) if *allowed == arguments => return Some(value.clone()),
            _ if self.checker.errors.len() > earlier => return None,
            Some(allowed) if allowed.len() != arguments.len() => {
                wrong_count(name, call, allowed.len(), arguments.len())
            }
            _ => Diagnostic::error(
                call.span,
                format!("this call of `{name}` is not primitive recursion"),
            ),
        };
        self.checker.refuse(error.help(help))
    }

    fn not_a_function(&mut self, name: &str, call: &Formula) -> Option<Expr> {
        let refuse = |message: &str| Diagnostic::error(call.span, message);
        let error = if self.variables.get(name).is_some() {
            refuse(&format!("`{name}` is a variable, not a function"))
                .help("a product is written with `*`")
        } else if name == "unpair" {
            refuse("`unpair` gives two numbers").help("write `(unpair n).1` or `(unpair n).2`")
        } else if name.starts_with(|c: char| c.is_ascii_digit()) {
            refuse("numbers are whole, and only `(unpair n)` has the parts `.1` and `.2`")
        } else if call.parts.is_empty() {
            let help = "a variable must be a parameter, a `local` or an output that `∃` names";
            self.unknown_variable(Name { text: name, span: call.span }, help);
            return None;
        } else {
            self.checker.blames_unknown_name().then_some(())?;
            let known = self.checker.program.scope.functions.keys().map(String::as_str);
            let error = refuse(&format!("unknown function `{}`", abridged(name)));
            self.checker.report_once(error.suggest(name, known.chain(BUILT_IN)));
            return None;
        };
        self.checker.refuse(error)
    }

    pub fn unknown_variable(&mut self, name: Name, help: &str) {
        self.checker.is_spoilt = true;
        if self.checker.has_room() && self.variables.excuse(name.text) {
            let error =
                Diagnostic::error(name.span, format!("unknown variable `{}`", abridged(name.text)));
            self.checker.report(error.help(help).suggest(name.text, self.variables.names()));
        }
    }
}

fn any_condition() -> Condition {
    Expr::constant(0).compare(Relation::Eq, Expr::constant(0))
}

fn is_unpair(formula: &Formula) -> bool {
    matches!(formula.kind, FormulaKind::Name(name) | FormulaKind::Field(name) if unqualified(name) == "unpair")
}

/// Whether a subtraction in it takes the type that it is given.
pub fn subtracts(formula: &Formula) -> bool {
    match (&formula.kind, &formula.parts[..]) {
        (FormulaKind::Symbol("-"), [_, _]) => true,
        (FormulaKind::Typed(_) | FormulaKind::Symbol("↑" | "√"), _) => false,
        (_, parts) => parts.iter().any(subtracts),
    }
}

fn wrong_count(name: &str, call: &Formula, wanted: usize, given: usize) -> Diagnostic {
    let wanted = counted(wanted, "argument");
    Diagnostic::error(call.span, format!("`{name}` takes {wanted}, and is given {given}"))
}

fn exponent(formula: &Formula) -> Result<u32, Diagnostic> {
    let FormulaKind::Number(value) = &formula.kind else {
        return Err(Diagnostic::error(
            formula.span,
            "an exponent must be a literal natural number",
        ));
    };
    let message = || format!("this is past the exponent limit of {MAX_EXPONENT}");
    let exponent = u32::try_from(value).ok().filter(|&value| value <= MAX_EXPONENT);
    exponent.ok_or_else(|| Diagnostic::limit(formula.span, message()))
}
