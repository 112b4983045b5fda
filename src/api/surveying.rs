//! What a loader does for editors.

use std::path::{Path, PathBuf};

use super::Loader;
use crate::base::diagnostic::Source;
use crate::notation::bundled;
use crate::notation::survey::Survey;

impl Loader {
    /// Every name in a text and in all that it includes. No error in them keeps it from working.
    ///
    /// ```
    /// use gpsg::files::Source;
    /// use gpsg::survey::SymbolKind;
    ///
    /// let source = Source::from_text("g.gpsg", "category S, NP. rule S -> NP[ ] ] ].");
    /// let survey = gpsg::Loader::default().survey(&source);
    /// let categories = survey.symbols().filter(|(_, it)| it.kind == SymbolKind::Category);
    /// assert_eq!(categories.map(|(_, it)| it.span.start).collect::<Vec<_>>(), [9, 12, 21, 26]);
    /// ```
    pub fn survey(&self, source: &Source) -> Survey {
        Survey::new(source, self.sources())
    }

    /// The paths of the files that a text includes itself.
    pub fn includes(&self, source: &Source) -> Vec<PathBuf> {
        Survey::includes_of(source, self.sources())
    }
}

impl Source {
    /// Whether it ships inside the crate, and so is no file that could be opened or saved.
    pub fn is_bundled(&self) -> bool {
        bundled::holds(Path::new(self.name()))
    }
}
