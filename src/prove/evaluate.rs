//! The truth of a statement at given values, found by really running its terms and procedures.

use super::attempt;
use super::counterexample::{Counterexample, Culprit, Failure, Judgement, Observation, with_old};
use super::terms::{Ending, Promises, Terms, hide_ancillae};
use crate::algebra::{self, Cells, Expr, Int, Lenient, List, Value};
use crate::limits::{Limit, Meter};
use crate::program::{Claim, Exec, Item, Program, Run, Statement, Variable};
use crate::source::Span;
use crate::term::Term;

pub struct Evaluator<'a> {
    program: &'a Program,
    pub statement: &'a Statement,
    pub terms: Terms<'a>,
    values: Vec<Value>,
    seen: Counterexample,
    /// What Coq's `exec` needs for every [`Exec`] so far.
    pub fuel: usize,
    /// Whether a truth so far took more than running: that a run never ends, or that no values
    /// satisfy an `∃`.
    pub has_reasoned: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        program: &'a Program,
        statement: &'a Statement,
        promises: Promises,
    ) -> Evaluator<'a> {
        let seen = Counterexample::default();
        Evaluator {
            program,
            statement,
            terms: Terms::new(program, promises),
            values: Vec::new(),
            seen,
            fuel: 2,
            has_reasoned: false,
        }
    }

    /// The counterexample that these numbers are, if they are one.
    pub fn test(
        &mut self,
        parameters: &[Int],
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>, Limit> {
        Ok(match self.judge(&numbers(parameters.to_vec()), meter)? {
            Judgement::Fails(found) => Some(found),
            Judgement::Holds | Judgement::Uncovered => None,
        })
    }

    pub fn judge(&mut self, parameters: &[Value], meter: &mut Meter) -> Result<Judgement, Limit> {
        let statement = self.statement;
        if !statement.variables.iter().zip(parameters).all(|(it, value)| it.admits(value)) {
            return Ok(Judgement::Uncovered);
        }
        self.assign(parameters.to_vec());
        for hypothesis in &statement.hypotheses {
            self.seen = Counterexample::default();
            if !self.holds(hypothesis, true, meter)? {
                return Ok(Judgement::Uncovered);
            }
        }
        self.seen = Counterexample::default();
        let mut holds = self.holds(&statement.claim, true, meter)?;
        let mut seen = std::mem::take(&mut self.seen);
        let is_failure = |seen: &Observation| matches!(seen, Observation::Failed { .. });
        if self.terms.promises == Promises::InsideTerms {
            seen.observations.retain(is_failure);
            holds = seen.observations.is_empty();
        } else if !holds && !seen.observations.iter().any(is_failure) {
            seen.clause = self.failing_clause(meter)?;
        }
        seen.parameters = parameters.to_vec();
        Ok(if holds { Judgement::Holds } else { Judgement::Fails(seen) })
    }

    fn failing_clause(&self, meter: &mut Meter) -> Result<Option<Span>, Limit> {
        let Some(checked) = &self.statement.contract else { return Ok(None) };
        let (before, after) = self.values.split_at(checked.source.parameters);
        let values = with_old(&checked.source, before, after);
        for clause in &checked.source.contract.ensures {
            if !algebra::Evaluator::new(Lenient(&values[..]), meter).holds(&clause.condition)? {
                return Ok(Some(clause.span));
            }
        }
        Ok(None)
    }

    /// By how much one side of a comparison in the statement is above the other.
    pub fn gap(
        &mut self,
        sides: [&Expr; 2],
        parameters: &[Int],
        meter: &mut Meter,
    ) -> Result<Int, Limit> {
        self.assign(numbers(parameters.to_vec()));
        self.find_witnesses(&self.statement.claim, &mut Vec::new(), meter)?;
        Ok(self.value(sides[0], meter)? - self.value(sides[1], meter)?)
    }

    /// Runs backwards from the outputs at these values of all the variables, and gives each
    /// parameter that is an input by itself the value which leads there.
    pub fn preimage(
        &mut self,
        run: &Run,
        values: Vec<Int>,
        meter: &mut Meter,
    ) -> Result<Vec<Int>, Limit> {
        self.values = numbers(values);
        let outputs = self.list(&run.outputs, meter)?;
        for (written, value) in run
            .inputs
            .iter()
            .zip(self.terms.apply(&run.term.inv(), outputs, meter)?.unwrap_or_default())
        {
            if let Expr::Var(var) = written {
                self.values[*var] = value.into();
            }
        }
        let parameters = &self.values[..self.statement.parameters()];
        Ok(parameters.iter().map(|value| value.number().clone()).collect())
    }

    fn assign(&mut self, parameters: Vec<Value>) {
        let empty = |variable: &Variable| match variable.holds.dimensions() {
            0 => Value::ZERO,
            _ => List::of(Cells::zeros(None, 0)).into(),
        };
        let others = self.statement.variables[parameters.len()..].iter().map(empty);
        self.values = parameters.into_iter().chain(others).collect();
    }

    /// `wanted` is the truth that would speak for the whole claim.
    fn holds(&mut self, claim: &Claim, wanted: bool, meter: &mut Meter) -> Result<bool, Limit> {
        Ok(match claim {
            Claim::Holds(condition) => {
                let values = &self.values[..];
                let holds = algebra::Evaluator::new(Lenient(values), meter).holds(condition)?;
                if holds != wanted {
                    let culprit = (!holds).then(|| Culprit::of(condition, values, meter));
                    let culprit = culprit.transpose()?.unwrap_or_default();
                    let seen = Observation::Condition(condition.clone(), holds, culprit);
                    self.seen.observations.push(seen);
                }
                holds
            }
            Claim::Compare(a, relation, b) => {
                let (a, b) = (self.value(a, meter)?, self.value(b, meter)?);
                let holds = relation.holds(&a, &b);
                if holds != wanted {
                    self.seen.observations.push(Observation::Comparison(claim.clone(), a, b));
                }
                holds
            }
            Claim::Run(run) => {
                let (mut input, ending) = self.run(run, meter)?;
                let mut expected = self.list(&run.outputs, meter)?;
                let ending = match ending {
                    Ok(mut actual) => {
                        hide_ancillae(&run.term, &mut [&mut input, &mut expected, &mut actual]);
                        Ok(numbers(actual))
                    }
                    Err(broken) => {
                        hide_ancillae(&run.term, &mut [&mut input]);
                        Err(Failure::Broken(broken))
                    }
                };
                self.observe(&run.term, numbers(input), numbers(expected), ending)
            }
            Claim::Exec(run) => {
                let expected = attempt::values_of(&run.outputs, &self.values, meter)?;
                let Some(((input, ending), expected)) = self.exec(run, meter)?.zip(expected) else {
                    self.seen.observations.push(Observation::Ragged(run.term.clone()));
                    self.has_reasoned = true;
                    return Ok(false);
                };
                self.observe(&run.term, input, expected, ending)
            }
            Claim::Arity(term, relation, number) => {
                let holds = relation.holds(&term.arity().into(), number);
                if holds != wanted {
                    let sides = (term.arity().into(), number.clone());
                    self.seen.observations.push(Observation::Comparison(
                        claim.clone(),
                        sides.0,
                        sides.1,
                    ));
                }
                holds
            }
            Claim::Not(a) => !self.holds(a, !wanted, meter)?,
            Claim::And(a, b) => self.holds(a, wanted, meter)? && self.holds(b, wanted, meter)?,
            Claim::Or(a, b) => self.holds(a, wanted, meter)? || self.holds(b, wanted, meter)?,
            Claim::Implies(a, b) => {
                let seen = self.seen.observations.len();
                let applies = self.holds(a, !wanted, meter)?;
                self.seen.observations.truncate(seen);
                !applies || self.holds(b, wanted, meter)?
            }
            Claim::Exists(bound, body) => {
                self.find_witnesses(claim, &mut Vec::new(), meter)?;
                self.seen
                    .witnesses
                    .extend(bound.iter().map(|&var| (var, self.values[var].clone())));
                let holds = self.holds(body, wanted, meter)?;
                self.has_reasoned |= !holds;
                holds
            }
        })
    }

    /// Notes a run, and says whether it gives what is expected.
    fn observe(
        &mut self,
        term: &Term,
        input: Vec<Value>,
        expected: Vec<Value>,
        ending: attempt::Ending,
    ) -> bool {
        let (term, holds) = (term.clone(), ending.as_ref().is_ok_and(|actual| *actual == expected));
        self.has_reasoned |= matches!(ending, Err(Failure::Endless(_) | Failure::Diverges(_)));
        self.seen.observations.push(match ending {
            Ok(actual) => Observation::Run { term, input, expected, actual },
            Err(failure) => Observation::Failed { term, input, failure },
        });
        holds
    }

    fn find_witnesses(
        &mut self,
        claim: &Claim,
        wanted: &mut Vec<usize>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        match claim {
            Claim::Exists(bound, body) => {
                wanted.extend(bound);
                self.find_witnesses(body, wanted, meter)?;
            }
            Claim::And(a, b) => {
                self.find_witnesses(a, wanted, meter)?;
                self.find_witnesses(b, wanted, meter)?;
            }
            Claim::Run(run) if !wanted.is_empty() => {
                let (input, ending) = self.run(run, meter)?;
                let named =
                    |output: &Expr| if let Expr::Var(var) = output { Some(*var) } else { None };
                self.name(run.outputs.iter().map(named), numbers(ending.unwrap_or(input)), wanted);
            }
            Claim::Exec(run) if !wanted.is_empty() => {
                if let Some((input, ending)) = self.exec(run, meter)? {
                    self.name(
                        run.outputs.iter().map(Item::variable),
                        ending.unwrap_or(input),
                        wanted,
                    );
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Gives the wanted variables among a run's outputs their values.
    fn name(
        &mut self,
        outputs: impl Iterator<Item = Option<usize>>,
        values: Vec<Value>,
        wanted: &mut Vec<usize>,
    ) {
        for (output, value) in outputs.zip(values) {
            if let Some(at) = wanted.iter().position(|&var| output == Some(var)) {
                self.values[wanted.swap_remove(at)] = value;
            }
        }
    }

    /// The values before and after, unless a list among the inputs is ragged.
    fn exec(
        &mut self,
        run: &Exec,
        meter: &mut Meter,
    ) -> Result<Option<(Vec<Value>, attempt::Ending)>, Limit> {
        let Some(input) = attempt::values_of(&run.inputs, &self.values, meter)? else {
            return Ok(None);
        };
        let procedures = &self.program.procedures;
        let ending = attempt::exec(procedures, &run.term, &input, &mut self.fuel, meter)?;
        Ok(Some((input, ending)))
    }

    /// The wires before and after.
    fn run(&mut self, run: &Run, meter: &mut Meter) -> Result<(Vec<Int>, Ending), Limit> {
        let input = self.list(&run.inputs, meter)?;
        Ok((input.clone(), self.terms.apply(&run.term, input, meter)?))
    }

    fn list(&self, exprs: &[Expr], meter: &mut Meter) -> Result<Vec<Int>, Limit> {
        exprs.iter().map(|expr| self.value(expr, meter)).collect()
    }

    fn value(&self, expr: &Expr, meter: &mut Meter) -> Result<Int, Limit> {
        algebra::Evaluator::new(Lenient(&self.values[..]), meter).value(expr)
    }
}

fn numbers(numbers: Vec<Int>) -> Vec<Value> {
    numbers.into_iter().map(Value::Number).collect()
}
