//! Describes a case that could not be closed.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use super::express::Expresser;
use super::{Found, Search, or_open};
use crate::algebra::{Body, Condition, Expr, Int, Operator, Poly, Var};
use crate::program::not_plain;
use crate::prove::arithmetic::{Example, conjuncts};
use crate::prove::kernel::{Code, Definition, Formula, Statement};
use crate::prove::lemmas::concluded_runs;
use crate::term::Promise;

/// The theorem that a goal belongs to.
pub struct Subject {
    pub statement: Arc<Statement>,
    pub claim: Formula,
}

/// A promise that a path takes as broken.
pub struct BrokenPromise {
    /// Unless it is one of those inside a loop whose outputs are not known.
    stated: Option<Promise>,
    goals: Vec<Condition>,
}

/// The first variables of its expressions are the theorem's parameters.
#[derive(Clone, Debug, Default)]
pub struct Leftover {
    /// The case that this is.
    pub given: Vec<Condition>,
    /// The parts of the claim that are not proved in it.
    pub goals: Vec<Condition>,
    /// Whether the goals are those of a promise instead, and which if that is known.
    pub promise: Option<Option<Promise>>,
    /// The loops whose outputs are not known.
    pub loops: Vec<OpenLoop>,
    /// Unknown values that an `∃` has named: the variable here, and the one in the statement.
    pub witnesses: Vec<(usize, usize)>,
    /// Values of the parameters that may refute the theorem.
    pub suspects: Vec<Vec<Int>>,
    /// The parameters that loops count or functions recurse on.
    pub counters: BTreeSet<usize>,
}

#[derive(Clone, Debug)]
pub struct OpenLoop {
    pub term: Code,
    pub inputs: Vec<Expr>,
    /// An output that is not known is a variable of its own.
    pub outputs: Vec<Expr>,
}

