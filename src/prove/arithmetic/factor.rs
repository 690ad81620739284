//! The factors inside polynomials, which are the ones worth splitting on.

use std::collections::BTreeSet;

use super::linear_variables;
use crate::algebra::{Int, Monomial, Poly, integer};
use crate::limits::{Limit, Meter};

/// The most quadratic facts that are compared in pairs.
const MAX_PAIRED: usize = 10;

/// The factors of the quadratic parts of these polynomials, and of their combinations in pairs.
pub fn linear_factors(quadratics: &[&Poly], meter: &mut Meter) -> Result<Vec<Poly>, Limit> {
    let mut forms: Vec<Poly> = quadratics.iter().map(|p| quadratic_part(p)).collect();
    let paired = &quadratics[quadratics.len().saturating_sub(MAX_PAIRED)..];
    for (index, a) in paired.iter().enumerate() {
        for b in &paired[..index] {
            forms.extend([quadratic_part(&(*a + b)), quadratic_part(&(*a - b))]);
            for (var, in_a) in linear_variables(a) {
                if let Some((_, in_b)) = linear_variables(b).find(|found| found.0 == var) {
                    forms.push(quadratic_part(&(&a.scaled(in_b) - &b.scaled(in_a))));
                }
            }
        }
    }
    let (mut seen, mut found) = (BTreeSet::new(), Vec::new());
    for form in forms.into_iter().filter(|form| seen.insert(form.clone())) {
        meter.spend(form.terms().len().pow(2) as u64)?;
        for factor in factors(&form).into_iter().flatten().map(|factor| primitive(&factor)) {
            if !found.contains(&factor) {
                found.push(factor);
            }
        }
    }
    Ok(found)
}

/// Forms of any degree: `x − r` where a polynomial is near `r² − x²`, and `c` where the sum of two
/// is `x·c` and linear terms, as when two quotients by `x` are compared.
pub fn higher_factors(polys: &[&Poly], meter: &mut Meter) -> Result<Vec<Poly>, Limit> {
    let paired = &polys[polys.len().saturating_sub(MAX_PAIRED)..];
    let mut found = Vec::new();
    for (index, p) in paired.iter().enumerate() {
        meter.spend((p.terms().len().pow(2) + p.terms().len() * index) as u64)?;
        for var in p.vars().collect::<BTreeSet<_>>() {
            if let [rest, _, lead] = &p.coefficients_in(var)[..]
                && let Some(lead) = lead.as_constant()
            {
                found.extend(
                    near_root(&rest.scaled(&-&lead))
                        .map(|root| &Poly::var(var).scaled(&integer::abs(&lead)) - &root),
                );
            }
        }
        for sum in paired[..index].iter().map(|other| *p + other).chain([(*p).clone()]) {
            let products = terms_where(&sum, |degree| degree > 1);
            let common = products.vars().find_map(|var| match &products.coefficients_in(var)[..] {
                [rest, cofactor] if rest.is_zero() => Some(cofactor.clone()),
                _ => None,
            });
            found.extend(common.filter(|cofactor| cofactor.terms().len() > 1));
        }
    }
    Ok(found.iter().map(|form| primitive(&terms_where(form, |degree| degree > 0))).collect())
}

/// A polynomial whose square has the leading terms of this one, found as by long division.
fn near_root(p: &Poly) -> Option<Poly> {
    let (monomial, coefficient) = leading(p)?;
    let halved = monomial.powers().iter().map(|&(var, n)| Monomial::power(var, n / 2));
    let lead = (halved.fold(Monomial::default(), |a, b| a.times(&b)), integer::sqrt(coefficient));
    let mut root = Poly::term(lead.0.clone(), lead.1.clone());
    if leading(&(&root * &root)) != leading(p) {
        return None;
    }
    for _ in 0..p.terms().len() {
        let rest = p - &(&root * &root);
        let Some((monomial, coefficient)) = leading(&rest) else { break };
        let Some(quotient) = monomial.divided_by(&lead.0) else { break };
        root = &root + &Poly::term(quotient, coefficient / (&lead.1 * 2));
    }
    Some(root)
}

