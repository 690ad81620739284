//! `exec` against the listed runs, and against itself backwards.

use crate::procedure::cases::{Case, listed, seeded};
use crate::procedure::random::Scale;

#[test]
fn the_listed_runs_hold() {
    for case in listed() {
        assert_eq!(case.outcome(case.exec()), case.expected, "{}", case.name);
    }
}

#[test]
fn a_run_backwards_undoes_a_run_forwards() {
    for scale in [Scale::Tiny, Scale::Small, Scale::Large, Scale::Huge] {
        let (mut ended, mut broken) = (0, 0);
        for case in seeded(0..150, scale, 2).into_iter().flatten() {
            let Ok(results) = case.expected.clone() else {
                broken += 1;
                continue;
            };
            let (term, before) = (case.term.inv(), case.arguments.clone());
            let back = Case { term, arguments: results, ..case };
            assert_eq!(back.exec(), Ok(before), "{}", back.name);
            ended += 1;
        }
        assert!(ended > 240 && broken > 40, "{scale:?}: {ended} ended, {broken} broke a promise");
    }
}
