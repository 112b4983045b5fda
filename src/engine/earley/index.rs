//! What the parser knows of the basic rules before it sees a sentence: their outlines, and what can
//! stand where.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::engine::metarule::{Proof, Sketch};
use crate::model::category::{Category, Outline, OutlineIndex};
use crate::model::grammar::{Model, Rule};

/// The outline of a daughter, or that of a mother. The two kinds are numbered apart.
pub(super) type Symbol = u32;
pub(super) type Mother = u32;

/// The symbol of the start category.
pub(super) const START: Symbol = 0;

/// Basic rules that start from one edge: all plain ordered rules, or else a single rule.
#[derive(Default)]
pub(super) struct Group {
    /// By index in the model.
    pub rules: Vec<usize>,
    pub mothers: Vec<Mother>,
    /// The symbols that can come first.
    pub first: Vec<Symbol>,
    /// Whether one of its rules can be empty, or begin with an empty daughter.
    pub may_start_empty: bool,
    /// Present if metarules may apply to the rule.
    pub family: Option<Family>,
}

/// The symbols for the rules that metarules may derive from a basic rule.
pub(super) struct Family {
    daughters: Vec<(Symbol, Category)>,
    mothers: Vec<(Mother, Category)>,
    /// Each derived rule needs all the symbols of one of these lists.
    pub needs: Vec<Vec<Symbol>>,
}

impl Family {
    /// For a derived rule, the mother and the symbols that say most about it.
    pub fn symbols(&self, rule: &Rule) -> (Mother, Vec<Symbol>) {
        let nearest = |known: &[(u32, Category)], category: &Category| {
            let fitting = known
                .iter()
                .rev()
                .filter(|(_, general)| category.has_values_of(general));
            fitting
                .max_by_key(|(_, general)| general.features.len())
                .map_or(0, |&(number, _)| number)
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
        self.0.iter_mut().for_each(tidy);
    }

    fn inverse(&self) -> Lists {
        let mut inverse = Lists::default();
        (0..)
            .zip(&self.0)
            .for_each(|(key, values)| values.iter().for_each(|&value| inverse.add(value, [key])));
        inverse
    }
}

fn tidy(numbers: &mut Vec<u32>) {
    numbers.sort_unstable();
    numbers.dedup();
}

#[derive(Default)]
pub(super) struct Index {
    pub groups: Vec<Group>,
    /// For each basic rule, its mother and its symbols.
    pub rules: Vec<(Mother, Vec<Symbol>)>,
    pub is_twin: FixedBitSet,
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

impl Index {
    pub fn new(model: &Model, proof: &Proof) -> Index {
        let (mut index, mut symbols, mut mothers) =
            (Index::default(), Outlines::default(), Outlines::default());
        symbols.number(Outline::of(&model.start));
        let outlines = |rule: &Rule| {
            rule.daughters
                .iter()
                .map(|daughter| Outline::of(&daughter.category))
                .collect()
        };
        let mut daughters: Vec<Vec<Outline>> =
            model.rules.iter().map(|rule| outlines(rule)).collect();
        // Twins get the same symbols, so that they stay in one edge and can be compared there.
        for twins in &model.twins {
            let mut common = daughters[twins[0]].clone();
            twins.iter().for_each(|&twin| {
                common
                    .iter_mut()
                    .zip(&daughters[twin])
                    .for_each(|(a, b)| a.generalise(b))
            });
            twins
                .iter()
                .for_each(|&twin| daughters[twin].clone_from(&common));
            index.is_twin.extend(twins.iter().copied());
        }
        // Each mother, with symbols that one of its rules needs.
        let mut forms: Vec<(Mother, Vec<Symbol>)> = Vec::new();
        // Each group's daughters, where they can stand in any order.
        let mut free: Vec<Vec<Symbol>> = vec![Vec::new()];
        index.groups.push(Group::default());
        for (number, (rule, daughters)) in model.rules.iter().zip(daughters).enumerate() {
            let mother = mothers.number(Outline::of(&rule.mother));
            let own: Vec<Symbol> = daughters
                .iter()
                .map(|outline| symbols.number(outline.clone()))
                .collect();
            let unstarred = own
                .iter()
                .zip(&rule.daughters)
                .filter(|(_, daughter)| !daughter.starred);
            let needed: Vec<Symbol> = unstarred.map(|(&symbol, _)| symbol).collect();
            let sketch = (!model.metarules.is_empty())
                .then(|| proof.sketch(rule))
                .filter(Sketch::has_derived_rules);
            if let Some(Sketch {
                forms: derived,
                daughters: possible,
                ..
            }) = sketch
            {
                let first_form = forms.len();
                for form in &derived {
                    let needed = form
                        .needed
                        .iter()
                        .map(|(outline, _)| symbols.number(outline.clone()))
                        .collect();
                    forms.push((mothers.number(form.mother.clone()), needed));
                }
                free.push(
                    possible
                        .iter()
                        .map(|outline| symbols.number(outline.clone()))
                        .collect(),
                );
                let given = derived
                    .iter()
                    .flat_map(|form| &form.needed)
                    .map(|(outline, _)| outline.clone());
                let family = Some(Family {
                    daughters: symbols.choices(daughters.into_iter().chain(given).chain(possible)),
                    mothers: mothers.choices(derived.iter().map(|form| form.mother.clone())),
                    needs: forms[first_form..]
                        .iter()
                        .map(|(_, needed)| needed.clone())
                        .collect(),
                });
                let mothers = forms[first_form..]
                    .iter()
                    .map(|&(mother, _)| mother)
                    .collect();
                index.groups.push(Group {
                    rules: vec![number],
                    mothers,
                    family,
                    ..Group::default()
                });
            } else {
                if (rule.ordered || own.len() < 2) && needed.len() == own.len() {
                    index.groups[0].rules.push(number);
                    index.groups[0].mothers.push(mother);
                } else {
                    free.push(if rule.ordered {
                        Vec::new()
                    } else {
                        own.clone()
                    });
                    index.groups.push(Group {
                        rules: vec![number],
                        mothers: vec![mother],
                        ..Group::default()
                    });
                }
                forms.push((mother, needed));
            }
            index.rules.push((mother, own));
        }
        index.sizes = [symbols.0.len(), mothers.0.len()];
        index.symbols = OutlineIndex::new(&symbols.0.into_iter().collect::<Vec<_>>());
        for (mother, outline) in (0..).zip(&mothers.0) {
            index
                .fills
                .add(mother, index.symbols.compatible(outline, &model.vocabulary));
        }
        index.find_nullable(&forms);
        index.find_neighbours(model, free);
        index
    }

