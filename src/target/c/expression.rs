//! Expressions as C. One that cannot overflow is *narrow*, and is written on `int64_t`. Any other
//! is *wide*: it goes through the checked functions of `runtime.c`.

use crate::algebra::{Condition, Expr, Fraction, Int, Operator, Poly, Relation, integer};
use crate::engine::form::{Amount, Factor, Reg};
use crate::program::not_plain;

/// What an addition adds, as signed terms.
pub fn terms_of(amount: &Amount) -> Vec<(bool, Expr)> {
    // `2·max x 0 − x` is `abs x`, and `x − max x 0` is `min x 0`: the fewest terms win.
    let versions = [Part::Positive, Part::Absolute, Part::Negative].map(|part| {
        let is_small = amount.fraction().numerator().degree() <= 2;
        (part == Part::Positive || is_small).then(|| (part, part.rewrite(amount.fraction())))
    });
    let cost =
        |(_, sum): &(Part, Fraction)| (!sum.denominator().is_one(), sum.numerator().terms().len());
    let (part, sum) = versions.into_iter().flatten().min_by_key(cost).expect("there is a first");
    let mut terms = Vec::new();
    for (monomial, coefficient) in sum.numerator().terms() {
        let mut product = Expr::Const(integer::abs(coefficient));
        for &(var, exponent) in monomial.powers().iter().rev() {
            let factor = part.factor(Factor::of(var));
            product = product
                * if exponent == 1 { factor } else { Expr::Pow(Box::new(factor), exponent) };
        }
        terms.push((*coefficient > Int::ZERO, product));
    }
    if sum.denominator().is_one() {
        return terms;
    }
    // An amount and its negative share one quotient, so that they are seen to cancel.
    let adds = terms.last().is_some_and(|(adds, _)| *adds);
    let numerator = total(terms.into_iter().rev().map(|(sign, term)| (sign == adds, term)));
    vec![(adds, Operator::Div.of([numerator, Expr::Const(sum.denominator().clone())]))]
}

pub fn total(terms: impl IntoIterator<Item = (bool, Expr)>) -> Expr {
    terms
        .into_iter()
        .fold(Expr::constant(0), |sum, (adds, term)| if adds { sum + term } else { sum - term })
}

/// What the variable of a positive part is made to stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Positive,
    Absolute,
    Negative,
}

impl Part {
    fn rewrite(self, sum: &Fraction) -> Fraction {
        if self == Part::Positive {
            return sum.clone();
        }
        sum.substitute(|var| {
            let (own, whole) =
                (Poly::var(var), Poly::var(Factor::Whole(Factor::of(var).register()).var()));
            match (Factor::of(var), self) {
                (Factor::Whole(_), _) => own.into(),
                (_, Part::Absolute) => Fraction::new(&whole + &own, Int::from(2)),
                _ => (&whole - &own).into(),
            }
        })
    }

    fn factor(self, factor: Factor) -> Expr {
        let (value, zero) = (variable(factor.register()), Expr::constant(0));
        match (factor, self) {
            (Factor::Whole(_), _) => value,
            (_, Part::Positive) => Operator::Max.of([value, zero]),
            (_, Part::Absolute) => Operator::Abs.of([value]),
            (_, Part::Negative) => Operator::Min.of([value, zero]),
        }
    }
}

/// A register is the variable of the same number.
pub fn variable(reg: Reg) -> Expr {
    Expr::Var(reg.index())
}

pub fn literal(number: i64) -> String {
    if number == i64::MIN { "INT64_MIN".to_owned() } else { number.to_string() }
}

/// Writes formulas over variables with these names.
pub struct Notation<'a>(pub &'a [String]);

