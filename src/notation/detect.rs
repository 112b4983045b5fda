//! What kind of file a text is.

use super::gpsg::KEYWORDS;
use super::nltk;
use crate::base::diagnostic::Source;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A grammar in the `.gpsg` notation.
    Gpsg,
    /// A grammar in one of NLTK's notations, or of weighted rules in columns.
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

/// The first line that only one kind can have decides. Without such a line, the extension does.
pub(crate) fn kind(source: &Source) -> FileKind {
    // A suite can look like weighted rules: "2 dogs sleep".
    let may_be_rules = !["suite", "gpsg", "trs"].contains(&source.extension().as_str());
    if nltk::is_printed(source.text()) || (may_be_rules && nltk::is_in_columns(source.text())) {
        return FileKind::Nltk;
    }
    let by_extension = match source.extension().as_str() {
        "cfg" | "fcfg" | "pcfg" | "gr" => FileKind::Nltk,
        "trs" => FileKind::System,
        "toml" => FileKind::Program,
        _ => FileKind::Gpsg,
    };
    // There, a rule that lacks its keyword is a mistake, and no sign of NLTK.
    let has_statements = match source.extension().as_str() {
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
        let is_arrow = |word: &str| {
            ["->", "→", "⟶", "-->", "−>", "–>"]
                .iter()
                .any(|arrow| word.starts_with(arrow))
        };
        match words[..] {
            [] => {}
            // In NLTK's notation, any of our keywords can be the name of a nonterminal.
            [_, _, ..] if by_extension == FileKind::Nltk && is_arrow(words[1]) => {
                return FileKind::Nltk;
            }
            ["from", second, "to", _] if !is_arrow(second) => return FileKind::System,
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
