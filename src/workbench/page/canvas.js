// The drawing of a rule: its two sides, the fields for its parts, and its text, all kept in step.

import * as moves from './moves.js';
import { kindOf, readRule, sharedNodes, Undrawable, writeRule } from './rule.js';

/**
 * @typedef {import('./rule.js').Rule} Rule
 * @typedef {import('./rule.js').RuleNode} RuleNode
 * @typedef {import('./moves.js').Spot} Spot
 * @typedef {import('./moves.js').Scene} Scene
 * @typedef {(scene: Scene) => import('./moves.js').Outcome} Move
 */

const SMALLEST_SCALE = 0.75, LARGEST_SCALE = 1.5, FEATURE_LINE = 26;
const HINT = 'Drag a node onto its new parent; with Shift, it keeps the old one too. The arrow keys go from node to node, and Enter to the label.';
const sides = byId('sides', HTMLElement), note = byId('drawing-note', HTMLElement), text = byId('rule-text', HTMLTextAreaElement);
const [name, where, twoWay, label, anyOrder] = ['rule-name', 'rule-where', 'two-way', 'node-label', 'any-order'].map(id => byId(id, HTMLInputElement));

/** `null` while the text cannot be drawn. @type {Scene | null} */
let scene = null;
/** @type {string[]} */
let levels = [];
/** The drawing before each change. Changes that one field makes in a row count once. @type {{scene: Scene | null, text: string, by: unknown}[]} */
let history = [];
/** @type {RuleNode | null} */
let copied = null;
/** @type {WeakMap<Element, Spot>} */
const spots = new WeakMap();

/** A long list of features takes several lines. @param {RuleNode} node @returns {Vertex} */
function vertexOf(node) {
  const kind = kindOf(node), bracket = kind === 'category' ? node.label.indexOf('[') : -1;
  /** @type {string[]} */
  const lines = [];
  for (const part of bracket < 0 ? [] : node.label.slice(bracket).split(/(?<=,) /)) {
    const last = lines.at(-1);
    if (last && last.length + part.length < FEATURE_LINE) lines[lines.length - 1] += ` ${part}`;
    else lines.push(part);
  }
  if (node.anyOrder && node.children.length) lines.push('{any order}');
  return { kind, name: (bracket < 0 ? node.label : node.label.slice(0, bracket)) || '□', lines: lines.map(line => [[line]]) };
}

/** @param {Scene} shown @param {Spot['side']} side */
function drawSide({ rule, spot }, side) {
  const numbers = sharedNodes(rule[side]), /** @type {Figure} */ figure = [], /** @type {number[][]} */ paths = [];
  /** @type {Map<RuleNode, number>} */
  const drawn = new Map();
  /** A further place of a shared node is a vertex of its own, so that it can be selected. @param {RuleNode} node @param {number[]} path */
  const add = (node, path) => {
    const index = paths.push(path) - 1, pointsTo = drawn.get(node);
    figure.push(pointsTo === undefined ? vertexOf(node) : { kind: 'empty', name: `@${numbers.get(node)}`, pointsTo });
    if (pointsTo !== undefined) return index;
    drawn.set(node, index);
    figure[index].children = node.children.map((child, position) => add(child, [...path, position]));
    return index;
  };
  add(rule[side], []);
  const svg = draw(figure, { features: 'brackets', rules: false, selectsLeaves: true }), frame = byId(side, HTMLElement);
  const { scrollLeft, scrollTop } = frame;
  // It fills its frame as far as these bounds allow.
  const { width, height } = svg.viewBox.baseVal;
  Object.assign(svg.style, { minWidth: `${width * SMALLEST_SCALE}px`, maxWidth: `${width * LARGEST_SCALE}px`, minHeight: `${height * SMALLEST_SCALE}px` });
  frame.replaceChildren(svg);
  frame.scrollTo(scrollLeft, scrollTop);
  // A spot below a further place of a shared node is drawn below its first.
  const isHere = spot.side === side, exact = paths.findIndex(path => String(path) === String(spot.path));
  const selected = !isHere ? -1 : exact >= 0 ? exact : drawn.get(moves.nodeAt(rule, spot));
  svg.querySelectorAll('.vertex').forEach((group, index) => {
    spots.set(group, { side, path: paths[index] });
    group.classList.toggle('selected', index === selected);
    group.setAttribute('tabindex', index === selected ? '0' : '-1');
  });
}

/** @param {unknown} [source] The field that is being typed in, which is left as it is. */
function show(source) {
  byId('parts', HTMLFieldSetElement).disabled = sides.hidden = !scene;
  if (!scene) return;
  const { rule, spot } = scene, node = moves.nodeAt(rule, spot), hadFocus = sides.contains(document.activeElement);
  for (const [field, value] of /** @type {const} */ ([[name, rule.name], [where, rule.where], [label, node.label]])) {
    if (field !== source) field.value = value;
  }
  twoWay.checked = rule.twoWay;
  anyOrder.checked = node.anyOrder;
  byId('arrow', HTMLElement).textContent = rule.twoWay ? '⇔' : '⇒';
  Object.assign(note, { textContent: HINT, className: 'hint' });
  drawSide(scene, 'left');
  drawSide(scene, 'right');
  if (hadFocus) focusDrawing();
}

export function focusDrawing() {
  (/** @type {SVGElement | null} */ (sides.querySelector('.selected')) ?? text).focus();
}

