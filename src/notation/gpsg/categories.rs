//! Looks up the names in a written category: aliases, features, values and variables.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::declarations;
use super::errors::Errors;
use super::scope::Scope;
use super::syntax::{
    Name, Specification, StatementKind, WrittenCategory, WrittenStatement, WrittenValue,
};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::{Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Atom, Category, Domain, Feature, Value, Vocabulary};
use crate::model::grammar::{Entry, Model, normalise};

#[derive(Clone, Default)]
pub(super) struct Resolved {
    pub category: Category,
    /// Where `+head` is written.
    pub head: Option<Place>,
    size: usize,
}

enum Alias<'a> {
    Written(&'a WrittenCategory),
    Resolving,
    Resolved(Result<Resolved>),
}

pub(super) struct Resolver<'a> {
    pub model: Model,
    pub limits: &'a Limits,
    aliases: IndexMap<&'a str, Alias<'a>>,
    /// The features that have each value.
    owners: FxHashMap<Atom, Vec<Feature>>,
    depth: usize,
}

impl<'a> Resolver<'a> {
    pub fn new(model: Model, limits: &'a Limits) -> Self {
        let mut owners: FxHashMap<Atom, Vec<Feature>> = FxHashMap::default();
        for feature in model
            .vocabulary
            .features()
            .filter(|&feature| feature != Feature::AGR)
        {
            for &atom in model.vocabulary.values(feature) {
                owners.entry(atom).or_default().push(feature);
            }
        }
        Resolver {
            model,
            limits,
            aliases: IndexMap::new(),
            owners,
            depth: 0,
        }
    }

    /// For reading more categories of a finished grammar.
    pub fn resume(model: &'a Model, limits: &'a Limits) -> Self {
        let mut resolver =
            Resolver::new(Model::new(model.notation, model.vocabulary.clone()), limits);
        for (name, category) in &model.aliases {
            resolver.aliases.insert(
                name,
                Alias::Resolved(Ok(Resolved {
                    category: category.clone(),
                    head: None,
                    size: 1,
                })),
            );
        }
        resolver
    }

    pub fn declare_alias(&mut self, statement: &'a WrittenStatement) -> Result<()> {
        let StatementKind::Alias(name, category) = &statement.kind else {
            return Ok(());
        };
        if self.aliases.contains_key(name.text.as_str())
            || self.value_of(Feature::CAT, &name.text).is_some()
        {
            return Err(name
                .fault(format!(
                    "`{}` is already the name of a category or an alias",
                    name.text
                ))
                .into());
        }
        self.aliases.insert(&name.text, Alias::Written(category));
        Ok(())
    }

    /// Calls `read` once for each combination of the statement's choices.
    pub fn readings<T>(
        &mut self,
        place: &Place,
        mut read: impl FnMut(&mut Self, &mut Scope) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut scope = Scope::default();
        let mut readings = vec![read(self, &mut scope)?];
        self.model.warnings.extend(scope.lone_variables());
        while scope.advance() {
            if readings.len() >= self.limits.derived_rules {
                return Err(self.exceeded(
                    Limit::DerivedRules,
                    "this statement has too many options",
                    place,
                ));
            }
            readings.push(read(self, &mut scope)?);
        }
        Ok(readings)
    }

    /// The readings of a category that stands for words or for the root.
    pub fn lexical(&mut self, written: &WrittenCategory) -> Result<Vec<Category>> {
        if let Some(word) = &written.terminal {
            return Err(word.fault("expected a category, found a word").into());
        }
        self.readings(&written.place, |resolver, scope| {
            resolver.category(written, scope)
        })
    }

    pub fn add_entry(&mut self, mut entry: Entry) {
        normalise(std::slice::from_mut(&mut entry.category), |feature| {
            self.model.foot.contains(&feature)
        });
        self.model.lexicon.insert(entry);
    }

    pub fn exceeded(&self, limit: Limit, cause: &str, place: &Place) -> Error {
        self.limits
            .exceeded(limit, cause)
            .map(|diagnostic| diagnostic.at(place.clone()))
    }

    /// A category that is not the daughter of a rule.
    pub fn category(&mut self, written: &WrittenCategory, scope: &mut Scope) -> Result<Category> {
        headless(self.daughter(written, scope)?)
    }

