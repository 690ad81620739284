//! Statements that are not plain: those with lists, words, or any procedure that has them.
//!
//! The kernel does not take these. Runs refute them, and prove those that speak of few inputs.

mod hints;
mod inputs;
mod reading;
mod sampling;
mod table;
#[cfg(test)]
mod tests;

pub use hints::{HintFault, WrongHint, wrong_hint};
pub use inputs::Inputs;
pub use reading::{certifiable, condition};
pub use table::{Domain, Obstacle, Table};
use table::{Tabulated, tabulate};

use super::counterexample::Counterexample;
use super::evaluate::Evaluator;
use super::terms::Promises;
use crate::algebra::Value;
use crate::limits::{Limit, Meter};
use crate::program::{Program, Statement};

pub enum Finding {
    Proved(Table),
    Refuted(Box<Counterexample>),
    Open(Sampled),
}

/// What is known of a statement that runs have not decided.
#[derive(Clone, Debug)]
pub struct Sampled {
    pub obstacle: Obstacle,
    /// On how many inputs that meet its hypotheses it has held.
    pub held: usize,
    /// The first input on which the runs were too long to wait for.
    pub unfinished: Option<Vec<Value>>,
}

/// The meter has the budget of the whole theorem.
pub fn decide(program: &Program, written: &Statement, meter: &Meter) -> Result<Finding, Limit> {
    if !reading::can_be_run(written, &program.procedures) {
        let obstacle = Obstacle::NoTerm;
        return Ok(Finding::Open(Sampled { obstacle, held: 0, unfinished: None }));
    }
    let mut evaluator = Evaluator::new(program, written, Promises::OfProcedures);
    let judge = |values: &[Value], meter: &mut Meter| evaluator.judge(values, meter);
    let mut sampler = sampling::Sampler::new(written, meter.with_budget(meter.budget / 20), judge);
    if let Some(found) = sampler.search()? {
        return Ok(Finding::Refuted(found.into()));
    }
    let tabulated = match certifiable(written, &program.procedures) {
        Some(statement) => tabulate(program, &statement, meter)?,
        None => Tabulated::Not(Obstacle::NoCertificate),
    };
    Ok(match tabulated {
        Tabulated::Holds(table) => Finding::Proved(table),
        Tabulated::Fails(found) => {
            Finding::Refuted(sampler.shrink(found.parameters.clone(), found)?.into())
        }
        Tabulated::Not(obstacle) => {
            Finding::Open(Sampled { obstacle, held: sampler.held, unfinished: sampler.unfinished })
        }
    })
}
