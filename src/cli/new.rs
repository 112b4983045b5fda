//! `gpsg new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use gpsg::files::BundledCopy;
use gpsg::{Diagnostic, Error};

use super::outcome::{Answer, Outcome, Result, tell};
use super::signals::undisturbed;

/// Write a starter grammar, suite and program, or the sources of something bundled
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gpsg new my-grammar
  gpsg new my-translator --from de-en")]
pub(super) struct Arguments {
    /// The folder to write to. No file in it is overwritten
    folder: PathBuf,
    /// A bundled grammar, rewrite system or program to copy, with all that it names
    #[arg(long, value_name = "NAME")]
    from: Option<String>,
}

const STARTER_HINT: &str = "In that folder, try:
  gpsg parse grammar.gpsg \"the dog sees a cat\"
  gpsg test grammar.gpsg grammar.suite
  gpsg run program.toml \"the dog sees a cat\"";

pub(super) fn run(Arguments { folder, from }: Arguments) -> Outcome {
    let copy = from.as_deref().map(BundledCopy::of).transpose()?;
    let named: Vec<(&Path, &[u8])> = match &copy {
        Some(copy) => copy.files.iter().collect(),
        None => gpsg::files::starter().collect(),
    };
    let files: Vec<(PathBuf, &[u8])> = named
        .into_iter()
        .map(|(name, text)| (folder.join(name), text))
        .collect();
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        let message = format!("{} exists already, so nothing is written", path.display());
        return Err(Error::from(Diagnostic::error(message).help("name another folder")).into());
    }
    undisturbed(|| write_all_or_none(&files))?;
    for (path, _) in &files {
        writeln!(io::stdout(), "{}", path.display())?;
    }
    match copy {
        Some(copy) => tell(&format!(
            "In that folder, try:\n  gpsg check {}",
            copy.main.display()
        )),
        None => tell(STARTER_HINT),
    }
    Ok(Answer::Yes)
}

fn write_all_or_none(files: &[(PathBuf, &[u8])]) -> Result<()> {
    let mut made = Vec::new();
    let written = files
        .iter()
        .try_for_each(|(path, text)| write(path, text, &mut made));
    if written.is_err() {
        for path in made.iter().rev() {
            // What cannot be removed stays: the first failure is the one to report.
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
    }
    written
}

/// Writes a new file, with the folders above it. All that it makes is added to `made`.
fn write(path: &Path, text: &[u8], made: &mut Vec<PathBuf>) -> Result<()> {
    let folders: Vec<&Path> = path.ancestors().skip(1).collect();
    for folder in folders.into_iter().rev() {
        if !folder.as_os_str().is_empty() && !folder.is_dir() {
            let failed =
                |cause| Error::io(format_args!("make the folder {}", folder.display()), &cause);
            fs::create_dir(folder).map_err(failed)?;
            made.push(folder.to_owned());
        }
    }
    let failed = |cause| Error::io(format_args!("write {}", path.display()), &cause);
    let mut file = File::create_new(path).map_err(failed)?;
    made.push(path.to_owned());
    file.write_all(text).map_err(failed)
}
