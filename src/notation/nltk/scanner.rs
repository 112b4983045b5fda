//! A position in an NLTK grammar, whose statements are lines.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;

use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, Result};

/// Each opening quote with the quotes that may close it.
const QUOTES: &[(char, &[char])] = &[
    ('\'', &['\'']),
    ('"', &['"']),
    ('‘', &['’']),
    ('’', &['’']),
    ('“', &['”', '“']),
    ('”', &['”']),
    ('„', &['“', '”']),
];

pub(super) fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && (c.is_alphanumeric() || is_combining_mark(c)))
}

pub(super) fn is_name_char(c: char) -> bool {
    is_word_char(c) || c == '-'
}

/// In the name of a nonterminal without features.
pub(super) fn is_plain_name_char(c: char) -> bool {
    is_name_char(c) || matches!(c, '/' | '^' | '<' | '>')
}

/// Continued lines as one, with a space where they meet.
fn joined(text: &str) -> Cow<'_, str> {
    let Some((continued, last)) = text.rsplit_once('\n') else {
        return Cow::Borrowed(text);
    };
    let mut joined = String::new();
    for line in continued.split('\n') {
        let line = if joined.is_empty() {
            line.trim_end()
        } else {
            line.trim()
        };
        joined.extend([line.strip_suffix('\\').unwrap_or(line).trim_end(), " "]);
    }
    Cow::Owned(joined + last.trim_start())
}

