//! A tree as indented lines.

use std::fmt;

use crate::forest::{Node, Tree, Turn};
use crate::grammar::quote;

/// The word, or the rule and metarules that built the node.
fn remark(node: Node) -> String {
    match (node.word(), node.rule()) {
        _ if node.is_terminal() => String::new(),
        (Some(word), _) => format!(" {}", quote(word)),
        (_, rule) => format!("  ({})", rule.into_iter().chain(node.metarules()).collect::<Vec<_>>().join(" + ")),
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut margins: Vec<&str> = Vec::new();
        for turn in self.walk() {
            let Turn::Enter { node, is_last, .. } = turn else {
                margins.pop();
                continue;
            };
            let (branch, margin) = match (margins.is_empty(), is_last) {
                (true, _) => ("", ""),
                (_, true) => ("└─ ", "   "),
                (_, false) => ("├─ ", "│  "),
            };
            writeln!(f, "{}{branch}{}{}", margins.concat(), node.label(), remark(node))?;
            margins.push(margin);
        }
        Ok(())
    }
}
