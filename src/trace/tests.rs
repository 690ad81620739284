//! Replays and the debugger against `ev` and `exec`, on seeded terms and procedures.

use fastrand::Rng;

use super::Direction::{Backward, Forward};
use super::*;
use crate::algebra::{List, Value};
use crate::limits::Meter;
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::program::Program;
use crate::syntax;
use crate::term::{Int, Term, ev, random};

/// A longer run is not walked step by step.
const MOST_POINTS: usize = 1500;

struct Trial {
    name: String,
    program: Program,
    term: Term,
    inputs: Vec<Value>,
    expected: Result<Vec<Value>, Stop>,
}

impl Trial {
    fn subject(&self) -> Subject {
        Subject::by_statement(&self.program, &self.term, self.inputs.len(), true)
    }

    fn runner(&self) -> Runner<'_> {
        Runner::new(&self.program, Meter::default())
    }

    fn debugger(&self) -> Debugger {
        Debugger::new(&self.program, self.subject(), self.inputs.clone()).unwrap()
    }

    fn values(&self, state: &State) -> Vec<Value> {
        (0..self.inputs.len()).map(|at| state.get(at).into_owned()).collect()
    }

    /// A broken promise has the whole report of `exec`. In a term it has the place.
    fn check_end(&self, outcome: Result<(), Error>, state: &State) {
        match (outcome, &self.expected) {
            (Ok(()), Ok(values)) => assert_eq!(self.values(state), *values, "{}", self.name),
            (Err(Error::Stopped(Stop::Broken(found))), Err(Stop::Broken(due))) => match state {
                State::Frames(_) => assert_eq!(found, *due, "{}", self.name),
                State::Wires(_) => assert_eq!(found.span, due.span, "{}", self.name),
            },
            (outcome, due) => panic!("{outcome:?} and not {due:?}: {}", self.name),
        }
    }
}

fn trials() -> Vec<Trial> {
    let (mut rng, program) = (Rng::with_seed(5), Program::default());
    let of_term = |_| {
        let (term, inputs) = (random::term(&mut rng, 4, 3), random::wires(&mut rng, 4, 4));
        let mut outputs = inputs.clone();
        ev(&term, &mut outputs);
        let [inputs, outputs] =
            [inputs, outputs].map(|it| it.into_iter().map(Value::from).collect());
        let (name, program) = (format!("{term:?}"), program.clone());
        Trial { name, program, term, inputs, expected: Ok(outputs) }
    };
    let of_case = |case: Case| {
        let expected = case.exec();
        let Case { name, program, term, arguments: inputs, .. } = case;
        Trial { name, program, term, inputs, expected }
    };
    let seeded = cases::seeded(0..120, Scale::Small, 2).into_iter().flatten();
    let listed = cases::listed().into_iter().filter(|case| {
        let sizes = case.arguments.iter().map(|value| value.to_string().len());
        case.exec_within(&mut Meter::default().with_budget(50_000)).is_ok()
            && sizes.sum::<usize>() < 999
            || case.expected.is_err()
    });
    (0..300).map(of_term).chain(seeded.chain(listed).map(of_case)).collect()
}

/// The place in the run, and all that is known there.
type Point = (Vec<(usize, Visit)>, Vec<Value>);

fn point(debugger: &Debugger) -> Point {
    let (levels, state) = (debugger.levels().iter(), debugger.state());
    let values = match state {
        State::Wires(wires) => wires.iter().cloned().map(Value::from).collect(),
        State::Frames(frames) => frames.values().to_vec(),
    };
    (levels.map(|level| (level.at, level.visit.clone())).collect(), values)
}

/// Every point that stepping comes to, unless they are too many. The debugger is left at the last.
fn walk(trial: &Trial, debugger: &mut Debugger, runner: &mut Runner) -> Option<Vec<Point>> {
    let (mut points, mut outcome) = (vec![point(debugger)], Ok(()));
    while outcome.is_ok() && !debugger.is_at_end(Forward) {
        outcome = debugger.step(Forward, Stride::Into, runner);
        points.push(point(debugger));
        if points.len() > MOST_POINTS {
            return None;
        }
    }
    trial.check_end(outcome, debugger.state());
    points.dedup();
    Some(points)
}

#[test]
fn a_replay_ends_as_the_run_does_at_every_depth() {
    let (mut rng, mut skips) = (Rng::with_seed(8), 0);
    for trial in trials() {
        let (depth, rounds) = (rng.usize(0..5), rng.usize(0..3));
        let opening = Opening { depth, lone_stage: rng.bool(), calls: None };
        let subject = trial.subject();
        let parts = outline(&trial.program, &subject, opening).unwrap();
        let mut state = subject.start(trial.inputs.clone());
        let mut table = Table::new(&trial.program, &subject, true, &state).unwrap();
        let runner = &mut trial.runner();
        let outcome = replay(
            &subject,
            &parts,
            &mut state,
            rounds,
            runner,
            &mut |event, part, level, state| {
                skips += usize::from(
                    matches!(event, Event::Skipped { .. }) && subject.source().is_some(),
                );
                table.record(event, part, level, state)
            },
        );
        trial.check_end(outcome, &state);
        if let (Ok(values), true) = (&trial.expected, subject.is_by_statement()) {
            let (text, due) = (table.render(false), values.iter().map(Value::to_string));
            let cells = text.lines().last().unwrap().split_whitespace().rev().take(values.len());
            assert!(cells.eq(due.rev()), "{text}{}", trial.name);
        }
    }
    assert!(skips > 100, "{skips}");
}

