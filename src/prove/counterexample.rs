//! What is seen when a statement is evaluated and fails.

use crate::algebra::{Condition, Evaluator, Expr, Fold, Int, Lenient, Quantifier, Range, Value};
use crate::limits::{Limit, Meter};
use crate::program::{Broken, Claim, Procedure};
use crate::source::Span;
use crate::term::Term;

/// Values at which a statement's hypotheses hold and its claim does not. The lists that its runs
/// end in are empty.
#[derive(Clone, Debug, Default)]
pub struct Counterexample {
    pub parameters: Vec<Value>,
    /// The values that the runs gave to variables of `∃`, by their numbers.
    pub witnesses: Vec<(usize, Value)>,
    /// What was seen while the claim was evaluated.
    pub observations: Vec<Observation>,
    /// The `ensures` that fails, if the statement is a contract.
    pub clause: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum Observation {
    /// A procedure's ancillae are left out where they are 0 in all three lists.
    Run { term: Term, input: Vec<Value>, expected: Vec<Value>, actual: Vec<Value> },
    /// A run that gives no result.
    Failed { term: Term, input: Vec<Value>, failure: Failure },
    /// A list in a run of this term has rows of different lengths.
    Ragged(Term),
    /// A comparison that went against the claim, and the values of its sides.
    Comparison(Claim, Int, Int),
    /// Any other condition that did, and whether it held.
    Condition(Condition, bool, Culprit),
}

#[derive(Clone, Debug)]
pub enum Failure {
    Broken(Box<Broken>),
    /// The argument at this place is not of its parameter's type.
    Misfit(usize),
    /// This call is made again, on the same values, before it has returned.
    Endless(Span),
    Diverges(Divergence),
}

/// A `from` loop that is never left, or a call that is always made again before it returns.
#[derive(Clone, Debug)]
pub struct Divergence {
    pub span: Span,
    pub is_call: bool,
    /// In how many rounds or calls the numbers move as is said.
    pub period: usize,
    /// Those that move by a constant step, with the step.
    pub moving: Vec<(String, Int)>,
}

/// Why a condition fails: the first index at which each `∀` does, and the sides of the comparison.
#[derive(Clone, Debug, Default)]
pub struct Culprit {
    pub indices: Vec<(String, Int)>,
    pub sides: Option<[Int; 2]>,
}

/// What a claim comes to at some values.
pub enum Judgement<T = Counterexample> {
    /// They are not of their types, or do not meet the hypotheses.
    Uncovered,
    Holds,
    Fails(T),
}

impl Culprit {
    /// The condition must be false.
    pub fn of(
        condition: &Condition,
        values: &[Value],
        meter: &mut Meter,
    ) -> Result<Culprit, Limit> {
        let (mut culprit, mut part) = (Culprit::default(), condition);
        loop {
            part = match part {
                Condition::And(a, b) if culprit.holds(a, values, meter)? => b,
                Condition::And(a, _) | Condition::Implies(_, a) => a,
                Condition::Quantified(Quantifier::All, range, body) => {
                    let mut index = culprit.value(&range.from, values, meter)?;
                    loop {
                        culprit.indices.push((range.name.clone(), index.clone()));
                        if !culprit.holds(body, values, meter)? {
                            break body;
                        }
                        culprit.indices.pop();
                        index += 1;
                    }
                }
                Condition::Compare(a, _, b) => {
                    let a = culprit.value(a, values, meter)?;
                    culprit.sides = Some([a, culprit.value(b, values, meter)?]);
                    return Ok(culprit);
                }
                _ => return Ok(culprit),
            };
        }
    }

    /// A range of one index for each of its own, the innermost first.
    fn ranges(&self) -> impl Iterator<Item = Box<Range>> {
        self.indices.iter().rev().map(|(name, index)| {
            let [from, to] = [index.clone(), index + Int::ONE].map(Expr::Const);
            Box::new(Range { name: name.clone(), from, to })
        })
    }

    fn value(&self, expr: &Expr, values: &[Value], meter: &mut Meter) -> Result<Int, Limit> {
        let around = |body: Expr, range| Expr::Fold(Fold::Sum, range, body.into());
        Evaluator::new(Lenient(values), meter).value(&self.ranges().fold(expr.clone(), around))
    }

    fn holds(&self, part: &Condition, values: &[Value], meter: &mut Meter) -> Result<bool, Limit> {
        let around =
            |body: Condition, range| Condition::Quantified(Quantifier::All, range, body.into());
        Evaluator::new(Lenient(values), meter).holds(&self.ranges().fold(part.clone(), around))
    }
}

/// The variables of a procedure as its clauses and hints see them.
pub fn with_old(procedure: &Procedure, at_entry: &[Value], present: &[Value]) -> Vec<Value> {
    let mut values = present.to_vec();
    values.resize(procedure.variables.len(), Value::ZERO);
    for &(parameter, old) in &procedure.contract.old {
        values[old] = at_entry[parameter].clone();
    }
    values
}
