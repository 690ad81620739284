//! `rpp run FILE.ja`

use std::io::{self, BufWriter, IsTerminal, Write};

use super::failure::Outcome;
use super::input::Files;
use super::output;
use crate::api::{Engine, Job};

/// What was printed before a failure stays.
pub fn run(path: &str, engine: Engine, stats: bool, job: &Job) -> Outcome {
    let mut janus = Files { paths: vec![path.into()] }.load()?.janus(engine)?;
    let (mut out, mut written) = (BufWriter::with_capacity(1 << 16, io::stdout()), Ok(()));
    let is_watched = io::stdout().is_terminal();
    let outcome = janus.run(job, &mut |line| {
        written =
            writeln!(out, "{line}").and_then(|()| if is_watched { out.flush() } else { Ok(()) });
        written.is_ok()
    });
    let written = written.and_then(|()| out.flush());
    if stats {
        janus.stats().iter().for_each(output::remark);
    }
    written?;
    Ok(outcome?)
}
