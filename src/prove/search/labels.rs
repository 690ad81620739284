//! Formulas for the wires between the stages of a run, for diagrams.

use std::sync::Arc;

use super::express::Expresser;
use super::probe::Atoms;
use super::{Found, Method, Search, Stuck};
use crate::algebra::{Expr, Fraction, Operator, Poly, Var};
use crate::limits::Meter;
use crate::program::Statement;
use crate::prove::lemmas::Available;
use crate::term::Term;

/// The wires before the first stage and after each, starting from the inputs of the statement's
/// first run. Only its hypotheses are assumed. A stage is a term and its first wire.
pub fn wire_formulas(
    statement: &Arc<Statement>,
    stages: &[(Term, usize)],
    lemmas: Available,
    meter: Meter,
) -> Vec<Vec<Option<Expr>>> {
    let mut search = Search::new(lemmas, Method { prove_trials: true, ..Method::default() }, meter);
    let mut rows = Vec::new();
    // Whatever stops the evaluation, the rows before it stand.
    let _ = search.label(statement, stages, &mut rows);
    let width = rows.first().map_or(0, Vec::len);
    rows.resize(stages.len() + 1, vec![None; width]);
    rows
}

impl Search<'_> {
    fn label(
        &mut self,
        statement: &Arc<Statement>,
        stages: &[(Term, usize)],
        rows: &mut Vec<Vec<Option<Expr>>>,
    ) -> Found {
        let parameters = statement.parameters() as Var;
        self.state.parameters = (0..parameters).map(Poly::var).collect();
        let whole = self.checker.open(statement, &[], None)?;
        self.assume(whole.cases()[0].negated())?;
        self.take_in_atoms(0)?;
        let runs = crate::prove::lemmas::concluded_runs(statement);
        let values: Vec<_> = self.state.parameters.iter().cloned().map(Some).collect();
        let inputs = &runs.first().ok_or(Stuck::Open(None))?.inputs;
        let mut wires: Vec<Poly> =
            inputs.iter().map(|input| self.evaluate(input, &values)).collect::<Found<_>>()?;
        rows.push(inputs.iter().cloned().map(Some).collect());
        for (term, at) in stages {
            let before = wires.clone();
            self.run_stage(term, wires.get_mut(*at..at + term.arity()).ok_or(Stuck::Open(None))?)?;
            let last = rows.last().cloned().unwrap_or_default();
            // A value that only moved keeps the form in which it was written.
            let label = |wire: &Poly| match before.iter().position(|old| old == wire) {
                Some(old) => last[old].clone(),
                None => Expresser::new(self, parameters).poly(wire),
            };
            rows.push(wires.iter().map(label).collect());
        }
        Ok(())
    }

    fn run_stage(&mut self, term: &Term, wires: &mut [Poly]) -> Found {
        let first = self.context().variables();
        let findings = self.probe(term, wires.to_vec(), Vec::new(), (first, Atoms::default()))?;
        for (index, wire) in wires.iter_mut().enumerate() {
            let change = match &findings {
                Some(findings) => self.common_change(findings, index)?.zip(Some(&findings.atoms)),
                None => None,
            };
            *wire = match change {
                Some((change, atoms)) => self.changed(wire, &change, atoms)?,
                None => self.checker.context.fresh(1).remove(0),
            };
        }
        Ok(())
    }

    fn changed(&mut self, wire: &Poly, change: &Fraction, atoms: &Atoms) -> Found<Poly> {
        let mut added = self.import(change.numerator(), atoms)?;
        if !change.denominator().is_one() {
            let divisor = Poly::constant(change.denominator().clone());
            added = self.define(Operator::Div, vec![added, divisor])?;
            self.take_in_atoms(0)?;
        }
        self.normal(&(wire + &added))
    }
}
