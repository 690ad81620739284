//! Applies earlier theorems of pure arithmetic where their operators turn up.

use super::atoms::Atom;
use super::matching::{Pair, variables};
use super::{Found, Search};
use crate::algebra::{Expr, Operator, Poly};
use crate::prove::kernel::Statement;
use crate::prove::lemmas::applications;

/// Values that a lemma brings in call for more lemmas only up to this depth.
const MAX_GENERATION: u32 = 2;

/// The most uses of one operator that are tried for each further part of a trigger.
const MAX_PARTNERS: usize = 6;

impl Search<'_> {
    /// Applies the theorems that have this use of an operator in them.
    pub(super) fn trigger(
        &mut self,
        operator: &Operator,
        arguments: &[Poly],
        generation: u32,
    ) -> Found {
        if generation >= MAX_GENERATION {
            return Ok(());
        }
        for theorem in self.lemmas.mentioning(operator) {
            let Some(statement) = self.lemmas.statement(theorem) else { continue };
            let patterns = triggers(&statement);
            for (_, patterns_here) in patterns.iter().filter(|found| found.0 == *operator) {
                let pairs = self.pair_up(patterns_here, arguments)?;
                for values in self.matches(&statement, pairs, &patterns)? {
                    self.apply_theorem(theorem, values, generation + 1)?;
                }
            }
        }
        Ok(())
    }

    /// Applies each theorem that a hint names without arguments to the theorem's own parameters.
    pub(super) fn apply_hinted(&mut self) -> Found {
        const MAX_INSTANCES: usize = 27;
        for &theorem in self.lemmas.hinted {
            let Some(statement) = self.lemmas.statement(theorem) else { continue };
            for arguments in self.guesses(statement.parameters()).into_iter().take(MAX_INSTANCES) {
                self.apply_theorem(theorem, arguments, 1)?;
            }
        }
        Ok(())
    }

    fn pair_up(&mut self, patterns: &[Expr], arguments: &[Poly]) -> Found<Vec<Pair>> {
        Ok(patterns.iter().cloned().zip(self.normals(arguments)?).collect())
    }

    /// The arguments that fit these pairs. Other patterns give the parameters that they leave out.
    fn matches(
        &mut self,
        statement: &Statement,
        pairs: Vec<Pair>,
        others: &[(Operator, Vec<Expr>)],
    ) -> Found<Vec<Vec<Poly>>> {
        let mentioned: Vec<usize> = pairs.iter().flat_map(|pair| variables(&pair.0)).collect();
        let Some(missing) = (0..statement.parameters()).find(|index| !mentioned.contains(index))
        else {
            let mut bindings = vec![None; statement.parameters()];
            self.solve_all(&pairs, &mut bindings, false)?;
            let Some(values) = self.complete(&pairs, bindings)? else { return Ok(Vec::new()) };
            let fits = self.fits(pairs.iter(), &values.iter().cloned().map(Some).collect())?;
            return Ok(if fits { vec![values] } else { Vec::new() });
        };
        let gives = |found: &&(Operator, Vec<Expr>)| found.1.iter().any(|e| e.mentions(missing));
        let mut found = Vec::new();
        if let Some((operator, patterns)) = others.iter().find(gives) {
            // Each instance has atoms that are partners for more, so a first try takes few.
            let mut partners = self.uses_of(operator);
            let is_written =
                |index| self.state.atoms.get(index).is_some_and(|a: &Atom| a.generation == 0);
            partners.retain(|used| self.method.thorough || is_written(used.0));
            for (_, arguments) in partners.into_iter().take(MAX_PARTNERS) {
                let more = [pairs.clone(), self.pair_up(patterns, &arguments)?].concat();
                found.extend(self.matches(statement, more, others)?);
            }
        }
        Ok(found)
    }
}

/// The outermost applications of a statement, each once.
fn triggers(statement: &Statement) -> Vec<(Operator, Vec<Expr>)> {
    let all = applications(statement);
    let inside = |(operator, arguments): &(Operator, Vec<Expr>)| {
        let (whole, mut found) = (operator.clone().of(arguments.clone()), false);
        let outer = all.iter().flat_map(|other| &other.1);
        outer.for_each(|argument| argument.walk(&mut |inner| found |= *inner == whole));
        found
    };
    all.iter().filter(|application| !inside(application)).cloned().collect()
}
