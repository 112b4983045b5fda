//! A rule that is being drawn: checks it in its program, tries it, and saves it.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use gpsg::files::{Disk, Files, Memory, Source};
use gpsg::program::{Action, Program, Translation};
use gpsg::rewriting::System;
use gpsg::{Diagnostic, Error, ErrorKind, Loader};
use serde::Deserialize;
use serde_json::{Value, json};

use super::project::Version;
use super::refusal::{Refusal, Result, Status};
use super::rule_files::{Overlay, RuleFile, revision, rule_files};
use super::sentence;

/// As the page sends it.
#[derive(Deserialize)]
pub(super) struct Draft {
    file: String,
    /// That of the file when the drawing began.
    revision: String,
    /// Where the rule starts that it replaces. A new one goes to the end of the file.
    start: Option<usize>,
    text: String,
}

/// A draft in its file, of which nothing is written yet.
pub(super) struct Edit<'v> {
    version: &'v Version,
    file: RuleFile<'v>,
    /// Of the rule, in the file's new text.
    span: Range<usize>,
    bytes: Vec<u8>,
    /// The program with that file, or its errors.
    program: std::result::Result<Program, Error>,
}

fn changed_meanwhile(name: &str) -> Refusal {
    Status::Conflict.because(format!("{name} has changed meanwhile."))
}

/// Anything else could change more than one rule, or include a file.
fn need_one_rule(source: &Source, loader: &Loader) -> Result<()> {
    let survey = loader.clone().with_files(Memory::new()).survey(source);
    let whole = 0..source.text().len();
    match survey.files().first().map(|file| &file.headings[..]) {
        Some([only]) if only.keyword.as_deref() == Some("rule") && only.span == whole => Ok(()),
        _ => Err(Status::UnprocessableContent
            .because("The text must be one rule, from `rule` to its full stop.")),
    }
}

/// In parts, since the page has no room for the lines of a terminal.
fn finding(diagnostic: &Diagnostic) -> Value {
    let labels = diagnostic.labels().map(|(place, remark)| json!({ "place": place.to_string(), "text": place.text(), "remark": remark }));
    json!({
        "message": diagnostic.message(),
        "labels": labels.collect::<Vec<_>>(),
        "notes": diagnostic.notes(),
        "helps": diagnostic.helps(),
    })
}

impl<'v> Edit<'v> {
    pub fn new(draft: &Draft, version: &'v Version, loader: &Loader) -> Result<Edit<'v>> {
        let file = rule_files(version, loader)
            .into_iter()
            .find(|file| file.source.name() == draft.file);
        let Some((file, program)) = file.zip(version.subject.program()) else {
            return Err(Status::Forbidden.because(format!(
                "{} is none of your rewrite systems in this program.",
                draft.file
            )));
        };
        if revision(file.bytes) != draft.revision {
            return Err(changed_meanwhile(&draft.file));
        }
        let rule = Source::from_text("rule.trs", draft.text.trim());
        need_one_rule(&rule, loader)?;
        let old = file.source.text();
        let (replaced, before, after) = match draft.start {
            Some(start) => {
                let span = file.rules.iter().find(|span| span.start == start);
                (
                    span.ok_or_else(|| Status::NotFound.because("No rule starts there."))?
                        .clone(),
                    "",
                    "",
                )
            }
            None if old.is_empty() || old.ends_with('\n') => (old.len()..old.len(), "", "\n"),
            None => (old.len()..old.len(), "\n", "\n"),
        };
        let start = replaced.start + before.len();
        let bytes = loader.edit(
            &draft.file,
            file.bytes,
            replaced,
            &[before, rule.text(), after].concat(),
        )?;
        let edited = Some((Disk.identity(Path::new(&draft.file)), bytes.clone()));
        let loader = loader.clone().with_files(Overlay {
            files: version.files.clone(),
            edited,
        });
        let program = match loader.reread_systems(program, &file.stages) {
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error.into()),
            outcome => outcome,
        };
        Ok(Edit {
            version,
            span: start..start + rule.text().len(),
            file,
            bytes,
            program,
        })
    }

    fn systems<'p>(&self, program: &'p Program) -> Vec<&'p System> {
        let own = program
            .stages()
            .iter()
            .filter(|stage| self.file.stages.contains(&stage.name.as_str()));
        let systems = own.filter_map(|stage| match &stage.action {
            Action::Rewrite(system) => Some(system),
            _ => None,
        });
        systems.collect()
    }

    fn is_about_the_rule(&self, diagnostic: &Diagnostic) -> bool {
        let mut places = diagnostic.labels().map(|(place, _)| place);
        places.any(|place| {
            place.source().name() == self.file.source.name()
                && self.span.contains(&place.span().start)
        })
    }

    /// The errors. If there are none, the system terminates, and the rule has warnings and rivals.
    pub fn verdict(&self) -> Value {
        let program = match &self.program {
            Ok(program) => program,
            Err(error) => {
                return json!({ "errors": error.diagnostics().iter().map(finding).collect::<Vec<_>>() });
            }
        };
        let systems = self.systems(program);
        let warnings = systems
            .iter()
            .flat_map(|system| system.warnings())
            .chain(program.warnings());
        let warnings = warnings.filter(|warning| self.is_about_the_rule(warning));
        let rivals = systems
            .iter()
            .find_map(|system| system.rivals_at(self.file.source.name(), self.span.start));
        let rivals = rivals.unwrap_or_default();
        json!({
            "errors": [],
            "warnings": warnings.map(|warning| finding(&warning)).collect::<Vec<_>>(),
            "rivals": { "defaults": rivals.defaults, "exceptions": rivals.exceptions, "alternatives": rivals.alternatives },
        })
    }

    /// The translation of a sentence as it is, and as it would be.
    pub fn trial(self, text: &str) -> Result<Value> {
        let shown = |translation: Translation| {
            let problems = translation.diagnostics().iter().map(Diagnostic::to_string);
            json!({
                "results": translation.results().collect::<Vec<_>>(),
                "hasMore": translation.count() != Some(translation.results().len()),
                "problems": problems.collect::<Vec<_>>(),
            })
        };
        let settings = &self.version.settings;
        let after = settings
            .parsing
            .runner(&self.program?, Some(settings.most_shown))?
            .run(text)?;
        Ok(
            json!({ "before": shown(sentence::translation(self.version, text)?), "after": shown(after) }),
        )
    }

    /// Writes the file, unless the rule has errors. It says where the rule now starts.
    pub fn save(self) -> Result<Value> {
        self.program?;
        let path = Path::new(self.file.source.name());
        // The version is older than the file if that now has errors, or has changed during the check.
        let mut now = Vec::new();
        let most = self.file.bytes.len() as u64 + 1;
        let read = Disk
            .open(path)
            .and_then(|file| file.take(most).read_to_end(&mut now));
        if read.is_err() || now != self.file.bytes {
            return Err(changed_meanwhile(self.file.source.name()));
        }
        Disk.replace(path, &self.bytes)?;
        Ok(json!({ "start": self.span.start, "revision": revision(&self.bytes) }))
    }
}
