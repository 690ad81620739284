//! What a statement that is not plain says, in the form in which it is run and certified.

use crate::algebra::{Condition, Expr};
use crate::program::{Claim, Exec, Item, Procedures, Run, Statement};

/// It cannot if it speaks of the term of a procedure that is not plain: with values past the
/// parameters that may be ancillae, or by its arity. That term depends on lengths and fuel.
pub fn can_be_run(statement: &Statement, procedures: &Procedures) -> bool {
    let mut can = true;
    for claim in statement.claims() {
        claim.walk(&mut |part| match part {
            Claim::Run(Run { term, .. }) => can &= procedures.of(term).is_none_or(|it| it.is_plain),
            Claim::Arity(term, ..) => can &= term.lack().is_none(),
            Claim::Exec(Exec { term, inputs, .. }) => {
                let count = procedures.of(term).map_or(0, |it| it.source.parameters);
                can &= inputs[count..].iter().all(|item| *item == Item::Number(Expr::constant(0)));
            }
            _ => {}
        });
    }
    can
}

/// The statement with every run of a procedure as an [`Exec`], and with the premises that lead its
/// claim among the hypotheses. There is none if only its values can tell whether a run is one of a
/// procedure or of its term.
pub fn certifiable(written: &Statement, procedures: &Procedures) -> Option<Statement> {
    let (mut is_clear, mut has_tail) = (can_be_run(written, procedures), false);
    let mut statement = written.map_runs(&mut |run| {
        let zero = Expr::constant(0);
        let ancillae = procedures.of(&run.term).map(|it| it.source.parameters..run.term.arity());
        let is_idle = |at: usize| run.inputs[at] == zero;
        let is_used = |at: usize| !is_idle(at) && matches!(run.inputs[at], Expr::Const(_));
        let Some(ancillae) = ancillae.filter(|ancillae| !ancillae.clone().any(is_used)) else {
            has_tail |= run.tail.is_some();
            return Claim::Run(run.clone());
        };
        is_clear &= ancillae.clone().all(is_idle);
        // The ancillae pass through, so those that are 0 on both sides say nothing.
        let tells = |&at: &usize| !ancillae.contains(&at) || run.outputs[at] != zero;
        let [inputs, outputs] = [&run.inputs, &run.outputs].map(|side| {
            (0..side.len()).filter(tells).map(|at| Item::Number(side[at].clone())).collect()
        });
        Claim::Exec(Exec { term: run.term.clone(), inputs, outputs })
    });
    if !has_tail {
        statement.lists = written.tails().cloned().collect();
    }
    while let Claim::Implies(premise, conclusion) = statement.claim {
        statement.hypotheses.push(*premise);
        statement.claim = *conclusion;
    }
    is_clear.then_some(statement)
}

/// The conjuncts of some claims that have no run.
pub fn conditions<'a>(claims: impl IntoIterator<Item = &'a Claim>) -> Vec<Condition> {
    let conjuncts = |claim: &Claim| match claim {
        Claim::And(a, b) => conditions([&**a, b]),
        _ => Vec::from_iter(condition(claim)),
    };
    claims.into_iter().flat_map(conjuncts).collect()
}

/// The claim as a condition, if it has no run.
pub fn condition(claim: &Claim) -> Option<Condition> {
    let inner = |claim: &Claim| condition(claim).map(Box::new);
    Some(match claim {
        Claim::Compare(a, relation, b) => a.clone().compare(*relation, b.clone()),
        Claim::Holds(condition) => condition.clone(),
        Claim::Not(a) => Condition::Not(inner(a)?),
        Claim::And(a, b) => Condition::And(inner(a)?, inner(b)?),
        Claim::Or(a, b) => Condition::Or(inner(a)?, inner(b)?),
        Claim::Implies(a, b) => Condition::Implies(inner(a)?, inner(b)?),
        Claim::Run(_) | Claim::Exec(_) | Claim::Arity(..) | Claim::Exists(..) => return None,
    })
}
