//! The reserved features and atoms. No vocabulary holds them, since threads share it and cannot add
//! to it.

use std::fmt;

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

/// The name of a logic variable: a letter, which gives its sort, and perhaps a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LogicName(pub(super) u32);

const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@";
const LETTER_BITS: u32 = 6;

impl LogicName {
    /// Number 0 is the bare letter.
    pub(super) fn new(letter: u8, number: u32) -> LogicName {
        let letter = LETTERS
            .iter()
            .position(|&other| other == letter)
            .expect("a name starts with a letter or `@`") as u32;
        LogicName((number << LETTER_BITS | letter) & CAPACITY as u32)
    }

    /// `None` for a constant, which is anything but one letter with digits.
    pub fn of_variable(text: &str) -> Option<LogicName> {
        let (&letter, digits) = text.as_bytes().split_first()?;
        if !letter.is_ascii_alphabetic() || !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
        Some(LogicName::new(letter, text[1..].parse().unwrap_or(0)))
    }

    /// Of a production's `@` variables, counted from 0.
    pub fn placeholder(number: usize) -> LogicName {
        LogicName::new(b'@', number as u32)
    }

    pub(super) fn letter(self) -> u8 {
        LETTERS[self.0 as usize % (1 << LETTER_BITS)]
    }

    /// Such a variable takes no arguments.
    pub fn is_individual(self) -> bool {
        self.letter().is_ascii_lowercase()
    }
}

impl fmt::Display for LogicName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.letter() {
            b'@' => f.write_str("@x")?,
            letter => write!(f, "{}", char::from(letter))?,
        }
        match self.0 >> LETTER_BITS {
            0 => Ok(()),
            number => write!(f, "{number}"),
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
            Code::Free(name) => (3, name.0),
            Code::Named(name) => (4, name.0),
            Code::Open(number) => (5, number),
            Code::Header(kind, length) => (6 + kind as u32, length as u32),
        };
        Atom(RESERVED | tag << PAYLOAD_BITS | payload & CAPACITY as u32)
    }

    pub fn of(atom: Atom) -> Option<Code> {
        let payload = atom.0 & CAPACITY as u32;
        Some(match atom.0.checked_sub(RESERVED)? >> PAYLOAD_BITS {
            0 => Code::Operator(*LogicOperator::ALL.get(payload as usize)?),
            1 => Code::Bound(payload),
            2 => Code::Hole,
            3 => Code::Free(LogicName(payload)),
            4 => Code::Named(LogicName(payload)),
            5 => Code::Open(payload),
            tag => Code::Header(*CompoundKind::ALL.get(tag as usize - 6)?, payload as usize),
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
