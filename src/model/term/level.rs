//! What a system says about its levels: their signatures and grammars.

use indexmap::IndexMap;

use super::pattern::{NodePattern, Rule};
use super::{Label, Symbol, Term, Value};
use crate::base::diagnostic::{Diagnostic, Place};

/// A rewrite system as written, with its includes resolved and its two-way rules directed.
pub(crate) struct Definition {
    pub from: Symbol,
    pub to: Symbol,
    pub rules: Vec<Rule>,
    pub signatures: IndexMap<Symbol, Signature>,
    pub grammars: IndexMap<Symbol, LevelGrammar>,
}

/// A level's categories, features and values.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    /// With no values listed, a feature takes any.
    pub features: IndexMap<Symbol, Vec<Value>>,
    /// With none listed, the level has any.
    pub categories: IndexMap<Symbol, Category>,
}

#[derive(Clone, Debug)]
pub(crate) struct Category {
    pub features: Vec<Symbol>,
    /// Whether its children are all words.
    pub lexical: bool,
}

impl Signature {
    pub fn is_lexical(&self, name: Option<Value>) -> bool {
        name.and_then(|name| self.categories.get(&name.text))
            .is_some_and(|category| category.lexical)
    }

    /// What is wrong with a node, of which variables may hide the name and some values.
    fn objection(
        &self,
        level: Symbol,
        name: Option<Value>,
        mut features: Vec<(Symbol, Option<Value>)>,
        has_node_child: bool,
    ) -> Option<Diagnostic> {
        let category = name.and_then(|name| self.categories.get(&name.text));
        if let Some(name) = name {
            if category.is_none() && !self.categories.is_empty() {
                let known = self.categories.keys().map(|name| name.as_str());
                let error =
                    Diagnostic::error(format!("the level {level} has no category `{name}`"));
                return Some(error.suggest(name.text.as_str(), known));
            } else if has_node_child && self.is_lexical(Some(name)) {
                return Some(Diagnostic::error(format!(
                    "{level}:{name} takes only words as children"
                )));
            }
        }
        let known: Vec<Symbol> = match category {
            Some(category) => category.features.clone(),
            None => self
                .categories
                .values()
                .flat_map(|c| &c.features)
                .chain(self.features.keys())
                .copied()
                .collect(),
        };
        features.sort_by_key(|(feature, _)| feature.as_str());
        features.into_iter().find_map(|(feature, value)| {
            if !known.contains(&feature) {
                let owner = category
                    .and(name)
                    .map_or(format!("the level {level}"), |name| {
                        format!("{level}:{name}")
                    });
                let error = Diagnostic::error(format!("{owner} has no feature `{feature}`"));
                return Some(
                    error.suggest(feature.as_str(), known.iter().map(|name| name.as_str())),
                );
            }
            let (values, value) = self.features.get(&feature).zip(value)?;
            (!values.is_empty() && !values.contains(&value)).then(|| {
                let values: Vec<String> = values.iter().map(Value::to_string).collect();
                Diagnostic::error(format!(
                    "`{value}` is not a value of the feature {level}:{feature}"
                ))
                .help(format!("its values are {}", values.join(", ")))
            })
        })
    }
}

impl Definition {
    /// The signature's objection to one node of a rule.
    pub fn check_pattern(&self, node: &NodePattern) -> Option<Diagnostic> {
        let signature = self.signatures.get(&node.level)?;
        let present = node
            .features
            .iter()
            .map(|&(feature, slot)| (feature, slot.value()));
        let features = present
            .chain(node.absent.iter().map(|&feature| (feature, None)))
            .collect();
        let has_node_child = node.children.iter().any(|child| child.node().is_some());
        Some(
            signature
                .objection(node.level, node.name.value(), features, has_node_child)?
                .at(node.place.clone()),
        )
    }

    /// The signature's objection to a symbol of a level's grammar.
    pub fn check_label(&self, label: &Label, has_node_child: bool) -> Option<Diagnostic> {
        let level = label.level?;
        let signature = self.signatures.get(&level)?;
        let features = label
            .features
            .iter()
            .map(|&(feature, value)| (feature, Some(value)))
            .collect();
        signature.objection(level, Some(label.name), features, has_node_child)
    }

