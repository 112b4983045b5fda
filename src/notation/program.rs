//! The TOML form of a program.

use serde::Deserialize;
use toml::Spanned;

use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};

/// The latest. A file that names none is of version 1.
const VERSION: u32 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: Option<Spanned<u32>>,
    description: Option<String>,
    #[serde(default)]
    stage: Vec<Spanned<Table>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    name: Spanned<String>,
    parse: Option<Spanned<String>>,
    rewrite: Option<Spanned<String>>,
    generate: Option<Spanned<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Parse,
    Rewrite,
    Generate,
}

pub(crate) struct WrittenStage {
    pub name: String,
    pub verb: Verb,
    pub file: String,
    /// Of the file's name.
    pub place: Place,
}

pub(crate) struct WrittenProgram {
    pub version: u32,
    pub description: Option<String>,
    pub stages: Vec<WrittenStage>,
}

/// The same text with plain spaces and quotes, which are all that TOML takes outside its strings.
fn plain(source: &Source) -> Source {
    let mut text = String::new();
    for line in source.text().split_inclusive('\n') {
        let mut closers: &[char] = &[];
        let mut escaped = false;
        text.extend(line.chars().map(|c| {
            let (is_escaped, is_curly) = (std::mem::take(&mut escaped), closers.len() > 1);
            match c {
                '\\' if closers != ['\''] && !is_escaped => escaped = true,
                _ if closers.contains(&c) && !is_escaped => {
                    closers = &[];
                    return if is_curly { '"' } else { c };
                }
                _ if !closers.is_empty() => {}
                '"' => closers = &['"'],
                '\'' => closers = &['\''],
                '“' | '”' | '„' => {
                    closers = &['“', '”'];
                    return '"';
                }
                _ if c.is_whitespace() && !c.is_ascii() => return ' ',
                _ => {}
            }
            c
        }));
    }
    Source::new(source.name(), text)
}

pub(crate) fn read(source: &Source) -> Result<WrittenProgram> {
    let source = &plain(source);
    let file: File = toml::from_str(source.text()).map_err(|error| {
        let is_whole = |span: &std::ops::Range<usize>| source.text().get(span.clone()).is_some();
        Diagnostic::error(error.message())
            .at(source.place(error.span().filter(is_whole).unwrap_or_default()))
    })?;
    if let Some(version) = &file.version
        && !(1..=VERSION).contains(version.get_ref())
    {
        let message = format!("this gpsg reads programs of versions 1 to {VERSION}");
        return Err(Diagnostic::error(message)
            .at(source.place(version.span()))
            .into());
    }
    if file.stage.is_empty() {
        let diagnostic = Diagnostic::error(format!("{} has no stages", source.name()));
        return Err(diagnostic
            .help("each starts with a line `[[stage]]`")
            .into());
    }
    let (mut stages, mut errors) = (Vec::<WrittenStage>::new(), Vec::new());
    for Table {
        name,
        parse,
        rewrite,
        generate,
    } in file.stage.into_iter().map(Spanned::into_inner)
    {
        let mut refuse =
            |message: &str| errors.push(Diagnostic::error(message).at(source.place(name.span())));
        // It may become the level of terms.
        if name.get_ref().is_empty()
            || super::lexer::name_length(name.get_ref()) < name.get_ref().len()
        {
            refuse("the name of a stage has only letters, digits, `_` and inner `-`");
        } else if stages.iter().any(|stage| stage.name == *name.get_ref()) {
            refuse("two stages have this name");
        }
        let (verb, file) = match (parse, rewrite, generate) {
            (Some(file), None, None) => (Verb::Parse, file),
            (None, Some(file), None) => (Verb::Rewrite, file),
            (None, None, Some(file)) => (Verb::Generate, file),
            _ => {
                refuse("a stage has exactly one of `parse`, `rewrite` and `generate`");
                continue;
            }
        };
        stages.push(WrittenStage {
            name: name.into_inner(),
            verb,
            place: source.place(file.span()),
            file: file.into_inner(),
        });
    }
    Error::unless_empty(errors).map(|()| WrittenProgram {
        version: file.version.map_or(1, Spanned::into_inner),
        description: file.description,
        stages,
    })
}
