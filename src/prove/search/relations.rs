//! Equations and bounds that a table of numbers suggests. They are guesses, which need a proof.

use std::collections::BTreeSet;

use crate::algebra::{Int, Monomial, Poly, Relation, Var};
use crate::prove::kernel::Formula;

/// `side = 0` or `side ≥ 0`.
#[derive(Clone, Debug, PartialEq)]
pub struct Guess {
    pub side: Poly,
    pub relation: Relation,
}

impl Guess {
    pub fn bound(side: Poly) -> Guess {
        Guess { side, relation: Relation::Ge }
    }

    pub fn equation(side: Poly) -> Guess {
        Guess { side, relation: Relation::Eq }
    }

    pub fn substitute(&self, value: impl Fn(Var) -> Poly) -> Guess {
        Guess { side: self.side.substitute(value), ..*self }
    }

    pub fn formula(&self) -> Formula {
        Formula::compare(&self.side, self.relation, &Poly::ZERO)
    }
}

/// Equations get the highest degree that has no more monomials than this.
const MAX_MONOMIALS: usize = 70;
const MAX_DEGREE: u32 = 4;

/// Few rows fit some long equation by chance.
const MAX_TERMS: usize = 14;

/// The steepest bound of one column by another.
const MAX_SLOPE: i64 = 8;

/// A sloping bound must be reached at this many places, or it is likely to be chance.
const TOUCHES: usize = 3;

/// A variable stands for the column with its number. Each guess mentions one from `first` on.
pub fn guesses(rows: &[Vec<i32>], first: Var) -> Vec<Guess> {
    let width = rows.first().map_or(0, Vec::len) as Var;
    let points: Vec<Vec<Int>> =
        rows.iter().map(|row| row.iter().map(|&value| value.into()).collect()).collect();
    let mut columns: Vec<Var> = (0..width).collect();
    let mut equations = vanishing(monomials(&columns, 1), &points);
    columns.retain(|&column| equations.iter().all(|p| p.last_var() != Some(column)));
    let fitting = (2..=MAX_DEGREE).map(|degree| monomials(&columns, degree));
    if let Some(basis) = fitting.take_while(|basis| basis.len() <= MAX_MONOMIALS).last() {
        equations.extend(vanishing(basis, &points));
    }
    equations.retain(|p| p.last_var() >= Some(first) && p.terms().len() <= MAX_TERMS);
    let bounds = (first..width).flat_map(|column| bounds(rows, column as usize));
    equations.into_iter().map(Guess::equation).chain(bounds.map(Guess::bound)).collect()
}

/// Those of at most this degree, lower degrees first.
fn monomials(columns: &[Var], degree: u32) -> Vec<Monomial> {
    let mut all = vec![Monomial::default()];
    for &column in columns {
        let raised = |lower: &Monomial| {
            let (lower, exponents) = (lower.clone(), 1..=degree - lower.degree());
            exponents.map(move |exponent| lower.times(&Monomial::power(column, exponent)))
        };
        all.extend(all.iter().flat_map(raised).collect::<Vec<_>>());
    }
    all.sort_by_key(Monomial::degree);
    all
}

/// The sums of these monomials that are 0 at every point, without those that follow from others.
fn vanishing(monomials: Vec<Monomial>, points: &[Vec<Int>]) -> Vec<Poly> {
    let start = |leading: Monomial| (Poly::term(leading.clone(), Int::ONE), leading);
    let mut basis: Vec<(Poly, Monomial)> = monomials.into_iter().map(start).collect();
    for point in points {
        let Some(at) = basis.iter().position(|(p, _)| !p.eval(point).is_zero()) else { continue };
        let (pivot, _) = basis.remove(at);
        let value = pivot.eval(point);
        for (p, _) in &mut basis[at..] {
            let combined = &p.scaled(&value) - &pivot.scaled(&p.eval(point));
            *p = combined.divided(&combined.content());
        }
    }
    let is_new =
        |&at: &usize| basis[..at].iter().all(|low| basis[at].1.divided_by(&low.1).is_none());
    (0..basis.len()).filter(is_new).map(|at| basis[at].0.clone()).collect()
}

/// The constant bounds of a column, and the sloping ones by each other column.
fn bounds(rows: &[Vec<i32>], column: usize) -> Vec<Poly> {
    let slopes = (-MAX_SLOPE..=MAX_SLOPE).filter(|&slope| slope != 0);
    let others = (0..rows[0].len()).filter(|&other| other != column);
    let lines = others.flat_map(|other| slopes.clone().map(move |slope| (other, slope)));
    // A slope of 1 between two columns is found once, from the later one.
    let lines = lines.filter(|&(other, slope)| other < column || slope.abs() > 1);
    let signed = [(column, 0)].into_iter().chain(lines).flat_map(|line| [(1, line), (-1, line)]);
    let bound = |(sign, (other, slope)): (i64, (usize, i64))| {
        let height = |row: &Vec<i32>| sign * i64::from(row[column]) + slope * i64::from(row[other]);
        let least = rows.iter().map(height).min()?;
        let touching = || rows.iter().filter(|row| height(row) == least);
        let places: BTreeSet<i32> = touching().map(|row| row[other]).collect();
        let term = |column: usize, factor: i64| Poly::var(column as Var).scaled(&factor.into());
        (touching().count() < rows.len() && (slope == 0 || places.len() >= TOUCHES))
            .then(|| (&term(column, sign) + &term(other, slope)).plus(-least))
    };
    signed.filter_map(bound).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_of_roots_and_remainders_gives_their_defining_facts() {
        let rows: Vec<_> = (0..300_i32).map(|n| vec![n, n.isqrt(), n - n.isqrt().pow(2)]).collect();
        let [n, root, rest] = [0, 1, 2].map(Poly::var);
        let found = guesses(&rows, 1);
        let equation = &(&root.pow(2) + &rest) - &n;
        let equations: Vec<_> =
            found.iter().filter(|guess| guess.relation == Relation::Eq).collect();
        assert!(
            matches!(&equations[..], [only] if only.side == equation || -&only.side == equation)
        );
        assert!(found.contains(&Guess::bound(&root.scaled(&2.into()) - &rest)));
        assert!(found.contains(&Guess::bound(rest)));
    }
}
