//! The editor's files, and which of them include which.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use gpsg::Loader;
use gpsg::files::{Disk, Memory, Source};
use gpsg::survey::Survey;
use serde_json::{Value, json};

use super::positions::{LineMap, uri_of};

/// How many folders above a file are searched for one that includes it.
const FOLDERS_UP: usize = 3;

/// The files as the editor has them at one moment. Clones are cheap.
#[derive(Clone)]
pub(super) struct Texts {
    /// Has the limits and the encoding that the server was started with.
    base: Loader,
    pub open: BTreeMap<PathBuf, Arc<str>>,
}

impl Texts {
    /// Reads an open file as it stands in the editor, and any other from the disk.
    pub fn loader(&self) -> Loader {
        let mut files = Memory::over(Disk);
        for (path, text) in &self.open {
            files = files.with(path, text.as_bytes());
        }
        self.base.clone().with_files(files)
    }

    pub fn line_map(&self, source: &Source) -> LineMap {
        let path = Path::new(source.name());
        match self.open.get(path) {
            Some(text) => LineMap::new(source, Some(text)),
            None => {
                // Only UTF-8 has characters that the library composes. Editors hide its mark.
                let text = std::fs::read_to_string(path).ok();
                LineMap::new(
                    source,
                    text.as_deref().map(|it| it.trim_start_matches('\u{feff}')),
                )
            }
        }
    }
}

/// Makes the protocol's locations, with one line map for each file.
pub(super) struct Locator<'t> {
    texts: &'t Texts,
    maps: BTreeMap<String, LineMap>,
}

impl<'t> Locator<'t> {
    pub fn new(texts: &'t Texts) -> Self {
        Locator {
            texts,
            maps: BTreeMap::new(),
        }
    }

    pub fn range(&mut self, source: &Source, span: &Range<usize>) -> Value {
        let map = self.maps.entry(source.name().to_owned());
        map.or_insert_with(|| self.texts.line_map(source))
            .range(span)
    }

    /// `None` in a bundled file, which no editor can open.
    pub fn location(&mut self, source: &Source, span: &Range<usize>) -> Option<Value> {
        if source.is_bundled() {
            return None;
        }
        Some(json!({"uri": uri_of(Path::new(source.name())), "range": self.range(source, span)}))
    }
}

pub(super) struct Workspace {
    pub texts: Texts,
    /// What each file includes, and when it was saved if it is not open.
    includes: BTreeMap<PathBuf, (Option<SystemTime>, Vec<PathBuf>)>,
}

impl Workspace {
    pub fn new(base: &Loader) -> Self {
        Workspace {
            texts: Texts {
                base: base.clone(),
                open: BTreeMap::new(),
            },
            includes: BTreeMap::new(),
        }
    }

    /// `None` closes the file.
    pub fn set_text(&mut self, path: &Path, text: Option<&str>) {
        self.includes.remove(path);
        match text {
            Some(text) => self.texts.open.insert(path.to_owned(), text.into()),
            None => self.texts.open.remove(path),
        };
    }

    fn includes(&mut self, path: &Path, loader: &Loader) -> &[PathBuf] {
        let saved = if self.texts.open.contains_key(path) {
            None
        } else {
            path.metadata().and_then(|it| it.modified()).ok()
        };
        if self
            .includes
            .get(path)
            .is_none_or(|(known, _)| *known != saved)
        {
            let found = loader.source(path).map(|source| loader.includes(&source));
            self.includes
                .insert(path.to_owned(), (saved, found.unwrap_or_default()));
        }
        &self.includes[path].1
    }

    /// The files that could include this one: those with its extension that are open, or lie in
    /// its folder or above it. Rewrite systems also share files across neighbouring folders.
    fn neighbours(&self, path: &Path) -> BTreeSet<PathBuf> {
        let listing = |folder: &Path| -> Vec<PathBuf> {
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            entries.map(|entry| entry.path()).collect()
        };
        let mut found: BTreeSet<PathBuf> = self.texts.open.keys().cloned().collect();
        for (height, folder) in path.ancestors().skip(1).take(1 + FOLDERS_UP).enumerate() {
            for entry in listing(folder) {
                if height == 1 && path.extension().is_some_and(|it| it == "trs") {
                    found.extend(listing(&entry));
                }
                found.insert(entry);
            }
        }
        found.retain(|other| other.extension() == path.extension());
        found
    }

    /// The files that include this one, directly or not, and that no other includes. A file that
    /// nothing includes is its own root.
    pub fn roots(&mut self, path: &Path) -> Vec<PathBuf> {
        if !path
            .extension()
            .is_some_and(|it| it == "gpsg" || it == "trs")
        {
            return vec![path.to_owned()];
        }
        let loader = self.texts.loader();
        let mut roots = Vec::new();
        let mut reached = vec![path.to_owned()];
        let mut next = 0;
        while let Some(file) = reached.get(next).cloned() {
            let mut includers: Vec<PathBuf> = self.neighbours(&file).into_iter().collect();
            includers.retain(|other| self.includes(other, &loader).contains(&file));
            if includers.is_empty() {
                roots.push(file);
            }
            includers.retain(|other| !reached.contains(other));
            reached.extend(includers);
            next += 1;
        }
        // In a cycle of includes, every file has an includer.
        if roots.is_empty() {
            vec![path.to_owned()]
        } else {
            roots
        }
    }

    /// A survey of each root of the file.
    pub fn surveys(&mut self, path: &Path) -> Vec<Survey> {
        let loader = self.texts.loader();
        let sources = self
            .roots(path)
            .into_iter()
            .filter_map(|root| loader.source(root).ok());
        sources.map(|source| loader.survey(&source)).collect()
    }
}
