// Places the labels of a figure. Each subtree has a strip of its own, so nothing overlaps and the words keep their order.
/* global labelOf, wordsBelow */
/* exported layOut, MARGIN, BETWEEN_SISTERS */

/**
 * @typedef {LabelOptions & {folded?: Set<number>, selectsLeaves?: boolean}} DrawOptions
 *
 * @typedef {object} Place
 * @property {Vertex} vertex
 * @property {number} [index] That of the vertex, if it is one of the figure's.
 * @property {Box} [target] Where its arrow leads.
 * @property {boolean} [isRoof] Whether it has the words of a folded subtree.
 * @property {Box[]} children
 * @property {number} start The left edge of its strip.
 * @property {number} strip The width of that.
 * @property {number} centre Of its label, within the strip.
 * @property {number} x
 * @property {number} top
 * @property {number} branchEnd For a word on the baseline, a line goes on down from there.
 *
 * @typedef {Label & Place} Box
 */

const MARGIN = 10, BETWEEN_SISTERS = 16, BETWEEN_ROWS = 24, ABOVE_WORD = 14;

/**
 * What is visible, mothers first. A shared vertex stands under its first mother, and the others get a link to it.
 * @param {Figure} figure @param {DrawOptions} options
 */
function visibleBoxes(figure, options) {
  /** @type {Box[]} */
  const boxes = [];
  /** @type {Map<number | undefined, Box>} */
  const placed = new Map();
  /** @param {Box | null} mother @param {Vertex} vertex @param {Partial<Box>} more */
  const add = (mother, vertex, more) => {
    const box = { ...labelOf(vertex, options), vertex, children: [], start: 0, strip: 0, centre: 0, x: 0, top: 0, branchEnd: 0, ...more };
    mother?.children.push(box);
    boxes.push(box);
    return box;
  };
  const hasBaseline = figure.some(vertex => vertex.onBaseline);
  /** @type {[number, Box | null][]} */
  const stack = [[0, null]];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [index, mother] = next, vertex = figure[index];
    if (placed.has(index)) {
      add(mother, { kind: 'category', name: '' }, { target: placed.get(index), width: 12 });
      continue;
    }
    const own = add(mother, vertex, { index, target: placed.get(vertex.pointsTo) });
    placed.set(index, own);
    if (options.folded?.has(index)) {
      add(own, { kind: 'word', name: wordsBelow(figure, index).join(' ') || '…', onBaseline: hasBaseline }, { isRoof: true });
    } else {
      for (const child of [...(vertex.children ?? [])].reverse()) stack.push([child, own]);
    }
  }
  return boxes;
}

/** From the leaves up. Each strip's start is as yet within its mother's. @param {Box[]} boxes */
function measureStrips(boxes) {
  for (const own of [...boxes].reverse()) {
    let end = 0;
    for (const child of own.children) {
      child.start = end;
      end += child.strip + BETWEEN_SISTERS;
    }
    const first = own.children.at(0), last = own.children.at(-1);
    const middle = first && last ? (first.start + first.centre + last.start + last.centre) / 2 : 0;
    const shift = Math.max(0, own.width / 2 - middle);
    for (const child of own.children) child.start += shift;
    own.centre = middle + shift;
    own.strip = Math.max(Math.max(0, end - BETWEEN_SISTERS) + shift, own.centre + own.width / 2);
  }
}

/** @param {Box} root */
function placeRows(root) {
  root.start = MARGIN;
  for (let row = [root], top = MARGIN; row.length;) {
    /** @type {Box[][]} */
    const [next, words] = [[], []];
    let line = 0, bottom = top, widest = 0;
    for (const own of row) {
      Object.assign(own, { x: own.start + own.centre, top, branchEnd: top });
      bottom = Math.max(bottom, top + own.height);
      for (const child of own.children) {
        widest = Math.max(widest, Math.abs(child.start + child.centre - own.centre));
        child.start += own.start;
        const hangs = child.vertex.kind !== 'category' && !child.children.length && own.children.length === 1;
        (hangs ? words : next).push(child);
        if (hangs) line = Math.max(line, top + own.height + ABOVE_WORD);
      }
    }
    for (const word of words) Object.assign(word, { x: word.start + word.centre, top: line, branchEnd: line });
    // Long branches get more height, or they would run into each other.
    [row, top] = [next, bottom + Math.min(Math.max(widest / 7, BETWEEN_ROWS), 4 * BETWEEN_ROWS)];
  }
}

/** @param {Figure} figure @param {DrawOptions} options */
function layOut(figure, options) {
  const boxes = visibleBoxes(figure, options);
  measureStrips(boxes);
  placeRows(boxes[0]);
  // Nothing else is in a word's strip, so it can sink to the bottom.
  const words = boxes.filter(box => box.vertex.onBaseline), baseline = words.reduce((y, word) => Math.max(y, word.top), 0);
  for (const word of words) word.top = baseline;
  return boxes;
}
