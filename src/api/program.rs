//! A pipeline that is read, checked and ready to use.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Action, Grammar, Stage, System, stage_fit};
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::Limits;

use crate::notation::program::{Verb, WrittenStage};
use crate::notation::sources::{Sources, beside};
use crate::notation::{self, bundled};

/// A pipeline whose stages are loaded, and whose levels fit. Threads can share it.
#[derive(Clone)]
pub struct Program {
    version: u32,
    description: Option<String>,
    pub(super) stages: Vec<Stage>,
    pub(super) limits: Limits,
}

impl Program {
    /// Reads a TOML file and all that it names, with the default [`Limits`].
    ///
    /// # Errors
    /// If a file cannot be read or has errors, or if a stage does not take what the one before it
    /// gives.
    pub fn load(path: impl AsRef<Path>) -> Result<Program> {
        Program::load_with(path, &Limits::default())
    }

    /// The same, with limits that hold for reading and for all later use of the program.
    pub fn load_with(path: impl AsRef<Path>, limits: &Limits) -> Result<Program> {
        let sources = Sources::on_disk(limits);
        Program::read(&sources.get(path.as_ref())?, &sources)
    }

    /// A program that ships with the crate: `de-en`, `en-de` or `de-concepts`.
    pub fn bundled(name: &str) -> Result<Program> {
        Program::load(bundled::find(name, bundled::PROGRAMS)?)
    }

    /// What its file says that it does.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// The version of its file's format, or that of the program which it extends.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// The names of its stages, in order.
    pub fn stage_names(&self) -> impl Iterator<Item = &str> {
        self.stages.iter().map(|stage| stage.name.as_str())
    }

    /// What is allowed but unlikely to be meant, where two stages meet: also stems in rules that
    /// a grammar lacks, and stems of a grammar that have no pair.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let pairs = self.stages.windows(2);
        let misfits = pairs.flat_map(|pair| stage_fit::warnings(&pair[0], &pair[1]));
        misfits
            .chain(stage_fit::stems::warnings(&self.stages))
            .collect()
    }

    pub(crate) fn read(source: &Source, sources: &Sources) -> Result<Program> {
        let written = notation::extension::read(source, sources)?;
        let mut stages = Vec::new();
        let mut errors = Vec::new();
        let mut grammars = Vec::new();
        for stage in written.stages {
            match action(&stage, &mut grammars, sources) {
                Ok(action) => stages.push(Stage {
                    name: stage.name,
                    action,
                    place: stage.place,
                }),
                Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled) => {
                    return Err(error);
                }
                Err(error) => errors.extend(
                    error
                        .diagnostics()
                        .iter()
                        .cloned()
                        .map(|it| it.or_at(&stage.place)),
                ),
            }
        }
        Error::unless_empty(errors)?;
        Error::unless_empty(
            stages
                .windows(2)
                .flat_map(|pair| stage_fit::errors(&pair[0], &pair[1]))
                .collect(),
        )?;
        Ok(Program {
            version: written.version,
            description: written.description,
            stages,
            limits: sources.limits.clone(),
        })
    }

    /// Its stages, in order.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The grammar that reads the input, if the first stage parses.
    pub fn source_grammar(&self) -> Option<&Grammar> {
        if let Action::Parse(grammar) = &self.stages.first()?.action {
            Some(grammar)
        } else {
            None
        }
    }
}

/// `grammars` has those read so far, each with the paths of its file and its additions, since one
/// grammar often serves both ways.
fn action(
    stage: &WrittenStage,
    grammars: &mut Vec<(Vec<PathBuf>, Grammar)>,
    sources: &Sources,
) -> Result<Action> {
    let sources = &Sources {
        additions: stage.additions.clone(),
        ..sources.clone()
    };
    if stage.verb == Verb::Rewrite {
        let path = sources.locate(&stage.file, &stage.place, bundled::SYSTEMS)?;
        return System::read(&sources.get(&path)?, sources).map(Action::Rewrite);
    }
    let mut path = beside(stage.place.source.name(), &stage.file);
    if sources.means_bundled(&stage.file, &path) {
        let name = match stage.version {
            1 => bundled::name_in_version_1(&stage.file),
            _ => stage.file.clone(),
        };
        path = bundled::find(&name, bundled::GRAMMARS)?;
    }
    let mut paths = vec![path];
    paths.extend(
        stage
            .additions
            .iter()
            .map(|added| beside(added.place.source.name(), &added.name)),
    );
    let grammar = match grammars.iter().find(|(known, _)| *known == paths) {
        Some((_, grammar)) => grammar.clone(),
        None => Grammar::read(&sources.get(&paths[0])?, sources)?,
    };
    grammars.push((paths, grammar.clone()));
    Ok(if stage.verb == Verb::Parse {
        Action::Parse(grammar)
    } else {
        Action::Generate(grammar)
    })
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program")
            .field(&self.stage_names().collect::<Vec<_>>())
            .finish()
    }
}
