//! The grammar as relations over interned ids. They do not depend on the sentence, and threads
//! share them.

use datafrog::Relation;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::ids::{Mother, RuleId, Symbol};
use crate::engine::forest::Rules;
use crate::model::category::{Category, Outline, OutlineIndex};
use crate::model::grammar::{Model, Rule};

pub(crate) struct Relations {
    pub(super) rules: Rules,
    pub(super) symbols: Vec<Outline>,
    pub(super) symbol_index: OutlineIndex,
    pub(super) mothers: Vec<Outline>,
    /// For each rule, its mother and where its symbols start in `daughters`.
    heads: Vec<(Mother, usize)>,
    daughters: Vec<Symbol>,
    pub(super) is_twin: Vec<bool>,
    /// feeds(Mother, Symbol): the quick check does not rule out that the mother fills such a
    /// daughter.
    pub(super) feeds: Relation<(Mother, Symbol)>,
    /// precedes(A, B): by LP, every A stands before every sister B.
    pub(super) precedes: Relation<(Symbol, Symbol)>,
    /// illegal(Symbol): an FCR rejects every such daughter.
    pub(super) illegal: Relation<Symbol>,
}

/// The symbol of the start category.
pub(super) const START: Symbol = Symbol(0);

impl Relations {
    /// `rules` starts with the basic rules of the model, in their order.
    pub fn new(model: &Model, rules: Rules) -> Self {
        let mut twins: Vec<Option<&[usize]>> = vec![None; rules.len()];
        model
            .twins
            .iter()
            .for_each(|group| group.iter().for_each(|&rule| twins[rule] = Some(group)));
        let mut symbols: IndexSet<Outline, FxBuildHasher> =
            IndexSet::from_iter([Outline::of(&model.start)]);
        let mut mothers: IndexSet<Outline, FxBuildHasher> = IndexSet::default();
        let (mut heads, mut daughters) = (Vec::with_capacity(rules.len()), Vec::new());
        for (number, (rule, twins)) in rules.iter().zip(&twins).enumerate() {
            heads.push((
                Mother(mothers.insert_full(Outline::of(&rule.mother)).0 as u32),
                daughters.len(),
            ));
            // Twins get the same symbols, so they share their edges, and can be compared when they
            // are complete.
            let twins = twins.unwrap_or_default();
            if let Some(&first) = twins.first().filter(|&&first| first < number) {
                daughters.extend_from_within(heads[first].1..heads[first].1 + rule.daughters.len());
                continue;
            }
            for (index, daughter) in rule.daughters.iter().enumerate() {
                let mut outline = Outline::of(&daughter.category);
                twins.iter().for_each(|&twin| {
                    outline.generalise(&Outline::of(&rules[twin].daughters[index].category))
                });
                daughters.push(Symbol(symbols.insert_full(outline).0 as u32));
            }
        }
        let (symbols, mothers): (Vec<Outline>, Vec<Outline>) =
            (symbols.into_iter().collect(), mothers.into_iter().collect());
        let symbol_index = OutlineIndex::new(&symbols);
        let fed = |(mother, outline): (u32, &Outline)| {
            symbol_index
                .compatible(outline, &model.vocabulary)
                .into_iter()
                .map(move |symbol| (Mother(mother), Symbol(symbol)))
        };
        let feeds = (0..).zip(&mothers).flat_map(fed).collect();
        let (precedes, illegal) = (precedes(model, &symbols), illegal(model, &symbols));
        let is_twin = twins.iter().map(Option::is_some).collect();
        Relations {
            rules,
            symbols,
            symbol_index,
            mothers,
            heads,
            daughters,
            is_twin,
            feeds,
            precedes,
            illegal,
        }
    }

    pub fn rules(&self) -> Rules {
        self.rules.clone()
    }

    pub(super) fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub(super) fn mother(&self, rule: RuleId) -> Mother {
        self.heads[rule.index()].0
    }

    pub(super) fn daughters(&self, rule: RuleId) -> &[Symbol] {
        let first = self.heads[rule.index()].1;
        &self.daughters[first..first + self.rule(rule).daughters.len()]
    }

    /// The rules that need no illegal daughter.
    pub(super) fn usable(&self) -> impl Iterator<Item = RuleId> {
        (0..self.rules.len() as u32).map(RuleId).filter(|&rule| {
            let mut daughters = self.rule(rule).daughters.iter().zip(self.daughters(rule));
            self.illegal.is_empty()
                || daughters.all(|(daughter, symbol)| {
                    daughter.starred || self.illegal.binary_search(symbol).is_err()
                })
        })
    }

    pub(super) fn must_precede(&self, first: Symbol, second: Symbol) -> bool {
        self.precedes.binary_search(&(first, second)).is_ok()
    }
}

/// The pairs of a pattern, by index, and a symbol that pass `test`. Patterns with variables are
/// left to `fill`.
fn matching<'a>(
    patterns: impl Iterator<Item = &'a Category>,
    symbols: &[Outline],
    test: impl Fn(&Category, &Category) -> bool,
) -> Relation<(usize, Symbol)> {
    let patterns: Vec<(usize, &Category)> = patterns
        .enumerate()
        .filter(|(_, pattern)| !pattern.has_variables())
        .collect();
    let mut pairs = Vec::new();
    for (symbol, outline) in (0..).zip(symbols).filter(|_| !patterns.is_empty()) {
        let category = outline.to_category();
        pairs.extend(
            patterns
                .iter()
                .filter(|(_, pattern)| test(&category, pattern))
                .map(|&(index, _)| (index, Symbol(symbol))),
        );
    }
    pairs.into()
}

fn precedes(model: &Model, symbols: &[Outline]) -> Relation<(Symbol, Symbol)> {
    let lp: Relation<(usize, usize)> = model
        .precedence
        .pairs
        .iter()
        .map(|pair| (pair.before, pair.after))
        .collect();
    let extends = matching(
        model.precedence.sides.iter(),
        symbols,
        Category::has_values_of,
    );
    // precedes(X, Y) :- extends(X, A), lp(A, B), extends(Y, B).
    let before: Relation<(usize, Symbol)> = Relation::from_join(&extends, &lp, |_, &x, &b| (b, x));
    Relation::from_join(&before, &extends, |_, &x, &y| (x, y))
}

fn illegal(model: &Model, symbols: &[Outline]) -> Relation<Symbol> {
    let extends = matching(
        model.fcrs.iter().map(|fcr| &fcr.condition),
        symbols,
        Category::has_values_of,
    );
    let clashes = matching(
        model.fcrs.iter().map(|fcr| &fcr.consequence),
        symbols,
        |symbol, b| !symbol.is_compatible(b),
    );
    // illegal(X) :- fcr(A, B), extends(X, A), clashes(X, B).
    let keyed = |pairs: &Relation<(usize, Symbol)>| Relation::from_map(pairs, |&pair| (pair, ()));
    Relation::from_join(&keyed(&extends), &keyed(&clashes), |&(_, x), (), ()| x)
}
