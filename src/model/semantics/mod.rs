//! Compound values: NLTK's logic expressions, tuples, sets and lists.
//!
//! A compound is stored as one flat category with reserved features and atoms. So unification
//! compares compounds, frames intern them, and no sentence is too long for their nesting. They are
//! kept in normal form: the reader evaluates what it can, and an [`Evaluator`] does the rest
//! whenever a mother is built.
//!
//! A [`CompoundKind`] says which of them a category is. To be reduced or printed, an expression is
//! decoded into [`LogicToken`]s. In a finished tree, a [`Naming`] gives each variable that is left
//! a [`LogicName`].

mod code;
mod evaluate;
mod expression;
mod name;
mod naming;
mod print;
mod reduce;
mod token;

pub(crate) use code::{
    CompoundKind, LogicOperator, STRUCTURE, collection, is_compound, items, kind,
};
pub(crate) use evaluate::{Evaluator, evaluate_written};
pub(crate) use expression::expression;
pub(crate) use name::LogicName;
pub(crate) use naming::{Naming, open_variable};
pub(crate) use print::expression_text;
pub(crate) use token::LogicToken;
