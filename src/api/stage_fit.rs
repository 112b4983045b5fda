//! Whether one stage takes what the stage before it gives.

mod flow;
pub(super) mod stems;

use std::collections::BTreeSet;

use super::{Action, Stage};
use crate::api::System;
use crate::base::diagnostic::Diagnostic;
use crate::model::category::{Domain, Feature};
use crate::model::grammar::Model;
use crate::model::term::level::Definition;
use crate::model::term::pattern::{NodePattern, Pattern, RewriteRule};
use crate::model::term::{Constant, Label, Symbol};

/// What keeps the program from running.
pub(super) fn errors(first: &Stage, second: &Stage) -> Vec<Diagnostic> {
    let misfit = |cause: String| {
        let diagnostic = Diagnostic::error(format!(
            "the stages `{}` and `{}` do not fit: {cause}",
            first.name, second.name
        ));
        diagnostic
            .at(second.place.clone())
            .label(first.place.clone(), "the stage before")
    };
    match (&first.action, &second.action) {
        (Action::Generate(_), Action::Parse(_)) => Vec::new(),
        (Action::Generate(_), _) => vec![misfit(
            "one gives sentences, and the next takes terms".to_owned(),
        )],
        (_, Action::Parse(_)) => vec![misfit(
            "one gives terms, and the next takes sentences".to_owned(),
        )],
        (Action::Rewrite(a), Action::Rewrite(b)) if a.target_level() != b.source_level() => {
            vec![misfit(format!(
                "one gives the level {}, and the next takes {}",
                a.target_level(),
                b.source_level()
            ))]
        }
        (Action::Rewrite(a), Action::Rewrite(b)) => {
            signature_objections(a.definition(), b.definition())
                .map(|objection| misfit(objection.message().to_owned()))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// What the giver's signature allows and the taker's does not.
fn signature_objections<'a>(
    giver: &'a Definition,
    taker: &'a Definition,
) -> impl Iterator<Item = Diagnostic> + 'a {
    let categories = giver
        .signatures
        .get(&giver.to)
        .into_iter()
        .flat_map(|signature| signature.categories.iter().map(move |it| (signature, it)));
    categories.filter_map(move |(signature, (name, category))| {
        let values = category.features.iter().flat_map(|feature| {
            signature
                .features
                .get(feature)
                .into_iter()
                .flatten()
                .map(move |&value| vec![(*feature, value)])
        });
        let mut labels = std::iter::once(Vec::new())
            .chain(values)
            .map(|features| Label::node(giver.to, Constant::new(name.as_str()), features));
        labels.find_map(|label| taker.check_label(&label, !category.lexical))
    })
}

/// Rules that the neighbouring stage leaves useless.
pub(super) fn warnings(first: &Stage, second: &Stage) -> Vec<Diagnostic> {
    match (&first.action, &second.action) {
        (Action::Parse(grammar), Action::Rewrite(system)) => {
            let wanted = outside(
                system,
                system.definition().from,
                |rule| &rule.left,
                |rule| &rule.right,
            );
            wanted
                .iter()
                .filter_map(|node| node.against(grammar.model(), false, &first.name))
                .collect()
        }
        (Action::Rewrite(system), Action::Generate(grammar)) => {
            let given = outside(
                system,
                system.definition().to,
                |rule| &rule.right,
                |rule| &rule.left,
            );
            given
                .iter()
                .filter_map(|node| node.against(grammar.model(), true, &second.name))
                .collect()
        }
        (Action::Rewrite(giver), Action::Rewrite(taker)) => {
            let taken: Vec<&NodePattern> =
                nodes(taker, taker.definition().from, |rule| &rule.left).collect();
            let given = outside(
                giver,
                giver.definition().to,
                |rule| &rule.right,
                |rule| &rule.left,
            );
            let stuck = given.iter().filter(|node| {
                !node.is_inner
                    && !taken
                        .iter()
                        .any(|other| other.may_be_named_like(node.pattern))
            });
            let warning = |node: &Outside| {
                Diagnostic::warning(format!(
                    "no rule of the stage `{}` takes this node",
                    second.name
                ))
                .at(node.pattern.place.clone())
            };
            stuck.map(warning).collect()
        }
        _ => Vec::new(),
    }
}

fn nodes(
    system: &System,
    level: Symbol,
    side: fn(&RewriteRule) -> &Pattern,
) -> impl Iterator<Item = &NodePattern> {
    system
        .definition()
        .rules
        .iter()
        .flat_map(move |rule| side(rule).nodes())
        .filter(move |node| node.level == level)
}

/// A node at the edge of a system. What the other side of the system's own rules has may never
/// cross that edge.
struct Outside<'a> {
    pattern: &'a NodePattern,
    is_inner: bool,
    features: Vec<(&'a str, Option<&'a str>)>,
}