    /// The signatures' first objection to a term.
    pub fn check_term(&self, term: &Term) -> Option<Diagnostic> {
        term.descendants().find_map(|node| {
            let has_node_child = node
                .children()
                .iter()
                .any(|child| child.label().level.is_some());
            Some(
                self.check_label(node.label(), has_node_child)?
                    .help(format!("the term has {}", node.label())),
            )
        })
    }
}

/// A context-free grammar of a level's well-formed trees.
#[derive(Clone, Debug, Default)]
pub(crate) struct LevelGrammar {
    /// With none, any node may be the root.
    pub start: Vec<(Label, Place)>,
    pub productions: Vec<Production>,
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub mother: Label,
    pub daughters: Vec<Daughter>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Daughter {
    /// `None` is any word.
    pub choices: Vec<Option<Label>>,
    pub optional: bool,
    pub repeats: bool,
}

/// Whether `label` has the level, the name and at least the features of `symbol`.
pub(crate) fn extends(label: &Label, symbol: &Label) -> bool {
    (label.level, label.name) == (symbol.level, symbol.name)
        && symbol
            .features
            .iter()
            .all(|&(feature, value)| label.get(feature) == Some(value))
}

/// How far each production has come through a node's children: its index, and its next daughter's.
pub(crate) type Dots = Vec<(usize, usize)>;

impl LevelGrammar {
    pub fn may_start(&self, label: &Label) -> bool {
        self.start.is_empty() || self.start.iter().any(|(symbol, _)| extends(label, symbol))
    }

    pub fn begin(&self, mother: &Label) -> Dots {
        let fitting = (0..self.productions.len())
            .filter(|&index| extends(mother, &self.productions[index].mother));
        self.skip_optional(fitting.map(|index| (index, 0)))
    }

    pub fn advance(&self, dots: &Dots, child: &Label) -> Dots {
        let fits = |choice: &Option<Label>| {
            choice
                .as_ref()
                .map_or(child.level.is_none(), |it| extends(child, it))
        };
        let mut next = Vec::new();
        for &(index, dot) in dots {
            if let Some(daughter) = self.productions[index].daughters.get(dot)
                && daughter.choices.iter().any(fits)
            {
                next.push((index, dot + 1));
                next.extend(daughter.repeats.then_some((index, dot)));
            }
        }
        self.skip_optional(next.into_iter())
    }

    pub fn is_complete(&self, dots: &Dots) -> bool {
        dots.iter()
            .any(|&(index, dot)| dot == self.productions[index].daughters.len())
    }

    fn skip_optional(&self, dots: impl Iterator<Item = (usize, usize)>) -> Dots {
        let skipped = |(index, dot): (usize, usize)| {
            let optional = self.productions[index].daughters[dot..]
                .iter()
                .take_while(|it| it.optional)
                .count();
            (dot..=dot + optional).map(move |dot| (index, dot))
        };
        let mut dots: Dots = dots.flat_map(skipped).collect();
        dots.sort_unstable();
        dots.dedup();
        dots
    }

    /// Why `term` is no tree of this grammar.
    pub fn objection(&self, term: &Term) -> Option<Diagnostic> {
        if !self.may_start(term.label()) {
            let error = Diagnostic::error(format!(
                "the target grammar does not start with {}",
                term.label()
            ));
            return Some(error.label(self.start[0].1.clone(), "it starts here"));
        }
        term.descendants()
            .filter(|node| node.level().is_some())
            .find_map(|node| {
                let dots = node
                    .children()
                    .iter()
                    .fold(self.begin(node.label()), |dots, it| {
                        self.advance(&dots, it.label())
                    });
                if self.is_complete(&dots) {
                    return None;
                }
                let children: Vec<String> = node
                    .children()
                    .iter()
                    .map(|child| child.label().to_string())
                    .collect();
                let children = if children.is_empty() {
                    "no children".into()
                } else {
                    children.join(", ")
                };
                let message = format!(
                    "the target grammar has no production for {} over {children}",
                    node.label()
                );
                let near = self
                    .productions
                    .iter()
                    .filter(|production| extends(node.label(), &production.mother));
                Some(near.take(3).fold(Diagnostic::error(message), |error, it| {
                    error.label(it.place.clone(), "does not fit")
                }))
            })
    }
}
