//! One analysis, with the final features of each node.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::probability::Probability;
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::{Entry, EntryId, Model, Origin, Rule};

#[derive(Clone, Debug)]
pub(crate) enum BuiltBy {
    Word(EntryId),
    Phrase(Arc<Rule>),
}

#[derive(Clone, Debug)]
pub(super) struct NodeData {
    /// It has no variables: an open value is left out.
    pub category: Category,
    /// Features whose value is one with another in the tree, and the number that all those have.
    pub shared: Vec<(Feature, usize)>,
    pub source: BuiltBy,
    pub children: Vec<usize>,
    pub span: Range<usize>,
}

/// One analysis of a sentence. Its `Display` draws it, one node a line.
#[derive(Clone)]
pub struct Tree {
    model: Arc<Model>,
    /// Flat, so that a deep tree needs no deep recursion. The root is last.
    nodes: Vec<NodeData>,
}

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'t> {
    model: &'t Model,
    nodes: &'t [NodeData],
    data: &'t NodeData,
}

/// A step of a walk through a tree.
#[derive(Clone, Copy)]
pub(crate) enum Turn<'t> {
    Enter {
        node: Node<'t>,
        is_first: bool,
        is_last: bool,
    },
    Leave(Node<'t>),
}

impl Tree {
    pub(super) fn new(model: Arc<Model>, nodes: Vec<NodeData>) -> Self {
        Tree { model, nodes }
    }

    /// The topmost node.
    pub fn root(&self) -> Node<'_> {
        Node {
            model: &self.model,
            nodes: &self.nodes,
            data: &self.nodes[self.nodes.len() - 1],
        }
    }

    /// Every node, each before its children, from left to right.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.walk().filter_map(|turn| {
            if let Turn::Enter { node, .. } = turn {
                Some(node)
            } else {
                None
            }
        })
    }

    /// The product of its productions' probabilities, if the grammar gives any.
    pub fn probability(&self) -> Option<f64> {
        self.scaled_probability().map(Probability::value)
    }

    /// The natural logarithm of that, which is still right where the product is too small for an
    /// `f64`.
    pub fn log_probability(&self) -> Option<f64> {
        self.scaled_probability().map(Probability::ln)
    }

    fn scaled_probability(&self) -> Option<Probability> {
        let probabilities = self.nodes().filter_map(|node| match node.source() {
            BuiltBy::Word(entry) => self.model.lexicon[*entry].probability,
            BuiltBy::Phrase(rule) => rule.probability,
        });
        probabilities.map(Probability::new).reduce(|a, b| a * b)
    }

    pub(crate) fn walk(&self) -> impl Iterator<Item = Turn<'_>> {
        let mut stack = vec![Turn::Enter {
            node: self.root(),
            is_first: true,
            is_last: true,
        }];
        std::iter::from_fn(move || {
            let turn = stack.pop()?;
            if let Turn::Enter { node, .. } = turn {
                stack.push(Turn::Leave(node));
                let count = node.children().len();
                let children = node.children().enumerate().rev();
                stack.extend(children.map(|(index, node)| Turn::Enter {
                    node,
                    is_first: index == 0,
                    is_last: index + 1 == count,
                }));
            }
            Some(turn)
        })
    }
}

