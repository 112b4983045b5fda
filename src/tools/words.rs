//! What a grammar knows of a word: its analyses, and its forms if it is a stem.

use std::fmt;

use indexmap::IndexMap;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::render::json;
use crate::api::{LexicalEntry, Parser};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::visible::visible;
use crate::model::grammar::{EntryId, Model};
use crate::model::text::{WordReader, unknown_word};
use crate::notation::decode;

/// The answer of [`Parser::look_up`]. Its `Display` is what `gpsg words` prints.
#[derive(Clone, Debug)]
pub struct WordReport {
    word: String,
    analyses: Vec<LexicalEntry>,
    forms: Vec<LexicalEntry>,
    /// The categories of the analyses and then of the forms, without their internal features.
    labels: Vec<String>,
    diagnostics: Vec<Diagnostic>,
}

impl Parser<'_> {
    /// The analyses of a word, and its table if it is a stem.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::bundled("turkish")?;
    /// let report = gpsg::Parser::new(&grammar).look_up("evlerimde")?;
    /// let glosses = report.analyses()[0].morphs.iter().map(|(_, gloss)| gloss.as_str());
    /// assert_eq!(glosses.collect::<Vec<_>>(), ["ev", "PL", "1SG.POSS", "LOC"]);
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If one of the [`Limits`](crate::Limits) is reached.
    pub fn look_up(&self, word: &str) -> Result<WordReport> {
        let model: &Model = self.grammar().model();
        let word = decode::clean(word)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let (analyses, forms) = self.grammar().limits().timed(|| self.entries(&word))?;
        let mut diagnostics = Vec::new();
        if analyses.is_empty() && forms.is_empty() {
            diagnostics.push(unknown_word(&word, model, true));
        }
        let entries = |ids: &[EntryId]| {
            ids.iter()
                .map(|&id| LexicalEntry::new(model, &model.lexicon[id]))
                .collect()
        };
        let label = |&id: &EntryId| {
            model.category_text(&model.without_internal(&model.lexicon[id].category))
        };
        Ok(WordReport {
            word,
            analyses: entries(&analyses),
            forms: entries(&forms),
            labels: analyses.iter().chain(&forms).map(label).collect(),
            diagnostics,
        })
    }

    fn entries(&self, word: &str) -> Result<(Vec<EntryId>, Vec<EntryId>)> {
        let model = self.grammar().model();
        let lexicon = &model.lexicon;
        let mut analyses = WordReader {
            model,
            options: self.options(),
            text: word,
        }
        .entries()?;
        let mut forms = lexicon.forms(word)?;
        if analyses.iter().any(|&id| lexicon[id].is_guess) && forms.is_empty() {
            forms = lexicon.guess_forms(word)?;
        }
        // A word that does not inflect has no table.
        if forms.iter().all(|&id| *lexicon[id].word == *word) {
            forms.clear();
        }
        // It may be several words that are written as one, as "l'homme" is.
        if analyses.is_empty() && forms.is_empty() {
            let sentence = self.read(word)?;
            let mut readings = sentence.readings.clone();
            readings.retain(|it| {
                sentence.is_readable() && !sentence.tokens_in(it.start..it.end).is_empty()
            });
            readings.sort_by_key(|it| sentence.tokens_in(it.start..it.end).start);
            let distinct: indexmap::IndexSet<EntryId> =
                readings.iter().map(|it| it.entry).collect();
            analyses = distinct.into_iter().collect();
        }
        Ok((analyses, forms))
    }
}

impl WordReport {
    /// The entries that the word can be. If it is several words written as one, they are theirs.
    pub fn analyses(&self) -> &[LexicalEntry] {
        &self.analyses
    }

    /// The entries that have the word as their stem, unless they are all written as it is.
    pub fn forms(&self) -> &[LexicalEntry] {
        &self.forms
    }

    /// An error with the nearest known words, if the grammar knows nothing of this one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// One line of JSON, as `gpsg words --format json` gives it.
    pub fn to_json(&self) -> String {
        report_json(&self.word, &self.analyses, &self.forms, &self.diagnostics)
    }

    /// What stands in place of that line for a word that reached a limit.
    pub fn failure_json(word: &str, error: &Error) -> String {
        report_json(word, &[], &[], error.diagnostics())
    }
}

fn report_json(
    word: &str,
    analyses: &[LexicalEntry],
    forms: &[LexicalEntry],
    errors: &[Diagnostic],
) -> String {
    let entry = |entry: &LexicalEntry| {
        let morphs = entry
            .morphs
            .iter()
            .map(|(letters, gloss)| json!({"letters": letters, "gloss": gloss}));
        json!({
            "word": entry.word,
            "stem": entry.stem,
            "label": entry.category,
            "morphs": morphs.collect::<Vec<_>>(),
            "guessed": entry.is_guess,
            "place": entry.place.to_string(),
        })
    };
    let report = json!({
        "version": json::VERSION,
        "word": word,
        "analyses": analyses.iter().map(entry).collect::<Vec<_>>(),
        "forms": forms.iter().map(entry).collect::<Vec<_>>(),
        "errors": json::messages(errors),
    });
    report.to_string()
}

/// The word with hyphens between its morphs, and their glosses. As in the Leipzig rules, a gloss
/// with no letters of its own is joined by a full stop.
fn segmented(entry: &LexicalEntry) -> [String; 2] {
    let Some(((letters, gloss), rest)) = entry.morphs.split_first() else {
        return [entry.word.clone(), entry.stem.clone()];
    };
    let mut word = letters.clone();
    let mut glosses = gloss.clone();
    for (letters, gloss) in rest {
        if letters.is_empty() {
            glosses += &format!(".{gloss}");
        } else {
            word += if word.ends_with('-') { "" } else { "-" };
            word += letters;
            glosses += &format!("-{gloss}");
        }
    }
    [word, glosses]
}

fn write_rows(
    f: &mut fmt::Formatter<'_>,
    entries: &[LexicalEntry],
    labels: &[String],
) -> fmt::Result {
    // Entries that differ only in internal features have one row.
    let mut rows: IndexMap<[String; 3], bool> = IndexMap::new();
    for (entry, label) in entries.iter().zip(labels) {
        let [word, glosses] = segmented(entry);
        rows.insert(
            [&word, &glosses, label].map(|it| visible(it).to_string()),
            entry.is_guess,
        );
    }
    let widths = [0, 1].map(|column| {
        rows.keys()
            .map(|row| row[column].width())
            .max()
            .unwrap_or(0)
    });
    for ([word, glosses, label], is_guess) in &rows {
        let pad = |text: &str, width: usize| format!("{text}{}", " ".repeat(width - text.width()));
        let mark = if *is_guess { "  (guessed)" } else { "" };
        writeln!(
            f,
            "  {}  {}  {label}{mark}",
            pad(word, widths[0]),
            pad(glosses, widths[1])
        )?;
    }
    Ok(())
}

impl fmt::Display for WordReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (analyses, forms) = self.labels.split_at(self.analyses.len());
        let word = visible(&self.word);
        if !self.analyses.is_empty() {
            writeln!(f, "{word}")?;
            write_rows(f, &self.analyses, analyses)?;
        }
        if !self.forms.is_empty() {
            writeln!(f, "forms of {word}")?;
            write_rows(f, &self.forms, forms)?;
        }
        Ok(())
    }
}
