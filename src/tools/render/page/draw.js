'use strict';
// Draws a figure as SVG. Each subtree has a strip of its own, so nothing overlaps and the words keep their order.

const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
const MARGIN = 10, BETWEEN_SISTERS = 16, BETWEEN_ROWS = 24, ABOVE_WORD = 14, BETWEEN_LANES = 9;
const STYLES = {
  category: { size: 15, height: 19, fill: 'black' },
  word: { size: 15, height: 19, fill: '#14508c', italic: true },
  empty: { size: 15, height: 19, fill: '#666', italic: true },
  features: { size: 11, height: 13, fill: '#444' },
  rule: { size: 11, height: 13, fill: '#7a5200', italic: true },
};
const ruler = document.createElement('canvas').getContext('2d');

function shape(parent, name, attributes = {}) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  parent?.append(element);
  return element;
}

function wordsBelow(figure, index) {
  const words = [], seen = new Set(), stack = [index];
  while (stack.length) {
    const next = stack.pop(), vertex = figure[next];
    if (seen.has(next)) continue;
    seen.add(next);
    if (vertex.kind === 'word') words.push(vertex.name);
    for (const child of [...(vertex.children ?? [])].reverse()) stack.push(child);
  }
  return words;
}

// A label with its size. Each of its lines is a style and pieces of text.
function box(lines, more) {
  const widths = lines.map(([style, pieces]) => {
    ruler.font = `${style.italic ? 'italic ' : ''}${style.size}px ${FONT}`;
    return ruler.measureText(pieces.map(piece => piece[0]).join('')).width;
  });
  const width = widths.reduce((a, b) => Math.max(a, b), 0);
  const height = lines.reduce((sum, [style]) => sum + style.height, 0);
  return { lines, width, height, children: [], start: 0, ...more };
}

function label(vertex, options) {
  const lines = vertex.name ? [[STYLES[vertex.kind], [[vertex.name]]]] : [];
  if (options.features || !vertex.name) for (const line of vertex.lines ?? []) lines.push([STYLES.features, line]);
  if (options.rules && vertex.rule) lines.push([STYLES.rule, [[vertex.rule]]]);
  return lines;
}

// What is visible, mothers first. A shared vertex stands under its first mother, and the others get a link to it.
function visibleBoxes(figure, options) {
  const boxes = [], placed = new Map(), stack = [[0, null]];
  const add = (mother, own) => (mother?.children.push(own), boxes.push(own), own);
  while (stack.length) {
    const [index, mother] = stack.pop(), vertex = figure[index];
    if (placed.has(index)) {
      add(mother, box([], { target: placed.get(index), width: 12 }));
      continue;
    }
    const own = add(mother, box(label(vertex, options), { index, isLeaf: vertex.kind !== 'category' }));
    placed.set(index, own);
    if (options.folded.has(index)) {
      add(own, box([[STYLES.word, [[wordsBelow(figure, index).join(' ') || '…']]]], { isLeaf: true, roofOf: index }));
    } else {
      for (const child of [...(vertex.children ?? [])].reverse()) stack.push([child, own]);
    }
  }
  return boxes;
}

function place(boxes) {
  for (const own of [...boxes].reverse()) {
    let end = 0;
    for (const child of own.children) {
      child.start = end;
      end += child.strip + BETWEEN_SISTERS;
    }
    const [first, last] = [own.children[0], own.children.at(-1)];
    const middle = first ? (first.start + first.centre + last.start + last.centre) / 2 : 0;
    const shift = Math.max(0, own.width / 2 - middle);
    for (const child of own.children) child.start += shift;
    own.centre = middle + shift;
    own.strip = Math.max(Math.max(0, end - BETWEEN_SISTERS) + shift, own.centre + own.width / 2);
  }
  boxes[0].start = MARGIN;
  for (let row = [boxes[0]], top = MARGIN; row.length;) {
    let next = [], words = [], line = 0, bottom = top, widest = 0;
    for (const own of row) {
      Object.assign(own, { x: own.start + own.centre, top });
      bottom = Math.max(bottom, top + own.height);
      for (const child of own.children) {
        widest = Math.max(widest, Math.abs(child.start + child.centre - own.centre));
        child.start += own.start;
        const hangs = child.isLeaf && own.children.length === 1;
        (hangs ? words : next).push(child);
        if (hangs) line = Math.max(line, top + own.height + ABOVE_WORD);
      }
    }
    for (const word of words) Object.assign(word, { x: word.start + word.centre, top: line });
    [row, top] = [next, bottom + Math.min(Math.max(widest / 7, BETWEEN_ROWS), 4 * BETWEEN_ROWS)];
  }
}

