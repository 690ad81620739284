//! Rules: polynomial updates that hold under polynomial guards.

use crate::algebra::bounded;
use crate::algebra::{Fraction, Int, Poly, Var, integer};
use crate::engine::arithmetic::{self, is_negative};
use crate::engine::form::Reg;
use crate::limits::{Limit, Meter};

const MAX_GUARDS: usize = 96;

/// Where the guards hold, some rounds of a loop make these updates, all at once. Variable `i` is
/// register `i`, and the last register is the count that is still to run.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub guards: Vec<Guard>,
    /// For the registers that change.
    pub updates: Vec<(Reg, Fraction)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub poly: Poly,
    pub test: Test,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Natural,
    Zero,
    MultipleOf(Int),
}

impl Test {
    pub fn passes(&self, value: &Int) -> bool {
        match self {
            Test::Natural => !is_negative(value),
            Test::Zero => value.is_zero(),
            Test::MultipleOf(modulus) => (value % modulus).is_zero(),
        }
    }
}

impl Guard {
    pub fn value(&self, state: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        let mut value = Int::ZERO;
        arithmetic::accumulate(&mut value, &self.poly, |var| &state[var as usize], meter)?;
        Ok(value)
    }

    /// The variable and its value, if the guard fixes one.
    fn pin(&self) -> Option<(Var, Int)> {
        let var = self.poly.last_var().filter(|_| self.test == Test::Zero)?;
        (&Poly::var(var) - &self.poly).as_constant().map(|value| (var, value))
    }
}

impl Rule {
    pub fn holds(&self, state: &[Int], meter: &mut Meter) -> Result<bool, Limit> {
        for guard in &self.guards {
            if !guard.test.passes(&guard.value(state, meter)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The guards must hold.
    pub fn apply(&self, state: &mut [Int], meter: &mut Meter) -> Result<(), Limit> {
        let evaluate = |(_, update): &(Reg, Fraction)| {
            arithmetic::evaluate(update, |var| &state[var as usize], meter)
        };
        let values: smallvec::SmallVec<[Int; 8]> =
            self.updates.iter().map(evaluate).collect::<Result<_, _>>()?;
        self.updates.iter().zip(values).for_each(|((reg, _), value)| state[*reg] = value);
        Ok(())
    }

    /// Applies the rule to symbolic values, and collects its guards.
    pub fn follow(&self, values: &mut [Fraction], guards: &mut Guards) -> Option<()> {
        for guard in &self.guards {
            guards.require(&at(&guard.poly.clone().into(), values)?, guard.test.clone())?;
        }
        self.update(values)
    }

    pub fn update(&self, values: &mut [Fraction]) -> Option<()> {
        let updated = self.updates.iter().map(|(reg, update)| Some((*reg, at(update, values)?)));
        for (reg, value) in updated.collect::<Option<Vec<_>>>()? {
            values[reg] = value;
        }
        Some(())
    }

    pub fn polys(&self) -> impl Iterator<Item = &Poly> {
        let updates = self.updates.iter().map(|(_, update)| update.numerator());
        updates.chain(self.guards.iter().map(|guard| &guard.poly))
    }

    /// Its terms, and the words of their coefficients.
    pub fn size(&self) -> u64 {
        let terms = self.polys().flat_map(Poly::terms);
        terms.map(|(_, coefficient)| 1 + arithmetic::words(coefficient)).sum()
    }
}

pub fn at(fraction: &Fraction, values: &[Fraction]) -> Option<Fraction> {
    bounded::substitute(fraction, |var| Some(values[var as usize].clone()))
}

/// Each register as its own variable.
pub fn unknowns(width: usize) -> Vec<Fraction> {
    (0..width as Var).map(bounded::variable).collect()
}

/// Guards in normal form, none of which plainly follows from another.
#[derive(Clone, Default)]
pub struct Guards(Vec<Guard>);

impl Guards {
    /// Fails if the guards can never hold, or grow too many. The value must be a whole number
    /// wherever the earlier guards hold.
    pub fn require(&mut self, value: &Fraction, test: Test) -> Option<()> {
        let poly = value.numerator();
        let test = match test {
            Test::MultipleOf(modulus) => Test::MultipleOf(modulus * value.denominator()),
            other => other,
        };
        if let Some(constant) = poly.as_constant() {
            return test.passes(&constant).then_some(());
        }
        match &test {
            Test::Natural => self.bound(poly),
            Test::Zero => self.equate(poly),
            Test::MultipleOf(modulus) => {
                let reduced = poly - &poly.divided(modulus).scaled(modulus);
                if let Some(constant) = reduced.as_constant() {
                    return constant.is_zero().then_some(());
                }
                self.insert(Guard { poly: reduced, test });
            }
        }
        (self.0.len() <= MAX_GUARDS).then_some(())
    }

    fn bound(&mut self, poly: &Poly) {
        let content = varying(poly).iter().fold(Int::ZERO, |gcd, (_, c)| integer::gcd(&gcd, c));
        let poly = poly.divided(&content);
        let opposite = -&poly;
        for (index, old) in self.0.iter_mut().enumerate() {
            let same_side = varying(&old.poly) == varying(&poly);
            let offset = || old.poly.constant_term();
            match old.test {
                Test::Natural | Test::Zero if same_side && offset() <= poly.constant_term() => {
                    return;
                }
                Test::Natural if old.poly == opposite => {
                    self.0.remove(index);
                    return self.equate(&poly);
                }
                _ => {}
            }
        }
        let same_side =
            |old: &Guard| old.test == Test::Natural && varying(&old.poly) == varying(&poly);
        match self.0.iter().position(same_side) {
            Some(weaker) => self.0[weaker].poly = poly,
            None => self.0.push(Guard { poly, test: Test::Natural }),
        }
    }

    fn equate(&mut self, poly: &Poly) {
        let sign = poly.terms().last().map_or(Int::ONE, |(_, leading)| leading.signum());
        self.insert(Guard { poly: poly.divided(&(poly.content() * sign)), test: Test::Zero });
    }

    fn insert(&mut self, guard: Guard) {
        if !self.0.contains(&guard) {
            self.0.push(guard);
        }
    }

    /// The rule that ends in these values. A register that a guard fixes is replaced by its value.
    pub fn into_rule(self, values: &[Fraction]) -> Option<Rule> {
        let mut start = unknowns(values.len());
        let (mut pins, mut rest) = (Vec::new(), self);
        loop {
            let known = pins.len();
            let mut open = Vec::new();
            for guard in rest.0 {
                match guard.pin() {
                    Some((var, value)) if start[var as usize].numerator().last_var().is_some() => {
                        start[var as usize] = bounded::constant(value);
                        pins.push(guard);
                    }
                    _ => open.push(guard),
                }
            }
            rest = Guards::default();
            if pins.len() == known {
                pins.append(&mut open);
                break;
            }
            for guard in open {
                rest.require(&at(&guard.poly.into(), &start)?, guard.test)?;
            }
        }
        let mut updates = Vec::new();
        for (reg, value) in Reg::all(values.len()).zip(values) {
            let value = at(value, &start)?;
            if value != start[reg] {
                updates.push((reg, value));
            }
        }
        Some(Rule { guards: pins, updates })
    }
}

/// The terms but the constant.
fn varying(poly: &Poly) -> &[(crate::algebra::Monomial, Int)] {
    let terms = poly.terms();
    &terms[usize::from(terms.first().is_some_and(|(monomial, _)| monomial.degree() == 0))..]
}
