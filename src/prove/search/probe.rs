//! Trial runs: evaluates a term along all its paths, and keeps only what it did to each wire.

use super::express::Expresser;
use super::relations::Guess;
use super::{Found, Goal, Return, Search, Solver, Stuck, or_open};
use crate::algebra::{Expr, Fraction, Int, Poly, Var};
use crate::prove::arithmetic::linear_variables;
use crate::prove::kernel::{Code, Formula, Step};

const MAX_PATHS: usize = 48;

/// The variable of [`Atoms`]' first expression, beyond those of any context.
const FIRST_ATOM: Var = 1 << 30;

/// In a wish, the variable for the output of the first wire. The others follow it.
pub const FIRST_OUTPUT: Var = 1 << 29;

/// Values that a trial defined, kept as expressions over the variables that were there before.
#[derive(Clone, Default)]
pub struct Atoms(Vec<Expr>);

impl Atoms {
    pub fn get(&self, var: Var) -> Option<&Expr> {
        self.0.get(var.checked_sub(FIRST_ATOM)? as usize)
    }

    fn variable(&mut self, expr: Expr) -> Var {
        let known = self.0.iter().position(|other| *other == expr);
        FIRST_ATOM
            + known.unwrap_or_else(|| {
                self.0.push(expr);
                self.0.len() - 1
            }) as Var
    }

    /// Whether a polynomial rests only on variables below this one.
    pub fn is_below(&self, p: &Poly, end: Var) -> bool {
        p.vars().all(|var| match self.get(var) {
            Some(expr) => super::matching::variables(expr).iter().all(|&v| v < end as usize),
            None => var < end,
        })
    }

    pub fn express(&self, p: &Poly) -> Expr {
        super::express::polynomial(p, &|var| {
            self.get(var).cloned().unwrap_or(Expr::Var(var as usize))
        })
    }
}

/// A trial that is under way.
pub struct Probe {
    /// The variables from this one on do not outlive it.
    first: Var,
    inputs: Vec<Poly>,
    /// What should hold of the outputs.
    wishes: Vec<Guess>,
    depth: usize,
    findings: Findings,
}

#[derive(Default)]
pub struct Findings {
    pub atoms: Atoms,
    /// The conditions that it branched on.
    pub cases: Vec<Formula>,
    /// The wishes that failed on some path, by number.
    pub failed: Vec<usize>,
    /// Whether a promise may be broken on some path, which is then not among the `paths`.
    pub may_fail: bool,
    paths: Vec<Path>,
}

struct Path {
    solver: Solver,
    changes: Vec<Option<Fraction>>,
}

