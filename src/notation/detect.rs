//! What kind of file a text is.

use std::path::Path;

use super::gpsg::KEYWORDS;
use crate::base::diagnostic::Source;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A grammar in the `.gpsg` notation.
    Gpsg,
    /// A grammar in one of NLTK's notations.
    Nltk,
    /// A rewrite system.
    System,
    /// A pipeline of grammars and rewrite systems.
    Program,
}

impl FileKind {
    /// The kind that the text shows, or else the one that the file's extension names.
    pub fn of(source: &Source) -> FileKind {
        kind(source)
    }
}

pub(super) fn extension(source: &Source) -> String {
    Path::new(source.name())
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The first line that only one kind can have decides. Without such a line, the extension does.
pub(crate) fn kind(source: &Source) -> FileKind {
    let by_extension = match extension(source).as_str() {
        "cfg" | "fcfg" | "pcfg" => FileKind::Nltk,
        "trs" => FileKind::System,
        "toml" => FileKind::Program,
        _ => FileKind::Gpsg,
    };
    // There, a rule that lacks its keyword is a mistake, and no sign of NLTK.
    let has_statements = match extension(source).as_str() {
        "gpsg" => source
            .text()
            .lines()
            .any(|line| line.trim_start().starts_with("category ")),
        other => other == "trs",
    };
    let mut in_statements = false;
    for line in source
        .text()
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with('#'))
    {
        let words: Vec<&str> = line.split_whitespace().take(4).collect();
        let is_arrow = |word: &str| word.starts_with("->") || word.starts_with('→');
        match words[..] {
            [] => {}
            ["from", _, "to", _] => return FileKind::System,
            // Rewrite systems and grammars share these two.
            ["rule" | "include", second, ..] if !is_arrow(second) => in_statements = true,
            [first, second, ..]
                if KEYWORDS.contains(&first) && !is_arrow(second) && second != "=" =>
            {
                if by_extension != FileKind::System {
                    return FileKind::Gpsg;
                }
                in_statements = true;
            }
            _ if in_statements => {}
            _ if line.starts_with("[[") => return FileKind::Program,
            _ if line.starts_with('%') => return FileKind::Nltk,
            _ if is_production(line) && !has_statements => return FileKind::Nltk,
            _ => {}
        }
    }
    by_extension
}

fn is_production(line: &str) -> bool {
    let unquoted = line.split(['"', '\'']).next().unwrap_or_default();
    !line.ends_with('.') && (unquoted.contains("->") || unquoted.contains('→'))
}
