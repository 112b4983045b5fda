//! What a local tree can violate.

use smallvec::SmallVec;

use crate::model::category::{Feature, Ref};

/// A statement that holds for good, and so can stay pending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Restriction {
    /// By index in `Model::fcrs`.
    Fcr(u32),
    /// By index in `Precedence::pairs`.
    Lp(u32),
}

/// What asked for two values to unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    Daughter,
    Start,
    /// By index in `Model::fcrs`.
    Fcr(u32),
    Agreement,
    /// The FFP, for the value of the mother.
    Foot,
    /// The FFP, where the rule gives the mother its value.
    ClosedFoot,
    /// A FOOT feature that `start` does not mention.
    RootFoot,
}

/// Features, from a category inwards.
pub(crate) type FeaturePath = SmallVec<[Feature; 2]>;

#[derive(Clone, Debug)]
pub(crate) enum Violation {
    /// The value at `path` in `category`, and the one that was demanded. For the AP, two values of
    /// the group.
    Clash {
        demand: Demand,
        category: Ref,
        path: FeaturePath,
        values: [Ref; 2],
    },
    /// The earlier and the later sister, against one of `Precedence::pairs`.
    Order { pair: u32, sisters: [Ref; 2] },
    /// No values of the variables satisfy all the statements.
    Unsettled {
        statements: Vec<Restriction>,
        variables: Vec<(Ref, Feature)>,
    },
}
