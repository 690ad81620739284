//! The truth of a statement at given values, found by really running its terms.

use rustc_hash::FxHashMap;

use crate::algebra::{Expr, Int};
use crate::engine::{self, Engine, Stop};
use crate::limits::{Limit, Meter};
use crate::program::{Claim, Program, Run, Sort, Statement};
use crate::term::Term;

/// Values at which a statement's hypotheses hold and its claim does not. Its lists are empty.
#[derive(Clone, Debug, Default)]
pub struct Counterexample {
    pub parameters: Vec<Int>,
    /// The values that the runs gave to variables of `∃`, by their numbers.
    pub witnesses: Vec<(usize, Int)>,
    /// What was seen while the claim was evaluated.
    pub observations: Vec<Observation>,
}

#[derive(Clone, Debug)]
pub enum Observation {
    Run {
        term: Term,
        input: Vec<Int>,
        expected: Vec<Int>,
        actual: Vec<Int>,
    },
    /// A comparison that went against the claim, and the values of its sides.
    Comparison(Claim, Int, Int),
}

pub struct Evaluator<'a> {
    program: &'a Program,
    statement: &'a Statement,
    engines: FxHashMap<Term, Engine>,
    values: Vec<Int>,
    seen: Counterexample,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, statement: &'a Statement) -> Evaluator<'a> {
        let seen = Counterexample::default();
        Evaluator { program, statement, engines: FxHashMap::default(), values: Vec::new(), seen }
    }

    /// The counterexample that these values are, if they are one.
    pub fn test(
        &mut self,
        parameters: &[Int],
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>, Limit> {
        let statement = self.statement;
        let mut sorted = statement.variables.iter().zip(parameters);
        if sorted.any(|(variable, value)| variable.sort == Sort::Nat && *value < Int::ZERO) {
            return Ok(None);
        }
        self.assign(parameters);
        self.seen.parameters = parameters.to_vec();
        for hypothesis in &statement.hypotheses {
            if !self.holds(hypothesis, true, meter)? {
                return Ok(None);
            }
        }
        (self.seen.witnesses, self.seen.observations) = (Vec::new(), Vec::new());
        Ok((!self.holds(&statement.claim, true, meter)?).then(|| self.seen.clone()))
    }

    /// By how much one side of a comparison in the statement is above the other.
    pub fn gap(
        &mut self,
        sides: [&Expr; 2],
        parameters: &[Int],
        meter: &mut Meter,
    ) -> Result<Int, Limit> {
        self.assign(parameters);
        self.find_witnesses(&self.statement.claim, &mut Vec::new(), meter)?;
        Ok(sides[0].eval(&self.values, meter)? - sides[1].eval(&self.values, meter)?)
    }

    /// Runs backwards from the outputs at these values of all the variables, and gives each
    /// parameter that is an input by itself the value which leads there.
    pub fn preimage(
        &mut self,
        run: &Run,
        values: Vec<Int>,
        meter: &mut Meter,
    ) -> Result<Vec<Int>, Limit> {
        self.values = values;
        let outputs = self.list(&run.outputs, meter)?;
        for (written, value) in
            run.inputs.iter().zip(self.apply(&run.term.inv(), outputs, meter)?)
        {
            if let Expr::Var(var) = written {
                self.values[*var] = value;
            }
        }
        Ok(self.values[..self.statement.parameters()].to_vec())
    }

    fn assign(&mut self, parameters: &[Int]) {
        self.values = parameters.to_vec();
        self.values.resize(self.statement.variables.len(), Int::ZERO);
    }

    /// `wanted` is the truth that would speak for the whole claim.
    fn holds(&mut self, claim: &Claim, wanted: bool, meter: &mut Meter) -> Result<bool, Limit> {
        Ok(match claim {
            Claim::Compare(a, relation, b) => {
                let (a, b) = (a.eval(&self.values, meter)?, b.eval(&self.values, meter)?);
                let holds = relation.holds(&a, &b);
                if holds != wanted {
                    self.seen.observations.push(Observation::Comparison(claim.clone(), a, b));
                }
                holds
            }
            Claim::Run(run) => {
                let (input, actual) = self.run(run, meter)?;
                let expected = self.list(&run.outputs, meter)?;
                let (term, holds) = (run.term.clone(), actual == expected);
                self.seen.observations.push(Observation::Run { term, input, expected, actual });
                holds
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
                self.holds(body, wanted, meter)?
            }
        })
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
                for (written, actual) in run.outputs.iter().zip(self.run(run, meter)?.1) {
                    if let Some(at) = wanted.iter().position(|&var| *written == Expr::Var(var)) {
                        self.values[wanted.swap_remove(at)] = actual;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The wires before and after.
    fn run(&mut self, run: &Run, meter: &mut Meter) -> Result<(Vec<Int>, Vec<Int>), Limit> {
        let input = self.list(&run.inputs, meter)?;
        Ok((input.clone(), self.apply(&run.term, input, meter)?))
    }

    fn apply(
        &mut self,
        term: &Term,
        mut wires: Vec<Int>,
        meter: &mut Meter,
    ) -> Result<Vec<Int>, Limit> {
        let start = || Engine::new(self.program, term, engine::Options::default());
        match self.engines.entry(term.clone()).or_insert_with(start).run(&mut wires, meter) {
            Ok(()) => Ok(wires),
            Err(Stop::Limit(limit)) => Err(limit),
            Err(Stop::Broken(..)) => unreachable!("promises are not checked"),
        }
    }

    fn list(&self, exprs: &[Expr], meter: &mut Meter) -> Result<Vec<Int>, Limit> {
        exprs.iter().map(|expr| expr.eval(&self.values, meter)).collect()
    }
}
