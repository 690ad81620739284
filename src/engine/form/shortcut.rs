//! Reads the library's theorems as ways to run a term without its loops.

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Expr, Operator, Relation};
use crate::program::{Claim, Origin, Run, Sort, Statement, Theorem, Theorems};
use crate::source::Span;
use crate::term::Term;

/// Where every guard holds, the registers become the outputs. `Expr::Var(i)` is register `i`, and
/// no expression calls a `primrec` function.
#[derive(Clone, Debug)]
pub struct Shortcut {
    pub theorem: String,
    pub span: Span,
    pub guards: Vec<Condition>,
    pub outputs: Vec<Expr>,
}

/// The library's theorems that state one run, by their terms in both directions.
#[derive(Default)]
pub struct StatedRuns<'a>(FxHashMap<Term, Vec<StatedRun<'a>>>);

struct StatedRun<'a> {
    theorem: &'a Theorem,
    statement: &'a Statement,
    run: &'a Run,
    backwards: bool,
}

impl<'a> StatedRuns<'a> {
    pub fn new(theorems: &'a Theorems) -> StatedRuns<'a> {
        let mut stated: FxHashMap<Term, Vec<StatedRun>> = FxHashMap::default();
        for theorem in theorems.iter().take_while(|theorem| theorem.origin == Origin::Library) {
            if let Ok(statement @ Statement { claim: Claim::Run(run), .. }) = &theorem.statement
                && [run.inputs.len(), run.outputs.len()] == [run.term.arity(); 2]
            {
                for backwards in [false, true] {
                    let lemma = StatedRun { theorem, statement, run, backwards };
                    stated.entry(run.term.inverted_if(backwards)).or_default().push(lemma);
                }
            }
        }
        StatedRuns(stated)
    }

    pub fn cover(&self, term: &Term) -> bool {
        self.0.contains_key(term)
    }

    /// Those with the fewest guards come first, as a guard may cost as much as the outputs.
    pub fn shortcuts(&self, term: &Term) -> Vec<Shortcut> {
        let stated = self.0.get(term).into_iter().flatten();
        let mut shortcuts: Vec<Shortcut> = stated.filter_map(StatedRun::shortcut).collect();
        shortcuts.sort_by_key(|shortcut| shortcut.guards.len());
        shortcuts
    }
}

impl StatedRun<'_> {
    fn shortcut(&self) -> Option<Shortcut> {
        let Run { inputs, outputs, .. } = self.run;
        let (given, wanted) = if self.backwards { (outputs, inputs) } else { (inputs, outputs) };
        if given.iter().chain(wanted).any(calls_a_function) {
            return None;
        }
        let (values, spare) = solve(given, self.statement.variables.len())?;
        let value = |variable: usize| values[variable].clone();
        let sorts = self.statement.variables.iter().map(|variable| variable.sort);
        let naturals = sorts.zip(&values).filter(|(sort, _)| *sort == Sort::Nat);
        let mut guards: Vec<Condition> =
            naturals.map(|(_, n)| n.clone().compare(Relation::Ge, Expr::constant(0))).collect();
        for hypothesis in &self.statement.hypotheses {
            match hypothesis {
                Claim::Compare(a, relation, b) if !calls_a_function(a) && !calls_a_function(b) => {
                    guards.push(a.substitute(&value).compare(*relation, b.substitute(&value)));
                }
                _ => return None,
            }
        }
        let (constant, computed): (Vec<usize>, Vec<usize>) =
            spare.into_iter().partition(|&wire| matches!(given[wire], Expr::Const(_)));
        let matches =
            |wire: usize| Expr::Var(wire).compare(Relation::Eq, given[wire].substitute(&value));
        guards.splice(0..0, constant.into_iter().map(matches));
        guards.extend(computed.into_iter().map(matches));
        let outputs = wanted.iter().map(|output| output.substitute(&value)).collect();
        Some(Shortcut {
            theorem: self.theorem.name.clone(),
            span: self.theorem.span,
            guards,
            outputs,
        })
    }
}

fn calls_a_function(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(&mut |inner| found |= matches!(inner, Expr::Apply(Operator::Call(_), _)));
    found
}

/// Finds the theorem's variables from the wires, where wire `i` is `given[i]`. Also returns the
/// wires that took no part in that, whose equations are still to be checked.
fn solve(given: &[Expr], variables: usize) -> Option<(Vec<Expr>, Vec<usize>)> {
    let mut solver = Solver { given, values: vec![None; variables] };
    let mut spare: Vec<usize> = (0..given.len()).collect();
    while let Some(solved) =
        spare.iter().position(|&wire| solver.isolate(&given[wire], Expr::Var(wire), wire))
    {
        spare.remove(solved);
    }
    Some((solver.values.into_iter().collect::<Option<_>>()?, spare))
}

struct Solver<'a> {
    given: &'a [Expr],
    values: Vec<Option<Expr>>,
}

impl Solver<'_> {
    /// Finds a variable from `expr = value`, where `expr` is part of what is given for `wire`.
    fn isolate(&mut self, expr: &Expr, value: Expr, wire: usize) -> bool {
        match expr {
            Expr::Var(variable) if self.values[*variable].is_none() => {
                self.values[*variable] = Some(value);
                true
            }
            Expr::Add(a, b) | Expr::Sub(a, b) => {
                let adds = matches!(expr, Expr::Add(..));
                match (self.known(a, wire), self.known(b, wire)) {
                    (None, Some(b)) if adds => self.isolate(a, value - b, wire),
                    (None, Some(b)) => self.isolate(a, value + b, wire),
                    (Some(a), None) if adds => self.isolate(b, value - a, wire),
                    (Some(a), None) => self.isolate(b, a - value, wire),
                    _ => false,
                }
            }
            _ => false,
        }
    }

    /// The value of a part of an expression: from its variables, or from another wire that holds it.
    fn known(&self, part: &Expr, wire: usize) -> Option<Expr> {
        let mut solved = true;
        part.walk(&mut |inner| {
            solved &= !matches!(inner, Expr::Var(variable) if self.values[*variable].is_none());
        });
        if solved {
            let value = |variable: usize| self.values[variable].clone().expect("it is solved");
            return Some(part.substitute(&value));
        }
        (0..self.given.len())
            .find(|&other| other != wire && self.given[other] == *part)
            .map(Expr::Var)
    }
}
