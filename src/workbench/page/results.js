// Shows what comes of the sentence: its trees or levels, why there are none, a derivation, and the two engines.

import { startFromSubtree } from './editor.js';
import { Slot } from './server.js';

const box = byId('sentence', HTMLInputElement), engines = byId('engines', HTMLElement), deriving = byId('deriving', HTMLElement);
const viewer = new Viewer(byId('viewer', HTMLElement), { toLevel: offerDerivation, toVertex: offerRule });
const viewerSlot = new Slot(viewer.view), explanationSlot = new Slot(), enginesSlot = new Slot(engines);
/** The program's stages. @type {{name: string, rewrites: boolean}[]} */
let stages = [];
/** @typedef {{sentence: Sentence, level: number, position: number}} Derived */
/** What there is to go back to from a derivation. @type {Derived | null} */
let derived = null;

/** @param {{records: string}} answer */
const sentenceOf = ({ records }) => readSentences(new DOMParser().parseFromString(records, 'text/html'))[0];

/** @param {Sentence} sentence @param {Derived | null} from */
function show(sentence, from = null) {
  derived = from;
  deriving.hidden = !from;
  viewer.show(sentence);
}

/** @param {Error} refusal */
const showRefusal = ({ message }) => show({ text: '', summary: '', levels: [], problems: [message] });

/** @param {Element} bar @param {number} level @param {Item} item */
function offerDerivation(bar, level, item) {
  if (derived || !stages[level]?.rewrites || !item.rules.length) return;
  const from = { sentence: viewer.sentence, level, position: viewer.chosen[level] };
  const onclick = () => viewerSlot.fill('derivation', { sentence: from.sentence.text, level, number: item.number }, {
    answered(answer) {
      show(sentenceOf(answer), from);
      byId('derived-level', HTMLElement).textContent = `How the stage ${stages[level].name} comes to its result. → takes a step.`;
      byId('next-0', HTMLElement).focus();
    },
    refused: showRefusal,
  });
  element(bar, 'button', 'Steps', { id: `steps-${level}`, onclick });
}

byId('back', HTMLElement).onclick = () => {
  if (!derived) return;
  const { sentence, level, position } = derived;
  show(sentence);
  viewer.choose(level, position);
  viewer.showLevels();
  viewer.goTo(level);
  document.getElementById(`steps-${level}`)?.focus({ preventScroll: true });
};

/** @param {Element} details @param {number} level @param {Item} item @param {number} index */
function offerRule(details, level, { term, figure }, index) {
  const stage = stages[derived ? derived.level : level + 1];
  if (!term || !figure || !stage?.rewrites) return;
  // A tree has words that its term lacks, but the same nodes.
  const number = figure.slice(0, index).filter(vertex => vertex.kind === 'category').length, line = element(details, 'p');
  const onclick = () => {
    if (!startFromSubtree(term, number, stage.name)) line.textContent = `The stage ${stage.name} has no file of yours. Give it one with [add].`;
  };
  element(line, 'button', `Start a rule of ${stage.name} from this`, { id: 'start-rule', onclick });
}

/** @param {string} sentence */
function explain(sentence) {
  /** @param {string} text */
  const tell = text => (viewer.problems.textContent = text);
  explanationSlot.fill('explanation', { sentence }, {
    answered: ({ text }) => tell(text),
    refused: ({ message }) => tell(`${viewer.problems.textContent}\n\nThe search for the cause has stopped: ${message}`.trim()),
  });
}

/** @param {{runs: {engine: string, analyses: string, edges: number, milliseconds: number}[], difference: string | null}} comparison */
function showComparison({ runs, difference }) {
  engines.replaceChildren();
  element(engines, 'h2', difference ? 'The engines differ.' : 'The engines find the same trees.', { className: difference ? 'bad' : 'good' });
  const table = element(engines, 'table'), head = element(table, 'tr');
  for (const heading of ['Engine', 'Finds', 'Edges', 'Time']) element(head, 'th', heading);
  for (const { engine, analyses, edges, milliseconds } of runs) {
    const row = element(table, 'tr');
    for (const cell of [engine, analyses, String(edges), `${milliseconds.toFixed(2)} ms`]) element(row, 'td', cell);
  }
  element(engines, 'pre', difference ?? '');
}

function compare(delay = 0) {
  /** @param {string} text */
  const tell = text => engines.replaceChildren(element(engines, 'pre', text));
  enginesSlot.clear();
  if (!box.value.trim()) tell('Type a sentence, and both engines parse it.');
  else enginesSlot.fill('comparison', { sentence: box.value }, { delay, answered: showComparison, refused: ({ message }) => tell(message) });
}

function update(delay = 0) {
  const sentence = box.value.trim();
  explanationSlot.clear();
  // After the results, since the request for those cancels it.
  if (!engines.hidden) compare(delay + 50);
  if (!sentence) {
    viewerSlot.clear();
    show({ text: '', summary: 'Type a sentence. This page follows each save of your files.', levels: [], problems: [] });
    return;
  }
  viewerSlot.fill('results', { sentence }, {
    delay,
    answered(answer) {
      show({ ...sentenceOf(answer), text: sentence });
      if (answer.isUnparsed) explain(sentence);
    },
    refused: showRefusal,
  });
}

/** For each new version of the files. @param {typeof stages} now */
export function followResults(now) {
  stages = now;
  update();
}

box.addEventListener('input', () => update(200));
engines.addEventListener('open', () => compare());
