//! What holds of a loop's wires after `k` rounds: closed forms where there are some, else relations.
//!
//! It starts from the guess that no wire changes, and weakens it until a round keeps it. Changes
//! that rest only on known wires are then summed. The result is proved by induction on `k`.

use std::sync::Arc;

use super::matching::variables;
use super::probe::{Atoms, FIRST_OUTPUT, Findings};
use super::relations::Guess;
use super::{Found, KnownLoop, Search, or_open};
use crate::algebra::{Expr, Fraction, Int, Monomial, Operator, Poly, Relation, Var, sum_rounds};
use crate::program::{Sort, Type, Variable};
use crate::prove::kernel::{Claim, Code, Formula, Lemma, Proof, Round, Run, Statement, Step};

/// The longest cycle of swaps and negations that is looked for.
const MAX_PERIOD: u32 = 12;

pub struct Summary {
    /// The variable `k`. Those of the wires before a round follow it.
    rounds: Var,
    /// One of the `k` rounds is this many of the loop's.
    period: u32,
    count: Poly,
    start: Vec<Poly>,
    wires: Vec<Wire>,
    /// Between `k`, the open wires and the variables of the start.
    relations: Vec<Guess>,
    /// What a round adds to each wire, where all paths agree.
    changes: Vec<Option<Fraction>>,
    cases: Vec<Formula>,
    pub atoms: Atoms,
    /// Whether a round may break a promise. All else speaks of the rounds that do not.
    pub may_fail: bool,
}

#[derive(Clone)]
enum Wire {
    /// So far no round has been seen to change it.
    Unchanged,
    Closed(Fraction),
    Open,
}

impl Summary {
    pub fn is_closed(&self) -> bool {
        !self.may_fail && !self.wires.iter().any(|wire| matches!(wire, Wire::Open))
    }

    fn says_something(&self) -> bool {
        !self.relations.is_empty() || self.wires.iter().any(|wire| !matches!(wire, Wire::Open))
    }

    /// The conditions that stand in the way of a closed form, and are the same in every round.
    pub fn outer_cases(&self) -> impl Iterator<Item = &Formula> {
        self.cases.iter().filter(|case| match case {
            Formula::Ge(p) | Formula::Eq(p) => {
                self.atoms.is_below(p, self.rounds) && !self.is_closed()
            }
            _ => false,
        })
    }

    fn variable(&self, wire: usize) -> Var {
        self.rounds + 1 + wire as Var
    }

    fn wire_of(&self, var: Var) -> Option<usize> {
        var.checked_sub(self.rounds + 1).map(|wire| wire as usize)
    }

    /// A relation at this count, and with these values of the wires.
    fn at(&self, relation: &Guess, rounds: &Poly, wire: impl Fn(usize) -> Poly) -> Guess {
        relation.substitute(|var| match self.wire_of(var) {
            Some(index) => wire(index),
            None if var == self.rounds => rounds.clone(),
            None => Poly::var(var),
        })
    }

    /// Takes in what a round did not keep, and says whether that was any relation.
    fn drop_failed(&mut self, findings: &Findings) -> bool {
        self.may_fail = findings.may_fail;
        let mut numbers = 0..;
        self.relations.retain(|_| numbers.next().is_some_and(|n| !findings.failed.contains(&n)));
        !findings.failed.is_empty()
    }

    fn closed_form(&self, wire: usize) -> Option<Fraction> {
        match &self.wires[wire] {
            Wire::Unchanged => Some(self.start[wire].clone().into()),
            Wire::Closed(form) => Some(form.clone()),
            Wire::Open => None,
        }
    }

