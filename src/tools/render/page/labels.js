// Measures and draws the label of one vertex: its name, its features in brackets or as a matrix, and its rule.
/* global shape */
/* exported FONT, LINK_COLOUR, labelOf */

/**
 * @typedef {{size: number, height: number, fill: string, italic?: boolean}} TextStyle
 * @typedef {{width: number, height: number, draw: (parent: Element, centre: number, top: number) => void}} Label
 * @typedef {{features: string, rules: boolean}} LabelOptions `features` is 'brackets', 'matrices' or 'none'.
 */

const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif", LINK_COLOUR = '#b3480e';
const MATRIX_ROW = 15, MATRIX_SPACE = 5;
const STYLES = {
  category: { size: 15, height: 19, fill: 'black' },
  word: { size: 15, height: 19, fill: '#14508c', italic: true },
  empty: { size: 15, height: 19, fill: '#666', italic: true },
  variable: { size: 15, height: 19, fill: '#1b7a32' },
  index: { size: 11, height: 13, fill: LINK_COLOUR, italic: true },
  features: { size: 11, height: 13, fill: '#444' },
  rule: { size: 11, height: 13, fill: '#7a5200', italic: true },
};
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));

/** @param {string} text @param {TextStyle} style */
function textWidth(text, style = STYLES.features) {
  ruler.font = `${style.italic ? 'italic ' : ''}${style.size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** @param {TextStyle} style */
const fontOf = style => ({ 'font-size': style.size, 'font-style': style.italic ? 'italic' : 'normal', fill: style.fill });

/** @param {Element} parent @param {number} x @param {number} y @param {TextStyle} style @param {Piece[]} pieces */
function drawText(parent, x, y, style, pieces) {
  const text = shape(parent, 'text', { x, y, ...fontOf(style) });
  for (const [piece, tag] of pieces) shape(text, 'tspan', tag ? { 'data-tag': tag } : {}).textContent = piece;
  return text;
}

/** @param {TextStyle} style @param {Piece[]} pieces @returns {Label} */
function lineLabel(style, pieces, index = '') {
  return {
    width: textWidth(pieces.map(piece => piece[0]).join(''), style) + textWidth(index, STYLES.index),
    height: style.height,
    draw(parent, centre, top) {
      const text = drawText(parent, centre, top + Math.round(style.height * 0.75), style, pieces);
      if (index) shape(text, 'tspan', { class: 'index', dy: 3, ...fontOf(STYLES.index) }).textContent = index;
    },
  };
}

/** @param {Attribute[]} attributes @returns {Label} */
function matrixLabel(attributes) {
  const rows = attributes.map(({ name, tag, text, inner }) => {
    const nested = inner && matrixLabel(inner), tagWidth = tag ? textWidth(String(tag)) + 2 * MATRIX_SPACE : 0;
    const valueWidth = tagWidth + textWidth(text) + (nested?.width ?? 0);
    return { name, tag, text, nested, tagWidth, valueWidth, height: Math.max(MATRIX_ROW, (nested?.height ?? 0) + 2) };
  });
  const values = Math.max(...rows.map(row => textWidth(row.name))) + 2 * MATRIX_SPACE;
  const width = values + Math.max(...rows.map(row => row.valueWidth)) + MATRIX_SPACE;
  const height = rows.reduce((sum, row) => sum + row.height, 2);
  return {
    width,
    height,
    draw(parent, centre, top) {
      const group = shape(parent, 'g', { class: 'matrix', 'text-anchor': 'start' }), left = centre - width / 2, x = left + values;
      const d = `M${left + 4} ${top}h-3v${height}h3M${left + width - 4} ${top}h3v${height}h-3`;
      shape(group, 'path', { d, fill: 'none', stroke: '#444' });
      let y = top + 1;
      for (const { name, tag, text, nested, tagWidth, valueWidth, height: own } of rows) {
        const line = y + own / 2 + 4;
        drawText(group, left + MATRIX_SPACE, line, STYLES.features, [[name]]);
        if (tag) {
          shape(group, 'rect', { x, y: line - 10, width: tagWidth - MATRIX_SPACE, height: 12, fill: 'none', stroke: '#444', 'stroke-width': 0.6 });
          drawText(group, x + MATRIX_SPACE / 2, line, STYLES.features, [[String(tag), tag]]);
        }
        if (text) drawText(group, x + tagWidth, line, STYLES.features, [[text, tag]]);
        nested?.draw(group, x + valueWidth - nested.width / 2, y + 1);
        y += own;
      }
    },
  };
}

/** @param {Vertex} vertex @param {LabelOptions} options @returns {Label} */
function labelOf(vertex, options) {
  const parts = vertex.name ? [lineLabel(STYLES[vertex.kind], [[vertex.name]], vertex.index)] : [];
  if (options.features === 'matrices' && vertex.matrix) parts.push(matrixLabel(vertex.matrix));
  else if (options.features === 'brackets' || !vertex.name) parts.push(...(vertex.lines ?? []).map(line => lineLabel(STYLES.features, line)));
  if (options.rules && vertex.rule) parts.push(lineLabel(STYLES.rule, [[vertex.rule]]));
  return {
    width: Math.max(0, ...parts.map(part => part.width)),
    height: parts.reduce((sum, part) => sum + part.height, 0),
    draw(parent, centre, top) {
      for (const part of parts) {
        part.draw(parent, centre, top);
        top += part.height;
      }
    },
  };
}