impl Notation<'_> {
    /// Statements that give a variable the value of an expression, or return an error.
    pub fn assignment(&self, target: Reg, expr: &Expr) -> Vec<String> {
        self.stepwise(target, expr)
            .unwrap_or_else(|| vec![format!("SET({}, {});", self.0[target], self.wide(expr))])
    }

    /// A sum of narrow terms is one checked machine instruction for each.
    fn stepwise(&self, target: Reg, expr: &Expr) -> Option<Vec<String>> {
        let (name, summands) = (&self.0[target], expr.summands().into_iter());
        let mut terms: Vec<_> = summands.map(|(term, negative)| (!negative, term)).collect();
        let own = terms.iter().position(|(_, term)| **term == variable(target));
        let first = own
            .or_else(|| terms.iter().position(|(adds, term)| *adds && self.narrow(term).is_some()));
        let mut lines = match first.map(|index| terms.remove(index)) {
            Some((true, _)) if own.is_some() => Vec::new(),
            Some((false, _)) => vec![format!("NEGATE({name});")],
            Some((true, term)) => vec![format!("{name} = {};", self.narrow(term)?)],
            None => vec![format!("{name} = 0;")],
        };
        for (adds, term) in terms {
            let (adds, text) = match term {
                _ if term.mentions(target.index()) => return None,
                Expr::Apply(Operator::Abs, a) => {
                    (!adds, format!("minus_abs({})", self.narrow(&a[0])?))
                }
                _ => (adds, self.narrow(term)?),
            };
            lines.push(format!("{}({name}, {text});", if adds { "ADD" } else { "SUB" }));
        }
        Some(lines)
    }

    pub fn narrow(&self, expr: &Expr) -> Option<String> {
        let call = |function: &str, a: &Expr, b: String| {
            Some(format!("{function}({}, {b})", self.narrow(a)?))
        };
        match expr {
            Expr::Const(number) => i64::try_from(number).ok().map(literal),
            Expr::Var(variable) => Some(self.0[*variable].clone()),
            Expr::Apply(Operator::Max, both) => call("larger", &both[0], self.narrow(&both[1])?),
            Expr::Apply(Operator::Min, both) => call("smaller", &both[0], self.narrow(&both[1])?),
            Expr::Apply(operator @ (Operator::Div | Operator::Mod), both) => {
                let Expr::Const(divisor) = &both[1] else { return None };
                let divisor = i64::try_from(divisor).ok().filter(|&divisor| divisor > 0)?;
                match operator {
                    Operator::Mod => call("floor_mod", &both[0], literal(divisor)),
                    _ if divisor.count_ones() == 1 => {
                        call("floor_shift", &both[0], divisor.ilog2().to_string())
                    }
                    _ => call("floor_div", &both[0], literal(divisor)),
                }
            }
            Expr::If(condition, a, b) => Some(format!(
                "({} ? {} : {})",
                self.narrow_test(condition)?,
                self.narrow(a)?,
                self.narrow(b)?
            )),
            _ => None,
        }
    }

    fn wide(&self, expr: &Expr) -> String {
        let call = |function: &str, operands: &[&Expr]| {
            let operands: Vec<String> = operands.iter().map(|operand| self.wide(operand)).collect();
            format!("wide_{function}({})", operands.join(", "))
        };
        self.narrow(expr).unwrap_or_else(|| match expr {
            Expr::Var(variable) => self.0[*variable].clone(),
            Expr::Const(number) if integer::bits(number) > 127 => "WIDE_LOST".to_owned(),
            Expr::Const(number) => {
                let base = Int::ONE << 32;
                let [high, low] =
                    [integer::div, integer::rem].map(|part| Expr::Const(part(number, &base)));
                self.wide(&(high * Expr::Const(base) + low))
            }
            Expr::Neg(a) => call("sub", &[&Expr::constant(0), a]),
            Expr::Add(a, b) => call("add", &[a, b]),
            Expr::Sub(a, b) => call("sub", &[a, b]),
            Expr::Mul(a, b) => call("mul", &[a, b]),
            Expr::Pow(a, 2) => call("mul", &[a, a]),
            Expr::Pow(a, exponent) => call("pow", &[a, &Expr::constant(*exponent)]),
            Expr::If(condition, a, b) => {
                format!(
                    "wide_if({}, {}, {})",
                    self.wide_test(condition),
                    self.wide(a),
                    self.wide(b)
                )
            }
            Expr::Apply(operator, operands) => {
                let function = match operator {
                    Operator::Div => "div",
                    Operator::Mod => "mod",
                    Operator::Sqrt => "sqrt",
                    Operator::Abs => "abs",
                    Operator::Min => "min",
                    Operator::Max => "max",
                    Operator::Mkpair => "mkpair",
                    Operator::First => "first",
                    Operator::Second => "second",
                    Operator::Monus => {
                        return format!(
                            "wide_max({}, 0)",
                            call("sub", &[&operands[0], &operands[1]])
                        );
                    }
                    Operator::Call(_) => unreachable!("a call is lowered to its encoding"),
                    _ => not_plain(),
                };
                call(function, &operands.iter().collect::<Vec<_>>())
            }
            _ => not_plain(),
        })
    }

    /// A test that also fails if a number in it is too large to tell.
    pub fn guard(&self, condition: &Condition) -> String {
        self.narrow_test(condition).unwrap_or_else(|| format!("{} == 1", self.wide_test(condition)))
    }

    fn narrow_test(&self, condition: &Condition) -> Option<String> {
        let joined = |a: String, word, b| Some(format!("({a} {word} {})", self.narrow_test(b)?));
        let not = |a| Some(format!("!({})", self.narrow_test(a)?));
        let (a, relation, b) = match condition {
            Condition::Compare(a, relation, b) => (a, relation, b),
            Condition::Not(a) => return not(a),
            Condition::And(a, b) => return joined(self.narrow_test(a)?, "&&", b),
            Condition::Or(a, b) => return joined(self.narrow_test(a)?, "||", b),
            Condition::Implies(a, b) => return joined(not(a)?, "||", b),
            _ => not_plain(),
        };
        let symbol = match relation {
            Relation::Eq => "==",
            Relation::Ne => "!=",
            Relation::Lt => "<",
            Relation::Le => "<=",
            Relation::Gt => ">",
            Relation::Ge => ">=",
        };
        Some(format!("{} {symbol} {}", self.narrow(a)?, self.narrow(b)?))
    }

    /// 1, 0 or `WIDE_LOST`.
    fn wide_test(&self, condition: &Condition) -> String {
        let not = |test: String| format!("wide_sub(1, {test})");
        match condition {
            Condition::Compare(a, relation, b) => {
                let (a, b) = (self.wide(a), self.wide(b));
                let test = match relation {
                    Relation::Eq | Relation::Ne => format!("wide_equal({a}, {b})"),
                    Relation::Lt | Relation::Ge => format!("wide_less({a}, {b})"),
                    Relation::Gt | Relation::Le => format!("wide_less({b}, {a})"),
                };
                if matches!(relation, Relation::Eq | Relation::Lt | Relation::Gt) {
                    test
                } else {
                    not(test)
                }
            }
            Condition::Not(a) => not(self.wide_test(a)),
            Condition::And(a, b) => {
                format!("wide_min({}, {})", self.wide_test(a), self.wide_test(b))
            }
            Condition::Or(a, b) => {
                format!("wide_max({}, {})", self.wide_test(a), self.wide_test(b))
            }
            Condition::Implies(a, b) => {
                format!("wide_max({}, {})", not(self.wide_test(a)), self.wide_test(b))
            }
            _ => not_plain(),
        }
    }
}
