//! The statements of a system, and its includes.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{level, rule};
use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::model::term::Symbol;
use crate::model::term::level::Definition;
use crate::model::term::level_grammar::LevelGrammar;
use crate::model::term::pattern::RewriteRule;
use crate::model::term::signature::Signature;
use crate::notation::detect::{self, FileKind};
use crate::notation::include::{Fetch, Includes};
use crate::notation::lexer::{Cursor, Renamings};

const KEYWORDS: &[&str] = &[
    "from",
    "rule",
    "include",
    "feature",
    "category",
    "start",
    "production",
];

/// Reads a system. Includes are relative to the name of `source`, and `fetch` gets them.
pub(crate) fn read_system(source: &Source, fetch: Fetch, limits: &Limits) -> Result<Definition> {
    let other = match detect::kind(source) {
        FileKind::Program => Some("a program"),
        FileKind::Nltk => Some("a grammar"),
        FileKind::Gpsg if detect::extension(source) == "gpsg" => Some("a grammar"),
        FileKind::Gpsg | FileKind::System => None,
    };
    if let Some(other) = other {
        return Err(Diagnostic::error(format!(
            "{} is {other}, not a rewrite system",
            source.name()
        ))
        .into());
    }
    let mut reader = SystemReader::default();
    reader.file(
        source,
        &[],
        &mut Includes::new(source, fetch, limits),
        limits,
    )?;
    let Some((from, to, _)) = reader.levels else {
        let error = Diagnostic::error(format!("{} does not name its levels", source.name()));
        return Err(error
            .help("begin a system with a line such as `from de to en.`")
            .into());
    };
    let direct = |(mut rule, two_way): (RewriteRule, bool)| {
        if two_way && rule.right.count_level(from) > rule.left.count_level(from) {
            std::mem::swap(&mut rule.left, &mut rule.right);
        }
        rule
    };
    let rules = reader.rules.into_iter().map(direct).collect();
    Ok(Definition {
        from,
        to,
        rules,
        signatures: reader.signatures,
        grammars: reader.grammars,
    })
}

#[derive(Default)]
struct SystemReader {
    levels: Option<(Symbol, Symbol, Place)>,
    /// Each with whether it is two-way.
    rules: Vec<(RewriteRule, bool)>,
    names: FxHashMap<String, Place>,
    signatures: IndexMap<Symbol, Signature>,
    grammars: IndexMap<Symbol, LevelGrammar>,
}

/// `with a as b, …` after the name of an included file. The including file's own renamings hold
/// there too.
fn renamings(cursor: &mut Cursor, outer: &Renamings) -> Result<Vec<(String, String)>> {
    let renaming = |cursor: &mut Cursor| {
        let (old, _) = cursor.name("a level of the included file")?;
        cursor.expect("as")?;
        let (new, _) = cursor.name("its name here")?;
        Ok((old.to_owned(), cursor.renamed(new).to_owned()))
    };
    let own = if cursor.eat("with") {
        cursor.list(renaming)?
    } else {
        Vec::new()
    };
    Ok([&own, outer].concat())
}

impl SystemReader {
    fn file(
        &mut self,
        source: &Source,
        renamed: &Renamings,
        includes: &mut Includes,
        limits: &Limits,
    ) -> Result<()> {
        let file = Path::new(source.name())
            .file_name()
            .map_or(source.name().into(), |name| name.to_string_lossy());
        let (mut line, mut counted) = (1, 0);
        Cursor::new(source, limits)
            .renaming(renamed)
            .statements(KEYWORDS, |cursor| {
                let start = cursor.offset();
                line += source.text()[counted..start].matches('\n').count();
                counted = start;
                if cursor.eat("include") {
                    let (name, place) = cursor.text("the name of a file in quotes")?;
                    let inner = renamings(cursor, renamed)?;
                    includes.include(&name, &inner, &place, |includes, source| {
                        self.file(source, &inner, includes, limits)
                    })?;
                } else {
                    self.statement(cursor, || format!("{file}:{line}"))?;
                }
                cursor.expect(".")
            })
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
            self.rules.push(rule::read_rule(
                cursor,
                name.map_or_else(line, |(name, _)| name),
                start,
            )?);
        } else if cursor.eat("from") {
            let (from, _) = cursor.name("the source level")?;
            cursor.expect("to")?;
            let (to, _) = cursor.name("the target level")?;
            let [from, to] = [from, to].map(|level| Symbol::from(cursor.renamed(level)));
            let place = cursor.since(start);
            if from == to {
                return Err(
                    Diagnostic::error("the source and the target level must differ")
                        .at(place)
                        .into(),
                );
            }
            let first = self.levels.get_or_insert((from, to, place.clone()));
            if (first.0, first.1) != (from, to) {
                let error = Diagnostic::error("a system has one source and one target level");
                return Err(error
                    .at(place)
                    .label(first.2.clone(), "named here first")
                    .into());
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
            return Err(
                error.map(|diagnostic| diagnostic.suggest(found.text(), KEYWORDS.iter().copied()))
            );
        }
        Ok(())
    }
}