#[test]
fn stepping_back_retraces_every_step_into() {
    let mut walked = 0;
    for trial in trials() {
        let (mut debugger, runner) = (trial.debugger(), &mut trial.runner());
        let Some(points) = walk(&trial, &mut debugger, runner) else { continue };
        for earlier in points.iter().rev().skip(1) {
            debugger.step(Backward, Stride::Into, runner).unwrap();
            assert_eq!(point(&debugger), *earlier, "{}", trial.name);
        }
        walked += usize::from(debugger.subject.source().is_some());
    }
    assert!(walked > 500, "{walked}");
}

#[test]
fn any_mix_of_moves_stays_on_the_run() {
    let mut rng = Rng::with_seed(6);
    for trial in trials() {
        let (mut debugger, runner) = (trial.debugger(), &mut trial.runner());
        let points = walk(&trial, &mut trial.debugger(), runner);
        for direction in [Forward, Backward] {
            for _ in 0..20 {
                let way = if rng.usize(0..3) == 0 { Backward } else { Forward };
                let moved = match (rng.usize(0..8), debugger.innermost_loop()) {
                    (0, _) => debugger.leave(way, runner),
                    (1, Some(visit)) => {
                        let round = Int::from(rng.u8(1..7));
                        let round = visit.rounds.clone().map_or(round.clone(), |it| it.min(round));
                        debugger.seek_round(&round, runner)
                    }
                    (2, _) => debugger.step(way, Stride::Over, runner),
                    _ => debugger.step(way, Stride::Into, runner),
                };
                match (moved, &points) {
                    (Ok(()), Some(all)) => {
                        assert!(all.contains(&point(&debugger)), "{}", trial.name)
                    }
                    (Ok(()), None) => {}
                    (stopped, _) => trial.check_end(stopped, debugger.state()),
                }
            }
            let outcome = debugger.finish(direction, runner);
            match direction {
                Forward => trial.check_end(outcome, debugger.state()),
                Backward => outcome.unwrap(),
            }
        }
        assert_eq!(point(&debugger), point(&trial.debugger()), "{}", trial.name);
    }
}

#[test]
fn a_move_that_meets_a_limit_leaves_a_point_of_the_run() {
    let (mut rng, mut stopped) = (Rng::with_seed(7), 0);
    for trial in &trials() {
        let (mut debugger, runner) = (trial.debugger(), &mut trial.runner());
        for _ in 0..30 {
            runner.meter = Meter::default().with_budget(rng.u64(0..12));
            let way = if rng.usize(0..3) == 0 { Backward } else { Forward };
            let stride = if rng.bool() { Stride::Into } else { Stride::Over };
            stopped += usize::from(debugger.step(way, stride, runner).is_err());
        }
        runner.meter = Meter::default();
        trial.check_end(debugger.finish(Forward, runner), debugger.state());
    }
    assert!(stopped > 100, "{stopped}");
}

#[test]
fn no_limit_stops_a_return_halfway() {
    let source = "proc add(x, y) { x += y } proc main(a[], i) { call add(a[i * i + 1], i) }";
    let program = syntax::load_onto(&syntax::library(), source);
    let term = program.scope.term("main").unwrap().clone();
    let values = |cell: i32| {
        let cells = [0, 0, cell].into_iter().map(Int::from).collect();
        vec![Value::from(List::of(cells)), Int::ONE.into()]
    };
    let (name, inputs, expected) = (source.to_owned(), values(5), Ok(values(6)));
    let trial = Trial { name, program, term, inputs, expected };
    for budget in 0..12 {
        let (mut debugger, runner) = (trial.debugger(), &mut trial.runner());
        debugger.step(Forward, Stride::Into, runner).unwrap();
        runner.meter = Meter::default().with_budget(budget);
        _ = debugger.step(Forward, Stride::Into, runner);
        trial.check_end(debugger.finish(Forward, &mut trial.runner()), debugger.state());
    }
}

#[test]
fn a_shared_graph_of_identities_is_refused() {
    let doubled = (0..200).fold(Term::id(1), |term, _| Term::co([term.clone(), term]));
    let refusal = outline(&Program::default(), &Subject::by_stage(&doubled), Opening::default());
    assert!(matches!(refusal, Err(Error::TooLarge(Excess::Stages))));
}
