//! Term rewriting on egg. docs/rewriting-engine.md says why it is sound.
//!
//! A [`CompiledSystem`] is a definition that is checked (`validate`, and `termination` with
//! `node_class`) and analysed (`index`, and `order` with `subsume` and `superpose`). `report`
//! describes it, and `reverse` turns it round.
//!
//! `rewritten` takes a term to its results. First `direct` takes the steps that have no rival. What
//! is left goes to a `Machine`, whose `Store` interns terms. The machine's methods are spread over
//! the files of their topics: `matching` finds each `Match` of a left side, `build` makes the right
//! side, `forecast` says what could still happen, and `steps` and `stubborn` choose the steps that
//! go first. `saturate` takes those steps in an e-graph, and gives the normal forms as one packed
//! term. `sets` filters and counts them, and `listing` lists them. `trace` finds a derivation, and
//! `stuck` says why there is none.
//!
//! [`Results`] is what users get of that. A program keeps it as [`Rewritten`], uncounted, and hands
//! it from stage to stage in a [`TermPool`].

mod build;
mod compiled;
mod direct;
mod forecast;
mod index;
mod listing;
mod load;
mod machine;
mod matched;
mod matching;
mod naming;
mod near_miss;
mod node_class;
mod order;
mod pool;
mod report;
mod result_set;
mod results;
mod reverse;
mod rewritten;
mod rivals;
mod saturate;
mod sets;
mod steps;
mod store;
mod stubborn;
mod stuck;
mod subsume;
mod superpose;
mod termination;
mod trace;
mod validate;

pub(crate) use compiled::CompiledSystem;
pub(crate) use pool::TermPool;
pub use results::Results;
pub use reverse::{Irreversible, Reversal};
pub(crate) use rewritten::Rewritten;
pub use rivals::Rivals;
pub(crate) use store::TermId;
pub use trace::Step;
