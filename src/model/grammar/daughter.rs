//! A daughter of a rule or a metarule.

use crate::model::category::Category;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Daughter {
    pub category: Category,
    pub head: bool,
    pub starred: bool,
}

impl Daughter {
    pub fn is_interchangeable(&self, other: &Daughter) -> bool {
        self.head == other.head && self.category == other.category
    }
}
