//! Trees as SVG.

use super::figure::{Figure, Labels, Vertex, VertexKind};
use super::layout::{
    FEATURE_HEIGHT, FEATURE_SIZE, Layout, MATRIX_SPACE, MatrixSize, NAME_HEIGHT, NAME_SIZE,
    Position, label_width, row_height, tag_width, text_width,
};
use super::matrix::Attribute;
use super::printable;
use crate::engine::forest::Tree;

const MARGIN: u32 = 10;
const CAPTION_SIZE: u32 = 13;
const CAPTION_HEIGHT: u32 = 28;
const BETWEEN_PANELS: u32 = 28;

/// Text as it stands in XML and HTML.
pub(super) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The yellow ground of a label.
fn mark(vertex: &Vertex, own: &Position) -> String {
    let (width, height) = (label_width(vertex) + 6, own.bottom - own.top);
    let x = i64::from(own.x) - i64::from(width / 2);
    format!(
        "<rect x=\"{x}\" y=\"{}\" width=\"{width}\" height=\"{height}\" rx=\"4\" fill=\"#fff3cf\"/>\n",
        own.top
    )
}

/// The brackets and the rows of a matrix whose top left corner is at `left` and `top`.
fn matrix(rows: &[Attribute], left: u32, top: u32, out: &mut String) {
    let MatrixSize {
        width,
        height,
        values,
    } = MatrixSize::of(rows);
    let right = left + width;
    *out += &format!(
        "<path d=\"M{} {top}h-3v{height}h3M{} {top}h3v{height}h-3\" fill=\"none\" stroke=\"#444\"/>\n",
        left + 4,
        right - 4
    );
    let mut y = top + 1;
    for row in rows {
        let inner = MatrixSize::of(&row.inner);
        let middle = y + row_height(&inner) / 2;
        let text = |x: u32, text: &str| {
            format!(
                "<text x=\"{x}\" y=\"{}\">{}</text>\n",
                middle + 4,
                escape(text)
            )
        };
        *out += &text(left + MATRIX_SPACE, &row.name);
        let mut x = left + values;
        if let Some(tag) = row.tag {
            let width = tag_width(row.tag) - MATRIX_SPACE;
            *out += &format!(
                "<rect x=\"{x}\" y=\"{}\" width=\"{width}\" height=\"12\" fill=\"none\" stroke=\"#444\" stroke-width=\".6\"/>\n",
                middle - 6
            );
            *out += &text(x + 3, &tag.to_string());
            x += tag_width(row.tag);
        }
        if !row.text.is_empty() {
            *out += &text(x, &row.text);
        }
        if !row.inner.is_empty() {
            matrix(
                &row.inner,
                x + text_width(&row.text, FEATURE_SIZE),
                y + 1,
                out,
            );
        }
        y += row_height(&inner);
    }
}

