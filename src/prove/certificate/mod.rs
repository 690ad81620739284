//! Certificates: a project for Coq or for Lean that states theorems about `ev` and `exec`, and
//! replays their proofs.
//!
//! Each theory has the kernel again, as a function that is proved sound. A certificate gives it the
//! proof object as data, so the assistant searches for nothing. Nothing here is trusted but
//! `written`, which prints what a person compares with the source.
//!
//! `written` and `data` describe a certificate once. `coq` and `lean` hold what differs: how
//! things are spelled, and the files around them.

mod coq;
mod data;
mod lean;
mod project;
#[cfg(test)]
mod tests;
mod written;

use std::mem::take;

use data::{Data, Goals, Replay};
pub use project::Project;
use project::{Contents, Skeleton};
use written::{Definitions, theorems};

use super::theory::Assistant;
use super::{Proofs, Stated};
use crate::program::Program;

impl Project {
    pub fn new(assistant: Assistant, program: &Program, proofs: &Proofs, stated: &Stated) -> Self {
        let skeleton = skeleton(assistant);
        let mut definitions = Definitions::of_library(skeleton, program);
        definitions.text.clear();
        definitions.add_files();
        let mut theorems = theorems::of_kernel(&mut definitions, proofs);
        let goals = Goals::new(&mut definitions, stated);
        let (beyond, open) = theorems::beyond_the_kernel(&mut definitions, stated);
        theorems.extend(beyond);
        let written = take(&mut definitions.text);
        let mut data = Data::new(definitions);
        let replay = Replay::new(&mut data, proofs);
        let contents = Contents { written, theorems, open, replay, goals };
        skeleton.project(&mut data.definitions, &contents)
    }
}

fn skeleton(assistant: Assistant) -> &'static dyn Skeleton {
    match assistant {
        Assistant::Coq => &coq::Coq,
        Assistant::Lean => &lean::Lean,
    }
}
