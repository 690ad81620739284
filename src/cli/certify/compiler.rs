//! The programs that check certificates, `coqc` and `lean`, and how each is started.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::api::{Assistant, ProofFile};
use crate::cli::failure::{Failure, Outcome};

/// Lean's kernel goes down a long term on its stack. Only the pages that it touches are memory.
const LEAN_STACK: &str = "--tstack=4000000";

pub struct Compiler {
    pub assistant: Assistant,
    /// The program and its first arguments.
    command: &'static [&'static str],
    /// In full, since compiled files depend on all of it.
    pub version: String,
    /// Lean writes C beside each compiled file.
    pub writes_c: bool,
}

impl Compiler {
    /// The first of these assistants that runs. `folder` is where it is going to work.
    pub fn find(wanted: &[Assistant], folder: &Path) -> Outcome<Compiler> {
        let mut causes = Vec::new();
        for &assistant in wanted {
            let (commands, flag): (&[&[&str]], _) = match assistant {
                Assistant::Coq => (&[&["coqc"], &["rocq", "compile"]], "--print-version"),
                Assistant::Lean => (&[&["lean"]], "--version"),
            };
            let mut cause = None;
            for &command in commands {
                match answer(command, flag, folder) {
                    Ok(version) => {
                        return Ok(Compiler { assistant, command, version, writes_c: false });
                    }
                    Err(why) => cause = cause.or(Some(format!("`{}` {why}", command[0]))),
                }
            }
            causes.extend(cause);
        }
        let names = wanted.iter().map(Assistant::to_string).collect::<Vec<_>>().join(" or ");
        let advice = wanted.iter().map(|&it| format!("install {}; ", how_to_install(it)));
        let advice = advice.collect::<Vec<_>>().join("or ");
        Err(Failure::bad_input(format!("`--check` needs {names}, and {}", causes.join(", and ")))
            .help(advice + "everything but `--check` works without it"))
    }

    pub fn program(&self) -> &'static str {
        self.command[0]
    }

    /// The assistant with the number of its version.
    pub fn title(&self) -> String {
        let mut words = self.version.split([' ', ',']);
        let number = words.find(|word| word.starts_with(|first: char| first.is_ascii_digit()));
        format!("{} {}", self.assistant, number.unwrap_or("of an unknown version"))
    }

    /// Where Lean is installed. The `lean` on the PATH may be a link, with nothing beside it.
    pub fn prefix(&self, folder: &Path) -> Outcome<PathBuf> {
        let prefix = answer(self.command, "--print-prefix", folder).map(PathBuf::from);
        prefix.map_err(|why| Failure::bad_input(format!("`lean --print-prefix` {why}")))
    }

    /// Where the result of compiling a file goes.
    pub fn object(&self, source: &Path) -> PathBuf {
        source.with_extension(match self.assistant {
            Assistant::Coq => "vo",
            Assistant::Lean => "olean",
        })
    }

    /// The command for a file, which is run in that file's folder.
    pub fn compiling(&self, file: &ProofFile, theory: &Path) -> Command {
        // Coq too goes down a long term on its stack, so it gets as much as the system allows.
        let mut command = Command::new(if cfg!(unix) { "/bin/sh" } else { self.program() });
        if cfg!(unix) {
            let unlimited = r#"ulimit -s "$(ulimit -Hs)" 2>/dev/null; exec "$0" "$@""#;
            command.args(["-c", unlimited, self.program()]);
        }
        command.args(&self.command[1..]);
        match self.assistant {
            Assistant::Coq if file.is_theory => command.args(["-Q", ".", "RPP"]),
            Assistant::Coq => command.arg("-Q").arg(theory).args(["RPP", "-Q", ".", "Certified"]),
            Assistant::Lean => {
                let path = std::env::join_paths([Path::new("."), theory]);
                command.env("LEAN_PATH", path.expect("the folder is ours, and relative"))
            }
        };
        match self.assistant {
            Assistant::Coq => command.args(["-q", "-noglob", "-w", "-all"]),
            Assistant::Lean => command
                .args(["--json", "-DautoImplicit=false", LEAN_STACK, "-o"])
                .arg(self.object(Path::new(file.name))),
        };
        if self.writes_c {
            command.arg("-c").arg(Path::new(file.name).with_extension("c"));
        }
        command.arg(file.name);
        command
    }
}

fn answer(command: &[&str], flag: &str, folder: &Path) -> Result<String, String> {
    match Command::new(command[0]).args(&command[1..]).arg(flag).current_dir(folder).output() {
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
        }
        Ok(output) => Err(format!("ends with {}", output.status)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err("is not on the PATH".into()),
        Err(error) => Err(format!("does not start: {}", error.kind())),
    }
}

pub fn how_to_install(assistant: Assistant) -> String {
    match assistant {
        Assistant::Coq => "Coq 8.16, with `sudo apt-get install coq` on Debian 12 or \
                           `opam install coq.8.16.1` elsewhere"
            .to_owned(),
        Assistant::Lean => {
            let toolchain = Assistant::LEAN_TOOLCHAIN.trim();
            let version = toolchain.rsplit(":v").next().unwrap_or(toolchain);
            format!(
                "Lean {version}, with `elan toolchain install {toolchain}` or \
                 `micromamba install -c conda-forge lean4={version}`"
            )
        }
    }
}
