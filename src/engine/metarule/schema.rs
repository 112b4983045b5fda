//! A rule with daughters that metarules can add any number of times.

use std::hash::{Hash, Hasher};

use super::transform::variables;
use crate::model::category::{Atom, Category, Feature, Value, Variable};
use crate::model::grammar::{Daughter, Model, Rule};

/// Stands for its rule with any number of copies of each repeat. Unlike a star, each such rule is a
/// rule of its own.
#[derive(Clone, Debug)]
pub(crate) struct Schema {
    /// Its variables are numbered together with those of the repeats.
    pub(super) rule: Rule,
    pub(super) repeats: Vec<Repeat>,
    /// Under Finite Closure, the metarules that are used up. Sorted.
    pub(super) spent: Vec<usize>,
    pub(super) history: Vec<HistoryLink>,
}

/// Daughters that are added together.
#[derive(Clone, Debug)]
pub(super) struct Repeat {
    pub daughters: Vec<Daughter>,
    /// The variables that each copy has for itself.
    pub own: Vec<Variable>,
    /// The link of the history that adds one copy.
    pub link: usize,
}

/// A metarule in the derivation of a schema.
#[derive(Clone, Debug)]
pub(super) struct HistoryLink {
    pub metarule: usize,
    /// Whether it is applied once for each copy of a repeat, and not just once.
    pub repeats: bool,
    /// The earlier links that add the copies which one application uses.
    pub uses: Vec<usize>,
}

// To share the canonical form of rules, a repeat poses as a starred daughter with features that no
// grammar has.
const DAUGHTERS: u32 = 1 << 30;
const OWN: u32 = 1 << 31;
const LINK: Feature = Feature(u32::MAX);

impl Repeat {
    fn into_daughter(mut self) -> Daughter {
        self.daughters.sort();
        let daughters = self
            .daughters
            .into_iter()
            .zip(0..)
            .map(|(daughter, number)| {
                (
                    Feature(DAUGHTERS + 2 * number + u32::from(daughter.head)),
                    Value::Category(Box::new(daughter.category)),
                )
            });
        let own = self
            .own
            .into_iter()
            .zip(OWN..)
            .map(|(own, feature)| (Feature(feature), Value::Variable(own)));
        let features = daughters
            .chain(own)
            .chain([(LINK, Value::Atom(Atom(self.link as u32)))])
            .collect();
        Daughter {
            category: Category {
                features,
                tag: None,
            },
            head: false,
            starred: true,
        }
    }

    fn from_daughter(daughter: Daughter) -> Repeat {
        let mut repeat = Repeat {
            daughters: Vec::new(),
            own: Vec::new(),
            link: 0,
        };
        for (Feature(feature), value) in daughter.category.features {
            match value {
                Value::Category(category) => {
                    repeat.daughters.push(Daughter {
                        category: *category,
                        head: feature % 2 == 1,
                        starred: false,
                    });
                }
                Value::Variable(own) => repeat.own.push(own),
                Value::Atom(Atom(link)) => repeat.link = link as usize,
            }
        }
        repeat
    }

    /// The daughters of one more copy. Its own variables are numbered from `free`, which moves past
    /// them.
    pub fn copy(&self, free: &mut u32) -> Vec<Daughter> {
        let mut daughters = self.daughters.clone();
        let new = |old| {
            self.own
                .iter()
                .position(|&own| own == old)
                .map_or(old, |index| Variable(*free + index as u32))
        };
        for daughter in &mut daughters {
            daughter.category.rename(&mut |_, old| Some(new(old)));
        }
        *free += self.own.len() as u32;
        daughters
    }

    /// Of these daughters, in which the variables from `first_own` on occur nowhere else.
    pub fn new(mut daughters: Vec<Daughter>, first_own: u32, link: usize) -> Repeat {
        daughters.sort();
        let mut own = Vec::new();
        for variable in daughters
            .iter()
            .flat_map(|daughter| variables(&daughter.category))
        {
            if variable.0 >= first_own && !own.contains(&variable) {
                own.push(variable);
            }
        }
        Repeat {
            daughters,
            own,
            link,
        }
    }

