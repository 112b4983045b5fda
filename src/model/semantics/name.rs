//! The names of logic variables.

use crate::model::category::Vocabulary;

const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@";
const LETTER_BITS: u32 = 6;
/// Set if the number is a place in the vocabulary's list of digits, as for `b007` and `B1234567`.
const SPELT_OUT: u32 = 1 << LETTER_BITS;
const NUMBER_SHIFT: u32 = LETTER_BITS + 1;
pub(super) const NAME_BITS: u32 = 27;
const NUMBERS: u32 = 1 << (NAME_BITS - NUMBER_SHIFT);

/// The name of a logic variable: a letter, which gives its sort, and perhaps digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LogicName(pub(super) u32);

impl LogicName {
    /// A name that we make up. Number 0 is the bare letter.
    pub(super) fn new(letter: u8, number: u32) -> LogicName {
        let letter = LETTERS.iter().position(|&other| other == letter);
        let letter = letter.expect("a name starts with a letter or `@`") as u32;
        LogicName((number % NUMBERS) << NUMBER_SHIFT | letter)
    }

    /// Whether a name is one letter with any digits. All others are constants.
    pub fn is_variable(text: &str) -> bool {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text[1..].bytes().all(|byte| byte.is_ascii_digit())
    }

    /// `None` for a constant, and for digits that need a place in the vocabulary and have none.
    pub(super) fn find(text: &str, vocabulary: &Vocabulary) -> Option<LogicName> {
        if !LogicName::is_variable(text) {
            return None;
        }
        let letter = text.as_bytes()[0];
        let digits = &text[1..];
        match digits.parse() {
            _ if digits.is_empty() => Some(LogicName::new(letter, 0)),
            Ok(number @ 1..NUMBERS) if !digits.starts_with('0') => {
                Some(LogicName::new(letter, number))
            }
            _ => {
                let place = vocabulary.logic_digits.get_index_of(digits)?;
                Some(LogicName(
                    LogicName::new(letter, place as u32).0 | SPELT_OUT,
                ))
            }
        }
    }

    /// The name of a variable, exactly as it is written. `None` if there is no room for more.
    pub fn add(text: &str, vocabulary: &mut Vocabulary) -> Option<LogicName> {
        assert!(LogicName::is_variable(text));
        if LogicName::find(text, vocabulary).is_none()
            && vocabulary.logic_digits.len() < NUMBERS as usize
        {
            vocabulary.logic_digits.insert(text[1..].into());
        }
        LogicName::find(text, vocabulary)
    }

    /// Of a production's `@` variables, counted from 0.
    pub fn placeholder(number: usize) -> LogicName {
        LogicName::new(b'@', number as u32)
    }

    pub(super) fn letter(self) -> u8 {
        LETTERS[self.0 as usize % (1 << LETTER_BITS)]
    }

    /// Such a variable takes no arguments.
    pub fn is_individual(self) -> bool {
        self.letter().is_ascii_lowercase()
    }

    pub(super) fn text(self, vocabulary: &Vocabulary) -> String {
        let letter = match self.letter() {
            b'@' => "@x".to_owned(),
            letter => char::from(letter).to_string(),
        };
        match self.0 >> NUMBER_SHIFT {
            place if self.0 & SPELT_OUT != 0 => letter + &vocabulary.logic_digits[place as usize],
            0 => letter,
            number => format!("{letter}{number}"),
        }
    }
}
