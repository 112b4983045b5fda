//! Terms and rewrite systems, free of any notation.

pub(crate) mod level;
pub(crate) mod pattern;
mod print;

use std::cmp::Ordering;
use std::sync::Arc;

pub(crate) use egg::Symbol;
use rustc_hash::FxHashSet;

/// A word, the name of a node, or the value of a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    pub text: Symbol,
    /// Above 0 for a fresh constant that has no number yet. `text` is then its prefix.
    pub fresh: u32,
}

impl Value {
    pub fn new(text: &str) -> Self {
        Value {
            text: text.into(),
            fresh: 0,
        }
    }

    fn sort_key(self) -> (&'static str, u32) {
        (self.text.as_str(), self.fresh)
    }
}

/// All of a node but its children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    /// A word has none.
    pub level: Option<Symbol>,
    pub name: Value,
    /// In the order of the symbols' ids, which differs between runs: never show it.
    pub features: Vec<(Symbol, Value)>,
}

impl Label {
    pub fn word(word: Value) -> Self {
        Label {
            level: None,
            name: word,
            features: Vec::new(),
        }
    }

    /// Of two values for one feature, the later stands.
    pub fn node(level: Symbol, name: Value, mut features: Vec<(Symbol, Value)>) -> Self {
        features.reverse();
        features.sort_by_key(|&(feature, _)| feature);
        features.dedup_by_key(|&mut (feature, _)| feature);
        Label {
            level: Some(level),
            name,
            features,
        }
    }

    pub fn get(&self, feature: Symbol) -> Option<Value> {
        self.features
            .iter()
            .find(|(name, _)| *name == feature)
            .map(|&(_, value)| value)
    }

    pub fn features_by_name(&self) -> Vec<(&'static str, Value)> {
        let mut features: Vec<_> = self
            .features
            .iter()
            .map(|&(name, value)| (name.as_str(), value))
            .collect();
        features.sort_unstable_by_key(|&(name, _)| name);
        features
    }

    /// Alphabetical, by level, name and features.
    pub fn compare(&self, other: &Label) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let head = |label: &Label| {
            (
                label.level.map(|level| level.as_str()),
                label.name.sort_key(),
            )
        };
        let features = |label: &Label| {
            label
                .features_by_name()
                .into_iter()
                .map(|(name, v)| (name, v.sort_key()))
        };
        head(self)
            .cmp(&head(other))
            .then_with(|| features(self).cmp(features(other)))
    }
}

/// A word, or a node with a level, a name, features and children. Clones are cheap.
///
/// Building, walking, comparing, printing and dropping a term take no stack, however deep it is.
///
/// ```
/// use gpsg::rewriting::Term;
///
/// let noun = Term::node("de", "n", [("num", "sg"), ("cas", "nom")], [Term::word("Hof")]);
/// assert_eq!(noun.to_string(), r#"de:n[cas=nom, num=sg]("Hof")"#);
/// assert_eq!(noun.feature("num"), Some("sg"));
/// assert_eq!(noun.children()[0].as_word(), Some("Hof"));
/// ```
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    label: Arc<Label>,
    children: Vec<Term>,
    /// Nodes with one number above 0 are one node of a DAG.
    share: u32,
    depth: usize,
}

impl Term {
    pub(crate) fn new(label: Arc<Label>, children: Vec<Term>, share: u32) -> Self {
        let depth = children
            .iter()
            .map(|child| child.depth() + 1)
            .max()
            .unwrap_or(0);
        Term(Arc::new(Node {
            label,
            children,
            share,
            depth,
        }))
    }

    /// A quoted word.
    pub fn word(word: &str) -> Self {
        Term::new(Arc::new(Label::word(Value::new(word))), Vec::new(), 0)
    }

    /// `level:name[features](children)`. Of two values for one feature, the later stands.
    pub fn node<F: AsRef<str>, V: AsRef<str>>(
        level: &str,
        name: &str,
        features: impl IntoIterator<Item = (F, V)>,
        children: impl IntoIterator<Item = Term>,
    ) -> Self {
        let features = features
            .into_iter()
            .map(|(f, value)| (f.as_ref().into(), Value::new(value.as_ref())))
            .collect();
        Term::new(
            Arc::new(Label::node(level.into(), Value::new(name), features)),
            children.into_iter().collect(),
            0,
        )
    }

    /// The text, if this is a word.
    pub fn as_word(&self) -> Option<&str> {
        self.0.label.level.is_none().then(|| self.name())
    }

    /// The level, if this is a node.
    pub fn level(&self) -> Option<&str> {
        self.0.label.level.map(|level| level.as_str())
    }

    /// The name of a node, or the text of a word.
    pub fn name(&self) -> &str {
        self.0.label.name.text.as_str()
    }

    /// The features with their values, sorted by name.
    pub fn features(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .label
            .features_by_name()
            .into_iter()
            .map(|(name, value)| (name as &str, value.text.as_str() as &str))
    }

    /// The value of one feature.
    pub fn feature(&self, name: &str) -> Option<&str> {
        self.0
            .label
            .get(name.into())
            .map(|value| value.text.as_str())
    }

    /// The children, in order. A shared node stands under each of its parents.
    pub fn children(&self) -> &[Term] {
        &self.0.children
    }

    pub(crate) fn label(&self) -> &Arc<Label> {
        &self.0.label
    }

    pub(crate) fn share(&self) -> u32 {
        self.0.share
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.depth
    }

    /// Every node and word, mothers first and from left to right. A shared node comes once.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Term> {
        let mut stack = vec![self];
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let term = std::iter::from_fn(|| stack.pop())
                .find(|term| term.share() == 0 || seen.insert(term.share()))?;
            stack.extend(term.children().iter().rev());
            Some(term)
        })
    }

    /// The order of this term's root and another root.
    pub(crate) fn compare_root(&self, label: &Label, arity: usize, share: u32) -> Ordering {
        self.0
            .label
            .compare(label)
            .then((self.children().len(), self.share()).cmp(&(arity, share)))
    }
}

/// By the first node, in reading order, at which two terms differ.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        let mut stack = vec![(self, other)];
        let mut seen = FxHashSet::default();
        while let Some((a, b)) = stack.pop() {
            let pair = (Arc::as_ptr(&a.0), Arc::as_ptr(&b.0));
            if pair.0 == pair.1 || (a.share() > 0 && !seen.insert(pair)) {
                continue;
            }
            match a.compare_root(b.label(), b.children().len(), b.share()) {
                Ordering::Equal => stack.extend(a.children().iter().zip(b.children()).rev()),
                order => return order,
            }
        }
        Ordering::Equal
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Term {}

impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.children);
        while let Some(Term(child)) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(child) {
                orphans.append(&mut node.children);
            }
        }
    }
}