impl<'t> Node<'t> {
    /// The nodes below this one, from left to right. A word has none.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator {
        self.data.children.iter().map(move |&child| Node {
            data: &self.nodes[child],
            ..self
        })
    }

    /// The category's name, or the alias that says most about it. Empty for a word that stands in a
    /// rule.
    pub fn name(self) -> String {
        if self.is_terminal() {
            String::new()
        } else {
            self.model.name_of(self.category()).0
        }
    }

    /// The category as the grammar would write it, such as `NP[nom, sg]`. FOOT features that are
    /// `~` are left out.
    pub fn label(self) -> String {
        self.model.category_text(&self.shown_category())
    }

    /// The [`label`](Self::label) without the features that the grammar declares `internal`.
    pub fn short_label(self) -> String {
        self.model
            .category_text(&self.model.without_internal(&self.shown_category()))
    }

    /// Whether this is a word that the grammar lacks, with a category that was guessed.
    pub fn is_guess(self) -> bool {
        self.entry().is_some_and(|entry| entry.is_guess)
    }

    /// The value of a feature, as the grammar would write it. `None` if it is not specified.
    pub fn feature(self, name: &str) -> Option<String> {
        Some(
            self.model
                .value_text(self.category().get(self.model.vocabulary.feature(name)?)?),
        )
    }

    /// Each specified feature but the category's name, with its value as the grammar would write
    /// it.
    pub fn features(self) -> impl Iterator<Item = (&'t str, String)> {
        let features = self.model.shown_features(self.category());
        features.map(|(feature, value)| {
            (
                self.model.vocabulary.feature_name(*feature),
                self.model.value_text(value),
            )
        })
    }

    /// The word, if this is a leaf with one.
    pub fn word(self) -> Option<&'t str> {
        self.entry().map(|entry| &*entry.word)
    }

    /// The stem that the word is a form of: the word itself, unless a paradigm made it.
    pub fn stem(self) -> Option<&'t str> {
        self.entry().map(|entry| &*entry.stem)
    }

    /// The name of the basic rule that built this node, or its line if it has no name.
    pub fn rule(self) -> Option<String> {
        self.built_by().map(|rule| self.origin_text(&rule.origin))
    }

    /// The metarules that lead from the basic rule to the one used, in order, named as rules are.
    pub fn metarules(self) -> Vec<String> {
        let applied = self.built_by().into_iter().flat_map(|rule| &rule.metarules);
        applied
            .map(|&metarule| self.origin_text(&self.model.metarules[metarule].origin))
            .collect()
    }

    /// The leaves that this node covers, counted from 0.
    pub fn span(self) -> Range<usize> {
        self.data.span.clone()
    }

    fn origin_text(self, origin: &Origin) -> String {
        let file = origin.place.source.name();
        match &origin.name {
            Some(name) => name.to_string(),
            None if self
                .model
                .start_place
                .as_ref()
                .is_some_and(|start| start.source.name() == file) =>
            {
                format!("line {}", origin.place.line())
            }
            None => format!(
                "{}:{}",
                file.rsplit(['/', '\\']).next().unwrap_or(file),
                origin.place.line()
            ),
        }
    }

    pub(crate) fn model(self) -> &'t Model {
        self.model
    }

    pub(crate) fn category(self) -> &'t Category {
        &self.data.category
    }

    /// The category without the FOOT features that are `~`.
    pub(crate) fn shown_category(self) -> Category {
        without_closed_feet(self.category(), &self.model.foot)
    }

    pub(crate) fn shared(self) -> &'t [(Feature, usize)] {
        &self.data.shared
    }

    pub(crate) fn source(self) -> &'t BuiltBy {
        &self.data.source
    }

    pub(crate) fn entry(self) -> Option<&'t Entry> {
        if let BuiltBy::Word(entry) = self.source() {
            Some(&self.model.lexicon[*entry])
        } else {
            None
        }
    }

    pub(crate) fn built_by(self) -> Option<&'t Rule> {
        if let BuiltBy::Phrase(rule) = self.source() {
            Some(rule)
        } else {
            None
        }
    }

    /// Whether this is a word that stands in a rule, with no category of its own.
    pub(crate) fn is_terminal(self) -> bool {
        self.model.terminal(self.category()).is_some()
    }
}

fn without_closed_feet(category: &Category, foot: &[Feature]) -> Category {
    let features = category
        .features
        .iter()
        .filter_map(|(feature, value)| match value {
            Value::Atom(Atom::UNDEFINED) if foot.contains(feature) => None,
            Value::Category(inner) => Some((
                *feature,
                Value::Category(Box::new(without_closed_feet(inner, foot))),
            )),
            _ => Some((*feature, value.clone())),
        });
    Category {
        features: features.collect(),
        tag: None,
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.nodes()).finish()
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.label(), self.span())
    }
}
