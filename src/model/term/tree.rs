//! Ground terms.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::label::{Constant, Label};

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
pub struct Term(Arc<TermNode>);

struct TermNode {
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
        Term(Arc::new(TermNode {
            label,
            children,
            share,
            depth,
        }))
    }

    /// A quoted word.
    pub fn word(word: &str) -> Self {
        Term::new(Arc::new(Label::word(Constant::new(word))), Vec::new(), 0)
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
            .map(|(f, value)| (f.as_ref().into(), Constant::new(value.as_ref())))
            .collect();
        Term::new(
            Arc::new(Label::node(level.into(), Constant::new(name), features)),
            children.into_iter().collect(),
            0,
        )
    }

    /// The text, if this is a word.
    pub fn as_word(&self) -> Option<&str> {
        match self.0.label.level {
            None => Some(self.name()),
            Some(_) => None,
        }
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

/// The derived drop would recurse, and overflow the stack on a deep term.
impl Drop for TermNode {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.children);
        while let Some(Term(child)) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(child) {
                orphans.append(&mut node.children);
            }
        }
    }
}
