//! Ground terms.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::label::{Constant, Label, Symbol};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};

/// How many times as many nodes a term may have in print as a rewriting may hold.
const PRINTED_PER_HELD: u64 = 8;

/// A word, or a node with a level, a name, features and children. Clones are cheap.
///
/// A *packed* term has [alternatives](Term::alternatives) in it, and stands for a set of terms.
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
    depth: u32,
    /// The nodes and words, with what stands in several places counted in each.
    size: u64,
    levels: Levels,
    is_packed: bool,
    has_sharing: bool,
}

/// The levels of a term's nodes, as far as one symbol can say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Levels {
    None,
    Only(Symbol),
    Several,
}

impl Levels {
    fn and(self, other: Levels) -> Levels {
        match (self, other) {
            (Levels::None, levels) | (levels, Levels::None) => levels,
            _ if self == other => self,
            _ => Levels::Several,
        }
    }
}

impl Term {
    /// A choice is a label with no level over children.
    pub(crate) fn new(label: Arc<Label>, children: Vec<Term>, share: u32) -> Self {
        let is_choice = label.level.is_none() && !children.is_empty();
        let mut node = TermNode {
            levels: label.level.map_or(Levels::None, Levels::Only),
            label,
            children,
            share,
            depth: 0,
            size: 1,
            is_packed: is_choice,
            has_sharing: share > 0,
        };
        for Term(child) in &node.children {
            node.depth = node.depth.max(child.depth + u32::from(!is_choice));
            node.size = node.size.saturating_add(child.size);
            node.levels = node.levels.and(child.levels);
            node.is_packed |= child.is_packed;
            node.has_sharing |= child.has_sharing;
        }
        Term(Arc::new(node))
    }

    /// Any one of these terms, which is written `a | b`. `None` if there are none.
    ///
    /// ```
    /// use gpsg::rewriting::Term;
    ///
    /// let stem = Term::either([Term::word("Hof"), Term::word("Gericht")]).unwrap();
    /// let noun = Term::node("de", "n", [("num", "sg")], [stem]);
    /// assert_eq!(noun.to_string(), r#"de:n[num=sg]("Hof" | "Gericht")"#);
    /// ```
    pub fn either(terms: impl IntoIterator<Item = Term>) -> Option<Self> {
        let mut members = Vec::new();
        for term in terms {
            members.extend_from_slice(term.alternatives());
        }
        if members.len() < 2 {
            return members.pop();
        }
        Some(Term::new(
            Arc::new(Label::word(Constant::new("|"))),
            members,
            0,
        ))
    }

    /// The terms that this one chooses between, or else just itself. They may have further
    /// alternatives below their roots. A choice has no level, and its alternatives as its children.
    pub fn alternatives(&self) -> &[Term] {
        if self.is_choice() {
            self.children()
        } else {
            std::slice::from_ref(self)
        }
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
        if self.is_word() {
            Some(self.name())
        } else {
            None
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
        self.0.depth as usize
    }

    pub(crate) fn is_word(&self) -> bool {
        self.0.label.level.is_none() && self.0.children.is_empty()
    }

    pub(crate) fn is_choice(&self) -> bool {
        self.0.label.level.is_none() && !self.0.children.is_empty()
    }

    pub(crate) fn is_packed(&self) -> bool {
        self.0.is_packed
    }

    pub(crate) fn has_sharing(&self) -> bool {
        self.0.has_sharing
    }

    pub(crate) fn levels(&self) -> Levels {
        self.0.levels
    }

    /// The same for all clones of this term, and for no other while it lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// How many nodes and words it has in print, or some number above `most` if it has more. Copies
    /// of a subterm take no memory, so a term that is held can be far too large to walk.
    pub(crate) fn size_up_to(&self, most: u64) -> u64 {
        if self.has_sharing() {
            let enough = usize::try_from(most)
                .unwrap_or(usize::MAX)
                .saturating_add(1);
            self.descendants().take(enough).count() as u64
        } else {
            self.0.size
        }
    }

    /// A limit error if it is too large to write out.
    pub(crate) fn check_printable(&self, limits: &Limits) -> Result<()> {
        let most = PRINTED_PER_HELD.saturating_mul(limits.rewrite_size as u64);
        if self.size_up_to(most) > most {
            return Err(limits.exceeded(Limit::RewriteSize, "a term is too large to print"));
        }
        Ok(())
    }

    /// Each subterm in memory once, however often it stands in the term, and after its children.
    pub(crate) fn distinct_subterms(&self) -> Vec<&Term> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![(self, false)];
        while let Some((term, has_children)) = stack.pop() {
            if has_children {
                found.push(term);
            } else if seen.insert(term.address()) {
                stack.push((term, true));
                stack.extend(term.children().iter().rev().map(|child| (child, false)));
            }
        }
        found
    }

    /// Makes a value of each distinct subterm from those of its children, and gives the root's.
    pub(crate) fn fold<T: Clone>(&self, mut make: impl FnMut(&Term, Vec<T>) -> T) -> T {
        let mut made: FxHashMap<usize, T> = FxHashMap::default();
        for term in self.distinct_subterms() {
            let children = term
                .children()
                .iter()
                .map(|child| made[&child.address()].clone());
            let value = make(term, children.collect());
            made.insert(term.address(), value);
        }
        made.remove(&self.address())
            .expect("a term is among its subterms")
    }

    /// The term with the first alternative of each choice.
    pub(crate) fn first_alternative(&self) -> Term {
        self.fold(|term, mut children: Vec<Term>| {
            if term.is_choice() {
                children.swap_remove(0)
            } else {
                Term::new(term.label().clone(), children, term.share())
            }
        })
    }

    /// The sum of its `cost` features, and the term without them. It has no alternatives.
    pub(crate) fn split_cost(&self) -> (u64, Term) {
        self.fold(|term, children: Vec<(u64, Term)>| {
            let (own, label) = match term.label().split_cost() {
                Some((cost, label)) => (cost, Arc::new(label)),
                None => (0, term.label().clone()),
            };
            let (costs, children): (Vec<u64>, Vec<Term>) = children.into_iter().unzip();
            (
                costs.into_iter().fold(own, u64::saturating_add),
                Term::new(label, children, term.share()),
            )
        })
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
            // Copies and shared nodes can make a small term unfold into a vast one.
            let may_recur = a.share() > 0 || a.0.size > 1000;
            if pair.0 == pair.1 || (may_recur && !seen.insert(pair)) {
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
