//! Evaluates a run symbolically, one task at a time.

use super::{Effort, Found, Return, Search, Stuck};
use crate::algebra::Poly;
use crate::prove::kernel::{Code, Formula, Machine, RunId, Shape, Step, Task};

/// How many of the newest runs of a term are compared with a task.
const REMEMBERED: usize = 24;

impl Search<'_> {
    /// Moves the top machine on. Says whether that ended the path.
    pub(super) fn execute(&mut self) -> Found<bool> {
        let term = match self.machine().tasks.last() {
            None => return self.finish(),
            Some((Task::Leave(_), _)) => return self.leave_local().map(|()| false),
            Some((Task::Run(term), _)) => term.clone(),
        };
        let is_compound = term.is_compound();
        if is_compound
            && self.state.goal.count_only
            && self.state.goal.summarised != Some(term.clone())
        {
            let run = self.name_task()?;
            return self.record(Step::Use(run)).map(|()| false);
        }
        if is_compound && (self.cancel()? || self.reuse(None)? || self.cite()?) {
            return Ok(false);
        }
        if self.cite_chain()? {
            return Ok(false);
        }
        if let Some(body) = term.round() {
            self.run_loop(&term, &body)?;
        } else if let Some(arms) = term.arms() {
            self.branch(&term, arms)?;
        } else if !self.share(&term)? {
            match term.as_block().map(|block| block.shape()) {
                Some(Shape::Add { value, .. }) => {
                    self.evaluate_task(std::slice::from_ref(value))?
                }
                Some(Shape::Local { enter, .. }) => self.evaluate_task(enter)?,
                _ => self.record(Step::Advance(1))?,
            }
        }
        Ok(false)
    }

    pub(super) fn machine(&self) -> &Machine {
        self.context().machine().expect("each return has its machine")
    }

    pub(super) fn task_code(&self) -> &Code {
        self.machine().next().expect("a task is being done").0
    }

    /// The next task's code and wires.
    pub(super) fn task(&self) -> (Code, Vec<Poly>) {
        let (term, wires) = self.machine().next().expect("a task is being done");
        (term.clone(), wires.to_vec())
    }

    fn finish(&mut self) -> Found<bool> {
        let Some(Return::Agree(run)) = self.state.goal.returns.pop() else {
            return self.report().map(|()| true);
        };
        self.record(Step::Finish)?;
        let evaluated = self.context().runs().last_idx();
        self.state.goal.done.push(evaluated);
        self.take(Step::Agree(run, evaluated))?;
        Ok(false)
    }

    /// `f ;; f⁻¹` does nothing, whatever `f` is, unless it can fail.
    fn cancel(&mut self) -> Found<bool> {
        let [.., (Task::Run(second), there), (Task::Run(first), here)] = &self.machine().tasks[..]
        else {
            return Ok(false);
        };
        if here != there || !first.is_total() || *second != first.inv() {
            return Ok(false);
        }
        let run = self.name_task()?;
        self.record(Step::Use(run))?;
        self.use_run(run, true, Effort::LIGHT)
    }

    /// The run of the next task, with new variables for its outputs unless it had some.
    pub(super) fn name_task(&mut self) -> Found<RunId> {
        self.record(Step::Name)?;
        let (term, wires) = self.task();
        self.context().find_run(&term, &wires).ok_or(Stuck::Open(None))
    }

    /// Does the task by a run that is done, forwards or backwards. With no effort, only
    /// substitution may show that the wires are the same.
    pub(super) fn reuse(&mut self, effort: Option<Effort>) -> Found<bool> {
        let term = self.task_code();
        let (runs, inverse) = (self.context().runs(), term.inv());
        let directions =
            self.state.goal.done.iter().rev().flat_map(|&run| [(run, false), (run, true)]);
        let same = |&(run, backwards): &(RunId, bool)| {
            runs[run].term == *if backwards { &inverse } else { term }
        };
        let candidates: Vec<_> = directions.filter(same).take(REMEMBERED).collect();
        self.checker.meter.spend(self.state.goal.done.len() as u64 / 16)?;
        for (run, backwards) in candidates {
            let used = match effort {
                Some(effort) => self.attempt(|search| search.use_run(run, backwards, effort))?,
                None => {
                    self.alike(&self.task().1, &self.start_of(run, backwards))?
                        && self.use_run(run, backwards, Effort::LIGHT)?
                }
            };
            if used {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn start_of(&self, run: RunId, backwards: bool) -> Vec<Poly> {
        let run = &self.context().runs()[run];
        if backwards { &run.outputs } else { &run.inputs }.clone()
    }

    /// Does the task by this run, if it can be shown to start from the same wires.
    pub(super) fn use_run(&mut self, run: RunId, backwards: bool, effort: Effort) -> Found<bool> {
        if !self.rewrite_wires(&self.start_of(run, backwards), effort)? {
            return Ok(false);
        }
        let Some(run) = self.successful(run)? else { return Ok(false) };
        if backwards {
            self.record(Step::Invert(run))?;
        }
        self.record(Step::Use(if backwards { self.context().runs().last_idx() } else { run }))?;
        Ok(true)
    }

    /// Writes the next task's wires in another way, if they can be shown to be equal.
    pub(super) fn rewrite_wires(&mut self, values: &[Poly], effort: Effort) -> Found<bool> {
        let at = self.machine().tasks.last().map_or(0, |task| task.1);
        let differences: Vec<Poly> = self.task().1.iter().zip(values).map(|(a, b)| a - b).collect();
        for difference in &differences {
            if self.glance(&Formula::Eq(difference.clone()))? == Some(false) {
                return Ok(false);
            }
        }
        for (wire, difference) in (at..).zip(differences).filter(|pair| !pair.1.is_zero()) {
            let facts = self.context().facts().len_idx();
            let fact = match self.state.solver.vanishes(&difference, &mut self.checker.meter)? {
                Some(equation) => {
                    let (steps, number) = equation.steps(facts);
                    steps.into_iter().try_for_each(|step| self.record(step))?;
                    number
                }
                None if self.have(Formula::Eq(difference), effort)? => facts,
                None => return Ok(false),
            };
            self.record(Step::Rewrite { wire, fact })?;
        }
        Ok(true)
    }

    /// Splits on the sign only as far as the arms differ.
    fn branch(&mut self, term: &Code, [positive, zero, negative]: [Code; 3]) -> Found {
        let wires = self.task().1;
        let x = self.resolved(&wires[0])?;
        let arm = if positive == negative && positive != zero {
            usize::from(self.settle(&Formula::Eq(x))?)
        } else if positive != zero && self.settle(&self.is_positive(&x))? {
            0
        } else if negative != zero && self.settle(&Formula::negative(&x))? {
            2
        } else {
            1
        };
        let (_, condition) = Machine::arm(term, arm, &wires).ok_or(Stuck::Open(None))?;
        let steps = self.justify(&condition)?;
        self.record(Step::Branch(arm, steps))
    }

    /// The flag of a procedure's `if` is positive when its comparison holds.
    fn is_positive(&self, x: &Poly) -> Formula {
        match self.flagged(x) {
            Some(test @ (Formula::Ge(_) | Formula::Eq(_) | Formula::Ne(_))) => test.clone(),
            _ => Formula::positive(x),
        }
    }
}
