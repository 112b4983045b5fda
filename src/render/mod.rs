//! Shows results.

mod bracket;
pub(crate) mod json;
mod outline;
pub(crate) mod trace;

use crate::count::Count;

/// "1 analysis", "2 analyses".
pub(crate) fn analyses(count: &Count) -> String {
    match count.to_u64() {
        Some(0) => "no analysis".to_owned(),
        Some(1) => "1 analysis".to_owned(),
        _ if count.is_infinite() => "infinitely many analyses".to_owned(),
        _ => format!("{count} analyses"),
    }
}
