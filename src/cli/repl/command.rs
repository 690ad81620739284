//! The REPL's commands, and how a line becomes one.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::debugging::Movement;
use crate::api::{DeclarationKind, Diagnostic, Program, Value};
use crate::cli::failure::{Failure, Outcome, Status};
use crate::cli::input::Call;
use crate::cli::{draw, path, run, show, trace};

const OVERVIEW: &str = "\
TERM INT…           Run a term, as in `square 5 1` or `It Su 3 4`
def NAME := …       Declare, as in a file; also proc, primrec, theorem and import

{subcommands}

`help COMMAND` gives its options. Write `:draw` if a term of yours is called `draw`.";

#[derive(Parser)]
#[command(multicall = true, disable_help_subcommand = true, help_template = OVERVIEW)]
pub enum Command {
    /// Run a term; the word `run` may be left out
    Run {
        #[command(flatten)]
        call: Call,
        #[command(flatten)]
        options: run::Options,
    },
    /// Show a term's arity, size, definition and theorems
    Show {
        /// Any term, or the name of a scheme or of a primrec function
        term: String,
        #[command(flatten)]
        options: show::Options,
    },
    /// Decide the named theorems, or all that were typed or loaded
    Prove {
        #[arg(value_name = "THEOREM")]
        theorems: Vec<String>,
    },
    /// Draw a term's block diagram
    Draw(draw::Request),
    /// Plot the walk of two wires as a term is repeated
    Path(path::Request),
    /// Tabulate the wires after each stage of a run
    Trace(trace::Request),
    /// Bring the names of a file into scope
    Load {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Read the loaded files again, and then what was typed
    Reload,
    /// List the names that were typed or loaded
    Names,
    /// Start to step through a run, with the commands below
    Debug(trace::Subject),
    #[command(flatten)]
    Move(Movement),
    /// Stop debugging
    Stop,
    /// Describe the commands, or one of them
    #[command(alias = "?")]
    Help { command: Option<String> },
    /// Leave; so does Ctrl-D
    #[command(alias = "exit")]
    Quit,
    /// Stop debugging, or else leave
    #[command(name = "q", hide = true)]
    StopOrQuit,
}

impl Command {
    /// A line that holds no command gives `None`.
    pub fn read(line: &str, program: &Program) -> Outcome<Option<Command>> {
        let line = without_comment(line).trim();
        let Some(first) = line.split_whitespace().next() else { return Ok(None) };
        let (mut name, mut rest) = (first.trim_start_matches(':'), &line[first.len()..]);
        let commands = Command::command();
        if name == first && !is_command(&commands, name, rest, program) {
            (name, rest) = ("run", line);
        }
        let command = commands.find_subcommand(name).ok_or_else(|| unknown(&commands, name))?;
        let takes_term = command.get_positionals().any(|argument| argument.get_id() == "term");
        let (options, rest) = rest.split_at(options_length(command, rest));
        let (term, rest) = rest.split_at(if takes_term { term_length(rest) } else { 0 });
        let term = Some(term.trim()).filter(|term| !term.is_empty());
        let arguments = [name].into_iter().chain(words(options)).chain(term).chain(words(rest));
        match Command::try_parse_from(arguments) {
            Ok(command) => Ok(Some(command)),
            Err(error) if error.kind() == ErrorKind::DisplayHelp => {
                Ok(Some(Command::Help { command: Some(name.to_owned()) }))
            }
            Err(error) => {
                let text = error.to_string();
                let cause =
                    text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
                let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
                Err(Failure::bad_input(cause).help(format!("see `help {name}`")))
            }
        }
    }

    /// Whether the line is a command that makes sense as it stands, and so no statement.
    pub fn is_unmistakable(line: &str, program: &Program) -> bool {
        match Command::read(line, program) {
            Ok(Some(Command::Run { call, .. })) => {
                !call.values.is_empty()
                    && call
                        .values
                        .iter()
                        .all(|it| it.starts_with('@') || it.parse::<Value>().is_ok())
                    && program.term(&call.term).is_ok()
            }
            // The debugger's short commands are common names for variables.
            Ok(Some(Command::Move(_)) | None) | Err(_) => false,
            Ok(Some(_)) => true,
        }
    }

