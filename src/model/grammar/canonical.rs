//! One form for statements that differ only in their variables' names or in the order of ID
//! daughters.

use rustc_hash::FxHashMap;

use super::Daughter;
use crate::model::category::{Category, Feature, Variable};

type VariableUses = FxHashMap<Variable, u32>;

/// Numbers variables in the order in which it meets them.
#[derive(Clone, Default)]
struct Numbering(FxHashMap<Variable, Variable>);

impl Numbering {
    fn apply(&mut self, category: &mut Category) {
        category.rename(&mut |_, variable| {
            let next = Variable(self.0.len() as u32);
            Some(*self.0.entry(variable).or_insert(next))
        });
    }

    fn applied(&mut self, daughter: &Daughter) -> Daughter {
        let mut daughter = daughter.clone();
        self.apply(&mut daughter.category);
        daughter
    }
}

fn count(uses: &mut VariableUses, category: &Category, weight: u32) {
    category.each_variable(&mut |variable| *uses.entry(variable).or_default() += weight);
}

fn drop_singles(category: &mut Category, uses: &VariableUses, kept: &impl Fn(Feature) -> bool) {
    category.rename(&mut |feature, variable| {
        if uses[&variable] > 1 || feature.is_some_and(kept) {
            Some(variable)
        } else {
            None
        }
    });
}

/// Drops the variables that are used once, except on the features `kept`, and numbers the others.
pub(crate) fn normalise(categories: &mut [Category], kept: impl Fn(Feature) -> bool) {
    let mut uses = VariableUses::default();
    for category in &*categories {
        count(&mut uses, category, 1);
    }
    if uses.is_empty() {
        return;
    }
    let mut numbering = Numbering::default();
    for category in categories {
        drop_singles(category, &uses, &kept);
        numbering.apply(category);
    }
}

/// The same for a rule, whose ID daughters are sorted too. Returns the number of variables.
pub(super) fn rule(
    mother: &mut Category,
    daughters: &mut [Daughter],
    ordered: bool,
    kept: impl Fn(Feature) -> bool,
) -> u32 {
    let mut uses = VariableUses::default();
    count(&mut uses, mother, 1);
    // The repetitions of a starred daughter share its variables.
    for daughter in &*daughters {
        count(
            &mut uses,
            &daughter.category,
            1 + u32::from(daughter.starred),
        );
    }
    let mut numbering = Numbering::default();
    if !uses.is_empty() {
        drop_singles(mother, &uses, &kept);
        for daughter in &mut *daughters {
            drop_singles(&mut daughter.category, &uses, &kept);
        }
        numbering.apply(mother);
        if !ordered {
            let mut open: Vec<&Daughter> = daughters
                .iter()
                .filter(|d| d.category.has_variables())
                .collect();
            open.sort();
            let mut budget = SYMMETRIES_TRIED;
            (_, numbering) = least_numbering(open, numbering, &uses, &mut budget);
        }
        for daughter in &mut *daughters {
            numbering.apply(&mut daughter.category);
        }
    }
    if !ordered {
        daughters.sort();
    }
    numbering.0.len() as u32
}

/// Only a rule with many daughters that look alike and share variables in a ring has more.
const SYMMETRIES_TRIED: u32 = 10_000;

/// The order of `open` that gives the least list of renumbered daughters, with that list.
fn least_numbering(
    mut open: Vec<&Daughter>,
    mut numbering: Numbering,
    uses: &VariableUses,
    budget: &mut u32,
) -> (Vec<Daughter>, Numbering) {
    let mut list = Vec::new();
    loop {
        let renumbered: Vec<Daughter> = open
            .iter()
            .map(|daughter| numbering.clone().applied(daughter))
            .collect();
        let Some(least) = renumbered.iter().min() else {
            return (list, numbering);
        };
        let mut ties: Vec<usize> = (0..open.len())
            .filter(|&index| renumbered[index] == *least)
            .collect();
        ties.dedup_by(|a, b| {
            open[*a] == open[*b]
                || [*a, *b]
                    .iter()
                    .all(|&tie| is_isolated(open[tie], &numbering, uses))
        });
        if ties.len() == 1 || *budget == 0 {
            list.push(numbering.applied(open.remove(ties[0])));
            continue;
        }
        *budget = budget.saturating_sub(ties.len() as u32);
        let outcomes = ties.iter().map(|&tie| {
            let mut rest = open.clone();
            let mut numbering = numbering.clone();
            numbering.applied(rest.remove(tie));
            least_numbering(rest, numbering, uses, budget)
        });
        let (rest, numbering) = outcomes
            .min_by(|a, b| a.0.cmp(&b.0))
            .expect("the least daughter ties with itself");
        list.push(least.clone());
        list.extend(rest);
        return (list, numbering);
    }
}

/// Whether no other daughter has any of its variables that are not yet numbered.
fn is_isolated(daughter: &Daughter, numbering: &Numbering, uses: &VariableUses) -> bool {
    let mut own = VariableUses::default();
    count(
        &mut own,
        &daughter.category,
        1 + u32::from(daughter.starred),
    );
    own.iter()
        .all(|(variable, count)| numbering.0.contains_key(variable) || uses[variable] == *count)
}
