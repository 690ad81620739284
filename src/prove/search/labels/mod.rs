//! Formulas for the wires between the stages of a run, for diagrams.
//!
//! A proof needs only normal forms, and a reader wants `x + n·n` as a theorem wrote it. So this
//! evaluates on expressions, and asks the solver whatever has to be known about them.

mod by_lemma;
#[cfg(test)]
mod tests;
mod wording;

use std::sync::Arc;

use wording::size;

use super::probe::Atoms;
use super::{Found, Method, Search, Stuck};
use crate::algebra::{Condition, Expr, Int, Operator, Poly, Relation, Var};
use crate::limits::Meter;
use crate::prove::kernel::{Formula, Statement};
use crate::prove::lemmas::{Available, concluded_runs};
use crate::term::{Term, View};

/// How far back a run is looked for that the present term undoes.
const REMEMBERED_RUNS: usize = 200;

/// The wires before the first stage and after each, starting from the inputs of the statement's
/// first run. A stage is a term and its first wire, and together they must make up the run's
/// term. Only the hypotheses are assumed: the run's outputs just suggest ways to write values that
/// are found to equal them.
pub fn wire_formulas(
    statement: &Arc<Statement>,
    stages: &[(Term, usize)],
    lemmas: Available,
    meter: Meter,
) -> Vec<Vec<Option<Expr>>> {
    let mut search = Search::new(lemmas, Method { prove_trials: true, ..Method::default() }, meter);
    let (mut rows, mut stated) = (Vec::new(), Vec::new());
    // Whatever stops the evaluation, the rows before it stand.
    let _ = label(&mut search, statement, stages, &mut rows, &mut stated);
    let width = rows.first().map_or(0, Vec::len);
    rows.resize(stages.len() + 1, vec![None; width]);
    // A proved theorem about the whole term may know more, or say it better.
    for (wire, form) in
        stated.into_iter().enumerate().filter_map(|(wire, value)| Some((wire, value?.form?)))
    {
        let last = stages.iter().rposition(|(term, at)| (*at..at + term.arity()).contains(&wire));
        for row in &mut rows[last.map_or(0, |stage| stage + 1)..] {
            if row[wire].as_ref().is_none_or(|found| size(found) > size(&form)) {
                row[wire] = Some(form.clone());
            }
        }
    }
    rows
}

/// Gives a row for each stage that it gets through, and the outputs that a lemma states.
fn label(
    search: &mut Search,
    statement: &Arc<Statement>,
    stages: &[(Term, usize)],
    rows: &mut Vec<Vec<Option<Expr>>>,
    stated: &mut Vec<Option<Value>>,
) -> Found {
    let run = *concluded_runs(statement).first().ok_or(Stuck::Open(None))?;
    rows.push(run.inputs.iter().cloned().map(Some).collect());
    search.state.parameters = (0..statement.parameters() as Var).map(Poly::var).collect();
    let whole = search.checker.open(statement, &[], None)?;
    search.assume(whole.cases()[0].negated())?;
    search.take_in_atoms(0)?;
    let mut labeller = Labeller { search, phrases: &[], runs: vec![] };
    let mut wires =
        run.inputs.iter().map(|input| labeller.value(input.clone())).collect::<Found<Vec<_>>>()?;
    let phrases = labeller.phrases(run.inputs.iter().chain(&run.outputs))?;
    let mut labeller = Labeller { phrases: &phrases, ..labeller };
    let (term, width) = (run.term.as_term().ok_or(Stuck::Open(None))?, run.term.arity());
    *stated = labeller.by_lemma(term, wires.get(..width).ok_or(Stuck::Open(None))?)?;
    for (term, at) in stages {
        labeller.run(term, wires.get_mut(*at..at + term.arity()).ok_or(Stuck::Open(None))?)?;
        rows.push(wires.iter().map(|wire| wire.form.clone()).collect());
    }
    Ok(())
}

/// What a wire holds.
#[derive(Clone)]
struct Value {
    poly: Poly,
    /// The same over the statement's parameters, if it can be written so.
    form: Option<Expr>,
}

struct Labeller<'s, 'a> {
    search: &'s mut Search<'a>,
    /// The expressions in the statement.
    phrases: &'s [Value],
    /// Terms that have run, with their inputs and outputs. Even one whose effect is not known is
    /// undone by its inverse.
    runs: Vec<(Term, Vec<Value>, Vec<Value>)>,
}

