//! An explanation as JSON.

use serde_json::{Value, json};

use super::cause::Cause;
use super::rejected::Miss;
use super::{Explanation, Verdict};
use crate::base::diagnostic::Place;
use crate::base::error::Error;
use crate::tools::render::json::{VERSION, messages, open_object};

/// A stretch of the sentence, counted in characters from 0.
fn words(place: &Place) -> Value {
    let start = place.column() - 1;
    json!({"text": place.text(), "start": start, "end": start + place.text().chars().count()})
}

fn with(mut object: Value, key: &str, value: impl Into<Value>) -> Value {
    object[key] = value.into();
    object
}

fn cause(cause: &Cause) -> Value {
    let labelled = |(place, label): &(Place, String)| with(words(place), "label", label.as_str());
    let statement = |(place, label): &(Place, String)| {
        let file = place.source.name();
        json!({"file": file, "line": place.line(), "label": label})
    };
    json!({
        "kind": cause.kind,
        "message": cause.message,
        "feature": cause.clash.as_ref().map(|(feature, _)| feature),
        "values": cause.clash.as_ref().map(|(_, values)| values),
        "words": cause.words.iter().map(labelled).collect::<Value>(),
        "statements": cause.statements.iter().map(statement).collect::<Value>(),
        "notes": cause.notes,
    })
}

fn miss(miss: &Miss) -> Value {
    json!({
        "causes": miss.causes.iter().map(cause).collect::<Value>(),
        "tree": miss.tree,
        "mend": miss.mend.as_ref().map(|mend| &mend.sentence),
    })
}

impl Explanation {
    /// What stands in place of [`to_json`](Self::to_json) for a sentence that could not be
    /// explained.
    pub fn failure_json(sentence: &str, error: &Error) -> String {
        let object = json!({
            "version": VERSION,
            "sentence": sentence,
            "accepted": null,
            "count": null,
            "errors": messages(error.diagnostics()),
        });
        object.to_string()
    }

    /// The explanation as one line of JSON, as `gpsg explain --format json` gives it.
    pub fn to_json(&self) -> String {
        let mut object = json!({
            "version": VERSION,
            "sentence": self.forest.sentence(),
            "accepted": self.is_accepted(),
            "count": self.forest.count(),
            "errors": messages(&self.forest.diagnostics()),
        });
        let guessed = self.forest.guessed_words();
        if !guessed.is_empty() {
            object = with(object, "guessed_words", guessed);
        }
        match &self.verdict {
            Verdict::Rejected(rejected) => {
                let constituents = rejected.constituents.iter().map(|constituent| {
                    with(
                        words(&constituent.place),
                        "categories",
                        constituent.categories.clone(),
                    )
                });
                let object = with(
                    object,
                    "unknown_words",
                    self.forest.unknown_words().collect::<Value>(),
                );
                let object = with(
                    object,
                    "misses",
                    rejected.misses.iter().map(miss).collect::<Value>(),
                );
                let object = with(object, "constituents", constituents.collect::<Value>());
                with(object, "cut_short", rejected.is_cut_short).to_string()
            }
            Verdict::Accepted(accepted) => {
                let differences = accepted.differences.iter().map(|difference| {
                    let object = with(
                        words(&difference.place),
                        "readings",
                        difference.readings.clone(),
                    );
                    with(object, "more_readings", difference.has_more)
                });
                let object = with(object, "derived_rules", json!(accepted.derived));
                let object = with(object, "differences", differences.collect::<Value>());
                let object = with(object, "more_differences", accepted.has_more);
                let tree = accepted
                    .tree
                    .as_ref()
                    .map_or_else(|| "null".to_owned(), |tree| tree.to_json());
                format!("{},\"tree\":{tree}}}", open_object(&object))
            }
        }
    }
}
