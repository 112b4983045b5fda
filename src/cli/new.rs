//! `gpsg new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use gpsg::{Diagnostic, Error};

use super::outcome::{Answer, Outcome, tell};

/// Write a starter grammar, suite and program
#[derive(clap::Args)]
#[command(after_help = "Example:
  gpsg new my-grammar")]
pub(super) struct Arguments {
    /// The folder to write to. No file in it is overwritten
    folder: PathBuf,
}

pub(super) fn run(Arguments { folder }: Arguments) -> Outcome {
    let files: Vec<(PathBuf, &[u8])> = gpsg::files::starter()
        .map(|(name, text)| (folder.join(name), text))
        .collect();
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        let diagnostic = Diagnostic::error(format!(
            "{} exists already, so nothing is written",
            path.display()
        ));
        return Err(Error::from(diagnostic.help("name another folder")).into());
    }
    fs::create_dir_all(&folder)
        .map_err(|cause| Error::io(format_args!("make the folder {}", folder.display()), &cause))?;
    for (path, text) in &files {
        let written = File::create_new(path).and_then(|mut file| file.write_all(text));
        written.map_err(|cause| Error::io(format_args!("write {}", path.display()), &cause))?;
    }
    files
        .iter()
        .try_for_each(|(path, _)| writeln!(io::stdout(), "{}", path.display()))?;
    tell(
        "In that folder, try:
  gpsg parse grammar.gpsg \"the dog sees a cat\"
  gpsg test grammar.gpsg grammar.suite
  gpsg run program.toml \"the dog sees a cat\"",
    );
    Ok(Answer::Yes)
}
