//! A term's outputs in the words of a theorem about it, or about its inverse.

use super::super::Found;
use super::super::matching::variables;
use super::wording::size;
use super::{Labeller, Value};
use crate::algebra::{Expr, Poly};
use crate::program::Sort;
use crate::prove::kernel::{Claim, Code, Formula, Statement};
use crate::term::Term;

/// Values for a theorem's variables.
type Arguments = [Option<Value>];

impl Labeller<'_, '_> {
    /// By the theorem that gives the most outputs, and of those the shortest.
    pub(super) fn by_lemma(&mut self, term: &Term, wires: &[Value]) -> Found<Vec<Option<Value>>> {
        let term = &Code::from(term.clone());
        let mut results = vec![vec![None; wires.len()]];
        for (theorem, backwards) in self.search.lemmas.about(term) {
            let Some(statement) = self.search.lemmas.statement(theorem) else { continue };
            let (runs, wanted) = (statement.claim.asserted_runs(), term.inverted_if(backwards));
            for (run, premises) in runs.into_iter().filter(|(run, _)| run.term == wanted) {
                let (from, to) = if backwards {
                    (&run.outputs, &run.inputs)
                } else {
                    (&run.inputs, &run.outputs)
                };
                if let Some((from, to)) = from.get(..wires.len()).zip(to.get(..wires.len()))
                    && let Some(arguments) = self.guess_arguments(&statement, from, wires)?
                    && self.applies(&statement, &premises, from, wires, &arguments)?
                {
                    let outputs = to.iter().map(|output| self.substituted(output, &arguments));
                    results.push(outputs.collect::<Found<_>>()?);
                }
            }
        }
        let cost = |outputs: &Vec<Option<Value>>| {
            let forms = || outputs.iter().flatten().filter_map(|value| value.form.as_ref());
            let unknown = outputs.iter().filter(|output| output.is_none()).count();
            (unknown, outputs.len() - forms().count(), forms().map(size).sum::<usize>())
        };
        Ok(results.into_iter().min_by_key(cost).unwrap_or_default())
    }

    /// A value for each parameter that might make the patterns equal the wires.
    fn guess_arguments(
        &mut self,
        statement: &Statement,
        patterns: &[Expr],
        wires: &[Value],
    ) -> Found<Option<Vec<Option<Value>>>> {
        let mut arguments = vec![None; statement.parameters()];
        let mut pairs: Vec<_> = patterns.iter().zip(wires).collect();
        pairs.sort_by_key(|(pattern, _)| size(pattern));
        for (pattern, wire) in pairs {
            self.solve(pattern, wire.clone(), &mut arguments)?;
        }
        Ok(arguments.iter().all(Option::is_some).then_some(arguments))
    }

    /// Finds the variables of a pattern that have no value yet, where that is easy.
    fn solve(&mut self, pattern: &Expr, value: Value, arguments: &mut Arguments) -> Found {
        if is_known(pattern, arguments) {
            return Ok(());
        }
        let mut pairs: Vec<(&Expr, &Expr)> = vec![];
        match (pattern, &value.form) {
            (Expr::Var(index), _) if *index < arguments.len() => {
                arguments[*index] = Some(value.clone())
            }
            (Expr::Add(rest, known) | Expr::Sub(rest, known), _) if is_known(known, arguments) => {
                let Some(known) = self.substituted(known, arguments)? else { return Ok(()) };
                let forms = value.form.clone().zip(known.form);
                let before = match pattern {
                    Expr::Add(..) => {
                        self.worded(&value.poly - &known.poly, forms.map(|(a, b)| a - b))?
                    }
                    _ => self.worded(&value.poly + &known.poly, forms.map(|(a, b)| a + b))?,
                };
                return self.solve(rest, before, arguments);
            }
            (Expr::Add(a, b), Some(Expr::Add(c, d)))
            | (Expr::Sub(a, b), Some(Expr::Sub(c, d)))
            | (Expr::Mul(a, b), Some(Expr::Mul(c, d))) => pairs.extend([(&**a, &**c), (b, d)]),
            (Expr::Apply(ours, patterns), Some(Expr::Apply(theirs, forms))) if ours == theirs => {
                pairs.extend(patterns.iter().zip(forms));
            }
            _ => {}
        }
        pairs.into_iter().try_for_each(|(pattern, form)| {
            let part = self.value(form.clone())?;
            self.solve(pattern, part, arguments)
        })
    }

    /// Whether the solver proves that the patterns are the wires, and all that the theorem assumes.
    fn applies(
        &mut self,
        statement: &Statement,
        premises: &[&Claim],
        patterns: &[Expr],
        wires: &[Value],
        arguments: &Arguments,
    ) -> Found<bool> {
        let polys = polys(arguments);
        for (pattern, wire) in patterns.iter().zip(wires) {
            if !is_known(pattern, arguments) {
                return Ok(false);
            }
            let difference = &self.instance(pattern, &polys)? - &wire.poly;
            if !self.search.holds(&Formula::Eq(difference))? {
                return Ok(false);
            }
        }
        for (variable, poly) in statement.variables.iter().zip(polys.iter().flatten()) {
            if variable.sort == Sort::Nat && !self.search.holds(&Formula::Ge(poly.clone()))? {
                return Ok(false);
            }
        }
        for claim in statement.hypotheses.iter().chain(premises.iter().copied()) {
            match self.formula(claim, arguments)? {
                Some(formula) if self.search.holds(&formula)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// A claim that is arithmetic on the parameters.
    fn formula(&mut self, claim: &Claim, arguments: &Arguments) -> Found<Option<Formula>> {
        Ok(match claim {
            Claim::Compare(a, relation, b) if is_known(a, arguments) && is_known(b, arguments) => {
                let polys = polys(arguments);
                Some(Formula::compare(
                    &self.instance(a, &polys)?,
                    *relation,
                    &self.instance(b, &polys)?,
                ))
            }
            Claim::Not(inner) => self.formula(inner, arguments)?.map(|inner| inner.negated()),
            Claim::And(a, b) | Claim::Or(a, b) | Claim::Implies(a, b) => self
                .formula(a, arguments)?
                .zip(self.formula(b, arguments)?)
                .map(|(a, b)| match claim {
                    Claim::And(..) => Formula::And(vec![a, b]),
                    Claim::Or(..) => Formula::Or(vec![a, b]),
                    _ => a.implies(b),
                }),
            _ => None,
        })
    }

    /// Nothing is known of an expression that mentions a variable of an `∃`.
    fn substituted(&mut self, expr: &Expr, arguments: &Arguments) -> Found<Option<Value>> {
        if !is_known(expr, arguments) {
            return Ok(None);
        }
        if let Expr::Var(index) = expr {
            return Ok(arguments[*index].clone());
        }
        let form = |index: usize| arguments[index].as_ref()?.form.clone();
        let is_written = variables(expr).into_iter().all(|index| form(index).is_some());
        let written =
            is_written.then(|| expr.substitute(&|index| form(index).expect("each has a form")));
        let poly = self.instance(expr, &polys(arguments))?;
        self.worded(poly, written).map(Some)
    }
}

fn is_known(expr: &Expr, arguments: &Arguments) -> bool {
    variables(expr).into_iter().all(|index| matches!(arguments.get(index), Some(Some(_))))
}

fn polys(arguments: &Arguments) -> Vec<Option<Poly>> {
    arguments.iter().map(|argument| Some(argument.as_ref()?.poly.clone())).collect()
}
