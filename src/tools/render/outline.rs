//! A tree as indented lines, as they are or fitted to a terminal.

use std::collections::VecDeque;
use std::fmt;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{derivation, printable};
use crate::engine::forest::{Node, Tree, Turn};
use crate::model::grammar::quote;

/// What stands before a node, and before the lines below it.
fn branch(is_root: bool, is_last: bool) -> (&'static str, &'static str) {
    match (is_root, is_last) {
        (true, _) => ("", ""),
        (_, true) => ("└─ ", "   "),
        (_, false) => ("├─ ", "│  "),
    }
}

/// The word, or the rule and metarules that built the node.
fn remark(node: Node) -> String {
    match node.word() {
        // A tagged word is its tag to the rule.
        word if node.is_terminal() && word == node.model().terminal(node.category()) => {
            String::new()
        }
        Some(word) if node.is_guess() => format!(" {} (guessed)", quote(word)),
        Some(word) => format!(" {}", quote(word)),
        None => format!("  ({})", derivation(node).unwrap_or_default()),
    }
}

/// Deeper nodes give their depth as a number, or the text would grow with its square.
const DEEPEST_MARGIN: usize = 500;

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut margins: Vec<&str> = Vec::new();
        for turn in self.walk() {
            let Turn::Enter { node, is_last, .. } = turn else {
                margins.pop();
                continue;
            };
            let (branch, margin) = branch(margins.is_empty(), is_last);
            let depth = if margins.len() > DEEPEST_MARGIN {
                format!("[depth {}] ", margins.len())
            } else {
                margins.concat()
            };
            writeln!(f, "{depth}{branch}{}{}", node.short_label(), remark(node))?;
            margins.push(margin);
        }
        Ok(())
    }
}

const PLAIN: &str = "";
const NAME: &str = "1";
const FAINT: &str = "2";
const WORD: &str = "32";
const REFERENCE: &str = "35";

/// A text, and the parameter of the escape sequence that styles it.
type Span = (String, &'static str);

fn spans(node: Node) -> Vec<Span> {
    let (label, name) = (node.short_label(), node.name());
    let (name, features) = label.split_at(if label.starts_with(&name) {
        name.len()
    } else {
        0
    });
    let [features_style, remark_style] = match node.word() {
        _ if node.is_terminal() => [WORD, PLAIN],
        Some(_) => [PLAIN, WORD],
        None => [PLAIN, FAINT],
    };
    vec![
        (name.to_owned(), NAME),
        (features.to_owned(), features_style),
        (remark(node), remark_style),
    ]
}

/// Draws trees to fit a terminal.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    width: usize,
    colour: bool,
}

impl Terminal {
    /// A terminal of so many columns, with or without colours.
    pub fn new(width: usize, colour: bool) -> Self {
        Terminal { width, colour }
    }

    fn paint(self, text: &str, style: &str) -> String {
        if self.colour && style != PLAIN && !text.is_empty() {
            format!("\x1b[{style}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    /// Breaks lines at spaces, and inside a word only if that is longer than a line.
    fn wrap(self, spans: &[Span], first: &str, hanging: &str, out: &mut String) {
        let styled = spans.iter().flat_map(|(text, style)| {
            printable(text)
                .chars()
                .map(|c| (c, *style))
                .collect::<Vec<_>>()
        });
        let (styled, mut margin) = (styled.collect::<Vec<_>>(), first);
        let mut rest = &styled[..];
        while !rest.is_empty() {
            let mut used = margin.width();
            let fitting = rest.iter().take_while(|(c, _)| {
                used += c.width().unwrap_or(0);
                used <= self.width
            });
            let fitting = fitting.count().max(1);
            let space = (1..=fitting).rev().find(|&at| {
                rest.get(at)
                    .is_none_or(|&(c, _)| c == ' ' && rest[at - 1].0 != ' ')
            });
            let line;
            (line, rest) = rest.split_at(space.unwrap_or(fitting));
            *out += &self.paint(margin, FAINT);
            for run in line.chunk_by(|a, b| a.1 == b.1) {
                *out += &self.paint(&run.iter().map(|&(c, _)| c).collect::<String>(), run[0].1);
            }
            out.push('\n');
            (margin, rest) = (
                hanging,
                &rest[rest.iter().take_while(|&&(c, _)| c == ' ').count()..],
            );
        }
    }

    /// The lines of `Display`, wrapped. A subtree that would be indented beyond the middle follows
    /// by itself.
    pub fn draw(self, tree: &Tree) -> String {
        let (mut out, mut parts, mut count) =
            (String::new(), VecDeque::from([(tree.root(), 0)]), 0);
        while let Some((top, number)) = parts.pop_front() {
            out += if number > 0 { "\n" } else { "" };
            let mut stack = vec![(top, String::new(), branch(true, true))];
            while let Some((node, margin, (own, below))) = stack.pop() {
                let (mut spans, mut children, inner) = (
                    spans(node),
                    node.children().len(),
                    format!("{margin}{below}"),
                );
                if own.is_empty() && number > 0 {
                    spans.insert(0, (format!("#{number} "), REFERENCE));
                } else if !own.is_empty() && children > 0 && inner.width() + 3 > self.width / 2 {
                    (count, children) = (count + 1, 0);
                    spans = vec![(node.name(), NAME), (format!(" → #{count}"), REFERENCE)];
                    parts.push_back((node, count));
                }
                let hanging = format!("{inner}{}", if children > 0 { "│ " } else { "  " });
                self.wrap(&spans, &format!("{margin}{own}"), &hanging, &mut out);
                let listed = node.children().take(children).enumerate().rev();
                stack.extend(listed.map(|(index, child)| {
                    (child, inner.clone(), branch(false, index + 1 == children))
                }));
            }
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grammar, Parser};

    fn tree(grammar: &str, sentence: &str) -> Tree {
        let grammar = Grammar::load(format!(
            "{}/tests/pictures/files/{grammar}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap();
        Parser::new(&grammar)
            .parse(sentence)
            .unwrap()
            .trees()
            .next()
            .unwrap()
            .unwrap()
    }

    fn trees() -> [Tree; 3] {
        [
            tree(
                "clauses.gpsg",
                include_str!("../../../tests/pictures/files/long.txt"),
            ),
            tree(
                "awkward.fcfg",
                include_str!("../../../tests/pictures/files/awkward.txt"),
            ),
            tree("long-labels.fcfg", "dogs chase cats"),
        ]
    }

    #[test]
    fn a_wide_terminal_shows_what_a_pipe_gets() {
        for tree in trees() {
            assert_eq!(
                Terminal {
                    width: 2000,
                    colour: false
                }
                .draw(&tree),
                tree.to_string()
            );
        }
    }

    #[test]
    fn a_narrow_terminal_is_not_overrun_and_loses_nothing() {
        let letters = |text: &str| text.matches(char::is_lowercase).count();
        for (tree, width) in trees()
            .iter()
            .flat_map(|tree| (10..100).step_by(7).map(move |width| (tree, width)))
        {
            let text = Terminal {
                width,
                colour: false,
            }
            .draw(tree);
            assert!(
                text.lines().all(|line| line.width() <= width),
                "{width}\n{text}"
            );
            assert_eq!(
                letters(&text),
                letters(&tree.to_string()),
                "{width}\n{text}"
            );
        }
    }

    #[test]
    fn deep_subtrees_follow_by_themselves() {
        insta::with_settings!({
            snapshot_path => "../../../snapshots/pictures",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, { insta::assert_snapshot!("terminal-48-columns", Terminal { width: 48, colour: false }.draw(&trees()[0])) });
    }
}
