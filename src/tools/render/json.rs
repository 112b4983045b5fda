//! Trees and diagnostics as JSON.

use std::collections::BTreeMap;
use std::io::Write;

use serde::Serialize;

use super::WriteError;
use crate::api::Forest;
use crate::base::count::Count;
use crate::base::error::Error;

use crate::base::diagnostic::Diagnostic;
use crate::engine::forest::{Node, Tree, Turn};
use crate::model::category::{Category, Feature, Value};
use crate::model::grammar::Model;
use crate::model::semantics::{self, CompoundKind};

/// The version of every JSON object that a command prints.
pub(crate) const VERSION: u32 = 1;

#[derive(Serialize)]
#[serde(untagged)]
enum ValueJson<'t> {
    Atom(String),
    Category(CategoryJson<'t>),
    Items(Vec<Option<ValueJson<'t>>>),
}

#[derive(Serialize)]
struct CategoryJson<'t> {
    category: Option<String>,
    features: BTreeMap<&'t str, ValueJson<'t>>,
}

#[derive(Serialize)]
struct RuleJson {
    name: Option<String>,
    text: String,
    metarules: Vec<String>,
}

#[derive(Serialize)]
struct NodeJson<'t> {
    label: String,
    #[serde(flatten)]
    category: CategoryJson<'t>,
    span: [usize; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    word: Option<&'t str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stem: Option<&'t str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<RuleJson>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    guessed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log_probability: Option<f64>,
}

fn value<'t>(model: &'t Model, written: &Value) -> ValueJson<'t> {
    let Value::Category(inner) = written else {
        return ValueJson::Atom(model.value_text(written));
    };
    match semantics::kind(inner) {
        None => ValueJson::Category(category(model, inner)),
        Some(CompoundKind::Expression | CompoundKind::Concatenation | CompoundKind::Union) => {
            ValueJson::Atom(model.value_text(written))
        }
        Some(kind) => {
            let mut items = semantics::items(inner);
            if kind == CompoundKind::Set {
                items.sort_by_cached_key(|item| item.map(|item| model.value_text(item)));
            }
            ValueJson::Items(
                items
                    .into_iter()
                    .map(|item| item.map(|item| value(model, item)))
                    .collect(),
            )
        }
    }
}

fn category<'t>(model: &'t Model, written: &Category) -> CategoryJson<'t> {
    let features = model.shown_features(written);
    let features = features
        .map(|(feature, inner)| (model.vocabulary.feature_name(*feature), value(model, inner)));
    let name = written
        .get(Feature::CAT)
        .filter(|_| model.terminal(written).is_none());
    CategoryJson {
        category: name.map(|name| model.value_text(name)),
        features: features.collect(),
    }
}

/// The root is given its tree, whose probability it shows.
fn node<'t>(node: Node<'t>, tree: Option<&Tree>) -> NodeJson<'t> {
    let rule = node.built_by().map(|rule| RuleJson {
        name: node.rule(),
        text: node.model().rule_text(rule),
        metarules: node.metarules(),
    });
    let (category, span) = (
        category(node.model(), node.category()),
        [node.span().start, node.span().end],
    );
    NodeJson {
        label: node.label(),
        category,
        span,
        word: node.word(),
        stem: node.stem(),
        guessed: node.is_guess(),
        rule,
        probability: tree.and_then(Tree::probability),
        log_probability: tree.and_then(Tree::log_probability),
    }
}

/// An object without its closing brace, so that a member of any size can follow.
pub(crate) fn open_object(object: &impl Serialize) -> String {
    let mut text = serde_json::to_string(object).unwrap_or_default();
    text.pop();
    text
}

impl Tree {
    /// The tree as one line of JSON, as `gpsg parse --format json` gives it.
    pub fn to_json(&self) -> String {
        // Nodes are written one by one, since serde would recurse as deep as the tree.
        let mut text = String::new();
        let mut tree = Some(self);
        for turn in self.walk() {
            match turn {
                Turn::Enter {
                    node: entered,
                    is_first,
                    ..
                } => {
                    if !is_first {
                        text.push(',');
                    }
                    text.push_str(&open_object(&node(entered, tree.take())));
                    text.push_str(",\"children\":[");
                }
                Turn::Leave(_) => text.push_str("]}"),
            }
        }
        text
    }
}

#[derive(Serialize)]
struct ForestJson<'a> {
    version: u32,
    sentence: &'a str,
    count: Option<&'a Count>,
    unknown_words: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    guessed_words: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log_probability: Option<f64>,
}

#[derive(Serialize)]
struct PieceJson<'a> {
    text: &'a str,
    bytes: [usize; 2],
}

impl Forest {
    /// Writes one line of JSON with the first `most` trees, as `gpsg parse --format json` does. If
    /// the listing fails, the line is still whole, and has the error.
    pub fn write_json(&self, most: usize, out: &mut impl Write) -> Result<(), WriteError> {
        let log_probability = match self.log_probability() {
            Ok(logarithm) => logarithm,
            Err(error) => {
                writeln!(out, "{}", Forest::failure_json(self.sentence(), &error))?;
                return Err(error.into());
            }
        };
        let summary = ForestJson {
            version: VERSION,
            sentence: self.sentence(),
            count: Some(self.count()),
            unknown_words: self.unknown_words().collect(),
            guessed_words: self.guessed_words(),
            probability: self.probability()?,
            log_probability,
        };
        write!(out, "{},\"trees\":[", open_object(&summary))?;
        let mut failure = None;
        for (index, tree) in self.trees().take(most).enumerate() {
            match tree {
                Ok(tree) => write!(
                    out,
                    "{}{}",
                    if index == 0 { "" } else { "," },
                    tree.to_json()
                )?,
                Err(error) => {
                    failure = Some(error);
                    break;
                }
            }
        }
        if let Some(pieces) = self.partial() {
            write!(out, "],\"partial\":[")?;
            for (index, piece) in pieces.iter().enumerate() {
                let range = piece.range();
                let about = PieceJson {
                    text: piece.text(),
                    bytes: [range.start, range.end],
                };
                let tree = piece.tree().map_or("null".to_owned(), Tree::to_json);
                let comma = if index == 0 { "" } else { "," };
                write!(out, "{comma}{},\"tree\":{tree}}}", open_object(&about))?;
            }
        }
        let errors = match &failure {
            Some(error) => error.diagnostics().to_vec(),
            None => self.diagnostics(),
        };
        writeln!(
            out,
            "],\"errors\":{}}}",
            serde_json::json!(messages(&errors))
        )?;
        failure.map_or(Ok(()), |error| Err(error.into()))
    }

    /// What stands in place of that line for a sentence that could not be parsed.
    pub fn failure_json(sentence: &str, error: &Error) -> String {
        let summary = ForestJson {
            version: VERSION,
            sentence,
            count: None,
            unknown_words: Vec::new(),
            guessed_words: Vec::new(),
            probability: None,
            log_probability: None,
        };
        let errors = serde_json::json!(messages(error.diagnostics()));
        format!(
            "{},\"trees\":[],\"errors\":{errors}}}",
            open_object(&summary)
        )
    }
}

pub(crate) fn messages(diagnostics: &[Diagnostic]) -> Vec<&str> {
    diagnostics.iter().map(Diagnostic::message).collect()
}