    fn find_nullable(&mut self, forms: &[(Mother, Vec<Symbol>)]) {
        self.nullable.grow(self.sizes[0]);
        let mut missing: Vec<usize> = forms.iter().map(|(_, needed)| needed.len()).collect();
        let mut empty: Vec<usize> = (0..forms.len())
            .filter(|&form| missing[form] == 0)
            .collect();
        let mut needed_by = Lists::default();
        for (form, (_, needed)) in (0..).zip(forms).filter(|_| !empty.is_empty()) {
            needed
                .iter()
                .for_each(|&symbol| needed_by.add(symbol, [form]));
        }
        while let Some(form) = empty.pop() {
            for &symbol in self
                .fills
                .get(forms[form].0)
                .iter()
                .filter(|&&symbol| !self.nullable.put(symbol as usize))
            {
                for &form in needed_by.get(symbol) {
                    missing[form as usize] -= 1;
                    empty.extend((missing[form as usize] == 0).then_some(form as usize));
                }
            }
        }
    }

    fn find_neighbours(&mut self, model: &Model, free: Vec<Vec<Symbol>>) {
        for (group, mut free) in self.groups.iter_mut().zip(free) {
            tidy(&mut group.mothers);
            tidy(&mut free);
            free.iter()
                .for_each(|&symbol| self.before.add(symbol, free.iter().copied()));
            for &mother in group.mothers.iter().filter(|_| !free.is_empty()) {
                self.first.add(mother, free.iter().copied());
                self.last.add(mother, free.iter().copied());
            }
            for &number in &group.rules {
                let (rule, (mother, symbols)) = (&model.rules[number], &self.rules[number]);
                group.may_start_empty |= rule.daughters.iter().all(|daughter| daughter.starred);
                if !free.is_empty() {
                    continue;
                }
                // The daughters since the last one that must have words, and whether there is none
                // such.
                let (mut recent, mut at_start) = (0, true);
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
                        (recent, at_start) = (place, false);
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
        [&mut self.first, &mut self.last, &mut self.before]
            .into_iter()
            .for_each(Lists::tidy);
        (self.filled_by, self.first_in) = (self.fills.inverse(), self.first.inverse());
    }
}
