//! Conditions as formulas over polynomials, whose variables stand for all that is no polynomial.

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Expr, Poly, Var};
use crate::limits::{Limit, Meter};
use crate::prove::kernel::Formula;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Number(Expr),
    /// A quantifier or a relation of lists. Its variable is 0 if it holds, and otherwise -1.
    Truth(Condition),
}

/// Numbered as they are first met, from left to right and each after its operands. Two atoms are
/// the same if their heads are written the same, and their operands are the same polynomials.
#[derive(Clone, Default)]
pub struct Atoms {
    list: Vec<Entry>,
    numbers: FxHashMap<(Atom, Vec<Poly>), Var>,
}

#[derive(Clone)]
pub struct Entry {
    /// As it was first met.
    pub atom: Atom,
    pub head: Atom,
    pub operands: Vec<Poly>,
}

impl Atom {
    /// Its indices, arguments or bounds, and what is left when each of those is 0.
    fn taken_apart(&self) -> (Atom, Vec<Expr>) {
        let mut head = self.clone();
        let operands: Vec<&mut Expr> = match &mut head {
            Atom::Number(Expr::Apply(_, operands)) => operands.iter_mut().collect(),
            Atom::Number(Expr::Cell(place) | Expr::Length(place)) => {
                place.indices.iter_mut().collect()
            }
            Atom::Number(Expr::Fold(_, range, _))
            | Atom::Truth(Condition::Quantified(_, range, _)) => {
                vec![&mut range.from, &mut range.to]
            }
            _ => vec![],
        };
        let operands =
            operands.into_iter().map(|it| std::mem::replace(it, Expr::constant(0))).collect();
        (head, operands)
    }
}

impl Atoms {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn get(&self, var: Var) -> &Entry {
        &self.list[var as usize]
    }

    pub fn variable(&mut self, atom: Atom, meter: &mut Meter) -> Result<Poly, Limit> {
        let (head, operands) = atom.taken_apart();
        let operands = operands.iter().map(|it| self.poly(it, meter)).collect::<Result<_, _>>()?;
        Ok(Poly::var(*self.numbers.entry((head, operands)).or_insert_with_key(|key| {
            self.list.push(Entry { atom, head: key.0.clone(), operands: key.1.clone() });
            self.list.len() as Var - 1
        })))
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
            _ => self.variable(Atom::Number(expr.clone()), meter)?,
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
                Formula::Ge(self.variable(Atom::Truth(condition.clone()), meter)?)
            }
        })
    }
}
