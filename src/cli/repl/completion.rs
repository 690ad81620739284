//! What the Tab key offers: commands, names in scope, options and files.

use clap::CommandFactory;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper};

use super::command::Command;
use crate::api::{Declaration, DeclarationKind, Draft, Program};

const CONSTRUCTORS: [&str; 11] =
    ["Id", "Ne", "Su", "Pr", "Sw", "It", "If", "inv", "rewire", "encode", "encode_paper"];

pub struct Completions {
    terms: Vec<String>,
    theorems: Vec<String>,
}

impl Completions {
    pub fn new(program: &Program) -> Completions {
        let is_theorem = |known: &Declaration| known.kind == DeclarationKind::Theorem;
        let (theorems, terms): (Vec<_>, _) =
            program.declarations().into_iter().partition(is_theorem);
        let names = |all: Vec<Declaration>| all.into_iter().map(|known| known.name);
        Completions {
            terms: names(terms).chain(CONSTRUCTORS.map(str::to_owned)).collect(),
            theorems: names(theorems).collect(),
        }
    }

    /// Where the last word starts, and what it may become. `None` where a file belongs.
    fn words(&self, line: &str) -> Option<(usize, Vec<String>)> {
        let before = line.trim_end_matches(|c: char| c.is_alphanumeric() || "_'-".contains(c));
        let (word, commands) = (&line[before.len()..], Command::command());
        let names = || commands.get_subcommands().map(|command| command.get_name().to_owned());
        let typed: Vec<&str> = line.trim_start().trim_start_matches(':').split(' ').collect();
        let mut candidates: Vec<String> = match typed[..] {
            ["load", _, ..] | [.., "-o" | "--output", _] => return None,
            [_] if before.trim() == ":" => names().collect(),
            [_] if before.trim().is_empty() => names()
                .chain(Draft::KEYWORDS.iter().map(|&word| word.to_owned()))
                .chain(self.terms.clone())
                .collect(),
            [first, ..] if word.starts_with('-') => {
                let command = commands.find_subcommand(first).or(commands.find_subcommand("run"))?;
                command
                    .get_arguments()
                    .filter_map(|option| Some(format!("--{}", option.get_long()?)))
                    .collect()
            }
            ["help", _] => names().collect(),
            ["prove", ..] | [.., "--theorem", _] => self.theorems.clone(),
            _ => self.terms.clone(),
        };
        candidates.retain(|candidate| candidate.starts_with(word));
        candidates.sort_unstable();
        candidates.dedup();
        Some((before.len(), candidates))
    }
}

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let Some((start, words)) = self.words(&line[..cursor]) else {
            return FilenameCompleter::new().complete_path(line, cursor);
        };
        Ok((
            start,
            words
                .into_iter()
                .map(|word| Pair { display: word.clone(), replacement: word })
                .collect(),
        ))
    }
}

impl Helper for Completions {}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completions {}

impl rustyline::validate::Validator for Completions {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_offer_depends_on_the_place() {
        let completions = Completions::new(&Program::new());
        let offer = |line| completions.words(line).map(|(start, words)| (start, words.join(" ")));
        assert_eq!(offer(":dr"), Some((1, "draw".into())));
        assert_eq!(offer("draw Su;;squa"), Some((9, "square".into())));
        assert_eq!(offer("prove square"), Some((6, "square_def".into())));
        assert_eq!(offer("trace sqrt 9 --de"), Some((13, "--depth".into())));
        assert_eq!(offer("load exa"), None);
    }
}
