// The workbench's page. It asks the server whether a file has changed, and has each panel follow.
// The names that no import gives, such as `element` and `Viewer`, are from the viewer's script.

import './completion.js';
import { followRules } from './editor.js';
import { followResults } from './results.js';
import { ask, refusalOf } from './server.js';
import { followSuite } from './suite.js';
import { offerPanel } from './tabs.js';

const BETWEEN_LOOKS = 300, errors = byId('file-errors', HTMLElement);
/** @type {{version?: number | null, edition?: number}} */
let seen = {};

/** An alert is read out whenever it is set. @param {string} text */
function warn(text) {
  if (errors.textContent !== text) errors.textContent = text;
}

async function look() {
  const state = await ask('state');
  const note = state.errors.length && state.version ? ['The last version without errors stays in use.'] : [];
  warn([...state.errors, ...note].join('\n\n'));
  if (state.version !== seen.version) {
    document.title = `${state.name} – gpsg`;
    byId('subject', HTMLElement).textContent = state.name;
    offerPanel('engines', state.parses);
    offerPanel('editor', state.stages.length > 0);
    followResults(state.stages);
    if (state.stages.length) followRules();
  }
  if (state.version !== seen.version || state.edition !== seen.edition) followSuite();
  seen = state;
}

for (;;) {
  await look().catch(error => warn(refusalOf(error).message));
  await new Promise(resolve => setTimeout(resolve, BETWEEN_LOOKS));
}
