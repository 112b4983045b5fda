//! From bytes as people save them to clean text: UTF-8, `\n` line ends, composed characters.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::base::diagnostic::{Diagnostic, Source};
use crate::base::error::{Error, Result};

/// A source from text that is already decoded.
pub(crate) fn source(name: &str, text: &str) -> Source {
    Source::new(name, clean(text))
}

pub(crate) fn clean(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    if text.as_bytes().contains(&b'\r') {
        text = Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"));
    }
    if !text.is_ascii() {
        // Joined files carry byte-order marks in the middle; web pages leave zero-width spaces.
        if text.contains(['\u{feff}', '\u{200b}']) {
            text = Cow::Owned(text.replace(['\u{feff}', '\u{200b}'], ""));
        }
        if !is_nfc(&text) {
            text = Cow::Owned(text.nfc().collect());
        }
    }
    text
}

/// The encoding that the first bytes show: by a byte-order mark, or by the zero bytes of UTF-16.
pub(super) fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let zeros = |offset: usize| {
        bytes
            .iter()
            .take(256)
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let often = bytes.len().min(256).div_ceil(32);
    match (zeros(0), zeros(1)) {
        (even, odd) if odd >= often && odd > 4 * even => Some(UTF_16LE),
        (even, odd) if even >= often && even > 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

/// Unmarked bytes that are not UTF-8 are Windows-1252, which covers Latin-1.
pub(crate) fn decode<'a>(bytes: &'a [u8], name: &str, first_line: usize) -> Result<Cow<'a, str>> {
    let refuse = |before: &str, cause: &str| -> Error {
        let line = first_line + before.matches('\n').count();
        Diagnostic::error(format!("{name}:{line}: {cause}"))
            .help("save it as UTF-8")
            .into()
    };
    let marked = marked_encoding(bytes);
    let encoding = marked.unwrap_or(UTF_8);
    let (mut text, malformed) = encoding.decode_with_bom_removal(bytes);
    if malformed {
        let before = text.split('\u{fffd}').next().unwrap_or_default();
        if marked.is_some() {
            return Err(refuse(
                before,
                &format!("these bytes are not valid {}", encoding.name()),
            ));
        }
        if is_partly_utf8(bytes) {
            return Err(refuse(
                before,
                "this is not UTF-8, but other text near it is: two encodings are mixed",
            ));
        }
        text = WINDOWS_1252.decode_without_bom_handling(bytes).0;
    }
    match text.find('\0') {
        Some(at) => Err(refuse(
            &text[..at],
            "a zero byte: this is not text in UTF-8, UTF-16 or Windows-1252",
        )),
        None => Ok(text),
    }
}

/// Whether some word outside ASCII is good UTF-8, which legacy text almost never is by chance.
fn is_partly_utf8(bytes: &[u8]) -> bool {
    bytes
        .split(u8::is_ascii_whitespace)
        .any(|word| !word.is_ascii() && str::from_utf8(word).is_ok())
}