/// Every method that looks ahead skips spaces first, and line ends that a backslash continues.
#[derive(Clone)]
pub(super) struct Scanner<'a> {
    source: &'a Source,
    text: &'a str,
    at: usize,
    /// The end of the last thing taken.
    taken: usize,
    started: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source) -> Self {
        Scanner {
            source,
            text: source.text(),
            at: 0,
            taken: 0,
            started: false,
        }
    }

    /// A scanner that stands within a line.
    pub fn within(source: &'a Source, offset: usize) -> Self {
        Scanner {
            at: offset,
            taken: offset,
            started: true,
            ..Scanner::new(source)
        }
    }

    pub fn source(&self) -> &'a Source {
        self.source
    }

    /// The text ahead, with no spaces skipped.
    #[inline(always)]
    pub fn adjacent(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Most calls find no space, or one.
    #[inline(always)]
    fn skip_spaces(&mut self) {
        let is_plain = |byte: &u8| byte.is_ascii_graphic() && *byte != b'\\';
        match &self.text.as_bytes()[self.at..] {
            [byte, ..] if is_plain(byte) => {}
            [b' ', byte, ..] if is_plain(byte) => self.at += 1,
            _ => self.skip_any_spaces(),
        }
    }

    #[inline(never)]
    fn skip_any_spaces(&mut self) {
        loop {
            let rest = self.adjacent();
            match rest.as_bytes().first() {
                Some(b' ') => self.at += 1,
                Some(b'\\') => {
                    match rest[1..].trim_start_matches(|c: char| c != '\n' && c.is_whitespace()) {
                        after if after.starts_with('\n') => self.at += rest.len() - after.len() + 1,
                        _ => return,
                    }
                }
                Some(b'\n' | b'!'..=b'~') | None => return,
                Some(_) => match rest.chars().next() {
                    Some(space) if space.is_whitespace() => self.at += space.len_utf8(),
                    _ => return,
                },
            }
        }
    }

    #[inline(always)]
    pub fn rest(&mut self) -> &'a str {
        self.skip_spaces();
        self.adjacent()
    }

    #[inline]
    pub fn advance(&mut self, bytes: usize) -> &'a str {
        self.at += bytes;
        self.taken = self.at;
        &self.text[self.at - bytes..self.at]
    }

    /// Moves to the next line that is neither blank nor a comment. `is_label` says whether a `#` is
    /// no comment after all.
    pub fn next_line(&mut self, is_label: impl Fn(&'a str) -> bool) -> bool {
        while std::mem::replace(&mut self.started, true)
            || (self.at_line_end() && !is_label(self.adjacent()))
        {
            let Some(end) = self.adjacent().find('\n') else {
                return false;
            };
            // After an error, the rest of the statement is passed over.
            let rest = self.adjacent()[..end].trim();
            self.started = rest.ends_with('\\') && !rest.starts_with('#');
            self.at += end + 1;
        }
        true
    }

    pub fn at_line_end(&mut self) -> bool {
        matches!(self.rest().as_bytes().first(), None | Some(b'\n' | b'#'))
    }

    #[inline(always)]
    pub fn at(&mut self, text: &str) -> bool {
        self.skip_spaces();
        self.text.as_bytes()[self.at..].starts_with(text.as_bytes())
    }

    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.at += text.len();
            self.taken = self.at;
        }
        found
    }

    pub fn eat_arrow(&mut self) -> bool {
        ["->", "→", "⟶", "-->", "−>", "–>"]
            .iter()
            .any(|arrow| self.eat(arrow))
    }

    #[inline]
    pub fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let ascii = rest
            .bytes()
            .position(|byte| !(byte.is_ascii() && accept(char::from(byte))))
            .unwrap_or(rest.len());
        if rest.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
            return self.advance(ascii);
        }
        self.advance(rest.find(|c| !accept(c)).unwrap_or(rest.len()))
    }

    /// Like `take_while`, but it stops before an arrow.
    pub fn take_name(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let name = self.take_while(accept);
        if name.bytes().all(|byte| byte != b'-') {
            return name;
        }
        let reach = name.len() + usize::from(rest[name.len()..].starts_with('>'));
        self.at -= name.len();
        self.advance(rest[..reach].find("->").unwrap_or(name.len()))
    }

    pub fn offset(&mut self) -> usize {
        self.skip_spaces();
        self.at
    }

    /// Where the last thing taken ends.
    pub fn end(&self) -> usize {
        self.taken
    }

    pub fn since(&self, offset: usize) -> Place {
        self.source.place(offset..self.taken.max(offset))
    }

    /// The place of the next character.
    pub fn place(&mut self) -> Place {
        let width = match self.rest().chars().next() {
            None | Some('\n') => 0,
            Some(c) => c.len_utf8(),
        };
        self.source.place(self.at..self.at + width)
    }

    pub fn expected(&mut self, what: &str) -> Error {
        let place = self.place();
        let found = if place.span.is_empty() {
            "the end of the line".to_owned()
        } else {
            format!("`{}`", place.text())
        };
        Diagnostic::error(format!("expected {what}, found {found}"))
            .at(place)
            .into()
    }

    /// The text between quotes, as it is written. In a `literal`, a backslash protects the
    /// character after it, and the quotes may be triple.
    pub fn quoted(&mut self, literal: bool) -> Result<Option<Cow<'a, str>>> {
        let rest = self.rest();
        let first = match rest.chars().next() {
            Some(c) if !c.is_ascii_alphanumeric() => c,
            _ => return Ok(None),
        };
        let Some(&(open, closers)) = QUOTES.iter().find(|(open, _)| *open == first) else {
            return Ok(None);
        };
        let triple = ["'''", "\"\"\""]
            .into_iter()
            .find(|quotes| literal && rest.starts_with(quotes));
        let start = triple.map_or(open.len_utf8(), str::len);
        let mut chars = rest[start..].char_indices().map(|(at, c)| (start + at, c));
        while let Some((at, c)) = chars.next()
            && c != '\n'
        {
            if triple.map_or(closers.contains(&c), |quotes| {
                rest[at..].starts_with(quotes)
            }) {
                self.advance(at + triple.map_or(c.len_utf8(), str::len));
                return Ok(Some(joined(&rest[start..at])));
            } else if c == '\\'
                && rest[at + 1..]
                    .trim_start_matches([' ', '\t'])
                    .starts_with('\n')
            {
                chars.find(|&(_, c)| c == '\n');
            } else if c == '\\' && literal {
                chars.next();
            }
        }
        Err(
            Diagnostic::error(format!("this {open} is not closed on its line"))
                .at(self.place())
                .into(),
        )
    }

    /// A number in brackets.
    pub fn probability(&mut self) -> Result<Option<f64>> {
        let start = self.offset();
        let Some(inside) = self.rest().strip_prefix('[') else {
            return Ok(None);
        };
        let length = inside
            .bytes()
            .take_while(|byte| b"0123456789.eE+- ".contains(byte))
            .count();
        let (number, after) = inside.split_at(length);
        if !after.starts_with(']')
            || !number
                .trim_start()
                .starts_with(|c: char| c.is_ascii_digit() || c == '.')
        {
            return Ok(None);
        }
        self.advance(length + 2);
        match number.trim().parse() {
            Ok(weight) if f64::is_finite(weight) => Ok(Some(weight)),
            _ => Err(Diagnostic::error("this is not a probability or a weight")
                .at(self.since(start))
                .into()),
        }
    }
}
