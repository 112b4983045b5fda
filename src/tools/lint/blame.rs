//! Tells the causes of useless statements from their effects, and finds what came nearest to
//! fitting.

use petgraph::Graph;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;

use super::usage::{START, Usage};
use crate::base::diagnostic::{Diagnostic, Place, nearest};
use crate::model::category::{Atom, Category, Feature, Value};
use crate::model::grammar::{Model, Notation};

/// Useless statements, numbered from 0, with what each offers and wants.
pub(super) struct Causes<'u> {
    usage: &'u Usage<'u>,
    statements: usize,
    /// An edge leads up the tree: from a statement to its offer, on to a want, and on to a
    /// statement with that want.
    graph: Graph<(), ()>,
    is_offered: Vec<bool>,
    is_wanted: Vec<bool>,
}

pub(super) struct Blamed {
    /// Statements that are each other's only cause.
    pub roots: Vec<usize>,
    /// The statements that fail because of them.
    pub effects: Vec<usize>,
}

impl<'u> Causes<'u> {
    pub fn new(statements: usize, usage: &'u Usage) -> Self {
        let mut graph = Graph::new();
        for _ in 0..statements + usage.offers.len() + usage.wants.len() {
            graph.add_node(());
        }
        Causes {
            usage,
            statements,
            graph,
            is_offered: vec![false; usage.offers.len()],
            is_wanted: vec![false; usage.wants.len()],
        }
    }

    fn offer_node(&self, offer: usize) -> NodeIndex {
        NodeIndex::new(self.statements + offer)
    }

    fn want_node(&self, want: usize) -> NodeIndex {
        self.offer_node(self.is_offered.len() + want)
    }

    pub fn offers(&mut self, statement: usize, offer: usize) {
        self.is_offered[offer] = true;
        self.graph
            .add_edge(NodeIndex::new(statement), self.offer_node(offer), ());
    }

    pub fn wants(&mut self, statement: usize, want: usize) {
        self.is_wanted[want] = true;
        self.graph
            .add_edge(self.want_node(want), NodeIndex::new(statement), ());
    }

    fn link(&mut self) {
        for (want, offers) in self.usage.fillers.iter().enumerate() {
            if !self.is_wanted[want] {
                continue;
            }
            for &offer in offers.iter().filter(|&&offer| self.is_offered[offer]) {
                self.graph
                    .add_edge(self.offer_node(offer), self.want_node(want), ());
            }
        }
    }

    /// Where a statement fails because of those that could fill its daughters.
    pub fn blame_daughters(mut self) -> Vec<Blamed> {
        self.link();
        self.blame()
    }

    /// Where a statement fails because of those whose daughters it could fill.
    pub fn blame_mothers(mut self) -> Vec<Blamed> {
        self.link();
        self.graph.reverse();
        self.blame()
    }

    fn blame(self) -> Vec<Blamed> {
        let mut is_explained = vec![false; self.graph.node_count()];
        let mut blamed = Vec::new();
        // In this order each cause comes before its effects.
        for mut agenda in kosaraju_scc(&self.graph).into_iter().rev() {
            let mut roots: Vec<usize> = agenda
                .iter()
                .map(|node| node.index())
                .filter(|&n| n < self.statements)
                .collect();
            if roots.first().is_none_or(|&root| is_explained[root]) {
                continue;
            }
            for node in &agenda {
                is_explained[node.index()] = true;
            }
            let mut effects = Vec::new();
            while let Some(node) = agenda.pop() {
                for next in self.graph.neighbors(node) {
                    if std::mem::replace(&mut is_explained[next.index()], true) {
                        continue;
                    }
                    if next.index() < self.statements {
                        effects.push(next.index());
                    }
                    agenda.push(next);
                }
            }
            roots.sort_unstable();
            effects.sort_unstable();
            blamed.push(Blamed { roots, effects });
        }
        blamed
    }
}

const LONGEST_CATEGORY: usize = 60;

/// A category without its variables, whose written names are not kept, and without its features if
/// they are many.
pub(super) fn brief(model: &Model, category: &Category) -> String {
    let mut category = category.clone();
    category.rename(&mut |_, _| None);
    let text = model.category_text(&category);
    if text.chars().count() <= LONGEST_CATEGORY {
        text
    } else {
        model.name_of(&category).0 + "[…]"
    }
}

