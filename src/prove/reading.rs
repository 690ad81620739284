//! What a theorem says, as the kernel takes it: which of its runs are of procedures.

use super::kernel::{Claim, Code, Lowering, Run, Statement};
use super::narrow::{WIDE, narrowed};
use crate::algebra::{Expr, Relation};
use crate::program::{self, Sort, Variable};
use crate::term::Term;

/// The statement with each procedure that stands alone taken as that, with its promises. There is
/// none if that changes nothing.
pub fn of_procedures(written: &program::Statement, lowering: &mut Lowering) -> Option<Statement> {
    let mut found = false;
    let statement = written.map_runs(&mut |run| {
        let claim = of_procedure(run, lowering);
        found |= claim.is_some();
        claim.unwrap_or_else(|| of_term(run))
    });
    found.then_some(statement)
}

/// The statement with every run taken as one of a term. A certificate states each run as it was
/// written, and so cannot `narrow` it.
pub fn of_terms(written: &program::Statement, narrow: bool) -> Statement {
    written.map_runs(&mut |run| {
        let narrow = (narrow && run.inputs.len() > WIDE).then(|| narrowed(run)).flatten();
        of_term(narrow.as_ref().unwrap_or(run))
    })
}

fn of_term(run: &program::Run) -> Claim {
    let (inputs, outputs) = (run.inputs.clone(), run.outputs.clone());
    Claim::Run(Run { term: run.term.clone().into(), inputs, outputs, tail: run.tail })
}

fn of_procedure(run: &program::Run, lowering: &mut Lowering) -> Option<Claim> {
    let term = lowering.procedure(&run.term).filter(|_| run.inputs.len() == run.outputs.len())?;
    let (ancillae, zero) = (term.arity()..run.term.arity(), Expr::constant(0));
    let unknown: Vec<&Expr> =
        run.inputs.get(ancillae.clone())?.iter().filter(|e| **e != zero).collect();
    if unknown.iter().any(|value| matches!(value, Expr::Const(_))) {
        return None;
    }
    // The ancillae pass through, so those that are 0 on both sides say nothing.
    let wires = run.inputs.iter().cloned().zip(run.outputs.iter().cloned()).enumerate();
    let telling = wires.filter(|(at, (a, b))| !ancillae.contains(at) || *a != zero || *b != zero);
    let (inputs, outputs) = telling.map(|(_, sides)| sides).unzip();
    let kept = Claim::Run(Run { term, inputs, outputs, tail: run.tail });
    if unknown.is_empty() {
        return Some(kept);
    }
    // Only where they all start as 0 is it a run of the procedure.
    let is_zero = |value: &&Expr| Claim::Compare((*value).clone(), Relation::Eq, zero.clone());
    let clean = unknown.iter().map(is_zero).reduce(|a, b| Claim::And(a.into(), b.into()))?;
    Some(Claim::And(of_term(run).into(), Claim::Implies(clean.into(), kept.into()).into()))
}

/// A procedure's term gives what the procedure gives, on every run that keeps its promises. Both
/// are taken in the same direction.
pub fn agreement(code: &Code, term: &Term) -> Statement {
    let count = code.arity();
    let [inputs, outputs] =
        [0..count, count..2 * count].map(|all| Vec::from_iter(all.map(Expr::Var)));
    let filled = |list: &[Expr]| [list, &vec![Expr::constant(0); term.arity() - count]].concat();
    let compiled = Run {
        term: term.clone().into(),
        inputs: filled(&inputs),
        outputs: filled(&outputs),
        tail: None,
    };
    let variable = |number| Variable::integer(format!("v{number}"), Sort::Int);
    Statement {
        contract: None,
        variables: (0..2 * count).map(variable).collect(),
        lists: Vec::new(),
        hypotheses: vec![Claim::Run(Run { term: code.clone(), inputs, outputs, tail: None })],
        claim: Claim::Run(compiled),
    }
}
