//! Finds an `invariant` or a `decreases` that fails on a run which a contract or a theorem covers.

use super::reading::{certifiable, condition};
use super::sampling::Sampler;
use crate::algebra::{Evaluator, Expr, Int, Lenient, Value};
use crate::limits::{Limit, Meter};
use crate::procedure::{Part, Run, Stop};
use crate::program::{Action, Claim, Exec, Operand, Procedure, Procedures, Statement};
use crate::prove::attempt::values_of;
use crate::prove::counterexample::{Judgement, with_old};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct WrongHint {
    pub span: Span,
    pub fault: HintFault,
    /// The name of the procedure that has the hint.
    pub procedure: String,
    /// Those of the statement.
    pub parameters: Vec<Value>,
    /// The variables that the hint reads, as they are when it fails.
    pub state: Vec<(String, Value)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HintFault {
    Invariant,
    /// The run goes on from this measure.
    Negative(Int),
    /// The measure goes from the first to the second.
    NoFall(Int, Int),
}

/// Of the procedure whose run, forwards, the statement's claim starts with.
pub fn wrong_hint(
    procedures: &Procedures,
    statement: &Statement,
    meter: Meter,
) -> Result<Option<WrongHint>, Limit> {
    let Some(read) = certifiable(statement, procedures) else { return Ok(None) };
    let requires: Option<Vec<_>> = read.hypotheses.iter().map(condition).collect();
    let (Some(first), Some(requires)) = (first_run(&read.claim), requires) else { return Ok(None) };
    let procedure = &procedures.of(&first.term).expect("the term is a procedure's").source;
    let mut reads_outputs = false;
    let mut note = |expr: &Expr| reads_outputs |= expr.variable() >= Some(statement.parameters());
    first.inputs.iter().for_each(|input| input.walk(&mut note));
    if reads_outputs || procedure.first_hint().is_none() {
        return Ok(None);
    }
    let test = |values: &[Value], meter: &mut Meter| {
        let mut is_covered = statement.variables.iter().zip(values).all(|(it, v)| it.admits(v));
        for condition in &requires {
            is_covered = is_covered && Evaluator::new(Lenient(values), meter).holds(condition)?;
        }
        let arguments = match is_covered {
            true => values_of(&first.inputs[..procedure.parameters], values, meter)?,
            false => None,
        };
        let fits = |all: &Vec<Value>| procedure.types.iter().zip(all).all(|(it, v)| it.admits(v));
        let Some(mut arguments) = arguments.filter(fits) else { return Ok(Judgement::Uncovered) };
        for (value, holds) in arguments.iter_mut().zip(&procedure.types) {
            if let Value::List(list) = value {
                list.lengths.resize(holds.dimensions(), 0);
            }
        }
        let run = Run::new(procedures, procedure, false, &mut arguments.clone());
        let (rounds, calls) = (Vec::new(), Vec::new());
        match (Watch { procedure, parameters: &arguments, run, rounds, calls, meter }).follow() {
            Ok(()) => Ok(Judgement::Holds),
            Err(Halt::Wrong(hint)) => {
                Ok(Judgement::Fails(WrongHint { parameters: values.to_vec(), ..*hint }))
            }
            Err(Halt::Limit(limit)) => Err(limit),
        }
    };
    Sampler::new(statement, meter, test).search()
}

fn first_run(claim: &Claim) -> Option<&Exec> {
    match claim {
        Claim::Exec(run) if !run.term.is_inverted() => Some(run),
        Claim::Exists(_, first) | Claim::And(first, _) => first_run(first),
        _ => None,
    }
}

enum Halt {
    Wrong(Box<WrongHint>),
    Limit(Limit),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Limit(limit)
    }
}

/// A run forwards. The hints of loops are those of its outermost call.
struct Watch<'a> {
    procedure: &'a Procedure,
    parameters: &'a [Value],
    run: Run<'a>,
    /// By the depth of its block, the measure of a `from` loop at its last test.
    rounds: Vec<Option<Int>>,
    /// By its depth, the measure of each open call of the procedure itself, forwards.
    calls: Vec<Option<Int>>,
    meter: &'a mut Meter,
}

