//! Words and variables, as both notations write them.

use crate::model::category::Variable;

/// A word in double quotes.
pub(crate) fn quote(word: &str) -> String {
    format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\""))
}

pub(super) fn variable_text(Variable(number): Variable) -> String {
    match u8::try_from(number) {
        Ok(letter @ 0..26) => format!("?{}", char::from(b'a' + letter)),
        _ => format!("?v{number}"),
    }
}
