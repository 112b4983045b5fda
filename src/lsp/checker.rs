//! Finds errors and warnings while the user types. Each edit cancels the work on the one before.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::thread;

use gpsg::files::FileKind;
use gpsg::{Cancellation, Diagnostic, Error, ErrorKind, Loader, Parser, Severity};
use serde_json::{Value, json};

use super::positions::uri_of;
use super::suites;
use super::workspace::{Locator, Texts};

const ERROR: u8 = 1;
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;

struct Job {
    texts: Texts,
    /// The one that was edited comes first.
    roots: Vec<PathBuf>,
    cancellation: Cancellation,
}

pub(super) struct Checker {
    jobs: Sender<Job>,
    running: Cancellation,
}

impl Checker {
    /// `send` gets the parameters of each `publishDiagnostics`.
    pub fn start(
        stack_size: usize,
        send: impl Fn(Value) + Send + 'static,
    ) -> std::io::Result<Self> {
        let (jobs, waiting) = mpsc::channel::<Job>();
        thread::Builder::new()
            .stack_size(stack_size)
            .spawn(move || {
                let mut board = Board {
                    send: Box::new(send),
                    by_root: BTreeMap::new(),
                };
                for job in waiting {
                    // Its only error is that it is cancelled, and then the next job is waiting.
                    let _ = job.cancellation.watch(|| check(&job, &mut board));
                }
            })?;
        Ok(Checker {
            jobs,
            running: Cancellation::new(),
        })
    }

    pub fn check(&mut self, texts: Texts, roots: Vec<PathBuf>) {
        self.running.cancel();
        self.running = Cancellation::new();
        let _ = self.jobs.send(Job {
            texts,
            roots,
            cancellation: self.running.clone(),
        });
    }
}

impl Drop for Checker {
    fn drop(&mut self) {
        self.running.cancel();
    }
}

/// The protocol's diagnostics, by file.
type Findings = BTreeMap<PathBuf, Vec<Value>>;

/// What the editor has been told. Two roots may have findings in one file.
struct Board {
    send: Box<dyn Fn(Value)>,
    by_root: BTreeMap<PathBuf, Findings>,
}

impl Board {
    fn post(&mut self, root: &Path, findings: Findings) {
        let mut files: BTreeSet<PathBuf> = findings.keys().cloned().collect();
        files.insert(root.to_owned());
        let old = self.by_root.insert(root.to_owned(), findings);
        files.extend(old.into_iter().flat_map(BTreeMap::into_keys));
        for file in files {
            let mut all: Vec<&Value> = Vec::new();
            for findings in self
                .by_root
                .values()
                .filter_map(|findings| findings.get(&file))
            {
                let earlier = all.len();
                for finding in findings {
                    if !all[..earlier].contains(&finding) {
                        all.push(finding);
                    }
                }
            }
            (self.send)(json!({"uri": uri_of(&file), "diagnostics": all}));
        }
    }
}

fn check(job: &Job, board: &mut Board) -> Result<(), Error> {
    let mut gone: Vec<PathBuf> = board.by_root.keys().cloned().collect();
    gone.retain(|root| !job.roots.contains(root));
    for root in gone {
        board.post(&root, Findings::new());
        board.by_root.remove(&root);
    }
    let loader = job.texts.loader();
    for root in &job.roots {
        if job.cancellation.is_cancelled() {
            break;
        }
        let outcome = if suites::is_suite(root) {
            check_suite(root, &job.texts, &loader)
        } else {
            check_file(root, job, &loader, board)
        };
        match outcome {
            Ok(findings) => board.post(root, findings),
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            Err(error) => board.post(root, by_file(error.diagnostics(), root, &job.texts)),
        }
    }
    Ok(())
}

fn check_file(
    root: &Path,
    job: &Job,
    loader: &Loader,
    board: &mut Board,
) -> Result<Findings, Error> {
    let source = loader.source(root)?;
    let warnings = match FileKind::of(&source) {
        FileKind::System => loader.read_system(&source)?.warnings(),
        FileKind::Program => loader.read_program(&source)?.warnings(),
        _ => {
            let grammar = loader.read_grammar(&source)?;
            // Warnings take longer than errors, so those that are mended go at once.
            let mut shown = board.by_root.get(root).cloned().unwrap_or_default();
            if shown
                .values()
                .flatten()
                .any(|finding| finding["severity"] == ERROR)
            {
                shown.values_mut().for_each(Vec::clear);
                board.post(root, shown);
            }
            grammar.warnings()?
        }
    };
    Ok(by_file(&warnings, root, &job.texts))
}