fn outside(
    system: &System,
    level: Symbol,
    side: fn(&RewriteRule) -> &Pattern,
    other: fn(&RewriteRule) -> &Pattern,
) -> Vec<Outside<'_>> {
    let inner_names: BTreeSet<&str> = nodes(system, level, other)
        .filter_map(|node| Some(node.name.value()?.text.as_str()))
        .collect();
    let inner_features: BTreeSet<Symbol> = nodes(system, level, other)
        .flat_map(|node| &node.features)
        .map(|&(feature, _)| feature)
        .collect();
    let mut seen = BTreeSet::new();
    // A rule with alternative values stands for several, which have one place.
    let patterns = nodes(system, level, side)
        .filter(|node| seen.insert((node.place.source.name(), node.place.span.start)));
    let found = patterns.map(|pattern| {
        let features = pattern
            .features
            .iter()
            .filter(|(feature, _)| !inner_features.contains(feature));
        let mut features: Vec<_> = features
            .map(|(feature, slot)| {
                (
                    feature.as_str(),
                    slot.value().map(|value| value.text.as_str()),
                )
            })
            .collect();
        features.sort_unstable();
        Outside {
            pattern,
            is_inner: pattern
                .name
                .value()
                .is_none_or(|name| inner_names.contains(name.text.as_str())),
            features,
        }
    });
    found.collect()
}

impl Outside<'_> {
    fn against(&self, model: &Model, generates: bool, stage: &str) -> Option<Diagnostic> {
        let vocabulary = &model.vocabulary;
        let lacks = |what: &str, name: &str, known: Vec<&str>| {
            let warning = Diagnostic::warning(format!(
                "the grammar of the stage `{stage}` has no {what} `{name}`"
            ));
            (!known.contains(&name))
                .then(|| warning.at(self.pattern.place.clone()).suggest(name, known))
        };
        let values = |feature: Feature| {
            vocabulary
                .values(feature)
                .iter()
                .map(|&atom| vocabulary.atom_name(atom))
        };
        // An NLTK grammar declares nothing to check against.
        if *vocabulary.domain(Feature::CAT) == Domain::Anything {
            return None;
        }
        let aliases = model
            .aliases
            .iter()
            .filter(|_| generates)
            .map(|(name, _)| name.as_str());
        let name = self.pattern.name.value().filter(|_| !self.is_inner);
        let category = name.and_then(|name| {
            lacks(
                "category",
                name.text.as_str(),
                values(Feature::CAT).chain(aliases).chain(["_"]).collect(),
            )
        });
        category.or_else(|| {
            self.features
                .iter()
                .find_map(|&(name, value)| match (innermost(model, name), value) {
                    (Some(feature), Some(value)) if !vocabulary.values(feature).is_empty() => {
                        lacks(
                            &format!("{name} value"),
                            value,
                            values(feature).chain(generates.then_some("~")).collect(),
                        )
                    }
                    (Some(_), _) | (None, None) if name == "rule" => None,
                    (Some(_), _) => None,
                    (None, Some(value)) if name == "rule" => lacks(
                        "rule",
                        value,
                        model
                            .rules
                            .iter()
                            .filter_map(|rule| rule.origin.name.as_deref())
                            .collect(),
                    ),
                    (None, _) => {
                        let metarules = model
                            .metarules
                            .iter()
                            .filter_map(|metarule| metarule.origin.name.as_deref());
                        let features = vocabulary
                            .features()
                            .map(|feature| vocabulary.feature_name(feature));
                        lacks(
                            "feature",
                            name,
                            features
                                .chain(metarules)
                                .chain(generates.then_some("cost"))
                                .collect(),
                        )
                    }
                })
        })
    }
}

/// The feature that a flattened name such as `SLASH_CAS` ends in.
fn innermost(model: &Model, name: &str) -> Option<Feature> {
    let vocabulary = &model.vocabulary;
    vocabulary.feature(name).or_else(|| {
        let outer = vocabulary
            .features()
            .filter(|&feature| *vocabulary.domain(feature) == Domain::Categories);
        let mut rests = outer.filter_map(|outer| {
            name.strip_prefix(vocabulary.feature_name(outer))?
                .strip_prefix('_')
        });
        rests.find_map(|rest| innermost(model, rest))
    })
}
