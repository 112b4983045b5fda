//! Trees for LaTeX's forest package.

use super::figure::{Figure, Labels, Vertex, VertexKind};
use super::matrix::Attribute;
use super::printable;
use crate::engine::forest::Tree;

pub(crate) const HEAD: &str = include_str!("preamble.tex");
pub(crate) const FOOT: &str = "\n\\end{document}\n";

/// Deeper nodes are not indented further, which keeps the text linear in the size of the tree.
const DEEPEST_INDENT: usize = 24;

const TILDE: &str = "\\textasciitilde{}";

fn escape(text: &str) -> String {
    let (mut escaped, mut previous) = (String::new(), ' ');
    for c in printable(text).chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped += "\\textbackslash{}",
            '^' => escaped += "\\textasciicircum{}",
            '~' => escaped += TILDE,
            '<' => escaped += "\\textless{}",
            '>' => escaped += "\\textgreater{}",
            '|' => escaped += "\\textbar{}",
            '"' => escaped += "\\textquotedbl{}",
            '\'' => escaped += "\\textquotesingle{}",
            '`' => escaped += "\\textasciigrave{}",
            // Two of these would be joined into a dash or a quotation mark.
            '-' | ',' if previous == c => escaped += &format!("\\/{c}"),
            _ => escaped.push(c),
        }
        previous = c;
    }
    escaped
}

/// A small text tilde looks like a minus, and `~F` is not `-F`.
fn escape_features(text: &str) -> String {
    escape(text).replace(TILDE, "$\\sim$")
}

fn matrix(rows: &[Attribute]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let row = |row: &Attribute| {
        let tag = row
            .tag
            .map(|tag| format!("{{\\fboxsep=1pt\\fbox{{\\tiny {tag}}}}}\\,"));
        // The braces keep a `*` or a `[` from the `\\` before it.
        format!(
            "{{{}}}&{}{}{}",
            escape(&row.name),
            tag.unwrap_or_default(),
            escape_features(&row.text),
            matrix(&row.inner)
        )
    };
    let rows: Vec<String> = rows.iter().map(row).collect();
    format!(
        "$\\left[\\def\\arraystretch{{1.2}}\\begin{{tabular}}{{@{{}}l@{{\\ }}l@{{}}}}{}\\end{{tabular}}\\right]$",
        rows.join("\\\\")
    )
}

/// In braces, so that forest does not read its brackets, commas and equals signs.
fn label(vertex: &Vertex) -> String {
    let mut name = escape(&vertex.name);
    if let Some(index) = &vertex.index {
        name += &format!("$_{{{index}}}$");
    }
    if vertex.kind != VertexKind::Category {
        return format!("{{\\textit{{{name}}}}}");
    }
    let name = Some(name).filter(|name| !name.is_empty());
    let matrix = Some(matrix(&vertex.matrix)).filter(|matrix| !matrix.is_empty());
    let features = vertex
        .line_texts()
        .map(|line| escape_features(&line))
        .chain(matrix);
    let features = features.map(|line| format!("{{\\scriptsize {line}}}"));
    let lines: Vec<String> = name.into_iter().chain(features).collect();
    let line_end = if vertex.matrix.is_empty() {
        "\\\\[-3pt]"
    } else {
        "\\\\"
    };
    format!("{{{}}}", lines.join(line_end))
}

fn environment(Figure(vertices): &Figure) -> String {
    let mut text = "\\begin{forest}".to_owned();
    let mut stack = vec![Some((0, 0, false))];
    while let Some(step) = stack.pop() {
        let Some((index, depth, has_sisters)) = step else {
            text.push(']');
            continue;
        };
        let vertex: &Vertex = &vertices[index];
        if vertex.kind == VertexKind::Category {
            text += &format!("\n{}", "  ".repeat(DEEPEST_INDENT.min(depth)));
        } else {
            text.push(' ');
        }
        // A straight branch down to the baseline would run through its sisters.
        if vertex.on_baseline && has_sisters {
            text += "[, coordinate, fit=band ";
            stack.push(None);
        }
        text += &format!("[{}", label(vertex));
        if vertex.on_baseline {
            text += ", tier=word";
        }
        if vertex.differs {
            text += ", fill=yellow!25";
        }
        stack.push(None);
        stack.extend(
            vertex
                .children
                .iter()
                .rev()
                .map(|&child| Some((child, depth + 1, vertex.children.len() > 1))),
        );
    }
    text + "\n\\end{forest}\n"
}

/// One page of a document: a tree with its caption as a comment, or else the caption.
pub(crate) fn page(caption: &str, figure: Option<&Figure>) -> String {
    match figure {
        // TeX reads `^^M` as the end of a line.
        Some(figure) => format!(
            "\n% {}\n{}",
            printable(caption).replace('^', "^ "),
            environment(figure)
        ),
        None => format!(
            "\n\\begin{{forest}}\n[{{{}}}]\n\\end{{forest}}\n",
            escape(caption)
        ),
    }
}

impl Tree {
    /// The tree as a `forest` environment, for a document with `\usepackage[linguistics]{forest}`.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.cfg", "S -> '50%'")?;
    /// let tree = gpsg::Parser::new(&grammar).parse("50%")?.trees().next().unwrap()?;
    /// assert_eq!(tree.to_latex(), "\\begin{forest}\n[{S} [{\\textit{50\\%}}, tier=word]]\n\\end{forest}\n");
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn to_latex(&self) -> String {
        environment(&Figure::of_tree(self, Labels::default()))
    }
}
