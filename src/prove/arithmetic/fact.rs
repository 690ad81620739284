//! Facts that remember why they hold, so that only those a contradiction needs become steps.

use std::rc::Rc;

use crate::algebra::{Int, Poly, integer};
use crate::prove::kernel::{FactId, Formula};

/// How many assumptions can be open at once.
pub const MAX_LEVEL: u32 = u128::BITS - 1;

#[derive(Clone)]
pub struct Fact(pub(super) Rc<Node>);

pub(super) struct Node {
    formula: Formula,
    pub reason: Reason,
    /// One bit for each open assumption that the fact rests on.
    pub levels: u128,
}

pub(super) enum Reason {
    /// The kernel has it under this number.
    Context(FactId),
    Assumed,
    /// A part of an `And`, which the kernel numbers this far after the first.
    Conjunct(Fact, usize),
    Sum(Int, Vec<Part>),
    Remaining {
        clause: Fact,
        keep: usize,
        others: Vec<Refuted>,
    },
    Opposite(Refuted),
}

/// A [`Summand`](crate::prove::kernel::Summand) over facts that have no numbers yet.
pub enum Part {
    Multiple(Poly, Fact),
    Product(Int, Vec<Fact>),
    Square(Poly),
}

pub struct Refuted {
    pub assumption: Fact,
    pub conflict: Fact,
}

impl Refuted {
    fn levels(&self) -> u128 {
        self.conflict.0.levels & !self.assumption.0.levels
    }
}

impl Part {
    pub(super) fn facts(&self) -> &[Fact] {
        match self {
            Part::Multiple(_, fact) => std::slice::from_ref(fact),
            Part::Product(_, facts) => facts,
            Part::Square(_) => &[],
        }
    }
}

impl Fact {
    fn new(formula: Formula, reason: Reason, levels: u128) -> Fact {
        Fact(Rc::new(Node { formula, reason, levels }))
    }

    pub fn of_context(formula: Formula, number: FactId) -> Fact {
        Fact::new(formula, Reason::Context(number), 0)
    }

    pub fn assumed(formula: Formula, level: u32) -> Fact {
        Fact::new(formula, Reason::Assumed, 1 << level)
    }

    /// The case of a clause that is left when the others are refuted.
    pub fn remaining(clause: &Fact, keep: usize, others: Vec<Refuted>) -> Fact {
        let formula = clause.formula().cases().get(keep).cloned();
        let levels = others.iter().fold(clause.0.levels, |all, case| all | case.levels());
        let reason = Reason::Remaining { clause: clause.clone(), keep, others };
        Fact::new(formula.unwrap_or_else(Formula::falsehood), reason, levels)
    }

    pub fn opposite(refuted: Refuted) -> Fact {
        let (formula, levels) = (refuted.assumption.formula().negated(), refuted.levels());
        Fact::new(formula, Reason::Opposite(refuted), levels)
    }

    /// `total ≥ 0`, rounded. The parts add up to `total`.
    pub fn inequality(total: &Poly, parts: Vec<Part>) -> Fact {
        let (rounded, factor) = rounded(total);
        Fact::sum(Formula::Ge(rounded), factor, parts)
    }

    /// `total = 0` as it stands. The parts are multiples of equations, and add up to `total`.
    pub fn equation(total: Poly, parts: Vec<Part>) -> Fact {
        Fact::sum(Formula::Eq(total), Int::ONE, parts)
    }

    fn sum(formula: Formula, factor: Int, parts: Vec<Part>) -> Fact {
        let levels = parts.iter().flat_map(Part::facts).fold(0, |all, fact| all | fact.0.levels);
        Fact::new(formula, Reason::Sum(factor, parts), levels)
    }

    /// This equation in lowest terms, or falsehood if no integers satisfy it.
    pub fn in_lowest_terms(self) -> Fact {
        let p = self.poly();
        let (lowest, factor) = rounded(p);
        if p.is_zero() || (p.last_var().is_some() && factor.is_one()) {
            return self;
        }
        if p.last_var().is_some() && lowest.scaled(&factor) == *p {
            return Fact::sum(Formula::Eq(lowest), factor, vec![self.times(Int::ONE)]);
        }
        let above = Fact::inequality(p, vec![self.times(Int::ONE)]);
        let below = Fact::inequality(&-p, vec![self.times(Int::NEG_ONE)]);
        [above.plus(&below), above].into_iter().find(Fact::is_false).unwrap_or(below)
    }

    /// This equation or inequality as a summand. Only an equation takes a negative factor.
    pub fn times(&self, factor: Int) -> Part {
        match self.formula() {
            Formula::Eq(_) => Part::Multiple(Poly::constant(factor), self.clone()),
            _ => Part::Product(factor, vec![self.clone()]),
        }
    }

    /// The sum of two inequalities.
    pub fn plus(&self, other: &Fact) -> Fact {
        let parts = vec![self.times(Int::ONE), other.times(Int::ONE)];
        Fact::inequality(&(self.poly() + other.poly()), parts)
    }

    /// The parts of an `And` that are not themselves one.
    pub fn conjuncts(&self) -> Vec<Fact> {
        let part = |(offset, formula): (usize, &Formula)| {
            Fact::new(formula.clone(), Reason::Conjunct(self.clone(), offset), self.0.levels)
        };
        conjuncts(self.formula()).into_iter().enumerate().map(part).collect()
    }

    pub fn formula(&self) -> &Formula {
        &self.0.formula
    }

    /// The left side of an atom.
    pub fn poly(&self) -> &Poly {
        static NONE: Poly = Poly::ZERO;
        match self.formula() {
            Formula::Ge(p) | Formula::Eq(p) | Formula::Ne(p) => p,
            Formula::And(_) | Formula::Or(_) => &NONE,
        }
    }

    pub fn is_false(&self) -> bool {
        matches!(self.formula(), Formula::Ge(p) if p.as_constant().is_some_and(|c| c < Int::ZERO))
    }

    pub fn rests_on(&self, assumption: &Fact) -> bool {
        self.0.levels & assumption.0.levels != 0
    }
}

/// For `p ≥ 0`: the same bound with no common factor in its variable terms, and that factor.
pub fn rounded(p: &Poly) -> (Poly, Int) {
    let mut factor = Int::ZERO;
    for (_, coefficient) in p.terms().iter().filter(|term| !term.0.powers().is_empty()) {
        factor = integer::gcd(&factor, coefficient);
        if factor.is_one() {
            return (p.clone(), factor);
        }
    }
    match (factor.is_zero(), p.constant_term() < Int::ZERO) {
        (true, true) => (Poly::constant(-1), Int::ONE),
        (true, false) => (p.clone(), Int::ONE),
        (false, _) => (p.divided(&factor), factor),
    }
}

/// The facts that the kernel makes of a formula.
pub fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![formula],
    }
}
