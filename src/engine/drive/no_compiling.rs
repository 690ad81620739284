//! Stands in for the compiling of stretches in a build without native code.

use super::stretch::Stretch;
use crate::engine::stats::Tally;
use crate::limits::{Limit, Meter};
use crate::procedure::Run;
use crate::source::Span;

#[derive(Default)]
pub struct Shared {}

pub struct Compiling {}

impl Compiling {
    pub fn new(_: &Stretch, _: Option<u64>) -> Compiling {
        Compiling {}
    }

    /// Leaves every stretch to `exec`.
    pub fn run(
        &mut self,
        _: &Stretch,
        _: &mut Run,
        _: &mut Shared,
        _: &mut Tally,
        _: u64,
        _: &mut Meter,
    ) -> Result<bool, Limit> {
        Ok(false)
    }

    pub fn vectorised(&self) -> &[Span] {
        &[]
    }
}
