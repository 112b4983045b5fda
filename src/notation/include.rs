//! `include`: files that name other files.

use std::path::PathBuf;

use super::bundled;
use super::detect::FileKind;
use super::lexer::Renamings;
use super::sources::Sources;
use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::{Limit, Limits};

/// Where a reader gets the files that its text names.
pub(crate) type Fetch<'a> = &'a Sources;

pub(crate) struct Includes<'a> {
    fetch: Fetch<'a>,
    limits: &'a Limits,
    /// Of the bundled files that a bare name can stand for.
    extensions: &'a [&'a str],
    /// The files being read, outermost first.
    open: Vec<(PathBuf, Source)>,
    finished: Vec<(PathBuf, Vec<(String, String)>)>,
}

impl<'a> Includes<'a> {
    pub fn new(first: &Source, fetch: Fetch<'a>, limits: &'a Limits) -> Self {
        let extensions = match FileKind::of(first) {
            FileKind::System => bundled::SYSTEMS,
            _ => &["gpsg"],
        };
        Includes {
            fetch,
            limits,
            extensions,
            open: vec![(fetch.identity(first.name().as_ref()), first.clone())],
            finished: Vec::new(),
        }
    }

    /// Calls `read` on each file that a program adds, as if the first file ended by including it.
    pub fn add(&mut self, mut read: impl FnMut(&mut Self, &Source) -> Result<()>) -> Result<()> {
        for addition in &self.fetch.additions {
            self.include(&addition.name, &[], &addition.place, &mut read)?;
        }
        Ok(())
    }

    /// Calls `read` on the file that `place` includes, unless it was read before with the same
    /// renamings.
    pub fn include(
        &mut self,
        relative: &str,
        renamings: &Renamings,
        place: &Place,
        read: impl FnOnce(&mut Self, &Source) -> Result<()>,
    ) -> Result<()> {
        let path = self.fetch.locate(relative, place, self.extensions)?;
        let identity = self.fetch.identity(&path);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let names: Vec<&str> = self.open[first..]
                .iter()
                .map(|(_, source)| source.name())
                .collect();
            let message = format!(
                "a file includes itself: {} includes {}",
                names.join(" includes "),
                names[0]
            );
            return Err(Diagnostic::error(message).at(place.clone()).into());
        }
        if self
            .finished
            .iter()
            .any(|(file, renamed)| *file == identity && renamed == renamings)
        {
            return Ok(());
        }
        if self.open.len() > self.limits.nesting {
            let error = self
                .limits
                .exceeded(Limit::Nesting, "includes are nested too deeply");
            return Err(error.map(|diagnostic| diagnostic.at(place.clone())));
        }
        let source = self.fetch.get(&path).map_err(|error| {
            // The fault is in the including file, which could be read.
            let kind = if error.kind() == ErrorKind::Io {
                ErrorKind::Invalid
            } else {
                error.kind()
            };
            Error::new(kind, error.diagnostics().to_vec())
                .map(|diagnostic| diagnostic.at(place.clone()))
        })?;
        self.open.push((identity, source.clone()));
        let result = read(self, &source);
        self.finished.extend(
            self.open
                .pop()
                .map(|(identity, _)| (identity, renamings.to_vec())),
        );
        result
    }
}
