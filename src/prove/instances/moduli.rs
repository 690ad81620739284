//! Remainders under a variable modulus. If the equations make one a multiple of the modulus plus
//! something simple, then the size of that multiple is worth a look.

use super::rules::law;
use super::survey::Survey;
use crate::algebra::{Expr, Int, Operator, Poly, Var};
use crate::limits::Limit;
use crate::prove::arithmetic::linear_variables;
use crate::prove::logic::{Atom, Law};

/// The most multiples of equations that are taken from one remainder.
const MAX_REDUCTIONS: usize = 40;

impl Survey<'_, '_> {
    pub(super) fn find_multiples(&mut self, var: Var, distance: u32) -> Result<(), Limit> {
        let written = self.of.pool.atoms.get(var).operands[1].clone();
        let modulus = self.model.normal(&written, self.meter)?;
        let Some((multiple, rest)) = self.divided(var, &modulus)? else { return Ok(()) };
        let mut found = Vec::from_iter((rest.degree() <= 1).then(|| multiple.clone()));
        for at in 0..self.active.len() {
            let (other, entry) = (self.active[at].0, self.of.pool.atoms.get(self.active[at].0));
            if matches!(entry.atom, Atom::Number(Expr::Apply(Operator::Mod, _)))
                && entry.operands[1] == written
                && let Some((theirs, their_rest)) = self.divided(other, &modulus)?
                && (&rest - &their_rest).degree() == 0
            {
                found.push(&multiple - &theirs);
            }
        }
        for multiple in found.iter().filter(|multiple| !multiple.is_zero()) {
            let [x, y] = [&written, multiple].map(|p| self.of.pool.expr(p));
            self.propose(law(Law::Multiple, &[&x, &y]), distance + 1)?;
        }
        Ok(())
    }

    /// The atom as `modulus · multiple + rest`, with as simple a rest as the equations give.
    fn divided(&mut self, var: Var, modulus: &Poly) -> Result<Option<(Poly, Poly)>, Limit> {
        let Some(by) = Divisor::of(modulus) else { return Ok(None) };
        let mut value = self.model.normal(&Poly::var(var), self.meter)?;
        let equations: Vec<(&Poly, Poly)> =
            self.model.equations().map(|it| (it, by.divide(it).1)).collect();
        for _ in 0..MAX_REDUCTIONS {
            let rest = by.divide(&value).1;
            let step = equations.iter().find_map(|(whole, reduced)| {
                let (lead, scale) = reduced.terms().iter().max_by_key(|term| term.0.degree())?;
                rest.terms().iter().find_map(|(monomial, coefficient)| {
                    let factor = monomial.divided_by(lead).filter(|_| lead.degree() > 0)?;
                    (coefficient % scale)
                        .is_zero()
                        .then(|| (*whole, Poly::term(factor, coefficient / scale)))
                })
            });
            let Some((equation, factor)) = step else { break };
            value = &value - &equation.times(&factor, self.meter)?;
        }
        Ok(Some(by.divide(&value)))
    }
}

/// `sign · (variable − root)`
struct Divisor {
    variable: Var,
    sign: Int,
    root: Poly,
}

impl Divisor {
    fn of(p: &Poly) -> Option<Divisor> {
        let (variable, sign) =
            linear_variables(p).find(|(_, it)| it.is_one() || **it == Int::NEG_ONE)?;
        Some(Divisor { variable, sign: sign.clone(), root: &Poly::var(variable) - &p.scaled(sign) })
    }

    /// The quotient and the remainder, by Horner's rule.
    fn divide(&self, p: &Poly) -> (Poly, Poly) {
        let (mut quotient, mut rest) = (Poly::ZERO, Poly::ZERO);
        for coefficient in p.coefficients_in(self.variable).iter().rev() {
            quotient = &(&quotient * &Poly::var(self.variable)) + &rest;
            rest = &(&rest * &self.root) + coefficient;
        }
        (quotient.scaled(&self.sign), rest)
    }
}
