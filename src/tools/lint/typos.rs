//! Names that need no declaration, are used once, and look like one that is used more often.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::findings::{Findings, WarningKind, narrow};
use super::slips::is_slip;
use crate::base::clock;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::{Model, Notation};

/// Among more values than this, as PRED or SUBCAT have, some are alike by chance. Only their case
/// can be a slip.
const CLOSED_CLASS: usize = 8;

struct NameUses<'m> {
    first: &'m Place,
    /// The category of the first use.
    category: &'m Category,
    is_in_one_statement: bool,
    count: usize,
}

type Tally<'m, T> = IndexMap<T, NameUses<'m>, FxBuildHasher>;

fn count<'m, T: std::hash::Hash + Eq>(
    tally: &mut Tally<'m, T>,
    name: T,
    category: &'m Category,
    place: &'m Place,
) {
    let uses = tally.entry(name).or_insert(NameUses {
        first: place,
        category,
        is_in_one_statement: true,
        count: 0,
    });
    uses.is_in_one_statement &= uses.first.span.start == place.span.start;
    uses.count += 1;
}

/// The most used name that a name of one statement could be a slip for.
fn meant<T: Copy + Eq + std::hash::Hash>(
    rare: T,
    candidates: &[T],
    tally: &Tally<T>,
    text: impl Fn(T) -> String,
) -> Option<T> {
    let is_meant = |usual: &T| {
        // Two names in one statement are meant to differ.
        let is_apart = tally[usual].first.span.start != tally[&rare].first.span.start;
        is_apart
            && tally[usual].count > 1
            && is_rarer(&tally[&rare], &tally[usual])
            && is_slip(&text(rare), &text(*usual))
    };
    if clock::check().is_err() {
        return None;
    }
    candidates
        .iter()
        .copied()
        .filter(is_meant)
        .max_by_key(|usual| tally[usual].count)
}

pub(super) fn check(model: &Model, findings: &mut Findings) {
    let mut features: Tally<Feature> = Tally::default();
    let mut values: IndexMap<Feature, Tally<Atom>, FxBuildHasher> = IndexMap::default();
    let mut agenda: Vec<(&Category, &Place)> = written(model).collect();
    agenda.reverse();
    while let Some((category, place)) = agenda.pop() {
        for (feature, value) in model
            .shown_features(category)
            .filter(|(f, _)| Some(*f) != model.slash)
        {
            count(&mut features, *feature, category, place);
            if let Value::Atom(atom) = value {
                count(values.entry(*feature).or_default(), *atom, category, place);
            }
        }
        for (_, value) in &category.features {
            if let Value::Category(inner) = value {
                agenda.push((inner, place));
            }
        }
    }
    let vocabulary = &model.vocabulary;
    let mut warn = |what: String, rare: &str, usual: &str, uses: &NameUses| {
        let warning = Diagnostic::warning(format!("{what} looks like a typo"));
        let warning = warning.label(narrow(uses.first, rare), "it is used nowhere else");
        findings.add(
            WarningKind::Typo,
            uses.first,
            warning.help(format!("did you mean `{usual}`?")),
        );
    };
    let is_declared =
        |feature: Feature| model.notation == Notation::Gpsg && feature != Feature::AGR;
    let text = |feature: Feature| vocabulary.feature_name(feature).to_owned();
    let mut repeated: Vec<Feature> = features.keys().copied().collect();
    repeated.retain(|feature| features[feature].count > 1);
    for (&rare, uses) in features
        .iter()
        .filter(|(_, uses)| uses.is_in_one_statement && model.notation == Notation::Nltk)
    {
        // A feature such as `+to` is named after a word of the grammar.
        if !model.lexicon.lookup(&text(rare)).is_empty() {
            continue;
        }
        let mut candidates = repeated.clone();
        candidates.retain(|&usual| !uses.category.mentions(usual));
        if let Some(usual) = meant(rare, &candidates, &features, text) {
            warn(
                format!("the feature `{}`", text(rare)),
                &text(rare),
                &text(usual),
                uses,
            );
        }
    }
    for (&feature, tally) in values.iter().filter(|&(&feature, _)| !is_declared(feature)) {
        let name = |atom: Atom| model.value_text(&Value::Atom(atom));
        // Values that may be slips for each other have the same key.
        let key = |atom: Atom| {
            if tally.len() <= CLOSED_CLASS {
                String::new()
            } else {
                name(atom).to_lowercase()
            }
        };
        let mut alike: FxHashMap<String, Vec<Atom>> = FxHashMap::default();
        for &atom in tally.keys() {
            alike.entry(key(atom)).or_default().push(atom);
        }
        for (&atom, uses) in tally {
            // A value such as `PRED=cat` or `PFORM=in` names a word of the grammar.
            if !uses.is_in_one_statement || !model.lexicon.lookup(&name(atom)).is_empty() {
                continue;
            }
            if let Some(usual) = meant(atom, &alike[&key(atom)], tally, name) {
                warn(
                    format!("the value `{}` of `{}`", name(atom), text(feature)),
                    &name(atom),
                    &name(usual),
                    uses,
                );
            }
        }
    }
    if let Some(groups) = values.get(&Feature::AGR) {
        lone_groups(model, groups, findings);
    }
}

