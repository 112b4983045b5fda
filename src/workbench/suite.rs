//! Runs the suite, a little with each request, and says what has changed.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use gpsg::snapshot::{Changes, Record, Snapshot};
use gpsg::{Case, Error, Limits};
use serde_json::{Value, json};

use super::project::Version;
use super::refusal::{Result, Status};
use super::subject::Worker;
use super::suite_files::Content;

/// After this, a request begins no further sentence.
const TURN: Duration = Duration::from_millis(400);

/// The results of each sentence, or the limit that it has reached.
type Outcomes = HashMap<String, std::result::Result<Record, Error>>;

#[derive(Default)]
pub(super) struct SuiteRun {
    /// The number of the version that the outcomes are of, and its worker.
    worker: Option<(u64, Worker)>,
    outcomes: Outcomes,
    is_complete: bool,
    /// Those of the last version before it that was run to the end.
    earlier: Option<Outcomes>,
}

fn record(worker: &mut Worker, sentence: &str, most: usize) -> std::result::Result<Record, Error> {
    match worker {
        Worker::Parser(parser) => Record::of_forest(&parser.parse(sentence)?, most),
        Worker::Runner(runner) => Ok(Record::of_translation(&runner.run(sentence)?, most)),
    }
}

/// Of those cases that have results.
fn snapshot<'c>(cases: impl IntoIterator<Item = &'c Case>, outcomes: &Outcomes) -> Snapshot {
    let entry = |case: &Case| {
        Some((
            case.sentence.clone(),
            outcomes.get(&case.sentence)?.clone().ok()?,
        ))
    };
    cases.into_iter().filter_map(entry).collect()
}

fn changes(old: &Snapshot, new: &Snapshot) -> Value {
    let changes = Changes::between(old, new);
    let kinds = changes
        .iter()
        .map(|change| json!([change.sentence, change.kind.to_string()]));
    json!({ "kinds": kinds.collect::<Vec<_>>(), "text": changes.to_string() })
}

impl SuiteRun {
    /// Runs further sentences, and says how many lines are done.
    fn advance(&mut self, version: &Version, cases: &[Case], limits: &Limits) -> Result<usize> {
        let worker = match &mut self.worker {
            Some((number, worker)) if *number == version.number => worker,
            other => {
                let outcomes = std::mem::take(&mut self.outcomes);
                if self.is_complete {
                    self.earlier = Some(outcomes);
                }
                &mut other
                    .insert((
                        version.number,
                        version.subject.worker(version.settings.parsing, None)?,
                    ))
                    .1
            }
        };
        self.is_complete = false;
        let start = Instant::now();
        for (done, Case { sentence, .. }) in cases.iter().enumerate() {
            if self.outcomes.contains_key(sentence) {
                continue;
            } else if start.elapsed() > TURN {
                return Ok(done);
            }
            let outcome = limits.timed(|| record(worker, sentence, version.settings.most_recorded));
            self.outcomes.insert(sentence.clone(), outcome);
        }
        self.is_complete = true;
        Ok(cases.len())
    }

    fn line(&self, case: &Case, is_program: bool) -> Value {
        let mut line = json!({ "line": case.line, "sentence": case.sentence });
        match &self.outcomes[&case.sentence] {
            Err(error) => line["error"] = json!(error.to_string()),
            // The counts of a suite are of analyses, so they say nothing of a translation.
            Ok(record) if is_program => {
                line["count"] = json!(record.count.to_string());
                line["first"] = json!(record.results.iter().flatten().next());
            }
            Ok(record) => {
                line["count"] = json!(record.count.to_string());
                line["expected"] = json!(case.expectation.to_string());
                line["passes"] = json!(case.expectation.is_met_by(&record.count));
            }
        }
        line
    }

    /// The progress, and once that is complete the report.
    pub fn report(
        &mut self,
        version: &Version,
        content: &Content,
        limits: &Limits,
    ) -> Result<Value> {
        let cases = content.suite.cases();
        let done = self.advance(version, cases, limits)?;
        let mut answer =
            json!({ "name": content.source.name(), "done": done, "total": cases.len() });
        if !self.is_complete {
            return Ok(answer);
        }
        let last_edit = self.earlier.as_ref().map(|earlier| {
            let in_both = || {
                cases
                    .iter()
                    .filter(|case| earlier.contains_key(&case.sentence))
            };
            changes(
                &snapshot(in_both(), earlier),
                &snapshot(in_both(), &self.outcomes),
            )
        });
        let is_program = version.subject.program().is_some();
        answer["report"] = json!({
            "lines": cases.iter().map(|case| self.line(case, is_program)).collect::<Vec<_>>(),
            "lastEdit": last_edit,
            "sinceSnapshot": content.snapshot.as_ref().map(|old| changes(old, &snapshot(cases, &self.outcomes))),
            "snapshot": (!content.is_bundled).then(|| content.snapshot_path.display().to_string()),
        });
        Ok(answer)
    }

    /// Writes the results that were reported into the snapshot.
    pub fn accept(&self, version: &Version, content: &Content, limits: &Limits) -> Result<()> {
        let refuse = |cause: &str| {
            Err(Status::UnprocessableContent
                .because(format!("The snapshot is left as it is: {cause}.")))
        };
        if content.is_bundled {
            return Err(Status::Forbidden.because(
                "A bundled suite's snapshot cannot be written. Name a file with --snapshot.",
            ));
        }
        let cases = content.suite.cases();
        let is_current = self
            .worker
            .as_ref()
            .is_some_and(|(number, _)| *number == version.number);
        if !is_current
            || !cases
                .iter()
                .all(|case| matches!(self.outcomes.get(&case.sentence), Some(Ok(_))))
        {
            return refuse("some sentences have no answer");
        }
        let mut new = snapshot(cases, &self.outcomes);
        if let Some(old) = &content.snapshot {
            new.keep_comments_of(old);
        }
        if new.to_string().len() > limits.file_size {
            return refuse("it would pass --limit-file-size");
        }
        Ok(new.write(&content.snapshot_path)?)
    }
}
