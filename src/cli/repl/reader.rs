//! Lines from a terminal, with editing, history and completion, or from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::{env, fs};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Completions;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::{destination, input, output};
use crate::limits::MAX_FILE_BYTES;
use crate::program::Program;
use crate::syntax::{self, text};

const HISTORY_LENGTH: usize = 1000;

pub enum Line {
    Text(String),
    Interrupted,
    End,
}

pub struct Reader {
    editor: Option<Editor<Completions, FileHistory>>,
    history: Option<PathBuf>,
    /// The rest of a text that was pasted or decoded at once, last line first.
    queued: Vec<String>,
    started: bool,
}

impl Reader {
    pub fn new() -> Outcome<Reader> {
        let mut reader = Reader { editor: None, history: None, queued: vec![], started: false };
        destination::refuse_feedback()?;
        input::files_read().insert(input::STANDARD_INPUT.into());
        if io::stdin().is_terminal() {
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
                Ok(self.first_of(&text))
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
        let (mut input, name) = (io::stdin().lock(), Path::new("<stdin>"));
        let start = input.fill_buf().map_err(unreadable)?;
        if start.is_empty() {
            return Ok(Line::End);
        }
        if !std::mem::replace(&mut self.started, true) && text::wide_encoding(start).is_some() {
            return Ok(self.first_of(&syntax::read_stream(name, input)?));
        }
        let mut bytes = vec![];
        input.take(MAX_FILE_BYTES as u64 + 1).read_until(b'\n', &mut bytes).map_err(unreadable)?;
        if bytes.len() > MAX_FILE_BYTES {
            let limit = MAX_FILE_BYTES >> 20;
            return Err(Failure::limit(format!("a line is past the size limit of {limit} MiB")));
        }
        // Decoding also cleans a text, which could change the name of a file in it.
        let line = String::from_utf8(bytes).unwrap_or_else(|error| {
            let bytes = error.as_bytes();
            text::decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into_owned())
        });
        let line = line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']);
        Ok(self.first_of(&line.replace('\r', "\n")))
    }

    /// Queues all but the first line.
    fn first_of(&mut self, text: &str) -> Line {
        self.queued = text.lines().rev().map(str::to_owned).collect();
        Line::Text(self.queued.pop().unwrap_or_default())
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