fn label(vertex: &Vertex, own: &Position) -> String {
    let text = |y: u32, style: &str, content: &str| {
        format!("<text x=\"{}\" y=\"{y}\"{style}>{content}</text>\n", own.x)
    };
    let mut out = String::new();
    if !vertex.name.is_empty() {
        let style = match vertex.kind {
            VertexKind::Category => "",
            VertexKind::Word => r##" font-style="italic" fill="#14508c""##,
            VertexKind::Empty => r##" font-style="italic" fill="#666""##,
        };
        let mut name = escape(&vertex.name);
        if let Some(index) = &vertex.index {
            name += &format!(
                r##"<tspan dy="3" font-size="{FEATURE_SIZE}" font-style="italic" fill="#b3480e">{index}</tspan>"##
            );
        }
        out += &text(own.top + NAME_HEIGHT - 5, style, &name);
    }
    let small = format!(r##" font-size="{FEATURE_SIZE}" fill="#444""##);
    for (below, line) in (0..vertex.lines.len() as u32)
        .rev()
        .zip(vertex.line_texts())
    {
        out += &text(
            own.bottom - below * FEATURE_HEIGHT - 3,
            &small,
            &escape(&line),
        );
    }
    if !vertex.matrix.is_empty() {
        let size = MatrixSize::of(&vertex.matrix);
        out += &format!("<g text-anchor=\"start\"{small}>\n");
        matrix(
            &vertex.matrix,
            own.x - size.width / 2,
            own.bottom - size.height,
            &mut out,
        );
        out += "</g>\n";
    }
    out
}

/// One tree, or the lack of one, with its caption.
#[derive(Debug)]
pub(crate) struct Panel {
    caption: String,
    elements: String,
    width: u32,
    height: u32,
}

impl Panel {
    pub fn new(caption: String, figure: Option<&Figure>) -> Panel {
        let Some(figure) = figure else {
            return Panel {
                caption,
                elements: String::new(),
                width: 0,
                height: 0,
            };
        };
        let Layout {
            positions,
            width,
            height,
        } = Layout::of(figure);
        let (mut marks, mut branches, mut labels) = (String::new(), String::new(), String::new());
        for (vertex, own) in figure.0.iter().zip(&positions) {
            for child in vertex.children.iter().map(|&child| positions[child]) {
                branches += &format!("M{} {}", own.x, own.bottom + 1);
                if (child.x, child.branch_end) != (own.x, own.bottom + 1) {
                    branches += &format!("L{} {}", child.x, child.branch_end);
                }
                if child.branch_end < child.top {
                    branches += &format!("V{}", child.top);
                }
            }
            if vertex.differs {
                marks += &mark(vertex, own);
            }
            labels += &label(vertex, own);
        }
        let elements =
            format!("{marks}<path d=\"{branches}\" fill=\"none\" stroke=\"#333\"/>\n{labels}");
        Panel {
            caption,
            elements,
            width,
            height,
        }
    }
}

/// The panels, one below the other. A tree that stands alone needs no caption.
pub(crate) fn document(panels: &[Panel]) -> String {
    let (mut body, mut width, mut y) = (String::new(), 0, MARGIN);
    for (index, panel) in panels.iter().enumerate() {
        let caption = escape(&panel.caption);
        y += if index == 0 { 0 } else { BETWEEN_PANELS };
        if panels.len() > 1 || panel.elements.is_empty() {
            let style = format!(r##"text-anchor="start" font-size="{CAPTION_SIZE}" fill="#444""##);
            body += &format!(
                "<text x=\"{MARGIN}\" y=\"{}\" {style}>{caption}</text>\n",
                y + CAPTION_SIZE
            );
            (width, y) = (
                width.max(text_width(&panel.caption, CAPTION_SIZE)),
                y + CAPTION_HEIGHT,
            );
        }
        body += &format!(
            "<g transform=\"translate({MARGIN} {y})\">\n<title>{caption}</title>\n{}</g>\n",
            panel.elements
        );
        (width, y) = (width.max(panel.width), y + panel.height);
    }
    let (width, height) = (width + 2 * MARGIN, y + MARGIN);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{NAME_SIZE}" text-anchor="middle">
<rect width="100%" height="100%" fill="white"/>
{body}</svg>
"#
    )
}

impl Tree {
    /// The tree as an SVG file.
    ///
    /// ```
    /// let grammar = gpsg::Grammar::from_text("g.cfg", "S -> 'R&D'")?;
    /// let tree = gpsg::Parser::new(&grammar).parse("R&D")?.trees().next().unwrap()?;
    /// assert!(tree.to_svg().contains(">R&amp;D</text>"));
    /// # Ok::<(), gpsg::Error>(())
    /// ```
    pub fn to_svg(&self) -> String {
        let words: Vec<&str> = self.nodes().filter_map(|node| node.word()).collect();
        document(&[Panel::new(
            words.join(" "),
            Some(&Figure::of_tree(self, Labels::default())),
        )])
    }
}
