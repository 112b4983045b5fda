//! A grammar with its derived rules in place of its metarules, as `.gpsg` text.

use std::sync::Arc;

use crate::model::category::{Atom, Category, Domain, Feature};
use crate::model::grammar::{Model, Origin, Rule};

/// `rules` starts with the basic rules. The text stands by itself: it includes no file, and needs
/// no paradigm, unless patterns, suffixes or compounds do.
pub(crate) fn expansion(model: &Model, rules: &[Arc<Rule>]) -> String {
    let (basic, derived) = rules.split_at(model.rules.len());
    let mut derived: Vec<&Rule> = derived.iter().map(Arc::as_ref).collect();
    let statement = |origin: &Origin| basic.iter().position(|rule| is_same(&rule.origin, origin));
    derived.sort_by_cached_key(|rule| {
        (
            statement(&rule.origin),
            rule.metarules.len(),
            rule.metarules.clone(),
        )
    });
    let mut sections = vec![declarations(model), constraints(model)];
    sections.push(titled(
        "Basic rules",
        basic.iter().map(|rule| rule_line(model, rule)),
    ));
    for family in derived.chunk_by(|a, b| is_same(&a.origin, &b.origin)) {
        let Origin { name, place } = &family[0].origin;
        let title = match name {
            Some(name) => format!("Derived from {name}"),
            None => format!("Derived from the rule at {place}"),
        };
        let line = |rule: &&Rule| format!("{}  # {}", rule_line(model, rule), steps(model, rule));
        sections.push(titled(&title, family.iter().map(line)));
    }
    sections.push(mark_lines(model, basic));
    sections.extend([model.lexicon_lines(), model.orthography_lines()]);
    sections.retain(|lines| !lines.is_empty());
    sections
        .iter()
        .map(|lines| lines.join("\n") + "\n")
        .collect::<Vec<_>>()
        .join("\n")
}

/// The marks of the rules. A derived rule has its basic rule's name, so those of metarules are lost.
fn mark_lines(model: &Model, basic: &[Arc<Rule>]) -> Vec<String> {
    let is_rule = |name: &str| {
        let mut names = basic.iter().map(|rule| rule.origin.name.as_deref());
        names.any(|own| own == Some(name))
    };
    let marks = model.marks.iter().filter(|&(name, _)| is_rule(name));
    marks
        .map(|(name, marks)| format!("marked {marks}: {name}."))
        .collect()
}

fn is_same(a: &Origin, b: &Origin) -> bool {
    a.place.span == b.place.span && a.place.source.name() == b.place.source.name()
}

/// A file's name may hold a line break, which would end a comment.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn titled(title: &str, lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = lines.collect();
    if !lines.is_empty() {
        lines.insert(0, format!("# {}", one_line(title)));
    }
    lines
}

fn statement(keyword: &str, origin: &Origin, text: &str) -> String {
    let name = origin
        .name
        .as_ref()
        .map(|name| format!("{name}: "))
        .unwrap_or_default();
    format!(
        "{keyword} {name}{text}{}.",
        if text.ends_with("->") { " " } else { "" }
    )
}

fn rule_line(model: &Model, rule: &Rule) -> String {
    statement("rule", &rule.origin, &model.rule_text(rule))
}

/// The metarules in the order of their application.
fn steps(model: &Model, rule: &Rule) -> String {
    let runs = rule.metarules.chunk_by(usize::eq).map(|run| {
        match (model.metarules[run[0]].name(), run.len()) {
            (name, 1) => name,
            (name, times) => format!("{name} x{times}"),
        }
    });
    one_line(&runs.collect::<Vec<_>>().join(", "))
}

/// `keyword a, b.`, unless there are no items.
fn list<T: AsRef<str>>(keyword: &str, items: impl IntoIterator<Item = T>) -> Option<String> {
    let items: Vec<String> = items
        .into_iter()
        .map(|item| item.as_ref().to_owned())
        .collect();
    if items.is_empty() {
        return None;
    }
    Some(format!("{keyword} {}.", items.join(", ")))
}

fn declarations(model: &Model) -> Vec<String> {
    let vocabulary = &model.vocabulary;
    let values = |feature| {
        vocabulary
            .values(feature)
            .iter()
            .map(|&atom| vocabulary.atom_name(atom))
    };
    let mut lines: Vec<String> = list("category", values(Feature::CAT)).into_iter().collect();
    for feature in vocabulary
        .features()
        .filter(|feature| ![Feature::CAT, Feature::AGR].contains(feature))
    {
        let values = match vocabulary.domain(feature) {
            Domain::Categories => vec!["category"],
            _ if vocabulary.values(feature) == [Atom::PLUS, Atom::MINUS] => vec!["bool"],
            _ if vocabulary.values(feature).is_empty() => vec!["~"],
            _ => values(feature).collect(),
        };
        lines.extend(list(
            &format!("feature {}:", vocabulary.feature_name(feature)),
            values,
        ));
    }
    // An alias must not be written in terms of itself.
    let plain = Model {
        slash: model.slash,
        ..Model::new(model.notation, vocabulary.clone())
    };
    lines.extend(
        model
            .aliases
            .iter()
            .map(|(name, category)| format!("alias {name} = {}.", plain.category_text(category))),
    );
    let total: Vec<Feature> = vocabulary
        .features()
        .filter(|&feature| vocabulary.is_total(feature))
        .collect();
    for (keyword, set) in [
        ("head", &model.head),
        ("agreement", &model.agreement),
        ("foot", &model.foot),
        ("total", &total),
        ("internal", &model.internal),
    ] {
        lines.extend(list(
            keyword,
            set.iter().map(|&feature| vocabulary.feature_name(feature)),
        ));
    }
    lines.push(format!("start {}.", model.category_text(&model.start)));
    lines
}

fn constraints(model: &Model) -> Vec<String> {
    let pair = |a: &Category, sign: &str, b: &Category| {
        format!(
            "{} {sign} {}",
            model.category_text(a),
            model.category_text(b)
        )
    };
    let fcrs = model.fcrs.iter().map(|fcr| {
        statement(
            "fcr",
            &fcr.origin,
            &pair(&fcr.condition, "=>", &fcr.consequence),
        )
    });
    fcrs.chain(
        model
            .lps
            .iter()
            .map(|lp| statement("lp", &lp.origin, &pair(&lp.before, "<", &lp.after))),
    )
    .collect()
}
