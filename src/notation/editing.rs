//! Replaces a stretch of a file's text, and leaves all its other bytes as they are.
//!
//! A span counts the clean text of a `Source`. The file may have another encoding, other line ends,
//! a byte-order mark and decomposed characters, so the span is first found among those.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::decode::{Decoder, clean};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};

/// `None` if the encoding lacks one of the characters.
fn encode(text: &str, encoding: &'static Encoding) -> Option<Vec<u8>> {
    if encoding == UTF_16LE {
        Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
    } else if encoding == UTF_16BE {
        Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
    } else {
        let (bytes, _, is_lacking) = encoding.encode(text);
        (!is_lacking).then(|| bytes.into_owned())
    }
}

/// The last place in `raw` before which its clean text has at most `offset` bytes.
fn raw_offset(raw: &str, offset: usize) -> usize {
    let places: Vec<usize> = raw
        .char_indices()
        .map(|(at, _)| at)
        .chain([raw.len()])
        .collect();
    places[places.partition_point(|&at| clean(&raw[..at]).len() <= offset) - 1]
}

/// The end of the line at `at`, or of the one before if that is the last and has none.
fn line_end(raw: &str, at: usize) -> &'static str {
    let ends = ['\r', '\n'];
    let found = raw[at..]
        .find(ends)
        .map(|length| at + length)
        .or_else(|| raw.rfind(ends));
    match found.map(|end| raw.split_at(end)) {
        Some((_, rest)) if rest.starts_with("\r\n") => "\r\n",
        Some((before, rest)) if before.ends_with('\r') && rest.starts_with('\n') => "\r\n",
        Some((_, rest)) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// The bytes of the file `name`, with `text` in place of the `span` of its clean text.
pub(crate) fn replace(
    name: &str,
    bytes: &[u8],
    span: Range<usize>,
    text: &str,
    decoder: &Decoder,
) -> Result<Vec<u8>> {
    let refuse = |cause: String| {
        Error::from(
            Diagnostic::error(format!("{name} cannot be changed: {cause}"))
                .help("save it as UTF-8"),
        )
    };
    let encoding = decoder.encoding_of(bytes);
    let raw = encoding.decode_without_bom_handling(bytes).0;
    if encode(&raw, encoding).as_deref() != Some(bytes) {
        return Err(refuse(format!(
            "{} would not be written as it was read",
            encoding.name()
        )));
    }
    let (old, text) = (clean(&raw), clean(text));
    let (Some(before), Some(_), Some(after)) = (
        old.get(..span.start),
        old.get(span.clone()),
        old.get(span.end..),
    ) else {
        return Err(Diagnostic::error(format!("{name} has no bytes {span:?}")).into());
    };
    let (start, end) = (raw_offset(&raw, span.start), raw_offset(&raw, span.end));
    // Invisible characters just after the span are no part of it.
    let end = start
        + raw[start..end]
            .trim_end_matches(|c: char| clean(&c.to_string()).is_empty())
            .len();
    let new = [
        &raw[..start],
        &text.replace('\n', line_end(&raw, start)),
        &raw[end..],
    ]
    .concat();
    let Some(bytes) = encode(&new, encoding) else {
        let lacking = text
            .chars()
            .find(|c| encode(&c.to_string(), encoding).is_none());
        let lacking = lacking.unwrap_or(char::REPLACEMENT_CHARACTER);
        return Err(refuse(format!(
            "its encoding, {}, has no `{lacking}`",
            encoding.name()
        )));
    };
    // A new word can tip the guess of an encoding, and with it every other word of the file.
    let reread = decoder
        .encoding_of(&bytes)
        .decode_without_bom_handling(&bytes)
        .0;
    if clean(&reread) != clean(&[before, &text, after].concat()) {
        return Err(refuse(format!(
            "it would no longer be read as {}",
            encoding.name()
        )));
    }
    Ok(bytes)
}
