//! The values of a node's features, as data.

use crate::base::diagnostic::Place;
use crate::engine::forest::Node;
use crate::model::category::{Category, Feature, Value};
use crate::model::grammar::Model;
use crate::model::semantics::{self, CompoundKind};

/// The value of a feature in a [`Tree`](crate::Tree).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FeatureValue {
    /// A name, a number or a truth value, as the grammar would write it.
    Atom(String),
    /// A category, such as the one that is missing from a phrase with a gap.
    Category {
        /// Its name, if it has one.
        name: Option<String>,
        /// Its specified features.
        features: Vec<(String, FeatureValue)>,
    },
    /// A logic expression, as NLTK prints it.
    Expression(String),
    /// `[a, b]`
    List(Vec<FeatureValue>),
    /// `(a, b)`
    Tuple(Vec<FeatureValue>),
    /// `{a, b}`
    Set(Vec<FeatureValue>),
    /// `(?a + b)`, where a part has no value yet.
    Concatenation(Vec<FeatureValue>),
    /// `{?a + b}`, where a part has no value yet.
    Union(Vec<FeatureValue>),
    /// An item that has no value, with a number that stands for it throughout the tree.
    Open(usize),
}

impl<'t> Node<'t> {
    /// As [`features`](Self::features), with each value as data.
    ///
    /// ```
    /// use gpsg::FeatureValue::{Atom, Expression, Tuple};
    ///
    /// let grammar = gpsg::Grammar::from_text("g.fcfg", "S[A=(b, <fly(c)>)] -> 'a'")?;
    /// let tree = gpsg::Parser::new(&grammar).parse("a")?.trees().next().unwrap()?;
    /// let items = vec![Atom("b".into()), Expression("fly(c)".into())];
    /// assert_eq!(tree.root().values(), [("A".to_owned(), Tuple(items))]);
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn values(self) -> Vec<(String, FeatureValue)> {
        features(self.model(), self.category())
    }

    /// Where the basic rule or the entry that built this node is written. A word that stands in a
    /// rule has neither.
    pub fn place(self) -> Option<&'t Place> {
        if self.is_terminal() {
            return None;
        }
        let of_rule = self.built_by().map(|rule| &rule.origin.place);
        of_rule.or_else(|| self.entry().map(|entry| &entry.place))
    }
}

fn features(model: &Model, category: &Category) -> Vec<(String, FeatureValue)> {
    let named = |(feature, inner): &(Feature, Value)| {
        let name = if Some(*feature) == model.slash {
            "SLASH"
        } else {
            model.vocabulary.feature_name(*feature)
        };
        (name.to_owned(), value(model, inner))
    };
    model.shown_features(category).map(named).collect()
}

fn value(model: &Model, written: &Value) -> FeatureValue {
    let category = match written {
        Value::Category(category) => category,
        Value::Variable(variable) => return FeatureValue::Open(variable.0 as usize),
        Value::Atom(atom) => {
            return match semantics::open_variable(*atom) {
                Some(variable) => FeatureValue::Open(variable.0 as usize),
                None => FeatureValue::Atom(model.value_text(written)),
            };
        }
    };
    let items = || {
        let items = semantics::items(category).into_iter();
        items
            .map(|item| value(model, item.expect("a tree names its open items")))
            .collect()
    };
    match semantics::kind(category) {
        None => FeatureValue::Category {
            name: category
                .get(Feature::CAT)
                .map(|name| model.value_text(name)),
            features: features(model, category),
        },
        Some(CompoundKind::Expression) => FeatureValue::Expression(model.value_text(written)),
        Some(CompoundKind::List) => FeatureValue::List(items()),
        Some(CompoundKind::Tuple) => FeatureValue::Tuple(items()),
        Some(CompoundKind::Set) => FeatureValue::Set(items()),
        Some(CompoundKind::Concatenation) => FeatureValue::Concatenation(items()),
        Some(CompoundKind::Union) => FeatureValue::Union(items()),
    }
}
