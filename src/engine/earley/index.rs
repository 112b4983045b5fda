//! What the parser knows of the basic rules before it sees a sentence: their outlines, and what can
//! stand where.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::engine::metarule::{Proof, Sketch};
use crate::engine::principles::{Recipe, Supply};
use crate::model::category::{Category, Outline, OutlineIndex};
use crate::model::grammar::{Model, Rule};

/// The outline of a daughter, or that of a mother. The two kinds are numbered apart.
pub(super) type DaughterOutline = u32;
pub(super) type MotherOutline = u32;

/// The symbol of the start category.
pub(super) const START: DaughterOutline = 0;

/// Basic rules that start from one edge: all plain ordered rules, or else a single rule.
#[derive(Default)]
pub(super) struct RuleGroup {
    /// By index in the model.
    pub rules: Vec<usize>,
    pub mothers: Vec<MotherOutline>,
    /// The symbols that can come first.
    pub first: Vec<DaughterOutline>,
    /// Whether one of its rules can be empty, or begin with an empty daughter.
    pub may_start_empty: bool,
    /// Present if metarules may apply to the rule.
    pub family: Option<Family>,
}

/// The symbols for the rules that metarules may derive from a basic rule.
pub(super) struct Family {
    daughters: Vec<(DaughterOutline, Category)>,
    mothers: Vec<(MotherOutline, Category)>,
    /// Each derived rule needs all the symbols of one of these lists.
    pub needs: Vec<Vec<DaughterOutline>>,
}

impl Family {
    /// For a derived rule, the mother and the symbols that say most about it.
    pub fn symbols(&self, rule: &Rule) -> (MotherOutline, Vec<DaughterOutline>) {
        let nearest = |known: &[(u32, Category)], category: &Category| {
            let fitting = known
                .iter()
                .rev()
                .filter(|(_, general)| category.has_values_of(general));
            fitting
                .max_by_key(|(_, general)| general.features.len())
                .map(|&(number, _)| number)
                .expect("the last choice has no values, and fits every category")
        };
        let daughters = rule
            .daughters
            .iter()
            .map(|daughter| nearest(&self.daughters, &daughter.category));
        (nearest(&self.mothers, &rule.mother), daughters.collect())
    }
}

/// For each number, a list of numbers.
#[derive(Default)]
pub(super) struct Lists(Vec<Vec<u32>>);

impl Lists {
    fn add(&mut self, key: u32, values: impl IntoIterator<Item = u32>) {
        if self.0.len() <= key as usize {
            self.0.resize_with(key as usize + 1, Vec::new);
        }
        self.0[key as usize].extend(values);
    }

    pub fn get(&self, key: u32) -> &[u32] {
        self.0.get(key as usize).map_or(&[], |values| values)
    }

    fn tidy(&mut self) {
        for values in &mut self.0 {
            tidy(values);
        }
    }

    fn inverse(&self) -> Lists {
        let mut inverse = Lists::default();
        for (key, values) in (0..).zip(&self.0) {
            for &value in values {
                inverse.add(value, [key]);
            }
        }
        inverse
    }
}

fn tidy(numbers: &mut Vec<u32>) {
    numbers.sort_unstable();
    numbers.dedup();
}

#[derive(Default)]
pub(super) struct RuleIndex {
    pub groups: Vec<RuleGroup>,
    /// For each basic rule, its mother and its symbols.
    pub rules: Vec<(MotherOutline, Vec<DaughterOutline>)>,
    pub is_twin: FixedBitSet,
    /// The basic rules and the forms of derived ones. There are none if they are not worth it.
    pub recipes: Vec<Recipe>,
    pub symbols: OutlineIndex,
    /// How many symbols and mothers there are.
    pub sizes: [usize; 2],
    /// The symbols that may be empty.
    pub nullable: FixedBitSet,
    /// The symbols that a mother can fill, and the mothers that can fill a symbol.
    pub fills: Lists,
    pub filled_by: Lists,
    /// The daughters that can be a mother's first with words, and the mothers that a symbol can be
    /// that of.
    pub first: Lists,
    pub first_in: Lists,
    /// The daughters after which a mother may have no more words.
    pub last: Lists,
    /// The sisters that can stand before a symbol with no words in between.
    pub before: Lists,
}

#[derive(Default)]
struct Outlines(IndexSet<Outline, FxBuildHasher>);