/// A value with its feature, also where the grammar could leave that out.
pub(super) fn specification(model: &Model, feature: Feature, value: &Value) -> String {
    match value {
        _ if model.notation == Notation::Nltk && Some(feature) == model.slash => match value {
            Value::Atom(_) => "no gap".to_owned(),
            _ => format!("the gap `{}`", model.value_text(value)),
        },
        Value::Atom(Atom::UNDEFINED | Atom::PLUS | Atom::MINUS) => {
            format!("`{}`", model.feature_text(feature, value))
        }
        _ => format!(
            "`{}={}`",
            model.vocabulary.feature_name(feature),
            model.value_text(value)
        ),
    }
}

/// Points to the candidate of the same name that has the fewest clashes, or else suggests a name.
fn near<'u>(
    model: &Model,
    category: &Category,
    candidates: impl Iterator<Item = (&'u Category, &'u Place, &'static str)> + Clone,
    warning: Diagnostic,
) -> Diagnostic {
    let name = category.atom(Feature::CAT);
    let namesakes = candidates
        .clone()
        .filter(|(other, ..)| name.is_none() || other.atom(Feature::CAT) == name);
    let Some((other, place, verb)) =
        namesakes.min_by_key(|(other, ..)| category.clashes(other).count())
    else {
        let names = candidates.flat_map(|(other, ..)| other.atom(Feature::CAT));
        let names = names.filter(|&atom| model.vocabulary.terminal(atom).is_none());
        let name = name.map_or("", |atom| model.vocabulary.atom_name(atom));
        // In `.gpsg` a name is declared, and short names such as NP and VP are alike by design.
        let is_likely = |near: &&&str| {
            model.notation == Notation::Nltk && (name.len() > 2 || near.eq_ignore_ascii_case(name))
        };
        return match nearest(name, names.map(|atom| model.vocabulary.atom_name(atom)))
            .iter()
            .find(is_likely)
        {
            Some(near) => warning.help(format!("did you mean `{near}`?")),
            None => warning,
        };
    };
    match category.clashes(other).next() {
        Some((feature, values)) => {
            let [own, other] = values.map(|value| specification(model, feature, value));
            warning.label(
                place.clone(),
                format!("the nearest {verb} {other}, not {own}"),
            )
        }
        None => warning,
    }
}

/// Says why the nearest word or mother does not fill a want, and what to do.
pub(super) fn near_offer(usage: &Usage, want: usize, warning: Diagnostic) -> Diagnostic {
    let words = usage
        .words
        .iter()
        .map(|word| (word.offer, &word.entry.place, "word has"));
    let rules = usage.rules.iter().filter(|used| used.counts());
    let offers = words.chain(rules.map(|used| (used.offer, &used.rule.origin.place, "mother has")));
    let model = usage.model;
    let wanted = &usage.wants[want];
    let warning = near(
        model,
        wanted,
        offers.map(|(offer, place, verb)| (&usage.offers[offer], place, verb)),
        warning,
    );
    let name = wanted
        .atom(Feature::CAT)
        .map_or("", |atom| model.vocabulary.atom_name(atom));
    let has_gap = model
        .slash
        .is_some_and(|slash| matches!(wanted.get(slash), Some(Value::Category(_))));
    let may_be_a_word = model.notation == Notation::Nltk
        && name.starts_with(char::is_lowercase)
        && wanted.features.len() == 1;
    if has_gap {
        warning.help("add a rule that has this gap on its mother, or correct the category")
    } else if may_be_a_word {
        warning.help(format!(
            "add a rule for it; if it is a word, put it in quotes: '{name}'"
        ))
    } else {
        warning.help("add a word or a rule for it, or correct the category")
    }
}

/// Says why the nearest daughter does not take an offer, and what to do.
pub(super) fn near_want(usage: &Usage, offer: usize, warning: Diagnostic) -> Diagnostic {
    let rules = usage.rules.iter().filter(|used| used.counts());
    let daughters = rules.flat_map(|used| {
        used.wants
            .iter()
            .map(|&want| (want, &used.rule.origin.place, "daughter wants"))
    });
    let wants = daughters.chain(
        usage
            .model
            .start_place
            .iter()
            .map(|place| (START, place, "use wants")),
    );
    let wants = wants.map(|(want, place, verb)| (&usage.wants[want], place, verb));
    near(usage.model, &usage.offers[offer], wants, warning)
        .help("use the category in a rule, correct it, or remove this")
}
