//! `rpp completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::failure::Outcome;
use super::{Cli, output};

const EXAMPLES: &str = "\
Examples:
  rpp completions bash > ~/.local/share/bash-completion/completions/rpp
  rpp completions zsh > ~/.zfunc/_rpp
  rpp completions fish > ~/.config/fish/completions/rpp.fish";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn main(arguments: Arguments) -> Outcome {
    // The generator panics when a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "rpp", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}
