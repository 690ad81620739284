//! Polynomials as nodes, in the order that is quickest to compute.

use super::{Graph, Node, Value};
use crate::algebra::{Fraction, Int, Monomial, Poly, Var, integer};
use crate::engine::arithmetic::is_negative;
use crate::engine::form::Factor;

impl Graph {
    /// `target` plus an addition's amount, where register `i` is `frame[i]`.
    pub fn add_amount(&mut self, target: Value, amount: &Fraction, frame: &[Value]) -> Value {
        // `2·r⁺ − r` is one quick instruction.
        let (mut rest, mut terms) = (amount.clone(), Vec::new());
        for var in amount.numerator().vars().filter(|_| amount.denominator().is_one()) {
            let (reg, coefficient) = (Factor::of(var).register(), |var| {
                rest.numerator().coefficient(&Monomial::power(var, 1))
            });
            let (whole, positive) = (Factor::Whole(reg).var(), Factor::Positive(reg).var());
            let times = -coefficient(whole);
            if !times.is_zero() && coefficient(positive) == &times * 2 {
                let abs = &Poly::var(positive).scaled(&2.into()) - &Poly::var(whole);
                rest = &rest - &abs.scaled(&times).into();
                terms.push((times, self.abs(frame[reg])));
            }
        }
        self.add_fraction(target, &rest, terms, |graph, var| match Factor::of(var) {
            Factor::Whole(reg) => frame[reg],
            Factor::Positive(reg) => graph.positive_part(frame[reg]),
        })
    }

    /// `target + fraction + Σ coefficient·value` over `terms`, which are for whole fractions only.
    pub fn add_fraction(
        &mut self,
        target: Value,
        fraction: &Fraction,
        mut terms: Vec<(Int, Value)>,
        value_of: impl Fn(&mut Graph, Var) -> Value,
    ) -> Value {
        let graph = self;
        for (monomial, coefficient) in fraction.numerator().terms() {
            let mut product = graph.constant(1);
            for &(var, exponent) in monomial.powers() {
                let factor = value_of(graph, var);
                product = (0..exponent).fold(product, |product, _| graph.mul(product, factor));
            }
            terms.push((coefficient.clone(), product));
        }
        if !fraction.denominator().is_one() {
            let numerator = sum(graph, terms);
            terms = vec![(Int::ONE, graph.divide_exactly(numerator, fraction.denominator()))];
        }
        terms.push((Int::ONE, target));
        sum(graph, terms)
    }
}

/// Adds constants first and the newest values last, as the processor has to wait longest for them.
fn sum(graph: &mut Graph, mut terms: Vec<(Int, Value)>) -> Value {
    for index in 0..terms.len() {
        if let Node::Add(a, b) = graph.nodes()[terms[index].1]
            && graph.as_constant(a).or(graph.as_constant(b)).is_some()
            && integer::abs(&terms[index].0).is_one()
        {
            terms[index].1 = a;
            terms.push((terms[index].0.clone(), b));
        }
    }
    terms.sort_by_key(|&(_, value)| (graph.scope(value), value));
    let zero = graph.constant(0);
    terms.into_iter().fold(zero, |sum, (coefficient, value)| {
        let size = graph.constant(integer::abs(&coefficient));
        let term = graph.mul(value, size);
        if is_negative(&coefficient) { graph.sub(sum, term) } else { graph.add(sum, term) }
    })
}
