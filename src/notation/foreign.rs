//! Grammars in notations that we do not read. One error that names the notation says more than an
//! error for each line.

use crate::base::diagnostic::{Diagnostic, Source};

fn statement_lines(source: &Source) -> impl Iterator<Item = &str> {
    let lines = source.text().lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '%']))
}

/// The error for a text that could not be read as a grammar, if it is one in another notation.
pub(super) fn recognise(source: &Source) -> Option<Diagnostic> {
    let has_arrow = |line: &&str| ["->", "→", "::="].iter().any(|arrow| line.contains(arrow));
    let rule = statement_lines(source).find(has_arrow)?;
    let before_comment = |line: &str| {
        line.split('%')
            .next()
            .is_some_and(|code| code.trim_end().ends_with('.'))
    };
    let (notation, help) = if rule.starts_with(char::is_lowercase)
        && rule.contains("-->")
        && statement_lines(source).any(before_comment)
    {
        (
            "a Prolog DCG",
            "in NLTK's notation, `np(N) --> [the], n(N).` is `NP[NUM=?n] -> 'the' N[NUM=?n]`",
        )
    } else if rule.split(['\'', '"']).next()?.contains("::=") {
        (
            "in BNF",
            "in NLTK's notation, `<np> ::= \"the\" <n>` is `NP -> 'the' N`",
        )
    } else {
        return None;
    };
    let start = source.text().find(rule)?;
    let error = Diagnostic::error(format!(
        "{} is {notation}, which gpsg does not read",
        source.name()
    ));
    Some(error.at(source.place(start..start + rule.len())).help(help))
}