// A link runs down its own strip, along a lane below the labels, and up the gap beside its target. Returns the last lane.
function drawLinks(svg, boxes) {
  const lanes = new Map();
  for (const mother of boxes) {
    for (const link of mother.children.filter(child => child.target)) {
      const target = link.target, gap = target.start + target.strip + BETWEEN_SISTERS / 2;
      const passed = boxes.filter(own => own.x + own.width / 2 >= gap && own.x - own.width / 2 <= link.x);
      let lane = passed.reduce((y, own) => Math.max(y, own.top + own.height), target.top + target.height) + BETWEEN_LANES;
      lane = Math.ceil(lane / BETWEEN_LANES) * BETWEEN_LANES;
      while ((lanes.get(lane) ?? target) !== target) lane += BETWEEN_LANES;
      lanes.set(lane, target);
      const [x, y] = [target.x + target.width / 2 + 1, target.top + 9];
      const d = `M${mother.x} ${mother.top + mother.height + 1}L${link.x} ${link.top}V${lane}H${gap}V${y}H${x}`;
      shape(svg, 'path', { class: 'link', d, fill: 'none', stroke: '#b3480e', 'stroke-linejoin': 'round' });
      shape(svg, 'path', { d: `M${x} ${y}l5 -3v6z`, fill: '#b3480e' });
    }
  }
  return Math.max(0, ...lanes.keys());
}

function drawLabel(svg, own, canFold) {
  const group = shape(svg, 'g');
  if (!own.isLeaf) {
    for (const [key, value] of [['class', 'vertex'], ['tabindex', 0], ['role', 'button'], ['data-index', own.index]]) {
      group.setAttribute(key, value);
    }
    const [x, width] = [own.x - own.width / 2 - 4, own.width + 8];
    shape(group, 'rect', { x, y: own.top - 1, width, height: own.height + 2, rx: 4, fill: 'none', 'pointer-events': 'all' });
  }
  let y = own.top;
  for (const [style, pieces] of own.lines) {
    y += style.height;
    const font = { 'font-size': style.size, 'font-style': style.italic ? 'italic' : 'normal', fill: style.fill };
    const text = shape(group, 'text', { x: own.x, y: y - Math.round(style.height / 4), ...font });
    for (const [piece, tag] of pieces) shape(text, 'tspan', tag ? { 'data-tag': tag } : {}).textContent = piece;
  }
  if (canFold) {
    const handle = shape(group, 'g', { class: 'handle', stroke: '#14508c', transform: `translate(${own.x} ${y + 7})` });
    shape(handle, 'circle', { r: 6.5, fill: 'white' });
    shape(handle, 'path', { d: own.children[0].roofOf === undefined ? 'M-3 0h6' : 'M-3 0h6M0 -3v6' });
  }
}

function draw(figure, options) {
  const boxes = visibleBoxes(figure, options);
  place(boxes);
  const svg = shape(null, 'svg', { 'font-family': FONT, 'text-anchor': 'middle' });
  const branches = boxes.flatMap(own => own.children.filter(child => !child.target).map(child => {
    const from = `M${own.x} ${own.top + own.height + 1}`;
    if (child.roofOf === undefined) return `${from}L${child.x} ${child.top}`;
    return `${from}L${child.x - child.width / 2} ${child.top}h${child.width}z`;
  }));
  shape(svg, 'path', { class: 'branches', d: branches.join(''), fill: 'none', stroke: '#333' });
  const bottom = boxes.reduce((y, own) => Math.max(y, own.top + own.height), drawLinks(svg, boxes));
  for (const own of boxes.filter(own => !own.target)) drawLabel(svg, own, own.children.length > 0);
  svg.setAttribute('viewBox', `0 0 ${Math.ceil(boxes[0].strip + 2 * MARGIN)} ${Math.ceil(bottom + MARGIN)}`);
  return svg;
}
