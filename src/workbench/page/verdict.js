// Shows what the server says of a rule: whether it can stand, how it stands to the others, and what it does to the sentence.

/**
 * @typedef {{message: string, labels: {place: string, text: string, remark: string}[], notes: string[], helps: string[]}} Finding
 * @typedef {{errors: Finding[], warnings: Finding[], rivals: Record<string, string[]>}} Verdict With errors, it has nothing else.
 * @typedef {{results: string[], hasMore: boolean, problems: string[]}} Translation
 */

const RIVALS = { defaults: 'It overrides', exceptions: 'It gives way to', alternatives: 'It competes with' };
const MOST_NAMES = 12;

/** @param {Element} parent @param {Finding[]} findings @param {string} className */
function showFindings(parent, findings, className) {
  findings.forEach(({ message, labels, notes, helps }, at) => {
    const details = element(parent, 'details', '', { className, open: at === 0 });
    element(details, 'summary', message);
    for (const { place, text, remark } of labels) {
      element(details, 'pre', text);
      element(details, 'p', remark ? `${place}: ${remark}` : place, { className: 'hint' });
    }
    for (const note of notes) element(details, 'p', `Note: ${note}`);
    for (const help of helps) element(details, 'p', `Help: ${help}`);
  });
}

/** @param {Element} parent @param {Verdict} verdict */
export function showVerdict(parent, { errors, warnings, rivals }) {
  parent.replaceChildren();
  if (errors.length) {
    element(parent, 'h2', 'The rule is refused', { className: 'bad' });
    showFindings(parent, errors, 'problem');
    return;
  }
  element(parent, 'h2', 'The system terminates', { className: 'good' });
  element(parent, 'p', 'The rule breaks no signature.', { className: 'hint' });
  showFindings(parent, warnings, 'problem warning');
  for (const [kind, heading] of Object.entries(RIVALS)) {
    const names = rivals[kind];
    element(parent, 'h3', heading);
    const place = names.length > MOST_NAMES ? element(parent, 'details') : parent;
    if (place !== parent) element(place, 'summary', `${names.length} rules`);
    element(place, 'p', names.join(', ') || 'no rule', { id: kind, className: names.length ? '' : 'hint' });
  }
}

/** @param {Element} parent @param {{before: Translation, after: Translation}} trial */
export function showTrial(parent, { before, after }) {
  parent.replaceChildren();
  for (const [id, heading, own] of /** @type {const} */ ([['after', 'With this rule', after], ['before', 'As the file is', before]])) {
    const part = element(parent, 'div', '', { id });
    element(part, 'h3', heading);
    for (const result of own.results) element(part, 'p', result, { className: 'text', dir: 'auto' });
    if (own.hasMore) element(part, 'p', 'There may be more. --max shows them.', { className: 'hint' });
    element(part, 'pre', own.problems.join('\n\n'), { className: 'problem' });
  }
}
