//! Finds that a statement's premises leave its parameters only a few values.

use std::sync::Arc;

use super::{Found, Method, Search};
use crate::algebra::{Int, Poly, Var, integer};
use crate::limits::Meter;
use crate::prove::kernel::{Formula, Proof, Ranges, Statement, within};
use crate::prove::lemmas::{Available, constants};

/// The most points of a table.
const MAX_POINTS: u32 = 100_000;

/// A proof by table, if the ranges are small. Whether the claim holds in them is left to see.
pub fn by_table(statement: &Statement, lemmas: Available, meter: Meter) -> Found<Option<Proof>> {
    let mut search = Search::new(lemmas, Method { thorough: true, ..Method::default() }, meter);
    let Some(ranges) = search.aside(|search| search.ranges(&Arc::new(within(statement, &[]))))?.0
    else {
        return Ok(None);
    };
    let proof =
        search.prove(&Arc::new(within(statement, &ranges)), &[], None, |search, _, _| {
            search.state.goal.agenda.clear();
            Ok(())
        })?;
    Ok(Some(Proof { table: Some(ranges), ..proof }))
}

impl Search<'_> {
    fn ranges(&mut self, premises: &Arc<Statement>) -> Found<Option<Ranges>> {
        let whole = self.checker.open(premises, &[], None)?;
        self.assume(whole.cases()[0].negated())?;
        self.take_in_atoms(0)?;
        let mut reach = Int::from(MAX_POINTS);
        constants(premises).iter().for_each(|constant| reach += integer::abs(constant));
        let (mut ranges, mut points) = (Ranges::new(), Int::ONE);
        for parameter in (0..premises.parameters() as Var).map(Poly::var) {
            let Some(greatest) = self.greatest(&parameter, &reach)? else { return Ok(None) };
            let Some(opposite) = self.greatest(&-&parameter, &reach)? else { return Ok(None) };
            points *= (&greatest + &opposite + Int::ONE).max(Int::ZERO);
            ranges.push((-opposite, greatest));
        }
        Ok((points <= MAX_POINTS.into()).then_some(ranges))
    }

    /// The least bound from above that is easily proved, if one lies within this reach of 0.
    fn greatest(&mut self, value: &Poly, reach: &Int) -> Found<Option<Int>> {
        let mut bounds = |bound: &Int| self.holds(&Formula::Ge((-value).plus(bound.clone())));
        let (mut low, mut high) = (-reach, reach.clone());
        if !bounds(&high)? {
            return Ok(None);
        }
        while low < high {
            let middle = integer::div(&(&low + &high), &2.into());
            if bounds(&middle)? { high = middle } else { low = middle + 1 }
        }
        Ok(Some(high))
    }
}
