//! The statements that declare categories and features.

use indexmap::IndexMap;

use super::errors::Errors;
use super::syntax::{Name, StatementKind, WrittenStatement};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::model::category::{Atom, Domain, Feature, Vocabulary};
use crate::model::grammar::{Model, Notation};

/// A model with nothing in it but its vocabulary and its sets of features.
pub(super) fn declare(statements: &[WrittenStatement], errors: &mut Errors) -> Result<Model> {
    let mut model = Model::new(Notation::Gpsg, Vocabulary::new("cat", "agr"));
    let mut categories: IndexMap<Atom, Place> = IndexMap::new();
    for statement in statements {
        match &statement.kind {
            StatementKind::Categories(names) => {
                for name in names {
                    let atom = model.vocabulary.add_atom(&name.text);
                    categories.entry(atom).or_insert(name.place.clone());
                }
            }
            StatementKind::Features { names, values } => {
                let domain = domain(values, &mut model.vocabulary, errors);
                for name in names {
                    errors.note(declare_feature(name, &domain, &mut model))?;
                }
            }
            _ => {}
        }
    }
    model.vocabulary.set_domain(
        Feature::CAT,
        Domain::Atoms(categories.keys().copied().collect()),
    );
    model.declarations.categories = categories.into_iter().collect();
    model
        .vocabulary
        .set_domain(Feature::AGR, Domain::Atoms(vec![Atom::PLUS, Atom::MINUS]));
    if let Some(slash) = model.vocabulary.feature("SLASH")
        && *model.vocabulary.domain(slash) == Domain::Categories
    {
        model.slash = Some(slash);
    }
    for statement in statements {
        if let StatementKind::FeatureSet(set, names) = &statement.kind {
            for name in names {
                errors.note(add_to_set(set, name, &mut model))?;
            }
        }
    }
    Ok(model)
}

fn distinct(mut atoms: Vec<Atom>) -> Vec<Atom> {
    let mut seen = rustc_hash::FxHashSet::default();
    atoms.retain(|&atom| seen.insert(atom));
    atoms
}

fn domain(values: &[Name], vocabulary: &mut Vocabulary, errors: &mut Errors) -> Domain {
    let mut atoms = Vec::new();
    for value in values {
        match value.text.as_str() {
            "category" if values.len() == 1 => return Domain::Categories,
            "category" => {
                errors.push(value.fault("a feature takes categories or named values, not both"))
            }
            "bool" => atoms.extend([Atom::PLUS, Atom::MINUS]),
            "~" => {}
            name => atoms.push(vocabulary.add_atom(name)),
        }
    }
    Domain::Atoms(distinct(atoms))
}

fn declare_feature(name: &Name, domain: &Domain, model: &mut Model) -> Result<()> {
    if ["cat", "agr", "head"].contains(&name.text.as_str()) {
        return Err(name
            .fault(format!(
                "`{}` is built in, and cannot be declared",
                name.text
            ))
            .into());
    }
    let feature = model.vocabulary.add_feature(&name.text);
    let declared = &mut model.declarations.features;
    if let Some((_, first)) = declared.iter().find(|(known, _)| *known == feature) {
        let diagnostic = name.fault(format!("the feature `{}` is declared twice", name.text));
        return Err(diagnostic
            .label(first.clone(), "first declared here")
            .into());
    }
    declared.push((feature, name.place.clone()));
    model.vocabulary.set_domain(feature, domain.clone());
    Ok(())
}

pub(super) fn feature(name: &Name, vocabulary: &Vocabulary) -> Result<Feature> {
    vocabulary
        .feature(&name.text)
        .ok_or_else(|| match name.place.text() {
            "/" => name
                .fault("`A/B` needs the feature SLASH")
                .help("declare it: `feature SLASH: category.`")
                .into(),
            _ => name.unknown(
                "feature",
                vocabulary
                    .features()
                    .map(|feature| vocabulary.feature_name(feature)),
            ),
        })
}

fn add_to_set(set: &str, name: &Name, model: &mut Model) -> Result<()> {
    let feature = feature(name, &model.vocabulary)?;
    let members = match set {
        "head" => &mut model.head,
        "agreement" => &mut model.agreement,
        "foot" => &mut model.foot,
        "internal" => &mut model.internal,
        _ if *model.vocabulary.domain(feature) == Domain::Categories => {
            let warning =
                Diagnostic::warning("`total` has no effect on a feature that takes categories");
            model.warnings.push(
                warning
                    .at(name.place.clone())
                    .help("a leftover category value becomes `~`"),
            );
            return Ok(());
        }
        _ => {
            model.vocabulary.make_total(feature);
            return Ok(());
        }
    };
    if !members.contains(&feature) {
        members.push(feature);
    }
    Ok(())
}
