//! Tests of the `rpp` binary and of the public API, in one binary so that they link once.

mod api;
mod architecture;
mod c_programs;
#[cfg(unix)]
mod certificates;
mod contracts;
mod docs;
mod formats;
mod front_door;
mod harness;
mod janus;
mod janus_classic;
#[cfg(target_os = "linux")]
mod lean;
mod limits;
#[cfg(unix)]
mod output;
mod pictures;
mod primrec;
mod procedures;
mod programs;
mod prove;
mod release;
mod repl;
mod run;
mod saved;
mod show;
mod tables;
mod targets;
mod terms;
mod trace;
mod transcript;
