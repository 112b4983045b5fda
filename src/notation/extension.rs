//! Programs that extend others: all their stages, each with what is added to it.

use super::bundled;
use super::detect::{self, FileKind};
use super::program::{self, WrittenProgram};
use super::sources::Sources;
use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::Result;

/// Reads a program, and the chain of programs that it extends, as one.
pub(crate) fn read(source: &Source, sources: &Sources) -> Result<WrittenProgram> {
    let mut whole = read_one(source)?;
    let mut seen = vec![sources.identity(source.name().as_ref())];
    // The outermost first. `whole` ends as the one that extends no other.
    let mut extensions = Vec::new();
    while let Some(base) = whole.extends.take() {
        let path = sources.locate(&base.name, &base.place, bundled::PROGRAMS)?;
        let identity = sources.identity(&path);
        if seen.contains(&identity) {
            let message = format!("{} extends itself", path.display());
            return Err(Diagnostic::error(message).at(base.place).into());
        }
        seen.push(identity);
        let base_program = sources.get(&path).and_then(|source| read_one(&source));
        let base_program = base_program.map_err(|error| error.map(|it| it.or_at(&base.place)))?;
        extensions.push(std::mem::replace(&mut whole, base_program));
    }
    hand_out_additions(&mut whole)?;
    for extension in extensions.into_iter().rev() {
        for stage in extension.stages {
            match whole.stages.iter_mut().find(|old| old.name == stage.name) {
                Some(old) => *old = stage,
                None => whole.stages.push(stage),
            }
        }
        whole.description = extension.description.or(whole.description);
        whole.additions = extension.additions;
        hand_out_additions(&mut whole)?;
    }
    Ok(whole)
}

fn read_one(source: &Source) -> Result<WrittenProgram> {
    if detect::kind(source) != FileKind::Program && !source.text().contains("[[") {
        let diagnostic = Diagnostic::error(format!("{} is not a program", source.name()));
        return Err(diagnostic
            .help("a program is a TOML file of `[[stage]]` tables")
            .into());
    }
    program::read(source)
}

/// Moves the lines of `[add]` to the stages that they name.
fn hand_out_additions(program: &mut WrittenProgram) -> Result<()> {
    for addition in std::mem::take(&mut program.additions) {
        let name = &addition.stage.name;
        let Some(stage) = program.stages.iter_mut().find(|stage| stage.name == *name) else {
            let names: Vec<&str> = program.stages.iter().map(|stage| &*stage.name).collect();
            let diagnostic = Diagnostic::error(format!("the program has no stage `{name}`"))
                .at(addition.stage.place)
                .note(format!("its stages are {}", names.join(", ")));
            return Err(diagnostic.suggest(name, names).into());
        };
        stage.additions.extend(addition.files);
    }
    Ok(())
}
