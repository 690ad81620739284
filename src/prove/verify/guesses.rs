//! The candidates of a loop, and those for the measure of a recursion.

use super::certificate::Subject;
use super::site::Candidates;
use crate::algebra::Expr;
use crate::limits::{Limit, Meter};
use crate::program::{Procedure, Procedures, Statement};
use crate::prove::conditions::LoopSite;

pub struct Guesser<'a>(std::marker::PhantomData<&'a ()>);

impl<'a> Guesser<'a> {
    pub fn new(_: &'a Procedures, _: &'a Statement, _: &'a Subject, _: &Meter) -> Guesser<'a> {
        Guesser(std::marker::PhantomData)
    }

    pub fn take_work(&mut self) -> Result<u64, Limit> {
        Ok(0)
    }

    pub fn candidates(&mut self, _: &LoopSite, written: Candidates) -> Candidates {
        written
    }
}

pub fn measures_of_recursion(procedure: &Procedure) -> Vec<Expr> {
    procedure.contract.decreases.iter().map(|it| it.value.clone()).collect()
}
