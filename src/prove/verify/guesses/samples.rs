//! The states at the heads of loops and the arguments of recursions, in runs that the theorem covers.

use rustc_hash::FxHashMap;

use super::bounded;
use crate::algebra::{Evaluator, Expr, Int, Lenient, List, ListExpr, Value};
use crate::limits::{Limit, Meter};
use crate::procedure::{Part, Run, Stop};
use crate::program::{Action, Command, Item, Procedure, Procedures, Statement};
use crate::prove::conditions::{LoopSite, Step};
use crate::prove::programs::Inputs;
use crate::prove::verify::certificate::Subject;
use crate::prove::verify::site::calls_itself;

const DRAWS: usize = 200;
const MAX_RUNS: usize = 48;
/// After so many runs, more are made only while they are cheap.
const MIN_RUNS: usize = 12;
const CHEAP_WORK: u64 = 150_000;
const WORK_OF_ALL: u64 = 1_500_000;
const WORK_OF_ONE: u64 = 60_000;

/// For each loop in one run. Those at which a loop starts get twice as many.
const HEADS_OF_ONE: usize = 9;

pub struct Head {
    /// Numbered as by [`Times`](crate::prove::verify::site::Times).
    pub values: Vec<Value>,
    /// The place of the head one round earlier.
    pub follows: Option<usize>,
}

/// The address of a loop or a procedure, and whether its blocks run backwards.
type Key = (usize, bool);

/// How much of each run is made and watched.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Extent {
    #[default]
    Nothing,
    /// Up to the last loop of a contract's own procedure, so that no later callee is paid for.
    OwnLoops,
    Whole,
}

#[derive(Default)]
pub struct Samples {
    pub extent: Extent,
    heads: FxHashMap<Key, Vec<Head>>,
}

impl Samples {
    pub fn of(
        procedures: &Procedures,
        statement: &Statement,
        subject: &Subject,
        extent: Extent,
        meter: &mut Meter,
    ) -> Result<Samples, Limit> {
        let steps = match subject {
            Subject::Script(script, _) => script.steps.clone(),
            Subject::Contract(own) => {
                let inputs = (0..own.procedure.source.parameters).map(Expr::Var);
                let run = Step::Run {
                    procedure: own.procedure.clone(),
                    backwards: own.backwards,
                    inputs: inputs.map(Item::Number).collect(),
                };
                own.requires.iter().cloned().map(Step::Given).chain([run]).collect()
            }
        };
        let has_lists = statement.variables.iter().any(|it| it.holds.dimensions() > 0);
        let sizes = if has_lists { [4, 1, 6, 2, 5, 0, 3, 8] } else { [4, 1, 12, 2, 30, 0, 7, 60] };
        let (mut samples, mut inputs) =
            (Samples { extent, ..Samples::default() }, Inputs::new(statement));
        let (start, mut runs) = (meter.spent(), 0);
        for draw in 0..DRAWS {
            let is_covered = bounded(WORK_OF_ONE, meter, |meter| {
                let values = inputs.draw(sizes[draw % sizes.len()], draw % 5 == 4, meter)?;
                samples.follow(procedures, &steps, values, meter)
            });
            runs += usize::from(is_covered? != Some(false));
            let most = if runs < MIN_RUNS { WORK_OF_ALL } else { CHEAP_WORK };
            if runs == MAX_RUNS || meter.spent() - start > most {
                break;
            }
        }
        Ok(samples)
    }

    pub fn at(&self, site: &LoopSite) -> &[Head] {
        self.heads.get(&key(site.command, site.backwards)).map_or(&[], Vec::as_slice)
    }

    /// The arguments of a recursion.
    pub fn of_calls(&self, procedure: &Procedure, backwards: bool) -> &[Head] {
        self.heads.get(&key(procedure, backwards)).map_or(&[], Vec::as_slice)
    }

    /// Says whether the values meet the premises.
    fn follow(
        &mut self,
        procedures: &Procedures,
        steps: &[Step],
        mut values: Vec<Value>,
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        for step in steps {
            let mut evaluator = Evaluator::new(Lenient(&values[..]), meter);
            let (procedure, backwards, inputs) = match step {
                Step::Given(premise) if !evaluator.holds(premise)? => return Ok(false),
                Step::Run { procedure, backwards, inputs } => {
                    (&procedure.source, *backwards, inputs)
                }
                _ => continue,
            };
            let mut arguments = Vec::new();
            for (item, holds) in inputs.iter().zip(&procedure.types) {
                let mut value = match (item.variable(), item) {
                    (Some(variable), _) => values[variable].clone(),
                    (_, Item::Number(number)) => evaluator.value(number)?.into(),
                    (_, Item::List(ListExpr::Numbers(all))) => {
                        let all = all.iter().map(|cell| evaluator.value(cell));
                        List::of(all.collect::<Result<_, _>>()?).into()
                    }
                    _ => return Ok(false),
                };
                if !holds.admits(&value) {
                    return Ok(false);
                } else if let Value::List(list) = &mut value {
                    list.lengths.resize(holds.dimensions(), 0);
                }
                arguments.push(value);
            }
            let mut run = Run::new(procedures, procedure, backwards, &mut arguments);
            run.promises_in_terms = false;
            let idle = procedure.body.rsplit(has_loop).next().map_or(0, <[_]>::len);
            let only = (self.extent == Extent::OwnLoops).then_some(procedure);
            let mut watch = Watch {
                only,
                samples: self,
                entries: vec![],
                open: vec![],
                counts: FxHashMap::default(),
            };
            loop {
                if let [outermost] = &run.cursors[..]
                    && only.is_some()
                    && outermost.rest.len() <= idle
                    && !calls_itself(outermost.rest)
                {
                    return Ok(true);
                }
                watch.inspect(&run, meter)?;
                match run.step(meter) {
                    Ok(true) => {}
                    Ok(false) => break,
                    Err(Stop::Broken(_)) => return Ok(true),
                    Err(Stop::Limit(limit)) => return Err(limit),
                }
            }
            run.give_back(&mut arguments);
            values.extend(arguments);
        }
        Ok(true)
    }
}

