// Offers words for the sentence box.

import { Slot } from './server.js';

const box = byId('sentence', HTMLInputElement), list = byId('words', HTMLElement), slot = new Slot();
/** @type {string[]} */
let words = [];
/** The position of the one that the arrow keys have reached, or -1. */
let active = -1;

const beforeCaret = () => box.value.slice(0, box.selectionStart ?? undefined);

/** @param {string[]} offered @param {number} count Of all that there are. */
function show(offered, count = 0) {
  words = offered;
  list.replaceChildren();
  words.forEach((word, at) => element(list, 'li', word, { id: `word-${at}`, role: 'option', dir: 'auto', onclick: () => take(word) }));
  if (count > words.length) element(list, 'li', `and ${count - words.length} more`, { className: 'hint', role: 'presentation' });
  list.hidden = !words.length;
  box.ariaExpanded = String(!list.hidden);
  activate(-1);
}

/** @param {number} position */
function activate(position) {
  active = position;
  [...list.children].forEach((option, at) => (option.ariaSelected = String(at === active)));
  list.children[active]?.scrollIntoView({ block: 'nearest' });
  box.setAttribute('aria-activedescendant', list.children[active]?.id ?? '');
}

function close() {
  slot.clear();
  show([]);
}

function offer() {
  const sentence = beforeCaret();
  // The words on show are for the text as it was.
  show([]);
  slot.fill('completion', { sentence }, {
    delay: 80,
    answered: ({ words: found, count }) => show(count === 1 && sentence.endsWith(found[0]) ? [] : found, count),
    refused: close,
  });
}

/** Puts a word in place of the one that is begun. @param {string} word */
function take(word) {
  const before = beforeCaret();
  box.setRangeText(`${word} `, before.search(/\S*$/), before.length, 'end');
  box.dispatchEvent(new Event('input'));
}

box.addEventListener('input', offer);
box.addEventListener('blur', close);
// A click on a word must not take the focus from the box.
list.addEventListener('mousedown', event => event.preventDefault());
box.addEventListener('keydown', event => {
  if (event.isComposing) return;
  if (event.key === 'ArrowDown' && list.hidden) offer();
  else if (event.key === 'ArrowDown') activate((active + 1) % words.length);
  else if (event.key === 'ArrowUp' && !list.hidden) activate((active < 1 ? words.length : active) - 1);
  else if (['Enter', 'Tab'].includes(event.key) && active >= 0) take(words[active]);
  else if (['Enter', 'Escape'].includes(event.key)) close();
  else return;
  event.preventDefault();
});
