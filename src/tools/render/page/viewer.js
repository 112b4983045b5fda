// Shows one sentence: an item of each of its levels, an overview of those, and the details of one vertex.
/* global element, shape, draw, saveSvg, describeVertex */
/* exported Viewer */

/**
 * @typedef {{level: number, index: number}} Selected
 *
 * @typedef {object} Additions What a page adds to the viewer.
 * @property {(bar: Element, level: number, item: Item) => void} [toLevel]
 * @property {(details: Element, level: number, item: Item, index: number) => void} [toVertex]
 */

// Unless the reader asks for it, a picture is not shrunk beyond reading.
const SMALLEST_BY_ITSELF = 0.8, LARGEST_BY_ITSELF = 1.3;
const HINTS = ['Click a node to see its features and its rule.', 'Double-click it to fold it.',
  '← and → step through the analyses, and 1 to 9 go to a level.'];

/** @param {EventTarget | null} target @returns {Selected | null} */
function vertexAt(target) {
  const group = target instanceof Element && target.closest('.vertex');
  return group instanceof SVGElement ? { level: Number(group.ownerSVGElement?.dataset.level), index: Number(group.dataset.index) } : null;
}

class Viewer {
  /** @type {Sentence} */
  sentence = { text: '', summary: '', levels: [], problems: [] };
  /** The position of the item on show in each level, or -1. @type {number[]} */
  chosen = [];
  /** The one that the arrow keys step through. */
  level = 0;
  /** @type {Selected | null} */
  selected = null;
  /** @type {number | 'fit' | null} */
  zoom = null;
  scale = 1;
  /** @type {Set<string>} */
  closedLevels = new Set();

  /** @param {HTMLElement} root Its `data-features` says how features are drawn at first. @param {Additions} additions */
  constructor(root, additions = {}) {
    this.root = root;
    this.additions = additions;
    root.classList.add('viewer');
    const top = element(root, 'div', '', { className: 'top' });
    this.summary = element(top, 'span', '', { id: 'summary', role: 'status' });
    this.tools = element(top, 'div', '', { id: 'tools' });
    const onchange = () => this.showLevels();
    this.features = element(element(this.tools, 'label', 'Features '), 'select', '', { id: 'features', onchange });
    for (const style of ['brackets', 'matrices', 'none']) element(this.features, 'option', style, { selected: style === root.dataset.features });
    this.rules = element(element(this.tools, 'label', 'Rules '), 'input', '', { id: 'show-rules', type: 'checkbox', onchange });
    element(this.tools, 'button', '−', { id: 'smaller', ariaLabel: 'Smaller', onclick: () => this.rescale(this.scale / 1.25) });
    element(this.tools, 'button', '+', { id: 'larger', ariaLabel: 'Larger', onclick: () => this.rescale(this.scale * 1.25) });
    element(this.tools, 'button', 'Fit', { id: 'fit', onclick: () => this.rescale('fit') });
    this.overview = element(root, 'nav', '', { id: 'overview', ariaLabel: 'Levels' });
    this.view = element(root, 'div', '', { id: 'view', onscroll: () => this.markLevelsInSight() });
    this.problems = element(this.view, 'pre', '', { id: 'problems', className: 'problem' });
    this.levels = element(this.view, 'div', '', { id: 'levels', onclick: event => this.click(event) });
    this.details = element(root, 'aside', '', { id: 'details', ariaLive: 'polite' });
    document.addEventListener('keydown', event => this.press(event));
    new ResizeObserver(() => this.rescale()).observe(root);
    this.show(this.sentence);
  }

  /** If it has the text of the last one, the reader stays where they were. @param {Sentence} sentence */
  show(sentence) {
    const position = this.chosen[this.level], stays = sentence.text === this.sentence.text && !!sentence.levels[this.level]?.items[position];
    Object.assign(this, { sentence, chosen: [], selected: null, zoom: stays ? this.zoom : null });
    if (stays) this.choose(this.level, position);
    else this.choose(sentence.levels.findLastIndex(level => level.items.length), 0);
    this.problems.textContent = sentence.problems.join('\n\n');
    this.tools.hidden = this.details.hidden = !sentence.levels.some(level => level.items.length);
    this.showLevels();
    if (stays) return;
    this.view.scrollTo(0, 0);
    if (sentence.levels.length === 1) this.levels.querySelector('.vertex')?.scrollIntoView({ block: 'nearest', inline: 'center' });
  }

  /** @param {number} level @returns {Item | undefined} */
  item(level) {
    return this.sentence.levels[level]?.items[this.chosen[level]];
  }

