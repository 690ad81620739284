//! The form is run by a strict machine, and held against `exec`.

mod machine;
mod quality;
mod random;

use machine::Machine;

use super::*;
use crate::algebra;
use crate::limits::{Meter, with_deep_stack};
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::procedure::{Run, Stop};

/// How runs have ended.
#[derive(Debug, Default)]
struct Tally {
    finished: usize,
    broken: usize,
    /// For another cause than a promise, with `exec` going on to the end.
    handed_over: usize,
}

/// Shows the case if its test panics.
struct Witness<'a>(&'a Case, &'a Flow);

impl Drop for Witness<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}\n{}", self.0.name, self.1);
        }
    }
}

fn lowered(case: &Case) -> Option<Flow> {
    lower(&case.program.procedures, case.procedure(), case.term.is_inverted(), &Options::default())
}

/// What `exec` makes of the state at an exit.
fn resumed(case: &Case, machine: &mut Machine) -> Result<Vec<algebra::Value>, Stop> {
    let mut values = vec![algebra::Value::ZERO; case.arguments.len()];
    let mut run =
        Run::new(&case.program.procedures, case.procedure(), case.term.is_inverted(), &mut values);
    machine.hand_over(&mut run);
    let mut meter = Meter::default().with_budget(100_000_000);
    while run.step(&mut meter)? {}
    run.give_back(&mut values);
    Ok(values)
}

impl Tally {
    /// Of cases that share a program, each run to its end and also stopped at a few exits.
    fn hold(&mut self, cases: &[Case]) {
        let (mut flows, mut rng) = ([None, None], fastrand::Rng::with_seed(1));
        for case in cases {
            let flow =
                flows[usize::from(case.term.is_inverted())].get_or_insert_with(|| lowered(case));
            let Some(flow) = flow else { continue };
            let start =
                || Machine::new(flow, &case.program.procedures, case.procedure(), &case.arguments);
            let (Some(mut machine), _witness) = (start(), Witness(case, flow)) else { continue };
            let due = case.exec();
            match machine.run(case.procedure()) {
                Ok(values) => {
                    assert_eq!(Ok(values), due);
                    self.finished += 1;
                }
                Err(exit) => {
                    assert_eq!(resumed(case, &mut machine), due);
                    if let Cause::Broken(what) = exit.cause {
                        let Err(Stop::Broken(broken)) = &due else { panic!("{what}") };
                        let line = |span| case.program.sources.line_and_column(span).0;
                        assert_eq!(line(exit.span), line(broken.span), "{what}");
                        self.broken += 1;
                    }
                    self.handed_over += usize::from(due.is_ok());
                }
            }
            for _ in 0..machine.passed.min(2) {
                let mut stopped = start().unwrap();
                stopped.patience = rng.usize(0..machine.passed);
                assert!(stopped.run(case.procedure()).is_err());
                assert_eq!(resumed(case, &mut stopped), due, "at exit {}", stopped.patience);
            }
        }
    }
}

/// More for a long search.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("RPP_FLOW_SEEDS") else { return 0..usual };
    let (from, to) = range.split_once("..").unwrap();
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn the_listed_runs_hold() {
    let mut tally = Tally::default();
    cases::listed().chunks(1).for_each(|case| tally.hold(case));
    assert!(tally.finished > 150 && tally.broken > 30 && tally.handed_over > 2, "{tally:?}");
}

#[test]
fn seeded_programs_agree_with_exec() {
    with_deep_stack(|| {
        for scale in [Scale::Small, Scale::Large, Scale::Huge] {
            let mut tally = Tally::default();
            seeds(100).for_each(|seed| tally.hold(&cases::seeded(seed..seed + 1, scale, 3)[0]));
            assert!(tally.finished > 50 && tally.broken > 20, "{tally:?}");
            assert!(scale > Scale::Small || tally.handed_over * 10 < tally.finished, "{tally:?}");
        }
    });
}
