//! The statements of a system, and its includes.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::level::{self, Signatures, is_same_place};
use super::route::Route;
use super::rule::{self, WrittenRule};
use super::table::WordTables;
use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::Limits;
use crate::model::term::Symbol;
use crate::model::term::level::Definition;
use crate::model::term::level_grammar::LevelGrammar;
use crate::model::term::pattern::RewriteRule;

use crate::notation::detect::{self, FileKind};
use crate::notation::include::{Fetch, Includes};
use crate::notation::lexer::{Cursor, Renamings};

pub(in crate::notation) const KEYWORDS: &[&str] = &[
    "from",
    "rule",
    "include",
    "feature",
    "category",
    "start",
    "production",
    "class",
    "table",
];

/// Reads a system. Includes are relative to the name of `source`, and `fetch` gets them.
pub(crate) fn read_system(source: &Source, fetch: Fetch, limits: &Limits) -> Result<Definition> {
    let other = match detect::kind(source) {
        FileKind::Program => Some("a program"),
        FileKind::Nltk => Some("a grammar"),
        FileKind::Gpsg if source.extension() == "gpsg" => Some("a grammar"),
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
    let mut includes = Includes::new(source, fetch, limits);
    reader.file(source, &[], &mut includes, limits)?;
    includes.add(|includes, source| reader.file(source, &[], includes, limits))?;
    reader.drop_repeated_rules();
    let Some(route) = Route::of_system(&reader.routes)? else {
        let error = Diagnostic::error(format!("{} does not name its levels", source.name()));
        return Err(error
            .help("begin a system with a line such as `from de to en.`")
            .into());
    };
    let [from, ref via @ .., to] = route.levels[..] else {
        unreachable!("a route has two levels or more")
    };
    let mut rules = Vec::with_capacity(reader.rules.len());
    let mut errors = Vec::new();
    for WrittenRule {
        mut rule,
        two_way,
        lookups,
    } in reader.rules
    {
        if two_way {
            direct(&mut rule, &route.levels[..=via.len()]);
        }
        if lookups.is_empty() {
            rules.push(rule);
            continue;
        }
        match reader.tables.expand(rule, &lookups, &mut rules, limits) {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                errors.extend_from_slice(error.diagnostics())
            }
            outcome => outcome?,
        }
    }
    Error::unless_empty(errors)?;
    Ok(Definition {
        from,
        via: via.to_vec(),
        to,
        place: route.place.clone(),
        rules,
        signatures: reader.signatures.by_level,
        grammars: reader.grammars,
    })
}

/// Makes the side of a two-way rule that has more source nodes its left. Earlier levels count
/// first.
fn direct(rule: &mut RewriteRule, sources: &[Symbol]) {
    let left = sources.iter().map(|&level| rule.left.count_level(level));
    let right = sources.iter().map(|&level| rule.right.count_level(level));
    if right.gt(left) {
        std::mem::swap(&mut rule.left, &mut rule.right);
    }
}

#[derive(Default)]
struct SystemReader {
    routes: Vec<Route>,
    rules: Vec<WrittenRule>,
    names: FxHashMap<String, Place>,
    /// The files, each once for every time that it was read.
    files: Vec<String>,
    /// The innermost include with renamings that is being read.
    renamed_at: Option<Place>,
    tables: WordTables,
    signatures: Signatures,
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
        self.files.push(source.name().to_owned());
        let mut line = 1;
        let mut counted = 0;
        Cursor::new(source, limits)
            .renaming(renamed)
            .statements(KEYWORDS, |cursor| {
                let start = cursor.offset();
                line += source.text()[counted..start].matches('\n').count();
                counted = start;
                if cursor.eat("include") {
                    let (name, place) = cursor.text("the name of a file in quotes")?;
                    let inner = renamings(cursor, renamed)?;
                    let outer = self.renamed_at.clone();
                    if inner.len() > renamed.len() {
                        self.renamed_at = Some(cursor.since(start));
                    }
                    let outcome = includes.include(&name, &inner, &place, |includes, source| {
                        self.file(source, &inner, includes, limits)
                    });
                    self.renamed_at = outer;
                    outcome?;
                } else {
                    self.statement(cursor, || format!("{file}:{line}"))?;
                }
                cursor.expect(".")
            })
    }

    /// A file is read once for each renaming, but a rule that the renamings leave alike counts
    /// once.
    fn drop_repeated_rules(&mut self) {
        self.files.sort_unstable();
        let repeated: FxHashSet<&str> = (self.files.windows(2))
            .filter(|pair| pair[0] == pair[1])
            .map(|pair| pair[0].as_str())
            .collect();
        let mut seen = FxHashSet::default();
        self.rules.retain(|WrittenRule { rule, .. }| {
            let Some(&file) = repeated.get(rule.place.source.name()) else {
                return true;
            };
            let nodes = rule.left.nodes().chain(rule.right.nodes());
            let levels: Vec<Symbol> = nodes.map(|node| node.level).collect();
            seen.insert((file, rule.place.span.start, levels))
        });
    }

    fn statement(&mut self, cursor: &mut Cursor, line: impl Fn() -> String) -> Result<()> {
        let start = cursor.offset();
        if cursor.eat("rule") {
            let name = rule::read_name(cursor);
            if let Some((name, place)) = &name
                && let Some(first) = self.names.insert(name.clone(), place.clone())
                && !is_same_place(&first, place)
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
            self.routes
                .push(Route::read(cursor, start, self.renamed_at.clone())?);
        } else if cursor.eat("class") || cursor.eat("table") {
            self.tables.read(cursor)?;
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
