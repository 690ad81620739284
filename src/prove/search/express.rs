//! Writes polynomials and formulas as the expressions that a person would write.

use super::Search;
use crate::algebra::{Condition, Expr, Int, Operator, Poly, Relation, Var, integer};
use crate::limits::Meter;
use crate::prove::kernel::{Definition, Formula};

/// Definitions share their parts and expressions do not, so writing them out must stop somewhere.
const MAX_WORK: u64 = 4_000;

/// Writes out definitions. Its expressions number variables as the context does.
pub struct Expresser<'s, 'a> {
    search: &'s Search<'a>,
    /// Variables below this one are left as they are.
    first: Var,
    /// Whether other variables that have no definition may be left too.
    open: bool,
    meter: Meter,
}

impl<'s, 'a> Expresser<'s, 'a> {
    pub fn new(search: &'s Search<'a>, first: Var) -> Expresser<'s, 'a> {
        Expresser { search, first, open: false, meter: Meter::default().with_budget(MAX_WORK) }
    }

    pub fn with_unknowns(search: &'s Search<'a>) -> Expresser<'s, 'a> {
        Expresser { open: true, ..Expresser::new(search, 0) }
    }

    pub fn variable(&mut self, var: Var) -> Option<Expr> {
        Some(match self.search.definition(var).filter(|_| var >= self.first) {
            None if var < self.first || self.open => Expr::Var(var as usize),
            None => return None,
            Some(Definition::Apply(operator, arguments)) => {
                let arguments: Option<Vec<_>> = arguments.iter().map(|a| self.poly(a)).collect();
                Expr::Apply(operator.clone(), arguments?)
            }
            Some(Definition::Choose(test, a, b)) => {
                Expr::choose(self.condition(test)?, self.poly(a)?, self.poly(b)?)
            }
        })
    }

    pub fn poly(&mut self, p: &Poly) -> Option<Expr> {
        let normal = self.search.state.solver.normal(p, &mut self.meter).ok()?;
        // Substitution may have solved a variable in terms of a later one that is defined by it.
        let is_safe =
            |var| Some(var) <= p.last_var() || (self.open && self.search.definition(var).is_none());
        let p = if normal.vars().all(is_safe) { &normal } else { p };
        self.as_it_stands(p)
    }

    fn as_it_stands(&mut self, p: &Poly) -> Option<Expr> {
        if let Some((rest, sign, arguments)) = self.remainder_in(p) {
            let remainder =
                Operator::Mod.of([self.poly(&arguments[0])?, self.poly(&arguments[1])?]);
            return Some(match (rest.is_zero(), sign > Int::ZERO) {
                (true, true) => remainder,
                (true, false) => Expr::Neg(Box::new(remainder)),
                (false, true) => self.as_it_stands(&rest)? + remainder,
                (false, false) => self.as_it_stands(&rest)? - remainder,
            });
        }
        let mut values = Vec::new();
        for var in p.vars() {
            self.meter.spend(1).ok()?;
            values.push((var, self.variable(var)?));
        }
        let value = |var| values.iter().find(|found| found.0 == var).map(|found| found.1.clone());
        Some(polynomial(p, &|var| value(var).unwrap_or(Expr::Var(var as usize))))
    }

    /// Reads `p` as `rest ± a % b`, where that is shorter.
    fn remainder_in(&self, p: &Poly) -> Option<(Poly, Int, &'s [Poly])> {
        p.vars().filter(|var| *var >= self.first).find_map(|var| {
            let Definition::Apply(Operator::Div, arguments) = self.search.definition(var)? else {
                return None;
            };
            let written = &arguments[0] - &(&arguments[1] * &Poly::var(var));
            let mut meter = Meter::default().with_budget(MAX_WORK);
            let normal = self.search.state.solver.normal(&written, &mut meter).ok()?;
            let remainders = [written, normal].into_iter();
            let mut signed = remainders.flat_map(|r| [(r.clone(), Int::ONE), (r, Int::NEG_ONE)]);
            signed.find_map(|(remainder, sign)| {
                let rest = p - &remainder.scaled(&sign);
                let shorter = rest.degree_in(var) == 0 && rest.terms().len() + 1 < p.terms().len();
                shorter.then_some((rest, sign, &arguments[..]))
            })
        })
    }

    pub fn condition(&mut self, formula: &Formula) -> Option<Condition> {
        let (p, relation) = match formula {
            Formula::Ge(p) => (p, Relation::Ge),
            Formula::Eq(p) => (p, Relation::Eq),
            Formula::Ne(p) => (p, Relation::Ne),
            Formula::And(parts) => return self.join(parts, Condition::And, Relation::Eq),
            Formula::Or(parts) => return self.join(parts, Condition::Or, Relation::Ne),
        };
        let (p, relation) = match relation {
            Relation::Ge if p.constant_term() == Int::NEG_ONE => (&p.plus(1), Relation::Gt),
            _ => (p, relation),
        };
        if let Some((rest, sign, _)) = self.remainder_in(p) {
            let remainder = self.as_it_stands(&(p - &rest).scaled(&sign))?;
            return Some(match sign > Int::ZERO {
                true => remainder.compare(relation, self.as_it_stands(&-&rest)?),
                false => self.as_it_stands(&rest)?.compare(relation, remainder),
            });
        }
        let left = Poly::from_terms(p.terms().iter().filter(|term| term.1 > Int::ZERO).cloned());
        Some(self.as_it_stands(&left)?.compare(relation, self.as_it_stands(&(&left - p))?))
    }

    /// With no parts, 0 is compared with 0 by `neutral`.
    fn join(
        &mut self,
        parts: &[Formula],
        connective: fn(Box<Condition>, Box<Condition>) -> Condition,
        neutral: Relation,
    ) -> Option<Condition> {
        let parts: Option<Vec<_>> = parts.iter().map(|part| self.condition(part)).collect();
        let joined = parts?.into_iter().rev().reduce(|b, a| connective(Box::new(a), Box::new(b)));
        Some(joined.unwrap_or_else(|| Expr::constant(0).compare(neutral, Expr::constant(0))))
    }
}

/// What is added comes before what is subtracted, lower degrees first, and the constant last.
pub fn polynomial(p: &Poly, value: &dyn Fn(Var) -> Expr) -> Expr {
    let mut terms: Vec<_> = p.terms().iter().collect();
    terms.sort_by_key(|(monomial, c)| (*c < Int::ZERO, monomial.degree().wrapping_sub(1)));
    let mut sum = None;
    for (monomial, coefficient) in terms {
        let power = |&(var, exponent): &(Var, u32)| match exponent {
            1 => value(var),
            _ => Expr::Pow(Box::new(value(var)), exponent),
        };
        let size = integer::abs(coefficient);
        let factors = (!size.is_one()).then(|| Expr::Const(size)).into_iter();
        let factors = factors.chain(monomial.powers().iter().rev().map(power));
        let term = factors.reduce(|a, b| a * b).unwrap_or(Expr::constant(1));
        sum = Some(match (sum, *coefficient > Int::ZERO) {
            (None, true) => term,
            (None, false) => Expr::Neg(Box::new(term)),
            (Some(sum), true) => sum + term,
            (Some(sum), false) => sum - term,
        });
    }
    sum.unwrap_or(Expr::constant(0))
}
