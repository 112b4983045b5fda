//! The grammars and programs that ship inside the crate.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};

use super::decode;
use super::files::Files;
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;

/// Paths under this name are never looked for on disk.
const ROOT: &str = "<bundled>";

static FOLDERS: [(&str, Dir); 2] = [
    ("grammars", include_dir!("$CARGO_MANIFEST_DIR/grammars")),
    ("programs", include_dir!("$CARGO_MANIFEST_DIR/programs")),
];

/// The extensions that a bare name can stand for.
pub(crate) const GRAMMARS: &[&str] = &["gpsg", "fcfg"];
pub(crate) const PROGRAMS: &[&str] = &["toml"];
pub(crate) const SYSTEMS: &[&str] = &["trs"];
pub(crate) const ANY_KIND: &[&str] = &["gpsg", "fcfg", "toml", "trs"];
pub(crate) const SUITES: &[&str] = &["suite"];

/// Whether the path lies among the bundled files.
pub(crate) fn holds(path: &Path) -> bool {
    path.starts_with(ROOT)
}

/// A path among the bundled files without its root, such as `grammars/tiny.gpsg`.
pub(crate) fn inner_path(path: &Path) -> &Path {
    path.strip_prefix(ROOT).unwrap_or(path)
}

fn file(inner: &Path) -> Option<&'static File<'static>> {
    FOLDERS
        .iter()
        .find_map(|(folder, files)| files.get_file(inner.strip_prefix(folder).ok()?))
}

/// The bundled files under their paths in the source of the crate, such as `grammars/tiny.gpsg`.
pub(crate) struct Bundle;

impl Files for Bundle {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(
            file(path).ok_or(io::ErrorKind::NotFound)?.contents(),
        ))
    }
}

pub(super) fn get(path: &Path) -> Result<Source> {
    match file(inner_path(path)).and_then(File::contents_utf8) {
        Some(text) => Ok(decode::source(&path.to_string_lossy(), text)),
        None => Err(Diagnostic::error(format!("there is no file {}", path.display())).into()),
    }
}

/// Ends the name of a file in `grammars/v1`.
const VERSION_1: &str = "-v1";

/// The bare name of a bundled file, if it has one. `folder` is the one inside `grammars` or
/// `programs`. Files that lie deeper, and the parts of a grammar, have none.
fn bare_name(folder: &str, stem: &str, extension: &str) -> Option<String> {
    match folder {
        "" | "examples" => Some(stem.to_owned()),
        "v1" => Some(format!("{stem}{VERSION_1}")),
        "starter" => None,
        _ if SYSTEMS.contains(&extension) => Some(format!("{folder}-{stem}")),
        _ => None,
    }
}

/// The name and the path of each file with one of the extensions.
fn named(extensions: &[&str]) -> impl Iterator<Item = (String, PathBuf)> {
    let mut found = Vec::new();
    for (top, files) in &FOLDERS {
        for folder in std::iter::once(files).chain(files.dirs()) {
            for path in folder.files().map(File::path) {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if let Some((stem, extension)) = name.rsplit_once('.')
                    && extensions.contains(&extension)
                    && let Some(name) = bare_name(&folder.path().to_string_lossy(), stem, extension)
                {
                    found.push((name, Path::new(ROOT).join(top).join(path)));
                }
            }
        }
    }
    found.into_iter()
}

/// The path of the bundled file with this name, such as `german`.
pub(crate) fn find(name: &str, extensions: &[&str]) -> Result<PathBuf> {
    named(extensions)
        .find(|(known, _)| known == name)
        .map(|(_, path)| path)
        .ok_or_else(|| {
            let names: Vec<String> = named(extensions).map(|(name, _)| name).collect();
            let has = |extensions| named(extensions).any(|(known, _)| known == name);
            let other = [
                (GRAMMARS, "grammar"),
                (PROGRAMS, "program"),
                (SYSTEMS, "rewrite system"),
            ]
            .into_iter()
            .find(|(extensions, _)| has(extensions));
            let diagnostic = Diagnostic::error(match other {
                Some((_, kind)) => {
                    format!("the bundled `{name}` is a {kind}, which cannot stand here")
                }
                None => format!("there is no file `{name}`, and nothing bundled has that name"),
            });
            diagnostic
                .suggest(name, names.iter().map(String::as_str))
                .note(format!(
                    "the bundled names that can stand here are {}",
                    names.join(", ")
                ))
                .into()
        })
}

/// The name under which a program of version 1 finds a bundled grammar. Its rules are written
/// against the trees of that time, so it keeps the grammar of that time.
pub(crate) fn name_in_version_1(name: &str) -> String {
    let old = format!("{name}{VERSION_1}");
    if named(GRAMMARS).any(|(known, _)| known == old) {
        old
    } else {
        name.to_owned()
    }
}

/// How a user names this file: a bundled one by its bare name.
pub(crate) fn short_name(path: &str) -> String {
    let bundled = named(ANY_KIND).find(|(_, known)| known == Path::new(path));
    bundled.map_or_else(|| path.to_owned(), |(name, _)| name)
}

/// The files that `gpsg new` writes, with their names.
pub fn starter() -> impl Iterator<Item = (&'static Path, &'static [u8])> {
    let files = FOLDERS
        .iter()
        .filter_map(|(_, files)| files.get_dir("starter"))
        .flat_map(Dir::files);
    files.filter_map(|file| Some((file.path().file_name()?.as_ref(), file.contents())))
}