    /// Closes each wire whose change rests only on closed ones. Says whether there was any.
    fn sum_changes(&mut self) -> bool {
        let open = (0..self.wires.len()).filter(|&wire| matches!(self.wires[wire], Wire::Open));
        let gains =
            open.filter_map(|wire| Some((self.variable(wire), self.changes[wire].clone()?)));
        let start = |var: Var| match (self.atoms.get(var), self.wire_of(var)) {
            (None, Some(wire)) => (self.closed_form(wire))
                .or_else(|| self.changes[wire].as_ref().map(|_| self.start[wire].clone().into())),
            (Some(_), _) if !self.atoms.is_below(&Poly::var(var), self.rounds) => None,
            _ => Some(Poly::var(var).into()),
        };
        let totals = sum_rounds(&mut gains.collect(), &start, |gain, value| {
            Some(
                gain.substitute(|var| value(var).unwrap_or(Poly::ZERO.into()))
                    .sum_below(self.rounds),
            )
        });
        for (var, total) in &totals {
            let wire = (var - self.variable(0)) as usize;
            self.wires[wire] = Wire::Closed(total + &self.start[wire].clone().into());
            self.relations.retain(|relation| relation.side.degree_in(*var) == 0);
        }
        !totals.is_empty()
    }

    /// The number of rounds after which the linear part of a round no longer swaps or negates.
    fn cycle_length(&self) -> Option<u32> {
        let open = (0..self.wires.len()).filter(|&wire| self.closed_form(wire).is_none());
        let open: Vec<usize> = open.collect();
        let entry = |row: usize, column: usize| {
            let change = self.changes[row].as_ref().filter(|change| change.denominator().is_one());
            let monomial = Monomial::power(self.variable(column), 1);
            change.map_or(Int::ZERO, |change| change.numerator().coefficient(&monomial))
                + u8::from(row == column)
        };
        let matrix: Vec<Vec<Int>> = open
            .iter()
            .map(|&row| open.iter().map(|&column| entry(row, column)).collect())
            .collect();
        let mut power = matrix.clone();
        for period in 1..=MAX_PERIOD {
            if (0..open.len()).map(|i| &power[i][i]).sum::<Int>() == open.len().into() {
                return (period > 1).then_some(period);
            }
            let times =
                |row: &Vec<Int>, j: usize| row.iter().zip(&matrix).map(|(a, b)| a * &b[j]).sum();
            power =
                power.iter().map(|row| (0..open.len()).map(|j| times(row, j)).collect()).collect();
        }
        None
    }

    /// The summary as a statement about `k`, and the variables that its first parameters stand for.
    fn statement(&self, term: &Code) -> (Statement, Vec<Poly>) {
        let rounds = Poly::var(self.rounds).scaled(&self.period.into());
        let express = |p: &Poly| self.atoms.express(p);
        let inputs: Vec<Expr> = [&rounds].into_iter().chain(&self.start).map(express).collect();
        let (mut outputs, mut facts) = (vec![inputs[0].clone()], self.relations.clone());
        for index in 0..self.wires.len() {
            let unknown = Poly::var(self.variable(index));
            let form = self.closed_form(index);
            let exact = form.as_ref().filter(|form| form.denominator().is_one());
            outputs.push(express(exact.map_or(&unknown, Fraction::numerator)));
            if let (Some(form), None) = (&form, exact) {
                facts.push(Guess::equation(&unknown.scaled(form.denominator()) - form.numerator()));
            }
        }
        let facts: Vec<_> = facts.iter().map(|fact| (express(&fact.side), fact.relation)).collect();
        let spare = express(&(&self.count - &rounds));

        let written = inputs.iter().chain(&outputs).chain(facts.iter().map(|fact| &fact.0));
        let mut used: Vec<usize> = written.chain([&spare]).flat_map(variables).collect();
        used.sort_unstable();
        used.dedup();
        let parameters = used.partition_point(|&var| var <= self.rounds as usize);
        let rename =
            |expr: &Expr| expr.substitute(&|var| Expr::Var(used.partition_point(|&v| v < var)));
        let compare =
            |expr: &Expr, relation| Claim::Compare(rename(expr), relation, Expr::constant(0));
        let (inputs, outputs) =
            (inputs.iter().map(rename).collect(), outputs.iter().map(rename).collect());
        let run = Claim::Run(Run { term: term.clone(), inputs, outputs, tail: None });
        let body = facts.iter().fold(run, |all, (expr, relation)| {
            Claim::And(Box::new(all), Box::new(compare(expr, *relation)))
        });
        let variable = |index: usize| Variable {
            holds: Type::INTEGER,
            name: format!("v{index}"),
            sort: match (index + 1).cmp(&parameters) {
                std::cmp::Ordering::Less => Sort::Int,
                std::cmp::Ordering::Equal => Sort::Nat,
                std::cmp::Ordering::Greater => Sort::Output,
            },
        };
        let statement = Statement {
            contract: None,
            variables: (0..used.len()).map(variable).collect(),
            lists: Vec::new(),
            hypotheses: vec![compare(&spare, Relation::Ge)],
            claim: Claim::Exists((parameters..used.len()).collect(), Box::new(body)),
        };
        (statement, used[..parameters - 1].iter().map(|&var| Poly::var(var as Var)).collect())
    }
}

