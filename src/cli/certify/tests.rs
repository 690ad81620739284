//! Lets the tests of the prover ask an assistant, with the cache that all tests share.

use std::path::Path;

use super::workshop::Workshop;
use crate::api::{Assistant, Complaint, Job, Limits, Program};

/// What the assistant has against these files, which may import the theory and each other.
pub fn complaints(assistant: Assistant, files: &[(&str, &str)]) -> Vec<Complaint> {
    let cache = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/target/tmp"));
    let job = Job::new(Program::new().host(), Limits::default());
    let compiled = Workshop::new(&[assistant], Some(cache))
        .and_then(|mut workshop| workshop.compile(&assistant.with_theory(files), &job))
        .unwrap_or_else(|failure| panic!("{failure:?}"));
    compiled.iter().flat_map(|file| file.complaints(assistant)).collect()
}
