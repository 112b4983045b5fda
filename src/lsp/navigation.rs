//! Definitions, references and renaming.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use gpsg::files::{FileKind, Source};
use gpsg::survey::{Survey, SurveyedFile, Symbol, SymbolKind};
use serde_json::{Value, json};

use super::positions::{Position, uri_of};
use super::suites;
use super::workspace::{Locator, Texts, Workspace};

/// A position in a file, with all the names around it.
pub(super) struct Spot {
    pub surveys: Vec<Survey>,
    /// A suite has no symbols of its own, and its surveys are those of its grammar.
    pub file: Option<SurveyedFile>,
    pub source: Source,
    pub byte: usize,
}

/// One place where a name stands.
type Occurrence<'s> = (&'s SurveyedFile, &'s Symbol);

impl Spot {
    pub fn new(workspace: &mut Workspace, path: &Path, position: Position) -> Option<Spot> {
        let loader = workspace.texts.loader();
        let source = loader.source(path).ok()?;
        let byte = workspace.texts.line_map(&source).byte(position);
        if suites::is_suite(path) {
            let grammar = loader.find(suites::grammar_of(&source, &loader)?).ok()?;
            return Some(Spot {
                surveys: vec![loader.survey(&grammar)],
                file: None,
                source,
                byte,
            });
        }
        let surveys = workspace.surveys(path);
        let mut files = surveys.iter().flat_map(Survey::files);
        let file = files
            .find(|file| Path::new(file.source.name()) == path)
            .cloned();
        Some(Spot {
            surveys,
            file,
            source,
            byte,
        })
    }

    pub fn symbol(&self) -> Option<&Symbol> {
        self.file.as_ref()?.symbol_at(self.byte)
    }

    /// The letters before the position, and those after it.
    pub fn word(&self) -> (&str, &str) {
        let is_letter = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '\'' | '’');
        let (before, after) = self.source.text().split_at(self.byte);
        (
            &before[before.trim_end_matches(is_letter).len()..],
            &after[..after.len() - after.trim_start_matches(is_letter).len()],
        )
    }

    pub fn all_symbols(&self) -> impl Iterator<Item = Occurrence<'_>> {
        self.surveys.iter().flat_map(Survey::symbols)
    }

    /// Every place of the name at this position, each once.
    pub fn occurrences(&self) -> Vec<Occurrence<'_>> {
        let (Some(file), Some(symbol)) = (&self.file, self.symbol()) else {
            return Vec::new();
        };
        match symbol.kind {
            SymbolKind::Comment | SymbolKind::Keyword | SymbolKind::File => return Vec::new(),
            // A variable is shared within its statement only.
            SymbolKind::Variable => {
                let nearby = file
                    .heading_at(self.byte)
                    .map_or(&[][..], |it| file.symbols_in(&it.span));
                return nearby
                    .iter()
                    .filter(|other| other.is_same(symbol))
                    .map(|other| (file, other))
                    .collect();
            }
            _ => {}
        }
        // A file that is included under two renamings ties a name of each level together.
        let mut meanings = vec![symbol];
        let mut found: BTreeMap<(&str, usize), Occurrence> = BTreeMap::new();
        let mut next = 0;
        while let Some(&meaning) = meanings.get(next) {
            let alike: Vec<Occurrence> = self
                .all_symbols()
                .filter(|(_, it)| {
                    it.kind == meaning.kind
                        && (it.name == meaning.name || it.kind == SymbolKind::Level)
                })
                .collect();
            for &(file, other) in alike.iter().filter(|(_, other)| other.is_same(meaning)) {
                found.insert((file.source.name(), other.span.start), (file, other));
            }
            for (file, other) in alike {
                let is_found = found.contains_key(&(file.source.name(), other.span.start));
                if is_found && !meanings.iter().any(|known| known.is_same(other)) {
                    meanings.push(other);
                }
            }
            next += 1;
        }
        found.into_values().collect()
    }
}

fn locations<'s>(occurrences: impl Iterator<Item = Occurrence<'s>>, texts: &Texts) -> Value {
    let mut locator = Locator::new(texts);
    occurrences
        .filter_map(|(file, symbol)| locator.location(&file.source, &symbol.span))
        .collect()
}