impl Search<'_> {
    /// The wires are the count, which is not negative, and then the body's.
    pub(super) fn summarise(&mut self, body: &Code, wires: &[Poly]) -> Found<Summary> {
        let summary = self.summarise_by(body, 1, wires)?;
        if let Some(period) = summary.cycle_length() {
            let cycle = body.repeated(period as usize);
            let periodic = self.summarise_by(&cycle, period, wires)?;
            if periodic.is_closed() || periodic.outer_cases().next().is_some() {
                return Ok(periodic);
            }
        }
        Ok(summary)
    }

    fn summarise_by(&mut self, round: &Code, period: u32, wires: &[Poly]) -> Found<Summary> {
        let width = round.arity();
        let mut summary = Summary {
            rounds: self.context().variables(),
            period,
            count: wires[0].clone(),
            start: wires[1..].to_vec(),
            wires: vec![Wire::Unchanged; width],
            relations: Vec::new(),
            changes: vec![None; width],
            cases: Vec::new(),
            atoms: Atoms::default(),
            may_fail: false,
        };
        loop {
            let Some(findings) = self.try_round(round, &summary)? else {
                summary.wires = vec![Wire::Open; width];
                summary.relations.clear();
                summary.may_fail = !round.is_total();
                summary.changes = vec![None; width];
                return Ok(summary);
            };
            let weakened = self.weaken(&mut summary, &findings)?;
            (summary.atoms, summary.cases) = (findings.atoms, findings.cases);
            // Knowing more wires may settle a branch, and so close the others.
            if !weakened && (!summary.sum_changes() || summary.is_closed()) {
                return Ok(summary);
            }
        }
    }

    /// Runs round `k` on wires of which only the summary is known.
    fn try_round(&mut self, round: &Code, summary: &Summary) -> Found<Option<Findings>> {
        let found = self.aside(|search| {
            let unknowns = search.checker.context.fresh(1 + summary.wires.len());
            let first = search.context().variables();
            let after = unknowns[0].plus(1).scaled(&summary.period.into());
            search.assume(Formula::Ge(unknowns[0].clone()))?;
            search.assume(Formula::Ge(&summary.count - &after))?;
            let (mut inputs, mut wishes) = (unknowns[1..].to_vec(), Vec::new());
            for relation in &summary.relations {
                search.assume(relation.formula())?;
                let output = |wire| Poly::var(FIRST_OUTPUT + wire as Var);
                wishes.push(summary.at(relation, &unknowns[0].plus(1), output));
            }
            for (index, input) in inputs.iter_mut().enumerate() {
                if let Some(form) = summary.closed_form(index) {
                    let value = search.import(form.numerator(), &summary.atoms)?;
                    if form.denominator().is_one() {
                        *input = value;
                    } else {
                        search.assume(Formula::Eq(&input.scaled(form.denominator()) - &value))?;
                    }
                }
            }
            search.probe(round, inputs, wishes, (first, summary.atoms.clone()))
        });
        Ok(found?.0)
    }

    /// Drops what the round did not keep, and says whether there was any.
    fn weaken(&mut self, summary: &mut Summary, findings: &Findings) -> Found<bool> {
        let mut weakened = summary.drop_failed(findings);
        for index in 0..summary.wires.len() {
            let change = self.common_change(findings, index)?;
            let is_kept = change.as_ref().is_some_and(|change| change.numerator().is_zero());
            if matches!(summary.wires[index], Wire::Unchanged) && !is_kept {
                let mut signs = Vec::new();
                for sign in [Int::ONE, Int::NEG_ONE] {
                    let holds = self.holds(&Formula::Ge(summary.start[index].scaled(&sign)))?;
                    signs.extend(holds.then_some(sign));
                }
                // Both signs would only say again that it stays 0.
                if signs.len() == 2 {
                    let falls = change.as_ref().and_then(|c| c.numerator().as_constant());
                    signs.remove(usize::from(falls.is_none_or(|step| step > Int::ZERO)));
                }
                let wire = Poly::var(summary.variable(index));
                summary.relations.extend(signs.iter().map(|sign| Guess::bound(wire.scaled(sign))));
                (summary.wires[index], weakened) = (Wire::Open, true);
            }
            summary.changes[index] = change;
        }
        Ok(weakened)
    }

    /// A summary with those relations added that runs on numbers suggest, that hold at the start,
    /// and that a round keeps when it may rely on them all.
    pub(super) fn summarise_with_guesses(&mut self, body: &Code, wires: &[Poly]) -> Found<Summary> {
        let mut summary = self.summarise_by(body, 1, wires)?;
        let open = (0..summary.wires.len()).filter(|&wire| summary.closed_form(wire).is_none());
        let open: Vec<_> = open.map(|wire| (wire, summary.variable(wire))).collect();
        let kept = summary.relations.len();
        for guess in self.guess_relations(body, wires, summary.rounds, &open)? {
            let at_start = summary.at(&guess, &Poly::ZERO, |wire| summary.start[wire].clone());
            if !summary.relations.contains(&guess) && self.holds(&at_start.formula())? {
                summary.relations.push(guess);
            }
        }
        while summary.relations.len() > kept {
            match self.try_round(body, &summary)? {
                Some(findings) if summary.drop_failed(&findings) => {}
                Some(_) => break,
                None => summary.relations.truncate(kept),
            }
        }
        Ok(summary)
    }

    /// Proves the summary, and adds the run of as many whole periods as the count has.
    pub(super) fn establish(&mut self, term: &Code, summary: &Summary) -> Found<bool> {
        let (statement, fixed) = summary.statement(term);
        let (statement, on) = (Arc::new(statement), fixed.len());
        let proof = if self.probes.is_empty() || self.method.prove_trials {
            let proof = self.prove(&statement, &fixed, Some((on, Round::Last)), |search, _, _| {
                search.state.goal.summarised = Some(term.clone());
                search.state.goal.count_only = !summary.says_something() && term.is_total();
                Ok(())
            });
            let Some(proof) = or_open(proof)? else { return Ok(false) };
            proof
        } else {
            Proof { induction: Some(on), refutation: Vec::new(), table: None }
        };
        self.attempt(|search| {
            let lemma = Lemma::Local(search.context().lemmas().len_idx());
            search.record(Step::Establish { statement, fixed, proof })?;
            let (count, period) = (summary.count.clone(), summary.period);
            let rounds = match period {
                1 => count,
                _ => search.define(Operator::Div, vec![count, Poly::constant(period)])?,
            };
            let inputs = [&[rounds.scaled(&period.into())], &summary.start[..]].concat();
            let applies = search.instantiate(lemma, vec![rounds], 1, 0)?;
            let Some(run) = search.context().find_run(term, &inputs) else { return Ok(false) };
            search.state.goal.done.push(run);
            search.state.goal.loops.push(KnownLoop { run, period, closed: summary.is_closed() });
            Ok(applies)
        })
    }
}
