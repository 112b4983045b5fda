//! The comparison of two forests of one sentence, in words.

use std::fmt::Write;

use crate::api::{Forest, Grammar};
use crate::base::error::Result;
use crate::tools::render;

pub(crate) struct Verdict {
    pub agree: bool,
    /// Whole lines. On a difference they show a tree that only one forest has.
    pub text: String,
}

/// Each forest comes with the name of its maker.
pub(crate) fn verdict(grammar: &Grammar, forests: [(&str, &Forest); 2]) -> Result<Verdict> {
    let only = super::differences(
        forests.map(|(_, forest)| forest.packed()),
        grammar.model(),
        grammar.limits(),
    )?;
    let [(_, first), (_, second)] = forests;
    // The sets of analyses can be equal while a forest has one of them twice.
    let agree = only.iter().all(Option::is_none) && first.count() == second.count();
    let mut text = format!(
        "{}: {}\n",
        if agree { "same" } else { "DIFFERENT" },
        first.sentence()
    );
    let width = forests
        .iter()
        .map(|(name, _)| name.len())
        .max()
        .unwrap_or(0);
    for (name, forest) in forests {
        let _ = writeln!(
            text,
            "  {name:width$}  {}, {} edges",
            render::analyses(forest.count()),
            forest.packed().edges
        );
    }
    if !agree && only.iter().all(Option::is_none) {
        text.push_str("the trees are the same, but one forest holds some of them more than once\n");
    }
    for ((name, forest), derivation) in forests.into_iter().zip(only) {
        if let Some(derivation) = derivation {
            // A tree that only one engine has may well be inadmissible, and then it cannot be
            // drawn.
            let tree = forest
                .tree(derivation)
                .map_or_else(|error| format!("{error}\n"), |tree| tree.to_string());
            let _ = write!(text, "only {name} has:\n{tree}");
        }
    }
    Ok(Verdict { agree, text })
}
