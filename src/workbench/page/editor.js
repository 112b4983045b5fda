// The rule editor: which rule of which file is on the canvas, and how it is checked, tried and saved.

import { focusDrawing, load } from './canvas.js';
import { mirrored } from './moves.js';
import { kindOf, nodeOf, nodesOf, readTerm, writeRule } from './rule.js';
import { ask, refusalOf, Slot } from './server.js';
import { openPanel } from './tabs.js';
import { showTrial, showVerdict } from './verdict.js';

/**
 * @typedef {import('./server.js').Refusal} Refusal
 * @typedef {{start: number, text: string}} WrittenRule
 * @typedef {{name: string, revision: string, stages: string[], levels: string[], rules: WrittenRule[]}} RuleFile
 * @typedef {{file: string, revision: string, start: number | null, original: string}} Origin A new rule has no start.
 */

const [fileList, ruleList] = ['rule-files', 'rules'].map(id => byId(id, HTMLSelectElement));
const [panel, verdict, trial, saved] = ['editor', 'verdict', 'trial', 'saved'].map(id => byId(id, HTMLElement));
const filter = byId('rule-filter', HTMLInputElement), text = byId('rule-text', HTMLTextAreaElement);
const saveButton = byId('save-rule', HTMLButtonElement);
const filesSlot = new Slot(), verdictSlot = new Slot(verdict), trialSlot = new Slot(trial);
/** @type {RuleFile[]} */
let files = [];
/** What the drawing began from. @type {Origin | null} */
let origin = null;

const isEdited = () => origin !== null && text.value !== origin.original;
const ownFile = () => files.find(file => file.name === origin?.file);
const draft = () => ({ ...origin, text: text.value });

function listRules() {
  const file = ownFile(), sought = filter.value.toLowerCase();
  fileList.value = file?.name ?? '';
  ruleList.replaceChildren();
  for (const { start, text: own } of file?.rules.filter(rule => rule.text.toLowerCase().includes(sought)) ?? []) {
    const selected = start === origin?.start && file?.revision === origin.revision;
    element(ruleList, 'option', own.replace(/^rule\s*/, '').slice(0, 200), { value: String(start), title: own, selected });
  }
}

/** @param {Refusal} refusal @param {Element} place */
function showRefusal({ message, isConflict }, place) {
  place.replaceChildren();
  element(place, 'pre', message, { className: 'problem' });
  const file = ownFile();
  if (!isConflict || !origin || !file) return;
  if (file.revision === origin.revision) {
    element(place, 'p', 'It now has errors. Your drawing is kept until they are mended.');
    return;
  }
  const old = origin, same = old.start === null ? undefined : file.rules.find(rule => rule.text === old.original);
  const onclick = () => {
    origin = { ...old, revision: file.revision, start: same?.start ?? null };
    listRules();
    check();
  };
  const isLost = old.start !== null && !same;
  element(place, 'p', isLost ? 'The rule that you began from is no longer there as it was.' : 'Your drawing is kept.');
  element(place, 'button', isLost ? 'Go on with it as a new rule' : 'Go on with the file as it is now', { id: 'go-on', onclick });
}

function check(delay = 0) {
  saveButton.disabled = true;
  trialSlot.clear();
  trial.replaceChildren();
  if (!origin || panel.hidden) return;
  verdictSlot.fill('verdict', draft(), {
    delay,
    answered(answer) {
      showVerdict(verdict, answer);
      saveButton.disabled = answer.errors.length > 0 || (!isEdited() && origin?.start !== null);
    },
    refused: refusal => showRefusal(refusal, verdict),
  });
}

/** Says whether it has begun, which the user can forbid. @param {RuleFile} file @param {number | null} start @param {string} original */
function begin(file, start, original) {
  const mayBegin = !isEdited() || confirm('Drop the changes to the rule that you are drawing?');
  if (mayBegin) {
    origin = { file: file.name, revision: file.revision, start, original };
    saved.textContent = '';
    load(original, file.levels);
    check();
  }
  listRules();
  return mayBegin;
}

/** @param {RuleFile} file */
function beginNew(file, left = nodeOf(`${file.levels[0]}:node`)) {
  return begin(file, null, writeRule({ name: '', comments: [], left, twoWay: false, right: mirrored(left, file.levels), where: '' }));
}

/**
 * Begins a rule whose left side is a part of a term. Says whether the stage has a file for it.
 * @param {string} term @param {number} number Of the node, in reading order. @param {string} stage
 */
export function startFromSubtree(term, number, stage) {
  const file = [ownFile(), ...files].find(own => own?.stages.includes(stage));
  if (!file) return false;
  if (beginNew(file, [...nodesOf(readTerm(term))].filter(node => kindOf(node) === 'category')[number])) {
    openPanel('editor');
    focusDrawing();
  }
  return true;
}

/** @param {RuleFile[]} now */
function showFiles(now) {
  files = now;
  for (const part of panel.children) /** @type {HTMLElement} */ (part).hidden = (part.id === 'no-files') === (files.length > 0 || isEdited());
  fileList.replaceChildren();
  for (const { name, stages } of files) element(fileList, 'option', `${name} (${stages.join(', ')})`, { value: name });
  const file = ownFile() ?? files[0];
  // A drawing with no work in it follows the file.
  if (file && !isEdited() && file.revision !== origin?.revision) {
    const { start = null, original = '' } = origin?.file === file.name ? origin : {};
    const same = start === null ? undefined : file.rules.find(rule => rule.text === original) ?? file.rules.find(rule => rule.start === start);
    if (same) begin(file, same.start, same.text);
    else if (original && start === null) begin(file, null, original);
    else beginNew(file);
  } else {
    listRules();
    check();
  }
}

/** For each new version of the files. */
export function followRules() {
  filesSlot.fill('rules', {}, { answered: showFiles, refused: refusal => showRefusal(refusal, verdict) });
}

saveButton.onclick = async () => {
  const sent = draft(), from = origin;
  saveButton.disabled = true;
  try {
    const { start, revision } = await ask('save', sent);
    if (from && from === origin) origin = { ...from, start, revision, original: sent.text.trim() };
    if (text.value.trim() === origin?.original) text.value = origin.original;
    Object.assign(saved, { textContent: `Saved in ${sent.file}.`, className: 'good' });
    listRules();
    check();
  } catch (error) {
    const refusal = refusalOf(error);
    Object.assign(saved, { textContent: 'Not saved.', className: 'bad' });
    showRefusal(refusal, verdict);
    saveButton.disabled = refusal.isConflict;
  }
};
byId('try-rule', HTMLElement).onclick = () => {
  const sentence = byId('sentence', HTMLInputElement).value.trim();
  if (!sentence) trial.replaceChildren(element(trial, 'p', 'Type a sentence above.', { className: 'hint' }));
  else trialSlot.fill('trial', { ...draft(), sentence }, { answered: answer => showTrial(trial, answer), refused: refusal => showRefusal(refusal, trial) });
};
byId('new-rule', HTMLElement).onclick = () => {
  const file = ownFile() ?? files[0];
  if (file && beginNew(file)) focusDrawing();
};
fileList.onchange = () => beginNew(files[fileList.selectedIndex]);
ruleList.onchange = () => {
  const file = ownFile(), rule = file?.rules.find(own => String(own.start) === ruleList.value);
  if (file && rule) begin(file, rule.start, rule.text);
};
filter.oninput = listRules;
text.addEventListener('redrawn', () => {
  saved.textContent = '';
  check(250);
});
panel.addEventListener('open', () => check());
window.addEventListener('beforeunload', event => isEdited() && event.preventDefault());