    pub fn daughter(&mut self, written: &WrittenCategory, scope: &mut Scope) -> Result<Resolved> {
        let mut resolved = match (&written.terminal, &written.name) {
            (Some(word), _) => Resolved::named(self.model.vocabulary.add_terminal(&word.text)),
            (_, Some(name)) => self.named(name, scope)?,
            _ => Resolved::default(),
        };
        if let Some(tag) = &written.tag {
            resolved.category.tag = Some(scope.variable(tag, true, false)?);
        }
        let mut errors = Errors::default();
        for specification in &written.features {
            errors.note(self.specify(&mut resolved, specification, scope))?;
        }
        errors.finish()?;
        if resolved.size > self.limits.category_size {
            return Err(self.exceeded(
                Limit::CategorySize,
                "this category is too large",
                &written.place,
            ));
        } else if resolved.size > self.limits.nesting
            && resolved.category.depth() > self.limits.nesting
        {
            return Err(self.exceeded(
                Limit::Nesting,
                "this category is nested too deeply",
                &written.place,
            ));
        }
        Ok(resolved)
    }

    fn value_of(&self, feature: Feature, name: &str) -> Option<Atom> {
        let atom = self.model.vocabulary.atom(name)?;
        if self.owners.get(&atom)?.contains(&feature) {
            Some(atom)
        } else {
            None
        }
    }

    pub fn named(&mut self, name: &Name, scope: &mut Scope) -> Result<Resolved> {
        if let Some(atom) = self.value_of(Feature::CAT, &name.text) {
            return Ok(Resolved::named(atom));
        }
        let mut resolved = match self.aliases.get(name.text.as_str()) {
            None => {
                return Err(name.unknown(
                    "category",
                    names(&self.model.vocabulary, Feature::CAT).chain(self.aliases.keys().copied()),
                ));
            }
            Some(Alias::Resolving) => {
                return Err(name
                    .fault(format!("the alias `{}` is defined by itself", name.text))
                    .into());
            }
            Some(Alias::Resolved(resolved)) => resolved.clone(),
            Some(Alias::Written(_)) if self.depth >= self.limits.nesting => {
                Err(self.exceeded(Limit::Nesting, "aliases are nested too deeply", &name.place))
            }
            Some(&Alias::Written(written)) => {
                self.aliases[name.text.as_str()] = Alias::Resolving;
                self.depth += 1;
                let resolved = self.daughter(written, &mut Scope::single("an alias"));
                self.depth -= 1;
                self.aliases[name.text.as_str()] = Alias::Resolved(resolved.clone());
                resolved
            }
        }?;
        scope.adopt(&mut resolved.category);
        Ok(Resolved {
            head: resolved.head.map(|_| name.place.clone()),
            ..resolved
        })
    }

    fn specify(
        &mut self,
        resolved: &mut Resolved,
        specification: &Specification,
        scope: &mut Scope,
    ) -> Result<()> {
        let chosen = match &specification.value {
            WrittenValue::Names(names) => Some(choose(names, scope)?),
            _ => None,
        };
        let (feature, name) = match (&specification.feature, chosen) {
            (Some(name), value) if name.text == "head" => {
                resolved.head = Some(name.place.clone());
                if value.is_some_and(|value| value.text == "+") {
                    return Ok(());
                }
                let diagnostic = name.fault("`head` is only written as `+head`");
                return Err(diagnostic
                    .help("leave it out where a daughter is no head")
                    .into());
            }
            (Some(name), _) => (declarations::feature(name, &self.model.vocabulary)?, name),
            (None, Some(value)) => (self.owner(value)?, value),
            (None, None) => unreachable!("a bare value is a name"),
        };
        let takes_categories = *self.model.vocabulary.domain(feature) == Domain::Categories;
        let mut nest = |inner: Resolved| {
            resolved.size += inner.size;
            headless(inner).map(|category| Value::Category(Box::new(category)))
        };
        let value = match (&specification.value, chosen) {
            (WrittenValue::Variable(variable), _) => Value::Variable(scope.variable(
                variable,
                takes_categories,
                self.model.foot.contains(&feature),
            )?),
            (WrittenValue::Category(inner), _) if takes_categories => {
                nest(self.daughter(inner, scope)?)?
            }
            (_, Some(value)) if value.text == "~" => Value::Atom(Atom::UNDEFINED),
            (_, Some(value)) if takes_categories && !["+", "-"].contains(&value.text.as_str()) => {
                nest(self.named(value, scope)?)?
            }
            (_, Some(value)) => Value::Atom(self.atom(feature, value)?),
            (_, None) => {
                return Err(name
                    .fault(format!(
                        "`{}` does not take a category as its value",
                        name.text
                    ))
                    .into());
            }
        };
        resolved.size += 1;
        match resolved.category.set(feature, value.clone()) {
            Some(old) if old != value => {
                let feature = self.model.vocabulary.feature_name(feature);
                Err(name
                    .fault(format!(
                        "this category already has another value for `{feature}`"
                    ))
                    .into())
            }
            _ => Ok(()),
        }
    }

