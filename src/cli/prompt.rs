//! A line editor with history and completion.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use gpsg::Error;

use super::outcome::Result;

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

pub(super) struct Prompt {
    editor: Editor<Completions, FileHistory>,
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
    pub fn new() -> Result<Prompt> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .auto_add_history(true)
            .max_history_size(1000);
        let mut editor = config
            .and_then(|config| Editor::with_config(config.build()))
            .map_err(failure)?;
        let history = if io::stdin().is_terminal() {
            history_file()
        } else {
            None
        };
        if let Some(file) = &history {
            // A missing or unwritable history is no reason to stop.
            let _ = editor.load_history(file);
        }
        Ok(Prompt { editor, history })
    }

    pub fn offer<'a>(&mut self, words: impl Iterator<Item = &'a str>) {
        let mut words: Vec<String> = words.map(str::to_owned).collect();
        words.sort_unstable();
        self.editor.set_helper(Some(Completions(words)));
    }

    /// `None` at the end of the input. Ctrl-C gives an empty line.
    pub fn line(&mut self) -> Result<Option<String>> {
        let line = match self
            .editor
            .readline(if io::stdin().is_terminal() { "> " } else { "" })
        {
            Err(ReadlineError::Eof) => return Ok(None),
            Err(ReadlineError::Interrupted) => String::new(),
            line => line.map_err(failure)?,
        };
        if let Some(file) = &self.history {
            let _ = self.editor.append_history(file);
        }
        Ok(Some(line.trim().to_owned()))
    }
}