fn key<T>(site: &T, backwards: bool) -> Key {
    (std::ptr::from_ref(site).addr(), backwards)
}

fn is_loop(command: &Command) -> bool {
    matches!(command.action, Action::Loop { .. } | Action::Range { .. } | Action::From { .. })
}

fn has_loop(command: &Command) -> bool {
    is_loop(command) || command.blocks().flatten().any(has_loop)
}

struct Watch<'a> {
    samples: &'a mut Samples,
    /// The procedure that is watched, if not all are.
    only: Option<&'a Procedure>,
    /// The variables of each frame as it was entered.
    entries: Vec<Vec<Value>>,
    /// By the depth of its statement, each loop that has come to its head.
    open: Vec<Option<Open>>,
    counts: FxHashMap<Key, usize>,
}

struct Open {
    before: Vec<Value>,
    /// Its variable, its value and its step.
    counter: Option<(usize, Int, i32)>,
    last: Option<usize>,
}

impl Watch<'_> {
    fn note_call(&mut self, procedure: &Procedure, backwards: bool, now: &[Value]) {
        let count = self.counts.entry(key(procedure, backwards)).or_default();
        *count += 1;
        if *count <= HEADS_OF_ONE / 2 && calls_itself(&procedure.body) {
            let call = Head { values: now[..procedure.parameters].to_vec(), follows: None };
            self.samples.heads.entry(key(procedure, backwards)).or_default().push(call);
        }
    }

    /// Notes the state if the next step begins with the test of a loop.
    fn inspect(&mut self, run: &Run, meter: &mut Meter) -> Result<(), Limit> {
        let (frame, cursor) =
            (run.frame(), run.cursors.last().expect("the outermost cursor stays"));
        let now = &run.values[frame.base..];
        self.entries.truncate(run.frames.len());
        if self.only.is_some_and(|it| !std::ptr::eq(it, frame.procedure)) {
            self.entries.resize(run.frames.len(), Vec::new());
            return Ok(());
        }
        if self.entries.len() < run.frames.len() {
            meter.spend(Value::cells(now) / 4)?;
            self.entries.push(now.to_vec());
            self.note_call(frame.procedure, cursor.runs_backwards(), now);
        }
        let (command, mut backwards, begins) = match (run.next(), cursor.owner) {
            (Some((command, backwards)), _) => (command, backwards, true),
            (None, Some(owner)) if cursor.part != Part::Second => {
                (owner, cursor.runs_backwards(), false)
            }
            _ => return Ok(()),
        };
        if !is_loop(command) {
            return Ok(());
        }
        let depth = run.cursors.len() - usize::from(!begins);
        self.open.resize_with(depth + usize::from(!begins), || None);
        self.open.resize_with(depth + 1, || None);
        if begins && matches!(command.action, Action::From { .. }) {
            return Ok(());
        }
        let is_first = self.open[depth].is_none();
        let open = match &mut self.open[depth] {
            Some(open) => {
                open.counter.iter_mut().for_each(|(_, value, step)| *value += *step);
                open
            }
            vacant => {
                meter.spend(Value::cells(now) / 4)?;
                let counter = counter(frame.procedure, command, &mut backwards, now, meter)?;
                vacant.insert(Open { before: with_counter(now, &counter), counter, last: None })
            }
        };
        let count = self.counts.entry(key(command, backwards)).or_default();
        if *count >= if is_first { 2 * HEADS_OF_ONE } else { HEADS_OF_ONE } {
            return Ok(());
        }
        *count += 1;
        let entry = self.entries.last().expect("each frame has one");
        let values = [&with_counter(now, &open.counter)[..], &open.before, entry].concat();
        meter.spend(Value::cells(&values) / 4 + 2 * values.len() as u64)?;
        let heads = self.samples.heads.entry(key(command, backwards)).or_default();
        heads.push(Head { values, follows: open.last.replace(heads.len()) });
        Ok(())
    }
}

/// As a loop starts. A negative count turns its direction.
fn counter(
    procedure: &Procedure,
    command: &Command,
    backwards: &mut bool,
    values: &[Value],
    meter: &mut Meter,
) -> Result<Option<(usize, Int, i32)>, Limit> {
    let mut value = |expr| Evaluator::new(Lenient(values), meter).value(expr);
    Ok(match &command.action {
        Action::Range { index, downwards, to, .. } if downwards != backwards => {
            Some((*index, value(to)?, -1))
        }
        Action::Range { index, from, .. } => Some((*index, value(from)?, 1)),
        Action::Loop { signed, count, .. } => {
            *backwards ^= *signed && value(count)? < Int::ZERO;
            Some((procedure.variables.len(), Int::ZERO, 1))
        }
        _ => None,
    })
}

fn with_counter(values: &[Value], counter: &Option<(usize, Int, i32)>) -> Vec<Value> {
    let mut values = [values, &[Value::ZERO]].concat();
    counter.iter().for_each(|(variable, value, _)| values[*variable] = value.clone().into());
    values
}
