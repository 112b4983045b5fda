//! A pipeline that is read, checked and ready to use.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Action, Grammar, Stage, System, stage_fit};
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::Limits;

use crate::notation::program::{Verb, WrittenStage};
use crate::notation::sources::{Mention, Sources, beside};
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
        for stage in written.stages {
            match read_stage(&stage, &stages, sources) {
                Ok(stage) => stages.push(stage),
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
        check_fit(&stages)?;
        Ok(Program {
            version: written.version,
            description: written.description,
            stages,
            limits: sources.limits.clone(),
        })
    }

    /// The same program, with the rewrite systems of the stages with these names read anew.
    pub(super) fn reread_systems(&self, names: &[&str], sources: &Sources) -> Result<Program> {
        let mut program = self.clone();
        for stage in &mut program.stages {
            if let Action::Rewrite(system) = &mut stage.action
                && names.contains(&stage.name.as_str())
            {
                let sources = &with_additions(sources, &stage.additions);
                *system = System::read(&sources.get(&stage.files[0])?, sources)?;
            }
        }
        check_fit(&program.stages)?;
        Ok(program)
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

/// A stage's file, and then those that are added to it.
fn files(stage: &WrittenStage, sources: &Sources) -> Result<Vec<PathBuf>> {
    let mut path = beside(stage.place.source.name(), &stage.file);
    if stage.verb == Verb::Rewrite {
        path = sources.locate(&stage.file, &stage.place, bundled::SYSTEMS)?;
    } else if sources.means_bundled(&stage.file, &path) {
        let name = match stage.version {
            1 => bundled::name_in_version_1(&stage.file),
            _ => stage.file.clone(),
        };
        path = bundled::find(&name, bundled::GRAMMARS)?;
    }
    let added =
        (stage.additions.iter()).map(|added| beside(added.place.source.name(), &added.name));
    Ok(std::iter::once(path).chain(added).collect())
}

fn with_additions(sources: &Sources, additions: &[Mention]) -> Sources {
    Sources {
        additions: additions.to_vec(),
        ..sources.clone()
    }
}

/// `earlier` has the stages read so far, since one grammar often serves both ways.
fn read_stage(stage: &WrittenStage, earlier: &[Stage], sources: &Sources) -> Result<Stage> {
    let sources = &with_additions(sources, &stage.additions);
    let files = files(stage, sources)?;
    let grammar = || {
        let known = earlier.iter().find_map(|other| match &other.action {
            Action::Parse(grammar) | Action::Generate(grammar) if other.files == files => {
                Some(grammar.clone())
            }
            _ => None,
        });
        known.map_or_else(|| Grammar::read(&sources.get(&files[0])?, sources), Ok)
    };
    let action = match stage.verb {
        Verb::Parse => Action::Parse(grammar()?),
        Verb::Rewrite => Action::Rewrite(System::read(&sources.get(&files[0])?, sources)?),
        Verb::Generate => Action::Generate(grammar()?),
    };
    Ok(Stage {
        name: stage.name.clone(),
        action,
        place: stage.place.clone(),
        files,
        additions: stage.additions.clone(),
    })
}

fn check_fit(stages: &[Stage]) -> Result<()> {
    let pairs = stages.windows(2);
    Error::unless_empty(
        pairs
            .flat_map(|pair| stage_fit::errors(&pair[0], &pair[1]))
            .collect(),
    )
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program")
            .field(&self.stage_names().collect::<Vec<_>>())
            .finish()
    }
}
