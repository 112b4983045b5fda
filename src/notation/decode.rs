//! From bytes as people save them to clean text: UTF-8, `\n` line ends, composed characters.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::guess::{self, Guess};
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

/// A sentence with single spaces between its words. The input of a program may be a term, whose
/// quoted words keep their spaces.
pub(crate) fn single_spaced(text: &str) -> String {
    let text = text.trim();
    let head = text.split(['(', '[']).next().unwrap_or_default().trim_end();
    let is_term =
        head.contains(':') && !head.contains(char::is_whitespace) && text.ends_with([')', ']']);
    let mut spaced = String::with_capacity(text.len());
    let mut is_quoted = false;
    let mut is_escaped = false;
    for c in text.chars() {
        if !c.is_whitespace() || (is_quoted && c != '\n') {
            spaced.push(c);
        } else if !spaced.ends_with(' ') {
            spaced.push(' ');
        }
        is_quoted ^= is_term && c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
    }
    spaced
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

/// The encoding with this name: one of the web's labels, or Python's name for it.
pub(crate) fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let plain = name.trim().to_lowercase().replace('_', "-");
    let label = match plain.as_str() {
        "latin-1" => "latin1",
        "cp932" => "shift-jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        "mac-roman" | "macroman" => "macintosh",
        "mac-cyrillic" => "x-mac-cyrillic",
        "utf-8-sig" => "utf-8",
        "utf-16-le" => "utf-16le",
        "utf-16-be" => "utf-16be",
        "iso2022-jp" => "iso-2022-jp",
        other => other,
    };
    let known = [name, label]
        .into_iter()
        .find_map(|it| Encoding::for_label_no_replacement(it.as_bytes()));
    known.ok_or_else(|| {
        let help = "some are utf-8, windows-1252, windows-1251, iso-8859-2, shift_jis and gbk";
        Diagnostic::error(format!("unknown encoding `{name}`"))
            .help(help)
            .into()
    })
}

pub(crate) type Listener = Arc<dyn Fn(&Diagnostic) + Send + Sync>;

/// Decodes files and streams. Clones share what the last file has shown.
#[derive(Clone, Default)]
pub(crate) struct Decoder {
    /// The user's word for whatever is not UTF-8.
    pub named: Option<&'static Encoding>,
    /// Is told of each guess that a word depends on.
    pub listener: Option<Listener>,
    /// Words of the last file that needed a guess. One line of input says too little by itself, and
    /// is most likely saved as the grammar is.
    last_evidence: Arc<Mutex<Vec<u8>>>,
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Decoder").field(&self.named).finish()
    }
}

/// What the lines of a stream have shown so far.
#[derive(Debug, Default)]
pub(super) struct Evidence {
    words: Vec<u8>,
    guess: Option<Guess>,
    /// The encoding that the listener was last told of.
    told: Option<&'static Encoding>,
}

/// Beyond so many bytes of evidence, a stream is not guessed anew for each line.
const SETTLED: usize = 1 << 11;

/// Where some bytes come from, for messages.
#[derive(Clone, Copy)]
pub(super) struct Provenance<'a> {
    pub name: &'a str,
    pub first_line: usize,
}

impl Provenance<'_> {
    fn refuse(self, before: &str, cause: &str, help: &str) -> Error {
        let line = self.first_line + before.matches('\n').count();
        Diagnostic::error(format!("{}:{line}: {cause}", self.name))
            .help(help)
            .into()
    }

    fn decode<'b>(self, bytes: &'b [u8], encoding: &'static Encoding) -> Result<Cow<'b, str>> {
        let (text, is_malformed) = encoding.decode_with_bom_removal(bytes);
        if let Some(at) = text.find('\0') {
            let help = if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
            {
                "if it is a workbook or a document, save it as CSV or as plain text"
            } else {
                "save it as UTF-8"
            };
            return Err(self.refuse(&text[..at], "a zero byte: this is not text", help));
        } else if is_malformed {
            let cause = format!("these bytes are not valid {}", encoding.name());
            return Err(self.refuse(before_fault(&text), &cause, NAME_IT));
        }
        Ok(text)
    }
}

const NAME_IT: &str = "name the encoding with --encoding, or save it as UTF-8";

fn before_fault(text: &str) -> &str {
    text.split('\u{fffd}').next().unwrap_or_default()
}