    /// The one feature that has a bare value.
    fn owner(&self, value: &Name) -> Result<Feature> {
        let vocabulary = &self.model.vocabulary;
        match vocabulary
            .atom(&value.text)
            .and_then(|atom| self.owners.get(&atom))
            .map_or(&[][..], |owners| owners)
        {
            [feature] => Ok(*feature),
            [] if vocabulary.feature(&value.text).is_some() => {
                let diagnostic = value.fault(format!("the feature `{}` needs a value", value.text));
                Err(diagnostic
                    .help(format!(
                        "write `{0}=…`, `+{0}`, `-{0}` or `~{0}`",
                        value.text
                    ))
                    .into())
            }
            [] => Err(value.unknown(
                "value",
                vocabulary
                    .features()
                    .flat_map(|feature| names(vocabulary, feature)),
            )),
            owners => {
                let spelt: Vec<String> = owners
                    .iter()
                    .map(|&f| format!("`{}={}`", vocabulary.feature_name(f), value.text))
                    .collect();
                let diagnostic =
                    value.fault(format!("several features have the value `{}`", value.text));
                Err(diagnostic
                    .help(format!("write {}", spelt.join(" or ")))
                    .into())
            }
        }
    }

    fn atom(&mut self, feature: Feature, value: &Name) -> Result<Atom> {
        if feature == Feature::AGR {
            let group = self.model.vocabulary.add_atom(&value.text);
            let groups = self.model.vocabulary.values(feature);
            if !groups.contains(&group) {
                self.model
                    .vocabulary
                    .set_domain(feature, Domain::Atoms([groups, &[group]].concat()));
            }
            return Ok(group);
        }
        self.value_of(feature, &value.text).ok_or_else(|| {
            let vocabulary = &self.model.vocabulary;
            let name = vocabulary.feature_name(feature);
            let values: Vec<&str> = names(vocabulary, feature).collect();
            let diagnostic = value.fault(format!("`{}` is not a value of `{name}`", value.text));
            let help = if values.is_empty() {
                "it takes a category".to_owned()
            } else {
                format!("its values are {}", values.join(", "))
            };
            diagnostic.suggest(&value.text, values).help(help).into()
        })
    }
}

impl Resolved {
    fn named(name: Atom) -> Self {
        Resolved {
            category: Category::named(name),
            head: None,
            size: 1,
        }
    }
}

fn names(vocabulary: &Vocabulary, feature: Feature) -> impl Iterator<Item = &str> {
    vocabulary
        .values(feature)
        .iter()
        .map(|&atom| vocabulary.atom_name(atom))
}

fn choose<'n>(names: &'n [Name], scope: &mut Scope) -> Result<&'n Name> {
    match (names, scope.single) {
        ([name], _) => Ok(name),
        (_, Some(context)) => Err(names[1]
            .fault(format!("{context} cannot have alternative values"))
            .into()),
        (_, None) => Ok(&names[scope.choose(names.len())]),
    }
}

fn headless(resolved: Resolved) -> Result<Category> {
    match resolved.head {
        Some(place) => Err(
            Diagnostic::error("only the daughter of a rule can be `+head`")
                .at(place)
                .into(),
        ),
        None => Ok(resolved.category),
    }
}
