//! The re-entrancy tags of a production.
//!
//! As in NLTK, each symbol can give a number its own meaning. One that only refers to a number gets
//! that of the nearest symbol before it that has the tag, or else of the next one.

use crate::base::diagnostic::Place;
use crate::model::category::Variable;

#[derive(Clone)]
struct Tag<'a> {
    digits: &'a str,
    variable: Variable,
    symbol: usize,
    /// Where it is referred to, as long as no structure has it.
    awaited_at: Option<Place>,
}

#[derive(Clone, Default)]
pub(super) struct Tags<'a> {
    known: Vec<Tag<'a>>,
    /// The number of the symbol being read.
    symbol: usize,
}

impl<'a> Tags<'a> {
    pub fn next_symbol(&mut self) {
        self.symbol += 1;
    }

    /// The variable for a finished structure with this tag, which is `unused` unless an earlier
    /// symbol waits for it. `None` if the present symbol has the tag already.
    pub fn define(&mut self, digits: &'a str, unused: Variable) -> Option<Variable> {
        let symbol = self.symbol;
        match self.known.iter_mut().rfind(|tag| tag.digits == digits) {
            Some(tag) if tag.awaited_at.is_none() && tag.symbol == symbol => return None,
            Some(tag) if tag.awaited_at.is_some() && tag.symbol < symbol => {
                tag.awaited_at = None;
                tag.symbol = symbol;
                return Some(tag.variable);
            }
            _ => {}
        }
        self.known.push(Tag {
            digits,
            variable: unused,
            symbol,
            awaited_at: None,
        });
        Some(unused)
    }

    /// The variable that a reference at `place` stands for, which is `unused` if the tag is new.
    pub fn refer(&mut self, digits: &'a str, unused: Variable, place: Place) -> Variable {
        if let Some(tag) = self.known.iter_mut().rfind(|tag| tag.digits == digits) {
            if tag.awaited_at.is_some() {
                tag.symbol = self.symbol;
            }
            return tag.variable;
        }
        self.known.push(Tag {
            digits,
            variable: unused,
            symbol: self.symbol,
            awaited_at: Some(place),
        });
        unused
    }

    /// A reference that no structure has answered.
    pub fn unanswered(&self) -> Option<&Place> {
        self.known.iter().find_map(|tag| tag.awaited_at.as_ref())
    }
}
