use std::path::Path;
use std::sync::Arc;

use super::*;
use crate::algebra::Expr;
use crate::limits::Meter;
use crate::program::{Action, CheckedProcedure, Origin, Program};
use crate::prove::programs::certifiable;
use crate::syntax;

/// Takes the hints as they are written, and the contract of each callee that the test passes.
struct Written<Test>(Test);

impl<Test: FnMut(&Arc<CheckedProcedure>) -> bool> Annotator for Written<Test> {
    fn of_loop(&mut self, site: &LoopSite) -> Note {
        let old = site.procedure.contract.old.iter().map(|&(it, old)| (old, site.at_entry.get(it)));
        let state = State(site.head.0.iter().copied().chain(old).collect());
        let mut note = site.invariants();
        if let Action::Loop { hints, .. } | Action::Range { hints, .. } | Action::From { hints, .. } =
            &site.command.action
            && !site.backwards
        {
            note.conditions
                .extend(hints.invariants.iter().map(|it| state.condition(&it.condition)));
            if let (Some(decreases), None) = (&hints.decreases, site.counter) {
                note.measure = state.expr(&decreases.value);
            }
        }
        Note::Invariants(note)
    }

    fn of_call(&mut self, site: &CallSite) -> Note {
        if site.is_own || (self.0)(site.callee) { Note::Contract } else { Note::Inline }
    }
}

/// The goal of each theorem of a file, from its hints alone.
fn goals(program: &Program) -> Vec<(&str, Conditions)> {
    let own = program.theorems.iter().filter(|theorem| theorem.origin == Origin::File);
    let goals = own.map(|theorem| {
        let (statement, procedures) = (theorem.statement.as_ref().unwrap(), &program.procedures);
        let generate = |annotator: &mut dyn Annotator| match &statement.contract {
            Some(checked) => {
                let measure = checked.source.contract.decreases.as_ref();
                let measure = measure.map_or(Expr::constant(0), |it| it.value.clone());
                of_contract(
                    procedures,
                    &Contract::of(checked),
                    &measure,
                    &[],
                    annotator,
                    &mut Meter::default(),
                )
            }
            None => {
                let script = Script::of(&certifiable(statement, procedures).unwrap(), procedures);
                of_script(
                    procedures,
                    &script.unwrap(),
                    theorem.span,
                    &[],
                    annotator,
                    &mut Meter::default(),
                )
            }
        };
        let has_contract = |it: &Arc<CheckedProcedure>| !it.source.contract.ensures.is_empty();
        let made = generate(&mut Written(has_contract))
            .unwrap_or_else(|why| panic!("{}: {why:?}", theorem.name));
        let again = generate(&mut Replay(&made.notes)).unwrap();
        assert_eq!(format!("{:?}", again.goal), format!("{:?}", made.goal), "{}", theorem.name);
        (theorem.name.as_str(), made)
    });
    goals.collect()
}

#[test]
fn every_case_has_a_goal_with_a_reason_for_each_assertion() {
    let (folder, mut count) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/programs"), 0);
    for file in ["arrays", "ciphers", "false", "numbers", "signals", "sorting", "stacks"] {
        let text = std::fs::read_to_string(folder.join(file).with_extension("rpp")).unwrap();
        let program = syntax::load_onto(&syntax::library(), &text);
        for (name, Conditions { goal, reasons, .. }) in goals(&program) {
            assert_eq!(goal.sequents().len(), reasons.len(), "{name}");
            count += 1;
        }
    }
    assert!(count > 60, "{count}");
}