/// Of two names that each stand in one statement, the one that is mentioned less often is the slip.
fn is_rarer(rare: &NameUses, usual: &NameUses) -> bool {
    !usual.is_in_one_statement || rare.count < usual.count
}

/// An agreement group that one daughter alone belongs to.
fn lone_groups(model: &Model, groups: &Tally<Atom>, findings: &mut Findings) {
    let names: IndexSet<&str> = groups
        .keys()
        .map(|&atom| model.vocabulary.atom_name(atom))
        .collect();
    for (&group, uses) in groups
        .iter()
        .filter(|(atom, uses)| uses.is_in_one_statement && **atom > Atom::MINUS)
    {
        let is_member = |category: &Category| category.atom(Feature::AGR) == Some(group);
        let own = model
            .rules
            .iter()
            .filter(|rule| rule.origin.place.span == uses.first.span);
        let members = own.filter(|rule| {
            let mut daughters = rule
                .daughters
                .iter()
                .filter(|daughter| is_member(&daughter.category));
            daughters.next().is_some_and(|only| !only.starred) && daughters.next().is_none()
        });
        if members.count() == uses.count {
            let name = model.vocabulary.atom_name(group);
            let warning =
                Diagnostic::warning(format!("the agreement group `{name}` has only one member"));
            let warning = warning
                .at(narrow(uses.first, name))
                .suggest(name, names.iter().copied());
            findings.add(
                WarningKind::Typo,
                uses.first,
                warning.help("give the same name to the category that it agrees with"),
            );
        }
    }
}

/// Each category of the grammar, with its statement.
fn written(model: &Model) -> impl Iterator<Item = (&Category, &Place)> {
    let rules = model.rules.iter().flat_map(|rule| {
        let daughters = rule.daughters.iter().map(|daughter| &daughter.category);
        daughters
            .chain([&rule.mother])
            .map(|category| (category, &rule.origin.place))
    });
    let metarules = model.metarules.iter().flat_map(|metarule| {
        let categories = metarule.mappings.iter().flat_map(|mapping| {
            let daughters = mapping
                .input_daughters
                .iter()
                .chain(mapping.output_daughters.iter().map(|d| &d.daughter));
            daughters
                .map(|daughter| &daughter.category)
                .chain([&mapping.input_mother, &mapping.output_mother])
        });
        categories.map(|category| (category, &metarule.origin.place))
    });
    let fcrs = model
        .fcrs
        .iter()
        .flat_map(|fcr| [&fcr.condition, &fcr.consequence].map(|c| (c, &fcr.origin.place)));
    let words = model
        .lexicon
        .entries()
        .map(|(_, entry)| (&entry.category, &entry.place));
    rules
        .chain(metarules)
        .chain(fcrs)
        .chain(words)
        .chain(model.start_place.iter().map(|place| (&model.start, place)))
}
