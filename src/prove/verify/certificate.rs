//! The proof of a contract or of a theorem about procedures, and the kernel's check of it.

use std::sync::Arc;

use crate::algebra::Expr;
use crate::limits::Meter;
use crate::program::{CheckedProcedure, Procedures, Theorem};
use crate::prove::conditions::{
    Annotator, Conditions, Contract, Note, Refusal, Replay, Script, of_contract, of_script,
};
use crate::prove::kernel::Rejection;
use crate::prove::logic::{self, Proof};
use crate::prove::programs::certifiable;
use crate::source::Span;

/// What is to be proved.
#[derive(Clone)]
pub enum Subject {
    Contract(Contract),
    Script(Script, Span),
}

#[derive(Clone, Debug)]
pub struct Certificate {
    pub notes: Vec<Note>,
    /// For the calls that a procedure makes of itself.
    pub measure: Expr,
    /// Contracts that nobody wrote, of recursions that it calls, each with its own proof.
    pub helpers: Vec<(Contract, Certificate)>,
    /// The procedures whose written contracts it uses. Each has a certificate too.
    pub cited: Vec<Arc<CheckedProcedure>>,
    /// One for each sequent of the goal.
    pub proofs: Vec<Proof>,
}

impl Subject {
    /// There is none if the theorem is no straight line of premises, runs and claims.
    pub fn of(theorem: &Theorem, procedures: &Procedures) -> Option<Subject> {
        let statement = theorem.statement.as_ref().ok()?;
        Some(match &statement.contract {
            Some(procedure) => Subject::Contract(Contract::of(procedure)),
            None => {
                let script = Script::of(&certifiable(statement, procedures)?, procedures)?;
                Subject::Script(script, theorem.span)
            }
        })
    }

    pub fn conditions(
        &self,
        procedures: &Procedures,
        measure: &Expr,
        helpers: &[(Contract, Certificate)],
        annotator: &mut dyn Annotator,
        meter: &mut Meter,
    ) -> Result<Conditions, Refusal> {
        let helpers = &Vec::from_iter(helpers.iter().map(|it| it.0.clone()));
        match self {
            Subject::Contract(own) => {
                of_contract(procedures, own, measure, helpers, annotator, meter)
            }
            Subject::Script(script, span) => {
                of_script(procedures, script, *span, helpers, annotator, meter)
            }
        }
    }
}

impl Certificate {
    pub fn conditions(
        &self,
        procedures: &Procedures,
        subject: &Subject,
        meter: &mut Meter,
    ) -> Result<Conditions, Refusal> {
        subject.conditions(
            procedures,
            &self.measure,
            &self.helpers,
            &mut Replay(&self.notes),
            meter,
        )
    }

    /// Succeeds only if the subject is true, given that the contracts which pass `is_lemma` are.
    pub fn check(
        &self,
        procedures: &Procedures,
        subject: &Subject,
        is_lemma: &dyn Fn(&Arc<CheckedProcedure>) -> bool,
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        for (contract, certificate) in &self.helpers {
            certificate.check(procedures, &Subject::Contract(contract.clone()), is_lemma, meter)?;
        }
        let made = self.conditions(procedures, subject, meter);
        let Conditions { goal, cited, .. } = made.map_err(|refusal| match refusal {
            Refusal::Limit(limit) => Rejection::Limit(limit),
            Refusal::Unsupported(_, why) => Rejection::Invalid(why),
        })?;
        if !cited.iter().all(is_lemma) {
            return Err(Rejection::Invalid("it cites a contract that is not proved"));
        }
        logic::check(&goal, &self.proofs, meter)
    }
}
