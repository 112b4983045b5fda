//! How marked each rule is: the more marks a tree has, the less plain is its reading.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Origin;

/// The number of marks for each name of a rule or metarule that has any, in the order of writing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marks(IndexMap<Box<str>, u32, FxBuildHasher>);

impl Marks {
    pub fn add(&mut self, name: &str, marks: u32) {
        let sum = self.0.entry(name.into()).or_default();
        *sum = sum.saturating_add(marks);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, u32)> {
        self.0.iter().map(|(name, &marks)| (&**name, marks))
    }

    pub fn of(&self, origin: &Origin) -> u32 {
        let marks = origin.name.as_deref().and_then(|name| self.0.get(name));
        marks.copied().unwrap_or(0)
    }
}
