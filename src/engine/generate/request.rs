//! A term, read in the names of a grammar.

use rustc_hash::FxHashMap;

use super::Words;
use super::mentions::sketch;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Atom, Category, Domain, Feature, Value};
use crate::model::grammar::{EntryId, Model, Notation, Rule};
use crate::model::term::Term;

/// The name of a category that has none.
const NAMELESS: &str = "_";

/// More copies of one word than any sentence that can be realised has.
const MOST_REPEATS: usize = 1 << 20;

/// The tree that a term asks for. In a packed term, a node may have several mothers.
pub(crate) struct Request<'t> {
    /// Each after its children, so the root is last.
    pub(super) nodes: Vec<RequestNode<'t>>,
    pub(super) cost: u64,
    pub(super) is_packed: bool,
}

pub(super) struct RequestNode<'t> {
    pub term: &'t Term,
    pub category: Category,
    pub children: Vec<usize>,
    /// The entries that it can be.
    pub entries: Vec<EntryId>,
    /// Whether it has a name that the grammar lacks, and so is an alternative that gives nothing.
    pub is_unknown: bool,
    rule: Option<&'t str>,
    /// Metarules by name, and whether each is wanted.
    metarules: Vec<(&'t str, bool)>,
}

impl<'t> RequestNode<'t> {
    fn new(term: &'t Term, children: Vec<usize>) -> Self {
        RequestNode {
            term,
            category: Category::default(),
            children,
            entries: Vec::new(),
            is_unknown: false,
            rule: None,
            metarules: Vec::new(),
        }
    }
    /// The stem, if that is its one child.
    pub fn stem(&self) -> Option<&'t str> {
        if let [child] = self.term.children() {
            child.as_word()
        } else {
            None
        }
    }

    pub fn allows(&self, model: &Model, rule: &Rule) -> bool {
        let is_applied = |name| {
            rule.metarules
                .iter()
                .any(|&it| model.metarules[it].origin.name.as_deref() == Some(name))
        };
        self.rule
            .is_none_or(|name| rule.origin.name.as_deref() == Some(name))
            && self
                .metarules
                .iter()
                .all(|&(name, wanted)| is_applied(name) == wanted)
    }

    pub fn may_be_word(&self) -> bool {
        self.rule.is_none() && self.metarules.iter().all(|&(_, wanted)| !wanted)
    }
}

impl<'t> Request<'t> {
    /// The inner error is a name that the grammar does not have.
    pub fn read(
        term: &'t Term,
        words: &Words,
        limits: &Limits,
    ) -> Result<Result<Self, Diagnostic>> {
        let mut request = Request {
            nodes: Vec::new(),
            cost: 0,
            is_packed: term.is_packed(),
        };
        let mut known = FxHashMap::default();
        let mut tasks = vec![(term, false)];
        let mut finished = Vec::new();
        while let Some((term, has_children)) = tasks.pop() {
            if let Some(&index) = known.get(&term.address()) {
                finished.push(index);
                continue;
            } else if !has_children {
                tasks.push((term, true));
                tasks.extend(term.children().iter().rev().map(|child| (child, false)));
                continue;
            }
            let children = finished.split_off(finished.len() - term.children().len());
            finished.push(request.nodes.len());
            if request.is_packed {
                known.insert(term.address(), request.nodes.len());
            }
            let mut forms = Vec::new();
            if let [stems] = term.children() {
                for stem in stems.alternatives().iter().filter_map(Term::as_word) {
                    forms.extend(words.forms(stem)?);
                }
            }
            if let Err(objection) = request.add(term, children, forms, words) {
                if !request.is_packed {
                    return Ok(Err(objection.note(format!("the node is {}", sketch(term)))));
                }
                request.nodes.push(RequestNode {
                    is_unknown: true,
                    ..RequestNode::new(term, Vec::new())
                });
            } else if request.nodes.len() / 4 > limits.sentence_length {
                return Err(limits.exceeded(Limit::SentenceLength, "the term is too large"));
            }
        }
        Ok(Ok(request))
    }