  /** Chooses an item, the items that it comes from, and the first that come from it. @param {number} level @param {number} position */
  choose(level, position) {
    const all = this.sentence.levels, chosen = all.map(() => -1);
    if (!all[level]?.items[position]) return;
    chosen[level] = position;
    for (let at = level - 1; at >= 0; at--) {
      chosen[at] = all[at].items.findIndex(item => item.number === all[at + 1].items[chosen[at + 1]]?.origin);
    }
    for (let at = level + 1; at < all.length && chosen[at - 1] >= 0; at++) {
      chosen[at] = all[at].items.findIndex(item => item.origin === all[at - 1].items[chosen[at - 1]].number);
    }
    Object.assign(this, { chosen, level, selected: null });
  }

  /** @param {number} level @param {number} by */
  step(level, by) {
    this.choose(level, (this.chosen[level] ?? -1) + by);
    this.showLevels();
  }

  /** @param {number} at */
  goTo(at) {
    const level = this.sentence.levels[at];
    if (!level) return;
    if (this.closedLevels.delete(level.name)) this.showLevels();
    this.level = at;
    const section = this.levels.children[at];
    (section.querySelector('.vertex') ?? section).scrollIntoView({ block: 'nearest', inline: 'center' });
    this.markLevelsInSight();
  }

  /** @param {Level} level @param {number} at */
  showLevel(level, at) {
    const isAlone = this.sentence.levels.length === 1, isClosed = !isAlone && this.closedLevels.has(level.name);
    const section = element(this.levels, 'section', '', { className: isClosed ? 'closed' : '' });
    const bar = element(section, 'div', '', { className: 'bar' }), item = this.item(at), position = this.chosen[at] ?? -1;
    /** @param {string} text @param {string} role @param {() => void} onclick */
    const button = (text, role, onclick, disabled = false) =>
      element(bar, 'button', text, { id: `${role}-${at}`, title: role, ariaLabel: `${role} ${level.name}`, onclick, disabled });
    element(bar, 'h2', level.name);
    if (!isClosed && level.count !== '1' && level.items.length) {
      button('‹', 'previous', () => this.step(at, -1), position <= 0);
      element(bar, 'span', `${item ? item.number + 1 : '–'} of ${level.count}`, { className: 'position' });
      button('›', 'next', () => this.step(at, 1), position === level.items.length - 1);
    }
    if (!isClosed && level.count !== String(level.items.length)) {
      element(bar, 'span', `(${level.items.length} on this page)`, { className: 'hint', title: '--max puts more on it' });
    }
    if (!isAlone) {
      button(isClosed ? 'Show' : 'Hide', 'toggle', () => {
        if (!this.closedLevels.delete(level.name)) this.closedLevels.add(level.name);
        this.showLevels();
      });
    }
    if (isClosed) return;
    if (!item) {
      const reason = level.count === '0' ? 'No result.' : 'No item here comes first from the one to the left.';
      element(section, 'p', isAlone && level.count !== '0' ? '' : reason, { className: 'hint' });
      return;
    }
    if (item.text) element(section, 'p', item.text, { className: 'text', dir: 'auto' });
    if (item.figure) {
      const svg = section.appendChild(draw(item.figure, { features: this.features.value, rules: this.rules.checked, folded: item.folded }));
      svg.children[0].id = `picture-${at}`;
      svg.dataset.level = String(at);
      button('Save SVG', 'save', () => saveSvg(svg));
    }
    this.additions.toLevel?.(bar, at, item);
    if (item.figure?.some(vertex => vertex.differs)) {
      element(bar, 'span', `Yellow differs from the ${position ? 'one before' : 'next one'}.`, { className: 'hint' });
    }
    const uses = item.rules.reduce((counts, rule) => counts.set(rule, (counts.get(rule) ?? 0) + 1), new Map());
    const rules = [...uses].map(([rule, count]) => (count > 1 ? `${rule} ×${count}` : rule));
    if (rules.length) element(section, 'p', `Rules: ${rules.join(', ')}`, { className: 'rules' });
  }

  /** A miniature of each level, all within the window's width. */
  showOverview() {
    this.overview.replaceChildren();
    this.overview.hidden = this.sentence.levels.length < 2;
    if (this.overview.hidden) return;
    this.sentence.levels.forEach(({ name, count }, at) => {
      const card = element(this.overview, 'button', '', { id: `go-to-${at}`, title: `${name} (${at + 1})`, onclick: () => this.goTo(at) });
      card.classList.toggle('failed', count === '0');
      element(card, 'span', count === '1' ? name : `${name} (${count})`);
      const picture = this.levels.children[at].querySelector('svg');
      if (!picture) return;
      const miniature = /** @type {Element} */ (picture.cloneNode());
      miniature.removeAttribute('data-level');
      shape(element(card, 'span', '', { inert: true }).appendChild(miniature), 'use', { href: `#picture-${at}` });
    });
  }