    /// Whether the two differ at most in the names of their own variables, and in where they come
    /// from.
    pub fn is_like(&self, other: &Repeat) -> bool {
        if self.own.is_empty() || other.own.is_empty() {
            return self == other;
        }
        self.copy(&mut { OWN }) == other.copy(&mut { OWN })
    }
}

impl PartialEq for Repeat {
    fn eq(&self, other: &Repeat) -> bool {
        (&self.daughters, &self.own) == (&other.daughters, &other.own)
    }
}

impl Eq for Repeat {}

impl Hash for Repeat {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.daughters.hash(state);
    }
}

impl Schema {
    /// Whether it stands for more than one rule.
    pub fn has_repeats(&self) -> bool {
        !self.repeats.is_empty()
    }

    pub(super) fn basic(rule: &Rule) -> Schema {
        Schema {
            rule: rule.clone(),
            repeats: Vec::new(),
            spent: Vec::new(),
            history: Vec::new(),
        }
    }

    /// The schema in canonical form, with the origin and the history of this one.
    pub(super) fn changed(
        &self,
        model: &Model,
        mother: Category,
        mut daughters: Vec<Daughter>,
        all: Vec<Repeat>,
    ) -> Schema {
        daughters.extend(all.into_iter().map(Repeat::into_daughter));
        let mut rule = self.new_rule(model, mother, daughters);
        let mut repeats: Vec<Repeat> = Vec::new();
        for repeat in rule
            .daughters
            .extract_if(.., |daughter| daughter.category.mentions(LINK))
            .map(Repeat::from_daughter)
        {
            if !repeats.iter().any(|known| known.is_like(&repeat)) {
                repeats.push(repeat);
            }
        }
        Schema {
            rule,
            repeats,
            spent: self.spent.clone(),
            history: self.history.clone(),
        }
    }

    fn new_rule(&self, model: &Model, mother: Category, daughters: Vec<Daughter>) -> Rule {
        Rule::new(
            mother,
            daughters,
            false,
            self.rule.origin.clone(),
            |feature| model.foot.contains(&feature),
        )
    }

    /// The rule with so many copies of each repeat, and its derivation.
    pub(super) fn instance(&self, model: &Model, copies: &[usize]) -> Rule {
        let mut times: Vec<usize> = self
            .history
            .iter()
            .map(|link| usize::from(!link.repeats))
            .collect();
        let mut daughters = self.rule.daughters.clone();
        let mut free = self.rule.variables;
        for (repeat, &copies) in self.repeats.iter().zip(copies) {
            times[repeat.link] += copies;
            for _ in 0..copies {
                daughters.extend(repeat.copy(&mut free));
            }
        }
        for (index, link) in self.history.iter().enumerate().rev() {
            for &used in &link.uses {
                times[used] += times[index];
            }
        }
        let metarules = self
            .history
            .iter()
            .zip(times)
            .flat_map(|(link, times)| vec![link.metarule; times]);
        Rule {
            metarules: metarules.collect(),
            ..self.new_rule(model, self.rule.mother.clone(), daughters)
        }
    }

    /// Whether `other`, which has the same mother and repeats, is this one with some copies spelt
    /// out.
    pub(super) fn covers(&self, other: &Schema) -> bool {
        let surplus = without(other.rule.daughters.iter().collect(), &self.rule.daughters);
        let mut open: Vec<Vec<&Daughter>> = surplus.into_iter().collect();
        while let Some(surplus) = open.pop() {
            let Some(&first) = surplus.first() else {
                return true;
            };
            let repeats = self
                .repeats
                .iter()
                .filter(|repeat| repeat.own.is_empty() && repeat.daughters.contains(first));
            open.extend(repeats.filter_map(|repeat| without(surplus.clone(), &repeat.daughters)));
        }
        false
    }
}

/// The difference of two multisets, if the first holds the second.
fn without<'d>(mut all: Vec<&'d Daughter>, some: &[Daughter]) -> Option<Vec<&'d Daughter>> {
    for daughter in some {
        all.remove(all.iter().position(|&other| other == daughter)?);
    }
    Some(all)
}
