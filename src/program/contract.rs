//! A contract, as the theorem that it is.

use std::sync::Arc;

use super::{CheckedProcedure, Claim, Contract, Exec, Item, Run, Sort, Statement, Test, Variable};
use crate::algebra::{Condition, Expr};
use crate::term::Term;

impl Contract {
    /// A clause with each parameter moved up by `offset`, and each `old` value as the parameter.
    pub fn reading(&self, clause: &Test, offset: usize) -> Condition {
        clause.condition.substitute(&|variable| {
            let old = self.old.iter().find(|(_, old)| *old == variable);
            Expr::Var(old.map_or(offset + variable, |(parameter, _)| *parameter))
        })
    }
}

impl Statement {
    /// For all parameters that meet `requires`: `∃ results, ‹p› parameters = results ∧ ensures`.
    /// There is none for a procedure with neither clause. The result of `x` is called `x'`.
    pub fn of_contract(procedure: &Arc<CheckedProcedure>, term: &Term) -> Option<Statement> {
        let (source, contract) = (&procedure.source, &procedure.source.contract);
        if contract.requires.is_empty() && contract.ensures.is_empty() {
            return None;
        }
        let count = source.parameters;
        let parameters = source.variables.iter().zip(&source.types).take(count);
        let mut variables = Vec::from_iter(parameters.map(|(name, holds)| Variable {
            name: name.clone(),
            sort: Sort::Int,
            holds: holds.clone(),
        }));
        for at in 0..count {
            let mut name = variables[at].name.clone();
            while variables.iter().any(|known| known.name == name) {
                name.push('\'');
            }
            variables.push(Variable { name, sort: Sort::Output, holds: source.types[at].clone() });
        }
        let sides = [0..count, count..2 * count];
        let run = if procedure.is_plain {
            let ancillae = vec![Expr::constant(0); term.arity().saturating_sub(count)];
            let [inputs, outputs] =
                sides.map(|side| side.map(Expr::Var).chain(ancillae.clone()).collect());
            Claim::Run(Run { term: term.clone(), inputs, outputs, tail: None })
        } else {
            let item = |at: usize| Item::of(at, &variables[at].holds);
            let [inputs, outputs] = sides.map(|side| side.map(item).collect());
            Claim::Exec(Exec { term: term.clone(), inputs, outputs })
        };
        let claim = |clause: &Test, offset| Claim::from(contract.reading(clause, offset));
        let ensures = contract.ensures.iter().filter(|it| it.condition != Condition::Const(true));
        let parts = [run].into_iter().chain(ensures.map(|clause| claim(clause, count)));
        let body = parts.collect::<Vec<_>>().into_iter().rev();
        let body = body.reduce(|rest, first| Claim::And(first.into(), rest.into()))?;
        Some(Statement {
            variables,
            lists: Vec::new(),
            hypotheses: contract.requires.iter().map(|clause| claim(clause, 0)).collect(),
            claim: match count {
                0 => body,
                _ => Claim::Exists((count..2 * count).collect(), body.into()),
            },
            contract: Some(procedure.clone()),
        })
    }
}
