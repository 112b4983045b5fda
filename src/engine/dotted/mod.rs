//! Dotted rules, and the memoised steps that build a local tree daughter by daughter.
//!
//! A [`RuleTable`] numbers the rules, and gives each daughter a [`Symbol`] and each mother a
//! [`Mother`]. A [`Dot`] says which daughters some of those rules still want, and a [`Move`] leads
//! from one dot to the next; [`Dots`] makes both on demand, and leaves out the moves that
//! [`LpOrder`] forbids. A [`State`] is a dot with the partial trees over the daughters found so
//! far. [`TreeMemo`] takes a state over a move, or to its mothers, and asks the principles only
//! once for each such step.
//!
//! The Datalog parser, the generator and the search for near misses each have a `TreeMemo`, and
//! differ in its [`Judge`]. The Earley parser has none of this, because it is the cross-check.

mod dots;
mod ids;
mod lp_order;
mod memo;
mod table;

pub(crate) use dots::Dots;
pub(crate) use ids::{Cat, Dot, Mother, Move, RuleId, State, Symbol};
pub(crate) use lp_order::LpOrder;
pub(crate) use memo::{Call, Completion, Judge, Strict, TreeMemo};
pub(crate) use table::{Purpose, RuleTable, START};
