//! Names that need no declaration, are used once, and look like one that is used more often.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::findings::{Findings, WarningKind, narrow};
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

/// Whether one slip of the finger leads from one name to the other.
fn is_slip(rare: &str, usual: &str) -> bool {
    let [a, b] = [rare, usual].map(|name| name.trim_matches('\'').to_lowercase());
    let letters = |name: &str| {
        name.chars()
            .filter(|c| !c.is_ascii_digit())
            .collect::<String>()
    };
    // Of two letters, one that differs makes another name: `in` and `on`. So does a number: ARG1
    // and ARG2.
    let is_long = a.chars().count().max(b.chars().count()) > 2 || a.chars().rev().eq(b.chars());
    a == b || (is_long && letters(&a) != letters(&b) && strsim::osa_distance(&a, &b) == 1)
}

/// The most used name that a name of one statement could be a slip for.
fn meant<T: Copy>(
    rare: T,
    tally: &Tally<T>,
    text: impl Fn(T) -> String,
    is_candidate: impl Fn(T) -> bool,
) -> Option<T> {
    let rare = text(rare);
    let usual = tally
        .iter()
        .filter(|&(&name, uses)| uses.count > 1 && is_candidate(name));
    let usual = usual.filter(|&(&name, _)| text(name) != rare && is_slip(&rare, &text(name)));
    usual
        .max_by_key(|(_, uses)| uses.count)
        .map(|(&name, _)| name)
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
    for (&rare, uses) in features
        .iter()
        .filter(|(_, uses)| uses.is_in_one_statement && model.notation == Notation::Nltk)
    {
        let is_candidate =
            |usual: Feature| !uses.category.mentions(usual) && is_rarer(uses, &features[&usual]);
        if let Some(usual) = meant(rare, &features, text, is_candidate) {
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
        for (&atom, uses) in tally.iter().filter(|(_, uses)| uses.is_in_one_statement) {
            let is_candidate = |usual: Atom| {
                let [rare, other] = [atom, usual].map(|atom| vocabulary.atom_name(atom));
                is_rarer(uses, &tally[&usual])
                    && (tally.len() <= CLOSED_CLASS || rare.eq_ignore_ascii_case(other))
            };
            if let Some(usual) = meant(atom, tally, name, is_candidate) {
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
