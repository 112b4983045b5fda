//! Names for the variables that are left in the compounds of a finished tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, FIRST_ITEM};
use super::name::LogicName;
use crate::model::category::{Atom, Feature, Ref, Value, Variable};

/// The names in use, and a supply of others.
#[derive(Default)]
pub(super) struct Names {
    pub taken: FxHashSet<LogicName>,
    /// For each letter, the last number that was tried.
    numbers: FxHashMap<u8, u32>,
}

impl Names {
    /// The name itself if it is free, and otherwise its letter with a new number.
    pub fn take(&mut self, wanted: LogicName) -> LogicName {
        let mut name = wanted;
        let number = self.numbers.entry(wanted.letter()).or_default();
        // Past so many tries every number is taken, and the search must still end.
        for _ in 0..=self.taken.len() {
            if self.taken.insert(name) {
                break;
            }
            *number += 1;
            name = LogicName::new(wanted.letter(), *number);
        }
        name
    }
}

/// Gives one variable the same name throughout a tree.
#[derive(Default)]
pub(crate) struct Naming {
    given: FxHashMap<Ref, Atom>,
    names: Names,
    open: u32,
}

impl Naming {
    /// What stands for a variable that is the value of `feature`, after the value `before`. Only
    /// items get a name.
    pub fn name(
        &mut self,
        variable: Ref,
        feature: Feature,
        before: Option<&Value>,
    ) -> Option<Atom> {
        if feature.0 < FIRST_ITEM {
            return None;
        }
        let before = if let Some(Value::Atom(atom)) = before {
            Code::of(*atom)
        } else {
            None
        };
        Some(*self.given.entry(variable).or_insert_with(|| {
            match before {
                Some(Code::Free(name)) if name.letter() == b'@' => {
                    Code::Named(self.names.take(LogicName::new(b'z', 1)))
                }
                Some(Code::Free(name)) => Code::Named(self.names.take(name)),
                _ => {
                    self.open += 1;
                    Code::Open(self.open - 1)
                }
            }
            .atom()
        }))
    }
}

/// The feature variable that an atom of a [`Naming`] stands for.
pub(crate) fn open_variable(atom: Atom) -> Option<Variable> {
    if let Code::Open(number) = Code::of(atom)? {
        Some(Variable(number))
    } else {
        None
    }
}
