//! The daughters that the rest of a sentence can supply, in whatever order its words stand.
//!
//! A flat clause may end in its verb, so every frame of every verb could start at a noun phrase.
//! Nearly all of them need a verb that is not to come. This is a least fixpoint over outlines, which
//! takes in the words from the last to the first. It never leaves out a daughter that some
//! constituent can fill.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Admitter;
use crate::model::category::{Feature, FrameId, Outline, OutlineIndex};
use crate::model::grammar::{Model, Rule};

/// Mothers that take values from their heads can have very many outlines. Past so many, every
/// daughter is taken as supplied up to the word at hand.
const MOST_HEIRS: usize = 10_000;

/// A rule, as far as the supply goes. Its daughters are numbers of outlines, called symbols.
#[derive(Clone)]
pub(crate) struct Recipe {
    mother: Outline,
    needs: Vec<u32>,
    /// The symbol of the head, and the features that the mother is sure to get from it.
    head: Option<(u32, Vec<Feature>)>,
}

impl Recipe {
    pub fn new(mother: Outline, needs: Vec<u32>) -> Recipe {
        Recipe {
            mother,
            needs,
            head: None,
        }
    }

    /// `symbols` has one for each daughter. A mother takes values from a head of its own name, as
    /// `zu` and a verb are a verb. Without them, it would supply every frame.
    pub fn of_rule(model: &Model, rule: &Rule, symbols: &[u32]) -> Recipe {
        let daughters = || rule.daughters.iter().zip(symbols);
        let needs = daughters().filter(|(daughter, _)| !daughter.starred);
        let mut recipe = Recipe::new(
            Outline::of(&rule.mother),
            needs.map(|(_, &symbol)| symbol).collect(),
        );
        let mut heads = daughters().filter(|(daughter, _)| daughter.head);
        if let (Some((head, &symbol)), None) = (heads.next(), heads.next())
            && !head.starred
            && rule.mother.tag.is_none()
            && head.category.get(Feature::CAT) == rule.mother.get(Feature::CAT)
        {
            let inherited = model
                .head
                .iter()
                .filter(|&&it| is_open_until_hfc(model, rule, it));
            recipe.head = Some((symbol, inherited.copied().collect()));
        }
        recipe
    }
}

/// Whether neither the rule, nor an FCR, nor another principle can give the mother a value first.
fn is_open_until_hfc(model: &Model, rule: &Rule, feature: Feature) -> bool {
    !rule.mother.mentions(feature)
        && !model.agreement.contains(&feature)
        && !model.foot.contains(&feature)
        && model.fcrs.iter().all(|fcr| {
            let has_tag = fcr.condition.tag.is_some() || fcr.consequence.tag.is_some();
            let reaches =
                has_tag || fcr.condition.mentions(feature) && fcr.condition.has_variables();
            !(reaches || fcr.consequence.mentions(feature))
                || !fcr.condition.is_compatible(&rule.mother)
        })
}

/// For each symbol, the first position from which the words no longer supply it.
pub(crate) struct Supplied(Vec<u32>);

impl Supplied {
    #[inline]
    pub fn has(&self, symbol: usize, position: u32) -> bool {
        position < self.0[symbol]
    }
}

/// The recipes of a grammar, and the outlines that its sentences have had.
pub(crate) struct Supply {
    recipes: Vec<Recipe>,
    /// For each recipe, the number of its mother's outline.
    mothers: Vec<usize>,
    /// For each symbol, the recipes that need it, each as often as it does.
    needed_by: Vec<Vec<u32>>,
    /// For each symbol, the recipes whose mothers take values from it.
    head_of: Vec<Vec<u32>>,
    /// Each with the symbols that it fits, once it has been supplied.
    outlines: IndexMap<Outline, Option<Vec<u32>>, FxBuildHasher>,
    words: FxHashMap<FrameId, usize>,
    /// By recipe and the outline of its head.
    heirs: FxHashMap<(u32, usize), usize>,
}

impl Supply {
    /// Ordered rules share their first daughters, so that an idle one costs next to nothing.
    pub fn is_worth_it(model: &Model) -> bool {
        !model.metarules.is_empty()
            || model
                .rules
                .iter()
                .any(|rule| !rule.ordered && rule.daughters.len() > 1)
    }