fn check_suite(path: &Path, texts: &Texts, loader: &Loader) -> Result<Findings, Error> {
    let source = loader.source(path)?;
    let lines = texts.line_map(&source);
    let finding = |line: usize, severity: u8, message: String| {
        let range = lines.range(&lines.line(line));
        json!({"range": range, "severity": severity, "source": "gpsg", "message": message})
    };
    let only = |finding: Value| Ok(Findings::from([(path.to_owned(), vec![finding])]));
    let Some(name) = suites::grammar_of(&source, loader) else {
        let message = "to have this suite checked, add a line `# grammar: FILE`";
        return only(finding(0, INFORMATION, message.to_owned()));
    };
    let grammar = match loader.grammar(&name) {
        Err(error) if error.kind() != ErrorKind::Cancelled => {
            let cause = error.diagnostics().first().map_or("", Diagnostic::message);
            return only(finding(
                0,
                INFORMATION,
                format!("not checked, since its grammar does not load: {cause}"),
            ));
        }
        loaded => loaded?,
    };
    let mut parser = Parser::new(&grammar);
    let mut locator = Locator::new(texts);
    let mut findings = Vec::new();
    for case in loader.suite(path)?.cases() {
        let failure = loader
            .limits()
            .timed(|| suites::failure(case, &mut parser))?;
        let Some((mut message, causes)) = failure else {
            continue;
        };
        let mut related = Vec::new();
        for cause in &causes {
            message += &format!("\n{}", full_message(cause));
            // Other labels are in the sentence, which is no file.
            let in_files = cause
                .labels()
                .filter(|(at, _)| Path::new(at.source().name()).is_absolute());
            related.extend(related_information(in_files, cause.message(), &mut locator));
        }
        let mut finding = finding(case.line - 1, ERROR, message);
        finding["relatedInformation"] = related.into();
        findings.push(finding);
    }
    Ok(Findings::from([(path.to_owned(), findings)]))
}

fn full_message(diagnostic: &Diagnostic) -> String {
    let mut message = diagnostic.message().to_owned();
    for note in diagnostic.notes() {
        message += &format!("\nnote: {note}");
    }
    for help in diagnostic.helps() {
        message += &format!("\nhelp: {help}");
    }
    message
}

fn related_information<'a>(
    labels: impl Iterator<Item = (&'a gpsg::Place, &'a str)>,
    otherwise: &str,
    locator: &mut Locator,
) -> Vec<Value> {
    let mut related = Vec::new();
    for (place, text) in labels {
        if let Some(location) = locator.location(place.source(), &place.span()) {
            let message = if text.is_empty() { otherwise } else { text };
            related.push(json!({"location": location, "message": message}));
        }
    }
    related
}

/// An error without a place in the user's files stands at the start of the root. A warning about a
/// bundled file is left out, since the user cannot mend it.
fn by_file(diagnostics: &[Diagnostic], root: &Path, texts: &Texts) -> Findings {
    let mut locator = Locator::new(texts);
    let mut findings = Findings::new();
    for diagnostic in diagnostics {
        let is_error = diagnostic.severity() == Severity::Error;
        let own = diagnostic
            .labels()
            .position(|(place, _)| !place.source().is_bundled());
        let (file, range) = match own.and_then(|own| diagnostic.labels().nth(own)) {
            Some((place, _)) => (
                Path::new(place.source().name()),
                locator.range(place.source(), &place.span()),
            ),
            None if !is_error && diagnostic.place().is_some() => continue,
            None => {
                let start = json!({"line": 0, "character": 0});
                (root, json!({"start": start, "end": start}))
            }
        };
        let others = diagnostic.labels().skip(own.map_or(0, |own| own + 1));
        findings.entry(file.to_owned()).or_default().push(json!({
            "range": range,
            "severity": if is_error { ERROR } else { WARNING },
            "source": "gpsg",
            "message": full_message(diagnostic),
            "relatedInformation": related_information(others, diagnostic.message(), &mut locator),
        }));
    }
    findings
}
