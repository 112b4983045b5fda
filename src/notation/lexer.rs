//! The tokens that `.gpsg` and `.trs` share, and a cursor over them.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::base::diagnostic::{Diagnostic, Place, Source};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits::{Limit, Limits};

/// Each spelling with the punctuation that it stands for, the longer ones first.
#[rustfmt::skip]
const PUNCTUATION: &[(&str, &str)] = &[
    ("...", "..."), ("…", "..."),
    ("-->", "->"), ("->", "->"), ("→", "->"), ("⟶", "->"), ("−>", "->"), ("–>", "->"),
    ("<=>", "<=>"), ("⇔", "<=>"),
    ("==>", "=>"), ("=>", "=>"), ("⇒", "=>"), ("⟹", "=>"), ("⊃", "=>"),
    ("!=", "!="), ("≠", "!="), ("<=", "<="), ("≤", "<="), (">=", ">="), ("≥", ">="), ("≺", "<"),
    ("−", "-"), ("–", "-"), ("‐", "-"), ("‑", "-"), ("∼", "~"), ("˜", "~"), ("∗", "*"),
    (".", "."), (",", ","), (":", ":"), (";", ";"), ("[", "["), ("]", "]"), ("(", "("), (")", ")"),
    ("{", "{"), ("}", "}"), ("=", "="), ("+", "+"), ("-", "-"), ("~", "~"), ("/", "/"), ("@", "@"),
    ("*", "*"), ("<", "<"), (">", ">"), ("|", "|"), ("&", "&"), ("^", "^"), ("!", "!"), ("$", "$"),
];

/// Each opening quote with the quotes that may close it.
const QUOTES: &[(char, &str)] = &[('"', "\""), ('“', "”“\""), ('”', "”"), ('„', "“”")];

const UNKNOWN_ESCAPE: &str = "unknown escape";

