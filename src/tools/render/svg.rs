//! Trees as SVG.

use super::figure::{Figure, VertexKind};
use super::layout::{FEATURE_HEIGHT, FEATURE_SIZE, Layout, NAME_HEIGHT, NAME_SIZE, text_width};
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
        let (mut branches, mut labels) = (String::new(), String::new());
        for (vertex, own) in figure.0.iter().zip(&positions) {
            for child in vertex.children.iter().map(|&child| positions[child]) {
                branches += &format!("M{} {}L{} {}", own.x, own.bottom + 1, child.x, child.top);
            }
            let style = match vertex.kind {
                VertexKind::Category => "",
                VertexKind::Word => r##" font-style="italic" fill="#14508c""##,
                VertexKind::Empty => r##" font-style="italic" fill="#666""##,
            };
            let mut text = |y: u32, style: &str, text: &str| {
                labels += &format!(
                    "<text x=\"{}\" y=\"{y}\"{style}>{}</text>\n",
                    own.x,
                    escape(text)
                );
            };
            if !vertex.name.is_empty() {
                text(own.top + NAME_HEIGHT - 5, style, &vertex.name);
            }
            for (below, line) in (0..vertex.lines.len() as u32)
                .rev()
                .zip(vertex.line_texts())
            {
                text(
                    own.bottom - below * FEATURE_HEIGHT - 3,
                    &format!(r##" font-size="{FEATURE_SIZE}" fill="#444""##),
                    &line,
                );
            }
        }
        let elements = format!("<path d=\"{branches}\" fill=\"none\" stroke=\"#333\"/>\n{labels}");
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
            Some(&Figure::of_tree(self, None)),
        )])
    }
}
