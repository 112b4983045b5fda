// The changes that can be made to a rule's drawing. Each gives the spot to select next, or else says why it cannot be made.

import { kindOf, nodeOf, nodesOf, sharedNodes, writeRule } from './rule.js';

/**
 * @typedef {import('./rule.js').Rule} Rule
 * @typedef {import('./rule.js').RuleNode} RuleNode
 * @typedef {{side: 'left' | 'right', path: number[]}} Spot One place of a node: the position of a child, for each step down.
 * @typedef {{rule: Rule, spot: Spot, levels: string[]}} Scene The levels are the system's source and target.
 * @typedef {Spot | string} Outcome
 */

const AT_THE_TOP = 'The top of a side has no parent.';

/** @param {Rule} rule @param {Spot} spot */
export const nodeAt = (rule, { side, path }) => path.reduce((node, position) => node.children[position], rule[side]);

/** @param {Spot} spot @returns {Spot} */
const above = ({ side, path }) => ({ side, path: path.slice(0, -1) });

/** @param {Spot} spot @param {number} position @returns {Spot} */
const below = ({ side, path }, position) => ({ side, path: [...path, position] });

/** @param {Rule} rule @param {Spot} spot */
const sisters = (rule, spot) => nodeAt(rule, above(spot)).children;

/** @param {Spot} spot */
const positionOf = ({ path }) => path.at(-1) ?? 0;

/** @param {Scene} scene */
const newNode = ({ spot, levels }) => nodeOf(`${levels[spot.side === 'left' ? 0 : 1]}:node`);

/** @param {Scene} scene @param {RuleNode} node */
function replace({ rule, spot }, node) {
  if (spot.path.length) sisters(rule, spot)[positionOf(spot)] = node;
  else rule[spot.side] = node;
  return spot;
}

/** The first spot of a node. @param {Rule} rule @param {Spot} from @param {RuleNode} node @returns {Spot} */
function find(rule, from, node) {
  const own = nodeAt(rule, from);
  return own === node ? from : find(rule, below(from, own.children.findIndex(child => nodesOf(child).has(node))), node);
}

/** @param {RuleNode} parent @param {RuleNode} node */
function objection(parent, node) {
  if (kindOf(parent) !== 'category') return 'A word or a variable has no children.';
  return nodesOf(node).has(parent) ? 'A node cannot stand below itself.' : null;
}

/** Makes a node the last child of the selected one. @param {Scene} scene @param {RuleNode} node @returns {Outcome} */
export function attach({ rule, spot }, node) {
  const parent = nodeAt(rule, spot);
  return objection(parent, node) ?? below(spot, parent.children.push(node) - 1);
}

/** Gives a node the selected one as a further parent. @param {Scene} scene @param {RuleNode} node @returns {Outcome} */
export function share(scene, node) {
  if (!nodesOf(scene.rule[scene.spot.side]).has(node)) return 'A node is shared within one side. Copy one of this side first.';
  return kindOf(node) === 'category' ? attach(scene, node) : 'Only a node with a level can be shared.';
}

/** Takes the selected node from its parent, and makes it the last child of another. @param {Scene} scene @param {Spot} target @returns {Outcome} */
export function move({ rule, spot }, target) {
  const node = nodeAt(rule, spot), parent = nodeAt(rule, target), refused = objection(parent, node);
  if (refused) return refused;
  sisters(rule, spot).splice(positionOf(spot), 1);
  const position = parent.children.push(node) - 1;
  return below(find(rule, { side: target.side, path: [] }, parent), position);
}

/** @param {Scene} scene */
export const addChild = scene => attach(scene, newNode(scene));

/** @param {Scene} scene @returns {Outcome} */
export function addSister(scene) {
  const { rule, spot } = scene;
  if (!spot.path.length) return AT_THE_TOP;
  sisters(rule, spot).splice(positionOf(spot) + 1, 0, newNode(scene));
  return below(above(spot), positionOf(spot) + 1);
}

/** @param {Scene} scene */
export const addParent = scene => replace(scene, { ...newNode(scene), children: [nodeAt(scene.rule, scene.spot)] });

/** @param {Scene} scene @returns {Outcome} */
export function remove(scene) {
  const { rule, spot } = scene;
  if (!spot.path.length) return replace(scene, newNode(scene));
  sisters(rule, spot).splice(positionOf(spot), 1);
  return above(spot);
}

/** Swaps the selected node with a neighbour. @param {Scene} scene @param {number} by @returns {Outcome} */
export function shift({ rule, spot }, by) {
  if (!spot.path.length) return AT_THE_TOP;
  const all = sisters(rule, spot), from = positionOf(spot), to = from + by;
  if (!all[to]) return 'It has no sister there.';
  [all[from], all[to]] = [all[to], all[from]];
  return below(above(spot), to);
}

/** A copy of a left side, with its source nodes at the target level. @param {RuleNode} left @param {string[]} levels */
export function mirrored(left, [source, target]) {
  const right = structuredClone(left);
  for (const node of nodesOf(right)) {
    if (node.label.startsWith(`${source}:`)) node.label = target + node.label.slice(source.length);
  }
  return right;
}

/** @param {Scene} scene @returns {Spot} */
export function mirror({ rule, levels }) {
  rule.right = mirrored(rule.left, levels);
  return { side: 'right', path: [] };
}

/**
 * Puts a new variable in place of the selected subtree. On the left, it also takes the place of the subtree's mirror image on the right.
 * @param {Scene} scene @returns {Outcome}
 */
export function makeVariable(scene) {
  const { rule, spot, levels } = scene, used = new Set(writeRule(rule).match(/\?\w+/g));
  if (!spot.path.length) return 'A whole side cannot be a variable.';
  let name = '?x';
  for (let number = 2; used.has(name); number++) name = `?x${number}`;
  const image = JSON.stringify(mirrored(nodeAt(rule, spot), levels)), shared = sharedNodes(rule.right);
  for (const { children } of spot.side === 'left' ? nodesOf(rule.right) : []) {
    const position = children.findIndex(child => !shared.has(child) && JSON.stringify(child) === image);
    if (position < 0) continue;
    children[position] = nodeOf(name);
    break;
  }
  return replace(scene, nodeOf(name));
}

/** Where an arrow key leads. Past the first or last sister is the other side. @param {Scene} scene @param {string} key @returns {Spot} */
export function neighbour({ rule, spot }, key) {
  if (key === 'ArrowUp') return above(spot);
  if (key === 'ArrowDown') return nodeAt(rule, spot).children.length ? below(spot, 0) : spot;
  const position = positionOf(spot) + (key === 'ArrowLeft' ? -1 : 1), side = key === 'ArrowLeft' ? 'left' : 'right';
  if (spot.path.length && sisters(rule, spot)[position]) return below(above(spot), position);
  return side === spot.side ? spot : { side, path: [] };
}
