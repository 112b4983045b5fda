//! The `.trs` notation.

mod level;
mod rule;
mod term;

use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Cursor;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::term::Symbol;
use crate::term::level::{Definition, LevelGrammar, Signature};
use crate::term::pattern::Rule;
pub(crate) use term::read_term;

const KEYWORDS: &[&str] = &["from", "rule", "include", "feature", "category", "start", "production"];

/// Reads a system. Includes are relative to the name of `source`, and `fetch` gets them.
pub(crate) fn read_system(
    source: &Source,
    fetch: &dyn Fn(&Path) -> Result<Source>,
    limits: &Limits,
) -> Result<Definition> {
    let mut reader = Reader::default();
    reader.file(source, normal(Path::new(source.name())), fetch, limits)?;
    let Some((from, to, _)) = reader.levels else {
        let error = Diagnostic::error(format!("{} does not name its levels", source.name()));
        return Err(error.help("begin a system with a line such as `from de to en.`").into());
    };
    let direct = |(mut rule, two_way): (Rule, bool)| {
        if two_way && rule.right.count_level(from) > rule.left.count_level(from) {
            std::mem::swap(&mut rule.left, &mut rule.right);
        }
        rule
    };
    let rules = reader.rules.into_iter().map(direct).collect();
    Ok(Definition { from, to, rules, signatures: reader.signatures, grammars: reader.grammars })
}

/// The path without `.` and `..`, so that two spellings of a file are one.
fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            _ => normal.push(component),
        }
    }
    normal
}

#[derive(Default)]
struct Reader {
    levels: Option<(Symbol, Symbol, Place)>,
    /// Each with whether it is two-way.
    rules: Vec<(Rule, bool)>,
    names: FxHashMap<String, Place>,
    signatures: IndexMap<Symbol, Signature>,
    grammars: IndexMap<Symbol, LevelGrammar>,
    open: Vec<PathBuf>,
    read: FxHashSet<PathBuf>,
}

impl Reader {
    fn file(
        &mut self,
        source: &Source,
        path: PathBuf,
        fetch: &dyn Fn(&Path) -> Result<Source>,
        limits: &Limits,
    ) -> Result<()> {
        let file = path.file_name().map_or(source.name().into(), |name| name.to_string_lossy().into_owned());
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        self.read.insert(path.clone());
        self.open.push(path);
        let (mut line, mut counted) = (1, 0);
        let outcome = Cursor::new(source, limits).statements(KEYWORDS, |cursor| {
            let start = cursor.offset();
            line += source.text()[counted..start].matches('\n').count();
            counted = start;
            if cursor.eat("include") {
                let (name, place) = cursor.text("the name of a file in quotes")?;
                self.include(normal(&folder.join(name)), place, fetch, limits)?;
            } else {
                self.statement(cursor, || format!("{file}:{line}"))?;
            }
            cursor.expect(".")
        });
        self.open.pop();
        outcome
    }

    fn include(
        &mut self,
        path: PathBuf,
        place: Place,
        fetch: &dyn Fn(&Path) -> Result<Source>,
        limits: &Limits,
    ) -> Result<()> {
        if let Some(first) = self.open.iter().position(|open| *open == path) {
            let cycle: Vec<_> = self.open[first..].iter().chain([&path]).map(|it| it.display().to_string()).collect();
            return Err(Diagnostic::error(format!("the includes form a cycle: {}", cycle.join(" -> ")))
                .at(place)
                .into());
        } else if self.read.contains(&path) {
            return Ok(());
        } else if self.open.len() > limits.nesting {
            return Err(limits.exceeded(Limit::Nesting, "includes are nested too deeply"));
        }
        let source = fetch(&path).map_err(|error| {
            // A missing file is a fault of the file that names it.
            let kind = if error.kind() == ErrorKind::Io { ErrorKind::Invalid } else { error.kind() };
            Error::new(kind, error.diagnostics().to_vec()).map(|diagnostic| diagnostic.at(place.clone()))
        })?;
        self.file(&source, path, fetch, limits)
    }

    fn statement(&mut self, cursor: &mut Cursor, line: impl Fn() -> String) -> Result<()> {
        let start = cursor.offset();
        if cursor.eat("rule") {
            let name = rule::read_name(cursor);
            if let Some((name, place)) = &name
                && let Some(first) = self.names.insert(name.clone(), place.clone())
            {
                let error = Diagnostic::error(format!("two rules are named `{name}`"));
                return Err(error.at(place.clone()).label(first, "the first").into());
            }
            self.rules.push(rule::read_rule(cursor, name.map_or_else(line, |(name, _)| name), start)?);
        } else if cursor.eat("from") {
            let from = Symbol::from(cursor.name("the source level")?.0);
            cursor.expect("to")?;
            let to = Symbol::from(cursor.name("the target level")?.0);
            let place = cursor.since(start);
            if from == to {
                return Err(Diagnostic::error("the source and the target level must differ").at(place).into());
            }
            let first = self.levels.get_or_insert((from, to, place.clone()));
            if (first.0, first.1) != (from, to) {
                let error = Diagnostic::error("a system has one source and one target level");
                return Err(error.at(place).label(first.2.clone(), "named here first").into());
            }
        } else if cursor.eat("feature") {
            level::read_feature(cursor, &mut self.signatures)?;
        } else if cursor.eat("category") {
            level::read_category(cursor, &mut self.signatures)?;
        } else if cursor.eat("start") {
            level::read_start(cursor, &mut self.grammars)?;
        } else if cursor.eat("production") {
            level::read_production(cursor, start, &mut self.grammars)?;
        } else {
            let found = cursor.place();
            let error = cursor.expected(&format!("a statement ({})", KEYWORDS.join(", ")));
            return Err(error.map(|diagnostic| diagnostic.suggest(found.text(), KEYWORDS.iter().copied())));
        }
        Ok(())
    }
}
