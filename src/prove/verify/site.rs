//! What may be said of a loop, in terms that do not depend on where it is met.

use crate::algebra::{Condition, Expr};
use crate::program::{Action, Callee, Command, Hints, Procedure, Target};
use crate::prove::conditions::{LoopSite, State};
use crate::source::Span;

/// Numbers each variable of a procedure three times: as it is at the head of a loop, which is its
/// own number, as it was before the loop, and as it was at entry.
#[derive(Clone, Copy)]
pub struct Times {
    /// One more variable, which counts the rounds of a loop that has no index.
    pub rounds: usize,
}

impl Times {
    pub fn of(procedure: &Procedure) -> Times {
        Times { rounds: procedure.variables.len() }
    }

    pub fn before(self, variable: usize) -> usize {
        self.rounds + 1 + variable
    }

    pub fn at_entry(self, variable: usize) -> usize {
        2 * (self.rounds + 1) + variable
    }

    /// For the variables of a hint or a clause.
    pub fn of_written(self, procedure: &Procedure) -> impl Fn(usize) -> Expr {
        move |variable| {
            let old = procedure.contract.old.iter().find(|old| old.1 == variable);
            Expr::Var(old.map_or(variable, |old| self.at_entry(old.0)))
        }
    }

    /// The variables of the logic for all that are in scope.
    pub fn state(self, site: &LoopSite) -> State {
        let numbered = |state: &State, number: &dyn Fn(usize) -> usize| {
            Vec::from_iter(state.0.iter().map(|&(it, slot)| (number(it.min(self.rounds)), slot)))
        };
        let head = numbered(site.head, &|it| it);
        let before = numbered(site.before, &|it| self.before(it));
        State([head, before, numbered(site.at_entry, &|it| self.at_entry(it))].concat())
    }
}

/// Invariants and measures that are worth a try, over [`Times`].
#[derive(Clone, Default)]
pub struct Candidates {
    /// Each with its place, if it is a hint.
    pub invariants: Vec<(Condition, Option<Span>)>,
    /// The likeliest first.
    pub measures: Vec<Expr>,
}

impl Candidates {
    pub fn written(site: &LoopSite) -> Candidates {
        let (Action::Loop { hints, .. } | Action::Range { hints, .. } | Action::From { hints, .. }) =
            &site.command.action
        else {
            return Candidates::default();
        };
        let Hints { invariants, decreases } = hints;
        let read = Times::of(site.procedure).of_written(site.procedure);
        let invariants = invariants.iter().flat_map(|hint| {
            conjuncts(&hint.condition.substitute(&read)).into_iter().map(|it| (it, Some(hint.span)))
        });
        Candidates {
            invariants: invariants.collect(),
            measures: decreases.iter().map(|it| it.value.substitute(&read)).collect(),
        }
    }
}

pub fn conjuncts(condition: &Condition) -> Vec<Condition> {
    match condition {
        Condition::And(a, b) => [conjuncts(a), conjuncts(b)].concat(),
        _ => vec![condition.clone()],
    }
}

/// Whether a procedure with this body is recursive.
pub fn calls_itself(block: &[Command]) -> bool {
    block.iter().any(|command| match &command.action {
        Action::Call { callee: Callee { target, .. }, .. } => matches!(target, Target::Declared(_)),
        _ => command.blocks().any(calls_itself),
    })
}
