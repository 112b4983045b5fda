//! Which legacy encoding some bytes are in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// More evidence than so many bytes changes no guess.
const EVIDENCE: usize = 1 << 16;

/// The small letters outside ASCII of each Western European language, and the marks of its own.
/// Icelandic is left to the detector, because Turkish would pass for it.
const ALPHABETS: [&str; 9] = [
    "äöüßé",
    "àâæçéèêëîïôœùûüÿ",
    "áéíóúüñ¿¡ºª",
    "áàâãçéêíóôõúüºª",
    "àèéìíòóù",
    "àçèéíïòóúü·",
    "áèéëïóöü",
    "æøåéóòô",
    "åäöéõüšž",
];

/// The marks that they all have.
const MARKS: &str = "\u{a0}\u{ad}«»‹›‘’‚“”„–—…•€£°§©®´×";

/// The words that are not plain ASCII. No encoding has the bytes between them inside a character.
pub(super) fn foreign_words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes
        .split(|&byte| byte < b'0')
        .filter(|word| !word.is_ascii())
}

/// Adds those words to the evidence for a guess, as far as it has room.
pub(super) fn gather(evidence: &mut Vec<u8>, bytes: &[u8]) {
    for word in foreign_words(bytes) {
        if evidence.len() > EVIDENCE {
            return;
        } else if str::from_utf8(word).is_err() {
            evidence.extend(word);
            evidence.push(b' ');
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Guess {
    pub encoding: &'static Encoding,
    /// What the detector would have taken, where Windows-1252 is taken for making sense too.
    pub rival: Option<&'static Encoding>,
}

/// A few words say little to the detector. So whatever reads as one Western European language is
/// Windows-1252, which covers Latin-1.
pub(super) fn guess(evidence: &[u8]) -> Guess {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(evidence, true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    if encoding != WINDOWS_1252 && is_western(&WINDOWS_1252.decode_without_bom_handling(evidence).0)
    {
        return Guess {
            encoding: WINDOWS_1252,
            rival: Some(encoding),
        };
    }
    Guess {
        encoding,
        rival: None,
    }
}

fn is_western(text: &str) -> bool {
    let is_letter = |c: char| !c.is_ascii() && !MARKS.contains(c);
    let mut runs = text.split(|c| !is_letter(c));
    if runs.any(|run| run.chars().count() > 2) {
        return false;
    }
    let letters: Vec<char> = text
        .to_lowercase()
        .chars()
        .filter(|&c| is_letter(c))
        .collect();
    ALPHABETS
        .iter()
        .any(|alphabet| letters.iter().all(|&letter| alphabet.contains(letter)))
}
