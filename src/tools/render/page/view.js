// Shows one sentence at a time: an item of each of its levels, and the details of one vertex.

const COLOURS = ['#c2185b', '#1b7a32', '#d35400', '#6a3fc4', '#00798c', '#8a6d00', '#1565c0', '#8d4b32'];
// Unless the reader asks for it, a picture is not shrunk beyond reading.
const SMALLEST_BY_ITSELF = 0.8, LARGEST_BY_ITSELF = 1.3;
const byId = id => document.getElementById(id);

function element(parent, name, text = '', properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(name), { textContent: text }, properties));
}

function readSentences() {
  const sentences = [];
  for (const script of document.querySelectorAll('script[type="application/json"]')) {
    const record = JSON.parse(script.textContent), sentence = sentences.at(-1);
    if (record.record === 'sentence') sentences.push({ ...record, levels: [], problems: [] });
    else if (record.record === 'problem') sentence.problems.push(record.text);
    else if (record.record === 'level') sentence.levels.push({ ...record, items: [] });
    else sentence.levels.at(-1).items.push({ ...record, folded: new Set() });
  }
  return sentences;
}

const sentences = readSentences(), closedLevels = new Set();
// `chosen` has the position of the item on show in each level, or -1. `zoom` is a factor, 'fit' or null.
const state = { sentence: 0, chosen: [], level: 0, selected: null, zoom: null, scale: 1 };
const levels = () => sentences[state.sentence].levels;
const chosenItem = level => levels()[level].items[state.chosen[level]];

// Shows an item, with the items that it comes from and the first that come from it.
function choose(level, position) {
  const all = levels(), chosen = all.map(() => -1);
  if (!all[level]?.items[position]) return;
  chosen[level] = position;
  for (let at = level - 1; at >= 0; at--) {
    chosen[at] = all[at].items.findIndex(item => item.number === all[at + 1].items[chosen[at + 1]].origin);
  }
  for (let at = level + 1; at < all.length && chosen[at - 1] >= 0; at++) {
    chosen[at] = all[at].items.findIndex(item => item.origin === all[at - 1].items[chosen[at - 1]].number);
  }
  Object.assign(state, { chosen, level, selected: null });
}

function showSentence(index) {
  const sentence = sentences[index];
  if (!sentence) return;
  Object.assign(state, { sentence: index, chosen: [], selected: null, zoom: null });
  choose(sentence.levels.findLastIndex(level => level.items.length), 0);
  byId('sentences').selectedIndex = index;
  byId('previous-sentence').disabled = index === 0;
  byId('next-sentence').disabled = index === sentences.length - 1;
  byId('sentence').textContent = sentence.text;
  byId('problems').textContent = sentence.problems.join('\n\n');
  showLevels();
  byId('view').scrollTo(0, 0);
  if (sentence.levels.length === 1) document.querySelector('.vertex')?.scrollIntoView({ block: 'nearest', inline: 'center' });
}

function step(level, by) {
  choose(level, (state.chosen[level] ?? -1) + by);
  showLevels();
}

// Each vertex as its name, rule and place among the words, so that two analyses can be compared.
function signatures(figure) {
  const starts = [], ends = [];
  figure.reduce((words, vertex, index) => (starts[index] = words) + (vertex.kind === 'word'), 0);
  for (let index = figure.length - 1; index >= 0; index--) {
    const { kind, children } = figure[index];
    ends[index] = children ? ends[children.at(-1)] : starts[index] + (kind === 'word');
  }
  return figure.map((vertex, index) => JSON.stringify([vertex.name, vertex.facts, starts[index], ends[index]]));
}

function markDifferences(svg, figure, before) {
  const known = new Set(signatures(before)), own = signatures(figure);
  for (const group of svg.querySelectorAll('.vertex')) group.classList.toggle('differs', !known.has(own[group.dataset.index]));
}

function save(svg) {
  const copy = svg.cloneNode(true), { width, height } = svg.viewBox.baseVal;
  copy.querySelectorAll('.handle, rect').forEach(part => part.remove());
  copy.setAttribute('width', width);
  copy.setAttribute('height', height);
  const href = 'data:image/svg+xml;charset=utf-8,' + encodeURIComponent(new XMLSerializer().serializeToString(copy));
  Object.assign(document.createElement('a'), { href, download: 'tree.svg' }).click();
}

