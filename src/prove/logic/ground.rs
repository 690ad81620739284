//! Conditions as formulas over polynomials, whose variables stand for all that is no polynomial.

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Expr, Poly, Var};
use crate::limits::{Limit, Meter};
use crate::prove::kernel::Formula;

/// Two are the same only if they are written the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Number(Expr),
    /// A quantifier or a relation of lists. Its variable is 0 if it holds, and otherwise -1.
    Truth(Condition),
}

/// Numbered as they are first met, from left to right.
#[derive(Clone, Default)]
pub struct Atoms {
    list: Vec<Atom>,
    numbers: FxHashMap<Atom, Var>,
}

impl Atoms {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn get(&self, var: Var) -> &Atom {
        &self.list[var as usize]
    }

    pub fn find(&self, atom: &Atom) -> Option<Var> {
        self.numbers.get(atom).copied()
    }

    fn variable(&mut self, atom: Atom) -> Poly {
        Poly::var(*self.numbers.entry(atom).or_insert_with_key(|atom| {
            self.list.push(atom.clone());
            self.list.len() as Var - 1
        }))
    }

    pub fn poly(&mut self, expr: &Expr, meter: &mut Meter) -> Result<Poly, Limit> {
        meter.spend(1)?;
        Ok(match expr {
            Expr::Const(value) => Poly::constant(value.clone()),
            Expr::Neg(a) => -&self.poly(a, meter)?,
            Expr::Add(a, b) => &self.poly(a, meter)? + &self.poly(b, meter)?,
            Expr::Sub(a, b) => &self.poly(a, meter)? - &self.poly(b, meter)?,
            Expr::Mul(a, b) => self.poly(a, meter)?.times(&self.poly(b, meter)?, meter)?,
            Expr::Pow(a, exponent) => self.poly(a, meter)?.raised(*exponent, meter)?,
            _ => self.variable(Atom::Number(expr.clone())),
        })
    }

    pub fn formula(&mut self, condition: &Condition, meter: &mut Meter) -> Result<Formula, Limit> {
        let mut inner = |condition| self.formula(condition, meter);
        Ok(match condition {
            Condition::Const(truth) => Formula::constant(*truth),
            Condition::Not(a) => inner(a)?.negated(),
            Condition::And(a, b) => Formula::And(vec![inner(a)?, inner(b)?]),
            Condition::Or(a, b) => Formula::Or(vec![inner(a)?, inner(b)?]),
            Condition::Implies(a, b) => inner(a)?.implies(inner(b)?),
            Condition::Compare(a, relation, b) => {
                Formula::compare(&self.poly(a, meter)?, *relation, &self.poly(b, meter)?)
            }
            Condition::Quantified(..) | Condition::Lists(..) => {
                Formula::Ge(self.variable(Atom::Truth(condition.clone())))
            }
        })
    }
}
