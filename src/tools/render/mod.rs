//! Shows results.

mod bracket;
pub(crate) mod figure;
pub(crate) mod json;
pub(crate) mod latex;
mod layout;
mod outline;
pub(crate) mod page;
pub(crate) mod svg;
pub(crate) mod trace;

pub(crate) use outline::Terminal;

use crate::base::count::Count;
use crate::engine::forest::Node;

/// "1 analysis", "2 analyses".
pub(crate) fn analyses(count: &Count) -> String {
    match count.to_u64() {
        Some(0) => "no analysis".to_owned(),
        Some(1) => "1 analysis".to_owned(),
        _ if count.is_infinite() => "infinitely many analyses".to_owned(),
        _ => format!("{count} analyses"),
    }
}

/// The rule that built a node, with its metarules.
fn derivation(node: Node) -> Option<String> {
    Some([vec![node.rule()?], node.metarules()].concat().join(" + "))
}

/// XML and TeX cannot hold control characters, and a terminal would obey them.
fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}
