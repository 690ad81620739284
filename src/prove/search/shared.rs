//! Proves once what a large term does, when a run keeps coming back to it. Otherwise definitions
//! that each use the last one twice would take exponential time.

use super::matching::variables;
use super::probe::Atoms;
use super::{Found, Search};
use crate::algebra::{Expr, Operator, Poly};
use crate::program::{Sort, Variable};
use crate::prove::kernel::{Claim, Code, LemmaId, Run, Statement};

/// Smaller terms are cheaper to evaluate again than to state a lemma about.
const LARGE: u64 = 1_000;

/// A lemma is tried at this visit, and at no other.
const VISIT: u32 = 3;

#[derive(Clone)]
pub struct SharedTerm {
    pub term: Code,
    visits: u32,
    pub lemma: Option<LemmaId>,
}

impl Search<'_> {
    /// Counts a visit to the next task, and says whether there is a new lemma about it.
    pub(super) fn share(&mut self, term: &Code) -> Found<bool> {
        if term.size() < LARGE {
            return Ok(false);
        }
        let shared = &mut self.state.shared;
        self.checker.meter.spend(shared.len() as u64 / 8)?;
        let index = shared.iter().rposition(|known| known.term == *term).unwrap_or_else(|| {
            shared.push(SharedTerm { term: term.clone(), visits: 0, lemma: None });
            shared.len() - 1
        });
        shared[index].visits += 1;
        if shared[index].visits != VISIT {
            return Ok(false);
        }
        let wires = self.normals(&self.task().1)?;
        for ancillae in [&[][..], &wires] {
            let Some(statement) = self.describe(term, ancillae)? else { continue };
            if let Some(lemma) = self.prove_lemma(statement, None)? {
                self.state.shared[index].lemma = Some(lemma);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What the term gives on all inputs that are 0 wherever `ancillae` is.
    fn describe(&mut self, term: &Code, ancillae: &[Poly]) -> Found<Option<Statement>> {
        let first = self.context().variables() as usize;
        let (run, _) = self.aside(|search| {
            let mut inputs = search.checker.context.fresh(term.arity());
            for (input, _) in inputs.iter_mut().zip(ancillae).filter(|pair| pair.1.is_zero()) {
                *input = Poly::ZERO;
            }
            let kept = (search.context().variables(), Atoms::default());
            let Some(found) = search.probe(term, inputs.clone(), Vec::new(), kept)? else {
                return Ok(None);
            };
            if found.may_fail {
                return Ok(None);
            }
            let mut outputs = Vec::new();
            for (wire, input) in inputs.iter().enumerate() {
                let Some(change) = search.common_change(&found, wire)? else { return Ok(None) };
                let output = &change + &input.clone().into();
                let (numerator, divisor) =
                    (found.atoms.express(output.numerator()), output.denominator());
                outputs.push(match divisor.is_one() {
                    true => numerator,
                    false => Operator::Div.of([numerator, Expr::Const(divisor.clone())]),
                });
            }
            let inputs: Vec<Expr> = inputs.iter().map(|input| found.atoms.express(input)).collect();
            Ok(Some((inputs, outputs)))
        })?;
        let is_closed =
            |outputs: &[Expr]| outputs.iter().flat_map(variables).all(|var| var >= first);
        let Some((inputs, outputs)) = run.filter(|run| is_closed(&run.1)) else { return Ok(None) };
        let rename = |exprs: Vec<Expr>| {
            exprs.iter().map(|expr| expr.substitute(&|var| Expr::Var(var - first))).collect()
        };
        let variable = |wire| Variable::integer(format!("v{wire}"), Sort::Int);
        let (inputs, outputs) = (rename(inputs), rename(outputs));
        Ok(Some(Statement {
            contract: None,
            variables: (0..term.arity()).map(variable).collect(),
            lists: Vec::new(),
            hypotheses: Vec::new(),
            claim: Claim::Run(Run { term: term.clone(), inputs, outputs, tail: None }),
        }))
    }
}