function focusLabel() {
  label.focus();
  label.setSelectionRange(/^[^:"?[]*:/.exec(label.value)?.[0].length ?? 0, label.value.length);
}

/** @param {{scene: Scene | null, text: string}} before @param {unknown} [by] */
function remember(before, by) {
  if (!by || history.at(-1)?.by !== by) history.push({ ...before, by });
}

const announce = () => text.dispatchEvent(new Event('redrawn'));

/** Says whether the move could be made. @param {Move} move @param {HTMLInputElement} [field] */
function make(move, field) {
  if (!scene) return false;
  const before = { scene: structuredClone(scene), text: text.value }, outcome = move(scene);
  if (typeof outcome === 'string') {
    Object.assign(note, { textContent: outcome, className: 'bad' });
    return false;
  }
  const isChanged = writeRule(scene.rule) !== writeRule(before.scene.rule);
  scene.spot = outcome;
  show(field);
  // A rule that is only looked at keeps its own layout.
  if (!isChanged) return true;
  remember(before, field && `${field.id} ${outcome.side} ${outcome.path}`);
  text.value = writeRule(scene.rule);
  announce();
  return true;
}

function readText() {
  try {
    scene = { rule: readRule(text.value), spot: { side: 'left', path: [] }, levels };
  } catch (error) {
    if (!(error instanceof Undrawable)) throw error;
    scene = null;
    Object.assign(note, { textContent: `This rule is edited as text, since ${error.message}.`, className: 'hint' });
  }
  show();
}

/** Begins a drawing. Each change of it is an event `redrawn` on the text. @param {string} rule @param {string[]} own The system's levels. */
export function load(rule, own) {
  [text.value, levels, history] = [rule, own, []];
  readText();
}

function undo() {
  const before = history.pop();
  if (!before) return;
  [scene, text.value] = [before.scene, before.text];
  if (scene) show();
  else readText();
  announce();
}

/** @type {Move} */
const copy = ({ rule, spot }) => {
  copied = moves.nodeAt(rule, spot);
  return spot;
};
/** @param {(scene: Scene, node: RuleNode) => import('./moves.js').Outcome} put */
const paste = put => make(now => (copied ? put(now, copied) : 'Copy a node first.'));
/** @param {Move} move */
const add = move => make(move) && focusLabel();

/** @type {[id: string, text: string, key: string, action: () => unknown][]} */
const COMMANDS = [
  ['child', 'Add child', 'a', () => add(moves.addChild)],
  ['sister', 'Add sister', 's', () => add(moves.addSister)],
  ['parent', 'Add parent', 'p', () => add(moves.addParent)],
  ['variable', 'Make variable', '?', () => make(moves.makeVariable)],
  ['delete', 'Delete', 'Delete', () => make(moves.remove)],
  ['earlier', '← Move', '<', () => make(now => moves.shift(now, -1))],
  ['later', 'Move →', '>', () => make(now => moves.shift(now, 1))],
  ['cut', 'Cut', 'x', () => make(copy) && make(moves.remove)],
  ['copy', 'Copy', 'c', () => make(copy)],
  ['paste', 'Paste below', 'v', () => paste((now, node) => moves.attach(now, structuredClone(node)))],
  ['share', 'Share below', '@', () => paste(moves.share)],
  ['mirror', 'Left to right', '=', () => make(moves.mirror)],
  ['undo', 'Undo', 'z', undo],
];
for (const [id, title, key, onclick] of COMMANDS) {
  element(byId('moves', HTMLElement), 'button', title, { id: `move-${id}`, title: `Key: ${key}`, ariaKeyShortcuts: key, onclick });
}

sides.addEventListener('keydown', event => {
  const command = COMMANDS.find(([, , key]) => key === (event.key === 'Backspace' ? 'Delete' : event.key));
  // Ctrl-Z and its like work too. Other combinations are the browser's, but AltGr is needed for some of the signs.
  if ((event.ctrlKey || event.metaKey || event.altKey) && /^(Arrow.*|[asp=])$/.test(event.key)) return;
  if (event.key.startsWith('Arrow')) make(now => moves.neighbour(now, event.key));
  else if (event.key === 'Enter' || event.key === 'F2') focusLabel();
  else if (command) command[3]();
  else return;
  event.preventDefault();
});

/** @param {Element | EventTarget | null} target */
const spotOf = target => (target instanceof Element ? spots.get(target.closest('.vertex') ?? target) : undefined);

sides.addEventListener('pointerdown', event => {
  const from = spotOf(event.target);
  if (!from || event.button !== 0) return;
  event.preventDefault();
  make(() => from);
  focusDrawing();
  sides.classList.add('dragging');
  document.addEventListener('pointerup', ({ clientX, clientY, shiftKey }) => {
    sides.classList.remove('dragging');
    const to = spotOf(document.elementFromPoint(clientX, clientY));
    if (!to || (to.side === from.side && String(to.path) === String(from.path))) return;
    make(now => {
      const node = moves.nodeAt(now.rule, from), there = { ...now, spot: to };
      if (to.side !== from.side) return moves.attach(there, structuredClone(node));
      return shiftKey ? moves.share(there, node) : moves.move(now, to);
    });
  }, { once: true });
});

/** @param {HTMLInputElement} field @param {(rule: Rule, node: RuleNode) => unknown} set */
function bind(field, set) {
  field.oninput = () => make(({ rule, spot }) => {
    set(rule, moves.nodeAt(rule, spot));
    return spot;
  }, field);
}
bind(name, rule => (rule.name = name.value.trim()));
bind(where, rule => (rule.where = where.value.trim()));
bind(twoWay, rule => (rule.twoWay = twoWay.checked));
bind(label, (_, node) => (node.label = label.value.trim()));
bind(anyOrder, (_, node) => (node.anyOrder = anyOrder.checked));
label.addEventListener('keydown', event => {
  if ((event.key === 'Enter' || event.key === 'Escape') && !event.isComposing) focusDrawing();
});
text.addEventListener('beforeinput', () => remember({ scene, text: text.value }, text));
text.oninput = () => {
  readText();
  announce();
};
