//! The reserved features and atoms. No vocabulary holds them, since threads share it and cannot add
//! to it.

use super::name::{LogicName, NAME_BITS};

use crate::model::category::{Atom, Category, Feature, Value};

/// Holds a compound's kind and length. NLTK grammars have no agreement groups, so the feature is
/// free.
pub(super) const HEADER: Feature = Feature::AGR;
/// What a nested feature structure says, so that it does not unify with a compound.
pub(crate) const STRUCTURE: (Feature, Value) = (HEADER, Value::Atom(Atom::UNDEFINED));
pub(super) const FIRST_ITEM: u32 = 1 << 30;
/// From here on, features keep the names of bound variables.
pub(super) const FIRST_HINT: u32 = 1 << 31;

const RESERVED: u32 = 1 << 29;
const PAYLOAD_BITS: u32 = 24;
/// Names need more bits than other payloads, so they have the upper half of the reserved atoms.
const FREE: u32 = RESERVED | 2 << NAME_BITS;
const NAMED: u32 = RESERVED | 3 << NAME_BITS;
/// The most items that a compound can hold.
pub(super) const CAPACITY: usize = (1 << PAYLOAD_BITS) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CompoundKind {
    Expression,
    List,
    Tuple,
    Set,
    /// Becomes a tuple once no item is a variable.
    Concatenation,
    /// Becomes a set once no item is a variable.
    Union,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LogicOperator {
    Apply,
    Lambda,
    Exists,
    All,
    Iota,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Equals,
}

impl CompoundKind {
    const ALL: [CompoundKind; 6] = [
        CompoundKind::Expression,
        CompoundKind::List,
        CompoundKind::Tuple,
        CompoundKind::Set,
        CompoundKind::Concatenation,
        CompoundKind::Union,
    ];
}

impl LogicOperator {
    const ALL: [LogicOperator; 11] = {
        use LogicOperator::*;
        [
            Apply, Lambda, Exists, All, Iota, Not, And, Or, Implies, Iff, Equals,
        ]
    };

    pub fn binds(self) -> bool {
        matches!(
            self,
            LogicOperator::Lambda
                | LogicOperator::Exists
                | LogicOperator::All
                | LogicOperator::Iota
        )
    }

    pub(super) fn arity(self) -> usize {
        if self.binds() || self == LogicOperator::Not {
            1
        } else {
            2
        }
    }
}

/// What a reserved atom stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Code {
    Header(CompoundKind, usize),
    Operator(LogicOperator),
    /// A de Bruijn index.
    Bound(u32),
    /// The next item is a feature variable, or its value.
    Hole,
    /// The next item is a feature variable that stays open, and gives this free variable its
    /// identity.
    Free(LogicName),
    /// In a finished tree, the name that a free variable has got.
    Named(LogicName),
    /// In a finished tree, a feature variable that is still open.
    Open(u32),
}

impl Code {
    pub fn atom(self) -> Atom {
        let (tag, payload) = match self {
            Code::Operator(operator) => (0, operator as u32),
            Code::Bound(index) => (1, index),
            Code::Hole => (2, 0),
            Code::Free(name) => return Atom(FREE | name.0),
            Code::Named(name) => return Atom(NAMED | name.0),
            Code::Open(number) => (3, number),
            Code::Header(kind, length) => (4 + kind as u32, length as u32),
        };
        Atom(RESERVED | tag << PAYLOAD_BITS | payload & CAPACITY as u32)
    }

    pub fn of(atom: Atom) -> Option<Code> {
        match atom.0 {
            NAMED.. => return Some(Code::Named(LogicName(atom.0 - NAMED))),
            FREE.. => return Some(Code::Free(LogicName(atom.0 - FREE))),
            _ => {}
        }
        let payload = atom.0 & CAPACITY as u32;
        Some(match atom.0.checked_sub(RESERVED)? >> PAYLOAD_BITS {
            0 => Code::Operator(*LogicOperator::ALL.get(payload as usize)?),
            1 => Code::Bound(payload),
            2 => Code::Hole,
            3 => Code::Open(payload),
            tag => Code::Header(*CompoundKind::ALL.get(tag as usize - 4)?, payload as usize),
        })
    }
}

pub(super) fn header(atom: Atom) -> Option<(CompoundKind, usize)> {
    if let Code::Header(kind, length) = Code::of(atom)? {
        Some((kind, length))
    } else {
        None
    }
}

/// The features of a compound, whose values are written ones or a heap's.
pub(super) fn layout<V>(
    kind: CompoundKind,
    items: Vec<V>,
    atom: impl Fn(Atom) -> V,
) -> Vec<(Feature, V)> {
    let header = (HEADER, atom(Code::Header(kind, items.len()).atom()));
    std::iter::once(header)
        .chain((FIRST_ITEM..).map(Feature).zip(items))
        .collect()
}

/// The items among the features of a compound. Freezing leaves out a variable that is used once.
pub(super) fn spread<V>(
    length: usize,
    features: impl Iterator<Item = (Feature, V)>,
) -> Vec<Option<V>> {
    let mut items: Vec<Option<V>> = std::iter::repeat_with(|| None).take(length).collect();
    for (feature, value) in features {
        if let Some(item) = feature
            .0
            .checked_sub(FIRST_ITEM)
            .and_then(|index| items.get_mut(index as usize))
        {
            *item = Some(value);
        }
    }
    items
}

/// `None` for a feature structure.
pub(crate) fn kind(category: &Category) -> Option<CompoundKind> {
    header(category.atom(HEADER)?).map(|(kind, _)| kind)
}

pub(crate) fn is_compound(category: &Category) -> bool {
    kind(category).is_some()
}

/// A tuple, set or list as it is written.
pub(crate) fn collection(kind: CompoundKind, items: Vec<Value>) -> Category {
    Category {
        features: layout(kind, items, Value::Atom),
        tag: None,
    }
}

/// Those of a compound, with `None` for one that is open and has no name.
pub(crate) fn items(compound: &Category) -> Vec<Option<&Value>> {
    let length = compound
        .atom(HEADER)
        .and_then(header)
        .map_or(0, |(_, length)| length);
    spread(
        length,
        compound
            .features
            .iter()
            .map(|(feature, value)| (*feature, value)),
    )
}
