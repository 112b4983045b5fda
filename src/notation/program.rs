//! The TOML form of a program.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::sources::Mention;
use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};

/// The latest. A file that names none is of version 1.
const VERSION: u32 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: Option<Spanned<u32>>,
    description: Option<String>,
    extends: Option<Spanned<String>>,
    #[serde(default)]
    add: BTreeMap<Spanned<String>, Spanned<FileNames>>,
    #[serde(default)]
    stage: Vec<Spanned<Table>>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected the name of a file, or a list of names"
)]
enum FileNames {
    One(String),
    Several(Vec<String>),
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
    /// That of the program which names the file.
    pub version: u32,
    /// Files whose statements are added to the file's.
    pub additions: Vec<Mention>,
}

/// A line of the `[add]` table.
pub(crate) struct Addition {
    pub stage: Mention,
    pub files: Vec<Mention>,
}

pub(crate) struct WrittenProgram {
    pub version: u32,
    pub description: Option<String>,
    pub stages: Vec<WrittenStage>,
    pub extends: Option<Mention>,
    pub additions: Vec<Addition>,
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
    let mention = |name: String, span| Mention {
        name,
        place: source.place(span),
    };
    let extends = file
        .extends
        .map(|name| mention(name.get_ref().clone(), name.span()));
    let mut additions = Vec::new();
    for (stage, names) in file.add {
        let span = names.span();
        let names = match names.into_inner() {
            FileNames::One(name) => vec![name],
            FileNames::Several(names) => names,
        };
        additions.push(Addition {
            stage: mention(stage.get_ref().clone(), stage.span()),
            files: names
                .into_iter()
                .map(|name| mention(name, span.clone()))
                .collect(),
        });
    }
    // Version 1 had no `extends`, so such a file cannot be of that time.
    let implied = if extends.is_some() { 2 } else { 1 };
    let version = file.version.map_or(implied, Spanned::into_inner);
    if file.stage.is_empty() && extends.is_none() {
        let diagnostic = Diagnostic::error(format!("{} has no stages", source.name()));
        return Err(diagnostic
            .help("each starts with a line `[[stage]]`")
            .into());
    }
    let mut stages: Vec<WrittenStage> = Vec::new();
    let mut errors = Vec::new();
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
            version,
            additions: Vec::new(),
        });
    }
    Error::unless_empty(errors).map(|()| WrittenProgram {
        version,
        extends,
        additions,
        description: file.description,
        stages,
    })
}
