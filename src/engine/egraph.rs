//! What metarules and term rewriting both need of egg.

use std::fmt::Debug;
use std::hash::Hash;
use std::mem::{Discriminant, discriminant};
use std::time::Duration;

use egg::{Analysis, Id, Language, Runner};
use smallvec::SmallVec;

/// An operator, which is an enum, over any number of e-classes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ENode<Operator>(pub Operator, pub SmallVec<[Id; 4]>);

impl<Operator: Clone + Debug + Ord + Hash> Language for ENode<Operator> {
    type Discriminant = Discriminant<Operator>;

    fn discriminant(&self) -> Self::Discriminant {
        discriminant(&self.0)
    }

    fn matches(&self, other: &Self) -> bool {
        self.0 == other.0 && self.1.len() == other.1.len()
    }

    fn children(&self) -> &[Id] {
        &self.1
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.1
    }
}

/// egg's own limits would stop short without a word. Ours are errors, so this runner has none.
pub(crate) fn unlimited_runner<L: Language, A: Analysis<L>>(analysis: A) -> Runner<L, A> {
    Runner::new(analysis)
        .with_iter_limit(usize::MAX)
        .with_node_limit(usize::MAX)
        .with_time_limit(Duration::MAX)
}