fn leading(p: &Poly) -> Option<&(Monomial, Int)> {
    p.terms().iter().max_by_key(|term| term.0.degree())
}

fn terms_where(p: &Poly, degree: impl Fn(u32) -> bool) -> Poly {
    Poly::from_terms(p.terms().iter().filter(|term| degree(term.0.degree())).cloned())
}

/// The linear polynomials that are squared when `p` is written as a weighted sum of squares.
pub fn completed_squares(p: &Poly, meter: &mut Meter) -> Result<Vec<Poly>, Limit> {
    let (mut rest, mut roots) = (p.clone(), Vec::new());
    while let Some(var) = { rest.vars().find(|&var| rest.degree_in(var) == 2) } {
        let coefficients = rest.coefficients_in(var);
        let (b, a) = (&coefficients[1], &coefficients[2]);
        let root = &(a * &Poly::var(var)).scaled(&2.into()) + b;
        rest = primitive(&(&(a * &rest).scaled(&4.into()) - &root.times(&root, meter)?));
        roots.push(primitive(&root));
    }
    Ok(roots)
}

fn quadratic_part(p: &Poly) -> Poly {
    primitive(&terms_where(p, |degree| degree == 2))
}

/// With no common factor, and a positive leading coefficient.
fn primitive(p: &Poly) -> Poly {
    p.terms().last().map_or(Poly::ZERO, |leading| p.divided(&(p.content() * leading.1.signum())))
}

/// Splits a quadratic form into two linear ones, up to a constant.
fn factors(form: &Poly) -> Option<[Poly; 2]> {
    let var = form.last_var()?;
    let x = Poly::var(var);
    match &form.coefficients_in(var)[..] {
        [c, b] => {
            // The form is `b·(x + c/b)`, and one variable of `b` shows what `c/b` must be.
            let pivot = b.last_var()?;
            let (lead, below) = (b.terms().last()?.1.clone(), &b.coefficients_in(pivot)[0]);
            let mut parts = c.coefficients_in(pivot);
            parts.resize(3, Poly::ZERO);
            let top = &(&parts[2] * &Poly::var(pivot)) + &parts[1];
            let other = &(&x.scaled(&(&lead * &lead)) + &top.scaled(&lead)) - &(&parts[2] * below);
            (primitive(&(b * &other)) == *form).then(|| [other, b.clone()])
        }
        [c, b, a] => {
            let root = square_root(&(&(b * b) - &(a * c).scaled(&4.into())))?;
            let middle = &(a * &x).scaled(&2.into()) + b;
            Some([&middle - &root, &middle + &root])
        }
        _ => None,
    }
}

/// The linear form whose square is this quadratic form.
fn square_root(form: &Poly) -> Option<Poly> {
    let Some(var) = form.last_var() else { return Some(Poly::ZERO) };
    let [_, b, a] = &form.coefficients_in(var)[..] else { return None };
    let lead: Int = integer::sqrt(&a.as_constant()?);
    let root = &Poly::var(var).scaled(&lead) + &b.divided(&(&lead * 2));
    (&root * &root == *form).then_some(root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_of_linear_forms_are_factored() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut form = || {
            let terms = (0..4).map(|var| Poly::var(var).scaled(&rng.i32(-2..3).into()));
            primitive(&terms.fold(Poly::ZERO, |sum, term| &sum + &term))
        };
        for _ in 0..300 {
            let (a, b) = (form(), form());
            let found = linear_factors(&[&(&a * &b)], &mut Meter::default()).unwrap();
            let is_zero = a.is_zero() || b.is_zero();
            assert!(is_zero || (found.contains(&a) && found.contains(&b)), "{a:?}, {b:?}");
        }
    }
}