    pub fn new(recipes: Vec<Recipe>, symbols: usize) -> Supply {
        let mut supply = Supply {
            recipes: Vec::new(),
            mothers: Vec::new(),
            needed_by: vec![Vec::new(); symbols],
            head_of: vec![Vec::new(); symbols],
            outlines: IndexMap::default(),
            words: FxHashMap::default(),
            heirs: FxHashMap::default(),
        };
        for (number, recipe) in (0..).zip(&recipes) {
            let mother = supply.number(recipe.mother.clone());
            supply.mothers.push(mother);
            for &symbol in &recipe.needs {
                supply.needed_by[symbol as usize].push(number);
            }
            if let Some((symbol, _)) = recipe.head {
                supply.head_of[symbol as usize].push(number);
            }
        }
        Supply { recipes, ..supply }
    }

    /// Of what grows from sentence to sentence, in words of four bytes.
    pub fn size(&self) -> usize {
        64 * self.outlines.len() + 6 * (self.words.len() + self.heirs.len())
    }

    fn number(&mut self, outline: Outline) -> usize {
        let entry = self.outlines.entry(outline);
        let number = entry.index();
        entry.or_default();
        number
    }

    fn word(&mut self, word: FrameId, admitter: &mut Admitter) -> usize {
        if let Some(&known) = self.words.get(&word) {
            return known;
        }
        let outline = self.number(admitter.outline(word));
        self.words.insert(word, outline);
        outline
    }

    /// The outline of a recipe's mother, over a head with this outline.
    fn heir(&mut self, recipe: u32, head: usize) -> usize {
        if let Some(&known) = self.heirs.get(&(recipe, head)) {
            return known;
        }
        let Recipe {
            mother,
            head: inherited,
            ..
        } = &self.recipes[recipe as usize];
        let mut mother = mother.to_category();
        for (feature, value) in self.outlines.keys()[head].to_category().features {
            if inherited
                .as_ref()
                .is_some_and(|(_, features)| features.contains(&feature))
            {
                mother.set(feature, value);
            }
        }
        let heir = self.number(Outline::of(&mother));
        self.heirs.insert((recipe, head), heir);
        heir
    }

    /// `words` are categories, each with its start. `index` has the outlines of all symbols.
    pub fn of_words(
        &mut self,
        mut words: Vec<(u32, FrameId)>,
        index: &OutlineIndex,
        admitter: &mut Admitter,
    ) -> Supplied {
        words.sort_unstable();
        let mut agenda = Vec::new();
        let mut missing: Vec<usize> = self
            .recipes
            .iter()
            .map(|recipe| recipe.needs.len())
            .collect();
        let empty = missing
            .iter()
            .zip(&self.mothers)
            .filter(|(missing, _)| **missing == 0);
        agenda.extend(empty.map(|(_, &mother)| mother));
        let mut supplied = vec![0; self.needed_by.len()];
        // What needs no words is there at every position.
        let mut until = u32::MAX;
        let mut seen = FixedBitSet::new();
        let mut room = self.recipes.len() + words.len() + MOST_HEIRS;
        // For each symbol that is a head, the outlines so far that fit it.
        let mut heads: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        // Recipes that have all they need, each with an outline for its head.
        let mut headed: Vec<(u32, usize)> = Vec::new();
        loop {
            let outline = if let Some(outline) = agenda.pop() {
                outline
            } else if let Some((start, word)) = words.pop() {
                until = start + 1;
                self.word(word, admitter)
            } else {
                return Supplied(supplied);
            };
            if seen.contains(outline) {
                continue;
            }
            seen.grow_and_insert(outline);
            room -= 1;
            if room == 0 {
                return Supplied(supplied.into_iter().map(|known| known.max(until)).collect());
            }
            if self.outlines[outline].is_none() {
                let fits =
                    index.compatible(&self.outlines.keys()[outline], &admitter.model().vocabulary);
                self.outlines[outline] = Some(fits);
            }
            for &symbol in self.outlines[outline].iter().flatten() {
                let heirs = &self.head_of[symbol as usize];
                if !heirs.is_empty() {
                    heads.entry(symbol).or_default().push(outline);
                    let ready = heirs
                        .iter()
                        .filter(|&&recipe| missing[recipe as usize] == 0);
                    headed.extend(ready.map(|&recipe| (recipe, outline)));
                }
                if supplied[symbol as usize] > 0 {
                    continue;
                }
                supplied[symbol as usize] = until;
                for &recipe in &self.needed_by[symbol as usize] {
                    missing[recipe as usize] -= 1;
                    match &self.recipes[recipe as usize].head {
                        _ if missing[recipe as usize] > 0 => {}
                        Some((head, _)) => {
                            headed.extend(heads[head].iter().map(|&it| (recipe, it)))
                        }
                        None => agenda.push(self.mothers[recipe as usize]),
                    }
                }
            }
            for (recipe, head) in headed.drain(..) {
                agenda.push(self.heir(recipe, head));
            }
        }
    }
}