impl Outlines {
    fn number(&mut self, outline: Outline) -> u32 {
        self.0.insert_full(outline).0 as u32
    }

    /// The last has no values, so that every category finds one.
    fn choices(&mut self, outlines: impl Iterator<Item = Outline>) -> Vec<(u32, Category)> {
        let distinct: IndexSet<Outline, FxBuildHasher> =
            outlines.chain([Outline::default()]).collect();
        distinct
            .into_iter()
            .map(|outline| (self.number(outline.clone()), outline.to_category()))
            .collect()
    }
}

/// A mother, with symbols that one of its rules needs.
struct Needs {
    mother: MotherOutline,
    symbols: Vec<DaughterOutline>,
}

/// The index while the rules are added to it.
#[derive(Default)]
struct IndexBuilder {
    index: RuleIndex,
    symbols: Outlines,
    mothers: Outlines,
    forms: Vec<Needs>,
    /// Each group's daughters, where they can stand in any order.
    free: Vec<Vec<DaughterOutline>>,
}

/// For each rule, the outlines of its daughters. Twins get the same ones, so that they stay in one
/// edge and can be compared there.
fn daughter_outlines(model: &Model) -> Vec<Vec<Outline>> {
    let mut daughters: Vec<Vec<Outline>> = Vec::new();
    for rule in &model.rules {
        daughters.push(
            rule.daughters
                .iter()
                .map(|d| Outline::of(&d.category))
                .collect(),
        );
    }
    for twins in &model.twins {
        let mut common = daughters[twins[0]].clone();
        for &twin in twins {
            for (common, own) in common.iter_mut().zip(&daughters[twin]) {
                common.generalise(own);
            }
        }
        for &twin in twins {
            daughters[twin].clone_from(&common);
        }
    }
    daughters
}

impl IndexBuilder {
    fn add_group(&mut self, group: RuleGroup, free: Vec<DaughterOutline>) {
        self.index.groups.push(group);
        self.free.push(free);
    }

    /// Adds a rule to which no metarule applies.
    fn add_plain(&mut self, model: &Model, number: usize, rule: &Rule) {
        let (mother, own) = self.index.rules[number].clone();
        if Supply::is_worth_it(model) {
            self.index.recipes.push(Recipe::of_rule(model, rule, &own));
        }
        let mut symbols = Vec::new();
        for (&symbol, daughter) in own.iter().zip(&rule.daughters) {
            if !daughter.starred {
                symbols.push(symbol);
            }
        }
        if (rule.ordered || own.len() < 2) && symbols.len() == own.len() {
            self.index.groups[0].rules.push(number);
            self.index.groups[0].mothers.push(mother);
        } else {
            let group = RuleGroup {
                rules: vec![number],
                mothers: vec![mother],
                ..RuleGroup::default()
            };
            self.add_group(group, if rule.ordered { Vec::new() } else { own });
        }
        self.forms.push(Needs { mother, symbols });
    }

    /// Adds a rule together with all that metarules may make of it.
    fn add_family(&mut self, number: usize, daughters: Vec<Outline>, sketch: Sketch) {
        let mut mothers = Vec::new();
        let mut needs = Vec::new();
        for form in &sketch.forms {
            let symbols: Vec<DaughterOutline> = form
                .needed
                .iter()
                .map(|daughter| self.symbols.number(daughter.outline.clone()))
                .collect();
            let mother = self.mothers.number(form.mother.clone());
            mothers.push(mother);
            needs.push(symbols.clone());
            self.index
                .recipes
                .push(Recipe::new(form.mother.clone(), symbols.clone()));
            self.forms.push(Needs { mother, symbols });
        }
        let free = sketch
            .daughters
            .iter()
            .map(|outline| self.symbols.number(outline.clone()))
            .collect();
        let given = sketch
            .forms
            .iter()
            .flat_map(|form| &form.needed)
            .map(|daughter| daughter.outline.clone());
        let family = Some(Family {
            daughters: self
                .symbols
                .choices(daughters.into_iter().chain(given).chain(sketch.daughters)),
            mothers: self
                .mothers
                .choices(sketch.forms.iter().map(|form| form.mother.clone())),
            needs,
        });
        self.add_group(
            RuleGroup {
                rules: vec![number],
                mothers,
                family,
                ..RuleGroup::default()
            },
            free,
        );
    }
}

