//! What a picture shows of a tree or a term, whatever its format.

use rustc_hash::FxHashMap;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::gaps;
use super::matrix::Attribute;
use crate::engine::forest::{Node, Tree, Turn};
use crate::model::category::{Feature, Value};
use crate::model::grammar::Notation;
use crate::model::term::Term;

/// How features are written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FeatureStyle {
    #[default]
    Brackets,
    Matrices,
    /// For a reader who can switch between them.
    Both,
}

/// What a label shows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Labels<'a> {
    /// The features to draw, by name. `None` is all of them.
    pub features: Option<&'a [String]>,
    pub style: FeatureStyle,
}

impl Labels<'_> {
    pub const SWITCHABLE: Labels<'static> = Labels {
        features: None,
        style: FeatureStyle::Both,
    };
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum VertexKind {
    #[default]
    Category,
    Word,
    /// What an empty rule has below it.
    Empty,
}

/// A part of a line of features, and the number of its value if that is shared.
#[derive(Serialize)]
pub(super) struct Piece(pub String, pub Option<usize>);

/// A feature, its value if it has one, and the number of the value if that is shared.
#[derive(Serialize)]
struct Row(String, Option<String>, Option<usize>);

#[derive(Default, Serialize)]
pub(super) struct Vertex {
    pub kind: VertexKind,
    pub name: String,
    /// What a gap has in common with its filler, such as `i`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<String>,
    /// Whether it stands on the line of the sentence's words.
    #[serde(rename = "onBaseline", skip_serializing_if = "std::ops::Not::not")]
    pub on_baseline: bool,
    /// Whether it is marked as what sets this figure apart from another.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub differs: bool,
    /// The features as a matrix.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub matrix: Vec<Attribute>,
    /// The features in brackets, wrapped.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<Vec<Piece>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub children: Vec<usize>,
    /// The basic rule and the metarules.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// All the features, whatever is drawn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    features: Vec<Row>,
    /// Whatever else there is to say, each with a heading.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub facts: Vec<(&'static str, String)>,
}

/// Mothers come before their daughters, from left to right. In a DAG a vertex is the child of
/// several.
#[derive(Serialize)]
pub(crate) struct Figure(pub(super) Vec<Vertex>);

impl Vertex {
    pub fn line_texts(&self) -> impl Iterator<Item = String> {
        self.lines
            .iter()
            .map(|line| line.iter().map(|piece| piece.0.as_str()).collect())
    }
}

/// Features in brackets, and then the gap. The more there is, the longer the lines, so that no
/// label is a tower.
fn wrapped(features: Vec<Piece>, gap: Option<Piece>) -> Vec<Vec<Piece>> {
    let (count, total) = (
        features.len(),
        features
            .iter()
            .chain(&gap)
            .map(|piece| piece.0.width() + 2)
            .sum::<usize>(),
    );
    let width = (4 * total).isqrt().max(18);
    let bracketed = features.into_iter().enumerate().map(|(index, piece)| {
        (
            if index == 0 { "[" } else { "" },
            piece,
            if index + 1 == count { "]" } else { "," },
        )
    });
    let (mut lines, mut used): (Vec<Vec<Piece>>, usize) = (Vec::new(), width);
    for (before, Piece(text, shared), after) in bracketed.chain(gap.map(|gap| ("/", gap, ""))) {
        let parts: Vec<&str> = text
            .split(|c| c == ' ' && text.width() > width + width / 2)
            .collect();
        for (index, part) in parts.iter().enumerate() {
            let (before, after) = (
                if index == 0 { before } else { "" },
                if index + 1 == parts.len() { after } else { "" },
            );
            let length = before.len() + part.width() + after.len();
            let space = if used + 1 + length <= width { " " } else { "" };
            used = if space.is_empty() {
                length
            } else {
                used + 1 + length
            };
            let pieces = [(space, None), (before, None), (part, shared), (after, None)].into_iter();
            let pieces = pieces
                .filter(|(text, _)| !text.is_empty())
                .map(|(text, shared)| Piece(text.to_owned(), shared));
            match lines.last_mut().filter(|_| !space.is_empty()) {
                Some(line) => line.extend(pieces),
                None => lines.push(pieces.collect()),
            }
        }
    }
    lines
}

