//! Term rewriting on egg. docs/rewriting-engine.md says why it is sound.
//!
//! A [`CompiledSystem`] is a definition that is checked (`validate`) and analysed (`index`, and
//! `order` with `subsume` and `superpose`). Each rewriting has a `Machine`, whose `Store` interns
//! its terms. The machine's methods are spread over the files of their topics: `matching` finds
//! each `Match` of a left side, `build` makes the right side, `forecast` says what could still
//! happen, and `steps` and `stubborn` choose the steps that go first. `saturate` takes those steps
//! in an e-graph, and gives the normal forms as one packed term. [`Results`] filters and counts
//! them through `sets`, and lists them through `listing`. `trace` finds a derivation, and `stuck`
//! says why there is none.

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
mod rewritten;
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
pub(crate) use rewritten::Rewritten;
pub(crate) use store::TermId;
pub use trace::Step;
