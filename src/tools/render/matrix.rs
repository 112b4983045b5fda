//! Features as an attribute-value matrix.

use serde::Serialize;

use crate::model::category::{Feature, Value};
use crate::model::grammar::{Model, Notation};

/// One row of a matrix.
#[derive(Serialize)]
pub(super) struct Attribute {
    pub name: String,
    /// The number of the value, if that is shared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag: Option<usize>,
    /// An atom, or the name of a category if it has one.
    pub text: String,
    /// The features of a category that its name does not say.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inner: Vec<Attribute>,
}

impl Attribute {
    pub fn atomic(name: &str, text: &str) -> Attribute {
        Attribute {
            name: name.to_owned(),
            tag: None,
            text: text.to_owned(),
            inner: Vec::new(),
        }
    }

    pub fn new(model: &Model, feature: Feature, value: &Value, tag: Option<usize>) -> Attribute {
        let (mut text, mut inner) = (String::new(), Vec::new());
        if let Value::Category(category) = value {
            let said;
            (text, said) = model.name_of(category);
            let others = model
                .shown_features(category)
                .filter(|(feature, _)| !said.mentions(*feature));
            inner.extend(
                others.map(|(feature, value)| Attribute::new(model, *feature, value, None)),
            );
        }
        if text.is_empty() && inner.is_empty() {
            text = model.value_text(value);
        }
        if model.notation == Notation::Nltk {
            Attribute::sort(&mut inner);
        }
        Attribute {
            name: model.vocabulary.feature_name(feature).to_owned(),
            tag,
            text,
            inner,
        }
    }

    /// Puts rows in the order in which NLTK prints them.
    pub fn sort(rows: &mut [Attribute]) {
        rows.sort_by(|a, b| a.name.cmp(&b.name));
    }
}
