//! What is known at one point of a proof.
//!
//! A context stands for the values of its variables that make all of it true. Each step keeps
//! such values, or extends them to new variables, so a context with a false fact had none.

use std::rc::Rc;
use std::sync::Arc;

use index_vec::{IndexSlice, IndexVec};

use super::machine::Machine;
use super::numbers::{DefinitionId, FactId, LemmaId, RunId};
use super::{Code, Formula, Rejection, Statement, ensure};
use crate::algebra::{Operator, Poly, Var};

#[derive(Default)]
pub struct Context {
    variables: Var,
    facts: IndexVec<FactId, Formula>,
    definitions: IndexVec<DefinitionId, (Var, Definition)>,
    runs: IndexVec<RunId, KnownRun>,
    pub(super) lemmas: IndexVec<LemmaId, LocalLemma>,
    pub(super) machines: Vec<Rc<Machine>>,
}

/// A value that is not a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    /// Never `%`, which is written with `/`.
    Apply(Operator, Vec<Poly>),
    /// `if c then a else b`
    Choose(Formula, Poly, Poly),
}

/// What some code gives, on as many wires as its arity.
#[derive(Clone, Debug)]
pub struct KnownRun {
    pub term: Code,
    pub inputs: Vec<Poly>,
    /// The inputs again, if it fails.
    pub outputs: Vec<Poly>,
    /// 1 if it fails, and otherwise 0.
    pub broken: Poly,
}

/// A statement that holds for all values of the parameters after the fixed ones.
#[derive(Clone, Debug)]
pub struct LocalLemma {
    pub statement: Arc<Statement>,
    pub fixed: Vec<Poly>,
    /// For an induction hypothesis: this parameter must be nearer to 0 than this value.
    pub below: Option<(usize, Poly)>,
}

/// A point to go back to.
#[derive(Clone)]
pub struct Mark {
    variables: Var,
    lengths: [usize; 4],
    machines: Vec<Rc<Machine>>,
}

impl Context {
    pub fn variables(&self) -> Var {
        self.variables
    }

    /// None of them is an `And`.
    pub fn facts(&self) -> &IndexSlice<FactId, [Formula]> {
        &self.facts
    }

    pub fn definitions(&self) -> &IndexSlice<DefinitionId, [(Var, Definition)]> {
        &self.definitions
    }

    pub fn runs(&self) -> &IndexSlice<RunId, [KnownRun]> {
        &self.runs
    }

    pub fn lemmas(&self) -> &IndexSlice<LemmaId, [LocalLemma]> {
        &self.lemmas
    }

    pub fn machine(&self) -> Option<&Machine> {
        self.machines.last().map(|machine| &**machine)
    }

    pub fn mark(&self) -> Mark {
        let lengths =
            [self.facts.len(), self.definitions.len(), self.runs.len(), self.lemmas.len()];
        Mark { variables: self.variables, lengths, machines: self.machines.clone() }
    }

    pub fn restore(&mut self, mark: Mark) {
        let [facts, definitions, runs, lemmas] = mark.lengths;
        self.facts.truncate(facts);
        self.definitions.truncate(definitions);
        self.runs.truncate(runs);
        self.lemmas.truncate(lemmas);
        (self.variables, self.machines) = (mark.variables, mark.machines);
    }

    /// Adds a formula as a fact, or its parts from left to right if it is an `And`.
    pub fn assume(&mut self, formula: Formula) -> Result<(), Rejection> {
        if let Formula::And(parts) = formula {
            return parts.into_iter().try_for_each(|part| self.assume(part));
        }
        self.check_formula_scope(&formula)?;
        self.facts.push(formula);
        Ok(())
    }

    pub fn fresh(&mut self, count: usize) -> Vec<Poly> {
        let first = self.variables;
        self.variables += count as Var;
        (first..self.variables).map(Poly::var).collect()
    }

    /// The variable that has this definition, which is a new one if none has.
    pub(super) fn define(&mut self, definition: Definition) -> Result<Poly, Rejection> {
        if let Some((var, _)) = self.definitions.iter().rfind(|(_, old)| *old == definition) {
            return Ok(Poly::var(*var));
        }
        match &definition {
            Definition::Apply(operator, arguments) => {
                ensure(*operator != Operator::Mod, "`%` is never defined")?;
                ensure(arguments.len() == operator.arity(), "wrong number of arguments")?;
                self.check_scope(arguments)?;
            }
            Definition::Choose(condition, then, otherwise) => {
                self.check_formula_scope(condition)?;
                self.check_scope([then, otherwise])?;
            }
        }
        self.definitions.push((self.variables, definition));
        Ok(self.fresh(1).remove(0))
    }

    /// The newest run with this term and these inputs.
    pub fn find_run(&self, term: &Code, inputs: &[Poly]) -> Option<RunId> {
        self.runs.rposition(|run| run.term == *term && run.inputs == inputs)
    }

    /// The newest such run, or else one whose results are new variables.
    pub fn run_of(&mut self, term: &Code, inputs: &[Poly]) -> &KnownRun {
        let run = self.find_run(term, inputs).unwrap_or_else(|| {
            let outputs = self.fresh(inputs.len());
            let broken = self.fresh(usize::from(!term.is_total())).pop().unwrap_or_default();
            self.add_run(term.clone(), inputs.to_vec(), outputs, broken);
            self.runs.last_idx()
        });
        &self.runs[run]
    }

    pub(super) fn add_run(
        &mut self,
        term: Code,
        inputs: Vec<Poly>,
        outputs: Vec<Poly>,
        broken: Poly,
    ) {
        self.runs.push(KnownRun { term, inputs, outputs, broken });
    }

    /// A variable that was used before it was made would not be free to take any value.
    pub(super) fn check_scope<'a>(
        &self,
        polys: impl IntoIterator<Item = &'a Poly>,
    ) -> Result<(), Rejection> {
        let in_scope = |poly: &Poly| poly.last_var().is_none_or(|var| var < self.variables);
        ensure(polys.into_iter().all(in_scope), "a variable is out of scope")
    }

    fn check_formula_scope(&self, formula: &Formula) -> Result<(), Rejection> {
        let mut polys = Vec::new();
        formula.each_poly(&mut |poly| polys.push(poly));
        self.check_scope(polys)
    }
}
