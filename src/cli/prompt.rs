//! The lines of a session: from a line editor with history and completion, or from a pipe.

use std::collections::VecDeque;
use std::io::{self, IsTerminal, StdinLock};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use gpsg::files::Lines;
use gpsg::{Diagnostic, Error, ErrorKind, Loader};

use super::outcome::{Result, report};

/// Sorted.
#[derive(Default)]
struct Completions(Vec<String>);

impl Completer for Completions {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = line[..cursor]
            .rsplit(char::is_whitespace)
            .next()
            .unwrap_or_default();
        let later = &self.0[self.0.partition_point(|word| word.as_str() < typed)..];
        Ok((
            cursor - typed.len(),
            later
                .iter()
                .take_while(|word| word.starts_with(typed))
                .cloned()
                .collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}
impl rustyline::Helper for Completions {}

pub(super) enum Prompt {
    Typed(Box<LineEditor>),
    Piped(Box<Lines<StdinLock<'static>>>),
}

pub(super) struct LineEditor {
    editor: Editor<Completions, FileHistory>,
    /// The lines of a paste that are still to be answered.
    pasted: VecDeque<String>,
    history: Option<PathBuf>,
}

fn failure(cause: ReadlineError) -> Error {
    Error::io("read a line", &io::Error::other(cause))
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME")
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from);
    let folder = state
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("gpsg");
    std::fs::create_dir_all(&folder)
        .ok()
        .map(|()| folder.join("history"))
}

impl Prompt {
    pub fn new(loader: &Loader) -> Result<Prompt> {
        if io::stdin().is_terminal() {
            return Ok(Prompt::Typed(Box::new(LineEditor::new()?)));
        }
        Ok(Prompt::Piped(Box::new(
            loader.lines(io::stdin().lock(), "standard input"),
        )))
    }

    pub fn offer<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        if let Prompt::Typed(typed) = self {
            let mut words: Vec<String> = words.map(str::to_owned).collect();
            words.sort_unstable();
            typed.editor.set_helper(Some(Completions(words)));
        }
    }

    /// `None` at the end of the input. A line that is no text is reported and passed over.
    pub fn line(&mut self) -> Result<Option<String>> {
        loop {
            let line = match self {
                Prompt::Typed(typed) => typed.line(),
                Prompt::Piped(lines) => lines.next().transpose(),
            };
            match line {
                Err(error) if error.kind() != ErrorKind::Io => report(error.diagnostics()),
                line => return Ok(line?.map(|line| line.trim().to_owned())),
            }
        }
    }
}

impl LineEditor {
    fn new() -> Result<LineEditor> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .auto_add_history(true)
            .max_history_size(1000);
        let mut editor = config
            .and_then(|config| Editor::with_config(config.build()))
            .map_err(failure)?;
        let history = history_file();
        if let Some(file) = &history {
            // A missing or unwritable history is no reason to stop.
            let _ = editor.load_history(file);
        }
        Ok(LineEditor {
            editor,
            pasted: VecDeque::new(),
            history,
        })
    }

    fn line(&mut self) -> Result<Option<String>> {
        while self.pasted.is_empty() {
            match self.editor.readline("> ") {
                Ok(text) => self
                    .pasted
                    .extend(text.split(['\n', '\r']).map(str::to_owned)),
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    let error = Diagnostic::error("the terminal's encoding is not UTF-8");
                    return Err(error
                        .help("set it to UTF-8, or give the sentences in a file")
                        .into());
                }
                Err(cause) => return Err(failure(cause)),
            }
            if let Some(file) = &self.history {
                let _ = self.editor.append_history(file);
            }
        }
        Ok(self.pasted.pop_front())
    }
}
