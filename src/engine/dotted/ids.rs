//! The interned ids that charts are made of.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A rule, by its place in a `RuleTable`.
    RuleId,
    /// The outline of a daughter or of the start category: its outermost atoms.
    Symbol,
    /// The outline of a mother.
    Mother,
    /// Some rules, and the daughters that they still want.
    Dot,
    /// The step from a dot over one more daughter.
    Move,
    /// A dot, with a partial tree for each of its rules that is still alive.
    State,
}

/// A category with its pending constraints.
pub(crate) type Cat = crate::model::category::FrameId;