/// Beyond this many errors, the rest are most likely echoes of the first.
const MOST_ERRORS: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Name(&'a str),
    /// The name after `?`.
    Variable(&'a str),
    /// A quoted text, with its escapes undone.
    Text(String),
    Punctuation(&'static str),
    /// What is wrong with these characters.
    Malformed(String),
    End,
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

/// The length of the name that `text` starts with.
pub(super) fn name_length(text: &str) -> usize {
    let mut length = 0;
    for (at, c) in text.char_indices() {
        if is_name_char(c) {
            length = at + c.len_utf8();
        } else if c != '-' || length == 0 {
            break;
        }
    }
    length
}

fn quoted(text: &str, open: char, closers: &str) -> (Token<'static>, usize) {
    // Most texts have plain quotes and no escape, and a lexicon has tens of thousands of them.
    if open == '"'
        && let Some(end) = text[1..]
            .bytes()
            .position(|byte| matches!(byte, b'"' | b'\\' | b'\n'))
        && text.as_bytes()[end + 1] == b'"'
    {
        return (Token::Text(text[1..=end].to_owned()), end + 2);
    }
    let mut content = String::new();
    let mut chars = text.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
    let mut fault = None;
    while let Some((at, c)) = chars.next() {
        if closers.contains(c) {
            return (
                fault.map_or(Token::Text(content), Token::Malformed),
                at + c.len_utf8(),
            );
        } else if c != '\\' {
            content.push(c);
        } else if let Some((_, escaped)) = chars.next() {
            if escaped != '\\' && escaped != '"' && !closers.contains(escaped) {
                fault = Some(format!(
                    "{UNKNOWN_ESCAPE} `\\{escaped}`: write a backslash as `\\\\`"
                ));
            }
            content.push(escaped);
        }
    }
    (
        Token::Malformed(format!("this {open} is not closed on its line")),
        text.find('\n').unwrap_or(text.len()),
    )
}

/// The commonest punctuation, which begins no longer spelling and so needs no search.
fn lone_mark(first: char) -> Option<&'static str> {
    Some(match first {
        ',' => ",",
        ':' => ":",
        '(' => "(",
        ')' => ")",
        '[' => "[",
        ']' => "]",
        _ => return None,
    })
}

fn next_token(text: &str, mut at: usize) -> (Token<'_>, Range<usize>) {
    let previous_end = at;
    let rest = loop {
        let rest = text[at..].trim_start();
        at = text.len() - rest.len();
        if !rest.starts_with('#') {
            break rest;
        }
        at += rest.find('\n').unwrap_or(rest.len());
    };
    let Some(first) = rest.chars().next() else {
        return (Token::End, previous_end..previous_end);
    };
    let is_next = |(spelling, _): &&(&str, &str)| {
        spelling.as_bytes()[0] == rest.as_bytes()[0] && rest.starts_with(spelling)
    };
    let (token, length) = if let Some(mark) = lone_mark(first) {
        (Token::Punctuation(mark), 1)
    } else if is_name_char(first) {
        let length = name_length(rest);
        (Token::Name(&rest[..length]), length)
    } else if first == '?' {
        match name_length(&rest[1..]) {
            0 => (
                Token::Malformed("`?` needs a name after it, as in `?x`".into()),
                1,
            ),
            length => (Token::Variable(&rest[1..=length]), length + 1),
        }
    } else if let Some(&(open, closers)) = QUOTES.iter().find(|(open, _)| *open == first) {
        quoted(rest, open, closers)
    } else if let Some(&(spelling, meaning)) = PUNCTUATION.iter().find(is_next) {
        (Token::Punctuation(meaning), spelling.len())
    } else if "'‘’".contains(first) {
        (
            Token::Malformed("words take double quotes".into()),
            first.len_utf8(),
        )
    } else {
        (
            Token::Malformed(format!("unexpected character {first:?}")),
            first.len_utf8(),
        )
    };
    (token, at..at + length)
}

/// Names, and what each stands for in an included file.
pub(crate) type Renamings = [(String, String)];

/// Reads tokens one at a time. A clone looks ahead, or keeps a position to return to.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    source: &'a Source,
    limits: &'a Limits,
    token: Token<'a>,
    span: Range<usize>,
    previous_end: usize,
    depth: usize,
    renamings: &'a Renamings,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source, limits: &'a Limits) -> Self {
        let (token, span) = next_token(source.text(), 0);
        Cursor {
            source,
            limits,
            token,
            span,
            previous_end: 0,
            depth: 0,
            renamings: &[],
        }
    }

    pub fn renaming(self, renamings: &'a Renamings) -> Self {
        Cursor { renamings, ..self }
    }

    pub fn renamed(&self, name: &'a str) -> &'a str {
        self.renamings
            .iter()
            .find(|(old, _)| old == name)
            .map_or(name, |(_, new)| new)
    }

    pub fn peek(&self) -> &Token<'a> {
        &self.token
    }

    pub fn peek_second(&self) -> Token<'a> {
        next_token(self.source.text(), self.span.end).0
    }

    pub fn advance(&mut self) -> Token<'a> {
        self.previous_end = self.span.end;
        let (token, span) = next_token(self.source.text(), self.span.end);
        self.span = span;
        std::mem::replace(&mut self.token, token)
    }

    /// The place of the next token.
    pub fn place(&self) -> Place {
        self.source.place(self.span.clone())
    }

    /// Where the next token starts, for `since`.
    pub fn offset(&self) -> usize {
        self.span.start
    }

    /// The place from `offset` to the last token taken.
    pub fn since(&self, offset: usize) -> Place {
        self.source.place(offset..self.previous_end.max(offset))
    }

    /// The text from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.span.start..]
    }

    /// Goes on at this byte, as if a token had ended there.
    pub fn jump(&mut self, offset: usize) {
        self.previous_end = offset;
        (self.token, self.span) = next_token(self.source.text(), offset);
    }

    /// Where the last token ends.
    pub fn end(&self) -> usize {
        self.previous_end
    }

    /// Whether the next token is this punctuation or keyword.
    pub fn at(&self, text: &str) -> bool {
        matches!(self.token, Token::Punctuation(found) | Token::Name(found) if found == text)
    }

    pub fn at_line_start(&self) -> bool {
        self.source.text()[self.previous_end..self.span.start].contains('\n')
    }

    /// Whether nothing stands between the last token and the next.
    pub fn is_adjacent(&self) -> bool {
        self.previous_end == self.span.start
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    pub fn name(&mut self, what: &str) -> Result<(&'a str, Place)> {
        let Token::Name(name) = self.token else {
            return Err(self.expected(what));
        };
        let place = self.place();
        self.advance();
        Ok((name, place))
    }

    pub fn text(&mut self, what: &str) -> Result<(String, Place)> {
        let Token::Text(text) = self.token.clone() else {
            return Err(self.expected(what));
        };
        let place = self.place();
        self.advance();
        Ok((text, place))
    }

    /// What stands between quotes, with its backslashes as they are written, and its place.
    pub fn raw_text(&mut self, what: &str) -> Result<Place> {
        let is_quoted = match &self.token {
            Token::Malformed(cause) => cause.starts_with(UNKNOWN_ESCAPE),
            token => matches!(token, Token::Text(_)),
        };
        if !is_quoted {
            return Err(self.expected(what));
        }
        let mut inner = self.source.text()[self.span.clone()].chars();
        let start = self.span.start + inner.next().map_or(0, char::len_utf8);
        inner.next_back();
        let place = self.source.place(start..start + inner.as_str().len());
        self.advance();
        Ok(place)
    }

    /// One or more of `item`, with commas between them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn expected(&self, what: &str) -> Error {
        let message = match &self.token {
            Token::Malformed(cause) => return Diagnostic::error(cause).at(self.place()).into(),
            Token::End => format!("expected {what}, found the end of the input"),
            _ => format!("expected {what}, found `{}`", self.place().text()),
        };
        // What is missing at the end of a line belongs to that line.
        let place = if self.at_line_start() && self.previous_end > 0 && !what.contains("statement")
        {
            self.source.place(self.previous_end..self.previous_end)
        } else {
            self.place()
        };
        Diagnostic::error(message).at(place).into()
    }

    /// Runs `inner` one level deeper, within the nesting limit.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= self.limits.nesting {
            let error = self
                .limits
                .exceeded(Limit::Nesting, "this is nested too deeply");
            return Err(error.map(|diagnostic| diagnostic.at(self.place())));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Calls `statement` until the input ends, and gathers the errors. After one, reading
    /// resumes behind the next `.`, or at the next line that starts with one of `keywords`.
    pub fn statements(
        &mut self,
        keywords: &[&str],
        mut statement: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut errors = Vec::new();
        while self.token != Token::End && errors.len() < MOST_ERRORS {
            let start = self.offset();
            let Err(error) = statement(self) else {
                continue;
            };
            if error.kind() != ErrorKind::Invalid {
                return Err(error);
            }
            errors.extend_from_slice(error.diagnostics());
            let resumes = |cursor: &Self| {
                cursor.offset() > start
                    && cursor.at_line_start()
                    && keywords.iter().any(|word| cursor.at(word))
            };
            while !resumes(self) {
                if matches!(self.advance(), Token::End | Token::Punctuation(".")) {
                    break;
                }
            }
        }
        if self.token != Token::End {
            errors.push(
                Diagnostic::error("too many errors: the rest of the file is not checked")
                    .at(self.place()),
            );
        }
        Error::unless_empty(errors)
    }
}
