//! The names of an NLTK grammar. It declares nothing, so a category is defined by each production
//! that has it on the left.

use super::{Heading, SurveyedFile, Symbol, SymbolKind};
use crate::base::diagnostic::Source;

pub(super) fn survey(source: &Source, has_features: bool) -> SurveyedFile {
    let mut file = SurveyedFile::new(source);
    let mut start = 0;
    let mut goes_on = false;
    for line in source.text().split_inclusive('\n') {
        let text = line.trim_end();
        let mut scan = LineScan {
            file: &mut file,
            text,
            start,
            has_features,
            depth: 0,
            is_left: !goes_on,
        };
        scan.run();
        let first = start + text.len() - text.trim_start().len();
        match file.headings.last_mut() {
            Some(heading) if goes_on => heading.span.end = start + text.len(),
            _ if text.is_empty() || text.trim_start().starts_with('#') => {}
            _ => file.headings.push(Heading {
                keyword: None,
                span: first..start + text.len(),
            }),
        }
        goes_on = text.ends_with('\\');
        start += line.len();
    }
    file
}

struct LineScan<'a> {
    file: &'a mut SurveyedFile,
    text: &'a str,
    /// Of the line in the file.
    start: usize,
    has_features: bool,
    /// How many square brackets are open.
    depth: usize,
    /// Whether the arrow is still to come.
    is_left: bool,
}

impl LineScan<'_> {
    fn run(&mut self) {
        let mut at = 0;
        while let Some(first) = self.text[at..].chars().next() {
            at += self.step(at, first).max(first.len_utf8());
        }
    }

    /// Takes what starts here, and gives its length.
    fn step(&mut self, at: usize, first: char) -> usize {
        let rest = &self.text[at..];
        match first {
            '#' if self.depth == 0 => return self.add(SymbolKind::Comment, "", at, rest.len()),
            '%' if self.text[..at].trim().is_empty() => {
                self.is_left = false;
                let length = rest
                    .find("start")
                    .map_or(1, |before| before + "start".len());
                return self.add(SymbolKind::Keyword, "start", at, length);
            }
            '\'' | '"' => {
                let inner = rest[1..].find(first).unwrap_or(rest.len() - 1);
                let kind = if self.depth == 0 {
                    SymbolKind::Word
                } else {
                    SymbolKind::Value
                };
                return self.add(kind, &rest[1..=inner], at, rest.len().min(inner + 2));
            }
            '?' => {
                let length = 1 + self.name_length(&rest[1..]);
                return self.add(SymbolKind::Variable, &rest[1..length], at, length);
            }
            // A logic expression has names of its own. Its arrows do not end it.
            '<' if self.depth > 0 => {
                let is_end = |&(end, _): &(usize, &str)| !rest[..end].ends_with(['-', '=']);
                return rest
                    .match_indices('>')
                    .find(is_end)
                    .map_or(rest.len(), |(end, _)| end + 1);
            }
            '[' => self.depth += 1,
            ']' => self.depth = self.depth.saturating_sub(1),
            '>' | '→' if self.depth == 0 => self.is_left = false,
            _ if first.is_alphanumeric() || first == '_' => return self.name(at),
            _ => {}
        }
        0
    }

    fn name_length(&self, text: &str) -> usize {
        // In a plain CFG, `S/NP` is one name.
        let marks = if self.has_features { "_-" } else { "_-/^<>$" };
        let length = text.find(|c: char| !c.is_alphanumeric() && !marks.contains(c));
        let length = length.unwrap_or(text.len());
        text.find("->").map_or(length, |arrow| arrow.min(length))
    }

    fn name(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        let length = self.name_length(rest);
        let before = self.text[..at].trim_end();
        let after = rest[length..].trim_start();
        let kind = if self.depth == 0 || after.starts_with('[') {
            SymbolKind::Category
        } else if after.starts_with('=')
            || after.starts_with("->")
            || (before.ends_with(['+', '-']) && !rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            SymbolKind::Feature
        } else {
            SymbolKind::Value
        };
        self.add(kind, &rest[..length], at, length)
    }

    fn add(&mut self, kind: SymbolKind, name: &str, at: usize, length: usize) -> usize {
        let mut symbol = Symbol::new(kind, name, self.start + at..self.start + at + length);
        symbol.is_definition = match kind {
            SymbolKind::Category => self.is_left && self.text[..at].trim().is_empty(),
            SymbolKind::Feature => self.is_left,
            _ => kind == SymbolKind::Word,
        };
        self.file.symbols.push(symbol);
        length
    }
}