  markLevelsInSight() {
    const frame = this.view.getBoundingClientRect();
    [...this.overview.children].forEach((card, at) => {
      const { left, right } = this.levels.children[at].getBoundingClientRect();
      card.classList.toggle('in-sight', Math.min(right, frame.right) - Math.max(left, frame.left) > Math.min(right - left, frame.width) / 3);
    });
  }

  showLevels() {
    const { scrollLeft, scrollTop } = this.view, focused = this.root.querySelector(':focus')?.id, { levels, summary } = this.sentence;
    this.levels.replaceChildren();
    levels.forEach((level, at) => this.showLevel(level, at));
    this.showOverview();
    // The last level may be far to the right, and its sentence is what the reader came for.
    const result = levels.length > 1 && this.item(levels.length - 1)?.text;
    this.summary.textContent = summary + (result ? `: ${result}` : '');
    this.rescale();
    this.view.scrollTo(scrollLeft, scrollTop);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    this.showDetails();
  }

  rescale(zoom = this.zoom) {
    const view = this.view, pictures = [...view.querySelectorAll('svg')];
    /** @param {number} scale */
    const apply = scale => {
      for (const svg of pictures) {
        svg.setAttribute('width', String(svg.viewBox.baseVal.width * scale));
        svg.setAttribute('height', String(svg.viewBox.baseVal.height * scale));
      }
      this.scale = scale;
    };
    this.zoom = zoom;
    apply(typeof zoom === 'number' ? zoom : LARGEST_BY_ITSELF);
    const isTooHigh = () => (zoom === 'fit' || this.scale > 1) && view.scrollHeight > view.clientHeight;
    const overflows = () => view.scrollWidth > view.clientWidth || isTooHigh();
    const smallest = zoom === 'fit' ? 0.05 : SMALLEST_BY_ITSELF;
    while (typeof zoom !== 'number' && this.scale > smallest && overflows()) apply(Math.max(smallest, this.scale * 0.95));
    this.markLevelsInSight();
  }

  /** @param {Selected} selected */
  fold(selected) {
    const item = this.item(selected.level);
    if (item?.figure?.[selected.index].children && !item.folded.delete(selected.index)) item.folded.add(selected.index);
    this.selected = selected;
    this.showLevels();
    /** @type {SVGElement | null} */ (this.levels.querySelector('.vertex.selected'))?.focus();
  }

  showDetails() {
    const { details, selected } = this;
    details.replaceChildren();
    this.levels.querySelectorAll('.selected, .shared').forEach(part => part.classList.remove('selected', 'shared'));
    const item = selected && this.item(selected.level), svg = this.levels.querySelector(`#picture-${selected?.level}`);
    if (!selected || !item?.figure || !svg) {
      for (const hint of HINTS) element(details, 'p', hint, { className: 'hint' });
      return;
    }
    const { level, index } = selected, bar = element(details, 'div', '', { className: 'bar' });
    svg.querySelector(`.vertex[data-index="${index}"]`)?.classList.add('selected');
    element(bar, 'h2', item.figure[index].name);
    if (item.figure[index].children) {
      element(bar, 'button', item.folded.has(index) ? 'Unfold' : 'Fold', { id: 'fold', onclick: () => this.fold(selected) });
    }
    this.additions.toVertex?.(details, level, item, index);
    describeVertex(details, item.figure, index, svg);
  }

  /** @param {Selected | null} selected */
  select(selected) {
    this.selected = selected;
    this.showDetails();
  }

  /** @param {MouseEvent} event */
  click({ target, detail }) {
    if (!(target instanceof Element) || target.closest('button')) return;
    const vertex = vertexAt(target);
    if (vertex && (detail === 2 || target.closest('.handle'))) this.fold(vertex);
    else this.select(vertex);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const isForOthers = event.target instanceof Element && event.target.matches('input:not([type=checkbox]), textarea, #features, [role=tab]');
    if (isForOthers || !this.root.offsetWidth || event.altKey || event.ctrlKey || event.metaKey) return;
    const vertex = vertexAt(event.target);
    if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') this.step(this.level, event.key === 'ArrowLeft' ? -1 : 1);
    else if (/^[1-9]$/.test(event.key)) this.goTo(Number(event.key) - 1);
    else if (vertex && event.key === 'Enter') this.select(vertex);
    else if (vertex && event.key === ' ') this.fold(vertex);
    else return;
    event.preventDefault();
  }
}
