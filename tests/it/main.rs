//! Tests of the `rpp` binary and of the public API, in one binary so that they link once.

mod harness;
mod run;
