//! A run of a procedure as a claim means it, by `exec`.

use super::counterexample::Failure;
use super::divergence::Lookout;
use crate::algebra::{Evaluator, Lenient, List, ListExpr, Value};
use crate::limits::{Limit, Meter};
use crate::procedure::{Part, Run, Stop};
use crate::program::{Action, Item, Procedure, Procedures, Target};
use crate::term::Term;

/// The values after a run, or why there are none.
pub type Ending = Result<Vec<Value>, Failure>;

/// There are none if the rows of a list are not equally long.
pub fn values_of(
    items: &[Item],
    values: &[Value],
    meter: &mut Meter,
) -> Result<Option<Vec<Value>>, Limit> {
    let mut evaluator = Evaluator::new(Lenient(values), meter);
    let value = |item: &Item| match item {
        Item::Number(number) => Ok(Some(evaluator.value(number)?.into())),
        Item::List(list) => Ok(list_of(list, &mut evaluator)?.map(Value::from)),
    };
    items.iter().map(value).collect()
}

fn list_of(
    list: &ListExpr,
    evaluator: &mut Evaluator<Lenient<Value>>,
) -> Result<Option<List>, Limit> {
    let numbers = |evaluator: &mut Evaluator<_>| -> Result<Vec<_>, Limit> {
        list.operands().into_iter().map(|number| evaluator.value(number)).collect()
    };
    Ok(match list {
        ListExpr::Of(place) => {
            let row = evaluator.store.0[place.variable].list().row(&numbers(evaluator)?);
            evaluator.meter.spend(row.cells.len() as u64)?;
            Some(row)
        }
        ListExpr::Numbers(_) => Some(List::of(numbers(evaluator)?.into_iter().collect())),
        ListExpr::Rows(rows) => {
            let rows = rows.iter().map(|row| list_of(row, evaluator));
            rows.collect::<Result<Option<Vec<List>>, _>>()?.and_then(|rows| {
                let inner = rows.first().map_or(&[][..], List::shape);
                rows.iter().all(|row| row.shape() == inner).then(|| List {
                    lengths: [rows.len()].iter().chain(inner).copied().collect(),
                    cells: rows.iter().flat_map(|row| row.cells.iter()).collect(),
                })
            })
        }
    })
}

/// Runs the procedure that the term is, or its inverse. Values past the parameters pass through.
/// `fuel` is raised to what Coq's `exec` needs for this run.
pub fn exec(
    procedures: &Procedures,
    term: &Term,
    inputs: &[Value],
    fuel: &mut usize,
    meter: &mut Meter,
) -> Result<Ending, Limit> {
    let procedure = &procedures.of(term).expect("the term is a procedure's").source;
    let mut values = inputs.to_vec();
    let arguments = &mut values[..procedure.parameters];
    for (at, (value, holds)) in arguments.iter_mut().zip(&procedure.types).enumerate() {
        if !holds.admits(value) {
            return Ok(Err(Failure::Misfit(at)));
        } else if let Value::List(list) = value {
            list.lengths.resize(holds.dimensions(), 0);
        }
    }
    let mut run = Run::new(procedures, procedure, term.is_inverted(), arguments);
    run.promises_in_terms = false;
    let (mut rounds, mut depth, mut open_call) = (0, 1, None::<Call>);
    let mut lookout = Lookout::default();
    loop {
        lookout.step();
        let before = (run.frames.len(), run.cursors.len());
        let ends_a_block = run.next().is_none();
        match run.step(meter) {
            Ok(true) => {}
            Ok(false) => break,
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Broken(broken)) => return Ok(Err(Failure::Broken(broken))),
        }
        let cursor = *run.cursors.last().expect("the outermost cursor stays");
        let Some(owner) = cursor.owner else { continue };
        let is_from = matches!(owner.action, Action::From { .. });
        let goes_on = ends_a_block && run.cursors.len() == before.1;
        let goes_round = is_from && goes_on && cursor.part == Part::Second;
        rounds += usize::from(goes_round);
        depth = depth.max(run.frames.len());
        *fuel = (*fuel).max(depth + rounds + 1);
        if run.frames.len() > before.0 {
            open_call = open_call.filter(|call| call.depth < run.frames.len());
            if open_call.as_ref().is_some_and(|call| call.is_that_of(&run)) {
                return Ok(Err(Failure::Endless(owner.span)));
            }
            // A cycle of any length is met again before the depth has doubled once more.
            if run.frames.len().is_power_of_two() {
                open_call = Some(Call::of(&run, meter)?);
            }
        }
        let recurses = run.frames.len() > before.0
            && matches!(&owner.action, Action::Call { callee, .. } if matches!(callee.target, Target::Declared(_)));
        if (goes_round || recurses)
            && let Some(found) = lookout.look(&run, meter)?
        {
            return Ok(Err(Failure::Diverges(found)));
        }
    }
    run.give_back(arguments);
    Ok(Ok(values))
}

/// A call as it began.
struct Call<'a> {
    depth: usize,
    procedure: &'a Procedure,
    backwards: bool,
    values: Vec<Value>,
}

impl<'a> Call<'a> {
    fn of(run: &Run<'a>, meter: &mut Meter) -> Result<Call<'a>, Limit> {
        let (frame, depth) = (run.frame(), run.frames.len());
        let values = run.values[frame.base..].to_vec();
        meter.spend(Value::cells(&values) / 8)?;
        Ok(Call { depth, procedure: frame.procedure, backwards: runs_backwards(run), values })
    }

    fn is_that_of(&self, run: &Run) -> bool {
        std::ptr::eq(self.procedure, run.frame().procedure)
            && self.backwards == runs_backwards(run)
            && self.values == run.values[run.frame().base..]
    }
}

fn runs_backwards(run: &Run) -> bool {
    run.cursors.last().is_some_and(|cursor| cursor.runs_backwards())
}