impl Labeller<'_, '_> {
    /// There are as many wires as the term's arity.
    fn run(&mut self, term: &Term, wires: &mut [Value]) -> Found {
        self.search.checker.meter.spend(20 + wires.len() as u64)?;
        let mut change = |poly, form: &dyn Fn(Expr) -> Expr, wire: &mut Value| -> Found {
            *wire = self.worded(poly, wire.form.clone().map(form))?;
            Ok(())
        };
        match (term.view(), wires) {
            (View::Id(_), _) => {}
            (View::Ne, [x]) => change(-&x.poly, &|x| Expr::Neg(Box::new(x)), x)?,
            (View::Su, [x]) => change(x.poly.plus(1), &|x| x + Expr::constant(1), x)?,
            (View::Pr, [x]) => change(x.poly.plus(-1), &|x| x - Expr::constant(1), x)?,
            (View::Sw, wires) => wires.swap(0, 1),
            (View::Rewire { rewiring, inverted }, wires) => rewiring.apply(wires, inverted),
            (_, wires) => {
                let inputs = wires.to_vec();
                match self.undone_by(term, wires)? {
                    Some(earlier) => wires.clone_from_slice(&earlier),
                    None => self.run_compound(term, wires)?,
                }
                self.runs.push((term.inv(), wires.to_vec(), inputs));
            }
        }
        Ok(())
    }

    /// The inputs of an earlier run of the inverse that ended in these wires.
    fn undone_by(&mut self, term: &Term, wires: &[Value]) -> Found<Option<Vec<Value>>> {
        let polys =
            |values: &[Value]| values.iter().map(|value| value.poly.clone()).collect::<Vec<_>>();
        for (inverse, outputs, inputs) in self.runs.iter().rev().take(REMEMBERED_RUNS) {
            if inverse == term && self.search.alike(&polys(outputs), &polys(wires))? {
                return Ok(Some(inputs.clone()));
            }
        }
        Ok(None)
    }

    fn run_compound(&mut self, term: &Term, wires: &mut [Value]) -> Found {
        let mut known = self.by_lemma(term, wires)?;
        if known.iter().any(Option::is_none) {
            match term.view() {
                View::Co(mut parts) => {
                    return parts.try_for_each(|part| self.run(&part, &mut wires[..part.arity()]));
                }
                View::Pa(parts) => {
                    let mut rest = wires;
                    for part in parts {
                        let (own, after) = rest.split_at_mut(part.arity());
                        self.run(&part, own)?;
                        rest = after;
                    }
                    return Ok(());
                }
                View::If(positive, zero, negative) => {
                    return self.choose([positive, zero, negative], wires);
                }
                _ => {
                    self.close_loop(term, wires, &mut known)?;
                    self.split_loop(term, wires, &mut known)?;
                }
            }
        }
        for (wire, value) in wires.iter_mut().zip(known) {
            *wire = value.unwrap_or_else(|| self.unknown());
        }
        Ok(())
    }

    /// Fills in the outputs for which a trial run finds a closed form.
    fn close_loop(&mut self, term: &Term, wires: &[Value], known: &mut [Option<Value>]) -> Found {
        known[0] = Some(wires[0].clone());
        let inputs = wires.iter().map(|wire| wire.poly.clone()).collect();
        let first = self.search.context().variables();
        let Some(findings) =
            self.search.probe(&term.clone().into(), inputs, vec![], (first, Atoms::default()))?
        else {
            return Ok(());
        };
        for (index, (wire, output)) in
            wires.iter().zip(known).enumerate().filter(|(_, (_, output))| output.is_none())
        {
            let Some(change) = self.search.common_change(&findings, index)? else { continue };
            let mut added = self.search.import(change.numerator(), &findings.atoms)?;
            if !change.denominator().is_one() {
                let divisor = Poly::constant(change.denominator().clone());
                added = self.search.define(Operator::Div, vec![added, divisor])?;
                self.search.take_in_atoms(0)?;
            }
            let sum = &wire.poly + &added;
            let form = wire
                .form
                .clone()
                .zip(self.worded(added, None)?.form)
                .map(|(old, added)| old + added);
            *output = Some(self.worded(sum, form)?);
        }
        Ok(())
    }

