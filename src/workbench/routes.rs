//! The files of the page, and the questions that it asks. Each question is a POST of JSON.

use std::collections::HashMap;
use std::sync::Mutex;

use gpsg::files::FileKind;
use gpsg::program::{Action, Program, Stage};
use gpsg::render::Viewer;
use gpsg::{Cancellation, Diagnostic, Error, Loader};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::draft::{Draft, Edit};
use super::http::Response;
use super::lock::lock;
use super::project::{Project, Settings, Version};
use super::refusal::{Result, Status};
use super::rule_files::{RuleFile, rule_files};
use super::subject::Subject;
use super::suite::SuiteRun;
use super::suite_files::SuiteFiles;
use super::{completion, sentence};

/// All of them are inside the binary, so no path of a request ever reaches the disk.
pub(super) fn page_file(name: &str) -> Result<Response> {
    let script = |text: &str| Response::new("text/javascript", text);
    Ok(match name {
        "" => Response::new("text/html", include_str!("page/index.html")),
        "viewer.css" => Response::new("text/css", Viewer::STYLE),
        "workbench.css" => Response::new("text/css", include_str!("page/workbench.css")),
        "viewer.js" => script(Viewer::SCRIPT),
        "canvas.js" => script(include_str!("page/canvas.js")),
        "completion.js" => script(include_str!("page/completion.js")),
        "editor.js" => script(include_str!("page/editor.js")),
        "main.js" => script(include_str!("page/main.js")),
        "moves.js" => script(include_str!("page/moves.js")),
        "results.js" => script(include_str!("page/results.js")),
        "rule.js" => script(include_str!("page/rule.js")),
        "server.js" => script(include_str!("page/server.js")),
        "suite.js" => script(include_str!("page/suite.js")),
        "tabs.js" => script(include_str!("page/tabs.js")),
        "verdict.js" => script(include_str!("page/verdict.js")),
        _ => return Err(Status::NotFound.because("there is no such page")),
    })
}

#[derive(Deserialize)]
struct Sentence {
    sentence: String,
}

#[derive(Deserialize)]
struct ItemOfLevel {
    level: usize,
    number: usize,
}

/// The numbers of the version and of the suite's edition that the user has seen.
#[derive(Deserialize, PartialEq)]
struct Seen {
    version: u64,
    edition: u64,
}

fn read<T: DeserializeOwned>(body: &[u8]) -> Result<T> {
    serde_json::from_slice(body)
        .map_err(|cause| Status::BadRequest.because(format!("the request is malformed: {cause}")))
}

pub(super) struct Workbench {
    project: Project,
    suite_files: SuiteFiles,
    suite_run: Mutex<SuiteRun>,
    /// For each kind of question, the signal of the last one.
    running: Mutex<HashMap<String, Cancellation>>,
    /// Held from the check of a rule until it is written.
    saving: Mutex<()>,
}

impl Workbench {
    pub fn open(settings: Settings, loader: &Loader) -> std::result::Result<Workbench, Error> {
        let source = loader.find(&settings.path)?;
        if FileKind::of(&source) == FileKind::System {
            let error = Diagnostic::error(format!(
                "{} is a rewrite system, not a grammar or a program",
                source.name()
            ));
            return Err(error
                .help("serve a program that has it as a stage; `gpsg new DIR` writes one")
                .into());
        }
        if let Some(suite) = &settings.suite {
            loader.source(suite)?;
        }
        Ok(Workbench {
            suite_files: SuiteFiles::new(settings.clone(), &source, loader),
            project: Project::new(settings, loader),
            suite_run: Mutex::default(),
            running: Mutex::default(),
            saving: Mutex::default(),
        })
    }

