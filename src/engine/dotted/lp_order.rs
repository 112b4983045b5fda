//! What the LP statements say about sisters, whatever values these may still get.

use datafrog::Relation;

use crate::model::category::Category;
use crate::model::grammar::Precedence;

/// The relation precedes(X, Y) over some numbered sisters: every X stands before every Y.
///
/// It only prunes. Statements with variables, and those that the sisters may yet come to extend,
/// are left to the principles.
pub(crate) struct LpOrder(Relation<(u32, u32)>);

impl LpOrder {
    /// Allows every order.
    pub fn none() -> LpOrder {
        LpOrder(Relation::from_vec(Vec::new()))
    }

    /// `extends` says whether a sister is sure to extend a side of an LP statement.
    pub fn new(
        precedence: &Precedence,
        sisters: usize,
        extends: impl Fn(usize, &Category) -> bool,
    ) -> LpOrder {
        let mut matches = Vec::new();
        for (side, category) in precedence.sides.iter().enumerate() {
            if sisters == 0 || category.has_variables() {
                continue;
            }
            let matching = (0..sisters).filter(|&sister| extends(sister, category));
            matches.extend(matching.map(|sister| (side, sister as u32)));
        }
        let extends = Relation::from_vec(matches);
        let pairs = precedence.pairs.iter();
        let lp: Relation<(usize, usize)> = pairs.map(|pair| (pair.before, pair.after)).collect();
        // 4. precedes(X, Y) :- symbol(X), lp(A, B), extends(X, A), symbol(Y), extends(Y, B).
        let before = Relation::from_join(&extends, &lp, |_, &x, &b| (b, x));
        LpOrder(Relation::from_join(&before, &extends, |_, &x, &y| (x, y)))
    }

    pub fn must_precede(&self, first: usize, second: usize) -> bool {
        self.0.binary_search(&(first as u32, second as u32)).is_ok()
    }

    pub fn pairs(&self) -> &[(u32, u32)] {
        &self.0
    }
}
