//! A suite's grammar, and its failing lines.

use std::path::{Path, PathBuf};

use gpsg::files::Source;
use gpsg::{Case, Diagnostic, Error, ErrorKind, Loader, Parser};

pub(super) fn is_suite(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension == "suite")
}

/// The one that a line `# grammar: NAME` gives, or else the one beside it that has its name.
pub(super) fn grammar_of(suite: &Source, loader: &Loader) -> Option<PathBuf> {
    let path = Path::new(suite.name());
    let named = suite
        .text()
        .lines()
        .find_map(|line| line.strip_prefix("# grammar:"));
    if let Some(name) = named.map(str::trim) {
        let beside = path.with_file_name(name);
        // A bare name may be that of a bundled grammar.
        return Some(
            loader
                .source(&beside)
                .map_or(name.into(), |_| beside.canonicalize().unwrap_or(beside)),
        );
    }
    let beside = ["gpsg", "fcfg", "cfg", "pcfg"].map(|extension| path.with_extension(extension));
    beside
        .into_iter()
        .find(|grammar| loader.source(grammar).is_ok())
}

/// What is wrong with a case, and the causes in the grammar. Only a cancellation is an error.
pub(super) fn failure(
    case: &Case,
    parser: &mut Parser,
) -> Result<Option<(String, Vec<Diagnostic>)>, Error> {
    match judge(case, parser) {
        Err(error) if error.kind() != ErrorKind::Cancelled => Ok(Some((
            "not parsed".to_owned(),
            error.diagnostics().to_vec(),
        ))),
        judged => judged,
    }
}

fn judge(case: &Case, parser: &mut Parser) -> Result<Option<(String, Vec<Diagnostic>)>, Error> {
    let forest = parser.parse(&case.sentence)?;
    if case.expectation.is_met_by(forest.count()) {
        return Ok(None);
    }
    let mut message = format!("expected {}, found {}", case.expectation, forest.count());
    let mut causes = Vec::new();
    if forest.count().is_zero() {
        causes = parser.explain(&case.sentence, 1)?.causes();
    } else if let Some(tree) = forest.trees().next() {
        let tree = tree?;
        let rules: Vec<String> = tree.nodes().filter_map(|node| node.rule()).collect();
        message += &format!("\nthe first analysis uses {}", rules.join(", "));
    }
    Ok(Some((message, causes)))
}