pub(super) fn definition(spot: &Spot, texts: &Texts) -> Value {
    match spot.symbol() {
        Some(symbol) if symbol.kind == SymbolKind::File => {
            let included = texts.loader().source(&symbol.name).ok();
            included
                .and_then(|source| Locator::new(texts).location(&source, &(0..0)))
                .into()
        }
        Some(_) => locations(
            spot.occurrences()
                .into_iter()
                .filter(|(_, it)| it.is_definition),
            texts,
        ),
        // In a suite, a word leads to its entries.
        None if spot.file.is_none() => {
            let word = [spot.word().0, spot.word().1].concat();
            let is_entry =
                |it: &Symbol| it.kind == SymbolKind::Word && it.is_definition && it.name == word;
            locations(
                spot.all_symbols().filter(|(_, symbol)| is_entry(symbol)),
                texts,
            )
        }
        None => Value::Null,
    }
}

pub(super) fn references(spot: &Spot, with_definitions: bool, texts: &Texts) -> Value {
    let wanted = spot
        .occurrences()
        .into_iter()
        .filter(|(_, it)| with_definitions || !it.is_definition);
    locations(wanted, texts)
}

/// The edit, or why there is none.
pub(super) fn rename(spot: &Spot, name: &str, texts: &Texts) -> Result<Value, String> {
    use SymbolKind::{Category, Feature, Rule, Table};
    let symbol = spot
        .symbol()
        .filter(|it| matches!(it.kind, Category | Feature | Rule | Table));
    let symbol = symbol.ok_or("only categories, features, rules and tables can be renamed")?;
    let is_name = name
        .chars()
        .all(|c| c.is_alphanumeric() || c == '_' || c == '-');
    if !is_name || name.is_empty() || name.starts_with('-') || name.ends_with('-') {
        return Err(format!(
            "`{name}` is no name: a name has letters, digits, `_` and inner `-`"
        ));
    }
    let is_taken = |other: &Symbol| {
        other.kind == symbol.kind && other.owner == symbol.owner && other.name == name
    };
    if name != symbol.name && spot.all_symbols().any(|(_, other)| is_taken(other)) {
        return Err(format!("`{name}` is in use already"));
    }
    let occurrences = spot.occurrences();
    if occurrences.iter().any(|(file, _)| file.source.is_bundled()) {
        return Err(format!(
            "`{}` also stands in a bundled file, which cannot change",
            symbol.name
        ));
    }
    check_renaming(spot, &occurrences, name, texts)?;
    let mut locator = Locator::new(texts);
    let mut changes: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for (file, symbol) in occurrences {
        let edit = json!({"range": locator.range(&file.source, &symbol.span), "newText": name});
        changes
            .entry(uri_of(Path::new(file.source.name())))
            .or_default()
            .push(edit);
    }
    Ok(json!({"changes": changes}))
}

/// The new name may be a keyword, or mean something else already. So what loads must still load.
fn check_renaming(
    spot: &Spot,
    occurrences: &[Occurrence],
    name: &str,
    texts: &Texts,
) -> Result<(), String> {
    let mut edited: BTreeMap<&str, String> = BTreeMap::new();
    for (file, symbol) in occurrences.iter().rev() {
        let text = edited
            .entry(file.source.name())
            .or_insert_with(|| file.source.text().to_owned());
        text.replace_range(symbol.span.clone(), name);
    }
    let mut after = texts.clone();
    after.open.extend(
        edited
            .into_iter()
            .map(|(path, text)| (PathBuf::from(path), text.into())),
    );
    let load = |texts: &Texts, root: &str| {
        let loader = texts.loader();
        let source = loader.source(root)?;
        match FileKind::of(&source) {
            FileKind::System => loader.read_system(&source).map(drop),
            _ => loader.read_grammar(&source).map(drop),
        }
    };
    let roots: BTreeSet<&str> = spot
        .surveys
        .iter()
        .map(|it| it.files()[0].source.name())
        .collect();
    for root in roots {
        if let Err(error) = load(&after, root)
            && load(texts, root).is_ok()
        {
            let cause = error.diagnostics().first().map_or("", |it| it.message());
            return Err(format!("with that name, {root} would not load: {cause}"));
        }
    }
    Ok(())
}
