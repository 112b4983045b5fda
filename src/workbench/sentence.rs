//! What there is to say about one sentence.

use gpsg::Limits;
use gpsg::compare::Comparer;
use gpsg::program::Translation;
use gpsg::render::{Document, PictureFormat, analyses};
use serde_json::{Value, json};

use super::lock::lock;
use super::project::Version;
use super::refusal::{Result, Status};
use super::subject::Worker;

/// For the viewer: the trees, or the levels of the translation.
pub(super) fn results(version: &Version, text: &str) -> Result<Value> {
    let (page, most) = (
        Document::new(PictureFormat::Html),
        version.settings.most_shown,
    );
    let mut records = Vec::new();
    let is_unparsed = match &mut *lock(&version.worker) {
        Worker::Parser(parser) => {
            let forest = parser.parse(text)?;
            page.write_forest(0, &forest, most, &mut records)?;
            forest.count().is_zero()
        }
        Worker::Runner(runner) => {
            let translation = runner.run(text)?;
            let fails_at_once =
                translation.failed_stage().is_some() && translation.levels().len() == 1;
            page.write_translation(text, &Ok(translation), most, &mut records)?;
            fails_at_once && version.subject.grammar().is_some()
        }
    };
    Ok(json!({ "records": String::from_utf8_lossy(&records), "isUnparsed": is_unparsed }))
}

/// The sentence's translation, if the subject is a program.
pub(super) fn translation(version: &Version, text: &str) -> Result<Translation> {
    match &mut *lock(&version.worker) {
        Worker::Runner(runner) => Ok(runner.run(text)?),
        Worker::Parser(_) => Err(Status::BadRequest.because("only a program has levels")),
    }
}

/// For the viewer: the steps that lead to the item with this number in a level.
pub(super) fn derivation(
    version: &Version,
    text: &str,
    level: usize,
    number: usize,
    limits: &Limits,
) -> Result<Value> {
    let translation = translation(version, text)?;
    let item = translation
        .levels()
        .get(level)
        .and_then(|level| level.items.get(number));
    let derivation = item
        .map(|item| item.derivation(limits))
        .transpose()?
        .flatten();
    let (input, steps) =
        derivation.ok_or_else(|| Status::NotFound.because("there is no such term"))?;
    let mut records = Vec::new();
    Document::new(PictureFormat::Html).write_derivation(input, &steps, &mut records)?;
    Ok(json!({ "records": String::from_utf8_lossy(&records) }))
}

/// What `gpsg explain` says.
pub(super) fn explanation(version: &Version, text: &str) -> Result<Value> {
    let (_, assistant) = version.grammar()?;
    let explanation = lock(assistant).with(|parser| parser.explain(text, 1))?;
    Ok(json!({ "text": explanation.render(false) }))
}

/// What `gpsg compare` says, with the time that each engine took.
pub(super) fn comparison(version: &Version, text: &str) -> Result<Value> {
    let (grammar, _) = version.grammar()?;
    let mut comparer = Comparer::new(grammar).ignore_case(version.settings.parsing.ignore_case);
    // The first time, each engine also builds its tables.
    comparer.compare(text)?;
    let comparison = comparer.compare(text)?;
    let runs = comparison.runs().iter().map(|run| {
        json!({
            "engine": run.engine.to_string(),
            "analyses": analyses(run.forest.count()),
            "edges": run.forest.edges(),
            "milliseconds": run.time.as_secs_f64() * 1000.0,
        })
    });
    let difference = (!comparison.engines_agree()).then(|| comparison.to_string());
    Ok(json!({ "runs": runs.collect::<Vec<_>>(), "difference": difference }))
}