function showLevel(level, at) {
  const isAlone = levels().length === 1, isClosed = !isAlone && closedLevels.has(level.name);
  const section = element(byId('levels'), 'section', '', { className: isClosed ? 'closed' : '' });
  const bar = element(section, 'div', '', { className: 'bar' }), item = chosenItem(at), position = state.chosen[at] ?? -1;
  const button = (text, role, onclick, disabled = false) =>
    element(bar, 'button', text, { id: `${role}-${at}`, title: role, ariaLabel: `${role} ${level.name}`, onclick, disabled });
  element(bar, 'h2', level.name);
  if (!isClosed && level.count !== '1' && level.items.length) {
    button('‹', 'previous', () => step(at, -1), position <= 0);
    element(bar, 'span', `${item ? item.number + 1 : '–'} of ${level.count}`, { className: 'position' });
    button('›', 'next', () => step(at, 1), position === level.items.length - 1);
  }
  if (!isClosed && level.count !== String(level.items.length)) {
    element(bar, 'span', `(${level.items.length} on this page)`, { className: 'hint', title: '--max puts more on it' });
  }
  if (!isAlone) {
    const toggle = () => (closedLevels.delete(level.name) || closedLevels.add(level.name), showLevels());
    button(isClosed ? 'Show' : 'Hide', 'toggle', toggle);
  }
  if (isClosed) return;
  if (!item) {
    const reason = level.count === '0' ? 'No result.' : 'No item here comes first from the one to the left.';
    return element(section, 'p', isAlone && level.count !== '0' ? '' : reason, { className: 'hint' });
  }
  if (item.text) element(section, 'p', item.text, { className: 'text', dir: 'auto' });
  if (item.figure) {
    const options = { features: byId('show-features').checked, rules: byId('show-rules').checked, folded: item.folded };
    const svg = section.appendChild(draw(item.figure, options));
    svg.dataset.level = at;
    button('Save SVG', 'save', () => save(svg));
    if (isAlone && position > 0 && item.figure[0].rule) {
      markDifferences(svg, item.figure, level.items[position - 1].figure);
      element(bar, 'span', 'Yellow nodes are not in the one before.', { className: 'hint' });
    }
  }
  const uses = item.rules.reduce((counts, rule) => counts.set(rule, (counts.get(rule) ?? 0) + 1), new Map());
  const rules = [...uses].map(([rule, count]) => (count > 1 ? `${rule} ×${count}` : rule));
  if (rules.length) element(section, 'p', `Rules: ${rules.join(', ')}`, { className: 'rules' });
}

function showLevels() {
  const view = byId('view'), { scrollLeft, scrollTop } = view, focused = document.activeElement?.id;
  byId('levels').replaceChildren();
  levels().forEach(showLevel);
  // The last level may be far to the right, and its sentence is what the reader came for.
  const result = levels().length > 1 && chosenItem(levels().length - 1)?.text;
  byId('summary').textContent = sentences[state.sentence].summary + (result ? `: ${result}` : '');
  rescale();
  view.scrollTo(scrollLeft, scrollTop);
  if (focused) byId(focused)?.focus({ preventScroll: true });
  showDetails();
}

function rescale(zoom = state.zoom) {
  const view = byId('view'), pictures = [...view.querySelectorAll('svg')];
  const apply = scale => {
    for (const svg of pictures) {
      for (const side of ['width', 'height']) svg.setAttribute(side, svg.viewBox.baseVal[side] * scale);
    }
    state.scale = scale;
  };
  state.zoom = zoom;
  apply(typeof zoom === 'number' ? zoom : LARGEST_BY_ITSELF);
  const isTooHigh = () => (zoom === 'fit' || state.scale > 1) && view.scrollHeight > view.clientHeight;
  const overflows = () => view.scrollWidth > view.clientWidth || isTooHigh();
  const smallest = zoom === 'fit' ? 0.05 : SMALLEST_BY_ITSELF;
  while (typeof zoom !== 'number' && state.scale > smallest && overflows()) apply(Math.max(smallest, state.scale * 0.95));
}

function fold({ level, index }) {
  const { folded, figure } = chosenItem(level);
  if (figure[index].children && !folded.delete(index)) folded.add(index);
  state.selected = { level, index };
  showLevels();
  document.querySelector('.vertex.selected')?.focus();
}

