//! Pieces of text that several formats share.

use crate::base::count::Count;
use crate::engine::forest::Node;

/// "1 analysis", "2 analyses".
pub fn analyses(count: &Count) -> String {
    match count.to_u64() {
        Some(0) => "no analysis".to_owned(),
        Some(1) => "1 analysis".to_owned(),
        _ if count.is_infinite() => "infinitely many analyses".to_owned(),
        _ => format!("{count} analyses"),
    }
}

/// The rule that built a node, with its metarules.
pub(super) fn derivation(node: Node) -> Option<String> {
    Some([vec![node.rule()?], node.metarules()].concat().join(" + "))
}

/// XML and TeX cannot hold control characters, and a terminal would obey them.
pub(super) fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}
