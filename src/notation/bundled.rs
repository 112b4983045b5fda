//! The grammars and programs that ship inside the crate.

use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};

use super::decode;
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;
use crate::base::limits::Limits;

/// Paths under this name are never looked for on disk.
const ROOT: &str = "<bundled>";

static FOLDERS: [(&str, Dir); 2] = [
    ("grammars", include_dir!("$CARGO_MANIFEST_DIR/grammars")),
    ("programs", include_dir!("$CARGO_MANIFEST_DIR/programs")),
];

/// The extensions that a bare name can stand for.
pub(crate) const GRAMMARS: &[&str] = &["gpsg", "fcfg"];
pub(crate) const PROGRAMS: &[&str] = &["toml"];
pub(crate) const GRAMMARS_AND_PROGRAMS: &[&str] = &["gpsg", "fcfg", "toml"];
pub(crate) const SUITES: &[&str] = &["suite"];

/// Gets a file, from the bundle if its path is there, and otherwise from the disk.
pub(crate) fn fetch(path: &Path, limits: &Limits) -> Result<Source> {
    let Ok(inner) = path.strip_prefix(ROOT) else {
        return decode::read_file(path, limits);
    };
    let file = FOLDERS
        .iter()
        .find_map(|(folder, files)| files.get_file(inner.strip_prefix(folder).ok()?));
    match file.and_then(File::contents_utf8) {
        Some(text) => Ok(decode::source(&path.to_string_lossy(), text)),
        None => Err(Diagnostic::error(format!("there is no file {}", path.display())).into()),
    }
}

/// The name and the path of each file with one of the extensions.
fn named(extensions: &[&str]) -> impl Iterator<Item = (&'static str, PathBuf)> {
    let files = FOLDERS
        .iter()
        .flat_map(|(folder, files)| files.files().map(move |file| (folder, file.path())));
    files.filter_map(|(folder, path)| {
        let (name, extension) = path.to_str()?.rsplit_once('.')?;
        extensions
            .contains(&extension)
            .then(|| (name, Path::new(ROOT).join(folder).join(path)))
    })
}

/// The path of the bundled file with this name, such as `german`.
pub(crate) fn find(name: &str, extensions: &[&str]) -> Result<PathBuf> {
    named(extensions)
        .find(|&(known, _)| known == name)
        .map(|(_, path)| path)
        .ok_or_else(|| {
            let names: Vec<&str> = named(extensions).map(|(name, _)| name).collect();
            let has = |extensions| named(extensions).any(|(known, _)| known == name);
            let other = [(GRAMMARS, "grammar"), (PROGRAMS, "program")]
                .into_iter()
                .find(|(extensions, _)| has(extensions));
            let diagnostic = Diagnostic::error(match other {
                Some((_, kind)) => {
                    format!("the bundled `{name}` is a {kind}, which cannot stand here")
                }
                None => format!("there is no file `{name}`, and nothing bundled has that name"),
            });
            diagnostic
                .suggest(name, names.iter().copied())
                .note(format!(
                    "the bundled names that can stand here are {}",
                    names.join(", ")
                ))
                .into()
        })
}

/// `path`, unless no such file exists and it was `written` as a bare name, which is then a bundled
/// file's.
pub(crate) fn resolve(written: &str, path: &Path, extensions: &[&str]) -> Result<PathBuf> {
    let is_bare = !written.contains(['.', '/', '\\']);
    if is_bare && (!path.exists() || path.is_dir()) {
        find(written, extensions)
    } else {
        Ok(path.to_owned())
    }
}

/// How a user names this file: a bundled one by its bare name.
pub(crate) fn short_name(path: &str) -> &str {
    Path::new(path)
        .file_stem()
        .filter(|_| path.starts_with(ROOT))
        .and_then(|name| name.to_str())
        .unwrap_or(path)
}

/// The files that `gpsg new` writes, with their names.
pub(crate) fn starter() -> impl Iterator<Item = (&'static Path, &'static [u8])> {
    let files = FOLDERS
        .iter()
        .filter_map(|(_, files)| files.get_dir("starter"))
        .flat_map(Dir::files);
    files.filter_map(|file| Some((file.path().file_name()?.as_ref(), file.contents())))
}