    /// How often each node that can be a word stands in one of the term's trees, at most.
    fn occurrences(&self) -> Vec<usize> {
        if !self.is_packed {
            return vec![1; self.nodes.len()];
        }
        let mut below: Vec<FxHashMap<usize, usize>> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let mut own = FxHashMap::default();
            if !node.entries.is_empty() {
                own.insert(index, 1);
            }
            for (&leaf, &times) in node.children.iter().flat_map(|&child| &below[child]) {
                let sum = own.entry(leaf).or_default();
                *sum = if node.term.is_choice() {
                    times.max(*sum)
                } else {
                    times.saturating_add(*sum).min(MOST_REPEATS)
                };
            }
            below.push(own);
        }
        let all = below.pop().expect("a term has a root");
        (0..self.nodes.len())
            .map(|index| all.get(&index).copied().unwrap_or(0))
            .collect()
    }

    /// For each word that a realisation can have, the entries that it can be.
    pub fn leaves(&self, words: &Words) -> Vec<Vec<EntryId>> {
        let model = words.model;
        let mut leaves = Vec::new();
        for (node, times) in self.nodes.iter().zip(self.occurrences()) {
            if !node.entries.is_empty() {
                leaves.extend(std::iter::repeat_n(node.entries.clone(), times));
            }
        }
        let supplied = |category: &Category| words.terminal(model.terminal(category)?);
        let basic = model.rules.iter().map(|rule| {
            rule.daughters
                .iter()
                .filter_map(|it| supplied(&it.category))
                .collect()
        });
        let mappings = model
            .metarules
            .iter()
            .flat_map(|metarule| &metarule.mappings);
        let added = mappings.map(|it| {
            it.output_daughters
                .iter()
                .filter_map(|it| supplied(&it.daughter.category))
                .collect()
        });
        let (basic, added): (Vec<Vec<EntryId>>, Vec<Vec<EntryId>>) =
            (basic.collect(), added.collect());
        let most = |lists: &[Vec<EntryId>]| lists.iter().map(Vec::len).max().unwrap_or(0);
        let widest = self
            .nodes
            .iter()
            .map(|node| node.children.len())
            .max()
            .unwrap_or(0);
        let mut terminals: Vec<EntryId> = basic.iter().chain(&added).flatten().copied().collect();
        terminals.sort_unstable();
        terminals.dedup();
        leaves.extend(std::iter::repeat_n(
            terminals,
            most(&basic) + widest * most(&added),
        ));
        leaves
    }

    fn add(
        &mut self,
        term: &'t Term,
        children: Vec<usize>,
        forms: Vec<EntryId>,
        words: &Words,
    ) -> Result<(), Diagnostic> {
        let model = words.model;
        let mut node = RequestNode::new(term, children);
        if term.is_choice() {
            self.nodes.push(node);
            return Ok(());
        }
        if let Some(word) = term.as_word() {
            node.entries.extend(words.terminal(word));
            node.category = node
                .entries
                .first()
                .map(|&it| model.lexicon[it].category.clone())
                .unwrap_or_default();
            self.nodes.push(node);
            return Ok(());
        }
        node.category = named(model, term.name())?;
        for (name, value) in term.features() {
            let is_metarule = || {
                model
                    .metarules
                    .iter()
                    .any(|it| it.origin.name.as_deref() == Some(name))
            };
            match (name, path(model, name)) {
                ("cost", _) => {
                    let cost = value.parse().map_err(|_| {
                        Diagnostic::error(format!("the cost `{value}` is not a whole number"))
                    })?;
                    self.cost = self.cost.saturating_add(cost);
                }
                (_, Some(path)) => set(words, &mut node.category, &path, (name, value))?,
                ("rule", None) => {
                    let names = || {
                        model
                            .rules
                            .iter()
                            .filter_map(|rule| rule.origin.name.as_deref())
                    };
                    if !names().any(|name| name == value) {
                        return Err(lacks("rule", value, names()));
                    }
                    node.rule = Some(value);
                }
                _ if is_metarule() && matches!(value, "+" | "-") => {
                    node.metarules.push((name, value == "+"))
                }
                _ if is_metarule() => {
                    return Err(Diagnostic::error(format!(
                        "the metarule `{name}` takes + or -, not `{value}`"
                    )));
                }
                _ => {
                    let features = model
                        .vocabulary
                        .features()
                        .map(|feature| model.vocabulary.feature_name(feature));
                    let metarules = model
                        .metarules
                        .iter()
                        .filter_map(|it| it.origin.name.as_deref());
                    return Err(lacks(
                        "feature",
                        name,
                        features.chain(metarules).chain(["rule", "cost"]),
                    ));
                }
            }
        }
        match term.children() {
            _ if !node.may_be_word() => {}
            [] => node.entries = words.like(&node.category),
            _ => node.entries = forms,
        }
        node.entries.sort_unstable();
        self.nodes.push(node);
        Ok(())
    }
}

