// Reads the records that `mod.rs` writes.
/* exported readSentences, wordsBelow */

/**
 * @typedef {[text: string, tag?: number | null]} Piece The tag is the number of a shared value.
 * @typedef {{name: string, tag?: number, text: string, inner?: Attribute[]}} Attribute
 *
 * @typedef {object} Vertex
 * @property {'category' | 'word' | 'empty' | 'variable'} kind
 * @property {string} name
 * @property {string} [index] What a gap has in common with its filler.
 * @property {boolean} [onBaseline]
 * @property {boolean} [differs]
 * @property {Piece[][]} [lines]
 * @property {Attribute[]} [matrix]
 * @property {number[]} [children]
 * @property {number} [pointsTo] An earlier vertex, to which an arrow leads from this one.
 * @property {string} [rule]
 * @property {[name: string, value: string | null, tag: number | null][]} [features]
 * @property {[heading: string, text: string][]} [facts]
 *
 * @typedef {Vertex[]} Figure Mothers come before their daughters.
 *
 * @typedef {object} Item
 * @property {number} number
 * @property {number} origin
 * @property {string | null} text
 * @property {string[]} rules
 * @property {Figure | null} figure
 * @property {string | null} term
 * @property {Set<number>} folded
 *
 * @typedef {{name: string, count: string, items: Item[]}} Level
 * @typedef {{text: string, summary: string, levels: Level[], problems: string[]}} Sentence
 */

/** @param {ParentNode} node */
function readSentences(node) {
  /** @type {Sentence[]} */
  const sentences = [];
  for (const script of node.querySelectorAll('script[type="application/json"]')) {
    const record = JSON.parse(script.textContent ?? ''), sentence = sentences.at(-1);
    if (record.record === 'sentence') sentences.push({ ...record, levels: [], problems: [] });
    else if (record.record === 'problem') sentence?.problems.push(record.text);
    else if (record.record === 'level') sentence?.levels.push({ ...record, items: [] });
    else sentence?.levels.at(-1)?.items.push({ ...record, folded: new Set() });
  }
  return sentences;
}

/** @param {Figure} figure @param {number} index */
function wordsBelow(figure, index) {
  const words = [], seen = new Set(), stack = [index];
  for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
    if (seen.has(next)) continue;
    seen.add(next);
    if (figure[next].kind === 'word') words.push(figure[next].name);
    for (const child of [...(figure[next].children ?? [])].reverse()) stack.push(child);
  }
  return words;
}