/// Each specified feature, and each open one that is shared.
fn rows(node: Node) -> Vec<Row> {
    let (model, category) = (node.model(), node.category());
    let name = |feature: Feature| model.vocabulary.feature_name(feature).to_owned();
    let row = |(feature, value): &(Feature, Value)| {
        Row(
            name(*feature),
            Some(model.value_text(value)),
            shared(node, *feature),
        )
    };
    let mut rows: Vec<Row> = model.shown_features(category).map(row).collect();
    if model.notation == Notation::Nltk {
        rows.sort_by(|a, b| a.0.cmp(&b.0));
    }
    let open = node
        .shared()
        .iter()
        .filter(|(feature, _)| !category.mentions(*feature));
    rows.extend(open.map(|&(feature, number)| Row(name(feature), None, Some(number))));
    rows
}

fn shared(node: Node, feature: Feature) -> Option<usize> {
    node.shared()
        .iter()
        .find(|(own, _)| *own == feature)
        .map(|&(_, number)| number)
}

fn category_vertex(node: Node, labels: Labels) -> Vertex {
    let model = node.model();
    let mut category = node.shown_category();
    if labels.features.is_none() {
        category = model.without_internal(&category);
    }
    let (mut name, said) = model.name_of(&category);
    let (mut drawn, mut gap, mut matrix) = (Vec::new(), None, Vec::new());
    for (feature, value) in model
        .shown_features(&category)
        .filter(|(feature, _)| !said.mentions(*feature))
    {
        let (feature_name, shared) = (
            model.vocabulary.feature_name(*feature),
            shared(node, *feature),
        );
        let is_selected = labels
            .features
            .is_none_or(|names| names.iter().any(|name| name == feature_name));
        if is_selected && labels.style != FeatureStyle::Brackets {
            matrix.push(Attribute::new(model, *feature, value, shared));
        }
        match value {
            Value::Category(missing) if Some(*feature) == model.slash => {
                let (gap_name, text) = (model.name_of(missing).0, model.category_text(missing));
                name = format!(
                    "{name}/{}",
                    if gap_name.is_empty() {
                        "…"
                    } else {
                        &gap_name
                    }
                );
                if is_selected && gap_name != text {
                    gap = Some(Piece(text, shared));
                }
            }
            _ if is_selected => {
                let piece = Piece(model.feature_text(*feature, value), shared);
                drawn.push((feature_name, piece));
            }
            _ => {}
        }
    }
    if model.notation == Notation::Nltk {
        drawn.sort_by_key(|&(name, _)| name);
        Attribute::sort(&mut matrix);
    }
    let facts = [
        (
            "Applied as",
            node.built_by().map(|rule| model.rule_text(rule)),
        ),
        (
            "Entry",
            node.entry()
                .map(|entry| model.category_text(&entry.category)),
        ),
        (
            "Stem",
            node.stem()
                .filter(|&stem| Some(stem) != node.word())
                .map(str::to_owned),
        ),
    ];
    let lines = match labels.style {
        FeatureStyle::Matrices => Vec::new(),
        _ => wrapped(drawn.into_iter().map(|(_, piece)| piece).collect(), gap),
    };
    Vertex {
        name: if name.is_empty() && lines.is_empty() && matrix.is_empty() {
            "[]".to_owned()
        } else {
            name
        },
        lines,
        matrix,
        rule: super::derivation(node),
        features: rows(node),
        facts: facts
            .into_iter()
            .filter_map(|(heading, text)| Some((heading, text?)))
            .collect(),
        ..Vertex::default()
    }
}

