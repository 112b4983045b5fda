//! Categories as a grammar writes them.

use super::{Atom, Feature};

/// A variable, numbered within its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Atom(Atom),
    Variable(Variable),
    Category(Box<Category>),
}

/// A feature that is not listed is not yet specified.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Category {
    /// Sorted by feature, each once.
    pub features: Vec<(Feature, Value)>,
    /// `?x @`: a variable that stands for this whole category.
    pub tag: Option<Variable>,
}

impl Category {
    pub fn named(name: Atom) -> Self {
        Category {
            features: vec![(Feature::CAT, Value::Atom(name))],
            tag: None,
        }
    }

    pub fn get(&self, feature: Feature) -> Option<&Value> {
        let index = self
            .features
            .binary_search_by_key(&feature, |&(feature, _)| feature)
            .ok()?;
        Some(&self.features[index].1)
    }

    pub fn atom(&self, feature: Feature) -> Option<Atom> {
        match self.get(feature)? {
            Value::Atom(atom) => Some(*atom),
            _ => None,
        }
    }

    pub fn mentions(&self, feature: Feature) -> bool {
        self.get(feature).is_some()
    }

    /// Writes over the feature's value, and returns the old one.
    pub fn set(&mut self, feature: Feature, value: Value) -> Option<Value> {
        match self
            .features
            .binary_search_by_key(&feature, |&(feature, _)| feature)
        {
            Ok(index) => Some(std::mem::replace(&mut self.features[index].1, value)),
            Err(index) => {
                self.features.insert(index, (feature, value));
                None
            }
        }
    }

    /// Visits each use of a variable, tags included, in the order of writing.
    pub fn each_variable(&self, visit: &mut impl FnMut(Variable)) {
        if let Some(tag) = self.tag {
            visit(tag);
        }
        for (_, value) in &self.features {
            match value {
                Value::Atom(_) => {}
                Value::Variable(variable) => visit(*variable),
                Value::Category(category) => category.each_variable(visit),
            }
        }
    }

    pub fn has_variables(&self) -> bool {
        let mut found = false;
        self.each_variable(&mut |_| found = true);
        found
    }

    /// Replaces each variable, given with its feature (none for a tag). `None` removes the mention.
    pub fn rename(&mut self, new: &mut impl FnMut(Option<Feature>, Variable) -> Option<Variable>) {
        self.tag = self.tag.and_then(|tag| new(None, tag));
        self.features.retain_mut(|(feature, value)| match value {
            Value::Atom(_) => true,
            Value::Variable(variable) => match new(Some(*feature), *variable) {
                Some(renamed) => {
                    *variable = renamed;
                    true
                }
                None => false,
            },
            Value::Category(category) => {
                category.rename(new);
                true
            }
        });
    }

    /// Whether the two could be the same, if no variable is used twice.
    pub fn is_compatible(&self, other: &Category) -> bool {
        self.clashes(other).next().is_none()
    }

    /// The features that keep the two from being compatible, each with its two values.
    pub fn clashes<'c>(
        &'c self,
        other: &'c Category,
    ) -> impl Iterator<Item = (Feature, [&'c Value; 2])> {
        let shared = self
            .features
            .iter()
            .filter_map(|(feature, own)| Some((*feature, [own, other.get(*feature)?])));
        shared.filter(|(_, values)| match values {
            [Value::Variable(_), _] | [_, Value::Variable(_)] => false,
            [Value::Category(own), Value::Category(other)] => !own.is_compatible(other),
            [own, other] => own != other,
        })
    }

    /// Whether this has every value of `general`, whose variables match anything.
    pub fn has_values_of(&self, general: &Category) -> bool {
        general
            .features
            .iter()
            .all(|(feature, value)| match (value, self.get(*feature)) {
                (Value::Variable(_), _) => true,
                (Value::Category(general), Some(Value::Category(own))) => {
                    own.has_values_of(general)
                }
                (value, own) => own == Some(value),
            })
    }

    pub fn depth(&self) -> usize {
        let depths = self.features.iter().map(|(_, value)| match value {
            Value::Category(category) => category.depth(),
            _ => 0,
        });
        1 + depths.max().unwrap_or(0)
    }
}