function showFeatures(details, figure, vertex, svg) {
  const tags = [...new Set(vertex.features.map(row => row[2]).filter(Boolean))];
  const colour = (target, tag) => target.style.setProperty('--shared', COLOURS[tags.indexOf(tag) % COLOURS.length]);
  for (const piece of svg.querySelectorAll('[data-tag]')) {
    if (!tags.includes(+piece.dataset.tag)) continue;
    piece.classList.add('shared');
    colour(piece, +piece.dataset.tag);
  }
  element(details, 'h3', 'Features');
  const table = element(details, 'table');
  for (const [name, value, tag] of vertex.features) {
    const row = element(table, 'tr');
    element(row, 'td', name);
    element(row, 'td', value ?? 'unspecified', { className: value === null ? 'open' : '' });
    const cell = element(row, 'td');
    if (!tag) continue;
    const others = figure.filter(other => other !== vertex && other.features?.some(own => own[2] === tag));
    const title = `Shared with ${others.map(other => other.name).join(', ') || 'another feature here'}`;
    colour(element(cell, 'span', tag, { className: 'tag', title }), tag);
  }
  if (tags.length) element(details, 'p', 'A boxed value is shared. It has the same colour in the tree.', { className: 'hint' });
}

function showDetails() {
  const details = byId('details'), { level, index } = state.selected ?? {};
  details.replaceChildren();
  document.querySelectorAll('.selected, .shared').forEach(part => part.classList.remove('selected', 'shared'));
  const group = document.querySelector(`svg[data-level="${level}"] .vertex[data-index="${index}"]`);
  if (!group) {
    const hints = ['Click a node to see its features and its rule.', 'Double-click it to fold it.',
      '← and → step through the analyses, p and n through the sentences.'];
    return hints.forEach(hint => element(details, 'p', hint, { className: 'hint' }));
  }
  group.classList.add('selected');
  const { figure, folded } = chosenItem(level), vertex = figure[index], bar = element(details, 'div', '', { className: 'bar' });
  element(bar, 'h2', vertex.name);
  if (vertex.children) element(bar, 'button', folded.has(index) ? 'Unfold' : 'Fold', { id: 'fold', onclick: () => fold(state.selected) });
  element(details, 'p', wordsBelow(figure, index).join(' '), { className: 'text', dir: 'auto' });
  const facts = [...(vertex.rule ? [['Rule', vertex.rule]] : []), ...(vertex.facts ?? [])];
  // A long rule would push the features out of sight.
  const [brief, long] = [true, false].map(isBrief => facts.filter(([, text]) => text.length < 200 === isBrief));
  const showFact = ([heading, text]) => (element(details, 'h3', heading), element(element(details, 'p'), 'code', text));
  brief.forEach(showFact);
  if (vertex.features) showFeatures(details, figure, vertex, group.ownerSVGElement);
  long.forEach(showFact);
}

function vertexAt(target) {
  const group = target.closest?.('.vertex');
  return group ? { level: +group.ownerSVGElement.dataset.level, index: +group.dataset.index } : null;
}

byId('levels').addEventListener('click', event => {
  if (event.target.closest('button')) return;
  state.selected = vertexAt(event.target);
  if (state.selected && (event.detail === 2 || event.target.closest('.handle'))) fold(state.selected);
  else showDetails();
});
document.addEventListener('keydown', event => {
  const vertex = vertexAt(event.target), actions = {
    ArrowLeft: () => step(state.level, -1),
    ArrowRight: () => step(state.level, 1),
    p: () => showSentence(state.sentence - 1),
    n: () => showSentence(state.sentence + 1),
    Enter: vertex && (() => ((state.selected = vertex), showDetails())),
    ' ': vertex && (() => fold(vertex)),
  };
  if (!actions[event.key] || !sentences.length || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  actions[event.key]();
});
byId('sentences').onchange = event => showSentence(event.target.selectedIndex);
byId('previous-sentence').onclick = () => showSentence(state.sentence - 1);
byId('next-sentence').onclick = () => showSentence(state.sentence + 1);
byId('show-features').onchange = byId('show-rules').onchange = showLevels;
byId('smaller').onclick = () => rescale(state.scale / 1.25);
byId('larger').onclick = () => rescale(state.scale * 1.25);
byId('fit').onclick = () => rescale('fit');
window.onresize = () => rescale();

sentences.forEach(({ text, summary }, index) => element(byId('sentences'), 'option', `${index + 1}. ${text.slice(0, 100)} (${summary})`));
byId('batch').hidden = sentences.length < 2;
byId('tools').hidden = sentences.length === 0;
byId('summary').textContent = 'No sentences.';
showSentence(0);
