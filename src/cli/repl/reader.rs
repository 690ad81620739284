//! Lines from a terminal, with editing, history and completion, or from a pipe.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::{env, fs};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Completions;
use crate::api::{Lines, Program};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::{input, output};

const HISTORY_LENGTH: usize = 1000;

pub enum Line {
    Text(String),
    Interrupted,
    End,
}

pub struct Reader {
    editor: Option<Editor<Completions, FileHistory>>,
    history: Option<PathBuf>,
    /// The rest of a text that was pasted at once, last line first.
    queued: Vec<String>,
    pipe: Option<Lines<'static>>,
}

impl Reader {
    pub fn new() -> Outcome<Reader> {
        let mut reader = Reader { editor: None, history: None, queued: vec![], pipe: None };
        if input::standard_input()?.is_terminal() {
            let config =
                Config::builder().completion_type(CompletionType::List).auto_add_history(true);
            let config = config.max_history_size(HISTORY_LENGTH).map_err(unreadable)?;
            let mut editor = Editor::with_config(config.build()).map_err(unreadable)?;
            // There is no history before the first session, and a session works without one.
            reader.history = history_file().inspect(|file| drop(editor.load_history(file)));
            reader.editor = Some(editor);
            output::remark(concat!(
                "rpp ",
                env!("CARGO_PKG_VERSION"),
                ". Try `square 5 1`, or `help`."
            ));
        }
        Ok(reader)
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn read(&mut self, prompt: &str, program: &Program) -> Outcome<Line> {
        if let Some(line) = self.queued.pop() {
            return Ok(Line::Text(line));
        }
        let Some(editor) = &mut self.editor else { return self.read_pipe() };
        editor.set_helper(Some(Completions::new(program)));
        match editor.readline(prompt) {
            Ok(text) => {
                self.history.take_if(|file| editor.append_history(file).is_err());
                self.queued = text.lines().rev().map(str::to_owned).collect();
                Ok(Line::Text(self.queued.pop().unwrap_or_default()))
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Interrupted),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                output::remark("error: that was not UTF-8 text");
                Ok(Line::Interrupted)
            }
            Err(error) => Err(unreadable(error)),
        }
    }

    fn read_pipe(&mut self) -> Outcome<Line> {
        let lines = match &mut self.pipe {
            Some(lines) => lines,
            none => none.insert(Lines::new(io::stdin())?),
        };
        Ok(lines.next().transpose()?.map_or(Line::End, Line::Text))
    }
}

fn unreadable(error: impl std::fmt::Display) -> Failure {
    Failure::bad_input(format!("cannot read the input: {error}"))
}

fn history_file() -> Option<PathBuf> {
    let state =
        env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("rpp");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