/// A node of the `usual` level is written without it.
fn term_vertex(term: &Term, usual: Option<&str>, style: FeatureStyle) -> Vertex {
    let Some(level) = term.level() else {
        return Vertex {
            kind: VertexKind::Word,
            name: term.name().to_owned(),
            ..Vertex::default()
        };
    };
    let text = |(name, value)| {
        if matches!(value, "+" | "-") {
            format!("{value}{name}")
        } else {
            format!("{name}={value}")
        }
    };
    Vertex {
        name: if usual == Some(level) {
            term.name().to_owned()
        } else {
            format!("{level}:{}", term.name())
        },
        lines: wrapped(
            term.features()
                .map(|feature| Piece(text(feature), None))
                .collect(),
            None,
        ),
        features: term
            .features()
            .map(|(name, value)| Row(name.to_owned(), Some(value.to_owned()), None))
            .collect(),
        matrix: match style {
            FeatureStyle::Brackets => Vec::new(),
            _ => term
                .features()
                .map(|(name, value)| Attribute::atomic(name, value))
                .collect(),
        },
        facts: vec![("Level", level.to_owned())],
        ..Vertex::default()
    }
}

impl Figure {
    fn add(&mut self, mother: Option<usize>, vertex: Vertex) -> usize {
        let index = self.0.len();
        self.0.push(vertex);
        mother
            .into_iter()
            .for_each(|mother| self.0[mother].children.push(index));
        index
    }

    pub fn of_tree(tree: &Tree, labels: Labels) -> Figure {
        let (mut figure, mut open) = (Figure(Vec::new()), Vec::new());
        let mut indices = gaps::Indices::default();
        for turn in tree.walk() {
            let Turn::Enter { node, .. } = turn else {
                open.pop();
                continue;
            };
            let mut mother = open.last().copied();
            if !node.is_terminal() {
                mother = Some(figure.add(mother, category_vertex(node, labels)));
            }
            let index = indices.next(node);
            if let Some(own) = mother.filter(|_| !node.is_terminal()) {
                figure.0[own].index = index.label;
            }
            if node.children().len() == 0 {
                let (kind, name) = node
                    .word()
                    .map_or((VertexKind::Empty, "e"), |word| (VertexKind::Word, word));
                figure.add(
                    mother,
                    Vertex {
                        kind,
                        name: if node.is_guess() {
                            format!("{name} (guessed)")
                        } else {
                            name.to_owned()
                        },
                        index: index.gap.filter(|_| kind == VertexKind::Empty),
                        on_baseline: true,
                        ..Vertex::default()
                    },
                );
            }
            open.push(mother.unwrap_or(0));
        }
        figure
    }

    /// Levels are written only where they are not the root's.
    pub fn of_term(root: &Term, style: FeatureStyle) -> Figure {
        Figure::of_levels(root, root.level(), style)
    }

    /// A term in the course of a derivation, with every level written. The node at `path` is marked.
    pub fn of_step(root: &Term, path: Option<&[usize]>) -> Figure {
        let mut figure = Figure::of_levels(root, None, FeatureStyle::Both);
        let below = |at: usize, &child: &usize| figure.0[at].children.get(child).copied();
        if let Some(place) = path.and_then(|path| path.iter().try_fold(0, below)) {
            figure.0[place].differs = true;
        }
        figure
    }

    fn of_levels(root: &Term, usual: Option<&str>, style: FeatureStyle) -> Figure {
        let (mut figure, mut shared) = (Figure(Vec::new()), FxHashMap::default());
        let mut stack = vec![(root, None)];
        while let Some((term, mother)) = stack.pop() {
            if let (Some(&known), Some(mother)) = (shared.get(&term.share()), mother) {
                let mother: &mut Vertex = &mut figure.0[mother];
                mother.children.push(known);
                continue;
            }
            let index = figure.add(mother, term_vertex(term, usual, style));
            if term.share() > 0 {
                shared.insert(term.share(), index);
            }
            stack.extend(
                term.children()
                    .iter()
                    .rev()
                    .map(|child| (child, Some(index))),
            );
        }
        figure
    }
}