impl Search<'_> {
    pub(super) fn leftover(&mut self, example: &Example) -> Found<Option<Leftover>> {
        let Some(subject) = self.state.goal.subject.clone() else { return Ok(None) };
        let (broken, mut goals) = (self.state.goal.broken.clone(), Vec::new());
        let flags: Vec<Poly> = self.context().runs().iter().map(|run| run.broken.clone()).collect();
        let is_stated = |goal: &&Formula| !matches!(goal, Formula::Eq(p) if flags.contains(p));
        for goal in
            conjuncts(&subject.claim).into_iter().filter(|_| broken.is_none()).filter(is_stated)
        {
            let normal = self.state.solver.normal_formula(goal, &mut self.checker.meter)?;
            // A goal that fails outright may have been substituted away by its own negation.
            let mut is_constant = true;
            normal.each_poly(&mut |p| is_constant &= p.last_var().is_none());
            if !self.holds(goal)? {
                goals.push(if is_constant { goal.clone() } else { normal });
            }
        }
        let witnesses = self.witnesses(&subject.statement)?;
        let condition = |formula: &Formula| Expresser::with_unknowns(self).condition(formula);
        let express = |polys: &[Poly]| -> Option<Vec<Expr>> {
            polys.iter().map(|p| Expresser::with_unknowns(self).poly(p)).collect()
        };
        let open = self.state.goal.loops.iter().filter(|known| !known.closed);
        let loops = open.filter_map(|known| {
            let run = &self.context().runs()[known.run];
            let (inputs, outputs) = (express(&run.inputs)?, express(&run.outputs)?);
            Some(OpenLoop { term: run.term.clone(), inputs, outputs })
        });
        Ok(Some(Leftover {
            given: self.state.path.iter().filter_map(condition).collect(),
            goals: match &broken {
                Some(broken) => broken.goals.clone(),
                None => goals.iter().filter_map(condition).collect(),
            },
            promise: broken.map(|broken| broken.stated.clone()),
            loops: loops.collect(),
            witnesses,
            counters: self.counters(subject.statement.parameters()),
            suspects: vec![self.suspect(example)?],
        }))
    }

    /// The promise of the next task, before it is taken as broken.
    pub(super) fn describe_promise(&mut self, promise: &Formula) -> Found<Rc<BrokenPromise>> {
        let leave = self.machine().next_leave().filter(|_| self.state.goal.subject.is_some());
        let Some(stated) = leave.map(|(block, ..)| block.promise().cloned()) else {
            return Ok(Rc::new(BrokenPromise { stated: None, goals: Vec::new() }));
        };
        let mut goals = Vec::new();
        for part in conjuncts(promise) {
            let Formula::Eq(difference) = part else { continue };
            let difference = self.normal(difference)?;
            // After a branch, an `if`'s flag is 1 or 0, less that of the `fi` condition.
            let test = |flag: u8| self.flagged(&(-&difference).plus(flag));
            let goal = test(1).cloned().or(test(0).map(Formula::negated));
            let goal = goal.unwrap_or(Formula::Eq(difference));
            if goal.truth() != Some(true) {
                goals.extend(Expresser::with_unknowns(self).condition(&goal));
            }
        }
        Ok(Rc::new(BrokenPromise { stated, goals }))
    }

    fn witnesses(&mut self, statement: &Statement) -> Found<Vec<(usize, usize)>> {
        let values = self.parameter_values();
        let mut found = Vec::new();
        for run in concluded_runs(statement) {
            let inputs = run.inputs[..run.term.arity()].iter().map(|e| self.evaluate(e, &values));
            let inputs = or_open(inputs.collect::<Found<Vec<_>>>())?;
            let known = inputs.and_then(|inputs| self.context().find_run(&run.term, &inputs));
            let outputs = known.iter().flat_map(|&known| &self.context().runs()[known].outputs);
            for (output, written) in outputs.zip(&run.outputs) {
                if let Expr::Var(named) = written
                    && *named >= values.len()
                    && let Some(Expr::Var(unknown)) = Expresser::with_unknowns(self).poly(output)
                {
                    found.push((unknown, *named));
                }
            }
        }
        Ok(found)
    }

    /// The first failure on this path, with the example of the last one added.
    pub(super) fn last_failure(&mut self, example: &Example) -> Found<Option<Box<Leftover>>> {
        let Some(first) = self.state.goal.first_failure.clone() else { return Ok(None) };
        let mut leftover = Box::new(Leftover::clone(&first));
        leftover.suspects.push(self.suspect(example)?);
        Ok(Some(leftover))
    }

    fn suspect(&mut self, example: &Example) -> Found<Vec<Int>> {
        let parameters = 0..self.state.parameters.len() as Var;
        parameters.map(|var| Ok(example.value(var, &mut self.checker.meter)?)).collect()
    }

    fn counters(&self, parameters: usize) -> BTreeSet<usize> {
        let context = self.context();
        let loops = self.state.goal.loops.iter().map(|known| &context.runs()[known.run].inputs[0]);
        let mut pending: Vec<Var> = loops.flat_map(Poly::vars).collect();
        for (_, definition) in context.definitions() {
            if let Definition::Apply(Operator::Call(function), arguments) = definition {
                match function.body {
                    Body::Recursive { on, .. } => pending.extend(arguments[on].vars()),
                    Body::Direct(_) => {}
                    _ => not_plain(),
                }
            }
        }
        let mut seen = BTreeSet::new();
        while let Some(var) = pending.pop() {
            match self.definition(var).filter(|_| !seen.contains(&(var as usize))) {
                Some(Definition::Apply(_, arguments)) => {
                    pending.extend(arguments.iter().flat_map(Poly::vars));
                }
                Some(Definition::Choose(_, a, b)) => pending.extend(a.vars().chain(b.vars())),
                None => {}
            }
            seen.insert(var as usize);
        }
        seen.range(..parameters).copied().collect()
    }
}
