//! The user's `.trs` files in a program, which are the only ones that the rule editor can change.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use gpsg::Loader;
use gpsg::files::{Disk, FileKind, Files, Memory, Source};
use gpsg::program::{Action, Stage};
use serde_json::{Value, json};

use super::project::Version;

/// The files of a version, with new bytes for one of them. It reads nothing from the disk.
pub(super) struct Overlay {
    pub files: Memory,
    /// The file's identity, since a link can give it a second name.
    pub edited: Option<(PathBuf, Vec<u8>)>,
}

impl Files for Overlay {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match &self.edited {
            Some((edited, bytes)) if *edited == self.identity(path) => Ok(Box::new(&bytes[..])),
            _ => self.files.open(path),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}

pub(super) struct RuleFile<'v> {
    pub source: Source,
    pub bytes: &'v [u8],
    /// The names of those that read it.
    pub stages: Vec<&'v str>,
    /// The source and the target level of the first of them.
    levels: [&'v str; 2],
    pub rules: Vec<Range<usize>>,
}

/// By this, the page says which content of a file it has seen.
pub(super) fn revision(bytes: &[u8]) -> String {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    format!("{:x}", hasher.finish())
}

impl RuleFile<'_> {
    pub fn to_json(&self) -> Value {
        let rules = self
            .rules
            .iter()
            .map(|span| json!({ "start": span.start, "text": self.source.text()[span.clone()] }));
        json!({
            "name": self.source.name(),
            "revision": revision(self.bytes),
            "stages": self.stages,
            "levels": self.levels,
            "rules": rules.collect::<Vec<_>>(),
        })
    }
}

pub(super) fn rule_files<'v>(version: &'v Version, loader: &Loader) -> Vec<RuleFile<'v>> {
    let loader = loader.clone().with_files(Overlay {
        files: version.files.clone(),
        edited: None,
    });
    let mut files: Vec<RuleFile> = Vec::new();
    for Stage {
        name,
        action,
        files: paths,
        ..
    } in version
        .subject
        .program()
        .iter()
        .flat_map(|program| program.stages())
    {
        let Action::Rewrite(system) = action else {
            continue;
        };
        // A bundled file includes none of the user's.
        let roots = paths
            .iter()
            .filter_map(|path| loader.source(path).ok())
            .filter(|root| !root.is_bundled());
        for file in roots.flat_map(|root| loader.survey(&root).files().to_vec()) {
            let path = Path::new(file.source.name());
            let recorded = version.files.iter().find(|(own, _)| *own == path);
            let is_system = FileKind::of(&file.source) == FileKind::System;
            let Some((_, bytes)) = recorded.filter(|_| is_system && !file.source.is_bundled())
            else {
                continue;
            };
            let is_same = |known: &&mut RuleFile| {
                Disk.identity(Path::new(known.source.name())) == Disk.identity(path)
            };
            if let Some(known) = files.iter_mut().find(is_same) {
                known.stages.push(name);
                known.stages.dedup();
                continue;
            }
            let rules = file
                .headings
                .iter()
                .filter(|heading| heading.keyword.as_deref() == Some("rule"));
            files.push(RuleFile {
                bytes,
                stages: vec![name],
                levels: [system.source_level(), system.target_level()],
                rules: rules.map(|heading| heading.span.clone()).collect(),
                source: file.source,
            });
        }
    }
    files
}
