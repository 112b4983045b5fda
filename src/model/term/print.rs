//! Terms as text that reads back as the same term.

use std::fmt::{self, Display, Formatter, Write};

use rustc_hash::FxHashMap;

use super::label::{Constant, Label};
use super::tree::Term;

fn quote(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn name(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    let letter = |c: char| c.is_alphanumeric() || c == '_';
    let plain = text.starts_with(letter)
        && text.ends_with(letter)
        && text.chars().all(|c| letter(c) || c == '-');
    if plain {
        f.write_str(text)
    } else {
        quote(f, text)
    }
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.text.as_str() {
            sign @ ("+" | "-") => f.write_str(sign),
            text => name(f, text),
        }
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(level) = self.level else {
            return quote(f, self.name.text.as_str());
        };
        write!(f, "{level}:{}", self.name)?;
        for (index, (feature, value)) in self.features_by_name().into_iter().enumerate() {
            f.write_str(if index == 0 { "[" } else { ", " })?;
            name(f, feature)?;
            write!(f, "={value}")?;
        }
        if self.features.is_empty() {
            Ok(())
        } else {
            f.write_char(']')
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        enum ToPrint<'a> {
            Term(&'a Term),
            Text(&'static str),
        }
        let mut numbers = FxHashMap::default();
        let mut stack = vec![ToPrint::Term(self)];
        while let Some(piece) = stack.pop() {
            let term = match piece {
                ToPrint::Term(term) => term,
                ToPrint::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
            };
            if term.is_choice() {
                for (index, member) in term.children().iter().enumerate().rev() {
                    stack.push(ToPrint::Term(member));
                    if index > 0 {
                        stack.push(ToPrint::Text(" | "));
                    }
                }
                continue;
            } else if let Some(number) = numbers.get(&term.share()) {
                write!(f, "@{number}")?;
                continue;
            } else if term.share() > 0 {
                numbers.insert(term.share(), numbers.len() + 1);
                write!(f, "@{}=", numbers.len())?;
            }
            term.label().fmt(f)?;
            if !term.children().is_empty() {
                stack.push(ToPrint::Text(")"));
            }
            for (index, child) in term.children().iter().enumerate().rev() {
                stack.extend([
                    ToPrint::Term(child),
                    ToPrint::Text(if index == 0 { "(" } else { ", " }),
                ]);
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
