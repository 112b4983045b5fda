//! Users' text on its way to a terminal.

use std::borrow::Cow;

/// The text with a visible sign, such as `␛`, for each control character that a terminal would obey.
/// Line ends and tabs stay.
pub fn visible(text: &str) -> Cow<'_, str> {
    let is_obeyed = |c: char| c.is_control() && c != '\n' && c != '\t';
    if !text.contains(is_obeyed) {
        return Cow::Borrowed(text);
    }
    let sign = |c: char| match c {
        _ if !is_obeyed(c) => c,
        '\0'..='\x1f' => char::from_u32(u32::from('␀') + u32::from(c)).expect("each has its sign"),
        '\x7f' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    };
    Cow::Owned(text.chars().map(sign).collect())
}
