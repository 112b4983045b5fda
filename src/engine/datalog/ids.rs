//! The types of the relations' columns.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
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

/// A position in the sentence.
pub(super) type Position = u32;

/// A category with its pending constraints.
pub(super) type Cat = crate::model::category::FrameId;