    pub fn answer(&self, question: &str, body: &[u8]) -> Result<Response> {
        let loader = &self.project.loader;
        let text = || read::<Sentence>(body).map(|it| it.sentence);
        let answer = match question {
            "state" => Ok(self.state()),
            "suite" => self.suite(None),
            "accept" => self.suite(Some(read(body)?)),
            "save" => {
                let _alone = lock(&self.saving);
                let version = self.project.version()?;
                loader
                    .limits()
                    .timed(|| Edit::new(&read(body)?, &version, loader)?.save())
            }
            "results" => self.newest(question, |version| sentence::results(version, &text()?)),
            "explanation" => {
                self.newest(question, |version| sentence::explanation(version, &text()?))
            }
            "comparison" => {
                self.newest(question, |version| sentence::comparison(version, &text()?))
            }
            "completion" => {
                self.newest(question, |version| completion::complete(version, &text()?))
            }
            "derivation" => self.newest(question, |version| {
                let ItemOfLevel { level, number } = read(body)?;
                sentence::derivation(version, &text()?, level, number, loader.limits())
            }),
            "rules" => self.newest(question, |version| {
                Ok(rule_files(version, loader)
                    .iter()
                    .map(RuleFile::to_json)
                    .collect())
            }),
            "verdict" => self.newest(question, |version| {
                Ok(Edit::new(&read::<Draft>(body)?, version, loader)?.verdict())
            }),
            "trial" => self.newest(question, |version| {
                Edit::new(&read(body)?, version, loader)?.trial(&text()?)
            }),
            _ => Err(Status::NotFound.because("there is no such question")),
        };
        Ok(Response::new("application/json", answer?.to_string()))
    }

    /// Answers within the time limit, unless a newer question of the kind comes first.
    fn newest(&self, kind: &str, answer: impl FnOnce(&Version) -> Result<Value>) -> Result<Value> {
        let signal = Cancellation::new();
        let mut running = lock(&self.running);
        // A new sentence also ends all that is still asked about the last.
        let about_the_last: &[&str] = match kind {
            "results" => &["explanation", "comparison", "derivation", "trial"],
            _ => &[],
        };
        for older in about_the_last
            .iter()
            .chain([&kind])
            .filter_map(|&kind| running.remove(kind))
        {
            older.cancel();
        }
        running.insert(kind.to_owned(), signal.clone());
        drop(running);
        // Loading is for all, so it is not cancelled.
        let version = self.project.version()?;
        signal.watch(|| self.project.loader.limits().timed(|| answer(&version)))
    }

    /// The page asks this again and again, to follow the files.
    fn state(&self) -> Value {
        let loading = self.project.refresh();
        let subject = loading.version.as_ref().map(|version| &version.subject);
        let stages = subject
            .and_then(Subject::program)
            .into_iter()
            .flat_map(Program::stages);
        let stage = |stage: &Stage| json!({ "name": stage.name, "rewrites": matches!(stage.action, Action::Rewrite(_)) });
        json!({
            "name": self.project.settings.path.display().to_string(),
            "errors": loading.errors.iter().map(Diagnostic::to_string).collect::<Vec<_>>(),
            "version": loading.version.as_ref().map(|version| version.number),
            "edition": self.suite_files.refresh().number,
            "parses": subject.is_some_and(|subject| subject.grammar().is_some()),
            "stages": stages.map(stage).collect::<Vec<_>>(),
        })
    }

    /// Goes on with the suite, or accepts the results that were seen. Without a suite, it is null.
    fn suite(&self, accepted: Option<Seen>) -> Result<Value> {
        let mut run = lock(&self.suite_run);
        let (version, edition) = (self.project.version()?, self.suite_files.refresh());
        let Some(content) = edition.content.as_ref().map_err(Error::clone)? else {
            return Ok(Value::Null);
        };
        let now = Seen {
            version: version.number,
            edition: edition.number,
        };
        let limits = self.project.loader.limits();
        match accepted {
            Some(seen) if seen == now => {
                run.accept(&version, content, limits).map(|()| Value::Null)
            }
            Some(_) => Err(Status::Conflict
                .because("A file has changed meanwhile, so the snapshot is left as it is.")),
            None => {
                let mut report = run.report(&version, content, limits)?;
                report["seen"] = json!({ "version": now.version, "edition": now.edition });
                Ok(report)
            }
        }
    }
}
