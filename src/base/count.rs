//! Exact numbers of analyses or results.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;

/// A natural number of any size, or `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Size);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    Small(u64),
    /// Always above `u64::MAX`, so that the derived comparisons are right.
    Large(BigUint),
    Infinite,
}

impl Count {
    pub(crate) const ZERO: Count = Count(Size::Small(0));
    pub(crate) const ONE: Count = Count(Size::Small(1));
    pub(crate) const INFINITE: Count = Count(Size::Infinite);

    /// Whether there are none.
    pub fn is_zero(&self) -> bool {
        *self == Count::ZERO
    }

    /// Whether there is no end to them.
    pub fn is_infinite(&self) -> bool {
        *self == Count::INFINITE
    }

    /// The number, if it fits. `to_string` gives the digits of any number.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Size::Small(n) => Some(n),
            _ => None,
        }
    }

    /// Roughly how many decimal digits it has, if it is too large for a machine word.
    pub(crate) fn long_digits(&self) -> Option<u64> {
        match &self.0 {
            Size::Large(n) => Some(n.bits() * 3 / 10),
            _ => None,
        }
    }

    pub(crate) fn plus(self, other: &Count) -> Count {
        Count(match (self.0, &other.0) {
            (Size::Infinite, _) | (_, Size::Infinite) => Size::Infinite,
            (Size::Small(a), &Size::Small(b)) => a
                .checked_add(b)
                .map_or_else(|| Size::Large(BigUint::from(a) + b), Size::Small),
            (Size::Small(a), Size::Large(b)) => Size::Large(b + a),
            (Size::Large(a), Size::Small(b)) => Size::Large(a + b),
            (Size::Large(a), Size::Large(b)) => Size::Large(a + b),
        })
    }

    pub(crate) fn times(&self, other: &Count) -> Count {
        Count(match (&self.0, &other.0) {
            (Size::Small(0), _) | (_, Size::Small(0)) => Size::Small(0),
            (Size::Infinite, _) | (_, Size::Infinite) => Size::Infinite,
            (&Size::Small(a), &Size::Small(b)) => a
                .checked_mul(b)
                .map_or_else(|| Size::Large(BigUint::from(a) * b), Size::Small),
            (Size::Small(a), Size::Large(b)) | (Size::Large(b), Size::Small(a)) => {
                Size::Large(b * a)
            }
            (Size::Large(a), Size::Large(b)) => Size::Large(a * b),
        })
    }
}

/// The most words of 64 bits in a factor of a `ShortSum`.
const SHORT: usize = 8;

/// A sum of products of numbers with up to some 150 digits. It adds without allocating, which
/// matters in a forest of millions of steps.
#[derive(Default)]
pub(crate) struct ShortSum([u64; 2 * SHORT + 1]);

impl ShortSum {
    /// False, and nothing is added, if a factor is too long.
    #[inline]
    pub fn add_product(&mut self, a: &Count, b: &Count) -> bool {
        match (&a.0, &b.0) {
            (&Size::Small(a), &Size::Small(b)) => self.add_row(0, a, [b].into_iter()),
            (&Size::Small(a), Size::Large(b)) | (Size::Large(b), &Size::Small(a))
                if b.iter_u64_digits().len() <= SHORT =>
            {
                self.add_row(0, a, b.iter_u64_digits());
            }
            (Size::Large(a), Size::Large(b))
                if a.iter_u64_digits().len() <= SHORT && b.iter_u64_digits().len() <= SHORT =>
            {
                for (shift, word) in a.iter_u64_digits().enumerate() {
                    self.add_row(shift, word, b.iter_u64_digits());
                }
            }
            _ => return false,
        }
        true
    }

    /// One row of a long multiplication.
    #[inline]
    fn add_row(&mut self, mut place: usize, factor: u64, words: impl Iterator<Item = u64>) {
        let mut carry = 0;
        for word in words {
            (self.0[place], carry) = factor.carrying_mul_add(word, self.0[place], carry);
            place += 1;
        }
        while carry != 0 {
            let (word, overflows) = self.0[place].overflowing_add(carry);
            self.0[place] = word;
            carry = u64::from(overflows);
            place += 1;
        }
    }

    pub fn total(&self) -> Count {
        let length = self.0.iter().rposition(|&word| word != 0).unwrap_or(0) + 1;
        if length == 1 {
            return Count(Size::Small(self.0[0]));
        }
        let halves = self.0[..length]
            .iter()
            .flat_map(|&word| [word as u32, (word >> 32) as u32]);
        Count(Size::Large(BigUint::new(halves.collect())))
    }
}

impl From<u64> for Count {
    fn from(n: u64) -> Self {
        Count(Size::Small(n))
    }
}

impl FromStr for Count {
    type Err = Error;

    /// Reads what `Display` writes.
    fn from_str(text: &str) -> Result<Self, Error> {
        if text == "infinite" {
            return Ok(Count::INFINITE);
        }
        let digits = text.bytes().all(|byte| byte.is_ascii_digit());
        match text.parse::<BigUint>() {
            Ok(n) if digits => Ok(Count(u64::try_from(&n).map_or(Size::Large(n), Size::Small))),
            _ => Err(Diagnostic::error(format!("`{text}` is not a count")).into()),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Small(n) => n.fmt(f),
            Size::Large(n) => n.fmt(f),
            Size::Infinite => f.pad("infinite"),
        }
    }
}

/// A string, because JSON readers round large numbers.
impl serde::Serialize for Count {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