impl Decoder {
    pub fn file<'b>(&self, bytes: &'b [u8], name: &str) -> Result<Cow<'b, str>> {
        let mut evidence = Evidence::default();
        let text = self.decode(
            bytes,
            Provenance {
                name,
                first_line: 1,
            },
            &mut evidence,
        )?;
        if evidence.guess.is_some() {
            *self
                .last_evidence
                .lock()
                .unwrap_or_else(PoisonError::into_inner) = evidence.words;
        }
        Ok(text)
    }

    /// The encoding in which [`file`](Self::file) reads these bytes.
    pub(super) fn encoding_of(&self, bytes: &[u8]) -> &'static Encoding {
        self.certain_encoding(bytes).unwrap_or_else(|| {
            let mut words = Vec::new();
            guess::gather(&mut words, bytes);
            guess::guess(&words).encoding
        })
    }

    /// What a stream starts with.
    pub(super) fn evidence(&self) -> Evidence {
        let words = self
            .last_evidence
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        Evidence {
            words,
            ..Evidence::default()
        }
    }

    pub(super) fn decode<'b>(
        &self,
        bytes: &'b [u8],
        from: Provenance,
        evidence: &mut Evidence,
    ) -> Result<Cow<'b, str>> {
        if let Some(encoding) = self.certain_encoding(bytes) {
            return from.decode(bytes, encoding);
        }
        let guess = match evidence.guess {
            Some(guess) if evidence.words.len() > SETTLED => guess,
            _ => {
                guess::gather(&mut evidence.words, bytes);
                *evidence.guess.insert(guess::guess(&evidence.words))
            }
        };
        if is_partly_utf8(bytes, guess.encoding) && !bytes.contains(&0) {
            let cause = "this is not UTF-8, but other text near it is: two encodings are mixed";
            let text = String::from_utf8_lossy(bytes);
            return Err(from.refuse(before_fault(&text), cause, "save it as UTF-8"));
        }
        let text = from.decode(bytes, guess.encoding)?;
        if let Some(listener) = &self.listener
            && evidence.told != Some(guess.encoding)
            && let Some(warning) = guess_warning(&text, from, guess)
        {
            evidence.told = Some(guess.encoding);
            listener(&warning);
        }
        Ok(text)
    }

    /// The encoding, where the bytes or the user leave no doubt.
    fn certain_encoding(&self, bytes: &[u8]) -> Option<&'static Encoding> {
        if let Some(marked) = marked_encoding(bytes) {
            return Some(marked);
        }
        let Ok(text) = str::from_utf8(bytes) else {
            return self.named;
        };
        // UTF-8 goes before the name, since a terminal and our own files have it. But a few Chinese
        // or Korean characters can be UTF-8 by chance, and then come out as no such characters.
        let may_be_chance = |named: &'static Encoding| {
            !named.is_single_byte()
                && text.chars().all(|c| c < '\u{2e80}')
                && !named.decode_without_bom_handling(bytes).1
        };
        match self.named {
            Some(named) if named != UTF_16LE && named != UTF_16BE && may_be_chance(named) => {
                Some(named)
            }
            _ => Some(UTF_8),
        }
    }
}

/// Whether words outside ASCII are good UTF-8. With one byte a letter they almost never are by
/// chance, and with two a few of them are.
fn is_partly_utf8(bytes: &[u8], guessed: &'static Encoding) -> bool {
    let good = guess::foreign_words(bytes)
        .filter(|word| str::from_utf8(word).is_ok())
        .count();
    let all = guess::foreign_words(bytes).count();
    let is_latin = guessed == encoding_rs::WINDOWS_1252 || guessed == encoding_rs::WINDOWS_1250;
    if is_latin { good > 0 } else { good * 2 >= all }
}

/// A line up to its comment.
fn code(line: &str) -> &str {
    if line.trim_start().starts_with(['#', '%']) && !line.contains("start") {
        return "";
    }
    // Where a quote comes first, the sign may stand in a word.
    match line.split_once('#') {
        Some((before, _))
            if ['\'', '"']
                .iter()
                .all(|&quote| before.matches(quote).count() % 2 == 0) =>
        {
            before
        }
        _ => line,
    }
}

/// `None` if only comments and white space depend on the guess.
fn guess_warning(text: &str, from: Provenance, guess: Guess) -> Option<Diagnostic> {
    let lines = text
        .split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let (line, word) = (from.first_line..).zip(lines).find_map(|(number, line)| {
        let mut words = code(line).split(|c: char| c.is_whitespace() || c.is_ascii_punctuation());
        Some((number, words.find(|word| !word.is_ascii())?))
    })?;
    let taken = guess.encoding.name();
    let mut warning = Diagnostic::warning(format!(
        "{} is not UTF-8, so its encoding is guessed: {taken}",
        from.name
    ))
    .note(format!("line {line} then has `{word}`"));
    if let Some(rival) = guess.rival {
        let bytes = guess.encoding.encode(word).0;
        let other = rival.decode_without_bom_handling(&bytes).0;
        if other != word {
            warning = warning.note(format!("in {} that would be `{other}`", rival.name()));
        }
    }
    Some(warning.help(NAME_IT))
}
