//! LP statements and their transitive closure.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Origin, normalise};
use crate::base::error::Result;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{Bindings, Category, Extends, Heap};

/// `before < after`. The two share their variables.
#[derive(Clone, Debug)]
pub(crate) struct Lp {
    pub before: Category,
    pub after: Category,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    /// Indices of `Precedence::sides`.
    pub before: usize,
    pub after: usize,
    /// The chain of written statements that it follows from, by index.
    pub statements: Vec<usize>,
}

/// The closed LP relation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Precedence {
    /// The distinct categories that it relates, so that each is tested once.
    pub sides: Vec<Category>,
    /// Sorted by `before`.
    pub pairs: Vec<Pair>,
    /// The sides that are `after` in some pair.
    pub followers: Vec<usize>,
}

impl Precedence {
    /// `A < B` and `C < D` give `A < D` where B extends C.
    pub fn close(statements: &[Lp], limits: &Limits) -> Result<Precedence> {
        let mut closed: IndexMap<[Category; 2], Vec<usize>, FxBuildHasher> = IndexMap::default();
        for (index, lp) in statements.iter().enumerate() {
            closed
                .entry([lp.before.clone(), lp.after.clone()])
                .or_insert(vec![index]);
        }
        let mut heap = Heap::default();
        let mut done = 0;
        while let Some((pair, chain)) = closed
            .get_index(done)
            .map(|(pair, chain)| (pair.clone(), chain.clone()))
        {
            done += 1;
            for (index, next) in statements
                .iter()
                .enumerate()
                .filter(|(_, next)| pair[1].has_values_of(&next.before))
            {
                let Some(derived) = compose(&mut heap, &pair, next) else {
                    continue;
                };
                let too_deep = derived.iter().any(|side| side.depth() > limits.nesting);
                if too_deep || closed.len() > limits.derived_rules {
                    let limit = if too_deep {
                        Limit::Nesting
                    } else {
                        Limit::DerivedRules
                    };
                    let error =
                        limits.exceeded(limit, "the closure of the LP statements keeps growing");
                    return Err(error.map(|diagnostic| diagnostic.at(next.origin.place.clone())));
                }
                closed
                    .entry(derived)
                    .or_insert_with(|| [&chain[..], &[index]].concat());
            }
        }
        let mut sides: IndexSet<Category, FxBuildHasher> = IndexSet::default();
        let pairs = closed.into_iter().map(|(pair, statements)| {
            let [before, after] = pair.map(|side| sides.insert_full(side).0);
            Pair {
                before,
                after,
                statements,
            }
        });
        let mut pairs: Vec<Pair> = pairs.collect();
        pairs.sort_by_key(|pair| pair.before);
        let followers = (0..sides.len())
            .filter(|&side| pairs.iter().any(|pair| pair.after == side))
            .collect();
        Ok(Precedence {
            sides: sides.into_iter().collect(),
            pairs,
            followers,
        })
    }
}

fn compose(heap: &mut Heap, [a, b]: &[Category; 2], next: &Lp) -> Option<[Category; 2]> {
    heap.clear();
    let mut first = Bindings::default();
    let mut second = Bindings::default();
    let a = heap.build(a, &mut first).ok()?;
    let b = heap.build(b, &mut first).ok()?;
    if heap.extends(b, &next.before, &mut second) != Extends::Yes {
        return None;
    }
    let d = heap.build(&next.after, &mut second).ok()?;
    let mut pair: [Category; 2] = heap.write(&[a, d]).try_into().ok()?;
    normalise(&mut pair, |_| false);
    Some(pair)
}
