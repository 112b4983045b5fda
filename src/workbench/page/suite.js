// Runs the suite, and shows what the last edit has changed and what differs from the snapshot.

import { ask, refusalOf, Slot } from './server.js';
import { openPanel } from './tabs.js';

/**
 * @typedef {{kinds: [sentence: string, kind: string][], text: string}} Changes
 * @typedef {{line: number, sentence: string, error?: string, count?: string, first?: string, expected?: string, passes?: boolean}} Line
 * @typedef {{lines: Line[], lastEdit: Changes | null, sinceSnapshot: Changes | null, snapshot: string | null}} SuiteReport
 */

const panel = byId('suite', HTMLElement), badge = byId('suite-badge', HTMLElement), slot = new Slot();

/** @param {Line} line */
const fails = line => line.passes === false || line.error !== undefined;

/** @param {Element} parent @param {string} heading @param {Changes} changes */
function showChanges(parent, heading, changes) {
  element(parent, 'h3', heading);
  const diff = element(parent, 'pre');
  for (const line of changes.text.split('\n')) {
    element(diff, 'span', `${line}\n`, { className: line.startsWith('+ ') ? 'added' : line.startsWith('- ') ? 'removed' : '' });
  }
}

/** @param {string} sentence */
function examine(sentence) {
  const box = byId('sentence', HTMLInputElement);
  box.value = sentence;
  box.focus();
  openPanel('results');
  box.dispatchEvent(new Event('input'));
}

/** Those that fail or have changed come first. @param {Element} parent @param {SuiteReport} report */
function showLines(parent, { lines, lastEdit }) {
  const edited = new Map(lastEdit?.kinds), table = element(parent, 'table', '', { id: 'suite-lines' }), head = element(table, 'tr');
  for (const heading of ['Line', 'Sentence', 'Results', 'Last edit']) element(head, 'th', heading);
  /** @param {Line} line */
  const rank = line => (fails(line) ? 0 : edited.has(line.sentence) ? 1 : 2);
  for (const line of lines.toSorted((a, b) => rank(a) - rank(b))) {
    const row = element(table, 'tr'), { sentence, error, count, first, expected, passes } = line;
    element(row, 'td', String(line.line));
    element(element(row, 'td'), 'button', sentence, { dir: 'auto', onclick: () => examine(sentence) });
    const result = passes === false ? `${count}, expected ${expected}` : first ? `${count}: ${first}` : count;
    element(row, 'td', error ?? result, { className: fails(line) ? 'bad' : '' });
    element(row, 'td', edited.get(sentence) ?? '');
  }
}

/** @param {Element} parent @param {SuiteReport} report @param {object} seen */
function showSnapshot(parent, { snapshot, sinceSnapshot }, seen) {
  if (!snapshot) {
    element(parent, 'p', 'The suite is a bundled one. Name a file for its snapshot with --snapshot.', { className: 'hint' });
    return;
  }
  const isSame = sinceSnapshot?.kinds.length === 0;
  const state = !sinceSnapshot ? 'is not there yet' : isSame ? 'has these very results' : 'has other results';
  const note = element(parent, 'p', `${snapshot} ${state}.`, { id: 'snapshot-state', role: 'status' });
  if (isSame) return;
  const onclick = () => ask('accept', seen).catch(error => Object.assign(note, { textContent: refusalOf(error).message, className: 'bad' }));
  element(parent, 'button', 'Accept these results', { id: 'accept', onclick });
}

/** @param {string} name @param {SuiteReport} report @param {object} seen */
function showReport(name, report, seen) {
  const failed = report.lines.filter(fails).length, changed = report.sinceSnapshot?.kinds.length ?? 0;
  const faults = [failed && `${failed} failed`, changed && `${changed} changed`].filter(Boolean).join(', ');
  const isJudged = report.sinceSnapshot || report.lines.some(line => line.passes);
  Object.assign(badge, { textContent: faults || (isJudged ? 'ok' : ''), className: faults ? 'bad' : 'good' });
  panel.replaceChildren();
  element(panel, 'h2', `${name}: ${report.lines.length} sentences${faults && `, ${faults}`}`);
  showSnapshot(element(panel, 'div', '', { className: 'row' }), report, seen);
  const columns = element(panel, 'div', '', { className: 'columns' });
  showLines(element(columns, 'div'), report);
  const changes = element(columns, 'div');
  if (report.lastEdit) showChanges(element(changes, 'div', '', { id: 'last-edit' }), 'What the last edit changed', report.lastEdit);
  if (report.sinceSnapshot && changed) showChanges(changes, 'Against the snapshot', report.sinceSnapshot);
}

/** @param {string} text */
function tell(text, mark = '') {
  Object.assign(badge, { textContent: mark, className: 'bad' });
  panel.replaceChildren(element(panel, 'pre', text, { className: mark ? 'problem' : 'hint' }));
}

/** For each change of a file. The server runs a few sentences with each request. */
export function followSuite() {
  slot.fill('suite', {}, {
    answered(answer) {
      if (!answer) return tell('There is no suite. Name one with --suite.');
      if (answer.report) return showReport(answer.name, answer.report, answer.seen);
      tell(`${answer.name}: ${answer.done} of ${answer.total} sentences are done.`);
      Object.assign(badge, { textContent: `${answer.done}/${answer.total}`, className: '' });
      followSuite();
    },
    refused: ({ message }) => tell(message, 'error'),
  });
}