    pub fn help(name: Option<&str>) -> Outcome<String> {
        let mut commands = Command::command();
        let Some(name) = name.map(|name| name.trim_start_matches(':')) else {
            return Ok(commands.render_help().to_string());
        };
        let command = commands.find_subcommand(name).ok_or_else(|| unknown(&commands, name))?;
        Ok(command.clone().render_help().to_string())
    }
}

/// A term in scope hides a command. A scheme such as `step` hides one only if it has arguments.
fn is_command(commands: &clap::Command, name: &str, rest: &str, program: &Program) -> bool {
    commands.find_subcommand(name).is_some()
        && match program.declaration(name).map(|known| known.kind) {
            Some(DeclarationKind::Term) => false,
            Some(DeclarationKind::Scheme) => rest[..term_length(rest)].trim().is_empty(),
            _ => true,
        }
}

fn unknown(commands: &clap::Command, name: &str) -> Failure {
    let error = Diagnostic::new(format!("unknown command `{name}`"))
        .with_help("`help` lists the commands")
        .suggesting(name, commands.get_subcommands().map(clap::Command::get_name));
    Failure::of(Status::BadInput, error)
}

/// A comment starts with `--` and a space, and an option with `--` and a letter.
fn without_comment(line: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| {
        line[..at].trim().is_empty() || !line[at + 2..].starts_with(char::is_alphabetic)
    };
    let at_word = |&(at, _): &(usize, &str)| at == 0 || line[..at].ends_with(char::is_whitespace);
    line.match_indices("--")
        .filter(at_word)
        .find(starts_comment)
        .map_or(line, |(at, _)| &line[..at])
}

/// The length of the options, with their values, that a text starts with.
fn options_length(command: &clap::Command, text: &str) -> usize {
    let mut rest = text;
    while let Some((word, after)) = first_word(rest).filter(|(word, _)| word.starts_with('-')) {
        let takes_value = command.get_arguments().any(|option| {
            let long = option.get_long().map(|long| format!("--{long}"));
            let short = option.get_short().map(|short| format!("-{short}"));
            [long, short].contains(&Some(word.to_owned())) && option.get_action().takes_values()
        });
        rest = first_word(after).filter(|_| takes_value).map_or(after, |(_, after)| after);
    }
    text.len() - rest.len()
}

/// A term needs no quotes: it ends before the first option, or number or list that is not its own.
fn term_length(text: &str) -> usize {
    let (mut length, mut depth, mut wants_numbers) = (0, 0, false);
    for piece in text.split_inclusive(char::is_whitespace) {
        let word = piece.trim_end();
        let is_value = word.starts_with(|c: char| c.is_ascii_digit())
            || word.starts_with('[') && starts_list(&text[length..]);
        let is_argument =
            word.starts_with(['-', '+', '−', '"', '\'', '@']) || is_value && !wants_numbers;
        if depth <= 0 && is_argument {
            break;
        }
        if !word.is_empty() {
            let in_name = |c: char| c.is_alphanumeric() || "_'".contains(c);
            let before = word.strip_suffix("Id").or_else(|| word.strip_suffix("rewire"));
            wants_numbers = before.is_some_and(|before| !before.ends_with(in_name));
        }
        depth += word.matches(['(', '[', '⌊']).count() as isize
            - word.matches([')', ']', '⌉']).count() as isize;
        length += piece.len();
    }
    length
}

/// The brackets of a scheme hold terms, and no term starts as a number does.
fn starts_list(text: &str) -> bool {
    let inside = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    inside.starts_with(|c: char| c.is_ascii_digit() || "-+−]".contains(c))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(first_word(text), |(_, rest)| first_word(rest)).map(|(word, _)| word)
}

/// A word, and what follows it. A quote at its start groups up to the next one, and a
/// bracket up to the one that closes it.
fn first_word(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let (first, quoted) = (text.chars().next()?, text.strip_prefix(['"', '\'']));
    let inside = quoted.unwrap_or(text);
    let mut depth = 0;
    let ends = |c: char| {
        depth += if first == '[' { isize::from(c == '[') - isize::from(c == ']') } else { 0 };
        if quoted.is_some() { c == first } else { c.is_whitespace() && depth <= 0 }
    };
    Some(inside.split_once(ends).unwrap_or((inside, "")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_ends_where_its_arguments_start() {
        for (line, term) in [
            ("square 5 1", "square"),
            ("Su ‖ Id 1 -5 6", "Su ‖ Id 1"),
            ("Su‖Id  2 7", "Su‖Id  2"),
            ("myId 2", "myId"),
            ("⌊2, 0, 1⌉ 1 2 3", "⌊2, 0, 1⌉"),
            ("reverse⁻¹ [ [1, 2] ] 3", "reverse⁻¹"),
            ("digits [] @a.csv", "digits"),
            ("step [Su] ;; rewire [1, 0] @a.csv", "step [Su] ;; rewire [1, 0]"),
            ("If Su (Id 1) f' ;; g^-1 --inverse 3", "If Su (Id 1) f' ;; g^-1"),
        ] {
            assert_eq!(line[..term_length(line)].trim(), term);
        }
    }

    #[test]
    fn quotes_group_and_comments_end_a_line() {
        assert_eq!(
            words(without_comment(r#" -o "a b.svg" --depth 1 -- why"#)).collect::<Vec<_>>(),
            ["-o", "a b.svg", "--depth", "1"]
        );
        assert!(words("[[1, 2], [3, 4]] 5 [ ]").eq(["[[1, 2], [3, 4]]", "5", "[ ]"]));
        assert_eq!(without_comment("--note"), "");
    }
}
