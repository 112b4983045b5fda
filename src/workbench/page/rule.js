// A rewrite rule as the editor holds it, from its text and back.
// Only its shape is read here. A label stays as it is written, and it is the server that says what it means.

/**
 * @typedef {{label: string, children: RuleNode[], anyOrder: boolean}} RuleNode A shared node is one object under several parents.
 * @typedef {{name: string, comments: string[], left: RuleNode, twoWay: boolean, right: RuleNode, where: string}} Rule
 * @typedef {{text: string, isSpaced: boolean}} Token It is spaced if white space stands before it.
 */

/** Why a text cannot be drawn. */
export class Undrawable extends Error {}

const QUOTED = /"(?:\\.|[^"\\\n])*"|[“”„](?:\\.|[^"“”\\\n])*["“”]/u, NAME = /\??[\p{L}\p{N}\p{M}_]+(?:-+[\p{L}\p{N}\p{M}_]+)*/u;
const TOKEN = new RegExp(`(\\s*)(#.*|${QUOTED.source}|${NAME.source}|\\.\\.\\.|<=>|==?>|\\S)`, 'gu');
const ONE_WAY = ['=>', '==>', '⇒', '⟹', '⊃'], TWO_WAY = ['<=>', '⇔'], ARROWS = [...ONE_WAY, ...TWO_WAY];
const LINE_WIDTH = 100;

/** @param {string} label @param {RuleNode[]} children @returns {RuleNode} */
export const nodeOf = (label, children = []) => ({ label, children, anyOrder: false });

/** @param {RuleNode} node */
export const kindOf = ({ label }) => (/^["“”„]/.test(label) ? 'word' : /^(\?|\.\.\.|…)/.test(label) ? 'variable' : 'category');

/** Each node once, before its children. @param {RuleNode} root */
export function nodesOf(root, found = /** @type {Set<RuleNode>} */ (new Set())) {
  if (found.has(root)) return found;
  found.add(root);
  for (const child of root.children) nodesOf(child, found);
  return found;
}

/** @param {Token[]} tokens */
const joined = tokens => tokens.map(({ text, isSpaced }) => (isSpaced ? ` ${text}` : text)).join('').trim();

class Reader {
  at = 0;
  /** @type {Map<string, RuleNode>} */
  shared = new Map();

  /** @param {string} text */
  constructor(text) {
    const all = [...text.matchAll(TOKEN)].map(([, space, own]) => ({ text: own, isSpaced: space !== '' }));
    this.comments = all.map(token => token.text).filter(own => own.startsWith('#'));
    this.tokens = all.filter(token => !token.text.startsWith('#'));
  }

  peek(ahead = 0) {
    return this.tokens[this.at + ahead]?.text ?? '';
  }

  /** @param {string[]} texts */
  eat(...texts) {
    if (!texts.includes(this.peek())) return false;
    this.at++;
    return true;
  }

  /** @param {string} what */
  expected(what) {
    return new Undrawable(ARROWS.includes(this.peek()) ? 'its arrows stand inside' : `${what} is missing`);
  }

  label() {
    const start = this.at;
    const hasEnded = () => ['', '(', ')', '{', '}', ',', '.', ...ARROWS].includes(this.peek()) ||
      (this.peek() === 'where' && this.at > start && this.peek(-1) !== ':');
    while (!hasEnded()) {
      if (this.tokens[this.at++].text !== '[') continue;
      for (; !this.eat(']'); this.at++) {
        if (['', ...ARROWS].includes(this.peek())) throw this.expected('a ]');
      }
    }
    if (this.at === start) throw this.peek() === '(' ? new Undrawable('its arrows stand inside') : this.expected('a node');
    return joined(this.tokens.slice(start, this.at));
  }

  /** @returns {RuleNode} */
  node() {
    if (this.eat('@')) {
      const tag = this.tokens[this.at++]?.text, node = this.eat('=') ? this.node() : this.shared.get(tag);
      if (!node) throw this.expected(`@${tag}=`);
      this.shared.set(tag, node);
      return node;
    }
    const node = nodeOf(this.label());
    node.anyOrder = this.eat('{');
    if (!node.anyOrder && !this.eat('(')) return node;
    const close = node.anyOrder ? '}' : ')';
    while (!this.eat(close)) {
      node.children.push(this.node());
      if (!this.eat(',') && this.peek() !== close) throw this.expected(`a ${close}`);
    }
    return node;
  }

  /** @returns {Rule} */
  rule() {
    if (!this.eat('rule')) throw this.expected('the word rule');
    // In `rule de:v(…)`, `de:` is a level.
    const isNamed = this.peek(1) === ':' && (this.peek(3) === ':' || this.peek(2) === '(' ||
      (this.tokens[this.at + 2]?.isSpaced && !/^[\p{L}\p{N}_]/u.test(this.peek(2))));
    const name = isNamed ? this.peek() : '';
    if (isNamed) this.at += 2;
    const left = this.node(), twoWay = this.eat(...TWO_WAY);
    if (!twoWay && !this.eat(...ONE_WAY)) throw this.expected('the arrow');
    this.shared.clear();
    const right = this.node(), start = this.eat('where') ? this.at : null;
    while (start !== null && !['', '.'].includes(this.peek())) this.at++;
    const where = start === null ? '' : joined(this.tokens.slice(start, this.at));
    if (!this.eat('.')) throw this.expected('the full stop');
    if (this.peek()) throw new Undrawable('more follows its full stop');
    return { name, comments: this.comments, left, twoWay, right, where };
  }
}

/** @param {string} text */
export const readRule = text => new Reader(text).rule();

/** @param {string} text */
export const readTerm = text => new Reader(text).node();

/** The number of each node that has several parents. @param {RuleNode} root */
export function sharedNodes(root) {
  const nodes = [...nodesOf(root)], children = nodes.flatMap(node => node.children);
  return new Map(nodes.filter(node => children.indexOf(node) !== children.lastIndexOf(node)).map((node, at) => [node, at + 1]));
}

/** @param {RuleNode} root */
function writeSide(root) {
  const numbers = sharedNodes(root), written = new Set();
  /** @param {RuleNode} node @returns {string} */
  const write = node => {
    if (written.has(node)) return `@${numbers.get(node)}`;
    written.add(node);
    const tag = numbers.has(node) ? `@${numbers.get(node)}=` : '', children = node.children.map(write).join(', ');
    return tag + node.label + (!node.children.length ? '' : node.anyOrder ? `{${children}}` : `(${children})`);
  };
  return write(root);
}

/** @param {Rule} rule */
export function writeRule({ name, comments, left, twoWay, right, where }) {
  const head = name ? `rule ${name}:` : 'rule', sides = [writeSide(left), `${twoWay ? '<=>' : '=>'} ${writeSide(right)}`];
  const parts = where ? [...sides, `where ${where}`] : sides, line = `${head} ${parts.join(' ')}.`;
  if (comments.length) return `${head} ${[...comments, ...parts].join('\n  ')}.`;
  return line.length <= LINE_WIDTH ? line : `${head} ${parts.join('\n  ')}.`;
}