impl Search<'_> {
    /// Variables from `first` on are written out in the findings, which extend these atoms.
    pub(super) fn probe(
        &mut self,
        term: &Code,
        inputs: Vec<Poly>,
        wishes: Vec<Guess>,
        (first, atoms): (Var, Atoms),
    ) -> Found<Option<Findings>> {
        let (depth, findings) = (self.state.path.len(), Findings { atoms, ..Findings::default() });
        self.probes.push(Probe { first, inputs: inputs.clone(), wishes, depth, findings });
        let result = self.aside(|search| {
            search.checker.context.run_of(term, &inputs);
            let run = search.context().find_run(term, &inputs).ok_or(Stuck::Open(None))?;
            search.state.goal = Goal { returns: vec![Return::Report], ..Goal::default() };
            search.record(Step::Start(run))?;
            search.close()
        });
        let probe = self.probes.pop();
        Ok(or_open(result)?.and(probe).map(|probe| probe.findings))
    }

    /// Ends a path of the innermost probe.
    pub(super) fn report(&mut self) -> Found {
        let mut probe = self.probes.pop().ok_or(Stuck::Open(None))?;
        let result = self.report_to(&mut probe);
        self.probes.push(probe);
        result
    }

    /// Ends a path of the innermost probe on which a promise is broken.
    pub(super) fn report_failure(&mut self) -> Found {
        let mut probe = self.probes.pop().ok_or(Stuck::Open(None))?;
        probe.findings.may_fail |= self.state.solver.conflict().is_none();
        self.probes.push(probe);
        Ok(())
    }

    fn report_to(&mut self, probe: &mut Probe) -> Found {
        let (outputs, findings) = (self.machine().wires.clone(), &mut probe.findings);
        if findings.paths.len() == MAX_PATHS {
            return Err(Stuck::Open(None));
        }
        let mut changes = Vec::new();
        for (output, input) in outputs.iter().zip(&probe.inputs) {
            let mut change = self.resolved(&(output - input))?;
            if !change.is_zero() && self.holds(&Formula::Eq(change.clone()))? {
                change = Poly::ZERO;
            }
            changes.push(self.export(&change, probe.first, &mut findings.atoms));
        }
        let output = |var: Var| Some(outputs[var.checked_sub(FIRST_OUTPUT)? as usize].clone());
        for (number, wish) in probe.wishes.iter().enumerate() {
            let wish = wish.substitute(|var| output(var).unwrap_or(Poly::var(var))).formula();
            if !findings.failed.contains(&number) && !self.holds(&wish)? {
                findings.failed.push(number);
            }
        }
        for case in &self.state.path[probe.depth..] {
            let mut export =
                |p| Some(self.export(p, probe.first, &mut findings.atoms)?.numerator().clone());
            findings.cases.extend(match case {
                Formula::Ge(p) => export(p).map(Formula::Ge),
                Formula::Eq(p) => export(p).map(Formula::Eq),
                _ => None,
            });
        }
        findings.paths.push(Path { solver: self.state.solver.clone(), changes });
        Ok(())
    }

    /// The same value over the variables before `first` and the atoms, if it can be had.
    fn export(&self, p: &Poly, first: Var, atoms: &mut Atoms) -> Option<Fraction> {
        let mut values = Vec::new();
        for var in p.vars().filter(|var| *var >= first) {
            // An inner loop's sum is known only by an equation such as `2t = n² + n`.
            let gives = |equation: &&Poly| {
                equation.last_var() == Some(var) && linear_variables(equation).any(|v| v.0 == var)
            };
            let value = match self.state.solver.equations().find(gives) {
                Some(equation) => {
                    let parts = equation.coefficients_in(var);
                    self.export(&-&parts[0], first, atoms)?.divided(&parts[1].constant_term())
                }
                None => {
                    let expr = Expresser::new(self, first).variable(var)?;
                    Poly::var(atoms.variable(expr)).into()
                }
            };
            values.push((var, value));
        }
        let value = |var| values.iter().find(|found| found.0 == var).map(|found| found.1.clone());
        Some(
            Fraction::from(p.clone()).substitute(|var| value(var).unwrap_or(Poly::var(var).into())),
        )
    }

    /// Defines in the context the atoms of a polynomial.
    pub(super) fn import(&mut self, p: &Poly, atoms: &Atoms) -> Found<Poly> {
        if p.last_var().is_none_or(|var| var < FIRST_ATOM) {
            return Ok(p.clone());
        }
        let values: Vec<_> =
            (0..self.context().variables()).map(|var| Some(Poly::var(var))).collect();
        let value = self.evaluate(&atoms.express(p), &values)?;
        self.take_in_atoms(0)?;
        Ok(value)
    }

    pub(super) fn import_case(&mut self, case: &Formula, atoms: &Atoms) -> Found<Formula> {
        Ok(match case {
            Formula::Ge(p) => Formula::Ge(self.import(p, atoms)?),
            Formula::Eq(p) => Formula::Eq(self.import(p, atoms)?),
            _ => case.clone(),
        })
    }

    /// What every path adds to a wire, if they agree.
    pub(super) fn common_change(
        &mut self,
        found: &Findings,
        wire: usize,
    ) -> Found<Option<Fraction>> {
        let changes: Option<Vec<_>> =
            found.paths.iter().map(|path| path.changes[wire].as_ref()).collect();
        let Some(changes) = changes else { return Ok(None) };
        if changes.is_empty() {
            return Ok(Some(Fraction::new(Poly::ZERO, Int::ONE)));
        }
        // A path on which `x = 0` adds 0 where the others add `x`.
        'candidates: for candidate in &changes {
            for (path, change) in found.paths.iter().zip(&changes) {
                let difference = *candidate - change;
                if !path.solver.normal(difference.numerator(), &mut self.checker.meter)?.is_zero() {
                    continue 'candidates;
                }
            }
            return Ok(Some((*candidate).clone()));
        }
        Ok(None)
    }
}
