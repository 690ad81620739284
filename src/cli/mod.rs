//! The command line: one file a command, and a few that they share. No part of the public API.
//!
//! It is a shell over `api`, and uses nothing else of the crate.

pub(crate) mod certify;
mod compile;
mod completions;
mod destination;
mod draw;
mod failure;
mod input;
mod janus;
pub mod memory;
mod output;
mod path;
mod pisa;
mod prove;
mod repl;
mod run;
mod show;
mod trace;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use failure::Outcome;

/// Run, prove, draw and compile Reversible Primitive Permutations.
#[derive(Parser)]
#[command(name = "rpp", version, after_help = EXIT_STATUSES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUSES: &str = "\
Exit status: 0 success; 1 a theorem refuted or unknown, or a promise broken;
2 bad input or usage; 3 a limit reached; 130 interrupted.";

#[derive(Subcommand)]
enum Command {
    /// Run a term, forwards or backwards, on integers of any size
    Run(run::Arguments),
    /// Prove or refute the theorems of some files, or of the library
    Prove(prove::Arguments),
    /// Show a term's arity, size, definition and theorems
    Show(show::Arguments),
    /// Draw a term's block diagram, with formulas or values on its wires
    Draw(draw::Arguments),
    /// Plot the walk of two wires as a term is repeated
    Path(path::Arguments),
    /// Tabulate the wires after each stage of a run
    Trace(trace::Arguments),
    /// Declare, run, prove, draw and debug interactively
    Repl(repl::Arguments),
    /// Compile a term to C or to Pendulum assembly
    Compile(compile::Arguments),
    /// Emulate a Pendulum (PISA) program, and estimate its energy
    Pisa(pisa::Arguments),
    /// Print a script that completes commands and options in a shell
    Completions(completions::Arguments),
}

impl Command {
    fn execute(self) -> Outcome {
        match self {
            Command::Run(arguments) => run::main(arguments),
            Command::Prove(arguments) => prove::main(arguments),
            Command::Show(arguments) => show::main(arguments),
            Command::Draw(arguments) => draw::main(arguments),
            Command::Path(arguments) => path::main(arguments),
            Command::Trace(arguments) => trace::main(arguments),
            Command::Repl(arguments) => repl::main(arguments),
            Command::Compile(arguments) => compile::main(arguments),
            Command::Pisa(arguments) => pisa::main(arguments),
            Command::Completions(arguments) => completions::main(arguments),
        }
    }
}

/// All that the `rpp` binary does.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    match input::host().enter(|| command.execute()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            output::diagnostics(&failure.diagnostics);
            ExitCode::from(failure.status as u8)
        }
    }
}
