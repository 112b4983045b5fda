// Says all about one vertex, and colours in its picture the values that it shares.
/* global element, wordsBelow */
/* exported describeVertex */

const COLOURS = ['#c2185b', '#1b7a32', '#d35400', '#6a3fc4', '#00798c', '#8a6d00', '#1565c0', '#8d4b32'];

/** @param {Element} details @param {Figure} figure @param {Vertex} vertex @param {Element} svg */
function showFeatures(details, figure, vertex, svg) {
  const features = vertex.features ?? [], tags = [...new Set(features.map(row => row[2]).filter(Boolean))];
  /** @param {ElementCSSInlineStyle} target @param {number} tag */
  const colour = (target, tag) => target.style.setProperty('--shared', COLOURS[tags.indexOf(tag) % COLOURS.length]);
  for (const piece of svg.querySelectorAll('tspan')) {
    const tag = Number(piece.dataset.tag);
    if (!tags.includes(tag)) continue;
    piece.classList.add('shared');
    colour(piece, tag);
  }
  element(details, 'h3', 'Features');
  const table = element(details, 'table');
  for (const [name, value, tag] of features) {
    const row = element(table, 'tr');
    element(row, 'td', name);
    element(row, 'td', value ?? 'unspecified', { className: value === null ? 'open' : '' });
    const cell = element(row, 'td');
    if (!tag) continue;
    const others = figure.filter(other => other !== vertex && other.features?.some(own => own[2] === tag));
    const title = `Shared with ${others.map(other => other.name).join(', ') || 'another feature here'}`;
    colour(element(cell, 'span', String(tag), { className: 'tag', title }), tag);
  }
  if (tags.length) element(details, 'p', 'A boxed value is shared. It has the same colour in the tree.', { className: 'hint' });
}

/** @param {Element} details @param {Figure} figure @param {number} index @param {Element} svg */
function describeVertex(details, figure, index, svg) {
  const vertex = figure[index];
  element(details, 'p', wordsBelow(figure, index).join(' '), { className: 'text', dir: 'auto' });
  const facts = [...(vertex.rule ? [['Rule', vertex.rule]] : []), ...(vertex.facts ?? [])];
  /** @param {string[]} fact */
  const showFact = ([heading, text]) => {
    element(details, 'h3', heading);
    element(element(details, 'p'), 'code', text);
  };
  // A long rule would push the features out of sight.
  facts.filter(([, text]) => text.length < 200).forEach(showFact);
  if (vertex.features) showFeatures(details, figure, vertex, svg);
  facts.filter(([, text]) => text.length >= 200).forEach(showFact);
}
