//! Places the labels of a tree. Each subtree has a strip of its own, so nothing overlaps and the
//! words keep their order.

use unicode_width::UnicodeWidthChar;

use super::figure::{Figure, Vertex, VertexKind};
use super::matrix::Attribute;

pub(super) const NAME_SIZE: u32 = 15;
pub(super) const NAME_HEIGHT: u32 = 19;
pub(super) const FEATURE_SIZE: u32 = 11;
pub(super) const FEATURE_HEIGHT: u32 = 13;
pub(super) const MATRIX_ROW: u32 = 15;
/// Between a bracket and what it holds, and between the parts of a row.
pub(super) const MATRIX_SPACE: u32 = 5;
const BETWEEN_SISTERS: u32 = 14;
const BETWEEN_ROWS: u32 = 24;
const ABOVE_WORD: u32 = 14;

/// The centre of a label, its top and its bottom.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub x: u32,
    pub top: u32,
    pub bottom: u32,
    /// Where its branch ends. For a word on the baseline, a line goes on down from there.
    pub branch_end: u32,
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

/// The room for a matrix.
#[derive(Default)]
pub(super) struct MatrixSize {
    pub width: u32,
    pub height: u32,
    /// How far from its left the values start.
    pub values: u32,
}

/// The room for the box with the number of a shared value.
pub(super) fn tag_width(tag: Option<usize>) -> u32 {
    tag.map_or(0, |tag| {
        text_width(&tag.to_string(), FEATURE_SIZE) + 2 * MATRIX_SPACE
    })
}

pub(super) fn row_height(inner: &MatrixSize) -> u32 {
    MATRIX_ROW.max(inner.height + 2)
}

impl MatrixSize {
    pub fn of(matrix: &[Attribute]) -> MatrixSize {
        let names = matrix.iter().map(|row| text_width(&row.name, FEATURE_SIZE));
        let Some(widest_name) = names.max() else {
            return MatrixSize::default();
        };
        let (mut widest_value, mut height) = (0, 2);
        for row in matrix {
            let inner = MatrixSize::of(&row.inner);
            let width = tag_width(row.tag) + text_width(&row.text, FEATURE_SIZE) + inner.width;
            widest_value = widest_value.max(width);
            height += row_height(&inner);
        }
        let values = widest_name + 2 * MATRIX_SPACE;
        MatrixSize {
            width: values + widest_value + MATRIX_SPACE,
            height,
            values,
        }
    }
}

pub(super) fn label_width(vertex: &Vertex) -> u32 {
    let index = vertex
        .index
        .as_ref()
        .map_or(0, |index| text_width(index, FEATURE_SIZE));
    let name = text_width(&vertex.name, NAME_SIZE) + index;
    vertex
        .line_texts()
        .map(|line| text_width(&line, FEATURE_SIZE))
        .fold(name.max(MatrixSize::of(&vertex.matrix).width), u32::max)
}

fn label_height(vertex: &Vertex) -> u32 {
    u32::from(!vertex.name.is_empty()) * NAME_HEIGHT
        + vertex.lines.len() as u32 * FEATURE_HEIGHT
        + MatrixSize::of(&vertex.matrix).height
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
                    branch_end: top,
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
                    branch_end: above.bottom + 1,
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
        // Nothing else is in a word's strip, so it can sink to the bottom.
        for (vertex, position) in vertices.iter().zip(&mut positions) {
            if vertex.on_baseline {
                (position.top, position.bottom) = (height - NAME_HEIGHT, height);
            }
        }
        Layout {
            positions,
            width: widths[0],
            height,
        }
    }
}