    /// Fills in the outputs that have a closed form once the loop is known to run.
    fn split_loop(&mut self, term: &Term, wires: &[Value], known: &mut [Option<Value>]) -> Found {
        let runs = Formula::positive(&wires[0].poly);
        if known.iter().all(Option::is_some) || self.search.decide(&runs)?.is_some() {
            return Ok(());
        }
        let outputs = self.run_under(runs, term, wires)?;
        for ((output, wire), (_, after)) in known.iter_mut().zip(wires).zip(outputs) {
            let arms = after
                .zip(wire.form.clone())
                .map(|(after, before)| vec![(Relation::Gt, after), (Relation::Le, before)]);
            if let Some(form) = arms
                .and_then(|arms| join(wires[0].form.as_ref(), arms))
                .filter(|_| output.is_none())
            {
                *output = Some(self.value(form)?);
            }
        }
        Ok(())
    }

    /// Runs each branch that can be taken, and joins their results with `if`.
    fn choose(&mut self, branches: [Term; 3], wires: &mut [Value]) -> Found {
        let (control, wires) = wires.split_first_mut().expect("a choice has a first wire");
        let mut open = vec![];
        for (branch, relation) in
            branches.into_iter().zip([Relation::Gt, Relation::Eq, Relation::Lt])
        {
            let case = Formula::compare(&control.poly, relation, &Poly::ZERO);
            match self.search.decide(&case)? {
                Some(true) => return self.run(&branch, &mut wires[..branch.arity()]),
                Some(false) => {}
                None => open.push((relation, self.run_under(case, &branch, wires)?)),
            }
        }
        for (index, wire) in wires.iter_mut().enumerate() {
            if open.iter().all(|(_, outputs)| outputs[index].0) {
                continue;
            }
            let arms =
                open.iter().map(|(relation, outputs)| Some((*relation, outputs[index].1.clone()?)));
            *wire = match arms
                .collect::<Option<Vec<_>>>()
                .and_then(|arms| join(control.form.as_ref(), arms))
            {
                Some(form) => self.value(form)?,
                None => self.unknown(),
            };
        }
        Ok(())
    }

    /// For each wire: whether the term keeps it in this case, and its form afterwards.
    fn run_under(
        &mut self,
        case: Formula,
        term: &Term,
        wires: &[Value],
    ) -> Found<Vec<(bool, Option<Expr>)>> {
        let phrases = self.phrases;
        let outputs = self.search.aside(|search| {
            search.assume(case)?;
            let (mut labeller, mut outputs) =
                (Labeller { search, phrases, runs: vec![] }, wires.to_vec());
            labeller.run(term, &mut outputs[..term.arity()])?;
            let described = outputs.into_iter().zip(wires).map(|(output, input)| {
                let form = output.form.map(|form| labeller.tidy(&form)).transpose()?;
                Ok((output.poly == input.poly, form))
            });
            described.collect()
        });
        Ok(outputs?.0)
    }

    fn value(&mut self, form: Expr) -> Found<Value> {
        Ok(Value { poly: self.poly(&form)?, form: Some(form) })
    }

    fn poly(&mut self, form: &Expr) -> Found<Poly> {
        self.instance(form, &self.search.parameter_values())
    }

    fn instance(&mut self, expr: &Expr, values: &[Option<Poly>]) -> Found<Poly> {
        let poly = self.search.evaluate(expr, values)?;
        self.search.take_in_atoms(0)?;
        Ok(poly)
    }

    fn unknown(&mut self) -> Value {
        Value { poly: self.search.checker.context.fresh(1).remove(0), form: None }
    }
}

/// One expression for a value that depends on the sign of `control`. The arms cover every case.
fn join(control: Option<&Expr>, mut arms: Vec<(Relation, Expr)>) -> Option<Expr> {
    // If two arms agree, they make the `else`.
    let shared = arms.iter().find(|a| arms.iter().filter(|b| a.1 == b.1).count() > 1);
    let otherwise = shared.or(arms.last())?.1.clone();
    arms.retain(|(_, form)| *form != otherwise);
    arms.into_iter().try_rfold(otherwise, |otherwise, (relation, form)| {
        Some(Expr::choose(has_sign(control?, relation), form, otherwise))
    })
}

fn has_sign(control: &Expr, relation: Relation) -> Condition {
    match control {
        // A procedure's condition arrives as a flag.
        Expr::If(condition, then, otherwise)
            if **then == Expr::Const(Int::ONE)
                && **otherwise == Expr::Const(Int::ZERO)
                && relation == Relation::Gt =>
        {
            (**condition).clone()
        }
        _ => control.clone().compare(relation, Expr::constant(0)),
    }
}