fn lacks<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::error(format!("the grammar has no {what} `{name}`")).suggest(name, known)
}

/// One of a feature's values, by name.
fn value_of(model: &Model, feature: Feature, name: &str) -> Option<Atom> {
    let vocabulary = &model.vocabulary;
    let is_declared =
        |atom: &Atom| vocabulary.values(feature).contains(atom) || *atom == Atom::UNDEFINED;
    let takes_any = feature == Feature::AGR || *vocabulary.domain(feature) == Domain::Anything;
    vocabulary
        .atom(name)
        .filter(|atom| takes_any || is_declared(atom))
}

fn value_names(model: &Model, feature: Feature) -> impl Iterator<Item = &str> {
    model
        .vocabulary
        .values(feature)
        .iter()
        .map(|&atom| model.vocabulary.atom_name(atom))
}

fn named(model: &Model, name: &str) -> Result<Category, Diagnostic> {
    if let Some(atom) = value_of(model, Feature::CAT, name) {
        return Ok(Category::named(atom));
    }
    if let Some((_, category)) = model.aliases.iter().find(|(alias, _)| alias == name) {
        return Ok(category.clone());
    }
    if name == NAMELESS {
        return Ok(Category::default());
    }
    let aliases = model.aliases.iter().map(|(alias, _)| &**alias);
    Err(lacks(
        "category",
        name,
        value_names(model, Feature::CAT).chain(aliases),
    ))
}

/// The features that a flattened name such as `SLASH_CAS` leads through.
fn path(model: &Model, name: &str) -> Option<Vec<Feature>> {
    let feature = |name: &str| match model.slash {
        Some(slash) if name == "SLASH" => Some(slash),
        _ => model.vocabulary.feature(name),
    };
    if let Some(feature) = feature(name) {
        return Some(vec![feature]);
    }
    for (at, _) in name.match_indices('_') {
        if let Some(outer) = feature(&name[..at])
            && !matches!(model.vocabulary.domain(outer), Domain::Atoms(_))
            && let Some(inner) = path(model, &name[at + 1..])
        {
            return Some([vec![outer], inner].concat());
        }
    }
    None
}

fn set(
    words: &Words,
    category: &mut Category,
    path: &[Feature],
    (name, text): (&str, &str),
) -> Result<(), Diagnostic> {
    let model = words.model;
    let feature = path[path.len() - 1];
    let atom = value_of(model, feature, text);
    let is_category = match model.notation {
        Notation::Nltk => {
            text == NAMELESS || atom.is_some_and(|atom| words.has_category_value(feature, atom))
        }
        Notation::Gpsg => *model.vocabulary.domain(feature) == Domain::Categories && atom.is_none(),
    };
    let value = match atom {
        _ if is_category => Value::Category(Box::new(named(model, text)?)),
        Some(atom) => Value::Atom(atom),
        None => {
            let values: Vec<&str> = value_names(model, feature).collect();
            let mut error = lacks(&format!("{name} value"), text, values.iter().copied());
            if !values.is_empty() {
                error = error.note(format!("its values are {}", values.join(", ")));
            }
            return Err(error);
        }
    };
    let wrap = |value, &feature| {
        Value::Category(Box::new(Category {
            features: vec![(feature, value)],
            tag: None,
        }))
    };
    if merge(category, path[0], path[1..].iter().rev().fold(value, wrap)) {
        Ok(())
    } else {
        Err(Diagnostic::error(format!(
            "`{name}={text}` clashes with the node's name, or with another of its features"
        )))
    }
}

fn merge(category: &mut Category, feature: Feature, value: Value) -> bool {
    match (category.set(feature, value.clone()), value) {
        (Some(Value::Category(mut old)), Value::Category(new)) => {
            let fits = new
                .features
                .into_iter()
                .all(|(feature, value)| merge(&mut old, feature, value));
            category.set(feature, Value::Category(old));
            fits
        }
        (None | Some(Value::Variable(_)), _) => true,
        (Some(old), new) => old == new,
    }
}
