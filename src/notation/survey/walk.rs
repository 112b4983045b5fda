//! From one file through its includes.

use std::path::{Path, PathBuf};

use super::symbol::Include;
use super::{SurveyedFile, Symbol, SymbolKind, gpsg, nltk, trs};
use crate::base::diagnostic::Source;
use crate::notation::bundled;
use crate::notation::detect::FileKind;
use crate::notation::lexer::Renamings;
use crate::notation::sources::Sources;

/// Every name of a grammar or a rewrite system and of all that it includes, also if it has errors.
/// [`Loader::survey`](crate::Loader::survey) makes one.
#[derive(Clone, Debug)]
pub struct Survey {
    files: Vec<SurveyedFile>,
}

impl Survey {
    pub(crate) fn new(source: &Source, sources: &Sources) -> Survey {
        let kind = FileKind::of(source);
        let mut files = vec![survey_file(source, kind, &[], sources)];
        let mut seen = vec![Include {
            path: sources.identity(Path::new(source.name())),
            renamings: Vec::new(),
        }];
        // A cycle of renaming includes would go on for ever, and the reader reports it.
        let most = sources.limits.nesting.saturating_mul(16);
        let mut next = 0;
        while next < files.len().min(most) {
            for Include { path, renamings } in files[next].includes.clone() {
                let include = Include {
                    path: sources.identity(&path),
                    renamings,
                };
                if !seen.contains(&include)
                    && let Ok(source) = sources.get(&path)
                {
                    files.push(survey_file(&source, kind, &include.renamings, sources));
                    seen.push(include);
                }
            }
            next += 1;
        }
        if kind == FileKind::Gpsg {
            gpsg::settle(&mut files);
        }
        Survey { files }
    }

    /// The first file, and then those that it includes. One comes again for each renaming.
    pub fn files(&self) -> &[SurveyedFile] {
        &self.files
    }

    /// Each symbol with its file.
    pub fn symbols(&self) -> impl Iterator<Item = (&SurveyedFile, &Symbol)> {
        self.files
            .iter()
            .flat_map(|file| file.symbols.iter().map(move |symbol| (file, symbol)))
    }

    /// The paths that a text itself includes.
    pub(crate) fn includes_of(source: &Source, sources: &Sources) -> Vec<PathBuf> {
        let file = survey_file(source, FileKind::of(source), &[], sources);
        file.includes
            .into_iter()
            .map(|include| include.path)
            .collect()
    }

    /// The words that a statement can start with.
    pub fn keywords(kind: FileKind) -> &'static [&'static str] {
        match kind {
            FileKind::Gpsg => crate::notation::gpsg::KEYWORDS,
            FileKind::System => crate::notation::trs::KEYWORDS,
            FileKind::Nltk | FileKind::Program => &[],
        }
    }
}

fn survey_file(
    source: &Source,
    kind: FileKind,
    renamings: &Renamings,
    sources: &Sources,
) -> SurveyedFile {
    let (mut file, extensions) = match kind {
        FileKind::Gpsg => (gpsg::survey(source), &["gpsg"][..]),
        FileKind::System => (trs::survey(source, renamings), bundled::SYSTEMS),
        FileKind::Nltk => {
            let is_plain = matches!(&*source.extension(), "cfg" | "pcfg");
            return nltk::survey(source, !is_plain);
        }
        FileKind::Program => return SurveyedFile::new(source),
    };
    // So far, includes have their names as they are written.
    let written = std::mem::take(&mut file.includes);
    for symbol in file
        .symbols
        .iter_mut()
        .filter(|symbol| symbol.kind == SymbolKind::File)
    {
        let Ok(path) = sources.locate(&symbol.name, &source.place(symbol.span.clone()), extensions)
        else {
            continue;
        };
        let mut alike = written
            .iter()
            .filter(|it| it.path == Path::new(&symbol.name))
            .peekable();
        if alike.peek().is_none() {
            file.includes.push(Include {
                path: path.clone(),
                renamings: Vec::new(),
            });
        }
        file.includes.extend(alike.map(|it| Include {
            path: path.clone(),
            ..it.clone()
        }));
        symbol.name = path.to_string_lossy().into_owned();
    }
    file
}
