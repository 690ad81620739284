//! Exact linear feasibility over the rationals, with each monomial as a variable of its own.

use rustc_hash::FxHashMap;

use crate::algebra::{Int, Monomial, Poly, Var, integer};
use crate::limits::{Limit, Meter};

/// Every column that heads no row is at 0.
#[derive(Default)]
pub struct Tableau {
    columns: Vec<Column>,
    by_monomial: FxHashMap<Monomial, usize>,
    rows: Vec<Row>,
    constraints: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Free,
    /// The value of this constraint, which must not be negative.
    Slack(usize),
}

/// `scale·head = constant + Σ terms`, with a positive scale and the terms in order of column.
#[derive(Clone)]
struct Row {
    head: usize,
    scale: Int,
    constant: Int,
    terms: Vec<(usize, Int)>,
}

/// Rational values of monomials, over one positive denominator.
#[derive(Clone)]
pub struct Point {
    numerators: FxHashMap<Monomial, Int>,
    denominator: Int,
}

impl Tableau {
    /// Adds `p ≥ 0`. Constraints are numbered from 0.
    pub fn require(&mut self, p: &Poly, meter: &mut Meter) -> Result<(), Limit> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in p.terms().iter().filter(|term| term.0.degree() > 0) {
            let column = *self.by_monomial.entry(monomial.clone()).or_insert_with(|| {
                self.columns.push(Column::Free);
                self.columns.len() - 1
            });
            terms.push((column, coefficient.clone()));
        }
        terms.sort_unstable_by_key(|term| term.0);
        let head = self.columns.len();
        let mut row = Row { head, scale: Int::ONE, constant: p.constant_term(), terms };
        for solved in self.rows.iter().filter(|row| self.columns[row.head] == Column::Free) {
            row.eliminate(solved, meter)?;
        }
        self.columns.push(Column::Slack(self.constraints));
        self.constraints += 1;
        self.rows.push(row);
        meter.spend(p.terms().len() as u64 + self.rows.len() as u64 / 8)
    }

    /// A point that meets the constraints, or weights under which they add up to less than 0.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<Result<Point, Vec<(usize, Int)>>, Limit> {
        // Always taking the lowest column is Bland's rule, which cannot cycle.
        loop {
            meter.spend(1 + self.rows.len() as u64 / 4)?;
            let violated = |(_, row): &(usize, &Row)| {
                row.constant < Int::ZERO && self.columns[row.head] != Column::Free
            };
            let violated = self.rows.iter().enumerate().filter(violated);
            let Some((index, row)) = violated.min_by_key(|(_, row)| row.head) else {
                return Ok(Ok(self.point()));
            };
            let free = row.terms.iter().position(|term| self.columns[term.0] == Column::Free);
            let Some(entering) = free.or_else(|| row.terms.iter().position(|t| t.1 > Int::ZERO))
            else {
                return Ok(Err(self.weights(row)));
            };
            let solved = row.solved_for(entering);
            self.rows.swap_remove(index);
            self.rows.iter_mut().try_for_each(|other| other.eliminate(&solved, meter))?;
            self.rows.push(solved);
        }
    }

    fn weights(&self, row: &Row) -> Vec<(usize, Int)> {
        let terms = row.terms.iter().map(|(column, coefficient)| (*column, -coefficient));
        let weight = |(column, weight): (usize, Int)| match self.columns[column] {
            Column::Slack(constraint) => Some((constraint, weight)),
            Column::Free => None,
        };
        terms.chain([(row.head, row.scale.clone())]).filter_map(weight).collect()
    }

    fn point(&self) -> Point {
        let free = self.rows.iter().filter(|row| self.columns[row.head] == Column::Free);
        let by_column: FxHashMap<usize, &Row> = free.map(|row| (row.head, row)).collect();
        let denominator = by_column.values().fold(Int::ONE, |common, row| {
            let own = &row.scale / integer::gcd(&row.scale, &row.constant);
            &common * &own / integer::gcd(&common, &own)
        });
        let value = |column| {
            by_column.get(column).map_or(Int::ZERO, |row| &row.constant * &denominator / &row.scale)
        };
        let numerators = self.by_monomial.iter().map(|(m, column)| (m.clone(), value(column)));
        Point { numerators: numerators.collect(), denominator }
    }
}

