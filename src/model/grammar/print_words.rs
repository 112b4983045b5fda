//! The lexicon and the orthography as `.gpsg` statements, one a line.

use super::names::quote;
use super::{Contraction, ContractionUsage, Entry, Model};

fn quoted(words: &[String]) -> String {
    words
        .iter()
        .map(|word| quote(word))
        .collect::<Vec<_>>()
        .join(", ")
}

impl Model {
    /// Paradigms are written out. Rules that give words without end stay as they were written.
    pub fn lexicon_lines(&self) -> Vec<String> {
        let (mut entries, suffixed) = self.lexicon.as_written();
        // A word that stands in a rule gets its entry from there.
        entries.retain(|entry| self.terminal(&entry.category).is_none());
        let is_plain = |entry: &Entry| entry.word == entry.stem;
        let mut lines = Vec::new();
        for same in entries.chunk_by(|a, b| is_plain(a) && is_plain(b) && a.category == b.category)
        {
            let category = self.category_text(&same[0].category);
            let words = same
                .iter()
                .map(|entry| quote(&entry.word))
                .collect::<Vec<_>>()
                .join(", ");
            lines.push(if is_plain(same[0]) {
                format!("word {words}: {category}.")
            } else {
                format!("stem {}: {category}; {words}.", quote(&same[0].stem))
            });
        }
        for (stem, rest) in suffixed {
            lines.push(format!("stem {}{rest}", quote(stem)));
        }
        let morphology = &self.lexicon.morphology;
        if morphology.is_open() || !morphology.guesses.is_empty() {
            lines.extend(
                morphology
                    .statements
                    .iter()
                    .map(|place| place.text().to_owned()),
            );
        }
        lines
    }

    pub fn orthography_lines(&self) -> Vec<String> {
        let orthography = &self.orthography;
        let mut lines = Vec::new();
        for (setting, is_on) in [
            ("capital", orthography.capital),
            ("unspaced", orthography.unspaced),
        ] {
            if is_on {
                lines.push(format!("text {setting}."));
            }
        }
        let capitals: Vec<String> = orthography
            .capitals
            .iter()
            .map(|(a, b)| format!("{a}{b}"))
            .collect();
        for (setting, marks) in [
            ("capital", &capitals[..]),
            ("capital after", &orthography.capital_after),
            ("attach", &orthography.attached),
            ("open", &orthography.opening),
            ("proclitic", &orthography.proclitics),
            ("enclitic", &orthography.enclitics),
            ("final", &orthography.finals),
            ("absorb", orthography.absorbed.as_slice()),
        ] {
            if !marks.is_empty() {
                lines.push(format!("text {setting} {}.", quoted(marks)));
            }
        }
        let mut contractions: Vec<String> = orthography
            .contractions
            .iter()
            .map(|it| self.contraction_line(it))
            .collect();
        // One statement that ends in a variant has made a contraction for each word of that.
        contractions.dedup_by(|a, b| {
            a == b
                && orthography
                    .contractions
                    .iter()
                    .any(|it| it.last_variant.is_some())
        });
        lines.extend(contractions);
        for variant in &orthography.variants {
            let mut line = format!(
                "variant {} of {} before {}",
                quote(&variant.text),
                quote(&variant.word),
                quoted(&variant.before)
            );
            if !variant.except.is_empty() {
                line += &format!(" except {}", quoted(&variant.except));
            }
            lines.push(line + ".");
        }
        lines
    }

    fn contraction_line(&self, contraction: &Contraction) -> String {
        let usage = match contraction.usage {
            ContractionUsage::Obligatory => "obligatory ",
            ContractionUsage::Preferred => "preferred ",
            ContractionUsage::Optional => "",
        };
        let mut parts = contraction.parts.clone();
        if let (Some(variant), Some((last, _))) = (&contraction.last_variant, parts.last_mut()) {
            last.clone_from(variant);
        }
        let parts = parts
            .iter()
            .map(|(word, category)| format!("{} {}", quote(word), self.category_text(category)));
        format!(
            "contraction {usage}{}: {}.",
            quote(&contraction.text),
            parts.collect::<Vec<_>>().join(", ")
        )
    }
}
