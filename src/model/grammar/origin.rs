//! Where a part of a grammar is written.

use std::sync::Arc;

use crate::base::diagnostic::Place;

/// The statement that something comes from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub name: Option<Arc<str>>,
    pub place: Place,
}

impl Origin {
    /// For messages: "rule `clause`", or "the rule at english.gpsg:12".
    pub fn describe(&self, kind: &str) -> String {
        match &self.name {
            Some(name) => format!("{kind} `{name}`"),
            None => format!("the {kind} at {}", self.place),
        }
    }
}
