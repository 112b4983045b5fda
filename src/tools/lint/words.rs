//! Words that no text can have, and cells of paradigms that give no word.

use super::findings::{Findings, WarningKind};
use crate::base::diagnostic::Diagnostic;
use crate::model::grammar::{Model, Notation, quote};
use crate::model::text::write::is_writable;

pub(super) fn check(model: &Model, findings: &mut Findings) {
    for place in model.lexicon.idle_cells() {
        let warning = Diagnostic::warning("no stem can use this cell")
            .label(
                place.clone(),
                "this clashes with the category of every stem that has it",
            )
            .help("correct the category, or remove the cell");
        findings.add(WarningKind::Cell, place, warning);
    }
    for (_, entry) in model.lexicon.single_entries() {
        // The NLTK reader has said what is wrong with `''`.
        let is_noticed = entry.word.is_empty() && model.notation == Notation::Nltk;
        if !is_writable(&entry.word) && !is_noticed {
            let warning = Diagnostic::warning(format!(
                "no word of a sentence can be {}",
                quote(&entry.word)
            ));
            let warning = warning.at(entry.place.clone()).help(
                "a word of several words has single spaces between them, and none at its ends",
            );
            findings.add(WarningKind::Word, &entry.place, warning);
        }
    }
}