impl RuleIndex {
    pub fn new(model: &Model, proof: &Proof) -> RuleIndex {
        let mut builder = IndexBuilder::default();
        builder.symbols.number(Outline::of(&model.start));
        builder.add_group(RuleGroup::default(), Vec::new());
        let rules = model.rules.iter().zip(daughter_outlines(model));
        for (number, (rule, daughters)) in rules.enumerate() {
            let mother = builder.mothers.number(Outline::of(&rule.mother));
            let own = daughters
                .iter()
                .map(|outline| builder.symbols.number(outline.clone()))
                .collect();
            builder.index.rules.push((mother, own));
            if !model.metarules.is_empty()
                && let sketch = proof.sketch(rule)
                && sketch.has_derived_rules()
            {
                builder.add_family(number, daughters, sketch);
            } else {
                builder.add_plain(model, number, rule);
            }
        }
        let IndexBuilder {
            mut index,
            symbols,
            mothers,
            forms,
            free,
        } = builder;
        index.is_twin.extend(model.twins.iter().flatten().copied());
        index.sizes = [symbols.0.len(), mothers.0.len()];
        index.symbols = OutlineIndex::new(&symbols.0.into_iter().collect::<Vec<_>>());
        for (mother, outline) in (0..).zip(&mothers.0) {
            let filled = index.symbols.compatible(outline, &model.vocabulary);
            index.fills.add(mother, filled);
        }
        index.find_nullable(&forms);
        index.find_neighbours(model, free);
        index
    }

    fn find_nullable(&mut self, forms: &[Needs]) {
        self.nullable.grow(self.sizes[0]);
        let mut missing: Vec<usize> = forms.iter().map(|form| form.symbols.len()).collect();
        let mut empty: Vec<usize> = (0..forms.len())
            .filter(|&form| missing[form] == 0)
            .collect();
        if empty.is_empty() {
            return;
        }
        let mut needed_by = Lists::default();
        for (number, form) in (0..).zip(forms) {
            for &symbol in &form.symbols {
                needed_by.add(symbol, [number]);
            }
        }
        while let Some(form) = empty.pop() {
            for &symbol in self.fills.get(forms[form].mother) {
                if self.nullable.put(symbol as usize) {
                    continue;
                }
                for &form in needed_by.get(symbol) {
                    missing[form as usize] -= 1;
                    if missing[form as usize] == 0 {
                        empty.push(form as usize);
                    }
                }
            }
        }
    }

    fn find_neighbours(&mut self, model: &Model, free: Vec<Vec<DaughterOutline>>) {
        for (group, mut free) in self.groups.iter_mut().zip(free) {
            tidy(&mut group.mothers);
            tidy(&mut free);
            for &symbol in &free {
                self.before.add(symbol, free.iter().copied());
            }
            for &mother in &group.mothers {
                self.first.add(mother, free.iter().copied());
                self.last.add(mother, free.iter().copied());
            }
            for &number in &group.rules {
                let rule = &model.rules[number];
                let (mother, symbols) = &self.rules[number];
                group.may_start_empty |= rule.daughters.iter().all(|daughter| daughter.starred);
                if !free.is_empty() {
                    continue;
                }
                // The daughters since the last one that must have words, and whether there is none
                // such.
                let mut recent = 0;
                let mut at_start = true;
                for (place, (&symbol, daughter)) in symbols.iter().zip(&rule.daughters).enumerate()
                {
                    if at_start {
                        self.first.add(*mother, [symbol]);
                        group.first.push(symbol);
                    }
                    self.before.add(
                        symbol,
                        symbols[recent..place + usize::from(daughter.starred)]
                            .iter()
                            .copied(),
                    );
                    if !daughter.starred && !self.nullable[symbol as usize] {
                        recent = place;
                        at_start = false;
                    }
                }
                self.last.add(*mother, symbols[recent..].iter().copied());
            }
            group.first.extend(free);
            tidy(&mut group.first);
            group.may_start_empty |= group
                .first
                .iter()
                .any(|&symbol| self.nullable[symbol as usize])
                || group
                    .family
                    .as_ref()
                    .is_some_and(|family| family.needs.iter().any(Vec::is_empty));
        }
        self.first.tidy();
        self.last.tidy();
        self.before.tidy();
        self.filled_by = self.fills.inverse();
        self.first_in = self.first.inverse();
    }
}
