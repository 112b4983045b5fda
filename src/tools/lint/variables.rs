//! Variables that an NLTK production uses once. The reader of `.gpsg` finds those itself.

use std::collections::BTreeMap;
use std::ops::Range;

use super::findings::{Findings, WarningKind, some_of};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::model::grammar::{Model, Notation};

struct Mention {
    span: Range<usize>,
    /// 0 in the mother, and then the number of the alternative.
    part: usize,
}

/// The model has no names for variables, so they are read from the line.
fn mentions(line: &str) -> Vec<Mention> {
    let mut found = Vec::new();
    let mut part = 0;
    let mut depth = 0usize;
    let mut previous = ' ';
    let mut chars = line.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\'' | '"' if depth == 0 || previous == '=' => _ = chars.find(|&(_, other)| other == c),
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            '>' | '→' | '|' if depth == 0 => part += 1,
            '?' => {
                let rest = &line[at + 1..];
                let length = rest
                    .find(|c: char| !c.is_alphanumeric() && c != '_')
                    .unwrap_or(rest.len());
                if length > 0 {
                    found.push(Mention {
                        span: at..at + 1 + length,
                        part,
                    });
                }
            }
            _ => {}
        }
        previous = if c.is_whitespace() { previous } else { c };
    }
    found
}

fn check_line(line: &Place, findings: &mut Findings) {
    let text = line.text();
    let mentions = mentions(text);
    let name = |mention: &Mention| &text[mention.span.clone()];
    let is_alone = |mention: &&Mention| {
        let meets =
            |other: &&Mention| mention.part == other.part || mention.part == 0 || other.part == 0;
        // `/?x` asks for a gap, which no mention would forbid.
        !text[..mention.span.start].trim_end().ends_with('/')
            && mentions
                .iter()
                .filter(meets)
                .filter(|other| name(other) == name(mention))
                .count()
                == 1
    };
    let alone: Vec<&Mention> = mentions.iter().filter(is_alone).collect();
    let names = some_of(alone.iter().map(|mention| format!("`{}`", name(mention))));
    let warning = match alone[..] {
        [] => return,
        [only] => Diagnostic::warning(format!("the variable {names} is used only once"))
            .suggest(name(only), mentions.iter().map(name)),
        _ => Diagnostic::warning(format!("the variables {names} are each used only once")),
    };
    let places = alone.iter().map(|m| {
        line.source
            .place(line.span.start + m.span.start..line.span.start + m.span.end)
    });
    let warning = places.fold(warning, Diagnostic::at);
    findings.add(
        WarningKind::Variable,
        line,
        warning.help("a variable shares a value only between its mentions in one production"),
    );
}

pub(super) fn check(model: &Model, findings: &mut Findings) {
    let rules = model.rules.iter().map(|rule| &rule.origin.place);
    let places = rules.chain(model.lexicon.entries().map(|(_, entry)| &entry.place));
    // The place of a line's last alternative covers the whole line.
    let mut lines: BTreeMap<usize, &Place> = BTreeMap::new();
    for place in
        places.filter(|place| model.notation == Notation::Nltk && place.text().contains('?'))
    {
        let line = lines.entry(place.span.start).or_insert(place);
        *line = if place.span.end > line.span.end {
            place
        } else {
            line
        };
    }
    for line in lines.values() {
        check_line(line, findings);
    }
}
