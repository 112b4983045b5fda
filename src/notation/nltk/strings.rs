//! String values, which NLTK reads as Python's literals.

use std::str::Chars;

use super::scanner::Scanner;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;

/// Whether these letters can stand before a quote.
pub(super) fn is_prefix(letters: &str) -> bool {
    ["u", "r", "ur"]
        .iter()
        .any(|prefix| prefix.eq_ignore_ascii_case(letters))
}

pub(super) fn literal(scanner: &mut Scanner) -> Result<Option<String>> {
    let start = scanner.offset();
    let is_raw = scanner
        .take_while(|c| matches!(c, 'u' | 'U' | 'r' | 'R'))
        .ends_with(['r', 'R']);
    let Some(text) = scanner.quoted(true)? else {
        return Ok(None);
    };
    if is_raw {
        return Ok(Some(text.into_owned()));
    }
    unescaped(&text, scanner, start).map(Some)
}

/// The value of a text with Python's escapes, which the scanner has read from `start` on.
pub(super) fn unescaped(text: &str, scanner: &Scanner, start: usize) -> Result<String> {
    let mut chars = text.chars();
    let mut value = String::new();
    while let Some(c) = chars.next() {
        let Some(c) = (if c == '\\' {
            escape(&mut chars)
        } else {
            Some(c)
        }) else {
            let help = "the escapes with a number are \\xhh, \\uhhhh and \\Uhhhhhhhh; \
                        \\N{…} is not supported";
            let error = Diagnostic::error("this string has an escape that stands for no character");
            return Err(error.at(scanner.since(start)).help(help).into());
        };
        value.push(c);
    }
    Ok(value)
}

/// What follows a backslash. Before any other character, the backslash stands for itself.
fn escape(chars: &mut Chars) -> Option<char> {
    let rest = chars.as_str();
    let number = |digits: &str, radix: u32| {
        let is_number = digits.chars().all(|c| c.is_digit(radix));
        if !is_number {
            return None;
        }
        char::from_u32(u32::from_str_radix(digits, radix).ok()?)
    };
    let hexadecimal = |digits: usize| Some((number(rest.get(1..=digits)?, 16)?, 1 + digits));
    let (c, length) = match rest.chars().next()? {
        c @ ('\\' | '\'' | '"') => (c, 1),
        'a' => ('\x07', 1),
        'b' => ('\x08', 1),
        'f' => ('\x0c', 1),
        'n' => ('\n', 1),
        'r' => ('\r', 1),
        't' => ('\t', 1),
        'v' => ('\x0b', 1),
        'x' => hexadecimal(2)?,
        'u' => hexadecimal(4)?,
        'U' => hexadecimal(8)?,
        'N' => return None,
        '0'..='7' => {
            let length = rest.chars().take(3).take_while(|c| c.is_digit(8)).count();
            (number(&rest[..length], 8)?, length)
        }
        _ => ('\\', 0),
    };
    *chars = rest[length..].chars();
    Some(c)
}
