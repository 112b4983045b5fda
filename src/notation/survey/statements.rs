//! A `.gpsg` or `.trs` file as statements of tokens, whatever errors it has.

use std::ops::Range;

use super::{Heading, SurveyedFile, Symbol, SymbolKind};
use crate::base::diagnostic::Source;
use crate::base::limits::Limits;
use crate::notation::lexer::{Cursor, Token};

/// The tokens of one statement, which are never none.
pub(super) struct Tokens<'a>(pub Vec<(Token<'a>, Range<usize>)>);

impl<'a> Tokens<'a> {
    /// The name at this index, if it is one.
    pub fn name(&self, index: usize) -> Option<&'a str> {
        match self.0.get(index) {
            Some(&(Token::Name(name), _)) => Some(name),
            _ => None,
        }
    }

    /// The punctuation at this index, or else nothing.
    pub fn mark(&self, index: usize) -> &'static str {
        match self.0.get(index) {
            Some(&(Token::Punctuation(mark), _)) => mark,
            _ => "",
        }
    }

    /// The punctuation just before this index, or else nothing.
    pub fn mark_before(&self, index: usize) -> &'static str {
        index.checked_sub(1).map_or("", |before| self.mark(before))
    }

    pub fn keyword(&self) -> &'a str {
        self.name(0).unwrap_or_default()
    }

    /// The symbol of a token that is the same in every notation: a word or a variable.
    pub fn plain_symbol(&self, index: usize) -> Option<Symbol> {
        let (token, span) = &self.0[index];
        match token {
            Token::Text(text) => Some(Symbol::new(SymbolKind::Word, text, span.clone())),
            Token::Variable(name) => Some(Symbol::new(SymbolKind::Variable, name, span.clone())),
            _ => None,
        }
    }
}

/// Calls `statement` on each, and adds the headings and the comments. As for the readers, a
/// statement without its `.` ends where a line starts with one of the keywords.
pub(super) fn survey(
    source: &Source,
    keywords: &[&str],
    mut statement: impl FnMut(&Tokens, &mut SurveyedFile),
) -> SurveyedFile {
    let mut file = SurveyedFile::new(source);
    let limits = Limits::default();
    let mut cursor = Cursor::new(source, &limits);
    let text = source.text();
    let mut tokens = Tokens(Vec::new());
    let mut end = 0;
    loop {
        let is_over = *cursor.peek() == Token::End;
        let span = if is_over {
            text.len()..text.len()
        } else {
            cursor.place().span
        };
        add_comments(text, end..span.start, &mut file);
        // A keyword further in may be a name: `rule=…` in a pattern, or `stem:` in a paradigm.
        let starts_anew =
            text[..span.start].ends_with('\n') && keywords.iter().any(|keyword| cursor.at(keyword));
        let has_ended = tokens.mark_before(tokens.0.len()) == ".";
        if let Some((_, first)) = tokens.0.first()
            && (is_over || starts_anew || has_ended)
        {
            file.headings.push(Heading {
                keyword: tokens.name(0).map(str::to_owned),
                span: first.start..end,
            });
            statement(&tokens, &mut file);
            tokens.0.clear();
        }
        if is_over {
            file.symbols.sort_by_key(|symbol| symbol.span.start);
            return file;
        }
        end = span.end;
        tokens.0.push((cursor.advance(), span));
    }
}

/// Between two tokens there is only white space and comments.
fn add_comments(text: &str, mut gap: Range<usize>, file: &mut SurveyedFile) {
    while let Some(offset) = text[gap.clone()].find('#') {
        let start = gap.start + offset;
        gap.start = text[start..gap.end]
            .find('\n')
            .map_or(gap.end, |length| start + length);
        file.symbols
            .push(Symbol::new(SymbolKind::Comment, "", start..gap.start));
    }
}