impl Row {
    /// The same equation, headed by the column of one of its terms.
    fn solved_for(&self, term: usize) -> Row {
        let mut terms = self.terms.clone();
        let (head, coefficient) = terms.remove(term);
        let at = terms.partition_point(|term| term.0 < self.head);
        terms.insert(at, (self.head, -&self.scale));
        let sign = -coefficient.signum();
        terms.iter_mut().for_each(|term| term.1 *= &sign);
        Row { head, scale: integer::abs(&coefficient), constant: &self.constant * sign, terms }
    }

    /// Replaces the head of `solved`, if this row mentions it.
    fn eliminate(&mut self, solved: &Row, meter: &mut Meter) -> Result<(), Limit> {
        let Ok(at) = self.terms.binary_search_by_key(&solved.head, |term| term.0) else {
            return Ok(());
        };
        let (_, factor) = self.terms.remove(at);
        let length = (self.terms.len() + solved.terms.len()) as u64;
        let words = 1 + (integer::bits(&factor) + integer::bits(&solved.scale)) as u64 / 128;
        meter.spend(length * words * words)?;
        self.terms.iter_mut().for_each(|term| term.1 *= &solved.scale);
        self.terms.extend(solved.terms.iter().map(|(column, value)| (*column, value * &factor)));
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        self.terms.retain(|term| !term.1.is_zero());
        self.constant = &self.constant * &solved.scale + &solved.constant * factor;
        self.scale *= &solved.scale;
        self.cancel();
        Ok(())
    }

    fn cancel(&mut self) {
        let mut common = self.scale.clone();
        for value in self.terms.iter().map(|term| &term.1).chain([&self.constant]) {
            if common.is_one() {
                return;
            }
            common = integer::gcd(&common, value);
        }
        let terms = self.terms.iter_mut().map(|term| &mut term.1);
        terms.chain([&mut self.constant, &mut self.scale]).for_each(|value| *value /= &common);
    }
}

impl Point {
    /// The value of `p`, times the denominator. A monomial that no constraint has is multiplied out.
    pub fn scaled_value(&self, p: &Poly) -> Int {
        let value = |monomial: &Monomial| match self.numerators.get(monomial) {
            Some(numerator) => numerator.clone(),
            None => self.product(monomial) * &self.denominator,
        };
        p.terms().iter().map(|(monomial, coefficient)| value(monomial) * coefficient).sum()
    }

    /// The value of `p`, rounded down.
    pub fn floor(&self, p: &Poly) -> Int {
        integer::div(&self.scaled_value(p), &self.denominator)
    }

    /// The value of a variable, rounded down.
    pub fn variable(&self, var: Var) -> Int {
        let numerator = self.numerators.get(&Monomial::power(var, 1));
        numerator.map_or(Int::ZERO, |numerator| integer::div(numerator, &self.denominator))
    }

    fn product(&self, monomial: &Monomial) -> Int {
        monomial.powers().iter().map(|&(var, n)| self.variable(var).pow(n as usize)).product()
    }

    /// A monomial whose value is not an integer, of the lowest degree.
    pub fn fractional(&self) -> Option<&Monomial> {
        self.lowest(|_, numerator| !integer::rem(numerator, &self.denominator).is_zero())
    }

    /// A monomial whose value is not the product of its variables' values.
    pub fn inconsistent(&self) -> Option<&Monomial> {
        self.lowest(|monomial, numerator| self.is_wrong(monomial, numerator))
    }

    /// The variables of all such monomials.
    pub fn inconsistent_variables(&self) -> std::collections::BTreeSet<Var> {
        let wrong =
            self.numerators.iter().filter(|(monomial, value)| self.is_wrong(monomial, value));
        wrong.flat_map(|(monomial, _)| monomial.powers().iter().map(|power| power.0)).collect()
    }

    fn is_wrong(&self, monomial: &Monomial, numerator: &Int) -> bool {
        monomial.degree() > 1 && self.product(monomial) * &self.denominator != *numerator
    }

    fn lowest(&self, wanted: impl Fn(&Monomial, &Int) -> bool) -> Option<&Monomial> {
        let found = self.numerators.iter().filter(|(monomial, value)| wanted(monomial, value));
        found.map(|(monomial, _)| monomial).min_by_key(|m| (m.degree(), std::cmp::Reverse(*m)))
    }
}