impl Watch<'_> {
    fn follow(&mut self) -> Result<(), Halt> {
        self.run.promises_in_terms = false;
        loop {
            self.calls.truncate(self.run.frames.len());
            if self.calls.len() < self.run.frames.len() {
                self.enter()?;
            }
            if self.run.frames.len() == 1 {
                self.inspect()?;
            }
            match self.run.step(self.meter) {
                Ok(true) => {}
                Ok(false) | Err(Stop::Broken(_)) => return Ok(()),
                Err(Stop::Limit(limit)) => return Err(limit.into()),
            }
        }
    }

    fn enter(&mut self) -> Result<(), Halt> {
        let (frame, mut measure) = (self.run.frame(), None);
        let is_forwards = self.run.cursors.last().is_some_and(|cursor| !cursor.runs_backwards());
        if let Some(decreases) = &self.procedure.contract.decreases
            && std::ptr::eq(frame.procedure, self.procedure)
            && is_forwards
        {
            let arguments = &self.run.values[frame.base..];
            let values = with_old(self.procedure, arguments, arguments);
            let caller = self.calls.last().cloned().flatten();
            measure = Some(self.measure(decreases, caller, &values)?);
        }
        self.calls.push(measure);
        Ok(())
    }

    /// Tests the hints that speak of the point before the next step.
    fn inspect(&mut self) -> Result<(), Halt> {
        let cursor = *self.run.cursors.last().expect("the outermost cursor stays");
        let depth = self.run.cursors.len();
        self.rounds.resize(depth + 1, None);
        let (command, begins) = match (self.run.next(), cursor.owner) {
            (Some((command, false)), _) => (command, true),
            (None, Some(owner)) if !cursor.backwards && cursor.part == Part::Body => (owner, false),
            _ => return Ok(()),
        };
        let Some(hints) = command.hints() else { return Ok(()) };
        self.meter.spend(Value::cells(&self.run.values) / 8)?;
        let mut values = with_old(self.procedure, self.parameters, &self.run.values);
        match &command.action {
            Action::From { .. } if begins => return Ok(()),
            Action::Range { index, downwards, from, to, .. } if begins => {
                let (from, to) = (self.value(from, &values)?, self.value(to, &values)?);
                if from > to {
                    return Ok(());
                }
                values[*index] = Value::Number(if *downwards { to } else { from });
            }
            Action::Range { index, downwards: false, .. } => {
                values[*index] = Value::Number(values[*index].number() + Int::ONE);
            }
            _ => {}
        }
        for invariant in &hints.invariants {
            if !Evaluator::new(Lenient(&values[..]), self.meter).holds(&invariant.condition)? {
                let mut read = Vec::new();
                invariant.condition.walk(&mut |expr| read.extend(expr.variable()));
                return Err(self.wrong(invariant.span, HintFault::Invariant, read, &values));
            }
        }
        if let (Some(decreases), Action::From { .. }) = (&hints.decreases, &command.action) {
            let last = self.rounds[depth].take();
            self.rounds[depth] = Some(self.measure(decreases, last, &values)?);
        }
        Ok(())
    }

    /// The run has gone on from the `last` measure, if there is one.
    fn measure(
        &mut self,
        hint: &Operand,
        last: Option<Int>,
        values: &[Value],
    ) -> Result<Int, Halt> {
        let measure = self.value(&hint.value, values)?;
        let fault = match last {
            Some(last) if last < Int::ZERO => HintFault::Negative(last),
            Some(last) if measure >= last => HintFault::NoFall(last, measure),
            _ => return Ok(measure),
        };
        Err(self.wrong(hint.span, fault, Vec::new(), values))
    }

    fn value(&mut self, expr: &Expr, values: &[Value]) -> Result<Int, Limit> {
        Evaluator::new(Lenient(values), self.meter).value(expr)
    }

    fn wrong(&self, span: Span, fault: HintFault, mut read: Vec<usize>, values: &[Value]) -> Halt {
        read.retain(|&variable| self.procedure.contract.old.iter().all(|old| old.1 != variable));
        read.sort_unstable();
        read.dedup();
        let shown = |at: usize| (self.procedure.variables[at].clone(), values[at].clone());
        let (parameters, state) = (self.parameters.to_vec(), read.into_iter().map(shown).collect());
        let procedure = self.procedure.name.clone();
        Halt::Wrong(Box::new(WrongHint { span, fault, procedure, parameters, state }))
    }
}
