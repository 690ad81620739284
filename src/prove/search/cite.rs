//! Does a task by an earlier theorem about its term, or about the inverse.

use std::sync::Arc;

use super::{Effort, Found, Search};
use crate::algebra::{Expr, Poly};
use crate::prove::kernel::{Citation, Claim, Code, Formula, Lemma, Run, RunId, Statement, Step};
use crate::prove::lemmas::concluded_runs;

/// What a lemma did for a task.
#[derive(PartialEq)]
enum Cited {
    Nothing,
    /// It says something of the outputs of this run, and not what they are.
    Described(RunId),
    Done,
}

impl Search<'_> {
    pub(super) fn cite(&mut self) -> Found<bool> {
        let term = self.task_code().clone();
        let is_loop = term.round().is_some();
        if self.state.goal.summarised.as_ref() == Some(&term) {
            return Ok(false);
        }
        let (mut described, mut exhausted) = (None, !is_loop || self.state.goal.peeled);
        for (lemma, statement, backwards) in
            self.candidates(&term, is_loop || !self.method.open_all)
        {
            let wanted = term.inverted_if(backwards);
            for run in concluded_runs(&statement).into_iter().filter(|run| run.term == wanted) {
                let mut cited = Cited::Nothing;
                self.attempt(|search| {
                    cited = search.cite_run(lemma, &statement, run, backwards)?;
                    Ok(cited != Cited::Nothing)
                })?;
                self.cited_a_compound |= cited != Cited::Nothing && !is_loop;
                match cited {
                    Cited::Done => return Ok(true),
                    Cited::Described(run) => {
                        exhausted |=
                            matches!(lemma, Lemma::Theorem(n) if self.lemmas.is_exhaustive(n));
                        if let Some(other) = described.replace(run).filter(|other| *other != run) {
                            self.take(Step::Agree(other, run))?;
                        }
                    }
                    Cited::Nothing => {}
                }
            }
        }
        // More may be found out about a loop, and it then shares its outputs with that run.
        match described {
            Some(run) if exhausted => {
                self.state.goal.done.push(run);
                self.use_run(run, false, Effort::LIGHT)
            }
            _ => Ok(false),
        }
    }

    /// Cites a theorem about `f ;; g` where those are parts of a longer chain.
    pub(super) fn cite_chain(&mut self) -> Found<bool> {
        let Some(first) = self.task_code().as_term() else { return Ok(false) };
        for chain in self.lemmas.chains_from(first) {
            if self.machine().continues_with(chain)
                && !self.lemmas.about(&chain.clone().into()).is_empty()
                && self.attempt(|search| {
                    search.record(Step::Group(chain.clone()))?;
                    search.cite()
                })?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The local lemmas about a term, and then the theorems if they are wanted.
    fn candidates(&self, term: &Code, theorems: bool) -> Vec<(Lemma, Arc<Statement>, bool)> {
        let hypothesis = self.state.goal.hypothesis.filter(|_| self.state.goal.peeled);
        let shared = self.state.shared.iter().filter(|known| known.term == *term);
        let local = hypothesis.into_iter().chain(shared.filter_map(|known| known.lemma));
        let theorems = if theorems { self.lemmas.about(term) } else { Vec::new() };
        let theorems = theorems.into_iter().map(|(number, way)| (Lemma::Theorem(number), way));
        let lemmas = local.map(|number| (Lemma::Local(number), false)).chain(theorems);
        lemmas.filter_map(|(lemma, way)| Some((lemma, self.statement(lemma)?, way))).collect()
    }

    fn cite_run(
        &mut self,
        lemma: Lemma,
        statement: &Statement,
        run: &Run,
        backwards: bool,
    ) -> Found<Cited> {
        let (term, wires) = self.task();
        let patterns = if backwards { &run.outputs } else { &run.inputs };
        let mut pairs = Vec::new();
        for (pattern, wire) in patterns.iter().zip(&wires) {
            let value = self.normal(wire)?;
            if let Expr::Const(constant) = pattern
                && !self.holds(&Formula::Eq(value.plus(-constant)))?
            {
                return Ok(Cited::Nothing);
            }
            pairs.push((pattern.clone(), value));
        }
        let Some(arguments) = self.find_arguments(statement, pairs)? else {
            return Ok(Cited::Nothing);
        };
        let values: Vec<_> = arguments.iter().cloned().map(Some).collect();
        let is_hypothesis = self.state.goal.hypothesis.map(Lemma::Local) == Some(lemma);
        let layers = implications(&statement.claim) + 1 + usize::from(is_hypothesis);
        if !self.instantiate(lemma, arguments, layers, 0)? {
            return Ok(Cited::Nothing);
        }
        let inputs =
            run.inputs.iter().take(term.arity()).map(|input| self.evaluate(input, &values));
        let inputs = inputs.collect::<Found<Vec<_>>>()?;
        let Some(known) = self.context().find_run(&run.term, &inputs) else {
            return Ok(Cited::Nothing);
        };
        if !backwards && !self.determines_outputs(known)? {
            let fits = self.rewrite_wires(&inputs, Effort::LIGHT)?;
            return Ok(if fits { Cited::Described(known) } else { Cited::Nothing });
        }
        self.state.goal.done.push(known);
        Ok(if self.use_run(known, backwards, Effort::FULL)? { Cited::Done } else { Cited::Nothing })
    }

    fn determines_outputs(&mut self, run: RunId) -> Found<bool> {
        let outputs = self.context().runs()[run].outputs.clone();
        let is_output = |var| outputs.contains(&Poly::var(var));
        Ok(!self.normals(&outputs)?.iter().flat_map(Poly::vars).any(is_output))
    }

    /// Applies a lemma, proves the premises of this many nested implications, and says whether it
    /// could. The solver gets whatever is left.
    pub(super) fn instantiate(
        &mut self,
        lemma: Lemma,
        arguments: Vec<Poly>,
        layers: usize,
        generation: u32,
    ) -> Found<bool> {
        let runs = self.context().runs().len_idx();
        self.record(Step::Instance(lemma, arguments))?;
        let mut conclusion = self.context().facts().last_idx()..self.context().facts().len_idx();
        self.take_in_atoms(generation)?;
        let mut proved = true;
        for _ in 0..layers {
            let (fact, first) = (conclusion.start, self.context().facts().len_idx());
            let Some(steps) = self.refute(&self.premise(fact).negated(), Effort::LIGHT)? else {
                proved = false;
                break;
            };
            self.record(Step::Cases { fact, keep: 1, others: vec![steps] })?;
            conclusion = first..self.context().facts().len_idx();
        }
        self.learn_outputs(runs..self.context().runs().len_idx(), conclusion)?;
        Ok(proved)
    }

    /// Applies a theorem, whether or not its premises can be proved yet.
    pub(super) fn apply_theorem(
        &mut self,
        theorem: Citation,
        arguments: Vec<Poly>,
        generation: u32,
    ) -> Found {
        let instance = (theorem, self.normals(&arguments)?);
        if !self.state.instances.contains(&instance) {
            self.state.instances.push(instance);
            self.instantiate(Lemma::Theorem(theorem), arguments, 1, generation)?;
        }
        Ok(())
    }
}

fn implications(claim: &Claim) -> usize {
    match claim {
        Claim::Implies(_, conclusion) => 1 + implications(conclusion),
        _ => 0,
    }
}
