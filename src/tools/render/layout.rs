//! Places the labels of a tree. Each subtree has a strip of its own, so nothing overlaps and the
//! words keep their order.

use unicode_width::UnicodeWidthChar;

use super::figure::{Figure, Vertex, VertexKind};

pub(super) const NAME_SIZE: u32 = 15;
pub(super) const NAME_HEIGHT: u32 = 19;
pub(super) const FEATURE_SIZE: u32 = 11;
pub(super) const FEATURE_HEIGHT: u32 = 13;
const BETWEEN_SISTERS: u32 = 14;
const BETWEEN_ROWS: u32 = 24;
const ABOVE_WORD: u32 = 14;

/// The centre of a label, its top and its bottom.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub x: u32,
    pub top: u32,
    pub bottom: u32,
}

pub(super) struct Layout {
    pub positions: Vec<Position>,
    pub width: u32,
    pub height: u32,
}

/// A little more than the text takes in Helvetica. The viewer's fonts are not known.
pub(super) fn text_width(text: &str, size: u32) -> u32 {
    let hundredths = text.chars().map(|c| match c {
        ' '
        | '!'
        | '\''
        | '('
        | ')'
        | ','..='/'
        | ':'
        | ';'
        | 'I'
        | '['..=']'
        | 'f'
        | 'i'
        | 'j'
        | 'l'
        | 'r'
        | 't' => 36,
        '%' | '@' | 'M' | 'W' | 'm' | 'w' => 100,
        '&' | 'A'..='Z' | 'À'..='Þ' => 78,
        ..='ɏ' => 61,
        _ if c.is_uppercase() => 105,
        _ => [0, 82, 125][c.width().unwrap_or(1).min(2)],
    });
    (hundredths.sum::<u64>() * u64::from(size)).div_ceil(100) as u32
}

fn label_width(vertex: &Vertex) -> u32 {
    vertex
        .line_texts()
        .map(|line| text_width(&line, FEATURE_SIZE))
        .fold(text_width(&vertex.name, NAME_SIZE), u32::max)
}

fn label_height(vertex: &Vertex) -> u32 {
    u32::from(!vertex.name.is_empty()) * NAME_HEIGHT + vertex.lines.len() as u32 * FEATURE_HEIGHT
}

impl Layout {
    pub fn of(Figure(vertices): &Figure) -> Layout {
        // From the leaves up: each strip's width, its label's centre within it, and its start
        // within its mother's.
        let [mut widths, mut centres, mut starts] = [(); 3].map(|()| vec![0; vertices.len()]);
        for (index, vertex) in vertices.iter().enumerate().rev() {
            let mut end = 0;
            for &child in &vertex.children {
                starts[child] = end;
                end += widths[child] + BETWEEN_SISTERS;
            }
            let outer = [vertex.children.first(), vertex.children.last()];
            let middle = outer
                .into_iter()
                .flatten()
                .map(|&child| starts[child] + centres[child])
                .sum::<u32>()
                / 2;
            let half = label_width(vertex).div_ceil(2);
            let shift = half.saturating_sub(middle);
            vertex
                .children
                .iter()
                .for_each(|&child| starts[child] += shift);
            centres[index] = middle + shift;
            widths[index] =
                (end.saturating_sub(BETWEEN_SISTERS) + shift).max(centres[index] + half);
        }
        let mut positions = vec![Position::default(); vertices.len()];
        let (mut row, mut top) = (vec![0], 0);
        while !row.is_empty() {
            let (mut next, mut words, mut bottom, mut widest) = (Vec::new(), Vec::new(), top, 0);
            for &index in &row {
                let vertex = &vertices[index];
                let own = Position {
                    x: starts[index] + centres[index],
                    top,
                    bottom: top + label_height(vertex),
                };
                (positions[index], bottom) = (own, bottom.max(own.bottom));
                match vertex.children[..] {
                    [word] if vertices[word].kind != VertexKind::Category => {
                        words.push((word, own))
                    }
                    _ => next.extend(&vertex.children),
                }
                for &child in &vertex.children {
                    widest = widest.max((starts[child] + centres[child]).abs_diff(centres[index]));
                    starts[child] += starts[index];
                }
            }
            let line = words
                .iter()
                .map(|&(_, above): &(usize, Position)| above.bottom)
                .max()
                .unwrap_or(0)
                + ABOVE_WORD;
            for (word, above) in words {
                positions[word] = Position {
                    x: above.x,
                    top: line,
                    bottom: line + NAME_HEIGHT,
                };
            }
            // Long branches get more height, or they would run into each other.
            (row, top) = (
                next,
                bottom + (widest / 7).clamp(BETWEEN_ROWS, 4 * BETWEEN_ROWS),
            );
        }
        let height = positions
            .iter()
            .map(|position| position.bottom)
            .max()
            .unwrap_or(0);
        Layout {
            positions,
            width: widths[0],
            height,
        }
    }
}
